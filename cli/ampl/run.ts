import { existsSync } from "node:fs";
import { type NlFile, parseNl, stubOf } from "../../lib/formats/nl/read.js";
import { type SolContent, solText } from "../../lib/formats/sol.js";
import { readBytes, writeAtomically } from "../../lib/formats/text-file.js";
import type { Problem } from "../../lib/model/problem.js";
import { checkWritable } from "../../lib/platform/node/replace-files.js";
import { InputError } from "../../lib/support/errors.js";
import { printable } from "../report.js";
import { print, RESULT_CODES, resultCode, solveInput } from "../solve.js";
import { keywordList, type Keywords, readKeywords } from "./keywords.js";
import { iterationTable, totals } from "./log.js";

/** The print levels from which each part of the log is written. */
const LEVELS = { outcome: 0, totals: 3, iterations: 5 };

/** By result code. Pyomo's appsi ignores the code, and looks for these words of Ipopt's on the message's second line. */
const ENDINGS: Record<number, string> = {
  0: "Optimal Solution Found.",
  1: "Solved To Acceptable Level.",
  200: "Problem may be infeasible.",
  300: "The problem might be unbounded.",
  400: "Maximum Number of Iterations Exceeded.",
  401: "Maximum CPU Time Exceeded.",
};

type Log = (level: number, text: string) => void;

/** The result for a problem with bounds that no number satisfies, if it has any. */
function crossedBounds(problem: Problem): SolContent | undefined {
  const kinds = [
    ["variable", problem.lower, problem.upper, () => problem.variables],
    ["constraint", problem.rowLower, problem.rowUpper, () => problem.constraints],
  ] as const;
  for (const [noun, lower, upper, names] of kinds) {
    const k = lower.findIndex((low, k) => low > upper[k] || low === Infinity || upper[k] === -Infinity);
    if (k < 0) continue;
    return {
      message: `infeasible. The ${noun} "${names()[k]}" must be at least ${lower[k]} and at most ${upper[k]}.`,
      code: RESULT_CODES.infeasible,
      x: [...problem.start],
      duals: new Array<number>(problem.m).fill(0),
      boundDuals: new Array<number>(problem.n).fill(0),
    };
  }
  return undefined;
}

function solved(input: NlFile, { settings }: Keywords, log: Log, logsIterations: boolean): SolContent {
  const table = (heading: string) => iterationTable(heading, (text) => log(LEVELS.iterations, text));
  const begun = performance.now();
  const solution = solveInput(input, settings, logsIterations ? table : undefined);
  log(LEVELS.totals, totals(solution, (performance.now() - begun) / 1000));
  const { status, objective, notes, x, duals, boundDuals } = solution;
  const message = [`${status}; objective ${objective}.`, solution.message, ...notes].join(" ");
  return { message, code: resultCode(solution), x, duals, boundDuals };
}

/**
 * `epm STUB -AMPL [key=value ...]`, `epm -s STUB` and `epm -=`. A run with any status writes STUB.sol and exits with 0,
 * since the callers take every other exit code for a crash.
 */
export function runForAmpl(args: readonly string[], environment: NodeJS.ProcessEnv, version: string): void {
  if (args[0] === "-=") return print(keywordList());
  const [given, ...rest] = args.filter((arg) => arg !== "-AMPL" && arg !== "-s");
  if (given === undefined) throw new InputError("The stub is missing: the call is epm STUB -AMPL [key=value ...].");
  const keywords = readKeywords(environment.epm_options ?? "", rest);
  const { printLevel, outputFile, passedOver, replaced } = keywords;
  const fileLevel = outputFile ? keywords.filePrintLevel : -1;
  const kept: string[] = [];
  const log: Log = (level, text) => {
    if (printLevel >= level) print(text);
    if (fileLevel >= level) kept.push(`${text}\n`);
  };
  const candidates = [`${given}.nl`, `${given}.NL`];
  const path = stubOf(given) !== given ? given : (candidates.find((file) => existsSync(file)) ?? candidates[0]);
  const input = parseNl(readBytes(path), path, { keepCrossedBounds: true });
  // A path that cannot be written should fail before the solve, and not after it.
  if (outputFile) checkWritable(outputFile);
  if (passedOver.length > 0)
    log(LEVELS.outcome, `These options of Ipopt's have no effect in epm-lab: ${printable(passedOver.join(", "))}.`);
  if (replaced.length > 0)
    log(LEVELS.outcome, `epm-lab has narrower ranges than Ipopt, and uses ${replaced.join(" and ")}.`);
  const logsIterations = Math.max(printLevel, fileLevel) >= LEVELS.iterations;
  const result = crossedBounds(input.problem) ?? solved(input, keywords, log, logsIterations);
  // appsi finds the numbers by counting lines, so the message has exactly two.
  const lines = [`epm-lab ${version}: ${printable(result.message)}`, ENDINGS[result.code] ?? "No solution was found."];
  writeAtomically(
    `${stubOf(path)}.sol`,
    solText(input.problem, { ...result, message: lines.join("\n") }, input.header),
  );
  log(LEVELS.outcome, lines.join("\nEXIT: "));
  if (outputFile) writeAtomically(outputFile, kept.join(""));
}
