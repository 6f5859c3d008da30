import type { Move } from "../newton/move.js";
import type { State } from "../newton/state.js";
import * as tuning from "../tuning.js";
import { judgeConflict } from "../verdict/certificates.js";
import type { Judge, Verdict } from "../verdict/verdict.js";
import { Divergence } from "./divergence.js";
import type { Incumbent } from "./incumbent.js";
import type { Monitor, Stop } from "./monitor.js";
import { type Patience, Progress } from "./progress.js";

/**
 * Watches a phase that minimises ½‖r‖² in the elastic form. It ends at a feasible point, or at the value `goal`, or at a
 * conflict. The user's tolerance plays no part: a loose one must not loosen the verdict of infeasible.
 */
export class FeasibilityMonitor implements Monitor {
  readonly feasible = true;
  near = false;
  stationary = false;
  verdict: Verdict | undefined = undefined;
  private readonly progress: Progress;
  private readonly divergence: Divergence;

  constructor(
    private readonly state: State,
    private readonly judge: () => Judge,
    private readonly incumbent: Incumbent,
    patience: Patience,
    private readonly goal: number,
  ) {
    this.progress = new Progress(patience);
    this.divergence = new Divergence(state);
    state.leastMu ||= tuning.LEAST_MU_SHARE * tuning.OPTIMAL_ERROR ** 2;
  }

  assess(move: Move | undefined): Stop | undefined {
    const { state, progress } = this;
    const { objective, user } = state.point;
    // The elastic form's multipliers say nothing of the user's problem.
    state.program.functions.rowMultipliers.fill(0);
    const { infeasibility } = this.incumbent.offer(state, Infinity);
    this.stationary = false;
    if (infeasibility <= tuning.FEASIBLE_ENOUGH || (move && objective + state.violation ** 2 < this.goal))
      return "feasible";

    // The gradient of ½‖r‖² vanishes with r, so it is the gradient of ‖r‖ that must be small.
    const error = state.merit / Math.min(1, Math.sqrt(2 * objective));
    this.near = error <= tuning.OPTIMAL_ERROR;
    // In the tail of a constraint the violation falls by less than its rounding, and only a growing slope shows progress.
    if (move?.flat)
      progress.note("flatness", 1 / user.jacobian.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0));
    const stop = this.divergence.assess(state, false) ?? progress.count(move, error, objective);
    if (!stop && !((this.near || move?.flat) && progress.mayAsk())) return undefined;
    this.verdict = judgeConflict(this.judge(), user.x, state.scaling);
    const kind = this.verdict?.evidence?.kind;
    // A point where the violation is level is left like any saddle, whether or not it is evidence.
    this.stationary = kind === "least violation" || (!kind && this.verdict?.objection?.kind === "lower");
    return kind === "farkas" ? this.accept() : stop;
  }

  accept(): Stop {
    if (!this.verdict!.evidence) return "stuck";
    this.incumbent.offerConflict(this.verdict!, this.state.scaling.rows);
    return "converged";
  }

  reject(): Stop | undefined {
    return this.progress.leaveSaddle();
  }
}
