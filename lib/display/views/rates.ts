// Orders of convergence, and runs side by side.
import { type ObservedOrder, observedOrder } from "../../analysis/order.js";
import type { MethodComparison, PsiComparison, RatedRun, ThetaComparison } from "../../analysis/rates/comparisons.js";
import type { HotStart } from "../../analysis/rates/hot-start.js";
import type { ErrorRun } from "../../analysis/rates/run-from.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import { PAPER_METHODS } from "../../method/own/method.js";
import { DEFAULT_STEPS, type Run } from "../../method/run.js";
import { sum } from "../../support/numbers.js";
import {
  beside,
  type Cell,
  chart,
  type ChartSpec,
  COLOURS,
  type Column,
  type Content,
  counted,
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
import { type Count, countAt, countsWork, errorsChart } from "./errors.js";
import { dashOf } from "./psi.js";
import { ERROR_TITLE, precisionOf } from "./run.js";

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

export function orderView(found: ObservedOrder): View {
  const { order, settled, message, log10Errors, stepOrders, log10Constants, constant, factor } = found;
  const isLinear = !Number.isNaN(factor);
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
    isLinear
      ? {
          title: "The factor of each step",
          x: { title: "s" },
          y: { title: rich`ε_s / ε_{s−1}`, range: [0, Math.min(1.05, 2.5 * factor)] },
          series: [
            { y: log10Errors.map((log, s) => finiteOrNull(10 ** (log - log10Errors[s - 1]))), colour: COLOURS.red },
          ],
        }
      : {
          title: "The ratio that C bounds",
          x: { title: "s" },
          y: { title: CONSTANT_TITLE, log: Number.isNaN(constant) },
          series: [
            { y: log10Constants.map((log) => (Number.isNaN(log) ? null : powerOfTen(log))), colour: COLOURS.red },
          ],
        },
  ];
  const drift = settled && !isLinear && Math.abs(order - 1.5) > 0.02;
  return view(
    heading(
      PAPER_METHODS.includes(found.method) ? "Order of convergence" : `Order of convergence of "${found.method}"`,
      rich`ε_s = ${ERROR_TITLE}`,
    ),
    verdict(settled ? "good" : "warn", message),
    !Number.isNaN(constant) &&
      facts(["the ratio of (48), measured at the last step", num(constant, 3, { keepZeros: true })]),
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

export function errorRunView(run: ErrorRun): View {
  const { method, measures, log10Errors, roundingFrom = Infinity } = run;
  const order = observedOrder(run);
  const title = measures === "errors" ? "error" : rich`‖z_{s+1} − z_s‖_∞`;
  return view(
    heading(method, `${measures} from elsewhere`),
    verdict(order.settled ? "good" : "warn", order.message),
    log10Errors.length > 1 &&
      chart({ ...errorsChart([{ name: method, run }], "steps"), y: { title, log: true }, height: 300 }),
    table({
      columns: [
        { title: "s", type: "integer" },
        { title, type: "log10", digits: 3 },
        { title: "order", type: "fixed", digits: 3 },
      ],
      rows: log10Errors.map((log, s) => [s, log, finiteOrNull(order.stepOrders[s])]),
      tones: log10Errors.map((_, s) => (s < roundingFrom ? undefined : "muted")),
      maxRows: 20,
    }),
  );
}

const COUNT_TITLES: Record<Count, string> = {
  steps: "Steps",
  factorizations: "Factorisations",
  linearSolves: "Linear solves",
};

/** Whether a run was still going when the steps or the solves that it was allowed ran out. */
function ranOut({ status, options, iterates, fromElsewhere }: Run<Real>): boolean {
  const { linearSolves, steps = linearSolves ?? DEFAULT_STEPS } = options;
  const isSpent = iterates.length > steps || iterates.at(-1)!.linearSolves >= (linearSolves ?? Infinity);
  return status === "steps" && !fromElsewhere && isSpent;
}

/** A run that was cut short might have got there, so its count is given as a bound. */
const shortOf = (run: Run<Real>, by: Count): Cell => ({
  value: ranOut(run) && run.solution ? `> ${countAt(run, by, run.iterates.length - 1)}` : "not reached",
  tone: "muted",
});

/** The count at which a run first has an error below 10 to the power `level`. */
function countTo(run: Run<Real>, by: Count, level: number): Cell {
  const s = run.log10Errors.findIndex((log) => log <= level);
  if (by !== "steps" && !countsWork(run)) return { value: "not known", tone: "muted" };
  return s < 0 ? shortOf(run, by) : countAt(run, by, s);
}

/** The counts to show, each of which tells something that the others do not. */
function distinctCounts(runs: Run<Real>[]): Count[] {
  const differ = (a: Count, b: Count) =>
    runs.some((run) => run.iterates.some((_, s) => countAt(run, a, s) !== countAt(run, b, s)));
  if (!runs.some(countsWork)) return ["steps"];
  return [
    "linearSolves",
    ...(differ("factorizations", "linearSolves") ? (["factorizations"] as const) : []),
    ...(differ("steps", "linearSolves") && differ("steps", "factorizations") ? (["steps"] as const) : []),
  ];
}

export function methodComparisonView({ runs, budget = {} }: MethodComparison): View {
  const all = runs.map(({ run }) => run);
  const own = all.some(countsWork) ? all.filter(countsWork) : all;
  const ofMethod = (...names: string[]) => all.find(({ method }) => names.includes(method));
  const [multiplier, psi] = [ofMethod("nral", "newtonNR"), new Set(all.flatMap(({ psi }) => psi ?? []))];
  const levels = all.some(({ solution }) => solution) ? milestones(Math.max(...own.map((run) => run.log10Floor))) : [];
  const counts = distinctCounts(all);
  const charts = counts.map((by, i): ChartSpec => {
    const { series, ...spec } = errorsChart(runs, by);
    const known = series!.filter((_, r) => by === "steps" || countsWork(all[r]));
    const x = { ...spec.x, title: COUNT_TITLES[by].toLowerCase() };
    return { ...spec, x, series: known, y: { title: i === 0 ? ERROR_TITLE : undefined, log: true } };
  });
  const isLinear = runs.some(({ order }) => order.order === 1);
  const rateColumns: Column[] = [ORDER_COLUMN, ...(isLinear ? [{ title: "factor", digits: 3 }] : [])];
  const [first, ...others] = counts.map((by, i) =>
    table({
      caption: i === 0 ? `${COUNT_TITLES[by]} until the error is below each level` : COUNT_TITLES[by],
      columns: [
        "method",
        ...levels.map((level): Column => ({ title: rich`10^{${level}}`, type: "integer" })),
        ...(i === 0 ? rateColumns : []),
      ],
      rows: runs.map(({ name, run, order }) => [
        name,
        ...levels.map((level) => countTo(run, by, level)),
        ...(i === 0 ? [orderCell(order), finiteOrNull(order.factor)].slice(0, rateColumns.length) : []),
      ]),
    }),
  );
  const allowed = [
    ...(budget.steps === undefined ? [] : [counted(budget.steps, "step")]),
    ...(budget.linearSolves === undefined ? [] : [counted(budget.linearSolves, "linear solve")]),
  ];
  const settings = [
    ...(psi.size === 1 ? [`${[...psi][0]} ψ`] : []),
    ...(multiplier ? [`k = ${multiplier.options.k ?? 10} for NRAL and Newton NR`] : []),
    `in ${precisionOf(own[0])}`,
    ...(allowed.length > 0 ? [`at most ${allowed.join(" and ")} each`] : []),
  ];
  const remarks = [
    all.some(ranOut) &&
      `A count with > is where a method's budget ran out; the option ${budget.linearSolves === undefined ? "steps" : "linearSolves"} raises it.`,
    !counts.includes("steps") &&
      (counts.length > 1 ? "Each step is one factorisation." : "Each step is one factorisation and one solve."),
    counts.includes("steps") && counts.length === 2 && "Each solve has a factorisation of its own.",
    ofMethod("activeSetNewton") && "Newton's method is told which constraints are active at z*; the others are not.",
    ofMethod("nral", "augmentedLagrangian") &&
      "A multiplier method that minimises to working precision costs more in more digits.",
  ].filter((remark) => !!remark);
  return view(
    heading(`${counted(runs.length, "method")} from one start`, settings.join(", ")),
    charts.length === 1 ? chart(charts[0]) : panels(charts, { height: 400 }),
    first,
    levels.length > 0 && others.length > 0 && beside(...others),
    remarks.length > 0 && note(remarks.join(" ")),
    caveats(runs),
  );
}

const stepsCell = ({ run }: Named): Cell => run.roundingFrom ?? shortOf(run, "steps");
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
      { title: rich`Error ${ERROR_TITLE}`, ...errorsChart(runs, "steps") },
      {
        title: "The ratio that C bounds",
        x: { title: "s" },
        y: { title: CONSTANT_TITLE, log: runs.some(({ order }) => Number.isNaN(order.constant)) },
        series: runs.map(constants),
      },
    ]),
    table({
      columns: ["ψ", { title: "ψ″(0)", digits: 4 }, ORDER_COLUMN, { title: "last ratio", digits: 4 }, STEPS_COLUMN],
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
  const errors = errorsChart(runs, "steps");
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
      { title: rich`Error ${ERROR_TITLE}`, ...errorsChart(named, "linearSolves") },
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
        from === undefined ? null : sum(newtonSteps.slice(0, from - 1)),
        newtonSteps.length,
        sum(newtonSteps),
      ]),
    }),
    note("Updates are counted while the error stays above rounding."),
    caveats(named),
  );
}
