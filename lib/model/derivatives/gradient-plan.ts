import { LIMITS } from "../../support/limits.js";
import { InputError } from "../../support/errors.js";
import { Op } from "../graph.js";
import { type Network, widened } from "./network.js";

const WIDE_SUM = 8;
const LONG_CHAIN = 64;

/**
 * Marks as owners the sums of many terms, and every so often a node in a long chain of nonlinear operations. The
 * Hessian can then go from them straight to the variables, and need not fill N² entries between their N terms.
 */
function markLargeNodes({ n, size, op, edgeStart, child, pairStart }: Network, owner: Int32Array): void {
  const curvedBeneath = new Uint8Array(size);
  for (let node = n; node < size; node++) {
    const curved = pairStart[node + 1] > pairStart[node];
    let count = curved ? 1 : 0;
    let terms = 0;
    for (let e = edgeStart[node], end = edgeStart[node + 1]; e < end; e++) {
      count += curvedBeneath[child[e]];
      if (child[e] >= n) terms++;
    }
    if (curved ? count >= LONG_CHAIN : terms >= WIDE_SUM && op[node] === Op.Sum) owner[node] = node;
    else curvedBeneath[node] = Math.min(count, LONG_CHAIN);
  }
}

/** The node that each node is differentiated for: its users' common owner, or itself. */
function ownersOf(network: Network): Int32Array {
  const { n, m, size, edgeStart, child } = network;
  const owner = new Int32Array(size).fill(-1);
  if (size - n - m > LONG_CHAIN) markLargeNodes(network, owner);
  for (let node = size - 1; node >= n; node--) {
    if (owner[node] < 0) owner[node] = node;
    for (let e = edgeStart[node], end = edgeStart[node + 1]; e < end; e++) {
      const c = child[e];
      if (c >= n) owner[c] = owner[c] < 0 || owner[c] === owner[node] ? owner[node] : c;
    }
  }
  return owner;
}

function sortRange(array: Int32Array, start: number, end: number): void {
  if (end - start > 24) array.subarray(start, end).sort();
  else
    for (let k = start + 1; k < end; k++) {
      const item = array[k];
      let to = k;
      for (; to > start && array[to - 1] > item; to--) array[to] = array[to - 1];
      array[to] = item;
    }
}

/**
 * Where each product of one reverse sweep goes, so that the sweep gives every function's gradient. Each function, and
 * each node that several of them share, is an owner: it has a sparse gradient, and a link to each owner that it uses.
 * The sweep's totals are an adjoint for each node, then the links' weights, then from `firstEntry` the gradients.
 */
export class GradientPlan {
  readonly firstEntry: number;
  /** A node's gradient has the entries `entryStart[node] … entryStart[node + 1] − 1`; none unless it is an owner. */
  readonly entryStart: Int32Array;
  column: Int32Array;
  readonly isOwner: Uint8Array;
  /** The total that each edge, linear term, and factor of a quadratic term adds to. */
  readonly edgeTarget: Int32Array;
  readonly linearTarget: Int32Array;
  readonly quadraticTarget: Int32Array;
  /** The two ends of each link, with the users in rising order. */
  readonly linkUser: number[] = [];
  readonly linkUsed: number[] = [];
  private entries = 0;
  private readonly owner: Int32Array;
  /** For each variable its latest entry, and for each owner its latest link. */
  private readonly latest: Int32Array;
  /** Chains the nodes of one owner. */
  private readonly nextMember: Int32Array;

  constructor(private readonly network: Network) {
    const { n, m, size, child, linear, quadratic } = network;
    this.owner = ownersOf(network);
    this.isOwner = new Uint8Array(size);
    this.entryStart = new Int32Array(size + 1);
    this.column = new Int32Array(linear.start[m + 1] + n + 16);
    this.edgeTarget = new Int32Array(child.length);
    this.linearTarget = new Int32Array(linear.start[m + 1]);
    this.quadraticTarget = new Int32Array(2 * quadratic.start[m + 1]);
    this.latest = new Int32Array(size).fill(-1);
    this.nextMember = new Int32Array(size).fill(-1);
    this.firstEntry = size + this.chainMembers();
    this.addOwners();
  }

  private addOwners(): void {
    const { owner, entryStart } = this;
    for (let node = this.network.n; node < owner.length; node++) {
      if (owner[node] === node) this.addOwner(node);
      entryStart[node + 1] = this.entries;
    }
  }

  /** Returns a bound on the number of links. */
  private chainMembers(): number {
    const { owner, nextMember } = this;
    const { n, size, edgeStart, child } = this.network;
    let links = 0;
    for (let node = size - 1; node >= n; node--) {
      for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) if (owner[child[e]] === child[e]) links++;
      if (owner[node] === node) continue;
      nextMember[node] = nextMember[owner[node]];
      nextMember[owner[node]] = node;
    }
    return links;
  }

  private addOwner(node: number): void {
    const { n } = this.network;
    const { latest, entries: start } = this;
    if (start > LIMITS.derivativeEntries)
      throw new InputError(`The problem's Jacobian has more than the limit of ${LIMITS.derivativeEntries} entries.`);
    if (start + n > this.column.length) this.column = widened(this.column, start + n);
    this.isOwner[node] = 1;
    this.collectColumns(node, start);
    const { column, entries: end, firstEntry } = this;
    sortRange(column, start, end);
    for (let k = start; k < end; k++) latest[column[k]] = k;
    this.aimAtEntries(node, firstEntry);
  }

  private addColumn(variable: number, start: number): void {
    if (this.latest[variable] >= start) return;
    this.latest[variable] = this.entries;
    this.column[this.entries++] = variable;
  }

  private collectColumns(node: number, start: number): void {
    const { owner, nextMember, latest, edgeTarget, entryStart, linkUser, linkUsed } = this;
    const { n, m, size, edgeStart, child, linear, quadratic } = this.network;
    const i = node - (size - m - 1);
    if (i >= 0) {
      for (let k = linear.start[i]; k < linear.start[i + 1]; k++) this.addColumn(linear.variable[k], start);
      for (let k = quadratic.start[i]; k < quadratic.start[i + 1]; k++) {
        this.addColumn(quadratic.variable[k], start);
        this.addColumn(quadratic.other[k], start);
      }
    }
    const firstLink = linkUser.length;
    for (let member = node; member >= 0; member = nextMember[member])
      for (let e = edgeStart[member]; e < edgeStart[member + 1]; e++) {
        const c = child[e];
        if (c < n) this.addColumn(c, start);
        else if (owner[c] !== c) edgeTarget[e] = c;
        else {
          if (latest[c] < firstLink) {
            latest[c] = linkUser.length;
            linkUser.push(node);
            linkUsed.push(c);
            for (let k = entryStart[c]; k < entryStart[c + 1]; k++) this.addColumn(this.column[k], start);
          }
          edgeTarget[e] = size + latest[c];
        }
      }
  }

  private aimAtEntries(node: number, firstEntry: number): void {
    const { nextMember, latest, edgeTarget, linearTarget, quadraticTarget } = this;
    const { n, m, size, edgeStart, child, linear, quadratic } = this.network;
    for (let member = node; member >= 0; member = nextMember[member])
      for (let e = edgeStart[member]; e < edgeStart[member + 1]; e++)
        if (child[e] < n) edgeTarget[e] = firstEntry + latest[child[e]];
    const i = node - (size - m - 1);
    if (i < 0) return;
    for (let k = linear.start[i]; k < linear.start[i + 1]; k++)
      linearTarget[k] = firstEntry + latest[linear.variable[k]];
    for (let k = quadratic.start[i]; k < quadratic.start[i + 1]; k++) {
      quadraticTarget[2 * k] = firstEntry + latest[quadratic.variable[k]];
      quadraticTarget[2 * k + 1] = firstEntry + latest[quadratic.other[k]];
    }
  }
}
