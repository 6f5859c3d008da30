import { Filter } from "./filter.js";
import type { NewtonStep } from "./newton-step.js";
import type { StepKind } from "./solution.js";
import type { Level, State } from "./state.js";

/** How a search ended. Unless its kind is "rejected", the state has moved and been measured. */
export interface Move {
  kind: StepKind;
  length: number;
  /** Whether 𝓛_k fell by no more than its rounding error. */
  flat: boolean;
  /** Whether a longer step lowered 𝓛_k, but only by leaving the feasible region far behind. */
  runaway: boolean;
}

const ARMIJO = 1e-4;
const MOST_BENDS = 4;

/** Backtracks on 𝓛_k along the Newton direction. */
export class LineSearch {
  readonly filter = new Filter();
  /** How many searches have left a function's domain, and the last point outside it. */
  domainFailures = 0;
  outside: Float64Array | undefined = undefined;
  /** The share of its distance to 0 that a kept side, or an inequality's multiplier, keeps in this step. */
  private share = NaN;

  constructor(
    private readonly state: State,
    private readonly step: NewtonStep,
  ) {}

  /** `record` is the least merit at any update. A point whose violation passes `tether` is a runaway. */
  search(record: number, tether: number): Move {
    const { state, step } = this;
    this.share = Math.max(1e-8, Math.min(0.01, state.merit));
    const boundary = Math.min(1, step.toBoundary(this.share));
    const first = Math.min(boundary, (10 * state.size) / step.length);
    const move = this.backtrack(first, record, Math.max(tether, state.violation));
    step.adaptDamping(move.length / boundary);
    return move;
  }

  private backtrack(first: number, record: number, tether: number): Move {
    const { state, step, share, filter } = this;
    const { program, sides } = state;
    const start = state.levelAt(state.point);
    const noise = state.noiseOf(start);
    const slope = Math.min(step.slope, 0);
    const shortest = Math.min(1e-10, (1e-17 * state.size) / step.length);
    const filtered = step.alpha === 0 && sides.firstEquation < sides.count && program.form !== "elastic";
    let bends = 0;
    let runaway = false;
    let inDomain = true;
    for (let t = first, trials = 0; trials < 64 && t >= shortest; trials++) {
      const level = step.tryPoint(t, bends > 0, share);
      if (!level && inDomain) this.noteDomainFailure();
      inDomain &&= level !== undefined;
      if (level && level.value < Infinity) {
        const falls = level.value <= start.value + ARMIJO * t * slope + noise;
        const flat = falls && level.value > start.value - noise;
        if (level.violation > tether) runaway ||= falls;
        else if (falls || (filtered && t === first && filter.accepts(start, level, -t * this.slopeOfRest()))) {
          const length = falls && t === 1 && bends === 0 ? this.extend(start.value - 100 * noise, level, tether) : t;
          if (this.take(length, Infinity)) {
            if (!falls) filter.add(start);
            return { kind: kindOf(length, bends), length, flat, runaway };
          }
        } else if (t === 1 && step.alpha === 0 && record < 1 && this.take(t, record / 2)) {
          // Near a solution the merit is the better judge: 𝓛_k may rise along a step that converges fast.
          return { kind: kindOf(t, bends), length: t, flat: false, runaway };
        }
        if (!program.functions.linear && bends < MOST_BENDS && step.bendAt(t, step.length, bends > 0)) {
          bends++;
          continue;
        }
      }
      t /= 2;
    }
    return { kind: "rejected", length: 0, flat: true, runaway };
  }

  /**
   * On a quadratic, a Newton step gains half of what its slope predicts. A larger gain means that the curvature is
   * fading, or that α has shortened the step, so it is doubled while 𝓛_k falls. Leaves the trial point at the best.
   */
  private extend(start: number, full: Level, tether: number): number {
    const { state, step, share } = this;
    if (start - full.value <= -0.55 * step.slope) return 1;
    const longest = Math.min(64, (10 * state.size) / step.length, step.toBoundary(0.1));
    let t = 1;
    for (let lowest = full.value; 2 * t <= longest; t *= 2) {
      const level = step.tryPoint(2 * t, false, share);
      if (!level || !(level.value < lowest) || level.violation > tether) {
        step.tryPoint(t, false, share);
        break;
      }
      lowest = level.value;
    }
    return t;
  }

  /** The slope along Δx of 𝓛_k without the equations' terms. */
  private slopeOfRest(): number {
    const { routines, workspace } = this.state;
    return this.step.slope - routines.slopeOfEquations(workspace.step);
  }

  /** Moves to the trial point, provided that it has derivatives and a merit of at most `ceiling`. */
  private take(t: number, ceiling: number): boolean {
    const { state } = this;
    const { routines, workspace, program } = state;
    if (!program.differentiate(state.trial)) return false;
    // A barrier cuts steps short at its boundary, far from where the equations' full Δν would be right.
    routines.stepMultipliers(workspace.step, this.share, program.form === "slack" ? Math.min(1, t) : 1);
    state.moveToTrial();
    if (state.merit <= ceiling) return true;
    routines.restoreMultipliers(workspace.step);
    state.moveToTrial();
    return false;
  }

  private noteDomainFailure(): void {
    const { x } = this.state.trial.user;
    this.domainFailures++;
    (this.outside ??= new Float64Array(x.length)).set(x);
  }
}

function kindOf(length: number, bends: number): StepKind {
  return bends > 0 ? "corrected" : length < 1 ? "damped" : length > 1 ? "extended" : "newton";
}
