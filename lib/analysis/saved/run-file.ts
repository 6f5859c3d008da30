// A solution, or a run of a local method, as one versioned JSON file.
import { jsonText } from "../../formats/json.js";
import { problemFromData, problemToData, type ProblemData } from "../../formats/problem-data.js";
import { checkShape } from "../../formats/shape.js";
import { writeAtomically } from "../../formats/text-file.js";
import { currentVersions, headerFor, type Header, type Versions } from "../../formats/versions.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import { psiOf, type PsiChoice } from "../../method/psi.js";
import type { Run } from "../../method/run.js";
import type { StepOptions } from "../../method/stepper.js";
import { described, placed } from "../../model/checks.js";
import { paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { readSettings } from "../../solver/options.js";
import { recordOf, restoreSolution } from "../../solver/record.js";
import type { Solution, SolutionRecord } from "../../solver/result/solution.js";
import { InputError } from "../../support/errors.js";
import {
  checkGivenOption,
  CODE_OPTIONS,
  inPlaceOf,
  isStoredCode,
  MISSING,
  problemStandIn,
  restoredOption,
  storedCallbacks,
  storedOption,
  type StoredCallbacks,
} from "./code-stand-ins.js";
import { HEADER, runShape, solutionShape } from "./run-shapes.js";

export type AnyRun = Solution | Run<Real>;

/** What a run file says of itself. */
export interface SavedRun {
  readonly kind: "savedRun";
  path: string;
  /** The `kind` of an experiment, such as "comparison". Absent for a single run. */
  experiment?: string;
  /** What the run was computed with. */
  versions: Versions;
  /** The seed that the start or the data came from, if one was given. The methods themselves draw no random numbers. */
  seed?: number;
  /** A sentence for each thing that is code, and so is not in the file. */
  notSaved: string[];
}

/** What was code, given again: also a method or a rule, if it was a function. */
export interface LoadOptions extends Pick<StepOptions, "method" | "k" | "alpha" | "stepLength"> {
  /** The problem again, if it was given by callbacks. */
  problem?: Problem;
  /** ψ again, if it was given by functions. */
  psi?: PsiChoice;
}

/** Finding the active constraints takes the problem's functions, which a file may lack. */
type StoredSolution = SolutionRecord & { active: string[]; ambiguousDuals?: string[] };
type RunRecord = Omit<Run<Real>, "kind" | "problem">;

export interface RunFile extends Header {
  kind: AnyRun["kind"];
  computedWith: Versions;
  seed: number | null;
  notSaved: string[];
  problem: ProblemData | StoredCallbacks;
  result: StoredSolution | RunRecord;
}

export function checkRun(run: AnyRun, call: string): void {
  if (run?.kind !== "solution" && run?.kind !== "run")
    throw new InputError(`${call} takes the result of solve, iterate, nral or the like, not ${described(run)}.`);
}

/** What `loadRun` added is not part of the run. */
const ownNotes = (notes: string[]) => notes.filter((note) => !Object.values(MISSING).includes(note));

function resultOf(run: AnyRun): RunFile["result"] {
  if (run.kind === "solution") {
    const record = recordOf(run);
    const { active, ambiguousDuals } = run;
    return { ...record, outcome: { ...record.outcome, notes: ownNotes(run.notes) }, active, ambiguousDuals };
  }
  const plain = (value: unknown) => ((value as { isBigNumber?: boolean })?.isBigNumber ? String(value) : value);
  const options = Object.fromEntries(Object.entries(run.options).map(([key, value]) => [key, plain(value)]));
  const kept = Object.entries(run).filter(([key]) => !["kind", "problem", "saved"].includes(key));
  return { ...(Object.fromEntries(kept) as RunRecord), options, notes: ownNotes(run.notes) };
}

export type Code = keyof typeof MISSING;

/** The problem and the options that a file holds in outline only. */
export function codeIn(problem: unknown, options: Record<string, unknown>): Code[] {
  return (["problem", ...CODE_OPTIONS] as const).filter((key) =>
    isStoredCode(key === "problem" ? problem : options[key]),
  );
}

export const sentencesOn = (code: Code[]): string[] => code.map((key) => MISSING[key]);

/** A run's `result` in a file, with an outline for each option that is code. */
export function storedResult(run: AnyRun): { options: Record<string, unknown> } {
  const result = resultOf(run);
  const options: Record<string, unknown> = { ...result.options };
  for (const key of CODE_OPTIONS) options[key] = storedOption(key, options[key]);
  return { ...result, options };
}

export function writeRun(run: AnyRun & { saved?: SavedRun }, path: string, seed: number | undefined): SavedRun {
  const result = storedResult(run);
  const problem = storedProblem(run.problem);
  const notSaved = sentencesOn(codeIn(problem, result.options));
  const versions = run.saved?.versions ?? currentVersions();
  const file = {
    ...headerFor("epm-lab run"),
    kind: run.kind,
    computedWith: versions,
    seed: seed ?? null,
    notSaved,
    problem,
    result,
  };
  writeAtomically(path, jsonText(file));
  return { kind: "savedRun", path, versions, seed, notSaved };
}

/** Before version 3, a bound's name had six digits of its limit, even where those did not tell it from its neighbours. */
function withFullDigits(problem: Problem, names: string[]): string[] {
  const bounds = paperForm(problem).inequalities.filter(({ of }) => of === "variable");
  const renamed = new Map(
    bounds.map(({ name, limit }) => [name.replace(/\S+$/, `${Number(limit.toPrecision(6))}`), name]),
  );
  return names.map((name) => renamed.get(name) ?? name);
}

function restored(file: RunFile, problem: Problem, given: LoadOptions, added: string[]): AnyRun {
  const options: Record<string, unknown> = { ...file.result.options };
  for (const key of CODE_OPTIONS) if (key in options) options[key] = given[key] ?? restoredOption(key, options[key]);
  if (options.psi !== undefined) psiOf(options.psi as PsiChoice);
  if (file.kind === "run") {
    const run = file.result as RunRecord;
    checkShape(run, runShape(problem, run.iterates?.length), "result");
    // The methods of version 1 all factorise once for each solve.
    const iterates = run.iterates.map((one) => ({ ...one, factorizations: one.factorizations ?? one.linearSolves }));
    return { ...run, kind: "run", problem, options, iterates, notes: [...run.notes, ...added] };
  }
  const record = file.result as StoredSolution;
  checkShape(record, solutionShape(problem, record.trace?.length), "result");
  const outcome = { ...record.outcome, notes: [...record.outcome.notes, ...added] };
  const settings = readSettings(problem, options as unknown as SolutionRecord["options"]);
  const solution = restoreSolution(problem, { ...record, outcome, options: settings });
  const active = file.version < 3 ? withFullDigits(problem, record.active) : record.active;
  return Object.defineProperties(solution, {
    active: { value: active },
    ambiguousDuals: { value: record.ambiguousDuals ?? [] },
  });
}

export const storedProblem = (problem: Problem): RunFile["problem"] =>
  problem.expressions ? problemToData(problem) : storedCallbacks(problem);

/** The problem of a file, or the user's in the place of one whose callbacks the file lacks. */
export function restoredProblem(stored: RunFile["problem"], given: Problem | undefined, path: string): Problem {
  if (!isStoredCode(stored)) return placed(damaged(path), () => problemFromData(stored as ProblemData));
  const standIn = placed(damaged(path), () => problemStandIn(stored as StoredCallbacks));
  return given === undefined ? standIn : inPlaceOf(standIn, given);
}

export const damaged = (path: string): string => `"${path}" is damaged`;

/** Throws if the user gives again what the file holds itself. */
export function checkIsMissing(given: LoadOptions, code: Code[], path: string): void {
  for (const key of ["problem", ...CODE_OPTIONS] as const)
    if (given[key] !== undefined && !code.includes(key))
      throw new InputError(`"${path}" holds its own ${key}, so loadRun takes no other.`);
}

/** The run in a file's content, with the code that the user gives again. */
export function runIn(file: RunFile, problem: Problem, given: LoadOptions, path: string): AnyRun {
  const stored = file.result.options as Record<string, unknown>;
  for (const key of CODE_OPTIONS) if (given[key] !== undefined) checkGivenOption(key, given[key], stored[key]);
  const stillMissing = sentencesOn(codeIn(file.problem, stored).filter((key) => given[key] === undefined));
  return placed(damaged(path), () => restored(file, problem, given, stillMissing));
}

export function readRun(file: RunFile, given: LoadOptions, path: string): { value: AnyRun; code: Code[] } {
  placed(damaged(path), () => checkShape(file, HEADER, "file"));
  const code = codeIn(file.problem, file.result.options as Record<string, unknown>);
  checkIsMissing(given, code, path);
  return { value: runIn(file, restoredProblem(file.problem, given.problem, path), given, path), code };
}
