// Figures as files, drawn by the page's Plotly.
import { fromBase64 } from "../../../lib/support/bytes.js";
import { safeFigure } from "../../export/figure.js";
import { inertSvg } from "../../export/images.js";
import { type Plot, plotly } from "../../export/script/plotly.js";

/** The pixels of a PNG file for each pixel of the screen, which makes about 300 dots an inch. */
const PNG_SCALE = 3;

/** The text of an SVG file, for a figure that has a width and a height. */
export async function drawSvg(given: unknown): Promise<string> {
  const figure = safeFigure(given);
  if (!figure) throw new Error("The figure cannot be drawn offline.");
  const { width, height } = figure.layout;
  return (await plotly()).toImage(figure, { format: "svg", width, height, imageDataOnly: true });
}

/** A plot as it stands, with the reader's zoom and the player's frame. */
export async function pictureOf(plot: Plot, format: "svg" | "png"): Promise<string | Uint8Array> {
  const { data, layout, clientWidth: width, clientHeight: height } = plot;
  // A viewer shows a transparent PNG on a chessboard or on black.
  const look = format === "png" ? { scale: PNG_SCALE, setBackground: "opaque" } : {};
  const options = { format, width, height, imageDataOnly: true, ...look };
  const picture = await (await plotly()).toImage({ data, layout }, options);
  return format === "svg" ? inertSvg(picture) : fromBase64(picture);
}
