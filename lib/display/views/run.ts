// A run of the pure EPM, or of a method that it is compared with.
import { type ObservedOrder, observedOrder } from "../../analysis/order.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { MethodName, Run } from "../../method/run.js";
import {
  type Cell,
  type ChartSpec,
  COLOURS,
  type Column,
  type Content,
  counted,
  folded,
  type Guide,
  heading,
  joined,
  list,
  log10Of,
  note,
  panels,
  powerOfTen,
  residual,
  rich,
  type Rich,
  type Series,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { TERMS } from "./trajectory.js";

const TITLES: Record<MethodName, string> = {
  epm: "The pure EPM (25)-(27)",
  nral: "The NRAL method (12)-(15)",
  newtonNR: "The Newton NR method",
  activeSetNewton: "Newton's method on the active set (53)-(56)",
};

export const ERROR_TITLE: Rich = rich`‖z_s − z*‖_∞`;

export const precisionOf = ({ options }: Run<Real>): string =>
  options.digits ? `${options.digits} digits` : "doubles";

/** Logarithms for a log axis. What lies below the floor is noise, or 0, and is drawn in the middle of its band. */
export function aboveFloor(logs: readonly number[], floor: number): (Real | null)[] {
  const lowest = floor - bandDepth(floor) / 2;
  return logs.map((log) => (Number.isNaN(log) ? null : powerOfTen(log < floor ? lowest : log)));
}

const bandDepth = (floor: number) => Math.max(2.5, Math.abs(floor) / 12);

/** The band in which rounding has taken over. */
export function roundingBand(floor: number): Guide {
  return { y: [powerOfTen(floor - bandDepth(floor)), powerOfTen(floor)], label: "rounding (not to scale)" };
}

function settingsOf(run: Run<Real>): Text {
  const { theta, k, alpha, growth } = run.options;
  const multiplierK = `k = ${k ?? 10}${growth === undefined || Number(growth) === 1 ? "" : `, times ${growth} at each update`}`;
  const epmK = k === undefined ? rich`k = merit^{−${theta === undefined ? "½" : String(theta)}}` : `k = ${k}`;
  const scaling = run.psi === undefined ? [] : [`${run.psi} ψ`, run.method === "epm" ? epmK : multiplierK];
  return joined([...scaling, ...(Number(alpha) > 0 ? [`α = ${alpha}`] : []), `in ${precisionOf(run)}`]);
}

function errorChart(run: Run<Real>): ChartSpec {
  const series: Series[] = [
    {
      name: "merit",
      y: aboveFloor(run.log10Merits, run.log10Floor),
      colour: COLOURS.grey,
      dash: "dot",
      symbol: "circle-open",
    },
  ];
  if (run.solution)
    series.push({
      name: ERROR_TITLE,
      y: aboveFloor(run.log10Errors, run.log10Floor),
      colour: COLOURS.red,
      symbol: "square",
    });
  return {
    title: run.solution ? "Error and merit" : "Merit",
    x: { title: "s" },
    y: { log: true },
    series,
    guides: run.roundingFrom === undefined ? [] : [roundingBand(run.log10Floor)],
  };
}

function termsChart({ iterates, roundingFrom, log10Floor }: Run<Real>): ChartSpec {
  const clear = iterates.slice(0, Math.max(1, roundingFrom ?? Infinity));
  const measured = (term: Real) => (log10Of(term) > log10Floor ? term : null);
  const series = TERMS.map(({ key, name, colour }) => ({
    name,
    colour,
    y: clear.map(({ terms }) => measured(terms[key])),
  }));
  const used = series.filter(({ y }) => y.some((term) => term !== null));
  return { title: "The merit's terms", x: { title: "s" }, y: { log: true }, series: used };
}

function workChart({ iterates, roundingFrom }: Run<Real>): ChartSpec {
  const y = iterates.slice(1, roundingFrom).map(({ linearSolves }, s) => linearSolves - iterates[s].linearSolves);
  const series: Series[] = [{ x: y.map((_, s) => s + 1), y, style: "bars", colour: COLOURS.blue }];
  return { title: "Newton steps for each update", x: { title: "s", integer: true }, y: { integer: true }, series };
}

/** A ratio of errors that may lie beyond the range of doubles. */
const ratio = (log: number | undefined): Cell => (log !== undefined && Number.isFinite(log) ? log : null);

function iterateTable(run: Run<Real>, order: ObservedOrder): View {
  const { iterates, method, solution, roundingFrom = Infinity } = run;
  const clear = (s: number, cell: Cell): Cell => (s < roundingFrom ? cell : null);
  const isMultiplier = method === "nral" || method === "newtonNR";
  const isLinear = isMultiplier || run.options.k !== undefined;
  const columns: (false | undefined | [Column, (s: number) => Cell])[] = [
    [{ title: "s", type: "integer" }, (s) => s],
    solution && [
      { title: ERROR_TITLE, type: "log10", digits: 3 },
      (s) => (s < roundingFrom ? run.log10Errors[s] : "rounding"),
    ],
    [{ title: "merit", type: "log10", digits: 3 }, (s) => (s < roundingFrom ? run.log10Merits[s] : "rounding")],
    method !== "activeSetNewton" && [{ title: "k", type: "number", digits: 3 }, (s) => clear(s, iterates[s].k)],
    isMultiplier && [
      { title: "Newton steps", type: "integer" },
      (s) => clear(s, s > 0 ? iterates[s].linearSolves - iterates[s - 1].linearSolves : null),
    ],
    solution &&
      iterates.length > 2 && [{ title: "order", type: "fixed", digits: 3 }, (s) => ratio(order.stepOrders[s])],
    solution &&
      method === "epm" &&
      !isLinear && [
        { title: rich`ε_s / ε_{s−1}^{1.5}`, type: "log10", digits: 3 },
        (s) => ratio(order.log10Constants[s]),
      ],
    solution &&
      isLinear && [
        { title: rich`ε_s / ε_{s−1}`, type: "log10", digits: 3 },
        (s) => ratio(order.log10Errors[s] - order.log10Errors[s - 1]),
      ],
    [{ title: "objective", type: "number", digits: 10 }, (s) => iterates[s].objective],
  ];
  const shown = columns.filter((column) => !!column);
  // After the first row at rounding level, the rest say nothing.
  const steps = [...iterates.keys()].slice(0, roundingFrom + 1);
  return table({
    columns: shown.map(([column]) => column),
    rows: steps.map((s) => shown.map(([, cell]) => cell(s))),
    tones: steps.map((s) => (s < roundingFrom ? undefined : "muted")),
    maxRows: 20,
  });
}

/** How a run ended. A merit at rounding level is left out, since it differs from machine to machine. */
function endingOf(run: Run<Real>): Content {
  const s = run.roundingFrom;
  const limit = run.notes.some((text) => text.includes("z*"))
    ? "which is as well as z* is known"
    : "where rounding takes over";
  if (run.status === "converged" && s !== undefined && run.solution)
    return verdict("good", rich`At s = ${s} the error is below 10^{${Math.ceil(run.log10Floor)}}, ${limit}.`);
  const { iterates } = run;
  if (run.status === "steps")
    return verdict(
      "info",
      rich`After ${counted(iterates.length - 1, "step")} the merit is ${residual(iterates.at(-1)!.merit, 3)}.`,
    );
  return verdict(run.status === "converged" ? "good" : "bad", run.message);
}

export function runView(run: Run<Real>): View {
  const order = observedOrder(run);
  const moved = run.iterates.length > 1;
  const countsWork = run.method === "nral" || run.method === "newtonNR";
  const rows = iterateTable(run, order);
  return view(
    heading(TITLES[run.method], settingsOf(run)),
    endingOf(run),
    run.notes.length > 0 && list(run.notes),
    moved && panels([errorChart(run), countsWork ? workChart(run) : termsChart(run)]),
    (run.roundingFrom ?? run.iterates.length) > 20 ? folded("The iterates", rows) : rows,
    moved &&
      run.solution &&
      note(
        rich`ε_s is the error${run.psi === undefined ? "" : rich`, and k is that of the step from z_s`}.  ${order.message}`,
      ),
  );
}
