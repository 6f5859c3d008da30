import type { Address, Heap, Reals } from "../../support/wasm.js";
import type { Workspace } from "../newton/workspace.js";
import type { Functions } from "../problem/functions.js";
import { type ActiveSystemFields, readActiveSystem, type Routines } from "../routines.js";
import { addMultiple, dot } from "../quasi-newton/vectors.js";
import * as tuning from "../tuning.js";

/** The linear algebra of the verdict. assembly/verdict/active-system.ts describes the matrix and its words. */
export class ActiveSystem {
  readonly record: Address<"ActiveSystem">;
  readonly functions: Functions;
  readonly slots: number;
  readonly side: Int32Array;
  /** The shift of the last factorisation, and whether it found ∇²L positive definite along the active constraints. */
  shift = NaN;
  definite = false;
  /** A correction to the inverse of those factors: this weight times direction · directionᵀ. */
  weakest: { direction: Float64Array; weight: number } | undefined = undefined;
  protected readonly heap: Heap<Routines>;
  protected readonly routines: Routines;
  private pivoting = false;

  constructor(private readonly workspace: Workspace) {
    const { heap, routines, problem } = (this.functions = workspace.program.functions);
    this.heap = heap;
    this.routines = routines;
    this.slots = problem.n + problem.m;
    this.record = routines.activeSystemOf(workspace.matrix);
    this.side = heap.ints(this.fields.side, this.slots);
  }

  get fields(): ActiveSystemFields {
    return readActiveSystem(this.heap, this.record);
  }

  view(vector: Reals): Float64Array {
    return this.heap.reals(vector, this.slots);
  }

  /** Takes the entries at the functions' probe. ∇²L has this weight for the objective, and the functions' `rowWeights`. */
  place(weight: number): void {
    const { functions } = this;
    functions.hessian(functions.probe.x, weight);
    this.routines.placeEntries(this.record, functions.probe.record);
  }

  /**
   * Factors the matrix, and overwrites `vector` by its solution, as a test of the factors. Pivots in a fixed order are
   * quicker, and need a shift. False if the matrix is singular.
   */
  factor(shift: number, vector: Reals, copy: Reals): boolean {
    const { routines, record, slots } = this;
    const begun = performance.now();
    this.shift = shift;
    this.weakest = undefined;
    routines.divide(copy, vector, 1, slots);
    let surplus = this.pivoting || shift === 0 ? -1 : routines.factorActive(record, shift, false);
    if (surplus < 0 || !(routines.solveActive(record, vector, tuning.SOLVE_GOAL) <= tuning.ACCURATE_SOLVE)) {
      this.pivoting = true;
      surplus = routines.factorActive(record, shift, true);
    }
    this.workspace.milliseconds += performance.now() - begun;
    this.definite = surplus === 0;
    routines.divide(vector, copy, 1, slots);
    if (surplus >= 0) this.solve(vector);
    return surplus >= 0;
  }

  /** Overwrites residuals by the Newton step that removes them. */
  solve(vector: Reals, goal: number = tuning.ACCURATE_SOLVE): void {
    const { weakest } = this;
    const pull = weakest ? dot(this.view(vector), weakest.direction) : 0;
    this.routines.solveActive(this.record, vector, goal);
    if (weakest) addMultiple(this.view(vector), -weakest.weight * pull, weakest.direction);
  }

  /**
   * Inverse iteration: leaves of a step only what lies in the null space of the matrix, and returns the length of that
   * in the factors' units. It stops early at a length that is `negligible`.
   */
  projectOnNullSpace(step: Reals, negligible: number): number {
    const { routines, record } = this;
    let length = Infinity;
    for (let pass = 0; pass < tuning.INVERSE_PASSES && length > negligible; pass++) {
      routines.weighByShift(record, step, this.shift);
      this.solve(step, tuning.SOLVE_GOAL);
      length = routines.lengthOf(record, step, this.slots);
    }
    return length;
  }
}
