// Runs a solver that speaks the AMPL protocol: it is handed an .nl file, and answers with a .sol file.
import { writeNl } from "../../formats/nl/write.js";
import { parseSol } from "../../formats/sol.js";
import { described, isRecord } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { platform } from "../../platform/index.js";
import type { ProgramEnd } from "../../platform/platform.js";
import type { Status } from "../../solver/result/solution.js";
import { solve } from "../../solver/solve.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { claimsOptimum } from "../../support/words.js";
import { judge } from "./judge.js";
import { problemFrom } from "./run-job.js";
import { type Job, judged, lostTrial, messageOf, type OutsideSolver, type Reported } from "./trial.js";
import { type Trial, unknownWork, type Work } from "./trial.js";

/** The lines of Ipopt's summary, which some other solvers copy. Many more end with a message such as "12 iterations". */
const PATTERNS: Record<Reported, RegExp[]> = {
  iterations: [/^Number of Iterations\.*: *(\d+)/m, /(\d+) iterations?\b/],
  functions: [/^Number of objective function evaluations *= *(\d+)/m],
  gradients: [/^Number of objective gradient evaluations *= *(\d+)/m],
  hessians: [/^Number of Lagrangian Hessian evaluations *= *(\d+)/m],
  seconds: [],
};

/** AMPL's result codes, by hundreds. */
const STATUSES: Status[] = ["optimal", "acceptable", "infeasible", "unbounded", "limit", "stalled"];

const wordsOf = ({ command }: OutsideSolver): readonly string[] => (typeof command === "string" ? [command] : command);

/** The AMPL Solver Library splits each argument at spaces again, unless it finds quotes. One inside them is doubled. */
const asOneWord = (value: string): string =>
  /^(?:[^\s"']\S*|".*"|'.*')$/s.test(value) ? value : `"${value.replaceAll('"', '""')}"`;

export function checkOutsideSolver(solver: OutsideSolver): void {
  checkKeys(solver, ["command", "options", "patterns", "timeLimit"], "an outside solver", "key");
  const { options = {}, patterns = {} } = solver;
  const words = wordsOf(solver);
  if (!Array.isArray(words) || !words[0] || !words.every((word) => typeof word === "string"))
    throw new InputError(`"command" must name a program, or list it with its arguments, not ${described(words)}.`);
  if (!isRecord(options)) throw new InputError(`"options" must be an object, as in { tol: 1e-10 }.`);
  for (const [key, value] of Object.entries(options))
    if (typeof value !== "string" && !Number.isFinite(value))
      throw new InputError(`The solver's option "${key}" must be a number or text, not ${described(value)}.`);
  checkKeys(patterns, Object.keys(PATTERNS), `"patterns"`, "key");
  for (const [key, pattern] of Object.entries(patterns))
    if (typeof pattern?.exec !== "function")
      throw new InputError(`The pattern for "${key}" must be a regular expression, not ${described(pattern)}.`);
  if (!platform.programs) throw new InputError("A browser cannot run an outside solver; run this comparison in Node.");
  if (!platform.programs.exists(words[0])) {
    const advice = /\s/.test(words[0])
      ? "give its arguments as a list, or in `options`"
      : "install it, or give its path";
    throw new InputError(`There is no program "${words[0]}" that can be run; ${advice}.`);
  }
}

function workIn(text: string, { patterns = {} }: OutsideSolver, processSeconds: number): Work {
  const figure = (name: Reported) => {
    const own = patterns[name];
    // A copy has no position left over from an earlier match.
    const matches = (own ? [new RegExp(own)] : PATTERNS[name]).map((pattern) => pattern.exec(text)?.[1]);
    return Number(matches.find((match) => match !== undefined));
  };
  return {
    ...unknownWork(),
    iterations: figure("iterations"),
    evaluations: { functions: figure("functions"), gradients: figure("gradients"), hessians: figure("hessians") },
    seconds: patterns.seconds ? figure("seconds") : processSeconds,
  };
}

function trialFrom(problem: Problem, job: Job, { exit, output, result, seconds }: ProgramEnd): Trial {
  if (result === undefined) {
    const how = typeof exit === "number" ? `exited with the code ${exit}` : `was ended by ${exit}`;
    const lastLines = output.trim().split("\n").slice(-3).join(" ").replace(/\s+/g, " ").slice(-300);
    return lostTrial("error", `The solver ${how}, and wrote no .sol file.${lastLines && ` It printed: ${lastLines}`}`);
  }
  const { message, code, x, duals } = parseSol(result, problem);
  const status = STATUSES[Math.floor(code / 100)] ?? "error";
  const work = workIn(`${message}\n${output}`, job.outside!, seconds);
  const run = { status, message: message || `The result code is ${code}.`, sense: problem.sense, x: [...x], ...work };
  if (x.length < problem.n) {
    const { objective, residuals } = lostTrial(status, message);
    return judged(run, { objective, residuals, fault: "It holds no point." });
  }
  // Any multipliers that pass the test prove the point, so a solver that gives none may borrow those of the nearest optimum.
  const borrowed = () =>
    claimsOptimum(run) && x.every(Number.isFinite)
      ? solve(problem, { warmStart: { x }, timeLimit: job.options.timeLimit }).duals
      : new Array<number>(problem.m).fill(0);
  return judged(run, judge(problem, { x, duals: duals.length < problem.m ? borrowed() : duals }, job.judgedTo!));
}

/** Never throws. Aborting `signal` ends the solver's process, and gives a trial that is of no use. */
export async function outsideTrial(source: Problem | string, job: Job, signal: AbortSignal): Promise<Trial> {
  try {
    const problem = problemFrom(source);
    const [program, ...leading] = wordsOf(job.outside!);
    const options = Object.entries(job.outside!.options ?? {}).map(([key, value]) => `${key}=${asOneWord(`${value}`)}`);
    const prepare = (pathOf: (name: string) => string) => {
      writeNl(job.z ? problem.with({ start: job.z.x }) : problem, pathOf("problem.nl"));
      return [...leading, pathOf("problem.nl"), "-AMPL", ...options];
    };
    return trialFrom(problem, job, await platform.programs!.run({ program, prepare, result: "problem.sol", signal }));
  } catch (error) {
    return lostTrial("error", messageOf(error));
  }
}
