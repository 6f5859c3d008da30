// Matrices from their blocks, and parts of matrices by index.
import { checkSize } from "./effort.js";
import { Mistake } from "./tokens.js";
import { build, entryAt, expanded, type Numbers, rowsOf, shapeOf, type Value } from "./value.js";

/** A block, or a literal 0, which like I takes its size from the other blocks of its row and column. */
export type Block = Value | "zero";

const hasSize = (block: Block): block is Value => block !== "zero" && !block.identity;

/** Gives every 0 and I its size. One that nothing else decides is a single row or column. */
function sized(ar: Numbers, grid: Block[][]): Value[][] {
  const regular = grid.every((row) => row.length === grid[0].length);
  const heights = grid.map((row) => row.find(hasSize)?.rows);
  const widths = regular ? grid[0].map((_, j) => grid.map((row) => row[j]).find(hasSize)?.columns) : [];
  // I is square, so it passes a size from its row to its column, or back.
  for (let pass = 0; regular && pass < grid.length; pass++)
    grid.forEach((row, i) =>
      row.forEach((block, j) => {
        if (block === "zero" || !block.identity) return;
        heights[i] ??= widths[j];
        widths[j] ??= heights[i];
      }),
    );
  return grid.map((row, i) =>
    row.map((block, j) =>
      block === "zero" ? build(heights[i] ?? 1, widths[j] ?? 1, () => ar.zero) : expanded(ar, block, heights[i] ?? 1),
    ),
  );
}

/** [A, B; C, D] */
export function fromBlocks(ar: Numbers, grid: Block[][]): Value {
  if (grid.length === 0) return { rows: 0, columns: 1, entries: [] };
  const blocks = sized(ar, grid);
  const widthOf = (row: Value[]) => row.reduce((total, { columns }) => total + columns, 0);
  const columns = widthOf(blocks[0]);
  checkSize(
    blocks.reduce((total, row) => total + row[0].rows, 0),
    columns,
  );
  const lines = blocks.flatMap((row, i) => {
    const misfit = row.find(({ rows }) => rows !== row[0].rows);
    if (misfit)
      throw new Mistake(
        `${shapeOf(row[0])} cannot stand beside ${shapeOf(misfit)}; a comma puts blocks side by side, and a semicolon stacks them.`,
      );
    if (widthOf(row) !== columns)
      throw new Mistake(`block row ${i + 1} has the width ${widthOf(row)}, but the first has the width ${columns}.`);
    const parts = row.map(rowsOf);
    return parts[0].map((_, line) => parts.flatMap((part) => part[line]));
  });
  const logical = blocks.every((row) => row.every((block) => block.logical));
  return { ...build(lines.length, columns, (i, j) => lines[i][j]), logical };
}

/** The places that an index picks among `count`: all, those where a comparison holds, or those listed. */
function picked(ar: Numbers, index: Value | undefined, count: number, noun: string): number[] {
  const all = Array.from({ length: count }, (_, i) => i);
  if (!index) return all;
  if (index.logical) {
    if (index.entries.length === count) return all.filter((i) => !ar.isZero(index.entries[i]));
    throw new Mistake(`the comparison has length ${index.entries.length}, but the number of ${noun} is ${count}.`);
  }
  return index.entries.map((entry) => {
    const i = ar.toNumber(entry);
    if (Number.isInteger(i) && i >= 0 && i < count) return i;
    throw new Mistake(`there is no index ${i}: indices count from 0, and the number of ${noun} is ${count}.`);
  });
}

/** v[i] and A[i] pick rows, and A[i, j] picks rows and columns. */
export function indexed(ar: Numbers, value: Value, indices: (Value | undefined)[]): Value {
  if (indices.length > 2) throw new Mistake("there are at most two indices, for the rows and the columns.");
  const rows = picked(ar, indices[0], value.rows, value.columns === 1 ? "entries" : "rows");
  const columns = picked(ar, indices[1], value.columns, "columns");
  return {
    ...build(rows.length, columns.length, (i, j) => entryAt(value, rows[i], columns[j])),
    logical: value.logical,
  };
}
