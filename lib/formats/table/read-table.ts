import { counted, described, distinctNames, entriesOf, optionalText, wholeNumber } from "../../model/checks.js";
import { cellFault, markAsFromTable, tableOf } from "../../model/table-cells.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { readBytes } from "../text-file.js";
import { columnsOf, faultOf, type TableColumn } from "./columns.js";
import { type Layout, layoutOf } from "./layout.js";
import { columnNames } from "./names.js";
import { ONE_COLUMN, rowsOf, separatorOf, SPACES, tableText, usualWidth } from "./rows.js";

/** What `readTable` would otherwise work out from the file, and the matrices to make of its columns. */
export interface TableOptions {
  /** One character. A space stands for any run of spaces and tabs. */
  separator?: string;
  decimal?: "." | ",";
  /** The row that holds the names, counted from 1 as in a spreadsheet; or 0 if there is none. */
  header?: number;
  /** The first row of data, counted in the same way. Rows between it and the header are left out. */
  firstRow?: number;
  /** The last row of data. */
  lastRow?: number;
  /** A name for each column, in the place of those in the file. */
  names?: readonly string[];
  /** For a file that is not Unicode, as in "windows-1251" or "shift_jis". */
  encoding?: string;
  /** Further entries for the table, each an array of rows made of the named columns, as in `{ X: ["age", "dose"] }`. */
  matrices?: Readonly<Record<string, readonly string[]>>;
}

/** A table's columns by name. Each is an array of numbers, or of strings for a column of text; only the file knows which. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type DataTable = Record<string, any[]>;

/** What a table's display shows beside its columns. */
export interface TableSource {
  path: string;
  columns: TableColumn[];
  /** Each entry's row in the file. */
  rowNumbers: number[];
  notes: string[];
  /** Of rows that are used although they may not be data. */
  warnings: string[];
}

const OPTIONS = ["separator", "decimal", "header", "firstRow", "lastRow", "names", "encoding", "matrices"];
const sources = new WeakMap<object, TableSource>();

/** Where a value came from, if it is a result of `readTable`. */
export const tableSourceOf = (value: unknown): TableSource | undefined => sources.get(value as object);

function checkOptions(options: TableOptions): void {
  checkKeys(options, OPTIONS, "readTable");
  const { separator, decimal, header, firstRow, lastRow, names, encoding } = options;
  if (separator !== undefined && !(typeof separator === "string" && /^[^"\r\n\\\]^\w\ufeff]$/.test(separator)))
    throw new InputError(`The separator must be one character, such as "," or "\\t", not ${described(separator)}.`);
  if (decimal !== undefined && decimal !== "." && decimal !== ",")
    throw new InputError(`The option "decimal" must be "." or ",", not ${described(decimal)}.`);
  if (header !== undefined) wholeNumber(header, `The option "header"`, 0, LIMITS.tableCells);
  if (lastRow !== undefined) wholeNumber(lastRow, `The option "lastRow"`, 1, LIMITS.tableCells);
  if (firstRow !== undefined)
    wholeNumber(firstRow, `The option "firstRow"`, (header ?? 0) + 1, lastRow ?? LIMITS.tableCells);
  if (names !== undefined) distinctNames(names, "names");
  optionalText(encoding, `The option "encoding"`);
}

/** Counts without parsing, so that a file that is too large is refused before its cells take any memory. */
function checkSize(text: string, separator: string, path: string): void {
  let cells = 0;
  const mark = separator.charCodeAt(0);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || (code === mark && (mark !== 32 || text.charCodeAt(at + 1) !== 32))) cells++;
  }
  if (cells > LIMITS.tableCells)
    throw new InputError(`"${path}" has more than the limit of ${LIMITS.tableCells} cells.`);
}

function separated(text: string, path: string, options: TableOptions): Layout & { separator: string } {
  const { separator, names, header, firstRow = 0, lastRow = Infinity } = options;
  const using = (separator: string) => {
    checkSize(text, separator, path);
    const { rows, unquoted = Infinity } = rowsOf(text, separator);
    const layout = { ...layoutOf(rows, path, options), separator };
    if (unquoted < Infinity && unquoted <= lastRow)
      layout.refusal = `Row ${unquoted} of "${path}" opens a quote that is not closed.`;
    return layout;
  };
  // A preamble may be written in another way than the table.
  const preamble = header ? header - 1 : firstRow - 2;
  let layout = using(separator ?? (names?.length === 1 ? ONE_COLUMN : separatorOf(text, preamble)));
  if ((layout.header?.cells.length ?? 0) < 2 && !separator && !names && layout.separator !== ONE_COLUMN) {
    // Under a single name, the comma of 1,5 is a decimal mark, and the space of 1 500 groups digits.
    const single = using(ONE_COLUMN);
    if (single.header && isNumeric(single)) layout = single;
  }
  if (layout.refusal) throw new InputError(layout.refusal);
  return layout;
}

function isNumeric({ data }: Layout): boolean {
  return !columnsOf(data, [{ index: 0, name: "", header: "" }], ONE_COLUMN)[0].isText;
}

/** The columns that hold anything, with their names. */
function namedColumns(
  { header, units, data, separator }: Layout & { separator: string },
  path: string,
  names: TableOptions["names"],
) {
  if (data.length === 0) throw new InputError(`"${path}" has no rows of data.`);
  const usual = usualWidth(data);
  const width = !header || (names?.length === usual && usual > header.cells.length) ? usual : header.cells.length;
  const long = data.find(({ cells }) => cells.length > width && cells.slice(width).some(Boolean));
  if (long)
    throw new InputError(
      `Row ${long.number} of "${path}" has ${counted(long.cells.length, "cell")}, but ${header ? `the header in row ${header.number} has` : "most have"} ${width}; is a separator inside a number or a text that has no quotes? If a column only lacks a name, give "names" for all.`,
    );
  // Between spaces, an empty cell leaves no trace, and those after it would move to the wrong columns.
  const short = separator === SPACES && data.find(({ cells }) => cells.length < width);
  if (short)
    throw new InputError(
      `Row ${short.number} of "${path}" has ${counted(short.cells.length, "cell")} between spaces, where ${width} are expected; write NA for a missing value, and put a name with spaces in quotes.`,
    );
  if (width * data.length > LIMITS.tableCells)
    throw new InputError(`"${path}" has more than the limit of ${LIMITS.tableCells} cells.`);
  const indices = Array.from({ length: width }, (_, j) => j).filter(
    (j) => header?.cells[j] || data.some(({ cells }) => cells[j]),
  );
  if (names && names.length !== indices.length)
    throw new InputError(
      `"names" has ${counted(names.length, "name")}, but "${path}" has ${counted(indices.length, "column")}.`,
    );
  const headers = indices.map((j) => {
    const unit = units?.cells[j]?.replace(/^[([](.*)[)\]]$|^-$/, "$1");
    return `${header?.cells[j]?.replace(/^#\s*(?=.)/, "") ?? ""}${unit ? ` (${unit})` : ""}`;
  });
  const chosen = names ?? columnNames(headers, indices, path);
  return indices.map((index, k) => ({ index, name: chosen[k], header: headers[k] }));
}

function matrixOf(table: DataTable, name: string, members: unknown): number[][] {
  if (Object.hasOwn(table, name)) throw new InputError(`The matrix "${name}" has the name of a column.`);
  const columns = distinctNames(members, `matrices.${name}`).map((member) => {
    if (Object.hasOwn(table, member)) return table[member];
    throw new InputError(`Unknown column "${member}" in the matrix "${name}"${suggestion(member, Object.keys(table))}`);
  });
  if (columns.length === 0) throw new InputError(`The matrix "${name}" needs at least one column.`);
  const rows = columns[0].map((_, i) => columns.map((column) => (typeof column[i] === "number" ? column[i] : NaN)));
  return markAsFromTable(rows, (i, j) => cellFault(columns[j], i), tableOf(columns[0]));
}

/**
 * Reads a CSV or TSV file into its columns, which can be a problem's parameters. The separator, the decimal mark, the
 * encoding and the header's row are worked out from the file. A header such as "Body mass (kg)" gives the name `Body_mass`.
 * A cell that is not a number is NaN, and a model that uses it gets an error with its row and column.
 *
 * @example
 * ```ts
 * import { writeFileSync } from "node:fs";
 * writeFileSync("decay.csv", "t (s);y\n0;2,0\n1;1,2\n2;0,7\n");
 * const data = readTable("decay.csv");
 * data.y; // [2, 1.2, 0.7]
 * ```
 */
export function readTable(path: string, options: TableOptions = {}): DataTable {
  checkOptions(options);
  const notes: string[] = [];
  const layout = separated(tableText(readBytes(path), path, options.encoding, notes), path, options);
  const wanted = namedColumns(layout, path, options.names);
  const columns = columnsOf(layout.data, wanted, layout.separator, options.decimal);
  const rowNumbers = layout.data.map(({ number }) => number);
  const key = columns.find(
    ({ values }) => typeof values[0] === "string" && new Set<unknown>(values).size === values.length,
  );
  const origin = { key: key && { name: key.name, column: key.values as string[] } };
  const marked = (column: TableColumn, k: number) =>
    markAsFromTable(column.values, (i) => faultOf(column, wanted[k].index, i, rowNumbers, path), origin);
  const table: DataTable = Object.fromEntries(columns.map((column, k) => [column.name, marked(column, k)]));
  for (const [name, members] of entriesOf(options.matrices, "matrices", `{ X: ["a", "b"] }`))
    Object.defineProperty(table, name, { value: matrixOf(table, name, members), enumerable: true, writable: true });
  sources.set(table, { path, columns, rowNumbers, notes: [...notes, ...layout.notes], warnings: layout.warnings });
  return table;
}
