import { type KktMatrix, LEAST_WEIGHT } from "./kkt-matrix.js";
import { type State, sumBySlot } from "./state.js";
import { addScaled, dot, largest, multiplyJacobian, subtract, subtractTransposed } from "./vectors.js";

/** The Newton direction of (23), with α raised until M_k + αI is positive definite (Remark 1). */
export class NewtonStep {
  /** Δx, and after it JΔx. */
  readonly move: Float64Array;
  /** Δy, by side. */
  readonly dy: Float64Array;
  /** ∇𝓛_k. */
  readonly gradient: Float64Array;
  /** The second-order part of a bent step, shaped like `move`. */
  readonly bend: Float64Array;
  alpha = NaN;
  /** A floor on α, set after steps that proved far too long. */
  damping = NaN;
  /** ∇𝓛_kᵀΔx and ‖Δx‖∞. */
  slope = NaN;
  length = NaN;
  /** The largest diagonal entry of ∇²L. */
  curvature = NaN;
  private lastAlpha = NaN;
  /** How far, by their weights, the rows missed their linearisation before the last bend. */
  private miss = NaN;
  private shortSteps = 0;
  /** ȳ and D, summed by variable and row. */
  private readonly updated: Float64Array;
  private readonly weights: Float64Array;
  /** Minus the multipliers that the system's last block corrects. */
  private readonly base: Float64Array;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;

  constructor(
    private readonly state: State,
    readonly matrix: KktMatrix,
  ) {
    const { n, m } = state.program;
    this.move = new Float64Array(n + m);
    this.bend = new Float64Array(n + m);
    this.dy = new Float64Array(state.sides.count);
    this.gradient = new Float64Array(n);
    this.updated = new Float64Array(n + m);
    this.weights = new Float64Array(n + m);
    this.base = new Float64Array(n + m);
    this.rhs = new Float64Array(n + m);
    this.solution = new Float64Array(n + m);
    this.alpha = this.damping = this.lastAlpha = 0;
  }

  /** Computes the direction at a linearised state. False if no α gives one. */
  compute(): boolean {
    const { state, matrix, move } = this;
    const { n, jacobianPattern } = state.program;
    this.setRightSide();
    this.curvature = matrix.assemble(state.point, state.multipliers, this.weights);
    const resumed = this.lastAlpha === 0 ? 1e-4 : Math.max(1e-20, this.lastAlpha / 3);
    const growth = this.lastAlpha === 0 ? 100 : 8;
    let alpha = this.damping;
    while (!this.solveWith(alpha)) {
      if (matrix.dependent && state.equationK > 1e6) {
        state.equationK = state.largestEquationK = state.equationK / 1e3;
        state.linearise();
        return this.compute();
      }
      if (alpha > 1e40) return false;
      alpha = alpha < resumed ? resumed : growth * alpha;
    }
    this.alpha = alpha;
    if (alpha > 0) this.lastAlpha = alpha;

    move.set(this.solution);
    multiplyJacobian(jacobianPattern, state.point.jacobian, move, move, n);
    this.setMultiplierChange();
    this.slope = dot(this.gradient, move, n);
    this.length = largest(move, n);
    return true;
  }

  /**
   * A nearly singular M_k gives steps that the line search must cut to almost nothing, again and again.
   * After three of them, the next α is at least one that would have shortened the step. `share` is the part taken.
   */
  adaptDamping(share: number): void {
    this.shortSteps = share > 0 && share < 0.01 ? this.shortSteps + 1 : 0;
    const curvature = -this.slope / dot(this.move, this.move, this.state.program.n);
    if (this.shortSteps >= 3 && curvature > 0) this.damping = Math.max(this.alpha, (0.1 * curvature) / share);
    else this.damping = share >= 1 ? 0 : this.damping / 10;
  }

  /**
   * Solves again, with the same factors, for the rows' curvature as seen at the trial point x + tΔx.
   * Along x + tΔx + t²·bend the rows then follow their linearisation to second order.
   * With `again`, the trial point was bent already, and the bend is improved.
   * False if there is nothing to gain, or the bend would outweigh the step of length `reach`.
   */
  bendAt(t: number, reach: number, again: boolean): boolean {
    const { state, rhs, solution, bend } = this;
    const { n, jacobianPattern } = state.program;
    const miss = this.measureMiss(t);
    if (largest(rhs) * t * t <= 1e-14 * Math.max(1, largest(state.trial.body))) return false;
    if (again) {
      if (!(miss < 0.25 * this.miss)) return false;
      multiplyJacobian(jacobianPattern, state.point.jacobian, bend, bend, n);
      addScaled(rhs.subarray(n), 1, bend.subarray(n), rhs.length - n);
    }
    this.miss = miss;
    this.matrix.solve(rhs, solution, 1e-4);
    if (!(t * largest(solution, n) < reach)) return false;
    bend.set(solution);
    return true;
  }

  private measureMiss(t: number): number {
    const { rhs, move, weights, state } = this;
    const from = state.point.body;
    const to = state.trial.body;
    rhs.fill(0);
    let miss = 0;
    for (let b = state.program.n; b < rhs.length; b++) {
      rhs[b] = (from[b] + t * move[b] - to[b]) / (t * t);
      miss += weights[b] * rhs[b] * rhs[b];
    }
    return miss;
  }

  /** Δy = ȳ − y − D·(change of c). A row's change is read from the solution's last block, which is more accurate than JΔx. */
  private setMultiplierChange(): void {
    const { solution, weights, updated, base, dy, state } = this;
    const { slot, sign } = state.sides;
    const { n } = state.program;
    for (let s = 0; s < dy.length; s++) {
      const b = slot[s];
      const row = (solution[b] + (updated[b] + base[b])) / Math.max(weights[b], LEAST_WEIGHT);
      dy[s] = state.updated[s] - state.y[s] - sign[s] * state.weights[s] * (b < n ? solution[b] : row);
    }
  }

  private setRightSide(): void {
    const { state, updated, base, rhs, gradient } = this;
    const { n, jacobianPattern } = state.program;
    const { point } = state;
    sumBySlot(state.sides, state.updated, updated);
    this.sumWeights();
    subtract(point.gradient, updated, gradient);
    subtract(updated, point.gradient, rhs.subarray(0, n));
    this.setRowSide();
    subtractTransposed(jacobianPattern, point.jacobian, updated, n, gradient);
    subtractTransposed(jacobianPattern, point.jacobian, base, n, rhs);
  }

  private sumWeights(): void {
    const { weights } = this;
    const { slot } = this.state.sides;
    const bySide = this.state.weights;
    weights.fill(0);
    for (let s = 0; s < slot.length; s++) weights[slot[s]] += bySide[s];
  }

  /** A heavy row corrects y, since its ȳ holds k times the rounding error. A light one corrects ȳ, since 1/D is huge. */
  private setRowSide(): void {
    const { updated, weights, base, rhs } = this;
    const { multipliers } = this.state;
    for (let b = this.state.program.n; b < rhs.length; b++) {
      const running = multipliers[b];
      const rescaled = updated[b];
      base[b] = -(weights[b] >= 1 ? running : rescaled);
      rhs[b] = (rescaled + base[b]) / Math.max(1, weights[b]);
    }
  }

  private solveWith(alpha: number): boolean {
    const { matrix } = this;
    if (!matrix.factor(alpha)) return false;
    const error = matrix.solve(this.rhs, this.solution, 1e-10);
    if (error <= 1e-7) return true;
    if (matrix.pivoting || this.state.program.m === 0) {
      matrix.dependent = !(error <= 1e-4) && this.state.equationK > 1e12;
      return error <= 1e-4;
    }
    matrix.pivoting = true;
    return this.solveWith(alpha);
  }
}
