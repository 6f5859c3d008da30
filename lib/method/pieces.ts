// The parts of a step, each callable alone with (problem, z, options).
import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import { longRunning } from "../support/host.js";
import { plainOptions, type WithMathjs } from "../support/mathjs.js";
import { type Context, type PrecisionOptions, SCALING_KEYS, type ScalingOptions, STEP_KEYS } from "./context.js";
import { canBeEvaluated, notFinite, psiFailure } from "./diagnosis.js";
import * as formulas from "./formulas.js";
import type { LabelledMatrix } from "./labelled-matrix.js";
import { Session } from "./language/session.js";
import { Halt } from "./language/value.js";
import { constraintTerms, labelledM, labelledN, overVariables } from "./matrices.js";
import type { MeritTerms } from "./merit-terms.js";
import type { Real, RealIn } from "./numbers/arithmetic.js";
import { type Sparse, toRows } from "./numbers/sparse.js";
import { mapPoint, type PointLike, readPoint } from "./point.js";
import { type RuledContext, ruledContext, Settings } from "./rules.js";
import { measure, type Measured, pointValues } from "./step.js";
import type { StepOptions } from "./stepper.js";

/** The options of the paper's system at one point. A rule is taken at s = 0. */
type SystemOptions<Digits extends number = number> = Omit<StepOptions<Digits>, "method" | "stepLength">;

/** The merit (16) at a point, with its five terms apart. */
export interface Merit<R extends Real = number> {
  readonly kind: "merit";
  value: R;
  terms: MeritTerms<R>;
}

/** L or 𝓛_k at a point, with its derivatives in x. For a maximisation, f is the objective negated. */
export interface Lagrangian<R extends Real = number> {
  readonly kind: "lagrangian";
  name: "L" | "𝓛_k";
  value: R;
  gradient: R[];
  /** Rounded to doubles. */
  hessian: LabelledMatrix;
  /** With `digits`, the Hessian's entries in full. */
  exact?: { hessian: R[][] };
  /** For 𝓛_k. If each row has its own, the largest. */
  k?: R;
}

/** Computes a piece at z. A piece has no status, so a point where it does not exist is an error. */
function piece<Result>(
  ctx: RuledContext,
  z: PointLike,
  compute: (here: Measured<unknown>, k: () => formulas.Scaling<unknown>, withAlpha: () => Context<unknown>) => Result,
): Result {
  const refuse = (message: string) => new InputError(`${ctx.place} has no value at z. ${message}`);
  return longRunning(() => {
    const here = measure(ctx, readPoint(ctx, z));
    if (!canBeEvaluated(ctx, here.at)) throw refuse(notFinite(ctx, here.z.x).message);
    const settings = new Settings(ctx, new Session(ctx), here, 0);
    const scaling = () => {
      const k = settings.k();
      if (!ctx.ar.isFinite(formulas.largestK(ctx, k)))
        throw refuse("The merit is 0, so k = merit^(−θ) is infinite; give the option k.");
      const failure = psiFailure(ctx, here.at, k);
      if (failure) throw refuse(failure.message);
      return k;
    };
    try {
      return compute(here, scaling, () => ({ ...ctx, alpha: settings.alpha() }));
    } catch (error) {
      throw error instanceof Halt ? refuse(error.message) : error;
    }
  });
}

function withDerivatives<T>(
  ctx: Context<T>,
  value: T,
  gradient: T[],
  hessian: Sparse<T>,
  k?: formulas.Scaling<T>,
): Lagrangian<Real> {
  const { toReal, digits } = ctx.ar;
  const name = k === undefined ? "L" : "𝓛_k";
  return {
    kind: "lagrangian",
    name,
    value: toReal(value),
    gradient: gradient.map(toReal),
    hessian: overVariables(
      ctx,
      hessian,
      `∇²${name}`,
      k === undefined ? "∇²f − Σλᵢ∇²cᵢ − Σνⱼ∇²gⱼ" : `∇²L(x, λ̄, ν̄)${constraintTerms(ctx)}`,
      k,
    ),
    ...(digits === undefined ? {} : { exact: { hessian: toRows(ctx.ar, hessian).map((row) => row.map(toReal)) } }),
    ...(k === undefined ? {} : { k: toReal(formulas.largestK(ctx, k)) }),
  };
}

/**
 * The merit (16), which is 0 exactly at the KKT points, and its five terms.
 * @example merit(gallery.disc, gallery.disc.z).terms
 */
export function merit<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options: PrecisionOptions<Digits> = {},
): Merit<RealIn<Digits>> {
  const ctx = ruledContext(problem, options, "merit", ["digits"]);
  const { merit: value, terms } = piece(ctx, z, (here) => pointValues(ctx, here));
  return { kind: "merit", value, terms } as Merit<RealIn<Digits>>;
}

/**
 * The scaling parameter k = merit^(−θ) of (24). It is infinite at a KKT point.
 * @example scalingParameter(gallery.disc, gallery.disc.z, { theta: 0.4 })
 */
export function scalingParameter<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<Pick<ScalingOptions<Digits>, "theta" | "digits">> = {},
): RealIn<Digits> {
  const options = plainOptions<Pick<ScalingOptions<Digits>, "theta" | "digits">>(givenOptions);
  const ctx = ruledContext(problem, options, "scalingParameter", ["theta", "digits"]);
  return piece(ctx, z, (here) => ctx.ar.toReal(formulas.scalingOf(ctx, here.merit))) as RealIn<Digits>;
}

/**
 * The classical Lagrangian L = f − λᵀc − νᵀg, with its gradient and Hessian in x.
 * @example lagrangian(gallery.disc, gallery.disc.z).gradient
 */
export function lagrangian<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options: PrecisionOptions<Digits> = {},
): Lagrangian<RealIn<Digits>> {
  const ctx = ruledContext(problem, options, "lagrangian", ["digits"]);
  return piece(ctx, z, ({ at, z }) =>
    withDerivatives(
      ctx,
      formulas.lagrangianValue(ctx, at, z),
      formulas.lagrangianGradient(ctx, at, z),
      at.sparseHessian(z.lambda, z.nu),
    ),
  ) as Lagrangian<RealIn<Digits>>;
}

/**
 * The rescaled, augmented Lagrangian 𝓛_k of (8), with its gradient and Hessian in x. By default k is that of (24).
 * @example rescaledLagrangian(gallery.disc, gallery.disc.z, { k: 10 }).value
 */
export function rescaledLagrangian<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<Omit<SystemOptions<Digits>, "alpha">> = {},
): Lagrangian<RealIn<Digits>> {
  const options = plainOptions<Omit<SystemOptions<Digits>, "alpha">>(givenOptions);
  const ctx = ruledContext(problem, options, "rescaledLagrangian", SCALING_KEYS);
  return piece(ctx, z, ({ at, z }, scaling) => {
    const k = scaling();
    const [value, gradient] = [formulas.rescaledValue(ctx, at, z, k), formulas.rescaledGradient(ctx, at, z, k)];
    return withDerivatives(ctx, value, gradient, formulas.sparseRescaledHessian(ctx, at, z, k), k);
  }) as Lagrangian<RealIn<Digits>>;
}

/**
 * The point with the same x and the multipliers of (14) and (15): λ̄ = Ψ′(kc) λ and ν̄ = ν − kg.
 * @example updateMultipliers(gallery.disc, gallery.disc.z, { k: 10 }).lambda
 */
export function updateMultipliers<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<Omit<SystemOptions<Digits>, "alpha">> = {},
): PrimalDual<RealIn<Digits>> {
  const options = plainOptions<Omit<SystemOptions<Digits>, "alpha">>(givenOptions);
  const ctx = ruledContext(problem, options, "updateMultipliers", SCALING_KEYS);
  return piece(ctx, z, ({ at, z }, k) =>
    mapPoint({ x: z.x, ...formulas.updatedMultipliers(ctx, at, z, k()) }, ctx.ar.toReal),
  ) as PrimalDual<RealIn<Digits>>;
}

/**
 * The matrix N_k of the Newton system (23), or N_α of (67) with the option `alpha`.
 * @example matrixN(gallery.disc, gallery.disc.z, { k: 10 })
 */
export function matrixN(problem: Problem, z: PointLike, givenOptions: WithMathjs<SystemOptions> = {}): LabelledMatrix {
  const options = plainOptions<SystemOptions>(givenOptions);
  const ctx = ruledContext(problem, options, "matrixN", STEP_KEYS);
  return piece(ctx, z, ({ at, z }, scaling, withAlpha) => {
    const [k, regularised] = [scaling(), withAlpha()];
    return labelledN(regularised, formulas.sparseN(regularised, at, z, k), at, z, k);
  });
}

/**
 * The matrix M_k of Lemma 3: what is left of N_k once Δλ and Δν are eliminated.
 * @example matrixM(gallery.disc, gallery.disc.z).to2DArray()
 */
export function matrixM(problem: Problem, z: PointLike, givenOptions: WithMathjs<SystemOptions> = {}): LabelledMatrix {
  const options = plainOptions<SystemOptions>(givenOptions);
  const ctx = ruledContext(problem, options, "matrixM", STEP_KEYS);
  return piece(ctx, z, ({ at, z }, scaling, withAlpha) => {
    const [k, regularised] = [scaling(), withAlpha()];
    return labelledM(regularised, formulas.sparseM(regularised, at, z, k), k);
  });
}
