import type { Evaluator } from "../evaluator.js";
import type { Problem } from "../problem.js";

export function graphEvaluator(problem: Problem): Evaluator {
  throw new Error(`The derivatives of ${problem.name ?? "a problem"} cannot be set up yet.`);
}
