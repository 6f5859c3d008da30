import { paperPoint } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { InputError, TooLarge } from "../support/errors.js";
import { longRunning } from "../support/host.js";
import type { WithMathjs } from "../support/mathjs.js";
import { type Settings, readSettings, type SolveOptions } from "./options.js";
import { Strategy } from "./phases/strategy.js";
import { type Functions, withFunctions } from "./problem/functions.js";
import { type Activity, activityOf } from "./result/activity.js";
import { type Conclusion, conclude, failure } from "./result/conclusion.js";
import { Recorder } from "./result/recorder.js";
import type { Capture } from "./result/snapshot.js";
import type { IterationRecord, Outcome, Solution, TraceEntry } from "./result/solution.js";
import { History } from "./result/trace-entry.js";

/**
 * Finds a local optimum from any start, by the exterior-point method with our safeguards, which may begin inside.
 * A problem that cannot be solved gives a status and a message; only bad options throw.
 * @example
 * const r = solve(problem({ minimize: "(x - 3)^2 + (y - 4)^2", subjectTo: ["x^2 + y^2 <= 1"] }));
 * r.status; // "optimal"
 * r.values.x; // 0.600
 */
export function solve(problem: Problem, options: WithMathjs<SolveOptions> = {}): Solution {
  if (problem?.kind !== "problem")
    throw new InputError(
      "The first argument of solve must be a problem, as made by problem({ … }), readNl(path) or a model's build().",
    );
  const settings = readSettings(problem, options);
  const begun = performance.now();
  const recorder = new Recorder(
    historyOf(problem, settings),
    settings,
    begun + 1000 * settings.timeLimit,
    options.onIteration,
  );
  const times = { setup: 0, derivatives: 0, factorization: 0 };

  const run = (functions: Functions): Conclusion => {
    // These are found on first use. Asking now counts them as set-up.
    void functions.evaluator.domainVariables;
    times.setup = (performance.now() - begun) / 1000;
    const strategy = new Strategy(functions, settings, recorder);
    const conclusion = conclude(strategy, strategy.run(), recorder.trace.length - 1);
    times.derivatives = functions.milliseconds / 1000;
    times.factorization = strategy.methods.runner.factorMilliseconds / 1000;
    return conclusion;
  };
  let conclusion: Conclusion;
  try {
    conclusion = longRunning(() => withFunctions(problem, run, settings.hessian));
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    conclusion = failure(problem, settings, error.message);
  }
  const seconds = (performance.now() - begun) / 1000;
  const timing = { ...times, rest: seconds - times.setup - times.derivatives - times.factorization };
  const iterations = Math.max(0, recorder.trace.length - 1);
  return solutionOf(problem, settings, { ...conclusion, iterations, seconds, timing }, recorder.trace);
}

/** An empty history. No decision depends on the clock, so a replay passes through the same states. */
export function historyOf(problem: Problem, settings: Settings): History {
  const replay = ({ iteration, merit }: IterationRecord): Capture => {
    const history = new History(problem, replay);
    let found: Capture | undefined;
    const recorder = new Recorder(history, settings, Infinity, (entry) => {
      if (entry.iteration === iteration && Object.is(entry.merit, merit)) found = history.kept[iteration] as Capture;
      return entry.iteration < iteration;
    });
    const rerun = (functions: Functions) => new Strategy(functions, settings, recorder).run();
    longRunning(() => withFunctions(problem, rerun, settings.hessian));
    if (!found)
      throw new InputError(
        `Iteration ${iteration} was too large to keep, and a replay of the run does not pass through it. Solve again for a whole trace.`,
      );
    return found;
  };
  return new History(problem, replay, settings.hessian === "limited-memory");
}

/** What takes time or space for a large problem, and is often not wanted, is made on first use. */
export function solutionOf(problem: Problem, options: Settings, outcome: Outcome, trace: TraceEntry[]): Solution {
  let values: Solution["values"] | undefined;
  let z: Solution["z"] | undefined;
  let activity: Activity | undefined;
  return {
    kind: "solution",
    ...outcome,
    get values() {
      return (values ??= Object.fromEntries(problem.variables.map((name, j) => [name, outcome.x[j]])));
    },
    get z() {
      return (z ??= paperPoint(problem, outcome));
    },
    get active() {
      return (activity ??= activityOf(problem, options, outcome)).active;
    },
    get ambiguousDuals() {
      return (activity ??= activityOf(problem, options, outcome)).ambiguousDuals;
    },
    problem,
    options,
    trace,
  };
}
