// The order of convergence that a run shows, fitted only to errors that stand clear of rounding.
import type { Real } from "../method/numbers/arithmetic.js";
import type { Run } from "../method/run.js";
import { InputError } from "../support/errors.js";

/** The least-squares line through points. */
export function fitLine(xs: readonly number[], ys: readonly number[]): { slope: number; intercept: number } {
  const mean = (values: readonly number[]) => values.reduce((total, value) => total + value, 0) / values.length;
  const [x0, y0] = [mean(xs), mean(ys)];
  const slope = mean(xs.map((x, i) => (x - x0) * (ys[i] - y0))) / mean(xs.map((x) => (x - x0) ** 2));
  return { slope, intercept: y0 - slope * x0 };
}

/** The q and C in εₛ₊₁ ≈ C εₛ^q, where εₛ = ‖z_s − z*‖∞. */
export interface ObservedOrder {
  readonly kind: "order";
  /** The slope of log εₛ₊₁ against log εₛ over the last steps above rounding. NaN if those are too few. */
  order: number;
  /** Whether the orders of those single steps all lie within 0.02 of the fit. */
  settled: boolean;
  message: string;
  /** The first and last s in the fit. */
  fitted?: [number, number];
  /** log₁₀ εₛ, up to the last that is above rounding. */
  log10Errors: number[];
  /** For each s from 2, log(εₛ/εₛ₋₁) / log(εₛ₋₁/εₛ₋₂). NaN where the errors were not falling. */
  stepOrders: number[];
  /** For each s from 1, log₁₀ of εₛ / εₛ₋₁^1.5: the C that (48) needs for that step. */
  log10Constants: number[];
  /** The last of those ratios, if they have levelled off. Otherwise NaN. */
  constant: number;
}

const MOST_FITTED_STEPS = 4;
const LEAST_FITTED_STEPS = 3;
/** The fit needs errors that fall by this many digits in all, or its slope is at the mercy of any wobble. */
const LEAST_FALL = 0.5;
const SETTLED_WITHIN = 0.02;

/** The observed order of convergence of a run, and the constant C of (48). */
export function observedOrder(run: Run<Real>): ObservedOrder {
  if (run?.kind !== "run")
    throw new InputError("The argument of observedOrder must be a run, such as iterate returns.");
  const errors = run.solution ? run.log10Errors.slice(0, run.roundingFrom) : [];
  const falls = (s: number) => s >= 1 && errors[s] < errors[s - 1];
  const stepOrders = errors.map((error, s) =>
    falls(s) && falls(s - 1) ? (error - errors[s - 1]) / (errors[s - 1] - errors[s - 2]) : NaN,
  );
  const log10Constants = errors.map((error, s) => error - 1.5 * errors[s - 1]);
  const measured = { kind: "order" as const, log10Errors: errors, stepOrders, log10Constants };
  const unfitted = (message: string) => ({ ...measured, order: NaN, settled: false, constant: NaN, message });

  const last = errors.length - 1;
  let first = last;
  while (last - first < MOST_FITTED_STEPS && falls(first)) first--;
  if (!run.solution) return unfitted("No order is fitted, because z* is not known.");
  if (last - first < LEAST_FITTED_STEPS && run.roundingFrom !== undefined)
    return unfitted(
      "No order is fitted, because fewer than three steps reduce the error above rounding; use more digits.",
    );
  if (last - first < LEAST_FITTED_STEPS || errors[first] - errors[last] < LEAST_FALL || errors[last] > -1)
    return unfitted("No order is fitted, because the run does not end in three steps that close in on z*.");

  const order = fitLine(errors.slice(first, last), errors.slice(first + 1)).slope;
  const settled = stepOrders.slice(first + 2).every((one) => Math.abs(one - order) <= SETTLED_WITHIN);
  const level = log10Constants.slice(-3).every((one) => Math.abs(one - log10Constants[last]) < 0.1);
  const remedy = run.roundingFrom === undefined ? "take more steps" : "use more digits";
  return {
    ...measured,
    order,
    settled,
    fitted: [first, last],
    constant: level ? 10 ** log10Constants[last] : NaN,
    message: settled
      ? `The observed order is ${order.toFixed(3)}, fitted to s = ${first} … ${last}.`
      : `The observed order is about ${order.toFixed(1)}, but single steps still disagree; ${remedy} to see it settle.`,
  };
}
