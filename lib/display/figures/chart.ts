import { plotlyText } from "../render/escape.js";
import { PALETTE } from "../toolkit/colours.js";
import { ROUNDING_LEVEL, type Numeric } from "../toolkit/numbers.js";
import type { Text } from "../toolkit/text.js";
import { Axis, type AxisSpec } from "./axis.js";
import { fieldTraces, type Domain, type Field } from "./fields.js";
import { Figure } from "./figure.js";
import type { PlotlyObject } from "./plotly.js";
import { guideLayout, type Guide } from "./guides.js";
import { houseColours } from "./house.js";
import { abscissae, seriesTrace, slopeTrace, type Series, type Slope } from "./series.js";

/** One pair of axes and what is drawn on them. All text is escaped here, except inside `traces`. */
export interface ChartSpec {
  title?: Text;
  x?: AxisSpec;
  y?: AxisSpec;
  /** An image, categorical map or set of contours, under everything else. */
  field?: Field;
  series?: readonly Series[];
  slopes?: readonly Slope[];
  guides?: readonly Guide[];
  labels?: readonly { x: Numeric; y: Numeric; text: Text; colour?: string; side?: "above" | "right" }[];
  /** Plotly's own traces, drawn over the field and under the series. Escape their text with `plotlyText`. */
  traces?: readonly PlotlyObject[];
  /** Draw a unit as long on one axis as on the other. */
  equalScales?: boolean;
}

export interface FigureOptions {
  title?: Text;
  /** In pixels. */
  height?: number;
  /** Panels in a row. Default: up to three. */
  columns?: number;
  /** What the figure shows, for plain text and screen readers. */
  description?: string;
  /** The figure shows timings, so `epm check` skips its numbers. */
  volatile?: boolean;
}

export function houseLayout(title: Text | undefined, height: number): PlotlyObject {
  const heading = title && { text: `<b>${plotlyText(title)}</b>`, font: { size: 15 } };
  return {
    ...(heading && { title: { ...heading, x: 0, xref: "paper", y: 1, yanchor: "top", pad: { t: 14 } } }),
    height,
    margin: { l: 64, r: 24, t: title ? 44 : 16, b: 48 },
    ...houseColours(),
  };
}

/** Adds charts to a figure. A name has one colour and one legend entry in all of them. */
export class Composer {
  readonly figure: Figure;
  private panels = 0;
  private readonly colours = new Map<string, string>();
  private readonly listed = new Set<string>();

  constructor({ title, height = 360, description, volatile }: FigureOptions) {
    this.figure = new Figure([], { ...houseLayout(title, height), annotations: [], shapes: [], showlegend: false });
    this.figure.description = description;
    if (volatile) this.figure.comparison.volatile = true;
  }

  add(spec: ChartSpec, domain: Domain): { x: Axis; y: Axis } {
    const { data, layout, comparison } = this.figure;
    const suffix = ++this.panels === 1 ? "" : this.panels;
    const [xref, yref] = [`x${suffix}`, `y${suffix}`];
    const { series = [], field, guides = [] } = spec;
    const counting = series.length > 0 && series.every((one) => !one.x);
    const x = new Axis({ integer: counting, ...spec.x }, [...series.map(abscissae), field?.x ?? []]);
    const y = new Axis(spec.y ?? {}, [...series.map((one) => one.y), field?.y ?? []]);
    const width = domain.x[1] - domain.x[0];
    layout[`xaxis${suffix}`] = {
      // A third of a page has room for four labels such as 10⁻¹⁵⁰, so the ticks may part it into at most three and a half gaps.
      ...x.layout(width > 0.6 ? 9 : width > 0.3 ? 5 : 3.5),
      domain: domain.x,
      anchor: yref,
      ...(field && { showgrid: false }),
    };
    layout[`yaxis${suffix}`] = {
      ...y.layout(domain.y[1] - domain.y[0] > 0.6 ? 7 : 5),
      domain: domain.y,
      anchor: xref,
      ...(field && { showgrid: false }),
    };
    if (spec.equalScales) {
      layout[`xaxis${suffix}`].constrain = "domain";
      Object.assign(layout[`yaxis${suffix}`], { scaleanchor: xref, constrain: "domain" });
    }
    if (spec.y?.log && series.every((one) => !Array.from(one.y).some((value) => typeof value === "string")))
      comparison.noiseFloor = ROUNDING_LEVEL;

    const traces = [
      ...(field ? fieldTraces(field, x, y, domain) : []),
      ...(spec.traces ?? []),
      ...(spec.slopes ?? []).map((slope) => slopeTrace(slope, x, y)),
      ...series.map((one, i) => seriesTrace(one, one.colour ?? this.colourOf(one.name, i), x, y)),
    ];
    for (const trace of traces) data.push({ ...this.listedOnce(trace), xaxis: xref, yaxis: yref });
    for (const guide of guides) {
      const { shape, annotation } = guideLayout(guide, { x, y, xref, yref });
      layout.shapes.push(shape);
      if (annotation) layout.annotations.push(annotation);
    }
    for (const label of spec.labels ?? []) {
      const place = {
        xref,
        yref,
        x: x.position(label.x),
        y: y.position(label.y),
        ...(label.side === "right" ? { xanchor: "left", xshift: 6 } : { yanchor: "bottom", yshift: 4 }),
      };
      layout.annotations.push({
        ...place,
        text: plotlyText(label.text),
        showarrow: false,
        font: { color: label.colour },
      });
    }
    if (spec.title) {
      const place = { xref: "paper", yref: "paper", x: (domain.x[0] + domain.x[1]) / 2, y: domain.y[1] };
      const anchors = { xanchor: "center", yanchor: "bottom", yshift: 3 };
      layout.annotations.push({ ...place, ...anchors, text: `<b>${plotlyText(spec.title)}</b>`, showarrow: false });
    }
    return { x, y };
  }

  private colourOf(name: Text | undefined, position: number): string {
    if (!name) return PALETTE[position % PALETTE.length];
    const key = plotlyText(name);
    if (!this.colours.has(key)) this.colours.set(key, PALETTE[this.colours.size % PALETTE.length]);
    return this.colours.get(key)!;
  }

  private listedOnce(trace: PlotlyObject): PlotlyObject {
    if (!trace.name || trace.showlegend === false) return { ...trace, showlegend: false };
    const showlegend = !this.listed.has(trace.name);
    this.listed.add(trace.name);
    this.figure.layout.showlegend = true;
    return { legendgroup: trace.name, ...trace, showlegend };
  }
}

/** A legend in rows under the axes, clear of their titles. */
export const LEGEND_BELOW: PlotlyObject = {
  orientation: "h",
  x: 0.5,
  xanchor: "center",
  yref: "container",
  y: 0,
  yanchor: "bottom",
  tracegroupgap: 0,
};

/** A figure of one chart. */
export function chart({ title, ...spec }: ChartSpec & FigureOptions): Figure {
  const composer = new Composer({ ...spec, title, height: spec.height ?? (spec.field ? 440 : 360) });
  composer.add(spec, { x: [0, 1], y: [0, 1] });
  const { figure } = composer;
  const hasColourBar = figure.data.some((trace) => trace.showscale);
  figure.layout.legend = hasColourBar ? { ...LEGEND_BELOW } : { x: 1.02, y: 1, tracegroupgap: 0 };
  return figure;
}

/** A figure of several charts in a grid, with one legend. */
export function panels(specs: readonly ChartSpec[], options: FigureOptions = {}): Figure {
  const columns = options.columns ?? (specs.length === 4 ? 2 : Math.max(1, Math.min(3, specs.length)));
  const rows = Math.ceil(specs.length / columns);
  const height = options.height ?? (rows === 1 ? 370 : 90 + 250 * rows);
  const composer = new Composer({ ...options, height });
  const { figure } = composer;
  const titled = specs.some((spec) => spec.title);
  const hasColourBar = specs.some(({ field }) => field && !field.categories);
  const [gapX, gapY] = [hasColourBar ? 0.2 : 0.11, (titled ? 88 : 62) / (height - 110)];
  const [width, depth] = [(1 + gapX) / columns, (1 + gapY) / rows];
  const within = (value: number): number => Math.min(1, Math.max(0, Number(value.toFixed(4))));
  specs.forEach((spec, i) => {
    const [left, top] = [(i % columns) * width, 1 - Math.floor(i / columns) * depth];
    composer.add(spec, {
      x: [within(left), within(left + width - gapX)],
      y: [within(top - depth + gapY), within(top)],
    });
  });
  if (titled) figure.layout.margin.t += 20;
  figure.layout.legend = { ...LEGEND_BELOW };
  return figure;
}
