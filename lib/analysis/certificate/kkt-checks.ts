// The KKT conditions (2), (3) and (4). A point meets them if the verdict of `solve` accepts it as it stands: the verdict may
// first refine a point, so what is added here is only that the refinement must be slight.
import { dualsOf, paperForm, paperPoint, type PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { type Standing, standingOf, withJudge } from "../../solver/verdict/examine.js";
import type { Verdict } from "../../solver/verdict/verdict.js";
import { type Check, namesAbove } from "./checks.js";
import { type Linearisation, linearise, maxNorm, type Vector } from "./linearisation.js";
import { relativeSizes, type Units, unitsAt } from "./units.js";

export type KktChecks = Record<"stationarity" | "complementarity" | "equations", Check>;

/** The verdict on a point, in the paper's terms. */
export interface KktExamination {
  given: Linearisation;
  /** The verdict, and the residuals of the point as it was given. */
  verdict: Verdict;
  residuals: Verdict["residuals"];
  standing: Standing;
  units: Units;
  kkt: KktChecks;
  /** The largest entry of the way to the verdict's point, relative to its variable's size. Absent if a residual is too large. */
  step?: number;
}

/** The paper's z for a point and its multipliers, as the verdict holds them. Only an active bound has a multiplier. */
export function pointOf(problem: Problem, x: Vector, multipliers: Float64Array, side: Int32Array): PrimalDual {
  const { objectiveSign } = paperForm(problem);
  const duals = multipliers.map((multiplier, b) => (b < problem.n && side[b] === 0 ? 0 : objectiveSign * multiplier));
  return paperPoint(problem, { x, boundDuals: duals, duals: duals.subarray(problem.n) });
}

export function residualCheck(
  values: Vector,
  scaled: Vector,
  threshold: number,
  nameOf: (index: number) => string,
): Check {
  const blame = namesAbove(scaled, threshold, nameOf);
  const verdict = blame.length === 0 ? "holds" : "fails";
  return { verdict, value: maxNorm(values), scaled: maxNorm(scaled), threshold, blame };
}

/**
 * Undefined if the point cannot be evaluated. With `freeBounds`, what the rows leave of ∇f counts as the multipliers of the
 * active bounds, as it does in `solve`. Shares of the terms are squared, since they fall only like x at a degenerate solution.
 */
export function examineKkt(
  problem: Problem,
  z: PrimalDual,
  freeBounds: boolean,
  tolerance: number,
): KktExamination | undefined {
  const form = paperForm(problem);
  const { n, variables } = problem;
  const x = Float64Array.from(z.x);
  const y = Float64Array.from(dualsOf(problem, z).duals, (dual) => form.objectiveSign * dual);
  const found = withJudge(problem, (judge, sizes) => {
    const verdict = judge.judge(x, y, tolerance);
    const measured = verdict && judge.measure(x, y, false, true);
    // A stationary point with a way down is no solution, but it is a KKT point.
    const objection = verdict?.objection?.kind === "lower" ? undefined : verdict?.objection;
    return measured && { verdict, objection, measured, sizes, standing: standingOf(judge, verdict, !objection) };
  });
  if (!found) return undefined;
  const { verdict, objection, measured, standing } = found;
  const given = linearise(problem, form, freeBounds ? pointOf(problem, x, measured.multipliers, standing.side) : z);
  if (!given.finite) return undefined;
  const units = unitsAt(given, verdict, standing, found.sizes);

  const { residuals } = measured;
  const errors = given.lagrangianGradient.map((entry, j) => (entry / units.gradient[j]) ** 2 || 0);
  const p = z.lambda.length;
  const sides = given.constraints.map(({ constraint: { of, index }, value, multiplier }, i) => {
    const slot = of === "row" ? n + index : index;
    const relative = relativeSizes(given, units, i);
    const miss = i < p ? Math.min(relative.value, relative.multiplier) : relative.value;
    const violation = i < p ? Math.max(0, -value) : Math.abs(value);
    const primal = violation > 0 && slot === residuals.violated ? residuals.primal : 0;
    const dual = of === "row" && multiplier !== 0 && slot === residuals.unbalanced ? residuals.dual : 0;
    const scaled = Math.max(miss ** 2, primal, dual);
    return { slot, scaled, value: i < p ? Math.max(violation, -multiplier, Math.abs(multiplier * value)) : violation };
  });

  const moves = x.map((entry, j) => Math.abs(verdict.x[j] - entry) / units.variables[j] || 0);
  const isSmall = Math.max(maxNorm(errors), maxNorm(sides.map(({ scaled }) => scaled))) <= tolerance;
  if (isSmall) moves.forEach((move, j) => (errors[j] = Math.max(errors[j], move ** 2)));
  if (residuals.unbalanced < n) errors[residuals.unbalanced] = Math.max(errors[residuals.unbalanced], residuals.dual);
  // Where the residuals are small only because their terms are, the miss is as large as those terms.
  if (isSmall && objection) {
    const blamed = sides.find(({ slot }) => slot >= n && slot === objection.slot);
    if (blamed) blamed.scaled = Math.max(1, 2 * tolerance);
    else errors[Math.min(n - 1, objection.slot ?? residuals.unbalanced)] = Math.max(1, 2 * tolerance);
  }
  const rowsCheck = (from: number, to?: number): Check => {
    const rows = sides.slice(from, to);
    const nameOf = (i: number): string => given.constraints[from + i].constraint.name;
    const [values, scaled] = [rows.map((row) => row.value), rows.map((row) => row.scaled)];
    return residualCheck(values, scaled, tolerance, nameOf);
  };
  const stationarity = residualCheck(given.lagrangianGradient, errors, tolerance, (j) => variables[j]);
  const kkt = { stationarity, complementarity: rowsCheck(0, p), equations: rowsCheck(p) };
  return { given, verdict, residuals, standing, units, kkt, step: isSmall && !objection ? maxNorm(moves) : undefined };
}
