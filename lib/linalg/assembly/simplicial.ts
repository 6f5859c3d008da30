// The light path: L a row at a time, with static pivots. With short columns this beats any dense kernel.
import { Elimination } from "./elimination";
import { heapEnd, Ints, Reals, record, releaseTo } from "../../support/assembly/heap";
import { Inertia } from "./inertia";

/** WebAssembly is optimised between calls, never during one, so long loops are cut into calls of this many rows. */
const BATCH = 256;

@unmanaged
export class SimplicialFactors {
  size: i32;
  order: Ints;
  /** L below its diagonal, by columns. */
  columnStart: Ints;
  row: Ints;
  value: Reals;
  /** The same entries by rows, each after those that it depends on: the column, and the place in `value`. */
  rowStart: Ints;
  column: Ints;
  place: Ints;
  /** For each entry in that order and for each pivot, its slot in the matrix's values. Fill has the zero slot. */
  slot: Ints;
  pivotSlot: Ints;
  reciprocal: Reals;
  work: Reals;

  factorRows(from: i32, to: i32, values: Reals, inertia: Inertia): bool {
    const work = this.work;
    const row = this.row;
    const value = this.value;
    for (let k = from; k < to; k++) {
      let pivot = values[this.pivotSlot[k]];
      for (let q = this.rowStart[k], end = this.rowStart[k + 1]; q < end; q++) {
        const j = this.column[q];
        const place = this.place[q];
        const entry = work[j] + values[this.slot[q]];
        work[j] = 0;
        for (let p = this.columnStart[j]; p < place; p++) {
          const i = row[p];
          work[i] -= value[p] * entry;
        }
        const multiplier = entry * this.reciprocal[j];
        value[place] = multiplier;
        pivot -= multiplier * entry;
      }
      const reciprocal = 1 / pivot;
      this.reciprocal[k] = reciprocal;
      if (!inertia.count(reciprocal)) return false;
    }
    return true;
  }

  factor(values: Reals, inertia: Inertia): void {
    this.work.clear(this.size);
    for (let k = 0; k < this.size; k += BATCH)
      if (!this.factorRows(k, min(k + BATCH, this.size), values, inertia)) return;
  }

  solve(vector: Reals): void {
    const size = this.size;
    const order = this.order;
    const columnStart = this.columnStart;
    const row = this.row;
    const value = this.value;
    const x = this.work;
    for (let j = 0; j < size; j++) x[j] = vector[order[j]];
    for (let j = 0, p = 0; j < size; j++) {
      const xj = x[j];
      for (const end = columnStart[j + 1]; p < end; p++) {
        const i = row[p];
        x[i] -= value[p] * xj;
      }
    }
    for (let j = size - 1, p = columnStart[size] - 1; j >= 0; j--) {
      let xj = x[j] * this.reciprocal[j];
      for (const start = columnStart[j]; p >= start; p--) xj -= value[p] * x[row[p]];
      x[j] = xj;
      vector[order[j]] = xj;
    }
  }
}

/** Lists row k of L: the paths up the tree from the entries of row k of the matrix. */
function listRow(factors: SimplicialFactors, elimination: Elimination, k: i32, free: Ints, seenAt: Ints): void {
  const graph = elimination.graph;
  const node = elimination.order[k];
  const column = factors.column;
  const start = factors.rowStart[k];
  // A path ends where it meets an earlier one, so it must come before that one: the row is filled from its end.
  let front = factors.rowStart[k + 1];
  const end = front;
  for (let p = graph.start[node]; p < graph.start[node + 1]; p++) {
    const first = elimination.rank[graph.neighbour[p]];
    if (first > k) continue;
    let length = 0;
    for (let j = first; j < k && seenAt[j] < start; j = elimination.parent[j]) column[start + length++] = j;
    while (length > 0) {
      const j = column[start + --length];
      column[--front] = j;
      seenAt[j] = front;
    }
    factors.slot[seenAt[first]] = graph.edgeSlot[p];
  }
  for (let q = start; q < end; q++) {
    const place = free.advance(column[q]);
    factors.place[q] = place;
    factors.row[place] = k;
  }
  factors.pivotSlot[k] = graph.diagonalSlot[node];
}

function rowLength(elimination: Elimination, k: i32, seenIn: Ints): i32 {
  const graph = elimination.graph;
  const node = elimination.order[k];
  let length = 0;
  for (let p = graph.start[node]; p < graph.start[node + 1]; p++) {
    for (let j = elimination.rank[graph.neighbour[p]]; j < k && seenIn[j] != k; j = elimination.parent[j]) {
      seenIn[j] = k;
      length++;
    }
  }
  return length;
}

/** The values of a matrix must have a zero at index −1, which the fill reads. */
export function simplicialFactorsOf(elimination: Elimination): SimplicialFactors {
  const size = elimination.graph.size;
  const entries = i64(elimination.entries) - size;
  const factors = record<SimplicialFactors>();
  factors.size = size;
  factors.order = elimination.order;
  factors.value = Reals.allocate(entries);
  factors.columnStart = Ints.zeros(size + 1);
  factors.row = Ints.allocate(entries);
  factors.rowStart = Ints.zeros(size + 1);
  factors.column = Ints.allocate(entries);
  factors.place = Ints.allocate(entries);
  factors.slot = Ints.unset(i32(entries));
  factors.pivotSlot = Ints.allocate(size);
  factors.reciprocal = Reals.allocate(size);
  factors.work = Reals.allocate(size);

  const scratch = heapEnd();
  const seen = Ints.unset(size);
  for (let k = 0; k < size; k++) {
    factors.columnStart[k + 1] = factors.columnStart[k] + elimination.below[k];
    factors.rowStart[k + 1] = factors.rowStart[k] + rowLength(elimination, k, seen);
  }
  seen.fillBytes(0xff, size);
  const free = Ints.allocate(size).copy(factors.columnStart, size);
  for (let k = 0; k < size; k++) listRow(factors, elimination, k, free, seen);
  releaseTo(scratch);
  return factors;
}
