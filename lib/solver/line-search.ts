import type { NewtonStep } from "./newton-step.js";
import type { StepKind } from "./solution.js";
import type { State } from "./state.js";
import { largest } from "./vectors.js";
import { T } from "./tune.js";

/** How a search ended. Unless its kind is "rejected", the state has moved and been measured. */
export interface Move {
  kind: StepKind;
  length: number;
  /** For a rejected step: 𝓛_k fell only by leaving the feasible region far behind. */
  runaway?: boolean;
  /** Whether some trial point lay outside a function's domain. */
  leftDomain: boolean;
  /** Whether 𝓛_k fell by no more than its rounding error. */
  flat: boolean;
}

const ARMIJO = 1e-4;
export const ROUNDING = 10 * Number.EPSILON;

/** The longest step along `move` that keeps a share of the distance to every kept side. */
export function stepToBoundary(state: State, move: Float64Array, share: number): number {
  const { firstKept, firstEquation, slot, sign } = state.sides;
  let t = Infinity;
  for (let s = firstKept; s < firstEquation; s++) {
    const change = sign[s] * move[slot[s]];
    if (change < 0) t = Math.min(t, ((share - 1) * state.c[s]) / change);
  }
  return t;
}

/** Backtracks on 𝓛_k along the Newton direction. */
export class LineSearch {
  private readonly savedY: Float64Array;

  constructor(
    private readonly state: State,
    private readonly step: NewtonStep,
  ) {
    this.savedY = new Float64Array(state.y.length);
  }

  /** `record` is the least merit at any update. A point whose violation passes `tether` is a runaway. */
  search(record: number, tether: number): Move {
    const { state, step } = this;
    const { program } = state;
    const share = Math.max(1e-8, Math.min(0.01, state.merit));
    const size = Math.max(1, largest(state.point.body, program.n));
    const start = state.rescaledLagrangian(state.point);
    const noise = ROUNDING * state.magnitude;
    const slope = Math.min(step.slope, 0);
    const first = Math.min(1, ((T.cap ?? 10) * size) / step.length, stepToBoundary(state, step.move, share));
    let bent = false;
    let mayBend = !program.linear && !T.noBend;
    let leftDomain = false;
    let t = first;
    for (let trials = 0; trials < 60; trials++) {
      const evaluated = this.place(t, bent, share);
      const value = evaluated ? state.rescaledLagrangian(state.trial) : NaN;
      leftDomain ||= !evaluated;
      const kind = bent ? "corrected" : t < 1 ? "damped" : "newton";
      if (value <= start + ARMIJO * t * slope + noise) {
        const violation = state.violationAt(state.trial);
        if (violation > tether && violation > state.violation)
          return { kind: "rejected", length: 0, runaway: true, leftDomain, flat: false };
        if (this.take(t, bent, share, Infinity)) return { kind, length: t, leftDomain, flat: value > start - noise };
      } else if (t === 1 && step.alpha === 0 && record < (T.recCut ?? 1) && value < Infinity) {
        // Near a solution the merit is the better judge: 𝓛_k may rise along a step that converges fast.
        if (this.take(t, bent, share, record / 2)) return { kind, length: t, leftDomain, flat: false };
      }
      if (mayBend && value < Infinity) {
        const bendLength = step.computeBend(t);
        bent = bendLength > 0 && t * bendLength < step.length;
        mayBend = !bent && bendLength > 0 && !!(T.rebend ?? 1);
        if (bent) continue;
      }
      // The least point of the parabola through the two values and the slope, kept within limits.
      const least = (-slope * t * t) / (2 * (value - start - slope * t));
      t = least > 0 ? Math.min(0.5 * t, Math.max(least, (T.minCut ?? 0.5) * t)) : 0.5 * t;
      if (t * step.length < 1e-17 * size && t < 1e-10) break;
    }
    return { kind: "rejected", length: 0, leftDomain, flat: true };
  }

  /** Evaluates the trial point x + tΔx, or x + tΔx + t²·bend. */
  private place(t: number, bent: boolean, share: number): boolean {
    const { state } = this;
    const { move, bend } = this.step;
    const { n } = state.program;
    const from = state.point.body;
    const to = state.trial.body;
    for (let j = 0; j < n; j++) to[j] = from[j] + t * (bent ? move[j] + t * bend[j] : move[j]);
    // A bend, or rounding, may not take a variable across a kept bound.
    const { firstKept, firstEquation, slot, sign, limit } = state.sides;
    for (let s = firstKept; s < firstEquation; s++) {
      const j = slot[s];
      if (j >= n || sign[s] * (to[j] - limit[s]) >= share * state.c[s]) continue;
      const closest = limit[s] + sign[s] * share * state.c[s];
      to[j] = closest === limit[s] ? from[j] : closest;
    }
    return state.program.evaluate(state.trial);
  }

  /** Moves to the trial point, provided that it has derivatives and a merit of at most `ceiling`. */
  private take(t: number, bent: boolean, share: number, ceiling: number): boolean {
    const { state, savedY } = this;
    if (!state.program.differentiate(state.trial)) return false;
    const { y } = state;
    const { dy, bendDy } = this.step;
    const { firstEquation, count } = state.sides;
    const curve = bent && T.bendY ? t * t : 0;
    savedY.set(y);
    for (let s = 0; s < firstEquation; s++)
      y[s] = Math.max(y[s] + (T.tY ? t : 1) * dy[s] + curve * bendDy[s], share * y[s], 1e-100);
    for (let s = firstEquation; s < count; s++) y[s] += (T.fullY ? 1 : t) * dy[s] + curve * bendDy[s];
    state.swap();
    state.measure();
    if (state.merit <= ceiling) return true;
    y.set(savedY);
    state.swap();
    state.measure();
    return false;
  }
}
