// A notebook as a live page holds it, whether `--live` puts it there or a reader opens it.
import { PLOTLY_TYPE } from "../export/figure.js";
import { isTagged, isWithheld } from "../export/tags.js";
import { type Cell, type Metadata, type Notebook, type Output, withoutWidget } from "../notebook/types.js";

const only = (metadata: Metadata, keys: string[]): Metadata =>
  Object.fromEntries(Object.entries(metadata).filter(([key]) => keys.includes(key)));

/** A figure's PDF serves only nbconvert, is not compared, and does not compress. */
function withoutPrintedFigure(output: Output): Output {
  if (!("data" in output) || !(PLOTLY_TYPE in output.data)) return output;
  return {
    ...output,
    data: Object.fromEntries(Object.entries(output.data).filter(([type]) => type !== "application/pdf")),
  };
}

/** An error with each place of its traceback, such as "In[3]" or "cell 3", under the cell's number on the page. */
export function renumbered(output: Output, numberOf: (place: string) => number | undefined): Output {
  if (output.output_type !== "error") return output;
  const rename = (whole: string, place: string) => (numberOf(place) ? `  at cell ${numberOf(place)}` : whole);
  return { ...output, traceback: output.traceback.map((line) => line.replace(/^ {2}at (In\[\d+\]|cell \d+)/, rename)) };
}

/**
 * The notebook without what its author withheld, unless that is code, and without other programs' metadata.
 * `idsOf` gives the cells ids that differ.
 */
export function sharedForm(notebook: Notebook, idsOf: (cells: Cell[]) => string[]): Notebook {
  const kept = notebook.cells.filter((cell) => cell.cell_type === "code" || !isTagged(cell, "remove-cell"));
  const ids = idsOf(kept);
  const labels = kept.flatMap((cell) => (cell.cell_type === "code" ? `In[${cell.execution_count}]` : []));
  const shared = (output: Output) =>
    renumbered(withoutPrintedFigure(withoutWidget(output)), (place) => labels.indexOf(place) + 1);
  const cells = kept.map((cell, i): Cell => {
    const common = { id: ids[i], metadata: only(cell.metadata, ["tags", "jupyter", "slideshow"]) };
    if (cell.cell_type !== "code") return { ...cell, ...common };
    return { ...cell, ...common, outputs: isWithheld(cell, "output") ? [] : cell.outputs.map(shared) };
  });
  const metadata = only(notebook.metadata, ["kernelspec", "language_info", "title", "epm"]);
  return { nbformat: 4, nbformat_minor: 5, metadata, cells };
}
