// A user's own rows or columns as a table, so that they can be exported as any display is.
import { counted, described, isRecord, isVector } from "../model/checks.js";
import { InputError } from "../support/errors.js";
import { plain } from "../support/mathjs.js";
import type { Cell, Table } from "./toolkit.js";

function cellOf(value: unknown, row: number, column: number): Cell {
  if (value === null || value === undefined) return null;
  if (typeof value === "number" || typeof value === "string" || typeof value === "boolean") return value;
  throw new InputError(
    `Row ${row}, column ${column} must hold a number, a text or a truth value, not ${described(value)}.`,
  );
}

function rowsAndTitles(value: unknown, hasTitles: boolean): { rows: unknown[][]; titles?: string[] } | undefined {
  if (Array.isArray(value) && value.length > 0 && value.every(isVector)) {
    const rows = value.map((row) => Array.from(row));
    const startsWithTitles = !hasTitles && rows.length > 1 && rows[0].every((cell) => typeof cell === "string");
    return startsWithTitles ? { rows: rows.slice(1), titles: rows[0] as string[] } : { rows };
  }
  if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
    const titles = [...new Set(value.flatMap(Object.keys))];
    return { titles, rows: value.map((row) => titles.map((title) => (Object.hasOwn(row, title) ? row[title] : null))) };
  }
  const columns = isRecord(value) ? Object.values(value) : [];
  if (columns.length === 0 || !columns.every(isVector)) return undefined;
  const length = Math.max(...columns.map((column) => column.length));
  return {
    titles: Object.keys(value as object),
    rows: Array.from({ length }, (_, i) => columns.map((column) => column[i])),
  };
}

/** An array of objects, an array of arrays whose first may hold the titles, or an object of columns; otherwise undefined. */
export function ownTable(value: unknown, hasTitles = false): Table | undefined {
  const { rows, titles } = rowsAndTitles(plain<unknown>(value), hasTitles) ?? {};
  if (!rows) return undefined;
  const width = titles?.length ?? rows[0].length;
  const uneven = rows.findIndex((row) => row.length !== width);
  if (uneven >= 0)
    throw new InputError(
      `Row ${uneven} has ${counted(rows[uneven].length, "cell")}, but the table has ${width} columns.`,
    );
  if (width === 0) return undefined;
  return {
    columns: titles ?? new Array<string>(width).fill(""),
    rows: rows.map((row, i) => row.map((cell, j) => cellOf(cell, i, j))),
  };
}
