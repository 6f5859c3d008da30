import { Ints, Reals, record } from "../../support/assembly/heap";

/** The l∞ norm. NaN if an entry is. */
export function largest(vector: Reals, length: i32): f64 {
  let norm = f64x2.splat(0);
  let unordered = norm;
  let i = 0;
  for (; i + 1 < length; i += 2) {
    const pair = vector.pair(i);
    norm = f64x2.pmax(norm, f64x2.abs(pair));
    unordered = v128.or(unordered, f64x2.ne(pair, pair));
  }
  if (v128.any_true(unordered)) return NaN;
  return max(max(f64x2.extract_lane(norm, 0), f64x2.extract_lane(norm, 1)), i < length ? abs(vector[i]) : 0);
}

export function dot(a: Reals, b: Reals, length: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** out = a + factor · b */
export function combine(out: Reals, a: Reals, factor: f64, b: Reals, length: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < length; i += 2) out.setPair(i, f64x2.add(a.pair(i), f64x2.mul(factors, b.pair(i))));
  if (i < length) out[i] = a[i] + factor * b[i];
}

/** out = v / divisor */
export function divide(out: Reals, v: Reals, divisor: f64, length: i32): void {
  for (let i = 0; i < length; i++) out[i] = v[i] / divisor;
}

export function fill(out: Reals, value: f64, length: i32): Reals {
  for (let i = 0; i < length; i++) out[i] = value;
  return out;
}

/** Compressed rows, as in `JacobianPattern`. */
@unmanaged
export class Rows {
  count: i32;
  start: Ints;
  column: Ints;

  static of(count: i32, start: Ints, column: Ints): Rows {
    const rows = record<Rows>();
    rows.count = count;
    rows.start = start;
    rows.column = column;
    return rows;
  }

  @inline
  get entries(): i32 {
    return this.start[this.count];
  }

  /** out += factor · Jᵀw */
  addTransposed(jacobian: Reals, factor: f64, w: Reals, out: Reals): void {
    const start = this.start;
    const column = this.column;
    for (let i = 0, e = 0, count = this.count; i < count; i++) {
      const weight = factor * w[i];
      for (const end = start[i + 1]; e < end; e++) out.add(column[e], weight * jacobian[e]);
    }
  }

  /** out = Jv */
  multiply(jacobian: Reals, v: Reals, out: Reals): void {
    const start = this.start;
    const column = this.column;
    for (let i = 0, e = 0, count = this.count; i < count; i++) {
      let sum: f64 = 0;
      for (const end = start[i + 1]; e < end; e++) sum += jacobian[e] * v[column[e]];
      out[i] = sum;
    }
  }
}

/** Number `index` of the sequence that `seededRandom(seed)` gives. */
export function randomAt(seed: i32, index: i32): f64 {
  const state = u32(seed) + u32(index + 1) * 0x9e3779b9;
  let bits = (state ^ (state >>> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >>> 13)) * 0xc2b2ae35;
  return f64(bits ^ (bits >>> 16)) / 4294967296.0;
}
