import type { Functions, Sample } from "./functions.js";
import { OPTIMAL_ERROR } from "./optimality.js";

/** A point with its rows' multipliers, in the user's units, for the minimised objective. */
export interface Candidate {
  x: Float64Array;
  y: Float64Array;
  objective: number;
  infeasibility: number;
  /** The larger of the primal and dual errors. */
  error: number;
}

/** A point this close to optimal is a better answer than a feasible one that is far from it. */
const NEARLY_OPTIMAL = 1e-4;

/** The best point of a run: the one nearest to optimal, else the lowest feasible one, else the least violating. */
export class Incumbent {
  readonly best: Candidate;
  /** The point last offered. Its arrays belong to the iteration. */
  latest: Candidate;

  constructor(private readonly functions: Functions) {
    const { n, m } = functions.problem;
    const [x, y] = [new Float64Array(n), new Float64Array(m)];
    this.latest = this.best = { x, y, objective: Infinity, infeasibility: Infinity, error: Infinity };
  }

  /** Offers a sample with the functions' `rowMultipliers`. */
  offer(sample: Sample, infeasibility: number, error: number): void {
    const objective = this.functions.sign * sample.objective;
    const { best } = this;
    this.latest = { x: sample.x, y: this.functions.rowMultipliers, objective, infeasibility, error };
    const feasible = infeasibility <= OPTIMAL_ERROR;
    let better;
    if (Math.min(error, best.error) <= NEARLY_OPTIMAL) better = error < best.error;
    else if (feasible && best.infeasibility <= OPTIMAL_ERROR) better = objective < best.objective;
    else better = infeasibility < best.infeasibility;
    if (better) this.keepLatest();
  }

  keepLatest(): void {
    const { best, latest } = this;
    best.x.set(latest.x);
    best.y.set(latest.y);
    best.objective = latest.objective;
    best.infeasibility = latest.infeasibility;
    best.error = latest.error;
  }

  /** Says that the run is leaving a point with small residuals, because it is no minimum. */
  doubt(): void {
    this.keepLatest();
    this.best.error = Infinity;
  }
}
