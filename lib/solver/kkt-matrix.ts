import { SparseLdl } from "../linalg/ldl.js";
import { assemblePattern, multiplySymmetric, type SymmetricPattern } from "../linalg/symmetric.js";
import type { Point, Program } from "./program.js";
import { addScaled, largest, scatter, subtract } from "./vectors.js";

/** A row with less weight than this has no effect on the step, and 1/D must stay finite. */
export const LEAST_WEIGHT = 1e-30;

/** The factors do not fit in memory. */
export class TooLarge extends Error {}

function withinMemory<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    throw error instanceof RangeError ? new TooLarge(error.message) : error;
  }
}

/**
 * The symmetric form of N_α (67): [∇²L + D_bounds + αI, Jᵀ; J, −D⁻¹]. The two sides of a range share a row.
 * It has exactly m negative eigenvalues when its Schur complement M_k + αI is positive definite (Lemma 3).
 */
export class KktMatrix {
  /** Static pivots are faster. Once they have proved unstable, the pivots are chosen by size. */
  pivoting = false;
  /** Whether the last factorisation lost −D⁻¹ to rounding, as happens when dependent rows have a huge weight. */
  dependent = false;
  /** The time spent on ordering, factoring and solving. */
  milliseconds = NaN;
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
    const begun = performance.now();
    const { n, m, hessianPattern, jacobianPattern } = program;
    const split = hessianPattern.row.length;
    const row = new Int32Array(split + jacobianPattern.column.length);
    const column = new Int32Array(row.length);
    row.set(hessianPattern.row);
    column.set(hessianPattern.column);
    column.set(jacobianPattern.column, split);
    expandRows(jacobianPattern.rowStart, n, row.subarray(split));
    const { pattern, position } = assemblePattern(n + m, row, column);
    this.pattern = pattern;
    this.hessianPosition = position.subarray(0, split);
    this.jacobianPosition = position.subarray(split);
    this.values = new Float64Array(pattern.row.length);
    this.diagonal = new Float64Array(n);
    this.residual = new Float64Array(n + m);
    this.previous = new Float64Array(n + m);
    this.ldl = withinMemory(() => new SparseLdl(pattern));
    this.milliseconds = performance.now() - begun;
  }

  /** `multipliers` and `weights` are summed by variable and row. Returns the largest diagonal entry of ∇²L. */
  assemble(point: Point, multipliers: Float64Array, weights: Float64Array): number {
    const { values } = this;
    values.fill(0);
    this.program.writeHessian(point, multipliers, this.hessianPosition, this.pattern.columnStart, values);
    scatter(point.jacobian, this.jacobianPosition, values);
    this.setRowDiagonal(weights);
    return this.takeDiagonal(weights);
  }

  /** Factors the matrix, and says whether M_k + αI is positive definite. */
  factor(alpha: number): boolean {
    const begun = performance.now();
    const { m } = this.program;
    const { values, ldl } = this;
    this.shiftDiagonal(alpha);
    let inertia = withinMemory(() => ldl.factor(values, { maxNegative: m, pivoting: this.pivoting }));
    // −D⁻¹ is negative definite, so too few negative pivots, or a zero one, may be the fault of the fixed order.
    if (!this.pivoting && m > 0 && (inertia.zero > 0 || inertia.negative < m)) {
      inertia = withinMemory(() => ldl.factor(values, { maxNegative: m, pivoting: true }));
      this.pivoting = inertia.zero === 0 && inertia.negative === m;
    }
    this.dependent = inertia.negative < m && (inertia.zero === 0 || alpha > 0);
    this.milliseconds += performance.now() - begun;
    return inertia.zero === 0 && inertia.negative === m;
  }

  /** Solves with iterative refinement, until the relative residual is below `goal` or stops falling, and returns it. */
  solve(rhs: Float64Array, solution: Float64Array, goal: number): number {
    const begun = performance.now();
    const { residual, previous } = this;
    solution.set(rhs);
    this.ldl.solve(solution);
    // Without rows the matrix is positive definite, and its factors are stable in any order.
    const trusted = (this.program.m === 0 || goal === Infinity) && largest(solution) < Infinity;
    const size = trusted ? 0 : largest(rhs);
    let error = trusted ? 0 : Infinity;
    for (let pass = 0; !trusted; pass++) {
      multiplySymmetric(this.pattern, this.values, solution, residual);
      subtract(rhs, residual, residual);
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
      addScaled(solution, 1, residual, solution.length);
    }
    this.milliseconds += performance.now() - begun;
    return error;
  }

  private setRowDiagonal(weights: Float64Array): void {
    const { values } = this;
    const { columnStart } = this.pattern;
    for (let b = this.program.n; b < weights.length; b++)
      values[columnStart[b]] = -1 / Math.max(weights[b], LEAST_WEIGHT);
  }

  private takeDiagonal(weights: Float64Array): number {
    const { values, diagonal } = this;
    const { columnStart } = this.pattern;
    let curvature = 0;
    for (let j = 0; j < diagonal.length; j++) {
      curvature = Math.max(curvature, Math.abs(values[columnStart[j]]));
      diagonal[j] = values[columnStart[j]] + weights[j];
    }
    return curvature;
  }

  private shiftDiagonal(alpha: number): void {
    const { values, diagonal } = this;
    const { columnStart } = this.pattern;
    for (let j = 0; j < diagonal.length; j++) values[columnStart[j]] = diagonal[j] + alpha;
  }
}

function expandRows(rowStart: Int32Array, offset: number, row: Int32Array): void {
  for (let i = 0, e = 0; i + 1 < rowStart.length; i++) for (; e < rowStart[i + 1]; e++) row[e] = offset + i;
}
