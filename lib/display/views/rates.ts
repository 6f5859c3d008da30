// Orders of convergence, and runs side by side.
import type { ObservedOrder } from "../../analysis/order.js";
import type { MethodComparison, PsiComparison, RatedRun, ThetaComparison } from "../../analysis/rates/comparisons.js";
import type { HotStart } from "../../analysis/rates/hot-start.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { Run } from "../../method/run.js";
import {
  type Cell,
  chart,
  type ChartSpec,
  COLOURS,
  type Column,
  type Content,
  facts,
  fixed,
  heading,
  list,
  note,
  num,
  panels,
  powerOfTen,
  rich,
  type Series,
  table,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { dashOf } from "./psi.js";
import { aboveFloor, ERROR_TITLE, precisionOf, roundingBand } from "./run.js";

type Named = { name: string; run: Run<Real> };

const ORDER_COLUMN: Column = { title: "observed order", type: "fixed", digits: 3 };
const CONSTANT_TITLE = rich`ε_s / ε_{s−1}^{1.5}`;
const finiteOrNull = (value: number) => (Number.isFinite(value) ? value : null);

const orderCell = ({ order, settled }: ObservedOrder): Cell =>
  settled ? order : { value: Number.isNaN(order) ? "not fitted" : rich`about ${fixed(order, 1)}`, tone: "muted" };

/** Why runs stopped early or have no errors, and what would sharpen the orders. */
function caveats(runs: readonly (Named & { order?: ObservedOrder })[]): Content {
  const stopped = runs.filter(({ run }) => run.status !== "converged" && run.status !== "steps");
  const rough = runs.some(({ run, order }) => order && !order.settled && run.status === "converged");
  return [
    stopped.length > 0 && list(stopped.map(({ name, run }) => `${name}: ${run.message}`)),
    runs.some(({ run }) => !run.solution) &&
      verdict("warn", "z* was not found, so the merit stands in for the error; give it as the option solution."),
    rough && note("Some runs reach rounding before their order settles; more digits would show it."),
  ];
}

/** The errors of several runs, up to the first at rounding level. */
function errorsChart(runs: readonly Named[], bySolves: boolean): ChartSpec {
  const floor = Math.max(...runs.map(({ run }) => run.log10Floor));
  const series = runs.map(({ name, run }, i): Series => {
    const all = run.solution ? run.log10Errors : run.log10Merits;
    const logs = all.slice(0, all.findIndex((log) => log < floor) + 1 || undefined);
    const x = logs.map((_, s) => (bySolves ? run.iterates[s].linearSolves : s));
    return {
      name,
      x,
      y: aboveFloor(logs, floor),
      dash: dashOf(name),
      size: 5,
      symbol: ["circle", "square", "diamond", "triangle-up"][i % 4],
    };
  });
  return {
    x: { title: bySolves ? "linear solves" : "s", integer: true },
    y: { log: true },
    series,
    guides: runs.some(({ run }) => run.roundingFrom !== undefined) ? [roundingBand(floor)] : [],
  };
}

export function orderView(found: ObservedOrder): View {
  const { order, settled, message, log10Errors, stepOrders, log10Constants, constant } = found;
  const errors = log10Errors.map(powerOfTen);
  const guide = { through: [errors[0], errors[1]] as const };
  const charts: ChartSpec[] = [
    {
      title: "Each error against the last",
      x: { title: rich`ε_{s−1}`, log: true },
      y: { title: rich`ε_s`, log: true },
      series: [{ x: errors.slice(0, -1), y: errors.slice(1), style: "markers", colour: COLOURS.red }],
      slopes: [
        { slope: 1, name: "order 1", ...guide },
        { slope: 1.5, name: "order 1.5", colour: COLOURS.blue, ...guide },
        { slope: 2, name: "order 2", colour: COLOURS.green, ...guide },
      ],
    },
    {
      title: "The order of each step",
      x: { title: "s" },
      y: { range: [0.9, Math.max(2.1, order + 0.3 || 0)] },
      series: [{ y: stepOrders.map(finiteOrNull), colour: COLOURS.red }],
      guides: [{ y: 1.5, colour: COLOURS.blue }],
    },
    {
      title: "C in (48)",
      x: { title: "s" },
      y: { title: CONSTANT_TITLE, log: Number.isNaN(constant) },
      series: [{ y: log10Constants.map((log) => (Number.isNaN(log) ? null : powerOfTen(log))), colour: COLOURS.red }],
    },
  ];
  const drift = settled && Math.abs(order - 1.5) > 0.02;
  return view(
    heading("Order of convergence", rich`ε_s = ${ERROR_TITLE}`),
    verdict(settled ? "good" : "warn", message),
    !Number.isNaN(constant) && facts(["C in (48), at the last step", num(constant, 3, { keepZeros: true })]),
    errors.length >= 3 && panels(charts),
    drift &&
      note(
        rich`The ratio ${CONSTANT_TITLE} ${order < 1.5 ? "grows without bound, so (48) holds for no C" : "tends to 0: this run is faster than (48) promises"}.`,
      ),
  );
}

/** Up to four accuracies that doubles, or the run's digits, can tell from rounding. */
function milestones(floor: number): number[] {
  const deep = [-4, -8, -12, -25, -50, -100, -200, -400, -800].filter((log) => log > floor);
  return deep.length <= 4 ? deep : [deep[0], deep[2], ...deep.slice(-2)];
}

export function methodComparisonView({ runs }: MethodComparison): View {
  const [epm, nral] = runs.map(({ run }) => run);
  const levels = epm.solution ? milestones(Math.max(...runs.map(({ run }) => run.log10Floor))) : [];
  const solvesTo = (run: Run<Real>, level: number): Cell =>
    run.iterates[run.log10Errors.findIndex((log) => log <= level)]?.linearSolves ?? {
      value: "not reached",
      tone: "muted",
    };
  return view(
    heading(
      "Four methods from one start",
      `${epm.psi} ψ, k = ${nral.options.k ?? 10} for NRAL and Newton NR, in ${precisionOf(epm)}`,
    ),
    chart({ ...errorsChart(runs, true), y: { title: ERROR_TITLE, log: true } }),
    table({
      caption: "Linear solves until the error is below each level",
      columns: [
        "method",
        ...levels.map((level): Column => ({ title: rich`10^{${level}}`, type: "integer" })),
        ORDER_COLUMN,
      ],
      rows: runs.map(({ name, run, order }) => [
        name,
        ...levels.map((level) => solvesTo(run, level)),
        orderCell(order),
      ]),
    }),
    note(
      "Newton's method is told which constraints are active at z*; the other three are not. NRAL minimises to working precision, so it costs more in more digits.",
    ),
    caveats(runs),
  );
}

const stepsCell = ({ run }: Named): Cell => run.roundingFrom ?? { value: "not reached", tone: "muted" };
const STEPS_COLUMN: Column = { title: "steps to rounding", type: "integer" };

export function psiComparisonView({ runs }: PsiComparison): View {
  const constants = ({ name, order }: RatedRun): Series => ({
    name,
    y: order.log10Constants.map((log) => (Number.isNaN(log) ? null : powerOfTen(log))),
    dash: dashOf(name),
    size: 5,
  });
  return view(
    heading("The EPM with each ψ", `in ${precisionOf(runs[0].run)}`),
    panels([
      { title: rich`Error ${ERROR_TITLE}`, ...errorsChart(runs, false) },
      {
        title: "C in (48)",
        x: { title: "s" },
        y: { title: CONSTANT_TITLE, log: runs.some(({ order }) => Number.isNaN(order.constant)) },
        series: runs.map(constants),
      },
    ]),
    table({
      columns: ["ψ", { title: "ψ″(0)", digits: 4 }, ORDER_COLUMN, { title: "C", digits: 4 }, STEPS_COLUMN],
      rows: runs.map((one) => [
        one.name,
        one.curvature,
        orderCell(one.order),
        finiteOrNull(one.order.constant),
        stepsCell(one),
      ]),
    }),
    caveats(runs),
  );
}

export function thetaComparisonView({ runs }: ThetaComparison): View {
  const top = Math.max(1, ...runs.map(({ theta }) => theta));
  const observed = (settled: boolean): Series[] => {
    const chosen = runs.filter(({ order }) => order.settled === settled && !Number.isNaN(order.order));
    const points = { x: chosen.map(({ theta }) => theta), y: chosen.map(({ order }) => order.order) };
    const look = settled ? { name: "observed", symbol: "circle" } : { name: "not settled", symbol: "circle-open" };
    return chosen.length === 0 ? [] : [{ ...points, ...look, style: "markers", size: 10, colour: COLOURS.red }];
  };
  const predicted: Series = {
    name: "1 + min(θ, 1 − θ)",
    x: [0, 0.5, 1],
    y: [1, 1.5, 1],
    style: "line",
    dash: "dot",
    colour: COLOURS.grey,
  };
  const errors = errorsChart(runs, false);
  // Equal distances from ½ have equal orders, so they share a colour.
  const gaps = [...new Set(runs.map(({ predicted }) => predicted.toFixed(6)))].sort().reverse();
  const shades = [COLOURS.blue, COLOURS.green, COLOURS.orange, COLOURS.purple, COLOURS.amber, COLOURS.sky];
  const series = errors.series!.map((one, i): Series => ({
    ...one,
    style: "line",
    colour: shades[gaps.indexOf(runs[i].predicted.toFixed(6)) % shades.length],
    dash: runs[i].theta > 0.5 ? "dash" : "solid",
  }));
  return view(
    heading(rich`Order against θ in k = merit^{−θ}`, `${runs[0].run.psi} ψ, in ${precisionOf(runs[0].run)}`),
    panels(
      [
        {
          title: "Order",
          x: { title: "θ", range: [0, top] },
          series: [predicted, ...observed(true), ...observed(false)],
        },
        { title: rich`Error ${ERROR_TITLE}`, ...errors, series },
      ],
      { height: 410 },
    ),
    table({
      columns: ["θ", ORDER_COLUMN, { title: "1 + min(θ, 1 − θ)", type: "fixed", digits: 3 }, STEPS_COLUMN],
      rows: runs.map((one) => [one.theta, orderCell(one.order), one.predicted, stepsCell(one)]),
    }),
    runs.some(({ order, predicted }) => order.settled && order.order > predicted + 0.02) &&
      note(
        "An order above the prediction means that an error term vanishes here, as one does when ψ‴(0) = 0 or no inequality is active.",
      ),
    caveats(runs),
  );
}

export function hotStartView({ runs }: HotStart): View {
  const named = runs.map((one) => ({ ...one, name: `k = ${one.k}` }));
  const work = named.map(({ name, newtonSteps }): Series => ({
    name,
    x: newtonSteps.map((_, s) => s + 1),
    y: newtonSteps,
  }));
  const total = (counts: number[]) => counts.reduce((sum, count) => sum + count, 0);
  const most = Math.max(2, ...runs.flatMap(({ newtonSteps }) => newtonSteps));
  return view(
    heading("The hot start of Newton NR", `${runs[0].run.psi} ψ, in ${precisionOf(runs[0].run)}`),
    panels([
      {
        title: "Newton steps for each update",
        x: { title: "update", integer: true },
        y: { integer: true, range: [0, most + 0.5] },
        series: work,
      },
      { title: rich`Error ${ERROR_TITLE}`, ...errorsChart(named, true) },
    ]),
    table({
      columns: [
        "k",
        { title: "one Newton step each from update", type: "integer" },
        "Newton steps before that",
        "updates",
        "Newton steps in all",
      ],
      rows: runs.map(({ k, from, newtonSteps }) => [
        k,
        from ?? { value: "not seen", tone: "muted" },
        from === undefined ? null : total(newtonSteps.slice(0, from - 1)),
        newtonSteps.length,
        total(newtonSteps),
      ]),
    }),
    note("Updates are counted while the error stays above rounding."),
    caveats(named),
  );
}
