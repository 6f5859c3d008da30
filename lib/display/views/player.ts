// The step player: one Plotly figure with a frame for each iteration, so that it needs no kernel and no script of ours.
import { maxNorm } from "../../analysis/certificate/linearisation.js";
import type { Sweep } from "../../analysis/sensitivity/sweep.js";
import { spectrumOf } from "../../analysis/spectrum.js";
import { wholeNumber } from "../../model/checks.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { Composer } from "../figures/chart.js";
import type { Domain } from "../figures/fields.js";
import { spread } from "../figures/fields.js";
import { frameSlider } from "../figures/frames.js";
import {
  blockRules,
  matrixAxes,
  shadeGrid,
  shadeTrace,
  tripletsOf,
  type AnyLabelledMatrix,
} from "../figures/matrix-picture.js";
import {
  COLOURS,
  formatNumber,
  joined,
  marked,
  num,
  plotlyText,
  residual,
  rich,
  sizeScale,
  strong,
  type ChartSpec,
  type Figure,
  type PlotlyObject,
  type Text,
} from "../toolkit.js";
import { historyOf, nameOfK, type AnyRun, type History } from "./history.js";
import { inertiaText } from "./matrix.js";
import { pathChart } from "./path.js";
import { PATH_KEYS, type PathOptions } from "./plane.js";
import { sweepPlayer } from "./sweep-player.js";
import { meritChart } from "./trajectory.js";

export interface PlayerOptions extends PathOptions {
  /** The iteration, or the place among a sweep's values, that the slider starts at, and that the static picture shows. Default 0. */
  from?: number;
}

const MOST_FRAMES = 40;
/** The rows of all frames together, which keeps a large problem's player quick. */
const MOST_ROWS = 200_000;
const MOST_CELLS = 32;
/** Up to this order, entries are written in their cells. */
const WRITTEN_ORDER = 6;
/** The least side of a matrix's panel in pixels, and the width that an entry needs at a font size of 1. */
const [MATRIX_SIDE, ENTRY_WIDTH] = [230, 3.9];

const [LEFT, RIGHT]: Domain["x"][] = [
  [0, 0.45],
  [0.57, 1],
];
const [TOP, BOTTOM]: Domain["y"][] = [
  [0.6, 1],
  [0, 0.41],
];

/** Every iteration; or, of a long run, the last few and a spread of the rest. */
function framedStages({ stages, problem }: History, from: number): number[] {
  const most = Math.max(6, Math.min(MOST_FRAMES, Math.floor(MOST_ROWS / (problem.n + problem.m))));
  const last = [1, 2, 3, 4].map((back) => Math.max(0, stages.length - back));
  return [...new Set([from, ...spread(stages.length, most), ...last])].sort((a, b) => a - b);
}

/** An entry in lines of at most six characters, so that it fits its cell: a power of ten gets a line of its own. */
function entryText(value: number, order: number): string {
  const digits = order <= 4 ? 3 : 2;
  const plain = formatNumber(value, digits);
  const [mantissa, exponent] = (plain.length > 6 ? value.toExponential(digits - 1) : plain).split("e");
  return (exponent ? `${mantissa}<br>×10<sup>${Number(exponent)}</sup>` : mantissa).replaceAll("-", "−");
}

/** The changing part of a matrix's panel. */
function matrixFrame(
  matrix: AnyLabelledMatrix,
  size: (value: number) => number,
): { trace: PlotlyObject; caption: Text } {
  const { name, labels, symmetrizer } = matrix.layout;
  const [order, entries] = [labels.length, tripletsOf(matrix)];
  const z = shadeGrid(order, Math.min(order, MOST_CELLS), entries, size);
  const text = order <= MOST_CELLS / 2 ? z.map((row) => row.map(() => "")) : undefined;
  if (text)
    Array.from(entries.value, (value, e) => (text[entries.row[e]][entries.column[e]] = entryText(value, order)));
  const { inertia, leastEigenvalue } = spectrumOf(order, entries, symmetrizer);
  // Beside the entries that a huge k gives, the least eigenvalue is only rounding, and may even have the wrong sign.
  const rounding = Number.EPSILON * maxNorm(entries.value);
  const fact =
    leastEigenvalue !== undefined
      ? rich`least eigenvalue ${Math.abs(leastEigenvalue) < order * rounding ? "lost in rounding" : num(leastEigenvalue, 3)}`
      : inertia && `inertia ${inertiaText(inertia)}`;
  return { trace: { z, text }, caption: joined([strong(marked(name)), ...(fact ? [fact] : [])], "   ") };
}

/** Adds the axes and rules of N_k (panel 0) or M_k (panel 1), and returns the index of the trace that frames fill in. */
function addMatrixPanel({ data, layout }: Figure, matrix: AnyLabelledMatrix, panel: number): number {
  const [suffix, order] = [panel + 3, matrix.rows];
  const axes = { xaxis: `x${suffix}`, yaxis: `y${suffix}` };
  const { x, y } = matrixAxes(matrix.layout, MOST_CELLS / 2);
  layout[`xaxis${suffix}`] = { ...x, domain: panel === 0 ? LEFT : RIGHT, anchor: axes.yaxis, automargin: false };
  layout[`yaxis${suffix}`] = { ...y, domain: BOTTOM, anchor: axes.xaxis };
  const written = order <= WRITTEN_ORDER;
  const shades = shadeGrid(order, Math.min(order, MOST_CELLS), tripletsOf(matrix), () => 0);
  const cells = shadeTrace(order, shades, written ? [0.08, 0.34] : [0.15, 1]);
  const words = written && {
    texttemplate: "%{text}",
    textfont: { size: Math.min(15, Math.floor(MATRIX_SIDE / order / ENTRY_WIDTH)), weight: 600, color: COLOURS.grey },
  };
  data.push(
    { ...cells, ...axes, ...words, hoverinfo: order <= MOST_CELLS / 2 ? "text" : "skip" },
    { ...blockRules(matrix.layout), ...axes },
  );
  return data.length - 2;
}

/** The panel of the point: its path over two variables, or the only variable by iteration. */
function pointPanel(history: History, options: PathOptions): { spec: ChartSpec; pointAt(s: number): number[] } {
  const { problem, stages, counter, x } = history;
  if (problem.n === 1) {
    const series = [{ y: stages.map((_, s) => x(s)[0]), colour: COLOURS.orange }];
    return {
      spec: { x: { title: counter }, y: { title: problem.variables[0] }, series },
      pointAt: (s) => [s, x(s)[0]],
    };
  }
  const { plane, ...spec } = pathChart(problem, [history], options, "player", 1.25);
  return { spec, pointAt: (s) => plane.over.map((j) => x(s)[j]) };
}

/**
 * A slider over the iterations of `solve` or `iterate` that moves the point, the merit, N_k and M_k together.
 * For a method that solves with another matrix, it shows that and ∇²L. Where Plotly does not run, it shows the
 * iteration `from`. Given a `sweep`, the slider is over its parameter, and moves the solution and the optimal value.
 * @example player(iterate(gallery.disc, gallery.disc.z, { method: "sqp" }))
 */
export function player(run: AnyRun | Sweep, givenOptions: WithMathjs<PlayerOptions> = {}): Figure {
  const options = plain<PlayerOptions>(givenOptions);
  checkKeys(options, [...PATH_KEYS, "from"], "player");
  if ((run as Sweep | undefined)?.kind === "sweep") return sweepPlayer(run as Sweep, options);
  const history = historyOf(run as AnyRun, "player");
  const { stages, counter, matrices } = history;
  if (!matrices) throw new InputError(`player needs a run of solve or iterate, since ${history.name} has no N_k.`);
  if (stages.length === 0) throw new InputError("The run given to player has no iterations.");
  const from = wholeNumber(options.from ?? 0, 'The option "from" of player', 0, stages.length - 1);
  const candidates = framedStages(history, from).map((s) => {
    const { N, M } = matrices(s);
    return { s, system: [N, M] };
  });
  // A rescue phase, or a user's step, may solve a system of another size, whose matrices would not fit the axes.
  const { rows } = candidates.find(({ s }) => s === from)!.system[0];
  const fitting = candidates.filter(({ system }) => system[0].rows === rows);
  const [framed, systems] = [fitting.map(({ s }) => s), fitting.map(({ system }) => system)];

  const composer = new Composer({
    title: " ",
    height: 760,
    description: `the point, the merit, ${history.showsName ? `and the matrices of ${history.name}` : "N_k and M_k"} at each ${counter}`,
  });
  const { data, layout } = composer.figure;
  const { spec, pointAt } = pointPanel(history, options);
  const plane = composer.add(spec, { x: LEFT, y: TOP });
  const trajectory = composer.add(meritChart([history]), { x: RIGHT, y: TOP });
  const ring = {
    type: "scatter",
    mode: "markers",
    hoverinfo: "skip",
    marker: { size: 15, symbol: "circle-open", color: COLOURS.red, line: { width: 3 } },
  };
  const moving = [
    data.push({ ...ring, xaxis: "x", yaxis: "y" }) - 1,
    data.push({ ...ring, xaxis: "x2", yaxis: "y2" }) - 1,
  ];
  moving.push(...systems[0].map((matrix, panel) => addMatrixPanel(composer.figure, matrix, panel)));

  // One scale of shades for the whole run, so that entries are seen to grow with k.
  const sizes = [0, 1].map((panel) =>
    sizeScale(systems.flatMap((system) => Array.from(tripletsOf(system[panel]).value))),
  );
  const frames = framed.map((s, f) => {
    const { merit, k, objective, phase = "exterior" } = stages[s];
    const panels = systems[f].map((matrix, panel) => matrixFrame(matrix, sizes[panel]));
    const [across, up] = pointAt(s);
    const captions = panels.map(({ caption }, panel) => {
      const [left, right] = panel === 0 ? LEFT : RIGHT;
      return {
        text: plotlyText(caption),
        xref: "paper",
        yref: "paper",
        x: (left + right) / 2,
        y: BOTTOM[1],
        xanchor: "center",
        yanchor: "bottom",
        yshift: 4,
        showarrow: false,
      };
    });
    const scaling = k === undefined ? "" : rich`${nameOfK(stages[s])} = ${num(k, 3)}    `;
    const title = rich`${history.showsName ? `${history.name}    ` : ""}**${counter === "step" ? "Step" : "Iteration"} ${s}**${phase === "exterior" ? "" : ` (${phase})`}    merit ${residual(merit)}    ${scaling}objective ${num(objective, 7)}`;
    return {
      name: String(s),
      traces: moving,
      data: [
        { x: plane.x.coordinates([across]), y: plane.y.coordinates([up]) },
        { x: [s], y: trajectory.y.coordinates([merit]) },
        ...panels.map(({ trace }) => trace),
      ],
      layout: { title: { text: plotlyText(title) }, annotations: [...layout.annotations, ...captions] },
    };
  });

  const active = framed.indexOf(from);
  moving.forEach((trace, i) => Object.assign(data[trace], frames[active].data[i]));
  const figure = composer.figure.with({
    ...frames[active].layout,
    ...frameSlider(
      framed.map((s) => ({ name: String(s), label: String(s) })),
      active,
      counter,
    ),
    showlegend: false,
    margin: { b: 70 },
  });
  figure.frames = frames;
  return figure;
}
