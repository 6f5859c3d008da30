// The largest eigenvalue of a symmetric operator that is known only by its products.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { seededRandom } from "../support/random.js";
import { dot, type Vector } from "./certificate/linearisation.js";

export type Operator = (v: Float64Array) => Float64Array;

export const euclideanNorm = (v: Vector): number => Math.sqrt(dot(v, v));

export function normalised(v: Float64Array): Float64Array {
  const length = euclideanNorm(v) || 1;
  return v.map((entry) => entry / length);
}

export function randomVector(size: number): Float64Array {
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
export function dominantEigenpair(
  apply: Operator,
  size: number,
  mostSteps = 80,
): { value: number; vector: Float64Array } {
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
    if (!Number.isFinite(length)) return { value: Infinity, vector: basis[0] };
    const last = step === Math.min(size, mostSteps) || !(length > 1e-12 * diagonal[0]);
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
