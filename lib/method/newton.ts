// Newton's method on the Lagrange system (53)-(55) of an active set. It finds z* without ψ, k or the EPM.
import type { PrimalDual } from "../model/paper-form.js";
import type { Context } from "./context.js";
import { lagrangianGradient, likelyActive } from "./formulas.js";
import type { Functions } from "./functions.js";
import { doubles } from "./numbers/arithmetic.js";
import * as dense from "./numbers/dense.js";
import { distance, flatten } from "./point.js";

/** z with its passive multipliers at 0, so that L becomes L_(r+q). */
function onActiveSet<T>({ ar }: Context<T>, z: PrimalDual<T>, active: number[]): PrimalDual<T> {
  return { ...z, lambda: z.lambda.map((lambda, i) => (active.includes(i) ? lambda : ar.zero)) };
}

/** The linearisation of (53)-(55): A Δz′ₐ = a, in the unknowns (Δx, Δλ₍ᵣ₎, Δν). */
export function lagrangeSystem<T>(
  ctx: Context<T>,
  at: Functions<T>,
  z: PrimalDual<T>,
  active: number[],
): { A: T[][]; a: T[] } {
  const { ar } = ctx;
  const y = onActiveSet(ctx, z, active);
  const J = active.map((i) => at.gradientC[i]).concat(at.gradientG);
  return {
    A: dense.bordered(
      ar,
      at.hessian(y.lambda, y.nu),
      J,
      dense.filled(J.length, ar.one),
      dense.filled(J.length, ar.zero),
    ),
    a: dense.negated(ar, [...lagrangianGradient(ctx, at, y), ...active.map((i) => at.c[i]), ...at.g]),
  };
}

/** (56): the next point of Newton's method, or undefined if A is singular or not finite. */
export function newtonStep<T>(
  ctx: Context<T>,
  at: Functions<T>,
  z: PrimalDual<T>,
  active: number[],
): PrimalDual<T> | undefined {
  const { ar } = ctx;
  const { A, a } = lagrangeSystem(ctx, at, z, active);
  const direction = [a, ...A].every((row) => dense.allFinite(ar, row)) && dense.solveLinear(ar, A, a);
  if (!direction) return undefined;
  const n = z.x.length;
  const lambda = dense.filled(z.lambda.length, ar.zero);
  active.forEach((i, row) => (lambda[i] = ar.add(z.lambda[i], direction[n + row])));
  return { x: dense.plus(ar, z.x, direction), lambda, nu: dense.plus(ar, z.nu, direction.slice(n + active.length)) };
}

/** A KKT point, with its active inequalities. */
export interface KktPoint<T> {
  z: PrimalDual<T>;
  active: number[];
}

const MOST_NEWTON_STEPS = 60;
const MOST_ACTIVE_SETS = 12;
/** Past this, A is as good as singular, and says nothing about the accuracy of z*. */
const LARGEST_SPREAD = 1e12;

/** max(1, ‖z‖∞) */
export const sizeOf = <T>({ ar }: Context<T>, z: PrimalDual<T>): T => ar.max(ar.one, dense.norm(ar, flatten(z)));

/** The limit of Newton's method: where its moves reach rounding level, or stop shrinking just above it. */
function newtonLimit<T>(ctx: Context<T>, start: PrimalDual<T>, active: number[]): PrimalDual<T> | undefined {
  const { ar } = ctx;
  const rounding = ar.log10(ar.epsilon);
  let [z, previous] = [start, Infinity];
  for (let count = 0; count < MOST_NEWTON_STEPS; count++) {
    const next = newtonStep(ctx, ctx.at(z.x), z, active);
    if (!next) return undefined;
    const move = ar.log10(distance(ar, next, z)) - ar.log10(sizeOf(ctx, next));
    if (move <= rounding + 1 || (move >= previous && move < Math.min(rounding / 2, rounding + 20))) return next;
    [z, previous] = [next, move];
  }
}

/**
 * z*, by Newton's method from `start`. The active set is first the one that `start` suggests; while the limit has a
 * negative multiplier or violates an inequality, the worst offender leaves or joins it.
 */
export function findSolution<T>(ctx: Context<T>, start: PrimalDual<T>): KktPoint<T> | undefined {
  const { ar } = ctx;
  const atStart = ctx.at(start.x);
  const tried = new Set<string>();
  let active = likelyActive(ctx, atStart, start);
  while (tried.size < MOST_ACTIVE_SETS && !tried.has(active.join())) {
    tried.add(active.join());
    const z = newtonLimit(ctx, start, active);
    let change: number;
    if (z) {
      const offences = ctx.at(z.x).c.map((c, i) => ar.neg(active.includes(i) ? z.lambda[i] : c));
      const worst = dense.largest(ar, offences);
      if (ar.log10(worst) <= ar.log10(ar.mul(ar.epsilon, sizeOf(ctx, z))) + 3) return { z, active };
      change = offences.indexOf(worst);
    } else {
      // Too many constraints may be the cause: let the least convincing one go.
      const margin = (i: number) => ar.toNumber(ar.sub(start.lambda[i], atStart.c[i]));
      change = active.reduce((least, i) => (margin(i) < margin(least) ? i : least), active[0] ?? -1);
    }
    if (change < 0) return undefined;
    active = active.includes(change) ? active.filter((i) => i !== change) : [...active, change].sort((a, b) => a - b);
  }
}

/**
 * log₁₀ of the uncertainty that rounding leaves in z*: ε ‖|A⁻¹| |A| |z*|‖, Skeel's bound for the Lagrange system,
 * and at least ε · max(1, ‖z*‖).
 */
export function log10Uncertainty<T>(ctx: Context<T>, { z, active }: KktPoint<T>): number {
  const { ar } = ctx;
  const A = lagrangeSystem(ctx, ctx.at(z.x), z, active).A.map((row) => row.map(ar.toNumber));
  const through = (matrix: number[][], v: number[]) => matrix.map((row) => dense.dot(doubles, row.map(Math.abs), v));
  const sizes = [...z.x, ...active.map((i) => z.lambda[i]), ...z.nu].map((a) => Math.abs(ar.toNumber(a)));
  const spread = dense.norm(doubles, through(dense.inverse(doubles, A) ?? [], through(A, sizes)));
  return (
    ar.log10(ar.epsilon) +
    Math.max(ar.log10(sizeOf(ctx, z)), spread < LARGEST_SPREAD * ar.toNumber(sizeOf(ctx, z)) ? Math.log10(spread) : 0)
  );
}
