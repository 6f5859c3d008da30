import type { Solution, Status } from "../../solver/solution.js";
import {
  beside,
  chart,
  COLOURS,
  exportedData,
  extent,
  facts,
  formatNumber,
  heading,
  list,
  note,
  num,
  prose,
  rich,
  sentence,
  strong,
  table,
  verdict,
  view,
  type Cell,
  type Content,
  type Table,
  type Tone,
  type View,
} from "../toolkit.js";
import { familiesOf } from "../../model/indexed/families.js";
import { historyOf } from "./history.js";
import { sizesOf } from "./problem.js";
import { alongRun, meritChart, plotTerms } from "./trajectory.js";

const ENDINGS: Record<Status, { word: string; tone: Tone; point: string }> = {
  optimal: { word: "Optimal.", tone: "good", point: "" },
  acceptable: { word: "Acceptable.", tone: "warn", point: "" },
  infeasible: { word: "Infeasible.", tone: "bad", point: "The least-violating point" },
  unbounded: { word: "Unbounded.", tone: "bad", point: "The last point" },
  stalled: { word: "Stalled.", tone: "warn", point: "The best point found" },
  limit: { word: "Stopped at a limit.", tone: "warn", point: "The best point found" },
  error: { word: "Error.", tone: "bad", point: "The point where it stopped" },
};

const MOST_ROWS = 16;

/** The variables, or the constraints: values between limits, with their multipliers. */
interface Quantities {
  noun: "variable" | "constraint";
  names: readonly string[];
  values: readonly number[];
  lower: Float64Array;
  upper: Float64Array;
  /** Absent where the run gives them no meaning. */
  duals?: readonly number[];
}

type State = "active" | "passive" | "equation" | "violated" | "free";

/** Violations below this are not worth a red mark. */
const NEAR = 1e-6;

function stateOf({ values, lower, upper, duals }: Quantities, i: number): State {
  const slack = Math.min(values[i] - lower[i], upper[i] - values[i]);
  const near = NEAR * Math.max(1, Math.abs(values[i]));
  if (lower[i] === -Infinity && upper[i] === Infinity) return "free";
  if (!(slack >= -near)) return "violated";
  if (lower[i] === upper[i]) return "equation";
  return slack <= near || slack < Math.min(1e-3, Math.abs(duals?.[i] ?? 0)) ? "active" : "passive";
}

export function limitsText(lower: number, upper: number): string {
  const [low, high] = [lower, upper].map((limit) => formatNumber(limit).replace("-", "−"));
  if (lower === upper) return `= ${low}`;
  if (lower === -Infinity) return upper === Infinity ? "" : `≤ ${high}`;
  return upper === Infinity ? `≥ ${low}` : `[${low}, ${high}]`;
}

/** What is left of a 0 after the iteration is marked like any other residual. */
const figure = (value: number, digits: number): Cell =>
  num(value, Math.abs(value) < 1e-7 ? 2 : digits, { volatile: value !== 0 && Math.abs(value) < 1e-7 });

function fullTable(quantities: Quantities): Table {
  const { noun, names, values, lower, upper, duals } = quantities;
  const states = names.map((_, i) => stateOf(quantities, i));
  const limited = states.some((state) => state !== "free");
  const marks: Record<State, Cell> = {
    active: "● active",
    passive: noun === "variable" ? null : { value: "○ passive", tone: "muted" },
    equation: noun === "variable" ? "fixed" : null,
    violated: { value: "✗ violated", tone: "bad" },
    free: null,
  };
  const multiplier = (i: number): Cell[] =>
    !duals ? [] : [noun === "variable" && !marks[states[i]] ? null : figure(duals[i], 6)];
  const limitCells = (i: number): Cell[] => [limitsText(lower[i], upper[i]), ...multiplier(i), marks[states[i]]];
  const limitColumns = [
    noun === "variable" ? "bounds" : "limits",
    ...(duals ? [{ title: "multiplier", type: "number" as const }] : []),
    "state",
  ];
  return {
    columns: [noun, "value", ...(limited ? limitColumns : [])],
    rows: names.map((name, i) => [name, figure(values[i], 7), ...(limited ? limitCells(i) : [])]),
    tones: states.map((state) => (state === "violated" ? "bad" : state === "active" ? "info" : undefined)),
  };
}

/** A row for each indexed family, or one for everything if the names have no indices. */
function summaryTable(quantities: Quantities): Table {
  const { noun, names, values, duals } = quantities;
  const families = familiesOf(names);
  const groups = families.length <= MOST_ROWS ? families : [{ name: "all", members: [...names.keys()] }];
  const rows = groups.map(({ name, members }): Cell[] => {
    const states = members.map((i) => stateOf(quantities, i));
    const count = (...wanted: State[]): number => states.filter((state) => wanted.includes(state)).length;
    const ranges = [values, ...(duals && noun === "constraint" ? [duals] : [])].flatMap((of) =>
      extent(members.map((i) => of[i])),
    );
    const active = count("active", "passive") > 0 ? count("active") : null;
    return [
      name,
      members.length,
      ...ranges.map((value) => figure(value, 5)),
      active,
      count("violated") > 0 ? { value: count("violated"), tone: "bad" } : null,
    ];
  });
  const multipliers = duals && noun === "constraint" ? ["least multiplier", "greatest"] : [];
  const columns = [
    `${noun}s`,
    "count",
    "least value",
    "greatest",
    ...multipliers,
    noun === "variable" ? "at a bound" : "active",
    "violated",
  ];
  const used = (_: unknown, j: number): boolean => rows.some((row) => row[j] !== null);
  return { columns: columns.filter(used), rows: rows.map((row) => row.filter(used)) };
}

function pointTables(solution: Solution): View {
  const { problem, status } = solution;
  const meaningful = status !== "infeasible" && status !== "unbounded" && status !== "error";
  const sides: Quantities[] = [
    {
      noun: "variable",
      names: problem.variables,
      values: solution.x,
      lower: problem.lower,
      upper: problem.upper,
      duals: meaningful ? solution.boundDuals : undefined,
    },
    {
      noun: "constraint",
      names: problem.constraints,
      values: solution.constraintValues,
      lower: problem.rowLower,
      upper: problem.rowUpper,
      duals: meaningful ? solution.duals : undefined,
    },
  ];
  const present = sides.filter(({ names }) => names.length > 0);
  const long = present.some(({ names }) => names.length > MOST_ROWS);
  return view(
    long && present.map((side) => exportedData(() => fullTable(side))),
    beside(...present.map((side) => table(side.names.length > MOST_ROWS ? summaryTable(side) : fullTable(side)))),
  );
}

function conflictTable({ conflicts }: Solution): View {
  const [, most] = extent(conflicts.map(({ amount }) => amount));
  const bar = (amount: number): Cell => ({ value: "■".repeat(Math.ceil((12 * amount) / most) || 0), tone: "bad" });
  return table({
    caption: "The constraints in conflict",
    columns: ["constraint", { title: "violation", digits: 4 }, ""],
    rows: conflicts.map(({ name, amount }) => [name, amount, bar(amount)]),
    maxRows: 12,
  });
}

function residualTable({ residuals, options: { tolerance } }: Solution): View {
  const row = (name: string, error: number): Cell[] => [name, error, tolerance, error <= tolerance];
  return table({
    columns: ["error", { title: "reached", type: "residual" }, { title: "wanted", digits: 2 }, "met"],
    rows: [row("primal (violation)", residuals.primal), row("dual (optimality)", residuals.dual)],
  });
}

/** The picture that explains the ending. */
function trajectory(solution: Solution): Content {
  const history = historyOf(solution, "show");
  const { status, trace } = solution;
  const line = (title: string, y: number[], log: boolean) =>
    chart({ ...alongRun([history]), y: { title, log }, series: [{ y, colour: COLOURS.red }], height: 280 });
  if (trace.length < 2) return undefined;
  if (status === "stalled" || status === "limit") return plotTerms(solution);
  if (status === "unbounded")
    return line(
      "size of the objective",
      trace.map(({ objective }) => objective),
      true,
    );
  if (status === "infeasible")
    return line(
      "violation, scaled",
      trace.map(({ terms }) => Math.max(terms.inequalities, terms.equations)),
      true,
    );
  return chart({ ...meritChart([history]), height: 290 });
}

export function solutionView(solution: Solution): View {
  const { problem, status, message, advice, notes, objective, iterations, conflicts } = solution;
  const { word, tone, point } = ENDINGS[status];
  const solved = status === "optimal" || status === "acceptable";
  return view(
    heading(problem.name ?? "Solution", sizesOf(problem)),
    verdict(tone, rich`${strong(word)} ${prose(message)}`),
    facts(
      status !== "infeasible" &&
        Number.isFinite(objective) && [solved ? "objective" : "objective so far", num(objective, 10)],
      ["iterations", iterations],
    ),
    conflicts.length > 0 && conflictTable(solution),
    (status === "stalled" || status === "limit") && residualTable(solution),
    advice.length > 0 && [sentence(strong("What to try")), list(advice)],
    !!point && sentence(strong(point)),
    pointTables(solution),
    notes.map(note),
    trajectory(solution),
  );
}
