import { CompiledLdl } from "./compiled-ldl.js";
import { DenseLdl } from "./dense-ldl.js";
import type { SymmetricPattern } from "./symmetric.js";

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
  /** Choose stable 1×1 and 2×2 pivots. Otherwise they are the diagonal in a fixed order, except in a tiny matrix. */
  pivoting?: boolean;
  /**
   * With pivoting, the entries of L in the equilibrated matrix are at most 1/threshold. Between 0 and 1/2.
   * It is relaxed if the pivots that it delays would multiply the work.
   */
  threshold?: number;
}

export type LdlMethod = "dense" | "simplicial" | "multifrontal";

const DEFAULT_THRESHOLD = 1e-4;

/** Up to this order, a whole run's dense factorisations take less time than loading the WebAssembly module. */
const DENSE_ORDER = 16;

/** P A Pᵀ = L D Lᵀ, for any number of symmetric matrices with one pattern. See docs/linear-algebra.md. */
export class SparseLdl {
  /** The entries of L and D, and the operations that compute them, with static pivots. */
  readonly factorEntries: number;
  readonly flops: number;

  readonly #size: number;
  readonly #entries: number;
  readonly #factors: DenseLdl | CompiledLdl;
  #usable = false;

  /** Orders and analyses the pattern. By default the method follows from the size and the fill. */
  constructor(pattern: SymmetricPattern, method?: LdlMethod) {
    this.#size = pattern.size;
    this.#entries = pattern.columnStart[pattern.size];
    const dense = method === "dense" || (method === undefined && pattern.size <= DENSE_ORDER);
    this.#factors = dense ? new DenseLdl(pattern) : new CompiledLdl(pattern, method);
    this.factorEntries = this.#factors.factorEntries;
    this.flops = this.#factors.flops;
  }

  /** The entries of L and D in the last factorisation, with its stored zeros and delayed pivots. */
  get storedEntries(): number {
    return this.#factors.storedEntries();
  }

  /**
   * Factors the matrix with these values. The factors are unusable if `zero` > 0, which means a zero or non-finite
   * pivot, or if `negative` > `maxNegative`. In both cases the counts may be those of a part of the matrix.
   */
  factor(values: Float64Array, options: FactorOptions = {}): Inertia {
    const { maxNegative = Infinity, pivoting = false, threshold = DEFAULT_THRESHOLD } = options;
    if (values.length !== this.#entries)
      throw new RangeError(`The pattern has ${this.#entries} entries, but ${values.length} values were given.`);
    this.#usable = false;
    const inertia = this.#factors.factor(values, Math.min(maxNegative, this.#size), pivoting ? threshold : 0);
    this.#usable = inertia.zero === 0 && inertia.negative <= maxNegative;
    return inertia;
  }

  /** Overwrites `rhs` with A⁻¹ rhs, or with NaN if there are no usable factors. */
  solve(rhs: Float64Array): void {
    if (rhs.length !== this.#size)
      throw new RangeError(`The matrix has order ${this.#size}, but the right-hand side has length ${rhs.length}.`);
    if (this.#usable) this.#factors.solve(rhs);
    else rhs.fill(NaN);
  }
}
