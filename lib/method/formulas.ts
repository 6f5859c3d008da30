// The paper's formulas, one to a function, in any arithmetic. `at` holds f, c, g and their derivatives at z.x.
import type { PrimalDual } from "../model/paper-form.js";
import type { Context } from "./context.js";
import type { Functions } from "./functions.js";
import type { MeritTerms } from "./merit-terms.js";
import type { Square } from "./numbers/algebra.js";
import * as dense from "./numbers/dense.js";
import * as sparse from "./numbers/sparse.js";
import type { Sparse } from "./numbers/sparse.js";

/** Anything that holds the multipliers y = (λ, ν). */
export type Multipliers<T> = Pick<PrimalDual<T>, "lambda" | "nu">;

/** The paper's one k, or a k for each row: the inequalities, then the equations. */
export type Scaling<T> = T | T[];

export const kOfRow = <T>(k: Scaling<T>, row: number): T => (Array.isArray(k) ? k[row] : k);

/** The k that stands for all rows in tables and plots. */
export const largestK = <T>({ ar }: Context<T>, k: Scaling<T>): T => (Array.isArray(k) ? dense.largest(ar, k) : k);

/** kg */
function scaledEquations<T>({ ar }: Context<T>, at: Functions<T>, k: Scaling<T>): T[] {
  return Array.isArray(k) ? at.g.map((g, j) => ar.mul(k[at.c.length + j], g)) : dense.scaled(ar, k, at.g);
}

/** L = f − λᵀc − νᵀg */
export function lagrangianValue<T>({ ar }: Context<T>, at: Functions<T>, y: Multipliers<T>): T {
  return ar.sub(at.f, ar.add(dense.dot(ar, y.lambda, at.c), dense.dot(ar, y.nu, at.g)));
}

/** (2): ∇ₓL = ∇f − ∇cᵀλ − ∇gᵀν */
export function lagrangianGradient<T>({ ar }: Context<T>, at: Functions<T>, y: Multipliers<T>): T[] {
  return sparse.minusTransposed(ar, at.gradientF, at.jacobian, y.lambda.concat(y.nu));
}

/** (8): 𝓛_k = f − k⁻¹ Σ λᵢψ(kcᵢ) − νᵀg + (k/2) gᵀg */
export function rescaledValue<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>): T {
  const { ar, psi } = ctx;
  const rescaled = at.c.map((c, i) => ar.div(psi.value(ar.mul(kOfRow(k, i), c)), kOfRow(k, i)));
  const penalty = ar.div(dense.dot(ar, scaledEquations(ctx, at, k), at.g), ar.from(2));
  return ar.add(ar.sub(at.f, ar.add(dense.dot(ar, y.lambda, rescaled), dense.dot(ar, y.nu, at.g))), penalty);
}

/** (11), (14), (15): λ̄ = Ψ′(kc) λ and ν̄ = ν − kg */
export function updatedMultipliers<T>(
  ctx: Context<T>,
  at: Functions<T>,
  y: Multipliers<T>,
  k: Scaling<T>,
): Multipliers<T> {
  const { ar, psi } = ctx;
  const lambda = dense.blank(ar, at.c.length);
  for (let i = 0; i < lambda.length; i++) lambda[i] = ar.mul(y.lambda[i], psi.first(ar.mul(kOfRow(k, i), at.c[i])));
  return { lambda, nu: dense.minus(ar, y.nu, scaledEquations(ctx, at, k)) };
}

/** (13), (17): ∇ₓ𝓛_k(x, y) = ∇ₓL(x, ȳ) */
export function rescaledGradient<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>): T[] {
  return lagrangianGradient(ctx, at, updatedMultipliers(ctx, at, y, k));
}

/** The factor of each constraint's gradient in the lower rows of (23): −kλᵢψ″(kcᵢ), then k for each equation. */
export function rowWeights<T>({ ar, psi }: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>): T[] {
  const weights = dense.blank(ar, at.c.length + at.g.length);
  for (let i = 0; i < weights.length; i++) {
    const own = kOfRow(k, i);
    weights[i] = i < at.c.length ? ar.neg(ar.mul(ar.mul(own, y.lambda[i]), psi.second(ar.mul(own, at.c[i])))) : own;
  }
  return weights;
}

/** ∇²ₓₓ𝓛_k = ∇²ₓₓL(x, ȳ) − k∇cᵀΛΨ″∇c + k∇gᵀ∇g */
export function sparseRescaledHessian<T>(
  ctx: Context<T>,
  at: Functions<T>,
  y: Multipliers<T>,
  k: Scaling<T>,
): Sparse<T> {
  const { lambda, nu } = updatedMultipliers(ctx, at, y, k);
  return sparse.plusGram(ctx.ar, at.sparseHessian(lambda, nu), at.jacobian, rowWeights(ctx, at, y, k));
}

/** The five terms of (16). One that is negative counts as 0, which leaves their maximum as it is. */
export function meritTerms<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>): MeritTerms<T> {
  const { ar } = ctx;
  return {
    stationarity: dense.norm(ar, lagrangianGradient(ctx, at, y)),
    inequalities: dense.largest(ar, dense.negated(ar, at.c)),
    equations: dense.norm(ar, at.g),
    complementarity: dense.dot(ar, y.lambda.map(ar.abs), at.c.map(ar.abs)),
    negativity: dense.largest(ar, dense.negated(ar, y.lambda)),
  };
}

/** (16): the merit is the largest of its terms. */
export function meritOf<T>({ ar }: Context<T>, terms: MeritTerms<T>): T {
  return dense.largest(ar, Object.values(terms));
}

/** (24), (25): k = merit^(−θ), unless the caller fixed it. */
export function scalingOf<T>({ ar, theta, fixedK }: Context<T>, merit: T): T {
  return fixedK ?? ar.pow(merit, ar.neg(theta));
}

/** (23), and (67) if α > 0: N_k = [∇²L + αI, −∇cᵀ, −∇gᵀ; −kΛΨ″∇c, I, 0; k∇g, 0, I] */
export function sparseN<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>): Square<T> {
  const { ar, alpha } = ctx;
  const weights = rowWeights(ctx, at, y, k);
  const hessian = sparse.shifted(ar, at.sparseHessian(y.lambda, y.nu), alpha);
  const N = sparse.bordered(ar, hessian, at.jacobian, weights, dense.filled(weights.length, ar.one));
  // Dividing each lower row by minus its weight makes N_k symmetric.
  const n = at.gradientF.length;
  const symmetrizer = dense.blank(ar, n + weights.length).fill(ar.one);
  for (let i = 0; i < weights.length; i++) symmetrizer[n + i] = ar.neg(ar.div(ar.one, ar.add(weights[i], ar.zero)));
  return { ...N, symmetrizer };
}

/** Lemma 3, (31): M_k = ∇²L + αI − k∇cᵀΨ″Λ∇c + k∇gᵀ∇g, the Schur complement of the identity blocks in N_k */
export function sparseM<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>): Sparse<T> {
  const hessian = sparse.shifted(ctx.ar, at.sparseHessian(y.lambda, y.nu), ctx.alpha);
  return sparse.plusGram(ctx.ar, hessian, at.jacobian, rowWeights(ctx, at, y, k));
}

type System<T> = [ctx: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>];

/** ∇²𝓛_k, M_k and N_k as dense rows, for the lemmas. */
export const rescaledHessian = <T>(...system: System<T>): T[][] =>
  sparse.toRows(system[0].ar, sparseRescaledHessian(...system));
export const matrixM = <T>(...system: System<T>): T[][] => sparse.toRows(system[0].ar, sparseM(...system));
export const matrixN = <T>(...system: System<T>): T[][] => sparse.toRows(system[0].ar, sparseN(...system));

/** (23), (26): the right-hand side (−∇ₓL, λ̄ − λ, −kg) */
export function rightHandSide<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>, k: Scaling<T>): T[] {
  const { ar } = ctx;
  return dense
    .negated(ar, lagrangianGradient(ctx, at, y))
    .concat(
      dense.minus(ar, updatedMultipliers(ctx, at, y, k).lambda, y.lambda),
      dense.negated(ar, scaledEquations(ctx, at, k)),
    );
}

/** The inequalities that look active at a point: violated, or with cᵢ ≤ λᵢ. Near a regular solution they are I*. */
export function likelyActive<T>({ ar }: Context<T>, at: Functions<T>, y: Multipliers<T>): number[] {
  return [...at.c.keys()].filter((i) => !ar.less(ar.max(y.lambda[i], ar.zero), at.c[i]));
}
