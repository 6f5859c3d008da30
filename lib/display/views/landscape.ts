// L and 𝓛_k along a line, or as contours over a plane.
import type { Landscape } from "../../analysis/maps/landscape.js";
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
  const crossing = (i: number) => t[i - 1] + ((t[i] - t[i - 1]) * slack[i - 1]) / (slack[i - 1] - slack[i]) || t[i];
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

const rounded = (grid: number[][], map: (value: number) => number) =>
  grid.map((row) => row.map((value) => (Number.isFinite(value) ? Number(map(value).toPrecision(3)) : null)));

function planeView({ axes, lagrangian, rescaled, slack, equations }: Landscape): View {
  const [x, y] = axes.map(({ values }) => values.map((value) => Number(value.toPrecision(6))));
  const boundaries = [slack, ...equations].filter(
    (grid) => grid.flat().some((c) => c < 0) && grid.flat().some((c) => c > 0),
  );
  const boundaryTraces = boundaries.slice(0, 6).map((grid): PlotlyObject => ({
    type: "contour",
    x,
    y,
    z: rounded(grid, (value) => value),
    contours: { coloring: "none", start: 0, end: 0, size: 1 },
    line: { color: COLOURS.orange, width: 2 },
    name: "constraint boundary",
    showscale: false,
    hoverinfo: "skip",
  }));
  const panel = (title: ChartSpec["title"], grid: number[][]): ChartSpec => {
    const flat = grid.flat();
    const [least, most] = extent(flat);
    const unit = quantile(flat, 0.02) - least || most - least || 1;
    const lowest = flat.indexOf(least);
    const contours: PlotlyObject = {
      type: "contour",
      x,
      y,
      z: rounded(grid, (value) => Math.log1p((value - least) / unit)),
      ncontours: 14,
      colorscale: [
        [0, tint(COLOURS.blue, 0)],
        [1, tint(COLOURS.blue, 0.16)],
      ],
      line: { color: tint(COLOURS.blue, 0.7), width: 0.7 },
      showscale: false,
      hoverinfo: "x+y",
    };
    const series: Series[] = [
      {
        name: "x of z",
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
    return { title, x: across, y: up, traces: [contours, ...boundaryTraces], series };
  };
  const charts = [panel("L", lagrangian), ...rescaled.map(({ k, values }) => panel(rich`𝓛_k, k = ${k}`, values))];
  const rows = charts.length === 4 ? 2 : Math.ceil(charts.length / 3);
  return view(
    panels(charts, { height: 90 + 300 * rows }),
    note("The multipliers are those of z. Darker is higher, with levels spaced logarithmically in each panel."),
  );
}

export function landscapeView(landscape: Landscape): View {
  return view(
    heading(rich`L and 𝓛_k as functions of x`, `${landscape.psi} ψ`),
    landscape.axes.length === 1 ? lineView(landscape) : planeView(landscape),
    landscape.rescaled.some(({ values }) => values.flat().some(Number.isNaN)) &&
      note(rich`𝓛_k has no value beyond a pole of ψ, or outside a function's domain.`),
  );
}
