import { seededRandom } from "../../support/random.js";
import type { Reals } from "../../support/wasm.js";
import * as tuning from "../tuning.js";
import { BfgsMatrix } from "./bfgs-matrix.js";
import { type ConjugateEnd, conjugateGradients, mostProducts, type SplitMatrix } from "./conjugate-gradients.js";
import { addMultiple, dot, entrywise } from "./vectors.js";

/**
 * The matrix of the option `hessian: "limited-memory"`. On the way to a solution it is the BFGS system. But a short step
 * with B is slow to finish and blind to saddles, so near a solution it is the true Newton system, solved by conjugate
 * gradients with the BFGS system as their preconditioner.
 */
export class LimitedMemoryMatrix extends BfgsMatrix {
  private phase = { monitor: { near: false }, deadline: Infinity };
  /** At a point that may be optimal, the sizes of the rows of ∇²L and of the variables, in the program's units. */
  private rowSizes: Float64Array | undefined = undefined;
  private sizes: Float64Array = this.units;
  private alpha = 0;
  /** What the products at this point have shown of the α that makes M_k + αI definite. */
  private tooSmall = -1;
  private enough = Infinity;

  beginPhase(monitor: { readonly near: boolean }, deadline: number): void {
    this.phase = { monitor, deadline };
  }

  override get refined(): boolean {
    return this.rowSizes !== undefined || super.refined;
  }

  override assemble(): number {
    this.rowSizes = undefined;
    this.tooSmall = -1;
    this.enough = Infinity;
    if (!this.phase.monitor.near) return super.assemble();
    const { program, point } = this.workspace;
    const { functions, free } = program;
    this.learn();
    functions.hessian(point.user.x, program.objectiveFactor);
    this.rowSizes = entrywise(this.scaled(functions.hessianEntries), this.units).map((size) =>
      size < Infinity ? size : 0,
    );
    this.sizes = this.units.map((unit, k) => this.products.sizeOf(point.user.x, free[k]) / unit);
    this.bfgs.limitTo(this.rowSizes);
    return this.assembleWithB();
  }

  /** The factors cannot show the inertia with ∇²L, so a short solve for a random right-hand side looks for negative curvature. */
  override factor(alpha: number): boolean {
    this.dependent = this.indefinite = false;
    this.alpha = alpha;
    if (alpha <= this.tooSmall || !super.factor(alpha)) return false;
    if (!this.rowSizes || alpha >= this.enough) return true;
    const random = seededRandom(1);
    const probe = this.bfgs.diagonal.map((entry) => (2 * random() - 1) * Math.sqrt(entry));
    const nothing = new Float64Array(this.view(this.workspace.rhs).length);
    const limits = { products: tuning.CHEAP_PRODUCTS, deadline: Infinity, energy: 0 };
    this.noteCurvature(conjugateGradients(this.split(), nothing, probe, limits));
    if (!this.indefinite) this.enough = alpha;
    return !this.indefinite;
  }

  override solve(solution: Reals, goal: number): number {
    if (!this.rowSizes) return super.solve(solution, goal);
    const rhs = this.view(this.workspace.rhs).slice();
    const { solution: first, error } = this.solveWithB(rhs, goal);
    const products = !(error <= tuning.USABLE_SOLVE) ? 0 : goal === Infinity ? tuning.CHEAP_PRODUCTS : undefined;
    const matrix = this.split();
    const residual = matrix.misfit(first).map((entry) => -entry);
    const end = conjugateGradients(matrix, first, residual, {
      products: products ?? mostProducts(residual.length),
      deadline: this.phase.deadline,
      energy: dot(first, this.bfgs.times(first)),
    });
    this.noteCurvature(end);
    // Along such a direction the solution is as long as can be told, which is what the search for saddles looks for.
    if ("direction" in end) addMultiple(first, end.pull / end.noise, end.direction);
    this.view(solution).set(first);
    return error;
  }

  /** The true system, as the BFGS system plus the rest. */
  private split(): SplitMatrix {
    return {
      solve: (r) => this.solveWithB(r, tuning.SOLVE_GOAL).solution,
      misfit: (v) => this.misfit(v),
      noise: (v) => this.products.noise * dot(v, entrywise(v, this.rowSizes!)),
      length: (v) => this.sizes.reduce((most, size, k) => Math.max(most, Math.abs(v[k]) / size), 0),
    };
  }

  private noteCurvature(end: ConjugateEnd): void {
    this.indefinite = end.ending === "negative";
    if (end.ending !== "negative") return;
    const length = dot(end.direction, end.direction.subarray(0, this.workspace.program.n));
    this.tooSmall = Math.max(this.tooSmall, this.alpha - (end.curvature + end.noise) / length);
  }

  /** (∇²L − B) v */
  private misfit(v: Float64Array): Float64Array {
    const { program, point } = this.workspace;
    const { free, functions } = program;
    const direction = new Float64Array(functions.problem.n);
    for (let k = 0; k < free.length; k++) direction[free[k]] = this.units[k] * v[k];
    const begun = performance.now();
    const product = this.scaled(this.products.times(point.user.x, this.weights, direction));
    functions.milliseconds += performance.now() - begun;
    addMultiple(product, -1, this.bfgs.times(v));
    return product;
  }
}
