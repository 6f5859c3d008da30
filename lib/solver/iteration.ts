import { Anchor, raiseK } from "./anchor.js";
import { leaveSaddle } from "./curvature.js";
import type { Judge, Verdict } from "./judge.js";
import { LineSearch, type Move } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import type { Recorder } from "./recorder.js";
import type { State } from "./state.js";

/** One phase of a run: Newton steps on (20)-(22), a line search on 𝓛_k, and a multiplier update when one is due. */
export class Iteration {
  readonly search: LineSearch;
  private readonly anchor: Anchor;
  /** After a fruitless search for negative curvature, the next waits ever longer. */
  private saddleWait = 0;
  private saddlePause = 1;

  constructor(
    private readonly state: State,
    private readonly step: NewtonStep,
    private readonly judge: Judge,
    /** Whether saddles are left along negative curvature. */
    private readonly curvature: boolean,
  ) {
    this.search = new LineSearch(state, step);
    this.anchor = new Anchor(state, judge.leastMu);
  }

  run(recorder: Recorder): Verdict {
    const { state, step, judge, search, anchor } = this;
    let move: Move | undefined;
    state.linearise();
    for (;;) {
      const verdict = judge.assess(state, anchor, move);
      let limit = recorder.limitReached();
      const converged = verdict === "converged";
      const solvable = converged ? this.computeAtSolution() : !verdict && !limit && step.compute(recorder.deadline);
      if (!solvable) limit ??= recorder.limitReached();
      recorder.begin(state, solvable ? step.alpha : 0);
      if (converged && !solvable) judge.doubt();
      if (!solvable) return recorder.end((converged ? undefined : verdict) ?? limit ?? "stuck");

      const polishing = converged && !limit && judge.wantsPolish(state);
      const stationary = converged && !polishing && judge.settled(state, step);
      move = this.curvature ? this.escape(stationary) : undefined;
      if (stationary && !move) return recorder.end("converged");
      if (converged && !polishing && judge.doubt()) return recorder.end("stuck");
      if (limit) return recorder.end(limit);
      move ??= search.search(anchor.record, anchor.tether);

      const { k, mu } = state;
      const updated = anchor.consider(move);
      if (k !== state.k || mu !== state.mu || (updated && state.sides.firstKept > 0)) search.filter.clear();
      const pure = move.kind === "newton" && updated && state.program.form === "plain";
      recorder.complete(pure ? "epm" : move.kind, move.length, updated);
    }
  }

  /** M_k may be indefinite at a true minimum if k is below the k₀ of Lemma 2, so a larger k has the last word. */
  private computeAtSolution(): boolean {
    const { state, step } = this;
    step.damping = 0;
    if (!step.compute()) return false;
    if (step.alpha === 0 || state.sides.count === 0) return true;
    raiseK(state, state.k < 1e8 ? 100 : 1, state.equationK < 1e8 ? 100 : 1);
    state.linearise();
    return step.compute();
  }

  /** Newton's method is drawn to saddles too. They show as a small gradient with an M_k that is not definite. */
  private escape(stationary: boolean): Move | undefined {
    const { state, step, anchor } = this;
    if (!stationary) {
      if (step.alpha <= step.damping || step.length >= 1e-4 * state.size) return undefined;
      const level = state.terms.stationarity <= 1e-3 * state.steepness;
      if (!level || this.saddleWait-- > 0) return undefined;
    }
    const move = leaveSaddle(state, step, anchor.tether, stationary);
    if (move) anchor.forget();
    else if (!stationary) {
      this.saddleWait = this.saddlePause *= 4;
      step.compute();
    }
    return move;
  }
}
