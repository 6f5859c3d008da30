// The player of a sweep: a slider over the parameter that moves the solution, with the problem as it is at each value.
import type { Sweep, SweepPoint } from "../../analysis/sensitivity/sweep.js";
import { wholeNumber } from "../../model/checks.js";
import { type Family, familiesOf } from "../../model/indexed/families.js";
import { InputError } from "../../support/errors.js";
import { spread } from "../figures/fields.js";
import { frameSlider, withFrames } from "../figures/frames.js";
import {
  type ChartSpec,
  COLOURS,
  extent,
  type Figure,
  formatNumber,
  num,
  panels,
  plotlyText,
  rich,
  type Series,
  someOf,
} from "../toolkit.js";
import { pathChart } from "./path.js";
import { type PathOptions, planeOf } from "./plane.js";
import { isLong, profileChart } from "./profile.js";

/** Each frame may hold all the contours. */
const MOST_FRAMES = 25;
const MOST_PROFILES = 3;
const MOST_NAMED = 3;

/** The panels that show the solution at one point of the sweep. Their axes are the same at every point. */
type SolutionPanels = (point: SweepPoint) => ChartSpec[];

const solutionAt = ({ solved, solution }: SweepPoint) => (solved ? solution : undefined);

/** A curve through the whole sweep, and a ring at one point of it. */
function ringed(points: readonly SweepPoint[], at: SweepPoint, place: (point: SweepPoint) => number[]): Series[] {
  const through = (some: readonly SweepPoint[]) => {
    const places = some.map((point) => (solutionAt(point) ? place(point) : [NaN, NaN]));
    return { x: places.map(([x]) => x), y: places.map(([, y]) => y) };
  };
  return [
    { ...through(points), colour: COLOURS.orange, size: 5 },
    { ...through([at]), style: "markers", symbol: "circle-open", size: 15, colour: COLOURS.red },
  ];
}

function againstParameter(
  sweep: Sweep,
  at: SweepPoint,
  title: string,
  value: (point: SweepPoint) => number,
): ChartSpec {
  const series = ringed(sweep.points, at, (point) => [point.value, value(point)]);
  return { title, x: { title: sweep.parameter, log: sweep.log }, series };
}

function planePanel(sweep: Sweep, options: PathOptions): SolutionPanels {
  const { problem, points } = sweep;
  const solutions = points.flatMap((point) => solutionAt(point) ?? []);
  const visited = solutions.map(({ x }) => x);
  const { over, x, y } = planeOf(problem, visited[0], visited, options, "player", 1.1);
  return (point) => {
    // The variables that are not drawn are held at the solution, so that the ring lies in the picture's plane.
    const there = (point.solution?.problem ?? problem).with({ start: solutionAt(point)?.x ?? visited[0] });
    const { x: across, y: up, equalScales, traces } = pathChart(there, [], { ...options, x, y }, "player", 1.1);
    const series = ringed(points, point, ({ solution }) => over.map((j) => solution!.x[j]));
    return [{ title: "solution", x: across, y: up, equalScales, traces: point.solution ? traces : [], series }];
  };
}

function profilePanels({ problem, points }: Sweep, families: Family[]): SolutionPanels {
  const solutions = points.flatMap((point) => solutionAt(point) ?? []);
  const ranges = families.map(({ members }): [number, number] => {
    const [least, most] = extent(solutions.flatMap(({ x }) => extent(members.map((j) => x[j]))));
    const margin = 0.05 * (most - least || Math.abs(most) || 1);
    return [least - margin, most + margin];
  });
  return (point) =>
    families.map((family, i) => {
      const values = solutionAt(point)?.x ?? new Array<number>(problem.n).fill(NaN);
      const spec = profileChart(problem, family, [{ values, colour: COLOURS.blue }]);
      return { ...spec, title: family.name, ...(!spec.field && { y: { range: ranges[i] } }) };
    });
}

function solutionPanels(sweep: Sweep, options: PathOptions): SolutionPanels {
  const { problem, track } = sweep;
  const long = familiesOf(problem.variables).filter(isLong);
  const tracked = long.filter(({ name }) => track?.includes(name));
  if (long.length > 0 && !options.over)
    return profilePanels(sweep, (tracked.length > 0 ? tracked : long).slice(0, MOST_PROFILES));
  if (problem.n > 1) return planePanel(sweep, options);
  return (point) => [againstParameter(sweep, point, problem.variables[0], ({ solution }) => solution!.x[0])];
}

export function sweepPlayer(sweep: Sweep, { from: given = 0, ...options }: PathOptions & { from?: number }): Figure {
  const { points, parameter } = sweep;
  if (!points.some(solutionAt)) throw new InputError("The sweep given to player was solved at none of its values.");
  const from = wholeNumber(given, 'The option "from" of player', 0, points.length - 1);
  const framed = [...new Set([from, ...spread(points.length, MOST_FRAMES)])].sort((a, b) => a - b);
  const panelsAt = solutionPanels(sweep, options);
  const figures = framed.map((index) => {
    const point = points[index];
    const specs = [...panelsAt(point), againstParameter(sweep, point, "optimal value", ({ objective }) => objective)];
    const figure = panels(specs, {
      title: " ",
      height: specs.length < 4 ? 480 : 700,
      description: `the solution and the optimal value at each value of ${parameter}`,
    });
    const active = solutionAt(point)?.active;
    const outcome = active
      ? rich`objective ${num(point.objective, 6)}    active: ${active.length > MOST_NAMED ? active.length : active.length > 0 ? someOf(active) : "none"}`
      : `not solved (${point.status})`;
    figure.layout.title.text = `<b>${plotlyText(rich`${parameter} = ${num(point.value, 4)}`)}</b>    ${plotlyText(outcome)}`;
    return figure;
  });
  const stops = framed.map((index, f) => ({ name: String(f), label: formatNumber(points[index].value, 3) }));
  const active = framed.indexOf(from);
  const slider = frameSlider(stops, active, plotlyText(parameter));
  return withFrames(figures, active).with({ ...slider, showlegend: false, margin: { b: 70 } });
}
