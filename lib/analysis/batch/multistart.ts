import { type Bounds, described, entriesOf, isVector, wholeNumber } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import type { SolveOptions } from "../../solver/options.js";
import type { Solution } from "../../solver/result/solution.js";
import { solve } from "../../solver/solve.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { clamped } from "../../support/numbers.js";
import { seededRandom } from "../../support/random.js";
import { checkedSolveOptions, DEFAULT_TIME_LIMIT, type PoolOptions, runBatch } from "./pool.js";
import { lossOf, sameObjective, type Trial } from "./trial.js";

export interface MultistartOptions extends PoolOptions {
  /** The number of starts. The first is the problem's own, and the others are random. Default 50. */
  starts?: number;
  /** The same seed gives the same starts, and more starts only add to them. Default 1. */
  seed?: number;
  /**
   * Where starts are drawn: `[from, to]` for every variable, or by name. By default a variable is drawn between its
   * bounds; a side with no bound lies 5 · max(1, |start|) from the start.
   */
  box?: Bounds | Readonly<Record<string, Bounds>>;
  /** The options of each solve. The default `timeLimit` is 60 s. */
  solve?: Omit<SolveOptions, "warmStart">;
}

export interface StartedRun extends Trial {
  start: number[];
  /** The place in `optima` of the optimum that it reached, or −1. */
  optimum: number;
}

export interface LocalOptimum {
  objective: number;
  x: number[];
  /** The places in `runs` of the starts that led here, the best first. */
  runs: number[];
}

export interface Multistart {
  readonly kind: "multistart";
  readonly problem: Problem;
  readonly seed: number;
  readonly box: { from: number[]; to: number[] };
  readonly runs: StartedRun[];
  /** The distinct local optima, the best first. */
  readonly optima: LocalOptimum[];
  /** The whole solution, with its trace, at the best optimum. Undefined if no start led to one. */
  readonly best: Solution | undefined;
}

const REACH = 5;
const SAME_POINT = 1e-3;

function readRange(range: unknown, owner: string): [number, number] {
  const [from, to] = isVector(range) && range.length === 2 ? Array.from(range) : [];
  if (typeof from === "number" && typeof to === "number" && from <= to && Number.isFinite(to - from)) return [from, to];
  throw new InputError(`${owner} of multistart must be a pair [from, to] of finite numbers, with from ≤ to.`);
}

function boxOf({ n, lower, upper, start, variables }: Problem, given: unknown): Multistart["box"] {
  const box = { from: new Array<number>(n), to: new Array<number>(n) };
  const common = isVector(given) ? readRange(given, "The box") : undefined;
  for (let j = 0; j < n; j++) {
    const centre = clamped(start[j], lower[j], upper[j]);
    const reach = REACH * Math.max(1, Math.abs(centre));
    box.from[j] = common?.[0] ?? (lower[j] > -Infinity ? lower[j] : centre - reach);
    box.to[j] = common?.[1] ?? (upper[j] < Infinity ? upper[j] : centre + reach);
  }
  if (common) return box;
  const indices = new Map(variables.map((name, j) => [name, j]));
  for (const [name, range] of entriesOf(given, "box", "{ x: [-5, 5] }")) {
    const j = indices.get(name);
    if (j === undefined) throw new InputError(`Unknown variable "${name}" in box${suggestion(name, variables)}`);
    [box.from[j], box.to[j]] = readRange(range, `The box for "${name}"`);
  }
  return box;
}

/** For each variable, the size below which its values are compared absolutely: 1, unless the box is narrower. */
export const unitsOf = ({ from, to }: Multistart["box"]): number[] =>
  from.map((low, j) => Math.min(1, to[j] - low || 1));

/** Gathers the solved runs, from the best down. An optimum has the figures of its first, and so its best, run. */
function distinctOptima(trials: Trial[], units: number[]): LocalOptimum[] {
  const samePoint = (a: number[], b: number[]) =>
    a.every((value, j) => Math.abs(value - b[j]) <= SAME_POINT * Math.max(units[j], Math.abs(value)));
  const solved = [...trials.keys()].filter((i) => trials[i].solved);
  const optima: LocalOptimum[] = [];
  for (const i of solved.sort((a, b) => lossOf(trials[a]) - lossOf(trials[b]))) {
    const { objective, x } = trials[i];
    const known = optima.findLast((one) => sameObjective(trials[one.runs[0]], trials[i]) && samePoint(one.x, x));
    if (known) known.runs.push(i);
    else optima.push({ objective, x, runs: [i] });
  }
  return optima;
}

/**
 * Solves a problem from many seeded starts, on worker threads, and gathers the distinct local optima.
 *
 * @example await multistart(gallery.himmelblau, { starts: 100, box: [-5, 5] })
 */
export async function multistart(
  problem: Problem,
  givenOptions: WithMathjs<MultistartOptions> = {},
): Promise<Multistart> {
  const options = plain<MultistartOptions>(givenOptions);
  if (problem?.kind !== "problem")
    throw new InputError(`The first argument of multistart must be a problem, not ${described(problem)}.`);
  checkKeys(options, ["starts", "seed", "box", "solve", "workers", "signal"], "multistart");
  const most = Math.floor(LIMITS.multistartNumbers / Math.max(problem.n, 100));
  const count = wholeNumber(options.starts ?? Math.min(50, most), `The option "starts" of multistart`, 1, most);
  const seed = wholeNumber(options.seed ?? 1, `The option "seed" of multistart`, 0, 2 ** 32 - 1);
  const box = boxOf(problem, options.box);
  const solveOptions = checkedSolveOptions(options.solve ?? {}, DEFAULT_TIME_LIMIT, problem);
  if (solveOptions.warmStart) throw new InputError("multistart chooses the starts, so it takes no warmStart.");

  const random = seededRandom(seed);
  const between = (from: number, to: number, part: number) => (1 - part) * from + part * to;
  const draw = () => box.from.map((from, j) => between(from, box.to[j], random()));
  const starts = Array.from({ length: count }, (_, i) => (i === 0 ? Array.from(problem.start) : draw()));
  const jobs = starts.map((start) => ({ problem: 0, options: solveOptions, start }));
  const trials = await runBatch("multistart", [problem], jobs, options);

  const optima = distinctOptima(trials, unitsOf(box));
  const runs = trials.map((trial, i) => ({ ...trial, start: starts[i], optimum: -1 }));
  optima.forEach((optimum, place) => optimum.runs.forEach((i) => (runs[i].optimum = place)));
  // Solves are deterministic, so the best is run again here, and no worker need send a trace.
  const again = { ...solveOptions, timeLimit: Infinity, onIteration: undefined };
  const best = optima[0] && solve(problem.with({ start: starts[optima[0].runs[0]] }), again);
  return { kind: "multistart", problem, seed, box, runs, optima, best };
}
