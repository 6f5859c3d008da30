import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { seededRandom } from "../../support/random.js";
import { addGradient, curvatureAlong, dot, type Linearisation, type Vector } from "./linearisation.js";
import { SaddleSystem } from "./saddle-system.js";

const LANCZOS_STEPS = 80;

type Operator = (v: Float64Array) => Float64Array;

export const euclideanNorm = (v: Vector): number => Math.sqrt(dot(v, v));

function normalised(v: Float64Array): Float64Array {
  const length = euclideanNorm(v) || 1;
  return v.map((entry) => entry / length);
}

function randomVector(size: number): Float64Array {
  const random = seededRandom(1);
  return normalised(Float64Array.from({ length: size }, () => random() - 0.5));
}

function dominantOfTridiagonal(diagonal: number[], beside: number[]): { value: number; vector: number[] } {
  const matrix = Matrix.diag(diagonal);
  beside.forEach((entry, i) => matrix.set(i, i + 1, entry).set(i + 1, i, entry));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const value = Math.max(...realEigenvalues);
  return { value, vector: eigenvectorMatrix.getColumn(realEigenvalues.indexOf(value)) };
}

/** The largest eigenvalue of a positive semidefinite operator, and its vector, by Lanczos' method. */
function dominantEigenpair(apply: Operator, size: number): { value: number; vector: Float64Array } {
  const basis = [normalised(apply(randomVector(size)))];
  const diagonal: number[] = [];
  const beside: number[] = [];
  for (let step = 1; ; step++) {
    const next = apply(basis[step - 1]);
    diagonal.push(dot(next, basis[step - 1]));
    // Orthogonalising twice keeps the basis orthogonal to rounding.
    for (const v of [...basis, ...basis]) {
      const overlap = dot(next, v);
      for (let i = 0; i < size; i++) next[i] -= overlap * v[i];
    }
    const length = euclideanNorm(next);
    const last = step === Math.min(size, LANCZOS_STEPS) || !(length > 1e-12 * diagonal[0]);
    if (last || step % 5 === 0) {
      const { value, vector: weights } = dominantOfTridiagonal(diagonal, beside);
      if (last || length * Math.abs(weights[step - 1]) <= 1e-8 * value) {
        const vector = new Float64Array(size);
        basis.forEach((v, b) => v.forEach((entry, i) => (vector[i] += weights[b] * entry)));
        return { value, vector: normalised(apply(vector)) };
      }
    }
    beside.push(length);
    basis.push(normalised(next));
  }
}

/** Σ weights[i] · ∇cᵢ over a list of constraints. */
export function combineGradients(point: Linearisation, constraints: readonly number[], weights: Vector): Float64Array {
  const sum = new Float64Array(point.problem.n);
  constraints.forEach((i, row) => addGradient(sum, point.constraints[i], weights[row]));
  return sum;
}

/** How near the gradients of some constraints are to being dependent. */
export interface Dependence {
  /** The least singular value of the matrix in (1). */
  singularValue: number;
  /** The same with each gradient scaled to length 1, and the weights of the gradients that attain it. */
  scaledSingularValue: number;
  weights: Float64Array;
  /** The share of each constraint in a generic one of the shortest combinations, so in every exact dependence. */
  shares: Float64Array;
}

/** The least singular value of J, by inverse iteration on JJᵀ through the sparse matrix [I, Jᵀ; J, −δI]. */
export function dependenceOf(point: Linearisation, constraints: readonly number[]): Dependence {
  const system = new SaddleSystem(point, constraints, false);
  const { n, rows } = system;
  system.factor({ shift: 1, softness: 1e-13 });
  const inverse: Operator = (v) => {
    const rhs = new Float64Array(system.size);
    v.forEach((entry, i) => (rhs[n + i] = -entry));
    return system.solve(rhs).solution.subarray(n);
  };
  const overLengths: Operator = (v) => v.map((entry, i) => entry / rows[i].length);
  // The length of the combination itself is accurate down to rounding; the eigenvalue would be so only to its root.
  const lengthOf = (weights: Vector) => euclideanNorm(combineGradients(point, constraints, weights));
  const weights = overLengths(dominantEigenpair(inverse, rows.length).vector);
  const unscaled = dominantEigenpair((v) => overLengths(inverse(overLengths(v))), rows.length).vector;
  let shares = randomVector(rows.length);
  for (let pass = 0; pass < 4; pass++) shares = normalised(inverse(shares));
  const singularValue = Math.min(lengthOf(unscaled), lengthOf(normalised(weights)));
  return { singularValue, scaledSingularValue: lengthOf(weights), weights, shares };
}

/** The constant m of (6) and a unit vector ξ that attains it. With no direction left, m = ∞ and ξ is empty. */
export interface LeastCurvature {
  m: number;
  direction: Float64Array;
}

/**
 * The least eigenvalue of ∇²L on the null space of some constraints' gradients. The inertia finds a shift below it,
 * and Lanczos' method runs on the shifted inverse. Dependent gradients need a `softness` above 0, which enforces
 * them by a penalty of 1/softness. The result is NaN if no shift can be factored.
 */
export function leastCurvature(point: Linearisation, constraints: readonly number[], softness: number): LeastCurvature {
  const { n } = point.problem;
  const none = new Float64Array(0);
  if (softness === 0 && constraints.length >= n) return { m: Infinity, direction: none };
  const system = new SaddleSystem(point, constraints);
  // No entry of the scaled Hessian exceeds 1, so no eigenvalue lies outside [−n, n].
  let shift = 1e-10;
  while (system.factor({ shift, softness }) !== "definite") {
    if (shift > 2 * n) return { m: NaN, direction: none };
    shift *= 8;
  }
  const { value, vector } = dominantEigenpair((v) => {
    const rhs = new Float64Array(system.size);
    rhs.set(v);
    return system.solve(rhs).solution.subarray(0, n);
  }, n);
  if (1 / value - shift > 2 * n) return { m: Infinity, direction: none };
  return { m: curvatureAlong(point, vector), direction: vector };
}
