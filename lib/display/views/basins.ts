import type { GridAxis } from "../../analysis/maps/axes.js";
import type { BasinMap, Basins, Fate } from "../../analysis/maps/basins.js";
import { lacksFunctions } from "../../analysis/saved/code-stand-ins.js";
import { flatten } from "../../method/point.js";
import {
  type ChartSpec,
  COLOURS,
  fixed,
  heading,
  note,
  num,
  panels,
  rich,
  type Series,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { constraintCurves } from "./path.js";
import { sliceOf } from "./slice.js";

/** Reaching z* is shaded by the steps taken. */
const SPEEDS = [
  { most: 10, name: "z* in up to 10 steps", colour: "#9fcbf0" },
  { most: 20, name: "in 11 to 20", colour: "#5ba3e0" },
  { most: Infinity, name: "in more", colour: "#2a6fb8" },
];

const FAILURES: Record<Exclude<Fate, "solution">, { name: string; colour: string }> = {
  other: { name: "another KKT point", colour: "#e3b23c" },
  pole: { name: "pole of ψ", colour: "#e8836b" },
  singular: { name: "singular matrix", colour: COLOURS.purple },
  lost: { name: "no convergence", colour: "#8b9099" },
};

const FATES = Object.keys(FAILURES);

const axisTitle = ({ part, name }: GridAxis): Text =>
  part === "x" ? name : `${part === "lambda" ? "λ" : "ν"} of ${name}`;

/** The ink of the constraints. It lies on the map's own colours, and its key on the page's, which may be dark. */
const CONSTRAINT_INK = "#565c66";

/** The limits of an axis, which reach half a cell past its first and last start. */
function rangeOf({ values }: GridAxis): [number, number] {
  const half = (values[1] - values[0]) / 2;
  return [values[0] - half, values.at(-1)! + half];
}

/** Over two variables, the map shows where the constraints are. */
function constraintsOn({ problem, axes, z }: Basins): ChartSpec["traces"] {
  if (axes.some(({ part }) => part !== "x") || lacksFunctions(problem)) return [];
  const [x, y] = axes.map(rangeOf);
  const plane = { over: [axes[0].index, axes[1].index] as const, at: z.x, x, y };
  return constraintCurves(problem, sliceOf(problem, plane), CONSTRAINT_INK);
}

export function mapChart({ axes, solution }: Basins, map: BasinMap, title: string): ChartSpec {
  const category = (fate: Fate, steps: number) =>
    fate === "solution" ? SPEEDS.findIndex(({ most }) => steps <= most) : SPEEDS.length + FATES.indexOf(fate);
  const [u, v] = axes.map(({ index }) => flatten(solution)[index]);
  const series: Series[] = [
    { name: "z*", x: [u], y: [v], style: "markers", symbol: "star", size: 12, colour: COLOURS.red },
  ];
  if (map.nearestFailure) {
    const [a, b] = axes.map(({ index }) => flatten(map.nearestFailure!.z)[index]);
    const r = Math.max(Math.abs(a - u), Math.abs(b - v));
    const [x, y] = [[-1, 1, 1, -1, -1].map((side) => u + side * r), [-1, -1, 1, 1, -1].map((side) => v + side * r)];
    series.push({ name: "out to the nearest failure", x, y, style: "line", width: 1.5, colour: COLOURS.red });
  }
  const [x, y] = axes.map((axis) => ({ title: axisTitle(axis), range: rangeOf(axis) }));
  const z = map.fates.map((row, i) => row.map((fate, j) => category(fate, map.steps[i][j])));
  const categories = [...SPEEDS, ...Object.values(FAILURES)];
  // Over a square of starts, a disc must look like one.
  const [across, up] = [x, y].map(({ range }) => range[1] - range[0]);
  const equalScales = Math.abs(across - up) < 1e-9 * across;
  return { title, x, y, equalScales, series, field: { x: axes[0].values, y: axes[1].values, z, categories } };
}

export function basinsView(basins: Basins): View {
  const { axes, pure, solve, psi, z, method } = basins;
  const stepper = method === undefined ? "The pure step" : `The method "${method}"`;
  const maps: [string, BasinMap][] = [[method ?? stepper, pure]];
  if (solve) maps.push(["solve", solve]);
  const percent = (map: BasinMap, ...fates: Fate[]) => {
    const all = map.fates.flat();
    return rich`${fixed((100 * all.filter((fate) => fates.includes(fate)).length) / all.length, 1)}%`;
  };
  const traces = constraintsOn(basins);
  const bound = pure.nearestFailure?.distance;
  const solveStart = axes.every(({ part }) => part === "x")
    ? "solve is given only x, and chooses its own multipliers."
    : "solve is warm-started from the same multipliers.";
  return view(
    heading(
      "Which starts reach z*?",
      `${axes[0].values.length} × ${axes[1].values.length} starts, ${method ? `by ${method}` : `${psi} ψ in the pure step`}`,
    ),
    bound === undefined
      ? verdict("good", `${stepper} reaches z* from every start on this grid.`)
      : verdict(
          "info",
          rich`${stepper} fails from a start at the distance ${num(bound, 3)} from z*${method ? "" : rich`, so ε_0 is less than that`}.`,
        ),
    panels(
      maps.map(([title, map]) => ({ ...mapChart(basins, map, title), traces })),
      { height: 440 },
    ),
    table({
      columns: ["", "reach z*", "another KKT point", "pole of ψ", "singular or no convergence"],
      rows: maps.map(([title, map]) => [
        title,
        percent(map, "solution"),
        percent(map, "other"),
        percent(map, "pole"),
        percent(map, "singular", "lost"),
      ]),
    }),
    note(
      `${flatten(z).length > 2 ? "The other coordinates are those of the z given. " : ""}${solve ? solveStart : ""}`,
    ),
  );
}
