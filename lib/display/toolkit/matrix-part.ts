import type { AxisLabel } from "../../method/labelled-matrix.js";
import type { Table } from "./table.js";
import type { Text } from "./text.js";

/** The meaning of a matrix's rows, or of its columns. */
export interface MatrixAxis {
  labels: readonly { name: string; role?: AxisLabel["role"] }[];
  /** Runs of rows or columns, which are ruled off and named. */
  blocks: readonly { name: Text; size: number }[];
}

/** A matrix small enough to show entry by entry. */
export interface MatrixPart {
  name?: Text;
  entries: readonly (readonly number[])[];
  rows: MatrixAxis;
  columns: MatrixAxis;
}

/** The index at which each block starts. */
export function blockStarts({ blocks }: Pick<MatrixAxis, "blocks">): number[] {
  let start = 0;
  return blocks.map(({ size }) => (start += size) - size);
}

export function matrixAsTable({ name, entries, rows, columns }: MatrixPart): Table {
  return {
    columns: [
      { title: name ?? "", type: "text" },
      ...columns.labels.map((label) => ({ title: label.name, type: "number" as const, digits: 4 })),
    ],
    rows: entries.map((row, i) => [rows.labels[i].name, ...row]),
    maxRows: Infinity,
  };
}
