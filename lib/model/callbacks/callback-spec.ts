import type { MathjsMatrix, MathjsNumber } from "../../support/mathjs.js";
import type { Bounds } from "../checks.js";
import type { GivenSizes } from "../problem.js";
import type { Pattern } from "./sparsity.js";

type Parameters = Readonly<Record<string, number>>;
type Callback<Result> = (x: number[], parameters: Parameters) => Result;
/** The rows of a matrix; or, where there is a pattern, the entries in its order. */
type MatrixValue = ArrayLike<ArrayLike<number>> | { to2DArray(): number[][] } | MathjsMatrix | ArrayLike<number>;

/** A problem as plain functions. Any derivative may be left out. */
export interface CallbackSpec {
  name?: string;
  /** Their names, or their number for x[0], x[1], … By default, as many as `start` has. */
  variables?: readonly string[] | number;
  minimize?: Callback<number | MathjsNumber>;
  maximize?: Callback<number | MathjsNumber>;
  /** The objective's first and second derivatives. */
  gradient?: Callback<ArrayLike<number> | MathjsMatrix>;
  hessian?: Callback<MatrixValue>;
  /** The body of each constraint. */
  constraints?: Callback<ArrayLike<number> | MathjsMatrix>;
  /** Each body's `[lower, upper]`, equal for an equation. An object names the constraints, in its order. */
  constraintBounds?: readonly Bounds[] | Readonly<Record<string, Bounds>>;
  jacobian?: Callback<MatrixValue>;
  /** Σ weights[i] ∇²constraints[i]. */
  constraintHessian?: (x: number[], weights: number[], parameters: Parameters) => MatrixValue;
  /** The [constraint, variable] of each entry that can be nonzero, counted from 0. */
  jacobianPattern?: Pattern;
  /** The same for one triangle of the Hessians, the objective's and the constraints' together. */
  hessianPattern?: Pattern;
  bounds?: readonly Bounds[] | Readonly<Record<string, Bounds>>;
  start?: ArrayLike<number> | Readonly<Record<string, number>>;
  /** Named numbers that each callback receives last, and that `with({ parameters })` changes. */
  parameters?: Parameters;
  /** The sizes to expect, as in `{ variables: [1e-7, 300] }`, where the start does not show them. */
  typical?: GivenSizes;
}
