import { Ints, Reals, record } from "../../support/assembly/heap";
import { Model, Sample } from "./model";
import { powerOfTwo } from "./scaling";
import { fill, largest } from "./vectors";

const SWEEPS = 12;
const FAR = 1e4;

/**
 * Least squares on logarithms: observation e says that rowLog[row[e]] + power[e] · columnLog[column[e]] should be
 * target[e]. The row after the last and the column after the last stand for none, and stay 0.
 */
@unmanaged
class Observations {
  count: i32;
  rows: i32;
  columns: i32;
  row: Ints;
  column: Ints;
  power: Ints;
  target: Reals;
  rowLog: Reals;
  columnLog: Reals;
  pulls: Reals;
  weights: Reals;

  /** Notes a size that should become 1. Zeros and infinities say nothing. */
  add(row: i32, column: i32, power: i32, size: f64): void {
    if (size == 0 || !isFinite(size)) return;
    const e = this.count++;
    this.row[e] = row;
    this.column[e] = column;
    this.power[e] = power;
    this.target[e] = -Math.log(abs(size));
  }

  /**
   * Solves for the rows and the columns in turn. Returns the share of the misfit that the columns leave, or Infinity
   * if the first sweep, which does most of the work, leaves every column's logarithm within `slight` of 0.
   */
  fit(slight: f64): f64 {
    this.improve(false);
    const before = this.improve(true);
    if (largest(this.columnLog, this.columns) < slight) return Infinity;
    let after = before;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      this.improve(false);
      after = this.improve(true);
    }
    return after / before;
  }

  /** The best logarithms of one side, with the other held. A slight pull to 0 settles ties. Returns the misfit before. */
  improve(ofColumns: bool): f64 {
    const logs = ofColumns ? this.columnLog : this.rowLog;
    const index = ofColumns ? this.column : this.row;
    const length = ofColumns ? this.columns : this.rows;
    const pulls = this.pulls;
    const weights = fill(this.weights, 0.01, length + 1);
    for (let i = 0; i <= length; i++) pulls[i] = -0.01 * logs[i];
    let misfit: f64 = 0;
    for (let e = 0; e < this.count; e++) {
      const power = f64(this.power[e]);
      const miss = this.target[e] - this.rowLog[this.row[e]] - power * this.columnLog[this.column[e]];
      const slope = ofColumns ? power : 1;
      pulls.add(index[e], slope * miss);
      weights.add(index[e], slope * slope);
      misfit += miss * miss;
    }
    for (let i = 0; i < length; i++) logs.add(i, pulls[i] / weights[i]);
    return misfit;
  }
}

function observationsFor(rows: i32, columns: i32, most: i64): Observations {
  const seen = record<Observations>();
  seen.rows = rows;
  seen.columns = columns;
  seen.row = Ints.allocate(most);
  seen.column = Ints.allocate(most);
  seen.power = Ints.allocate(most);
  seen.target = Reals.allocate(most);
  seen.rowLog = Reals.zeros(rows + 1);
  seen.columnLog = Reals.zeros(columns + 1);
  seen.pulls = Reals.allocate(max(rows, columns) + 1);
  seen.weights = Reals.allocate(max(rows, columns) + 1);
  return seen;
}

function observe(model: Model, sample: Sample, start: Reals, hessianRow: Ints, hessianColumn: Ints): Observations {
  const n = model.n;
  const m = model.m;
  const pattern = model.pattern;
  const objective = m;
  const seen = observationsFor(m + 1, n, i64(pattern.entries) + m + 3 * n);
  for (let i = 0; i < m; i++) {
    for (let e = pattern.start[i]; e < pattern.start[i + 1]; e++) seen.add(i, pattern.column[e], 1, sample.jacobian[e]);
    const limit = isFinite(model.lower[n + i]) ? model.lower[n + i] : model.upper[n + i];
    seen.add(i, seen.columns, 0, limit != 0 ? limit : sample.rows[i]);
  }
  for (let e = 0; e < model.hessianCount; e++)
    if (hessianRow[e] == hessianColumn[e]) seen.add(objective, hessianRow[e], 2, model.hessian[e]);
  for (let j = 0; j < n; j++) {
    const width = model.upper[j] - model.lower[j];
    seen.add(objective, j, 1, sample.gradient[j]);
    // A wide range often stands for no bound at all, so only a narrow one is evidence.
    seen.add(seen.rows, j, -1, start[j] != 0 ? start[j] : width < 1 ? width : 0);
  }
  return seen;
}

/**
 * Overwrites `start` with a unit for each variable that brings the derivatives, limits and start as near to 1 as they
 * can come together, in the manner of Curtis and Reid. The model must hold the objective's Hessian. False if every unit
 * is within a factor of `tolerated` of 1, or if the units leave more than the share `misfit` of the spread unexplained.
 */
export function fitUnits(
  model: Model,
  sample: Sample,
  start: Reals,
  hessianRow: Ints,
  hessianColumn: Ints,
  tolerated: f64,
  misfit: f64,
): bool {
  const seen = observe(model, sample, start, hessianRow, hessianColumn);
  if (!(seen.fit(0.4 * Math.log(tolerated)) <= misfit)) return false;
  let extreme = false;
  for (let j = 0; j < model.n; j++) {
    start[j] = powerOfTwo(Math.exp(max(-100.0, min(100.0, seen.columnLog[j]))));
    if (model.isFree(j) && (start[j] > tolerated || start[j] < 1 / tolerated)) extreme = true;
  }
  return extreme;
}

/** A quick sign that units are worth estimating: some variable's derivatives, or its range, are all far from 1. */
export function looksBadlyScaled(model: Model, sample: Sample, scratch: Reals): bool {
  const sizes = scratch.copy(sample.gradient, model.n);
  for (let e = 0, entries = model.pattern.entries; e < entries; e++) {
    const j = model.pattern.column[e];
    sizes[j] = max(abs(sizes[j]), abs(sample.jacobian[e]));
  }
  for (let j = 0; j < model.n; j++) {
    const size = abs(sizes[j]);
    const width = model.upper[j] - model.lower[j];
    if (width > 0 && (size > FAR || (size > 0 && size < 1 / FAR) || width < 1 / FAR)) return true;
  }
  return false;
}
