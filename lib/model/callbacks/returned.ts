// Reads what a user's callback returned, and names the callback if it has the wrong shape.
import { InputError } from "../../support/errors.js";
import { isSparseData, plain, plainNumber, sparseRows } from "../../support/mathjs.js";
import { placeIn } from "../../support/sparse-pattern.js";
import { counted, described, isVector } from "../checks.js";
import type { Entries } from "./sparsity.js";

function wrong(callback: string, wanted: string, value: unknown, where = ""): InputError {
  return new InputError(`The callback "${callback}" must return ${wanted}${where}, but returned ${described(value)}.`);
}

export function returnedNumber(given: unknown, callback: string, where?: string): number {
  const value = plainNumber(given);
  if (typeof value === "number") return value;
  throw wrong(callback, "a number", value, where);
}

/** `each` says what an entry belongs to, as in "variable". */
export function returnedVector(given: unknown, callback: string, length: number, each: string): Float64Array {
  const value = isVector(given) ? given : plain(given);
  if (!isVector(value) || value.length !== length)
    throw wrong(callback, `an array of ${counted(length, "number")}, one for each ${each}`, value);
  const vector = new Float64Array(length);
  for (let k = 0; k < length; k++) {
    const entry = value[k];
    vector[k] = typeof entry === "number" ? entry : returnedNumber(entry, callback, ` at [${k}]`);
  }
  return vector;
}

/**
 * A matrix's entries in the evaluator's order. With a pattern the callback gives the entries in the pattern's order;
 * without, it gives the rows. Those of a symmetric matrix may stop at the diagonal.
 */
export function returnedMatrix(
  given: unknown,
  callback: string,
  { row, column, position }: Entries,
  { rows, columns, symmetric }: { rows: number; columns: number; symmetric: boolean },
): Float64Array {
  const value = isVector(given) ? given : plain(given, { sparse: true });
  if (isSparseData(value)) {
    if (value.size.join() !== `${rows},${columns}`)
      throw wrong(callback, `a ${rows} × ${columns} matrix`, value.size.join(" × "));
    const { pattern, values } = sparseRows(value, `What "${callback}" returned`);
    return Float64Array.from(row, (i, e) => returnedNumber(values[placeIn(pattern, i, column[e])] ?? 0, callback));
  }
  if (position) {
    const entries = returnedVector(value, callback, position.length, "entry of its pattern");
    return Float64Array.from(position, (e) => entries[e]);
  }
  const matrix = (value as { to2DArray?(): unknown } | undefined)?.to2DArray?.() ?? value;
  if (columns === 1 && value !== given && isVector(matrix))
    return returnedMatrix(
      Array.from(matrix, (entry) => [entry]),
      callback,
      { row, column, position },
      { rows, columns, symmetric },
    );
  if (!isVector(matrix) || matrix.length !== rows) throw wrong(callback, `an array of ${counted(rows, "row")}`, matrix);
  const lines = Array.from(matrix, (line, i) => {
    if (isVector(line) && (line.length === columns || (symmetric && line.length === i + 1))) return line;
    throw wrong(callback, `an array of ${counted(columns, "number")}`, line, ` at [${i}]`);
  });
  return Float64Array.from(row, (i, e) => {
    const entry = lines[i][column[e]];
    return typeof entry === "number" ? entry : returnedNumber(entry, callback, ` at [${i}][${column[e]}]`);
  });
}
