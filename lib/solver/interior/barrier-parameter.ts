import { power } from "../../support/power.js";
import * as tuning from "../tuning.js";
import type { InteriorState } from "./state.js";

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The least of a function on [low, high], by golden sections, with a given number of evaluations. */
export function goldenSection(value: (t: number) => number, low: number, high: number, evaluations: number): number {
  let left = high - GOLDEN * (high - low);
  let right = low + GOLDEN * (high - low);
  let atLeft = value(left);
  let atRight = value(right);
  for (let count = 2; count < evaluations; count++)
    if (atLeft < atRight) {
      high = right;
      right = left;
      atRight = atLeft;
      atLeft = value((left = high - GOLDEN * (high - low)));
    } else {
      low = left;
      left = right;
      atLeft = atRight;
      atRight = value((right = low + GOLDEN * (high - low)));
    }
  return atLeft < atRight ? left : right;
}

/**
 * Decides whether μ is chosen freely at each step, or held (Nocedal, Wächter and Waltz). A free μ is much faster, but
 * nothing makes it converge. So when the error stops falling, μ is held, and lowered as each barrier problem is solved.
 */
export class BarrierParameter {
  free: boolean;
  private readonly recentErrors: number[] = [];

  constructor(private readonly state: InteriorState) {
    this.free = !state.cautious;
  }

  /** The mean squares of the dual residual, the primal residual and the products y · d, weighted and added. */
  squaredError(dualWeight = 1, primalWeight = 1, productSquares = this.state.errors.productSquares): number {
    const { errors, program, sides, inequalities } = this.state;
    const primalCount = Math.max(1, Math.min(sides.count, program.m));
    return (
      (dualWeight * errors.dualSquares) / Math.max(1, program.n) +
      (primalWeight * errors.residualSquares) / primalCount +
      productSquares / Math.max(1, inequalities)
    );
  }

  /** Call once at each point. It sets μ if that is held. */
  review(): void {
    const { state, recentErrors } = this;
    const error = this.squaredError();
    const progressing = recentErrors.length < tuning.REMEMBERED_ERRORS || error < Math.max(...recentErrors);
    const solved = state.errorFor(state.mu) <= tuning.SUBPROBLEM_ACCURACY * state.mu;
    const outgrown = !state.cautious && state.errors.meanProduct > tuning.OUTGROWN_MU * state.mu;
    if (progressing && !state.cautious) {
      this.free = true;
      if (recentErrors.push(error) > tuning.REMEMBERED_ERRORS) recentErrors.shift();
    } else if (this.free || outgrown) this.hold();
    else if (solved) state.setMu(Math.min(tuning.MU_DECAY * state.mu, power(state.mu, tuning.MU_POWER)));
  }

  hold(): void {
    this.free = false;
    this.state.setMu(tuning.HELD_MU_SHARE * this.state.errors.meanProduct);
  }
}
