import type { GradientPlan } from "./gradient-plan.js";
import { type HessianPlan, Route } from "./hessian-plan.js";
import type { Network, Workspace } from "./network.js";

/**
 * sums[columns[k]] += scale · values[k], for the columns up to `row`. Here and below 0 · ∞ is 0. That leaves out a
 * function of weight 0, and is the right limit wherever the gradient is finite, as for (x² + y²)^1.5 at the origin.
 */
function addMultiple(
  sums: Float64Array,
  row: number,
  scale: number,
  columns: Int32Array,
  values: Float64Array,
  from: number,
  to: number,
): void {
  for (let k = from; k < to; k++) {
    const j = columns[k];
    const value = values[k];
    if (j <= row && value !== 0) sums[j] += scale * value;
  }
}

/** The Hessian of a weighted sum of the functions, by the plan's pulls. */
export class Hessian {
  /** The result, in the order of the plan's pattern. */
  readonly entries: Float64Array;
  private readonly W: Float64Array;
  private readonly adjoint: Float64Array;
  private readonly rowSums: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly gradientPlan: GradientPlan,
    private readonly plan: HessianPlan,
  ) {
    this.W = new Float64Array(plan.rowEnd[0]);
    this.entries = this.W.subarray(plan.rowEnd[network.n]);
    this.adjoint = new Float64Array(network.size);
    this.rowSums = new Float64Array(plan.pullsEnd > 0 ? network.size : 0);
  }

  /** `gradients` holds the owners' gradients if the plan needs them. */
  compute(workspace: Workspace, gradients: Float64Array, objectiveWeight: number, rowWeights: Float64Array): void {
    const { adjoint, plan } = this;
    const { m, size, pairStart } = this.network;
    const firstFunction = size - m - 1;
    this.W.fill(0);
    adjoint.fill(0, 0, firstFunction);
    for (let i = 0; i < m; i++) adjoint[firstFunction + i] = rowWeights[i];
    adjoint[size - 1] = objectiveWeight;
    if (pairStart[size] > 0) this.placeCurvature(workspace);
    if (plan.target.length > pairStart[size]) this.placeQuadraticParts();
    if (plan.pullsEnd > 0) this.pull(workspace.partial, gradients);
  }

  private placeCurvature({ partial, curvature }: Workspace): void {
    const { W, adjoint } = this;
    const { n, size, edgeStart, child, pairStart } = this.network;
    const { target } = this.plan;
    for (let node = size - 1; node >= n; node--) {
      const weight = adjoint[node];
      if (weight === 0) continue;
      for (let e = edgeStart[node], end = edgeStart[node + 1]; e < end; e++)
        if (child[e] >= n && partial[e] !== 0) adjoint[child[e]] += weight * partial[e];
      for (let q = pairStart[node], end = pairStart[node + 1]; q < end; q++) W[target[q]] += weight * curvature[q];
    }
  }

  private placeQuadraticParts(): void {
    const { W, adjoint } = this;
    const { m, size, pairStart, quadratic } = this.network;
    const { start, variable, other, coefficient } = quadratic;
    const { target } = this.plan;
    const offset = pairStart[size];
    for (let i = 0; i <= m; i++) {
      const weight = adjoint[size - m - 1 + i];
      if (weight === 0) continue;
      for (let k = start[i], end = start[i + 1]; k < end; k++)
        W[target[offset + k]] += (variable[k] === other[k] ? 2 : 1) * weight * coefficient[k];
    }
  }

  /** With d = ∂node/∂row: W[row, j] += d · W[node, j] + (W[node, row] + d · W[node, node]) · ∂node/∂j, for j ≤ row. */
  private pull(partial: Float64Array, gradients: Float64Array): void {
    const { W, rowSums, network, gradientPlan } = this;
    const { pulls, pullsEnd, rowEnd, column, diagonal, route } = this.plan;
    rowSums.fill(0);
    for (let at = 0; at < pullsEnd; at += 3) {
      const row = pulls[at];
      const node = pulls[at + 1];
      const index = pulls[at + 2];
      const direct = route[node] === Route.Gradient;
      const slopes = direct ? gradients : partial;
      let scale = 0;
      if (index < 0) scale = W[~index];
      else if (slopes[index] !== 0) {
        addMultiple(rowSums, row, slopes[index], column, W, rowEnd[node + 1], rowEnd[node]);
        if (diagonal[node] >= 0 && W[diagonal[node]] !== 0) scale = slopes[index] * W[diagonal[node]];
      }
      if (scale !== 0) {
        const starts = direct ? gradientPlan.entryStart : network.edgeStart;
        const children = direct ? gradientPlan.column : network.child;
        const end = index >= 0 && route[node] !== Route.Edges ? index + 1 : starts[node + 1];
        addMultiple(rowSums, row, scale, children, slopes, starts[node], end);
      }
      if (at + 3 < pullsEnd && pulls[at + 3] === row) continue;
      for (let k = rowEnd[row + 1], end = rowEnd[row]; k < end; k++) {
        W[k] += rowSums[column[k]];
        rowSums[column[k]] = 0;
      }
    }
  }
}
