/** Compressed rows: row i has the columns `column[rowStart[i] … rowStart[i + 1])`, in rising order. */
export interface JacobianPattern {
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
}

/** The entries of a lower triangle (`row[e] ≥ column[e]`), each once, in any order. */
export interface HessianPattern {
  readonly row: Int32Array;
  readonly column: Int32Array;
}

/**
 * A problem's functions and their sparse derivatives, in doubles. The objective is in the user's sense.
 * Outside a function's domain the results hold NaN or ±Infinity; nothing throws.
 */
export interface Evaluator {
  readonly jacobianPattern: JacobianPattern;
  readonly hessianPattern: HessianPattern;
  /** 1 for each row that is known to be affine. */
  readonly linearRows: Uint8Array;
  /** 0, 1 or 2 if the objective is known to be constant, affine or quadratic; otherwise Infinity. */
  readonly objectiveDegree: number;
  /** 1 for each variable that can take a log, root, fractional or negative power, divisor or the like out of its domain. */
  readonly domainVariables: Uint8Array;

  /** Returns the objective, and writes each constraint's body to `rows`. */
  values(x: Float64Array, rows: Float64Array): number;
  /** Overwrites the objective's dense gradient and the Jacobian's entries. */
  firstDerivatives(x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void;
  /** Overwrites `entries` with objectiveWeight · ∇²f + Σ rowWeights[i] · ∇²rowᵢ. A weight of 0 leaves its function out. */
  hessian(x: Float64Array, objectiveWeight: number, rowWeights: Float64Array, entries: Float64Array): void;
  /**
   * Evaluates in interval arithmetic. `pairs` holds the two ends of each variable, and then of a weight for each row and
   * for the objective. These are overwritten by those of the weighted sum's gradient, and of the functions' values.
   * Returns the widest argument of any function with a length scale of its own, such as exp. Absent for callbacks.
   */
  enclose?(pairs: Float64Array): number;
  /** Like `enclose`, but each pair is two evaluations, in which every operation has a random relative error up to NOISE. */
  perturb?(pairs: Float64Array): void;

  /** Why a value or derivative is not finite at x, as in `log(x - 1) in constraint "cap" is taken of -0.5`. */
  explainFailure(x: Float64Array): string | undefined;
  /** The operations with a kink where each variable is within `distance` of x, as in `abs(x - 1) in the objective`. */
  kinks(x: Float64Array, distance: number | Float64Array): string[];
}
