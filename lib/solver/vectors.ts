import type { JacobianPattern } from "../model/evaluator.js";

/** The l∞ norm of the first `length` entries. NaN if one of them is. */
export function largest(vector: Float64Array, length: number = vector.length): number {
  let norm = 0;
  for (let i = 0; i < length; i++) norm = Math.max(norm, Math.abs(vector[i]));
  return norm;
}

/** out = a − b, over the length of `out`. */
export function subtract(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i];
}

/** out += factor · v, over the first `length` entries. */
export function addScaled(out: Float64Array, factor: number, v: Float64Array, length: number): void {
  for (let i = 0; i < length; i++) out[i] += factor * v[i];
}

/** out[e] = factor[e] · values[source[e]], over the length of `source`. */
export function gather(values: Float64Array, source: Int32Array, factor: Float64Array, out: Float64Array): void {
  for (let e = 0; e < source.length; e++) out[e] = factor[e] * values[source[e]];
}

/** out[position[e]] = values[e] */
export function scatter(values: Float64Array, position: Int32Array, out: Float64Array): void {
  for (let e = 0; e < position.length; e++) out[position[e]] = values[e];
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
