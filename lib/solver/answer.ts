import { paperForm, type PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { Functions, Sample } from "./functions.js";
import type { Candidate } from "./incumbent.js";
import { type Residuals, residualsAt } from "./optimality.js";
import type { Outcome } from "./solution.js";

/** A point and its multipliers as the user gets them. */
export type Answer = Pick<Outcome, "objective" | "x" | "duals" | "boundDuals" | "constraintValues" | "residuals">;

/** A constraint this close to its limit, relative to its size, counts as active. */
const TIGHT = 1e-6;

interface Judged {
  sample: Sample;
  y: Float64Array;
  reduced: Float64Array;
  residuals: Residuals;
  error: number;
}

function judged(functions: Functions, x: ArrayLike<number>, y: Float64Array): Judged | undefined {
  const sample = functions.sample(x);
  if (!sample) return undefined;
  const reduced = new Float64Array(x.length);
  const residuals = residualsAt(functions, sample, y, reduced);
  return { sample, y, reduced, residuals, error: Math.max(residuals.primal, residuals.dual) };
}

/** An exterior method ends a hair outside its bounds. Step back onto them, if the errors stay within `allowed`. */
function withinBounds(functions: Functions, { x, y }: Candidate, allowed: number): Judged {
  const { lower, upper } = functions.problem;
  const clamped = x.map((value, j) => Math.min(upper[j], Math.max(lower[j], value)));
  const tidy = judged(functions, clamped, y);
  if (tidy && tidy.error <= allowed) return tidy;
  const raw = judged(functions, x, y)!;
  return tidy && tidy.error <= raw.error ? tidy : raw;
}

function toArray(vector: Float64Array, factor = 1): number[] {
  const array = new Array<number>(vector.length);
  // Adding 0 turns −0 into 0.
  for (let i = 0; i < vector.length; i++) array[i] = factor * vector[i] + 0;
  return array;
}

/** The answer at a candidate. Its residuals are measured afresh, on exactly the numbers that are returned. */
export function answerAt(functions: Functions, candidate: Candidate, allowed: number): Answer {
  const { n, lower, upper } = functions.problem;
  const { sample, y, reduced, residuals } = withinBounds(functions, candidate, allowed);
  for (let j = 0; j < n; j++) {
    const gap = reduced[j] > 0 ? sample.x[j] - lower[j] : upper[j] - sample.x[j];
    if (gap > TIGHT && gap > Math.min(1e-3, Math.abs(reduced[j]))) reduced[j] = 0;
  }
  return {
    objective: sample.objective,
    x: toArray(sample.x),
    duals: toArray(y, functions.sign),
    boundDuals: toArray(reduced, functions.sign),
    constraintValues: toArray(sample.rows),
    residuals,
  };
}

/** The answer at a point where the functions cannot be evaluated. */
export function answerAtFailure(functions: Functions, x: Float64Array): Answer {
  const sample = new Sample(functions);
  sample.x.set(x);
  functions.values(sample);
  return {
    objective: sample.objective,
    x: toArray(x),
    duals: new Array<number>(sample.rows.length).fill(0),
    boundDuals: new Array<number>(x.length).fill(0),
    constraintValues: toArray(sample.rows),
    residuals: { primal: Infinity, dual: Infinity },
  };
}

/** The answer as the paper's z = (x, λ, ν). */
export function paperPoint(problem: Problem, { x, duals, boundDuals }: Answer): PrimalDual {
  const { inequalities, equations, objectiveSign } = paperForm(problem);
  const multiplier = ({ of, index, sign }: (typeof equations)[number]): number =>
    objectiveSign * sign * (of === "row" ? duals : boundDuals)[index] + 0;
  return {
    x: [...x],
    lambda: inequalities.map((side) => Math.max(0, multiplier(side))),
    nu: equations.map(multiplier),
  };
}

/** The inequalities and bounds that the answer lies on, or beyond. */
export function activeNames(problem: Problem, answer: Answer): string[] {
  const functions = new Functions(problem);
  const sample = functions.sample(answer.x);
  if (!sample) return [];
  const { rowStart } = functions.evaluator.jacobianPattern;
  const steepest = (entries: Float64Array): number =>
    entries.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const pull = steepest(sample.gradient);
  const { lambda } = paperPoint(problem, answer);
  return paperForm(problem)
    .inequalities.filter(({ of, index, sign, limit }, s) => {
      const slope = of === "row" ? steepest(sample.jacobian.subarray(rowStart[index], rowStart[index + 1])) : 1;
      const gap = sign * ((of === "row" ? sample.rows : sample.x)[index] - limit);
      const scale = Math.max(slope, Math.abs(limit));
      // A barrier stops short of its limit, the more so the smaller the multiplier.
      return gap <= TIGHT * scale || (gap <= 1e-3 * scale && lambda[s] * slope * scale > gap * Math.max(pull, 1));
    })
    .map(({ name }) => name);
}
