import { power } from "../../support/power.js";
import { NewtonStep } from "../newton/newton-step.js";
import { type ReachFields, readReach } from "../routines.js";
import * as tuning from "../tuning.js";
import { type BarrierParameter, goldenSection } from "./barrier-parameter.js";
import type { InteriorState } from "./state.js";

/** The direction of the interior method. All its variants share one factorisation. */
export class InteriorStep extends NewtonStep<InteriorState> {
  /** The share of each slack and multiplier that a step must leave. */
  keptShare = tuning.MARGIN;

  /** Factors the matrix, and computes the direction that aims at y · d = `mu`. */
  computeFor(mu: number, deadline: number, least = false): boolean {
    const { state } = this;
    this.keptShare = Math.max(tuning.LEAST_MARGIN, Math.min(tuning.MARGIN, state.errorFor(0)));
    this.goal = Math.max(tuning.SOLVE_GOAL, (tuning.ACCURATE_SOLVE * this.keptShare) / tuning.MARGIN);
    state.aimAt(mu);
    if (!this.compute(deadline, least)) return false;
    state.routines.completeDirection(state.slacks);
    return true;
  }

  /** Computes the direction for the state's present targets and residuals. */
  update(): void {
    const { state } = this;
    state.linearise();
    this.solveAgain();
    state.routines.completeDirection(state.slacks);
  }

  /** The longest steps that stay inside. With `share`, those of a blend with the saved direction. */
  reach(share = 1): ReachFields {
    const { heap, routines, slacks } = this.state;
    return readReach(heap, routines.reachOf(slacks, share, 1 - this.keptShare));
  }

  /**
   * From the direction for μ = 0, finds the μ whose longest step leaves the least error in the linearised equations.
   * The direction is linear in μ, so one more solve gives it for every μ.
   */
  chooseMu(barrier: BarrierParameter): void {
    const { state } = this;
    const { routines, slacks } = state;
    const { meanProduct } = state.errors;
    routines.saveDirection(slacks);
    routines.setTargets(slacks, meanProduct);
    this.update();
    // The search is on a logarithmic scale, with the least centring at 0 and the most at 1.
    const centring = (place: number) =>
      tuning.LEAST_CENTRING * power(tuning.CENTRAL_BAND / tuning.LEAST_CENTRING, place);
    const errorAfter = (place: number): number => {
      const { primal, dual, productSquares } = this.reach(centring(place));
      return barrier.squaredError((1 - dual) ** 2, (1 - primal) ** 2, productSquares);
    };
    const best = centring(goldenSection(errorAfter, 0, 1, tuning.CENTRING_TRIALS)) * meanProduct;
    state.setMu(best);
    routines.blendDirections(slacks, state.mu / meanProduct);
    routines.setTargets(slacks, state.mu);
  }

  /** Gondzio's correctors: a few products y · d that stray far from μ cut the step, so their targets are moved. */
  recentre(): void {
    const { routines, slacks, mu } = this.state;
    const aimed = (t: number): number => Math.min(1, tuning.AIMED_GROWTH * t + tuning.AIMED_GAIN);
    let { primal, dual } = this.reach();
    for (let count = 0; count < tuning.MOST_RECENTRINGS && Math.min(primal, dual) < tuning.LONG_ENOUGH; count++) {
      routines.saveDirection(slacks);
      routines.recentreTargets(slacks, aimed(primal), aimed(dual), mu / tuning.CENTRAL_BAND, mu * tuning.CENTRAL_BAND);
      this.update();
      const longer = this.reach();
      if (!(longer.primal + longer.dual >= (1 + tuning.SLIGHT) * (primal + dual))) {
        routines.blendDirections(slacks, 0);
        routines.setTargets(slacks, mu);
        return;
      }
      ({ primal, dual } = longer);
    }
  }
}
