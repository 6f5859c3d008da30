import { Filter, type FilterPoint } from "../newton/filter.js";
import { kindOfStep, type Move } from "../newton/move.js";
import * as tuning from "../tuning.js";
import type { ExteriorState, Level } from "./state.js";
import type { ExteriorStep } from "./step.js";

/** The filter weighs the equations against the rest of 𝓛_k. */
const forFilter = (level: Level): FilterPoint => ({ violation: level.equations, objective: level.withoutEquations });

/** Backtracks on 𝓛_k along the Newton direction. */
export class LineSearch {
  readonly filter = new Filter();
  /** The share of its distance to 0 that a kept side, or an inequality's multiplier, keeps in this step. */
  private share = NaN;

  constructor(
    private readonly state: ExteriorState,
    private readonly step: ExteriorStep,
  ) {}

  /** `leastMerit` is the least merit at any update. A point whose violation passes `violationLimit` is a runaway. */
  search(leastMerit: number, violationLimit: number): Move {
    const { state, step } = this;
    this.share = Math.max(tuning.LEAST_MARGIN, Math.min(tuning.MARGIN, state.merit));
    const first = Math.min(1, step.toBoundary(this.share), (tuning.LONGEST_STEP * state.size) / step.length);
    return this.backtrack(first, leastMerit, Math.max(violationLimit, state.violation));
  }

  private backtrack(first: number, leastMerit: number, violationLimit: number): Move {
    const { state, step, share, filter } = this;
    const { program, sides } = state;
    const start = state.levelAt(state.point);
    const noise = state.noiseOf(start);
    const slope = Math.min(step.slope, 0);
    const shortest = Math.min(tuning.SHORTEST_LENGTH, (tuning.SHORTEST_MOVE * state.size) / step.length);
    const filtered = step.alpha === 0 && sides.firstEquation < sides.count && program.form !== "elastic";
    let bends = 0;
    let runaway = false;
    let inDomain = true;
    for (let t = first, trials = 0; trials < tuning.MOST_TRIALS && t >= shortest; trials++) {
      const level = step.tryPoint(t, bends > 0, share);
      if (!level && inDomain) program.functions.noteDomainFailure(state.trial.user);
      inDomain &&= level !== undefined;
      if (level && level.value < Infinity) {
        const falls = level.value <= start.value + tuning.ARMIJO * t * slope + noise;
        const flat = falls && level.value > start.value - noise;
        if (level.violation > violationLimit) runaway ||= falls;
        else if (falls || (filtered && t === first && this.filterAccepts(start, level, t))) {
          const length =
            falls && t === 1 && bends === 0
              ? this.extend(start.value - tuning.CLEAR_GAIN * noise, level, violationLimit)
              : t;
          if (this.take(Infinity)) {
            if (!falls) filter.add(forFilter(start));
            return { kind: kindOfStep(length, bends > 0), length, flat, runaway };
          }
        } else if (t === 1 && step.alpha === 0 && leastMerit < 1 && this.take(tuning.PROGRESS * leastMerit)) {
          // Near a solution the merit is the better judge: 𝓛_k may rise along a step that converges fast.
          return { kind: kindOfStep(t, bends > 0), length: t, flat: false, runaway };
        }
        if (!program.functions.linear && bends < tuning.MOST_CORRECTIONS && step.bendAt(t, step.length, bends > 0)) {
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
   * fading, or that α has shortened the step, so it is lengthened while 𝓛_k falls. Leaves the trial point at the best.
   */
  private extend(start: number, full: Level, violationLimit: number): number {
    const { state, step, share } = this;
    // A gain that comes from the constraints' terms is for the multipliers to take up, and not for a longer step.
    if (state.terms.stationarity < state.primalError) return 1;
    if (start - full.value <= -tuning.EXTENSION_GAIN * step.slope) return 1;
    const longest = Math.min(
      (tuning.LONGEST_STEP * state.size) / step.length,
      step.toBoundary(tuning.EXTENSION_KEPT_SHARE),
    );
    let best = 1;
    let lowest = full.value;
    for (const t of tuning.EXTENSIONS) {
      if (t > longest) break;
      const level = step.tryPoint(t, false, share);
      if (!level || !(level.value < lowest) || level.violation > violationLimit) {
        step.tryPoint(best, false, share);
        break;
      }
      lowest = level.value;
      best = t;
    }
    return best;
  }

  private filterAccepts(from: Level, to: Level, t: number): boolean {
    const { routines, workspace } = this.state;
    if (this.filter.size > tuning.FILTER_CAPACITY) return false;
    const slope = this.step.slope - routines.slopeOfEquations(workspace.step);
    return this.filter.accepts(forFilter(from), forFilter(to), t * slope, 1);
  }

  /** Moves to the trial point, provided that it has derivatives and a merit of at most `ceiling`. */
  private take(ceiling: number): boolean {
    const { state } = this;
    const { routines, workspace, program } = state;
    if (!program.differentiate(state.trial)) return false;
    routines.stepMultipliers(workspace.step, this.share);
    state.moveToTrial();
    if (state.merit <= ceiling) return true;
    routines.restoreMultipliers(workspace.step);
    state.moveToTrial();
    return false;
  }
}
