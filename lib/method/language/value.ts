// The one type of the language: a matrix. A vector is a column, and a number has one row and one column.
import type { Pattern } from "../../support/sparse-pattern.js";
import type { Failure } from "../diagnosis.js";
import type { LabelledMatrix } from "../labelled-matrix.js";
import type { Factors, Square } from "../numbers/algebra.js";
import type { Arithmetic } from "../numbers/arithmetic.js";
import { filled, tabulate } from "../numbers/dense.js";
import * as sparse from "../numbers/sparse.js";
import { checkSize } from "./effort.js";
import { Mistake } from "./mistake.js";

/** The arithmetic of the run, whose numbers the language only passes around. */
export type Numbers = Arithmetic<unknown>;

/** Never changed once it is made. */
export interface Value {
  readonly rows: number;
  readonly columns: number;
  /** Row by row. Of a sparse matrix, only those that it stores. */
  readonly entries: unknown[];
  /** Of a sparse matrix, which has at least two rows and two columns. */
  readonly pattern?: Pattern;
  /** For N_k, the factors of its rows that make it symmetric. */
  readonly symmetrizer?: unknown[];
  /** The result of a comparison: 1 where it holds, and 0 where not. */
  readonly logical?: boolean;
  /** A multiple of I, which takes the order of whatever it meets. Its one entry is the multiple. */
  readonly identity?: boolean;
  /** If an entry is not finite, where that began. */
  readonly flaw?: () => Failure;
  /** After `factor`. */
  readonly factors?: Factors<unknown>;
  /** For N_k, it and its M_k with their labels. */
  readonly labelled?: { N(): LabelledMatrix; M(): LabelledMatrix };
}

/** Above so many entries, remembering what was found of a value costs less than finding it again. */
export const LONG = 100;

/** Ends a step that cannot go on. Unlike a `Mistake`, it gives the run a status and throws nothing at the user. */
export class Halt extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function build(rows: number, columns: number, entry: (i: number, j: number) => unknown): Value {
  checkSize(rows, columns);
  return { rows, columns, entries: tabulate(rows * columns, (e) => entry(Math.floor(e / columns), e % columns)) };
}

export const scalar = (entry: unknown): Value => ({ rows: 1, columns: 1, entries: [entry] });
export const vector = (entries: unknown[]): Value => ({ rows: entries.length, columns: 1, entries });
export const fromRows = (rows: unknown[][], columns: number): Value =>
  build(rows.length, columns, (i, j) => rows[i][j]);
export const truth = (ar: Numbers, holds: boolean): Value => ({ ...scalar(holds ? ar.one : ar.zero), logical: true });

/** The same value with all its entries. */
export function full(ar: Numbers, value: Value): Value {
  const { rows, columns, pattern, flaw } = value;
  if (!pattern) return value;
  checkSize(rows, columns, ar.digits);
  const entries = filled(rows * columns, ar.zero);
  for (let i = 0; i < rows; i++)
    for (let e = pattern.start[i]; e < pattern.start[i + 1]; e++)
      entries[i * columns + pattern.column[e]] = value.entries[e];
  return { rows, columns, entries, flaw };
}

export function fromSparse(ar: Numbers, { pattern, values, symmetrizer }: Square<unknown>): Value {
  const value = { rows: pattern.rows, columns: pattern.columns, entries: values, pattern, symmetrizer };
  return isMatrix(value) ? value : full(ar, value);
}

export const sparseOf = (ar: Numbers, { rows, columns, entries, pattern, symmetrizer }: Value): Square<unknown> =>
  pattern ? { pattern, values: entries, symmetrizer } : sparse.fromEntries(ar, rows, columns, entries);

/** These two are for a value that is not sparse. */
export const entryAt = ({ entries, columns }: Value, i: number, j: number): unknown => entries[i * columns + j];
export const rowsOf = ({ rows, columns, entries }: Value): unknown[][] =>
  tabulate(rows, (i) => entries.slice(i * columns, (i + 1) * columns));

export const isScalar = ({ rows, columns }: Value): boolean => rows === 1 && columns === 1;
export const isMatrix = ({ rows, columns }: Value): boolean => rows > 1 && columns > 1;

/** As in "a vector of length 3", for messages. */
export function shapeOf(value: Value): string {
  const { rows, columns, identity } = value;
  if (isScalar(value)) return identity ? "a multiple of I" : "a number";
  if (columns === 1) return `a vector of length ${rows}`;
  return rows === 1 ? `a row of length ${columns}` : `a ${rows} × ${columns} matrix`;
}

/** A multiple of I as a matrix of the given order. Anything else stays as it is. */
export function expanded(ar: Numbers, value: Value, order: number): Value {
  if (!value.identity) return value;
  return { ...fromSparse(ar, sparse.diagonal(ar, filled(order, value.entries[0]))), flaw: value.flaw };
}

/** `what` names the value, as in "the step length". */
export function asScalar(value: Value, what: string): unknown {
  if (isScalar(value) && !value.identity) return value.entries[0];
  throw new Mistake(`${what} must be a number, not ${shapeOf(value)}.`);
}

/** `meaning` says what the length counts, as in "n + p + q". */
export function asVector(value: Value, length: number, what: string, meaning: string): unknown[] {
  if (value.rows === length && (value.columns === 1 || length === 0)) return value.entries;
  throw new Mistake(`${what} must be a vector of length ${meaning} = ${length}, not ${shapeOf(value)}.`);
}

export function asSquare(ar: Numbers, value: Value, what: string): Square<unknown> {
  if (value.rows === value.columns) return sparseOf(ar, value);
  throw new Mistake(`${what} must be square, not ${shapeOf(value)}.`);
}

/** A matrix counts as symmetric if its two triangles agree to half the digits, against the sizes of their rows. */
export function asSymmetric(ar: Numbers, value: Value, what: string): Square<unknown> {
  const A = asSquare(ar, value, what);
  const [gaps, sizes] = [sparse.merged(ar, A, sparse.transposed(ar, A), ar.sub), sparse.rowSizes(ar, A)];
  const share = ar.sqrt(ar.epsilon);
  const isWide = (gap: unknown, i: number) => ar.less(ar.mul(share, sizes[i]), gap);
  // A row of nothing but rounding is measured against the rows that it meets.
  const { start, column } = gaps.pattern;
  for (let i = 0; i < value.rows; i++)
    for (let e = start[i]; e < start[i + 1]; e++)
      if (isWide(ar.abs(gaps.values[e]), i) && isWide(ar.abs(gaps.values[e]), column[e]))
        throw new Mistake(
          `${what} must be symmetric, but its entries [${i}, ${column[e]}] and [${column[e]}, ${i}] differ.`,
        );
  return A;
}

export function asCount(ar: Numbers, value: Value, what: string): number {
  const count = ar.toNumber(asScalar(value, what));
  if (Number.isInteger(count) && count >= 0) return count;
  throw new Mistake(`${what} must be a whole number from 0, not ${count}.`);
}

export function asTruths(ar: Numbers, value: Value, what: string): boolean[] {
  if (value.logical) return value.entries.map((entry) => !ar.isZero(entry));
  throw new Mistake(`${what} must be a comparison, such as c > 0, not ${shapeOf(value)}.`);
}

/** Ends the step if any of the values has an entry that is not finite. */
export function requireFinite(...values: Value[]): void {
  for (const { flaw } of values) if (flaw) throw new Halt(flaw());
}
