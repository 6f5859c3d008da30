import type { NewtonStep } from "./newton-step.js";
import type { Level, State } from "./state.js";
import { addScaled } from "./vectors.js";

/** The longest step along `move` that keeps a share of the distance to every kept side. */
export function stepToBoundary(state: State, move: Float64Array, share: number): number {
  const { firstKept, firstEquation, slot, sign } = state.sides;
  let steepest = 0;
  for (let s = firstKept; s < firstEquation; s++)
    steepest = Math.max(steepest, (-sign[s] * move[slot[s]]) / state.c[s]);
  return (1 - share) / steepest;
}

/** A bend, or rounding, may not take a variable across a kept bound. */
function holdBack(state: State, share: number): void {
  const { firstKept, firstEquation, slot, sign, limit } = state.sides;
  const { n } = state.program;
  const from = state.point.body;
  const to = state.trial.body;
  for (let s = firstKept; s < firstEquation; s++) {
    const j = slot[s];
    const closest = limit[s] + sign[s] * share * state.c[s];
    const replacement = closest === limit[s] ? from[j] : closest;
    if (j < n && sign[s] * (to[j] - closest) <= 0) to[j] = replacement;
  }
}

/** Evaluates the trial point x + tΔx, or x + tΔx + t²·bend. Undefined outside a function's domain. */
export function tryPoint(state: State, step: NewtonStep, t: number, bent: boolean, share: number): Level | undefined {
  const { program, trial } = state;
  trial.body.set(state.point.body);
  addScaled(trial.body, t, step.move, program.n);
  if (bent) addScaled(trial.body, t * t, step.bend, program.n);
  holdBack(state, share);
  return program.evaluate(trial) ? state.levelAt(trial) : undefined;
}
