import { Filter, type FilterPoint } from "../newton/filter.js";
import { kindOfStep, type Move } from "../newton/move.js";
import { readTrialLevel } from "../routines.js";
import * as tuning from "../tuning.js";
import type { InteriorState } from "./state.js";
import type { InteriorStep } from "./step.js";

/** Backtracks along the interior direction, until a filter on (‖residuals‖₁, barrier objective) accepts the point. */
export class FilterSearch {
  private readonly filter = new Filter();
  /** The μ of the objectives in the filter. */
  private mu = NaN;

  constructor(
    private readonly state: InteriorState,
    private readonly step: InteriorStep,
  ) {}

  /** Undefined if no step is acceptable. The state has then not moved. */
  search(): Move | undefined {
    const { state, step, filter } = this;
    const { routines, slacks, mu, point, program, workspace } = state;
    if (mu !== this.mu) filter.clear();
    this.mu = mu;
    const barrier = -mu * routines.slackLogs(slacks);
    const from = { violation: state.errors.residualSum, objective: point.objective + barrier };
    const noise = tuning.LEVEL_ROUNDING * (Math.abs(point.objective) + Math.abs(barrier));
    const slope = routines.barrierSlope(slacks, mu);
    const length = routines.largest(workspace.move, program.n);
    const first = Math.min(step.reach().primal, (tuning.LONGEST_INTERIOR_STEP * state.size) / length);

    for (let t = first; t >= tuning.SHORTEST_INTERIOR_STEP * first && t > 0; t /= 2) {
      const accepts = (to: FilterPoint): boolean => filter.accepts(from, to, slope, t, noise);
      const to = this.tryPoint(t);
      if (!to) continue;
      const plain = accepts(to) && program.differentiate(state.trial);
      const curved = t === first && to.violation >= from.violation && !program.functions.linear;
      const taken = plain ? t : curved ? this.correct(t, to, accepts) : 0;
      if (taken === 0) continue;
      if (!filter.demandsDescent(from, slope, t)) filter.add(from);
      const { dual } = step.reach();
      routines.takeInteriorStep(slacks, dual, state.cautious ? taken : dual, mu);
      state.moveToTrial();
      const flat = Math.abs(to.objective - from.objective) <= noise && to.violation >= from.violation;
      return { kind: kindOfStep(taken, !plain), length: taken, flat };
    }
    return undefined;
  }

  /**
   * Second-order corrections: solves again for the residuals that the rejected step of length t has left. Returns the
   * length of an acceptable corrected step. Otherwise it returns 0, and the direction is as it was.
   */
  private correct(t: number, rejected: FilterPoint, accepts: (to: FilterPoint) => boolean): number {
    const { state, step } = this;
    const { routines, slacks } = state;
    const least = tuning.SHORTEST_CORRECTION * t;
    routines.saveDirection(slacks);
    for (let count = 0, last = rejected; count < tuning.MOST_CORRECTIONS; count++) {
      routines.correctResiduals(slacks, t);
      step.update();
      t = step.reach().primal;
      const to = t < least ? undefined : this.tryPoint(t);
      if (to && accepts(to) && state.program.differentiate(state.trial)) return t;
      if (!to || !(to.violation < (1 - tuning.SLIGHT) * last.violation)) break;
      last = to;
    }
    routines.blendDirections(slacks, 0);
    routines.measureSlacks(slacks);
    return 0;
  }

  /** Evaluates x + tΔx with its slacks. Undefined outside a function's domain. */
  private tryPoint(t: number): FilterPoint | undefined {
    const { heap, routines, workspace, program, trial, slacks, mu } = this.state;
    routines.placeTrial(workspace.step, t, false, this.step.keptShare);
    if (!program.evaluate(trial)) return undefined;
    const { logs, residualSum } = readTrialLevel(heap, routines.measureTrial(slacks, t, tuning.SLACK_FOLLOWS));
    return { violation: residualSum, objective: trial.objective - mu * logs };
  }
}
