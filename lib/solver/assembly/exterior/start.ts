// The loops of exterior/start.ts: the multipliers with which an exterior phase begins.
import { Reals } from "../../../support/assembly/heap";
import { LEAST_WEIGHT, NEAR_ZERO } from "../../tuning.js";
import { State } from "../newton/state";
import { Form } from "../problem/program";
import { fill } from "../vectors";

/** λ = 1 and ν = 0, and one k for all the inequalities. */
export function resetMultipliers(state: State): void {
  const sides = state.sides;
  fill(state.y.clear(sides.count), 1, sides.firstEquation);
  state.lambda.copy(state.y, sides.count);
  fill(state.kFactors, 1, sides.firstKept);
}

/** Lowers the running multipliers of a linearised state to ȳ. */
export function settleColdMultipliers(state: State): void {
  const program = state.program;
  const sides = state.sides;
  for (let s = 0; s < sides.firstEquation; s++) state.y[s] = max(LEAST_WEIGHT, min(1, state.updated[s]));
  // The multiplier of a violated row of the elastic form is known: it is −r.
  for (let s = 0; program.form == Form.Elastic && s < sides.count; s++) {
    const row = sides.slot[s] - program.n;
    const multiplier = row < 0 ? 0 : -sides.sign[s] * state.point.body[program.added[row]];
    if (s < sides.firstEquation && !(multiplier > 0)) continue;
    state.y[s] = multiplier;
    state.lambda[s] = multiplier;
  }
}

/**
 * Takes multipliers in the user's units, at a measured point. Failing its own, a bound that holds a variable gets the
 * rest of that variable's gradient.
 */
export function takeMultipliers(state: State, ofRows: Reals, ofBounds: Reals | null): void {
  const program = state.program;
  const sides = state.sides;
  const n = program.n;
  const multipliers = state.multipliers.copy(state.point.gradient, n);
  for (let i = 0; i < program.m; i++) multipliers[n + i] = (ofRows[i] * program.objectiveScale) / program.rowScales[i];
  program.pattern.addTransposed(state.point.jacobian, -1, multipliers.from(n), multipliers);
  if (ofBounds)
    for (let slot = 0; slot < program.freeCount; slot++)
      multipliers[slot] = ofBounds[program.free[slot]] * program.objectiveScale * program.units[program.free[slot]];
  for (let s = 0; s < sides.count; s++) {
    const multiplier = sides.sign[s] * multipliers[sides.slot[s]];
    const held =
      sides.slot[s] >= n || (ofBounds !== null && s >= sides.firstKept) || state.c[s] <= min(multiplier, NEAR_ZERO);
    state.y[s] = s >= sides.firstEquation ? multiplier : held ? max(0, multiplier) : 0;
  }
}

/** Raises the inequalities' running multipliers of a linearised state off 0. */
export function settleWarmMultipliers(state: State, mu: f64): void {
  const sides = state.sides;
  const y = state.y;
  for (let s = 0; s < sides.firstKept; s++) y[s] = max(max(y[s], LEAST_WEIGHT), min(state.lambda[s], state.updated[s]));
  for (let s = sides.firstKept; s < sides.firstEquation; s++) y[s] = max(y[s], mu / max(state.c[s], NEAR_ZERO));
}
