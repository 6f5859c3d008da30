import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { longRunning } from "../support/host.js";
import { type Context, context, type StepOptions } from "./context.js";
import {
  canBeEvaluated,
  type Failure,
  negativeMultipliers,
  notFinite,
  type Obstacle,
  psiFailure,
} from "./diagnosis.js";
import * as formulas from "./formulas.js";
import type { Functions } from "./functions.js";
import type { LabelledMatrix } from "./labelled-matrix.js";
import { labelledM, labelledN } from "./matrices.js";
import { mapTerms, type MeritTerms } from "./merit-terms.js";
import type { Real, RealIn } from "./numbers/arithmetic.js";
import { allFinite, isPositiveDefinite, plus, solveLinear } from "./numbers/dense.js";
import { flatten, mapPoint, type PointLike, readPoint, shapedLike } from "./point.js";

/** A point, with the functions and the merit there. */
export interface Measured<T> {
  z: PrimalDual<T>;
  at: Functions<T>;
  terms: MeritTerms<T>;
  merit: T;
}

export function measure<T>(ctx: Context<T>, z: PrimalDual<T>, at: Functions<T> = ctx.at(z.x)): Measured<T> {
  const terms = formulas.meritTerms(ctx, at, z);
  return { z, at, terms, merit: formulas.meritOf(ctx, terms) };
}

/** A step in the arithmetic of T. After a failure the direction is NaN, or 0 if the merit is. */
export interface RawStep<T> {
  k: T;
  N: T[][];
  rhs: T[];
  direction: PrimalDual<T>;
  next: PrimalDual<T>;
  failure: Failure | undefined;
}

const ZERO_MERIT: Failure = {
  status: "zeroMerit",
  message: "The merit is 0, so k is infinite: the point satisfies the KKT conditions, and no step is needed.",
};

const SINGULAR: Failure = {
  status: "singular",
  message:
    "N_k is singular to working precision, so (26) has no unique solution; the option alpha regularises it (67).",
};

/** One step of the EPM. */
export function epmStep<T>(ctx: Context<T>, { z, at, merit }: Measured<T>): RawStep<T> {
  const { ar } = ctx;
  const k = formulas.scalingOf(ctx, merit); // (25)
  const N = formulas.matrixN(ctx, at, z, k);
  const rhs = formulas.rightHandSide(ctx, at, z, k);
  const ending = (direction: T[], failure?: Failure): RawStep<T> => {
    const next = plus(ar, flatten(z), direction); // (27)
    return { k, N, rhs, direction: shapedLike(z, direction), next: shapedLike(z, next), failure };
  };
  const failed = (failure: Failure, entry = NaN) =>
    ending(
      rhs.map(() => ar.from(entry)),
      failure,
    );

  if (!canBeEvaluated(ctx, at)) return failed(notFinite(ctx, z.x));
  if (ar.isZero(merit) && !ar.isFinite(k)) return failed(ZERO_MERIT, 0);
  const outside = psiFailure(ctx, at, k);
  if (outside) return failed(outside);
  if (![rhs, ...N].every((row) => allFinite(ar, row))) return failed(notFinite(ctx, z.x));
  const direction = solveLinear(ar, N, rhs); // (26)
  if (!direction) return failed(SINGULAR);
  return allFinite(ar, direction) ? ending(direction) : failed(notFinite(ctx, z.x));
}

/** The problem's functions and the merit at a point. */
export interface PointValues<R extends Real = number> {
  /** In the user's sign. */
  objective: R;
  c: R[];
  g: R[];
  merit: R;
  terms: MeritTerms<R>;
}

export function pointValues<T>({ ar, form }: Context<T>, { at, merit, terms }: Measured<T>): PointValues<Real> {
  return {
    objective: ar.toReal(form.objectiveSign > 0 ? at.f : ar.neg(at.f)),
    c: at.c.map(ar.toReal),
    g: at.g.map(ar.toReal),
    merit: ar.toReal(merit),
    terms: mapTerms(terms, ar.toReal),
  };
}

/** One step (25)-(27). The objective, c, g, merit and terms are those at z; `after` has them at `next`. */
export interface Step<R extends Real = number> extends PointValues<R> {
  readonly kind: "step";
  problem: Problem;
  options: StepOptions;
  /** The name of ψ. */
  psi: string;
  /** Unless this is "ok" or "zeroMerit", the direction and the next point are NaN. */
  status: "ok" | Obstacle;
  message: string;
  /** What the step went through with although the paper assumes otherwise, such as a negative λ. */
  notes: string[];
  z: PrimalDual<R>;
  k: R;
  /** The inequalities that are violated or have cᵢ ≤ λᵢ, counted from 0. */
  active: number[];
  /** N_k (23) and M_k (Lemma 3), rounded to doubles. */
  N: LabelledMatrix;
  M: LabelledMatrix;
  /** With `digits`, their entries in full. */
  exact?: { N: R[][]; M: R[][] };
  /** The right-hand side of (26). */
  rhs: PrimalDual<R>;
  direction: PrimalDual<R>;
  next: PrimalDual<R>;
  /** Absent if no step was taken. */
  after?: PointValues<R>;
}

function notesOn<T>(ctx: Context<T>, z: PrimalDual<T>, { next, failure }: RawStep<T>, M: T[][]): string[] {
  const [before, after] = [negativeMultipliers(ctx, z), negativeMultipliers(ctx, next)];
  const { approximated } = ctx.problem;
  return [
    before && `${before}, where the paper assumes λ > 0.`,
    !failure && !isPositiveDefinite(ctx.ar, M) && "M_k is not positive definite, so Lemma 3 does not cover this point.",
    !failure && after && `After the step ${after}: nothing in (27) prevents that, and the merit charges for it.`,
    approximated.length > 0 && `These derivatives come from finite differences: ${approximated.join(", ")}.`,
  ].filter((note) => typeof note === "string");
}

/**
 * One step of the exterior-point method from z, exactly as in (25)-(27), with no safeguard.
 * What prevents a step is reported in `status` and `message`.
 * @example step(p, { x: [0.9, 0.45], lambda: [1.2, 0.01] }, { psi: "logarithmic" }).N
 */
export function step<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options: StepOptions<Digits> = {},
): Step<RealIn<Digits>> {
  const ctx = context(problem, options, "step");
  const { ar } = ctx;
  return longRunning(() => {
    const here = measure(ctx, readPoint(ctx, z));
    const raw = epmStep(ctx, here);
    const M = formulas.matrixM(ctx, here.at, here.z, raw.k);
    const inFull = (matrix: unknown[][]) => matrix.map((row) => row.map(ar.toReal));
    const result: Step<Real> = {
      kind: "step",
      problem,
      options: { ...options },
      psi: ctx.psi.name,
      status: raw.failure?.status ?? "ok",
      message: raw.failure?.message ?? "The full step (27) was taken.",
      notes: notesOn(ctx, here.z, raw, M),
      z: mapPoint(here.z, ar.toReal),
      ...pointValues(ctx, here),
      k: ar.toReal(raw.k),
      active: formulas.likelyActive(ctx, here.at, here.z),
      N: labelledN(ctx, raw.N, here.at, here.z, raw.k),
      M: labelledM(ctx, M, raw.k),
      ...(ar.digits === undefined ? {} : { exact: { N: inFull(raw.N), M: inFull(M) } }),
      rhs: shapedLike(here.z, raw.rhs.map(ar.toReal)),
      direction: mapPoint(raw.direction, ar.toReal),
      next: mapPoint(raw.next, ar.toReal),
      ...(raw.failure ? {} : { after: pointValues(ctx, measure(ctx, raw.next)) }),
    };
    return result as Step<RealIn<Digits>>;
  });
}
