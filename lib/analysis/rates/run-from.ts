// Lists of points or errors from another program or a printed table, as runs.
import { checkCount, readNumber, readPositive } from "../../method/context.js";
import { digitsNeeded, type OutsideOptions, type OutsidePoint, runOfPoints } from "../../method/elsewhere.js";
import { type Arithmetic, doubles, log10Of, type Real } from "../../method/numbers/arithmetic.js";
import { minus, norm } from "../../method/numbers/dense.js";
import { manyDigits } from "../../method/numbers/many-digits.js";
import { PAPER_METHODS } from "../../method/own/method.js";
import type { GivenPoint } from "../../method/point.js";
import type { Run } from "../../method/run.js";
import { CLEAR_DIGITS } from "../../method/run-errors.js";
import { described, isRecord, isVector, optionalText } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type OrMathjs, plain, plainNumber, plainOptions, spelledOut, type WithMathjs } from "../../support/mathjs.js";

/** Errors as numbers or decimal strings, or points. */
export type OutsideList = ArrayLike<Real> | readonly OutsidePoint[];

export interface RunFromOptions extends OutsideOptions {
  /** The list holds log₁₀ of the errors. */
  log10?: boolean;
}

/** A run of which only the errors are known. */
export interface ErrorRun {
  readonly kind: "errorRun";
  /** The name that was given. */
  method: string;
  /** "moves": the points came with no z*, so ‖z_{s+1} − z_s‖∞ stands in for the error. It has the same order. */
  measures: "errors" | "moves";
  log10Errors: number[];
  /** Errors below this level are rounding. −Infinity if there is no sign of that. */
  log10Floor: number;
  /** The first s whose error is 0, or below the floor. */
  roundingFrom?: number;
}

const KEYS = ["name", "solution", "digits", "accuracy", "log10"];
/** A list that has fallen by this many digits and then falls no more has met its rounding. */
const FALL_BEFORE_STALL = 6;

export const isNumberList = (list: ArrayLike<unknown>): boolean =>
  ["number", "string"].includes(typeof plainNumber(list[0]));

/** Where a bare list of errors shows its own rounding: it levels off, or its last step is cut short near 1e-16. */
function floorShownBy(logs: number[]): number {
  const end = logs.length - 1;
  const fall = (s: number) => logs[s - 1] - logs[s];
  const level = logs.findLastIndex((log) => log > logs[end] + CLEAR_DIGITS) + 1;
  const stalls = logs.some((log, s) => s > level && log >= logs[s - 1]);
  if (stalls && logs[0] - logs[end] > FALL_BEFORE_STALL) return logs[end] + CLEAR_DIGITS;
  const nearEpsilon = logs[end] < -14 && logs[end] > -18;
  return nearEpsilon && fall(end) / fall(end - 1) < fall(end - 1) / fall(end - 2) - 0.1 ? logs[end] + 0.5 : -Infinity;
}

function logsOfErrors(list: unknown[], areLogs: boolean, place: string): number[] {
  return list.map((entry, s) => {
    const what = `Entry ${s} of the errors in ${place}`;
    if (areLogs) return entry === -Infinity ? entry : readNumber(doubles, entry, what);
    if (readNumber(doubles, entry, what) < 0)
      throw new InputError(`${what} is negative; if the list holds logarithms, give the option log10: true.`);
    return log10Of(plainNumber(spelledOut(entry)) as Real);
  });
}

/** The distances to `solution`, or from each point to the next, over all the entries that the points have. */
function logsOfPoints(points: OutsidePoint[], { solution, digits }: OutsideOptions, place: string) {
  const ar: Arithmetic<unknown> = digits === undefined ? doubles : manyDigits(digits);
  const flat = (point: OutsidePoint, name: string, length?: number) => {
    const {
      x,
      lambda = [],
      nu = [],
    } = ((isRecord(point) ? ((point as { z?: unknown }).z ?? point) : { x: point }) ?? {}) as GivenPoint;
    if (![x, lambda, nu].every(isVector))
      throw new InputError(`${name} in ${place} must be an array, or a point { x, lambda, nu } of arrays.`);
    const entries = [x as ArrayLike<Real>, lambda, nu].flatMap((part) => Array.from(part));
    if (length !== undefined && entries.length !== length)
      throw new InputError(`${name} in ${place} has ${entries.length} entries, but points[0] has ${length}.`);
    return entries.map((entry, j) => readNumber(ar, entry, `Entry ${j} of ${name} in ${place}`));
  };
  const { length } = flat(points[0], "points[0]");
  const path = points.map((point, s) => flat(point, `points[${s}]`, length));
  const star = solution === undefined ? undefined : flat(solution, "solution", length);
  const logs = (star ? path : path.slice(1)).map((z, s) => ar.log10(norm(ar, minus(ar, z, star ?? path[s]))));
  return { logs, rounding: ar.log10(ar.mul(ar.epsilon, norm(ar, path.at(-1)!))) };
}

/** `runFrom`, on behalf of the function `place`. */
export function outsideRun(
  problem: Problem | undefined,
  given: OutsideList,
  givenOptions: WithMathjs<RunFromOptions>,
  place: string,
): Run<Real> | ErrorRun {
  const options = plainOptions<RunFromOptions>(givenOptions);
  const list = plain<OutsideList>(given, { exact: true });
  checkKeys(options, KEYS, place);
  if (!isVector(list) || list.length === 0 || list.length > LIMITS.methodSteps + 1)
    throw new InputError(
      `${place} needs a list of 1 to ${LIMITS.methodSteps + 1} points or errors, not ${described(list)}.`,
    );
  const name = optionalText(options.name, `The option "name" of ${place}`) ?? "given";
  if (PAPER_METHODS.includes(name)) throw new InputError(`The name "${name}" is taken by a method of the paper.`);
  checkCount(options.digits, 5, LIMITS.digits, "digits", place);
  const accuracy =
    options.accuracy === undefined
      ? -Infinity
      : (readPositive(doubles, options.accuracy, "accuracy", place, true), log10Of(options.accuracy));
  const entries = Array.from(list as ArrayLike<OutsidePoint>);
  const areErrors = isNumberList(entries);
  if (areErrors && problem)
    throw new InputError(`With a problem, ${place} needs points; for one variable write [[x0], [x1], …].`);
  const idle = areErrors ? (["solution", "digits"] as const) : (["log10"] as const);
  for (const key of idle)
    if (options[key] !== undefined)
      throw new InputError(
        `The option "${key}" of ${place} does not apply to a list of ${areErrors ? "errors" : "points"}.`,
      );
  const needed = digitsNeeded(entries);
  const digits = options.digits ?? (problem && !problem.expressions ? undefined : needed);
  if (!areErrors && digits !== undefined && digits > LIMITS.digits)
    throw new InputError(
      `A number in ${place} has ${digits} digits, above the limit of ${LIMITS.digits}; give the option "digits" to round it.`,
    );
  if (problem) return runOfPoints(problem, entries, { name, digits, solution: options.solution }, accuracy, place);

  const { logs, rounding } = areErrors
    ? { logs: logsOfErrors(entries, options.log10 === true, place), rounding: -Infinity }
    : logsOfPoints(entries, { ...options, digits }, place);
  const zero = logs.indexOf(-Infinity);
  const shown = floorShownBy(zero < 0 ? logs : logs.slice(0, zero));
  const log10Floor = Math.max(shown, Math.max(accuracy, rounding) + CLEAR_DIGITS);
  const roundingFrom = logs.findIndex((log) => log < log10Floor || log === -Infinity);
  return {
    kind: "errorRun",
    method: name,
    measures: areErrors || options.solution !== undefined ? "errors" : "moves",
    log10Errors: logs,
    log10Floor,
    ...(roundingFrom >= 0 && { roundingFrom }),
  };
}

/**
 * A run from iterates that were computed elsewhere. With a problem it is a whole run, with merits and errors, that the
 * plots, tables and `saveRun` take. Without one, it is a list of errors for `observedOrder` and `plotErrors`.
 * @example runFrom(gallery.disc, [[1, 0.5], [0.9, 0.45], [0.8944, 0.4472]], { name: "from Julia" })
 * @example observedOrder(runFrom([1e-1, 1e-2, 1e-4, 1e-8, "1e-16"], { name: "Table 2" }))
 */
export function runFrom(
  problem: Problem,
  points: OrMathjs<readonly OutsidePoint[]>,
  options?: WithMathjs<OutsideOptions>,
): Run<Real>;
export function runFrom(list: OrMathjs<OutsideList>, options?: WithMathjs<RunFromOptions>): ErrorRun;
export function runFrom(first: unknown, second?: unknown, third?: unknown): Run<Real> | ErrorRun {
  return isRecord(first) && first.kind === "problem"
    ? outsideRun(first as unknown as Problem, second as OutsideList, third ?? {}, "runFrom")
    : outsideRun(undefined, first as OutsideList, second ?? {}, "runFrom");
}
