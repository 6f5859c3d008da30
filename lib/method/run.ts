// A run of any of the local methods, and its errors against z*.
import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { host, longRunning } from "../support/host.js";
import { LIMITS } from "../support/limits.js";
import { checkCount, type Context, type StepOptions } from "./context.js";
import { brief, type Failure, negativeMultipliers, type Obstacle } from "./diagnosis.js";
import { likelyActive } from "./formulas.js";
import { findSolution, type KktPoint, log10Uncertainty } from "./newton.js";
import type { Real } from "./numbers/arithmetic.js";
import { distance, mapPoint, type PointLike, readPoint } from "./point.js";
import { measure, type Measured, type PointValues, pointValues } from "./step.js";

export type MethodName = "epm" | "nral" | "newtonNR" | "activeSetNewton";

export interface RunOptions {
  /** How many steps to take. By default, until the merit reaches rounding level, and at most 100. */
  steps?: number;
  /** Stop once this many linear systems have been solved. */
  linearSolves?: number;
  /** z*. By default it is found by Newton's method on (53)-(55). */
  solution?: PointLike;
}

export const RUN_KEYS: readonly string[] = ["steps", "linearSolves", "solution"];

/** The point z_s of a run. */
export interface Iterate<R extends Real = number> extends PointValues<R> {
  z: PrimalDual<R>;
  /** The k of the step from this point. Newton's method on the active set has none. */
  k?: R;
  /** The linear systems solved to get here from the start. */
  linearSolves: number;
}

/** A run of the EPM, or of a method to compare it with. Apart from the problem, it is plain data. */
export interface Run<R extends Real = number> {
  readonly kind: "run";
  method: MethodName;
  problem: Problem;
  /** As given, without the solution. */
  options: StepOptions & Omit<RunOptions, "solution"> & { growth?: Real; sigma?: Real; active?: number[] };
  /** The name of ψ, for the methods that have one. */
  psi?: string;
  /** "converged": the last point is z* to rounding. "steps": the steps ran out first. Otherwise, what stopped the run. */
  status: "converged" | "steps" | "noMinimum" | Exclude<Obstacle, "zeroMerit">;
  message: string;
  notes: string[];
  /** z_0, z_1, … */
  iterates: Iterate<R>[];
  /** The last point. */
  z: PrimalDual<R>;
  /** z*, unless it was neither given nor found. */
  solution?: PrimalDual<R>;
  /** The active inequalities at z* (without z*, at the last point), counted from 0. */
  active: number[];
  /** log₁₀ ‖z_s − z*‖∞, from s = 0. NaN without z*. */
  log10Errors: number[];
  log10Merits: number[];
  /** Errors below this level are rounding, or the inaccuracy of a given z*. */
  log10Floor: number;
  /** The first s whose error is below the floor. From there on the errors say nothing of the method. */
  roundingFrom?: number;
}

/** A method's move from one point to the next. */
export type Move<T> = { next: Measured<T>; linearSolves: number } | { failure: Failure | NoMinimum };

export interface NoMinimum {
  status: "noMinimum";
  message: string;
}

/** What tells one method from another. */
export interface Method<T> {
  name: MethodName;
  k?(here: Measured<T>, s: number): T;
  move(here: Measured<T>, s: number): Move<T>;
  /** The error in the point after `here` that rounding alone causes, if the method magnifies it. */
  noise?(here: Measured<T>, s: number): T;
  /** Asked for when the run has ended. */
  notes?(): string[];
}

const DEFAULT_STEPS = 100;
/** An error counts as measured only if it is this many digits above the uncertainty in z*. */
const CLEAR_DIGITS = 1.5;

/** Whether the merit is at rounding level, or has stopped falling just above it. */
export function hasSettled<T>({ ar }: Context<T>, previous: Measured<T> | undefined, here: Measured<T>): boolean {
  const [merit, rounding] = [ar.log10(here.merit), ar.log10(ar.epsilon)];
  if (merit <= rounding + 1) return true;
  if (!previous || merit < ar.log10(previous.merit)) return false;
  const size = Math.max(
    0,
    ar.log10(
      distance(
        ar,
        here.z,
        mapPoint(here.z, () => ar.zero),
      ),
    ),
  );
  const move = ar.log10(distance(ar, here.z, previous.z));
  return merit < rounding / 2 && move < rounding + size + 4;
}

/** z* from the start; or, if the run headed for another KKT point or Newton's method failed, from its best point. */
function solutionFor<T>(ctx: Context<T>, path: Measured<T>[]): KktPoint<T> | undefined {
  const { ar } = ctx;
  const best = path.reduce((least, here) => (ar.less(here.merit, least.merit) ? here : least));
  const gap = (found: KktPoint<T> | undefined) => (found ? ar.log10(distance(ar, found.z, best.z)) : Infinity);
  const first = findSolution(ctx, path[0].z);
  if (best === path[0] || gap(first) < -6) return first;
  const second = findSolution(ctx, best.z);
  return gap(second) < gap(first) - 0.01 ? second : first;
}

function errorsOf<T>(ctx: Context<T>, method: Method<T>, path: Measured<T>[], given: PrimalDual<T> | undefined) {
  const { ar } = ctx;
  const last = path[path.length - 1];
  const atGiven = given && measure(ctx, given);
  const star = atGiven ? { z: atGiven.z, active: likelyActive(ctx, atGiven.at, atGiven.z) } : solutionFor(ctx, path);
  const uncertainty = star ? log10Uncertainty(ctx, star) : ar.log10(ar.epsilon);
  const log10Errors = path.map(({ z }) => (star ? ar.log10(distance(ar, z, star.z)) : NaN));
  const log10Merits = path.map(({ merit }) => ar.log10(merit));
  const levels = [uncertainty, atGiven ? ar.log10(atGiven.merit) : -Infinity];
  if (method.noise && path.length > 1) levels.push(ar.log10(method.noise(last, path.length - 2)));
  // Where the run stalls at rounding level, it shows its own noise, whatever the estimates say.
  const stall = path.findIndex((here, s) => hasSettled(ctx, path[s - 1], here));
  if (log10Errors[stall] < ar.log10(ar.epsilon) / 2) levels.push(log10Errors[stall] - CLEAR_DIGITS / 2);
  const log10Floor = CLEAR_DIGITS + Math.max(...levels.filter((level) => level < Infinity));
  const rounding = (star ? log10Errors : log10Merits).findIndex((size) => size < log10Floor);
  const notes: string[] = [];
  if (!star)
    notes.push("Newton's method on (53)-(55) found no z*, so the errors are unknown; give it as the option solution.");
  if (atGiven && ar.log10(atGiven.merit) > uncertainty + CLEAR_DIGITS)
    notes.push(`The given z* has the merit ${brief(ctx, atGiven.merit)}, so smaller errors cannot be measured.`);
  return {
    ...(star ? { solution: mapPoint(star.z, ar.toReal) } : {}),
    active: star?.active ?? likelyActive(ctx, last.at, last.z),
    log10Errors,
    log10Merits,
    log10Floor,
    ...(rounding < 0 ? {} : { roundingFrom: rounding }),
    notes,
  };
}

function negativeNotes<T>(ctx: Context<T>, path: Measured<T>[]): string[] {
  const { ar } = ctx;
  // A multiplier that should be 0 lands on either side of it once rounding has taken over.
  const s = path.findIndex(({ terms }) => ar.log10(terms.negativity) > ar.log10(ar.epsilon) + 3);
  return s < 0 ? [] : [`At s = ${s}, ${negativeMultipliers(ctx, path[s].z)}; the merit charges for that.`];
}

/** Runs a method from z, and measures each iterate against z*. */
export function runMethod<T>(
  ctx: Context<T>,
  z: PointLike,
  options: Run["options"] & RunOptions,
  method: Method<T>,
): Run<Real> {
  const { ar, place, problem } = ctx;
  const { solution, ...settings } = options;
  checkCount(options.steps, 0, LIMITS.methodSteps, "steps", place);
  checkCount(options.linearSolves, 0, LIMITS.methodSteps, "linearSolves", place);
  const { steps: mostSteps = options.linearSolves ?? DEFAULT_STEPS, linearSolves: mostSolves = Infinity } = options;
  const given = solution === undefined ? undefined : readPoint(ctx, solution, "solution");
  return longRunning(() => {
    const path = [measure(ctx, readPoint(ctx, z))];
    const solves = [0];
    const settled = () => hasSettled(ctx, path.at(-2), path.at(-1)!);
    let failure: Failure | NoMinimum | undefined;
    for (let s = 0; s < mostSteps && solves[s] < mostSolves; s++) {
      if (options.steps === undefined && settled()) break;
      host.progress?.({ task: place, done: s, total: options.steps });
      const move = method.move(path[s], s);
      if ("failure" in move) {
        failure = move.failure;
        break;
      }
      path.push(move.next);
      solves.push(solves[s] + move.linearSolves);
    }

    const { notes, ...errors } = errorsOf(ctx, method, path, given);
    const s = path.length - 1;
    const steps = `${s} step${s === 1 ? "" : "s"}`;
    const converged = settled() || (!given && errors.log10Errors[s] < errors.log10Floor);
    const reached = `After ${steps} the merit is ${brief(ctx, path[s].merit)}`;
    const iterates = path.map((here, s) => ({
      z: mapPoint(here.z, ar.toReal),
      ...pointValues(ctx, here),
      ...(method.k ? { k: ar.toReal(method.k(here, s)) } : {}),
      linearSolves: solves[s],
    }));
    const stopped = failure && failure.status !== "zeroMerit" && !converged ? failure.status : undefined;
    const approximated = problem.approximated.length > 0;
    return {
      kind: "run",
      method: method.name,
      problem,
      options: settings,
      ...(method.k ? { psi: ctx.psi.name } : {}),
      status: stopped ?? (converged ? "converged" : "steps"),
      message: failure
        ? `Stopped after ${steps}. ${failure.message}`
        : `${reached}${converged ? ", which is rounding level" : ""}.`,
      notes: [
        ...negativeNotes(ctx, path),
        ...(method.notes?.() ?? []),
        ...notes,
        ...(approximated
          ? [`These derivatives come from finite differences: ${problem.approximated.join(", ")}.`]
          : []),
      ],
      iterates,
      z: iterates[s].z,
      ...errors,
    };
  });
}
