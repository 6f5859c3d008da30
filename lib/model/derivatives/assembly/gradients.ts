// The gradients of all the functions, from the partial derivatives along the network's edges.
import { Bytes, heapEnd, Ints, Reals, record, releaseTo } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { isSelective } from "../codes.js";
import { GradientPlan } from "./gradient-plan";
import { Network } from "./network";

@unmanaged
export class Gradients {
  network: Network;
  plan: GradientPlan;
  totals: Reals;
  /** The owners' gradients, in the plan's order: the end of `totals`. */
  entries: Reals;
  position: Ints;
  /** The Jacobian as compressed rows. The objective's gradient follows, as row m. */
  rowStart: Ints;
  column: Ints;
  jacobian: Reals;

  /** The totals before a sweep: 1 for each owner's adjoint, and the linear parts. */
  begin(): void {
    const network = this.network;
    const totals = this.totals;
    const owner = this.plan.owner;
    const target = this.plan.linearTarget;
    const coefficient = network.linear.coefficient;
    for (let node = network.n, size = network.size; node < size; node++) totals[node] = f64(owner[node] == node);
    totals.from(network.size).clear(this.plan.firstEntry + this.plan.entries - network.size);
    for (let k = 0, count = network.linear.start[network.m + 1]; k < count; k++) totals.add(target[k], coefficient[k]);
  }

  /** Returns false if some product is not finite. */
  sweep(): bool {
    const totals = this.totals;
    const edgeStart = this.network.edgeStart;
    const partial = this.network.partial;
    const edgeTarget = this.plan.edgeTarget;
    for (let node = this.network.size - 1, n = this.network.n; node >= n; node--) {
      const adjoint = totals[node];
      for (let e = edgeStart[node], end = edgeStart[node + 1]; e < end; e++) {
        const product = adjoint * partial[e];
        totals.add(edgeTarget[e], product);
        if (product - product != 0) return false;
      }
    }
    return true;
  }

  carries(varies: Bytes, node: i32, e: i32): bool {
    const network = this.network;
    return varies[network.child[e]] != 0 && !(network.partial[e] == 0 && isSelective(network.op[node]));
  }

  /** Whether a constant operand of 0 or ∞ fixes a node's value, as t = 0 does in t / k, t^b and b · (log t − log k). */
  isAbsorbed(varies: Bytes, node: i32): bool {
    const network = this.network;
    const op = network.op[node];
    if (op == Op.Sum && abs(network.constant[node]) == Infinity) return true;
    for (let first = network.edgeStart[node], e = first; e < network.edgeStart[node + 1]; e++) {
      const size = varies[network.child[e]] ? NaN : abs(network.value[network.child[e]]);
      if (op == Op.Sum && (size == Infinity || abs(network.partial[e]) == Infinity)) return true;
      const multiplies = op == Op.Multiply || op == Op.Divide || (op == Op.Power && e == first);
      if (multiplies && (size == 0 || size == Infinity)) return true;
    }
    return false;
  }

  /** Clears the derivatives that the Hessian would take through a node that does not vary, or into one. */
  cutOff(varies: Bytes, node: i32): void {
    const network = this.network;
    if (network.op[node] == Op.Sum) return;
    for (let e = network.edgeStart[node]; e < network.edgeStart[node + 1]; e++)
      if (!varies[node] || !varies[network.child[e]]) network.partial[e] = 0;
    const first = network.pairStart[node];
    if (!varies[node]) network.curvature.from(first).clear(network.pairStart[node + 1] - first);
  }

  /**
   * Sweeps again without the branches that a min, max or if has not chosen, and without the nodes that are left
   * constant by that or by the data. Any other 0 · ∞ stays NaN: cos(√x) has the slope −1/2 at 0, and 0 could pass for
   * an optimum.
   */
  sweepChosenBranches(): void {
    const network = this.network;
    const edgeStart = network.edgeStart;
    const scratch = heapEnd();
    const varies = Bytes.zeros(network.size).fill(1, network.n);
    const chosen = Bytes.allocate(network.size).fill(1, network.size).fill(0, network.firstFunction);
    for (let node = network.n; node < network.size; node++) {
      for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) if (this.carries(varies, node, e)) varies[node] = 1;
      if (this.isAbsorbed(varies, node)) varies[node] = 0;
      this.cutOff(varies, node);
    }
    this.begin();
    for (let node = network.size - 1; node >= network.n; node--)
      for (let e = edgeStart[node]; chosen[node] && e < edgeStart[node + 1]; e++) {
        if (!this.carries(varies, node, e)) continue;
        chosen[network.child[e]] = 1;
        this.totals.add(this.plan.edgeTarget[e], this.totals[node] * network.partial[e]);
      }
    releaseTo(scratch);
  }

  addQuadraticParts(): void {
    const totals = this.totals;
    const x = this.network.value;
    const quadratic = this.network.quadratic;
    const target = this.plan.quadraticTarget;
    for (let k = 0, count = quadratic.start[this.network.m + 1]; k < count; k++) {
      totals.add(target[2 * k], quadratic.coefficient[k] * x[quadratic.other[k]]);
      totals.add(target[2 * k + 1], quadratic.coefficient[k] * x[quadratic.variable[k]]);
    }
  }

  /** Adds to each owner's gradient those of the owners that it uses. */
  followLinks(): void {
    const plan = this.plan;
    const entryStart = plan.entryStart;
    const column = plan.column;
    const entries = this.entries;
    const position = this.position;
    for (let link = 0; link < plan.links; link++) {
      const user = plan.linkUser[link];
      const used = plan.linkUsed[link];
      const weight = this.totals[this.network.size + link];
      if (link == 0 || user != plan.linkUser[link - 1])
        for (let k = entryStart[user], end = entryStart[user + 1]; k < end; k++) position[column[k]] = k;
      for (let k = entryStart[used], end = entryStart[used + 1]; k < end; k++)
        entries.add(position[column[k]], weight * entries[k]);
    }
  }
}

export function gradientsOf(plan: GradientPlan): Gradients {
  const gradients = record<Gradients>();
  const network = (gradients.network = plan.network);
  gradients.plan = plan;
  gradients.totals = Reals.allocate(i64(plan.firstEntry) + plan.entries);
  gradients.entries = gradients.totals.from(plan.firstEntry);
  gradients.position = Ints.allocate(network.n);
  const offset = plan.entryStart[network.firstFunction];
  const rowStart = Ints.allocate(network.m + 2);
  for (let i = 0; i < network.m + 2; i++) rowStart[i] = plan.entryStart[network.firstFunction + i] - offset;
  gradients.rowStart = rowStart;
  gradients.column = plan.column.from(offset);
  gradients.jacobian = gradients.entries.from(offset);
  return gradients;
}

/** Leaves in the entries the coefficients of the functions' linear parts. */
export function collectLinearParts(gradients: Gradients): void {
  gradients.begin();
}

export function computeGradients(gradients: Gradients): void {
  gradients.begin();
  if (!gradients.sweep()) gradients.sweepChosenBranches();
  gradients.addQuadraticParts();
  gradients.followLinks();
}

/** Writes the objective's gradient with its zeros. */
export function spreadGradient(gradients: Gradients, out: Reals): void {
  const size = gradients.network.size;
  const column = gradients.plan.column;
  const entries = gradients.entries;
  out.clear(gradients.network.n);
  for (let k = gradients.plan.entryStart[size - 1], end = gradients.plan.entries; k < end; k++)
    out[column[k]] = entries[k];
}
