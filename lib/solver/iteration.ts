import { Anchor, LARGEST_K } from "./anchor.js";
import { leaveSaddle } from "./curvature.js";
import type { Judge, Verdict } from "./judge.js";
import { LineSearch, type Move } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import type { State } from "./state.js";
import type { Recorder } from "./recorder.js";
import { largest } from "./vectors.js";
import { T } from "./tune.js";

/** The main loop: Newton steps on (20)-(22), a line search on 𝓛_k, and a multiplier update when one is due. */
export function runPhase(
  state: State,
  step: NewtonStep,
  judge: Judge,
  recorder: Recorder,
  curvature: boolean,
): Verdict {
  const search = new LineSearch(state, step);
  const anchor = new Anchor(state, judge.leastMu);
  let move: Move | undefined;
  let saddleWait = 0;
  let saddlePause = 1;
  state.linearise();

  for (;;) {
    const verdict = judge.assess(state, anchor, move) ?? recorder.limitReached();
    const solvable = (verdict === undefined || verdict === "converged") && step.compute();
    recorder.begin(state, solvable ? step.alpha : 0);
    if (!solvable) return recorder.end(verdict ?? "stuck");

    // Newton's method is drawn to saddles too. They show as a short step with an indefinite M_k.
    const stationary = verdict === "converged" && judge.settled(state, step);
    const creeping = step.length < (T.creep ?? 1e-4) * Math.max(1, largest(state.point.body, state.program.n));
    move = undefined;
    if (curvature && step.alpha > step.damping && (stationary || (creeping && saddleWait-- <= 0))) {
      move = leaveSaddle(state, step, anchor.tether);
      if (move) anchor.forget();
      else saddleWait = saddlePause *= 4;
    }
    if (!move && stationary) return recorder.end("converged");
    move ??= search.search(anchor.record, anchor.tether);

    let updated = false;
    if (move.runaway && state.k < LARGEST_K) {
      anchor.raiseK();
      state.linearise();
    } else updated = anchor.consider(move.kind === "rejected" || (move.flat && !!(T.flatUpdate ?? 1)));
    recorder.complete(move.kind === "newton" && updated ? "epm" : move.kind, move.length, updated);
  }
}
