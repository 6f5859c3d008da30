// The factorisation of a tiny matrix, with no analysis. Its pivots are always stable: they are found by rook pivoting
// (Ashcraft, Grimes and Lewis, 1998), judged on the equilibrated matrix.
import { Ints, Reals, record } from "../../support/assembly/heap";
import { Inertia } from "./inertia";
import { Pattern } from "./pattern";

/** A diagonal entry is a pivot if it is at least this fraction of the rest of its column. */
const THRESHOLD = 0.1;

function reciprocalOrOne(size: f64): f64 {
  return size > 0 ? 1 / size : 1;
}

@unmanaged
export class DenseFactors {
  size: i32;
  /** Both triangles. An eliminated row holds its multipliers, and D⁻¹ where it crosses its own block. */
  matrix: Reals;
  scale: Reals;
  /** The rows in the order of elimination, and at each place the size of the pivot that starts there. */
  order: Ints;
  width: Ints;

  /** Fills the matrix, and finds the scales as equilibrate.ts does. */
  load(pattern: Pattern, values: Reals): void {
    const n = this.size;
    const a = this.matrix.clear(n * n);
    const scale = this.scale.clear(n);
    for (let j = 0; j < n; j++) {
      for (let p = pattern.columnStart[j]; p < pattern.columnStart[j + 1]; p++) {
        const i = pattern.row[p];
        const size = abs(values[p]);
        a[i * n + j] = values[p];
        a[j * n + i] = values[p];
        if (size > scale[i]) scale[i] = size;
        if (size > scale[j]) scale[j] = size;
      }
      scale[j] = reciprocalOrOne(sqrt(scale[j]));
      this.order[j] = j;
    }
    for (let j = 0; j < n; j++) {
      let largest = sqrt(abs(a[j * n + j]));
      for (let i = 0; i < n; i++) if (i != j) largest = max(largest, abs(a[j * n + i]) * scale[i]);
      scale[j] = reciprocalOrOne(largest);
    }
  }

  /** Moves from a row to the row of its largest entry, until a diagonal entry will do or two rows choose each other. */
  choosePivot(k: i32): i32 {
    const n = this.size;
    const a = this.matrix;
    const order = this.order;
    const scale = this.scale;
    let previous: f64 = 0;
    while (true) {
      const p = order[k];
      let largest: f64 = 0;
      let place = k;
      for (let i = k + 1; i < n; i++) {
        const size = abs(a[p * n + order[i]]) * (scale[p] * scale[order[i]]);
        if (!(size > largest)) continue;
        largest = size;
        place = i;
      }
      if (!(abs(a[p * n + p]) * scale[p] * scale[p] < THRESHOLD * largest)) return 1;
      if (largest <= previous) return 2;
      previous = largest;
      const next = order[place];
      order[place] = order[k + 1];
      order[k + 1] = p;
      order[k] = next;
    }
  }

  eliminateSingle(k: i32, inertia: Inertia): void {
    const n = this.size;
    const a = this.matrix;
    const order = this.order;
    const row = a.from(order[k] * n);
    const reciprocal = 1 / row[order[k]];
    row[order[k]] = reciprocal;
    inertia.count(reciprocal);
    for (let s = k + 1; s < n; s++) {
      const i = order[s];
      if (row[i] == 0) continue;
      const multiplier = row[i] * reciprocal;
      for (let t = s; t < n; t++) this.subtract(i, order[t], multiplier * row[order[t]]);
      row[i] = multiplier;
    }
  }

  /** The block's off-diagonal entry dominates it, so it has one eigenvalue of each sign. */
  eliminateDouble(k: i32, inertia: Inertia): void {
    const n = this.size;
    const order = this.order;
    const p = order[k];
    const q = order[k + 1];
    const rowP = this.matrix.from(p * n);
    const rowQ = this.matrix.from(q * n);
    const b = rowP[q];
    const first = rowP[p] / b;
    const second = rowQ[q] / b;
    const v = 1 / (b * (1 - first * second));
    const u = -second * v;
    const w = -first * v;
    rowP[p] = u;
    rowP[q] = v;
    rowQ[q] = w;
    this.width[k + 1] = 1;
    if (v == 0 || !isFinite(u + v + w)) inertia.zero += 2;
    else {
      inertia.positive++;
      inertia.negative++;
    }
    for (let s = k + 2; s < n; s++) {
      const i = order[s];
      const forP = u * rowP[i] + v * rowQ[i];
      const forQ = v * rowP[i] + w * rowQ[i];
      for (let t = s; t < n; t++) this.subtract(i, order[t], forP * rowP[order[t]] + forQ * rowQ[order[t]]);
      rowP[i] = forP;
      rowQ[i] = forQ;
    }
  }

  @inline
  subtract(i: i32, j: i32, amount: f64): void {
    const entry = this.matrix[i * this.size + j] - amount;
    this.matrix[i * this.size + j] = entry;
    this.matrix[j * this.size + i] = entry;
  }

  factor(pattern: Pattern, values: Reals, inertia: Inertia): void {
    this.load(pattern, values);
    for (let k = 0; k < this.size && inertia.negative <= inertia.maxNegative; k += this.width[k]) {
      this.width[k] = this.choosePivot(k);
      if (this.width[k] == 1) this.eliminateSingle(k, inertia);
      else this.eliminateDouble(k, inertia);
    }
  }

  solve(x: Reals): void {
    const n = this.size;
    const a = this.matrix;
    const order = this.order;
    const width = this.width;
    for (let k = 0; k < n; k += width[k]) {
      const p = order[k];
      const q = order[k + width[k] - 1];
      const xp = x[p];
      const xq = q == p ? 0 : x[q];
      for (let i = k + width[k]; i < n; i++) x[order[i]] -= a[p * n + order[i]] * xp + a[q * n + order[i]] * xq;
      x[q] = a[p * n + q] * xp + a[q * n + q] * xq;
      x[p] = a[p * n + p] * xp + a[p * n + q] * xq;
    }
    for (let k = n - 1; k >= 0; k--) {
      const p = order[k];
      for (let i = k + width[k]; i < n; i++) x[p] -= a[p * n + order[i]] * x[order[i]];
    }
  }
}

export function denseFactorsOf(size: i32): DenseFactors {
  const factors = record<DenseFactors>();
  factors.size = size;
  factors.matrix = Reals.allocate(i64(size) * size);
  factors.scale = Reals.allocate(size);
  factors.order = Ints.allocate(size);
  factors.width = Ints.allocate(size);
  return factors;
}
