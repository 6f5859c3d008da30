import type { KktMatrix } from "../newton/kkt-matrix.js";
import type { Move } from "../newton/move.js";
import type { Recorder } from "../result/recorder.js";
import * as tuning from "../tuning.js";
import type { Monitor, Stop } from "../monitor/monitor.js";
import { SaddleSearch } from "./curvature.js";
import { LineSearch } from "./line-search.js";
import { MultiplierUpdate } from "./multiplier-update.js";
import type { ExteriorState } from "./state.js";
import { ExteriorStep } from "./step.js";

/**
 * One phase of the exterior method: Newton steps on (20)-(22), a line search on 𝓛_k, and a multiplier update when one is
 * due. The headings are the steps of docs/algorithm.md. With `curvature`, saddles are left along negative curvature.
 */
export function iterateExterior(
  state: ExteriorState,
  matrix: KktMatrix,
  monitor: Monitor,
  recorder: Recorder,
  curvature: boolean,
): Stop {
  const step = new ExteriorStep(state, matrix);
  const search = new LineSearch(state, step);
  const update = new MultiplierUpdate(state);
  const saddles = curvature ? new SaddleSearch(state, step) : undefined;
  let move: Move | undefined;
  state.linearise();
  for (;;) {
    // 1. Measure the errors, and ask for the verdict if they are small.
    const limit = recorder.limitReached();
    let stop = monitor.assess(move, limit !== undefined) ?? (update.blocked && !monitor.feasible ? "blocked" : limit);
    const { stationary } = monitor;
    const sought = stationary ? curvature : !stop;

    // 2. Factor N_k with an α that makes M_k + αI definite, and solve for the direction. If dependent equations make
    //    N_k singular, this lowers their k. M_k can be indefinite at a true minimum while k is below the k₀ of Lemma 2,
    //    so at a stationary point k is raised first, and α is the least that serves.
    let solvable = sought && step.compute(stationary ? Infinity : recorder.deadline, stationary);
    if (stationary && solvable && step.alpha > step.negligibleAlpha && state.sides.count > 0) {
      const growth = (k: number): number => (k < tuning.LARGE_K ? tuning.K_GROWTH ** 2 : 1);
      state.raiseK(growth(state.k), growth(state.equationK));
      state.linearise();
      solvable = step.compute(Infinity, true);
    }
    recorder.begin(state, solvable ? step.alpha : 0);
    if (!solvable && !stationary) return recorder.end(stop ?? recorder.limitReached() ?? "stuck");

    // 3. Leave a saddle along negative curvature. A stationary point that has no way down is the answer.
    move = solvable ? saddles?.escape(stationary, update.violationLimit) : undefined;
    if (stationary && !move) return recorder.end(monitor.accept(curvature));
    if (stationary) stop = monitor.reject() ?? stop;
    if (stop) return recorder.end(stop);
    if (move) update.forget();

    // 4. Otherwise search along the direction on 𝓛_k. If only the limit on the violation held the step back, raise k.
    const { k, mu } = state;
    move ??= search.search(update.leastMerit, update.violationLimit);
    const runsAway = move.runaway && state.violation > tuning.NEAR_VIOLATION_LIMIT * update.violationLimit;
    if (runsAway) state.raiseK(tuning.K_GROWTH, 1);
    state.linearise();

    // 5. If an update is due, raise k as in (24), and make the running multipliers those of 𝓛_k.
    const occasion = update.occasion(move);
    if (occasion) {
      state.raiseK(...update.growthOfK(occasion));
      update.apply(occasion);
      state.linearise();
    }
    if (k !== state.k || mu !== state.mu || (occasion && state.sides.firstKept > 0)) search.filter.clear();
    const isPapers = move.kind === "newton" && occasion && state.program.form === "plain";
    recorder.complete(isPapers ? "epm" : move.kind, move.length, occasion !== undefined);
  }
}
