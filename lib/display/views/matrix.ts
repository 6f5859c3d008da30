import type { AbstractMatrix } from "ml-matrix";
import type { LabelledMatrix, SparseLabelledMatrix } from "../../method/labelled-matrix.js";
import { marked, matrix, view, type View } from "../toolkit.js";

export function matrixView(value: LabelledMatrix | SparseLabelledMatrix): View {
  const { name, labels, blocks } = value.layout;
  const axis = { labels, blocks: blocks.filter(({ size }) => size > 0) };
  return view(matrix({ name: marked(name), entries: value.to2DArray(), rows: axis, columns: axis }));
}

export function plainMatrixView(value: AbstractMatrix): View {
  const axis = (size: number) => ({
    labels: Array.from({ length: size }, (_, i) => ({ name: String(i) })),
    blocks: [{ name: "", size }],
  });
  return matrix({ entries: value.to2DArray(), rows: axis(value.rows), columns: axis(value.columns) });
}
