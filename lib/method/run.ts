// A run of any of the local methods, and its errors against z*.
import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { host, longRunning } from "../support/host.js";
import { LIMITS } from "../support/limits.js";
import { checkCount, type Context, readNumber } from "./context.js";
import { brief, type Failure, negativeMultipliers, type Obstacle } from "./diagnosis.js";
import { largestK, type Scaling } from "./formulas.js";
import type { Work } from "./language/session.js";
import type { Real } from "./numbers/arithmetic.js";
import { distance, mapPoint, type PointLike, readPoint } from "./point.js";
import { errorsOf, hasSettled, type RunErrors } from "./run-errors.js";
import { measure, type Measured, type PointValues, pointValues } from "./step.js";
import type { StepOptions } from "./stepper.js";

export interface RunOptions {
  /** How many steps to take. By default, until the merit reaches rounding level or z stops moving, and at most 100. */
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
  /** The k of the step from this point. If each row has its own, the largest. Some methods have none. */
  k?: R;
  /** Each row's k, if they differ: the inequalities, then the equations. */
  rowK?: R[];
  /** With the option `stepLength`, that of the step from this point. */
  stepLength?: R;
  /** The numbers that a method's `watch` names, in the step from this point. */
  watched?: Record<string, R>;
  /** The matrices factorised, and the linear systems solved, to get here from the start. */
  factorizations: number;
  linearSolves: number;
}

/**
 * A run's k and α, which may be numbers or rules. They are left untyped so that a program can pass them on to a call
 * that takes only numbers, such as `nral`. That call refuses a rule when it runs.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type NumbersOrRules = { k?: any; alpha?: any };

/** A run of the EPM, or of a method to compare it with. Apart from the problem, it is plain data. */
export interface Run<R extends Real = number> extends RunErrors<R> {
  readonly kind: "run";
  /** "epm", "nral", "newtonNR", "activeSetNewton", or the name of another method. */
  method: string;
  /** Present if the iterates were computed by another program. Their work is then not known, and is counted as 0. */
  fromElsewhere?: true;
  problem: Problem;
  /** As given, without the solution. */
  options: Omit<StepOptions & RunOptions, "k" | "alpha" | "solution"> &
    NumbersOrRules & { growth?: Real; sigma?: Real; active?: number[] };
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
}

/** The numbers that shaped a step. */
export interface StepSettings<T> {
  k?: Scaling<T>;
  stepLength?: T;
  watched?: Record<string, T>;
}

/** A method's move from one point to the next. */
export type Move<T> = StepSettings<T> &
  ((Work & { next: Measured<T>; failure?: undefined }) | { failure: Failure | NoMinimum });

export function realsOf<T>(
  ctx: Context<T>,
  { k, stepLength, watched }: StepSettings<T>,
): Pick<Iterate<Real>, "k" | "rowK" | "stepLength" | "watched"> {
  const { toReal } = ctx.ar;
  return {
    ...(k !== undefined && { k: toReal(largestK(ctx, k)) }),
    ...(Array.isArray(k) && { rowK: k.map(toReal) }),
    ...(stepLength !== undefined && { stepLength: toReal(stepLength) }),
    ...(watched && { watched: Object.fromEntries(Object.entries(watched).map(([key, a]) => [key, toReal(a)])) }),
  };
}

export interface NoMinimum {
  status: "noMinimum";
  message: string;
}

/** What tells one method from another. */
export interface Mover<T> {
  name: string;
  /** Asked for when the run has ended. */
  usesPsi?(): boolean;
  /** For a method whose k is known at every point, the last included. */
  k?(here: Measured<T>, s: number): T;
  move(here: Measured<T>, s: number): Move<T>;
  /** The error that rounding alone causes in the result of step s, if the method magnifies it. */
  noise?(result: Measured<T>, s: number): T;
  /** Asked for when the run has ended. */
  notes?(): string[];
}

export const DEFAULT_STEPS = 100;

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
  method: Mover<T>,
): Run<Real> {
  const { ar, place, problem } = ctx;
  const { solution, ...settings } = options;
  // A run is plain data, so a number of mathjs is recorded as the run read it.
  for (const [key, value] of Object.entries(settings))
    if (value?.isFraction || value?.isBigNumber)
      Object.assign(settings, { [key]: ar.toReal(readNumber(ar, value, key)) });
  checkCount(options.steps, 0, LIMITS.methodSteps, "steps", place);
  checkCount(options.linearSolves, 0, LIMITS.methodSteps, "linearSolves", place);
  const { steps: mostSteps = options.linearSolves ?? DEFAULT_STEPS, linearSolves: mostSolves = Infinity } = options;
  const given = solution === undefined ? undefined : readPoint(ctx, solution, "solution");
  return longRunning(() => {
    const path = [measure(ctx, readPoint(ctx, z))];
    const work: Work[] = [{ factorizations: 0, linearSolves: 0 }];
    const moves: StepSettings<T>[] = [];
    const noise = (s: number) => (method.noise && s > 0 ? ar.log10(method.noise(path[s], s - 1)) : -Infinity);
    const settled = () => hasSettled(ctx, path.at(-2), path.at(-1)!, noise(path.length - 1));
    let failure: Failure | NoMinimum | undefined;
    for (let s = 0; s < mostSteps && work[s].linearSolves < mostSolves; s++) {
      if (options.steps === undefined && settled()) break;
      host.progress?.({ task: place, done: s, total: options.steps });
      const move = method.move(path[s], s);
      moves.push(move);
      if (move.failure) {
        failure = move.failure;
        break;
      }
      path.push(move.next);
      work.push({
        factorizations: work[s].factorizations + move.factorizations,
        linearSolves: work[s].linearSolves + move.linearSolves,
      });
      if (options.steps === undefined && ar.isZero(distance(ar, move.next.z, path[s].z))) break;
    }

    const { notes, ...errors } = errorsOf(ctx, path, given, noise);
    const s = path.length - 1;
    const steps = `${s} step${s === 1 ? "" : "s"}`;
    const converged = errors.solution && !given ? errors.log10Errors[s] < errors.log10Floor : settled();
    const reached = `After ${steps} the merit is ${brief(ctx, path[s].merit)}`;
    const iterates = path.map((here, s) => ({
      z: mapPoint(here.z, ar.toReal),
      ...pointValues(ctx, here),
      ...realsOf(ctx, { ...moves[s], ...(method.k && { k: method.k(here, s) }) }),
      ...work[s],
    }));
    const stopped = failure?.status === "zeroMerit" ? "converged" : converged ? undefined : failure?.status;
    const approximated = problem.approximated.length > 0;
    return {
      kind: "run",
      method: method.name,
      problem,
      options: settings,
      ...(method.usesPsi?.() ? { psi: ctx.psi.name } : {}),
      status: stopped ?? (converged ? "converged" : "steps"),
      message: failure
        ? `Stopped after ${steps}. ${failure.message}`
        : `${reached}${settled() && converged ? ", which is rounding level" : ""}.`,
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
