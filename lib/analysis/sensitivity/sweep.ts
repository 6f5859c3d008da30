import { finiteNumber, wholeNumber } from "../../model/checks.js";
import { familiesOf } from "../../model/indexed/families.js";
import type { Problem } from "../../model/problem.js";
import type { SolveOptions } from "../../solver/options.js";
import type { Solution, Status } from "../../solver/result/solution.js";
import { solve } from "../../solver/solve.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { host, longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { claimsOptimum } from "../../support/words.js";
import { evenlySpaced, geometricallySpaced, isProblem, numberList, positiveNumber } from "../arguments.js";
import { checkSingleParameter } from "./chosen-parameters.js";

export interface SweepOptions {
  /** A number, or an entry of an array such as "mu[2]". */
  parameter: string;
  /** The values, in the order in which to solve. Or else give `from` and `to`. */
  values?: ArrayLike<number>;
  from?: number;
  to?: number;
  /** How many values from `from` to `to`. Default 21. */
  points?: number;
  /** Space the values in a constant ratio, and plot them on a log axis. */
  log?: boolean;
  /** Start each solve from the last solution found. Default true. */
  warm?: boolean;
  /** The variables to plot against the parameter, and the vectors or grids to draw. By default the display chooses. */
  track?: readonly string[];
  /** The options of each `solve`. */
  solve?: SolveOptions;
}

/** One value of the parameter, and what `solve` made of it. */
export interface SweepPoint {
  value: number;
  /** Whether the status is "optimal" or "acceptable". */
  solved: boolean;
  status: Status;
  message: string;
  /** NaN if not solved. */
  objective: number;
  /** The iterations of a failed warm start are included. */
  iterations: number;
  /** "retried" is a cold start after a warm one failed. */
  start: "cold" | "warm" | "retried";
  /** Absent if the problem is malformed at this value. */
  solution?: Solution;
}

/** The constraints that became active or passive between two solved points. */
export interface ActiveSetChange {
  between: [number, number];
  entered: string[];
  left: string[];
}

/** The solutions of a problem along one parameter. */
export interface Sweep {
  readonly kind: "sweep";
  problem: Problem;
  parameter: string;
  log: boolean;
  track?: string[];
  points: SweepPoint[];
  changes: ActiveSetChange[];
  /** The iterations of all the solves. */
  iterations: number;
}

const KEYS = ["parameter", "values", "from", "to", "points", "log", "warm", "track", "solve"];

function valuesOf({ values, from, to, points, log }: SweepOptions): number[] {
  const check = log ? positiveNumber : finiteNumber;
  const hasRange = from !== undefined || to !== undefined || points !== undefined;
  if ((values !== undefined) === hasRange) throw new InputError(`sweep needs either "values", or "from" and "to".`);
  if (values !== undefined) {
    if (values?.length > LIMITS.sweepPoints)
      throw new InputError(`sweep was given ${values.length} values, above the limit of ${LIMITS.sweepPoints}.`);
    return numberList(values, `"values" in sweep`, check);
  }
  return (log ? geometricallySpaced : evenlySpaced)(
    check(from, `"from" in sweep`),
    check(to, `"to" in sweep`),
    wholeNumber(points ?? 21, `"points" in sweep`, 2, LIMITS.sweepPoints),
  );
}

function checkOptions(problem: Problem, options: SweepOptions): void {
  if (!isProblem(problem)) throw new InputError("sweep takes a problem as its first argument.");
  checkKeys(options, KEYS, "sweep");
  checkSingleParameter(problem, options.parameter, "sweep");
  for (const flag of ["log", "warm"] as const)
    if (options[flag] !== undefined && typeof options[flag] !== "boolean")
      throw new InputError(`"${flag}" in sweep must be true or false.`);
  const { track = [], solve: settings = {} } = options;
  if (typeof settings !== "object" || settings === null)
    throw new InputError(`"solve" in sweep must be an object that holds the options of solve.`);
  if (!Array.isArray(track)) throw new InputError(`"track" in sweep must be a list of the names of variables.`);
  const known = [...familiesOf(problem.variables).map(({ name }) => name), ...problem.variables];
  for (const name of track)
    if (!known.includes(name))
      throw new InputError(`Unknown variable "${name}" in "track" of sweep${suggestion(String(name), known)}`);
}

function solvePoint(problem: Problem, options: SweepOptions, value: number, previous?: Solution): SweepPoint {
  const failed = (error: unknown): SweepPoint => {
    const message = error instanceof Error ? error.message : String(error);
    return { value, solved: false, status: "error", message, objective: NaN, iterations: 0, start: "cold" };
  };
  let changed: Problem;
  try {
    changed = problem.with({ parameters: { [options.parameter]: value } });
  } catch (error) {
    return failed(error);
  }
  if (changed.n !== problem.n || changed.m !== problem.m)
    throw new InputError(
      `sweep cannot follow "${options.parameter}", which changes the problem's size; solve at each value with problem.with.`,
    );
  try {
    const warm = previous && solve(changed, { ...options.solve, warmStart: previous });
    const solution = warm && claimsOptimum(warm) ? warm : solve(changed, options.solve);
    const start = !warm ? "cold" : solution === warm ? "warm" : "retried";
    const iterations = solution.iterations + (start === "retried" ? warm!.iterations : 0);
    const { status, message } = solution;
    const solved = claimsOptimum(solution);
    return {
      value,
      solved,
      status,
      message,
      objective: solved ? solution.objective : NaN,
      iterations,
      start,
      solution,
    };
  } catch (error) {
    // A bad option is wrong at every point, but a callback may throw at only a few.
    if (error instanceof InputError) throw error;
    return failed(error);
  }
}

function changesAlong(points: SweepPoint[]): ActiveSetChange[] {
  const solved = points.flatMap(({ value, solved, solution }) =>
    solved ? [{ value, active: new Set(solution!.active) }] : [],
  );
  return solved.slice(1).flatMap((after, i): ActiveSetChange[] => {
    const before = solved[i];
    const entered = [...after.active].filter((name) => !before.active.has(name));
    const left = [...before.active].filter((name) => !after.active.has(name));
    return entered.length + left.length > 0 ? [{ between: [before.value, after.value], entered, left }] : [];
  });
}

/**
 * Solves a problem along one parameter, each time from the last solution found. A warm start that fails is tried again
 * cold, and a value that fails does not stop the rest.
 * @example sweep(gallery.hs071, { parameter: "a", from: 10, to: 60 }).points.map((point) => point.objective)
 */
export function sweep(problem: Problem, givenOptions: WithMathjs<SweepOptions>): Sweep {
  const options = plain<SweepOptions>(givenOptions);
  checkOptions(problem, options);
  const values = valuesOf(options);
  const { parameter, log = false, warm = true, track } = options;
  return longRunning(() => {
    let previous: Solution | undefined;
    const points = values.map((value, done) => {
      host.progress?.({ task: "sweep", done, total: values.length });
      const point = solvePoint(problem, options, value, previous);
      if (warm && point.solved) previous = point.solution;
      return point;
    });
    const iterations = points.reduce((sum, point) => sum + point.iterations, 0);
    return {
      kind: "sweep",
      problem,
      parameter,
      log,
      track: track?.slice(),
      points,
      changes: changesAlong(points),
      iterations,
    };
  });
}
