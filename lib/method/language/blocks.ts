// Matrices from their blocks, and parts of matrices by index.
import * as sparse from "../numbers/sparse.js";
import { checkSize } from "./effort.js";
import { Mistake } from "./mistake.js";
import {
  build,
  entryAt,
  expanded,
  fromSparse,
  full,
  isScalar,
  type Numbers,
  shapeOf,
  sparseOf,
  type Value,
  vector,
} from "./value.js";

/** A block, or a literal 0, which like I takes its size from the other blocks of its row and column. */
export type Block = Value | "zero";

/** JavaScript takes only so many arguments in one call. */
const MOST_ARGUMENTS = 1000;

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
      block === "zero"
        ? fromSparse(ar, sparse.zeros(ar, heights[i] ?? 1, widths[j] ?? 1))
        : expanded(ar, block, heights[i] ?? 1),
    ),
  );
}

/** [A, B; C, D], which is sparse if any block is. */
export function fromBlocks(ar: Numbers, grid: Block[][]): Value {
  if (grid.length === 0) return vector([]);
  const blocks = sized(ar, grid);
  const widthOf = (row: Value[]) => row.reduce((total, { columns }) => total + columns, 0);
  const [rows, columns] = [blocks.reduce((total, row) => total + row[0].rows, 0), widthOf(blocks[0])];
  blocks.forEach((row, i) => {
    const misfit = row.find(({ rows }) => rows !== row[0].rows);
    if (misfit)
      throw new Mistake(
        `${shapeOf(row[0])} cannot stand beside ${shapeOf(misfit)}; a comma puts blocks side by side, and a semicolon stacks them.`,
      );
    if (widthOf(row) !== columns)
      throw new Mistake(`block row ${i + 1} has the width ${widthOf(row)}, but the first has the width ${columns}.`);
  });
  const all = blocks.flat();
  if (all.some((block) => block.pattern))
    return fromSparse(
      ar,
      sparse.fromBlocks(
        ar,
        blocks.map((row) => row.map((block) => sparseOf(ar, block))),
      ),
    );
  checkSize(rows, columns, ar.digits);
  const logical = all.every((block) => block.logical);
  const entries: unknown[] = [];
  if (columns === 1 && all.length < MOST_ARGUMENTS)
    return { rows, columns, entries: all[0].entries.concat(...all.slice(1).map((block) => block.entries)), logical };
  for (const row of blocks)
    for (let i = 0; i < row[0].rows; i++)
      for (const block of row) for (let j = 0; j < block.columns; j++) entries.push(entryAt(block, i, j));
  return { rows, columns, entries, logical };
}

/** The places that an index picks among `count`: all, those where a comparison holds, or those listed. */
function picked(ar: Numbers, given: Value | undefined, count: number, noun: string): number[] {
  const all = () => new Array<number>(count).fill(0).map((_, i) => i);
  if (!given) return all();
  const index = full(ar, given);
  if (index.logical) {
    if (index.entries.length === count) return all().filter((i) => !ar.isZero(index.entries[i]));
    throw new Mistake(`the comparison has length ${index.entries.length}, but the number of ${noun} is ${count}.`);
  }
  return index.entries.map((entry) => {
    const i = ar.toNumber(entry);
    if (Number.isInteger(i) && i >= 0 && i < count) return i;
    throw new Mistake(`there is no index ${i}: indices count from 0, and the number of ${noun} is ${count}.`);
  });
}

function placesOf(ar: Numbers, value: Value, indices: (Value | undefined)[]): [rows: number[], columns: number[]] {
  if (indices.length > 2 || indices.length === 0)
    throw new Mistake("there are one or two indices, for the rows and the columns.");
  return [
    picked(ar, indices[0], value.rows, value.columns === 1 ? "entries" : "rows"),
    picked(ar, indices[1], value.columns, "columns"),
  ];
}

/** v[i] and A[i] pick rows, and A[i, j] picks rows and columns. */
export function indexed(ar: Numbers, value: Value, indices: (Value | undefined)[]): Value {
  const [rows, columns] = placesOf(ar, value, indices);
  if (!value.pattern)
    return {
      ...build(rows.length, columns.length, (i, j) => entryAt(value, rows[i], columns[j])),
      logical: value.logical,
    };
  const part = sparse.pickedRows(ar, sparseOf(ar, value), rows);
  return fromSparse(
    ar,
    indices[1] ? sparse.transposed(ar, sparse.pickedRows(ar, sparse.transposed(ar, part), columns)) : part,
  );
}

/** A copy of `value` after `value[indices] = given`. A number goes to every place, and the last of repeated places wins. */
export function replaced(ar: Numbers, value: Value, indices: (Value | undefined)[], given: Value): Value {
  if (value.identity) throw new Mistake("I has no order here; write identity(n).");
  const [rows, columns] = placesOf(ar, value, indices);
  const part = expanded(ar, given, rows.length);
  if (!isScalar(part) && (part.rows !== rows.length || part.columns !== columns.length))
    throw new Mistake(`${rows.length} × ${columns.length} entries cannot be given ${shapeOf(part)}.`);
  if (!value.pattern) {
    const [entries, source] = [value.entries.slice(), full(ar, part)];
    rows.forEach((row, i) =>
      columns.forEach(
        (column, j) =>
          (entries[row * value.columns + column] = isScalar(part) ? part.entries[0] : entryAt(source, i, j)),
      ),
    );
    return { rows: value.rows, columns: value.columns, entries, logical: value.logical && part.logical };
  }
  const spread = () =>
    ar.isZero(part.entries[0])
      ? sparse.zeros(ar, rows.length, columns.length)
      : sparseOf(
          ar,
          build(rows.length, columns.length, () => part.entries[0]),
        );
  return fromSparse(
    ar,
    sparse.withPart(ar, sparseOf(ar, value), rows, columns, isScalar(part) ? spread() : sparseOf(ar, part)),
  );
}
