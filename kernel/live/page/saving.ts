// The notebook with the reader's cells and outputs: as an .ipynb file, and as a new live page.
import type { PlotlyFigure } from "../../../lib/display/figures/plotly.js";
import { flattened, stillHtml } from "../../../lib/display/static/still.js";
import { toBase64 } from "../../../lib/support/bytes.js";
import { articleBody, composeArticle } from "../../export/article.js";
import { type Part, renderDocument, type Shell, SHELL_IDS } from "../../export/document.js";
import { PLOTLY_TYPE } from "../../export/figure.js";
import { slug } from "../../export/markup.js";
import { pack } from "../../export/packing.js";
import { hasPart, packedPart, textOfPart } from "../../export/script/parts.js";
import { isWithheld } from "../../export/tags.js";
import type { Cell, Notebook, Output } from "../../notebook/types.js";
import { type LiveContent, PARTS } from "../content.js";
import { VIEW_KEY } from "../messages.js";
import { isBlocked, type LiveCell, newId } from "./cell.js";
import { inTurn } from "./in-turn.js";
import type { LiveNotebook } from "./notebook.js";
import { drawSvg } from "./pictures.js";
import { renderTexts, surroundingsOf, textCellOf } from "./texts.js";

/** A figure that was made on the page has no still picture, which a viewer without Plotly needs. */
async function storedOutput(given: Output): Promise<Output> {
  if (!("data" in given)) return given;
  const metadata = Object.fromEntries(Object.entries(given.metadata).filter(([key]) => key !== VIEW_KEY));
  const output = { ...given, metadata };
  if (!output.data[PLOTLY_TYPE] || output.data["text/html"]) return output;
  try {
    const figure = output.data[PLOTLY_TYPE] as PlotlyFigure;
    const html = stillHtml(figure, await inTurn(() => drawSvg(flattened(figure))), String(output.data["text/plain"]));
    return { ...output, data: { ...output.data, "text/html": html } };
  } catch {
    return output; // It keeps its description in plain text.
  }
}

async function storedCell(cell: LiveCell): Promise<Cell> {
  if (cell.type !== "code") return textCellOf(cell);
  const { id, saved, source, executionCount } = cell;
  const outputs = await Promise.all(cell.outputs.map(storedOutput));
  return { cell_type: "code", id, metadata: saved?.metadata ?? {}, source, execution_count: executionCount, outputs };
}

/** The cells are read at once, so a run that goes on meanwhile changes nothing. */
export async function storedNotebook({ content: { notebook, version }, cells }: LiveNotebook): Promise<Notebook> {
  // Outputs that were made here owe nothing to the Node and the TypeScript of the saved run.
  const hasRun = cells.some(({ runs }) => runs > 0);
  const metadata = hasRun ? { ...notebook.metadata, epm: { versions: { "epm-lab": version } } } : notebook.metadata;
  return { ...notebook, metadata, cells: await Promise.all(cells.map(storedCell)) };
}

/** The name of a saved file, without its ending. It follows the title, once the reader has changed that. */
export function fileNameOf(live: LiveNotebook): string {
  const { name, notebook } = live.content;
  const saved = notebook.cells.filter((cell) => cell.cell_type !== "code");
  const now = live.cells.filter(({ type }) => type !== "code").map(textCellOf);
  const [before, after] = [saved, now].map((cells) => renderTexts(cells.slice(0, 3), live).title.text);
  return (before !== after && slug(after).slice(0, 60)) || name;
}

/** This page's own styles, scripts and policy, with whatever it shares with a site taken in. */
async function ownShell(version: string): Promise<Shell> {
  const textOf = (id: string) => document.head.querySelector(`#${id}`)?.textContent;
  const ids = [PARTS.plotly, PARTS.page, PARTS.worker, PARTS.mathjs].filter(hasPart);
  const partOf = async (id: string): Promise<Part> => ({ id, packed: await packedPart(id), starts: id === PARTS.page });
  const policy = document.head.querySelector<HTMLMetaElement>('[http-equiv="Content-Security-Policy"]')?.content ?? "";
  return {
    version,
    styles: textOf(SHELL_IDS.styles)!,
    script: textOf(SHELL_IDS.script)!,
    maths: hasPart(PARTS.maths) ? await textOfPart(PARTS.maths) : textOf(SHELL_IDS.maths),
    parts: await Promise.all(ids.map(partOf)),
    scriptSources: policy.match(/'(sha256-[^']+|unsafe-eval)'/g) ?? [],
    hasWorker: true,
  };
}

const encoded = (files: Iterable<[string, Uint8Array]>): Record<string, string> =>
  Object.fromEntries([...files].map(([path, bytes]) => [path, toBase64(bytes)]));

/**
 * The text of a new live page. It is made from the notebook as `--live` makes one, and takes nothing from what this page
 * shows. So it is sanitised afresh, and does not grow by being saved.
 */
export async function savedPage(live: LiveNotebook, name: string): Promise<string> {
  const { cells, files, content } = live;
  const rest = {
    ...{ id: newId(), name, version: content.version },
    files: encoded([...files].map(([path, { bytes }]) => [path, bytes])),
    obstacles: Object.fromEntries(cells.flatMap((cell, place) => (isBlocked(cell) ? [[place, cell.obstacle!]] : []))),
    // The other pages of a site do not go along.
    links: content.links && {},
    stale: cells.filter(({ isStale }) => isStale).map(({ id }) => id),
    written: Object.fromEntries(
      cells.filter(({ written }) => written.size > 0).map((one) => [one.id, encoded(one.written)]),
    ),
  };
  const surroundings = { ...surroundingsOf(live), link: content.links && (() => undefined) };
  const notebook = await storedNotebook(live);
  for (const cell of notebook.cells) if (cell.cell_type === "code" && isWithheld(cell, "output")) cell.outputs = [];
  const article = composeArticle(notebook, name, { ...surroundings, version: content.version, stale: rest.stale });
  const shell = await ownShell(content.version);
  shell.parts.unshift({
    id: PARTS.content,
    packed: await pack(JSON.stringify({ ...rest, notebook } satisfies LiveContent)),
  });
  return renderDocument(article.title.text, articleBody(article), shell);
}
