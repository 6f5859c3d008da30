// The verdict trusts the first derivatives. Those of callbacks can be wrong, and finite differences can be 0
// only because the values are rounded. Both faults show in the values along one line through the answer.
import { seededRandom } from "../../support/random.js";
import type { Functions } from "../problem/functions.js";
import * as tuning from "../tuning.js";
import type { Objection } from "./findings.js";

/** For each variable, a length of about its own size. The lengths are uneven, so that no two slopes cancel. */
function reaches(x: Float64Array): Float64Array {
  const random = seededRandom(1);
  return Float64Array.from(x, (value) => (0.5 + random()) * Math.max(tuning.NEAR_ZERO, Math.abs(value)));
}

/** The rows' values and then the objective's at x + t · direction. */
function valuesAlong({ problem, evaluator }: Functions, x: Float64Array, direction: Float64Array) {
  return (t: number): number[] => {
    const rows = new Float64Array(problem.m);
    const point = direction.map((entry, j) => x[j] + t * entry);
    const objective = evaluator.values(point, rows);
    return [...rows, objective];
  };
}

/** Finds a function whose derivatives disagree with central differences at every step size. */
function wrongSlope(functions: Functions, x: Float64Array): Objection | undefined {
  const { n, m, lower, upper } = functions.problem;
  const here = functions.sample(x);
  if (!here) return undefined;
  const direction = reaches(x).map((reach, j) =>
    Math.min(x[j] - lower[j], upper[j] - x[j]) > tuning.NEAR_ZERO * reach ? reach : 0,
  );
  const claimed = new Float64Array(m + 1);
  const { rowStart, column } = functions.evaluator.jacobianPattern;
  for (let i = 0; i < m; i++)
    for (let e = rowStart[i]; e < rowStart[i + 1]; e++) claimed[i] += here.jacobian[e] * direction[column[e]];
  for (let j = 0; j < n; j++) claimed[m] += here.gradient[j] * direction[j];

  const valuesAt = valuesAlong(functions, x, direction);
  let suspects = Array.from(claimed, (_, i) => i);
  for (const h of tuning.CHECK_STEPS) {
    const [ahead, behind] = [valuesAt(h), valuesAt(-h)];
    suspects = suspects.filter((i) => {
      const allowed = tuning.NEAR_ZERO * (1 + Math.abs(claimed[i])) + (tuning.NEGLIGIBLE * Math.abs(ahead[i])) / h;
      return Math.abs((ahead[i] - behind[i]) / (2 * h) - claimed[i]) > allowed;
    });
  }
  return suspects.length === 0 ? undefined : { kind: "wrong slope", slot: n + suspects[0] };
}

/** How far a function of t jumps where it first leaves its value at `flat`, somewhere before `changed`. */
function firstJump(value: (t: number) => number, flat: number, changed: number): number {
  const level = value(flat);
  for (let count = 0; count < tuning.MOST_TRIALS; count++) {
    const middle = (flat + changed) / 2;
    if (value(middle) === level) flat = middle;
    else changed = middle;
  }
  return Math.abs(value(changed) - level);
}

/**
 * Finds a function that has finite differences for its slopes, and whose values are a staircase: they stay exactly
 * level for a while, and then jump. A function that is truly flat, such as max(0, x)², leaves its level gradually.
 */
function roundedValues(functions: Functions, x: Float64Array): Objection | undefined {
  const { m, lower, upper, approximated } = functions.problem;
  const differenced = (i: number): boolean => approximated.includes(i === m ? "gradient" : "jacobian");
  if (!differenced(0) && !differenced(m)) return undefined;
  // The line points to the side with more room, since callbacks are never called outside the bounds.
  const direction = reaches(x).map((reach, j) => {
    const [below, above] = [x[j] - lower[j], upper[j] - x[j]];
    const length = Math.min(Math.max(reach, 1), Math.max(below, above) / 2);
    return above >= below ? length : -length;
  });
  const valuesAt = valuesAlong(functions, x, direction);
  const [here, far] = [valuesAt(0), valuesAt(1)];
  let level = here.map((_, i) => i).filter(differenced);
  for (let flat = 0, t = tuning.LEAST_TREAD; t < 2 && level.length > 0; flat = t, t *= 10) {
    const there = valuesAt(t);
    for (const i of flat > 0 ? level : []) {
      const rounding = tuning.NEGLIGIBLE * (Math.abs(here[i]) + (Math.abs(far[i] - here[i]) || 0));
      if (!(Math.abs(there[i] - here[i]) > rounding)) continue;
      const step = firstJump((t) => valuesAt(t)[i], flat, t);
      if (step > rounding) return { kind: "rounded", slot: x.length + i, step };
    }
    level = level.filter((i) => there[i] === here[i]);
  }
  return undefined;
}

/** The slot of such an objection is a row's, or the one after them for the objective. */
export function objectionToCallbacks(functions: Functions, x: Float64Array): Objection | undefined {
  return functions.problem.expressions ? undefined : (roundedValues(functions, x) ?? wrongSlope(functions, x));
}
