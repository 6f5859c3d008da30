// The loops of the exterior method's searches: along the Newton direction, along a bent one, and along a flat one.
import { Reals } from "../../../support/assembly/heap";
import { LEAST_WEIGHT, NEGLIGIBLE_MISS } from "../../tuning.js";
import { followRows, Step } from "../newton/newton-step";
import { State } from "../newton/state";
import { combine, divide, dot, largest, randomAt } from "../vectors";

/** The slope along Δx of the equations' terms of 𝓛_k. */
export function slopeOfEquations(step: Step): f64 {
  const sides = step.state.sides;
  let slope: f64 = 0;
  for (let s = sides.firstEquation; s < sides.count; s++) slope -= step.state.updated[s] * step.move[sides.slot[s]];
  return slope;
}

/**
 * Makes the right-hand side of a bend: how far the rows at the trial point x + tΔx miss their linearisation, over t².
 * Returns the weighted sum of its squares, or NaN if the miss is within rounding.
 */
export function measureMiss(step: Step, t: f64): f64 {
  const state = step.state;
  const from = state.point.body;
  const to = state.trial.body;
  const rhs = step.rhs.clear(state.program.n);
  let miss: f64 = 0;
  for (let b = state.program.n, end = state.slots; b < end; b++) {
    rhs[b] = (from[b] + t * step.move[b] - to[b]) / (t * t);
    miss += step.weights[b] * rhs[b] * rhs[b];
  }
  return largest(rhs, state.slots) * t * t <= NEGLIGIBLE_MISS * max(1, largest(to, state.slots)) ? NaN : miss;
}

/** Adds to that right-hand side what the last bend has already made up for. */
export function addLastBend(step: Step): void {
  const n = step.state.program.n;
  followRows(step.state, step.bend);
  combine(step.rhs.from(n), step.rhs.from(n), 1, step.bend.from(n), step.state.program.m);
}

/**
 * Adds to that right-hand side how the Lagrangian's gradient has changed on the way to the differentiated trial point,
 * over t². Its part along the move is left out.
 */
export function addGradientChange(step: Step, t: f64): void {
  const state = step.state;
  const n = state.program.n;
  const rhs = step.rhs;
  combine(rhs, state.point.gradient, -1, state.trial.gradient, n);
  state.program.pattern.addTransposed(state.point.jacobian, -1, state.multipliers.from(n), rhs);
  state.program.pattern.addTransposed(state.trial.jacobian, 1, state.multipliers.from(n), rhs);
  divide(rhs, rhs, t * t, n);
  removeMove(step, rhs);
}

/** Makes the variables' part of a vector orthogonal to the move. */
export function removeMove(step: Step, vector: Reals): void {
  const n = step.state.program.n;
  combine(vector, vector, -dot(vector, step.move, n) / dot(step.move, step.move, n), step.move, n);
}

export function takeBend(step: Step): void {
  step.bend.copy(step.solution, step.state.program.n);
}

/** The longest step along the move that keeps a share of the distance to every kept side. */
export function stepToBoundary(step: Step, share: f64): f64 {
  const sides = step.state.sides;
  let steepest: f64 = 0;
  for (let s = sides.firstKept; s < sides.firstEquation; s++)
    steepest = max(steepest, (-sides.sign[s] * step.move[sides.slot[s]]) / step.state.c[s]);
  return (1 - share) / steepest;
}

/** An inequality's multiplier keeps at least `share` of its value. An equation's takes the whole of Δν. */
export function stepMultipliers(step: Step, share: f64): void {
  const sides = step.state.sides;
  const y = step.state.y;
  const dy = step.dy;
  step.savedY.copy(y, sides.count);
  for (let s = 0, end = sides.firstEquation; s < end; s++) y[s] = max(max(y[s] + dy[s], share * y[s]), LEAST_WEIGHT);
  const nu = y.from(sides.firstEquation);
  combine(nu, nu, 1, dy.from(sides.firstEquation), sides.count - sides.firstEquation);
}

export function restoreMultipliers(step: Step): void {
  step.state.y.copy(step.savedY, step.state.sides.count);
}

/** Makes the right-hand side random in the variables, the same each time, and 0 in the rows. */
export function setRandomSide(step: Step): void {
  step.rhs.clear(step.state.slots);
  for (let j = 0; j < step.state.program.n; j++) step.rhs[j] = randomAt(1, j) - 0.5;
}

/** Writes the variables' part of a vector, scaled to a largest entry of 1. */
export function normalise(state: State, vector: Reals, out: Reals): void {
  divide(out, vector, largest(vector, state.program.n), state.program.n);
}
