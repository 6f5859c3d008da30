// The tables of interpolations, laid out as ../../interpolation.ts describes.
//
// A table's numbers are gathered into one array, and the array's address serves as the value of the table's node. So
// an interpolation is an operation on two numbers like any other, in the interpreter and in the compiled loops.
import { Ints, Reals } from "../../../support/assembly/heap";
import { TABLE_ROW } from "../../op.js";

/** Makes room for a table of this many numbers, and returns its node's value. */
export function allocateTable(length: i32): f64 {
  return f64(changetype<usize>(Reals.allocate(length + 1)));
}

/** The first entry of the array is the number of rows, or 0 if their points do not rise. */
function tableAt(address: f64): Reals {
  return changetype<Reals>(usize(address));
}

export function fillTable(address: f64, operands: Ints, length: i32, constant: Reals): void {
  const table = tableAt(address);
  const rows = table.from(1);
  for (let k = 0; k < length; k++) rows[k] = constant[operands[k]];
  table[0] = length / TABLE_ROW;
  for (let k = TABLE_ROW; k < length; k += TABLE_ROW) if (!(rows[k] > rows[k - TABLE_ROW])) table[0] = 0;
}

/** The row whose piece holds x. */
export function rowOf(address: f64, x: f64): i32 {
  const table = tableAt(address);
  let low = 0;
  for (let high = i32(table[0]); high - low > 1;) {
    const middle = (low + high) >> 1;
    if (table[1 + middle * TABLE_ROW] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The interpolant at x, or its first or second derivative. */
export function interpolate(address: f64, x: f64, order: i32): f64 {
  const table = tableAt(address);
  if (table[0] == 0 || x != x) return NaN;
  const row = table.from(1 + rowOf(address, x) * TABLE_ROW);
  const t = x - row[0];
  const cubic = t < 0 ? 0 : row[4];
  if (order == 0) return row[1] + t * (row[2] + t * (row[3] + t * cubic));
  return order == 1 ? row[2] + t * (2 * row[3] + 3 * t * cubic) : 2 * row[3] + 6 * t * cubic;
}
