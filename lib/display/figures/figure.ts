import { described, isRecord } from "../../model/checks.js";
import { InputError } from "../../support/errors.js";
import { staticSvg } from "../static/svg.js";
import { inHouseStyle } from "./house.js";
import type { PlotlyFigure, PlotlyObject } from "./plotly.js";

function checkLayout(layout: unknown): void {
  if (!isRecord(layout)) throw new InputError(`The layout of a Figure must be an object, not ${described(layout)}.`);
}

function merged(base: PlotlyObject, changes: PlotlyObject): PlotlyObject {
  const changed = Object.entries(changes).map(([key, given]) => {
    // Plotly ignores a title that is a bare string.
    const value = key === "title" && typeof given === "string" ? { text: given } : given;
    return [key, isRecord(value) ? merged(isRecord(base[key]) ? base[key] : {}, value) : value];
  });
  return { ...base, ...Object.fromEntries(changed) };
}

/** A Plotly figure. Change `data` and `layout` freely: the live and the static picture both follow. */
export class Figure {
  readonly kind = "figure";
  /** Not `responsive`: in JupyterLab that collapses a figure to the height of its empty container. */
  config: PlotlyObject = { displaylogo: false, showSendToCloud: false };
  frames?: PlotlyObject[];
  /** What the figure shows, for plain text and screen readers. By default its axes' titles say so. */
  description?: string;
  /** For `epm check`: values below `noiseFloor` are rounding, and a `volatile` figure shows timings. */
  comparison: { noiseFloor?: number; volatile?: boolean } = {};

  constructor(
    public data: PlotlyObject[],
    public layout: PlotlyObject = {},
  ) {
    if (!Array.isArray(data) || !data.every(isRecord))
      throw new InputError(`The data of a Figure must be an array of Plotly traces, not ${described(data)}.`);
    checkLayout(layout);
  }

  /** A copy with changes merged into its layout, as in `figure.with({ title: "Run 2", yaxis: { range: [0, 1] } })`. */
  with(layout: PlotlyObject): Figure {
    checkLayout(layout);
    const { data, frames, config, layout: copied } = this.toJSON();
    const { description, comparison } = this;
    return Object.assign(new Figure(data, merged(copied, layout)), { frames, config, description, comparison });
  }

  /** A snapshot that JSON can hold: typed arrays become arrays, and NaN and infinities become gaps. */
  toJSON(): PlotlyFigure {
    const { data, layout, config, frames } = this;
    const plain = (_: string, value: unknown): unknown =>
      ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
    return JSON.parse(JSON.stringify({ data, layout: inHouseStyle(layout), config, frames }, plain));
  }

  /** The static picture, as the text of an SVG file. */
  toSvg(): Promise<string> {
    return staticSvg(this.toJSON());
  }
}
