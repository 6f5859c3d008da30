import { KktMatrix, LEAST_WEIGHT } from "./kkt-matrix.js";
import type { State } from "./state.js";
import { dot, largest, multiplyJacobian, subtractTransposed } from "./vectors.js";
import { T } from "./tune.js";

/** The Newton direction of (23), with α raised until M_k + αI is positive definite (Remark 1). */
export class NewtonStep {
  readonly matrix: KktMatrix;
  /** Δx, and after it JΔx. */
  readonly move: Float64Array;
  /** Δy, by side. */
  readonly dy: Float64Array;
  /** ∇𝓛_k. */
  readonly gradient: Float64Array;
  /** The second-order part of a bent step, and its change of the multipliers. */
  readonly bend: Float64Array;
  readonly bendDy: Float64Array;
  alpha = 0;
  /** A floor on α, set after a step that proved far too long. */
  damping = 0;
  /** ∇𝓛_kᵀΔx and ‖Δx‖∞. */
  slope = 0;
  length = 0;
  /** The largest diagonal entry of ∇²L. */
  curvature = 0;
  private lastAlpha = 0;
  /** ȳ and D, summed by variable and row. */
  private readonly updated: Float64Array;
  private readonly weights: Float64Array;
  /** The multipliers that the system's last block corrects. */
  private readonly base: Float64Array;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;

  constructor(private readonly state: State) {
    const { n, m } = state.program;
    this.matrix = new KktMatrix(state.program);
    this.move = new Float64Array(n + m);
    this.bend = new Float64Array(n + m);
    this.dy = new Float64Array(state.sides.count);
    this.bendDy = new Float64Array(state.sides.count);
    this.gradient = new Float64Array(n);
    this.updated = new Float64Array(n + m);
    this.weights = new Float64Array(n + m);
    this.base = new Float64Array(n + m);
    this.rhs = new Float64Array(n + m);
    this.solution = new Float64Array(n + m);
  }

  /** Computes the direction at a linearised state. False if no α gives one. */
  compute(): boolean {
    const { state, matrix } = this;
    this.setRightSide();
    this.curvature = matrix.assemble(state.point, state.multipliers, this.weights);
    let alpha = this.damping;
    // After several regularised steps in a row, α = 0 is tried only now and then: each try costs a factorisation.
    const growth = this.lastAlpha === 0 ? 100 : (T.aGrow ?? 8);
    while (!this.solveWith(alpha)) {
      if (alpha > 1e40) return false;
      const resumed = this.lastAlpha === 0 ? 1e-4 : Math.max(1e-20, this.lastAlpha / (T.aDrop ?? 3));
      alpha = alpha < resumed ? resumed : growth * alpha;
    }
    this.alpha = alpha;
    if (alpha > 0) this.lastAlpha = alpha;

    const { n, m, jacobianPattern } = state.program;
    const { move, solution, updated, base, dy } = this;
    for (let j = 0; j < n; j++) move[j] = solution[j];
    multiplyJacobian(jacobianPattern, state.point.jacobian, move, move, n);
    for (let b = n; b < n + m; b++) solution[b] += updated[b] - base[b];
    this.multiplierChange(dy);
    for (let s = 0; s < dy.length; s++) dy[s] += state.updated[s] - state.y[s];
    this.slope = dot(this.gradient, move, n);
    this.length = largest(move, n);
    return true;
  }

  /**
   * Solves again, with the same factors, for the rows' curvature as seen at the trial point x + tΔx.
   * Along x + tΔx + t²·bend the rows then follow their linearisation to second order. Returns ‖bend‖∞.
   */
  computeBend(t: number): number {
    const { state, rhs, solution, move, bend } = this;
    const { n, m } = state.program;
    const [from, to] = [state.point.body, state.trial.body];
    rhs.fill(0, 0, n);
    for (let b = n; b < n + m; b++) rhs[b] = (from[b] + t * move[b] - to[b]) / (t * t);
    this.matrix.solve(rhs, solution, 1e-4);
    for (let j = 0; j < n; j++) bend[j] = solution[j];
    this.multiplierChange(this.bendDy);
    return largest(bend, n);
  }

  /** Shares out −D·(change of body) among the sides. For a row, that product is the solution's own entry. */
  private multiplierChange(out: Float64Array): void {
    const { slot, sign, count } = this.state.sides;
    const { n } = this.state.program;
    const { solution, weights } = this;
    const sideWeights = this.state.weights;
    for (let s = 0; s < count; s++) {
      const b = slot[s];
      const change = b < n ? solution[b] : solution[b] / Math.max(weights[b], LEAST_WEIGHT);
      out[s] = -sign[s] * sideWeights[s] * change;
    }
  }

  private setRightSide(): void {
    const { state, updated, weights, base, rhs, gradient } = this;
    const { n, m, jacobianPattern } = state.program;
    const { slot, sign, count } = state.sides;
    const { point } = state;
    updated.fill(0);
    weights.fill(0);
    for (let s = 0; s < count; s++) {
      updated[slot[s]] += sign[s] * state.updated[s];
      weights[slot[s]] += state.weights[s];
    }
    for (let j = 0; j < n; j++) {
      gradient[j] = point.gradient[j] - updated[j];
      rhs[j] = -gradient[j];
    }
    subtractTransposed(jacobianPattern, point.jacobian, updated, n, gradient);
    // A heavy row corrects y, since its ȳ holds k times the rounding error. A light one corrects ȳ, since 1/D is huge.
    for (let b = n; b < n + m; b++) {
      const heavy = weights[b] >= 1;
      base[b] = heavy ? -state.multipliers[b] : -updated[b];
      rhs[b] = heavy ? (updated[b] - state.multipliers[b]) / weights[b] : 0;
    }
    subtractTransposed(jacobianPattern, point.jacobian, base, n, rhs);
    for (let b = n; b < n + m; b++) base[b] = -base[b];
  }

  private solveWith(alpha: number): boolean {
    const { matrix } = this;
    if (!matrix.factor(alpha)) return false;
    const error = matrix.solve(this.rhs, this.solution, T.refine ?? 1e-10);
    if (error <= (T.pivErr ?? 1e-7)) return true;
    if (matrix.pivoting || this.state.program.m === 0 || T.noPivot) return error <= (T.maxErr ?? 1e-4);
    matrix.pivoting = true;
    return this.solveWith(alpha);
  }
}
