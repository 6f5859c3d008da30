// Where the stored entries of a sparse matrix lie.

/** Compressed rows: row i has the columns `column[start[i] … start[i + 1])`, in rising order. Never changed. */
export interface Pattern {
  readonly rows: number;
  readonly columns: number;
  readonly start: Int32Array;
  readonly column: Int32Array;
}

export interface Transposition {
  pattern: Pattern;
  /** For each entry of the transpose, its place in the matrix. */
  from: Int32Array;
}

const transpositions = new WeakMap<Pattern, Transposition>();

/** The rows of the result are in order even if those of the pattern are not. */
export function transposition(given: Pattern): Transposition {
  const known = transpositions.get(given);
  if (known) return known;
  const { rows, columns, start, column } = given;
  const next = new Int32Array(columns + 1);
  for (let e = 0; e < column.length; e++) next[column[e] + 1]++;
  for (let j = 0; j < columns; j++) next[j + 1] += next[j];
  const pattern = { rows: columns, columns: rows, start: next.slice(), column: new Int32Array(column.length) };
  const from = new Int32Array(column.length);
  for (let i = 0; i < rows; i++)
    for (let e = start[i]; e < start[i + 1]; e++) {
      const place = next[column[e]]++;
      pattern.column[place] = i;
      from[place] = e;
    }
  transpositions.set(given, { pattern, from });
  return { pattern, from };
}

/** The first place from `low` to `high` whose number is above `value`, in a rising list. */
function firstAbove(list: Int32Array, value: number, low: number, high: number): number {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The place of the entry (i, j), or −1 if it is not stored. */
export function placeIn({ start, column }: Pattern, i: number, j: number): number {
  const place = firstAbove(column, j, start[i], start[i + 1]) - 1;
  return place >= start[i] && column[place] === j ? place : -1;
}

/** The row of the entry at a place. */
export const rowOfPlace = ({ rows, start }: Pattern, place: number): number => firstAbove(start, place, 0, rows) - 1;

function sameNumbers(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

export const samePattern = (a: Pattern, b: Pattern): boolean =>
  a === b || (a.columns === b.columns && sameNumbers(a.start, b.start) && sameNumbers(a.column, b.column));
