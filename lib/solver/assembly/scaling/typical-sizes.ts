// Estimates how large each variable is likely to be, from the start, the bounds and the derivatives. Every estimate is
// a ratio of the problem's own numbers, so it changes with the variable's unit exactly as the variable does.
import { heapEnd, Ints, Reals, releaseTo } from "../../../support/assembly/heap";
import { LARGEST_DERIVED_SIZE, PROBE_SHARE } from "../../tuning.js";
import { Model, Sample } from "../problem/model";
import { randomAt } from "../vectors";

/** The size of the limit nearest to a value. */
function nearestLimit(model: Model, b: i32, value: f64): f64 {
  const limit = value - model.lower[b] <= model.upper[b] - value ? model.lower[b] : model.upper[b];
  return isFinite(limit) ? abs(limit) : 0;
}

function isEvidence(size: f64): bool {
  return size > 0 && size < Infinity;
}

/** A size can be no less than the variable's distance from 0, and no more than its bounds leave room for. */
function withinBounds(model: Model, j: i32, size: f64): f64 {
  const lower = model.lower[j];
  const upper = model.upper[j];
  return min(max(size, max(lower, -upper)), max(abs(lower), abs(upper)));
}

/**
 * Moves x within its bounds, and gives each variable that has no size yet the size of its start, unless that is 0.
 * Returns how many variables are left without a size.
 */
export function sizeFromStart(model: Model, x: Reals, typical: Reals): i32 {
  let unknown = 0;
  for (let j = 0; j < model.n; j++) {
    const given = x[j];
    x[j] = min(model.upper[j], max(model.lower[j], given));
    if (typical[j] == 0 && (given != 0 || !model.isFree(j))) typical[j] = withinBounds(model, j, abs(given));
    unknown += i32(typical[j] == 0 && model.isFree(j));
  }
  return unknown;
}

/** The size of what is known of row i: its value, its limit, and the sized variables' terms. */
function knownTerms(model: Model, sample: Sample, typical: Reals, i: i32): f64 {
  const pattern = model.pattern;
  let size = max(abs(sample.rows[i]), nearestLimit(model, model.n + i, sample.rows[i]));
  if (!isFinite(size)) size = 0;
  for (let e = pattern.start[i], end = pattern.start[i + 1]; e < end; e++) {
    const term = abs(sample.jacobian[e]) * typical[pattern.column[e]];
    if (term > size && term < Infinity) size = term;
  }
  return size;
}

/** The Jacobian by columns: column j has the entries `entry[start[j] … start[j + 1])`, in the rows `row[…]`. */
function transpose(model: Model, start: Ints, row: Ints, entry: Ints): void {
  const pattern = model.pattern;
  for (let e = 0; e < pattern.entries; e++) start.advance(pattern.column[e] + 2);
  for (let j = 0; j < model.n; j++) start[j + 2] += start[j + 1];
  for (let i = 0, e = 0; i < model.m; i++)
    for (; e < pattern.start[i + 1]; e++) {
      const place = start.advance(pattern.column[e] + 1);
      row[place] = i;
      entry[place] = e;
    }
}

/**
 * Sizes spread through the rows, breadth first: a variable is as large as makes its term match the known terms of its
 * rows, in the geometric mean over them. `rowSizes` holds the user's sizes or 0, and is completed.
 * Errors multiply along a chain of rows, so they spread at most `depth` rows far. Returns how many variables got a size.
 */
export function sizeFromRows(model: Model, sample: Sample, typical: Reals, rowSizes: Reals, depth: i32): i32 {
  const pattern = model.pattern;
  const scratch = heapEnd();
  const start = Ints.zeros(model.n + 2);
  const row = Ints.allocate(pattern.entries);
  const entry = Ints.allocate(pattern.entries);
  const queue = Ints.allocate(model.m);
  transpose(model, start, row, entry);
  let queued = 0;
  let found = 0;
  for (let i = 0; i < model.m; i++) {
    if (rowSizes[i] == 0) rowSizes[i] = knownTerms(model, sample, typical, i);
    if (rowSizes[i] > 0) queue[queued++] = i;
  }
  for (let next = 0, layerEnd = queued; next < queued; next++) {
    if (next == layerEnd) {
      if (--depth == 0) break;
      layerEnd = queued;
    }
    for (let e = pattern.start[queue[next]], end = pattern.start[queue[next] + 1]; e < end; e++) {
      const j = pattern.column[e];
      if (typical[j] > 0 || !model.isFree(j) || !isEvidence(abs(sample.jacobian[e]))) continue;
      let logs: f64 = 0;
      let count: f64 = 0;
      for (let p = start[j]; p < start[j + 1]; p++) {
        const size = rowSizes[row[p]] / abs(sample.jacobian[entry[p]]);
        if (!isEvidence(size)) continue;
        logs += Math.log(size);
        count++;
      }
      if (count == 0 || abs(logs / count) > Math.log(LARGEST_DERIVED_SIZE)) continue;
      typical[j] = withinBounds(model, j, Math.exp(logs / count));
      found++;
      for (let p = start[j]; p < start[j + 1]; p++) {
        const term = abs(sample.jacobian[entry[p]]) * typical[j];
        if (rowSizes[row[p]] > 0 || !isEvidence(term)) continue;
        rowSizes[row[p]] = term;
        queue[queued++] = row[p];
      }
    }
  }
  releaseTo(scratch);
  return found;
}

/**
 * Sets the rows' weights so that the model's Hessian is a sum of each function's over its size, and returns the
 * objective's weight. The weights are uneven, so that the curvatures of two functions do not cancel exactly.
 */
export function weighBySizes(model: Model, sample: Sample, objective: f64, typical: Reals, rowSizes: Reals): f64 {
  for (let i = 0; i < model.m; i++) model.rowWeights[i] = rowSizes[i] > 0 ? (0.5 + randomAt(1, i)) / rowSizes[i] : 0;
  let size = isFinite(objective) ? abs(objective) : 0;
  for (let j = 0; j < model.n; j++)
    if (isEvidence(abs(sample.gradient[j]) * typical[j])) size = max(size, abs(sample.gradient[j]) * typical[j]);
  return size > 0 ? 1 / size : 0;
}

/**
 * With that Hessian in the model, a variable is as large as the change in it that changes the functions by their sizes,
 * through their curvature or the objective's slope. Returns how many variables got a size.
 */
export function sizeFromCurvature(model: Model, sample: Sample, objectiveWeight: f64, typical: Reals): i32 {
  const scratch = heapEnd();
  const rate = Reals.allocate(model.n);
  for (let j = 0; j < model.n; j++)
    rate[j] = isFinite(sample.gradient[j]) ? abs(objectiveWeight * sample.gradient[j]) : 0;
  for (let e = 0; e < model.hessianCount; e++) {
    const i = model.hessianRow[e];
    const j = model.hessianColumn[e];
    const entry = abs(model.hessian[e]);
    if (!isEvidence(entry)) continue;
    rate[i] = max(rate[i], i == j ? sqrt(entry) : entry * typical[j]);
    if (i != j) rate[j] = max(rate[j], entry * typical[i]);
  }
  let found = 0;
  for (let j = 0; j < model.n; j++) {
    if (typical[j] > 0 || !model.isFree(j) || !isEvidence(1 / rate[j])) continue;
    typical[j] = withinBounds(model, j, 1 / rate[j]);
    found++;
  }
  releaseTo(scratch);
  return found;
}

/** A variable is as large as the smaller of its bounds that are not 0. Returns how many variables got a size. */
export function sizeFromBounds(model: Model, typical: Reals): i32 {
  let found = 0;
  for (let j = 0; j < model.n; j++) {
    const lower = abs(model.lower[j]);
    const upper = abs(model.upper[j]);
    // A lower bound above 0 is often only there to keep a logarithm finite.
    const size = min(model.lower[j] < 0 ? lower : Infinity, model.upper[j] > 0 ? upper : Infinity);
    if (typical[j] > 0 || !model.isFree(j) || !isEvidence(size)) continue;
    typical[j] = withinBounds(model, j, size);
    found++;
  }
  return found;
}

/** Moves each variable that is far below its size away from 0, so that the products which hold it get a slope. */
export function moveOffZero(model: Model, x: Reals, typical: Reals): void {
  for (let j = 0; j < model.n; j++) {
    const move = PROBE_SHARE * (1 + randomAt(2, j)) * typical[j];
    if (abs(x[j]) >= move) continue;
    if (x[j] + move < model.upper[j]) x[j] += move;
    else if (x[j] - move > model.lower[j]) x[j] -= move;
  }
}

/** The variables of which nothing is known get the size 1. */
export function sizeTheRest(model: Model, typical: Reals): void {
  for (let j = 0; j < model.n; j++) if (typical[j] == 0) typical[j] = model.isFree(j) ? withinBounds(model, j, 1) : 1;
}
