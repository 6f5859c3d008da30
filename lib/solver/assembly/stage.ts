// The loops of ../stage.ts: how a phase begins.
import { Reals } from "../../support/assembly/heap";
import { Form } from "./program";
import { inside } from "./start";
import { State } from "./state";
import { fill } from "./vectors";

/** Takes the point's variables from the user's. Slack and elastic variables need the user's rows too. */
export function scalePoint(state: State, margin: f64): void {
  const program = state.program;
  const body = state.point.body;
  const user = state.point.user;
  for (let slot = 0; slot < program.freeCount; slot++)
    body[slot] = user.x[program.free[slot]] / program.units[program.free[slot]];
  for (let i = 0, b = program.n; program.form != Form.Plain && i < program.m; i++, b++) {
    const j = program.added[i];
    const value = program.rowScales[i] * user.rows[i];
    if (program.form == Form.Elastic) body[j] = value - inside(value, program.lower[b], program.upper[b], 0, 1);
    else if (j >= 0) body[j] = inside(value, program.lower[j], program.upper[j], margin, 1);
  }
}

/** λ = 1 and ν = 0, and one k for all the inequalities. */
export function resetMultipliers(state: State): void {
  const sides = state.sides;
  fill(state.y.clear(sides.count), 1, sides.firstEquation);
  state.anchor.copy(state.y, sides.count);
  fill(state.stretch, 1, sides.firstKept);
}

/** Lowers the running multipliers of a linearised state to `boost` · ȳ. */
export function settleColdMultipliers(state: State, boost: f64): void {
  const program = state.program;
  const sides = state.sides;
  for (let s = 0; s < sides.firstEquation; s++) state.y[s] = max(1e-100, min(1, boost * state.updated[s]));
  // The multiplier of a violated row of the elastic form is known: it is −r.
  for (let s = 0; program.form == Form.Elastic && s < sides.count; s++) {
    const row = sides.slot[s] - program.n;
    const multiplier = row < 0 ? 0 : -sides.sign[s] * state.point.body[program.added[row]];
    if (s < sides.firstEquation && !(multiplier > 0)) continue;
    state.y[s] = multiplier;
    state.anchor[s] = multiplier;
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
    const held = sides.slot[s] >= n || state.c[s] <= min(multiplier, 1e-3);
    state.y[s] = s >= sides.firstEquation ? multiplier : held ? max(0, multiplier) : 0;
  }
}

/** Raises the inequalities' running multipliers of a linearised state off 0. */
export function settleWarmMultipliers(state: State, mu: f64): void {
  const sides = state.sides;
  const y = state.y;
  for (let s = 0; s < sides.firstKept; s++) y[s] = max(max(y[s], 1e-100), min(state.anchor[s], state.updated[s]));
  for (let s = sides.firstKept; s < sides.firstEquation; s++) y[s] = max(y[s], mu / max(state.c[s], 1e-3));
}
