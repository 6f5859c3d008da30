import type { Inertia } from "./ldl.js";
import type { SymmetricPattern } from "./symmetric.js";
import { Workspace } from "./workspace.js";

/** Fronts pay once there are more operations than this for each entry of L, and enough of them in all. */
const LIGHT_FLOPS_PER_ENTRY = 20;
const LIGHT_FLOPS = 20_000;

/** Systems up to this order share one WebAssembly instance. */
const SHARED_ORDER = 400;

/** The sparse factorisations. This class moves numbers in and out; the work is done in assembly/. */
export class CompiledLdl {
  readonly factorEntries: number;
  readonly flops: number;

  readonly #workspace: Workspace;
  readonly #system: number;
  readonly #simplicial: boolean;
  /** Views of the heap. */
  readonly #values: Float64Array;
  readonly #vector: Float64Array;
  readonly #inertia: Int32Array;

  constructor({ size, columnStart, row }: SymmetricPattern, method?: "simplicial" | "multifrontal") {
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
    const light = this.flops <= LIGHT_FLOPS_PER_ENTRY * this.factorEntries + LIGHT_FLOPS;
    this.#simplicial = method ? method === "simplicial" : light;
  }

  storedEntries(): number {
    return this.#workspace.enter().storedEntries(this.#system);
  }

  /** A threshold of 0 asks for static pivots. */
  factor(values: Float64Array, maxNegative: number, threshold: number): Inertia {
    const routines = this.#workspace.enter();
    this.#values.set(values);
    if (threshold > 0) routines.factorPivoting(this.#system, maxNegative, threshold);
    else if (this.#simplicial) routines.factorSimplicial(this.#system, maxNegative);
    else routines.factorMultifrontal(this.#system, maxNegative);
    this.#workspace.weigh();
    return { positive: this.#inertia[0], negative: this.#inertia[1], zero: this.#inertia[2] };
  }

  solve(rhs: Float64Array): void {
    const routines = this.#workspace.enter();
    this.#vector.set(rhs);
    routines.solve(this.#system);
    rhs.set(this.#vector);
  }
}
