import { Ints, Reals, record, resultRecord } from "../../../support/assembly/heap";
import { VAST } from "../../tuning.js";
import { largest, Rows } from "../vectors";

/** The user's problem, in the user's units. */
@unmanaged
export class Model {
  n: i32;
  m: i32;
  /** The factor that turns the objective into one to minimise. */
  sign: f64;
  /** The limits of the variables, and after them of the rows. */
  lower: Reals;
  upper: Reals;
  pattern: Rows;
  /** What the evaluator is given for a Hessian, and what it writes. */
  rowWeights: Reals;
  hessian: Reals;
  hessianCount: i32;
  hessianRow: Ints;
  hessianColumn: Ints;

  @inline
  isFree(j: i32): bool {
    return this.lower[j] < this.upper[j];
  }
}

/** The caller fills the limits, the rows' weights, and the Hessian with its pattern. */
export function modelOf(n: i32, m: i32, sign: f64, rowStart: Ints, column: Ints, hessianCount: i32): Model {
  const model = record<Model>();
  model.n = n;
  model.m = m;
  model.sign = sign;
  model.pattern = Rows.of(m, rowStart, column);
  model.hessianCount = hessianCount;
  model.hessianRow = Ints.allocate(hessianCount);
  model.hessianColumn = Ints.allocate(hessianCount);
  model.lower = Reals.allocate(n + m);
  model.upper = Reals.allocate(n + m);
  model.rowWeights = Reals.allocate(m);
  model.hessian = Reals.allocate(hessianCount);
  return model;
}

@unmanaged
export class ConstraintCounts {
  /** The variables that are not fixed, and those among them that have a bound. */
  variables: i32;
  bounded: i32;
  /** The rows that are equations, and the others. */
  equations: i32;
  inequalities: i32;
}

export function countConstraints(model: Model): ConstraintCounts {
  const counts = resultRecord<ConstraintCounts>();
  counts.variables = counts.bounded = counts.inequalities = 0;
  for (let b = 0; b < model.n + model.m; b++) {
    if (!model.isFree(b)) continue;
    if (b >= model.n) counts.inequalities++;
    else {
      counts.variables++;
      counts.bounded += i32(model.lower[b] > -Infinity || model.upper[b] < Infinity);
    }
  }
  counts.equations = model.m - counts.inequalities;
  return counts;
}

/** The user's functions and first derivatives at one point. The four arrays follow each other. */
@unmanaged
export class Sample {
  x: Reals;
  rows: Reals;
  gradient: Reals;
  jacobian: Reals;

  /** x and after it the rows, in the order of the model's limits. */
  @inline
  get values(): Reals {
    return this.x;
  }
}

export function sampleOf(model: Model): Sample {
  const sample = record<Sample>();
  sample.x = Reals.allocate(i64(2 * model.n + model.m) + model.pattern.entries);
  sample.rows = sample.x.from(model.n);
  sample.gradient = sample.rows.from(model.m);
  sample.jacobian = sample.gradient.from(model.n);
  return sample;
}

export function rowsAreFinite(model: Model, sample: Sample): bool {
  return largest(sample.rows, model.m) < Infinity;
}

/** A variable fixed at the edge of a domain, as in sqrt(0), has no derivative and needs none, so it gets 0. */
export function derivativesAreFinite(model: Model, sample: Sample): bool {
  const entries = sample.gradient;
  const count = model.n + model.pattern.entries;
  if (largest(entries, count) < Infinity) return true;
  for (let e = 0; e < count; e++) {
    if (isFinite(entries[e])) continue;
    if (model.isFree(e < model.n ? e : model.pattern.column[e - model.n])) return false;
    entries[e] = 0;
  }
  return true;
}

export function dropHugeLimits(model: Model): void {
  for (let b = 0; b < model.n + model.m; b++) {
    if (model.lower[b] == model.upper[b]) continue;
    if (model.lower[b] <= -VAST) model.lower[b] = -Infinity;
    if (model.upper[b] >= VAST) model.upper[b] = Infinity;
  }
}
