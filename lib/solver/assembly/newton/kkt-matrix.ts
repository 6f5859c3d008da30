// The loops of newton/kkt-matrix.ts.
import { Inertia } from "../../../linalg/assembly/inertia";
import { assemblePattern } from "../../../linalg/assembly/pattern";
import { factor, Method, solve, System, systemOf, USUAL_THRESHOLD } from "../../../linalg/assembly/system";
import { Ints, Reals, record } from "../../../support/assembly/heap";
import { Form, Program } from "../problem/program";
import { LEAST_WEIGHT, MOST_REFINEMENTS, PROGRESS } from "../../tuning.js";
import { State } from "./state";
import { combine, largest } from "../vectors";

@unmanaged
export class KktMatrix {
  program: Program;
  system: System;
  /** The slot of each entry of the user's Hessian, or −1; and then of each entry of the program's Jacobian. */
  position: Ints;
  /** The diagonal, without α. */
  diagonal: Reals;
  residual: Reals;
  previous: Reals;
  /** How many passes of refinement the last solve took. */
  refinements: i32;
}

export function kktMatrixOf(program: Program): KktMatrix {
  const matrix = record<KktMatrix>();
  const size = program.n + program.m;
  const pattern = program.pattern;
  const split = program.model.hessianCount;
  const row = Ints.allocate(i64(split) + pattern.entries);
  const column = Ints.allocate(i64(split) + pattern.entries);
  for (let e = 0; e < split; e++) {
    row[e] = program.place[program.model.hessianRow[e]];
    column[e] = program.place[program.model.hessianColumn[e]];
  }
  column.from(split).copy(pattern.column, pattern.entries);
  for (let i = 0, e = 0; i < program.m; i++) for (; e < pattern.start[i + 1]; e++) row[split + e] = program.n + i;
  const count = split + pattern.entries;
  matrix.program = program;
  matrix.position = Ints.allocate(count);
  matrix.system = systemOf(assemblePattern(size, count, row, column, matrix.position), Method.Automatic);
  matrix.diagonal = Reals.allocate(size);
  matrix.residual = Reals.allocate(size);
  matrix.previous = Reals.allocate(size);
  return matrix;
}

export function forgetPivots(matrix: KktMatrix): void {
  if (matrix.system.pivoting) matrix.system.pivoting!.reset();
}

/** Sets the weights with which the evaluator gives ∇²L. */
export function weighRows(state: State): void {
  const program = state.program;
  const multipliers = state.multipliers.from(program.n);
  for (let i = 0; i < program.m; i++) program.model.rowWeights[i] = -multipliers[i] * program.rowScales[i];
}

/** A point may have slopes but no curvature, as x^1.5 has at 0. The line search copes without such an entry. */
function placeHessian(matrix: KktMatrix): void {
  const program = matrix.program;
  const pattern = matrix.system.pattern;
  const values = matrix.system.values;
  const hessian = program.model.hessian;
  const position = matrix.position;
  for (let e = 0, count = program.model.hessianCount; e < count; e++)
    if (position[e] >= 0 && isFinite(hessian[e])) values[position[e]] = hessian[e];
  for (let j = 0; program.rescaledVariables && j < program.freeCount; j++)
    for (let p = pattern.columnStart[j]; p < pattern.columnStart[j + 1] && pattern.row[p] < program.freeCount; p++) {
      const entry = program.units[program.free[j]] * program.units[program.free[pattern.row[p]]] * values[p];
      values[p] = isFinite(entry) ? entry : 0;
    }
  for (let j = program.freeCount; program.form == Form.Elastic && j < program.n; j++)
    values[pattern.columnStart[j]] = 1;
}

/** `weights` are summed by variable and row. Returns the largest diagonal entry of ∇²L. */
export function assemble(matrix: KktMatrix, state: State, weights: Reals): f64 {
  const program = matrix.program;
  const columnStart = matrix.system.pattern.columnStart;
  const values = matrix.system.values.clear(matrix.system.pattern.entries);
  const position = matrix.position.from(program.model.hessianCount);
  const jacobian = state.point.jacobian;
  placeHessian(matrix);
  for (let e = 0, entries = program.pattern.entries; e < entries; e++) values[position[e]] = jacobian[e];
  for (let b = program.n, end = state.slots; b < end; b++) matrix.diagonal[b] = -1 / max(weights[b], LEAST_WEIGHT);
  let curvature: f64 = 0;
  for (let j = 0, n = program.n; j < n; j++) {
    curvature = max(curvature, abs(values[columnStart[j]]));
    matrix.diagonal[j] = values[columnStart[j]] + weights[j];
  }
  return curvature;
}

/**
 * Factors the matrix with α added to its first block, and with each row's −1/D no nearer to 0 than `rowShift`. Only the
 * factors have that shift, so iterative refinement removes its effect.
 */
export function factorShifted(matrix: KktMatrix, alpha: f64, rowShift: f64, pivoting: bool): Inertia {
  const columnStart = matrix.system.pattern.columnStart;
  const values = matrix.system.values;
  const diagonal = matrix.diagonal;
  const n = matrix.program.n;
  const size = n + matrix.program.m;
  for (let j = 0; j < n; j++) values[columnStart[j]] = diagonal[j] + alpha;
  for (let b = n; b < size; b++) values[columnStart[b]] = min(diagonal[b], -rowShift);
  const inertia = factor(matrix.system, matrix.program.m, pivoting ? USUAL_THRESHOLD : 0, false);
  for (let b = n; b < size; b++) values[columnStart[b]] = diagonal[b];
  return inertia;
}

/** out = rhs − A x */
function writeResidual(system: System, rhs: Reals, x: Reals, out: Reals): void {
  const columnStart = system.pattern.columnStart;
  const row = system.pattern.row;
  const values = system.values;
  // Column j adds only to rows from j on, so going backwards needs no clearing of `out`.
  for (let j = system.pattern.size - 1; j >= 0; j--) {
    const xj = x[j];
    let sum = values[columnStart[j]] * xj;
    for (let p = columnStart[j] + 1, end = columnStart[j + 1]; p < end; p++) {
      sum += values[p] * x[row[p]];
      out.add(row[p], values[p] * xj);
    }
    out[j] = sum;
  }
  combine(out, rhs, -1, out, system.pattern.size);
}

/** Solves with iterative refinement, until the relative residual is below `goal` or stops falling, and returns it. */
export function solveRefined(matrix: KktMatrix, rhs: Reals, solution: Reals, goal: f64): f64 {
  const system = matrix.system;
  const length = system.pattern.size;
  const residual = matrix.residual;
  matrix.refinements = 0;
  solve(system, solution.copy(rhs, length));
  // Without rows the matrix is positive definite, and its factors are stable in any order.
  if ((matrix.program.m == 0 || goal == Infinity) && largest(solution, length) < Infinity) return 0;
  const size = largest(rhs, length);
  let error: f64 = Infinity;
  for (let pass = 0; ; pass++) {
    writeResidual(system, rhs, solution, residual);
    const latest = size == 0 ? 0 : largest(residual, length) / size;
    if (!(latest < error)) {
      if (pass > 0) solution.copy(matrix.previous, length);
      break;
    }
    const slow = latest > PROGRESS * error || pass == MOST_REFINEMENTS;
    error = latest;
    if (slow || error <= goal) break;
    matrix.previous.copy(solution, length);
    matrix.refinements++;
    solve(system, residual);
    combine(solution, solution, 1, residual, length);
  }
  return error;
}
