import type { OrMathjs } from "../support/mathjs.js";
import type { Bounds } from "./checks.js";
import type { Evaluator } from "./evaluator.js";
import type { Expressions } from "./graph.js";
import type { Parameters } from "./parameters.js";
import type { ArrayOf } from "./shapes.js";

/** One size for all, an array of them, or sizes by name, where "x" also stands for every x[i]. null gives none. */
type Sizes = number | null | ArrayLike<number | null> | Readonly<Record<string, number | null>>;

/** The orders of magnitude to expect near a solution, as in `{ variables: { h: 1e-7 }, objective: 1e6 }`. */
export interface GivenSizes {
  variables?: Sizes;
  /** The size of the terms in each constraint. */
  constraints?: Sizes;
  objective?: number | null;
}

/** One bound for all the entries of a variable, or an array of its shape; or a formula in the parameters for either. */
type Bound = number | string | null | ArrayOf<number | string | null>;

/** `[lower, upper]` by name, as in `{ x: [0, null], "x[0]": [1, 1], u: [0, "most"] }`, or for each variable in turn. */
export type GivenBounds = Readonly<Record<string, readonly Bound[]>> | readonly Bounds[];

/** For each variable, the node of the graph that gives a bound or its start from the parameters, or −1. */
export interface Following {
  readonly lower: Int32Array;
  readonly upper: Int32Array;
  readonly start: Int32Array;
}

/** What may change without rebuilding a problem. */
export interface ProblemChanges {
  /** Numbers, whole arrays, or entries such as "mu[2]". */
  parameters?: Parameters;
  /** By name, or one array for all the variables. */
  start?: Readonly<Record<string, number | ArrayOf<number>>> | ArrayLike<number>;
  /** Variables that are not named keep their bounds. */
  bounds?: GivenBounds;
  /** Sizes that are not named stay as they were. */
  typical?: GivenSizes;
}

/** The sizes that the user expects of the variables, the constraints' bodies and the objective. 0 where none is given. */
export interface TypicalSizes {
  readonly variables: Float64Array;
  readonly constraints: Float64Array;
  readonly objective: number;
}

/** Minimise or maximise f(x), subject to rowLower ≤ body(x) ≤ rowUpper and lower ≤ x ≤ upper. Immutable. */
export interface Problem {
  readonly kind: "problem";
  readonly name: string | undefined;
  readonly sense: "minimize" | "maximize";
  /** The numbers of variables and of constraints. Bounds are not counted as constraints. */
  readonly n: number;
  readonly m: number;
  readonly variables: readonly string[];
  readonly constraints: readonly string[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly start: Float64Array;
  /** Present if a bound or a start was given as a formula. */
  readonly following?: Following;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** Equations written `constant == body`: in the paper's form, g is the constant minus the body. */
  readonly reversedRows: ReadonlySet<number>;
  /** Absent if the user gave none. */
  readonly typical?: TypicalSizes;
  /** An array has a name for each entry, as in "mu[2]" and "A[0,1]". */
  readonly parameterNames: readonly string[];
  readonly parameterValues: Float64Array;
  /** Absent for a problem given by callbacks. */
  readonly expressions: Expressions | undefined;
  /** The derivatives that come from finite differences, as in ["gradient", "hessian"]. */
  readonly approximated: readonly string[];

  /** The functions and derivatives. Set up on first use. */
  evaluator(): Evaluator;
  /**
   * The same problem with other parameter values, bounds, start or typical sizes. The derivative set-up is shared,
   * unless a parameter changes the form of the formulas: an array of another size, or the N of 0..N.
   */
  with(changes: OrMathjs<ProblemChanges>): Problem;
}
