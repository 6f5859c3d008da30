import { fileNameOf } from "../../formats/text-file.js";
import { described, isRecord, wholeNumber } from "../../model/checks.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { platform } from "../../platform/index.js";
import { OPTIMAL_ERROR } from "../../solver/tuning.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { claimsOptimum } from "../../support/words.js";
import { isProblem } from "../arguments.js";
import { positiveNumber } from "../arguments.js";
import { pointNear, solutionPoint, streamFor } from "./near-starts.js";
import { DEFAULT_TIME_LIMIT, type PoolOptions, runBatch, signalsOf } from "./pool.js";
import { problemFrom } from "./run-job.js";
import { checkTolerance, type Contender, namedContenders, type Setting } from "./settings.js";
import { lossOf, lostTrial, messageOf, sameObjective, type Trial } from "./trial.js";

/** Problems, or the paths of their files: in a list, by name, or the whole gallery or collection. */
export type ProblemSet =
  | readonly (Problem | string)[]
  | Readonly<Record<string, Problem | string>>
  | { readonly kind: "gallery" | "collection"; readonly all: readonly Problem[] };

export interface CompareOptions extends PoolOptions {
  /** Seconds for each solve, unless its setting has a `timeLimit`. Default 60. */
  timeLimit?: number;
  /** The tolerance of the test that judges every answer. Default 1e-6, or a setting's own `tolerance` if that is looser. */
  tolerance?: number;
  /** Starts every run at this distance from its problem's z*, where entries above 1 count relatively. */
  distance?: number;
  /** With `distance`: the seed of the starts, and how many each problem gets. Both are 1 by default. */
  seed?: number;
  starts?: number;
}

export interface ComparedRun extends Trial {
  problem: string;
  setting: string;
  /** It was solved, and no other setting found a better optimum. */
  best: boolean;
}

export interface SettingSummary {
  setting: string;
  solver: "solve" | "local" | "outside";
  /** Counts of problems: those whose status is `optimal` or `acceptable`, and those of them that pass our test. */
  claimed: number;
  solved: number;
  best: number;
  /** Two geometric means and a sum, over the problems that every setting solved. NaN for what is not reported. */
  iterations: number;
  evaluations: number;
  seconds: number;
}

export interface Comparison {
  readonly kind: "comparison";
  readonly problems: string[];
  readonly settings: string[];
  /** `runs[i][j]` is problem i under setting j. */
  readonly runs: ComparedRun[][];
  readonly summary: SettingSummary[];
  /** The number of problems that every setting solved. */
  readonly common: number;
  /** The distance of the starts from z*, if they were drawn near it. */
  readonly distance?: number;
}

function namedProblems(set: unknown): Map<string, Problem | string> {
  if (isProblem(set) || typeof set === "string") return namedProblems([set]);
  if (isRecord(set) && (set.kind === "gallery" || set.kind === "collection")) return namedProblems(set.all);
  if (!Array.isArray(set) && !isRecord(set))
    throw new InputError(`The first argument of compare must be a list of problems, not ${described(set)}.`);
  const named = new Map<string, Problem | string>();
  for (const [key, entry] of Object.entries(set)) {
    const label = Array.isArray(set) ? String(Number(key) + 1) : JSON.stringify(key);
    if (typeof entry !== "string" && !isProblem(entry))
      throw new InputError(`Problem ${label} of compare must be a problem or a file's path, not ${described(entry)}.`);
    const own = typeof entry === "string" ? fileNameOf(entry).stem : (entry.name ?? `problem ${label}`);
    let name = Array.isArray(set) ? own : key;
    for (let copy = 2; named.has(name); copy++) name = `${own} (${copy})`;
    named.set(name, entry);
  }
  if (named.size === 0) throw new InputError("compare needs at least one problem.");
  return named;
}

/** One row of a comparison: a problem, from its own start or from z. */
interface Row {
  name: string;
  problem: number;
  z?: PrimalDual;
  /** Why the row has no start. */
  failure?: string;
}

const MOST_STARTS = 1000;

async function rowsOf(sources: Map<string, Problem | string>, options: CompareOptions): Promise<Row[]> {
  const { distance, seed = 1, starts = 1, timeLimit = DEFAULT_TIME_LIMIT } = options;
  if (distance === undefined) {
    if (options.seed !== undefined || options.starts !== undefined)
      throw new InputError(
        `The options "seed" and "starts" of compare choose starts near z*, so they need "distance".`,
      );
    return [...sources.keys()].map((name, problem) => ({ name, problem }));
  }
  positiveNumber(distance, `The option "distance" of compare`);
  wholeNumber(seed, `The option "seed" of compare`, 0, 2 ** 32 - 1);
  wholeNumber(starts, `The option "starts" of compare`, 1, MOST_STARTS);
  const signals = signalsOf("compare", options);
  const rows: Row[] = [];
  for (const [problem, [name, source]] of [...sources].entries()) {
    await platform.nextTurn();
    signals.forEach((one) => one.throwIfAborted());
    const names = Array.from({ length: starts }, (_, k) => (starts > 1 ? `${name} #${k + 1}` : name));
    try {
      const [star, random] = [solutionPoint(problemFrom(source), timeLimit), streamFor(name, seed)];
      rows.push(...names.map((name) => ({ name, problem, z: pointNear(star, distance, random) })));
    } catch (error) {
      rows.push(...names.map((name) => ({ name, problem, failure: messageOf(error) })));
    }
  }
  return rows;
}

/** What a run can be said to cost. A count of 0 stands as 1, so that ratios exist. */
export const COSTS = {
  iterations: (run: Trial): number => Math.max(1, run.iterations),
  evaluations: ({ evaluations: { functions, gradients, hessians } }: Trial): number =>
    Math.max(1, functions + gradients + hessians),
  functions: (run: Trial): number => Math.max(1, run.evaluations.functions),
  gradients: (run: Trial): number => Math.max(1, run.evaluations.gradients),
  hessians: (run: Trial): number => Math.max(1, run.evaluations.hessians),
  factorizations: (run: Trial): number => Math.max(1, run.factorizations),
  linearSolves: (run: Trial): number => Math.max(1, run.linearSolves),
  seconds: (run: Trial): number => Math.max(1e-6, run.seconds),
};

function summarise(
  setting: string,
  { local, outside }: Contender,
  all: ComparedRun[],
  common: Trial[],
): SettingSummary {
  const mean = (cost: (run: Trial) => number) =>
    Math.exp(common.reduce((sum, run) => sum + Math.log(cost(run)), 0) / common.length);
  return {
    setting,
    solver: local ? "local" : outside ? "outside" : "solve",
    claimed: all.filter(claimsOptimum).length,
    solved: all.filter((run) => run.solved).length,
    best: all.filter((run) => run.best).length,
    iterations: mean(COSTS.iterations),
    evaluations: mean(COSTS.evaluations),
    seconds: common.reduce((sum, run) => sum + run.seconds, 0),
  };
}

/**
 * Runs each problem under each setting, and judges every answer by the same test. A setting is options of `solve`, a
 * local method, or an outside solver that speaks the AMPL protocol, as in `{ command: "ipopt" }`. A run that fails or
 * runs out of time is a result like any other.
 *
 * @example await compare(gallery, { log: { psi: "logarithmic" }, exp: { psi: "exponential" } })
 * @example await compare(hockSchittkowski.select({ variables: 2 }), { EPM: "epm", SQP: "sqp" }, { distance: 0.01 })
 */
export async function compare(
  problems: ProblemSet,
  settings: Readonly<Record<string, Setting>> = { default: {} },
  options: CompareOptions = {},
): Promise<Comparison> {
  checkKeys(options, ["timeLimit", "tolerance", "distance", "seed", "starts", "workers", "signal"], "compare");
  const { timeLimit = DEFAULT_TIME_LIMIT, tolerance, distance } = options;
  if (typeof timeLimit !== "number" || !(timeLimit >= 0))
    throw new InputError(`The option "timeLimit" of compare must be a number of seconds, not ${described(timeLimit)}.`);
  checkTolerance(tolerance, `The option "tolerance" of compare`);
  const sources = namedProblems(problems);
  const named = namedContenders(settings, timeLimit);
  const [settingNames, contenders] = [[...named.keys()], [...named.values()]];
  if (distance !== undefined && contenders.some(({ options }) => options.warmStart))
    throw new InputError(`With "distance", compare chooses the starts, so no setting can have a warmStart.`);
  const rows = await rowsOf(sources, options);

  // The settings take turns to go first on a problem, so that none always pays for warming up.
  const places = rows.flatMap(({ failure }, i) =>
    failure === undefined ? contenders.map((_, turn) => [i, (i + turn) % contenders.length]) : [],
  );
  const jobs = places.map(([i, j]) => {
    const { options, local } = contenders[j];
    const judgedTo = tolerance ?? Math.max(OPTIMAL_ERROR, (local ?? options).tolerance ?? 0);
    return { problem: rows[i].problem, z: rows[i].z, ...contenders[j], judgedTo };
  });
  const finished = await runBatch("compare", [...sources.values()], jobs, options);
  const trials = rows.map(({ failure = "" }) => contenders.map(() => lostTrial("error", failure)));
  places.forEach(([i, j], job) => (trials[i][j] = finished[job]));

  const runs = trials.map((row, i) => {
    const [leader] = row.filter((trial) => trial.solved).sort((a, b) => lossOf(a) - lossOf(b));
    const isBest = (trial: Trial) => trial.solved && sameObjective(trial, leader);
    return row.map((trial, j) => ({ problem: rows[i].name, setting: settingNames[j], ...trial, best: isBest(trial) }));
  });
  const common = runs.filter((row) => row.every((run) => run.solved));
  const column = (chosen: ComparedRun[][], j: number) => chosen.map((row) => row[j]);
  const summary = settingNames.map((name, j) => summarise(name, contenders[j], column(runs, j), column(common, j)));
  const names = rows.map(({ name }) => name);
  return {
    kind: "comparison",
    problems: names,
    settings: settingNames,
    runs,
    summary,
    common: common.length,
    distance,
  };
}
