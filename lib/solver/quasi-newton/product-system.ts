import type { Reals } from "../../support/wasm.js";
import * as tuning from "../tuning.js";
import { ActiveSystem } from "../verdict/active-system.js";
import { conjugateGradients, mostProducts, type SplitMatrix } from "./conjugate-gradients.js";
import type { Weights } from "./products.js";
import { addMultiple, dot, entrywise } from "./vectors.js";

/**
 * The verdict's matrix where no Hessian may be formed. The factors hold a diagonal in its place, and precondition
 * conjugate gradients on the true system, whose products are differences of gradients.
 */
export class ProductSystem extends ActiveSystem {
  private x: Float64Array = new Float64Array(0);
  private diagonal: Float64Array = this.x;
  private weights: Weights = { objective: 0, rows: this.x };

  override place(weight: number): void {
    super.place(weight);
    const { probe, hessianEntries, rowWeights } = this.functions;
    this.x = probe.x.slice();
    this.diagonal = hessianEntries.map((entry) => (Number.isFinite(entry) ? entry : 0));
    this.weights = { objective: weight, rows: rowWeights.slice() };
  }

  /** A step that was not found is NaN, since one that is too short could pass for convergence. */
  override solve(vector: Reals): void {
    const { x, diagonal, side, weights, functions } = this;
    const products = functions.products!;
    const room = this.view(vector);
    const unit = this.view(this.fields.activeUnit);
    const solveWithDiagonal = (residuals: Float64Array): Float64Array => {
      room.fill(0).set(residuals);
      super.solve(vector, tuning.SOLVE_GOAL);
      return room.slice();
    };
    const matrix: SplitMatrix = {
      solve: (r) => solveWithDiagonal(r.map((entry) => -entry)),
      misfit: (v) => products.times(x, weights, v).map((entry, j) => (side[j] === 0 ? entry - diagonal[j] * v[j] : 0)),
      noise: (v) => products.noise * dot(v, entrywise(v, diagonal)),
      length: (v) => x.reduce((most, _, j) => Math.max(most, Math.abs(v[j]) / unit[j]), 0),
    };
    const step = solveWithDiagonal(room.slice());
    const residual = new Float64Array(x.length);
    addMultiple(residual, -1, matrix.misfit(step));
    const { ending } = conjugateGradients(matrix, step, residual, {
      products: mostProducts(x.length),
      deadline: products.deadline,
      energy: dot(step, entrywise(step, diagonal)),
    });
    if (ending === "negative") this.definite = false;
    room.set(ending === "converged" ? step : step.fill(NaN));
  }
}
