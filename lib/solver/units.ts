import type { Functions, Sample } from "./functions.js";
import { powerOfTwo } from "./scaling.js";
import { largest } from "./vectors.js";

const SWEEPS = 12;
const FAR = 1e4;

/**
 * Least squares on logarithms: observation e says that rowLog[row[e]] + power[e] · columnLog[column[e]] should be
 * target[e]. The last row and the last column stand for none, and stay 0.
 */
class Observations {
  private count = 0;
  private readonly row: Int32Array;
  private readonly column: Int32Array;
  private readonly power: Float64Array;
  private readonly target: Float64Array;
  private readonly rowLog: Float64Array;
  readonly columnLog: Float64Array;

  constructor(rows: number, columns: number, most: number) {
    this.row = new Int32Array(most);
    this.column = new Int32Array(most);
    this.power = new Float64Array(most);
    this.target = new Float64Array(most);
    this.rowLog = new Float64Array(rows + 1);
    this.columnLog = new Float64Array(columns + 1);
  }

  /** Notes a size that should become 1. Zeros and infinities say nothing. */
  add(row: number, column: number, power: number, size: number): void {
    const e = this.count;
    this.row[e] = row;
    this.column[e] = column;
    this.power[e] = power;
    this.target[e] = -Math.log(Math.abs(size));
    if (Number.isFinite(this.target[e])) this.count++;
  }

  /**
   * Solves for the rows and the columns in turn. Returns the share of the misfit that the columns leave, or Infinity
   * if the first sweep, which does most of the work, leaves every column's logarithm within `slight` of 0.
   */
  fit(slight: number): number {
    this.improve(this.rowLog, this.row, false);
    const before = this.improve(this.columnLog, this.column, true);
    if (largest(this.columnLog) < slight) return Infinity;
    let after = before;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      this.improve(this.rowLog, this.row, false);
      after = this.improve(this.columnLog, this.column, true);
    }
    return after / before;
  }

  /** The best `logs`, with the others held. A slight pull to 0 settles ties. Returns the misfit that it began from. */
  private improve(logs: Float64Array, index: Int32Array, powered: boolean): number {
    const { row, column, power, target, rowLog, columnLog } = this;
    const pulls = logs.map((log) => -0.01 * log);
    const weights = new Float64Array(logs.length).fill(0.01);
    let misfit = 0;
    for (let e = 0; e < this.count; e++) {
      const miss = target[e] - rowLog[row[e]] - power[e] * columnLog[column[e]];
      const slope = powered ? power[e] : 1;
      pulls[index[e]] += slope * miss;
      weights[index[e]] += slope * slope;
      misfit += miss * miss;
    }
    for (let i = 0; i + 1 < logs.length; i++) logs[i] += pulls[i] / weights[i];
    return misfit;
  }
}

function observe(functions: Functions, sample: Sample): Observations {
  const { problem, evaluator } = functions;
  const { n, m, lower, upper, rowLower, rowUpper, start } = problem;
  const { rowStart, column } = evaluator.jacobianPattern;
  const [objective, noRow, noColumn] = [m, m + 1, n];
  const seen = new Observations(m + 1, n, column.length + m + 4 * n + 1);
  for (let i = 0; i < m; i++) {
    for (let e = rowStart[i]; e < rowStart[i + 1]; e++) seen.add(i, column[e], 1, sample.jacobian[e]);
    seen.add(i, noColumn, 0, (Number.isFinite(rowLower[i]) ? rowLower[i] : rowUpper[i]) || sample.rows[i]);
  }
  const pattern = evaluator.hessianPattern;
  const hessian = new Float64Array(pattern.row.length);
  functions.hessian(sample.x, 1, new Float64Array(m), hessian);
  hessian.forEach((entry, e) => pattern.row[e] === pattern.column[e] && seen.add(objective, pattern.row[e], 2, entry));
  for (let j = 0; j < n; j++) {
    seen.add(objective, j, 1, sample.gradient[j]);
    // A wide range often stands for no bound at all, so only a narrow one is evidence.
    seen.add(noRow, j, -1, start[j] || (upper[j] - lower[j] < 1 ? upper[j] - lower[j] : 0));
  }
  return seen;
}

/**
 * A unit for each variable that brings the derivatives, limits and start as near to 1 as they can come together, in
 * the manner of Curtis and Reid. Undefined if every unit is within a factor of `tolerated` of 1, or if the units leave
 * more than the share `misfit` of the spread of sizes unexplained.
 */
export function estimateUnits(
  functions: Functions,
  sample: Sample,
  tolerated: number,
  misfit: number,
): Float64Array | undefined {
  const { n, lower, upper } = functions.problem;
  const seen = observe(functions, sample);
  if (!(seen.fit(0.4 * Math.log(tolerated)) <= misfit)) return undefined;
  const units = seen.columnLog.slice(0, n).map((log) => powerOfTwo(Math.exp(Math.max(-100, Math.min(100, log)))));
  const extreme = units.some((unit, j) => lower[j] < upper[j] && (unit > tolerated || unit < 1 / tolerated));
  return extreme ? units : undefined;
}

/** A quick sign that units are worth estimating: some variable's derivatives, or its range, are all far from 1. */
export function looksBadlyScaled({ problem, evaluator }: Functions, { gradient, jacobian }: Sample): boolean {
  const { column } = evaluator.jacobianPattern;
  const sizes = gradient.slice();
  for (let e = 0; e < column.length; e++)
    sizes[column[e]] = Math.max(Math.abs(sizes[column[e]]), Math.abs(jacobian[e]));
  for (let j = 0; j < sizes.length; j++) {
    const size = Math.abs(sizes[j]);
    const width = problem.upper[j] - problem.lower[j];
    if (width > 0 && (size > FAR || (size > 0 && size < 1 / FAR) || width < 1 / FAR)) return true;
  }
  return false;
}
