import type { DataTable, TableSource } from "../../formats/table/read-table.js";
import { cellFault } from "../../model/table-cells.js";
import { type Cell, counted, heading, note, table, verdict, view, type View } from "../toolkit.js";

const SHOWN_ROWS = 10;
const MOST_WARNINGS = 3;

/** A table as it is now, under the names that formulas use, with what was left out of its file and what is not a number. */
export function dataTableView(data: DataTable, source: TableSource): View {
  const { path, columns, rowNumbers, notes } = source;
  const read = new Map<unknown, (typeof columns)[number]>(columns.map((column) => [column.values, column]));
  const isMatrix = (values: unknown[]) => Array.isArray(values[0]);
  const arrays = Object.entries(data).filter(([, values]) => Array.isArray(values));
  const shown = arrays.filter(([, values]) => !isMatrix(values));
  const cell = (values: unknown[], i: number): Cell => {
    const value = values[i];
    if (typeof value !== "number") return value === undefined ? "" : String(value);
    return Number.isNaN(value) ? { value: read.get(values)?.unread.get(i) ?? "", tone: "bad" } : value;
  };
  const length = shown.reduce((most, [, values]) => Math.max(most, values.length), 0);
  const warnings = shown.flatMap(([, values]) => {
    const bad = values.filter(Number.isNaN).length;
    const first = bad > 0 && cellFault(values, values.findIndex(Number.isNaN));
    return first ? [bad > 1 ? `${first} In all, ${counted(bad, "cell")} of that column cannot be used.` : first] : [];
  });
  const renamed = columns.filter(({ name, header }) => header && header !== name);
  const matrices = arrays.filter(([, values]) => isMatrix(values));
  return view(
    heading(path, `${counted(rowNumbers.length, "row")} · ${counted(shown.length, "column")}`),
    table({
      columns: shown.map(([name, values]) => ({
        title: name,
        type: typeof values[0] === "string" ? "text" : "number",
      })),
      rows: Array.from({ length }, (_, i) => shown.map(([, values]) => cell(values, i))),
      maxRows: SHOWN_ROWS,
    }),
    source.warnings.map((warning) => verdict("warn", warning)),
    warnings.slice(0, MOST_WARNINGS).map((warning) => verdict("warn", warning)),
    warnings.length > MOST_WARNINGS &&
      note(`${counted(warnings.length - MOST_WARNINGS, "more column")} with such cells.`),
    renamed.length > 0 &&
      note(`In the file, ${renamed.map(({ name, header }) => `${name} is "${header}"`).join(", ")}.`),
    matrices.map(([name, rows]) => note(`${name} is a matrix of ${rows.length} × ${rows[0].length}.`)),
    notes.map((text) => note(text)),
  );
}
