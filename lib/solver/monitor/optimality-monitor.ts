import type { Move } from "../newton/move.js";
import type { State } from "../newton/state.js";
import * as tuning from "../tuning.js";
import { rayOf } from "../verdict/certificates.js";
import type { Objection } from "../verdict/findings.js";
import type { Judge, Verdict } from "../verdict/verdict.js";
import type { Divergence } from "./divergence.js";
import type { Candidate, Incumbent } from "./incumbent.js";
import type { Monitor, Stop } from "./monitor.js";
import { type Patience, Progress } from "./progress.js";

/** Watches a phase that works on the user's problem. */
export class OptimalityMonitor implements Monitor {
  feasible = false;
  near = false;
  stationary = false;
  /** The most accurate point of this phase that the verdict has accepted. */
  verdict: Verdict | undefined;
  /** What the last verdict had against its point. */
  objection: Objection | undefined = undefined;
  private readonly progress: Progress;
  private readonly firstSize: number;

  /** `handedOver` is a verdict on the first point, from the phase before. */
  constructor(
    private readonly state: State,
    private readonly judge: () => Judge,
    private readonly incumbent: Incumbent,
    private readonly divergence: Divergence,
    private readonly tolerance: number,
    private readonly patience: Patience,
    handedOver?: Verdict,
  ) {
    this.verdict = handedOver;
    this.progress = new Progress(patience);
    this.firstSize = state.size;
    state.leastMu ||= tuning.LEAST_MU_SHARE * tolerance * Math.min(1, state.scaling.objective);
  }

  assess(move: Move | undefined, last: boolean): Stop | undefined {
    const { state, progress, incumbent, tolerance } = this;
    const { point, routines, workspace, program, terms } = state;
    routines.unscaleMultipliers(workspace.state, program.functions.multipliers);
    const candidate = incumbent.offer(state, Math.max(terms.stationarity, terms.complementarity) / state.steepness);
    const { infeasibility, error } = candidate;
    this.feasible = infeasibility <= tuning.OPTIMAL_ERROR;
    // A run whose gradient is all rounding shows that it has ended only by its steps.
    const settled =
      move && (move.flat || routines.largest(workspace.move, program.n) <= tuning.SETTLED_STEP * state.size);
    this.near =
      error <= Math.max(tuning.OPTIMAL_ERROR, tolerance) || (!!settled && infeasibility <= tuning.NEARLY_OPTIMAL);
    if (this.patience.local && move?.kind === "curvature") return "saddle";

    const objective = infeasibility <= tuning.NEARLY_OPTIMAL ? point.objective : Infinity;
    let stop = this.watchGrowth(move, candidate) ?? progress.count(move, error, objective);
    const ending = last || stop !== undefined || (this.near && progress.sinceHalving === tuning.LONG_STREAK);
    const inherited = !move && this.verdict !== undefined;
    const isDue = (): boolean => ending || ((error <= tolerance || !!settled) && progress.mayAsk());
    if (!inherited && stop !== "endless" && this.near && isDue()) this.consult(candidate);

    if (this.objection?.kind === "runs off") stop ??= "stuck";

    // A point that is only acceptable ends the phase when nothing better is coming.
    const { verdict } = this;
    const levelled = ending && !this.patience.local;
    this.stationary = !!verdict && (inherited || verdict.error <= tolerance || levelled);
    if (this.stationary && (!verdict!.curvature || program.functions.evaluator.objectiveDegree === 0)) {
      this.stationary = false;
      stop = this.accept();
    }
    // The search for a way down sees nothing in a scaling that was chosen far up a wall.
    const isBlind = this.stationary && verdict!.curvature !== "flat" && state.scaling.extreme;
    if (!isBlind || !move) return stop;
    this.stationary = false;
    return last ? stop : "blind";
  }

  accept(refusesSaddles = false): Stop {
    const { incumbent, verdict } = this;
    if (refusesSaddles && verdict!.curvature === "saddle") return "stuck";
    if (!(incumbent.solution && incumbent.solution.objective <= verdict!.objective)) incumbent.solution = verdict;
    return "converged";
  }

  reject(): Stop | undefined {
    this.verdict = undefined;
    this.stationary = false;
    this.incumbent.reject();
    return this.progress.leaveSaddle();
  }

  private consult({ x, y }: Candidate): void {
    const { state, tolerance } = this;
    const verdict = this.judge().judge(x, y.slice(), tolerance);
    if (verdict?.evidence && verdict.errors && verdict.error <= (this.verdict?.error ?? Infinity))
      this.verdict = verdict;
    this.objection = verdict?.objection;
    if (state.mu > 0 && state.mu <= state.leastMu) state.leastMu *= tuning.LEAST_MU_SHARE;
  }

  /** Whether the iterates are running off, or have left their scaling behind. */
  private watchGrowth(move: Move | undefined, { x, y }: Candidate): Stop | undefined {
    const { state, incumbent, divergence } = this;
    const { routines, program, point } = state;
    const stop = divergence.assess(state, this.feasible);
    const fall = program.functions.quadratic
      ? divergence.leapt && rayOf(this.judge(), x.slice(), y.slice())
      : stop === "endless" && divergence.evidence;
    if (fall) incumbent.fall = fall;
    if (fall || stop) return fall ? "endless" : "diverged";
    if (!this.patience.rescale || !move || this.near) return undefined;
    if (state.size > tuning.GROWTH_MARK * this.firstSize && move.length < tuning.SHORT_STEP) return "outgrown";
    return state.scaling.extreme && routines.isStale(program.record, point.record) ? "misscaled" : undefined;
  }
}
