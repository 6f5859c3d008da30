// An experiment of many runs as one versioned JSON file. Each problem is held once, and each run as a run file holds it.
import { jsonText, parseJson } from "../../formats/json.js";
import { checkShape } from "../../formats/shape.js";
import { readText, writeAtomically } from "../../formats/text-file.js";
import { currentVersions, declaredFormat, type Header, headerFor, type Versions } from "../../formats/versions.js";
import { readMethod } from "../../method/own/catalogue.js";
import { isRecord, placed } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";
import { type Comparison, revived } from "../batch/comparison.js";
import type { Multistart } from "../batch/multistart.js";
import type { Trial } from "../batch/trial.js";
import type { Basins } from "../maps/basins.js";
import { observedOrder } from "../order.js";
import type { MethodComparison, PsiComparison, ThetaComparison } from "../rates/comparisons.js";
import type { Sweep } from "../sensitivity/sweep.js";
import { CODE_OPTIONS, isStoredCode } from "./code-stand-ins.js";
import { experimentHeader, EXPERIMENT_SHAPES } from "./experiment-shapes.js";
import {
  type AnyRun,
  checkIsMissing,
  type Code,
  codeIn,
  damaged,
  type LoadOptions,
  restoredProblem,
  type RunFile,
  runIn,
  type SavedRun,
  sentencesOn,
  storedProblem,
  storedResult,
} from "./run-file.js";

export type Experiment = Comparison | MethodComparison | PsiComparison | ThetaComparison | Multistart | Sweep | Basins;

export type KeyedTrial = Trial & { key: string };

/** A whole run inside an experiment. Its problem is one of the file's, at the start and the parameters given here. */
interface InnerRun {
  kind: AnyRun["kind"];
  problem: number;
  changes?: { start?: number[]; parameters?: Record<string, number> };
  result: { options: Record<string, unknown> };
}

export interface ExperimentFile extends Header {
  kind: Experiment["kind"];
  computedWith: Versions;
  seed: number | null;
  notSaved: string[];
  /** The version of the format "epm-lab run" that the inner runs have. */
  runVersion: number;
  problems: RunFile["problem"][];
  /** The experiment's own fields, with a place in `problems` or `runs` for each problem or whole run. */
  result: Record<string, unknown>;
  runs: InnerRun[];
  /** In the file of `compare`: the runs that its latest comparison does not show. */
  otherRuns?: KeyedTrial[];
}

export const isExperiment = (value: unknown): value is Experiment =>
  isRecord(value) && typeof value.kind === "string" && Object.hasOwn(EXPERIMENT_SHAPES, value.kind);

/** What becomes of the problems and the whole runs in an experiment, on their way into a file or out of it. */
interface Exchange {
  problem(problem: Problem): unknown;
  run(run: AnyRun, from?: Problem, changes?: InnerRun["changes"]): unknown;
}

/** The experiment's fields, with each problem and each whole run exchanged. */
function exchanged(experiment: Experiment, { problem, run }: Exchange): Record<string, unknown> {
  switch (experiment.kind) {
    case "comparison":
      return { ...revived(experiment) };
    case "basins":
      return { ...experiment, problem: problem(experiment.problem) };
    case "multistart": {
      const { best, optima, runs, problem: own } = experiment;
      const start = optima[0] && runs[optima[0].runs[0]].start;
      return { ...experiment, problem: problem(own), best: best === undefined ? best : run(best, own, { start }) };
    }
    case "sweep": {
      const { parameter, problem: own } = experiment;
      const points = experiment.points.map(({ solution, ...point }) => ({
        ...point,
        ...(solution !== undefined && { solution: run(solution, own, { parameters: { [parameter]: point.value } }) }),
      }));
      return { ...experiment, problem: problem(own), points };
    }
    default:
      return { ...experiment, runs: experiment.runs.map((one) => ({ ...one, run: run(one.run), order: undefined })) };
  }
}

function codeOf({ problems, runs }: Pick<ExperimentFile, "problems" | "runs">): Code[] {
  const ofRuns = runs.flatMap(({ result }) => codeIn(undefined, result.options));
  return [...new Set([...problems.flatMap((problem) => codeIn(problem, {})), ...ofRuns])];
}

export function writeExperiment(
  experiment: Experiment & { saved?: SavedRun },
  path: string,
  { seed, otherRuns }: { seed?: number; otherRuns?: KeyedTrial[] },
): SavedRun {
  const [met, runs] = [[] as Problem[], [] as InnerRun[]];
  const placeOf = (problem: Problem) => (met.includes(problem) ? met.indexOf(problem) : met.push(problem) - 1);
  const fields = exchanged(experiment, {
    problem: placeOf,
    run: (run, from = run.problem, changes) =>
      runs.push({ kind: run.kind, problem: placeOf(from), changes, result: storedResult(run) }) - 1,
  });
  const problems = met.map(storedProblem);
  const [notSaved, versions] = [
    sentencesOn(codeOf({ problems, runs })),
    experiment.saved?.versions ?? currentVersions(),
  ];
  const file: ExperimentFile = {
    ...headerFor("epm-lab experiment"),
    kind: experiment.kind,
    computedWith: versions,
    seed: seed ?? null,
    notSaved,
    runVersion: headerFor("epm-lab run").version,
    problems,
    result: { ...fields, kind: undefined, saved: undefined },
    runs,
    otherRuns,
  };
  writeAtomically(path, jsonText(file, 4));
  return { kind: "savedRun", path, experiment: experiment.kind, versions, seed, notSaved };
}

/** Of the code that the user gives again, what this run lacks. Methods are told apart by their names. */
function lackedBy({ options }: InnerRun["result"], given: LoadOptions): LoadOptions {
  const fits = (key: string) =>
    key !== "method" || readMethod(given.method, "loadRun")?.name === (options.method as { name: string }).name;
  const keys = CODE_OPTIONS.filter((key) => isStoredCode(options[key]) && fits(key));
  return { problem: given.problem, ...Object.fromEntries(keys.map((key) => [key, given[key]])) };
}

export function readExperiment(
  file: ExperimentFile,
  given: LoadOptions,
  path: string,
): { value: Experiment; code: Code[] } {
  const checked = <T>(work: () => T): T => placed(damaged(path), work);
  checked(() => checkShape(file, experimentHeader(file.problems?.length), "file"));
  const runHeader = { ...file, format: "epm-lab run" as const, version: file.runVersion };
  declaredFormat(runHeader, path);
  const code = codeOf(file);
  checkIsMissing(given, code, path);
  if (given.method !== undefined && !file.runs.some(({ result }) => lackedBy(result, given).method))
    throw new InputError(`"${path}" lacks no method of the name that is given to loadRun.`);
  const problems = file.problems.map((stored) => restoredProblem(stored, given.problem, path));
  checked(() => checkShape(file.result, EXPERIMENT_SHAPES[file.kind](file.result, problems, file.runs), "result"));

  const value = exchanged({ ...file.result, kind: file.kind } as unknown as Experiment, {
    problem: (place) => problems[place as unknown as number],
    run(place) {
      const { kind, problem, changes, result } = file.runs[place as unknown as number];
      const changed = checked(() => (changes ? problems[problem].with(changes) : problems[problem]));
      const inner = { ...runHeader, kind, problem: file.problems[problem], result } as unknown as RunFile;
      return runIn(inner, changed, lackedBy(result, given), path);
    },
  }) as unknown as Experiment;
  if (value.kind.endsWith("Comparison"))
    for (const one of (value as MethodComparison).runs) one.order = observedOrder(one.run);
  return { value, code };
}

/** The runs in the file of an earlier `compare`. Any other file is refused, since it would be written over. */
export function readKeyedTrials(path: string): KeyedTrial[] {
  const file = parseJson(readText(path), path) as ExperimentFile;
  const isComparison = declaredFormat(file, path) === "epm-lab experiment" && file.kind === "comparison";
  const runs = isComparison ? (readExperiment(file, {}, path).value as Comparison).runs.flat() : [];
  if (!isComparison || (!file.otherRuns && runs.every(({ key }) => key === undefined)))
    throw new InputError(
      `"${path}" was not made by the option "file" of compare, so compare cannot go on from it; give another path.`,
    );
  const trialOf = (run: object) =>
    Object.fromEntries(Object.entries(run).filter(([name]) => !["problem", "setting", "best"].includes(name)));
  return [...(file.otherRuns ?? []), ...(runs.filter(({ key }) => key).map(trialOf) as unknown as KeyedTrial[])];
}
