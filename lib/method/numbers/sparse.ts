// Sparse matrices in any arithmetic. Sums are taken in the order of dense.ts, so the two give the same digits.
// An entry that happens to be 0 stays stored, so that the matrices of successive steps share one pattern.
import { moreHeap } from "../../platform/heap.js";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type Pattern, placeIn, samePattern, transposition } from "../../support/sparse-pattern.js";
import type { Arithmetic } from "./arithmetic.js";
import { filled, tabulate } from "./dense.js";
import { inDigits, mostHeld } from "./room.js";

export interface Sparse<T> {
  readonly pattern: Pattern;
  /** In doubles this is a Float64Array, so it has only the methods that the two kinds of array share. */
  readonly values: T[];
}

function checkEntries({ digits }: { digits?: number }, count: number): void {
  // Doubles are held in typed arrays, which lie outside the heap.
  const most = digits === undefined || count < 100 ? Infinity : mostHeld(digits) >> 1;
  if (count > most)
    throw new InputError(
      `A sparse matrix would pass the limit of ${most} entries${inDigits(digits)} that ${moreHeap()}`,
    );
  if (count > LIMITS.stepEntries)
    throw new InputError(
      `A sparse matrix would have more than the limit of ${LIMITS.stepEntries} entries. One dense constraint fills M_k, but not N_k.`,
    );
}

/** Zeros. */
export const allocate = <T>(ar: Arithmetic<T>, length: number): T[] =>
  ar.digits === undefined && typeof ar.zero === "number"
    ? (new Float64Array(length) as unknown as T[])
    : filled(length, ar.zero);

/** Collects a matrix row by row. `most` bounds its entries. */
class Rows<T> {
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly values: T[];
  count = 0;

  constructor(
    ar: Arithmetic<T>,
    private readonly rows: number,
    private readonly columns: number,
    most: number,
  ) {
    [this.start, this.column, this.values] = [new Int32Array(rows + 1), new Int32Array(most), allocate(ar, most)];
  }

  put(j: number, value: T): void {
    this.column[this.count] = j;
    this.values[this.count++] = value;
  }

  endRow(i: number): void {
    this.start[i + 1] = this.count;
  }

  done(): Sparse<T> {
    const { rows, columns, start, column, values, count } = this;
    const isFull = count === column.length;
    const pattern = { rows, columns, start, column: isFull ? column : column.slice(0, count) };
    return { pattern, values: isFull ? values : values.slice(0, count) };
  }
}

/** The entries that are not 0, of a matrix that is given row by row in one list. */
export function fromEntries<T>(ar: Arithmetic<T>, rows: number, columns: number, entries: T[]): Sparse<T> {
  const result = new Rows(ar, rows, columns, rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) if (!ar.isZero(entries[i * columns + j])) result.put(j, entries[i * columns + j]);
    result.endRow(i);
  }
  return result.done();
}

export const fromRows = <T>(ar: Arithmetic<T>, rows: T[][], columns: number): Sparse<T> =>
  fromEntries(ar, rows.length, columns, rows.flat() as T[]);

/** From each row's entries by column, in any order. */
export function fromMaps<T>(ar: Arithmetic<T>, rows: ReadonlyMap<number, T>[], columns: number): Sparse<T> {
  const count = rows.reduce((total, { size }) => total + size, 0);
  const result = new Rows(ar, rows.length, columns, count);
  rows.forEach((row, i) => {
    for (const j of [...row.keys()].sort((a, b) => a - b)) result.put(j, row.get(j)!);
    result.endRow(i);
  });
  return result.done();
}

export function denseRow<T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>, i: number): T[] {
  const row = filled(pattern.columns, ar.zero);
  for (let e = pattern.start[i]; e < pattern.start[i + 1]; e++) row[pattern.column[e]] = values[e];
  return row;
}

/** For the analyses that work with dense matrices. */
export function toRows<T>(ar: Arithmetic<T>, A: Sparse<T>): T[][] {
  const { rows, columns } = A.pattern;
  if (rows * columns > LIMITS.methodOrder ** 2)
    throw new InputError(
      `This analysis works with dense matrices of order up to ${LIMITS.methodOrder}, and needs one of ${rows} × ${columns} here; step, iterate and solve take any size.`,
    );
  return tabulate(rows, (i) => denseRow(ar, A, i));
}

export const zeros = <T>(ar: Arithmetic<T>, rows: number, columns: number): Sparse<T> =>
  new Rows(ar, rows, columns, 0).done();

export function diagonal<T>(ar: Arithmetic<T>, entries: T[]): Sparse<T> {
  const result = new Rows(ar, entries.length, entries.length, entries.length);
  for (let i = 0; i < entries.length; i++) {
    result.put(i, entries[i]);
    result.endRow(i);
  }
  return result.done();
}

export const diagonalOf = <T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>): T[] =>
  tabulate(Math.min(pattern.rows, pattern.columns), (i) => values[placeIn(pattern, i, i)] ?? ar.zero);

/** A function of each stored entry and its row. */
export function mapped<T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>, map: (a: T, i: number) => T): Sparse<T> {
  const { rows, start } = pattern;
  const result = allocate(ar, values.length);
  for (let i = 0; i < rows; i++) for (let e = start[i]; e < start[i + 1]; e++) result[e] = map(values[e], i);
  return { pattern, values: result };
}

/** diag(factors) A */
export function rowsScaled<T>(ar: Arithmetic<T>, factors: T[], { pattern, values }: Sparse<T>): Sparse<T> {
  const { rows, start } = pattern;
  const result = allocate(ar, values.length);
  for (let i = 0; i < rows; i++)
    for (let e = start[i]; e < start[i + 1]; e++) result[e] = ar.mul(factors[i], values[e]);
  return { pattern, values: result };
}

export function negated<T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>): Sparse<T> {
  const result = allocate(ar, values.length);
  for (let e = 0; e < values.length; e++) result[e] = ar.neg(values[e]);
  return { pattern, values: result };
}

export function transposed<T>(ar: Arithmetic<T>, A: Sparse<T>): Sparse<T> {
  const { pattern, from } = transposition(A.pattern);
  const values = allocate(ar, from.length);
  for (let e = 0; e < from.length; e++) values[e] = A.values[from[e]];
  return { pattern, values };
}

/** A function of two matrices entry by entry, wherever either stores one. */
export function merged<T>(ar: Arithmetic<T>, A: Sparse<T>, B: Sparse<T>, combine: (a: T, b: T) => T): Sparse<T> {
  const [a, b] = [A.pattern, B.pattern];
  if (samePattern(a, b)) return { pattern: a, values: A.values.map((value, e) => combine(value, B.values[e])) };
  const result = new Rows(ar, a.rows, a.columns, A.values.length + B.values.length);
  for (let i = 0, p = 0, q = 0; i < a.rows; result.endRow(i++))
    while (p < a.start[i + 1] || q < b.start[i + 1]) {
      const inA = p < a.start[i + 1] ? a.column[p] : a.columns;
      const inB = q < b.start[i + 1] ? b.column[q] : a.columns;
      const j = Math.min(inA, inB);
      result.put(j, combine(inA === j ? A.values[p++] : ar.zero, inB === j ? B.values[q++] : ar.zero));
    }
  return result.done();
}

/** H + αI */
export const shifted = <T>(ar: Arithmetic<T>, H: Sparse<T>, alpha: T): Sparse<T> =>
  ar.isZero(alpha) ? H : merged(ar, H, diagonal(ar, filled(H.pattern.rows, alpha)), ar.add);

/** Row i of A, times v. */
export function rowTimes<T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>, i: number, v: T[]): T {
  let total = ar.zero;
  for (let e = pattern.start[i]; e < pattern.start[i + 1]; e++)
    total = ar.add(total, ar.mul(values[e], v[pattern.column[e]]));
  return total;
}

export const times = <T>(ar: Arithmetic<T>, A: Sparse<T>, v: T[]): T[] =>
  filled(A.pattern.rows, 0).map((_, i) => rowTimes(ar, A, i, v));

/** v − Jᵀw. A row whose weight is 0 is left out. */
export function minusTransposed<T>(ar: Arithmetic<T>, v: T[], { pattern, values }: Sparse<T>, w: T[]): T[] {
  const { rows, start, column } = pattern;
  const rest = v.slice();
  for (let i = 0; i < rows; i++) {
    const weight = w[i];
    if (ar.isZero(weight)) continue;
    for (let e = start[i]; e < start[i + 1]; e++) rest[column[e]] = ar.sub(rest[column[e]], ar.mul(weight, values[e]));
  }
  return rest;
}

/** C + Σₗ term(Aᵢₗ, Bₗⱼ, l), row by row as in Gustavson's method. One pass counts the entries, and one fills them. */
function accumulated<T>(
  ar: Arithmetic<T>,
  C: Sparse<T>,
  A: Sparse<T>,
  B: Sparse<T>,
  term: (a: T, b: T, l: number) => T,
): Sparse<T> {
  const [a, b, c] = [A.pattern, B.pattern, C.pattern];
  const [seenIn, found, sums] = [new Int32Array(c.columns), new Int32Array(c.columns), allocate(ar, c.columns)];
  /** Lists the columns of row i in `found`, and gives their number. */
  const list = (i: number, mark: number) => {
    let count = 0;
    for (let e = c.start[i]; e < c.start[i + 1]; e++) seenIn[(found[count++] = c.column[e])] = mark;
    for (let p = a.start[i]; p < a.start[i + 1]; p++)
      for (let q = b.start[a.column[p]], end = b.start[a.column[p] + 1]; q < end; q++)
        if (seenIn[b.column[q]] !== mark) seenIn[(found[count++] = b.column[q])] = mark;
    return count;
  };
  let total = 0;
  for (let i = 0; i < c.rows; i++) checkEntries(ar, (total += list(i, i + 1)));
  const result = new Rows(ar, c.rows, c.columns, total);
  for (let i = 0; i < c.rows; result.endRow(i++)) {
    const columns = found.subarray(0, list(i, -i - 1)).sort();
    for (let e = c.start[i]; e < c.start[i + 1]; e++) sums[c.column[e]] = C.values[e];
    for (let p = a.start[i]; p < a.start[i + 1]; p++)
      for (let l = a.column[p], q = b.start[l]; q < b.start[l + 1]; q++)
        sums[b.column[q]] = ar.add(sums[b.column[q]], term(A.values[p], B.values[q], l));
    for (const j of columns) {
      result.put(j, sums[j]);
      sums[j] = ar.zero;
    }
  }
  return result.done();
}

export const product = <T>(ar: Arithmetic<T>, A: Sparse<T>, B: Sparse<T>): Sparse<T> =>
  accumulated(ar, zeros(ar, A.pattern.rows, B.pattern.columns), A, B, ar.mul);

/** H + Jᵀ diag(w) J. */
export const plusGram = <T>(ar: Arithmetic<T>, H: Sparse<T>, J: Sparse<T>, w: T[]): Sparse<T> =>
  accumulated(ar, H, transposed(ar, J), J, (a, b, l) =>
    ar.isZero(a) || ar.isZero(b) ? ar.zero : ar.mul(w[l], ar.mul(a, b)),
  );

function addLengths({ rows, start }: Pattern, lengths: Int32Array, first: number): void {
  for (let i = 0; i < rows; i++) lengths[first + i] += start[i + 1] - start[i];
}

/** Appends each row of a block to its row of the whole, whose first free place is in `next`. */
function copyBlock<T>(
  { pattern, values }: Sparse<T>,
  left: number,
  next: Int32Array,
  columns: Int32Array,
  entries: T[],
): void {
  const { rows, start, column } = pattern;
  for (let i = 0; i < rows; i++) {
    let place = next[i];
    for (let e = start[i], end = start[i + 1]; e < end; e++, place++) {
      columns[place] = left + column[e];
      entries[place] = values[e];
    }
    next[i] = place;
  }
}

/** [A, B; C, D]. The blocks of a row have one height, and all rows one width. */
export function fromBlocks<T>(ar: Arithmetic<T>, grid: Sparse<T>[][]): Sparse<T> {
  const rows = grid.reduce((total, [first]) => total + first.pattern.rows, 0);
  const columns = grid[0].reduce((total, { pattern }) => total + pattern.columns, 0);
  const count = grid.flat().reduce((total, { values }) => total + values.length, 0);
  checkEntries(ar, count);
  const [start, column, values] = [new Int32Array(rows + 1), new Int32Array(count), allocate(ar, count)];
  let top = 0;
  for (const blocks of grid) {
    const height = blocks[0].pattern.rows;
    for (const { pattern } of blocks) addLengths(pattern, start, top + 1);
    for (let i = top; i < top + height; i++) start[i + 1] += start[i];
    const next = start.slice(top, top + height);
    blocks.reduce((left, block) => (copyBlock(block, left, next, column, values), left + block.pattern.columns), 0);
    top += height;
  }
  return { pattern: { rows, columns, start, column }, values };
}

/** [H, −Jᵀ; diag(rowFactors) J, diag(corner)]: the shape of N_k, and of every KKT matrix. */
export const bordered = <T>(ar: Arithmetic<T>, H: Sparse<T>, J: Sparse<T>, rowFactors: T[], corner: T[]): Sparse<T> =>
  fromBlocks(ar, [
    [H, negated(ar, transposed(ar, J))],
    [rowsScaled(ar, rowFactors, J), diagonal(ar, corner)],
  ]);

/** The listed rows, which may repeat. */
export function pickedRows<T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>, rows: number[]): Sparse<T> {
  const { start, column } = pattern;
  const count = rows.reduce((total, i) => total + start[i + 1] - start[i], 0);
  checkEntries(ar, count);
  const result = new Rows(ar, rows.length, pattern.columns, count);
  rows.forEach((i, line) => {
    for (let e = start[i]; e < start[i + 1]; e++) result.put(column[e], values[e]);
    result.endRow(line);
  });
  return result.done();
}

/** A with B at the crossings of the listed rows and columns. */
export function withPart<T>(
  ar: Arithmetic<T>,
  A: Sparse<T>,
  rows: number[],
  columns: number[],
  B: Sparse<T>,
): Sparse<T> {
  const [a, b] = [A.pattern, B.pattern];
  const [rowOf, columnOf] = [a.rows, a.columns].map((count) => new Int32Array(count).fill(-1));
  rows.forEach((i, k) => (rowOf[i] = k));
  columns.forEach((j, k) => (columnOf[j] = k));
  const lines = tabulate(a.rows, (i) => {
    const [line, k] = [new Map<number, T>(), rowOf[i]];
    for (let e = a.start[i]; e < a.start[i + 1]; e++)
      if (k < 0 || columnOf[a.column[e]] < 0) line.set(a.column[e], A.values[e]);
    for (let e = b.start[k]; k >= 0 && e < b.start[k + 1]; e++)
      if (columnOf[columns[b.column[e]]] === b.column[e]) line.set(columns[b.column[e]], B.values[e]);
    return line;
  });
  return fromMaps(ar, lines, a.columns);
}

const slices = new WeakMap<Pattern, Map<string, Pattern>>();

/** The rows from `from` up to `to`. The pattern is kept, so that it is transposed only once. */
export function rowsBetween<T>({ pattern, values }: Sparse<T>, from: number, to: number): Sparse<T> {
  const [first, last, key] = [pattern.start[from], pattern.start[to], `${from} ${to}`];
  const known = slices.get(pattern) ?? slices.set(pattern, new Map()).get(pattern)!;
  if (!known.has(key)) {
    const start = pattern.start.slice(from, to + 1).map((place) => place - first);
    known.set(key, { rows: to - from, columns: pattern.columns, start, column: pattern.column.subarray(first, last) });
  }
  return { pattern: known.get(key)!, values: values.slice(first, last) };
}

/** Each row's entries, joined by `combine` from 0. */
export function overRows<T>(ar: Arithmetic<T>, { pattern, values }: Sparse<T>, combine: (sofar: T, a: T) => T): T[] {
  return filled(pattern.rows, 0).map((_, i) => {
    let result = ar.zero;
    for (let e = pattern.start[i]; e < pattern.start[i + 1]; e++) result = combine(result, values[e]);
    return result;
  });
}

/** The l∞ norm of each row. */
export const rowSizes = <T>(ar: Arithmetic<T>, A: Sparse<T>): T[] =>
  overRows(ar, A, (most, a) => ar.max(most, ar.abs(a)));

/** The largest row sum. */
export const norm = <T>(ar: Arithmetic<T>, A: Sparse<T>): T =>
  overRows(ar, A, (total, a) => ar.add(total, ar.abs(a))).reduce((most, a) => ar.max(most, a), ar.zero);
