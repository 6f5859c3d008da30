import { dominantEigenpair, euclideanNorm, normalised, type Operator, randomVector } from "../lanczos.js";
import { addGradient, curvatureAlong, type Linearisation, type Vector } from "./linearisation.js";
import { SaddleSystem } from "./saddle-system.js";
import { ownScaling, type Scaling } from "./units.js";

/** The length of Σ weights[i] · ∇cᵢ over a list of constraints, with the gradients taken by the scaled variables. */
export function lengthOfCombination(
  point: Linearisation,
  constraints: readonly number[],
  weights: Vector,
  { variables }: Scaling,
): number {
  const sum = new Float64Array(point.problem.n);
  constraints.forEach((i, row) => addGradient(sum, point.constraints[i], weights[row]));
  return euclideanNorm(sum.map((entry, j) => entry * variables[j]));
}

/** How near the gradients of some constraints are to being dependent. */
export interface Dependence {
  /** The least singular value of the matrix in (1). */
  singularValue: number;
  /** The same by the scaled variables and with each gradient of length 1, and the weights of the gradients that attain it. */
  scaledSingularValue: number;
  weights: Float64Array;
  /** The share of each constraint in a generic one of the shortest combinations, so in every exact dependence. */
  shares: Float64Array;
}

/** The inverse of JJᵀ for the scaled J, through the sparse matrix [I, Jᵀ; J, −δI], and the division by J's row lengths. */
function inverseOfGram(
  point: Linearisation,
  constraints: readonly number[],
  scaling: Scaling,
): { inverse: Operator; overLengths: Operator } {
  const system = new SaddleSystem(point, constraints, scaling, false);
  const { n, lengths } = system;
  system.factor({ shift: 1, softness: 1e-13 });
  const inverse: Operator = (v) => {
    const rhs = new Float64Array(system.size);
    v.forEach((entry, i) => (rhs[n + i] = -entry));
    return system.solve(rhs).solution.subarray(n);
  };
  return { inverse, overLengths: (v) => v.map((entry, i) => entry / lengths[i]) };
}

/** The least singular value of J, by inverse iteration on JJᵀ. */
export function dependenceOf(point: Linearisation, constraints: readonly number[], scaling: Scaling): Dependence {
  const count = constraints.length;
  const { inverse, overLengths } = inverseOfGram(point, constraints, scaling);
  const weights = overLengths(dominantEigenpair(inverse, count).vector);
  let shares = randomVector(count);
  for (let pass = 0; pass < 4; pass++) shares = normalised(inverse(shares));

  const own = ownScaling(point);
  const plain = inverseOfGram(point, constraints, own);
  const unscaled = dominantEigenpair((v) => plain.overLengths(plain.inverse(plain.overLengths(v))), count).vector;
  // The length of the combination itself is accurate down to rounding; the eigenvalue would be so only to its root.
  const lengths = [unscaled, normalised(weights)].map((each) => lengthOfCombination(point, constraints, each, own));
  const scaledSingularValue = lengthOfCombination(point, constraints, weights, scaling);
  return { singularValue: Math.min(...lengths), scaledSingularValue, weights, shares };
}

/** The least curvature of L, and a direction ξ that attains it. With no direction left, m = ∞ and ξ is empty. */
export interface LeastCurvature {
  m: number;
  direction: Float64Array;
}

const withoutDirection = (m: number): LeastCurvature => ({ m, direction: new Float64Array(0) });

/**
 * The least eigenvalue of the scaled ∇²L on the null space of the system's rows. ξ is in the problem's own units, and
 * has length 1 in the scaled ones. The inertia finds a shift below m, and Lanczos' method runs on the shifted inverse.
 * Dependent gradients need a `softness` above 0, which enforces them by a penalty of 1/softness.
 * The result is NaN if no shift can be factored.
 */
export function leastScaledCurvature(point: Linearisation, system: SaddleSystem, softness: number): LeastCurvature {
  const { n, rows, scaling } = system;
  if (softness === 0 && rows.length >= n) return withoutDirection(Infinity);
  // No entry of the scaled Hessian exceeds 8, so no eigenvalue lies outside [−8n, 8n].
  let shift = 1e-10;
  while (system.factor({ shift, softness }) !== "definite") {
    if (shift > 16 * n) return withoutDirection(NaN);
    shift *= 8;
  }
  const { value, vector } = dominantEigenpair((v) => {
    const rhs = new Float64Array(system.size);
    rhs.set(v);
    return system.solve(rhs).solution.subarray(0, n);
  }, n);
  if (1 / value - shift > 16 * n) return withoutDirection(Infinity);
  const direction = vector.map((entry, j) => entry * scaling.variables[j]);
  return { m: curvatureAlong(point, direction) / scaling.objective, direction };
}

/**
 * The m of (6) and its unit vector, in the problem's own units. `scaled` is what `leastScaledCurvature` found in the
 * system, and `positive` says whether that is clearly above 0.
 */
export function leastOwnCurvature(
  point: Linearisation,
  system: SaddleSystem,
  constraints: readonly number[],
  softness: number,
  scaled: LeastCurvature,
  positive: boolean,
): LeastCurvature {
  if (scaled.direction.length === 0) return scaled;
  const along = (direction: Float64Array) => ({ m: curvatureAlong(point, direction), direction });
  const known = along(normalised(scaled.direction));
  // Without a shift the scaled factors invert ∇²L itself, accurately however unlike the variables' sizes are.
  const atRest = constraints.map(() => 0);
  const direction =
    positive && system.factor({ softness }) === "definite"
      ? dominantEigenpair((v) => system.solveUnscaled(v, atRest).dx, system.n).vector
      : leastScaledCurvature(point, new SaddleSystem(point, constraints, ownScaling(point)), softness).direction;
  // The curvature along any allowed direction bounds m from above.
  const found = direction.length > 0 ? along(direction) : known;
  return found.m < known.m ? found : known;
}
