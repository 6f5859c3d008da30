// Runs a batch of solves on worker threads and in other processes, so that none can take the others with it.
import { problemToData } from "../../formats/problem-data.js";
import { psiOf } from "../../method/psi.js";
import { described, wholeNumber } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { platform } from "../../platform/index.js";
import type { Pool } from "../../platform/platform.js";
import { readSettings, type SolveOptions } from "../../solver/options.js";
import type { Solution } from "../../solver/result/solution.js";
import { InputError } from "../../support/errors.js";
import { host } from "../../support/host.js";
import { plain } from "../../support/mathjs.js";
import { outsideTrial } from "./outside.js";
import { holdsFunctions, jobRunner } from "./run-job.js";
import { type Job, lostTrial, messageOf, type Trial } from "./trial.js";

export interface PoolOptions {
  /** Worker threads. Default: one for each core, and at most 8. With 0, and in a browser, everything runs in this thread. */
  workers?: number;
  /** Stops the batch, and rejects its promise. In a notebook an interrupt does the same. */
  signal?: AbortSignal;
}

interface BatchOptions extends PoolOptions {
  /** Told of each job as it ends, with its place among the jobs. */
  onTrial?: (job: number, trial: Trial) => void;
}

/** A batch's time limit for each solve, in seconds, where the user gives none. */
export const DEFAULT_TIME_LIMIT = 60;

/** What the workers run, and how long a job with this time limit may take before its worker is ended. */
export interface WorkerSetup {
  /** A URL, or a path under `lib`. */
  file: URL | string;
  patience(timeLimit: number): number;
}

const SOLVING_WORKERS: WorkerSetup = {
  file: "analysis/batch/worker.js",
  // A solve looks at the clock only between iterations, and its worker must first start and build the problem.
  patience: (timeLimit) => 2 * timeLimit + 20,
};

const LONGEST_TIMER = 2 ** 31 - 1;

/** Checks the options of a batch's solves before any is run, and gives them its time limit. */
export function checkedSolveOptions(options: SolveOptions, timeLimit: number, problem?: Problem): SolveOptions {
  // A warm start can be checked only against a problem, so without one that is left to each solve.
  const { warmStart } = options;
  const settings = readSettings(problem ?? ({} as Problem), problem ? options : { ...options, warmStart: undefined });
  psiOf(settings.psi);
  const checked = { ...plain<SolveOptions>(options), timeLimit: options.timeLimit ?? timeLimit };
  // Of a whole solution, only the vectors can be sent to a worker.
  if ((warmStart as Solution | undefined)?.kind === "solution") {
    const { x, duals, boundDuals } = warmStart as Solution;
    checked.warmStart = { x, duals, boundDuals };
  }
  return checked;
}

/** Gives `run` a signal that is aborted after so many seconds. */
async function withDeadline(seconds: number, run: (overdue: AbortController) => Promise<Trial>): Promise<Trial> {
  const overdue = new AbortController();
  // If this thread was busy, the timer fires before a waiting reply is read, so the reply gets one more turn.
  let timer = setTimeout(
    () => (timer = setTimeout(() => overdue.abort(), 50)),
    Math.min(1000 * seconds, LONGEST_TIMER),
  );
  try {
    return await run(overdue);
  } finally {
    clearTimeout(timer);
  }
}

function runOnWorker(pool: Pool<Job, Trial>, job: Job, seconds: number): Promise<Trial> {
  return withDeadline(seconds, ({ signal }) =>
    pool
      .run(job, signal)
      .catch((error) =>
        signal.aborted
          ? lostTrial("limit", `The solve was ended after ${seconds} s, far past its time limit.`)
          : lostTrial("error", `The worker that ran this solve failed: ${messageOf(error)}`),
      ),
  );
}

/** An outside solver knows nothing of our time limit, so its process is ended there. */
function runOutside(source: Problem | string, job: Job, signals: AbortSignal[]): Promise<Trial> {
  const seconds = job.options.timeLimit ?? Infinity;
  return withDeadline(seconds, async (overdue) => {
    const stop = () => overdue.abort();
    signals.forEach((one) => one.addEventListener("abort", stop));
    const trial = await outsideTrial(source, job, overdue.signal);
    signals.forEach((one) => one.removeEventListener("abort", stop));
    return overdue.signal.aborted
      ? lostTrial("limit", `The solver was ended at the time limit of ${seconds} s.`)
      : trial;
  });
}

/** The caller's signal and the notebook's, once the options of a batch have been checked. */
export function signalsOf(task: string, { workers = 0, signal }: PoolOptions): AbortSignal[] {
  wholeNumber(workers, `The option "workers" of ${task}`, 0, 256);
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw new InputError(`The option "signal" of ${task} must be an AbortSignal, not ${described(signal)}.`);
  return [signal, host.signal?.()].filter((one) => one !== undefined);
}

/** Each job's trial, in the order of the jobs. `task` names the call, for progress and errors. */
export async function runBatch(
  task: string,
  problems: readonly (Problem | string)[],
  jobs: readonly Job[],
  { workers = Math.min(platform.threads?.cores() ?? 0, 8), signal, onTrial }: BatchOptions,
  setup: WorkerSetup = SOLVING_WORKERS,
): Promise<Trial[]> {
  const signals = signalsOf(task, { workers, signal });
  const throwIfAborted = () => signals.forEach((one) => one.throwIfAborted());
  throwIfAborted();

  const trials = new Array<Trial>(jobs.length);
  let done = 0;
  const report = () => host.progress?.({ task, done, total: jobs.length });
  const finish = (index: number, trial: Trial) => {
    throwIfAborted();
    trials[index] = trial;
    onTrial?.(index, trial);
    done++;
    report();
  };
  report();

  // A job is handed over only when a lane is free, so that its time in the queue does not count against it.
  const inLanes = async (count: number, indices: number[], run: (job: Job) => Promise<Trial>) => {
    const queue = indices.values();
    const lane = async () => {
      for (const i of queue) finish(i, await run(jobs[i]));
    };
    const ends = await Promise.allSettled(Array.from({ length: count }, lane));
    for (const end of ends) if (end.status === "rejected") throw end.reason;
  };
  const indicesOf = (chosen: (job: Job) => boolean) => [...jobs.keys()].filter((i) => chosen(jobs[i]));

  // Functions cannot be sent to a worker.
  const travels = (problem: Problem | string) => typeof problem === "string" || problem.expressions !== undefined;
  const sent = indicesOf((job) => !job.outside && travels(problems[job.problem]) && !holdsFunctions(job));
  const threads = Math.min(workers, sent.length);
  if (threads > 0 && platform.threads) {
    const sources = problems.map((one) => (typeof one === "string" ? one : travels(one) && problemToData(one)));
    const pool = platform.threads.start<Job, Trial>(setup.file, threads, sources);
    const stop = () => void pool.destroy();
    signals.forEach((one) => one.addEventListener("abort", stop));
    try {
      await inLanes(threads, sent, (job) => runOnWorker(pool, job, setup.patience(job.options.timeLimit ?? Infinity)));
    } finally {
      signals.forEach((one) => one.removeEventListener("abort", stop));
      await pool.destroy();
    }
  }

  const outside = indicesOf((job) => job.outside !== undefined);
  await inLanes(Math.max(1, workers), outside, (job) => runOutside(problems[job.problem], job, signals));

  const runHere = jobRunner((index) => problems[index]);
  for (const [i, job] of jobs.entries()) {
    if (trials[i]) continue;
    await platform.nextTurn();
    throwIfAborted();
    finish(i, runHere(job));
  }
  return trials;
}
