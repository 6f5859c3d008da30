// Loads the WebAssembly modules, and gives each of their users a heap that is freed with it.
import { readFileSync } from "node:fs";
import { InputError } from "./errors.js";

/** The address of an array or a record in a heap. It may be negative: WebAssembly returns signed numbers. */
export type Address<Of extends string> = number & { readonly of: Of };
export type Reals = Address<"Reals">;
export type Ints = Address<"Ints">;
export type Bytes = Address<"Bytes">;

/** What every module exports. */
export interface HeapRoutines {
  memory: { readonly buffer: SharedArrayBuffer; ballast?: Uint8Array };
  resetHeap(): void;
  heapEnd(): number;
  releaseTo(end: number): void;
  reserve(bytes: number): number;
  resultsAddress(): number;
}

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export class OutOfMemory extends InputError {}

function outOfMemory(): never {
  throw new OutOfMemory("The problem needs more than the 4 GB that its derivatives, or its solver, can address.");
}

/** Compiles a module that was made at run time, and returns its exports. */
export function link<Exports>(bytes: Uint8Array, imports: object): Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports as Exports;
}

/** One of the modules that scripts/build-wasm.js makes. It is compiled on first use. */
export class Library<Routines extends HeapRoutines> {
  /** The instance in which small heaps take turns, and the heap that is in it. */
  common: Routines | undefined = undefined;
  resident: Heap<Routines> | undefined = undefined;
  private module: object | undefined = undefined;

  constructor(private readonly name: string) {}

  /** The common instance. Only routines that keep nothing in the heap may be called without a `Heap`. */
  load(): Routines {
    // The tests run the sources, and the modules exist only in the build.
    const folder = import.meta.url.endsWith(".ts") ? "../../dist/lib/" : "../";
    this.module ??= new WebAssembly.Module(readFileSync(new URL(`${folder}${this.name}.wasm`, import.meta.url)));
    return (this.common ??= new WebAssembly.Instance(this.module, { heap: { outOfMemory } }).exports as Routines);
  }
}

/** A heap of more bytes than this keeps its instance to itself. */
const LARGE = 2 ** 21;

/**
 * The memory of one object. Finalisers do not run during a synchronous loop of solves, so nothing relies on them.
 * A large heap has an instance of its own, which the garbage collector frees. An instance is too dear for a small heap,
 * so those take turns in the common one, and wait in an ordinary array meanwhile.
 */
export class Heap<Routines extends HeapRoutines> {
  private routines: Routines;
  private owner = false;
  private parked: Uint8Array | undefined = undefined;
  private buffer: SharedArrayBuffer;
  private readonly resultsAt: number;
  private whole: Float64Array;

  constructor(private readonly library: Library<Routines>) {
    library.resident?.leave();
    this.routines = library.common ?? library.load();
    this.buffer = this.routines.memory.buffer;
    this.whole = new Float64Array(this.buffer);
    this.resultsAt = this.routines.resultsAddress() >>> 3;
    this.routines.resetHeap();
    library.resident = this;
  }

  /** The routines, with this heap in their memory. Unless the heap is owned, views last until another heap enters. */
  enter(): Routines {
    const { library } = this;
    if (this.owner || library.resident === this) return this.routines;
    library.resident?.leave();
    this.routines = library.common ?? library.load();
    this.refresh();
    new Uint8Array(this.buffer).set(this.parked!);
    library.resident = this;
    return this.routines;
  }

  /** Takes the instance for good, so that views and addresses stay valid. */
  own(): Routines {
    const routines = this.enter();
    if (this.owner) return routines;
    this.library.common = this.library.resident = this.parked = undefined;
    this.owner = true;
    return routines;
  }

  /** Ends the use of an owned heap. A small one's instance serves again. */
  release(): void {
    if (this.routines.heapEnd() >>> 0 > LARGE) this.weigh();
    else this.library.common ??= this.routines;
  }

  /**
   * Call after the heap may have grown. The garbage collector does not count this kind of memory (see
   * scripts/build-wasm.js), and would be in no hurry to free it. It does count an array of the same size, which is never
   * touched and so takes no real memory. The array hangs on the memory, so that it cannot be collected sooner.
   */
  weigh(): void {
    const bytes = this.routines.heapEnd() >>> 0;
    if (bytes <= LARGE && !this.owner) return;
    const { memory } = this.own();
    if (bytes > 2 * (memory.ballast?.length ?? 0)) memory.ballast = Buffer.allocUnsafeSlow(bytes);
  }

  /** One of the results that the last routine reported. */
  result<Result extends number = number>(place: number): Result {
    return this.whole[this.resultsAt + place] as Result;
  }

  /** A new array whose entries must be written before they are read. Its pages cost nothing until then. */
  blank(length: number): Reals {
    return this.routines.reserve(8 * length) as Reals;
  }

  copyReals(source: ArrayLike<number>): Reals {
    const address = this.blank(source.length);
    this.write(address, source, source.length);
    return address;
  }

  /** A copy, with room for `spare` more entries. */
  copyInts(source: ArrayLike<number>, spare = 0): Ints {
    const address = this.routines.reserve(4 * (source.length + spare)) as Ints;
    this.ints(address, source.length).set(source);
    return address;
  }

  copyBytes(source: Uint8Array): Bytes {
    const address = this.routines.reserve(source.length) as Bytes;
    this.bytes(address, source.length).set(source);
    return address;
  }

  /** Overwrites an array of the given length. */
  write(address: Reals, source: ArrayLike<number>, length: number): void {
    if (source.length !== length) throw new RangeError(`Expected ${length} numbers, but got ${source.length}.`);
    this.reach(address, 8 * length);
    this.whole.set(source, address >>> 3);
  }

  /** Views of the heap. */
  reals(address: Reals, length: number, skipped = 0): Float64Array {
    return new Float64Array(this.reach(address, 8 * (skipped + length)), (address >>> 0) + 8 * skipped, length);
  }

  ints(address: Ints, length: number): Int32Array {
    return new Int32Array(this.reach(address, 4 * length), address >>> 0, length);
  }

  bytes(address: Bytes, length: number): Uint8Array {
    return new Uint8Array(this.reach(address, length), address >>> 0, length);
  }

  /** A view that can be kept: a copy, if another heap may take this one's place. */
  lastingInts(address: Ints, length: number): Int32Array {
    return this.owner ? this.ints(address, length) : this.ints(address, length).slice();
  }

  /** A buffer goes on showing the memory that it had when the memory grows. */
  private reach(address: number, bytes: number): SharedArrayBuffer {
    if ((address >>> 0) + bytes > 8 * this.whole.length) this.refresh();
    return this.buffer;
  }

  private refresh(): void {
    const { buffer } = this.routines.memory;
    this.whole = new Float64Array(buffer);
    this.buffer = buffer;
  }

  /** Frees the common instance. An interrupt at any point leaves this heap whole, in one place or the other. */
  private leave(): void {
    this.weigh();
    if (this.owner) return;
    this.parked = this.bytes(0 as Bytes, this.routines.heapEnd()).slice();
    this.library.resident = undefined;
  }
}
