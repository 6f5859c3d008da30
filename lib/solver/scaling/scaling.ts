import type { Functions } from "../problem/functions.js";
import type { Scaling } from "../problem/program.js";
import { nearby } from "../problem/start.js";
import { readSpread, type SpreadFields } from "../routines.js";
import * as tuning from "../tuning.js";

export function noScaling({ problem }: Functions): Scaling {
  const [rows, variables] = [problem.m, problem.n].map((length) => new Float64Array(length).fill(1));
  return { objective: 1, rows, variables, rescaledVariables: false, extreme: false };
}

function spreadOf({ heap, routines }: Functions, values: Float64Array, factor: number): SpreadFields {
  const end = routines.heapEnd();
  const spread = readSpread(heap, routines.spreadOf(heap.copyReals(values), values.length, factor));
  routines.releaseTo(end);
  return spread;
}

/** The nearest powers of two, which scale without rounding. */
export function powersOfTwo({ heap, routines }: Functions, values: ArrayLike<number>): Float64Array {
  const end = routines.heapEnd();
  const copy = heap.copyReals(values);
  routines.roundToPowersOfTwo(copy, values.length);
  const rounded = heap.reals(copy, values.length).slice();
  routines.releaseTo(end);
  return rounded;
}

/**
 * Whether the problem's own units should be kept, given the variables' typical sizes and a start x. A modeller who has
 * chosen units knows more than the estimate does, which can take a small start for a small variable. So in a large model
 * the estimate must prove itself, by making the gradients more even.
 */
function hasPlausibleUnits(functions: Functions, typical: Float64Array, x: Float64Array): boolean {
  const { heap, routines, model, probe } = functions;
  const { outlying } = spreadOf(functions, typical, tuning.PLAUSIBLE_SIZE);
  if (typical.length <= tuning.FEW_VARIABLES || outlying === 0) return outlying === 0;
  if (outlying <= tuning.IMPLAUSIBLE_SHARE || !nearby(functions, x, typical, tuning.SECOND_LOOK, 1)) return true;
  const end = routines.heapEnd();
  const spreadIn = (units: Float64Array): number =>
    routines.spreadOfGradients(model, probe.record, heap.copyReals(units));
  const gain = spreadIn(noScaling(functions).variables) - spreadIn(typical);
  routines.releaseTo(end);
  return !(gain > tuning.EVENING_GAIN);
}

/** The estimated units if the problem's own are not plausible; else the user's typical sizes; else none. */
export function firstUnits(
  functions: Functions,
  typical: Float64Array,
  x: ArrayLike<number>,
): Float64Array | undefined {
  if (!hasPlausibleUnits(functions, typical, Float64Array.from(x))) return powersOfTwo(functions, typical);
  const given = functions.problem.typical?.variables;
  const sizes = given?.some((size) => size > 0) && given.map((size) => size || 1);
  return sizes ? powersOfTwo(functions, sizes) : undefined;
}

/**
 * Scales each function by its gradient at x. In the variables' own units, a gradient of a moderate size is left as it
 * is. In the given `units` it gets a fixed size, so that nothing of the user's units remains. The user's typical sizes
 * overrule both.
 */
export function chooseScaling(functions: Functions, x: Float64Array, units: Float64Array | undefined): Scaling {
  const { heap, routines, model, probe } = functions;
  const { n, m, typical } = functions.problem;
  const variables = units ?? new Float64Array(n).fill(1);
  const end = routines.heapEnd();
  const copied = heap.copyReals(variables);
  const sizes = heap.blank(m + 1);
  let sizesNearby = sizes;
  functions.sample(x);
  const least = routines.measureGradients(model, probe.record, copied, sizes);
  if ((units || least < tuning.LEAST_GRADIENT) && nearby(functions, x, variables, tuning.SECOND_LOOK, 1))
    routines.measureGradients(model, probe.record, copied, (sizesNearby = heap.blank(m + 1)));
  const [rowFloor, rowCeiling] = units
    ? [tuning.NATURAL_ROW, tuning.NATURAL_ROW]
    : [tuning.LEAST_GRADIENT, tuning.STEEPEST_ROW];
  const [floor, ceiling] = units
    ? [tuning.NATURAL_OBJECTIVE, tuning.NATURAL_OBJECTIVE]
    : [tuning.LEAST_GRADIENT, tuning.STEEPEST_OBJECTIVE];
  routines.chooseFactors(sizes, sizesNearby, 0, m, rowFloor, rowCeiling);
  routines.chooseFactors(sizes, sizesNearby, m, m + 1, floor, ceiling);
  const factors = heap.reals(sizes, m + 1).slice();
  routines.releaseTo(end);

  const { least: smallest, most } = spreadOf(functions, factors, 1);
  if (typical) {
    const given = [...typical.constraints, typical.objective];
    powersOfTwo(functions, given).forEach((size, i) => given[i] > 0 && (factors[i] = 1 / size));
  }
  return {
    objective: factors[m],
    rows: factors.subarray(0, m),
    variables,
    rescaledVariables: units !== undefined,
    extreme: most > tuning.PLAUSIBLE_SIZE || smallest < tuning.EXTREME_FACTOR_DOWN,
  };
}
