import { plotlyText } from "../render/escape.js";
import { COLOURS, tint } from "../toolkit/colours.js";
import type { Numeric } from "../toolkit/numbers.js";
import type { Text } from "../toolkit/text.js";
import type { Axis, Coordinates } from "./axis.js";
import type { PlotlyObject } from "./plotly.js";

export interface Series {
  /** A named series is in the legend. */
  name?: Text;
  /** Default 0, 1, 2, … */
  x?: Coordinates;
  /** If you hold logarithms, pass `logs.map(powerOfTen)`. */
  y: Coordinates;
  /** Default: a line, with markers if the points are few. "steps" holds each value until the next x, and "band" shades what the points enclose. */
  style?: "line" | "markers" | "both" | "steps" | "bars" | "band";
  colour?: string;
  dash?: "solid" | "dot" | "dash" | "dashdot" | "longdash";
  width?: number;
  /** A Plotly marker symbol, as in "circle-open", "diamond" or "star". */
  symbol?: string;
  size?: number;
  /** Shade the area down to zero. */
  fill?: boolean;
  /** A hover label for each point. */
  hover?: readonly Text[];
  legend?: boolean;
}

/** A dotted reference line across a chart. On log-log axes, a slope of 1.5 is y ∝ x^1.5. */
export interface Slope {
  slope: number;
  through: readonly [Numeric, Numeric];
  name?: Text;
  colour?: string;
}

export const abscissae = ({ x, y }: Series): Coordinates => x ?? Array.from(y, (_, i) => i);

const MOST_POINTS = 600;

/** The points to draw of a long series: each run keeps its extremes and one gap, so spikes and breaks survive. */
export function thinned(y: ArrayLike<number>, most = MOST_POINTS): number[] {
  if (y.length <= most) return Array.from(y, (_, i) => i);
  const kept = new Set([0, y.length - 1]);
  const runs = Math.floor(most / 2);
  for (let run = 0; run < runs; run++) {
    let [low, high, gap] = [-1, -1, -1];
    for (let i = Math.floor((run * y.length) / runs); i < Math.floor(((run + 1) * y.length) / runs); i++) {
      if (!Number.isFinite(y[i])) gap = i;
      else [low, high] = [low < 0 || y[i] < y[low] ? i : low, high < 0 || y[i] > y[high] ? i : high];
    }
    for (const i of [low, high, gap]) if (i >= 0) kept.add(i);
  }
  return [...kept].sort((a, b) => a - b);
}

export function seriesTrace(series: Series, colour: string, x: Axis, y: Axis): PlotlyObject {
  const [across, up] = [x.positions(abscissae(series)), y.positions(series.y)];
  const style = series.style ?? (up.length <= 40 ? "both" : "line");
  const kept = thinned(up, style === "markers" ? 3 * MOST_POINTS : MOST_POINTS);
  const trace: PlotlyObject = {
    x: kept.map((i) => x.coordinate(across[i])),
    y: kept.map((i) => y.coordinate(up[i])),
    hovertemplate: `${x.hover("x")}, ${y.hover("y")}${series.hover ? "<br>%{hovertext}" : ""}${series.name ? "" : "<extra></extra>"}`,
  };
  if (series.name) trace.name = plotlyText(series.name);
  if (series.legend === false) trace.showlegend = false;
  if (series.hover) trace.hovertext = kept.map((i) => plotlyText(series.hover?.[i] ?? ""));
  if (style === "bars") return { type: "bar", ...trace, marker: { color: colour } };
  if (style === "band") {
    const shading = { fill: "toself", fillcolor: tint(colour, 0.18), hoverinfo: "skip", hovertemplate: undefined };
    return { type: "scatter", mode: "none", ...trace, ...shading, legendrank: 2000 };
  }
  return {
    type: "scatter",
    mode: style === "both" ? "lines+markers" : style === "markers" ? "markers" : "lines",
    ...trace,
    line: {
      color: colour,
      width: series.width ?? 2,
      dash: series.dash,
      simplify: false,
      shape: style === "steps" ? "hv" : undefined,
    },
    marker: { color: colour, size: series.size ?? 6, symbol: series.symbol },
    ...(series.fill && { fill: "tozeroy", fillcolor: colour.startsWith("#") ? tint(colour, 0.15) : undefined }),
  };
}

/** The line is cut to the data's box, so that it never stretches the axes. */
export function slopeTrace({ slope, through, name, colour }: Slope, x: Axis, y: Axis): PlotlyObject {
  const [x0, y0] = [x.position(through[0]), y.position(through[1])];
  const [low, high] = [Math.min(y.span[0], y0), Math.max(y.span[1], y0)];
  const crossings = slope === 0 ? x.span : [low, high].map((level) => x0 + (level - y0) / slope);
  const ends = [Math.max(x.span[0], Math.min(...crossings)), Math.min(x.span[1], Math.max(...crossings))];
  return {
    type: "scatter",
    mode: "lines",
    name: name && plotlyText(name),
    x: ends.map((end) => x.coordinate(end)),
    y: ends.map((end) => y.coordinate(y0 + slope * (end - x0))),
    line: { color: colour ?? COLOURS.grey, width: 1.3, dash: "dot" },
    hoverinfo: "skip",
    legendrank: 2000,
  };
}
