import type { Problem } from "../../model/problem.js";
import type { Functions } from "../problem/functions.js";
import { OPTIMAL_ERROR } from "../tuning.js";
import type { Verdict } from "../verdict/verdict.js";
import type { Outcome } from "./solution.js";

/** A point and its multipliers as the user gets them. */
export type Answer = Pick<Outcome, "objective" | "x" | "duals" | "boundDuals" | "constraintValues" | "residuals">;

function toArray(vector: Float64Array): number[] {
  const array = new Array<number>(vector.length);
  for (let i = 0; i < vector.length; i++) array[i] = vector[i];
  return array;
}

/** The answer at a verdict's point. A bound that is not active has no dual. Adding 0 turns −0 into 0. */
export function answerAt(functions: Functions, { x, multipliers, residuals, errors }: Verdict): Answer {
  const { probe, sign, problem } = functions;
  const { n, lower, upper } = problem;
  probe.x.set(x);
  functions.values(probe);
  const duals = toArray(multipliers.subarray(n));
  const boundDuals = toArray(multipliers.subarray(0, n));
  for (let i = 0; i < duals.length; i++) duals[i] = sign * duals[i] + 0;
  for (let j = 0; j < n; j++) {
    const gap = lower[j] === upper[j] ? 0 : boundDuals[j] > 0 ? x[j] - lower[j] : upper[j] - x[j];
    const reach = errors ? (errors[j] < Infinity ? errors[j] : 0) : OPTIMAL_ERROR * Math.max(1, Math.abs(x[j]));
    boundDuals[j] = gap <= reach ? sign * boundDuals[j] + 0 : 0;
  }
  const { primal, dual } = residuals;
  return {
    objective: probe.objective,
    x: toArray(x),
    duals,
    boundDuals,
    constraintValues: toArray(probe.rows),
    residuals: { primal, dual },
  };
}

/** A double holds no more digits than this. */
const MOST_DIGITS = 15;

/** Each variable's size, and the digits of that which its error leaves. A variable that may be 0 has the size 1, or its error. */
export function accuracyOf(x: Float64Array, errors: Float64Array): Pick<Outcome, "sizes" | "digits" | "undetermined"> {
  const [sizes, digits] = [toArray(x), toArray(x)];
  const undetermined: number[] = [];
  for (let j = 0; j < x.length; j++) {
    const size = Math.abs(x[j]);
    if (errors[j] === Infinity) undetermined.push(j);
    sizes[j] = errors[j] === Infinity ? size || 1 : size > errors[j] ? size : Math.max(1, 2 * errors[j]);
    digits[j] = Math.max(0, Math.min(MOST_DIGITS, Math.floor(Math.log10(sizes[j] / errors[j])))) || 0;
  }
  return { sizes, digits, undetermined };
}

/** The answer at a point where nothing could be done. It has whatever values the `functions` give there. */
export function answerAtFailure({ n, m }: Problem, x: Float64Array, functions?: Functions): Answer {
  const rows = new Float64Array(m).fill(NaN);
  return {
    objective: functions?.evaluator.values(x, rows) ?? NaN,
    x: toArray(x),
    duals: new Array<number>(m).fill(0),
    boundDuals: new Array<number>(n).fill(0),
    constraintValues: toArray(rows),
    residuals: { primal: Infinity, dual: Infinity },
  };
}
