// The paper's step, in any arithmetic.
import type { PrimalDual } from "../model/paper-form.js";
import type { Context } from "./context.js";
import { canBeEvaluated, type Failure, notFinite, psiFailure } from "./diagnosis.js";
import * as formulas from "./formulas.js";
import type { Functions } from "./functions.js";
import { mapTerms, type MeritTerms } from "./merit-terms.js";
import { algebraOf } from "./numbers/algebra.js";
import type { Real } from "./numbers/arithmetic.js";
import { allFinite, plus } from "./numbers/dense.js";
import { toRows } from "./numbers/sparse.js";
import { flatten, shapedLike } from "./point.js";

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
  /** The largest, if each row has its own. */
  k: T;
  /** Dense, and made when it is asked for. */
  readonly N: T[][];
  rhs: T[];
  direction: PrimalDual<T>;
  next: PrimalDual<T>;
  failure: Failure | undefined;
}

export const ZERO_MERIT: Failure = {
  status: "zeroMerit",
  message: "The merit is 0, so k is infinite: the point satisfies the KKT conditions, and no step is needed.",
};

const SINGULAR: Failure = {
  status: "singular",
  message:
    "N_k is singular to working precision, so (26) has no unique solution; the option alpha regularises it (67).",
};

/** One step of the EPM. */
export function epmStep<T>(
  ctx: Context<T>,
  { z, at, merit }: Measured<T>,
  k: formulas.Scaling<T> = formulas.scalingOf(ctx, merit), // (25)
): RawStep<T> {
  const { ar } = ctx;
  const N = formulas.sparseN(ctx, at, z, k);
  const rhs = formulas.rightHandSide(ctx, at, z, k);
  const ending = (direction: T[], failure?: Failure): RawStep<T> => {
    const next = plus(ar, flatten(z), direction); // (27)
    return {
      k: formulas.largestK(ctx, k),
      get N() {
        return toRows(ar, N);
      },
      rhs,
      direction: shapedLike(z, direction),
      next: shapedLike(z, next),
      failure,
    };
  };
  const failed = (failure: Failure, entry = NaN) =>
    ending(
      rhs.map(() => ar.from(entry)),
      failure,
    );

  if (!canBeEvaluated(ctx, at)) return failed(notFinite(ctx, z.x));
  if (ar.isZero(merit) && !ar.isFinite(formulas.largestK(ctx, k))) return failed(ZERO_MERIT, 0);
  const outside = psiFailure(ctx, at, k);
  if (outside) return failed(outside);
  if (!allFinite(ar, rhs) || !allFinite(ar, N.values)) return failed(notFinite(ctx, z.x));
  const direction = algebraOf(ctx).factorize(N).solve(rhs); // (26)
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
