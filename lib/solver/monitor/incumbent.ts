import type { State } from "../newton/state.js";
import type { Functions } from "../problem/functions.js";
import * as tuning from "../tuning.js";
import type { Evidence } from "../verdict/findings.js";
import { residualsAt } from "../verdict/residuals.js";
import type { Verdict } from "../verdict/verdict.js";

/** A point with its rows' multipliers, in the user's units, for the minimised objective. */
export interface Candidate {
  x: Float64Array;
  y: Float64Array;
  objective: number;
  /** The larger of the residuals in the user's units and in the search's: the primal ones, and all. */
  infeasibility: number;
  error: number;
}

function copy(from: Candidate, to: Candidate): void {
  to.x.set(from.x);
  to.y.set(from.y);
  to.objective = from.objective;
  to.infeasibility = from.infeasibility;
  to.error = from.error;
}

/** What a run has found so far. */
export class Incumbent {
  /** The point nearest to optimal, if one is near; else the lowest feasible one, else the least violating. */
  readonly best: Candidate;
  /** The lowest point that is feasible beyond doubt. */
  readonly lowest: Candidate;
  /** The best solution that the verdict has accepted, the least conflict, and the evidence of an endless fall. */
  solution: Verdict | undefined = undefined;
  conflict: Verdict | undefined = undefined;
  fall: Evidence | undefined = undefined;
  /** The factors of the rows whose squared violation is least at the conflict. */
  private conflictWeights: Float64Array | undefined = undefined;

  constructor(private readonly functions: Functions) {
    const { n, m } = functions.problem;
    [this.best, this.lowest] = [0, 1].map(() => {
      const [x, y] = [new Float64Array(n), new Float64Array(m)];
      return { x, y, objective: Infinity, infeasibility: Infinity, error: Infinity };
    });
  }

  get hasFeasiblePoint(): boolean {
    return Math.min(this.best.infeasibility, this.lowest.infeasibility) <= tuning.OPTIMAL_ERROR;
  }

  /** Offers the user's own start, which no phase may ever visit, since phases begin inside the bounds. */
  offerStart(x: ArrayLike<number>): void {
    const { functions } = this;
    const { lower, upper } = functions.problem;
    for (let j = 0; j < x.length; j++) if (x[j] < lower[j] || x[j] > upper[j]) return;
    const sample = functions.sample(x);
    const y = functions.rowMultipliers.fill(0);
    if (!sample || residualsAt(functions, sample).violation > 0) return;
    const objective = functions.sign * sample.objective;
    copy({ x: sample.x, y, objective, infeasibility: 0, error: Infinity }, this.lowest);
  }

  /** Offers a state's point with the functions' `rowMultipliers`. The arrays of the result belong to the iteration. */
  offer(state: State, scaledDual: number): Candidate {
    const { functions, best, lowest } = this;
    const { user } = state.point;
    const { primal, dual } = residualsAt(functions, user);
    const scaled = state.routines.scaledViolation(state.program.record, state.point.record);
    const infeasibility = Math.max(primal, scaled);
    const error = Math.max(infeasibility, dual, scaledDual);
    const objective = functions.sign * user.objective;
    const point = { x: user.x, y: functions.rowMultipliers, objective, infeasibility, error };
    if (infeasibility <= tuning.STRICTLY_FEASIBLE && point.objective < lowest.objective) copy(point, lowest);
    const areFeasible = Math.max(infeasibility, best.infeasibility) <= tuning.OPTIMAL_ERROR;
    const isAhead = areFeasible ? objective <= best.objective : infeasibility < best.infeasibility;
    const better = Math.min(error, best.error) <= tuning.NEARLY_OPTIMAL ? error <= best.error : isAhead;
    if (better) copy(point, best);
    return point;
  }

  /** Offers a verdict with evidence of infeasibility, from a descent on rows with these factors. Farkas's outranks any other. */
  offerConflict(verdict: Verdict, weights: Float64Array): void {
    const rank = ({ evidence, residuals }: Verdict): number => (evidence!.kind === "farkas" ? 0 : residuals.violation);
    if (this.conflict && rank(this.conflict) < rank(verdict)) return;
    this.conflict = verdict;
    this.conflictWeights = weights;
  }

  /** A local minimum of the violation is no evidence once a point is known that is clearly lower by the same measure. */
  dropBeatenConflict(): void {
    const { conflict, conflictWeights, functions, best } = this;
    if (conflict?.evidence!.kind !== "least violation") return;
    const { lower, upper, rowLower, rowUpper } = functions.problem;
    const [seen, least] = [best.x, conflict.x].map((x) =>
      functions
        .sample(x.map((entry, j) => Math.min(upper[j], Math.max(lower[j], entry))))
        ?.rows.reduce(
          (sum, row, i) => sum + (conflictWeights![i] * Math.max(0, rowLower[i] - row, row - rowUpper[i])) ** 2,
          0,
        ),
    );
    if (this.hasFeasiblePoint || seen! < tuning.PROGRESS * least!) this.conflict = undefined;
  }

  /** Says that the run is leaving a stationary point, because it is no minimum. */
  reject(): void {
    this.best.error = Infinity;
  }
}
