import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import type { HessianPattern } from "../evaluator.js";
import type { GradientPlan } from "./gradient-plan.js";
import { type Network, pairsOf, widened } from "./network.js";

/**
 * Where a node's row of W goes: to its children, or through its gradient straight to the variables. If the receivers
 * are in rising order, as a gradient's are, each needs to look only at those up to itself.
 */
export const enum Route {
  Edges,
  RisingEdges,
  Gradient,
}

/** Lists that grow one item at a time, for many keys. An item is two numbers and a link to the next. */
class Chains {
  readonly head: Int32Array;
  items: Int32Array;
  private used = 0;

  constructor(keys: number, expected: number) {
    this.head = new Int32Array(keys).fill(-1);
    this.items = new Int32Array(3 * expected + 3);
  }

  add(key: number, first: number, second: number): void {
    if (this.used === this.items.length) this.items = widened(this.items, 0);
    const { items, used } = this;
    items[used] = first;
    items[used + 1] = second;
    items[used + 2] = this.head[key];
    this.head[key] = used;
    this.used += 3;
  }
}

/**
 * The pattern of W, the lower triangle of second derivatives between the network's nodes. Each operation puts its own
 * curvature between its children. Then, from the last node to the first, the chain rule moves a node's row of W on to
 * its children, until only the variables' rows are left: the Hessian. This is the edge pushing of Gower and Mello,
 * except that each row pulls what is due to it, so that no position need be stored for each product.
 */
export class HessianPlan {
  readonly pattern: HessianPattern;
  /** Rows are stored from the last to the first: row r has the entries `rowEnd[r + 1] … rowEnd[r] − 1`. */
  readonly rowEnd: Int32Array;
  column: Int32Array;
  /** Each row's diagonal entry, or −1. */
  readonly diagonal: Int32Array;
  /** The entry that each pair, and then each quadratic term, adds to. */
  readonly target: Int32Array;
  readonly route: Uint8Array;
  needsGradients = false;
  /**
   * Three numbers for each pull, in order: the row that pulls, the node pulled from, and either the edge (or gradient
   * entry) from that node to the row, or the complement ~k of their entry k of W.
   */
  pulls: Int32Array = new Int32Array(48);
  pullsEnd = 0;
  private entries = 0;
  /** Each column's latest entry. */
  private readonly latest: Int32Array;
  /** For each row: the column and the index in `target` of what is put there, and the pulls due to it. */
  private readonly placed: Chains;
  private readonly due: Chains;

  constructor(
    private readonly network: Network,
    private readonly gradients: GradientPlan,
  ) {
    const { n, m, size, pairStart, quadratic } = network;
    this.target = new Int32Array(pairStart[size] + quadratic.start[m + 1]);
    this.rowEnd = new Int32Array(size + 1);
    this.column = new Int32Array(this.target.length + size);
    this.diagonal = new Int32Array(size).fill(-1);
    this.route = new Uint8Array(size);
    this.latest = new Int32Array(size).fill(-1);
    this.placed = new Chains(size, this.target.length);
    this.due = new Chains(size, 16);
    for (const { from, to, pairs } of network.stages) this.placePairs(from, to, pairs);
    this.placeQuadraticTerms();
    this.addRows();
    this.pattern = { row: this.variableRows(), column: this.column.slice(this.rowEnd[n], this.entries) };
  }

  private placePairs(from: number, to: number, shapePairs: readonly number[] | undefined): void {
    const { op, edgeStart, child, pairStart } = this.network;
    for (let node = from; node < to; node++) {
      if (pairStart[node] === pairStart[node + 1]) continue;
      const pairs = shapePairs ?? pairsOf(op[node]);
      for (let k = 0; k < pairs.length; k += 2) {
        const a = child[edgeStart[node] + pairs[k]];
        const b = child[edgeStart[node] + pairs[k + 1]];
        this.placed.add(a > b ? a : b, a > b ? b : a, pairStart[node] + (k >> 1));
      }
    }
  }

  private placeQuadraticTerms(): void {
    const { m, size, pairStart, quadratic } = this.network;
    for (let k = 0; k < quadratic.start[m + 1]; k++) {
      const a = quadratic.variable[k];
      const b = quadratic.other[k];
      this.placed.add(a > b ? a : b, a > b ? b : a, pairStart[size] + k);
    }
  }

  private addRows(): void {
    const { n, size } = this.network;
    for (let row = size - 1; row >= 0; row--) {
      const start = this.entries;
      if (this.placed.head[row] >= 0 || this.due.head[row] >= 0) this.addRow(row, start);
      this.rowEnd[row] = this.entries;
      if (row >= n && this.entries > start) this.passOn(row, start);
    }
  }

  private addRow(row: number, start: number): void {
    if (start > LIMITS.derivativeEntries)
      throw new InputError(
        `The problem's Hessian has more than the limit of ${LIMITS.derivativeEntries} entries; give each long sum inside a nonlinear function a variable and an equation of its own.`,
      );
    if (start + row >= this.column.length) this.column = widened(this.column, start + row + 1);
    const { latest, column, target } = this;
    const { head, items } = this.placed;
    for (let item = head[row]; item >= 0; item = items[item + 2]) {
      const j = items[item];
      if (latest[j] < start) column[(latest[j] = this.entries++)] = j;
      target[items[item + 1]] = latest[j];
    }
    const { due } = this;
    for (let item = due.head[row]; item >= 0; item = due.items[item + 2])
      this.addPull(row, start, due.items[item], due.items[item + 1]);
    if (latest[row] >= start) this.diagonal[row] = latest[row];
  }

  private addPull(row: number, start: number, node: number, index: number): void {
    if (this.pullsEnd === this.pulls.length) this.pulls = widened(this.pulls, 0);
    this.pulls[this.pullsEnd++] = row;
    this.pulls[this.pullsEnd++] = node;
    this.pulls[this.pullsEnd++] = index;
    const rowIsFull = this.entries - start > row;
    if (rowIsFull) return;
    if (index >= 0) this.addColumns(row, start, this.column, this.rowEnd[node + 1], this.rowEnd[node]);
    if (index >= 0 && this.diagonal[node] < 0) return;
    const direct = this.route[node] === Route.Gradient;
    const starts = direct ? this.gradients.entryStart : this.network.edgeStart;
    const end = index >= 0 && this.route[node] !== Route.Edges ? index + 1 : starts[node + 1];
    this.addColumns(row, start, direct ? this.gradients.column : this.network.child, starts[node], end);
  }

  private addColumns(row: number, start: number, columns: Int32Array, from: number, to: number): void {
    const { latest, column } = this;
    let { entries } = this;
    for (let k = from; k < to; k++) {
      const j = columns[k];
      if (j <= row && latest[j] < start) column[(latest[j] = entries++)] = j;
    }
    this.entries = entries;
  }

  /** Tells the rows below what they must pull from this one. */
  private passOn(node: number, start: number): void {
    const { edgeStart, child } = this.network;
    const { entryStart, isOwner, column: variables } = this.gradients;
    const children = edgeStart[node + 1] - edgeStart[node];
    const direct = isOwner[node] === 1 && entryStart[node + 1] - entryStart[node] <= 8 * children;
    this.needsGradients ||= direct;
    const starts = direct ? entryStart : edgeStart;
    const receivers = direct ? variables : child;
    let rising = true;
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      if (e > starts[node] && receivers[e] <= receivers[e - 1]) rising = false;
      this.due.add(receivers[e], node, e);
    }
    this.route[node] = direct ? Route.Gradient : rising ? Route.RisingEdges : Route.Edges;
    for (let k = start; k < this.entries; k++) if (this.column[k] !== node) this.due.add(this.column[k], node, ~k);
  }

  private variableRows(): Int32Array {
    const { rowEnd } = this;
    const first = rowEnd[this.network.n];
    const rows = new Int32Array(this.entries - first);
    for (let k = 0, row = this.network.n - 1; k < rows.length; k++) {
      while (first + k >= rowEnd[row]) row--;
      rows[k] = row;
    }
    return rows;
  }
}
