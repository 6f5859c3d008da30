import type { HessianPattern, JacobianPattern } from "../model/evaluator.js";
import type { Scaling } from "./scaling.js";

/** A program's sparse matrix: its entry e is factor[e] times the user's entry source[e]. */
export interface Mapped<Pattern> {
  pattern: Pattern;
  source: Int32Array;
  factor: Float64Array;
}

/** `place` renumbers the columns, and drops those at −1. A row with an `added` variable ends in a place for its entry. */
export function mapJacobian(
  user: JacobianPattern,
  place: Int32Array,
  added: Int32Array,
  scaling: Scaling,
): Mapped<JacobianPattern> {
  const most = user.column.length + added.length;
  const rowStart = new Int32Array(added.length + 1);
  const column = new Int32Array(most);
  const source = new Int32Array(most);
  const factor = new Float64Array(most);
  let count = 0;
  for (let i = 0; i < added.length; i++) {
    for (let e = user.rowStart[i]; e < user.rowStart[i + 1]; e++) {
      const j = user.column[e];
      if (place[j] < 0) continue;
      source[count] = e;
      factor[count] = scaling.rows[i] * scaling.variables[j];
      column[count++] = place[j];
    }
    if (added[i] >= 0) column[count++] = added[i];
    rowStart[i + 1] = count;
  }
  return { pattern: { rowStart, column: column.subarray(0, count) }, source: source.subarray(0, count), factor };
}

export function mapHessian(user: HessianPattern, place: Int32Array, units: Float64Array): Mapped<HessianPattern> {
  const most = user.row.length;
  const row = new Int32Array(most);
  const column = new Int32Array(most);
  const source = new Int32Array(most);
  const factor = new Float64Array(most);
  let count = 0;
  for (let e = 0; e < most; e++) {
    const i = user.row[e];
    const j = user.column[e];
    if (place[i] < 0 || place[j] < 0) continue;
    source[count] = e;
    factor[count] = units[i] * units[j];
    row[count] = place[i];
    column[count++] = place[j];
  }
  const pattern = { row: row.subarray(0, count), column: column.subarray(0, count) };
  return { pattern, source: source.subarray(0, count), factor };
}
