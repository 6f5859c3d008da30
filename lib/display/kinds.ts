import { Matrix } from "ml-matrix";
import { view, type Content, type Figure, type View } from "./toolkit.js";
import { matrixView, plainMatrixView } from "./views/matrix.js";

/** The display of each result, by its `kind`. */
const KINDS: Record<string, (value: never) => Content> = {
  figure: (figure: Figure) => figure,
  matrix: matrixView,
  sparseMatrix: matrixView,
  view: (value: View) => value,
};

/** The display of a value, or undefined if it is not one of ours. */
export function viewOf(value: unknown): View | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { kind } = value as { kind?: unknown };
  if (typeof kind === "string" && Object.hasOwn(KINDS, kind)) return view(KINDS[kind](value as never));
  if (Matrix.isMatrix(value)) return plainMatrixView(value);
  return undefined;
}
