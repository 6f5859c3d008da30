import { toBase64 } from "../support/bytes.js";
import type { Progress } from "../support/host.js";
import { PLOTLY_MIME, type PlotlyFigure } from "./figures/plotly.js";
import { packed } from "./figures/packing.js";
import { rendered } from "./kinds.js";
import { plainText } from "./render/escape.js";
import { renderHtml } from "./render/html.js";
import { describeFigure, renderText } from "./render/plain.js";
import { stillHtml } from "./static/still.js";
import { pdfCopy, staticSvg } from "./static/svg.js";
import { leaves, note, view, type Part, type View } from "./toolkit.js";
import { progressView } from "./views/progress.js";

export { PLOTLY_MIME };
export { warmUp } from "./static/svg.js";

/**
 * One output of a cell: the same content in several mime types.
 * `metadata.epm` holds its `name`, and for a figure the `noiseFloor` and `volatile` that `epm check` reads.
 * Its `hiddenTables` counts the tables that only an export holds, such as the entries behind a matrix's picture,
 * and `hiddenRows` says what the rows of each are.
 */
export interface MimeBundle {
  data: Record<string, unknown>;
  metadata: Record<string, unknown>;
}

function nameOf(content: View): string {
  for (const part of leaves(content)) {
    if (part.type === "heading") return plainText(part.text);
    if (part.type === "matrix") return plainText(part.matrix.name ?? "Matrix");
    if (part.type === "table") return plainText(part.table.caption ?? "Table");
  }
  return "Text";
}

const views = new WeakMap<object, View>();

/** What an output shows, with every row and digit, given the `metadata` of its bundle. */
export const viewBehind = (metadata: unknown): View | undefined => views.get(metadata as object);

/** Viewers prefer HTML to LaTeX, and a bundle holds one figure, so each formula and figure is a bundle of its own. */
function bundlesOf({ parts }: View): MimeBundle[] {
  const standsAlone = (part: Part): boolean => part.type === "formula" || part.type === "figure";
  const runs: Part[][] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    if (part.type === "data") last?.push(part);
    else if (last && !standsAlone(part) && !standsAlone(last[0])) last.push(part);
    else runs.push([part]);
  }
  return runs.map((run) => {
    const content: View = { kind: "view", parts: run.filter(({ type }) => type !== "data") };
    const hiddenRows = run.flatMap((part) => (part.type === "data" ? part.rows : []));
    const hiddenTables = hiddenRows.length;
    const [first] = run;
    const bundle = (data: MimeBundle["data"], epm: object): MimeBundle => {
      const metadata = { epm: hiddenTables > 0 ? { ...epm, hiddenTables, hiddenRows } : epm };
      views.set(metadata, { kind: "view", parts: run });
      return { data: { ...data, "text/plain": renderText(content) }, metadata };
    };
    if (first.type === "formula") return bundle({ "text/latex": `$$${first.latex}$$` }, { name: "Formula" });
    if (first.type !== "figure") return bundle({ "text/html": renderHtml(content) }, { name: nameOf(content) });
    const { figure } = first;
    return bundle({ [PLOTLY_MIME]: packed(figure.toJSON()) }, { name: describeFigure(figure), ...figure.comparison });
  });
}

/** Adds a figure's static picture: in HTML for viewers, and as PDF for nbconvert's LaTeX, which reads no HTML. */
async function withPicture(bundle: MimeBundle): Promise<MimeBundle> {
  const figure = bundle.data[PLOTLY_MIME] as PlotlyFigure | undefined;
  if (!figure) return bundle;
  const data = { ...bundle.data };
  const text = String(data["text/plain"]);
  try {
    const svg = await staticSvg(figure);
    data["text/html"] = stillHtml(figure, svg, text);
    const pdf = await pdfCopy(svg);
    if (pdf) data["application/pdf"] = toBase64(pdf);
  } catch (error) {
    // If only the PDF failed, the picture stays, and LaTeX gets the figure's description.
    data["text/html"] ??= renderHtml(view(note(`${text} ${(error as Error).message}`)));
  }
  return { ...bundle, data };
}

/** A value's outputs at once, with no static pictures; undefined if the value is not one of ours. */
export function outputsNow(value: unknown): MimeBundle[] | undefined {
  return rendered(value, bundlesOf);
}

/** A value's outputs, or undefined if it is not one of ours. The value is read before this returns its promise. */
export async function outputsOf(value: unknown): Promise<MimeBundle[] | undefined> {
  const bundles = outputsNow(value);
  return bundles && Promise.all(bundles.map(withPicture));
}

/** The live display of a running task, from its reports so far. */
export function progressOutput(reports: readonly Progress[]): MimeBundle {
  return bundlesOf(progressView(reports))[0];
}
