import type { GradientPlan } from "./gradient-plan.js";
import { isSelective, type Network } from "./network.js";

function addAt(totals: Float64Array, targets: Int32Array, amounts: Float64Array): void {
  for (let k = 0; k < targets.length; k++) totals[targets[k]] += amounts[k];
}

/** The gradients of all the functions, from the partial derivatives along the network's edges. */
export class Gradients {
  /** The owners' gradients, in the plan's order. */
  readonly entries: Float64Array;
  private readonly totals: Float64Array;
  /** The totals before a sweep: 1 for each owner's adjoint, and the linear parts. */
  private readonly initial: Float64Array;
  private readonly position: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly plan: GradientPlan,
  ) {
    this.totals = new Float64Array(plan.firstEntry + plan.entryStart[network.size]);
    this.entries = this.totals.subarray(plan.firstEntry);
    this.position = new Int32Array(plan.linkUser.length > 0 ? network.n : 0);
    this.initial = new Float64Array(this.totals.length);
    this.initial.set(plan.isOwner);
    addAt(this.initial, plan.linearTarget, network.linear.coefficient);
  }

  compute(x: Float64Array, partial: Float64Array): void {
    this.totals.set(this.initial);
    if (!this.sweep(partial)) this.sweepChosenBranches(partial);
    if (this.plan.quadraticTarget.length > 0) this.addQuadraticParts(x);
    if (this.plan.linkUser.length > 0) this.followLinks();
  }

  /** Gives up, and returns false, at a product that is not finite. */
  private sweep(partial: Float64Array): boolean {
    const { totals } = this;
    const { n, size, edgeStart } = this.network;
    const { edgeTarget } = this.plan;
    for (let node = size - 1; node >= n; node--) {
      const adjoint = totals[node];
      for (let e = edgeStart[node], end = edgeStart[node + 1]; e < end; e++) {
        const product = adjoint * partial[e];
        totals[edgeTarget[e]] += product;
        if (product - product !== 0) return false;
      }
    }
    return true;
  }

  /**
   * Sweeps again without the branches that a min, max or if has not chosen, and without the nodes that are left
   * constant by that. Any other 0 · ∞ stays NaN: cos(√x) has the slope −1/2 at 0, and 0 could pass for an optimum.
   */
  private sweepChosenBranches(partial: Float64Array): void {
    const { totals } = this;
    const { n, m, size, op, edgeStart, child } = this.network;
    const varies = new Uint8Array(size).fill(1, 0, n);
    const carries = (node: number, e: number) => varies[child[e]] && !(partial[e] === 0 && isSelective(op[node]));
    for (let node = n; node < size; node++)
      for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) if (carries(node, e)) varies[node] = 1;
    const chosen = new Uint8Array(size).fill(1, size - m - 1);
    totals.set(this.initial);
    for (let node = size - 1; node >= n; node--)
      for (let e = edgeStart[node]; chosen[node] && e < edgeStart[node + 1]; e++) {
        if (!carries(node, e)) continue;
        chosen[child[e]] = 1;
        totals[this.plan.edgeTarget[e]] += totals[node] * partial[e];
      }
  }

  private addQuadraticParts(x: Float64Array): void {
    const { totals } = this;
    const { variable, other, coefficient } = this.network.quadratic;
    const { quadraticTarget } = this.plan;
    for (let k = 0, count = quadraticTarget.length >> 1; k < count; k++) {
      totals[quadraticTarget[2 * k]] += coefficient[k] * x[other[k]];
      totals[quadraticTarget[2 * k + 1]] += coefficient[k] * x[variable[k]];
    }
  }

  /** Adds to each owner's gradient those of the owners that it uses. */
  private followLinks(): void {
    const { totals, entries, position } = this;
    const { linkUser, linkUsed, entryStart, column } = this.plan;
    for (let link = 0; link < linkUser.length; link++) {
      const user = linkUser[link];
      const used = linkUsed[link];
      const weight = totals[this.network.size + link];
      if (link === 0 || user !== linkUser[link - 1])
        for (let k = entryStart[user]; k < entryStart[user + 1]; k++) position[column[k]] = k;
      for (let k = entryStart[used], end = entryStart[used + 1]; k < end; k++)
        entries[position[column[k]]] += weight * entries[k];
    }
  }
}
