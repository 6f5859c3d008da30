// A notebook's cells and their outputs, as the body of an article.
import { type Cell, type CodeCell, hasTag, type MimeBundle, type Output, type TextCell } from "../notebook/index.js";
import { renderCode, renderTerminal } from "./code.js";
import { PLOTLY_TYPE, type SafeFigure, safeFigure } from "./figure.js";
import { bundledImage, imageFile, percentDecoded } from "./images.js";
import { Prose } from "./markdown.js";
import { embeddedJson, escapeHtml } from "./markup.js";
import { sanitiseHtml, type SanitiseOptions } from "./sanitise.js";

export interface Surroundings {
  /** The language of the code cells. */
  language: string;
  /** Where pictures that are named by a relative path are found. */
  folder?: string;
  link?: SanitiseOptions["link"];
}

/** Jupyter's own "collapse" state, as in `source_hidden`. */
function isCollapsed(cell: Cell, key: string): boolean {
  return (cell.metadata.jupyter as Record<string, unknown> | undefined)?.[key] === true;
}

/** Jupyter Book's tags, which are written with a hyphen or an underscore. */
function isTagged(cell: Cell, tag: string): boolean {
  return hasTag(cell, tag) || hasTag(cell, tag.replace("-", "_"));
}

/** Joins neighbouring pieces of one stream, which may have been cut anywhere. */
function joinStreams(outputs: Output[]): Output[] {
  const joined: Output[] = [];
  for (const output of outputs) {
    const last = joined.at(-1);
    if (output.output_type === "stream" && last?.output_type === "stream" && last.name === output.name)
      joined[joined.length - 1] = { ...last, text: last.text + output.text };
    else joined.push(output);
  }
  return joined;
}

function sizeAttributes(metadata: unknown): string {
  const { width } = (metadata ?? {}) as { width?: unknown };
  return typeof width === "number" ? ` width="${width}"` : "";
}

/** Renders one notebook's cells, in order. */
export class CellRenderer {
  readonly prose = new Prose();
  readonly figures: SafeFigure[] = [];

  constructor(private readonly surroundings: Surroundings) {}

  render(cell: Cell): string {
    if (isTagged(cell, "remove-cell")) return "";
    return cell.cell_type === "code" ? this.codeCell(cell) : this.textCell(cell);
  }

  private resources(attachments: Record<string, MimeBundle> = {}): SanitiseOptions {
    const { folder, link } = this.surroundings;
    const image = (source: string): string | undefined => {
      if (!source.startsWith("attachment:")) return folder === undefined ? undefined : imageFile(folder, source);
      const written = source.slice("attachment:".length);
      const name = [written, percentDecoded(written)].find((candidate) => Object.hasOwn(attachments, candidate));
      return name === undefined ? undefined : bundledImage(attachments[name])?.url;
    };
    return { image, link };
  }

  private textCell(cell: TextCell): string {
    if (cell.source.trim() === "") return "";
    if (cell.cell_type === "raw") return `<div class="cell">${renderCode(cell.source, "")}</div>`;
    return `<div class="cell prose">${this.prose.render(cell.source, this.resources(cell.attachments))}</div>`;
  }

  private codeCell(cell: CodeCell): string {
    const source = cell.source.trimEnd();
    let html = "";
    if (source !== "" && !isTagged(cell, "remove-input")) {
      const open = isTagged(cell, "hide-input") || isCollapsed(cell, "source_hidden") ? "" : " open";
      const preview = escapeHtml(source.trimStart().split("\n", 1)[0].slice(0, 120));
      const summary = `<summary aria-label="Code" title="Fold or unfold this code"><span>${preview}</span></summary>`;
      html += `<details class="input"${open}>${summary}${renderCode(source, this.surroundings.language)}</details>`;
    }
    if (!isTagged(cell, "remove-output"))
      for (const output of joinStreams(cell.outputs)) html += `<div class="output">${this.output(output)}</div>`;
    return html && `<div class="cell">${html}</div>`;
  }

  private output(output: Output): string {
    if (output.output_type === "stream") return renderTerminal(output.text, output.name);
    if (output.output_type === "error")
      return renderTerminal(output.traceback.join("\n") || `${output.ename}: ${output.evalue}`, "error");
    const still = this.still(output.data, output.metadata);
    const figure = safeFigure(output.data[PLOTLY_TYPE]);
    if (!figure) return still;
    this.figures.push(figure);
    // The page's script draws the figure in place of the still form's first picture, or of all of it if it has none.
    const json = `<script type="application/json">${embeddedJson(figure)}</script>`;
    return `<div class="figure"><div class="still">${still}</div>${json}</div>`;
  }

  /** The best form of a value that needs no script. */
  private still(bundle: MimeBundle, metadata: Record<string, unknown>): string {
    const text = (type: string): string => (typeof bundle[type] === "string" ? bundle[type] : "");
    const html = sanitiseHtml(text("text/html"), this.resources());
    // HTML that was only a script and an empty box for it to fill gives way to the other forms.
    if (/<(img|svg|table|hr|progress|meter)\b|style=.*background|(^|>)\s*[^\s<]/.test(html)) return html;
    if (text("text/markdown"))
      return `<div class="prose">${this.prose.render(text("text/markdown"), this.resources())}</div>`;
    if (text("text/latex")) return `<div class="prose">${this.prose.typesetter.latex(text("text/latex"))}</div>`;
    const image = bundledImage(bundle);
    if (image) {
      const alt = escapeHtml(text("text/plain").slice(0, 300));
      return `<img class="picture" src="${image.url}" alt="${alt}"${sizeAttributes(metadata[image.type])}>`;
    }
    if (bundle["application/json"] !== undefined)
      return renderCode(JSON.stringify(bundle["application/json"], null, 2), "json");
    if (text("text/plain")) return renderTerminal(text("text/plain"), "value");
    const types = escapeHtml(Object.keys(bundle).join(", "));
    return types && `<span class="missing">This page cannot show an output of type ${types}.</span>`;
  }
}
