// The loops of the interior iteration. Each inequality cᵢ(x) ≥ 0 has a slack dᵢ > 0, which stands for cᵢ(x) but need
// not equal it before the end. A bound's slack always does.
import { Bytes, Reals, record, resultRecord } from "../../../support/assembly/heap";
import { NOISE } from "../../../model/derivatives/codes.js";
import { BARRIER_PULL, MULTIPLIER_BAND } from "../../tuning.js";
import { Step } from "../newton/newton-step";
import { State } from "../newton/state";
import { isKept, mostSides } from "../problem/sides";
import { combine, fill } from "../vectors";

/** The arrays have an entry for each side, in the order of `Sides`. */
@unmanaged
export class Slacks {
  step: Step;
  slack: Reals;
  trialSlack: Reals;
  /** What the direction is to remove: cᵢ − dᵢ, and gⱼ for an equation. A second-order correction changes it. */
  residual: Reals;
  /** What the direction is to make of each yᵢ dᵢ. It is μ, unless a corrector has moved it. */
  target: Reals;
  /** Δd. With the step's `move` and `dy` it makes up the direction. */
  dSlack: Reals;
  /** A second direction, to blend with the first or to return to. */
  otherMove: Reals;
  otherDy: Reals;
  otherDSlack: Reals;
}

export function slacksOf(step: Step): Slacks {
  const slacks = record<Slacks>();
  const most = mostSides(step.state.program);
  slacks.step = step;
  slacks.slack = Reals.allocate(most);
  slacks.trialSlack = Reals.allocate(most);
  slacks.residual = Reals.allocate(most);
  slacks.target = Reals.allocate(most);
  slacks.dSlack = Reals.allocate(most);
  slacks.otherMove = Reals.allocate(step.state.slots);
  slacks.otherDy = Reals.allocate(most);
  slacks.otherDSlack = Reals.allocate(most);
  return slacks;
}

/**
 * Moves each limit outwards by `share`, or by more than its rounding, unless it protects a domain. Equations often hold a variable at its
 * bound, which leaves no interior, and the multipliers would then grow without limit.
 */
export function relaxLimits(state: State, guarded: Bytes, share: f64): void {
  const sides = state.sides;
  for (let s = 0; s < sides.firstEquation; s++)
    if (!isKept(state.program, guarded, sides.slot[s]))
      sides.limit.add(s, -sides.sign[s] * max(share, NOISE * abs(sides.limit[s])));
}

/**
 * At a measured point, puts each row's slack inside its limits by `margin`, as a start is inside its bounds. A row that
 * protects a domain, as `guarded` says, keeps its true slack. Each multiplier is `first`, but makes y · d at most `most`.
 */
export function startSlacks(slacks: Slacks, margin: f64, guarded: Bytes, most: f64): void {
  const state = slacks.step.state;
  const program = state.program;
  const sides = state.sides;
  state.y.clear(sides.count);
  for (let s = 0; s < sides.firstEquation; s++) {
    const b = sides.slot[s];
    const width = program.upper[b] - program.lower[b];
    const least = margin * min(width, max(1, abs(sides.limit[s])));
    const exact = b < program.n || (isKept(program, guarded, b) && state.c[s] > 0);
    slacks.slack[s] = exact ? state.c[s] : min(max(state.c[s], least), width - least);
    state.y[s] = min(1, most / slacks.slack[s]);
  }
}

/** The errors of an interior point. */
@unmanaged
export class InteriorErrors {
  /** The sum, the largest and the sum of squares of the residuals' sizes. */
  residualSum: f64;
  largestResidual: f64;
  residualSquares: f64;
  /** ‖∇L‖₂² */
  dualSquares: f64;
  /** Of the products yᵢ dᵢ. */
  meanProduct: f64;
  leastProduct: f64;
  largestProduct: f64;
  productSquares: f64;
  /** The mean size of a multiplier. */
  meanMultiplier: f64;
  /** The largest multiplier of an inequality. */
  largestMultiplier: f64;
}

/** Writes the residuals at a measured point. */
export function measureSlacks(slacks: Slacks): InteriorErrors {
  const state = slacks.step.state;
  const sides = state.sides;
  const errors = resultRecord<InteriorErrors>();
  memory.fill(changetype<usize>(errors), 0, offsetof<InteriorErrors>());
  errors.leastProduct = sides.firstEquation > 0 ? Infinity : 0;
  for (let s = 0, count = sides.count; s < count; s++) {
    let residual = state.c[s];
    if (s < sides.firstEquation) {
      const product = state.y[s] * slacks.slack[s];
      residual -= slacks.slack[s];
      errors.meanProduct += product;
      errors.productSquares += product * product;
      errors.largestMultiplier = max(errors.largestMultiplier, state.y[s]);
      errors.leastProduct = min(errors.leastProduct, product);
      errors.largestProduct = max(errors.largestProduct, product);
    }
    slacks.residual[s] = residual;
    errors.residualSum += abs(residual);
    errors.residualSquares += residual * residual;
    errors.largestResidual = max(errors.largestResidual, abs(residual));
    errors.meanMultiplier += abs(state.y[s]);
  }
  errors.meanProduct /= max(1, sides.firstEquation);
  errors.meanMultiplier /= max(1, sides.count);
  for (let j = 0, n = state.program.n; j < n; j++) errors.dualSquares += state.residual[j] * state.residual[j];
  return errors;
}

export function setTargets(slacks: Slacks, mu: f64): void {
  fill(slacks.target, mu, slacks.step.state.sides.firstEquation);
}

/**
 * Eliminating Δd from y · d = target and c − d = 0 leaves a row of the same form as the exterior method's, with
 * D = y/d and ȳ = (target − y · residual)/d. An equation is a row with a huge D. The barrier's slight pull
 * belongs to the objective's gradient. It is passed along in ȳ, and `completeDirection` takes it out of Δy again.
 */
export function lineariseSlacks(slacks: Slacks, equationK: f64): void {
  const state = slacks.step.state;
  const sides = state.sides;
  const y = state.y;
  for (let s = 0, end = sides.firstEquation; s < end; s++) {
    const inverse = 1 / slacks.slack[s];
    state.weights[s] = y[s] * inverse;
    state.updated[s] = (slacks.target[s] - y[s] * slacks.residual[s]) * inverse - BARRIER_PULL * slacks.target[s];
  }
  for (let s = sides.firstEquation, end = sides.count; s < end; s++) {
    state.weights[s] = equationK;
    state.updated[s] = y[s] - equationK * slacks.residual[s];
  }
}

/** Completes a direction with Δd, from the linearised y · d = target. That is more accurate than JΔx where d is tiny. */
export function completeDirection(slacks: Slacks): void {
  const step = slacks.step;
  const sides = step.state.sides;
  const y = step.state.y;
  const n = step.state.program.n;
  for (let s = 0, end = sides.firstEquation; s < end; s++) {
    step.dy.add(s, BARRIER_PULL * slacks.target[s]);
    slacks.dSlack[s] =
      sides.slot[s] < n
        ? sides.sign[s] * step.move[sides.slot[s]]
        : (slacks.target[s] - slacks.slack[s] * (y[s] + step.dy[s])) / y[s];
  }
}

/** Makes the direction the other one as well. */
export function saveDirection(slacks: Slacks): void {
  const step = slacks.step;
  slacks.otherMove.copy(step.move, step.state.slots);
  slacks.otherDy.copy(step.dy, step.state.sides.count);
  slacks.otherDSlack.copy(slacks.dSlack, step.state.sides.firstEquation);
}

function blend(vector: Reals, other: Reals, share: f64, length: i32): void {
  if (share == 0) vector.copy(other, length);
  else for (let i = 0; i < length; i++) vector[i] = other[i] + share * (vector[i] - other[i]);
}

/** Replaces the direction by other + share · (direction − other). A share of 0 returns to the other one. */
export function blendDirections(slacks: Slacks, share: f64): void {
  const step = slacks.step;
  blend(step.move, slacks.otherMove, share, step.state.slots);
  blend(step.dy, slacks.otherDy, share, step.state.sides.count);
  blend(slacks.dSlack, slacks.otherDSlack, share, step.state.sides.firstEquation);
}

/** How far a direction can go, and where that leads. */
@unmanaged
export class Reach {
  /** The longest steps up to 1 that go at most a given fraction of the way to d = 0, and to y = 0. */
  primal: f64;
  dual: f64;
  /** Σ (yᵢ dᵢ)² after those steps. */
  productSquares: f64;
}

/** The reach of what `blendDirections(share)` would give. A share of 1 stands for the direction itself. */
export function reachOf(slacks: Slacks, share: f64, fraction: f64): Reach {
  const count = slacks.step.state.sides.firstEquation;
  const y = slacks.step.state.y;
  const slack = slacks.slack;
  const dy = slacks.step.dy;
  const dSlack = slacks.dSlack;
  const otherDy = share == 1 ? dy : slacks.otherDy;
  const otherDSlack = share == 1 ? dSlack : slacks.otherDSlack;
  let primal = 1 / fraction;
  let dual = primal;
  for (let s = 0; s < count; s++) {
    const slackFall = share * (otherDSlack[s] - dSlack[s]) - otherDSlack[s];
    const yFall = share * (otherDy[s] - dy[s]) - otherDy[s];
    if (primal * slackFall > slack[s]) primal = slack[s] / slackFall;
    if (dual * yFall > y[s]) dual = y[s] / yFall;
  }
  const reach = resultRecord<Reach>();
  reach.primal = primal = primal == 1 / fraction ? 1 : fraction * primal;
  reach.dual = dual = dual == 1 / fraction ? 1 : fraction * dual;
  let squares: f64 = 0;
  for (let s = 0; s < count; s++) {
    const product =
      (slack[s] + primal * (otherDSlack[s] + share * (dSlack[s] - otherDSlack[s]))) *
      (y[s] + dual * (otherDy[s] + share * (dy[s] - otherDy[s])));
    squares += product * product;
  }
  reach.productSquares = squares;
  return reach;
}

/** Moves the target of each y · d that steps of the given lengths would take outside [low, high], by as much as it misses. */
export function recentreTargets(slacks: Slacks, primal: f64, dual: f64, low: f64, high: f64): void {
  const step = slacks.step;
  for (let s = 0, end = step.state.sides.firstEquation; s < end; s++) {
    const product = (slacks.slack[s] + primal * slacks.dSlack[s]) * (step.state.y[s] + dual * step.dy[s]);
    slacks.target.add(s, product < low ? low - product : product > high ? max(high - product, -high) : 0);
  }
}

/** The slope along the direction of the barrier objective f − μ · `slackLogs`. */
export function barrierSlope(slacks: Slacks, mu: f64): f64 {
  const state = slacks.step.state;
  let slope: f64 = 0;
  for (let s = 0, end = state.sides.firstEquation; s < end; s++)
    slope -= mu * slacks.dSlack[s] * (1 / slacks.slack[s] - BARRIER_PULL);
  for (let j = 0, n = state.program.n; j < n; j++) slope += state.point.gradient[j] * slacks.step.move[j];
  return slope;
}

/** Σ (log dᵢ − BARRIER_PULL · dᵢ), with a logarithm only when the running product nears the end of the range of doubles. */
function sumOfLogs(values: Reals, length: i32): f64 {
  let sum: f64 = 0;
  let product: f64 = 1;
  for (let i = 0; i < length; i++) {
    product *= values[i];
    sum -= BARRIER_PULL * values[i];
    if (product > 1e-100 && product < 1e100) continue;
    sum += Math.log(product);
    product = 1;
  }
  return sum + Math.log(product);
}

export function slackLogs(slacks: Slacks): f64 {
  return sumOfLogs(slacks.slack, slacks.step.state.sides.firstEquation);
}

/** What the filter weighs at a trial point, beside its objective. */
@unmanaged
export class TrialLevel {
  /** As `slackLogs`. */
  logs: f64;
  residualSum: f64;
}

/**
 * Gives the evaluated trial point its slacks, a step t along the direction. Where a row's value is at least the share
 * `follow` of its slack, the slack takes that value. That removes the residual, and costs the barrier little or nothing.
 */
export function measureTrial(slacks: Slacks, t: f64, follow: f64): TrialLevel {
  const state = slacks.step.state;
  const sides = state.sides;
  const c = state.levelC;
  const trial = slacks.trialSlack;
  const n = state.program.n;
  sides.values(state.trial.body, c);
  combine(trial, slacks.slack, t, slacks.dSlack, sides.firstEquation);
  let sum: f64 = 0;
  for (let s = 0, end = sides.firstEquation; s < end; s++)
    if (sides.slot[s] < n || c[s] > follow * trial[s]) trial[s] = c[s];
    else sum += abs(c[s] - trial[s]);
  for (let s = sides.firstEquation, end = sides.count; s < end; s++) sum += abs(c[s]);
  const level = resultRecord<TrialLevel>();
  level.logs = sumOfLogs(trial, sides.firstEquation);
  level.residualSum = sum;
  return level;
}

/** The residual of a second-order correction: t times the last one, plus that of the trial point which it led to. */
export function correctResiduals(slacks: Slacks, t: f64): void {
  const state = slacks.step.state;
  for (let s = 0, count = state.sides.count; s < count; s++)
    slacks.residual[s] =
      t * slacks.residual[s] + state.levelC[s] - (s < state.sides.firstEquation ? slacks.trialSlack[s] : 0);
}

/** Takes the trial point's slacks, and steps the multipliers. Each y · d stays within a wide band around μ. */
export function takeInteriorStep(slacks: Slacks, length: f64, equationLength: f64, mu: f64): void {
  const sides = slacks.step.state.sides;
  const y = slacks.step.state.y;
  const dy = slacks.step.dy;
  const slack = slacks.slack.copy(slacks.trialSlack, sides.firstEquation);
  for (let s = 0, end = sides.firstEquation; s < end; s++) {
    const central = mu / slack[s];
    y[s] = min(max(y[s] + length * dy[s], central / MULTIPLIER_BAND), central * MULTIPLIER_BAND);
  }
  const nu = y.from(sides.firstEquation);
  combine(nu, nu, equationLength, dy.from(sides.firstEquation), sides.count - sides.firstEquation);
}
