import type { Move } from "../newton/move.js";
import * as tuning from "../tuning.js";

/** When a phase should give way to another. */
export interface Patience {
  /** How many iterations may pass in which the error does not halve, nor the objective fall along feasible points. */
  idle: number;
  /** How many iterations may pass in all. */
  most?: number;
  /** How far short steps may outnumber long ones. */
  shortSteps?: number;
  /** Whether the phase ends when it leaves a saddle. */
  local?: boolean;
  /** Whether the phase ends when it has outgrown its scaling, or its gradients have. A scaling that hides a saddle always ends it. */
  rescale?: boolean;
}

/** Counts the iterations of a phase that gain nothing. */
export class Progress {
  /** The iterations since an error last halved. */
  sinceHalving = 0;
  private iterations = 0;
  private readonly leastErrors = { residuals: Infinity, flatness: Infinity };
  private lowestObjective = Infinity;
  private idle = 0;
  private flatSteps = 0;
  private shortSteps = 0;
  private saddles = 0;
  private asked = 0;
  private wait = 0;

  constructor(private readonly patience: Patience) {}

  /** Counts an iteration. `objective` is Infinity unless the point is nearly feasible. */
  count(move: Move | undefined, error: number, objective: number): "stuck" | "crawling" | "slow" | undefined {
    const { patience } = this;
    this.sinceHalving++;
    this.idle++;
    this.flatSteps = move?.flat ? this.flatSteps + 1 : 0;
    if (move)
      this.shortSteps += move.length < tuning.SHORT_STEP ? 1 : -Math.min(this.shortSteps, tuning.LONG_STEP_CREDIT);
    if (move?.kind === "curvature" && this.saddles++ < tuning.PROGRESSING_SADDLES)
      this.leastErrors.residuals = Infinity;
    this.wait--;
    this.note("residuals", error);
    if (objective + tuning.CLEARLY_LOWER * Math.abs(objective) < this.lowestObjective) {
      this.lowestObjective = objective;
      this.idle = 0;
    }
    if (this.flatSteps >= tuning.LONG_STREAK || this.asked >= tuning.LONG_STREAK) return "stuck";
    if (this.shortSteps >= (patience.shortSteps ?? Infinity)) return "crawling";
    return this.idle >= patience.idle || this.iterations++ >= (patience.most ?? Infinity) ? "slow" : undefined;
  }

  /** A verdict costs about two iterations, so each one that does not end the phase makes the next wait longer. */
  mayAsk(): boolean {
    if (this.wait > 0) return false;
    this.wait = ++this.asked / 2;
    return true;
  }

  /** Says that a stationary point is being left. */
  leaveSaddle(): "stuck" | undefined {
    this.asked = 0;
    return this.saddles > tuning.MOST_SADDLES ? "stuck" : undefined;
  }

  /** Any measure that halves is progress: the residuals, or the inverse of the rows' slope. */
  note(measure: "residuals" | "flatness", error: number): void {
    if (!(error < tuning.PROGRESS * this.leastErrors[measure])) return;
    this.leastErrors[measure] = error;
    this.sinceHalving = this.idle = this.flatSteps = 0;
  }
}
