// Any display, for a paper or another program.
import { InputError } from "../support/errors.js";
import { viewOf } from "./kinds.js";
import { renderCsv } from "./render/csv.js";
import { renderLatex } from "./render/latex.js";
import { renderText } from "./render/plain.js";
import { leaves, table, type Figure, type Table, type View } from "./toolkit.js";
import { matrixAsTable } from "./toolkit/matrix-part.js";

function displayOf(value: unknown, place: string): View {
  const content = viewOf(value);
  if (!content) throw new InputError(`${place} needs a value with a display, such as a matrix, solution or figure.`);
  return content;
}

function pick<T>(items: readonly T[], index: number, noun: string, place: string): T {
  if (items.length === 0) throw new InputError(`The display given to ${place} has no ${noun}.`);
  if (!Number.isInteger(index) || index < 0 || index >= items.length)
    throw new InputError(
      `${place} has no ${noun} ${index} to give: the display's are numbered 0 to ${items.length - 1}.`,
    );
  return items[index];
}

function tablesIn(content: View): (() => Table)[] {
  return leaves(content).flatMap((part) => {
    if (part.type === "table") return [() => part.table];
    if (part.type === "matrix") return [() => matrixAsTable(part.matrix)];
    return part.type === "data" ? [part.table] : [];
  });
}

const figuresIn = (content: View): Figure[] =>
  leaves(content).flatMap((part) => (part.type === "figure" ? [part.figure] : []));

/** A display as plain text. */
export function toText(value: unknown): string {
  return renderText(displayOf(value, "toText"));
}

/** The formulas, matrices and tables of a display as LaTeX, with every row; or only table number `index`, from 0. */
export function toLatex(value: unknown, index?: number): string {
  const content = displayOf(value, "toLatex");
  const latex = renderLatex(
    index === undefined ? content : table(pick(tablesIn(content), index, "table", "toLatex")()),
  );
  if (!latex) throw new InputError("The display given to toLatex is only a figure; use toSvg.");
  return `${latex}\n`;
}

/** A display's first table or matrix as CSV, with every row and digit; or table number `index`, from 0. */
export function toCsv(value: unknown, index = 0): string {
  return renderCsv(pick(tablesIn(displayOf(value, "toCsv")), index, "table", "toCsv")());
}

/** A display's first figure, to change or export; or figure number `index`, from 0. */
export function figureOf(value: unknown, index = 0): Figure {
  return pick(figuresIn(displayOf(value, "figureOf")), index, "figure", "figureOf");
}

/** A display's first figure as the text of an SVG file; or figure number `index`, from 0. */
export async function toSvg(value: unknown, index = 0): Promise<string> {
  return pick(figuresIn(displayOf(value, "toSvg")), index, "figure", "toSvg").toSvg();
}
