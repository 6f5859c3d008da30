// Groups the columns of L into fronts, and works out where every entry goes.
import { Elimination, postorder } from "./elimination";
import { heapEnd, Ints, record, releaseTo } from "../../support/assembly/heap";

/** The fronts in postorder. A front's rows are its own columns, and then its border. */
@unmanaged
export class AssemblyTree {
  fronts: i32;
  parent: Ints;
  /** Front f owns columns firstColumn[f] to firstColumn[f + 1] − 1. */
  firstColumn: Ints;
  /** For each row of each front, its node; and for a border row, its row in the parent's front. */
  rowStart: Ints;
  node: Ints;
  rowInParent: Ints;
  /** For each column, the entries of the matrix: the row in the front, and the slot in the values. */
  entryStart: Ints;
  entryRow: Ints;
  entrySlot: Ints;
}

// Costs, relative to one multiply-add in the dense kernel.
const FRONT_COST: f64 = 250;
/** An entry of L is cleared, stored, and read in several solves. */
const FACTOR_ENTRY_COST: f64 = 16;
/** An entry of the Schur complement is cleared, stacked, and added to the parent. */
const BORDER_ENTRY_COST: f64 = 10;

export function costOf(columns: i32, border: i32): f64 {
  const c = f64(columns);
  const b = f64(border);
  const multiplications = (c * (b * b + b * c + (c * c) / 3)) / 2;
  return FRONT_COST + FACTOR_ENTRY_COST * c * (b + c / 2) + (BORDER_ENTRY_COST * b * b) / 2 + multiplications;
}

/**
 * For each column, a later column whose front it joins, or −1. A front joins its parent, or else its last sibling,
 * when storing some zeros costs less than keeping them apart.
 */
function amalgamate(elimination: Elimination): Ints {
  const size = elimination.graph.size;
  const partner = elimination.partner;
  const joins = Ints.unset(size);
  const merged = Ints.zeros(size);
  const border = Ints.allocate(size).copy(elimination.below, size);
  const lastChild = Ints.unset(size + 1).from(1);
  for (let j = 0; j < size; j++) {
    const up = elimination.parent[j];
    const columns = ++merged[j];
    const alone = costOf(columns, border[j]);
    const paired = up >= 0 && partner !== null && partner![elimination.order[j]] == elimination.order[up];
    if (
      paired ||
      (up >= 0 && costOf(columns + merged[up] + 1, border[up]) <= alone + costOf(merged[up] + 1, border[up]))
    ) {
      joins[j] = up;
      merged[up] += columns;
      continue;
    }
    const sibling = lastChild[up];
    lastChild[up] = j;
    if (sibling < 0) continue;
    const union = up < 0 ? 0 : min(border[j] + border[sibling] - 1, border[up] + 1);
    if (costOf(columns + merged[sibling], union) > alone + costOf(merged[sibling], border[sibling])) continue;
    joins[sibling] = j;
    merged[j] += merged[sibling];
    border[j] = union;
  }
  return joins;
}

/** Numbers the fronts and the columns anew. */
function numberFronts(tree: AssemblyTree, elimination: Elimination, order: Ints, rank: Ints, frontOf: Ints): void {
  const size = elimination.graph.size;
  const scratch = heapEnd();
  const joins = amalgamate(elimination);
  let fronts = 0;
  for (let j = 0; j < size; j++) if (joins[j] < 0) fronts++;
  tree.fronts = fronts;

  const group = Ints.allocate(size);
  const parent = Ints.allocate(fronts);
  for (let j = size - 1, f = fronts; j >= 0; j--) {
    group[j] = joins[j] < 0 ? --f : group[joins[j]];
    if (joins[j] < 0) parent[f] = elimination.parent[j] < 0 ? -1 : group[elimination.parent[j]];
  }
  const place = postorder(parent, fronts);
  for (let j = 0; j < size; j++) tree.firstColumn.advance(place[group[j]] + 1);
  for (let f = 0; f < fronts; f++) {
    tree.parent[place[f]] = parent[f] < 0 ? -1 : place[parent[f]];
    tree.firstColumn[f + 1] += tree.firstColumn[f];
  }
  const free = parent.copy(tree.firstColumn, fronts);
  for (let j = 0; j < size; j++) {
    const node = elimination.order[j];
    const k = free.advance(place[group[j]]);
    order[k] = node;
    rank[node] = k;
    frontOf[node] = place[group[j]];
  }
  releaseTo(scratch);
}

/** Visits the rows in order. Row k belongs to the fronts on the paths from those of its entries up to its own. */
@unmanaged
class RowWalk {
  tree: AssemblyTree;
  elimination: Elimination;
  order: Ints;
  rank: Ints;
  frontOf: Ints;
  /** For each front, its last row so far, and how many it has. */
  lastRow: Ints;
  rows: Ints;
  /** For each column, its entries so far. */
  entries: Ints;

  count(k: i32): void {
    const graph = this.elimination.graph;
    const node = this.order[k];
    this.lastRow[this.frontOf[node]] = k;
    this.rows.advance(this.frontOf[node]);
    this.entries[k] = 1;
    for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) {
      const other = graph.neighbour[p];
      if (this.rank[other] > k) continue;
      this.entries.advance(this.rank[other]);
      for (let f = this.frontOf[other]; this.lastRow[f] != k; f = this.tree.parent[f]) {
        this.lastRow[f] = k;
        this.rows.advance(f);
      }
    }
  }

  @inline
  addRow(f: i32, k: i32): i32 {
    const at = this.tree.rowStart[f] + this.rows.advance(f);
    this.lastRow[f] = k;
    this.tree.node[at] = this.order[k];
    return at;
  }

  @inline
  addEntry(column: i32, f: i32, slot: i32): void {
    const at = this.entries.advance(column);
    this.tree.entryRow[at] = this.rows[f] - 1;
    this.tree.entrySlot[at] = slot;
  }

  list(k: i32): void {
    const graph = this.elimination.graph;
    const node = this.order[k];
    this.addRow(this.frontOf[node], k);
    this.addEntry(k, this.frontOf[node], graph.diagonalSlot[node]);
    for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) {
      const other = graph.neighbour[p];
      if (this.rank[other] > k) continue;
      for (let f = this.frontOf[other]; this.lastRow[f] != k;) {
        const at = this.addRow(f, k);
        f = this.tree.parent[f];
        this.tree.rowInParent[at] = this.rows[f] - i32(this.lastRow[f] == k);
      }
      this.addEntry(this.rank[other], this.frontOf[other], graph.edgeSlot[p]);
    }
  }
}

export function assemblyTreeOf(elimination: Elimination): AssemblyTree {
  const size = elimination.graph.size;
  const tree = record<AssemblyTree>();
  tree.parent = Ints.allocate(size);
  tree.firstColumn = Ints.zeros(size + 1);
  const walk = record<RowWalk>();
  walk.tree = tree;
  walk.elimination = elimination;
  walk.order = Ints.allocate(size);
  walk.rank = Ints.allocate(size);
  walk.frontOf = Ints.allocate(size);
  numberFronts(tree, elimination, walk.order, walk.rank, walk.frontOf);

  const fronts = tree.fronts;
  walk.lastRow = Ints.unset(fronts);
  walk.rows = Ints.zeros(fronts);
  walk.entries = Ints.allocate(size);
  for (let k = 0; k < size; k++) walk.count(k);

  tree.rowStart = Ints.zeros(fronts + 1);
  tree.entryStart = Ints.zeros(size + 1);
  let rows: i64 = 0;
  for (let f = 0; f < fronts; f++) tree.rowStart[f + 1] = i32((rows += walk.rows[f]));
  for (let k = 0; k < size; k++) tree.entryStart[k + 1] = tree.entryStart[k] + walk.entries[k];
  tree.node = Ints.allocate(rows);
  tree.rowInParent = Ints.allocate(rows);
  tree.entryRow = Ints.allocate(tree.entryStart[size]);
  tree.entrySlot = Ints.allocate(tree.entryStart[size]);

  walk.lastRow.fillBytes(0xff, fronts);
  walk.rows.fillBytes(0, fronts);
  walk.entries.copy(tree.entryStart, size);
  for (let k = 0; k < size; k++) walk.list(k);
  return tree;
}
