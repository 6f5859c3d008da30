import type { Inertia } from "./ldl.js";
import type { SymmetricPattern } from "./symmetric.js";

/** A diagonal entry is a pivot if it is at least this fraction of the rest of its column. */
const THRESHOLD = 0.1;

/**
 * The factorisation of a tiny matrix, with no analysis and no WebAssembly. Its pivots are always stable: they are
 * found by rook pivoting (Ashcraft, Grimes and Lewis, 1998), judged on the equilibrated matrix.
 */
export class DenseLdl {
  readonly factorEntries: number;
  readonly flops: number;

  readonly #pattern: SymmetricPattern;
  /** Both triangles. An eliminated row holds its multipliers, and D⁻¹ where it crosses its own block. */
  readonly #matrix: Float64Array;
  readonly #scale: Float64Array;
  /** The rows in the order of elimination, and at each place the size of the pivot that starts there. */
  readonly #order: Int32Array;
  readonly #width: Int32Array;

  constructor(pattern: SymmetricPattern) {
    const n = pattern.size;
    this.#pattern = pattern;
    this.#matrix = new Float64Array(n * n);
    this.#scale = new Float64Array(n);
    this.#order = new Int32Array(n);
    this.#width = new Int32Array(n);
    this.factorEntries = (n * (n + 1)) / 2;
    this.flops = (n * (n - 1) * (2 * n + 5)) / 6;
  }

  storedEntries(): number {
    return this.factorEntries;
  }

  factor(values: Float64Array, maxNegative: number): Inertia {
    const n = this.#pattern.size;
    const a = this.#matrix;
    const order = this.#order;
    const scale = this.#scale;
    const inertia = { positive: 0, negative: 0, zero: 0 };
    this.#load(values);
    for (let k = 0; k < n && inertia.negative <= maxNegative; k += this.#width[k]) {
      // Move from a row to the row of its largest entry, until a diagonal entry will do or two rows choose each other.
      let width = 1;
      for (let previous = 0; ;) {
        const p = order[k];
        let largest = 0;
        let place = k;
        for (let i = k + 1; i < n; i++) {
          const size = Math.abs(a[p * n + order[i]]) * (scale[p] * scale[order[i]]);
          if (size > largest) {
            largest = size;
            place = i;
          }
        }
        if (!(Math.abs(a[p * n + p]) * scale[p] * scale[p] < THRESHOLD * largest)) break;
        if (largest <= previous) {
          width = 2;
          break;
        }
        previous = largest;
        const next = order[place];
        order[place] = order[k + 1];
        order[k + 1] = p;
        order[k] = next;
      }
      this.#width[k] = width;
      if (width === 1) this.#eliminateSingle(k, inertia);
      else this.#eliminateDouble(k, inertia);
    }
    return inertia;
  }

  solve(x: Float64Array): void {
    const n = this.#pattern.size;
    const a = this.#matrix;
    const order = this.#order;
    const width = this.#width;
    for (let k = 0; k < n; k += width[k]) {
      const p = order[k];
      const q = order[k + width[k] - 1];
      const xp = x[p];
      const xq = q === p ? 0 : x[q];
      for (let i = k + width[k]; i < n; i++) x[order[i]] -= a[p * n + order[i]] * xp + a[q * n + order[i]] * xq;
      x[q] = a[p * n + q] * xp + a[q * n + q] * xq;
      x[p] = a[p * n + p] * xp + a[p * n + q] * xq;
    }
    for (let k = n - 1; k >= 0; k--) {
      const p = order[k];
      for (let i = k + width[k]; i < n; i++) x[p] -= a[p * n + order[i]] * x[order[i]];
    }
  }

  /** Fills the matrix, and finds the scales as assembly/equilibrate.ts does. */
  #load(values: Float64Array): void {
    const { size: n, columnStart, row } = this.#pattern;
    const a = this.#matrix.fill(0);
    const scale = this.#scale.fill(0);
    for (let j = 0; j < n; j++) {
      for (let p = columnStart[j]; p < columnStart[j + 1]; p++) {
        const i = row[p];
        a[i * n + j] = a[j * n + i] = values[p];
        const size = Math.abs(values[p]);
        if (size > scale[i]) scale[i] = size;
        if (size > scale[j]) scale[j] = size;
      }
      scale[j] = 1 / (Math.sqrt(scale[j]) || 1);
      this.#order[j] = j;
    }
    for (let j = 0; j < n; j++) {
      let largest = Math.sqrt(Math.abs(a[j * n + j]));
      for (let i = 0; i < n; i++) if (i !== j) largest = Math.max(largest, Math.abs(a[j * n + i]) * scale[i]);
      scale[j] = 1 / (largest || 1);
    }
  }

  #eliminateSingle(k: number, inertia: Inertia): void {
    const n = this.#pattern.size;
    const a = this.#matrix;
    const order = this.#order;
    const row = order[k] * n;
    const reciprocal = 1 / a[row + order[k]];
    a[row + order[k]] = reciprocal;
    if (reciprocal === 0 || !Number.isFinite(reciprocal)) inertia.zero++;
    else if (reciprocal > 0) inertia.positive++;
    else inertia.negative++;
    for (let s = k + 1; s < n; s++) {
      const i = order[s];
      if (a[row + i] === 0) continue;
      const multiplier = a[row + i] * reciprocal;
      for (let t = s; t < n; t++) a[order[t] * n + i] = a[i * n + order[t]] -= multiplier * a[row + order[t]];
      a[row + i] = multiplier;
    }
  }

  /** The block's off-diagonal entry dominates it, so it has one eigenvalue of each sign. */
  #eliminateDouble(k: number, inertia: Inertia): void {
    const n = this.#pattern.size;
    const a = this.#matrix;
    const order = this.#order;
    const p = order[k];
    const q = order[k + 1];
    const b = a[p * n + q];
    const first = a[p * n + p] / b;
    const second = a[q * n + q] / b;
    const v = (a[p * n + q] = 1 / (b * (1 - first * second)));
    const u = (a[p * n + p] = -second * v);
    const w = (a[q * n + q] = -first * v);
    this.#width[k + 1] = 1;
    if (v === 0 || !Number.isFinite(u + v + w)) inertia.zero += 2;
    else {
      inertia.positive++;
      inertia.negative++;
    }
    for (let s = k + 2; s < n; s++) {
      const i = order[s];
      const forP = u * a[p * n + i] + v * a[q * n + i];
      const forQ = v * a[p * n + i] + w * a[q * n + i];
      for (let t = s; t < n; t++)
        a[order[t] * n + i] = a[i * n + order[t]] -= forP * a[p * n + order[t]] + forQ * a[q * n + order[t]];
      a[p * n + i] = forP;
      a[q * n + i] = forQ;
    }
  }
}
