import type { Evaluator } from "../model/evaluator.js";
import type { Problem } from "../model/problem.js";
import { largest } from "./vectors.js";

/** The user's functions and first derivatives at one point, in the user's units. */
export class Sample {
  readonly x: Float64Array;
  objective = NaN;
  readonly rows: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Float64Array;

  constructor({ problem, evaluator }: Functions) {
    this.x = new Float64Array(problem.n);
    this.rows = new Float64Array(problem.m);
    this.gradient = new Float64Array(problem.n);
    this.jacobian = new Float64Array(evaluator.jacobianPattern.column.length);
  }
}

/** The user's functions, with a clock on them. */
export class Functions {
  readonly evaluator: Evaluator;
  /** The factor that turns the objective into one to minimise. */
  readonly sign: 1 | -1;
  milliseconds = NaN;

  constructor(readonly problem: Problem) {
    this.milliseconds = 0;
    this.evaluator = problem.evaluator();
    // Both are made on first use. Asking now counts them as set-up.
    void [this.evaluator.hessianPattern, this.evaluator.domainVariables];
    this.sign = problem.sense === "minimize" ? 1 : -1;
  }

  /** Fills in the values at `sample.x`, and says whether they are finite. */
  values(sample: Sample): boolean {
    const begun = performance.now();
    sample.objective = this.evaluator.values(sample.x, sample.rows);
    this.milliseconds += performance.now() - begun;
    return Number.isFinite(sample.objective + largest(sample.rows));
  }

  /** Fills in the first derivatives at `sample.x`, and says whether they are finite. */
  derivatives(sample: Sample): boolean {
    const begun = performance.now();
    this.evaluator.firstDerivatives(sample.x, sample.gradient, sample.jacobian);
    this.milliseconds += performance.now() - begun;
    if (Number.isFinite(largest(sample.gradient) + largest(sample.jacobian))) return true;
    this.dropFixedDerivatives(sample);
    return Number.isFinite(largest(sample.gradient) + largest(sample.jacobian));
  }

  hessian(x: Float64Array, objectiveWeight: number, rowWeights: Float64Array, entries: Float64Array): void {
    const begun = performance.now();
    this.evaluator.hessian(x, objectiveWeight, rowWeights, entries);
    this.milliseconds += performance.now() - begun;
  }

  /** A complete sample at x, or undefined where something is not finite. */
  sample(x: ArrayLike<number>): Sample | undefined {
    const sample = new Sample(this);
    sample.x.set(x);
    return this.values(sample) && this.derivatives(sample) ? sample : undefined;
  }

  /** A variable fixed at the edge of a domain, as in sqrt(0), has no derivative and needs none. */
  private dropFixedDerivatives({ gradient, jacobian }: Sample): void {
    const { lower, upper } = this.problem;
    const { column } = this.evaluator.jacobianPattern;
    for (let j = 0; j < gradient.length; j++)
      if (lower[j] === upper[j] && !Number.isFinite(gradient[j])) gradient[j] = 0;
    for (let e = 0; e < jacobian.length; e++)
      if (lower[column[e]] === upper[column[e]] && !Number.isFinite(jacobian[e])) jacobian[e] = 0;
  }
}
