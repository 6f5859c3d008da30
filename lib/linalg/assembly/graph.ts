import { heapEnd, Ints, record, releaseTo } from "../../support/assembly/heap";

/** The graph of a symmetric matrix: each off-diagonal entry is an edge, listed at both its ends. */
@unmanaged
export class Graph {
  size: i32;
  start: Ints;
  neighbour: Ints;
  /** For each edge and each node, the slot of its entry in the matrix's values. */
  edgeSlot: Ints;
  diagonalSlot: Ints;
}

export function graphOf(size: i32, columnStart: Ints, row: Ints): Graph {
  const edges = 2 * (columnStart[size] - size);
  const start = Ints.zeros(size + 1);
  const neighbour = Ints.allocate(edges);
  const edgeSlot = Ints.allocate(edges);
  for (let j = 0; j < size; j++) {
    const end = columnStart[j + 1];
    for (let p = columnStart[j] + 1; p < end; p++) start.advance(row[p] + 1);
    start[j + 1] += start[j] + end - columnStart[j] - 1;
  }

  const graph = record<Graph>();
  graph.size = size;
  graph.start = start;
  graph.neighbour = neighbour;
  graph.edgeSlot = edgeSlot;
  graph.diagonalSlot = columnStart;

  const scratch = heapEnd();
  const free = Ints.allocate(size).copy(start, size);
  for (let j = 0; j < size; j++) {
    for (let p = columnStart[j] + 1, end = columnStart[j + 1], here = free[j]; p < end; p++, here++) {
      const there = free.advance(row[p]);
      neighbour[here] = row[p];
      neighbour[there] = j;
      edgeSlot[here] = p;
      edgeSlot[there] = p;
    }
  }
  releaseTo(scratch);
  return graph;
}
