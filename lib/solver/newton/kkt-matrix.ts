import type { Reals } from "../../support/wasm.js";
import { readInertia, readKktMatrix, type Routines } from "../routines.js";
import * as tuning from "../tuning.js";
import type { Workspace } from "./workspace.js";

/**
 * The symmetric form of N_α (67): [∇²L + D_bounds + αI, Jᵀ; J, −D⁻¹]. The two sides of a range share a row.
 * It has exactly m negative eigenvalues when its Schur complement M_k + αI is positive definite (Lemma 3).
 */
export class KktMatrix {
  /** Static pivots are faster. Once they have proved unstable, the pivots are chosen by size. */
  pivoting = false;
  /** Whether the last factorisation lost −D⁻¹ to rounding, as happens when dependent rows have a huge weight. */
  dependent = false;
  /** Whether the last solve found M_k + αI indefinite after all, as only an iterative one can. */
  indefinite = false;
  private readonly routines: Routines;
  private negative = 0;
  private zero = 0;

  constructor(protected readonly workspace: Workspace) {
    this.routines = workspace.program.functions.routines;
    this.routines.forgetPivots(workspace.matrix);
  }

  /** Whether the last solve met its goal only by refinement. */
  get refined(): boolean {
    return readKktMatrix(this.workspace.program.functions.heap, this.workspace.matrix).refinements > 0;
  }

  /** Builds the matrix at the workspace's point, with its summed weights. Returns the largest diagonal entry of ∇²L. */
  assemble(): number {
    const { program, state, point, matrix, slotWeights } = this.workspace;
    this.routines.weighRows(state);
    program.functions.hessian(point.user.x, program.objectiveFactor);
    return this.routines.assemble(matrix, state, slotWeights);
  }

  /** Factors the matrix, and says whether M_k + αI is positive definite. */
  factor(alpha: number): boolean {
    const { m } = this.workspace.program;
    let definite = this.factorWith(alpha, this.pivoting);
    // −D⁻¹ is negative definite, so too few negative pivots, or a zero one, may be the fault of the fixed order.
    if (!this.pivoting && m > 0 && (this.zero > 0 || this.negative < m))
      this.pivoting = definite = this.factorWith(alpha, true);
    this.dependent = this.negative < m && (this.zero === 0 || alpha > 0);
    return definite;
  }

  /** Solves for the workspace's right-hand side, refines towards the relative residual `goal`, and returns the residual. */
  solve(solution: Reals, goal: number): number {
    const { workspace } = this;
    const begun = performance.now();
    const error = this.routines.solveRefined(workspace.matrix, workspace.rhs, solution, goal);
    workspace.milliseconds += performance.now() - begun;
    return error;
  }

  private factorWith(alpha: number, pivoting: boolean): boolean {
    const { workspace } = this;
    const { functions, m } = workspace.program;
    const begun = performance.now();
    const rowShift = pivoting || workspace.program.n + m <= tuning.ALWAYS_PIVOTED ? 0 : tuning.STATIC_ROW_SHIFT;
    const inertia = readInertia(
      functions.heap,
      this.routines.factorShifted(workspace.matrix, alpha, rowShift, pivoting),
    );
    workspace.milliseconds += performance.now() - begun;
    this.negative = inertia.negative;
    this.zero = inertia.zero;
    return this.zero === 0 && this.negative === m;
  }
}
