import type { Problem } from "../model/problem.js";
import type { Functions, Sample } from "./functions.js";
import { addScaled, largest, subtractTransposed } from "./vectors.js";

/** No answer with a larger error is called optimal, whatever the tolerance. */
export const OPTIMAL_ERROR = 1e-6;

export interface Residuals {
  primal: number;
  dual: number;
}

/**
 * The test behind `optimal`, on the unscaled problem. With G = max(1, the largest entry of a row's gradient):
 * the primal error is the largest violation over max(G, |the violated limit|), and the dual error is the largest
 * |multiplier| · min(G, distance to the limit that its sign names), over max(1, ‖∇f‖∞).
 * A variable's multiplier is its entry of ∇f − Jᵀy, so the dual error covers stationarity, sign and complementarity.
 *
 * `y` holds the rows' multipliers for the minimised objective. `reduced` receives ∇f − Jᵀy.
 */
export function residualsAt(functions: Functions, sample: Sample, y: Float64Array, reduced: Float64Array): Residuals {
  const { problem, evaluator, sign } = functions;
  reduced.fill(0);
  addScaled(reduced, sign, sample.gradient, problem.n);
  subtractTransposed(evaluator.jacobianPattern, sample.jacobian, y, 0, reduced);
  const worst = new Float64Array(2);
  judgeRows(problem, evaluator.jacobianPattern.rowStart, sample, y, worst);
  judgeVariables(problem, sample.x, reduced, worst);
  return { primal: worst[0], dual: worst[1] / Math.max(1, largest(sample.gradient)) };
}

function judgeRows(problem: Problem, rowStart: Int32Array, sample: Sample, y: Float64Array, worst: Float64Array): void {
  const { rowLower, rowUpper } = problem;
  const { rows, jacobian } = sample;
  for (let i = 0, e = 0; i < rows.length; i++) {
    let scale = 1;
    for (const end = rowStart[i + 1]; e < end; e++) scale = Math.max(scale, Math.abs(jacobian[e]));
    worst[0] = Math.max(worst[0], violation(rows[i], rowLower[i], rowUpper[i], scale));
    worst[1] = Math.max(worst[1], slackness(y[i], rows[i], rowLower[i], rowUpper[i], scale));
  }
}

function judgeVariables({ lower, upper }: Problem, x: Float64Array, reduced: Float64Array, worst: Float64Array): void {
  for (let j = 0; j < x.length; j++) {
    worst[0] = Math.max(worst[0], violation(x[j], lower[j], upper[j], 1));
    worst[1] = Math.max(worst[1], slackness(reduced[j], x[j], lower[j], upper[j], 1));
  }
}

export function violation(value: number, lower: number, upper: number, scale: number): number {
  const nearest = Math.min(upper, Math.max(lower, value));
  return Math.abs(value - nearest) / Math.max(scale, Math.abs(nearest));
}

function slackness(multiplier: number, value: number, lower: number, upper: number, scale: number): number {
  const gap = Math.max(0, (multiplier > 0 ? value : upper) - (multiplier > 0 ? lower : value));
  return Math.abs(multiplier) * Math.min(scale, lower === upper ? 0 : gap);
}
