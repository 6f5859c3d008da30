import { type ComparedRun, type Comparison, revived } from "../../analysis/batch/comparison.js";
import {
  performanceProfile,
  type PerformanceProfile,
  type ProfileCurve,
  runWithout,
} from "../../analysis/batch/profile.js";
import { errorOf } from "../../analysis/batch/trial.js";
import { claimsOptimum } from "../../support/words.js";
import {
  type Cell,
  chart,
  type Content,
  counted,
  exportedData,
  type Figure,
  folded,
  heading,
  note,
  PALETTE,
  rich,
  type Series,
  type Table,
  table,
  verdict,
} from "../toolkit.js";

/** Each curve has a dash and a marker of its own, so that it can be told from the rest without colour. */
const DASHES = ["solid", "dash", "dot", "dashdot", "longdash"] as const;
const SYMBOLS = [
  "circle",
  "square-open",
  "triangle-up",
  "diamond-open",
  "x",
  "circle-open",
  "star",
  "triangle-down-open",
];
const MARKERS_PER_CURVE = 5;

/** The corners of a curve, and some points for markers. Those of the curves take turns, so that none hides another. */
function markedCurve({ name, tau, rho }: ProfileCurve, end: number, turn: number, curves: number): Series[] {
  const marks = Array.from(
    { length: MARKERS_PER_CURVE },
    (_, k) => end ** ((k + (turn + 0.5) / curves) / MARKERS_PER_CURVE),
  );
  const shares = marks.map((mark) => rho[tau.findLastIndex((corner) => corner <= mark)]);
  const look = { name, colour: PALETTE[turn % PALETTE.length], symbol: SYMBOLS[turn % SYMBOLS.length], size: 8 };
  const dash = DASHES[turn % DASHES.length];
  return [
    { ...look, x: [...tau, end], y: [...rho, rho.at(-1)], style: "steps", dash },
    { ...look, x: marks, y: shares, style: "markers", legend: false },
  ];
}

/** Ticks that read as factors, such as 1, 1.5, 2, 3, on a log axis up to `end`. */
function factorTicks(end: number): number[] {
  if (end <= 2.5) return [1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.5];
  if (end <= 12) return [1, 1.5, 2, 3, 4, 6, 8, 12];
  const base = end <= 1000 ? 2 : 10 ** Math.ceil(Math.log10(end) / 8);
  return Array.from({ length: 11 }, (_, power) => base ** power).filter((tick) => tick <= end);
}

const COST_TITLES = new Map([
  ["functions", "function evaluations"],
  ["gradients", "gradient evaluations"],
  ["hessians", "Hessian evaluations"],
  ["factorizations", "factorisations"],
  ["linearSolves", "linear solves"],
]);

function profileFigure({ cost: key, problems, curves }: PerformanceProfile): Figure {
  const cost = COST_TITLES.get(key) ?? key;
  // The curves run on past their last corner, so that the share that is solved at all can be read at the right.
  const end = Math.max(1.5, ...curves.map(({ tau }) => tau.at(-1)!)) ** 1.08;
  const drawn = curves.map((curve, i) => markedCurve(curve, end, i, curves.length));
  const figure = chart({
    title: `Performance profile by ${cost}, on ${counted(problems, "problem")}`,
    description: "For each method, the share of problems that it solves within a factor τ of the least cost.",
    volatile: !["iterations", "evaluations", ...COST_TITLES.keys()].includes(key),
    x: { title: rich`τ: ${cost} as a multiple of the best`, log: true, range: [1, end] },
    y: { title: "share solved within τ", range: [0, 1.03] },
    series: [0, 1].flatMap((layer) => drawn.map((pair) => pair[layer])),
  });
  // The legend shows a curve's marker only if the curve itself has one, so it gets one more.
  curves.forEach((_, i) => {
    const [curve, marks] = [figure.data[i], figure.data[curves.length + i]];
    Object.assign(curve, {
      mode: "lines+markers",
      legendgroup: String(i),
      marker: { ...curve.marker, maxdisplayed: 1 },
    });
    Object.assign(marks, { legendgroup: String(i), hoverinfo: "skip", hovertemplate: undefined });
  });
  figure.layout.legend = { ...figure.layout.legend, tracegroupgap: 0 };
  const ticks = factorTicks(end);
  Object.assign(figure.layout.xaxis, { tickmode: "array", tickvals: ticks, ticktext: ticks.map(String) });
  figure.layout.yaxis.tickformat = ".0%";
  return figure;
}

export function profileView(profile: PerformanceProfile): Content {
  const corners = (): Table => ({
    columns: ["method", "tau", "share"],
    rows: profile.curves.flatMap(({ name, tau, rho }) => tau.map((factor, i) => [name, factor, rho[i]])),
  });
  return [profileFigure(profile), exportedData(corners)];
}

const known = (value: number) => (Number.isNaN(value) ? null : value);

function everyRun(runs: ComparedRun[]): Table {
  return {
    columns: [
      ...["problem", "setting", "status", "objective", "iterations"],
      { title: "seconds", type: "seconds" },
      { title: "primal error", type: "residual" },
      { title: "dual error", type: "residual" },
      ...["message", "solved", "functions", "gradients", "hessians", "factorizations", "linear solves"],
    ],
    rows: runs.map(({ evaluations: { functions, gradients, hessians }, ...run }) => [
      ...[run.problem, run.setting, run.status],
      ...[run.objective, run.iterations, run.seconds, run.residuals.primal, run.residuals.dual].map(known),
      run.message,
      run.solved ? "yes" : "no",
      ...[functions, gradients, hessians, run.factorizations, run.linearSolves].map(known),
    ]),
  };
}

function summaryTable({ summary, common, problems }: Comparison): Content {
  const refuted = summary.some(({ claimed, solved }) => claimed > solved);
  const rows = summary.map(({ setting, claimed, solved, best, iterations, evaluations, seconds }) => [
    setting,
    ...(refuted ? [claimed] : []),
    { value: rich`${solved} of ${problems.length}`, tone: solved < problems.length ? ("bad" as const) : undefined },
    best,
    ...[iterations, evaluations, seconds].map((figure) => (common > 0 ? known(figure) : null)),
  ]);
  const counts = [{ title: "solved", type: "integer" }, "best"] as const;
  const costs = [
    { title: "mean iterations", type: "fixed", digits: 1 },
    { title: "mean evaluations", type: "fixed", digits: 1 },
    { title: "total seconds", type: "seconds" },
  ] as const;
  const notes = [
    summary.length > 1 && "Best counts the problems on which no other setting found a better optimum.",
    common > 0 && `The geometric means and the total are over the ${counted(common, "problem")} that all solved.`,
    refuted && "A claimed optimum counts as solved only if it passes the test of solve, which is stricter than most.",
    summary.some(({ solver }) => solver === "outside") &&
      "An outside solver's seconds include starting its process and reading the problem, unless its log gives them.",
  ].filter((text) => text !== false);
  return [
    table({ columns: ["setting", ...(refuted ? ["claimed"] : []), ...counts, ...costs], rows, isSummary: true }),
    notes.length > 0 && note(notes.join(" ")),
  ];
}

const endingOf = (run: ComparedRun) => (claimsOptimum(run) && !run.solved ? "fails the test" : run.status);

function iterationTable({ problems, settings, runs }: Comparison): Content {
  const rows = runs.map((row, i): Cell[] => {
    const fewest = Math.min(...row.filter((run) => run.best && run.iterations >= 0).map((run) => run.iterations));
    const cell = (run: ComparedRun): Cell => {
      if (!run.solved) return { value: endingOf(run), tone: "bad" };
      const count = known(run.iterations) ?? "solved";
      if (!run.best) return { value: rich`${count}†`, tone: "warn" };
      return { value: count, tone: row.length > 1 && run.iterations === fewest ? "good" : undefined };
    };
    const objective = row.filter((run) => run.best).sort((a, b) => errorOf(a) - errorOf(b))[0]?.objective;
    return [problems[i], objective === undefined ? null : settledObjective(objective), ...row.map(cell)];
  });
  const columns = ["problem", "best objective", ...settings.map((title) => ({ title, type: "integer" as const }))];
  const worse = runs.flat().some((run) => run.solved && !run.best);
  return [
    table({ caption: "Iterations", columns, rows, maxRows: 60 }),
    settings.length > 1 && note(`Bold green marks the fewest.${worse ? " † marks a worse local optimum." : ""}`),
  ];
}

/** An objective at rounding level reads as 0. */
export const settledObjective = (value: number): number => (Math.abs(value) < 1e-14 ? 0 : value);

export function comparisonView(given: Comparison): Content {
  const comparison = revived(given);
  const { problems, settings, distance, unfinished } = comparison;
  const runs = comparison.runs.flat();
  const unsolved = runs.filter((run) => !run.solved);
  const reasons = unsolved.map((run) => [run.problem, run.setting, endingOf(run), run.message]);
  const starts = distance === undefined ? "" : `, from starts at a distance of ${distance} from z*`;
  const cost = runWithout("iterations", comparison) ? "seconds" : "iterations";
  const drawn = problems.length > 1 && settings.length > 1 && !runWithout(cost, comparison);
  return [
    heading("Comparison", `${counted(problems.length, "problem")}, ${counted(settings.length, "setting")}${starts}`),
    !!unfinished &&
      verdict(
        "warn",
        `The comparison was interrupted, so it leaves out ${counted(unfinished, "problem")}. Give its file to compare again to go on.`,
      ),
    exportedData(() => everyRun(runs), "runs"),
    summaryTable(comparison),
    drawn && profileFigure(performanceProfile(comparison, { cost })),
    problems.length > 12 ? folded("Problem by problem", iterationTable(comparison)) : iterationTable(comparison),
    unsolved.length > 0 &&
      folded(
        `Why ${counted(unsolved.length, "run")} did not end at an optimum`,
        table({ columns: ["problem", "setting", "status", "message"], rows: reasons }),
      ),
  ];
}
