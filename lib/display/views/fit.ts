// `plotFit`: a fitted model over its data, with its bands, and the residuals beside it.
import { errorsOf, type Uncertainty } from "../../analysis/uncertainty/uncertainty.js";
import { optionalText, described, isVector } from "../../model/checks.js";
import type { Point } from "../../model/indexed/families.js";
import { alongParameter, Functions, type Quantity } from "../../model/quantities.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { COLOURS, extent, PALETTE, panels, type Figure, type Series } from "../toolkit.js";
import { fitData, type FitColumns, type FitData } from "./fit-data.js";

export interface FitOptions extends FitColumns {
  title?: string;
  xLabel?: string;
  yLabel?: string;
  logX?: boolean;
  logY?: boolean;
  /** Whether to draw the residuals too. Default true. */
  residuals?: boolean;
  /** For the result of `uncertainty`: whether to draw the wider band of a new observation too. Default false. */
  prediction?: boolean;
}

const CURVE_POINTS = 200;
/** The rows of a group at which its curve is compared with the fitted values. */
const MOST_PROBES = 20;
/** A band of more points than this is thinned first, so that its two edges keep the same ones. */
const MOST_BAND_POINTS = 290;
const MOST_BARS = 200;
const MOST_IN_LEGEND = 12;
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down"];
const FLAGS = ["logX", "logY", "residuals", "prediction"] as const;
const TEXTS = ["title", "xLabel", "yLabel"] as const;

const isUncertainty = (point: Point): point is Uncertainty => "kind" in point && point.kind === "uncertainty";

function checkOptions(solution: Point, options: FitOptions): void {
  if (solution?.problem?.kind !== "problem" || !isVector(solution.x))
    throw new InputError(`plotFit takes a solution first, not ${described(solution)}.`);
  checkKeys(options, ["x", "y", "model", "group", ...TEXTS, ...FLAGS], "plotFit");
  for (const key of TEXTS) optionalText(options[key], `The option "${key}" of plotFit`);
  for (const key of FLAGS)
    if (typeof (options[key] ?? false) !== "boolean")
      throw new InputError(`The option "${key}" of plotFit must be true or false.`);
  if (options.prediction && !isUncertainty(solution))
    throw new InputError(`For bands, give plotFit the result of uncertainty, as in plotFit(uncertainty(r)).`);
}

/** Points of the model, with their nodes if it has any. */
interface Curve {
  x: number[];
  y: number[];
  quantity?: Pick<Quantity, "graph" | "nodes">;
}

/**
 * The model between a group's points: one row's formula, with its x moved. A formula such as t - mean(t), or one that
 * differs from row to row in other ways, has no such values, so the curve is trusted only if it meets the fitted ones.
 */
function smoothCurve(
  point: Point,
  { x, fitted, model, parameterOf }: FitData,
  rows: number[],
  log = false,
): Curve | undefined {
  const [from, to] = extent(rows.map((k) => x[k]).filter((value) => !log || value > 0));
  if (!model || !parameterOf || !(from < to)) return undefined;
  const grid = Array.from({ length: CURVE_POINTS }, (_, k) => k / (CURVE_POINTS - 1)).map((part) =>
    log ? from * (to / from) ** part : from + (to - from) * part,
  );
  const [row, probes] = [rows[rows.length >> 1], evenlyPicked(rows, MOST_PROBES)];
  const { graph } = model;
  const nodes = alongParameter(graph, model.nodes[row], parameterOf(row), [...grid, ...probes.map((k) => x[k])]);
  const y = Array.from(new Functions(point.problem, { graph, nodes }).values(point.x));
  const size = Math.max(...probes.map((k) => Math.abs(fitted[k])));
  if (!probes.every((k, p) => Math.abs(y[CURVE_POINTS + p] - fitted[k]) <= 1e-9 * size)) return undefined;
  return { x: grid, y: y.slice(0, CURVE_POINTS), quantity: { graph, nodes: nodes.subarray(0, CURVE_POINTS) } };
}

function evenlyPicked<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, k) => items[Math.round((k * (items.length - 1)) / (most - 1))]);
}

/** The standard deviation of one observation, which exists only if they all have the same weight. */
function noiseOf({ residuals, sigma }: Uncertainty, { y, fitted }: FitData): number {
  const plain = y.map((value, k) => Math.abs(value - fitted[k]));
  const largest = plain.indexOf(extent(plain)[1]);
  const weight = Math.abs(residuals?.[largest] ?? NaN) / plain[largest];
  const isAlike = (residual: number, k: number) =>
    Math.abs(Math.abs(residual) / weight - plain[k]) <= 1e-4 * plain[largest];
  if (residuals?.length === y.length && (sigma === 0 || residuals.every(isAlike))) return sigma ? sigma / weight : 0;
  throw new InputError(
    `The option "prediction" of plotFit needs least squares with the same weight for each of these points, or else the error of a new one is not known.`,
  );
}

/** The outlines of the bands round a curve, the widest first. Points that make no line get a bar each instead. */
function bandsOf(
  result: Uncertainty,
  curve: Curve,
  noise: number | undefined,
  isLine: boolean,
): (Curve & { subject: string })[] {
  if (!curve.quantity)
    throw new InputError(`For bands, the option "model" of plotFit must be a formula or an expr, and not numbers.`);
  const picked = evenlyPicked([...curve.x.keys()], isLine ? MOST_BAND_POINTS : MOST_BARS);
  const { graph, nodes } = curve.quantity;
  const functions = new Functions(result.problem, { graph, nodes: Int32Array.from(picked, (k) => nodes[k]) });
  const errors = errorsOf(result, functions.gradients(result.x));
  const known = [...picked.keys()].filter((p) => Number.isFinite(errors[p]));
  const outline = isLine
    ? [...known.map((p) => [p, 1]), ...known.toReversed().map((p) => [p, -1])]
    : known.flatMap((p) => [1, -1, NaN].map((side) => [p, side]));
  const band = (subject: string, added: number) => ({
    subject,
    x: outline.map(([p]) => curve.x[picked[p]]),
    y: outline.map(([p, side]) => curve.y[picked[p]] + side * result.quantile * Math.hypot(errors[p], added)),
  });
  return known.length === 0 ? [] : [...(noise === undefined ? [] : [band("prediction", noise)]), band("confidence", 0)];
}

/**
 * Draws a fitted model over its data, with a curve for each group, and the residuals. For least squares in formulas it
 * needs no options. Given the result of `uncertainty`, it draws the confidence band of each curve.
 * @example
 * const parameters = { t: [0, 1, 2, 3], y: [2.1, 1.2, 0.7, 0.5] };
 * const r = solve(problem({ minimize: "sum((a * exp(-k * t) - y)^2)", parameters, start: { a: 1, k: 1 } }));
 * plotFit(uncertainty(r), { prediction: true })
 */
export function plotFit(solution: Point, givenOptions: WithMathjs<FitOptions> = {}): Figure {
  const options = plain<FitOptions>(givenOptions);
  checkOptions(solution, options);
  const { logX, logY } = options;
  const data = fitData(solution, options);
  const { x, y, fitted, model, groups } = data;
  const noise = options.prediction ? noiseOf(solution as Uncertainty, data) : undefined;
  // The toolkit's log axes show magnitudes, which would pass off a negative number as a positive one.
  const drawable = (values: number[], log?: boolean) => values.map((value) => (log && value < 0 ? NaN : value));
  const placed = (curve: Curve, log = logY) => ({ x: drawable(curve.x, logX), y: drawable(curve.y, log) });
  const level = isUncertainty(solution) && `${Number((100 * solution.level).toPrecision(10))}%`;
  const size = x.length > 200 ? 3 : 6;
  const [bands, series, residuals]: Series[][] = [[], [], []];
  const floor = extent([...y, ...fitted].filter((value) => value > 0))[0] / 10;

  groups.forEach(({ name, members }, g) => {
    const rows = members.toSorted((a, b) => x[a] - x[b]);
    const at = (values: number[]) => ({ x: rows.map((k) => x[k]), y: rows.map((k) => values[k]) });
    const smooth = smoothCurve(solution, data, rows, logX);
    const curve = smooth ?? {
      ...at(fitted),
      quantity: model && { graph: model.graph, nodes: Int32Array.from(rows, (k) => model.nodes[k]) },
    };
    // With other inputs too, the fitted values may scatter, and a line through them would be a scribble.
    const steps = rows.slice(1).map((k, rank) => fitted[k] - fitted[rows[rank]]);
    const isMonotone = steps.every((step) => step >= 0) || steps.every((step) => step <= 0);
    const isLine = smooth !== undefined || isMonotone || !data.hasOtherInputs;
    const colour = PALETTE[g % PALETTE.length];
    const look = {
      colour,
      size,
      style: "markers",
      symbol: name === undefined ? undefined : SYMBOLS[g % SYMBOLS.length],
    } as const;
    const ofFit = name === undefined ? COLOURS.orange : colour;
    series.push(
      { name: name ?? "data", ...placed(at(y)), ...look, legend: groups.length <= MOST_IN_LEGEND },
      {
        name: name ?? "fit",
        ...placed(curve),
        size,
        colour: ofFit,
        style: isLine ? "line" : "markers",
        legend: name === undefined,
      },
    );
    residuals.push({ name, ...placed(at(y.map((value, k) => value - fitted[k])), false), ...look, legend: false });
    for (const band of isUncertainty(solution) ? bandsOf(solution, curve, noise, isLine) : []) {
      const outline = placed({ x: band.x, y: band.y.map((value) => (logY ? Math.max(value, floor) : value)) });
      bands.push({
        name: name ?? `${level} ${band.subject}`,
        ...outline,
        colour: name === undefined && band.subject === "prediction" ? COLOURS.grey : ofFit,
        ...(isLine ? { style: "band" } : { style: "line", width: 1 }),
        legend: name === undefined,
      });
    }
  });

  const xAxis = { title: options.xLabel ?? data.xLabel, log: logX };
  const yTitle = options.yLabel ?? data.yLabel;
  const title =
    level && groups[0].name !== undefined
      ? `${level} confidence${noise === undefined ? "" : " and prediction"} bands`
      : undefined;
  return panels(
    [
      { title, x: xAxis, y: { title: yTitle, log: logY }, series: [...bands, ...series] },
      ...(options.residuals === false
        ? []
        : [{ x: xAxis, y: { title: "data − fit" }, series: residuals, guides: [{ y: 0 }] }]),
    ],
    {
      title: options.title ?? solution.problem.name,
      height: 340,
      description: `the fit of ${yTitle} against ${xAxis.title}`,
    },
  );
}
