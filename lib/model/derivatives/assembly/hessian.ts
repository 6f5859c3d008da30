// The Hessian of a weighted sum of the functions, by the plan's pulls.
import { Ints, Reals, record } from "../../../support/assembly/heap";
import { Form } from "../codes.js";
import { Gradients } from "./gradients";
import { HessianPlan, Route } from "./hessian-plan";
import { Network } from "./network";
import { Survey } from "./survey";

/**
 * sums[columns[k]] += scale · values[k], for the columns up to `row`. Here and below 0 · ∞ is 0. That leaves out a
 * function of weight 0, and is the right limit wherever the gradient is finite, as for (x² + y²)^1.5 at the origin.
 */
function addMultiple(sums: Reals, row: i32, scale: f64, columns: Ints, values: Reals, from: i32, to: i32): void {
  for (let k = from; k < to; k++) {
    const j = columns[k];
    const value = values[k];
    if (j <= row && value != 0) sums.add(j, scale * value);
  }
}

@unmanaged
export class Hessian {
  network: Network;
  plan: HessianPlan;
  gradients: Gradients;
  W: Reals;
  /** The result, in the order of the plan's pattern: the end of W. */
  entries: Reals;
  count: i32;
  adjoint: Reals;
  rowSums: Reals;
  /** Squares of long sums are dear to multiply out, so a quadratic objective's matrix is kept. */
  keepsObjective: bool;
  objective: Reals;
  linearRows: bool;

  compute(objectiveWeight: f64, rowWeights: Reals | null): void {
    const network = this.network;
    this.W.clear(this.plan.entries);
    this.adjoint.from(network.n).clear(network.size - network.n);
    if (rowWeights) this.adjoint.from(network.firstFunction).copy(rowWeights, network.m);
    this.adjoint[network.size - 1] = objectiveWeight;
    if (network.pairStart[network.size] > 0) this.placeCurvature();
    if (network.quadratic.start[network.m + 1] > 0) this.placeQuadraticParts();
    if (this.plan.pulls.end > 0) this.pull();
  }

  placeCurvature(): void {
    const network = this.network;
    const n = network.n;
    const child = network.child;
    const partial = network.partial;
    const curvature = network.curvature;
    const target = this.plan.target;
    const adjoint = this.adjoint;
    const W = this.W;
    for (let node = network.size - 1; node >= n; node--) {
      const weight = adjoint[node];
      if (weight == 0) continue;
      for (let e = network.edgeStart[node], end = network.edgeStart[node + 1]; e < end; e++)
        if (child[e] >= n && partial[e] != 0) adjoint.add(child[e], weight * partial[e]);
      for (let q = network.pairStart[node], end = network.pairStart[node + 1]; q < end; q++)
        W.add(target[q], weight * curvature[q]);
    }
  }

  placeQuadraticParts(): void {
    const network = this.network;
    const quadratic = network.quadratic;
    const target = this.plan.target.from(network.pairStart[network.size]);
    const W = this.W;
    for (let i = 0; i <= network.m; i++) {
      const weight = this.adjoint[network.firstFunction + i];
      if (weight == 0) continue;
      for (let k = quadratic.start[i], end = quadratic.start[i + 1]; k < end; k++)
        W.add(
          target[k],
          (quadratic.variable[k] == quadratic.other[k] ? 2 * weight : weight) * quadratic.coefficient[k],
        );
    }
  }

  /** With d = ∂node/∂row: W[row, j] += d · W[node, j] + (W[node, row] + d · W[node, node]) · ∂node/∂j, for j ≤ row. */
  pull(): void {
    const network = this.network;
    const plan = this.plan;
    const pulls = plan.pulls.items;
    const rowEnd = plan.rowEnd;
    const column = plan.column;
    const W = this.W;
    const rowSums = this.rowSums.clear(network.size);
    for (let at = 0, last = plan.pulls.end - 3; at <= last; at += 3) {
      const row = pulls[at];
      const node = pulls[at + 1];
      const index = pulls[at + 2];
      const route = plan.route[node];
      const direct = route == Route.Gradient;
      const slopes = direct ? this.gradients.entries : network.partial;
      let scale: f64 = 0;
      if (index < 0) scale = W[~index];
      else if (slopes[index] != 0) {
        const diagonal = plan.diagonal[node];
        addMultiple(rowSums, row, slopes[index], column, W, rowEnd[node + 1], rowEnd[node]);
        if (diagonal >= 0 && W[diagonal] != 0) scale = slopes[index] * W[diagonal];
      }
      if (scale != 0) {
        const starts = direct ? plan.gradients.entryStart : network.edgeStart;
        const end = index >= 0 && route != Route.Edges ? index + 1 : starts[node + 1];
        addMultiple(rowSums, row, scale, direct ? plan.gradients.column : network.child, slopes, starts[node], end);
      }
      if (at < last && pulls[at + 3] == row) continue;
      for (let k = rowEnd[row + 1], end = rowEnd[row]; k < end; k++) {
        W.add(k, rowSums[column[k]]);
        rowSums[column[k]] = 0;
      }
    }
  }
}

export function hessianOf(survey: Survey, plan: HessianPlan, gradients: Gradients): Hessian {
  const hessian = record<Hessian>();
  const network = (hessian.network = plan.network);
  hessian.plan = plan;
  hessian.gradients = gradients;
  hessian.W = Reals.allocate(plan.entries);
  hessian.entries = hessian.W.from(plan.rowEnd[network.n]);
  hessian.count = plan.entries - plan.rowEnd[network.n];
  hessian.adjoint = Reals.allocate(network.size);
  hessian.rowSums = Reals.allocate(network.size);
  hessian.keepsObjective = survey.form[survey.functions[network.m]] == Form.Quadratic && plan.pulls.end > 0;
  hessian.objective = Reals.allocate(hessian.keepsObjective ? hessian.count : 0);
  hessian.linearRows = true;
  for (let i = 0; i < network.m; i++) if (survey.form[survey.functions[i]] > Form.Linear) hessian.linearRows = false;
  return hessian;
}

/** Call once for each set of parameters, at any point whose derivatives are known. */
export function prepareHessian(hessian: Hessian): void {
  if (!hessian.keepsObjective) return;
  hessian.compute(1, null);
  hessian.objective.copy(hessian.entries, hessian.count);
}

/** Returns the entries. */
export function computeHessian(hessian: Hessian, objectiveWeight: f64, rowWeights: Reals): Reals {
  const entries = hessian.entries;
  const kept = hessian.objective;
  const keeps = hessian.keepsObjective && objectiveWeight != 0;
  if (keeps && hessian.linearRows) entries.clear(hessian.count);
  else hessian.compute(keeps ? 0 : objectiveWeight, rowWeights);
  if (keeps) for (let k = 0, count = hessian.count; k < count; k++) entries.add(k, objectiveWeight * kept[k]);
  return entries;
}
