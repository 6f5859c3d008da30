// Theorem 2 with its proved numbers, over the steps that were measured and on a map of basins.
import { basins, type Basins } from "../../analysis/maps/basins.js";
import type { BoundRow } from "../../analysis/verified/step-bound.js";
import type { ProvedConstant, Theorem2 } from "../../analysis/verified/theorem2.js";
import { flatten } from "../../method/point.js";
import { InputError } from "../../support/errors.js";
import {
  type Cell,
  type ChartSpec,
  COLOURS,
  counted,
  extent,
  type Figure,
  fixed,
  folded,
  formula,
  heading,
  latexText,
  note,
  num,
  panels,
  plainText,
  rich,
  sentence,
  type Series,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { mapChart } from "./basins.js";
import { TRUST, verificationView } from "./verification.js";

/** (48) with its numbers, as LaTeX. */
export const estimateLatex = ({ radius, C }: Theorem2): string =>
  `0 \\lt \\|z - z^*\\|_\\infty \\le ${latexText(num(radius, 17))} \\quad\\Longrightarrow\\quad ` +
  `\\|\\hat z - z^*\\|_\\infty \\le ${latexText(num(C, 3))}\\, \\|z - z^*\\|_\\infty^{3/2}`;

function stepPanels({ radius, C, worst, steps }: Theorem2): ChartSpec[] {
  const seen = steps.filter(({ error }) => error > 0);
  const distances = seen.map(({ distance }) => distance);
  const ends = [extent(distances)[0], radius];
  const scale = (distance: number) => distance * Math.sqrt(distance);
  const seriesOf = (value: (error: number, distance: number) => number): Series[] => [
    {
      name: "measured steps",
      x: distances,
      y: seen.map(({ error, distance }) => value(error, distance)),
      ...{ style: "markers", size: 4, colour: COLOURS.blue },
    },
    {
      name: "the worst found",
      x: [worst.distance],
      y: [value(worst.error, worst.distance)],
      ...{ style: "markers", symbol: "diamond", size: 10, colour: COLOURS.orange },
    },
    {
      name: "proved bound",
      x: ends,
      y: ends.map((distance) => value(C * scale(distance), distance)),
      ...{ style: "line", width: 2.5, colour: COLOURS.green },
    },
  ];
  const x = { title: "ε = ‖z − z*‖", log: true };
  const guides = [{ x: radius, label: rich`ε_0`, colour: COLOURS.green }];
  return [
    { title: "error after a step", x, y: { log: true }, series: seriesOf((error) => error), guides },
    {
      title: rich`the same, over ε^{1.5}`,
      x,
      y: { range: [0, 1.15 * Math.max(C, worst.ratio)] },
      series: seriesOf((error, distance) => error / scale(distance)),
      guides,
    },
  ];
}

/** The display makes its own map only where that takes a moment. */
const LARGEST_MAPPED_ORDER = 20;
const MAP_POINTS = 31;
/** The close view reaches this many radii either side of z*. */
const CLOSE_RADII = 4;

function ballFigure({ problem, radius, solution, psi }: Theorem2, given?: Basins): Figure {
  const options = { psi, solution, solve: false as const };
  const map = given ?? basins(problem, solution, { ...options, points: MAP_POINTS });
  const [u, v] = map.axes.map(({ index }) => flatten(solution)[index]);
  const ball: Series = {
    name: "the proved ball",
    x: [-1, 1, 1, -1, -1].map((side) => u + side * radius),
    y: [-1, -1, 1, 1, -1].map((side) => v + side * radius),
    ...{ style: "line", width: 3, colour: COLOURS.green },
  };
  const withBall = (chart: ChartSpec): ChartSpec => ({ ...chart, series: [...chart.series!, ball] });
  const charts = [withBall(mapChart(map, map.pure, "measured: starts that reach z*"))];
  const [{ values }] = map.axes;
  const magnified = (values.at(-1)! - values[0]) / (2 * CLOSE_RADII * radius);
  if (magnified > 3 && radius > 1e-9 * Math.max(1, Math.abs(u), Math.abs(v))) {
    const [x, y] = [u, v].map((centre) => [centre - CLOSE_RADII * radius, centre + CLOSE_RADII * radius]);
    const firsts = { x: 0, lambda: solution.x.length, nu: solution.x.length + solution.lambda.length };
    const over = map.axes.map(({ part, name, index }) => (part === "x" ? name : `${part}[${index - firsts[part]}]`));
    const close = basins(problem, map.z, { ...options, over, x, y, points: 9 });
    charts.push(withBall(mapChart(close, close.pure, `magnified about ${plainText(num(magnified, 2))} times`)));
  }
  return panels(charts, { height: 440, description: "the proved ball on a measured map of the starts that reach z*" });
}

/**
 * Draws the ball that `theorem2` has proved on a map of `basins`: your own, or else one over the first two coordinates.
 * @example plotBall(theorem2(solve(gallery.disc)))
 */
export function plotBall(theorem: Theorem2, map?: Basins): Figure {
  if (theorem?.kind !== "theorem2" || (map !== undefined && map?.kind !== "basins"))
    throw new InputError("plotBall takes a result of theorem2 and, if you like, one of basins.");
  if (!theorem.proved) throw new InputError("plotBall has no ball to draw, since theorem2 proved none.");
  if (!map) return ballFigure(theorem);
  if (map.problem !== theorem.problem || map.method !== undefined || map.psi !== theorem.psi)
    throw new InputError(`plotBall needs a map of the same problem, by the paper's step with the ${theorem.psi} ψ.`);
  const star = flatten(theorem.solution);
  const isOff = (entry: number, j: number) =>
    map.axes.every(({ index }) => index !== j) && Math.abs(entry - star[j]) > theorem.radius;
  if (flatten(map.z).some(isOff))
    throw new InputError(
      "The plane of the map given to plotBall misses the ball; give basins the theorem's solution as z.",
    );
  return ballFigure(theorem, map);
}

const rowName = ({ name, role }: BoundRow): Text =>
  role === "stationarity"
    ? rich`∇_xL for ${name}`
    : `${role === "equation" ? "the equation" : `the ${role} constraint`} "${name}"`;

const percent = (share: number): Text => rich`${fixed(100 * share, 0)}%`;

function constantsTable({ radius, C, worst, L2, M, lipschitz }: Theorem2): View {
  const row = (label: Text, { proved, sampled }: ProvedConstant, how: string): Cell[] => [
    label,
    { value: rich`≤ ${num(proved, 3)}`, tone: "good" },
    ...(Number.isNaN(sampled) ? [null, null] : [num(sampled, 3), { value: how, tone: "muted" as const }]),
  ];
  const curved = lipschitz.filter(({ proved }) => proved > 0);
  const flat = lipschitz.length - curved.length;
  return table({
    columns: ["", { title: "proved", type: "number" }, { title: "not proved", type: "number" }, ""],
    rows: [
      [rich`ε_0`, { value: rich`≥ ${num(radius, 17)}`, tone: "good" }, null, null],
      row("C of (48)", { proved: C, sampled: worst.ratio }, "measured: the worst step found"),
      row(rich`L_2 of (33)`, L2, "estimated by lemma5"),
      row("M of (32)", M, "measured at z*"),
      ...curved.map((one) => row(`L of (7), ${one.name}`, one, "estimated by lipschitz")),
      ...(flat > 0
        ? [
            [
              `L of (7), ${curved.length > 0 ? "the other functions" : "every function"}`,
              { value: num(0), tone: "good" as const },
              null,
              null,
            ],
          ]
        : []),
    ],
  });
}

export function theorem2View(theorem: Theorem2): View {
  const { problem, psi, proved, reason, radius, C, worst, steps, rows, dominant, obstacle, verification } = theorem;
  const title = heading("Theorem 2", [problem.name, `${psi} ψ`].filter(Boolean).join(", "));
  if (!proved) return view(title, verification.proved ? verdict("bad", reason) : verificationView(verification));
  const isMeasured = worst.ratio > 0;
  return view(
    title,
    verdict(
      "good",
      rich`**Proved.** From every z ≠ z* within ε_0 = ${num(radius, 17)} of z*, the step (25)-(27) is defined and stays within ε_0, and (48) holds with C = ${num(C, 3)}.`,
    ),
    formula(estimateLatex(theorem), `0 < ‖z − z*‖ ≤ ${radius} ⇒ ‖ẑ − z*‖ ≤ ${C} ‖z − z*‖^1.5`),
    constantsTable(theorem),
    isMeasured &&
      sentence(
        rich`The best C on this ball lies between the measured ${num(worst.ratio, 3)} and the proved ${num(C, 3)}, so the proof gives away a factor of at most about ${num(C / worst.ratio, 2)}.`,
      ),
    dominant &&
      sentence(
        rich`The row of ${rowName(dominant)} gives the largest part of C, an estimated ${percent(dominant.share)}.${obstacle ? ` The proof stops at this radius because, on a larger ball, its bounds allow that ${obstacle.replace(" may ", " might ")}.` : ""}`,
      ),
    dominant &&
      folded(
        "The rows of the bound",
        table({
          columns: [
            "row of B e = r",
            { title: rich`|r| / ε^{1.5}, proved`, type: "number" },
            { title: "part of C, estimated", type: "number" },
          ],
          rows: [
            ...rows
              .toSorted((a, b) => b.share - a.share)
              .map((row) => [rowName(row), rich`≤ ${num(row.bound, 3)}`, percent(row.share)]),
            ["the width of B over the ball", null, percent(rows.reduce((rest, { share }) => rest - share, 1))],
          ],
        }),
      ),
    isMeasured &&
      panels(stepPanels(theorem), {
        height: 350,
        description: `the proved bound over ${counted(steps.length, "measured step")}`,
      }),
    rows.length >= 2 && rows.length <= LARGEST_MAPPED_ORDER && ballFigure(theorem),
    note(TRUST),
  );
}
