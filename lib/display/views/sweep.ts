import type { Sweep, SweepPoint } from "../../analysis/sensitivity/sweep.js";
import { familiesOf } from "../../model/indexed/families.js";
import type { Solution } from "../../solver/result/solution.js";
import { spread } from "../figures/fields.js";
import {
  type ChartSpec,
  COLOURS,
  type Content,
  counted,
  extent,
  folded,
  type Guide,
  heading,
  note,
  num,
  panels,
  prose,
  rich,
  someOf,
  table,
  type Table,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { isLong, profileChart, profilePanels } from "./profile.js";

const MOST_CURVES = 6;
const MOST_MARKED_CHANGES = 8;
const MOST_PROFILES = 6;
/** From cool to warm as the sweep goes on. */
const RAMP = [COLOURS.blue, COLOURS.green, COLOURS.amber, COLOURS.orange, COLOURS.purple];

const solutionAt = ({ solved, solution }: SweepPoint): Solution | undefined => (solved ? solution : undefined);

/** A quantity at each point, with a gap where the solve failed. */
const along = ({ points }: Sweep, pick: (solution: Solution) => number): number[] =>
  points.map((point) => (solutionAt(point) ? pick(point.solution!) : NaN));

/** Of some quantities, the few that vary most along the sweep, in their own order. */
function mostVarying(sweep: Sweep, indices: number[], pick: (solution: Solution, index: number) => number): number[] {
  const ranges = indices.map((index) => {
    const [least, most] = extent(along(sweep, (solution) => pick(solution, index)));
    return { index, range: most - least };
  });
  const chosen = ranges.sort((a, b) => b.range - a.range).slice(0, MOST_CURVES);
  return chosen.map(({ index }) => index).sort((a, b) => a - b);
}

/** The variables to draw against the parameter: those asked for, or else those that have no profile. */
function trackedVariables(sweep: Sweep): number[] {
  const { variables } = sweep.problem;
  if (sweep.track) return sweep.track.map((name) => variables.indexOf(name)).filter((j) => j >= 0);
  const short = familiesOf(variables).flatMap((family) => (isLong(family) ? [] : family.members));
  return mostVarying(sweep, short, ({ x }, j) => x[j]);
}

function multiplierSeries(sweep: Sweep): { name: string; y: number[] }[] {
  const { m, constraints, variables } = sweep.problem;
  const short = (names: readonly string[]) =>
    familiesOf(names).flatMap((family) => (isLong(family) ? [] : family.members));
  const dual = ({ duals, boundDuals }: Solution, i: number) => (i < m ? duals[i] : boundDuals[i - m]);
  const candidates = [...short(constraints), ...short(variables).map((j) => m + j)];
  const used = candidates.filter((i) =>
    along(sweep, (solution) => dual(solution, i)).some((value) => Math.abs(value) > 1e-6),
  );
  return mostVarying(sweep, used, dual).map((i) => ({
    name: i < m ? constraints[i] : `bound on ${variables[i - m]}`,
    y: along(sweep, (solution) => dual(solution, i)),
  }));
}

function curves(sweep: Sweep): Content {
  const { problem, parameter, log, points, changes } = sweep;
  const marked = changes.length <= MOST_MARKED_CHANGES;
  const guides: Guide[] = [
    ...(marked ? changes.map(({ between }) => ({ x: between, colour: COLOURS.amber })) : []),
    ...points
      .filter(({ solved }) => !solved)
      .slice(0, 50)
      .map(({ value }) => ({ x: value, colour: COLOURS.red })),
  ];
  const x = points.map(({ value }) => value);
  const panel = (
    title: string,
    series: { name?: string; y: number[]; colour?: string }[],
    integer = false,
  ): ChartSpec[] =>
    series.length === 0
      ? []
      : [
          {
            title,
            x: { title: parameter, log },
            y: { integer },
            guides,
            series: series.map((one) => ({ ...one, x, size: 5 })),
          },
        ];
  const tracked = trackedVariables(sweep).map((j) => ({
    name: problem.variables[j],
    y: along(sweep, ({ x }) => x[j]),
  }));
  const specs = [
    ...panel("optimal value", [{ y: points.map(({ objective }) => objective), colour: COLOURS.grey }]),
    ...panel("variables", tracked),
    ...panel("duals", multiplierSeries(sweep)),
    ...panel(
      "active inequalities",
      marked ? [] : [{ y: along(sweep, ({ active }) => active.length), colour: COLOURS.grey }],
      true,
    ),
  ];
  const key = [
    marked && changes.length > 0 && "An amber band holds a change of the active set.",
    points.some(({ solved }) => !solved) && "A red line marks a value that was not solved.",
  ];
  return [
    panels(specs, { height: specs.length < 4 ? 320 : undefined, description: `The solution against ${parameter}.` }),
    key.some(Boolean) && note(key.filter(Boolean).join(" ")),
  ];
}

function profiles({ problem, parameter, points, track }: Sweep): Content {
  const families = familiesOf(problem.variables)
    .filter((family) => (track ? family.indices.length > 0 && track.includes(family.name) : isLong(family)))
    .slice(0, MOST_PROFILES);
  const solved = points.filter(solutionAt);
  const shown = spread(solved.length, RAMP.length).map((i, rank) => ({
    name: rich`${parameter} = ${num(solved[i].value, 3)}`,
    colour: RAMP[rank],
    values: solved[i].solution!.x,
  }));
  const specs = families.flatMap((family): ChartSpec[] =>
    family.indices.length === 1
      ? [{ ...profileChart(problem, family, shown), title: family.name }]
      : [shown[0], shown[shown.length - 1]].map((one) => ({
          ...profileChart(problem, family, [one]),
          title: rich`${family.name} at ${one.name}`,
        })),
  );
  return profilePanels(specs.slice(0, MOST_PROFILES));
}

function changesTable({ parameter, changes }: Sweep): Content {
  if (changes.length === 0) return undefined;
  const listing = table({
    columns: [
      { title: rich`${parameter} from`, type: "number", digits: 4 },
      { title: "to", type: "number", digits: 4 },
      "turned active",
      "turned passive",
    ],
    rows: changes.map(({ between, entered, left }) => [...between, someOf(entered, 3), someOf(left, 3)]),
  });
  return changes.length <= MOST_MARKED_CHANGES
    ? listing
    : folded(`${counted(changes.length, "change")} of the active set`, listing);
}

function pointsTable(sweep: Sweep): Table {
  const { parameter, points, problem } = sweep;
  const tracked = trackedVariables(sweep);
  return {
    columns: [parameter, "status", "objective", ...tracked.map((j) => problem.variables[j]), "start", "iterations"],
    rows: points.map((point) => [
      point.value,
      point.status,
      point.solved ? point.objective : null,
      ...tracked.map((j) => solutionAt(point)?.x[j]),
      point.start,
      point.iterations,
    ]),
    tones: points.map(({ solved }) => (solved ? undefined : "bad")),
  };
}

function failures({ parameter }: Sweep, failed: SweepPoint[]): View {
  const rows = failed.map(({ value, status, message }) => [value, status, prose(message)]);
  const which = someOf(
    failed.map(({ value, status }) => rich`${num(value, 4)} (${status})`),
    4,
  );
  return folded(rich`Not solved at ${which}`, table({ columns: [parameter, "status", "why"], rows }));
}

export function sweepView(sweep: Sweep): View {
  const { problem, parameter, points } = sweep;
  const failed = points.filter(({ solved }) => !solved);
  const count = counted(points.length, "value");
  return view(
    heading(rich`Sweep of ${parameter}`, problem.name),
    failed.length === 0
      ? verdict("good", rich`Solved at ${count} from ${points[0].value} to ${points[points.length - 1].value}.`)
      : [
          verdict(
            failed.length < points.length ? "warn" : "bad",
            `Solved at ${points.length - failed.length} of ${count}.`,
          ),
          failures(sweep, failed),
        ],
    changesTable(sweep),
    folded("Each solve", table(pointsTable(sweep))),
    failed.length < points.length && [curves(sweep), profiles(sweep)],
  );
}
