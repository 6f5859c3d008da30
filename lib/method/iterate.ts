import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import { checkCount, context, type PrecisionOptions, STEP_KEYS, type StepOptions } from "./context.js";
import { canBeEvaluated, notFinite } from "./diagnosis.js";
import { likelyActive, scalingOf } from "./formulas.js";
import { newtonStep } from "./newton.js";
import type { Real, RealIn } from "./numbers/arithmetic.js";
import { type PointLike, readPoint } from "./point.js";
import { type Run, RUN_KEYS, runMethod, type RunOptions } from "./run.js";
import { epmStep, measure, type Step, step } from "./step.js";

export interface IterateOptions<Digits extends number = number> extends StepOptions<Digits>, RunOptions {}

/**
 * Repeats the paper's step (25)-(27) from z, with no safeguard, and measures each iterate against z*.
 * @example iterate(p, z, { steps: 12, digits: 400 }).log10Errors
 */
export function iterate<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options: IterateOptions<Digits> = {},
): Run<RealIn<Digits>> {
  const ctx = context(problem, options, "iterate", [...STEP_KEYS, ...RUN_KEYS]);
  return runMethod(ctx, z, options, {
    name: "epm",
    k: ({ merit }) => scalingOf(ctx, merit),
    move(here) {
      const { next, failure } = epmStep(ctx, here);
      return failure ? { failure } : { next: measure(ctx, next), linearSolves: 1 };
    },
  }) as Run<RealIn<Digits>>;
}

/** The step from z_s of a run of `iterate`, with its N_k and M_k. A negative s counts from the end. */
export function stepAt<R extends Real>(run: Run<R>, s: number): Step<R> {
  if (run?.kind !== "run" || run.method !== "epm")
    throw new InputError("The first argument of stepAt must be a run of iterate.");
  const last = run.iterates.length - 1;
  if (!Number.isInteger(s) || s > last || s < -last - 1)
    throw new InputError(`This run has the points s = 0 to ${last}, so stepAt cannot take s = ${String(s)}.`);
  const { psi, theta, k, alpha, digits } = run.options;
  return step(run.problem, run.iterates.at(s)!.z, { psi, theta, k, alpha, digits }) as Step<Real> as Step<R>;
}

export interface NewtonOptions<Digits extends number = number> extends PrecisionOptions<Digits>, RunOptions {
  /** The inequalities to treat as equations, counted from 0. By default, those that are violated or have cᵢ ≤ λᵢ at z. */
  active?: number[];
}

/** Newton's method (56) on the Lagrange system (53)-(55). It is of order 2, but must be told the active set. */
export function activeSetNewton<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options: NewtonOptions<Digits> = {},
): Run<RealIn<Digits>> {
  const place = "activeSetNewton";
  const ctx = context(problem, options, place, ["digits", "active", ...RUN_KEYS]);
  const start = readPoint(ctx, z);
  const chosen = options.active ?? likelyActive(ctx, ctx.at(start.x), start);
  if (!Array.isArray(chosen)) throw new InputError(`The option "active" of ${place} must be an array of indices.`);
  chosen.forEach((i, at) => checkCount(i ?? NaN, 0, start.lambda.length - 1, `active[${at}]`, place));
  const active = [...new Set(chosen)].sort((a, b) => a - b);
  const message = "The matrix A of (53)-(55) is singular to working precision for this active set.";
  return runMethod(
    ctx,
    z,
    { ...options, active },
    {
      name: "activeSetNewton",
      move({ z, at }) {
        if (!canBeEvaluated(ctx, at)) return { failure: notFinite(ctx, z.x) };
        const next = newtonStep(ctx, at, z, active);
        return next ? { next: measure(ctx, next), linearSolves: 1 } : { failure: { status: "singular", message } };
      },
    },
  ) as Run<RealIn<Digits>>;
}
