// The dense SIMD kernels. Matrices are stored by columns. To spare the kernels any remainder loops, they may read and
// write up to PADDING rows and columns past the end of a matrix, and above its diagonal.
import { Reals } from "../../support/assembly/heap";

export const PADDING = 3;

/** Below this order the panel stays in the cache, and packing it would not pay. */
const PACKED_ORDER = 96;

/** out = source − L w, in `rows` rows and `depth` columns of L. The entries of w are `stride` apart too. */
export function subtractProduct(
  out: Reals,
  source: Reals,
  rows: i32,
  l: Reals,
  w: Reals,
  stride: i32,
  depth: i32,
): void {
  const end = depth * stride;
  let i = 0;
  for (; i + 4 < rows; i += 8) {
    let s0 = source.pair(i, 0);
    let s1 = source.pair(i, 1);
    let s2 = source.pair(i, 2);
    let s3 = source.pair(i, 3);
    for (let t = 0; t < end; t += stride) {
      const factor = w.splat(t);
      const column = l.from(i + t);
      s0 = f64x2.sub(s0, f64x2.mul(column.pair(0, 0), factor));
      s1 = f64x2.sub(s1, f64x2.mul(column.pair(0, 1), factor));
      s2 = f64x2.sub(s2, f64x2.mul(column.pair(0, 2), factor));
      s3 = f64x2.sub(s3, f64x2.mul(column.pair(0, 3), factor));
    }
    out.setPair(i, s0);
    out.setPair(i + 2, s1);
    out.setPair(i + 4, s2);
    out.setPair(i + 6, s3);
  }
  if (i >= rows) return;
  let s0 = source.pair(i, 0);
  let s1 = source.pair(i, 1);
  for (let t = 0; t < end; t += stride) {
    const factor = w.splat(t);
    s0 = f64x2.sub(s0, f64x2.mul(l.pair(i + t, 0), factor));
    s1 = f64x2.sub(s1, f64x2.mul(l.pair(i + t, 1), factor));
  }
  out.setPair(i, s0);
  out.setPair(i + 2, s1);
}

/**
 * Four columns of C −= L Wᵀ, in 4 × 4 tiles that stay in registers. In L, the next column is `step` entries on and
 * the next four rows are `leap` entries on.
 */
function updateStrip(c: Reals, rows: i32, l: Reals, step: i32, leap: i32, w: Reals, stride: i32, depth: i32): void {
  const end = w.from(depth * stride);
  for (let i = 0; i < rows; i += 4, l = l.from(leap)) {
    const c0 = c.from(i);
    let top0 = c0.pair(0, 0);
    let low0 = c0.pair(0, 1);
    let top1 = c0.pair(stride, 0);
    let low1 = c0.pair(stride, 1);
    let top2 = c0.pair(2 * stride, 0);
    let low2 = c0.pair(2 * stride, 1);
    let top3 = c0.pair(3 * stride, 0);
    let low3 = c0.pair(3 * stride, 1);
    let left = l;
    let right = w;
    do {
      const top = left.pair(0, 0);
      const low = left.pair(0, 1);
      let factor = right.splat(0, 0);
      top0 = f64x2.sub(top0, f64x2.mul(top, factor));
      low0 = f64x2.sub(low0, f64x2.mul(low, factor));
      factor = right.splat(0, 1);
      top1 = f64x2.sub(top1, f64x2.mul(top, factor));
      low1 = f64x2.sub(low1, f64x2.mul(low, factor));
      factor = right.splat(0, 2);
      top2 = f64x2.sub(top2, f64x2.mul(top, factor));
      low2 = f64x2.sub(low2, f64x2.mul(low, factor));
      factor = right.splat(0, 3);
      top3 = f64x2.sub(top3, f64x2.mul(top, factor));
      low3 = f64x2.sub(low3, f64x2.mul(low, factor));
      left = left.from(step);
      right = right.from(stride);
    } while (right != end);
    c0.setQuad(0, top0, low0);
    c0.setQuad(stride, top1, low1);
    c0.setQuad(2 * stride, top2, low2);
    c0.setQuad(3 * stride, top3, low3);
  }
}

/** The lower triangle of C −= L Wᵀ. L and W have `depth` > 0 columns, and `packed` has room for a copy of L. */
export function updateTriangle(c: Reals, order: i32, l: Reals, w: Reals, stride: i32, depth: i32, packed: Reals): void {
  if (order < PACKED_ORDER) {
    for (let j = 0; j < order; j += 4)
      updateStrip(c.from(j * stride + j), order - j, l.from(j), stride, 4, w.from(j), stride, depth);
    return;
  }
  for (let i = 0; i < order; i += 4)
    for (let t = 0; t < depth; t++)
      packed.setQuad(i * depth + 4 * t, l.pair(t * stride + i, 0), l.pair(t * stride + i, 1));
  for (let j = 0; j < order; j += 4)
    updateStrip(c.from(j * stride + j), order - j, packed.from(j * depth), 4, 4 * depth, w.from(j), stride, depth);
}

/** Copies `length` entries, and perhaps one more. */
export function copyColumn(out: Reals, source: Reals, length: i32): void {
  for (let i = 0; i < length; i += 2) out.setPair(i, source.pair(i));
}

/** The largest size among entries `from` to `to` − 1. NaN is passed over: it is caught when it reaches a pivot. */
export function largestIn(column: Reals, from: i32, to: i32): f64 {
  let largest = f64x2.splat(0);
  let i = from;
  for (; i + 1 < to; i += 2) largest = f64x2.pmax(largest, f64x2.abs(column.pair(i)));
  if (i < to) largest = f64x2.pmax(largest, f64x2.abs(column.splat(i)));
  return larger(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** One instruction, where `max` needs several branches to handle NaN and −0. */
export function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
