// Tells whether a new run of a notebook differs from a saved one in nothing but how long things took.
import { PLOTLY_MIME } from "../../lib/display/figures/plotly.js";
import { isRecord } from "../../lib/model/checks.js";
import { formatNotebook } from "../notebook/format.js";
import type { Notebook, Output } from "../notebook/index.js";
import { joinStreams } from "../notebook/types.js";
import { outputDifferences } from "./outputs.js";

const EXACT = { relative: 0, floor: 0 };

/** A number in text or HTML, with its power of ten; or else a style or a tag, whose numbers are not the reader's. */
const NUMBER =
  /<style\b[^]*?<\/style>|<[a-z][^<>]*>|[−-]?\d+(\.\d+)?(e[+−-]?\d+|\s?×\s?10<sup\b[^<>]*>[−-]?\d+<\/sup>)?/g;

/** Columns and rules follow the widths of their numbers. */
const withoutNumbers = (text: unknown): string =>
  String(text)
    .replace(NUMBER, (match) => (match.startsWith("<") ? match : "0"))
    .replace(/[ \u2500-\u257f]+|-{2,}/g, " ");

/**
 * One of our displays without the numbers in its text, which are compared apart, and without any figure of timings.
 * Other outputs stay whole: they do not mark their timings, and "3.2 s" may be a result.
 */
function frameOf(output: Output): Output {
  if (!("data" in output) || !isRecord(output.metadata.epm)) return output;
  const { volatile } = output.metadata.epm;
  if (PLOTLY_MIME in output.data) return volatile ? { ...output, data: {} } : output;
  const texts = ["text/plain", "text/html"].filter((type) => type in output.data);
  const masked = texts.map((type) => [type, withoutNumbers(output.data[type])]);
  return { ...output, data: { ...output.data, ...Object.fromEntries(masked) } };
}

const frameText = (notebook: Notebook): string =>
  formatNotebook({
    ...notebook,
    cells: notebook.cells.map((cell) =>
      cell.cell_type === "code" ? { ...cell, outputs: joinStreams(cell.outputs).map(frameOf) } : cell,
    ),
  });

/** Every other number must be equal, and so must all sources, markup, figures and versions. */
export function differsOnlyInTimings(saved: Notebook, fresh: Notebook): boolean {
  const outputsOf = ({ cells }: Notebook, i: number) => (cells[i].cell_type === "code" ? cells[i].outputs : []);
  return (
    frameText(saved) === frameText(fresh) &&
    saved.cells.every((_, i) => outputDifferences(outputsOf(saved, i), outputsOf(fresh, i), EXACT).length === 0)
  );
}
