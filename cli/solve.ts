import { fstatSync, writeFileSync } from "node:fs";
import type { NlFile } from "../lib/formats/nl/read.js";
import { readProblemFile } from "../lib/formats/problem-file.js";
import { solText } from "../lib/formats/sol.js";
import { writeAtomically } from "../lib/formats/text-file.js";
import { fileError } from "../lib/platform/node/replace-files.js";
import type { SolveOptions } from "../lib/solver/options.js";
import type { Solution, Status } from "../lib/solver/result/solution.js";
import { solve } from "../lib/solver/solve.js";
import { headline, iterationLog, jsonLine, summary } from "./report.js";
import type { CommandSettings } from "./solver-options.js";

export interface SolveFlags extends CommandSettings {
  json?: boolean;
  quiet?: boolean;
  sol?: string;
}

/** A problem, with what else its file gave. */
export type Input = Pick<NlFile, "problem"> & Partial<NlFile>;

/** AMPL's result codes. Pyomo and JuMP read all below 200 as solved, so a stall must count as a failure or a limit. */
export const RESULT_CODES: Record<Status, number> = {
  optimal: 0,
  acceptable: 1,
  infeasible: 200,
  unbounded: 300,
  limit: 400,
  stalled: 500,
  error: 501,
};

/** Where the output goes to a file, Node's stream takes a short write for a whole one, and would hide a full disk. */
export function print(text: string): void {
  if (!fstatSync(1).isFile()) return void process.stdout.write(`${text}\n`);
  try {
    writeFileSync(1, `${text}\n`);
  } catch (error) {
    throw fileError("write", "the standard output", error);
  }
}

/** `log` makes the callback for the iterations, from a few lines on the problem. */
export function solveInput(
  input: Input,
  { warmStart = true, ...settings }: CommandSettings,
  log?: (heading: string) => SolveOptions["onIteration"],
): Solution {
  const { problem, duals, boundDuals } = input;
  const options: SolveOptions = settings;
  if (warmStart && [duals, boundDuals].some((given) => given?.some((dual) => dual !== 0)))
    options.warmStart = { x: problem.start, duals, boundDuals };
  if (log) options.onIteration = log(headline(input, options.warmStart !== undefined));
  return solve(problem, options);
}

export function resultCode({ status, iterations, options }: Solution): number {
  const outOfTime = status === "limit" && iterations < options.maxIterations;
  return RESULT_CODES[status] + (outOfTime ? 1 : 0);
}

export function solveCommand(path: string, { json, quiet, sol, ...settings }: SolveFlags): void {
  const input = readProblemFile(path);
  const begun = performance.now();
  const solution = solveInput(input, settings, json || quiet ? undefined : (heading) => iterationLog(heading, print));
  const seconds = (performance.now() - begun) / 1000;
  print(json ? jsonLine(solution, seconds) : summary(solution, seconds));
  if (sol === undefined) return;
  const { status, message, x, duals, boundDuals } = solution;
  const content = { message: `epm: ${status}. ${message}`, code: resultCode(solution), x, duals, boundDuals };
  writeAtomically(sol, solText(input.problem, content, input.header));
}
