import { readStepMeasures } from "../routines.js";
import * as tuning from "../tuning.js";
import type { KktMatrix } from "./kkt-matrix.js";
import type { State } from "./state.js";

/**
 * The Newton direction of (23), with α raised until M_k + αI is positive definite (Remark 1). Its vectors are in the
 * workspace: `move` is Δx and after it JΔx, and `gradient` is ∇𝓛_k.
 */
export class NewtonStep<Of extends State = State> {
  alpha = 0;
  /** ∇𝓛_kᵀΔx, ‖Δx‖∞ and ‖Δx‖₂². */
  slope = NaN;
  length = NaN;
  squaredLength = NaN;
  /** The largest diagonal entry of ∇²L. */
  curvature = NaN;
  /** The relative residual that solves aim at. */
  protected goal = tuning.SOLVE_GOAL;
  /** Whether the factors need iterative refinement to reach it. */
  private inexact = true;
  private lastAlpha = 0;

  constructor(
    protected readonly state: Of,
    readonly matrix: KktMatrix,
  ) {}

  /** The α below which the curvature that it hides may be rounding. */
  get negligibleAlpha(): number {
    return tuning.NEGLIGIBLE * Math.max(1, this.curvature);
  }

  /**
   * Computes the direction at a linearised state. False if no α gives one before the clock reads `deadline`.
   * With `least`, the search for α starts from a negligible value, and not from the last one.
   */
  compute(deadline = Infinity, least = false): boolean {
    const { state, matrix } = this;
    state.routines.setRightSide(state.workspace.step, true);
    this.curvature = matrix.assemble();
    const fresh = least || this.lastAlpha === 0;
    const resumed = fresh ? tuning.FIRST_ALPHA : Math.max(tuning.LEAST_ALPHA, this.lastAlpha / tuning.ALPHA_DECAY);
    const first = least ? this.negligibleAlpha : resumed;
    const growth = fresh ? tuning.FIRST_ALPHA_GROWTH : tuning.ALPHA_GROWTH;
    const largest = Math.min(Number.MAX_VALUE / growth, tuning.LARGEST_ALPHA * Math.max(1, this.curvature));
    let alpha = 0;
    while (!this.solveWith(alpha)) {
      if (performance.now() >= deadline) return false;
      if (matrix.dependent && state.relaxEquations()) return this.compute(deadline, least);
      if (!(alpha <= largest)) return false;
      alpha = alpha < first ? first : growth * alpha;
    }
    this.alpha = alpha;
    if (alpha > 0) this.lastAlpha = alpha;
    this.takeSolution();
    return true;
  }

  /** Computes the direction for another ȳ, with the same factors. */
  solveAgain(): void {
    const { routines, workspace } = this.state;
    routines.setRightSide(workspace.step, false);
    this.matrix.solve(workspace.solution, this.inexact ? this.goal : Infinity);
    this.takeSolution();
  }

  private takeSolution(): void {
    const { heap, routines, workspace } = this.state;
    const measures = readStepMeasures(heap, routines.takeSolution(workspace.step));
    this.slope = measures.slope;
    this.length = measures.length;
    this.squaredLength = measures.squaredLength;
  }

  private solveWith(alpha: number): boolean {
    const { matrix, state } = this;
    if (!matrix.factor(alpha)) return false;
    const error = matrix.solve(state.workspace.solution, this.goal);
    if (matrix.indefinite) return false;
    this.inexact = matrix.refined;
    if (error <= Math.max(this.goal, tuning.ACCURATE_SOLVE)) return true;
    if (matrix.pivoting || state.program.m === 0) {
      matrix.dependent = !(error <= tuning.USABLE_SOLVE) && state.equationK > tuning.LARGEST_K;
      return error <= tuning.USABLE_SOLVE;
    }
    matrix.pivoting = true;
    return this.solveWith(alpha);
  }
}
