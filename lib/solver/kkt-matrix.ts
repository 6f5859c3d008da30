import { SparseLdl } from "../linalg/ldl.js";
import { assemblePattern, multiplySymmetric, type SymmetricPattern } from "../linalg/symmetric.js";
import type { Point, Program } from "./program.js";
import { largest } from "./vectors.js";
import { T } from "./tune.js";

/** A row with less weight than this has no effect on the step, and 1/D must stay finite. */
export const LEAST_WEIGHT = 1e-30;

/**
 * The symmetric form of N_α (67): [∇²L + D_bounds + αI, Jᵀ; J, −D⁻¹]. The two sides of a range share a row.
 * It has exactly m negative eigenvalues when its Schur complement M_k + αI is positive definite (Lemma 3).
 */
export class KktMatrix {
  /** Static pivots are faster. Once they have proved unstable, the pivots are chosen by size. */
  pivoting = !!T.pivoting;
  milliseconds = 0;
  factorisations = 0;
  private readonly pattern: SymmetricPattern;
  private readonly hessianPosition: Int32Array;
  private readonly jacobianPosition: Int32Array;
  private readonly values: Float64Array;
  /** The first block's diagonal, without α. */
  private readonly diagonal: Float64Array;
  private readonly ldl: SparseLdl;
  private readonly residual: Float64Array;
  private readonly previous: Float64Array;

  constructor(private readonly program: Program) {
    const { n, m, hessianPattern, jacobianPattern } = program;
    const split = hessianPattern.row.length;
    const row = new Int32Array(split + jacobianPattern.column.length);
    const column = new Int32Array(row.length);
    row.set(hessianPattern.row);
    column.set(hessianPattern.column);
    column.set(jacobianPattern.column, split);
    const { rowStart } = jacobianPattern;
    for (let i = 0; i < m; i++) for (let e = rowStart[i]; e < rowStart[i + 1]; e++) row[split + e] = n + i;
    const { pattern, position } = assemblePattern(n + m, row, column);
    this.pattern = pattern;
    this.hessianPosition = position.subarray(0, split);
    this.jacobianPosition = position.subarray(split);
    this.values = new Float64Array(pattern.row.length);
    this.diagonal = new Float64Array(n);
    this.residual = new Float64Array(n + m);
    this.previous = new Float64Array(n + m);
    this.ldl = new SparseLdl(pattern);
  }

  /** `multipliers` and `weights` are summed by variable and row. Returns the largest entry of ∇²L. */
  assemble(point: Point, multipliers: Float64Array, weights: Float64Array): number {
    const { n, m } = this.program;
    const { values, jacobianPosition, diagonal } = this;
    const { columnStart } = this.pattern;
    const { jacobian } = point;
    values.fill(0);
    this.program.addHessian(point, multipliers, this.hessianPosition, values);
    let curvature = 0;
    for (let j = 0; j < n; j++) {
      curvature = Math.max(curvature, Math.abs(values[columnStart[j]]));
      diagonal[j] = values[columnStart[j]] + weights[j];
    }
    for (let e = 0; e < jacobian.length; e++) values[jacobianPosition[e]] = jacobian[e];
    for (let b = n; b < n + m; b++) values[columnStart[b]] = -1 / Math.max(weights[b], LEAST_WEIGHT);
    return curvature;
  }

  /** Factors the matrix, and says whether M_k + αI is positive definite. */
  factor(alpha: number): boolean {
    const begun = performance.now();
    const { n, m } = this.program;
    const { values, diagonal } = this;
    const { columnStart } = this.pattern;
    for (let j = 0; j < n; j++) values[columnStart[j]] = diagonal[j] + alpha;
    this.factorisations++;
    let inertia = this.ldl.factor(values, { maxNegative: m, pivoting: this.pivoting });
    if (!this.pivoting && m > 0 && (inertia.zero > 0 || inertia.negative < m) && !T.noPivot) {
      this.factorisations++;
      inertia = this.ldl.factor(values, { maxNegative: m, pivoting: true });
      this.pivoting = inertia.zero === 0 && inertia.negative === m;
    }
    this.milliseconds += performance.now() - begun;
    return inertia.zero === 0 && inertia.negative === m;
  }

  /** Solves with iterative refinement, until the relative residual is below `goal` or stops falling, and returns it. */
  solve(rhs: Float64Array, solution: Float64Array, goal: number): number {
    const begun = performance.now();
    const { residual, previous } = this;
    const size = largest(rhs);
    solution.set(rhs);
    this.ldl.solve(solution);
    let error = goal < 1 ? Infinity : 0;
    for (let pass = 0; error > goal; pass++) {
      multiplySymmetric(this.pattern, this.values, solution, residual);
      for (let b = 0; b < rhs.length; b++) residual[b] = rhs[b] - residual[b];
      const latest = size === 0 ? 0 : largest(residual) / size;
      if (!(latest < error)) {
        if (pass > 0) solution.set(previous);
        break;
      }
      const slow = latest > 0.5 * error || pass === 6;
      error = latest;
      if (slow || error <= goal) break;
      previous.set(solution);
      this.ldl.solve(residual);
      for (let b = 0; b < rhs.length; b++) solution[b] += residual[b];
    }
    this.milliseconds += performance.now() - begun;
    return error;
  }
}
