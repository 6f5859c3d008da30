// Newton's method on the Lagrange system (53)-(55) of an active set. It finds z* without ψ, k or the EPM.
import type { PrimalDual } from "../model/paper-form.js";
import { seededRandom } from "../support/random.js";
import type { Context } from "./context.js";
import { lagrangianGradient, likelyActive } from "./formulas.js";
import type { Functions } from "./functions.js";
import { algebraOf } from "./numbers/algebra.js";
import { doubles } from "./numbers/arithmetic.js";
import * as dense from "./numbers/dense.js";
import * as sparse from "./numbers/sparse.js";
import { distance, flatten } from "./point.js";

/** z with its passive multipliers at 0, so that L becomes L_(r+q). */
function onActiveSet<T>({ ar }: Context<T>, z: PrimalDual<T>, active: number[]): PrimalDual<T> {
  const lambda = z.lambda.map(() => ar.zero);
  for (const i of active) lambda[i] = z.lambda[i];
  return { ...z, lambda };
}

/** The linearisation of (53)-(55): A Δz′ₐ = a, in the unknowns (Δx, Δλ₍ᵣ₎, Δν). */
function linearised<T>(ctx: Context<T>, at: Functions<T>, z: PrimalDual<T>, active: number[]) {
  const { ar } = ctx;
  const y = onActiveSet(ctx, z, active);
  const rows = active.concat(at.g.map((_, j) => at.c.length + j));
  const [ones, zeros] = [ar.one, ar.zero].map((entry) => rows.map(() => entry));
  return {
    A: sparse.bordered(ar, at.sparseHessian(y.lambda, y.nu), sparse.pickedRows(ar, at.jacobian, rows), ones, zeros),
    a: dense.negated(
      ar,
      lagrangianGradient(ctx, at, y).concat(
        active.map((i) => at.c[i]),
        at.g,
      ),
    ),
  };
}

/** The same, with A as dense rows. */
export function lagrangeSystem<T>(
  ctx: Context<T>,
  at: Functions<T>,
  z: PrimalDual<T>,
  active: number[],
): { A: T[][]; a: T[] } {
  const { A, a } = linearised(ctx, at, z, active);
  return { A: sparse.toRows(ctx.ar, A), a };
}

/** (56): the next point of Newton's method, or undefined if A is singular or not finite. */
export function newtonStep<T>(
  ctx: Context<T>,
  at: Functions<T>,
  z: PrimalDual<T>,
  active: number[],
): PrimalDual<T> | undefined {
  const { ar } = ctx;
  const { A, a } = linearised(ctx, at, z, active);
  const direction = [a, A.values].every((v) => dense.allFinite(ar, v)) && algebraOf(ctx).factorize(A).solve(a);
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

/** Whether Newton's moves, as log₁₀ of their share of z, have reached rounding level or stop shrinking just above it. */
function isLastMove<T>({ ar }: Context<T>, move: number, previous: number): boolean {
  const rounding = ar.log10(ar.epsilon);
  return move <= rounding + 1 || (move >= previous && move < Math.min(rounding / 2, rounding + 20));
}

/** The limit of Newton's method. */
function newtonLimit<T>(ctx: Context<T>, start: PrimalDual<T>, active: number[]): PrimalDual<T> | undefined {
  const { ar } = ctx;
  let [z, previous] = [start, Infinity];
  for (let count = 0; count < MOST_NEWTON_STEPS; count++) {
    const next = newtonStep(ctx, ctx.at(z.x), z, active);
    if (!next) return undefined;
    const move = ar.log10(distance(ar, next, z)) - ar.log10(sizeOf(ctx, next));
    if (isLastMove(ctx, move, previous)) return next;
    [z, previous] = [next, move];
  }
}

/** Whether a problem has too many inequalities to settle its active set one at a time, or to invert A. */
export const isLarge = <T>(ctx: Context<T>, z: PrimalDual<T>): boolean =>
  algebraOf(ctx).isLarge(z.x.length + z.lambda.length + z.nu.length);

/** Steps that bring no shorter move, before the search on a large problem gives up. */
const PATIENCE = 8;

/** The primal-dual active-set method: each of Newton's steps takes the inequalities with cᵢ < λᵢ as the active ones. */
function solutionOfLarge<T>(ctx: Context<T>, start: PrimalDual<T>): KktPoint<T> | undefined {
  const { ar } = ctx;
  let [z, previous, shortest, idle] = [start, Infinity, Infinity, 0];
  for (let count = 0; count < MOST_NEWTON_STEPS && idle < PATIENCE; count++) {
    const at = ctx.at(z.x);
    const active = [...at.c.keys()].filter((i) => ar.less(at.c[i], z.lambda[i]));
    const next = newtonStep(ctx, at, z, active);
    if (!next) return undefined;
    const move = ar.log10(distance(ar, next, z)) - ar.log10(sizeOf(ctx, next));
    if (isLastMove(ctx, move, previous)) return { z: next, active };
    [z, previous, shortest, idle] = [next, move, Math.min(move, shortest), move < shortest ? 0 : idle + 1];
  }
}

/**
 * z*, by Newton's method from `start`. The active set is first the one that `start` suggests; while the limit has a
 * negative multiplier or violates an inequality, the worst offender leaves or joins it.
 */
export function findSolution<T>(ctx: Context<T>, start: PrimalDual<T>): KktPoint<T> | undefined {
  if (isLarge(ctx, start)) return solutionOfLarge(ctx, start);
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
  const { A } = linearised(ctx, ctx.at(z.x), z, active);
  const sizes = z.x
    .concat(
      active.map((i) => z.lambda[i]),
      z.nu,
    )
    .map((a) => Math.abs(ar.toNumber(a)));
  const rounded = { pattern: A.pattern, values: Array.from(A.values, (a) => ar.toNumber(a)) };
  const terms = sparse.times(doubles, sparse.mapped(doubles, rounded, Math.abs), sizes);
  const exactly = () =>
    (dense.inverse(doubles, sparse.toRows(doubles, rounded)) ?? []).map((row) =>
      dense.dot(doubles, row.map(Math.abs), terms),
    );
  // A large A is not inverted. Two choices of the errors' signs stand in for the worst.
  const bySolves = () => {
    const [factors, random] = [algebraOf(ctx).factorize(A), seededRandom(1)];
    const sides = [terms, terms.map((term) => (random() < 0.5 ? term : -term))];
    return sides.map((side) => ar.toNumber(dense.norm(ar, factors.solve(side as T[]) ?? [])));
  };
  const spread = dense.norm(doubles, isLarge(ctx, z) ? bySolves() : exactly());
  return (
    ar.log10(ar.epsilon) +
    Math.max(ar.log10(sizeOf(ctx, z)), spread < LARGEST_SPREAD * ar.toNumber(sizeOf(ctx, z)) ? Math.log10(spread) : 0)
  );
}
