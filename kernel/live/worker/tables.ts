// The tables behind the outputs, from which a reader's CSV and LaTeX are made. An output itself has only rounded numbers.
import { viewBehind } from "../../../lib/display/outputs.js";
import { renderCsv } from "../../../lib/display/render/csv.js";
import { renderLatex } from "../../../lib/display/render/latex.js";
import { matrixAsTable } from "../../../lib/display/toolkit/matrix-part.js";
import { leaves, type Part } from "../../../lib/display/toolkit/view.js";
import { MOST_OUTPUTS, type Published, type TableRequest, VIEW_KEY } from "../messages.js";

type Tabular = Extract<Part, { type: "table" | "matrix" | "blocks" | "data" }>;

/** The page runs a cell again if it wants a table that has been forgotten. */
const MOST_KEPT = 2 * MOST_OUTPUTS;

function asTable(part: Tabular): Extract<Part, { type: "table" | "matrix" }> {
  if (part.type === "data") return { type: "table", table: part.table() };
  if (part.type !== "blocks") return part;
  return { type: "table", table: { columns: part.formulas[0].map(() => ""), rows: part.formulas } };
}

export class Tables {
  private readonly kept = new Map<string, Tabular[]>();
  private readonly worker = Math.random().toString(36).slice(2);
  private count = 0;

  /** Keeps the tables of a message that is about to be published, and gives the message with their name in it. */
  named(content: Published[1]): Published[1] {
    const view = viewBehind(content.metadata);
    const parts =
      view && leaves(view).filter((part): part is Tabular => /^(table|matrix|blocks|data)$/.test(part.type));
    if (!parts?.length) return content;
    const name = `${this.worker} ${this.count++}`;
    this.kept.set(name, parts);
    this.kept.delete(`${this.worker} ${this.count - MOST_KEPT}`);
    return { ...content, metadata: { ...(content.metadata as object), [VIEW_KEY]: name } };
  }

  textOf({ view, index, isHidden = false, format }: TableRequest): string | undefined {
    const found = this.kept.get(view)?.filter(({ type }) => (type === "data") === isHidden)[index];
    if (!found) return undefined;
    const part = asTable(found);
    if (format === "tex") return `${renderLatex({ kind: "view", parts: [part] })}\n`;
    return renderCsv(part.type === "table" ? part.table : matrixAsTable(part.matrix));
  }
}
