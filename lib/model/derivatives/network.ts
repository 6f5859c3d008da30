// The network of assembly/network.ts, as seen from outside its heap.
import type { Address, Bytes, Heap, Ints, Reals } from "../../support/wasm.js";
import type { Routines } from "./routines.js";

export interface NetworkLayout {
  size: number;
  stageCount: number;
  op: Bytes;
  edgeStart: Ints;
  child: Ints;
  partial: Reals;
  constant: Reals;
  termConstants: Reals;
  pairStart: Ints;
  value: Reals;
  curvature: Reals;
  quadratic: { start: Ints; variable: Ints; other: Ints; coefficient: Reals };
}

export function networkLayout(heap: Heap<Routines>, network: Address<"Network">): NetworkLayout {
  heap.enter().describeNetwork(network);
  return {
    size: heap.result(0),
    stageCount: heap.result(1),
    op: heap.result(2),
    edgeStart: heap.result(3),
    child: heap.result(4),
    partial: heap.result(5),
    constant: heap.result(6),
    termConstants: heap.result(7),
    pairStart: heap.result(8),
    value: heap.result(9),
    curvature: heap.result(10),
    quadratic: {
      start: heap.result(11),
      variable: heap.result(12),
      other: heap.result(13),
      coefficient: heap.result(14),
    },
  };
}

/** A copy of a network without compiled terms. */
export interface Network {
  readonly n: number;
  readonly m: number;
  readonly size: number;
  readonly op: Uint8Array;
  readonly edgeStart: Int32Array;
  readonly child: Int32Array;
  /** The coefficient of each edge of a sum. */
  readonly coefficient: Float64Array;
  readonly constant: Float64Array;
  /** The rows' and then the objective's variables, in rising order, and their coefficients in the linear parts. */
  readonly linear: { start: Int32Array; variable: Int32Array; coefficient: Float64Array };
  readonly quadratic: Network["linear"] & { other: Int32Array };
}

export function readNetwork(
  heap: Heap<Routines>,
  network: Address<"Network">,
  n: number,
  linear: Network["linear"],
): Network {
  const { size, op, edgeStart, child, partial, constant, quadratic } = networkLayout(heap, network);
  const m = linear.start.length - 2;
  const edges = heap.ints(edgeStart, size + 1)[size];
  const start = heap.ints(quadratic.start, m + 2).slice();
  const terms = start[m + 1];
  return {
    n,
    m,
    size,
    op: heap.bytes(op, size).slice(),
    edgeStart: heap.ints(edgeStart, size + 1).slice(),
    child: heap.ints(child, edges).slice(),
    coefficient: heap.reals(partial, edges).slice(),
    constant: heap.reals(constant, size).slice(),
    linear,
    quadratic: {
      start,
      variable: heap.ints(quadratic.variable, terms).slice(),
      other: heap.ints(quadratic.other, terms).slice(),
      coefficient: heap.reals(quadratic.coefficient, terms).slice(),
    },
  };
}
