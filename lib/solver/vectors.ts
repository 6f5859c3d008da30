import type { JacobianPattern } from "../model/evaluator.js";

/** The l∞ norm of the first `length` entries. NaN if one of them is. */
export function largest(vector: Float64Array, length: number = vector.length): number {
  let norm = 0;
  for (let i = 0; i < length; i++) {
    const size = vector[i] < 0 ? -vector[i] : vector[i];
    if (size > norm) norm = size;
    else if (size !== size) return NaN;
  }
  return norm;
}

export function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** Subtracts Jᵀw from `out`. Row i's weight is `weights[offset + i]`. */
export function subtractTransposed(
  { rowStart, column }: JacobianPattern,
  jacobian: Float64Array,
  weights: Float64Array,
  offset: number,
  out: Float64Array,
): void {
  for (let i = 0, e = 0; i + 1 < rowStart.length; i++) {
    const weight = weights[offset + i];
    for (const end = rowStart[i + 1]; e < end; e++) out[column[e]] -= weight * jacobian[e];
  }
}

/** Writes Jv to `out`, from `offset` on. */
export function multiplyJacobian(
  { rowStart, column }: JacobianPattern,
  jacobian: Float64Array,
  v: Float64Array,
  out: Float64Array,
  offset: number,
): void {
  for (let i = 0, e = 0; i + 1 < rowStart.length; i++) {
    let sum = 0;
    for (const end = rowStart[i + 1]; e < end; e++) sum += jacobian[e] * v[column[e]];
    out[offset + i] = sum;
  }
}
