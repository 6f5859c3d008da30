// The checks in many digits, for a small problem whose margins are lost in the rounding of doubles.
import type { Context } from "../../method/context.js";
import { lagrangianGradient } from "../../method/formulas.js";
import { lagrangeSystem } from "../../method/newton.js";
import { eigen, singular } from "../../method/numbers/decompositions.js";
import * as dense from "../../method/numbers/dense.js";
import { dependencesAmong } from "../../method/numbers/dependence.js";
import type { PrimalDual } from "../../model/paper-form.js";
import { type Check, marginCheck, REACH, SAFETY } from "./checks.js";
import { type KktChecks, residualCheck } from "./kkt-checks.js";
import { independentGradients, type Qualification, qualificationOf } from "./qualification.js";
import type { SaddleSystem } from "./saddle-system.js";
import type { Units } from "./units.js";

const MOST_ACTIVE_SETS = 5;

/** A margin below 10 to this power may be rounding. As in doubles, a third of the digits is kept in reserve. */
const log10Rounding = <T>({ ar }: Context<T>): number => Math.round((2 * ar.log10(ar.epsilon)) / 3);

/** A point as near to z* as Newton's method comes, and the one after it. */
interface Refined<T> {
  point: PrimalDual<T>;
  probe: PrimalDual<T>;
  converged: boolean;
}

/**
 * Newton's method on (53)-(55). If that does not converge, terms of the residual's size join the diagonal, which
 * restores fast convergence where the multipliers or the solutions are not unique.
 */
function refined<T>(ctx: Context<T>, start: PrimalDual<T>, active: number[], units: Units): Refined<T> {
  const { ar } = ctx;
  const [n, p] = [start.x.length, start.lambda.length];
  const rows = active.concat(start.nu.map((_, j) => p + j));
  const sizes = [...units.gradient, ...rows.map((i) => units.constraints[i])].map((size) => ar.from(size || 1));
  const unknowns = [...units.variables, ...rows.map((i) => units.multipliers[i])].map((size) => ar.from(size || 1));
  const step = (z: PrimalDual<T>, isStabilised: boolean) => {
    const { A, a } = lagrangeSystem(ctx, ctx.at(z.x), z, active);
    const residual = dense.norm(
      ar,
      a.map((entry, i) => ar.div(entry, sizes[i])),
    );
    const shift = isStabilised ? ar.max(residual, ar.sqrt(ar.epsilon)) : ar.zero;
    A.forEach((row, i) => (row[i] = ar.add(row[i], ar.div(ar.mul(shift, sizes[i]), unknowns[i]))));
    const move = [a, ...A].every((row) => dense.allFinite(ar, row)) ? dense.solveLinear(ar, A, a) : undefined;
    if (!move) return { residual };
    const lambda = z.lambda.slice();
    active.forEach((i, k) => (lambda[i] = ar.add(lambda[i], move[n + k])));
    const next = { x: dense.plus(ar, z.x, move), lambda, nu: dense.plus(ar, z.nu, move.slice(n + active.length)) };
    const isNear = next.x.every(
      (entry, j) => Math.abs(ar.toNumber(ar.div(ar.sub(entry, start.x[j]), unknowns[j]))) <= REACH,
    );
    return { residual, next: isNear ? next : undefined };
  };
  const first = { ...start, lambda: start.lambda.map((entry, i) => (active.includes(i) ? entry : ar.zero)) };
  for (const isStabilised of [false, true]) {
    let [point, wasSmall] = [first, false];
    for (let count = 0; count < 8 + Math.log2(ar.digits!); count++) {
      const { residual, next } = step(point, isStabilised);
      if (!next) break;
      // One step past a small residual takes a regular solution to the last digit.
      const isSmall = ar.log10(residual) < log10Rounding(ctx);
      if (isSmall && wasSmall) return { point, probe: next, converged: true };
      [point, wasSmall] = [next, isSmall];
    }
  }
  return { point: first, probe: step(first, false).next ?? step(first, true).next ?? first, converged: false };
}

/** The same, while inequalities with the wrong sign change sides. */
function refinedWithSigns<T>(ctx: Context<T>, start: PrimalDual<T>, given: number[], units: Units) {
  const { ar } = ctx;
  const isNegative = (a: T, unit: number) => ar.less(a, ar.zero) && ar.log10(a) > log10Rounding(ctx) + Math.log10(unit);
  let active = given;
  for (let count = 1; ; count++) {
    const found = refined(ctx, start, active, units);
    const { c } = ctx.at(found.point.x);
    const wrong = c.findIndex(
      (value, i) =>
        isNegative(found.point.lambda[i], units.multipliers[i]) ||
        (!active.includes(i) && isNegative(value, units.constraints[i])),
    );
    const isSettled = !found.converged || wrong < 0;
    if (isSettled || count === MOST_ACTIVE_SETS) return { ...found, active, isSettled };
    active = [...c.keys()].filter((i) => active.includes(i) !== (i === wrong));
  }
}

/** The active gradients and ∇²L at a point, by variables in some units. */
function derivativesAt<T>(ctx: Context<T>, z: PrimalDual<T>, scales: T[]) {
  const { ar } = ctx;
  const at = ctx.at(z.x);
  const scaled = (row: T[]) => row.map((entry, j) => ar.mul(entry, scales[j]));
  return {
    values: at.c.concat(at.g),
    objective: scaled(at.gradientF),
    residual: dense.norm(ar, scaled(lagrangianGradient(ctx, at, z))),
    gradients: at.gradientC.concat(at.gradientG).map(scaled),
    hessian: at.hessian(z.lambda, z.nu).map((row, i) => dense.scaled(ar, scales[i], scaled(row))),
  };
}

function systemAt<T>(ctx: Context<T>, z: PrimalDual<T>, active: number[]): MarginsInDigits<T>["system"] {
  const { ar } = ctx;
  const solve = dense.factorize(ar, lagrangeSystem(ctx, ctx.at(z.x), z, active).A);
  return (
    solve && {
      solveUnscaled(top, bottom) {
        const d = solve([...top, ...bottom].map((entry) => ar.from(entry))).map(ar.toNumber);
        const residual = d.every(Number.isFinite) ? 0 : Infinity;
        return { dx: Float64Array.from(d.slice(0, top.length)), dy: d.slice(top.length), residual };
      },
    }
  );
}

/** (2), (3) and (4) at the point given, each entry over the size of its terms. */
export function residualsInDigits<T>(ctx: Context<T>, z: PrimalDual<T>, units: Units, tolerance: number): KktChecks {
  const { ar, problem, form } = ctx;
  const at = ctx.at(z.x);
  const p = at.c.length;
  const relative = (a: T, unit: number) => ar.toNumber(a) / unit || 0;
  const [gradient, g] = [lagrangianGradient(ctx, at, z), at.g].map((v) => v.map(ar.abs));
  const signs = at.c.map((c, i) => dense.largest(ar, [ar.neg(c), ar.neg(z.lambda[i]), ar.abs(ar.mul(c, z.lambda[i]))]));
  const misses = at.c.map((c, i) =>
    Math.abs(Math.min(relative(c, units.constraints[i]), relative(z.lambda[i], units.multipliers[i]))),
  );
  const check = (values: T[], scaled: number[], nameOf: (i: number) => string) =>
    residualCheck(values.map(ar.toNumber), scaled, tolerance, nameOf);
  return {
    stationarity: check(
      gradient,
      gradient.map((entry, j) => relative(entry, units.gradient[j])),
      (j) => problem.variables[j],
    ),
    complementarity: check(signs, misses, (i) => form.inequalities[i].name),
    equations: check(
      g,
      g.map((entry, j) => relative(entry, units.constraints[p + j])),
      (j) => form.equations[j].name,
    ),
  };
}

export interface MarginsInDigits<T> {
  z: PrimalDual<T>;
  /** False if no active set gives the right signs. */
  settled: boolean;
  /** The inequalities, then the equations. */
  values: T[];
  active: number[];
  weak: Set<number>;
  checks: Record<"independence" | "strictComplementarity" | "curvature", Check>;
  direction: number[];
  strongCurvature: number | undefined;
  qualification: Qualification;
  /** Present if (1) and (6) hold, so that A is regular. */
  system?: Pick<SaddleSystem, "solveUnscaled">;
}

/** `guess` is the active set in doubles. Each margin is judged as in checks.ts, against rounding and one more step. */
export function marginsInDigits<T>(
  ctx: Context<T>,
  start: PrimalDual<T>,
  guess: number[],
  units: Units,
): MarginsInDigits<T> {
  const { ar, form } = ctx;
  const [n, p] = [start.x.length, start.lambda.length];
  const names = [...form.inequalities, ...form.equations].map(({ name }) => name);
  const tolerance = ar.from(`1e${log10Rounding(ctx)}`);
  const {
    point,
    probe,
    active: held,
    isSettled,
  } = refinedWithSigns(
    ctx,
    start,
    guess.filter((i) => i < p),
    units,
  );
  const scales = Array.from(units.balanced.variables, (unit) => ar.from(unit));
  const [here, later] = [point, probe].map((z) => derivativesAt(ctx, z, scales));
  const own = derivativesAt(ctx, point, dense.filled(n, ar.one));
  /** A margin's verdict is reached before it is rounded to a double, in which it might underflow. */
  const check = (value: T | undefined, [now, next]: (T | undefined)[], blame: () => string[]): Check => {
    if (value === undefined) return marginCheck(Infinity, Infinity, ar.toNumber(tolerance), blame);
    const threshold = ar.add(tolerance, ar.mul(ar.from(SAFETY), ar.abs(ar.sub(now!, next!))));
    const judged = marginCheck(ar.toNumber(value), Number(ar.less(threshold, now!)), 0, blame);
    return { ...judged, scaled: ar.toNumber(now!), threshold: ar.toNumber(threshold) };
  };

  const isAtLimit = (i: number) => !ar.less(ar.mul(tolerance, ar.from(units.constraints[i])), here.values[i]);
  const active = [...names.keys()].filter((i) => i >= p || held.includes(i) || isAtLimit(i));
  const pair = (row: (at: typeof here) => T[]) => {
    const [now, next] = [here, later].map((at) => new Map([...row(at).entries()].filter(([, a]) => !ar.isZero(a))));
    return [now, next] as [Map<number, T>, Map<number, T>];
  };
  const multipliers = point.lambda.concat(point.nu);
  const gradients = names.map((_, i) => pair((at) => at.gradients[i]));

  // The lengths are those at the point, so that a gradient which is vanishing shows as a change.
  const lengths = here.gradients.map((row) => ar.sqrt(dense.dot(ar, row, row)));
  const unitRows = (at: typeof here, rows: number[]) =>
    rows.map((i) =>
      ar.isZero(lengths[i]) ? at.gradients[i] : dense.scaled(ar, ar.div(ar.one, lengths[i]), at.gradients[i]),
    );
  const leastSingular = (J: T[][]) => (J.length > n ? ar.zero : singular(ar, J, n).values[J.length - 1]);
  const dependent = () =>
    qualificationOf(
      ar,
      {
        rows: active.map((i) => ({
          name: names[i],
          isEquation: i >= p,
          multiplier: multipliers[i],
          gradient: gradients[i],
        })),
        objective: pair((at) => at.objective),
        residual: here.residual,
      },
      tolerance,
    );
  const independence = check(
    leastSingular(active.map((i) => own.gradients[i])),
    [here, later].map((at) => leastSingular(unitRows(at, active))),
    () => [],
  );
  const qualification = independence.verdict === "holds" ? independentGradients(active.length) : dependent();
  independence.blame = [...new Set(qualification.dependences.flatMap(({ constraints }) => constraints))];

  const signs = active
    .filter((i) => i < p)
    .map((i) => {
      // With dependent gradients the multipliers wander freely, so their drift says nothing.
      const both = [point, independence.verdict === "holds" ? probe : point];
      return {
        i,
        ...check(
          point.lambda[i],
          both.map(({ lambda }) => ar.div(lambda[i], ar.from(units.multipliers[i]))),
          () => [],
        ),
      };
    })
    .sort((a, b) => Number(a.verdict === "holds") - Number(b.verdict === "holds") || a.scaled - b.scaled);
  const weak = signs.filter(({ verdict }) => verdict === "fails").map(({ i }) => i);
  const { verdict, scaled, threshold } = signs[0] ?? check(undefined, [], () => []);
  const strictComplementarity = {
    verdict,
    value: Math.min(...signs.map(({ value }) => value)),
    scaled,
    threshold,
    blame: weak.map((i) => names[i]),
  };

  const curvatureOn = (rows: number[]) => {
    const [now, next] = [0, 1].map((version) => rows.map((i) => gradients[i][version]));
    const spare = new Set(dependencesAmong(ar, now, { tolerance, later: next })?.map(({ row }) => row));
    const basis = rows.filter((_, k) => !spare.has(k));
    const [inOwn, ...inScaled] = [own, here, later].map((at) => {
      const Z = singular(ar, unitRows(at, basis), n).vectors.slice(basis.length);
      const images = Z.map((v) => at.hessian.map((row) => dense.dot(ar, row, v)));
      const { values, vectors } = eigen(
        ar,
        Z.map((u) => images.map((image) => dense.dot(ar, u, image))),
      );
      return {
        m: values[0] as T | undefined,
        xi: () => dense.minusTransposed(ar, dense.filled(n, ar.zero), Z, vectors[0]),
      };
    });
    const xi = inOwn.m === undefined ? [] : inOwn.xi().map(ar.toNumber);
    const sign = xi.includes(Math.max(...xi.map(Math.abs))) ? 1 : -1;
    return {
      check: check(
        inOwn.m,
        inScaled.map(({ m }) => m),
        () => [],
      ),
      direction: xi.map((entry) => sign * entry + 0),
    };
  };
  const { check: curvature, direction } = curvatureOn(active);
  const strong = weak.length > 0 ? curvatureOn(active.filter((i) => !weak.includes(i))).check : undefined;
  return {
    z: point,
    settled: isSettled,
    values: here.values,
    active,
    weak: new Set(weak),
    checks: { independence, strictComplementarity, curvature },
    direction,
    strongCurvature: strong && (strong.verdict === "holds" ? strong.value : Math.min(0, strong.value)),
    qualification,
    system:
      independence.verdict === "holds" && curvature.verdict === "holds"
        ? systemAt(
            ctx,
            point,
            active.filter((i) => i < p),
          )
        : undefined,
  };
}
