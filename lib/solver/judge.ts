import type { Anchor } from "./anchor.js";
import { Divergence } from "./divergence.js";
import type { Incumbent } from "./incumbent.js";
import type { Move } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import { OPTIMAL_ERROR, residualsAt } from "./optimality.js";
import type { Program } from "./program.js";
import type { State } from "./state.js";

/** Why a phase ended. */
export type Verdict =
  | "converged"
  /** Close enough to be acceptable, and no longer improving. */
  | "levelled"
  /** Close enough for the exterior method to take over. */
  | "near"
  /** The feasibility phase has found a feasible point. */
  | "feasible"
  /** The violation stays, however large k is. */
  | "blocked"
  | "unbounded"
  /** The iterates run off without staying feasible. */
  | "diverged"
  /** 𝓛_k falls by no more than rounding. */
  | "stuck"
  | "slow"
  /** The scaling no longer fits the point. */
  | "misscaled"
  /** Most steps are cut short. */
  | "crawling"
  | "iterations"
  | "time"
  | "stopped";

/** When a phase should give way to another. */
export interface Patience {
  /** How many iterations may pass in which the error does not halve, nor the objective fall along feasible points. */
  idle: number;
  /** How many iterations may pass in all. */
  most?: number;
  /** How far short steps may outnumber long ones. */
  shortSteps?: number;
  /** Whether the phase ends when its scaling has gone stale. */
  rescale?: boolean;
  /** The error at which the phase hands over. */
  handover?: number;
}

/** Watches one phase, and says when it should end. */
export class Judge {
  readonly leastMu: number;
  private readonly program: Program;
  /** Whether the user's units, or a fixed variable's large coefficient, could hide a violation, or an error in the gradient. */
  private readonly tinyConstraints: boolean;
  private readonly tinyObjective: boolean;
  private divergence: Divergence | undefined = undefined;
  private iterations = 0;
  private leastError = Infinity;
  private lowestObjective = Infinity;
  private sinceHalving = 0;
  private idle = 0;
  private flatSteps = 0;
  private shortSteps = 0;
  private saddles = 0;
  private doubts = 0;
  private polishes = 0;

  constructor(
    { program, scaling }: State,
    private readonly incumbent: Incumbent,
    private readonly tolerance: number,
    private readonly patience: Patience,
  ) {
    const { objective, raisedRows, rescaledVariables } = scaling;
    const { problem, rowMultipliers } = program.functions;
    this.program = program;
    // The elastic form's multipliers say nothing of the user's problem.
    rowMultipliers.fill(0);
    this.leastMu = 0.01 * tolerance * Math.min(1, objective);
    this.tinyConstraints = rescaledVariables || program.free.length < problem.n || raisedRows;
    this.tinyObjective = program.form !== "elastic" && (rescaledVariables || objective > 1);
  }

  assess(state: State, anchor: Anchor, move: Move | undefined): Verdict | undefined {
    const { program } = this;
    const { functions } = program;
    const { point, routines, workspace } = state;
    const elastic = program.form === "elastic";
    if (!elastic) routines.unscaleMultipliers(workspace.state, functions.multipliers);
    const { primal, dual, steepest } = residualsAt(functions, point.user);
    // The unscaled test would pass anything whose values are all tiny, so the scaled problem must pass it too.
    const hidden = this.tinyConstraints ? routines.scaledViolation(program.record, point.record) : 0;
    const infeasibility = Math.max(primal, hidden);
    const masked = !elastic && program.free.length < point.user.x.length && fixedSlopeDominates(state, steepest);
    let error = Math.max(infeasibility, dual, this.tinyObjective || masked ? scaledDualError(state) : 0);
    this.incumbent.offer(point.user, infeasibility, error);
    const feasible = infeasibility <= OPTIMAL_ERROR;

    if (elastic) {
      if (infeasibility <= 0.1 * OPTIMAL_ERROR) return "feasible";
      // The gradient of ½‖r‖² vanishes with r, so it is the gradient of ‖r‖ that must be small.
      error = state.merit / Math.min(1, Math.sqrt(2 * point.objective));
    }
    if (this.patience.rescale && move && error > this.tolerance && routines.isStale(program.record, point.record))
      return "misscaled";
    const escape = (this.divergence ??= new Divergence(state)).assess(state, feasible && !elastic);
    if (escape) return escape;
    if (error <= this.tolerance) return "converged";
    if (error <= (this.patience.handover ?? 0)) return "near";

    this.count(move, error, elastic || infeasibility <= 1e-4 ? point.objective : Infinity);
    if (error <= OPTIMAL_ERROR && this.sinceHalving >= 15) return "levelled";
    if (!elastic && !feasible && anchor.futileUpdates >= 4 && Math.max(state.k, state.equationK) >= 1e8)
      return "blocked";
    if (this.flatSteps >= 12) return "stuck";
    if (this.shortSteps >= (this.patience.shortSteps ?? Infinity)) return "crawling";
    return this.idle >= this.patience.idle || this.iterations++ >= (this.patience.most ?? Infinity)
      ? "slow"
      : undefined;
  }

  /**
   * Small residuals can also mean a long, nearly flat slope, as −log x has far out, or a pole, as log x has at its bound.
   * A point has settled only if neither the Newton step nor a move onto a nearby bound promises a real gain.
   */
  settled(state: State, step: NewtonStep): boolean {
    const gain = -step.slope / Math.max(1, Math.abs(state.point.objective));
    const allowed = (step.length <= 1e-3 * state.size ? 1e-3 : 0) + 100 * Math.max(this.tolerance, 1e-10);
    return gain <= allowed && (this.program.form === "elastic" || this.gainAtBounds(state) <= 1e-3 + this.tolerance);
  }

  /**
   * The test divides by ‖∇f‖, so one steep variable, as in sqrt(y) at 0, can hide the gap that the others leave.
   * A few more steps close it.
   */
  wantsPolish({ terms, point, scaling }: State): boolean {
    const size = Math.max(Math.min(1, scaling.objective), Math.abs(point.objective));
    return terms.complementarity > 100 * this.tolerance * size && this.polishes++ < 4;
  }

  /** Says that a point passed the test but is no minimum. True once that has happened too often to go on. */
  doubt(): boolean {
    if (this.program.form !== "elastic") this.incumbent.doubt();
    return ++this.doubts > 100;
  }

  private count(move: Move | undefined, error: number, feasibleObjective: number): void {
    this.sinceHalving++;
    this.idle++;
    this.flatSteps = move?.flat ? this.flatSteps + 1 : 0;
    if (move) this.shortSteps = Math.max(0, this.shortSteps + (move.length < 0.5 ? 1 : -0.3));
    if (error < 0.5 * this.leastError || (move?.kind === "curvature" && this.saddles++ < 10)) {
      this.leastError = error;
      this.sinceHalving = this.idle = this.flatSteps = 0;
    }
    if (feasibleObjective + 1e-4 * Math.abs(feasibleObjective) < this.lowestObjective) {
      this.lowestObjective = feasibleObjective;
      this.idle = 0;
    }
  }

  private gainAtBounds({ point, routines }: State): number {
    const { model, multipliers } = this.program.functions;
    const { record, objective } = point.user;
    return routines.gainAtBounds(model, record, multipliers, OPTIMAL_ERROR) / Math.max(1, Math.abs(objective));
  }
}

function scaledDualError({ terms, steepness }: State): number {
  return Math.max(terms.stationarity, terms.complementarity) / steepness;
}

/** Whether the user's ‖∇f‖, by which the dual error is divided, is mostly owed to a fixed variable. */
function fixedSlopeDominates({ scaling, steepness }: State, steepest: number): boolean {
  return steepest * scaling.objective > 100 * steepness;
}
