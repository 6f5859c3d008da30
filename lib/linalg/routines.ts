// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
// Each reader copies the fields that a record has at that moment.
import { platform } from "../platform/index.js";
import { type Address, type Ints, type Reals, type Heap, type HeapRoutines, Library } from "../support/wasm.js";

export interface Routines extends HeapRoutines {
  assemblePattern(size: number, count: number, row: Ints, column: Ints, position: Ints): Address<"Pattern">;
  patternOf(size: number, columnStart: Ints, row: Ints): Address<"Pattern">;
  factor(system: Address<"System">, maxNegative: number, threshold: number, patient: boolean): Address<"Inertia">;
  frontalEntries(system: Address<"System">): number;
  orderedSystemOf(pattern: Address<"Pattern">, method: number, ordering: number): Address<"System">;
  solve(system: Address<"System">, vector: Reals): void;
  valuesOf(system: Address<"System">): Reals;
  repeatUpdate(order: number, depth: number, times: number): void;
}

export const library: Library<Routines> = new Library("ldl", platform);

export interface DenseFactorsFields {
  readonly size: number;
  /** Both triangles. An eliminated row holds its multipliers, and D⁻¹ where it crosses its own block. */
  readonly matrix: Reals;
  readonly scale: Reals;
  /** The rows in the order of elimination, and at each place the size of the pivot that starts there. */
  readonly order: Ints;
  readonly width: Ints;
}

export function readDenseFactors(heap: Heap<Routines>, address: Address<"DenseFactors">): DenseFactorsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 20);
  return {
    size: view.getInt32(at, true),
    matrix: view.getInt32(at + 4, true) as Reals,
    scale: view.getInt32(at + 8, true) as Reals,
    order: view.getInt32(at + 12, true) as Ints,
    width: view.getInt32(at + 16, true) as Ints,
  };
}

export interface EliminationFields {
  readonly graph: Address<"Graph">;
  /** The node of each column of L, and the column of each node. The columns are in postorder. */
  readonly order: Ints;
  readonly rank: Ints;
  /** The first row below the diagonal in each column, or −1. */
  readonly parent: Ints;
  /** The entries below the diagonal in each column. */
  readonly below: Ints;
  /** For each node, the one that must share its front, or −1. */
  readonly partner: Ints | 0;
  readonly entries: number;
  readonly flops: number;
  /** Whether the order is a nested dissection. */
  readonly dissected: boolean;
}

export function readElimination(heap: Heap<Routines>, address: Address<"Elimination">): EliminationFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 41);
  return {
    graph: view.getInt32(at, true) as Address<"Graph">,
    order: view.getInt32(at + 4, true) as Ints,
    rank: view.getInt32(at + 8, true) as Ints,
    parent: view.getInt32(at + 12, true) as Ints,
    below: view.getInt32(at + 16, true) as Ints,
    partner: view.getInt32(at + 20, true) as Ints | 0,
    entries: view.getFloat64(at + 24, true),
    flops: view.getFloat64(at + 32, true),
    dissected: view.getUint8(at + 40) !== 0,
  };
}

/** The signs of the pivots so far. */
export interface InertiaFields {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
  readonly maxNegative: number;
}

export function readInertia(heap: Heap<Routines>, address: Address<"Inertia">): InertiaFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    positive: view.getInt32(at, true),
    negative: view.getInt32(at + 4, true),
    zero: view.getInt32(at + 8, true),
    maxNegative: view.getInt32(at + 12, true),
  };
}

export interface MultifrontalFactorsFields {
  readonly size: number;
  readonly tree: Address<"AssemblyTree">;
  readonly front: Address<"Front">;
  /** For each front: its pivots, and where its columns of L and the nodes of its rows start. */
  readonly pivots: Ints;
  readonly columnsStart: Ints;
  readonly nodesStart: Ints;
  readonly columns: Address<"Buffer">;
  readonly nodes: Address<"Buffer">;
  /** The Schur complements that wait for their parents, and the fronts that they came from. */
  readonly stack: Address<"Buffer">;
  readonly stackEnd: number;
  readonly waiting: Ints;
  readonly waitingCount: number;
  readonly room: Address<"Buffer">;
  readonly target: Ints;
  readonly work: Reals;
  /** The cost with no delays, the cost of the last factorisation, and the cost at which it is abandoned. */
  readonly plannedCost: number;
  readonly cost: number;
  readonly budget: number;
}

export function readMultifrontalFactors(
  heap: Heap<Routines>,
  address: Address<"MultifrontalFactors">,
): MultifrontalFactorsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 88);
  return {
    size: view.getInt32(at, true),
    tree: view.getInt32(at + 4, true) as Address<"AssemblyTree">,
    front: view.getInt32(at + 8, true) as Address<"Front">,
    pivots: view.getInt32(at + 12, true) as Ints,
    columnsStart: view.getInt32(at + 16, true) as Ints,
    nodesStart: view.getInt32(at + 20, true) as Ints,
    columns: view.getInt32(at + 24, true) as Address<"Buffer">,
    nodes: view.getInt32(at + 28, true) as Address<"Buffer">,
    stack: view.getInt32(at + 32, true) as Address<"Buffer">,
    stackEnd: view.getInt32(at + 36, true),
    waiting: view.getInt32(at + 40, true) as Ints,
    waitingCount: view.getInt32(at + 44, true),
    room: view.getInt32(at + 48, true) as Address<"Buffer">,
    target: view.getInt32(at + 52, true) as Ints,
    work: view.getInt32(at + 56, true) as Reals,
    plannedCost: view.getFloat64(at + 64, true),
    cost: view.getFloat64(at + 72, true),
    budget: view.getFloat64(at + 80, true),
  };
}

/** The lower triangle by columns. Rows rise, so the diagonal, which is always present, is first in its column. */
export interface PatternFields {
  readonly size: number;
  readonly columnStart: Ints;
  readonly row: Ints;
}

export function readPattern(heap: Heap<Routines>, address: Address<"Pattern">): PatternFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 12);
  return {
    size: view.getInt32(at, true),
    columnStart: view.getInt32(at + 4, true) as Ints,
    row: view.getInt32(at + 8, true) as Ints,
  };
}

export interface PivotingPlanFields {
  readonly elimination: Address<"Elimination">;
  readonly plain: Address<"MultifrontalFactors">;
  readonly paired: Address<"MultifrontalFactors">;
  readonly pairings: number;
  readonly attempt: number;
  readonly firstBudget: number;
  readonly budget: number;
  /** The budget at which an impatient factorisation gives up. */
  readonly ceiling: number;
}

export function readPivotingPlan(heap: Heap<Routines>, address: Address<"PivotingPlan">): PivotingPlanFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 48);
  return {
    elimination: view.getInt32(at, true) as Address<"Elimination">,
    plain: view.getInt32(at + 4, true) as Address<"MultifrontalFactors">,
    paired: view.getInt32(at + 8, true) as Address<"MultifrontalFactors">,
    pairings: view.getInt32(at + 12, true),
    attempt: view.getInt32(at + 16, true),
    firstBudget: view.getFloat64(at + 24, true),
    budget: view.getFloat64(at + 32, true),
    ceiling: view.getFloat64(at + 40, true),
  };
}

export interface SimplicialFactorsFields {
  readonly size: number;
  readonly order: Ints;
  /** L below its diagonal, by columns. */
  readonly columnStart: Ints;
  readonly row: Ints;
  readonly value: Reals;
  /** The same entries by rows, each after those that it depends on: the column, and the place in `value`. */
  readonly rowStart: Ints;
  readonly column: Ints;
  readonly place: Ints;
  /** For each entry in that order and for each pivot, its slot in the matrix's values. Fill has the zero slot. */
  readonly slot: Ints;
  readonly pivotSlot: Ints;
  readonly reciprocal: Reals;
  readonly work: Reals;
}

export function readSimplicialFactors(
  heap: Heap<Routines>,
  address: Address<"SimplicialFactors">,
): SimplicialFactorsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 48);
  return {
    size: view.getInt32(at, true),
    order: view.getInt32(at + 4, true) as Ints,
    columnStart: view.getInt32(at + 8, true) as Ints,
    row: view.getInt32(at + 12, true) as Ints,
    value: view.getInt32(at + 16, true) as Reals,
    rowStart: view.getInt32(at + 20, true) as Ints,
    column: view.getInt32(at + 24, true) as Ints,
    place: view.getInt32(at + 28, true) as Ints,
    slot: view.getInt32(at + 32, true) as Ints,
    pivotSlot: view.getInt32(at + 36, true) as Ints,
    reciprocal: view.getInt32(at + 40, true) as Reals,
    work: view.getInt32(at + 44, true) as Reals,
  };
}

export interface SystemFields {
  readonly pattern: Address<"Pattern">;
  readonly method: number;
  /** The matrix, which factoring leaves as it is. */
  readonly values: Reals;
  readonly inertia: Address<"Inertia">;
  /** The entries of L and D, and the operations that compute them, with static pivots. */
  readonly factorEntries: number;
  readonly flops: number;
  readonly elimination: Address<"Elimination">;
  readonly dense: Address<"DenseFactors">;
  /** Each is set up when it is first needed. */
  readonly simplicial: Address<"SimplicialFactors"> | 0;
  readonly multifrontal: Address<"MultifrontalFactors"> | 0;
  readonly pivoting: Address<"PivotingPlan"> | 0;
  /** The last factorisation, if it was multifrontal; and whether it was of the matrix `scaled` by `scale`. */
  readonly latest: Address<"MultifrontalFactors"> | 0;
  readonly equilibrated: boolean;
  readonly scale: Reals;
  readonly scaled: Reals;
  readonly work: Reals;
}

export function readSystem(heap: Heap<Routines>, address: Address<"System">): SystemFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 72);
  return {
    pattern: view.getInt32(at, true) as Address<"Pattern">,
    method: view.getInt32(at + 4, true),
    values: view.getInt32(at + 8, true) as Reals,
    inertia: view.getInt32(at + 12, true) as Address<"Inertia">,
    factorEntries: view.getFloat64(at + 16, true),
    flops: view.getFloat64(at + 24, true),
    elimination: view.getInt32(at + 32, true) as Address<"Elimination">,
    dense: view.getInt32(at + 36, true) as Address<"DenseFactors">,
    simplicial: view.getInt32(at + 40, true) as Address<"SimplicialFactors"> | 0,
    multifrontal: view.getInt32(at + 44, true) as Address<"MultifrontalFactors"> | 0,
    pivoting: view.getInt32(at + 48, true) as Address<"PivotingPlan"> | 0,
    latest: view.getInt32(at + 52, true) as Address<"MultifrontalFactors"> | 0,
    equilibrated: view.getUint8(at + 56) !== 0,
    scale: view.getInt32(at + 60, true) as Reals,
    scaled: view.getInt32(at + 64, true) as Reals,
    work: view.getInt32(at + 68, true) as Reals,
  };
}
