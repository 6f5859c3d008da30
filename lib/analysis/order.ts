// The order of convergence that a run shows, fitted only to errors that stand clear of rounding.
import type { Real } from "../method/numbers/arithmetic.js";
import type { Run } from "../method/run.js";
import { isVector } from "../model/checks.js";
import { checkKeys, InputError } from "../support/errors.js";
import { type OrMathjs, plain, type WithMathjs } from "../support/mathjs.js";
import { mean } from "../support/numbers.js";
import { type ErrorRun, type OutsideList, outsideRun, type RunFromOptions } from "./rates/run-from.js";

/** The least-squares line through points. */
export function fitLine(xs: readonly number[], ys: readonly number[]): { slope: number; intercept: number } {
  const [x0, y0] = [mean(xs), mean(ys)];
  const slope = mean(xs.map((x, i) => (x - x0) * (ys[i] - y0))) / mean(xs.map((x) => (x - x0) ** 2));
  return { slope, intercept: y0 - slope * x0 };
}

/** The q and C in εₛ₊₁ ≈ C εₛ^q, where εₛ = ‖z_s − z*‖∞. */
export interface ObservedOrder {
  readonly kind: "order";
  /** The `method` of the run. */
  method: string;
  /** The slope of log εₛ₊₁ against log εₛ over the last steps above rounding. NaN if those are too few. */
  order: number;
  /** If the convergence is linear, the factor εₛ₊₁/εₛ, and the order is then 1. Otherwise NaN. */
  factor: number;
  /** Whether the orders of those single steps all lie within 0.02 of the fit, or the factor is steady. */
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
  /** The last of those ratios, if they have levelled off, and otherwise NaN. It bounds no other step: `theorem2` does. */
  constant: number;
}

const MOST_FITTED_STEPS = 4;
const LEAST_FITTED_STEPS = 3;
/** The fit needs errors that fall by this many digits in all, or its slope is at the mercy of any wobble. */
const LEAST_FALL = 0.5;
/** Steps enough to call a factor steady, however little the error has fallen. */
const LONG_RUN = 10;
const SETTLED_WITHIN = 0.02;
/** A linear run's factors, as logarithms, agree this well between the halves of the fit, and this well step by step. */
const STEADY_HALVES = 0.05;
const STEADY_STEPS = 0.25;
/** The digits by which rounding may move an error that is just above the floor. */
const WOBBLE = 0.03;

/** The fall in digits per step, if it is steady. */
function steadyFall(errors: number[]): number | undefined {
  const steps = errors.length - 1;
  const half = Math.floor(steps / 2);
  const fall = (from: number, to: number) => (errors[from] - errors[to]) / (to - from);
  const mean = fall(0, steps);
  const steady =
    Math.abs(fall(0, half) - fall(steps - half, steps)) <= STEADY_HALVES * mean &&
    errors.slice(1).every((_, s) => Math.abs(fall(s, s + 1) - mean) <= STEADY_STEPS * mean + WOBBLE);
  return steady ? mean : undefined;
}

/** Three significant digits of the factor, or near 1 of its distance from 1. */
const factorText = (factor: number): string =>
  factor < 0.9 ? factor.toPrecision(3) : factor.toFixed(Math.min(20, 1 - Math.floor(Math.log10(1 - factor)) + 1));

/**
 * The observed order of convergence of a run, with the ratio that C bounds in (48), or the factor if the order is 1.
 * A bare list of errors or points is read as by `runFrom`, with its options.
 * @example observedOrder(iterate(gallery.disc, gallery.disc.z, { digits: 300 }))
 * @example observedOrder([1e-1, 1e-2, 1e-4, 1e-8]).order
 */
export function observedOrder(
  runOrList: Run<Real> | ErrorRun | OrMathjs<OutsideList>,
  options?: WithMathjs<RunFromOptions> | number,
): ObservedOrder {
  const subject = plain<unknown>(runOrList, { exact: true }) as Run<Real> | ErrorRun | OutsideList;
  // runs.map(observedOrder) passes an index, which means nothing here.
  const given = typeof options === "number" ? {} : (options ?? {});
  if (isVector(subject)) return orderOf(outsideRun(undefined, subject as OutsideList, given, "observedOrder"));
  if (subject?.kind !== "run" && subject?.kind !== "errorRun")
    throw new InputError(
      "The argument of observedOrder must be a run, such as iterate returns, or a list of errors or points.",
    );
  checkKeys(given, [], "observedOrder of a run");
  return orderOf(subject);
}

function orderOf(run: Run<Real> | ErrorRun): ObservedOrder {
  const known = run.kind === "errorRun" || run.solution !== undefined;
  const errors = known ? run.log10Errors.slice(0, run.roundingFrom) : [];
  const falls = (s: number) => s >= 1 && errors[s] < errors[s - 1];
  const stepOrders = errors.map((error, s) =>
    falls(s) && falls(s - 1) ? (error - errors[s - 1]) / (errors[s - 1] - errors[s - 2]) : NaN,
  );
  const log10Constants = errors.map((error, s) => error - 1.5 * errors[s - 1]);
  const measured = {
    kind: "order" as const,
    method: run.method,
    log10Errors: errors,
    stepOrders,
    log10Constants,
    factor: NaN,
  };
  const unfitted = (message: string) => ({ ...measured, order: NaN, settled: false, constant: NaN, message });

  const last = errors.length - 1;
  let first = last;
  // A slow run needs more steps to fall far enough.
  while ((last - first < MOST_FITTED_STEPS || errors[first] - errors[last] < LEAST_FALL) && falls(first)) first--;
  if (!known) return unfitted("No order is fitted, because z* is not known.");
  if (last - first < LEAST_FITTED_STEPS && run.roundingFrom !== undefined)
    return unfitted(
      "No order is fitted, because fewer than three steps reduce the error above rounding; use more digits.",
    );
  const far = errors[first] - errors[last] >= LEAST_FALL;
  const fall = last - first >= (far ? LEAST_FITTED_STEPS : LONG_RUN) ? steadyFall(errors.slice(first)) : undefined;
  if (fall !== undefined) {
    const factor = 10 ** -fall;
    const message = `The observed order is 1: each step multiplies the error by ${factorText(factor)}, fitted to s = ${first} … ${last}.`;
    return { ...measured, order: 1, factor, settled: true, fitted: [first, last], constant: NaN, message };
  }
  if (last - first < LEAST_FITTED_STEPS || !far || errors[last] > -1)
    return unfitted("No order is fitted, because the run does not end in three steps that close in on z*.");

  const order = fitLine(errors.slice(first, last), errors.slice(first + 1)).slope;
  if (order < 1 && last - first > MOST_FITTED_STEPS)
    return unfitted("No order is fitted, because the error falls ever more slowly: the convergence may be sublinear.");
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
