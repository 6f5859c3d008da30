import type { KktMatrix } from "../newton/kkt-matrix.js";
import type { Move } from "../newton/move.js";
import type { Recorder } from "../result/recorder.js";
import * as tuning from "../tuning.js";
import type { Monitor, Stop } from "../monitor/monitor.js";
import { BarrierParameter } from "./barrier-parameter.js";
import { FilterSearch } from "./line-search.js";
import type { InteriorState } from "./state.js";
import { InteriorStep } from "./step.js";

/**
 * One phase of the primal-dual interior method. The headings are the steps of docs/algorithm.md. It stops as "near" at the
 * error `handover`, or at a point that may be a saddle; the exterior method has the last word on either.
 */
export function iterateInterior(
  state: InteriorState,
  matrix: KktMatrix,
  monitor: Monitor,
  recorder: Recorder,
  { handover = 0, mayGiveWay = false }: { handover?: number; mayGiveWay?: boolean },
): Stop {
  const step = new InteriorStep(state, matrix);
  const search = new FilterSearch(state, step);
  const barrier = new BarrierParameter(state);
  let move: Move | undefined;
  let [jammedSteps, crampedSteps, nearSteps, lastError] = [0, 0, 0, Infinity];
  for (;;) {
    // 1. Measure the errors. The next phase will record a point that is handed over to it.
    const limit = recorder.limitReached();
    const stop = monitor.assess(move, limit !== undefined) ?? limit;
    if (stop === "feasible") return stop;
    if (monitor.stationary) return "near";
    const error = state.errorFor(0);
    nearSteps = error <= handover ? nearSteps + 1 : 0;
    const fast = step.alpha === 0 && error <= tuning.HANDOVER_RATE * lastError;
    const overdue = nearSteps >= tuning.HANDOVER_WAIT || error <= tuning.HANDOVER_TIGHTENING * handover;
    if (move && !stop && error <= handover && (fast || overdue)) return "near";
    lastError = error;
    const pressed = state.errors.largestMultiplier > tuning.CRAMPED_MULTIPLIER * state.steepness;
    crampedSteps = pressed && state.violation <= tuning.SLIGHT && error > tuning.SLIGHT ? crampedSteps + 1 : 0;
    if (mayGiveWay && !stop && crampedSteps >= tuning.STREAK) return "cramped";

    // 2. Decide whether μ is free or held.
    const hasBarrier = state.inequalities > 0;
    if (hasBarrier) barrier.review();

    // 3. Factor the matrix with an α that makes it definite on the constraints, and solve for the direction.
    state.tightenEquations();
    if (stop) state.aimAt(state.mu);
    const solvable = !stop && step.computeFor(barrier.free ? 0 : state.mu, recorder.deadline);

    // 4. Choose a free μ by trial, and re-centre the direction.
    if (solvable && hasBarrier && barrier.free) step.chooseMu(barrier);
    if (solvable && hasBarrier) step.recentre();
    recorder.begin(state, solvable ? step.alpha : 0);
    if (!solvable) return recorder.end(stop ?? recorder.limitReached() ?? "stuck");

    // 5. Search along it. A free μ and the correctors can spoil descent, so the plain direction gets a second search.
    move = search.search();
    if (!move && hasBarrier) {
      if (barrier.free) barrier.hold();
      state.aimAt(state.mu);
      step.update();
      move = search.search();
    }

    // 6. If there is no step, or only tiny ones, or the multipliers run away, the phase is blocked, and restoration must follow.
    jammedSteps = move && move.length < tuning.SLIGHT && !monitor.feasible ? jammedSteps + 1 : 0;
    // Restoration has nothing to gain at a point that is all but feasible, and would lead back to the same place.
    if (!move) return recorder.end(monitor.feasible || state.violation <= tuning.OPTIMAL_ERROR ? "stuck" : "blocked");
    recorder.complete(move.kind, move.length, false);
    const runaway = state.errors.meanMultiplier > tuning.RUNAWAY_MULTIPLIER && state.violation > tuning.NEARLY_OPTIMAL;
    if (runaway || jammedSteps >= tuning.LONG_STREAK) return "blocked";
  }
}
