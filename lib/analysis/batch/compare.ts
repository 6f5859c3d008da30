import { fileNameOf } from "../../formats/text-file.js";
import { described, isRecord, wholeNumber } from "../../model/checks.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { platform } from "../../platform/index.js";
import { OPTIMAL_ERROR } from "../../solver/tuning.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { type OrMathjs, plain, type WithMathjs } from "../../support/mathjs.js";
import { isProblem, positiveNumber } from "../arguments.js";
import { type Comparison, comparisonOf } from "./comparison.js";
import { Journal } from "./journal.js";
import { pointNear, solutionPoint, streamFor } from "./near-starts.js";
import { DEFAULT_TIME_LIMIT, type PoolOptions, runBatch, signalsOf } from "./pool.js";
import { problemFrom } from "./run-job.js";
import { checkTolerance, namedContenders, type Setting } from "./settings.js";
import { lostTrial, messageOf, type Trial } from "./trial.js";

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
  /** Keeps the runs in this file as they end. Those that it holds already are not made again. `loadRun` opens it. */
  file?: string;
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
  settings: Readonly<Record<string, OrMathjs<Setting>>> = { default: {} },
  givenOptions: WithMathjs<CompareOptions> = {},
): Promise<Comparison> {
  const options = plain<CompareOptions>(givenOptions);
  checkKeys(options, ["timeLimit", "tolerance", "distance", "seed", "starts", "file", "workers", "signal"], "compare");
  const { timeLimit = DEFAULT_TIME_LIMIT, tolerance, distance } = options;
  if (typeof timeLimit !== "number" || !(timeLimit >= 0))
    throw new InputError(`The option "timeLimit" of compare must be a number of seconds, not ${described(timeLimit)}.`);
  checkTolerance(tolerance, `The option "tolerance" of compare`);
  const sources = namedProblems(problems);
  const named = namedContenders(settings, timeLimit);
  const contenders = [...named.values()];
  if (distance !== undefined && contenders.some(({ options }) => options.warmStart))
    throw new InputError(`With "distance", compare chooses the starts, so no setting can have a warmStart.`);
  const journal = options.file === undefined ? undefined : new Journal(options.file);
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
  const entrants = [...named].map(([setting, { local, outside }]) => ({
    setting,
    solver: local ? ("local" as const) : outside ? ("outside" as const) : ("solve" as const),
  }));
  const trials = rows.map(({ failure }) =>
    contenders.map((): Trial | undefined => (failure === undefined ? undefined : lostTrial("error", failure))),
  );
  const enter = (job: number, trial: Trial | undefined) => (trials[places[job][0]][places[job][1]] = trial);
  // A problem counts only once all its runs have ended, or the missing ones would pass for failures.
  const soFar = (): Comparison => {
    const whole = [...rows.keys()].filter((i) => trials[i].every(Boolean));
    const [names, ended] = [whole.map((i) => rows[i].name), whole.map((i) => trials[i] as Trial[])];
    const unfinished = rows.length - whole.length;
    return { ...comparisonOf(names, entrants, ended, distance), ...(unfinished > 0 && { unfinished }) };
  };

  const keys = journal?.keysOf([...sources.values()], jobs) ?? [];
  const waiting = [...jobs.keys()].filter((job) => !enter(job, journal?.find(keys[job])));
  const onTrial = (turn: number, trial: Trial) => {
    enter(waiting[turn], journal?.add(keys[waiting[turn]], trial) ?? trial);
    if (journal?.isDue) journal.write(soFar());
  };
  // A file that cannot be written is found out before the runs, and not after them.
  journal?.write(soFar());
  try {
    await runBatch(
      "compare",
      [...sources.values()],
      waiting.map((job) => jobs[job]),
      { ...options, onTrial },
    );
  } finally {
    journal?.write(soFar());
  }
  return soFar();
}
