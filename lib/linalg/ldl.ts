import type { SymmetricPattern } from "./symmetric.js";
import { type Routines, Workspace } from "./workspace.js";

export type { SymmetricPattern };

/** The numbers of eigenvalues of each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

export interface FactorOptions {
  /** Give up as soon as there are more negative pivots than this. */
  maxNegative?: number;
  /** Choose stable 1×1 and 2×2 pivots. By default the pivots are the diagonal, in the fixed order. */
  pivoting?: boolean;
  /** With pivoting, the entries of L in the equilibrated matrix are at most 1/threshold. Between 0 and 1/2. */
  threshold?: number;
  /** The method for static pivots. By default it is chosen from the lengths of the columns of L. */
  method?: "simplicial" | "multifrontal";
}

const DEFAULT_THRESHOLD = 1e-3;

/** Fronts pay once there are more operations than this for each entry of L, and enough of them in all. */
const LIGHT_FLOPS_PER_ENTRY = 12;
const LIGHT_FLOPS = 20_000;

/** Systems up to this order share one WebAssembly instance. */
const SHARED_ORDER = 400;

/** P A Pᵀ = L D Lᵀ, for any number of symmetric matrices with one pattern. The work is done in assembly/. */
export class SparseLdl {
  /** The entries of L and D, and the operations that compute them, with static pivots. */
  readonly factorEntries: number;
  readonly flops: number;

  readonly #workspace: Workspace;
  readonly #system: number;
  readonly #verySparse: boolean;
  /** Views of the heap. */
  readonly #values: Float64Array;
  readonly #vector: Float64Array;
  readonly #inertia: Int32Array;
  #usable = false;

  /** Orders and analyses the pattern. */
  constructor({ size, columnStart, row }: SymmetricPattern) {
    const entries = columnStart[size];
    this.#workspace = new Workspace(size <= SHARED_ORDER);
    const routines = this.#workspace.enter();
    const system = (this.#system = routines.create(size, entries));
    const { buffer } = routines.memory;
    new Int32Array(buffer, routines.columnStartOf(system) >>> 0, size + 1).set(columnStart);
    new Int32Array(buffer, routines.rowOf(system) >>> 0, entries).set(row);
    this.#values = new Float64Array(buffer, routines.valuesOf(system) >>> 0, entries);
    this.#vector = new Float64Array(buffer, routines.vectorOf(system) >>> 0, size);
    this.#inertia = new Int32Array(buffer, routines.inertiaOf(system) >>> 0, 3);
    routines.analyse(system);
    this.factorEntries = routines.factorEntries(system);
    this.flops = routines.flops(system);
    this.#verySparse = this.flops <= LIGHT_FLOPS_PER_ENTRY * this.factorEntries + LIGHT_FLOPS;
  }

  /**
   * Factors the matrix with these values. The factors are unusable if `zero` > 0, which means a zero or non-finite
   * pivot, or if `negative` > `maxNegative`. In both cases the counts may be those of a part of the matrix.
   */
  factor(values: Float64Array, options: FactorOptions = {}): Inertia {
    const { maxNegative = this.#vector.length, pivoting = false, threshold = DEFAULT_THRESHOLD, method } = options;
    if (values.length !== this.#values.length)
      throw new RangeError(`The pattern has ${this.#values.length} entries, but ${values.length} values were given.`);
    const routines = this.#workspace.enter();
    this.#usable = false;
    this.#values.set(values);
    const light = !pivoting && (method ? method === "simplicial" : this.#verySparse);
    routines.factor(this.#system, Number(light), pivoting ? threshold : 0, Math.min(maxNegative, this.#vector.length));
    this.#workspace.weigh();
    const inertia = this.#inertia;
    this.#usable = inertia[2] === 0 && inertia[1] <= maxNegative;
    return { positive: inertia[0], negative: inertia[1], zero: inertia[2] };
  }

  /** Overwrites `rhs` with A⁻¹ rhs, or with NaN if there are no usable factors. */
  solve(rhs: Float64Array): void {
    if (rhs.length !== this.#vector.length)
      throw new RangeError(
        `The matrix has order ${this.#vector.length}, but the right-hand side has length ${rhs.length}.`,
      );
    if (!this.#usable) {
      rhs.fill(NaN);
      return;
    }
    const routines = this.#workspace.enter();
    const vector = this.#vector;
    vector.set(rhs);
    routines.solve(this.#system);
    rhs.set(vector);
  }
}
