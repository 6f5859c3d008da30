// The proof that a point lies beside a solution which meets the paper's assumptions, in rising precision.
import type { Real } from "../../method/numbers/arithmetic.js";
import { counted } from "../../model/checks.js";
import type { PrimalDual } from "../../model/paper-form.js";
import { host } from "../../support/host.js";
import { GUARD_DIGITS } from "../intervals/enclose.js";
import { type Interval, type Intervals, intervalsIn } from "../intervals/intervals.js";
import { NoEnclosure } from "../intervals/rounding.js";
import { type BoxFunctions, LagrangeSystem } from "./box-functions.js";
import { isolateZero, newtonCentre } from "./existence.js";
import { secondOrder } from "./second-order.js";

/** The steps of the proof, in order. */
export const PROOF_STEPS = ["smoothness", "existence", "complementarity", "curvature"] as const;
export type VerificationStep = (typeof PROOF_STEPS)[number];

export interface Refusal {
  failed: VerificationStep;
  reason: string;
  /** More digits would not help. */
  isFinal?: boolean;
  /** An inequality that is proved to be on the wrong side of the active set. */
  misplaced?: number;
}

export interface SolutionProof<E> {
  failed?: undefined;
  ia: Intervals<E>;
  /** The active inequalities, then the equations, as rows of the constraints. */
  rows: number[];
  /** x*, then the multiplier of every constraint. That of a passive one is exactly 0. */
  z: Interval<E>[];
  /** The f that is minimised. */
  objective: Interval<E>;
  /** The matrix of the Lagrange system at z*. */
  A: Interval<E>[][];
  m: number;
}

export interface ProofTask {
  functions: BoxFunctions;
  start: PrimalDual<Real>;
  /** The inequalities that a solve found active, if the point comes from one. */
  active?: number[];
  /** The digits in which the enclosures will be written, or undefined for doubles. */
  digits: number | undefined;
  /** How far Newton's method may move a variable, as a part of max(1, |xⱼ|). */
  reach: number;
}

const MOST_ACTIVE_SETS = 8;
/** The digits to add in turn, each with the most work for which that is done unasked. See `workOf`. */
const MORE_DIGITS = [
  { digits: 40, work: 2.5e6 },
  { digits: 120, work: 2e5 },
];

/** Roughly the interval operations in one step of Newton's method on a system of this order. */
const workOf = (order: number, { operations }: BoxFunctions): number => order * order * order + 20 * operations;

function proveOnRows<E>(ia: Intervals<E>, task: ProofTask, start: E[], active: number[]): SolutionProof<E> | Refusal {
  const { functions, digits } = task;
  const { problem, form, constraints } = functions;
  const [n, p] = [problem.n, form.inequalities.length];
  const rows = active.concat(form.equations.map((_, j) => p + j));
  const systemOn = (box: Interval<E>[]) => new LagrangeSystem(ia, functions, rows, box);
  const noZero = (reason: string, isFinal?: boolean): Refusal => ({ failed: "existence", reason, isFinal });
  if (rows.length > n)
    return noZero(
      `${rows.length} constraints seem to be active on ${counted(n, "variable")}, which (1) does not allow`,
    );

  const isNear = (point: Interval<E>[]) =>
    start.slice(0, n).every((entry, j) => {
      const given = ia.point(entry);
      return ia.size(ia.sub(point[j], given)) <= task.reach * Math.max(1, ia.size(given));
    });
  const centre = newtonCentre(ia, systemOn, [...start.slice(0, n), ...rows.map((row) => start[n + row])], isNear);
  if (centre === "singular") return noZero("the matrix A of (53)-(55) is singular, so (1) or (6) seems to fail");
  if (centre === "strayed") return noZero("Newton's method on (53)-(55) leads away from this point");
  const widen = (range: Interval<E>) => {
    const ends = ia
      .written(range, digits)
      .flatMap((end) => [ia.decimal(end), ...(typeof end === "number" ? [ia.exact(end)] : [])]);
    return ends.reduce((a, b) => ia.hull(a, b));
  };
  const found = isolateZero(ia, systemOn, centre, { bits: digits ? Math.floor(3.32 * (digits - 1)) : 52, widen });
  if (!found)
    return noZero(
      centre.settled
        ? "Krawczyk's test finds no box with exactly one solution of (53)-(55), as happens where A is nearly singular or another solution is very near"
        : "Newton's method on (53)-(55) does not settle, as happens where A is singular or no solution is near",
    );

  const z = [...found.zero.slice(0, n), ...constraints.map(() => ia.zero)];
  rows.forEach((row, k) => (z[n + row] = found.zero[n + k]));
  // Of each inequality, the multiplier must be positive if it is active, and the value if it is passive.
  const margins = form.inequalities.map((_, i) =>
    active.includes(i) ? widen(z[n + i]) : found.system.at.constraints[i].value,
  );
  const misplaced = margins.findIndex((margin) => ia.isNegative(margin));
  if (misplaced >= 0) {
    const fault = active.includes(misplaced) ? "has a negative multiplier" : "is violated";
    return { failed: "complementarity", reason: `"${constraints[misplaced].name}" ${fault}, so (3) fails`, misplaced };
  }
  const weak = margins.findIndex((margin) => !ia.isPositive(margin));
  if (weak >= 0)
    return {
      failed: "complementarity",
      reason: `neither "${constraints[weak].name}" nor its multiplier can be told from 0, so (5) may fail`,
    };

  const curvature = secondOrder(ia, n, found);
  if (!curvature)
    return { failed: "curvature", reason: "the signs of the eigenvalues of A are undecided, so (6) may fail" };
  if ("m" in curvature) return { ia, rows, z, objective: found.objective, A: found.A, m: curvature.m };
  const [wanted, opposite] = problem.sense === "minimize" ? ["minimum", "maximum"] : ["maximum", "minimum"];
  const shape = curvature.downwards === n - rows.length ? `a ${opposite}` : "a saddle";
  const along = rows.length > 0 ? " along the active constraints" : "";
  return {
    failed: "curvature",
    reason: `(6) fails, since the KKT point here is ${shape}${along}, and no ${wanted}`,
    isFinal: true,
  };
}

const noEnclosure = (error: unknown): Refusal => {
  if (!(error instanceof NoEnclosure)) throw error;
  return { failed: "smoothness", reason: `the functions cannot be enclosed near this point: ${error.message}` };
};

const progressOf = ({ failed, misplaced }: Refusal): number =>
  misplaced === undefined ? PROOF_STEPS.indexOf(failed) : 1;

/** Tries the active sets that the point suggests, and moves an inequality that proves to be on the wrong side. */
function proveIn<E>(ia: Intervals<E>, task: ProofTask): { outcome: SolutionProof<E> | Refusal; order: number } {
  const { functions, start: given } = task;
  const n = functions.problem.n;
  let [start, c]: [E[], Interval<E>[]] = [[], []];
  try {
    start = [...given.x, ...given.lambda, ...given.nu].map((entry) =>
      typeof entry === "number" ? ia.ends.from(entry) : ia.middle(ia.decimal(entry)),
    );
    const x = start.slice(0, n).map((entry) => ia.point(entry));
    c = functions.on(ia, x).constraints.map(({ value }) => value);
  } catch (error) {
    return { outcome: noEnclosure(error), order: n + given.nu.length };
  }
  const inequalities = [...given.lambda.keys()];
  const lambda = (i: number) => ia.max(ia.point(start[n + i]), ia.zero);
  const sets = [
    ...(task.active ? [task.active] : []),
    inequalities.filter((i) => !ia.isBelow(lambda(i), c[i])),
    inequalities.filter((i) => ia.isPositive(lambda(i))),
  ];
  const order = n + sets[0].length + given.nu.length;
  const tried = new Set<string>();
  let refusal: Refusal | undefined;
  while (sets.length > 0 && tried.size < MOST_ACTIVE_SETS && !refusal?.isFinal) {
    const active = sets.shift()!;
    if (tried.has(active.join())) continue;
    tried.add(active.join());
    host.progress?.({ task: "verify", done: tried.size });
    let outcome: SolutionProof<E> | Refusal;
    try {
      outcome = proveOnRows(ia, task, start, active);
    } catch (error) {
      outcome = noEnclosure(error);
    }
    if (!outcome.failed) return { outcome, order };
    if (!refusal || progressOf(outcome) > Math.max(1, progressOf(refusal))) refusal = outcome;
    const { misplaced } = outcome;
    if (misplaced !== undefined) sets.unshift(inequalities.filter((i) => active.includes(i) !== (i === misplaced)));
  }
  return { outcome: refusal!, order };
}

/** The proof or the refusal, with the digits in which it was reached. Those are undefined for doubles. */
export function proveSolution(task: ProofTask): (SolutionProof<unknown> | Refusal) & { digits: number | undefined } {
  const asked = task.digits === undefined ? undefined : task.digits + GUARD_DIGITS;
  let digits = asked;
  let { outcome, order } = proveIn(intervalsIn(digits), task);
  for (const more of MORE_DIGITS) {
    if (!outcome.failed || outcome.isFinal || workOf(order, task.functions) > more.work) break;
    digits = (asked ?? 0) + more.digits;
    ({ outcome, order } = proveIn(intervalsIn(digits), task));
  }
  return { ...outcome, digits };
}
