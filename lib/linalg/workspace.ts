// Loads the WebAssembly module, and gives each factoriser a heap that is freed with it.
import { readFileSync } from "node:fs";

/** The exports of assembly/index.ts. Addresses are signed 32-bit numbers. */
export interface Routines {
  memory: { readonly buffer: SharedArrayBuffer; ballast?: Uint8Array };
  resetHeap(): void;
  heapEnd(): number;
  create(size: number, entries: number): number;
  columnStartOf(system: number): number;
  rowOf(system: number): number;
  valuesOf(system: number): number;
  vectorOf(system: number): number;
  inertiaOf(system: number): number;
  analyse(system: number): void;
  factorEntries(system: number): number;
  flops(system: number): number;
  factorSimplicial(system: number, maxNegative: number): void;
  factorMultifrontal(system: number, maxNegative: number): void;
  factorPivoting(system: number, maxNegative: number, threshold: number): void;
  storedEntries(system: number): number;
  solve(system: number): void;
  repeatUpdate(order: number, depth: number, times: number): void;
}

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Routines };
};

let compiled: object | undefined;

function outOfMemory(): never {
  throw new RangeError("The factors of the Newton system need more memory than is available (at most 4 GB).");
}

/** A new instance of the module, with a memory of its own. */
export function instantiate(): Routines {
  // The tests run the sources, and the module exists only in the build.
  const path = import.meta.url.endsWith(".ts") ? "../../dist/lib/linalg/ldl.wasm" : "ldl.wasm";
  compiled ??= new WebAssembly.Module(readFileSync(new URL(path, import.meta.url)));
  return new WebAssembly.Instance(compiled, { heap: { outOfMemory } }).exports;
}

let sharedRoutines: Routines | undefined;
let resident: Workspace | undefined;

/**
 * A heap for one factoriser. Finalisers do not run during a synchronous loop of solves, so nothing relies on them.
 * A large system has its own instance, which the garbage collector frees. An instance is too dear for a small system,
 * so those take turns in a shared one, and a heap that is not in use waits in an ordinary array.
 */
export class Workspace {
  readonly #routines: Routines;
  readonly #shared: boolean;
  #parked: Uint8Array | undefined;

  constructor(shared: boolean) {
    this.#shared = shared;
    this.#routines = shared ? (sharedRoutines ??= instantiate()) : instantiate();
    this.enter().resetHeap();
  }

  /** The routines, with this heap in their memory. */
  enter(): Routines {
    const routines = this.#routines;
    if (!this.#shared || resident === this) return routines;
    const bytes = new Uint8Array(routines.memory.buffer);
    if (resident) resident.#parked = bytes.slice(0, routines.heapEnd());
    // An interrupt during the copy must not leave a half-written heap under its former owner's name.
    resident = undefined;
    if (this.#parked) bytes.set(this.#parked);
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    resident = this;
    this.#parked = undefined;
    return routines;
  }

  /**
   * The garbage collector does not count this kind of memory (see scripts/build-wasm.js), and would be in no hurry to
   * free it. It does count an array of the same size, which is never touched and so takes no real memory. The array
   * hangs on the memory, so that it cannot be collected sooner.
   */
  weigh(): void {
    const bytes = this.#routines.heapEnd() >>> 0;
    const { memory } = this.#routines;
    if (!this.#shared && bytes > (memory.ballast?.length ?? 0)) memory.ballast = Buffer.allocUnsafeSlow(bytes);
  }
}
