// Finite differences that stay inside the bounds, fit their steps to the function,
// and move many variables at once where sparsity allows.

export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

export type VectorFunction = (x: Float64Array) => ArrayLike<number>;

/** The rows in which each column of a Jacobian can be nonzero, and sets of columns that share no row. */
export interface Columns {
  rowsOf(column: number): ArrayLike<number>;
  groups: number[][];
}

/** Receives ∂Fᵢ/∂xⱼ, where i is the column's k-th row, and a rough bound on its error. */
export type Take = (j: number, k: number, slope: number, error: number) => void;

/** The first step, relative to the variable's size. The fourth-order formulas then lose about four digits to rounding. */
const FIRST_STEP = 1e-4;
/** How often it may be divided by 10, where F bends sharply, or multiplied, where F's changes drown in rounding. */
const MOST_SHORTENINGS = 6;
const MOST_LENGTHENINGS = 3;
/** Bounds closer than this fraction of the first step leave no room for differences, and are overstepped. */
const LEAST_ROOM = 1e-4;

/** The multiples of a step at which F is taken, and the weights of F − F(x) there in h F′, h² F″ and h³ F‴. */
const CENTRAL = {
  offsets: [-2, -1, 1, 2],
  first: [1 / 12, -8 / 12, 8 / 12, -1 / 12],
  second: [0, 1, 1, 0],
  third: [-0.5, 1, -1, 0.5],
};
const ONE_SIDED = { offsets: [1, 2, 3, 4], first: [4, -3, 4 / 3, -1 / 4], second: [-2, 1, 0, 0], third: [3, -3, 1, 0] };

interface Probe {
  column: number;
  /** Negative for a lengthened step. */
  shortenings: number;
  /** It points to the side with more room, where four steps fit. */
  step: number;
  stencil: typeof CENTRAL;
}

function probeOf(x: Float64Array, { lower, upper }: Box, column: number, shortenings: number): Probe {
  const first = FIRST_STEP * Math.max(1, Math.abs(x[column]));
  const [below, above] = [x[column] - lower[column], upper[column] - x[column]];
  const room = Math.max(below, above);
  const longest = room < LEAST_ROOM * first ? first : room / 5;
  const size = Math.min(Math.min(first, longest) / 10 ** shortenings, longest);
  // A power of two is added to x almost always without rounding.
  const step = 2 ** Math.floor(Math.log2(size));
  return {
    column,
    shortenings,
    step: above >= below ? step : -step,
    stencil: Math.min(below, above) > 2.5 * step ? CENTRAL : ONE_SIDED,
  };
}

export function denseColumns(rows: number, columns: Iterable<number>): Columns {
  const all = Int32Array.from({ length: rows }, (_, i) => i);
  return { rowsOf: () => all, groups: Array.from(columns, (j) => [j]) };
}

/** Curtis, Powell and Reid's grouping: each column joins the first group with which it shares no row. */
export function groupedColumns(rowsOf: number[][], rows: number): Columns {
  const groups: number[][] = [];
  const groupsAtRow = Array.from({ length: rows }, (): number[] => []);
  const barredFor: number[] = [];
  rowsOf.forEach((column, j) => {
    if (column.length === 0) return;
    for (const i of column) for (const group of groupsAtRow[i]) barredFor[group] = j;
    let group = 0;
    while (barredFor[group] === j) group++;
    (groups[group] ??= []).push(j);
    for (const i of column) groupsAtRow[i].push(group);
  });
  return { rowsOf: (j) => rowsOf[j], groups };
}

/** When a step has the right length. */
export interface Accuracy {
  /** How far a value of F of this size can be trusted. */
  noiseAt(size: number): number;
  /** The largest ratio of h³ F‴ to h² F″. */
  bend: number;
  /** The share of noise in a slope above which a longer step is tried. */
  lengthenAbove: number;
}

/** For an F that is exact to rounding, and for one that comes from differences itself. */
export const ROUNDING: Accuracy = { noiseAt: (size) => 20 * Number.EPSILON * size, bend: 1e-3, lengthenAbove: 1e-9 };
export const DIFFERENCED: Accuracy = { noiseAt: (size) => 1e-8 * (1 + size), bend: 1e-3, lengthenAbove: Infinity };
/** Second differences divide rounding errors by h², so they are better off with longer steps. */
const FOR_SECOND_DIFFERENCES: Accuracy = { ...ROUNDING, bend: 2e-2 };

/** h F′, |h² F″| and |h³ F‴| of row i. */
function combined({ stencil }: Probe, samples: ArrayLike<number>[], base: number, i: number) {
  let first = 0;
  let second = 0;
  let third = 0;
  for (let s = 0; s < samples.length; s++) {
    const change = samples[s][i] - base;
    first += stencil.first[s] * change;
    second += stencil.second[s] * change;
    third += stencil.third[s] * change;
  }
  return { first, second: Math.abs(second), third: Math.abs(third) };
}

/** The Jacobian of F at x, to fourth order. Returns the step that suited each column. */
export function differentiate(
  F: VectorFunction,
  x: Float64Array,
  box: Box,
  columns: Columns,
  take: Take,
  { noiseAt, bend, lengthenAbove }: Accuracy = ROUNDING,
): Float64Array {
  const base = F(x);
  const moved = x.slice();
  const steps = new Float64Array(x.length);

  /** Hands over a column's slopes, unless it has better ones already. Returns the probe to try next, if any. */
  const settle = (probe: Probe, samples: ArrayLike<number>[]): Probe | undefined => {
    const { column, shortenings, step } = probe;
    const rows = columns.rowsOf(column);
    const [slopes, errors] = [new Float64Array(rows.length), new Float64Array(rows.length)];
    let [tooLong, tooShort] = [false, true];
    for (let k = 0; k < rows.length; k++) {
      const { first, second, third } = combined(probe, samples, base[rows[k]], rows[k]);
      // A value near 0 may be the difference of terms as large as its slope times x.
      const noise = noiseAt(Math.abs(base[rows[k]]) + Math.abs((first / step) * x[column]));
      const smooth = Number.isFinite(first) && third <= 1e-6 * Math.abs(first) + bend * second + noise;
      tooLong ||= !smooth && Number.isFinite(base[rows[k]]);
      tooShort &&= third <= noise && noise > lengthenAbove * (Math.abs(first) + second / FIRST_STEP);
      slopes[k] = first / step;
      errors[k] = (third + noise) / Math.abs(step);
    }
    if (tooLong && shortenings < 0) return undefined;
    slopes.forEach((slope, k) => take(column, k, slope, errors[k]));
    steps[column] = step;
    if (tooLong) return shortenings < MOST_SHORTENINGS ? probeOf(x, box, column, shortenings + 1) : undefined;
    return tooShort && shortenings <= 0 && shortenings > -MOST_LENGTHENINGS
      ? probeOf(x, box, column, shortenings - 1)
      : undefined;
  };

  for (const group of columns.groups)
    for (let probes = group.map((j) => probeOf(x, box, j, 0)); probes.length > 0;) {
      const samples = CENTRAL.offsets.map((_, s) => {
        for (const { column, step, stencil } of probes) moved[column] = x[column] + stencil.offsets[s] * step;
        return F(moved);
      });
      for (const { column } of probes) moved[column] = x[column];
      probes = probes.flatMap((probe) => settle(probe, samples) ?? []);
    }
  return steps;
}

/** Adds the given entries of ∇²f to `entries`, from values of f alone, to second order. */
export function addSecondDifferences(
  f: (x: Float64Array) => number,
  x: Float64Array,
  box: Box,
  pattern: { row: Int32Array; column: Int32Array },
  entries: Float64Array,
): void {
  const used = new Set([...pattern.row, ...pattern.column]);
  const steps = differentiate(
    (point) => [f(point)],
    x,
    box,
    denseColumns(1, used),
    () => {},
    FOR_SECOND_DIFFERENCES,
  );
  const base = f(x);
  const moved = x.slice();
  const change = (multiple: number, ...columns: number[]) => {
    for (const j of columns) moved[j] += multiple * steps[j];
    const value = f(moved);
    for (const j of columns) moved[j] = x[j];
    return value - base;
  };
  // Each difference has an error in proportion to its step, which twice the first less the second cancels.
  for (const [multiple, weight] of [
    [1, 2],
    [2, -1],
  ]) {
    const single = steps.map((_, j) => (used.has(j) ? change(multiple, j) : 0));
    pattern.row.forEach((i, e) => {
      const j = pattern.column[e];
      entries[e] += (weight * (change(multiple, i, j) - single[i] - single[j])) / (multiple ** 2 * steps[i] * steps[j]);
    });
  }
}
