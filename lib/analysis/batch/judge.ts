// One test for every answer in a comparison, whichever solver gave it: that of `solve`, as `certificate` applies it.
import { paperPoint } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { withFunctions } from "../../solver/problem/functions.js";
import { residualsAt } from "../../solver/verdict/residuals.js";
import { listed } from "../certificate/findings.js";
import { examineKkt } from "../certificate/kkt-checks.js";

/** A point, with its constraints' duals in AMPL's signs. The bounds' duals follow from them. */
export interface Answer {
  x: readonly number[];
  duals: readonly number[];
}

export interface Verdict {
  objective: number;
  residuals: { primal: number; dual: number };
  /** How much of its objective the answer owes to its violations: Σ |dual| · violation. */
  unearned?: number;
  /** Why the answer fails the test, in a sentence. Absent if it passes. */
  fault?: string;
}

/** Whether an answer is a KKT point to the tolerance. Nothing is taken on trust, not even its objective. */
export function judge(problem: Problem, { x, duals }: Answer, tolerance: number, quick = false): Verdict {
  const unknown = { objective: NaN, residuals: { primal: NaN, dual: NaN } };
  const unusable = { ...unknown, fault: "The functions or their derivatives cannot be evaluated at the answer." };
  if (![x, duals].every((vector) => vector.every(Number.isFinite)))
    return { ...unknown, fault: "The answer holds numbers that are not finite." };
  const here = withFunctions(
    problem,
    (functions) => {
      const sample = functions.sample(x);
      functions.rowMultipliers.set(duals.map((dual) => functions.sign * dual));
      return sample && { objective: sample.objective, residuals: residualsAt(functions, sample) };
    },
    "limited-memory",
  );
  if (!here) return unusable;
  // With `quick`, an answer that is plainly infeasible is spared the Hessian and the factors that would name its fault.
  const isFar = quick && here.residuals.primal > tolerance;
  const z = paperPoint(problem, { x, duals, boundDuals: x.map(() => 0) });
  const found = isFar ? undefined : examineKkt(problem, z, true, tolerance);
  if (!found && !isFar) return unusable;

  const { primal, dual, unearned } = found?.residuals ?? here.residuals;
  const figure = (value: number): string => value.toExponential(1);
  const { stationarity, complementarity, equations } = found?.kkt ?? {};
  const faults = [
    equations?.verdict === "fails" && `It misses ${listed(equations.blame)} by up to ${figure(equations.value)}.`,
    complementarity?.verdict === "fails" &&
      `Feasibility or complementarity fails for ${listed(complementarity.blame)}, by up to ${figure(complementarity.value)}.`,
    stationarity?.verdict === "fails" &&
      (found!.step === undefined
        ? `The gradient of the Lagrangian is not 0 in ${listed(stationarity.blame)}.`
        : `A Newton step would still move ${listed(stationarity.blame)} by up to ${figure(found!.step)} of its size.`),
    !(Math.max(primal, dual) <= tolerance) &&
      `Its primal error is ${figure(primal)}, and its dual error ${figure(dual)}.`,
  ];
  return {
    objective: here.objective,
    residuals: { primal, dual },
    unearned,
    fault: faults.find((fault) => fault !== false),
  };
}
