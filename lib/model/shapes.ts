// The shapes of variables, parameters and expressions, and the arrays that users give for them.
import { InputError } from "../support/errors.js";
import { LIMITS } from "../support/limits.js";
import { isSparseData, type SparseData, sparseRows } from "../support/mathjs.js";
import { type Pattern, placeIn, rowOfPlace } from "../support/sparse-pattern.js";
import { counted, described, isVector } from "./checks.js";
import { joinedLabels, type Label, type Labels } from "./labels.js";

/** [] for a single number, [n] for a vector, and [rows, columns] for a matrix, whose entries are stored row by row. */
export type Shape = readonly number[] & {
  /** The names along each axis that has any. */
  readonly labels?: readonly (Labels | undefined)[];
};

/** A shape with these names along its axes. */
export const labelled = (sizes: number[], ...labels: (Labels | undefined)[]): Shape =>
  labels.some(Boolean) ? Object.assign(sizes, { labels }) : sizes;

/** What is used of an ml-matrix. */
export interface MatrixLike {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

/** A vector or a matrix: an array, an array of rows, or an ml-matrix. */
export type ArrayOf<Entry> = ArrayLike<Entry> | ArrayLike<ArrayLike<Entry>> | MatrixLike;

/** A named variable or parameter of any shape. `offset` is the place of its first entry among all of them. */
export interface Block {
  readonly name: string;
  readonly shape: Shape;
  readonly offset: number;
  /** Of a sparse matrix, the entries that it holds. The others are 0, and take no place. */
  readonly pattern?: Pattern;
  /** The entries of a parameter that is a column of text. */
  readonly texts?: readonly string[];
}

export const sizeOf = (shape: Shape): number => (shape[0] ?? 1) * (shape[1] ?? 1);

/** How many entries a block holds. */
export const storedIn = ({ shape, pattern }: Pick<Block, "shape" | "pattern">): number =>
  pattern ? pattern.column.length : sizeOf(shape);

/** The place in a block of its entry k, counted row by row; or −1 for a zero of a sparse matrix. */
export const placeOfEntry = ({ pattern }: Pick<Block, "pattern">, k: number): number =>
  pattern ? placeIn(pattern, Math.floor(k / pattern.columns), k % pattern.columns) : k;

/** A vector is a column, so it has the shape of a matrix with one column. */
export const sameShape = (a: Shape, b: Shape): boolean => a[0] === b[0] && (a[1] ?? 1) === (b[1] ?? 1);

export function shapeText(shape: Shape): string {
  if (shape.length === 0) return "a single number";
  if (shape.length === 1) return `a vector of ${counted(shape[0], "entry", "entries")}`;
  return `a ${shape[0]} × ${shape[1]} ${shape[0] === 1 ? "row" : "matrix"}`;
}

/** The indices of entry k: its names where it has any, and otherwise its positions. */
export function labelsAt(shape: Shape, k: number): Label[] {
  const positions = shape.length === 2 ? [Math.floor(k / shape[1]), k % shape[1]] : shape.map(() => k);
  return positions.map((position, axis) => shape.labels?.[axis]?.names[position] ?? position);
}

/** The indices of entry k, as in "2", "1,0" or "Oslo". */
export function indexText(shape: Shape, k: number): string {
  if (shape.labels) return joinedLabels(labelsAt(shape, k));
  return shape.length === 1 ? `${k}` : `${Math.floor(k / shape[1])},${k % shape[1]}`;
}

/** The name of the entry at a place of a block. */
export function entryName({ name, shape, pattern }: Omit<Block, "offset">, place: number): string {
  if (pattern) return `${name}[${rowOfPlace(pattern, place)},${pattern.column[place]}]`;
  return shape.length === 0 ? name : `${name}[${indexText(shape, place)}]`;
}

/** The names of all entries, in order: a, x[0], x[1], A[0,0], … */
export function entryNames(blocks: readonly Block[]): string[] {
  const names: string[] = [];
  for (const block of blocks) for (let k = 0, size = storedIn(block); k < size; k++) names.push(entryName(block, k));
  return names;
}

/** The block that holds an entry. */
export const blockAt = (blocks: readonly Block[], position: number): Block =>
  blocks.findLast(({ offset }) => offset <= position)!;

const isMatrixLike = (value: unknown): value is MatrixLike =>
  typeof (value as MatrixLike | null | undefined)?.get === "function" &&
  Number.isInteger((value as MatrixLike).rows) &&
  Number.isInteger((value as MatrixLike).columns);

export const isArray = (value: unknown): value is ArrayOf<unknown> => isVector(value) || isMatrixLike(value);

/** An array that a user gave, with its entries unchecked. */
export interface GivenArray {
  shape: Shape;
  /** With a pattern, k is a place in it. */
  at(k: number): unknown;
  pattern?: Pattern;
}

/** As `readArray`, but a sparse matrix stays sparse. */
export function readStored(given: ArrayOf<unknown> | SparseData, what: () => string): GivenArray {
  if (!isSparseData(given)) return readArray(given, what);
  const { pattern, values } = sparseRows(given, what());
  return { shape: [pattern.rows, pattern.columns], at: (place) => values[place], pattern };
}

/** `what` starts the sentence of an error. */
export function readArray(given: ArrayOf<unknown>, what: () => string): GivenArray {
  const array = given as ArrayLike<unknown>;
  const shape = isMatrixLike(given)
    ? [given.rows, given.columns]
    : isVector(array[0])
      ? [array.length, array[0].length]
      : [array.length];
  if (sizeOf(shape) > LIMITS.arrayEntries)
    throw new InputError(`${what()} is ${shapeText(shape)}, above the limit of ${LIMITS.arrayEntries} entries.`);
  if (isMatrixLike(given)) return { shape, at: (k) => given.get(Math.floor(k / shape[1]), k % shape[1]) };
  if (shape.length === 1) return { shape, at: (k) => array[k] };
  const [rows, columns] = [array as ArrayLike<ArrayLike<unknown>>, shape[1]];
  for (let i = 0; i < rows.length; i++) {
    if (isVector(rows[i]) && rows[i].length === columns) continue;
    const first = counted(columns, "entry", "entries");
    throw new InputError(`${what()} has uneven rows: row 0 has ${first}, but row ${i} is ${described(rows[i])}.`);
  }
  if (isVector(rows[0][0]))
    throw new InputError(`${what()} has three dimensions, but only vectors and matrices exist.`);
  return { shape, at: (k) => rows[Math.floor(k / columns)][k % columns] };
}

/** One value for all the entries of a shape, or an array of that shape. */
export function spreadOver(shape: Shape, given: unknown, what: () => string): (k: number) => unknown {
  if (shape.length === 0 || !isArray(given)) return () => given;
  const array = readArray(given, what);
  if (sameShape(array.shape, shape)) return array.at;
  throw new InputError(`${what()} must have ${shape.join(" × ")} entries, but is ${shapeText(array.shape)}.`);
}

/** Entries in their shape: a number, an array, or an array of rows. */
export function inShape<T>(shape: Shape, at: (k: number) => T): T | T[] | T[][] {
  const line = (length: number, from: number) => Array.from({ length }, (_, k) => at(from + k));
  if (shape.length < 2) return shape.length === 0 ? at(0) : line(shape[0], 0);
  return Array.from({ length: shape[0] }, (_, i) => line(shape[1], i * shape[1]));
}
