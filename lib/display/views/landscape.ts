// L and 𝓛_k along a line, or as contours over a plane.
import type { Landscape } from "../../analysis/maps/landscape.js";
import { outlines } from "../figures/level-sets.js";
import {
  chart,
  type ChartSpec,
  COLOURS,
  extent,
  type Guide,
  heading,
  note,
  panels,
  type PlotlyObject,
  rich,
  type Series,
  tint,
  view,
  type View,
} from "../toolkit.js";

const quantile = (values: number[], share: number): number => {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[Math.floor(share * (sorted.length - 1))];
};

/** The stretches of a line on which an inequality is violated. */
function infeasibleBands(t: number[], slack: number[]): Guide[] {
  const crossing = (i: number) => {
    const between = t[i - 1] + ((t[i] - t[i - 1]) * slack[i - 1]) / (slack[i - 1] - slack[i]);
    return Number.isFinite(between) ? between : t[i];
  };
  const edges = t.flatMap((_, i) => (slack[i] < 0 !== slack[i - 1] < 0 ? [crossing(i)] : []));
  if (edges.length % 2 === 1) edges.push(t.at(-1)!);
  return edges.flatMap((edge, i) => (i % 2 === 0 ? [{ x: [edge, edges[i + 1]] as const, label: "infeasible" }] : []));
}

function lineView({ axes: [axis], lagrangian: [plain], rescaled, slack }: Landscape): View {
  const curves = rescaled.map(({ values }) => values[0]);
  const here = curves.map((curve) => curve[axis.values.findIndex((t) => t >= axis.at)]);
  // A large k climbs out of the picture; the frame is set by L and by the lower reaches of the curves.
  const low = extent([quantile(plain, 0), ...curves.map((curve) => quantile(curve, 0.02))])[0];
  const gentlest = extent(curves.map((curve) => quantile(curve, 0.9)))[0];
  const base = extent([...here, low])[1];
  const high = extent([quantile(plain, 1), gentlest, base + (base - low)])[1];
  const margin = 0.05 * (high - low) || 1;
  const near = (value: number) => Math.min(value, high + 30 * (high - low + margin));
  const series: Series[] = [
    { name: "L", x: axis.values, y: plain, style: "line", dash: "dot", colour: COLOURS.grey },
    ...rescaled.map(({ k }, i): Series => ({
      name: rich`𝓛_k, k = ${k}`,
      x: axis.values,
      y: curves[i].map(near),
      style: "line",
    })),
  ];
  return view(
    chart({
      x: { title: axis.name, range: [axis.values[0], axis.values.at(-1)!] },
      y: low < Infinity ? { range: [low - margin, high + margin] } : {},
      series,
      guides: [...infeasibleBands(axis.values, slack[0]), { x: axis.at }],
    }),
    note("The multipliers are those of z, and the dashed line marks its x. "),
  );
}

const LEVELS = 13;
const MOST_BOUNDARIES = 6;

/** The outline of the region where values ≥ level, as one trace. It closes half a cell outside the picture. */
function outlineTrace(axes: Landscape["axes"], values: number[], level: number): PlotlyObject {
  const [x, y] = axes.map(({ values }): [number, number] => {
    const half = (values[1] - values[0]) / 2;
    return [values[0] - half, values.at(-1)! + half];
  });
  const rings = outlines(Float64Array.from(values), level, { side: axes[0].values.length, x, y });
  const [across, up] = [x, y].map(([from, to], i) => {
    const decimals = Math.min(100, Math.max(0, Math.ceil(3 - Math.log10(to - from))));
    return rings.flatMap((ring) => [...ring.map((point) => Number(point[i].toFixed(decimals))), null]);
  });
  return { type: "scatter", mode: "lines", x: across, y: up, hoverinfo: "skip" };
}

function planeView({ axes, lagrangian, rescaled, slack, equations }: Landscape): View {
  const [x, y] = axes.map(({ values }) => values);
  const boundaryTraces = [slack, ...equations]
    .map((grid) => grid.flat())
    .filter((values) => values.some((c) => c < 0) && values.some((c) => c > 0))
    .slice(0, MOST_BOUNDARIES)
    .map((values) => ({
      ...outlineTrace(axes, values, 0),
      line: { color: COLOURS.orange, width: 2 },
      name: "constraint boundary",
    }));
  const panel = (title: ChartSpec["title"], grid: number[][]): ChartSpec => {
    const flat = grid.flat();
    const [least, most] = extent(flat);
    const unit = quantile(flat, 0.03) - least || most - least || 1;
    const lowest = flat.indexOf(least);
    const height = (value: number) => Math.log1p((value - least) / unit) / (Math.log1p((most - least) / unit) || 1);
    const depths = flat.map((value) => (Number.isFinite(value) ? 1 - height(value) : 0));
    const contours = Array.from({ length: LEVELS }, (_, i): PlotlyObject => ({
      ...outlineTrace(axes, depths, (i + 0.5) / LEVELS),
      fill: "toself",
      fillcolor: tint(COLOURS.blue, 0.04),
      line: { color: tint(COLOURS.blue, 0.7), width: 0.7 },
    }));
    const series: Series[] = [
      {
        name: "the given x",
        x: [axes[0].at],
        y: [axes[1].at],
        style: "markers",
        symbol: "circle-open",
        size: 12,
        colour: COLOURS.red,
      },
      {
        name: "lowest sample",
        x: [x[lowest % x.length]],
        y: [y[Math.floor(lowest / x.length)]],
        style: "markers",
        colour: COLOURS.green,
        size: 7,
      },
    ];
    const [across, up] = axes.map(({ name, values }) => ({ title: name, range: [values[0], values.at(-1)!] as const }));
    return { title, x: across, y: up, traces: [...contours, ...boundaryTraces], series };
  };
  const charts = [panel("L", lagrangian), ...rescaled.map(({ k, values }) => panel(rich`𝓛_k, k = ${k}`, values))];
  const rows = charts.length === 4 ? 2 : Math.ceil(charts.length / 3);
  return view(
    panels(charts, { height: 90 + 300 * rows }),
    note("The multipliers are those of z. A deeper blue is lower, with levels spaced logarithmically in each panel."),
  );
}

export function landscapeView(landscape: Landscape): View {
  return view(
    heading(rich`L and 𝓛_k as functions of x`, `${landscape.psi} ψ`),
    landscape.axes.length === 1 ? lineView(landscape) : planeView(landscape),
    landscape.rescaled.some(({ values }) => values.flat().some(Number.isNaN)) &&
      note(
        rich`𝓛_k has no value beyond a pole of ψ, or outside a function's domain${landscape.axes.length === 1 ? "" : "; there the picture is blank"}.`,
      ),
  );
}
