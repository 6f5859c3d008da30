// Triangular solves with one front's columns of L, which are stored one after another without their diagonal.
// Columns are taken four at a time on a dense copy of the front's rows, and any others directly.
import { Ints, Reals } from "../../support/assembly/heap";

/** The entries in the first `columns` columns of a front. */
export function trapezoid(order: i64, columns: i64): i64 {
  return columns * order - ((columns * (columns + 1)) >> 1);
}

/** Column k, placed so that it can be indexed by row. */
function columnOf(l: Reals, order: i32, k: i32): Reals {
  return l.from(i32(trapezoid(order, k)) - k - 1);
}

function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function forwardFour(l: Reals, order: i32, k: i32, x: Reals): void {
  const a = columnOf(l, order, k);
  const b = a.from(order - k - 2);
  const c = b.from(order - k - 3);
  const d = c.from(order - k - 4);
  const xa = x[k];
  const xb = x[k + 1] - a[k + 1] * xa;
  const xc = x[k + 2] - a[k + 2] * xa - b[k + 2] * xb;
  const xd = x[k + 3] - a[k + 3] * xa - b[k + 3] * xb - c[k + 3] * xc;
  x[k + 1] = xb;
  x[k + 2] = xc;
  x[k + 3] = xd;
  for (let i = k + 4; i < order; i += 2) {
    const first = f64x2.add(f64x2.mul(a.pair(i), f64x2.splat(xa)), f64x2.mul(b.pair(i), f64x2.splat(xb)));
    const second = f64x2.add(f64x2.mul(c.pair(i), f64x2.splat(xc)), f64x2.mul(d.pair(i), f64x2.splat(xd)));
    x.setPair(i, f64x2.sub(x.pair(i), f64x2.add(first, second)));
  }
}

function backwardFour(l: Reals, order: i32, k: i32, x: Reals): void {
  const a = columnOf(l, order, k);
  const b = a.from(order - k - 2);
  const c = b.from(order - k - 3);
  const d = c.from(order - k - 4);
  let sa = f64x2.splat(0);
  let sb = sa;
  let sc = sa;
  let sd = sa;
  let i = k + 4;
  for (; i + 1 < order; i += 2) {
    const known = x.pair(i);
    sa = f64x2.add(sa, f64x2.mul(a.pair(i), known));
    sb = f64x2.add(sb, f64x2.mul(b.pair(i), known));
    sc = f64x2.add(sc, f64x2.mul(c.pair(i), known));
    sd = f64x2.add(sd, f64x2.mul(d.pair(i), known));
  }
  let xa = x[k] - sumOfLanes(sa);
  let xb = x[k + 1] - sumOfLanes(sb);
  let xc = x[k + 2] - sumOfLanes(sc);
  let xd = x[k + 3] - sumOfLanes(sd);
  if (i < order) {
    xa -= a[i] * x[i];
    xb -= b[i] * x[i];
    xc -= c[i] * x[i];
    xd -= d[i] * x[i];
  }
  xc -= c[k + 3] * xd;
  xb -= b[k + 3] * xd + b[k + 2] * xc;
  x[k] = xa - (a[k + 3] * xd + a[k + 2] * xc + a[k + 1] * xb);
  x[k + 1] = xb;
  x[k + 2] = xc;
  x[k + 3] = xd;
}

/** This front's part of x = L⁻¹ x. */
export function forward(l: Reals, nodes: Ints, order: i32, columns: i32, x: Reals, dense: Reals): void {
  const blocked = columns & ~3;
  if (blocked > 0) {
    for (let i = 0; i < order; i++) dense[i] = x[nodes[i]];
    for (let k = 0; k < blocked; k += 4) forwardFour(l, order, k, dense);
    for (let i = 0; i < order; i++) x[nodes[i]] = dense[i];
  }
  for (let k = blocked; k < columns; k++) {
    const column = columnOf(l, order, k);
    const known = x[nodes[k]];
    for (let i = k + 1; i < order; i++) {
      const node = nodes[i];
      x[node] -= column[i] * known;
    }
  }
}

/** This front's part of x = L⁻ᵀ x. */
export function backward(l: Reals, nodes: Ints, order: i32, columns: i32, x: Reals, dense: Reals): void {
  const blocked = columns & ~3;
  for (let k = columns - 1; k >= blocked; k--) {
    const column = columnOf(l, order, k);
    let sum = x[nodes[k]];
    for (let i = order - 1; i > k; i--) sum -= column[i] * x[nodes[i]];
    x[nodes[k]] = sum;
  }
  if (blocked == 0) return;
  for (let i = 0; i < order; i++) dense[i] = x[nodes[i]];
  for (let k = blocked - 4; k >= 0; k -= 4) backwardFour(l, order, k, dense);
  for (let i = 0; i < blocked; i++) x[nodes[i]] = dense[i];
}
