import { isNumeric, powerOfTen } from "../toolkit/numbers.js";
import { columnsOf, valueOf, type Cell, type Column, type Table } from "../toolkit/table.js";
import { csvText } from "./escape.js";

/** Numbers keep every digit. */
function field(cell: Cell, { type }: Column): string {
  const value = valueOf(cell);
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return String(value);
  if (typeof value === "number" || (type !== "text" && isNumeric(value)))
    return String(type === "log10" ? powerOfTen(Number(value)) : value);
  const number = typeof value === "object" && value.spans.length === 1 && value.spans[0].number;
  return number && isNumeric(number.value) ? String(number.value) : csvText(value);
}

export function renderCsv(table: Table): string {
  const columns = columnsOf(table);
  const head = columns.map(({ title }) => csvText(title));
  const body = table.rows.map((row) => columns.map((column, j) => field(row[j], column)));
  return [head, ...body].map((fields) => `${fields.join(",")}\n`).join("");
}
