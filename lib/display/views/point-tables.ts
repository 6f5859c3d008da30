// The variables and constraints at a solution, one by one or by family.
import { accuraciesOf, type Accuracy, digitRange } from "../../analysis/accuracy.js";
import { familiesOf } from "../../model/indexed/families.js";
import { blocksOfNames } from "../../model/parameters.js";
import { paperForm } from "../../model/paper-form.js";
import type { Solution } from "../../solver/result/solution.js";
import { digitsOfLimit } from "../../support/numbers.js";
import { claimsOptimum } from "../../support/words.js";
import {
  beside,
  exportedData,
  extent,
  formatNumber,
  num,
  rich,
  table,
  view,
  type Cell,
  type Table,
  type Text,
  type View,
} from "../toolkit.js";

const MOST_ROWS = 16;
const MOST_COLUMNS = 10;
const MOST_MATRICES = 4;

/** The variables, or the constraints: values between limits, with their multipliers. */
interface Quantities {
  noun: "variable" | "constraint";
  names: readonly string[];
  values: readonly number[];
  lower: Float64Array;
  upper: Float64Array;
  active: ReadonlySet<number>;
  /** Whether the verdict has accepted the point, and so its violations. */
  solved: boolean;
  /** Those that the evidence of infeasibility names as violated, however slightly. */
  conflicting: ReadonlySet<number>;
  /** Those whose multipliers are not unique. */
  ambiguous: ReadonlySet<number>;
  /** Absent where the run gives them no meaning. */
  duals?: readonly number[];
  /** Empty for constraints, and for a point that is not claimed to be a solution. */
  accuracies: readonly (Accuracy | undefined)[];
}

type State = "active" | "passive" | "equation" | "violated" | "free";

/** Violations below this are not worth a red mark. */
const NEAR = 1e-6;

function stateOf({ values, lower, upper, active, solved, conflicting }: Quantities, i: number): State {
  const slack = Math.min(values[i] - lower[i], upper[i] - values[i]);
  const near = Math.max(NEAR, 4 * Number.EPSILON * Math.abs(values[i]), solved ? NEAR * Math.abs(values[i]) : 0);
  if (lower[i] === -Infinity && upper[i] === Infinity) return "free";
  if (!(slack >= -near) || conflicting.has(i)) return "violated";
  if (lower[i] === upper[i]) return "equation";
  return active.has(i) ? "active" : "passive";
}

function limitsText(lower: number, upper: number): string {
  const text = (limit: number, other: number): string =>
    formatNumber(limit, digitsOfLimit(limit, other)).replace("-", "−");
  const [low, high] = [text(lower, upper), text(upper, lower)];
  if (lower === upper) return `= ${low}`;
  if (lower === -Infinity) return upper === Infinity ? "" : `≤ ${high}`;
  return upper === Infinity ? `≥ ${low}` : `[${low}, ${high}]`;
}

/** What is left of a 0 after the iteration is marked like any other residual. */
const figure = (value: number, digits: number): Cell =>
  num(value, Math.abs(value) < 1e-7 ? 2 : digits, { volatile: value !== 0 && Math.abs(value) < 1e-7 });

/** A multiplier that is not unique depends on the path of the run, so it is no slope, and need not reproduce. */
const oneOfMany = (value: number): Cell => ({
  value: rich`${num(value, 3, { volatile: true })} (not unique)`,
  tone: "warn",
});

/** Beyond this many digits the count reflects rounding, which differs from machine to machine. */
const REPEATABLE_DIGITS = 10;

export const digitCount = (digits: number): Text => num(digits, 2, { volatile: digits > REPEATABLE_DIGITS });

/** The digits that reach a large value's first decimal, so that a time such as 1700000010 is not rounded to its origin. */
const digitsToTenths = (value: number): number =>
  Math.abs(value) < 1e13 ? Math.floor(Math.log10(Math.abs(value))) + 2 : 0;

/** A value with no more digits than can be trusted. An export still has the number itself. */
function valueCell({ values, accuracies }: Quantities, i: number, most: number): Cell {
  const [value, accuracy] = [values[i], accuracies[i]];
  if (!accuracy) return figure(value, most);
  if (accuracy.zeroWithin !== undefined) return { spans: [{ text: "0", number: { value } }] };
  if (accuracy.digits > 0) return num(value, Math.min(most, accuracy.digits));
  return { value: accuracy.undetermined ? num(value, most, { volatile: true }) : num(value, 1), tone: "warn" };
}

function digitsCell(accuracy: Accuracy | undefined): Cell {
  if (!accuracy) return null;
  const { digits, zeroWithin } = accuracy;
  if (zeroWithin === undefined)
    return digits > 0
      ? { value: digitCount(digits), tone: "muted" }
      : { value: accuracy.undetermined ? "not determined" : "none", tone: "warn" };
  return { value: rich`0 ± ${num(zeroWithin, 1, { volatile: true })}`, tone: "muted" };
}

/** Whether one count of digits would not speak for every variable. */
function digitsDiffer({ accuracies }: Quantities): boolean {
  const [fewest, most] = digitRange(accuracies) ?? [];
  return fewest !== most || accuracies.some((accuracy) => accuracy?.zeroWithin !== undefined || accuracy?.undetermined);
}

const DIGITS_COLUMN = { title: "digits", type: "number" } as const;

function fullTable(quantities: Quantities, only?: readonly number[]): Table {
  const { noun, names, values, lower, upper, duals, accuracies, ambiguous } = quantities;
  const withDigits = digitsDiffer(quantities);
  const states = names.map((_, i) => stateOf(quantities, i));
  const shown = only ?? [...names.keys()];
  const limited = shown.some((i) => states[i] !== "free");
  const marks: Record<State, Cell> = {
    active: "● active",
    passive: noun === "variable" ? null : { value: "○ passive", tone: "muted" },
    equation: noun === "variable" ? "fixed" : null,
    violated: { value: "✗ violated", tone: "bad" },
    free: null,
  };
  const multiplier = (i: number): Cell[] =>
    !duals
      ? []
      : [
          noun === "variable" && !marks[states[i]]
            ? null
            : ambiguous.has(i)
              ? oneOfMany(duals[i])
              : figure(duals[i], 6),
        ];
  // A value beside a large limit needs the limit's digits, and some more.
  const digitsOf = (i: number): number =>
    Math.max(
      ...[lower[i], upper[i]].map((limit) =>
        Number.isFinite(limit) && Math.abs(limit - values[i]) < 1e-3 * Math.abs(limit)
          ? digitsOfLimit(limit, Infinity)
          : 6,
      ),
    ) + 1;
  const limitCells = (i: number): Cell[] => [limitsText(lower[i], upper[i]), ...multiplier(i), marks[states[i]]];
  const limitColumns = [
    noun === "variable" ? "bounds" : "limits",
    ...(duals ? [{ title: "multiplier", type: "number" as const }] : []),
    "state",
  ];
  return {
    columns: [noun, "value", ...(withDigits ? [DIGITS_COLUMN] : []), ...(limited ? limitColumns : [])],
    rows: shown.map((i) => [
      names[i],
      valueCell(quantities, i, Math.max(digitsOf(i), digitsToTenths(values[i]))),
      ...(withDigits ? [digitsCell(accuracies[i])] : []),
      ...(limited ? limitCells(i) : []),
    ]),
    tones: shown.map((i) => (states[i] === "violated" ? "bad" : states[i] === "active" ? "info" : undefined)),
  };
}

/** A row for each indexed family, or one for everything if the names have no indices. */
function summaryTable(quantities: Quantities): Table {
  const { noun, names, values, duals, accuracies, ambiguous } = quantities;
  const withDigits = digitsDiffer(quantities);
  const families = familiesOf(names);
  const groups = families.length <= MOST_ROWS ? families : [{ name: "all", members: [...names.keys()] }];
  // A constraint's value says little without its own limits, so its multiplier is summarised instead.
  const [measure, measured] = noun === "variable" ? ["value", values] : ["multiplier", duals];
  const rows = groups.map(({ name, members }): Cell[] => {
    const states = members.map((i) => stateOf(quantities, i));
    const count = (...wanted: State[]): number => states.filter((state) => wanted.includes(state)).length;
    const extreme = (value: number): Cell => {
      const i = members.find((member) => measured![member] === value);
      if (i !== undefined && noun === "variable") return valueCell(quantities, i, 5);
      return i !== undefined && ambiguous.has(i) ? oneOfMany(value) : figure(value, 5);
    };
    const range = measured ? extent(members.map((i) => measured[i])).map(extreme) : [null, null];
    const digits = withDigits ? digitRange(members.map((i) => accuracies[i])) : undefined;
    const undetermined = members.some((i) => accuracies[i]?.undetermined) || undefined;
    const active = count("active", "passive") > 0 ? count("active") : null;
    return [
      name,
      members.length,
      ...range,
      digits ? digitsCell({ digits: digits[0], undetermined }) : null,
      active,
      count("violated") > 0 ? { value: count("violated"), tone: "bad" } : null,
    ];
  });
  const columns = [
    `${noun}s`,
    "count",
    `least ${measure}`,
    "greatest",
    { ...DIGITS_COLUMN, title: "fewest digits" },
    noun === "variable" ? "at a bound" : "active",
    "violated",
  ];
  const used = (_: unknown, j: number): boolean => rows.some((row) => row[j] !== null);
  return { columns: columns.filter(used), rows: rows.map((row) => row.filter(used)) };
}

/** The variables that can be read in their shapes: each small matrix, and beside a summary, the short vectors. */
function shapedTables(variables: Quantities): Table[] {
  const families = familiesOf(variables.names);
  const matrices = blocksOfNames(variables.names).filter(
    ({ shape }) => shape.length === 2 && shape[0] <= MOST_ROWS && shape[1] <= MOST_COLUMNS,
  );
  const short = families.filter(({ indices, members }) => indices.length <= 1 && members.length <= MOST_COLUMNS);
  const listed = short.flatMap(({ members }) => members);
  const isHidden = variables.names.length > MOST_ROWS && listed.length > short.length && listed.length <= MOST_ROWS;
  return [
    ...(isHidden ? [fullTable(variables, listed)] : []),
    ...matrices.slice(0, MOST_MATRICES).map(({ name, shape, offset }): Table => {
      const [rows, columns] = shape;
      const title = (axis: number, position: number) => shape.labels?.[axis]?.names[position] ?? `${position}`;
      const indices = Array.from({ length: columns }, (_, j) => j);
      return {
        columns: [name, ...indices.map((j) => ({ title: title(1, j), type: "number" as const }))],
        rows: Array.from({ length: rows }, (_, i) => [
          title(0, i),
          ...indices.map((j) => valueCell(variables, offset + i * columns + j, 5)),
        ]),
      };
    }),
  ];
}

export function pointTables(solution: Solution): View {
  const { problem, status } = solution;
  const meaningful = status !== "infeasible" && status !== "unbounded" && status !== "error";
  const { inequalities, equations } = paperForm(problem);
  const indicesOf = (names: readonly string[], kind: string): Set<number> => {
    const named = new Set(names);
    return new Set(
      [...inequalities, ...equations]
        .filter(({ name, of }) => of === kind && named.has(name))
        .map(({ index }) => index),
    );
  };
  const violated = new Set(solution.conflicts.filter(({ amount }) => amount > 0).map(({ name }) => name));
  const marked = (kind: string) => ({
    solved: claimsOptimum(solution),
    active: indicesOf(solution.active, kind),
    conflicting: new Set(kind === "row" ? problem.constraints.flatMap((name, i) => (violated.has(name) ? i : [])) : []),
    ambiguous: indicesOf(solution.ambiguousDuals, kind),
  });
  const sides: Quantities[] = [
    {
      noun: "variable",
      names: problem.variables,
      values: solution.x,
      lower: problem.lower,
      upper: problem.upper,
      ...marked("variable"),
      duals: meaningful ? solution.boundDuals : undefined,
      accuracies: accuraciesOf(solution),
    },
    {
      noun: "constraint",
      names: problem.constraints,
      values: solution.constraintValues,
      lower: problem.rowLower,
      upper: problem.rowUpper,
      ...marked("row"),
      duals: meaningful ? solution.duals : undefined,
      accuracies: [],
    },
  ];
  const present = sides.filter(({ names }) => names.length > 0);
  const shaped = shapedTables(sides[0]);
  const long = present.some(({ names }) => names.length > MOST_ROWS);
  return view(
    long && present.map((side) => exportedData(() => fullTable(side), `${side.noun}s`)),
    beside(...present.map((side) => table(side.names.length > MOST_ROWS ? summaryTable(side) : fullTable(side)))),
    shaped.length > 0 && beside(...shaped.map(table)),
  );
}
