import * as tuning from "../tuning.js";
import { addMultiple, dot } from "./vectors.js";

/** A symmetric matrix A = P + E, of which P can be solved with and E can be multiplied by. */
export interface SplitMatrix {
  /** P⁻¹ r, for a positive definite P. Further entries, which follow linearly from r, are carried along. */
  solve(r: Float64Array): Float64Array;
  /** E v. */
  misfit(v: Float64Array): Float64Array;
  /** The error of vᵀE v. */
  noise(v: Float64Array): number;
  /** The largest entry of v beside its variable's size. Unlike vᵀP v, this sees a variable of little curvature. */
  length(v: Float64Array): number;
}

export interface ConjugateLimits {
  products: number;
  deadline: number;
  /** The square of the solution's size in the norm of P, if it is known better than from the first residual. */
  energy: number;
}

export type ConjugateEnd =
  | { ending: "converged" | "unfinished" }
  /** A direction p along which pᵀA p is negative, or lost in its noise. A step along it would be `pull` / pᵀA p. */
  | { ending: "negative" | "flat"; direction: Float64Array; curvature: number; noise: number; pull: number };

/** How many products a solve in n variables may take. */
export const mostProducts = (n: number): number =>
  Math.min(tuning.MOST_PRODUCTS, tuning.CHEAP_PRODUCTS + tuning.PRODUCTS_EACH * n);

/**
 * Preconditioned conjugate gradients, which improve `solution` and its `residual` in place. P may hold weights of 1e20,
 * so it is never multiplied by: P p follows from the residuals by the same recurrence as p.
 */
export function conjugateGradients(
  matrix: SplitMatrix,
  solution: Float64Array,
  residual: Float64Array,
  { products, deadline, energy }: ConjugateLimits,
): ConjugateEnd {
  let direction: Float64Array = new Float64Array(solution.length);
  let modelled: Float64Array = new Float64Array(residual.length);
  for (let count = 0, lastPull = Infinity; ; count++) {
    const step = matrix.solve(residual);
    const pull = dot(step, residual);
    if (count === 0) energy = Math.max(energy, pull);
    const goal = count < tuning.CHEAP_PRODUCTS ? tuning.PRODUCT_GOAL ** 2 : tuning.PRODUCT_GOAL;
    if (!(energy < Infinity)) return { ending: "unfinished" };
    const settled = () => matrix.length(step) <= tuning.NEAR_ZERO * matrix.length(solution);
    if (pull <= 0 || (pull <= goal ** 2 * energy && settled())) return { ending: "converged" };
    if (count === products || !(pull < Infinity) || performance.now() >= deadline) return { ending: "unfinished" };

    const next = residual.slice();
    addMultiple(step, pull / lastPull, direction);
    addMultiple(next, pull / lastPull, modelled);
    [direction, modelled, lastPull] = [step, next, pull];
    const product = matrix.misfit(direction);
    addMultiple(product, 1, modelled);
    const curvature = dot(direction, product);
    const noise = matrix.noise(direction) + tuning.ROUNDING * Math.abs(dot(direction, modelled));
    if (!Number.isFinite(curvature)) return { ending: "unfinished" };
    if (curvature <= noise)
      return { ending: curvature < -noise ? "negative" : "flat", direction, curvature, noise, pull };
    addMultiple(solution, pull / curvature, direction);
    addMultiple(residual, -pull / curvature, product);
  }
}
