import type { PaperConstraint } from "./paper-form.js";
import type { Problem } from "./problem.js";

/**
 * The nodes that give a constraint's limit exactly, where a double only comes near it, as with pi / 3. An inequality
 * has one, and an equation has those of its lower and upper limits. −1 stands for a limit that was given as a number.
 */
export function limitNodes(problem: Problem, { of, index, sign }: PaperConstraint): number[] {
  const { expressions, following } = problem;
  const [lower, upper] =
    of === "row" ? [expressions?.rowLowerNodes, expressions?.rowUpperNodes] : [following?.lower, following?.upper];
  const isEquation =
    of === "row" ? problem.rowLower[index] === problem.rowUpper[index] : problem.lower[index] === problem.upper[index];
  return (isEquation ? [lower, upper] : [sign > 0 ? lower : upper]).map((nodes) => nodes?.[index] ?? -1);
}
