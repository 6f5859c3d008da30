import type { Problem } from "../model/problem.js";
import type { Header } from "./nl/header.js";

/** What a .sol file reports. Duals are d(objective)/d(bound), as in AMPL. */
export interface SolContent {
  message: string;
  /** AMPL's `solve_result_num`. */
  code: number;
  x: readonly number[];
  duals: readonly number[];
  boundDuals: readonly number[];
}

/** The usual first line of an .nl file is "g3 1 1 0". */
const USUAL_HEADER = { options: [1, 1, 0], boundTolerance: undefined };

/** The readers cannot all parse NaN or Infinity. The code says that such an answer is no solution. */
const written = (value: number) => (Number.isFinite(value) ? String(value) : "0");

/** A real suffix with an entry for each finite bound: its dual, if that has the sign of this side, or else 0. */
function boundSuffix(name: string, bounds: Float64Array, duals: readonly number[], sign: number): string[] {
  const pairs: string[] = [];
  for (let j = 0; j < bounds.length; j++)
    if (Number.isFinite(bounds[j])) pairs.push(`${j} ${sign * duals[j] > 0 ? written(duals[j]) : 0}`);
  return pairs.length === 0 ? [] : [`suffix 4 ${pairs.length} ${name.length + 1} 0 0`, name, pairs.join("\n")];
}

/** The text of a .sol file. `header` is that of the .nl file, if the problem came from one. */
export function solText(
  problem: Problem,
  { message, code, x, duals, boundDuals }: SolContent,
  { options, boundTolerance }: Pick<Header, "options" | "boundTolerance"> = USUAL_HEADER,
): string {
  const { n, m } = problem;
  const tolerance = boundTolerance === undefined ? [] : [boundTolerance];
  const preamble = ["Options", options.length + 2 * tolerance.length, ...options, m, m, n, n, ...tolerance];
  const sign = problem.sense === "minimize" ? 1 : -1;
  const parts = [
    // A blank line ends the message.
    message.split(/\r\n?|\n/).map((line) => line || " "),
    [""],
    options.length > 0 ? preamble : [],
    duals.map(written),
    x.map(written),
    [`objno 0 ${code}`],
    // These are the names that JuMP reads, and that Pyomo scripts written for Ipopt import.
    boundSuffix("ipopt_zL_out", problem.lower, boundDuals, sign),
    boundSuffix("ipopt_zU_out", problem.upper, boundDuals, -sign),
  ];
  return parts.map((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : "")).join("");
}
