// The buttons under each table, figure and formula that save it as a file.
import type { PlotlyObject } from "../../../lib/display/figures/plotly.js";
import { renderCsv } from "../../../lib/display/render/csv.js";
import { plainFromPlotly } from "../../../lib/display/render/escape.js";
import { tableLatex } from "../../../lib/display/render/latex-tables.js";
import type { Table } from "../../../lib/display/toolkit/table.js";
import { visibleText } from "../../check/text.js";
import { PLOTLY_TYPE, safeFigure } from "../../export/figure.js";
import { button, element } from "../../export/script/dom.js";
import type { Plot } from "../../export/script/plotly.js";
import { wordsOf } from "../../export/search-entries.js";
import type { Output } from "../../notebook/types.js";
import type { TableRequest } from "../messages.js";
import { pictureOf } from "./pictures.js";

const LABELS = { csv: "CSV", tex: "LaTeX", svg: "SVG", png: "PNG" };
const MOST_HIDDEN_TABLES = 4;

/** A file that an output offers. */
export interface Takeaway {
  format: keyof typeof LABELS;
  /** The table that the worker has for it, with every row and digit. */
  table?: Omit<TableRequest, "view">;
  /** Its content from what the page shows. If it has a `table`, this is only for a cell that cannot run. */
  asShown?(): string | Promise<string | Uint8Array>;
}

/** The box of an output, as these buttons need it. */
export interface Shown {
  readonly box: HTMLElement;
  readonly output?: Output;
  readonly plot: Plot | undefined;
}

function tableOf({ rows }: HTMLTableElement): Table {
  const texts = [...rows].map(({ cells }) =>
    [...cells].flatMap(({ innerHTML, colSpan }) => [
      wordsOf(visibleText(innerHTML)).replaceAll("−", "-"),
      ...Array<string>(Math.min(colSpan, 100) - 1).fill(""),
    ]),
  );
  const width = texts.reduce((most, row) => Math.max(most, row.length), 0);
  // A row that lacks cells lies beside a label that spans several rows.
  const [head = [], ...body] = texts.map((row) => [...Array<string>(width - row.length).fill(""), ...row]);
  return { columns: head.map((title) => ({ title, type: "number" })), rows: body };
}

/** The points of a figure's series as they are drawn, without its contours, rules and keys. */
function pointsOf(output: Output | undefined): Table {
  const { data = [] } = safeFigure(output && "data" in output && output.data[PLOTLY_TYPE]) ?? {};
  const rows = data.flatMap(({ name = "", x, y, z, fill, hoverinfo, showscale }: PlotlyObject, i) => {
    const series = plainFromPlotly(String(name)) || `series ${i + 1}`;
    if (!Array.isArray(y) || fill === "toself" || hoverinfo === "skip" || showscale === false) return [];
    if (Array.isArray(z?.[0]))
      return y.flatMap((up, r) => [z[r]].flat().map((value, c) => [series, x?.[c] ?? c, up, value]));
    return y.flatMap((up, j) => (up === null ? [] : [[series, x?.[j] ?? j, up, z?.[j]]]));
  });
  const columns = ["series", "x", "y", ...(rows.some((row) => row[3] !== undefined) ? ["z"] : [])];
  const plain = (value: unknown) => (typeof value === "number" ? value : String(value ?? ""));
  return { columns, rows: rows.map((row) => row.map(plain)) };
}

/** The labels are drawn by the style sheet, so that they are no part of what a reader selects and copies. */
function row(lead: string, takeaways: Takeaway[], take: (takeaway: Takeaway) => void): HTMLElement {
  const buttons = takeaways.map((takeaway) => {
    const made = button("", `Save as ${LABELS[takeaway.format]}`, () => take(takeaway));
    made.dataset.label = LABELS[takeaway.format];
    made.setAttribute("aria-label", `${lead} ${LABELS[takeaway.format]}`);
    return made;
  });
  return element("span", { class: "live-takeaways", "data-label": lead }, ...buttons);
}

const tableFormats = ["csv", "tex"] as const;

/** Puts the buttons into an output's box, in the place of any that it has. */
export function offerTakeaways(shown: Shown, take: (takeaway: Takeaway) => void): void {
  const { box, output } = shown;
  for (const old of box.querySelectorAll(".live-takeaways")) old.remove();
  if (!output || !("data" in output)) return;
  const about = output.metadata.epm as { hiddenTables?: unknown; hiddenRows?: unknown[] } | undefined;
  const count = Math.min(MOST_HIDDEN_TABLES, Math.floor(Number(about?.hiddenTables)) || 0);
  const hidden = Array.from({ length: count }, (_, index) =>
    tableFormats.map((format): Takeaway => ({ format, table: { index, format, isHidden: true } })),
  );
  const [latex, isFigure] = [output.data["text/latex"], PLOTLY_TYPE in output.data];
  if (isFigure) {
    const picture = (format: "svg" | "png"): Takeaway => ({
      format,
      asShown: () =>
        shown.plot ? pictureOf(shown.plot, format) : Promise.reject(new Error("The figure is not drawn.")),
    });
    const points: Takeaway = { format: "csv", asShown: () => renderCsv(pointsOf(shown.output)) };
    const numbers = hidden.shift() ?? (pointsOf(output).rows.length > 0 ? [points] : []);
    box.append(row("Save", [picture("svg"), picture("png"), ...numbers], take));
  } else if (typeof latex === "string" && !box.querySelector("table")) {
    box.append(
      row(
        "Save",
        [{ format: "tex", asShown: () => `${latex.trim().replace(/^\$\$([^]*)\$\$$/, "\\[\n$1\n\\]")}\n` }],
        take,
      ),
    );
  }
  for (const [index, table] of isFigure ? [] : [...box.querySelectorAll("table")].entries()) {
    const holder = table.parentElement!.matches(".epm div") ? table.parentElement! : table;
    if (holder.matches(".epm-blocks")) continue;
    const takeaways = tableFormats.map((format): Takeaway => ({
      format,
      table: about && { index, format },
      asShown: () => (format === "csv" ? renderCsv(tableOf(table)) : `${tableLatex(tableOf(table), {})}\n`),
    }));
    holder.after(row("Save", takeaways, take));
  }
  for (const takeaways of hidden) {
    const { index } = takeaways[0].table!;
    const named = about?.hiddenRows?.[index];
    const rows = typeof named === "string" ? named.slice(0, 20) : `rows${count > 1 ? ` (${index + 1})` : ""}`;
    box.append(row(`Save all the ${rows}`, takeaways, take));
  }
}
