// The arguments that the analyses of a solution share.
import type { Context } from "../method/context.js";
import { doubles, type Real } from "../method/numbers/arithmetic.js";
import { type PointLike, readPoint } from "../method/point.js";
import type { Run } from "../method/run.js";
import { described, isVector } from "../model/checks.js";
import { paperForm, type PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import type { Solution } from "../solver/result/solution.js";
import { InputError } from "../support/errors.js";
import { plain } from "../support/mathjs.js";
import { claimsOptimum } from "../support/words.js";

/** A result that holds a problem and a point. Of a run, the point is its z*, or its last iterate if it has none. */
export type Solved = Solution | Run<Real>;

const kindOf = (value: unknown): unknown => (value as { kind?: unknown } | null | undefined)?.kind;

export const isProblem = (value: unknown): value is Problem => kindOf(value) === "problem";

/** What comes with a point that `solve` has called optimal or acceptable. */
export type Claim = Pick<Solution, "sizes">;

/** A problem, a point and the options, from the arguments (solution, options?) or (problem, z, options?). */
export function readSubject(place: string, subject: unknown, rest: unknown[]): [Problem, PointLike, unknown, Claim?] {
  if (isProblem(subject) && rest[0] !== undefined) return [subject, rest[0] as PointLike, plain(rest[1] ?? {})];
  if (kindOf(subject) !== "solution" && kindOf(subject) !== "run")
    throw new InputError(`${place} takes a solution from solve, or a problem and a point { x, lambda, nu }.`);
  const solved = subject as Solved;
  if (solved.kind === "run") return [solved.problem, solved.solution ?? solved.z, plain(rest[0] ?? {})];
  const claimed = claimsOptimum(solved);
  return [solved.problem, solved.z, plain(rest[0] ?? {}), claimed ? { sizes: solved.sizes } : undefined];
}

/** Reads a point of a problem of any size. */
export function pointInDoubles(problem: Problem, z: PointLike, place: string): PrimalDual {
  return readPoint({ ar: doubles, place, problem, form: paperForm(problem) } as Context<number>, z);
}

/** `what` starts the sentence of the error, as in `"radius" in lemma5`. */
export function positiveNumber(value: unknown, what: string): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw new InputError(`${what} must be a positive number, not ${described(value)}.`);
}

/** A list of at least one number, each of which passes `check`. */
export function numberList(given: unknown, what: string, check: (value: unknown, what: string) => number): number[] {
  const values = plain(given);
  if (!isVector(values) || values.length === 0)
    throw new InputError(`${what} must be a list of at least one number, not ${described(values)}.`);
  return Array.from(values, (value, i) => check(value, `Entry ${i + 1} of ${what}`));
}

/** Evenly spaced numbers with both ends, without the stray last digits of 0.30000000000000004. */
export function evenlySpaced(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => {
    if (i === 0 || i === count - 1) return i === 0 ? from : to;
    const value = (from * (count - 1 - i) + to * i) / (count - 1);
    return Math.abs(value) < 1e-15 * Math.abs(to - from) ? 0 : Number(value.toPrecision(15));
  });
}

/** Numbers in a constant ratio, with both ends. */
export function geometricallySpaced(from: number, to: number, count: number): number[] {
  return evenlySpaced(Math.log10(from), Math.log10(to), count).map((exponent) =>
    Number((10 ** exponent).toPrecision(12)),
  );
}
