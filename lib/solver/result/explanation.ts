// Puts a run's ending into words. Nothing is decided here.
import type { Functions } from "../problem/functions.js";
import type { Settings } from "../settings.js";
import * as tuning from "../tuning.js";
import type { Objection } from "../verdict/findings.js";
import type { Verdict } from "../verdict/verdict.js";
import type { Outcome, Status, StopReason, Violation } from "./solution.js";

export interface Facts {
  functions: Functions;
  settings: Settings;
  status: Status;
  stop: StopReason;
  verdict: Verdict;
  conflicts: Violation[];
  /** The kinks that the point lies on. */
  kinks: string[];
  iterations: number;
}

type Words = Pick<Outcome, "message" | "advice">;
const words = (message: string, ...advice: string[]): Words => ({ message: message.trim(), advice });

const short = (value: number): string => {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential(1) : String(Number(value.toPrecision(3)));
};

/** As in "a, b and c", or "a, b, c, d, e and 7 more". */
export function listed(names: readonly string[]): string {
  const shown = names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown[shown.length - 1]}`;
}

const errors = ({ residuals }: Verdict): string =>
  `primal error ${short(residuals.primal)}, dual error ${short(residuals.dual)}`;

/** A variable, a row or, after those, the objective. */
function nameOf({ n, m, variables, constraints }: Functions["problem"], slot: number): string {
  return slot < n ? variables[slot] : slot < n + m ? `constraint "${constraints[slot - n]}"` : "the objective";
}

/** What to try, by the obstacle. */
const ADVICE = {
  rounded: "Return the values with all their digits, or supply exact derivatives.",
  slopes: "Check the callbacks' derivatives with checkDerivatives.",
  pole: "The objective may be unbounded there. Keep the variables away from the pole by a bound or a penalty.",
  limit: "Check that some finite point meets the constraints exactly, and start nearer to it.",
  kink: "Make the problem smooth: replace abs(u) by a variable t with t >= u and t >= -u, and max or min likewise. Round off a norm, as in sqrt(x^2 + y^2 + 1e-12).",
  flat: "Start where that constraint has a slope, or restate it without the flat tail, as by taking logarithms.",
  domain: "Give that argument a variable of its own, with bounds that keep it in the domain.",
  dependent: "Restate constraints that have no gradient where they hold, such as x^2 == 0, and remove redundant ones.",
  unbounded: "Look for a missing constraint or bound, or a wrong sign in the objective.",
};

const atInfinity = (name: string): string =>
  `The optimum may lie at infinity. Give ${name} a bound or a penalty, or start it where it has an effect.`;

/** Why the verdict refuses a point whose residuals are small. */
function refusal(problem: Functions["problem"], x: Float64Array, { kind, slot = 0, step = 0 }: Objection): Words {
  const [name, value] = [nameOf(problem, slot), slot < problem.n && short(x[slot])];
  const rounded = `The values of ${name} are rounded, in steps of about ${short(step)}, so a finite difference of 0 proves nothing.`;
  const vanishing = `The residual of ${name} is small only because all its terms are, so it may hold only in the limit.`;
  if (kind === "rounded") return words(rounded, ADVICE.rounded);
  const coarse = `The finite differences of ${name} change with their step there, so they prove nothing.`;
  if (kind === "wrong slope" && problem.approximated.includes(slot < problem.n + problem.m ? "jacobian" : "gradient"))
    return words(coarse, "Supply exact derivatives, or give the variables their typical sizes.");
  if (kind === "wrong slope") return words(`The derivatives of ${name} disagree with its values there.`, ADVICE.slopes);
  if (kind === "saddle")
    return words(
      "It is near a saddle, whose way down is too slight to follow.",
      "Scale the objective's terms to like sizes.",
    );
  if (kind === "pole") return words("A function has a pole next to the point, so it is no optimum.", ADVICE.pole);
  if (slot >= problem.n) return words(vanishing, ADVICE.limit);
  let reason = `The objective still falls as ${name} moves on from ${value}, though only slightly`;
  if (kind === "underflow") reason = `The derivatives by ${name} have underflowed at ${name} = ${value}`;
  if (kind === "runs off") reason = `${name} has run off to ${value}, and the objective is no worse further out`;
  return words(`${reason}, so the point is no optimum.`, atInfinity(name));
}

/** The likely reason why progress stopped, and what follows from it. */
function obstacle({ functions, verdict, kinks }: Facts): Words {
  const { problem, evaluator, outside, products } = functions;
  const { x, multipliers, residuals, objection } = verdict;
  if (kinks.length > 0)
    return words(`The point lies on a kink of ${listed(kinks)}, where there is no gradient to test.`, ADVICE.kink);
  const far = x.findIndex((value, j) => Math.abs(value) > tuning.GROWTH_MARK * Math.max(1, Math.abs(problem.start[j])));
  const isVague = !objection || objection.kind === "residuals" || objection.kind === "pole";
  if (isVague && far >= 0 && residuals.primal <= tuning.OPTIMAL_ERROR)
    return words(`${problem.variables[far]} has run off to ${short(x[far])}.`, atInfinity(problem.variables[far]));
  if (objection && objection.kind !== "residuals") return refusal(problem, x, objection);
  const row = residuals.violated - problem.n;
  const [from, to] = evaluator.jacobianPattern.rowStart.subarray(Math.max(0, row), row + 2);
  const slopes =
    row >= 0 && residuals.primal > tuning.OPTIMAL_ERROR && functions.sample(x)?.jacobian.subarray(from, to);
  const flat = `"${problem.constraints[row]}" is flat there, so no slope leads to a feasible point, though one may exist.`;
  if (slopes && slopes.every((slope) => Math.abs(slope) <= Number.EPSILON * residuals.violation))
    return words(flat, ADVICE.flat);
  const failure = functions.domainFailures >= tuning.NOTABLE_DOMAIN_FAILURES && evaluator.explainFailure(outside!);
  if (failure) return words(`The steps keep leaving a function's domain: ${failure}.`, ADVICE.domain);
  const isHuge = (multiplier: number): boolean => Math.abs(multiplier) > tuning.HUGE_MULTIPLIER * residuals.slope;
  const huge = "The multipliers are huge, so the constraints may hold only in the limit, or have dependent gradients.";
  if (residuals.primal <= tuning.NEARLY_OPTIMAL && multipliers.subarray(problem.n).some(isHuge))
    return words(huge, ADVICE.dependent);
  const advice = ["Try another start, or give the variables their typical sizes."];
  if (products) advice.unshift(`Raise memory, or use the exact Hessian: both help with ill-conditioning.`);
  if (problem.approximated.some((name) => !products || !/hessian/i.test(name)))
    advice.unshift("Supply exact derivatives: finite differences limit the accuracy.");
  else if (!problem.expressions) advice.unshift(ADVICE.slopes);
  return words("", ...advice);
}

function infeasible({ verdict, conflicts }: Facts): Words {
  const names = listed(conflicts.map(({ name }) => `"${name}"`));
  const claim = conflicts.length === 1 ? `${names} cannot be met` : `${names} conflict`;
  const violated = `The point returned violates the constraints least, by up to ${short(verdict.residuals.violation)}.`;
  const advice = "Check the signs, limits and units of the constraints named, or relax one of them.";
  if (verdict.evidence!.kind !== "least violation")
    return words(`No feasible point exists: ${claim}. ${violated}`, advice);
  const local = "For nonlinear constraints the verdict is local: try other starts, as multistart does.";
  return words(`No feasible point was found: near the best point, ${claim}. ${violated}`, advice, local);
}

function unbounded({ functions: { problem, sign }, verdict: { x, objective, evidence } }: Facts): Words {
  const way = evidence!.kind === "ray" ? evidence!.direction : [...x];
  const j = way.reduce((best, value, k) => (Math.abs(value) > Math.abs(way[best]) ? k : best), 0);
  const [name, verb] = [problem.variables[j], sign > 0 ? "falls" : "rises"];
  const trend = `The objective ${verb} without limit along feasible points as ${name} ${way[j] > 0 ? "grows" : "falls"}`;
  return words(`${trend}: it had reached ${short(sign * objective)}, with ${name} = ${short(x[j])}.`, ADVICE.unbounded);
}

/** The status's reason in a sentence or two, and what to try. */
export function explain(facts: Facts): Words {
  const { functions, settings, status, stop, verdict, iterations } = facts;
  const after = `after ${iterations} iteration${iterations === 1 ? "" : "s"}`;
  if (status === "infeasible") return infeasible(facts);
  if (status === "unbounded") return unbounded(facts);
  if (status === "optimal") {
    const known = settings.curvature || verdict.evidence!.kind !== "backward error";
    const found = known ? `a local ${functions.sign > 0 ? "minimum" : "maximum"}` : "a stationary point";
    return words(`Found ${found} ${after}: ${errors(verdict)}.`);
  }
  const [wanted, needed] = [settings.tolerance, tuning.OPTIMAL_ERROR].map(short);
  const met = `Met the tolerance of ${wanted} ${after}, but "optimal" needs ${needed}: ${errors(verdict)}.`;
  if (status === "acceptable" && verdict.error <= settings.tolerance)
    return words(met, "Lower the tolerance for an optimal answer.");
  const { message: reason, advice } = obstacle(facts);
  const near = `Came within ${needed} of optimal ${after}, but not to the tolerance of ${wanted}: ${errors(verdict)}.`;
  if (status === "acceptable") return words(`${near} ${reason}`, ...advice);

  const { primal, violation, violated } = verdict.residuals;
  const place = `${violated < functions.problem.n ? "a bound on " : ""}${nameOf(functions.problem, violated)}`;
  const miss = primal > settings.tolerance ? ` It violates ${place} by ${short(violation)}.` : "";
  const best = `The best point ${status === "limit" ? "so far " : ""}has ${errors(verdict)}.${miss}`;
  const ending = stop === "diverged" ? "The iterates ran off to infinity" : "Progress stopped";
  if (status === "stalled") return words(`${ending} ${after}. ${best} ${reason}`, ...advice);
  const resume = "pass this result as warmStart to go on from it";
  if (stop === "onIteration")
    return words(`onIteration stopped the run at iteration ${iterations}. ${best}`, `To finish, ${resume}.`);
  const reached = stop === "timeLimit" ? `${settings.timeLimit} s` : `${settings.maxIterations} iterations`;
  // More iterations are no help on a kink.
  const more = facts.kinks.length > 0 ? [] : [`Raise ${stop}, or ${resume}.`];
  return words(`The limit of ${reached} was reached. ${best} ${reason}`, ...more, ...advice);
}
