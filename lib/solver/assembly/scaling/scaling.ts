// The loops of scaling/scaling.ts.
import { heapEnd, Reals, releaseTo, resultRecord } from "../../../support/assembly/heap";
import {
  EXTREME_FACTOR_DOWN,
  PLAUSIBLE_SIZE,
  SMALLEST_FACTOR,
  STALE_FLATNESS,
  STALE_STEEPNESS,
  VAST,
} from "../../tuning.js";
import { Model, Sample } from "../problem/model";

/** A power of two scales without rounding. */
export function powerOfTwo(factor: f64): f64 {
  // Multiplying by √2 and dropping the mantissa rounds the exponent to the nearest.
  const bounded = min(VAST, max(SMALLEST_FACTOR, factor));
  return reinterpret<f64>(reinterpret<u64>(bounded * Math.SQRT2) & 0x7ff0000000000000);
}

export function roundToPowersOfTwo(values: Reals, length: i32): void {
  for (let i = 0; i < length; i++) values[i] = powerOfTwo(values[i]);
}

/** The largest entry of row i's gradient, or for i = m the objective's, in the scaled variables that are not fixed. */
function gradientSize(model: Model, sample: Sample, units: Reals, i: i32): f64 {
  const isRow = i < model.m;
  const entries = isRow ? sample.jacobian : sample.gradient;
  let size: f64 = 0;
  for (let e = isRow ? model.pattern.start[i] : 0, end = isRow ? model.pattern.start[i + 1] : model.n; e < end; e++) {
    const j = isRow ? model.pattern.column[e] : e;
    if (model.isFree(j)) size = max(size, abs(entries[e]) * units[j]);
  }
  return size;
}

/** Writes the sizes of the rows' gradients and then the objective's, and returns the least. */
export function measureGradients(model: Model, sample: Sample, units: Reals, sizes: Reals): f64 {
  let least: f64 = Infinity;
  for (let i = 0; i <= model.m; i++) least = min(least, (sizes[i] = gradientSize(model, sample, units, i)));
  return least;
}

/**
 * Overwrites the sizes of gradients with the factors that bring them between `floor` and `ceiling`. A gradient is scaled
 * up only as far as its size at a second point allows.
 */
export function chooseFactors(sizes: Reals, sizesNearby: Reals, from: i32, to: i32, floor: f64, ceiling: f64): void {
  for (let i = from; i < to; i++) {
    const most = max(sizes[i], sizesNearby[i]);
    const size = sizes[i] > ceiling ? sizes[i] : floor == ceiling ? most : min(most, ceiling);
    sizes[i] = size > 0 ? powerOfTwo(min(ceiling, max(floor, size)) / size) : 1;
  }
}

/** How far some numbers are from 1. */
@unmanaged
export class Spread {
  least: f64;
  most: f64;
  /** The share of them that are further from 1 than the given factor. */
  outlying: f64;
}

export function spreadOf(values: Reals, length: i32, factor: f64): Spread {
  const spread = resultRecord<Spread>();
  spread.least = spread.most = 1;
  spread.outlying = 0;
  for (let i = 0; i < length; i++) {
    spread.least = min(spread.least, values[i]);
    spread.most = max(spread.most, values[i]);
    if (values[i] > factor || values[i] * factor < 1) spread.outlying += 1 / f64(length);
  }
  return spread;
}

/**
 * How unequal the entries of each function's gradient are in the given units: the mean distance of their logarithms from
 * the mean of their row.
 */
export function spreadOfGradients(model: Model, sample: Sample, units: Reals): f64 {
  const scratch = heapEnd();
  const logs = Reals.allocate(model.n);
  let distances: f64 = 0;
  let entries: f64 = 0;
  for (let i = 0; i <= model.m; i++) {
    const isRow = i < model.m;
    let count = 0;
    let sum: f64 = 0;
    for (let e = isRow ? model.pattern.start[i] : 0, end = isRow ? model.pattern.start[i + 1] : model.n; e < end; e++) {
      const j = isRow ? model.pattern.column[e] : e;
      const size = abs(isRow ? sample.jacobian[e] : sample.gradient[e]) * units[j];
      if (size > 0 && model.isFree(j)) {
        logs[count] = Math.log10(size);
        sum += logs[count++];
      }
    }
    for (let k = 0; k < count; k++) distances += abs(logs[k] - sum / count);
    entries += max(0, count - 1);
  }
  releaseTo(scratch);
  return distances / max(1, entries);
}

/** Whether function i was scaled for a gradient that it has since lost, as in the tail of a bell curve or far up a wall. */
export function hasGoneStale(model: Model, sample: Sample, units: Reals, i: i32, factor: f64): bool {
  if (factor <= PLAUSIBLE_SIZE && factor >= EXTREME_FACTOR_DOWN) return false;
  const size = gradientSize(model, sample, units, i);
  return factor > 1 ? factor * size > STALE_STEEPNESS : size > 0 && factor * size < STALE_FLATNESS;
}
