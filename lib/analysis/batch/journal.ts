// The file of a comparison that is under way. It knows each run by what the run was made from, and not by its names.
import { outlineOf, problemToData } from "../../formats/problem-data.js";
import { currentVersions } from "../../formats/versions.js";
import { described } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { platform } from "../../platform/index.js";
import { InputError } from "../../support/errors.js";
import { fingerprint } from "../../support/fingerprint.js";
import { type KeyedTrial, readKeyedTrials, writeExperiment } from "../saved/experiment-file.js";
import type { Comparison } from "./comparison.js";
import { problemFrom } from "./run-job.js";
import type { Job, Trial } from "./trial.js";

/** The file is written again after this many times as much work as its last writing took. */
const WORK_PER_WRITING = 10;

/** Callbacks cannot be read, so their values at the start stand for them. */
function contentOf(source: Problem | string): unknown {
  try {
    const problem = problemFrom(source);
    if (problem.expressions) return problemToData(problem);
    const rows = new Float64Array(problem.m);
    return [outlineOf(problem), problem.evaluator().values(problem.start.slice(), rows), rows];
  } catch {
    // The runs will report the cause.
    return typeof source === "string" ? source : outlineOf(source);
  }
}

export class Journal {
  private readonly trials = new Map<string, KeyedTrial>();
  /** In seconds: the runs that are not yet in the file, and the last writing. */
  private unsaved = 0;
  private writing = 0;
  private writtenAt = 0;

  constructor(private readonly path: string) {
    if (typeof path !== "string" || path === "")
      throw new InputError(`The option "file" of compare must be a path, not ${described(path)}.`);
    if (platform.files.exists(path)) for (const trial of readKeyedTrials(path)) this.trials.set(trial.key, trial);
  }

  keysOf(problems: readonly (Problem | string)[], jobs: readonly Job[]): string[] {
    const [contents, release] = [problems.map((one) => fingerprint(contentOf(one))), currentVersions()["epm-lab"]];
    // Two functions with one text can differ in the values that they capture, so equal keys are told apart by their order.
    const seen = new Map<string, number>();
    return jobs.map((job) => {
      const key = fingerprint({ ...job, problem: contents[job.problem], release });
      const earlier = seen.get(key) ?? 0;
      seen.set(key, earlier + 1);
      return earlier === 0 ? key : fingerprint({ key, earlier });
    });
  }

  /** An error may have come of the machine, or of the interruption itself, so that run is made again. */
  find(key: string): KeyedTrial | undefined {
    const trial = this.trials.get(key);
    return trial?.status === "error" ? undefined : trial;
  }

  add(key: string, trial: Trial): KeyedTrial {
    this.unsaved += trial.seconds || 0;
    return this.trials.set(key, { ...trial, key }).get(key)!;
  }

  get isDue(): boolean {
    return Math.max(this.unsaved, (performance.now() - this.writtenAt) / 1000) >= WORK_PER_WRITING * this.writing;
  }

  /** The runs that this comparison does not show are kept too, so that nothing is lost when a setting is left out. */
  write(comparison: Comparison): void {
    const begun = performance.now();
    const shown = new Set(comparison.runs.flat().map(({ key }) => key));
    writeExperiment(comparison, this.path, {
      otherRuns: [...this.trials.values()].filter(({ key }) => !shown.has(key)),
    });
    this.writtenAt = performance.now();
    [this.unsaved, this.writing] = [0, (this.writtenAt - begun) / 1000];
  }
}
