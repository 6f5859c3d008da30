/** The lower triangle by columns. Rows rise, so the diagonal, which is always present, is first in its column. */
export interface SymmetricPattern {
  size: number;
  columnStart: Int32Array;
  row: Int32Array;
}

/** A pattern, and for each triplet that it was built from, the triplet's slot in the values. */
export interface AssembledPattern {
  pattern: SymmetricPattern;
  position: Int32Array;
}

/** The triplets, as linked lists by their row in the lower triangle. */
function linkByRow(size: number, row: ArrayLike<number>, column: ArrayLike<number>) {
  const first = new Int32Array(size).fill(-1);
  const next = new Int32Array(row.length);
  for (let e = 0; e < row.length; e++) {
    const i = row[e];
    const j = column[e];
    if (!(i >= 0 && i < size && j >= 0 && j < size))
      throw new RangeError(`Entry (${i}, ${j}) lies outside a matrix of order ${size}.`);
    const lowerRow = i > j ? i : j;
    next[e] = first[lowerRow];
    first[lowerRow] = e;
  }
  return { first, next };
}

/** The pattern of triplets from either triangle, in linear time. Repeats share a slot, and the diagonal is added. */
export function assemblePattern(size: number, row: ArrayLike<number>, column: ArrayLike<number>): AssembledPattern {
  const { first, next } = linkByRow(size, row, column);

  // Visiting the rows in order fills each column in order. A position is at first relative to its column.
  const position = new Int32Array(row.length);
  const lastRow = new Int32Array(size);
  const columnStart = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) {
    lastRow[i] = i;
    columnStart[i + 1] = 1;
    for (let e = first[i]; e >= 0; e = next[e]) {
      const j = row[e] + column[e] - i;
      if (lastRow[j] !== i) {
        lastRow[j] = i;
        columnStart[j + 1]++;
      }
      position[e] = columnStart[j + 1] - 1;
    }
  }
  for (let j = 0; j < size; j++) columnStart[j + 1] += columnStart[j];

  const rows = new Int32Array(columnStart[size]);
  for (let j = 0; j < size; j++) rows[columnStart[j]] = j;
  for (let e = 0; e < row.length; e++) {
    const j = row[e] < column[e] ? row[e] : column[e];
    position[e] += columnStart[j];
    rows[position[e]] = row[e] + column[e] - j;
  }
  return { pattern: { size, columnStart, row: rows }, position };
}

/** out = A x. */
export function multiplySymmetric(
  pattern: SymmetricPattern,
  values: Float64Array,
  x: Float64Array,
  out: Float64Array,
): void {
  const { size, columnStart, row } = pattern;
  // Column j adds only to rows from j on, so going backwards needs no clearing of `out`.
  for (let j = size - 1; j >= 0; j--) {
    const xj = x[j];
    const end = columnStart[j + 1];
    let sum = values[columnStart[j]] * xj;
    for (let p = columnStart[j] + 1; p < end; p++) {
      const i = row[p];
      sum += values[p] * x[i];
      out[i] += values[p] * xj;
    }
    out[j] = sum;
  }
}
