// What can go wrong in the pure method, in words. Nothing here repairs anything.
import type { PrimalDual } from "../model/paper-form.js";
import type { Context } from "./context.js";
import { kOfRow, type Scaling } from "./formulas.js";
import type { Functions } from "./functions.js";
import { allFinite } from "./numbers/dense.js";

/** Why a step could not be taken. */
export type Obstacle =
  /** The merit is 0, so k = merit^(−θ) is infinite. The point satisfies the KKT conditions. */
  | "zeroMerit"
  /** Some kcᵢ is at or beyond the pole of ψ, or outside its domain. */
  | "pole"
  /** The Newton system is singular to working precision. */
  | "singular"
  /** A function or derivative has no finite value, or an entry overflowed. */
  | "notFinite"
  /** A user's method or rule gave up, or a quadratic programme has no solution. */
  | "stopped";

export interface Failure {
  status: Obstacle;
  message: string;
}

/** A number to three figures, also beyond the range of doubles. */
export function brief<T>({ ar }: Context<T>, a: T): string {
  const size = ar.log10(a);
  if (!Number.isFinite(size) || Math.abs(size) < 300) {
    const rounded = Number(ar.toNumber(a).toPrecision(3));
    return Number.isFinite(size) && Math.abs(size) >= 5 ? rounded.toExponential() : String(rounded);
  }
  const exponent = Math.floor(size);
  return `${ar.less(a, ar.zero) ? "-" : ""}${(10 ** (size - exponent)).toFixed(2)}e${exponent}`;
}

export function notFinite<T>(ctx: Context<T>, x: T[]): Failure {
  const point = Float64Array.from(x, (a) => ctx.ar.toNumber(a));
  const cause = ctx.problem.evaluator().explainFailure(point) ?? "the numbers have overflowed";
  return { status: "notFinite", message: `The method cannot go on from this point: ${cause}.` };
}

/** Whether f, c, g and their gradients are finite. */
export function canBeEvaluated<T>({ ar }: Context<T>, at: Functions<T>): boolean {
  return [[at.f], at.c, at.g, at.gradientF, at.jacobian.values].every((v) => allFinite(ar, v));
}

/** The first inequality at which ψ(kcᵢ) does not exist, or overflows. */
export function psiFailure<T>(ctx: Context<T>, at: Functions<T>, k: Scaling<T>): Failure | undefined {
  const { ar, psi, form } = ctx;
  for (let i = 0; i < at.c.length; i++) {
    const t = ar.mul(kOfRow(k, i), at.c[i]);
    if (!ar.less(t, ar.zero)) continue;
    const parts = [psi.value(t), psi.first(t), psi.second(t)];
    if (allFinite(ar, parts)) continue;
    const where = `For "${form.inequalities[i].name}", t = kc = ${brief(ctx, t)}`;
    const advice = 'a modified ψ, such as "modifiedLogarithmic", exists for every t';
    if (psi.pole !== undefined && !ar.less(ar.from(psi.pole), t))
      return { status: "pole", message: `${where} is at or beyond the pole of ψ at ${psi.pole}; ${advice}.` };
    if (parts.some((a) => ar.isNaN(a)))
      return { status: "pole", message: `${where} is outside the domain of ψ; ${advice}.` };
    return { status: "notFinite", message: `${where} makes ψ overflow; a modified ψ grows only as t².` };
  }
}

/** A sentence on the negative multipliers of z, if it has any. */
export function negativeMultipliers<T>(ctx: Context<T>, z: PrimalDual<T>): string | undefined {
  const { ar, form } = ctx;
  const found = [...z.lambda.keys()].filter((i) => ar.less(z.lambda[i], ar.zero));
  const listed = found.slice(0, 3).map((i) => `"${form.inequalities[i].name}" (${brief(ctx, z.lambda[i])})`);
  if (found.length > 3) listed.push(`${found.length - 3} more`);
  return found.length > 0 ? `λ is negative for ${listed.join(", ")}` : undefined;
}
