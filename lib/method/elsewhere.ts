// Iterates that another program computed, measured as our own runs are.
import { described, isRecord, isVector } from "../model/checks.js";
import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import { spelledOut } from "../support/mathjs.js";
import { type Context, context } from "./context.js";
import { canBeEvaluated } from "./diagnosis.js";
import { findSolution } from "./newton.js";
import { algebraOf } from "./numbers/algebra.js";
import type { Real } from "./numbers/arithmetic.js";
import { filled } from "./numbers/dense.js";
import { solveQuadraticProgram } from "./numbers/quadratic-program.js";
import { diagonal } from "./numbers/sparse.js";
import { distance, type GivenPoint, mapPoint, type PointLike, readPoint, shapedLike } from "./point.js";
import { type Run, runMethod } from "./run.js";
import { CLEAR_DIGITS } from "./run-errors.js";
import { measure } from "./step.js";

/** A point from elsewhere: { x, lambda, nu }, { x } alone, or an array that holds x or all of z. */
export type OutsidePoint = PointLike | ArrayLike<Real>;

export interface OutsideOptions {
  /** What displays call the run. Default "given". */
  name?: string;
  /** z*, or x* alone. By default, with a problem, it is found by Newton's method on (53)-(55). */
  solution?: OutsidePoint;
  /** By default as many as the longest decimal string has, or doubles if they hold it. */
  digits?: number;
  /** How exactly the numbers are known, as in 1e-6 for a table with six decimals. Smaller errors are not fitted. */
  accuracy?: Real;
}

const DIGITS_OF_A_DOUBLE = 17;

/** The digits that the decimal strings and BigNumbers in some data need, or undefined if doubles will do. */
export function digitsNeeded(data: unknown): number | undefined {
  const needs = (given: unknown): number => {
    const item = spelledOut(given);
    if (isVector(item)) return Array.from(item).reduce<number>((most, part) => Math.max(most, needs(part)), 0);
    if (isRecord(item)) return needs(isRecord(item.z) ? item.z : Object.values(item));
    return typeof item === "string" ? item.replace(/e.*|\D/gi, "").replace(/^0+/, "").length : 0;
  };
  const digits = needs(data);
  return digits > DIGITS_OF_A_DOUBLE ? digits : undefined;
}

/** The point, and whether it came with multipliers. If not, they are 0. */
function readOutside(ctx: Context<unknown>, given: OutsidePoint, name: string) {
  const { problem, form, place } = ctx;
  const blank = {
    x: filled<Real>(problem.n, 0),
    lambda: filled<Real>(form.inequalities.length, 0),
    nu: filled<Real>(form.equations.length, 0),
  };
  const rows = blank.lambda.length + blank.nu.length;
  const held = (given as { z?: unknown } | null)?.z;
  let point = (isRecord(held) ? held : given) as GivenPoint;
  if (isVector(given)) {
    const entries = Array.from(given as ArrayLike<Real>);
    if (entries.length !== problem.n && entries.length !== problem.n + rows)
      throw new InputError(
        `${name} in ${place} has length ${entries.length}, but x has ${problem.n} entries and (x, λ, ν) has ${problem.n + rows}.`,
      );
    point = entries.length === problem.n ? { x: entries } : shapedLike(blank, entries);
  }
  if (!isRecord(point))
    throw new InputError(`${name} in ${place} must be an array or a point { x, lambda, nu }, not ${described(point)}.`);
  const whole = rows === 0 || point.lambda !== undefined || point.nu !== undefined;
  return { z: readPoint(ctx, whole ? point : { ...point, lambda: blank.lambda, nu: blank.nu }, name), whole };
}

/** x with the multipliers of the KKT point near it, starting from those of the steepest feasible descent. */
function withMultipliers(ctx: Context<unknown>, z: PrimalDual<unknown>): { z: PrimalDual<unknown>; star?: typeof z } {
  const { ar } = ctx;
  const at = ctx.at(z.x);
  if (!canBeEvaluated(ctx, at)) return { z };
  const program = {
    hessian: diagonal(ar, filled(z.x.length, ar.one)),
    gradient: at.gradientF,
    rows: at.jacobian,
    constants: at.c.concat(at.g),
    inequalities: at.c.length,
  };
  const found = solveQuadraticProgram(algebraOf(ctx), program, undefined);
  const estimate = typeof found === "string" ? z : { ...shapedLike(z, found.solution), x: z.x };
  const star = findSolution(ctx, estimate)?.z;
  return { z: { ...(star ?? estimate), x: z.x }, star };
}

/** A run through the given points. `accuracy` is log₁₀ of how exactly they are known. */
export function runOfPoints(
  problem: Problem,
  points: readonly OutsidePoint[],
  options: Omit<OutsideOptions, "accuracy"> & { name: string },
  accuracy: number,
  place: string,
): Run<Real> {
  const { name, digits } = options;
  const ctx = context(problem, { digits }, place);
  const { ar } = ctx;
  const read = points.map((point, s) => readOutside(ctx, point, `points[${s}]`));
  const odd = read.findIndex(({ whole }) => whole !== read[0].whole);
  if (odd >= 0)
    throw new InputError(
      `Only one of points[0] and points[${odd}] in ${place} has multipliers; give them for all or none.`,
    );
  const given = options.solution === undefined ? undefined : readOutside(ctx, options.solution, "solution");
  let star = given && (given.whole ? given.z : withMultipliers(ctx, given.z).z);
  let path = read.map(({ z }) => z);
  if (!read[0].whole) {
    const last = star ? { z: star, star } : withMultipliers(ctx, path.at(-1)!);
    [path, star] = [path.map(({ x }) => ({ ...last.z, x })), last.star];
  }
  const borrowed = `The points have no multipliers, so each is given those of ${star ? "z*, and the errors are those of x" : "an estimate at the last"}.`;
  const real = (z: PrimalDual<unknown>) => mapPoint(z, ar.toReal);
  const run = runMethod(
    ctx,
    real(path[0]),
    { ...(digits && { digits }), steps: path.length - 1, solution: star && real(star) },
    {
      name,
      move: (_, s) => ({ next: measure(ctx, path[s + 1]), factorizations: 0, linearSolves: 0 }),
      notes: () => (read[0].whole ? [] : [borrowed]),
    },
  );
  // Points that were printed to a few decimals stop moving where those run out, which is their own rounding level.
  const end = path.length - 1;
  const stuck = end > 0 && ar.isZero(distance(ar, path[end], path[end - 1])) && run.log10Errors[end] < -2;
  const log10Floor = Math.max(
    run.log10Floor,
    accuracy + CLEAR_DIGITS,
    stuck ? run.log10Errors[end] + CLEAR_DIGITS : -Infinity,
  );
  const roundingFrom = (run.solution ? run.log10Errors : run.log10Merits).findIndex((log) => log < log10Floor);
  return { ...run, fromElsewhere: true, log10Floor, ...(roundingFrom >= 0 && { roundingFrom, status: "converged" }) };
}
