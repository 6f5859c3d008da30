// Runs the jobs that need no other program: those of `solve`, and those of local methods.
import { readProblem } from "../../formats/problem-file.js";
import { followMethod, isPlainData } from "../../method/follow.js";
import type { Evaluator } from "../../model/evaluator.js";
import { dualsOf, paperForm, type PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import type { Status } from "../../solver/result/solution.js";
import { solve } from "../../solver/solve.js";
import { claimsOptimum } from "../../support/words.js";
import { judge } from "./judge.js";
import { type Job, judged, lostTrial, messageOf, type Trial, unknownWork, type Work } from "./trial.js";

/** A solve this quick mostly times V8's compilers, so it is run three times. */
const QUICK_SECONDS = 0.1;
const LOCAL_TOLERANCE = 1e-8;

export const holdsFunctions = ({ options: { psi, onIteration }, local }: Job): boolean =>
  onIteration !== undefined || (typeof psi === "object" && !("formula" in psi)) || !isPlainData(local);

/** A view of an object with some members replaced. The others are read from the object, whose private fields they need. */
function overlaid<T extends object>(target: T, members: Partial<T>): T {
  return new Proxy(target, {
    get(_, key) {
      if (key in members) return members[key as keyof T];
      const member = target[key as keyof T];
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** The same problem, with its evaluations counted. */
function counting(problem: Problem, counts: Work["evaluations"]): Problem {
  const inner = problem.evaluator();
  const evaluator = overlaid<Evaluator>(inner, {
    values: (...args) => (counts.functions++, inner.values(...args)),
    firstDerivatives: (...args) => (counts.gradients++, inner.firstDerivatives(...args)),
    hessian: (...args) => (counts.hessians++, inner.hessian(...args)),
  });
  return overlaid(problem, { evaluator: () => evaluator });
}

/** A user's functions may count their calls, so only a run without any is repeated. */
function leastSeconds(problem: Problem, job: Job, seconds: number, again: () => number): number {
  const repeat = job.judgedTo !== undefined && seconds < QUICK_SECONDS && problem.expressions && !holdsFunctions(job);
  return repeat ? Math.min(seconds, again(), again()) : seconds;
}

function solveTrial(problem: Problem, job: Job): Trial {
  const { z, judgedTo } = job;
  const options = z ? { ...job.options, warmStart: { x: z.x, ...dualsOf(problem, z) } } : job.options;
  const evaluations = { functions: 0, gradients: 0, hessians: 0 };
  const solution = solve(counting(problem, evaluations), options);
  const { status, message, objective, x, residuals, iterations } = solution;
  const seconds = leastSeconds(problem, job, solution.seconds, () => solve(problem, options).seconds);
  const run = { ...unknownWork(), status, message, sense: problem.sense, x, iterations, evaluations, seconds };
  // The judge forms a Hessian, which the user has just said is too dear for these callbacks.
  const affordable = problem.expressions || options.hessian !== "limited-memory";
  if (judgedTo !== undefined && affordable && claimsOptimum(run))
    return judged(run, judge(problem, solution, judgedTo));
  return { ...run, objective, residuals, solved: claimsOptimum(run) };
}

/** The problem's own start, with λ = 1 and ν = 0. */
function coldStart(problem: Problem): PrimalDual {
  const { inequalities, equations } = paperForm(problem);
  return { x: Array.from(problem.start), lambda: inequalities.map(() => 1), nu: equations.map(() => 0) };
}

function localTrial(problem: Problem, job: Job): Trial {
  const { tolerance = LOCAL_TOLERANCE, ...method } = job.local!;
  const { judgedTo = tolerance, z: start = coldStart(problem) } = job;
  const verdictAt = (z: PrimalDual, level: number, quick = false) =>
    judge(problem, { x: z.x, ...dualsOf(problem, z) }, level, quick);
  const begun = performance.now();
  let [judging, passed, late] = [0, false, false];
  const elapsed = () => (performance.now() - begun - judging) / 1000;
  const until = (z: PrimalDual) => {
    const paused = performance.now();
    passed = verdictAt(z, tolerance, true).fault === undefined;
    judging += performance.now() - paused;
    late = (performance.now() - begun) / 1000 > job.options.timeLimit!;
    return passed || late;
  };
  const end = followMethod(problem, start, { ...method, until }, "compare");
  const again = () => {
    const restarted = performance.now();
    followMethod(problem, start, { ...method, steps: end.steps }, "compare");
    return (performance.now() - restarted) / 1000;
  };
  const seconds = passed ? leastSeconds(problem, job, elapsed(), again) : elapsed();

  const verdict = verdictAt(end.z, judgedTo);
  const ending = (): [Status, string] => {
    if (passed) return ["optimal", `Step ${end.steps} passes the test to ${tolerance}.`];
    if (late) return ["limit", `The method reached the time limit after ${end.steps} steps.`];
    if (!verdict.fault) return ["acceptable", `${end.message} Its last point passes the test to ${judgedTo} only.`];
    return [end.status === "steps" ? "limit" : "stalled", `${end.message} ${verdict.fault}`];
  };
  const [status, message] = ending();
  const { points, hessians } = end.evaluations;
  const { factorizations, linearSolves } = end;
  const evaluations = { functions: points, gradients: points, hessians };
  const work = { iterations: end.steps, evaluations, factorizations, linearSolves, seconds };
  return judged({ status, message, sense: problem.sense, x: end.z.x, ...work }, verdict);
}

/** A function that runs jobs and never throws. `source` gives a problem or its path. The latest one is kept. */
export function jobRunner(source: (index: number) => Problem | string): (job: Job) => Trial {
  let latest: { index: number; problem: Problem } | undefined;
  return (job) => {
    try {
      if (latest?.index !== job.problem) latest = { index: job.problem, problem: problemFrom(source(job.problem)) };
      const problem = job.start ? latest.problem.with({ start: job.start }) : latest.problem;
      problem.evaluator();
      return job.local ? localTrial(problem, job) : solveTrial(problem, job);
    } catch (error) {
      return lostTrial("error", messageOf(error));
    }
  };
}

export const problemFrom = (source: Problem | string): Problem =>
  typeof source === "string" ? readProblem(source) : source;
