// What `epm solve` prints.
import { accuraciesOf, type Accuracy, digitRange } from "../lib/analysis/accuracy.js";
import { caveatsOf, evidenceInWords } from "../lib/analysis/evidence.js";
import { stepsByMethod } from "../lib/analysis/step-counts.js";
import type { NlFile } from "../lib/formats/nl/read.js";
import { counted } from "../lib/model/checks.js";
import { notesOn } from "../lib/model/formula/formula-problem.js";
import type { Solution, TraceEntry } from "../lib/solver/result/solution.js";

/** How many variables or constraints the summary lists. */
const MOST_LISTED = 20;
const ROWS_PER_HEADING = 30;

/** Exponents get two digits, so that columns line up. */
export const scientific = (value: number, decimals: number): string =>
  value.toExponential(decimals).replace(/(e[-+])(\d)$/, "$10$2");
export const orDash = (value: number): string => (value === 0 ? "-" : scientific(value, 1));

function readable(value: number): string {
  const rounded = Number(value.toPrecision(9));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e9)
    ? rounded.toExponential()
    : `${rounded}`;
}

/** Names come from files, and must not drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, "\uFFFD");

export function headline({ problem, header }: Pick<NlFile, "problem"> & Partial<NlFile>, warm: boolean): string {
  const { name = "problem", sense, n, m, rowLower, rowUpper } = problem;
  const equations = rowLower.filter((limit, i) => limit === rowUpper[i]).length;
  const rows = `${counted(equations, "equation")} and ${counted(m - equations, "inequality", "inequalities")}`;
  const lines = [`${printable(name)}: ${sense.replace("z", "s")} over ${counted(n, "variable")}, with ${rows}`];
  if (header && header.objectives > 1) lines.push(`The file has ${header.objectives} objectives; the first is used.`);
  if (warm) lines.push("Starting from the file's multipliers.");
  return lines.join("\n");
}

export type Column = [title: string, width: number, cell: (entry: TraceEntry) => string];

export const violationOf = ({ terms }: TraceEntry): number => Math.max(terms.equations, terms.inequalities);

const COLUMNS: Column[] = [
  ["iter", 4, ({ iteration }) => `${iteration}`],
  ["objective", 15, ({ objective }) => scientific(objective, 7)],
  ["merit", 8, ({ merit }) => scientific(merit, 1)],
  ["violation", 9, (entry) => scientific(violationOf(entry), 1)],
  ["k", 8, ({ k }) => scientific(k, 1)],
  ["alpha", 8, ({ alpha }) => orDash(alpha)],
  ["barrier", 8, ({ barrier }) => orDash(barrier)],
  ["length", 8, ({ stepLength }) => (stepLength === 1 ? "1" : orDash(stepLength))],
];

/** A callback for `onIteration`. Nothing is printed before the first entry, so bad options give their error alone. */
export function iterationLog(
  heading: string,
  print: (text: string) => void,
  columns: readonly Column[] = COLUMNS,
): (entry: TraceEntry) => void {
  let attempt: string | undefined;
  return (entry) => {
    if (entry.iteration === 0) print(heading);
    if (entry.iteration % ROWS_PER_HEADING === 0)
      print(`\n${columns.map(([title, width]) => title.padStart(width)).join(" ")}  step`);
    if (entry.iteration > 0 && entry.attempt !== attempt) print(`Next attempt: ${entry.attempt}`);
    attempt = entry.attempt;
    const cells = columns.map(([, width, cell]) => cell(entry).padStart(width));
    print(`${cells.join(" ")}  ${entry.kind}${entry.phase === "exterior" ? "" : ` (${entry.phase})`}`);
  };
}

function table(titles: string[], names: readonly string[], values: number[], duals: number[]): string[] {
  if (names.length === 0) return [];
  const listed = names.slice(0, MOST_LISTED);
  const rows = [titles, ...listed.map((name, k) => [printable(name), readable(values[k]), readable(duals[k])])];
  const widths = titles.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => row.map((cell, k) => (k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]))));
  const more = names.length - listed.length;
  return [
    "",
    ...lines.map((cells) => cells.join("  ")),
    ...(more > 0 ? [`and ${more} more; --json gives them all`] : []),
  ];
}

/** A variable's value without the digits that cannot be trusted. */
function trusted(value: number, accuracy: Accuracy | undefined): number {
  if (!accuracy || accuracy.undetermined) return value;
  return accuracy.zeroWithin === undefined ? Number(value.toPrecision(Math.max(1, accuracy.digits))) : 0;
}

export function summary(solution: Solution, seconds: number): string {
  const { problem, status, message, notes, advice, objective, iterations, timing } = solution;
  const accuracies = accuraciesOf(solution);
  const [digits, evidence] = [digitRange(accuracies), evidenceInWords(solution)];
  const x = solution.x.slice(0, MOST_LISTED).map((value, j) => trusted(value, accuracies[j]));
  const time = (value: number) => `${value.toFixed(3)} s`;
  const parts = `set-up ${time(timing.setup)}, derivatives ${time(timing.derivatives)}, factorisation ${time(timing.factorization)}`;
  return [
    ...table(["variable", "value", "bound dual"], problem.variables, x, solution.boundDuals),
    ...table(["constraint", "value", "dual"], problem.constraints, solution.constraintValues, solution.duals),
    "",
    `status      ${status}`,
    `objective   ${readable(objective)}`,
    ...(digits ? [`digits      ${[...new Set(digits)].join(" to ")} of x can be trusted`] : []),
    `iterations  ${iterations}${iterations > 0 ? ` (${stepsByMethod(solution.trace)})` : ""}`,
    `time        ${time(seconds)} (${parts})`,
    "",
    ...[
      message,
      ...(evidence ? [`Evidence: ${evidence}`] : []),
      ...caveatsOf(solution),
      ...notesOn(problem),
      ...notes,
      ...advice,
    ].map(printable),
  ].join("\n");
}

export function jsonLine(solution: Solution, seconds: number): string {
  const { status, objective, iterations, message, residuals, timing, notes, advice, conflicts } = solution;
  const { values, duals, boundDuals, sizes, digits, undetermined, stop, evidence } = solution;
  const outcome = { status, objective, iterations, seconds, message, residuals, timing, notes, advice, conflicts };
  return JSON.stringify({ ...outcome, values, duals, boundDuals, sizes, digits, undetermined, stop, evidence });
}
