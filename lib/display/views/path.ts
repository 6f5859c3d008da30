// Contours of the objective over two variables, with the constraints and the path of the iterates.
import { described, finiteNumber, isVector } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { spread } from "../figures/fields.js";
import { outlines, type Point } from "../figures/level-sets.js";
import {
  chart,
  COLOURS,
  extent,
  formatNumber,
  PALETTE,
  plotlyText,
  rich,
  someOf,
  tint,
  type ChartSpec,
  type Figure,
  type PlotlyObject,
  type Series,
  type Text,
} from "../toolkit.js";
import { historiesOf, type History, type Runs } from "./history.js";
import { sliceOf, type Plane, type Slice } from "./slice.js";

export interface PathOptions {
  /** The two variables to draw over. Default: the first two. */
  over?: readonly string[];
  /** The values of the other variables. Default: where the first run ended, or a problem's start. */
  at?: Readonly<Record<string, number>>;
  /** The range of each axis, as [from, to]. Default: round the path. */
  x?: readonly number[];
  y?: readonly number[];
}

export const PATH_KEYS: readonly string[] = ["over", "at", "x", "y"];

const LEVELS = 13;
const MOST_PATH_POINTS = 300;
/** Each point of a large run is found again by replaying it, so fewer are drawn. */
const MOST_PATH_VALUES = 1e6;
const CONSTRAINT_COLOURS = [COLOURS.green, COLOURS.purple, COLOURS.amber, COLOURS.sky, COLOURS.red];

function variableIndex(problem: Problem, name: unknown, key: string, place: string): number {
  const index = problem.variables.indexOf(name as string);
  if (index >= 0) return index;
  throw new InputError(
    `Unknown variable ${described(name)} in "${key}" of ${place}${suggestion(String(name), problem.variables)}`,
  );
}

export function givenRange(range: unknown, key: string, place: string): [number, number] | undefined {
  if (range === undefined) return undefined;
  const [from, to] = isVector(range) && range.length === 2 ? Array.from(range) : [];
  if (typeof from === "number" && typeof to === "number" && from < to && Number.isFinite(to - from)) return [from, to];
  throw new InputError(`The option "${key}" of ${place} must be a range [from, to] with from < to.`);
}

function chosenPair(problem: Problem, over: unknown, place: string): [number, number] {
  if (problem.n < 2) throw new InputError(`${place} needs a problem of at least two variables.`);
  if (over === undefined) return [0, 1];
  if (!Array.isArray(over) || over.length !== 2 || over[0] === over[1])
    throw new InputError(`The option "over" of ${place} must name two different variables.`);
  return [variableIndex(problem, over[0], "over", place), variableIndex(problem, over[1], "over", place)];
}

/** A box round the points, with the same scale on both axes unless that would squash them. */
function boxRound(points: Point[], aspect: number): [number, number][] {
  const extents = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const centres = extents.map(([least, most]) => (least + most) / 2 || 0);
  const halves = extents.map(([least, most]) => 0.72 * Math.max(0, most - least));
  const common = Math.max(halves[0] / aspect, halves[1]) || Math.max(1, ...centres.map(Math.abs));
  const sizes = centres.map((centre, axis) => Math.max(Math.abs(centre), halves[axis]));
  const unlike = Math.min(...sizes) > 0 && Math.min(...halves) > 0 && Math.max(...sizes) > 30 * Math.min(...sizes);
  return centres.map((centre, axis) => {
    const half = Math.max(unlike ? halves[axis] : common * (axis === 0 ? aspect : 1), 1e-9 * Math.abs(centre));
    return [centre - half, centre + half];
  });
}

/** What a picture of a problem with no run should hold: its start, its known solution, and its nearer bounds. */
function landmarks(problem: Problem & { known?: { x: number[] } }, over: [number, number], at: number[]): Point[] {
  const points = [at, problem.known?.x ?? at].map((x): Point => [x[over[0]], x[over[1]]]);
  const corner = (limits: Float64Array, sign: number): Point => {
    const [x, y] = over.map((j) => {
      const reach = Math.max(1, Math.abs(at[j]));
      return Math.abs(limits[j] - at[j]) <= 20 * reach ? limits[j] : at[j] + sign * reach;
    });
    return [x, y];
  };
  return [...points, corner(problem.lower, -1), corner(problem.upper, 1)];
}

function outlineTrace(rings: Point[][], { x, y }: Slice, style: PlotlyObject): PlotlyObject[] {
  const coordinates = (axis: 0 | 1): (number | null)[] => {
    const [from, to] = axis === 0 ? x : y;
    const unit = 10 ** Math.floor(Math.log10((to - from) / 1500));
    const rounded = (point: Point): number => Number((Math.round(point[axis] / unit) * unit).toPrecision(15));
    return rings.flatMap((ring, i) => [...(i > 0 ? [null] : []), ...ring.map(rounded)]);
  };
  if (rings.length === 0) return [];
  return [{ type: "scatter", mode: "lines", x: coordinates(0), y: coordinates(1), hoverinfo: "skip", ...style }];
}

/** Level sets that are evenly spaced by area, which suits a narrow valley as well as a bowl. Better is deeper. */
function objectiveTraces(slice: Slice, sign: number): PlotlyObject[] {
  const sorted = slice.objective.filter(Number.isFinite).sort();
  if (!(sorted[0] < sorted[sorted.length - 1])) return [];
  const levels = new Set(
    Array.from({ length: LEVELS }, (_, i) => sorted[Math.floor(sorted.length * ((i + 0.7) / (LEVELS + 0.4)) ** 1.8)]),
  );
  const negated = slice.objective.map((value) => -value);
  return [...levels].reverse().flatMap((level, i) =>
    outlineTrace(outlines(negated, -level, slice), slice, {
      name: "objective",
      showlegend: i === 0,
      fill: "toself",
      fillcolor: tint(COLOURS.blue, 0.03),
      line: { color: tint(COLOURS.blue, 0.45), width: 0.8 },
      hoveron: "points",
      hovertemplate: `objective ${formatNumber(sign * level, 4)}<extra></extra>`,
      hoverinfo: undefined,
    }),
  );
}

function constraintTraces(problem: Problem, slice: Slice): PlotlyObject[] {
  const { rowLower, rowUpper, constraints } = problem;
  const region = (values: Float64Array, level: number, name: string, colour: string, shape: string): PlotlyObject[] =>
    outlineTrace(outlines(values, level, slice), slice, {
      name,
      fill: "toself",
      line: { color: colour, width: 1 },
      fillpattern: { shape, size: 7, solidity: 0.12, fgcolor: tint(colour, 0.5), bgcolor: tint(colour, 0.14) },
    });
  const crosses = (values: Float64Array, limit: number): boolean =>
    values.some((value) => value < limit) && values.some((value) => value > limit);
  const curves = slice.rows
    .map(({ index, values }) => {
      const limits = [...new Set([rowLower[index], rowUpper[index]])].filter((limit) => crosses(values, limit));
      return { index, rings: limits.flatMap((limit) => outlines(values, limit, slice)) };
    })
    .filter(({ rings }) => rings.length > 0);
  return [
    ...region(slice.violation, Number.MIN_VALUE, "infeasible", COLOURS.grey, "/"),
    ...curves.flatMap(({ index, rings }, i) => {
      const equation = rowLower[index] === rowUpper[index];
      const line = { color: CONSTRAINT_COLOURS[i % CONSTRAINT_COLOURS.length], width: equation ? 2.6 : 1.8 };
      return outlineTrace(rings, slice, {
        name: plotlyText(constraints[index]) + (equation ? " (equation)" : ""),
        line,
      });
    }),
    ...region(slice.undefined, 0.5, "undefined", COLOURS.red, "x"),
  ];
}

function pathOf({ stages, problem, x }: History, [i, j]: [number, number]): { s: number; point: Point }[] {
  const most = Math.max(8, Math.min(MOST_PATH_POINTS, Math.floor(MOST_PATH_VALUES / problem.n)));
  return spread(stages.length, most).map((s) => {
    const at = x(s);
    return { s, point: [at[i], at[j]] };
  });
}

const marker = ([x, y]: Point, name: string, symbol: string, colour: string): Series => ({
  name,
  x: [x],
  y: [y],
  style: "markers",
  symbol,
  size: symbol === "star" ? 14 : 12,
  colour,
});

/** The chart of `plotPath`, for a panel that is `aspect` times as wide as it is high. */
export function pathChart(
  problem: Problem,
  histories: History[],
  options: PathOptions,
  place: string,
  aspect: number,
): ChartSpec & { plane: Plane } {
  const over = chosenPair(problem, options.over, place);
  const at = Array.from(histories[0]?.result ?? problem.start);
  if (options.at !== undefined) checkKeys(options.at, problem.variables, `"at" of ${place}`, "variable");
  for (const [name, value] of Object.entries(options.at ?? {}))
    at[problem.variables.indexOf(name)] = finiteNumber(value, `The value of "${name}" in "at" of ${place}`);
  const paths = histories.map((history) => pathOf(history, over));
  const visited = paths.flat().map(({ point }) => point);
  const box = boxRound(visited.length > 0 ? visited : landmarks(problem, over, at), aspect);
  const plane = {
    over,
    at,
    x: givenRange(options.x, "x", place) ?? box[0],
    y: givenRange(options.y, "y", place) ?? box[1],
  };
  const slice = sliceOf(problem, plane);

  const colours = [COLOURS.orange, ...PALETTE.filter((colour) => colour !== COLOURS.orange)];
  const lines = paths.map((path, r): Series => ({
    name: paths.length > 1 ? histories[r].name : "iterates",
    x: path.map(({ point }) => point[0]),
    y: path.map(({ point }) => point[1]),
    hover: path.map(({ s }) => `${histories[r].counter} ${s}`),
    style: path.length <= 100 ? "both" : "line",
    colour: colours[r % colours.length],
  }));
  const ends = paths.flatMap((path, r) => {
    const [colour, { result }] = [colours[r % colours.length], histories[r]];
    return path.length === 0
      ? []
      : [
          marker(path[0].point, "start", "circle-open", colour),
          marker([result[over[0]], result[over[1]]], "end", "star", colour),
        ];
  });
  const start = marker([problem.start[over[0]], problem.start[over[1]]], "start", "circle-open", COLOURS.orange);
  const shape = (plane.x[1] - plane.x[0]) / (plane.y[1] - plane.y[0]);
  return {
    plane,
    x: { title: problem.variables[over[0]], range: plane.x, grid: false },
    y: { title: problem.variables[over[1]], range: plane.y, grid: false },
    equalScales: shape > aspect / 3 && shape < 2 * aspect,
    traces: [...objectiveTraces(slice, problem.sense === "minimize" ? 1 : -1), ...constraintTraces(problem, slice)],
    series: histories.length > 0 ? [...lines, ...ends] : [start],
  };
}

function titleOf({ name, variables }: Problem, { over, at }: Plane): Text | undefined {
  const others = [...variables.keys()].filter((j) => !over.includes(j));
  if (others.length === 0) return name;
  const held = others.map((j) => (others.length > 4 ? "" : `${variables[j]} = ${formatNumber(at[j], 3)}`));
  return rich`${name ? `${name}: a` : "A"} slice, with ${others.length > 4 ? `${others.length} variables held fixed` : someOf(held)}`;
}

/**
 * The objective's contours, the constraints, and the path of each run, over two variables.
 * With more variables it is a slice, onto which the path is projected.
 * @example plotPath(solve(p), { over: ["x", "z"], x: [-2, 2] })
 */
export function plotPath(subject: Problem | Runs, options: PathOptions = {}): Figure {
  checkKeys(options, PATH_KEYS, "plotPath");
  const isProblem = (value: Problem | Runs): value is Problem => (value as Problem | undefined)?.kind === "problem";
  const histories = isProblem(subject) ? [] : historiesOf(subject, "plotPath");
  const problem = isProblem(subject) ? subject : histories[0].problem;
  if (histories.some((history) => history.problem.n !== problem.n))
    throw new InputError("The runs given to plotPath must have the same variables.");
  const { plane, ...spec } = pathChart(problem, histories, options, "plotPath", 1.42);
  const description = `contours of the objective over ${plane.over.map((j) => problem.variables[j]).join(" and ")}`;
  return chart({ ...spec, title: titleOf(problem, plane), height: 470, description });
}
