// Contours of the objective over two variables, with the constraints and the path of the iterates.
import type { Path } from "../../analysis/maps/paths.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { spread } from "../figures/fields.js";
import { outlines, type Point } from "../figures/level-sets.js";
import {
  chart,
  COLOURS,
  folded,
  formatNumber,
  heading,
  list,
  PALETTE,
  plotlyText,
  rich,
  someOf,
  table,
  tint,
  view,
  type ChartSpec,
  type Figure,
  type Numeric,
  type PlotlyObject,
  type Series,
  type Text,
  type View,
} from "../toolkit.js";
import { type AnyRun, type History, historyOf } from "./history.js";
import { PATH_KEYS, planeOf, type PathOptions, type Plane } from "./plane.js";
import { sliceOf, type Slice } from "./slice.js";
import { type Named, type ProblemOption, type Several, subjectsOf } from "./subjects.js";

const LEVELS = 13;
const MOST_PATH_POINTS = 300;
/** Each point of a large run is found again by replaying it, so fewer are drawn. */
const MOST_PATH_VALUES = 1e6;
const CONSTRAINT_COLOURS = [COLOURS.green, COLOURS.purple, COLOURS.amber, COLOURS.sky, COLOURS.red];
/** One or two paths take the colours that constraints never have. More need the palette, and the constraints turn grey. */
const FEW_PATH_COLOURS = [COLOURS.orange, COLOURS.blue];
const MANY_PATH_COLOURS = PALETTE.filter((colour) => colour !== COLOURS.grey);
const GREY_DASHES = ["solid", "dash", "dashdot", "longdash", "longdashdot"];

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
      line: { color: tint(COLOURS.blue, 0.6), width: 0.8 },
      hoveron: "points",
      hovertemplate: `objective ${formatNumber(sign * level, 4)}<extra></extra>`,
      hoverinfo: undefined,
    }),
  );
}

/** Where each constraint is at a limit. `grey` is their one colour, if they are to be told apart by their dashes. */
export function constraintCurves(problem: Problem, slice: Slice, grey?: string): PlotlyObject[] {
  const { rowLower, rowUpper, constraints } = problem;
  const crosses = (values: Float64Array, limit: number): boolean =>
    values.some((value) => value < limit) && values.some((value) => value > limit);
  const curves = slice.rows
    .map(({ index, values }) => {
      const limits = [...new Set([rowLower[index], rowUpper[index]])].filter((limit) => crosses(values, limit));
      return { index, rings: limits.flatMap((limit) => outlines(values, limit, slice)) };
    })
    .filter(({ rings }) => rings.length > 0);
  return curves.flatMap(({ index, rings }, i) => {
    const equation = rowLower[index] === rowUpper[index];
    const look = grey
      ? { color: grey, dash: GREY_DASHES[i % GREY_DASHES.length] }
      : { color: CONSTRAINT_COLOURS[i % CONSTRAINT_COLOURS.length] };
    const line = { ...look, width: equation ? 2.6 : 1.8 };
    return outlineTrace(rings, slice, { name: plotlyText(constraints[index]) + (equation ? " (equation)" : ""), line });
  });
}

function constraintTraces(problem: Problem, slice: Slice, inGrey: boolean): PlotlyObject[] {
  const region = (values: Float64Array, level: number, name: string, colour: string, shape: string): PlotlyObject[] =>
    outlineTrace(outlines(values, level, slice), slice, {
      name,
      fill: "toself",
      line: { color: colour, width: 1 },
      fillpattern: { shape, size: 7, solidity: 0.12, fgcolor: tint(colour, 0.5), bgcolor: tint(colour, 0.14) },
    });
  return [
    ...region(slice.violation, Number.MIN_VALUE, "infeasible", COLOURS.grey, "/"),
    ...constraintCurves(problem, slice, inGrey ? COLOURS.grey : undefined),
    ...region(slice.undefined, 0.5, "undefined", COLOURS.red, "x"),
  ];
}

/** The latest backdrop of each problem's expressions, which the problems that `with` makes have in common. */
const backdrops = new WeakMap<object, { key: string; traces: PlotlyObject[] }>();

/** The contours and the constraints. They are most of a picture's work, and stay the same while a start is dragged. */
function backdrop(problem: Problem, plane: Plane, inGrey: boolean): PlotlyObject[] {
  const drawn = (): PlotlyObject[] => {
    const slice = sliceOf(problem, plane);
    return [
      ...objectiveTraces(slice, problem.sense === "minimize" ? 1 : -1),
      ...constraintTraces(problem, slice, inGrey),
    ];
  };
  const { expressions, parameterValues, lower, upper, rowLower, rowUpper, constraints, sense } = problem;
  // Callbacks may give other values each time.
  if (!expressions) return drawn();
  const held = plane.at.filter((_, j) => !plane.over.includes(j));
  const numbers = [plane.over, plane.x, plane.y, held, parameterValues, lower, upper, rowLower, rowUpper];
  const key = JSON.stringify([inGrey, sense, constraints, numbers.map((list) => list.join())]);
  if (backdrops.get(expressions)?.key !== key) backdrops.set(expressions, { key, traces: drawn() });
  return structuredClone(backdrops.get(expressions)!.traces);
}

function visitedBy({ stages, problem, x }: History): { s: number; x: number[] }[] {
  const most = Math.max(8, Math.min(MOST_PATH_POINTS, Math.floor(MOST_PATH_VALUES / problem.n)));
  return spread(stages.length, most).map((s) => ({ s, x: x(s) }));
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
  curves: Named<Path<Numeric>>[] = [],
): ChartSpec & { plane: Plane } {
  const visited = histories.map(visitedBy);
  const along = curves.map(({ subject }) => subject.points.map(({ z }) => z.x.map(Number)));
  // A curve may come from far away, so where there are runs, only its end helps to choose the frame.
  const framed = histories.length > 0 ? along.map((xs) => xs.at(-1)!) : along.flat();
  const plane = planeOf(
    problem,
    histories[0]?.result ?? along[0]?.at(-1) ?? problem.start,
    [...visited.flat().map(({ x }) => x), ...framed],
    options,
    place,
    aspect,
  );
  const { over } = plane;
  const paths = visited.map((path) => path.map(({ s, x }) => ({ s, point: [x[over[0]], x[over[1]]] as Point })));

  const count = paths.length + curves.length;
  const colours = count > FEW_PATH_COLOURS.length ? MANY_PATH_COLOURS : FEW_PATH_COLOURS;
  const dotted = curves.map(({ name, subject: { points, parameter } }, i): Series => ({
    name,
    x: along[i].map((x) => x[over[0]]),
    y: along[i].map((x) => x[over[1]]),
    hover: points.map(({ value }) => `${parameter} = ${formatNumber(value, 3)}`),
    style: points.length > 1 ? "line" : "markers",
    dash: "dot",
    width: 2.6,
    colour: colours[(paths.length + i) % colours.length],
  }));
  const lines = paths.map((path, r): Series => ({
    name: count > 1 || histories[r].showsName ? histories[r].name : "iterates",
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
    traces: backdrop(problem, plane, colours === MANY_PATH_COLOURS),
    series: count > 0 ? [...lines, ...dotted, ...ends] : [start],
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
 * With more variables it is a slice, onto which the path is projected. It also draws a `centralPath`, a
 * `minimizerPath` and bare lists of points.
 * @example plotPath(solve(gallery.hs071), { over: ["x2", "x3"], x: [3, 6] })
 */
export function plotPath(
  subject: Problem | Several<AnyRun | Path<Numeric>>,
  givenOptions: WithMathjs<PathOptions & ProblemOption> = {},
): Figure {
  const options = plain<PathOptions & ProblemOption>(givenOptions);
  checkKeys(options, [...PATH_KEYS, "problem"], "plotPath");
  const alone = (subject as Problem | undefined)?.kind === "problem" ? (subject as Problem) : undefined;
  const histories: History[] = [];
  const curves: Named<Path<Numeric>>[] = [];
  for (const { name, subject: one } of alone ? [] : subjectsOf(subject, options, "plotPath")) {
    if (one.kind === "errorRun")
      throw new InputError(
        `plotPath cannot place "${name}"; it needs points and their problem, as in plotPath(points, { problem }).`,
      );
    if (one.kind === "path") curves.push({ name, subject: one });
    else histories.push({ ...historyOf(one, "plotPath"), name });
  }
  const problems = [...histories, ...curves.map((curve) => curve.subject)].map((one) => one.problem);
  const problem = alone ?? problems[0];
  if (problems.some(({ n }) => n !== problem.n))
    throw new InputError("The runs given to plotPath must have the same variables.");
  const { plane, ...spec } = pathChart(problem, histories, options, "plotPath", 1.42, curves);
  const description = `contours of the objective over ${plane.over.map((j) => problem.variables[j]).join(" and ")}`;
  return chart({ ...spec, title: titleOf(problem, plane), height: 470, description });
}

const MOST_LISTED_VARIABLES = 8;

export function pathView(path: Path<Numeric>): View {
  const { name, problem, parameter, points, notes } = path;
  const listed = problem.variables.slice(0, MOST_LISTED_VARIABLES);
  const rows = table({
    columns: [parameter, "objective", ...listed].map((title, j) => ({
      title,
      type: "number",
      digits: j === 0 ? 3 : 7,
    })),
    rows: points.map(({ value, objective, z }) => [value, objective, ...z.x.slice(0, listed.length)]),
  });
  const [from, to] = [points[0], points.at(-1)!].map(({ value }) => formatNumber(value, 3));
  return view(
    heading(`The ${name}`, `${parameter} from ${from} to ${to}`),
    notes.length > 0 && list(notes),
    problem.n < 2 ? rows : [plotPath(path), folded("The points", rows)],
  );
}
