// The matrix [∇²L, Jᵀ; J, 0] of Newton's method on a set of active constraints, in units that its own entries choose.
//
// Each slot has a value and a multiplier. One of them is the point's own: a variable's value, or a row's multiplier.
// The other follows from the point. An active slot asks that its value be a limit, and a passive one that its multiplier
// be 0. So the unknowns are the passive variables and the active rows, and the other slots are pinned.
import { factor, USUAL_THRESHOLD } from "../../../linalg/assembly/system";
import { heapEnd, Ints, Reals, record, releaseTo } from "../../../support/assembly/heap";
import { BALANCING_PASSES, MOST_RAISING } from "../../tuning.js";
import { KktMatrix, solveRefined } from "../newton/kkt-matrix";
import { Model, Sample } from "../problem/model";
import { powerOfTwo } from "../scaling/scaling";

@unmanaged
export class ActiveSystem {
  model: Model;
  /** The search's matrix lends its pattern and ordering. They leave out the fixed variables. */
  matrix: KktMatrix;
  /** The slot of each of its rows. */
  slot: Ints;
  /** Its entries for all the constraints, in the user's units. */
  entries: Reals;
  /** For each slot: 1 if it is active at its lower limit, −1 at its upper, and 0 if it is passive. */
  side: Ints;
  /** The unit of each slot's own quantity, for all the constraints and for the active ones. The other's is its inverse. */
  unit: Reals;
  activeUnit: Reals;
  ceiling: Reals;
  /** Where the violation is minimised, an active row misses its limit by this times its multiplier. Otherwise 0. */
  softness: Reals;
  /** In those units, the largest term of any value, and of any multiplier. */
  valueSize: f64;
  multiplierSize: f64;

  @inline
  get slots(): i32 {
    return this.model.n + this.model.m;
  }

  @inline
  isUnknown(b: i32): bool {
    return b < this.model.n == (this.side[b] == 0);
  }

  @inline
  limit(b: i32): f64 {
    return this.side[b] > 0 ? this.model.lower[b] : this.model.upper[b];
  }
}

export function activeSystemOf(matrix: KktMatrix): ActiveSystem {
  const system = record<ActiveSystem>();
  const program = matrix.program;
  const model = (system.model = program.model);
  system.matrix = matrix;
  system.slot = Ints.allocate(program.n + program.m);
  for (let k = 0; k < program.n + program.m; k++)
    system.slot[k] = k < program.n ? program.free[k] : k - program.n + model.n;
  system.entries = Reals.allocate(matrix.system.pattern.entries);
  system.side = Ints.allocate(system.slots);
  system.unit = Reals.allocate(system.slots);
  system.activeUnit = Reals.allocate(system.slots);
  system.ceiling = Reals.allocate(model.n);
  system.softness = Reals.zeros(system.slots);
  return system;
}

/** Takes the entries from a sample's Jacobian and the model's Hessian. */
export function placeEntries(system: ActiveSystem, sample: Sample): void {
  const model = system.model;
  const position = system.matrix.position;
  const entries = system.entries.clear(system.matrix.system.pattern.entries);
  for (let e = 0; e < model.hessianCount; e++)
    if (position[e] >= 0 && isFinite(model.hessian[e])) entries[position[e]] = model.hessian[e];
  for (let e = 0, next = model.hessianCount, count = model.pattern.entries; e < count; e++)
    if (model.isFree(model.pattern.column[e])) entries[position[next++]] = sample.jacobian[e];
}

/** out = |A| |v|, for all the constraints. */
export function multiplySizes(system: ActiveSystem, v: Reals, out: Reals): void {
  const pattern = system.matrix.system.pattern;
  out.clear(system.slots);
  for (let k = 0; k < pattern.size; k++)
    for (let b = system.slot[k], p = pattern.columnStart[k], end = pattern.columnStart[k + 1]; p < end; p++) {
      const other = system.slot[pattern.row[p]];
      out.add(b, abs(system.entries[p] * v[other]));
      if (other != b) out.add(other, abs(system.entries[p] * v[b]));
    }
}

/**
 * Ruiz's method: moves the units until the largest entry of each row is near 1. A variable's unit never rises above its
 * `ceiling`, since entries that are small only because some other variable or multiplier is 0 should stay small.
 */
function balanceLargest(system: ActiveSystem, unit: Reals, onlyUnknowns: bool): void {
  const pattern = system.matrix.system.pattern;
  const most = system.matrix.residual;
  for (let pass = 0, moved = true; moved && pass < BALANCING_PASSES; pass++) {
    most.clear(pattern.size);
    for (let k = 0; k < pattern.size; k++) {
      const b = system.slot[k];
      if (onlyUnknowns && !system.isUnknown(b)) continue;
      for (let p = pattern.columnStart[k], end = pattern.columnStart[k + 1]; p < end; p++) {
        const other = system.slot[pattern.row[p]];
        if (onlyUnknowns && !system.isUnknown(other)) continue;
        const entry = (abs(system.entries[p]) + (other == b ? system.softness[b] : 0)) * unit[b] * unit[other];
        most[k] = max(most[k], entry);
        most[pattern.row[p]] = max(most[pattern.row[p]], entry);
      }
    }
    moved = false;
    for (let k = 0; k < pattern.size; k++) {
      if (most[k] == 0 || (most[k] > 0.125 && most[k] < 8)) continue;
      const b = system.slot[k];
      const balanced = min(unit[b] * powerOfTwo(1 / sqrt(most[k])), b < system.model.n ? system.ceiling[b] : Infinity);
      if (balanced != unit[b]) moved = true;
      unit[b] = balanced;
    }
  }
}

/**
 * Chooses the units for all the constraints, and measures the point z in them. They start from the variables' `sizes`,
 * with the objective's gradient and each row's scaled to 1. Where the violation is minimised there is no `gradient`.
 */
export function balance(
  system: ActiveSystem,
  sample: Sample,
  z: Reals,
  sizes: Reals,
  gradient: Reals | null,
  terms: Reals,
): void {
  const model = system.model;
  const unit = system.unit;
  const n = model.n;
  let slope: f64 = 0;
  let curvature: f64 = 0;
  for (let j = 0; gradient && j < n; j++) if (model.isFree(j)) slope = max(slope, abs(gradient[j]) * sizes[j]);
  for (let e = 0; e < model.hessianCount; e++) {
    const entry = abs(model.hessian[e]) * sizes[model.hessianRow[e]] * sizes[model.hessianColumn[e]];
    if (entry < Infinity) curvature = max(curvature, entry);
  }
  // At an unconstrained minimum the gradient says nothing, and all the units come down from far above.
  const scale = gradient ? max(slope, f64.EPSILON * f64.EPSILON * curvature) : 0;
  const root = scale > 0 ? powerOfTwo(1 / sqrt(scale)) : 1;
  for (let j = 0; j < n; j++) system.ceiling[j] = MOST_RAISING * (unit[j] = root * powerOfTwo(sizes[j]));
  for (let i = 0, e = 0; i < model.m; i++) {
    let most: f64 = 0;
    for (const end = model.pattern.start[i + 1]; e < end; e++)
      if (model.isFree(model.pattern.column[e]))
        most = max(most, abs(sample.jacobian[e]) * unit[model.pattern.column[e]]);
    unit[n + i] = powerOfTwo(gradient ? 1 / (most > 0 ? most : root) : 1 / sqrt(system.softness[n + i]));
  }
  balanceLargest(system, unit, false);

  multiplySizes(system, z, terms);
  system.valueSize = system.multiplierSize = 0;
  for (let b = 0; b < system.slots; b++) {
    if (b < n && !model.isFree(b)) continue;
    if (b < n && gradient) terms.add(b, abs(gradient[b]));
    const own = abs(z[b]) / unit[b];
    const other = terms[b] * unit[b];
    system.valueSize = max(system.valueSize, b < n ? own : other);
    system.multiplierSize = max(system.multiplierSize, b < n ? other : own);
  }
}

/**
 * Factors the matrix on the unknowns, with `shift` added to the variables' diagonal and taken from the rows'. Returns how
 * many more negative eigenvalues it has than rows, or −1 if it is singular. With 0, ∇²L + shift · I is positive definite
 * along the active constraints.
 */
export function factorActive(system: ActiveSystem, shift: f64, pivoting: bool): i32 {
  const matrix = system.matrix;
  const pattern = matrix.system.pattern;
  const values = matrix.system.values;
  const unit = system.activeUnit;
  const n = system.model.n;
  unit.copy(system.unit, system.slots);
  balanceLargest(system, unit, true);
  for (let k = 0; k < pattern.size; k++) {
    const b = system.slot[k];
    const first = pattern.columnStart[k];
    const factor = system.isUnknown(b) ? unit[b] : 0;
    for (let p = first, end = pattern.columnStart[k + 1]; p < end; p++) {
      const other = system.slot[pattern.row[p]];
      values[p] = system.isUnknown(other) ? system.entries[p] * factor * unit[other] : 0;
    }
    values.add(first, (b < n ? 1 : -1) * (factor == 0 ? 1 : shift + system.softness[b] * factor * factor));
  }
  const inertia = factor(matrix.system, pattern.size, pivoting ? USUAL_THRESHOLD : 0, false);
  const surplus = inertia.negative - system.model.m;
  return inertia.zero > 0 ? -1 : max(-1, surplus);
}

/** Overwrites the residuals in `vector` by the Newton step that removes them. Returns the solve's relative error. */
export function solveActive(system: ActiveSystem, vector: Reals, goal: f64): f64 {
  const size = system.matrix.system.pattern.size;
  const scratch = heapEnd();
  const rhs = Reals.allocate(size);
  const solution = Reals.allocate(size);
  for (let k = 0; k < size; k++) {
    const b = system.slot[k];
    rhs[k] = system.isUnknown(b) ? -vector[b] * system.activeUnit[b] : 0;
  }
  const error = solveRefined(system.matrix, rhs, solution, goal);
  vector.clear(system.slots);
  for (let k = 0; k < size; k++) {
    const b = system.slot[k];
    vector[b] = (b < system.model.n ? 1 : -1) * solution[k] * system.activeUnit[b];
  }
  releaseTo(scratch);
  return error;
}

/** The largest of the first entries of a step, in the units of the factors. */
export function lengthOf(system: ActiveSystem, step: Reals, count: i32): f64 {
  let length: f64 = 0;
  for (let b = 0; b < count; b++) length = max(length, abs(step[b]) / system.activeUnit[b]);
  return length;
}

/**
 * Overwrites a step by the residuals that `shift` would answer with it. Solving for those gives back the step's part in
 * the matrix's null space, and shrinks any other part by about the shift.
 */
export function weighByShift(system: ActiveSystem, step: Reals, shift: f64): void {
  for (let b = 0; b < system.slots; b++) step[b] *= -shift / system.activeUnit[b] / system.activeUnit[b];
}
