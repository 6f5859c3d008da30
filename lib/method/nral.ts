// The multiplier methods that the EPM grew from: minimise 𝓛_k in x (12), then update the multipliers (14), (15).
import type { Problem } from "../model/problem.js";
import { plainOptions, type WithMathjs } from "../support/mathjs.js";
import { type Context, context, type PrecisionOptions, readPositive } from "./context.js";
import { canBeEvaluated, notFinite, psiFailure } from "./diagnosis.js";
import * as formulas from "./formulas.js";
import type { Functions } from "./functions.js";
import { algebraOf } from "./numbers/algebra.js";
import type { Real, RealIn } from "./numbers/arithmetic.js";
import * as dense from "./numbers/dense.js";
import * as sparse from "./numbers/sparse.js";
import { distance, type PointLike } from "./point.js";
import type { PsiChoice } from "./psi.js";
import { type Move, type NoMinimum, type Run, RUN_KEYS, runMethod, type RunOptions } from "./run.js";
import { measure, type Measured } from "./step.js";

export interface NralOptions<Digits extends number = number> extends PrecisionOptions<Digits>, RunOptions {
  /** Default "logarithmic". */
  psi?: PsiChoice;
  /** The scaling parameter. Default 10. */
  k?: Real;
  /** The factor by which k grows after each update. Default 1, as in the paper. */
  growth?: Real;
}

export interface NewtonNROptions<Digits extends number = number> extends NralOptions<Digits> {
  /** The minimisation stops once ‖∇ₓ𝓛_k‖ ≤ (σ/k) ‖ȳ − y‖. The paper leaves this rule open. Default 1. */
  sigma?: Real;
}

const NRAL_KEYS = ["psi", "k", "growth", "digits", ...RUN_KEYS];
const MOST_NEWTON_STEPS = 200;
const MOST_TRIALS = 60;
/** A minimisation whose x grows by this many powers of ten has run away. */
const RUNAWAY_DECADES = 15;
const ARMIJO = 1e-4;

/** How often the minimisations needed more than plain Newton steps. */
interface Tally {
  shortened: number;
  shifted: number;
}

/** Newton's direction for 𝓛_k. Where its Hessian is not positive definite, a multiple of I makes it so. */
function descent<T>(ctx: Context<T>, hessian: sparse.Sparse<T>, gradient: T[], tally: Tally): T[] | undefined {
  const [ar, algebra] = [ctx.ar, algebraOf(ctx)];
  const least = ar.mul(ar.from(1e-6), ar.max(ar.one, sparse.norm(ar, hessian)));
  for (let trial = 0, shift = ar.zero; trial < MOST_TRIALS; trial++, shift = ar.max(least, ar.mul(ar.from(4), shift))) {
    const matrix = sparse.shifted(ar, hessian, shift);
    const direction =
      algebra.isPositiveDefinite(matrix) && algebra.factorize(matrix).solve(dense.negated(ar, gradient));
    if (!direction) continue;
    if (trial > 0) tally.shifted++;
    return direction;
  }
}

/** Halves a step until `value` falls as Armijo's rule asks, within rounding. */
function lineSearch<T>(ctx: Context<T>, value: (at: Functions<T>) => T, from: Located<T>, direction: T[], slope: T) {
  const { ar } = ctx;
  const before = value(from.at);
  const ceiling = ar.add(before, ar.mul(ar.mul(ar.from(1000), ar.epsilon), ar.max(ar.one, ar.abs(before))));
  for (let halvings = 0; halvings < MOST_TRIALS; halvings++) {
    const length = ar.from(2 ** -halvings);
    const x = dense.plus(ar, from.x, dense.scaled(ar, length, direction));
    const at = ctx.at(x);
    const target = ar.add(ceiling, ar.mul(ar.mul(ar.from(ARMIJO), length), slope));
    if (canBeEvaluated(ctx, at) && ar.less(value(at), target)) return { x, at, halvings };
  }
}

interface Located<T> {
  x: T[];
  at: Functions<T>;
}

/** One update: (12) by Newton's method, to rounding or until the rule with σ holds; then (14) and (15). */
function update<T>(ctx: Context<T>, { z: y, at }: Measured<T>, k: T, sigma: T | undefined, tally: Tally): Move<T> {
  const { ar } = ctx;
  const failure = canBeEvaluated(ctx, at) ? psiFailure(ctx, at, k) : notFinite(ctx, y.x);
  if (failure) return { failure };
  const rounding = ar.log10(ar.epsilon);
  let here: Located<T> = { x: y.x, at };
  let [linearSolves, previous] = [0, Infinity];
  const farthest = RUNAWAY_DECADES + Math.max(0, ar.log10(dense.norm(ar, y.x)));
  while (linearSolves < MOST_NEWTON_STEPS && ar.log10(dense.norm(ar, here.x)) < farthest) {
    const updated = { x: here.x, ...formulas.updatedMultipliers(ctx, here.at, y, k) };
    const done = () => ({ next: measure(ctx, updated, here.at), factorizations: linearSolves, linearSolves });
    const gradient = formulas.lagrangianGradient(ctx, here.at, updated); // (13)
    if (sigma !== undefined && linearSolves > 0) {
      const allowed = ar.mul(ar.div(sigma, k), distance(ar, updated, { ...y, x: here.x }));
      if (!ar.less(allowed, dense.norm(ar, gradient))) return done();
    }
    const hessian = formulas.sparseRescaledHessian(ctx, here.at, y, k);
    if (!dense.allFinite(ar, hessian.values)) return { failure: notFinite(ctx, here.x) };
    const direction = descent(ctx, hessian, gradient, tally);
    if (!direction) break;
    // A direction at rounding level only confirms the minimiser, and is not counted.
    const size = ar.log10(dense.norm(ar, direction)) - Math.max(0, ar.log10(dense.norm(ar, here.x)));
    if (linearSolves > 0 && (size <= rounding || (size >= previous && size < Math.min(rounding / 2, rounding + 20))))
      return done();
    const value = (at: Functions<T>) => formulas.rescaledValue(ctx, at, y, k);
    const found = lineSearch(ctx, value, here, direction, dense.dot(ar, gradient, direction));
    if (!found) break;
    if (found.halvings > 0) tally.shortened++;
    [here, previous, linearSolves] = [found, size, linearSolves + 1];
  }
  const message = `Newton's method found no minimiser of 𝓛_k in ${linearSolves} steps; it may be unbounded below for this k.`;
  return { failure: { status: "noMinimum", message } satisfies NoMinimum };
}

/** (14) and (15) multiply the rounding error of each constraint, about ε |∇c|ᵀ|x|, by its weight, which is of order k. */
function updateNoise<T>(ctx: Context<T>, { z, at }: Measured<T>, k: T): T {
  const { ar } = ctx;
  const sizes = sparse.times(ar, sparse.mapped(ar, at.jacobian, ar.abs), z.x.map(ar.abs));
  const magnified = formulas.rowWeights(ctx, at, z, k).map((weight, i) => ar.mul(weight, sizes[i]));
  return ar.mul(ar.epsilon, dense.norm(ar, magnified));
}

function multiplierMethod(name: "nral" | "newtonNR", problem: Problem, z: PointLike, options: NewtonNROptions) {
  const ctx = context(problem, options, name, name === "nral" ? NRAL_KEYS : [...NRAL_KEYS, "sigma"]);
  const { ar } = ctx;
  const growth = readPositive(ar, options.growth ?? 1, "growth", name);
  const sigma = name === "nral" ? undefined : readPositive(ar, options.sigma ?? 1, "sigma", name);
  const k = (_: unknown, s: number) => ar.mul(ctx.fixedK ?? ar.from(10), ar.pow(growth, ar.from(s)));
  const tally = { shortened: 0, shifted: 0 };
  return runMethod(ctx, z, options, {
    name,
    usesPsi: () => true,
    k,
    move: (here, s) => update(ctx, here, k(here, s), sigma, tally),
    noise: (here, s) => updateNoise(ctx, here, k(here, s)),
    notes: () => [
      ...(tally.shortened > 0 ? [`Our line search on 𝓛_k shortened ${tally.shortened} of the Newton steps.`] : []),
      ...(tally.shifted > 0
        ? [`𝓛_k was not strongly convex at ${tally.shifted} of the Newton steps, so we shifted its Hessian.`]
        : []),
    ],
  });
}

/**
 * The NRAL method (12)-(15): minimises 𝓛_k to working precision before each update, and counts the Newton steps.
 * @example nral(gallery.disc, gallery.disc.z, { k: 20 }).log10Errors
 */
export function nral<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<NralOptions<Digits>> = {},
): Run<RealIn<Digits>> {
  const options = plainOptions<NralOptions<Digits>>(givenOptions);
  return multiplierMethod("nral", problem, z, options) as Run<RealIn<Digits>>;
}

/**
 * The Newton NR method: as `nral`, but each minimisation stops as soon as it is good enough for the update.
 * @example newtonNR(gallery.disc, gallery.disc.z, { k: 20 }).log10Errors
 */
export function newtonNR<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<NewtonNROptions<Digits>> = {},
): Run<RealIn<Digits>> {
  const options = plainOptions<NewtonNROptions<Digits>>(givenOptions);
  return multiplierMethod("newtonNR", problem, z, options) as Run<RealIn<Digits>>;
}
