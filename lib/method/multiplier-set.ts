// Where the active gradients are dependent, x* has a whole set of multipliers, and a run may wander within it.
import type { PrimalDual } from "../model/paper-form.js";
import type { Context } from "./context.js";
import type { KktPoint } from "./newton.js";
import * as dense from "./numbers/dense.js";
import { dependencesAmong, rowOf } from "./numbers/dependence.js";
import { distance } from "./point.js";
import { measure } from "./step.js";

const MOST_MULTIPLIERS = 1000;
/** Gradients count as dependent within this many times the merit of z*, but never beyond the loosest tolerance. */
const MERITS = 1000;
const LOOSEST_TOLERANCE = 1e-7;

/**
 * The distance from a point to x* with any of its multipliers, or undefined if those are unique. It is taken to the
 * orthogonal projection on the multipliers that solve (2), and a negative λ there counts as an error too.
 */
export function distanceToSolutions<T>(
  ctx: Context<T>,
  { z: star, active }: KktPoint<T>,
): ((z: PrimalDual<T>) => T) | undefined {
  const { ar } = ctx;
  const p = star.lambda.length;
  const rows = active.concat(star.nu.map((_, j) => p + j));
  if (rows.length < 2 || p + star.nu.length > MOST_MULTIPLIERS) return undefined;
  const { at, merit } = measure(ctx, star);
  const gradients = rows.map((i) => rowOf(at.jacobian, i));
  const wanted = ar.mul(ar.from(MERITS), ar.max(merit, ar.epsilon));
  const tolerance = ar.less(wanted, ar.from(LOOSEST_TOLERANCE)) ? wanted : ar.from(LOOSEST_TOLERANCE);

  const basis: T[][] = [];
  const across = (v: T[]) =>
    basis.reduce((rest, u) => dense.minus(ar, rest, dense.scaled(ar, dense.dot(ar, u, rest), u)), v);
  for (const { weights } of dependencesAmong(ar, gradients, { tolerance }) ?? []) {
    const v = dense.filled(p + star.nu.length, ar.zero);
    weights.forEach((weight, k) => (v[rows[k]] = weight));
    const free = across(across(v));
    basis.push(dense.scaled(ar, ar.div(ar.one, ar.sqrt(dense.dot(ar, free, free))), free));
  }
  if (basis.length === 0) return undefined;
  return ({ x, lambda, nu }) => {
    const y = lambda.concat(nu);
    const nearest = dense.minus(ar, y, across(dense.minus(ar, y, star.lambda.concat(star.nu))));
    const negativity = dense.largest(ar, dense.negated(ar, nearest.slice(0, p)));
    const solution = { x: star.x, lambda: nearest.slice(0, p), nu: nearest.slice(p) };
    return ar.max(distance(ar, { x, lambda, nu }, solution), negativity);
  };
}
