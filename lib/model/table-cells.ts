// Lets a model say which cell of which file is at fault, when it uses an entry of a table that is not a number.

/** The fault of the entry in a row, and for a matrix in a column too. Both count from 0. */
export type CellFaults = (row: number, column: number) => string | undefined;

/** What the columns of one table share. Its key is its first column of text with a name of its own in every row. */
export interface TableOrigin {
  readonly key?: { readonly name: string; readonly column: readonly string[] };
}

const faultsByArray = new WeakMap<object, CellFaults>();
const tablesByArray = new WeakMap<object, TableOrigin>();

/** Marks an array as a column, or a matrix, of a table that was read from a file. */
export function markAsFromTable<T extends object>(array: T, faults: CellFaults, table?: TableOrigin): T {
  if (table) tablesByArray.set(array, table);
  faultsByArray.set(array, faults);
  return array;
}

/** A table may hold text and gaps that no formula uses, so its arrays are checked only where they are used. */
export const isFromTable = (value: unknown): boolean => faultsByArray.has(value as object);

/** The same object for all the columns of one table, whose entries therefore belong together row by row. */
export const tableOf = (value: unknown): TableOrigin | undefined => tablesByArray.get(value as object);

/** A sentence that says why an entry of a table's array is not a number, with its file, row and column. */
export function cellFault(value: unknown, row: number, column = 0): string | undefined {
  return faultsByArray.get(value as object)?.(row, column);
}
