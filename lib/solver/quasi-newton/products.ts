import type { Evaluator } from "../../model/evaluator.js";
import type { Problem } from "../../model/problem.js";
import { seededRandom } from "../../support/random.js";
import * as tuning from "../tuning.js";

/** The function objective · f + Σ rows[i] · bodyᵢ. */
export interface Weights {
  objective: number;
  rows: Float64Array;
}

export interface FirstDerivatives {
  gradient: Float64Array;
  jacobian: Float64Array;
}

/** What differences of gradients can tell of a Hessian that is never formed. All is in the user's units. */
export class HessianProducts {
  /** The clock's reading at which a solve with products gives up. */
  deadline = Infinity;
  /** The variables' sizes, once they have been estimated. */
  typical: Float64Array | undefined = undefined;
  /** The error of a product, as a share of its terms. That of a central difference is the square of its chord. */
  readonly noise: number;
  private readonly chord: number;
  private readonly room: FirstDerivatives;

  constructor(
    private readonly problem: Problem,
    private readonly evaluator: Evaluator,
  ) {
    const differenced = problem.approximated.some((name) => name === "gradient" || name === "jacobian");
    this.chord = differenced ? tuning.COARSE_CHORD : tuning.CHORD;
    this.noise = this.chord ** 2;
    const entries = evaluator.jacobianPattern.column.length;
    this.room = { gradient: new Float64Array(problem.n), jacobian: new Float64Array(entries) };
  }

  /** The gradient of the weighted sum, from those of its parts. */
  combine({ gradient, jacobian }: FirstDerivatives, { objective, rows }: Weights): Float64Array {
    const { rowStart, column } = this.evaluator.jacobianPattern;
    const sum = new Float64Array(gradient.length);
    for (let j = 0; objective !== 0 && j < sum.length; j++) sum[j] = objective * gradient[j];
    for (let i = 0; i < rows.length; i++)
      for (let e = rowStart[i]; rows[i] !== 0 && e < rowStart[i + 1]; e++) sum[column[e]] += rows[i] * jacobian[e];
    return sum;
  }

  /**
   * The Hessian at x times v, from the gradients at the ends of a short chord along v. The chord is centred on x, except
   * that it slides off any bound that it would cross. It is shortened if it leaves a function's domain.
   */
  times(x: Float64Array, weights: Weights, v: Float64Array): Float64Array {
    const { lower, upper, n } = this.problem;
    let longest = 0;
    for (let j = 0; j < n; j++) if (v[j] !== 0) longest = Math.max(longest, Math.abs(v[j]) / this.sizeOf(x, j));
    if (!(longest > 0 && longest < Infinity)) return new Float64Array(n).fill(longest === 0 ? 0 : NaN);
    const [ahead, behind] = [new Float64Array(n), new Float64Array(n)];
    for (let t = this.chord / longest, tries = 1; ; t *= tuning.NEAR_ZERO, tries++) {
      for (let j = 0; j < n; j++) {
        const half = (t * v[j]) / 2;
        const reach = Math.abs(half);
        const slide = Math.abs(x[j] - lower[j]) <= reach ? reach : Math.abs(upper[j] - x[j]) <= reach ? -reach : 0;
        ahead[j] = x[j] + (slide + half);
        behind[j] = x[j] + (slide - half);
      }
      const [product, back] = [this.gradientAt(ahead, weights), this.gradientAt(behind, weights)];
      for (let j = 0; j < n; j++) product[j] = lower[j] === upper[j] ? 0 : (product[j] - back[j]) / t;
      if (tries === tuning.MOST_CHORDS || product.every(Number.isFinite)) return product;
    }
  }

  /**
   * A diagonal that stands for the Hessian wherever only the size of its terms counts. With each variable measured in
   * its own size, an entry is the length of the Hessian's row, as a few products with random vectors estimate it.
   */
  rowSizes(x: Float64Array, weights: Weights, out: Float64Array): void {
    const sizes = x.map((_, j) => this.sizeOf(x, j, 1));
    const random = seededRandom(1);
    out.fill(0);
    for (let probe = 0; probe < tuning.ROW_PROBES; probe++) {
      // Uneven lengths keep two equal entries of a row from cancelling.
      const direction = sizes.map((size) => size * (random() < 0.5 ? -1 : 1) * (0.5 + random()));
      this.times(x, weights, direction).forEach((entry, j) => (out[j] = Math.hypot(out[j], entry)));
    }
    sizes.forEach((size, j) => (out[j] = size > 0 ? out[j] / (size * Math.sqrt(tuning.ROW_PROBES)) : 0));
  }

  /** |xⱼ|, or a share of its typical size if it is nearly 0; but so small that a chord fits between the bounds. */
  sizeOf(x: Float64Array, j: number, share: number = tuning.NEAR_ZERO): number {
    const { lower, upper } = this.problem;
    const typical = this.typical?.[j] || Math.abs(x[j]) || 1;
    const size = Math.abs(x[j]) > tuning.NEAR_ZERO * typical ? Math.abs(x[j]) : share * typical;
    return Math.min(size, (upper[j] - lower[j]) / (4 * this.chord));
  }

  private gradientAt(x: Float64Array, weights: Weights): Float64Array {
    this.evaluator.firstDerivatives(x, this.room.gradient, this.room.jacobian);
    return this.combine(this.room, weights);
  }
}
