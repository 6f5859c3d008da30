// The one type of the language: a matrix. A vector is a column, and a number has one row and one column.
import type { Failure } from "../diagnosis.js";
import type { LabelledMatrix } from "../labelled-matrix.js";
import type { Arithmetic } from "../numbers/arithmetic.js";
import { tabulate } from "../numbers/dense.js";
import { checkSize } from "./effort.js";
import { Mistake } from "./tokens.js";

/** The arithmetic of the run, whose numbers the language only passes around. */
export type Numbers = Arithmetic<unknown>;

/** Never changed once it is made. */
export interface Value {
  readonly rows: number;
  readonly columns: number;
  /** Row by row. */
  readonly entries: unknown[];
  /** The result of a comparison: 1 where it holds, and 0 where not. */
  readonly logical?: boolean;
  /** A multiple of I, which takes the order of whatever it meets. Its one entry is the multiple. */
  readonly identity?: boolean;
  /** If an entry is not finite, where that began. */
  readonly flaw?: () => Failure;
  /** After `factor`. A singular matrix has no `solve`. */
  readonly factors?: { solve?: (b: unknown[]) => unknown[] };
  /** For N_k, it and its M_k with their labels. */
  readonly labelled?: () => { N: LabelledMatrix; M: LabelledMatrix };
}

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
  return { ...build(order, order, (i, j) => (i === j ? value.entries[0] : ar.zero)), flaw: value.flaw };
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

export function asSquare(value: Value, what: string): unknown[][] {
  if (value.rows === value.columns) return rowsOf(value);
  throw new Mistake(`${what} must be square, not ${shapeOf(value)}.`);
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
