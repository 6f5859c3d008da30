// What `epm STUB -AMPL` prints. Pyomo reads a solver's log as Ipopt's, and takes every line that starts with a digit
// for an iteration. So the table has Ipopt's ten columns before ours, and every other line starts with a word.
import type { Solution, TraceEntry } from "../../lib/solver/result/solution.js";
import { type Column, iterationLog, orDash, scientific, violationOf } from "../report.js";

const logarithm = (value: number) => (value > 0 ? Math.log10(value).toFixed(1) : "-");
const notKept = () => "-";

const IPOPT_COLUMNS: readonly Column[] = [
  ["iter", 5, ({ iteration, phase }) => `${iteration}${phase === "feasibility" ? "r" : " "}`],
  ["objective", 14, ({ objective }) => scientific(objective, 7)],
  ["inf_pr", 8, (entry) => scientific(violationOf(entry), 2)],
  ["inf_du", 8, ({ terms }) => scientific(terms.stationarity, 2)],
  ["lg(mu)", 6, ({ barrier }) => logarithm(barrier)],
  ["||d||", 5, notKept],
  ["lg(rg)", 6, ({ alpha }) => logarithm(alpha)],
  ["alpha_du", 8, notKept],
  ["alpha_pr", 8, ({ stepLength }) => orDash(stepLength)],
  ["ls", 2, notKept],
  ["k", 7, ({ k }) => scientific(k, 1)],
];

/** A callback for `onIteration`. The problem's name comes after a word, since it may start with a digit. */
export function iterationTable(heading: string, print: (text: string) => void): (entry: TraceEntry) => void {
  return iterationLog(`Problem ${heading}`, print, IPOPT_COLUMNS);
}

/** In the model's own units, as Ipopt's unscaled figure and its `constr_viol_tol` are. */
function largestViolation({ problem, x, constraintValues }: Solution): number {
  const among = (values: number[], lower: Float64Array, upper: Float64Array) =>
    values.reduce((most, value, k) => Math.max(most, lower[k] - value, value - upper[k]), 0);
  return Math.max(among(x, problem.lower, problem.upper), among(constraintValues, problem.rowLower, problem.rowUpper));
}

/** The lines after the table, with the labels that Pyomo looks for. */
export function totals(solution: Solution, seconds: number): string {
  const { iterations, objective, residuals } = solution;
  return [
    "",
    `Number of Iterations....: ${iterations}`,
    `Objective...............: ${objective}`,
    `Dual infeasibility......: ${scientific(residuals.dual, 2)}`,
    `Constraint violation....: ${scientific(largestViolation(solution), 2)}`,
    `Total seconds in epm-lab = ${seconds.toFixed(3)}`,
    "",
  ].join("\n");
}
