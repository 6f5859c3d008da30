import { curvatureAlong, type Linearisation, linearise, maxNorm, slopeAlong, type Vector } from "./linearisation.js";
import { dependenceOf, leastOwnCurvature, leastScaledCurvature, lengthOfCombination } from "./least-eigenvalues.js";
import { SaddleSystem } from "./saddle-system.js";
import { relativeSizes, type Units } from "./units.js";

/** "undecided" is said of (1), (5) and (6) at a point that is not a KKT point, or that cannot be refined. */
export type Verdict = "holds" | "fails" | "undecided";

/** In order: (2), (3), (4), (1), (5), (6) and (7). */
export type CheckName =
  | "stationarity"
  | "complementarity"
  | "equations"
  | "independence"
  | "strictComplementarity"
  | "curvature"
  | "smoothness";

/** One condition of Theorem 2 at a point. */
export interface Check {
  verdict: Verdict;
  /** The paper's quantity, in the problem's own units. */
  value: number;
  /** The value in a form that is free of units. A residual holds at or below `threshold`, and a margin above it. */
  scaled: number;
  threshold: number;
  /** The constraints to blame for a failure, the worst first. For (2), the variables. */
  blame: string[];
}

/** A margin counts as positive only if it is this many times what one more Newton step changes in it. */
export const SAFETY = 10;
/** Newton's method has gone astray if it moves a variable by more than this part of its size. */
export const REACH = 0.01;
/** The margins that rounding alone can give. */
const ROUNDING = { independence: 1e-9, strictComplementarity: 1e-11, curvature: 1e-12 };
/** Of the constraints in a dependence, those with a smaller share than this, relative to the largest, are not named. */
const LEAST_SHARE = 1e-4;

/** The names of the entries of `sizes` that exceed `threshold`, the largest first. */
export function namesAbove(sizes: Vector, threshold: number, nameOf: (index: number) => string): string[] {
  return Array.from(sizes, (_, i) => i)
    .filter((i) => !(sizes[i] <= threshold))
    .sort((i, j) => sizes[j] - sizes[i])
    .map(nameOf);
}

export function marginCheck(value: number, scaled: number, threshold: number, blame: () => string[]): Check {
  if (Number.isNaN(scaled)) return { verdict: "undecided", value, scaled, threshold, blame: [] };
  const holds = scaled > threshold;
  return { verdict: holds ? "holds" : "fails", value, scaled, threshold, blame: holds ? [] : blame() };
}

/** A point as near to z* as Newton's method has come, and the one after it. What differs between the two is not known yet. */
export interface Refinement {
  point: Linearisation;
  probe: Linearisation;
  units: Units;
}

/** (1): the gradients of the active constraints and the equations are independent. */
export function independenceCheck({ point, probe, units }: Refinement, active: readonly number[]): Check {
  if (active.length === 0) return marginCheck(Infinity, Infinity, ROUNDING.independence, () => []);
  const { singularValue, scaledSingularValue, weights, shares } = dependenceOf(point, active, units.balanced);
  const drift = Math.abs(lengthOfCombination(probe, active, weights, units.balanced) - scaledSingularValue);
  const check = marginCheck(singularValue, scaledSingularValue, ROUNDING.independence + SAFETY * drift, () =>
    namesAbove(
      shares.map(Math.abs),
      LEAST_SHARE * maxNorm(shares),
      (i) => point.constraints[active[i]].constraint.name,
    ),
  );
  // More gradients than variables are dependent, whatever the iteration found.
  return active.length > point.problem.n ? { ...check, verdict: "fails", value: 0, scaled: 0 } : check;
}

/** (5): every active inequality has a positive multiplier. `weak` lists those that do not. */
export function strictComplementarityCheck(
  { point, probe, units }: Refinement,
  active: readonly number[],
  independent: boolean,
): { check: Check; weak: number[] } {
  const inequalities = active.filter((i) => i < point.z.lambda.length);
  const margins = inequalities.map((i) => {
    const scaled = relativeSizes(point, units, i).multiplier;
    // With dependent gradients the multipliers wander freely, so their drift says nothing.
    const drift = independent ? Math.abs(relativeSizes(probe, units, i).multiplier - scaled) : 0;
    const threshold = ROUNDING.strictComplementarity + SAFETY * drift;
    return { i, scaled, threshold };
  });
  margins.sort((a, b) => a.scaled / a.threshold - b.scaled / b.threshold);
  const weak = margins.filter(({ scaled, threshold }) => scaled <= threshold).map(({ i }) => i);
  const least = inequalities.reduce((low, i) => Math.min(low, point.constraints[i].multiplier), Infinity);
  const { scaled, threshold } = margins[0] ?? { scaled: Infinity, threshold: ROUNDING.strictComplementarity };
  return {
    check: marginCheck(least, scaled, threshold, () => weak.map((i) => point.constraints[i].constraint.name)),
    weak,
  };
}

/** The constraints whose terms −yᵢ ξᵀ∇²cᵢ ξ bend L downwards along ξ. A difference is accurate enough to name them. */
function bendingConstraints(point: Linearisation, units: Units, xi: Float64Array): string[] {
  const length = 1e-6 / maxNorm(xi.map((entry, j) => entry / units.variables[j]));
  const x = point.z.x.map((entry, j) => entry + length * xi[j]);
  const ahead = linearise(point.problem, point.form, { ...point.z, x });
  if (!ahead.finite) return [];
  const bends = point.constraints.map(
    (here, i) => (here.multiplier * (slopeAlong(ahead.constraints[i], xi) - slopeAlong(here, xi))) / length,
  );
  const threshold = LEAST_SHARE * Math.max(maxNorm(bends), 1);
  return namesAbove(bends, threshold, (i) => point.constraints[i].constraint.name);
}

/** (6): ∇²L is positive definite on the null space of the given constraints' gradients. */
export function curvatureCheck(
  { point, probe, units }: Refinement,
  constraints: readonly number[],
  independence: Check,
): { check: Check; direction: number[] } {
  // The penalty must be too weak to act along the combination of gradients that counts as zero.
  const softness =
    independence.verdict === "holds" ? 0 : Math.min(1e-6, Math.max(1e-11, 1e4 * independence.scaled ** 2));
  const system = new SaddleSystem(point, constraints, units.balanced);
  const scaled = leastScaledCurvature(point, system, softness);
  const ahead = Number.isFinite(scaled.m) ? curvatureAlong(probe, scaled.direction) : undefined;
  const drift = ahead === undefined ? 0 : Math.abs(ahead - scaled.m);
  const threshold = ROUNDING.curvature + SAFETY * (drift + softness);
  const { m, direction } = leastOwnCurvature(point, system, constraints, softness, scaled, scaled.m > threshold);
  const check = marginCheck(m, scaled.m, threshold, () => bendingConstraints(point, units, scaled.direction));
  // An eigenvector's sign is arbitrary: make its largest entry positive.
  const sign = direction.includes(maxNorm(direction)) ? 1 : -1;
  return { check, direction: Array.from(direction, (entry) => sign * entry) };
}

/** (7), as far as formulas show it: no nonsmooth operation has its kink within the tolerance of x. Without `units`, x cannot be evaluated. */
export function smoothnessCheck({ problem, z }: Linearisation, units: Units | undefined, tolerance: number): Check {
  const evaluator = problem.evaluator();
  const x = Float64Array.from(z.x);
  const reach = units?.variables.map((size) => tolerance * size);
  const blame = reach
    ? evaluator.kinks(x, reach).map((operation) => `${operation} is at its kink`)
    : [evaluator.explainFailure(x) ?? "a value or a derivative is not finite"];
  const kinks = blame.length;
  return { verdict: kinks === 0 ? "holds" : "fails", value: kinks, scaled: kinks, threshold: 0, blame };
}
