// The errors of a run against z*, and the level below which they mean nothing.
import type { PrimalDual } from "../model/paper-form.js";
import type { Context } from "./context.js";
import { brief } from "./diagnosis.js";
import { likelyActive } from "./formulas.js";
import { distanceToSolutions } from "./multiplier-set.js";
import { findSolution, isLarge, type KktPoint, log10Uncertainty, sizeOf } from "./newton.js";
import type { Real } from "./numbers/arithmetic.js";
import { distance, mapPoint } from "./point.js";
import { measure, type Measured } from "./step.js";

export interface RunErrors<R extends Real = number> {
  /** z*, unless it was neither given nor found. */
  solution?: PrimalDual<R>;
  /** The active inequalities at z* (without z*, at the last point), counted from 0. */
  active: number[];
  /** log₁₀ ‖z_s − z*‖∞, from s = 0. NaN without z*. Where x* has many multipliers, z* has the nearest. */
  log10Errors: number[];
  log10Merits: number[];
  /** Errors below this level are rounding, or the inaccuracy of z*. */
  log10Floor: number;
  /** The first s whose error is below the floor. From there on the errors say nothing of the method. */
  roundingFrom?: number;
}

/** An error counts as measured only if it is this many digits above the uncertainty in z*. */
export const CLEAR_DIGITS = 1.5;

/**
 * Whether the merit is at rounding level, or the run only jitters just above it.
 * `noise` is log₁₀ of the move that rounding alone causes, for a method that magnifies it.
 */
export function hasSettled<T>(
  ctx: Context<T>,
  previous: Measured<T> | undefined,
  here: Measured<T>,
  noise = -Infinity,
): boolean {
  const { ar } = ctx;
  const [merit, rounding] = [ar.log10(here.merit), ar.log10(ar.epsilon)];
  if (merit <= rounding + 1) return true;
  if (!previous) return false;
  const move = ar.log10(distance(ar, here.z, previous.z));
  const stalled = merit >= ar.log10(previous.merit) && move < rounding + ar.log10(sizeOf(ctx, here.z)) + 4;
  return (stalled || move < noise + 0.5) && merit < rounding / 3;
}

/** What errors are measured from, with log₁₀ of its own error, and a note if that is more than rounding. */
interface Reference<T> extends KktPoint<T> {
  uncertainty: number;
  note?: string;
}

function givenReference<T>(ctx: Context<T>, z: PrimalDual<T>): Reference<T> {
  const { at, merit } = measure(ctx, z);
  const point = { z, active: likelyActive(ctx, at, z) };
  const [rounding, residual] = [log10Uncertainty(ctx, point), ctx.ar.log10(merit)];
  const note = `The given z* has the merit ${brief(ctx, merit)}, so smaller errors cannot be measured.`;
  return {
    ...point,
    uncertainty: residual > rounding ? residual : rounding,
    ...(residual > rounding + CLEAR_DIGITS && { note }),
  };
}

/**
 * z* by Newton's method: from the start, or from the run's best point if the run headed for another KKT point.
 * If the run has a limit that Newton's method does not confirm, as when the multipliers are not unique, that limit.
 */
function foundReference<T>(ctx: Context<T>, path: Measured<T>[]): Reference<T> | undefined {
  const { ar } = ctx;
  const s = path.reduce((least, { merit }, i) => (ar.less(merit, path[least].merit) ? i : least), 0);
  const best = path[s];
  const gap = (found: KktPoint<T> | undefined) => (found ? ar.log10(distance(ar, found.z, best.z)) : Infinity);
  // Each search on a large problem costs as much as a run, so the likelier one is made first, and alone if it succeeds.
  const [one, other] = isLarge(ctx, best.z) ? [best, path[0]] : [path[0], best];
  const first = findSolution(ctx, one.z);
  const isEnough = s === 0 || gap(first) < (one === best ? Infinity : -12);
  const second = isEnough ? undefined : findSolution(ctx, other.z);
  const found = gap(second) < gap(first) - 0.01 ? second : first;

  const move = s === 0 ? Infinity : ar.log10(distance(ar, best.z, path[s - 1].z));
  const hasLimit = ar.log10(best.merit) < -9 && move < -4;
  const uncertainty = found ? log10Uncertainty(ctx, found) : -Infinity;
  if (!hasLimit || gap(found) < Math.max(move, uncertainty) + 3) return found && { ...found, uncertainty };
  const limit = { z: best.z, active: likelyActive(ctx, best.at, best.z) };
  // Rounding, magnified by k, moves the multipliers within their set. That is no error.
  const toSet = distanceToSolutions(ctx, limit);
  return {
    ...limit,
    uncertainty: Math.max(toSet ? ar.log10(toSet(path[s - 1].z)) : move, ar.log10(ar.epsilon)),
    note: "Newton's method on (53)-(55) does not confirm the limit of this run, so the assumptions probably fail there; the run's own best point stands in for z*.",
  };
}

const MANY_MULTIPLIERS =
  "The active gradients are dependent at z*, so its multipliers are not unique; errors are measured to the set of them.";

/** `noise(s)` is as in `hasSettled`, for the move to z_s. */
export function errorsOf<T>(
  ctx: Context<T>,
  path: Measured<T>[],
  given: PrimalDual<T> | undefined,
  noise: (s: number) => number,
): RunErrors<Real> & { notes: string[] } {
  const { ar } = ctx;
  const last = path[path.length - 1];
  const star = given ? givenReference(ctx, given) : foundReference(ctx, path);
  // On a large problem the search for a dependence costs more than the run, so it waits for a sign of trouble.
  const toSet = star && (star.note || !isLarge(ctx, star.z)) ? distanceToSolutions(ctx, star) : undefined;
  const log10Errors = path.map(({ z }) => (star ? ar.log10(toSet ? toSet(z) : distance(ar, z, star.z)) : NaN));
  const log10Merits = path.map(({ merit }) => ar.log10(merit));
  const stall = path.findIndex((here, s) => hasSettled(ctx, path[s - 1], here, noise(s)));
  const levels = [star?.uncertainty ?? ar.log10(ar.epsilon), noise(stall < 0 ? path.length - 1 : stall)];
  // Where the run stalls at rounding level, it shows its own noise, whatever the estimates say.
  if (log10Errors[stall] < ar.log10(ar.epsilon) / 2) levels.push(log10Errors[stall] - CLEAR_DIGITS / 2);
  const log10Floor = CLEAR_DIGITS + Math.max(...levels.filter((level) => level < Infinity));
  const rounding = (star ? log10Errors : log10Merits).findIndex((size) => size < log10Floor);
  const note = star
    ? star.note
    : "Newton's method on (53)-(55) found no z*, so the errors are unknown; give it as the option solution.";
  return {
    ...(star && { solution: mapPoint(star.z, ar.toReal) }),
    active: star?.active ?? likelyActive(ctx, last.at, last.z),
    log10Errors,
    log10Merits,
    log10Floor,
    ...(rounding >= 0 && { roundingFrom: rounding }),
    notes: [...(note ? [note] : []), ...(toSet ? [MANY_MULTIPLIERS] : [])],
  };
}
