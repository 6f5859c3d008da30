// The partial factorisation of one dense frontal matrix. Pivots are taken a panel at a time. Within a panel a column
// is brought up to date only when it is tried as a pivot, so a pivot that is refused changes nothing.
import { Ints, Reals } from "../../support/assembly/heap";
import { Inertia } from "./inertia";
import { larger, largestIn, subtractProduct, updateTriangle } from "./kernel";

/** The pivots in a panel. A 2×2 pivot may add one more. */
export const PANEL = 32;

/** D⁻¹ by node: row i holds `diagonal[i]`, and `coupling[i]` in column `partner[i]`. */
@unmanaged
export class InverseBlocks {
  diagonal: Reals;
  coupling: Reals;
  partner: Ints;

  @inline
  set(i: i32, diagonal: f64, coupling: f64, partner: i32): void {
    this.diagonal[i] = diagonal;
    this.coupling[i] = coupling;
    this.partner[i] = partner;
  }
}

function exchange(a: Reals, b: Reals, strideA: i32, strideB: i32, count: i32): void {
  for (; count > 0; count--, a = a.from(strideA), b = b.from(strideB)) {
    const kept = a[0];
    a[0] = b[0];
    b[0] = kept;
  }
}

/** The largest size in rows `from` to `to` − 1, other than rows p ≤ q. */
function largestExcept(column: Reals, from: i32, to: i32, p: i32, q: i32): f64 {
  return larger(larger(largestIn(column, from, p), largestIn(column, p + 1, q)), largestIn(column, q + 1, to));
}

@unmanaged
export class Front {
  /** The lower triangle. Eliminated columns hold L. */
  matrix: Reals;
  order: i32;
  stride: i32;
  /** The node of each row. */
  nodes: Ints;
  /** The leading rows that are fully summed, and may be pivots. */
  candidates: i32;
  eliminated: i32;
  panelStart: i32;
  /** The panel's columns of L D, followed by the columns that are on trial. */
  scaled: Reals;
  packed: Reals;
  /** 0 for static pivots. */
  threshold: f64;
  inverse: InverseBlocks;
  inertia: Inertia;
  abandoned: bool;

  @inline
  trial(number: i32): Reals {
    return this.scaled.from((this.eliminated - this.panelStart + number) * this.stride);
  }

  /** Writes column c of the Schur complement to `out`. */
  @inline
  currentColumn(c: i32, out: Reals): void {
    const k = this.eliminated;
    const stride = this.stride;
    let source = this.matrix.from(c * stride);
    if (c > k) {
      for (let i = k; i < c; i++) out[i] = this.matrix[i * stride + c];
      for (let i = c; i < this.order; i++) out[i] = source[i];
      source = out;
    }
    const panel = this.matrix.from(this.panelStart * stride + k);
    subtractProduct(
      out.from(k),
      source.from(k),
      this.order - k,
      panel,
      this.scaled.from(c),
      stride,
      k - this.panelStart,
    );
  }

  /** Exchanges rows and columns p < q. */
  swap(p: i32, q: i32): void {
    const stride = this.stride;
    const a = this.matrix;
    exchange(a.from(p), a.from(q), stride, stride, p);
    exchange(a.from(p * stride + p), a.from(q * stride + q), 0, 0, 1);
    exchange(a.from(p * stride + p + 1), a.from((p + 1) * stride + q), 1, stride, q - p - 1);
    exchange(a.from(p * stride + q + 1), a.from(q * stride + q + 1), 1, 1, this.order - q - 1);
    exchange(this.scaled.from(p), this.scaled.from(q), stride, stride, this.eliminated - this.panelStart + 2);
    const node = this.nodes[p];
    this.nodes[p] = this.nodes[q];
    this.nodes[q] = node;
  }

  /** Eliminates column c, which is the first on trial. */
  @inline
  takeSingle(c: i32, reciprocal: f64): void {
    const k = this.eliminated;
    if (c != k) this.swap(k, c);
    const column = this.trial(0);
    const l = this.matrix.from(k * this.stride);
    const factor = f64x2.splat(reciprocal);
    for (let i = k + 1, end = this.order; i < end; i += 2) l.setPair(i, f64x2.mul(column.pair(i), factor));
    this.inverse.set(this.nodes[k], reciprocal, 0, this.nodes[k]);
    this.eliminated = k + 1;
  }

  /** Eliminates the two columns on trial, c and r, whose block has the inverse [u v; v w]. */
  takeDouble(c: i32, r: i32, u: f64, v: f64, w: f64): void {
    const k = this.eliminated;
    if (c != k) this.swap(k, c);
    if (r == k) r = c;
    if (r != k + 1) this.swap(k + 1, r);
    const first = this.trial(0);
    const second = this.trial(1);
    const l = this.matrix.from(k * this.stride);
    const next = l.from(this.stride);
    l[k + 1] = 0;
    for (let i = k + 2, end = this.order; i < end; i += 2) {
      const x = first.pair(i);
      const y = second.pair(i);
      l.setPair(i, f64x2.add(f64x2.mul(x, f64x2.splat(u)), f64x2.mul(y, f64x2.splat(v))));
      next.setPair(i, f64x2.add(f64x2.mul(x, f64x2.splat(v)), f64x2.mul(y, f64x2.splat(w))));
    }
    this.inverse.set(this.nodes[k], u, v, this.nodes[k + 1]);
    this.inverse.set(this.nodes[k + 1], w, v, this.nodes[k]);
    this.eliminated = k + 2;
  }

  /** Tries column c with the candidate that holds its largest entry, by the test of Duff and Reid. */
  tryDouble(c: i32): bool {
    const k = this.eliminated;
    const first = this.trial(0);
    let r = -1;
    let largest: f64 = 0;
    for (let i = k; i < this.candidates; i++) {
      if (i == c || !(abs(first[i]) > largest)) continue;
      largest = abs(first[i]);
      r = i;
    }
    if (r < 0) return false;
    const second = this.trial(1);
    this.currentColumn(r, second);

    // The block is b [p 1; 1 q]. Dividing by b first keeps the determinant from overflow and underflow.
    const b = first[r];
    const p = first[c] / b;
    const q = second[r] / b;
    const determinant = p * q - 1;
    // If the determinant cancels, its sign is in doubt. Then one of the two is a good 1×1 pivot, or both are poor.
    if (abs(determinant) < 0.5) return false;
    const v = -1 / (b * determinant);
    const u = -q * v;
    const w = -p * v;
    const restFirst = largestExcept(first, k, this.order, min(c, r), max(c, r));
    const restSecond = largestExcept(second, k, this.order, min(c, r), max(c, r));
    const growth = larger(abs(u) * restFirst + abs(v) * restSecond, abs(v) * restFirst + abs(w) * restSecond);
    if (!(growth * this.threshold <= 1 && v != 0 && isFinite(u + v + w))) return false;

    const sign = determinant < 0 ? 1.0 : u;
    this.abandoned = !(this.inertia.count(sign) && this.inertia.count(determinant < 0 ? -sign : sign));
    this.takeDouble(c, r, u, v, w);
    return true;
  }

  /** Eliminates column c, alone or with a partner, if that is stable. */
  @inline
  tryPivot(c: i32): bool {
    const column = this.trial(0);
    this.currentColumn(c, column);
    const pivot = column[c];
    let reciprocal = 1 / pivot;
    if (this.threshold > 0) {
      const largest = largestIn(column, this.eliminated, this.order);
      if (abs(pivot) < this.threshold * largest) return this.tryDouble(c);
      if (largest == 0 && pivot == 0) {
        // A null column belongs to a zero eigenvalue. Going on without it completes the inertia.
        this.inertia.zero++;
        reciprocal = 0;
      } else this.abandoned = !this.inertia.count(reciprocal);
    } else this.abandoned = !this.inertia.count(reciprocal);
    this.takeSingle(c, reciprocal);
    return true;
  }

  closePanel(): void {
    const k = this.eliminated;
    const stride = this.stride;
    const depth = k - this.panelStart;
    const panel = this.matrix.from(this.panelStart * stride + k);
    const rest = this.matrix.from(k * stride + k);
    if (depth > 0) updateTriangle(rest, this.order - k, panel, this.scaled.from(k), stride, depth, this.packed);
    this.panelStart = k;
  }

  /** Goes round the candidates from `first` until all are eliminated, or all that are left have been refused. */
  factor(first: i32): void {
    this.eliminated = 0;
    this.panelStart = 0;
    for (let c = first, refused = 0; refused < this.candidates - this.eliminated; c++) {
      if (c < this.eliminated || c >= this.candidates) c = this.eliminated;
      refused = this.tryPivot(c) ? 0 : refused + 1;
      if (this.abandoned) return;
      if (this.eliminated - this.panelStart >= PANEL) this.closePanel();
    }
    this.closePanel();
  }
}
