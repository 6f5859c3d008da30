// The sizes against which the certificate measures. They are the verdict's, so each changes with the units as its subject does.
import type { Standing } from "../../solver/verdict/examine.js";
import type { Verdict } from "../../solver/verdict/verdict.js";
import { type Linearisation, type LinearisedConstraint, maxNorm } from "./linearisation.js";

/** The unit of each variable and of the objective, in which a linear system is formed. */
export interface Scaling {
  variables: Float64Array;
  objective: number;
}

export interface Units {
  /** The size of each variable, and of the terms in its entry of ∇L. */
  variables: Float64Array;
  gradient: Float64Array;
  /** For each cᵢ and gⱼ, the size of its terms, and the multiplier that would rival the terms of ∇L. */
  constraints: Float64Array;
  multipliers: Float64Array;
  /** The units in which Newton's matrix is balanced. */
  balanced: Scaling;
}

/** A variable whose solution may be 0 has no size of its own, and takes the one that is `expected` of it. */
export function unitsAt(point: Linearisation, verdict: Verdict, standing: Standing, expected: Float64Array): Units {
  const { x, errors } = verdict;
  const { unit, valueSize, multiplierSize } = standing;
  const variables = x.map((entry, j) => {
    const mayVanish = Math.abs(entry) <= Math.max(errors?.[j] ?? 0, Number.EPSILON * expected[j]);
    return Math.max(Math.abs(entry), unit[j] * valueSize, mayVanish ? expected[j] : 0);
  });
  const gradient = x.map((_, j) => multiplierSize / unit[j]);
  const { row, column, value } = point.hessian;
  value.forEach((entry, e) => {
    gradient[row[e]] = Math.max(gradient[row[e]], Math.abs(entry) * variables[column[e]]);
    gradient[column[e]] = Math.max(gradient[column[e]], Math.abs(entry) * variables[row[e]]);
  });
  const [constraints, multipliers] = [0, 1].map(() => new Float64Array(point.constraints.length));
  point.constraints.forEach(({ constraint: { of, index }, columns, gradient: slopes }, i) => {
    const ofRow = of === "row" ? unit[x.length + index] : 1 / unit[index];
    let [terms, leverage] = [valueSize / ofRow, 0];
    for (let e = 0; e < columns.length; e++) {
      terms = Math.max(terms, Math.abs(slopes[e]) * variables[columns[e]]);
      leverage = Math.max(leverage, Math.abs(slopes[e]) / gradient[columns[e]] || 0);
    }
    constraints[i] = terms || 1;
    multipliers[i] = (leverage > 0 ? 1 / leverage : multiplierSize * ofRow) || 1;
  });
  const balanced = { variables: unit.slice(0, x.length), objective: 1 };
  return { variables, gradient, constraints, multipliers, balanced };
}

/** A constraint's value over the size of its terms, and its multiplier's share in ∇L. */
export function relativeSizes(point: Linearisation, units: Units, i: number): { value: number; multiplier: number } {
  const { value, multiplier } = point.constraints[i];
  return { value: value / units.constraints[i], multiplier: multiplier / units.multipliers[i] };
}

/** The problem's own variables, in which the paper's constants are defined. */
export function ownScaling({ problem, hessianSize, objectiveGradient }: Linearisation): Scaling {
  return { variables: new Float64Array(problem.n).fill(1), objective: hessianSize || maxNorm(objectiveGradient) || 1 };
}

/** The Euclidean length of a constraint's gradient by the scaled variables, or 1 if that is 0. */
export function scaledLength({ columns, gradient }: LinearisedConstraint, { variables }: Scaling): number {
  let length = 0;
  for (let e = 0; e < columns.length; e++) length = Math.hypot(length, gradient[e] * variables[columns[e]]);
  return length || 1;
}
