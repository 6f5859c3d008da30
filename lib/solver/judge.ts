import type { Anchor } from "./anchor.js";
import type { Incumbent } from "./incumbent.js";
import type { Move } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import { OPTIMAL_ERROR, type Residuals, residualsAt, violation } from "./optimality.js";
import type { Program } from "./program.js";
import type { State } from "./state.js";
import { largest } from "./vectors.js";
import { T } from "./tune.js";

/** Why a phase ended. */
export type Verdict =
  | "converged"
  /** Within `acceptable`, and no longer improving. */
  | "levelled"
  /** The feasibility phase has found a feasible point. */
  | "feasible"
  /** The violation stays, however large k is. */
  | "blocked"
  | "unbounded"
  /** The iterates run off without staying feasible. */
  | "diverged"
  | "stuck"
  | "slow"
  | "iterations"
  | "time"
  | "stopped";

/** Watches one phase, and says when it should end. */
export class Judge {
  readonly leastMu: number;
  /** The current point's errors on the user's problem, and its rows' multipliers in the user's units. */
  residuals: Residuals = { primal: Infinity, dual: Infinity };
  readonly y: Float64Array;
  /** How many searches have met the edge of a function's domain. */
  domainHits = 0;
  private readonly reduced: Float64Array;
  private error = Infinity;
  private leastError = Infinity;
  private sinceProgress = 0;
  private sinceDescent = 0;
  private lowest = Infinity;
  private flatSteps = 0;
  private unsettled = 0;
  private origin?: { objective: number; size: number };

  constructor(
    private readonly program: Program,
    private readonly incumbent: Incumbent,
    private readonly tolerance: number,
    /** How many iterations may pass without the error halving. */
    private readonly patience: number,
  ) {
    const { n, m } = program.functions.problem;
    this.y = new Float64Array(m);
    this.reduced = new Float64Array(n);
    this.leastMu = 0.01 * tolerance * Math.min(1, program.scaling.objective);
  }

  assess(state: State, anchor: Anchor, move: Move | undefined): Verdict | undefined {
    const { program, y } = this;
    const { scaling, functions, n, m } = program;
    const { point, multipliers } = state;
    const elastic = program.form === "elastic";
    for (let i = 0; i < m; i++) y[i] = elastic ? 0 : (multipliers[n + i] * scaling.rows[i]) / scaling.objective;
    const { primal, dual } = (this.residuals = residualsAt(functions, point.user, y, this.reduced));
    const scaled = this.scaledErrors(state);
    const infeasibility = Math.max(primal, scaled.primal);
    const error = Math.max(infeasibility, dual, scaled.dual);
    this.incumbent.offer(point.user, y, infeasibility, error);

    if (elastic) {
      if (infeasibility <= Math.max(this.tolerance, 1e-7)) return "feasible";
      // The gradient of ½‖r‖² vanishes with r, so it is the gradient of ‖r‖ that must be small.
      this.error = state.merit / Math.min(1, Math.sqrt(2 * point.objective));
    } else this.error = error;

    const size = largest(point.body, program.free.length);
    this.origin ??= { objective: point.objective, size: Math.max(1, size) };
    const fall = this.origin.objective - point.objective;
    const farAway = size > 1e12 * this.origin.size;
    if (!elastic && ((farAway && fall > 10) || fall > 1e20 * Math.max(1, Math.abs(this.origin.objective))))
      if (primal <= OPTIMAL_ERROR) return "unbounded";
    if (size > 1e20 * this.origin.size || fall > 1e100) return "diverged";
    if (this.error <= this.tolerance) return "converged";

    if (move?.leftDomain) this.domainHits++;
    this.flatSteps = move?.flat || move?.runaway ? this.flatSteps + 1 : 0;
    if (this.error < 0.5 * this.leastError || move?.kind === "curvature") {
      this.leastError = this.error;
      this.sinceProgress = this.sinceDescent = this.flatSteps = 0;
    } else this.sinceProgress++;
    if (infeasibility <= 1e-4 && point.objective < this.lowest - 1e-4 * Math.abs(point.objective)) {
      this.lowest = point.objective;
      this.sinceDescent = 0;
    } else this.sinceDescent++;

    if (this.leastError <= OPTIMAL_ERROR && this.sinceProgress >= (T.level ?? 15) && this.error <= OPTIMAL_ERROR)
      return "levelled";
    if (
      !elastic &&
      anchor.futileUpdates >= (T.futile ?? 4) &&
      infeasibility > OPTIMAL_ERROR &&
      state.k >= (T.futileK ?? 1e8)
    )
      return "blocked";
    if (this.flatSteps >= (T.flatSteps ?? 12)) return "stuck";
    if (this.sinceDescent >= this.patience) return "slow";
    return undefined;
  }

  /**
   * Small residuals can also mean a long, nearly flat slope, as −log x has far out.
   * A point has settled only if the Newton step promises no real gain either.
   */
  settled(state: State, step: NewtonStep): boolean {
    const gain = -step.slope / Math.max(1, Math.abs(state.point.objective));
    const short = step.length <= 1e-3 * Math.max(1, largest(state.point.body, this.program.n));
    const settled = short || gain <= Math.max(this.tolerance, 1e-10) * (T.gain ?? 100) || ++this.unsettled > 60;
    if (!settled) this.incumbent.doubt();
    return settled;
  }

  /** The errors that the unscaled test would overlook in a function whose values are all tiny. */
  private scaledErrors(state: State): Residuals {
    const { scaling, functions, objectiveFactor } = this.program;
    const { m, rowLower, rowUpper } = functions.problem;
    const { rows } = state.point.user;
    let primal = 0;
    for (let i = 0; i < m; i++)
      if (scaling.rows[i] > 1)
        primal = Math.max(primal, violation(rows[i], rowLower[i], rowUpper[i], 1 / scaling.rows[i]));
    if (Math.abs(objectiveFactor) <= 1) return { primal, dual: 0 };
    const { stationarity, complementarity } = state.terms;
    return { primal, dual: Math.max(stationarity, complementarity) / Math.max(1, largest(state.point.gradient)) };
  }
}
