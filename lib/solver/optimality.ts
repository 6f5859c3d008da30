import type { Functions, Sample } from "./functions.js";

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
  const { n, m, lower, upper, rowLower, rowUpper } = functions.problem;
  const { rowStart, column } = functions.evaluator.jacobianPattern;
  const { x, rows, gradient, jacobian } = sample;
  let size = 1;
  let primal = 0;
  let dual = 0;
  for (let j = 0; j < n; j++) size = Math.max(size, Math.abs((reduced[j] = functions.sign * gradient[j])));
  for (let i = 0, e = 0; i < m; i++) {
    let scale = 1;
    for (const end = rowStart[i + 1]; e < end; e++) {
      const entry = jacobian[e];
      if (entry > scale) scale = entry;
      else if (-entry > scale) scale = -entry;
      reduced[column[e]] -= y[i] * entry;
    }
    primal = Math.max(primal, violation(rows[i], rowLower[i], rowUpper[i], scale));
    dual = Math.max(dual, slackness(y[i], rows[i], rowLower[i], rowUpper[i], scale));
  }
  for (let j = 0; j < n; j++) {
    primal = Math.max(primal, violation(x[j], lower[j], upper[j], 1));
    dual = Math.max(dual, slackness(reduced[j], x[j], lower[j], upper[j], 1));
  }
  return { primal, dual: dual / size };
}

export function violation(value: number, lower: number, upper: number, scale: number): number {
  if (value < lower) return (lower - value) / Math.max(scale, Math.abs(lower));
  return value > upper ? (value - upper) / Math.max(scale, Math.abs(upper)) : 0;
}

function slackness(multiplier: number, value: number, lower: number, upper: number, scale: number): number {
  if (lower === upper) return 0;
  const gap = multiplier > 0 ? value - lower : upper - value;
  return Math.abs(multiplier) * Math.min(scale, Math.max(gap, 0));
}
