// Delayed pivots can multiply the work a thousandfold. So a factorisation with pivoting has a budget, and when it
// overruns, other ways are tried in turn: an order with 2×2 pivots built in, and then laxer thresholds. If all overrun,
// the budget grows. The way that succeeded is kept for the next matrix.
import { Elimination, eliminationOf } from "./elimination";
import { Reals, record } from "../../support/assembly/heap";
import { Inertia } from "./inertia";
import { MultifrontalFactors, multifrontalFactorsOf } from "./multifrontal";
import { pairWeakNodes } from "./pairing";

/** The first budget, as a multiple of the cost with no delays, and an allowance that small systems stay within. */
const FIRST_BUDGET = 2.5;
const ALLOWANCE: f64 = 2e6;
const BUDGET_GROWTH: f64 = 4;
/** Odd attempts use the paired order, and each second attempt divides the threshold by RELAXATION. */
const ATTEMPTS = 5;
const RELAXATION: f64 = 100;

@unmanaged
export class PivotingPlan {
  elimination: Elimination;
  plain: MultifrontalFactors;
  paired: MultifrontalFactors;
  attempt: i32;
  budget: f64;

  /** Factors an equilibrated matrix, and returns the factors that hold it. */
  factor(values: Reals, inertia: Inertia, threshold: f64): MultifrontalFactors {
    const graph = this.elimination.graph;
    while (true) {
      const factors = this.attempt & 1 ? this.paired : this.plain;
      let relaxed = threshold;
      for (let k = 1; k < this.attempt; k += 2) relaxed /= RELAXATION;
      if (factors.plannedCost <= this.budget && factors.factor(values, inertia, relaxed, this.budget)) return factors;

      if (this.attempt == 0) this.paired = multifrontalFactorsOf(eliminationOf(graph, pairWeakNodes(graph, values)));
      this.attempt = (this.attempt + 1) % ATTEMPTS;
      if (this.attempt == 0) this.budget *= BUDGET_GROWTH;
    }
  }
}

export function pivotingPlanOf(elimination: Elimination, plain: MultifrontalFactors): PivotingPlan {
  const plan = record<PivotingPlan>();
  plan.elimination = elimination;
  plan.plain = plain;
  plan.budget = FIRST_BUDGET * plain.plannedCost + ALLOWANCE;
  return plan;
}
