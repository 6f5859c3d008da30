// Loads the WebAssembly modules, and gives each of their users a heap that is freed with it.
import { InputError, TooLarge } from "./errors.js";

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
}

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export class OutOfMemory extends TooLarge {}

function outOfMemory(): never {
  throw new OutOfMemory("The problem needs more than the 4 GB that its derivatives, or its solver, can address.");
}

/** A module whose one function returns a vector: (func (result v128) (i8x16.splat (i32.const 0))). */
const NEEDS_SIMD = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

function checkEngine(): void {
  if (typeof WebAssembly === "undefined")
    throw new InputError(
      "epm-lab needs WebAssembly, which is switched off here, as by --jitless or a browser's lockdown mode.",
    );
  if (!WebAssembly.validate(Uint8Array.from(NEEDS_SIMD)))
    throw new InputError(
      "epm-lab needs WebAssembly's SIMD, which this processor or browser lacks. On x86 that takes SSE4.1; give a virtual machine its host's processor type.",
    );
}

interface Modules {
  /** Where the modules are, if not where the build put them. */
  folder?: URL;
  imports: Record<string, object>;
  /** `file` is where the bytes came from, unless they were made at run time. */
  compile(bytes: Uint8Array, file?: URL): object;
}

/** How modules are loaded. The tests with bounds checks change this, and so does the command, to cache them. */
export const modules: Modules = {
  imports: { heap: { outOfMemory } },
  compile: (bytes) => new WebAssembly.Module(bytes),
};

/** Compiles a module that was made at run time, and returns its exports. */
export function link<Exports>(bytes: Uint8Array, imports: object): Exports {
  return new WebAssembly.Instance(modules.compile(bytes), imports).exports as Exports;
}

/** An instance of a module, and views of its whole memory. */
class Instance<Routines extends HeapRoutines> {
  readonly routines: Routines;
  buffer: SharedArrayBuffer;
  whole: Float64Array;
  view: DataView;

  constructor(module: object) {
    try {
      this.routines = new WebAssembly.Instance(module, modules.imports).exports as Routines;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new InputError(
        "WebAssembly could not reserve its address space; lift any limit set by ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler.",
      );
    }
    this.buffer = this.routines.memory.buffer;
    this.whole = new Float64Array(this.buffer);
    this.view = new DataView(this.buffer);
  }

  /** Makes the buffer reach past an array. One from before the memory grew still shows the part that there was. */
  reach(address: number, bytes: number): SharedArrayBuffer {
    if ((address >>> 0) + bytes <= 8 * this.whole.length) return this.buffer;
    const { buffer } = this.routines.memory;
    this.buffer = buffer;
    this.view = new DataView(buffer);
    // This comes last, so that after an interrupt the test above still finds the views too short.
    this.whole = new Float64Array(buffer);
    return buffer;
  }
}

/** What a module needs of the platform, which lies above this folder. */
interface Host {
  wasm(name: string, folder?: URL): { bytes: Uint8Array; file?: URL };
  untouchedBytes(length: number): Uint8Array;
}

/** One of the modules that scripts/build-wasm.js makes. It is compiled on first use. */
export class Library<Routines extends HeapRoutines> {
  /** The instances that nobody owns. Small heaps take turns in the first, which now holds the `resident`. */
  readonly spare: Instance<Routines>[] = [];
  resident: Heap<Routines> | undefined = undefined;
  private module: object | undefined = undefined;

  constructor(
    private readonly name: string,
    readonly host: Host,
  ) {}

  common(): Instance<Routines> {
    if (this.spare.length > 0) return this.spare[0];
    if (!this.module) {
      const { bytes, file } = this.host.wasm(this.name, modules.folder);
      checkEngine();
      this.module = modules.compile(bytes, file);
    }
    return (this.spare[0] = new Instance(this.module));
  }

  /** Only routines that keep nothing in the heap may be called without a `Heap`. */
  load(): Routines {
    return this.common().routines;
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
  /** Undefined while the heap waits, or it would keep alive whatever large heap took the instance next. */
  private instance: Instance<Routines> | undefined;
  private owner = false;
  private parked: Uint8Array | undefined = undefined;

  constructor(private readonly library: Library<Routines>) {
    library.resident?.leave();
    this.instance = library.common();
    this.instance.routines.resetHeap();
    library.resident = this;
  }

  /**
   * The routines, with this heap in their memory. Unless the heap is owned, they, its views and the methods below
   * serve only until another heap enters.
   */
  enter(): Routines {
    if (this.instance) return this.instance.routines;
    const { library } = this;
    library.resident?.leave();
    const instance = library.common();
    new Uint8Array(instance.buffer).set(this.parked!);
    this.instance = instance;
    this.parked = undefined;
    library.resident = this;
    return instance.routines;
  }

  /** Takes the instance for good, so that views and addresses stay valid. */
  own(): Routines {
    const routines = this.enter();
    if (this.owner) return routines;
    this.library.spare.shift();
    this.library.resident = undefined;
    this.owner = true;
    return routines;
  }

  /** Ends the use of an owned heap. A small one's instance serves again. */
  release(): void {
    if (this.own().heapEnd() >>> 0 > LARGE) this.weigh();
    else this.library.spare.push(this.instance!);
  }

  /**
   * Call after the heap may have grown. The garbage collector does not count this kind of memory (see
   * scripts/build-wasm.js), and would be in no hurry to free it. It does count an array of the same size, which is never
   * touched and so takes no real memory. The array hangs on the memory, so that it cannot be collected sooner.
   */
  weigh(): void {
    const bytes = this.enter().heapEnd() >>> 0;
    if (bytes <= LARGE && !this.owner) return;
    const { memory } = this.own();
    if (bytes > 2 * (memory.ballast?.length ?? 0)) memory.ballast = this.library.host.untouchedBytes(bytes);
  }

  /** The memory from its start to at least `end`, for the generated readers of records. */
  viewUpTo(end: number): DataView {
    const instance = this.instance!;
    instance.reach(0, end);
    return instance.view;
  }

  /** A new array whose entries must be written before they are read. Its pages cost nothing until then. */
  blank(length: number): Reals {
    return this.enter().reserve(8 * length) as Reals;
  }

  copyReals(source: ArrayLike<number>): Reals {
    const address = this.blank(source.length);
    this.write(address, source, source.length);
    return address;
  }

  /** A copy, with room for `spare` more entries. */
  copyInts(source: ArrayLike<number>, spare = 0): Ints {
    const address = this.enter().reserve(4 * (source.length + spare)) as Ints;
    this.ints(address, source.length).set(source);
    return address;
  }

  copyBytes(source: Uint8Array): Bytes {
    const address = this.enter().reserve(source.length) as Bytes;
    this.bytes(address, source.length).set(source);
    return address;
  }

  /** Overwrites an array of the given length. */
  write(address: Reals, source: ArrayLike<number>, length: number): void {
    if (source.length !== length) throw new RangeError(`Expected ${length} numbers, but got ${source.length}.`);
    this.instance!.reach(address, 8 * length);
    this.instance!.whole.set(source, address >>> 3);
  }

  /** Views of the heap. */
  reals(address: Reals, length: number, skipped = 0): Float64Array {
    return new Float64Array(
      this.instance!.reach(address, 8 * (skipped + length)),
      (address >>> 0) + 8 * skipped,
      length,
    );
  }

  ints(address: Ints, length: number): Int32Array {
    return new Int32Array(this.instance!.reach(address, 4 * length), address >>> 0, length);
  }

  bytes(address: Bytes, length: number): Uint8Array {
    return new Uint8Array(this.instance!.reach(address, length), address >>> 0, length);
  }

  /** A view that can be kept: a copy, if another heap may take this one's place. */
  lastingInts(address: Ints, length: number): Int32Array {
    return this.owner ? this.ints(address, length) : this.ints(address, length).slice();
  }

  /** Frees the common instance. An interrupt at any point leaves this heap whole, in one place or the other. */
  private leave(): void {
    this.weigh();
    if (this.owner) return;
    this.parked = this.bytes(0 as Bytes, this.enter().heapEnd()).slice();
    this.library.resident = this.instance = undefined;
  }
}
