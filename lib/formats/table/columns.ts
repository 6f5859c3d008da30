// Turns the cells of a table into columns of numbers, and says what is wrong with each cell that is not one.
import { described } from "../../model/checks.js";
import { columnLetters } from "./names.js";
import { type DecimalMark, holdsNumbers, isMissing, numberIn, type Readings } from "./numbers.js";
import type { Row } from "./rows.js";

export interface TableColumn {
  name: string;
  /** As in the file, with any units. */
  header: string;
  /** Numbers, with NaN for each cell that is not one; or, for a column that is mostly text, its texts. */
  values: number[] | string[];
  isText: boolean;
  /** The text of each cell that is not a finite number, by its index. */
  unread: Map<number, string>;
}

/** The marks that some cell can only be read with. */
type Evidence = Set<DecimalMark>;

const isAmbiguous = (readings: Readings) => Math.abs(readings["."] - readings[","]) > 0;

/** Reads the cells that have one reading, and returns the indices of those that have two, as 1,234 does. */
function readColumn(column: TableColumn, cells: string[], evidence: Evidence, mark?: DecimalMark): number[] {
  const ambiguous: number[] = [];
  let texts = 0;
  column.values = cells.map((cell, i) => {
    const readings = numberIn(cell);
    let value = NaN;
    if (!readings) texts += Number(!isMissing(cell));
    else if (mark) value = readings[mark];
    else if (isAmbiguous(readings)) ambiguous.push(i);
    else {
      const only = Number.isNaN(readings["."]) ? "," : ".";
      if (Number.isNaN(readings["."]) || Number.isNaN(readings[","])) evidence.add(only);
      value = readings[only];
    }
    if (!Number.isFinite(value)) column.unread.set(i, cell);
    return value;
  });
  column.isText = texts > 0 && !holdsNumbers(cells);
  if (!column.isText) return ambiguous;
  column.values = cells;
  evidence.clear();
  return [];
}

/**
 * The decimal mark of a cell such as 1,234 or 1.234, when no other cell shows it. A semicolon as the separator goes with
 * a decimal comma, and any other with a point. A cell that has only the other mark may mean either, and stays unread.
 */
function customaryMark(cell: string, separator: string): DecimalMark | undefined {
  const mark = separator === ";" ? "," : ".";
  return cell.includes(mark) ? mark : undefined;
}

/** The decimal mark is decided by the cell itself, then by its column, and then by the whole table. */
export function columnsOf(
  data: readonly Row[],
  wanted: readonly { index: number; name: string; header: string }[],
  separator: string,
  mark?: DecimalMark,
): TableColumn[] {
  const read = wanted.map(({ index, name, header }) => {
    const column: TableColumn = { name, header, values: [], isText: false, unread: new Map() };
    const evidence: Evidence = new Set();
    const cells = data.map((row) => row.cells[index] ?? "");
    return { column, evidence, ambiguous: readColumn(column, cells, evidence, mark) };
  });
  const inTable: Evidence = new Set(read.flatMap(({ evidence }) => [...evidence]));
  for (const { column, evidence, ambiguous } of read) {
    const shown = [...(evidence.size > 0 ? evidence : inTable)];
    for (const i of ambiguous) {
      const cell = column.unread.get(i)!;
      const chosen = shown.length > 1 ? undefined : (shown[0] ?? customaryMark(cell, separator));
      if (!chosen) continue;
      column.values[i] = numberIn(cell)![chosen];
      column.unread.delete(i);
    }
  }
  return read.map(({ column }) => column);
}

/** Why entry i of a column is not a number. `rowNumbers` has each entry's row in the file, and `index` is the column's place. */
export function faultOf(
  { name, isText, unread }: TableColumn,
  index: number,
  i: number,
  rowNumbers: readonly number[],
  path: string,
): string | undefined {
  // In a column of text, the cell to blame is one that is not a number.
  const at = isText && !unread.has(i) ? unread.keys().next().value! : i;
  const cell = unread.get(at);
  if (cell === undefined) return undefined;
  const place = `Row ${rowNumbers[at]}, column ${columnLetters(index)} ("${name}") of "${path}"`;
  if (cell === "") return `${place} is empty, where a number is needed.`;
  const readings = numberIn(cell);
  if (Math.abs(readings?.["."] ?? 0) === Infinity) return `${place} holds "${cell}", where a finite number is needed.`;
  if (!readings || !isAmbiguous(readings)) return `${place} holds ${described(cell)}, which is not a number.`;
  return `${place} holds "${cell}", which may be ${readings["."]} or ${readings[","]}; give readTable decimal: "." or decimal: ",".`;
}
