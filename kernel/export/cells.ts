// A notebook's cells and their outputs, as the body of an article.
import {
  type Cell,
  type CodeCell,
  joinStreams,
  type MimeBundle,
  type Output,
  type TextCell,
} from "../notebook/types.js";
import { renderCode } from "./code.js";
import { PLOTLY_TYPE, type SafeFigure, safeFigure } from "./figure.js";
import { bundledImage, percentDecoded } from "./images.js";
import { Prose } from "./markdown.js";
import { embeddedJson, escapeHtml } from "./markup.js";
import { OutputRenderer } from "./outputs.js";
import type { SanitiseOptions } from "./sanitise.js";
import { isTagged, isWithheld } from "./tags.js";

export interface Surroundings {
  /** The language of the code cells. */
  language: string;
  /** A data URL for a picture that is named by a relative path. */
  image?: SanitiseOptions["image"];
  link?: SanitiseOptions["link"];
  /** Whether the page is live, so that its script must find each cell, even one that shows nothing. */
  isLive?: boolean;
  /** The ids of the cells whose outputs were out of date when a reader saved the page. */
  stale?: readonly string[];
}

/** Jupyter's own "collapse" state, as in `source_hidden`. */
function isCollapsed(cell: Cell, key: string): boolean {
  return (cell.metadata.jupyter as Record<string, unknown> | undefined)?.[key] === true;
}

/** Renders one notebook's cells, in order. */
export class CellRenderer {
  readonly prose = new Prose();
  readonly figures: SafeFigure[] = [];
  readonly pictures = new Map<string, string>();
  readonly links = new Map<string, string>();
  /** The HTML of the text and the code. */
  readonly written: string[] = [];

  constructor(private readonly surroundings: Surroundings) {}

  render(cell: Cell, place: number): string {
    if (cell.cell_type !== "code" && isTagged(cell, "remove-cell")) return "";
    const { isLive, stale } = this.surroundings;
    const html = cell.cell_type === "code" ? this.codeCell(cell) : this.text(cell);
    const classes = cell.cell_type === "markdown" ? "cell prose" : "cell";
    if (!isLive) return html && `<div class="${classes}">${html}</div>`;
    const state =
      (html || cell.cell_type !== "code" ? "" : " hidden") + (stale?.includes(cell.id!) ? " data-stale" : "");
    return `<div class="${classes}" data-cell="${place}"${state}>${html}</div>`;
  }

  /** What the box of a text cell holds. */
  text({ cell_type: type, source, attachments }: TextCell): string {
    if (source.trim() === "") return "";
    const html = type === "raw" ? renderCode(source, "") : this.prose.render(source, this.resources(attachments));
    this.written.push(html);
    return html;
  }

  private resources(attachments: Record<string, MimeBundle> = {}): SanitiseOptions {
    const noting = (found: Map<string, string>, find?: (path: string) => string | undefined) => (path: string) => {
      const url = find?.(path);
      if (url !== undefined) found.set(path, url);
      return url;
    };
    const image = (source: string): string | undefined => {
      if (!source.startsWith("attachment:")) return noting(this.pictures, this.surroundings.image)(source);
      const written = source.slice("attachment:".length);
      const name = [written, percentDecoded(written)].find((candidate) => Object.hasOwn(attachments, candidate));
      return name === undefined ? undefined : bundledImage(attachments[name])?.url;
    };
    return { image, link: this.surroundings.link && noting(this.links, this.surroundings.link) };
  }

  private codeCell(cell: CodeCell): string {
    const source = cell.source.trimEnd();
    let html = "";
    if ((source !== "" || this.surroundings.isLive) && !isWithheld(cell, "input")) {
      const open = isTagged(cell, "hide-input") || isCollapsed(cell, "source_hidden") ? "" : " open";
      const preview = escapeHtml(source.trimStart().split("\n", 1)[0].slice(0, 120));
      const summary = `<summary aria-label="Code" title="Fold or unfold this code"><span>${preview}</span></summary>`;
      html += `<details class="input"${open}>${summary}${renderCode(source, this.surroundings.language)}</details>`;
      this.written.push(html);
    }
    if (!isWithheld(cell, "output"))
      for (const output of joinStreams(cell.outputs)) html += `<div class="output">${this.output(output)}</div>`;
    return html;
  }

  private output(output: Output): string {
    const still = new OutputRenderer(this.prose, this.resources()).still(output);
    const figure = "data" in output && safeFigure(output.data[PLOTLY_TYPE]);
    if (!figure) return still;
    this.figures.push(figure);
    // The page's script draws the figure in place of the still form's first picture, or of all of it if it has none.
    const json = `<script type="application/json">${embeddedJson(figure)}</script>`;
    return `<div class="figure"><div class="still">${still}</div>${json}</div>`;
  }
}
