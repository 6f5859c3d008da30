// Any display, for a paper or another program.
import { fileNameOf, writeAtomically } from "../formats/text-file.js";
import { described, isRecord } from "../model/checks.js";
import { platform } from "../platform/index.js";
import type { Printing } from "../platform/printing.js";
import { InputError } from "../support/errors.js";
import { viewOf } from "./kinds.js";
import { checkLatexOptions, type Exportable, latexForPaper, type LatexOptions } from "./latex-export.js";
import { ownTable } from "./own-rows.js";
import { isProof, propositionLatex } from "./propositions.js";
import { renderCsv } from "./render/csv.js";
import { renderLatex } from "./render/latex.js";
import { renderText } from "./render/plain.js";
import { checkedPaperOptions, type PaperOptions } from "./static/paper-options.js";
import { paperFigure } from "./static/print.js";
import { leaves, table, type Figure, type Part, type Table, type View } from "./toolkit.js";
import { matrixAsTable } from "./toolkit/matrix-part.js";

function displayOf(value: unknown, place: string): View {
  const content = viewOf(value);
  if (!content) throw new InputError(`${place} needs a value with a display, such as a matrix, solution or figure.`);
  return content;
}

/** A display, or else a table of the user's own rows. */
function displayOrRows(value: unknown, place: string, hasTitles = false): View {
  const rows = viewOf(value) ? undefined : ownTable(value, hasTitles);
  return rows ? table(rows) : displayOf(value, place);
}

function pick<T>(items: readonly T[], index: number, noun: string, place: string): T {
  if (items.length === 0) throw new InputError(`The display given to ${place} has no ${noun}.`);
  if (!Number.isInteger(index) || index < 0 || index >= items.length)
    throw new InputError(
      `${place} has no ${noun} ${described(index)} to give: the display's are numbered 0 to ${items.length - 1}.`,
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

/**
 * A display as plain text.
 *
 * @example
 * ```ts
 * toText(solve(gallery.hs071));
 * ```
 */
export function toText(value: unknown): string {
  return renderText(displayOf(value, "toText"));
}

/** A display's tables and matrices, in the order that `index` counts them; or its formulas, if it has none. */
function exportablesIn(content: View): Exportable[] {
  const parts = leaves(content);
  const tables = parts.flatMap((part): Exportable[] => {
    if (part.type === "data") return [{ type: "table", table: part.table() }];
    return part.type === "table" || part.type === "matrix" ? [part] : [];
  });
  return tables.length > 0 ? tables : parts.filter((part) => part.type === "formula");
}

const isSummary = (part: Part): boolean => part.type === "table" && part.table.isSummary === true;

function summaryOr(content: View): View {
  const parts = leaves(content).filter(isSummary);
  return parts.length > 0 ? { kind: "view", parts } : content;
}

/**
 * The formulas, matrices and tables of a display as LaTeX, with every row; or only table number `index`, from 0.
 * With options, it gives one table or matrix for a paper, with booktabs' rules, a caption and a label.
 * A comparison or a multistart gives its summary, unless `index` asks for another table.
 * A result of `verify` or `theorem2` gives a proposition, unless `index` asks for a table.
 * Your own rows will do as the value: an array of objects, an array of arrays, or an object of columns.
 *
 * @example
 * ```ts
 * toLatex(solve(gallery.hs071), { caption: "The solution.", label: "tab:hs071" });
 * toLatex([{ method: "EPM", error: 2.5e-9 }], { columns: ["Method", "$\\|z - z^*\\|$"], latex: true });
 * ```
 */
export function toLatex(value: unknown, options?: number | LatexOptions): string {
  if (isProof(value) && (options === undefined || (isRecord(options) && options.index === undefined))) {
    checkLatexOptions(options ?? {});
    return `${propositionLatex(value, options ?? {})}\n`;
  }
  if (isRecord(options)) {
    const { index, columns }: LatexOptions = options;
    checkLatexOptions(options);
    const parts = exportablesIn(displayOrRows(value, "toLatex", columns !== undefined));
    const chosen = index ?? Math.max(0, parts.findIndex(isSummary));
    return `${latexForPaper(pick(parts, chosen, "table", "toLatex"), options)}\n`;
  }
  const content = displayOrRows(value, "toLatex");
  const latex = renderLatex(
    options === undefined
      ? summaryOr(content)
      : table(pick(tablesIn(content), options as number, "table", "toLatex")()),
  );
  if (!latex) throw new InputError("The display given to toLatex is only a figure; use toSvg or saveFigure.");
  return `${latex}\n`;
}

/**
 * A display's first table or matrix as CSV, with every row and digit; or table number `index`, from 0.
 * It takes your own rows too, as `toLatex` does.
 *
 * @example
 * ```ts
 * toCsv(solve(gallery.hs071).trace);
 * ```
 */
export function toCsv(value: unknown, index = 0): string {
  return renderCsv(pick(tablesIn(displayOrRows(value, "toCsv")), index, "table", "toCsv")());
}

/**
 * A display's first figure, to change or export; or figure number `index`, from 0.
 *
 * @example
 * ```ts
 * figureOf(solve(gallery.hs071)).with({ title: "Run 2" });
 * ```
 */
export function figureOf(value: unknown, index = 0): Figure {
  return pick(figuresIn(displayOf(value, "figureOf")), index, "figure", "figureOf");
}

function forPaper(value: unknown, format: Printing["format"], given: PaperOptions, place: string): Promise<Uint8Array> {
  const options = checkedPaperOptions(given, place);
  const figure = pick(figuresIn(displayOf(value, place)), options.index ?? 0, "figure", place);
  return paperFigure(figure.toJSON(), format, options);
}

/**
 * A display's first figure as the text of an SVG file; or figure number `index`, from 0.
 * With options, it is drawn in a paper's style, and its text becomes outlines.
 *
 * @example
 * ```ts
 * await toSvg(plotMerit(solve(gallery.hs071)), { width: 84 });
 * ```
 */
export async function toSvg(value: unknown, options: number | PaperOptions = 0): Promise<string> {
  if (isRecord(options)) return platform.decodeUtf8(await forPaper(value, "svg", options, "toSvg"));
  return pick(figuresIn(displayOf(value, "toSvg")), options as number, "figure", "toSvg").toSvg();
}

/**
 * A display's figure in a paper's style, as the bytes of a PDF file with its fonts embedded.
 *
 * @example
 * ```ts
 * const bytes = await toPdf(plotMerit(solve(gallery.hs071)), { width: 84, fontSize: 8 });
 * ```
 */
export async function toPdf(value: unknown, options: PaperOptions = {}): Promise<Uint8Array> {
  return forPaper(value, "pdf", options, "toPdf");
}

/**
 * A display's figure in a paper's style, as the bytes of a PNG file.
 *
 * @example
 * ```ts
 * const bytes = await toPng(plotMerit(solve(gallery.hs071)), { width: 84, dpi: 600 });
 * ```
 */
export async function toPng(value: unknown, options: PaperOptions = {}): Promise<Uint8Array> {
  return forPaper(value, "png", options, "toPng");
}

/**
 * Saves a display's figure in a paper's style, as SVG, PDF or PNG by the path's ending.
 *
 * @example
 * ```ts
 * const figure = plotMerit(solve(gallery.hs071));
 * await saveFigure(figure, "merit.pdf", { width: 84, latex: true, yLabel: "$\\mu(z_s)$" });
 * ```
 */
export async function saveFigure(value: unknown, path: string, options: PaperOptions = {}): Promise<void> {
  const format = typeof path === "string" && fileNameOf(path).extension.slice(1).toLowerCase();
  if (format !== "svg" && format !== "pdf" && format !== "png")
    throw new InputError(
      `saveFigure takes a figure and then a path that ends in .svg, .pdf or .png, not ${described(path)}.`,
    );
  writeAtomically(path, await forPaper(value, format, options, "saveFigure"));
}
