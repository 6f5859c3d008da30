// What users hold when they write a step or a rule as a function.
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import type { OrMathjs } from "../../support/mathjs.js";
import type { Real } from "../numbers/arithmetic.js";

/** A number, vector or matrix in the arithmetic of the run. Put it back into a formula with `${…}`. */
export interface MathValue {
  readonly kind: "mathValue";
  readonly rows: number;
  readonly columns: number;
  /** A number, rounded to a double. */
  toNumber(): number;
  /** The entries, row by row, rounded to doubles. */
  toArray(): number[];
  to2DArray(): number[][];
  /** The entries with all their digits. */
  toString(): string;
}

/** What `${…}` may put into a formula. An array or a point is a vector, and an array of arrays is a matrix by rows. */
export type MathInput =
  | MathValue
  | OrMathjs<number | ArrayLike<Real>>
  | Real
  | boolean
  | readonly ArrayLike<Real>[]
  | { to2DArray(): number[][] }
  | Partial<PrimalDual<Real>>;

/**
 * Runs formulas at the current point, in doubles or in many digits, as the run asks. A name that one call assigns is
 * known to the later calls of the same step.
 * @example
 * method({
 *   name: "backtracking",
 *   step(math) {
 *     math`dz = solve(N, rhs); t = 1`;
 *     while (math.holds`t > 1e-3 and not merit(z + t * dz) < merit`) math`t = t / 2`;
 *     math`next = z + t * dz`;
 *   },
 * })
 */
export interface Workspace {
  /** Runs the lines, and gives the value of the last. */
  (formulas: TemplateStringsArray | OrMathjs<string>, ...inputs: MathInput[]): MathValue;
  /** Whether a comparison is true. For a vector of comparisons, use all(…) or any(…). */
  holds(formula: TemplateStringsArray | string, ...inputs: MathInput[]): boolean;
  /** Adds a sentence to the notes of the run, once however often it is said. */
  note(sentence: string): void;
  /** Ends the run with the status "stopped" and this message. */
  stop(message: string): never;
  /** The number of the step, from 0. */
  readonly s: number;
  readonly problem: Problem;
}
