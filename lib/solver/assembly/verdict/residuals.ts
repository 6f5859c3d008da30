// The usual residuals, in the problem's own units. Every answer must pass them, whatever else speaks for it.
import { Reals, resultRecord } from "../../../support/assembly/heap";
import { HUGE_MULTIPLIER, NEAR_ZERO, OPTIMAL_ERROR, ROUNDING } from "../../tuning.js";
import { Model, Sample } from "../problem/model";
import { divide, largest } from "../vectors";

/** The distance from a value to the limit that its multiplier's sign names. It is negative beyond the limit. */
export function gapTo(model: Model, b: i32, value: f64, multiplier: f64): f64 {
  if (!model.isFree(b)) return 0;
  return multiplier > 0 ? value - model.lower[b] : model.upper[b] - value;
}

/** Writes the variables' multipliers, weight · ∇f − Jᵀy, before the rows' y. */
export function completeMultipliers(model: Model, sample: Sample, weight: f64, multipliers: Reals): void {
  if (weight == 0) multipliers.clear(model.n);
  else divide(multipliers, sample.gradient, weight, model.n);
  model.pattern.addTransposed(sample.jacobian, -1, multipliers.from(model.n), multipliers);
}

/** The errors of a point and its multipliers. */
@unmanaged
export class Residuals {
  primal: f64;
  dual: f64;
  /** The largest violation in the user's own units, and the variable or row that has it. */
  violation: f64;
  violated: i32;
  /** The variable or row with the largest dual error. */
  unbalanced: i32;
  /** Σ |multiplier| · violation: how much of its objective the point owes to its violations. */
  unearned: f64;
  /** The largest |multiplier| · distance at a limit that is near, which is what reaching it would gain. */
  slackness: f64;
  /** max(1, ‖∇f‖∞) */
  slope: f64;
}

/**
 * Let G be max(1, the largest entry of a row's gradient), and 1 for a bound. The primal error is the largest violation
 * over G. The dual error is the largest |multiplier| · min(G, distance to the limit that its sign names), over
 * max(1, ‖∇f‖∞). A variable's multiplier is its entry of ∇f − Jᵀy, so that covers stationarity, sign and complementarity.
 * A distance within the rounding of x counts as 0, and so does an entry of ∇f − Jᵀy within its `allowance`.
 *
 * `multipliers` holds the variables' and then the rows', for the minimised objective. The variables' are written here.
 */
export function measureResiduals(model: Model, sample: Sample, multipliers: Reals, allowance: Reals | null): Residuals {
  const n = model.n;
  const values = sample.values;
  const jacobian = sample.jacobian;
  const column = model.pattern.column;
  const steepest = largest(sample.gradient, n);
  // Where the objective is flat, as in a system of equations, 0 is the right multiplier for every row.
  if (steepest == 0) multipliers.from(n).clear(model.m);
  completeMultipliers(model, sample, model.sign, multipliers);
  const residuals = resultRecord<Residuals>();
  for (let b = 0, e = 0, slots = n + model.m; b < slots; b++) {
    const value = values[b];
    const multiplier = abs(multipliers[b]);
    let scale: f64 = 1;
    let terms = b < n ? abs(value) : 0;
    if (b >= n)
      for (const end = model.pattern.start[b - n + 1]; e < end; e++) {
        if (model.isFree(column[e])) scale = max(scale, abs(jacobian[e]));
        terms += abs(jacobian[e] * values[column[e]]);
      }
    const rounding = ROUNDING * terms;
    const violation = max(model.lower[b] - value, value - model.upper[b]);
    if (violation > 0) {
      // Far enough out, rounding would hide any violation. So it excuses one only while that is slight beside the limit.
      const share = violation / max(scale, abs(value < model.lower[b] ? model.lower[b] : model.upper[b]));
      const excused = share <= OPTIMAL_ERROR ? 0 : OPTIMAL_ERROR * max(1, share / NEAR_ZERO);
      residuals.primal = max(residuals.primal, violation <= rounding ? excused : violation / scale);
      residuals.unearned += multiplier * violation;
      if (violation > residuals.violation) residuals.violated = b;
      residuals.violation = max(residuals.violation, violation);
    }
    const gap = gapTo(model, b, value, multipliers[b]);
    if (gap <= rounding || (b < n && allowance && multiplier <= allowance[b])) continue;
    if (gap < NEAR_ZERO) residuals.slackness = max(residuals.slackness, multiplier * gap);
    if (multiplier * min(gap, scale) > residuals.dual) residuals.unbalanced = b;
    residuals.dual = max(residuals.dual, multiplier * min(gap, scale));
  }
  residuals.dual /= residuals.slope = max(1, steepest);
  return residuals;
}

/**
 * Writes how much the last places of x can change each entry of ∇L. Their signs are random, so they add up in squares.
 * Huge multipliers would make any point look like rounding, so they get no allowance.
 */
export function measureAllowance(model: Model, sample: Sample, multipliers: Reals, out: Reals): void {
  const x = sample.x;
  out.clear(model.n);
  if (largest(multipliers.from(model.n), model.m) > HUGE_MULTIPLIER * max(1, largest(sample.gradient, model.n))) return;
  for (let e = 0, count = model.hessianCount; e < count; e++) {
    const entry = model.hessian[e];
    if (!isFinite(entry)) continue;
    const i = model.hessianRow[e];
    const j = model.hessianColumn[e];
    out.add(i, entry * x[j] * (entry * x[j]));
    if (i != j) out.add(j, entry * x[i] * (entry * x[i]));
  }
  for (let j = 0; j < model.n; j++) out[j] = ROUNDING * sqrt(out[j]);
}

export function clampToBounds(model: Model, sample: Sample): void {
  for (let j = 0; j < model.n; j++) sample.x[j] = min(model.upper[j], max(model.lower[j], sample.x[j]));
}
