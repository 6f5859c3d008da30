import type { Figure } from "../figures/figure.js";
import type { MatrixPart } from "./matrix-part.js";
import type { Table, Tone, Value } from "./table.js";
import type { Text } from "./text.js";

export type Part =
  | { type: "heading"; text: Text; detail?: Text }
  | { type: "sentence"; text: Text; muted?: boolean }
  | { type: "verdict"; tone: Tone; text: Text }
  | { type: "list"; items: readonly Text[] }
  | { type: "facts"; items: readonly (readonly [Text, Value])[] }
  | { type: "table"; table: Table }
  | { type: "matrix"; matrix: MatrixPart }
  | { type: "blocks"; name: Text; formulas: readonly (readonly Text[])[] }
  | { type: "formula"; latex: string; text: string }
  | { type: "listing"; source: string }
  | { type: "figure"; figure: Figure }
  | { type: "beside"; columns: readonly View[] }
  | { type: "folded"; summary: Text; content: View }
  /** What only an export holds, such as the entries behind a sparsity picture. `rows` says what its rows are. */
  | { type: "data"; table: () => Table; rows: string };

/** A description of a display. HTML, plain text, LaTeX and CSV all follow from it. */
export interface View {
  readonly kind: "view";
  readonly parts: readonly Part[];
}

/** `false`, `null` and `undefined` are left out, so that `condition && part` works. */
export type Content = View | Figure | false | null | undefined | readonly Content[];

function partsOf(content: Content): readonly Part[] {
  if (!content) return [];
  if (!("kind" in content)) return content.flatMap(partsOf);
  return content.kind === "view" ? content.parts : [{ type: "figure", figure: content }];
}

const single = (part: Part): View => ({ kind: "view", parts: [part] });

/** Views and figures, one below another. */
export const view = (...content: Content[]): View => ({ kind: "view", parts: partsOf(content) });

/** A title, with an optional quieter remark on the same line. */
export const heading = (text: Text, detail?: Text): View => single({ type: "heading", text, detail });

export const sentence = (text: Text): View => single({ type: "sentence", text });

/** A quieter sentence: a key, a caveat or a hint. */
export const note = (text: Text): View => single({ type: "sentence", text, muted: true });

/** A finding, with a mark and a colour. */
export const verdict = (tone: Tone, text: Text): View => single({ type: "verdict", tone, text });

export const list = (items: readonly Text[]): View => single({ type: "list", items });

/** A few labelled figures in a row. */
export const facts = (...items: (readonly [Text, Value] | false | undefined)[]): View =>
  single({ type: "facts", items: items.filter((item) => !!item) });

export const table = (table: Table): View => single({ type: "table", table });

export const matrix = (matrix: MatrixPart): View => single({ type: "matrix", matrix });

/** A matrix as the formulas of its blocks. */
export const blocks = (name: Text, formulas: readonly (readonly Text[])[]): View =>
  single({ type: "blocks", name, formulas });

/** Displayed mathematics, and the same in plain text. Pass users' text through `latexText` first. */
export const formula = (latex: string, text: string): View => single({ type: "formula", latex, text });

/** Lines of code, as they were written. */
export const listing = (source: string): View => single({ type: "listing", source });

/** Tables, matrices and text side by side, where there is room. For figures, use `panels`. */
export const beside = (...columns: Content[]): View =>
  single({ type: "beside", columns: columns.map((column) => view(column)).filter(({ parts }) => parts.length > 0) });

/** Tables and text that the reader opens with a click. */
export const folded = (summary: Text, ...content: Content[]): View =>
  single({ type: "folded", summary, content: view(content) });

export const exportedData = (table: () => Table, rows = "rows"): View => single({ type: "data", table, rows });

/** Every part, with those inside `beside` and `folded` brought out. */
export function leaves({ parts }: View): Part[] {
  return parts.flatMap((part) =>
    part.type === "beside" ? part.columns.flatMap(leaves) : part.type === "folded" ? leaves(part.content) : [part],
  );
}
