import { NewtonStep } from "../newton/newton-step.js";
import * as tuning from "../tuning.js";
import type { ExteriorState, Level } from "./state.js";

/** The Newton direction, and the straight or bent paths along it that the exterior method's searches try. */
export class ExteriorStep extends NewtonStep<ExteriorState> {
  /** How far, by their weights, the rows missed their linearisation before the last bend. */
  private miss = NaN;

  /** The longest step along the move that keeps a share of the distance to every kept side. */
  toBoundary(share: number): number {
    return this.state.routines.stepToBoundary(this.state.workspace.step, share);
  }

  /** Evaluates the trial point x + tΔx, or x + tΔx + t²·bend. Undefined outside a function's domain. */
  tryPoint(t: number, bent: boolean, share: number): Level | undefined {
    const { state } = this;
    const { program, trial, step } = state.workspace;
    state.routines.placeTrial(step, t, bent, share);
    return program.evaluate(trial) ? state.levelAt(trial) : undefined;
  }

  /**
   * Solves again, with the same factors, for the rows' curvature as seen at the trial point x + tΔx.
   * Along x + tΔx + t²·bend the rows then follow their linearisation to second order.
   * With `again`, the trial point was bent already, and the bend is improved.
   * False if there is nothing to gain, or the bend would outweigh the step of length `reach`.
   */
  bendAt(t: number, reach: number, again: boolean): boolean {
    const { routines, workspace } = this.state;
    const { step, solution, program } = workspace;
    const miss = routines.measureMiss(step, t);
    if (Number.isNaN(miss) || (again && !(miss < tuning.CORRECTION_GAIN * this.miss))) return false;
    if (again) routines.addLastBend(step);
    this.miss = miss;
    this.matrix.solve(solution, tuning.USABLE_SOLVE);
    if (!(t * routines.largest(solution, program.n) < reach)) return false;
    routines.takeBend(step);
    return true;
  }

  /**
   * Like `bendAt`, but the bend also follows the floor of a curved valley: it is a Newton step from the trial point,
   * across the move, which must have unit length.
   */
  bendAlongValley(t: number): boolean {
    const { routines, workspace } = this.state;
    const { step, solution, program, trial } = workspace;
    if (!program.differentiate(trial)) return false;
    routines.measureMiss(step, t);
    routines.addGradientChange(step, t);
    this.matrix.solve(solution, tuning.USABLE_SOLVE);
    routines.removeMove(step, solution);
    const turn = t * routines.largest(solution, program.n);
    routines.takeBend(step);
    return turn > tuning.NEGLIGIBLE && turn < tuning.MOST_VALLEY_TURN;
  }
}
