import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import { plainOptions, type WithMathjs } from "../support/mathjs.js";
import { checkCount, context, type PrecisionOptions } from "./context.js";
import { canBeEvaluated, notFinite } from "./diagnosis.js";
import { likelyActive, scalingOf } from "./formulas.js";
import { newtonStep } from "./newton.js";
import type { RealIn } from "./numbers/arithmetic.js";
import { type PointLike, readPoint } from "./point.js";
import { type Run, RUN_KEYS, runMethod, type RunOptions } from "./run.js";
import { measure } from "./step.js";
import { methodContext, Stepper, STEPPER_KEYS, type StepOptions } from "./stepper.js";

export interface IterateOptions<Digits extends number = number> extends StepOptions<Digits>, RunOptions {}

/**
 * Repeats the paper's step (25)-(27), or that of another `method`, from z with no safeguard, and measures each iterate
 * against z*.
 * @example iterate(gallery.disc, gallery.disc.z, { steps: 12, digits: 400 }).log10Errors
 * @example iterate(gallery.disc, gallery.disc.z, { method: "twoSolves", digits: 300 })
 */
export function iterate<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<IterateOptions<Digits>> = {},
): Run<RealIn<Digits>> {
  const options = plainOptions<IterateOptions<Digits>>(givenOptions);
  const ctx = methodContext(problem, options, "iterate", [...STEPPER_KEYS, ...RUN_KEYS]);
  const stepper = new Stepper(ctx);
  return runMethod(ctx, z, options, {
    name: ctx.method?.name ?? "epm",
    usesPsi: () => stepper.usesPsi,
    k: ctx.method || ctx.rules.k ? undefined : ({ merit }) => scalingOf(ctx, merit),
    move: (here, s) => stepper.take(here, s),
    notes: () => stepper.notes(),
  }) as Run<RealIn<Digits>>;
}

export interface NewtonOptions<Digits extends number = number> extends PrecisionOptions<Digits>, RunOptions {
  /** The inequalities to treat as equations, counted from 0. By default, those that are violated or have cᵢ ≤ λᵢ at z. */
  active?: number[];
}

/**
 * Newton's method (56) on the Lagrange system (53)-(55). It is of order 2, but must be told the active set.
 * @example activeSetNewton(gallery.disc, gallery.disc.z, { digits: 50 }).log10Errors
 */
export function activeSetNewton<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<NewtonOptions<Digits>> = {},
): Run<RealIn<Digits>> {
  const options = plainOptions<NewtonOptions<Digits>>(givenOptions);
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
        return next
          ? { next: measure(ctx, next), factorizations: 1, linearSolves: 1 }
          : { failure: { status: "singular", message } };
      },
    },
  ) as Run<RealIn<Digits>>;
}
