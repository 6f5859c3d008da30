import { Buffer } from "../../../support/assembly/buffer";
import { Bytes, Ints, record } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { GradientPlan } from "./gradient-plan";
import { Network, pairsOf, Stage } from "./network";

/**
 * Where a node's row of W goes: to its children, or through its gradient straight to the variables. If the receivers
 * are in rising order, as a gradient's are, each needs to look only at those up to itself.
 */
export const enum Route {
  Edges,
  RisingEdges,
  Gradient,
}

/** Triples of numbers, added one at a time. */
@unmanaged
export class Triples {
  room: Buffer;
  /** Three times their number. */
  end: i32;

  static expecting(count: i32): Triples {
    const triples = record<Triples>();
    triples.room = Buffer.of(12 * u64(count) + 32);
    return triples;
  }

  @inline
  get items(): Ints {
    return changetype<Ints>(this.room.start);
  }

  /** Returns the triple's place in `items`. */
  add(first: i32, second: i32, third: i32): i32 {
    const triple = this.room.ints(this.end, 3);
    triple[0] = first;
    triple[1] = second;
    triple[2] = third;
    this.end += 3;
    return this.end - 3;
  }
}

/**
 * The pattern of W, the lower triangle of second derivatives between the network's nodes. Each operation puts its own
 * curvature between its children. Then, from the last node to the first, the chain rule moves a node's row of W on to
 * its children, until only the variables' rows are left: the Hessian. This is the edge pushing of Gower and Mello,
 * except that each row pulls what is due to it, so that no position need be stored for each product.
 */
@unmanaged
export class HessianPlan {
  network: Network;
  gradients: GradientPlan;
  /** Rows are stored from the last to the first: row r has the entries `rowEnd[r + 1] … rowEnd[r] − 1`. */
  rowEnd: Ints;
  column: Ints;
  entries: i32;
  /** Each row's diagonal entry, or −1. */
  diagonal: Ints;
  /** The entry that each pair, and then each quadratic term, adds to. Until its row is made, its column. */
  target: Ints;
  route: Bytes;
  /** The Hessian's own entries, which are the last of W. */
  hessianCount: i32;
  hessianRow: Ints;
  hessianColumn: Ints;
  /**
   * Each pull, in order: the row that pulls, the node pulled from, and either the edge (or gradient entry) from that
   * node to the row, or the complement ~k of their entry k of W.
   */
  pulls: Triples;
  /** Each column's latest entry. */
  latest: Ints;
  /** For each row, a chain through the indices of `target` that are put there. */
  firstPlaced: Ints;
  nextPlaced: Ints;
  /** For each row, a chain of the pulls due to it: the node, the edge or entry, and the next in the chain. */
  firstDue: Ints;
  due: Triples;

  @inline
  place(a: i32, b: i32, index: i32): void {
    const row = max(a, b);
    this.target[index] = min(a, b);
    this.nextPlaced[index] = this.firstPlaced[row];
    this.firstPlaced[row] = index;
  }

  placePairs(stage: Stage): void {
    const network = this.network;
    const shape = stage.shape;
    for (let node = stage.from; node < stage.to; node++) {
      const pairs = shape ? shape.pairs : pairsOf(network.op[node]);
      const child = network.child.from(network.edgeStart[node]);
      for (let q = network.pairStart[node], end = network.pairStart[node + 1], k = 0; q < end; q++, k += 2)
        this.place(child[pairs[k]], child[pairs[k + 1]], q);
    }
  }

  addRow(row: i32, start: i32): void {
    const latest = this.latest;
    for (let index = this.firstPlaced[row]; index >= 0; index = this.nextPlaced[index]) {
      const j = this.target[index];
      if (latest[j] < start) {
        latest[j] = this.entries;
        this.column[this.entries++] = j;
      }
      this.target[index] = latest[j];
    }
    const due = this.due.items;
    for (let item = this.firstDue[row]; item >= 0; item = due[item + 2])
      this.addPull(row, start, due[item], due[item + 1]);
    if (latest[row] >= start) this.diagonal[row] = latest[row];
  }

  addPull(row: i32, start: i32, node: i32, index: i32): void {
    this.pulls.add(row, node, index);
    const rowIsFull = this.entries - start > row;
    if (rowIsFull) return;
    if (index >= 0) this.addColumns(row, start, this.column, this.rowEnd[node + 1], this.rowEnd[node]);
    if (index >= 0 && this.diagonal[node] < 0) return;
    const direct = this.route[node] == Route.Gradient;
    const starts = direct ? this.gradients.entryStart : this.network.edgeStart;
    const end = index >= 0 && this.route[node] != Route.Edges ? index + 1 : starts[node + 1];
    this.addColumns(row, start, direct ? this.gradients.column : this.network.child, starts[node], end);
  }

  addColumns(row: i32, start: i32, columns: Ints, from: i32, to: i32): void {
    const latest = this.latest;
    const column = this.column;
    let entries = this.entries;
    for (let k = from; k < to; k++) {
      const j = columns[k];
      if (j > row || latest[j] >= start) continue;
      latest[j] = entries;
      column[entries++] = j;
    }
    this.entries = entries;
  }

  @inline
  owe(row: i32, node: i32, index: i32): void {
    this.firstDue[row] = this.due.add(node, index, this.firstDue[row]);
  }

  /** Tells the rows below what they must pull from this one. */
  passOn(node: i32, start: i32): void {
    const gradients = this.gradients;
    const children = this.network.edgeStart[node + 1] - this.network.edgeStart[node];
    const variables = gradients.entryStart[node + 1] - gradients.entryStart[node];
    const direct =
      gradients.owner[node] == node && (variables <= 8 * children || this.network.op[node] == Op.LogAddExp);
    const starts = direct ? gradients.entryStart : this.network.edgeStart;
    const receivers = direct ? gradients.column : this.network.child;
    let rising = true;
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      if (e > starts[node] && receivers[e] <= receivers[e - 1]) rising = false;
      this.owe(receivers[e], node, e);
    }
    this.route[node] = direct ? Route.Gradient : rising ? Route.RisingEdges : Route.Edges;
    for (let k = start; k < this.entries; k++) if (this.column[k] != node) this.owe(this.column[k], node, ~k);
  }
}

function placeCurvature(plan: HessianPlan, placed: i32): void {
  const network = plan.network;
  const quadratic = network.quadratic;
  const pairs = network.pairStart[network.size];
  for (let s = 0; s < network.stageCount; s++) plan.placePairs(network.stage(s));
  for (let k = 0; k < placed - pairs; k++) plan.place(quadratic.variable[k], quadratic.other[k], pairs + k);
}

function listPattern(plan: HessianPlan): void {
  const n = plan.network.n;
  const first = plan.rowEnd[n];
  const rows = Ints.allocate(plan.entries - first);
  for (let row = n - 1, k = first; row >= 0; row--)
    for (const end = plan.rowEnd[row]; k < end; k++) rows[k - first] = row;
  plan.hessianCount = plan.entries - first;
  plan.hessianRow = rows;
  plan.hessianColumn = plan.column.from(first);
}

/** Null if W has more than `limit` entries. */
export function hessianPlanOf(gradients: GradientPlan, limit: i32): HessianPlan | null {
  const plan = record<HessianPlan>();
  const network = (plan.network = gradients.network);
  const size = network.size;
  const placed = network.pairStart[size] + network.quadratic.start[network.m + 1];
  plan.gradients = gradients;
  plan.target = Ints.allocate(placed);
  plan.nextPlaced = Ints.allocate(placed);
  plan.firstPlaced = Ints.unset(size);
  plan.firstDue = Ints.unset(size);
  plan.latest = Ints.unset(size);
  plan.diagonal = Ints.unset(size);
  plan.rowEnd = Ints.zeros(size + 1);
  plan.route = Bytes.allocate(size);
  plan.pulls = Triples.expecting(network.edgeStart[size] + network.pairStart[size]);
  plan.due = Triples.expecting(network.edgeStart[size] + network.pairStart[size]);
  const columns = Buffer.of(4 * (2 * u64(placed) + 2 * size + 4));
  plan.column = columns.ints(0, 0);
  placeCurvature(plan, placed);
  for (let row = size - 1; row >= 0; row--) {
    const start = plan.entries;
    if (plan.firstPlaced[row] >= 0 || plan.firstDue[row] >= 0) {
      if (start > limit) return null;
      plan.column = columns.ints(start, row + 1).from(-start);
      plan.addRow(row, start);
    }
    plan.rowEnd[row] = plan.entries;
    if (row >= network.n && plan.entries > start) plan.passOn(row, start);
  }
  listPattern(plan);
  return plan;
}
