// The status of a run. It follows from what the verdict has found, and only failing that from why the run stopped.
import { paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import type { Stop } from "../monitor/monitor.js";
import { isLimit } from "../phases/methods.js";
import type { Strategy } from "../phases/strategy.js";
import type { Settings } from "../settings.js";
import * as tuning from "../tuning.js";
import type { Evidence } from "../verdict/findings.js";
import type { Verdict } from "../verdict/verdict.js";
import { accuracyOf, type Answer, answerAt, answerAtFailure } from "./answer.js";
import { explain } from "./explanation.js";
import type { Outcome, Status, StopReason, Violation } from "./solution.js";

export type Conclusion = Omit<Outcome, "iterations" | "seconds" | "timing">;

const REASONS: Partial<Record<Stop, StopReason>> = {
  diverged: "diverged",
  iterations: "maxIterations",
  time: "timeLimit",
  stopped: "onIteration",
};

/** The constraints that the evidence of infeasibility names, the most violated first, and then the bounds. */
function conflictsOf(problem: Problem, { constraintValues }: Answer, evidence: Evidence): Violation[] {
  const { rowLower, rowUpper, constraints } = problem;
  const weighted = "multipliers" in evidence ? evidence : undefined;
  const isNamed = (i: number): boolean =>
    evidence.kind === "range" ? i === evidence.constraint : weighted!.multipliers[i] !== 0;
  const rows = constraintValues.flatMap((value, i) =>
    isNamed(i) ? { name: constraints[i], amount: Math.max(0, rowLower[i] - value, value - rowUpper[i]) } : [],
  );
  const { inequalities, equations } = paperForm(problem);
  const pull = (j: number): number => weighted?.boundMultipliers[j] ?? 0;
  const bounds = [
    ...inequalities.filter(({ of, index, sign }) => of === "variable" && sign * pull(index) > 0),
    ...equations.filter(({ of, index }) => of === "variable" && pull(index) !== 0),
  ];
  return [...rows.sort((a, b) => b.amount - a.amount), ...bounds.map(({ name }) => ({ name, amount: 0 }))];
}

function notesOn({ notes, functions: { problem, products } }: Strategy): string[] {
  const differenced = problem.approximated.filter((name) => !products || !/hessian/i.test(name));
  const differences = `Finite differences stood in for: ${differenced.join(", ")}.`;
  const standIn = "A limited-memory BFGS matrix stood in for the Hessian, and differences of gradients in the test.";
  return [...notes, ...(differenced.length > 0 ? [differences] : []), ...(products ? [standIn] : [])];
}

/** The status, and the verdict on the point to return. */
function findingOf({ methods, settings }: Strategy, stop: Stop): [Status, Verdict] {
  const { incumbent, judge } = methods.runner;
  const { solution, conflict, fall, best, lowest, hasFeasiblePoint } = incumbent;
  if (solution)
    return [solution.error <= Math.min(settings.tolerance, tuning.OPTIMAL_ERROR) ? "optimal" : "acceptable", solution];
  if (conflict) return ["infeasible", conflict];
  const isLower = lowest.objective < best.objective && !(best.error <= tuning.NEARLY_OPTIMAL && !fall);
  const { x, y, error } = isLower ? lowest : best;
  const point = judge().measure(x, y, true) ?? judge().measure(x, y)!;
  if (fall && hasFeasiblePoint) return ["unbounded", { ...point, evidence: fall }];
  // Small residuals beside a refusal call for the verdict's reason.
  const isClose = error <= tuning.NEARLY_OPTIMAL || (point.residuals.primal <= tuning.OPTIMAL_ERROR && stop !== "time");
  const refused = isClose ? judge().judge(x, y, settings.tolerance) : undefined;
  const objection =
    refused?.curvature === "saddle" && !isLimit(stop) ? ({ kind: "saddle" } as const) : refused?.objection;
  return [stop in REASONS && stop !== "diverged" ? "limit" : "stalled", { ...point, objection }];
}

/** `stop` is undefined for a run that could not begin. */
export function conclude(strategy: Strategy, stop: Stop | undefined, iterations: number): Conclusion {
  const { functions, settings, methods } = strategy;
  const { problem } = functions;
  const notes = notesOn(strategy);
  if (!stop) {
    const x = Float64Array.from(settings.warmStart?.x ?? problem.start);
    const cause = functions.evaluator.explainFailure(x) ?? "a value is not finite";
    const message = `The problem cannot be evaluated at the start, or at any point tried around it: ${cause}.`;
    const advice = ["Give a start inside the domain, and bounds that keep the variables there."];
    const answer = answerAtFailure(problem, x, functions);
    return { status: "error", stop: "unevaluable", message, advice, notes, ...answer, conflicts: [] };
  }
  const [status, verdict] = findingOf(strategy, stop);
  const { evidence, errors } = verdict;
  const reason = evidence ? "verdict" : (REASONS[stop] ?? "no progress");
  const answer = answerAt(functions, verdict);
  const conflicts = status === "infeasible" ? conflictsOf(problem, answer, evidence!) : [];
  const kinks = evidence
    ? []
    : [...new Set([...methods.kinksAt(verdict.x), ...(verdict.objection?.kind === "residuals" ? strategy.kinks : [])])];
  const words = explain({ functions, settings, status, stop: reason, verdict, conflicts, kinks, iterations });
  const grounds = { ...(evidence && { evidence }), ...(errors && accuracyOf(verdict.x, errors)) };
  return { status, stop: reason, ...words, notes, ...answer, ...grounds, conflicts };
}

/** The conclusion for a problem that does not fit. */
export function failure(problem: Problem, settings: Settings, message: string): Conclusion {
  const advice = ["Make the problem sparser: give a long sum inside a nonlinear function a variable of its own."];
  if (settings.hessian !== "limited-memory")
    advice.push('Or solve without a Hessian, by the option hessian: "limited-memory".');
  const answer = answerAtFailure(problem, Float64Array.from(settings.warmStart?.x ?? problem.start));
  return { status: "error", stop: "memory", message, advice, notes: [], ...answer, conflicts: [] };
}
