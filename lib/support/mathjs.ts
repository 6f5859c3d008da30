// The values of mathjs as plain ones. They are known by the marks that mathjs puts on them, so it is never loaded.
import { InputError } from "./errors.js";
import { LIMITS } from "./limits.js";
import { type Pattern, transposition } from "./sparse-pattern.js";

// mathjs declares most of its results as wide unions: `identity` may give a number, and `sqrt` a complex one. These types
// admit all of them, or a cell could not pass such a result on. What we cannot use is refused at run time.

/** A BigNumber or a Fraction; or a bigint, a Complex or a Unit. */
export type MathjsNumber =
  | { toNumber(): number; toSignificantDigits: unknown }
  | { n: bigint; d: bigint }
  | bigint
  | { re: number; im: number }
  | { toSI: unknown };

/** A dense or sparse Matrix. */
interface Matrix {
  size(): number[];
  storage(): string;
}

/** A Matrix, or whatever else a function that gives one is declared to give. */
export type MathjsMatrix = Matrix | number | MathjsNumber | readonly MathjsMatrix[];

/** What `parse`, `simplify` and `derivative` return. */
export interface MathjsExpression {
  isNode: true;
}

/** T, with the values of mathjs wherever it has numbers, arrays and formulas. */
export type OrMathjs<T> = T extends number
  ? T | MathjsNumber
  : T extends string
    ? T | MathjsExpression
    : T extends ArrayLike<infer Entry>
      ? T | ArrayLike<OrMathjs<Entry>> | MathjsMatrix
      : // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- functions and our own results stay as they are
        T extends Function | { readonly kind: string }
        ? T
        : WithMathjs<T>;

/** The same for the fields of an object, such as a call's options. `digits` decides the type of a result, and stays. */
export type WithMathjs<T> = { [Key in keyof T]: Key extends "digits" ? T[Key] : OrMathjs<T[Key]> };

/** A sparse matrix as mathjs writes it in JSON: by columns, where column j is the entries from ptr[j] to ptr[j + 1]. */
export interface SparseData {
  mathjs: "SparseMatrix";
  values: unknown[];
  index: number[];
  ptr: number[];
  size: number[];
}

interface Marked {
  isFraction?: true;
  isBigNumber?: true;
  isMatrix?: true;
  isSparseMatrix?: true;
  isNode?: true;
  isAccessorNode?: true;
  valueOf(): unknown;
  toJSON(): SparseData;
  toString(options?: object): string;
  filter(test: (node: Marked) => unknown): Marked[];
}

/** A fraction or a BigNumber as the nearest double. Anything else stays as it is. */
export function plainNumber(value: unknown): unknown {
  const marked = value as Marked | null | undefined;
  return marked?.isFraction || marked?.isBigNumber ? Number(marked.valueOf()) : value;
}

/** A BigNumber as its decimal string, which has all its digits. Anything else stays as it is. */
export const spelledOut = (value: unknown): unknown => ((value as Marked | null)?.isBigNumber ? String(value) : value);

export const isSparseData = (value: unknown): value is SparseData =>
  (value as SparseData | null | undefined)?.mathjs === "SparseMatrix";

/** The matrix by rows. `what` starts the sentence of an error. */
export function sparseRows(
  { values, index, ptr, size }: SparseData,
  what: string,
): { pattern: Pattern; values: unknown[] } {
  const areCounts = (list: unknown, end: number): list is number[] =>
    Array.isArray(list) && list.every((count) => Number.isInteger(count) && count >= 0 && count <= end);
  const isSound =
    areCounts(size, LIMITS.arrayEntries) &&
    size.length === 2 &&
    Array.isArray(values) &&
    areCounts(index, size[0] - 1) &&
    index.length === values.length &&
    areCounts(ptr, values.length) &&
    ptr.length === size[1] + 1 &&
    ptr.every((start, j) => (j === 0 ? start === 0 : start >= ptr[j - 1])) &&
    ptr[size[1]] === values.length;
  if (!isSound) throw new InputError(`${what} is a sparse matrix whose values, index, ptr and size do not agree.`);
  const byColumns = { rows: size[1], columns: size[0], start: Int32Array.from(ptr), column: Int32Array.from(index) };
  const { pattern, from } = transposition(byColumns);
  for (let i = 0; i < pattern.rows; i++)
    for (let e = pattern.start[i] + 1; e < pattern.start[i + 1]; e++)
      if (pattern.column[e] === pattern.column[e - 1])
        throw new InputError(`${what} is a sparse matrix that holds its entry [${i}, ${pattern.column[e]}] twice.`);
  return { pattern, values: Array.from(from, (e) => values[e]) };
}

export function sparseData(pattern: Pattern, valueAt: (place: number) => unknown): SparseData {
  const { pattern: byColumns, from } = transposition(pattern);
  const [index, ptr] = [Array.from(byColumns.column), Array.from(byColumns.start)];
  return {
    mathjs: "SparseMatrix",
    values: Array.from(from, valueAt),
    index,
    ptr,
    size: [pattern.rows, pattern.columns],
  };
}

function formulaOf(expression: Marked): string {
  const [entry] = expression.filter((node) => node.isAccessorNode);
  if (!entry) return expression.toString({ implicit: "show" });
  throw new InputError(
    `In the mathjs expression "${entry}", indices count from 1, and ours count from 0; give the formula as text.`,
  );
}

/** Options hold arrays of arrays at most a few levels down. The limit also ends the walk through a circular object. */
const DEEPEST = 6;

export interface Reading {
  /** Keeps a sparse matrix as `SparseData`, unless it is one column. */
  sparse?: boolean;
  /** Leaves fractions and BigNumbers, for a reader that keeps their digits. */
  exact?: boolean;
  /** Leaves a matrix of one column its rows. */
  columns?: boolean;
}

/**
 * A value with plain arrays, numbers and formulas in place of those of mathjs, at any depth. A column becomes a vector.
 * Whatever holds none of them is returned itself, and not a copy.
 */
export function plain<T>(value: OrMathjs<T> | WithMathjs<T> | T, reading: Reading = {}): T {
  const walk = (item: unknown, depth: number): unknown => {
    if (typeof item !== "object" || item === null || depth > DEEPEST) return item;
    const marked = item as Marked & Matrix;
    if (marked.isFraction === true || marked.isBigNumber === true) return reading.exact ? item : plainNumber(item);
    if (marked.isNode === true) return formulaOf(marked);
    if (marked.isMatrix === true) {
      const [rows, columns = 0] = marked.size();
      if (marked.isSparseMatrix && reading.sparse && columns > 1) return walk(marked.toJSON(), 0);
      if (marked.isSparseMatrix && rows * columns > LIMITS.arrayEntries)
        throw new InputError(`A sparse matrix of ${rows} × ${columns} stands where a dense array is needed.`);
      return walk(columns === 1 && !reading.columns ? (marked.valueOf() as unknown[]).flat() : marked.valueOf(), 0);
    }
    if (Array.isArray(item)) {
      let copy: unknown[] | undefined;
      for (let k = 0; k < item.length; k++) {
        const entry = typeof item[k] === "object" ? walk(item[k], depth + 1) : item[k];
        if (!Object.is(entry, item[k])) (copy ??= item.slice())[k] = entry;
      }
      return copy ?? item;
    }
    // Our own results, and instances of classes, hold nothing of mathjs.
    const isInstance = Object.getPrototypeOf(Object.getPrototypeOf(item) ?? Object.prototype) !== null;
    if (isInstance || typeof (item as { kind?: unknown }).kind === "string") return item;
    const changes = Object.entries(item).flatMap(([key, entry]) => {
      const changed = walk(entry, depth + 1);
      return Object.is(changed, entry) ? [] : [[key, changed]];
    });
    return changes.length === 0 ? item : { ...item, ...Object.fromEntries(changes) };
  };
  return walk(value, 0) as T;
}

/** The options that the method reads in the precision of the run. */
const EXACT_OPTIONS = ["k", "theta", "alpha", "stepLength", "growth", "sigma", "solution", "method", "methods"];

/** The options of a call that may run in many digits, as plain values. Those that count to every digit keep them. */
export function plainOptions<T>(options: WithMathjs<T> | T): T {
  if (plain<unknown>(options) === options) return options as T;
  const read = ([key, value]: [string, unknown]) => [key, plain(value, { exact: EXACT_OPTIONS.includes(key) })];
  return Object.fromEntries(Object.entries(options as object).map(read)) as T;
}
