import { type LocalOptimum, type Multistart, type StartedRun, unitsOf } from "../../analysis/batch/multistart.js";
import { lossOf, sameObjective } from "../../analysis/batch/trial.js";
import { lacksFunctions } from "../../analysis/saved/code-stand-ins.js";
import {
  type ChartSpec,
  COLOURS,
  type Content,
  counted,
  exportedData,
  extent,
  folded,
  heading,
  note,
  PALETTE,
  panels,
  rich,
  type Series,
  type Table,
  table,
  verdict,
} from "../toolkit.js";
import { settledObjective } from "./comparison.js";
import { pathChart } from "./path.js";

const SHOWN_VARIABLES = 5;
/** The optima with a colour of their own. Red is kept for failures, and grey for all the other optima. */
const NAMED_OPTIMA = 6;

interface Group {
  name: string;
  colour: string;
  runs: StartedRun[];
}

function groupsOf({ runs, optima }: Multistart): Group[] {
  const named = optima.slice(0, NAMED_OPTIMA).map((optimum, place) => ({
    name: `optimum ${place + 1}`,
    colour: PALETTE[place],
    runs: optimum.runs.map((i) => runs[i]),
  }));
  const others = runs.filter((run) => run.optimum >= NAMED_OPTIMA);
  return others.length > 0 ? [...named, { name: "other optima", colour: COLOURS.grey, runs: others }] : named;
}

/** The solved runs from best to worst. Each optimum is a plateau, as wide as its share of the starts. */
function plateaus(result: Multistart): ChartSpec {
  let placed = 0;
  const series = groupsOf(result).map(({ name, colour, runs }): Series => {
    const ranked = runs.toSorted((a, b) => a.optimum - b.optimum || lossOf(a) - lossOf(b));
    const y = ranked.map((run) => settledObjective(result.optima[run.optimum].objective));
    return { name, colour, style: "markers", x: ranked.map(() => ++placed), y };
  });
  const x = { title: "starts, from best to worst", integer: true };
  return { title: "What each start reached", x, y: { title: "objective" }, series };
}

function startMap(result: Multistart): ChartSpec {
  const { problem, runs, optima } = result;
  const at = (points: number[][]) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y) });
  const starts = (some: StartedRun[]) => ({ ...at(some.map((run) => run.start)), style: "markers" as const });
  const groups = groupsOf(result);
  const unsolved = runs.filter((run) => !run.solved);
  const series: Series[] = groups.map(({ name, colour, runs }) => ({ name, colour, size: 5, ...starts(runs) }));
  if (unsolved.length > 0) series.push({ name: "unsolved", colour: COLOURS.red, symbol: "x", ...starts(unsolved) });
  for (const { name, colour, runs } of groups) {
    const reached = [...new Set(runs.map((run) => optima[run.optimum].x))];
    series.push({ name, colour, style: "markers", symbol: "star", size: 15, legend: false, ...at(reached) });
  }
  const points = [...runs.map((run) => run.start), ...optima.map((optimum) => optimum.x)];
  const [x, y] = [0, 1].map((j): [number, number] => {
    const [least, most] = extent(points.map((point) => point[j]));
    const margin = (most - least || Math.max(1, Math.abs(most))) / 20;
    return [least - margin, most + margin];
  });
  const [across, up] = problem.variables;
  const landscape = lacksFunctions(problem)
    ? { x: { title: across, range: x }, y: { title: up, range: y } }
    : pathChart(problem, [], { x, y }, "multistart", 1);
  return { ...landscape, title: "Starts, and their optima (★)", series };
}

function optimaTable({ problem, optima, runs, box }: Multistart): Table {
  const names = problem.variables.slice(0, SHOWN_VARIABLES);
  const units = unitsOf(box);
  const coordinate = (value: number, j: number) => (Math.abs(value) < 1e-7 * units[j] ? 0 : value);
  return {
    columns: [...["optimum", "objective", "starts", "share"], ...names.map((title) => ({ title, digits: 5 }))],
    rows: optima.map(({ objective, x, runs: reached }, place) => [
      ...[
        place + 1,
        settledObjective(objective),
        reached.length,
        rich`${Math.round((100 * reached.length) / runs.length)}%`,
      ],
      ...x.slice(0, SHOWN_VARIABLES).map(coordinate),
    ]),
    maxRows: 12,
  };
}

function everyRun({ problem, runs }: Multistart): Table {
  const names = problem.variables;
  return {
    columns: ["run", "status", "optimum", "objective", "iterations", ...names.map((name) => `start ${name}`), ...names],
    rows: runs.map(({ status, optimum, objective, iterations, start, x }, i) => [
      ...[i + 1, status, optimum < 0 ? null : optimum + 1, objective, iterations],
      ...start,
      ...x,
    ]),
  };
}

const tiedForBest = ({ optima, runs }: Multistart): LocalOptimum[] =>
  optima.filter((optimum) => sameObjective(runs[optimum.runs[0]], runs[optima[0].runs[0]]));

function finding(result: Multistart): Content {
  const { optima, runs } = result;
  if (optima.length === 0) return verdict("bad", "No start led to an optimum.");
  const { objective } = optima[0];
  const tied = tiedForBest(result);
  const reached = tied.reduce((sum, optimum) => sum + optimum.runs.length, 0);
  const found = `Found ${counted(optima.length, "local optimum", "local optima")}`;
  const where = tied.length > 1 ? `, is shared by ${tied.length} of them. It` : ",";
  return verdict(
    "good",
    rich`${found}. The best objective, ${settledObjective(objective)}${where} was reached from ${reached} of ${counted(runs.length, "start")}.`,
  );
}

function failures({ runs }: Multistart): Content {
  const rows = runs.flatMap(({ solved, status, message }, i) => (solved ? [] : [[i + 1, status, message]]));
  const summary = `Why ${counted(rows.length, "start")} did not lead to an optimum`;
  return rows.length > 0 && folded(summary, table({ columns: ["run", "status", "message"], rows }));
}

export function multistartView(result: Multistart): Content {
  const { problem, runs, optima, seed } = result;
  const details = [problem.name, counted(runs.length, "start"), `seed ${seed}`].filter(Boolean).join(", ");
  const level = tiedForBest(result).length === optima.length;
  const charts = [...(problem.n === 2 ? [startMap(result)] : []), ...(level ? [] : [plateaus(result)])];
  return [
    heading("Multistart", details),
    exportedData(() => everyRun(result), "starts"),
    finding(result),
    optima.length > 0 && [
      table({ ...optimaTable(result), isSummary: true }),
      note("No number of starts proves that the best is global."),
    ],
    charts.length > 0 && panels(charts, { height: problem.n === 2 ? 440 : 320 }),
    failures(result),
  ];
}
