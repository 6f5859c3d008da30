// Figures as files that carry their own fonts.
import { platform } from "../../platform/index.js";
import type { Printing } from "../../platform/printing.js";
import { InputError } from "../../support/errors.js";
import type { PlotlyFigure } from "../figures/plotly.js";
import type { CheckedOptions } from "./paper-options.js";
import { styleForPaper } from "./paper-style.js";
import { flattened } from "./still.js";

/** For one picture, which may include loading Plotly and the fonts on a busy machine. */
const SECONDS_ALLOWED = 120;

/** A PNG takes four bytes of memory for each. */
const MOST_PIXELS = 100_000_000;

function print(figure: PlotlyFigure, printing: Printing): Promise<Uint8Array> {
  if (platform.pictures.print) return platform.pictures.print(figure, printing, SECONDS_ALLOWED);
  throw new InputError(
    "A figure for a paper is drawn only in Node; in a browser, call toSvg with no options. " +
      "A live page offers SVG and PNG below each figure.",
  );
}

/** A figure in a paper's style. The same figure always gives the same bytes. */
export async function paperFigure(
  figure: PlotlyFigure,
  format: Printing["format"],
  options: CheckedOptions,
): Promise<Uint8Array> {
  const { dpi = 300, latex = false } = options;
  const still = structuredClone(flattened(figure));
  const { millimetres, fontSize } = styleForPaper(still, options);
  if (format === "png" && millimetres[0] * millimetres[1] * (dpi / 25.4) ** 2 > MOST_PIXELS)
    throw new InputError(`The picture would have more than the limit of ${MOST_PIXELS} pixels; lower "dpi".`);
  return print(still, { format, millimetres, dpi, fontSize, latex });
}
