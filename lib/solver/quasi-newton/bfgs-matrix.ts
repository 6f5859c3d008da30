import type { Reals } from "../../support/wasm.js";
import { KktMatrix } from "../newton/kkt-matrix.js";
import type { Workspace } from "../newton/workspace.js";
import type { Scaling } from "../problem/program.js";
import * as tuning from "../tuning.js";
import { LimitedBfgs } from "./bfgs.js";
import type { FirstDerivatives, HessianProducts, Weights } from "./products.js";
import { addMultiple, dot, entrywise } from "./vectors.js";

/**
 * The Newton system with a limited-memory BFGS matrix B in the place of ∇²L. Only B's diagonal enters the sparse
 * factors, and its terms of rank one follow by the formula of Sherman and Morrison. B is positive definite, so they
 * leave the inertia as it is.
 */
export class BfgsMatrix extends KktMatrix {
  protected readonly products: HessianProducts;
  /** B is in the program's units, over the user's variables that are not fixed. These are their units. */
  protected readonly bfgs: LimitedBfgs;
  protected readonly units: Float64Array;
  /** The Lagrangian's weights at the last assembly. */
  protected weights: Weights;
  private last: (FirstDerivatives & { x: Float64Array }) | undefined = undefined;
  /** For each term of B, the system's solution for it with the terms before it in place. */
  private corrections: { u: Float64Array; solved: Float64Array; weight: number }[] = [];
  private readonly side: Reals;
  private readonly result: Reals;

  constructor(workspace: Workspace, scaling: Scaling, memory: number | undefined) {
    super(workspace);
    const { functions, free, n, m } = workspace.program;
    this.products = functions.products!;
    this.bfgs = new LimitedBfgs(
      free.length,
      memory ?? (n > tuning.MANY_VARIABLES ? tuning.SHORT_MEMORY : tuning.MEMORY),
    );
    this.units = Float64Array.from(free, (j) => scaling.variables[j]);
    this.weights = { objective: 0, rows: new Float64Array(m) };
    this.side = functions.heap.blank(n + m);
    this.result = functions.heap.blank(n + m);
  }

  override assemble(): number {
    this.learn();
    return this.assembleWithB();
  }

  /** Takes the multipliers at the workspace's point, and updates B with the step that led there. */
  protected learn(): void {
    const { program, state } = this.workspace;
    const { functions } = program;
    functions.routines.weighRows(state);
    this.weights.objective = program.objectiveFactor;
    this.weights.rows.set(functions.rowWeights);
    this.learnFromStep();
  }

  protected assembleWithB(): number {
    const { program, state, matrix, slotWeights } = this.workspace;
    const { functions, free } = program;
    this.units.forEach((unit, k) => (functions.hessianEntries[free[k]] = this.bfgs.diagonal[k] / unit / unit));
    return functions.routines.assemble(matrix, state, slotWeights);
  }

  override factor(alpha: number): boolean {
    if (!super.factor(alpha)) return false;
    this.corrections = [];
    for (const { weight, u } of this.bfgs.terms) {
      const solved = this.solveWithB(u, tuning.SOLVE_GOAL).solution;
      const pivot = 1 + weight * dot(solved, u);
      if (!(pivot > tuning.NEGLIGIBLE && pivot < Infinity)) {
        this.bfgs.forget();
        this.corrections = [];
        break;
      }
      this.corrections.push({ u, solved, weight: weight / pivot });
    }
    return true;
  }

  override solve(solution: Reals, goal: number): number {
    const found = this.solveWithB(this.view(this.workspace.rhs), goal);
    this.view(solution).set(found.solution);
    return found.error;
  }

  protected view(vector: Reals): Float64Array {
    const { functions, n, m } = this.workspace.program;
    return functions.heap.reals(vector, n + m);
  }

  /** A gradient by the user's variables as one by the program's. */
  protected scaled(gradient: Float64Array): Float64Array {
    const { free } = this.workspace.program;
    const gathered = free.length === gradient.length ? gradient : Float64Array.from(free, (j) => gradient[j]);
    return entrywise(gathered, this.units);
  }

  /** A right-hand side that is too short is filled with zeros. The error is that of the solve with the sparse factors. */
  protected solveWithB(rhs: Float64Array, goal: number): { solution: Float64Array; error: number } {
    const { workspace, side, result } = this;
    const begun = performance.now();
    this.view(side).fill(0, rhs.length).set(rhs);
    const error = workspace.program.functions.routines.solveRefined(workspace.matrix, side, result, goal);
    const solution = this.view(result).slice();
    for (const { u, solved, weight } of this.corrections) addMultiple(solution, -weight * dot(solution, u), solved);
    workspace.milliseconds += performance.now() - begun;
    return { solution, error };
  }

  /** Updates B with the change of ∇L since the last point, both gradients being taken with the new multipliers. */
  private learnFromStep(): void {
    const { products, weights, last } = this;
    const { program, point } = this.workspace;
    const { x, gradient, jacobian } = point.user;
    if (last) {
      const s = this.units.map((unit, k) => (x[program.free[k]] - last.x[program.free[k]]) / unit);
      if (s.every((entry) => entry === 0)) return;
      const change = products.combine(point.user, weights);
      addMultiple(change, -1, products.combine(last, weights));
      this.bfgs.update(s, this.scaled(change));
    }
    this.last = { x: x.slice(), gradient: gradient.slice(), jacobian: jacobian.slice() };
  }
}
