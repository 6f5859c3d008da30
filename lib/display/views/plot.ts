// `plot`: users' own series and grids, and the vectors and grids of an indexed model.
import { described, isRecord, isVector, optionalText } from "../../model/checks.js";
import { formulaSourceOf } from "../../model/formula/formula-problem.js";
import { familiesOf, valuesOf } from "../../model/indexed/families.js";
import type { Solution } from "../../solver/result/solution.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { type OrMathjs, plain, type WithMathjs } from "../../support/mathjs.js";
import { houseLayout } from "../figures/chart.js";
import { colourBar, compactField } from "../figures/fields.js";
import {
  chart,
  COLOURS,
  Figure,
  isNumeric,
  panels,
  PALETTE,
  plotlyText,
  tint,
  type ChartSpec,
  type Field,
  type Numeric,
  type Series,
} from "../toolkit.js";
import { givenRange } from "./plane.js";
import { indexNamesOf } from "./profile.js";

type Values = ArrayLike<Numeric | null>;
type Curve = Values | ((x: number) => number);

export interface PlotOptions {
  /** The x of each point or column, or a range [from, to] to spread them over. Default 0, 1, 2, … A function needs it. */
  x?: ArrayLike<number>;
  /** The same for the rows of a grid. */
  y?: ArrayLike<number>;
  title?: string;
  xLabel?: string;
  yLabel?: string;
  logX?: boolean;
  logY?: boolean;
  /** The first five are for series, and the last three for a grid. */
  style?: "line" | "markers" | "both" | "steps" | "bars" | "image" | "contours" | "surface";
}

export interface SolutionPlotOptions extends PlotOptions {
  /** The vectors or matrices to draw: variables, or for a problem in formulas, any formula. Default: all the variables. */
  variables?: readonly string[];
}

const KEYS = ["x", "y", "title", "xLabel", "yLabel", "logX", "logY", "style"];
const SERIES_STYLES = ["line", "markers", "both", "steps", "bars"] as const;
const GRID_STYLES = ["image", "contours", "surface"] as const;
const FUNCTION_POINTS = 240;
const MOST_PANELS = 9;
/** The entries of a vector this short are more likely separate things than samples of a curve. */
const MOST_BARS = 8;

function styleOf<Style extends string>(
  { style }: PlotOptions,
  styles: readonly Style[],
  subject: string,
): Style | undefined {
  if (style === undefined || styles.includes(style as Style)) return style as Style | undefined;
  throw new InputError(
    `plot cannot draw ${subject} in the style ${described(style)}${suggestion(String(style), styles)}`,
  );
}

function checkedValues(values: unknown, what: string): (Numeric | null)[] {
  if (!isVector(values)) throw new InputError(`${what} of plot must be an array of numbers, not ${described(values)}.`);
  return Array.from(values, (value, i) => {
    if (value === null || value === undefined || isNumeric(value)) return value ?? null;
    throw new InputError(`${what} of plot has ${described(value)} at entry ${i}, where a number should be.`);
  });
}

function positions(options: PlotOptions, key: "x" | "y", count: number): number[] {
  if (options[key] === undefined) return Array.from({ length: count }, (_, i) => i);
  const given = checkedValues(options[key], `The option "${key}"`).map(Number);
  const log = key === "x" ? options.logX : options.logY;
  if (given.length === count) return given.map((at) => (log && at < 0 ? NaN : at));
  if (given.length !== 2)
    throw new InputError(
      `The option "${key}" of plot has ${given.length} entries, but there are ${count} values to draw.`,
    );
  const [from, to] = givenRange(given, key, "plot")!;
  if (log && from <= 0)
    throw new InputError(`The range "${key}" of plot must be positive, since its axis is logarithmic.`);
  return Array.from({ length: count }, (_, i) => {
    const part = i / Math.max(1, count - 1);
    return log ? from * (to / from) ** part : from + (to - from) * part;
  });
}

function seriesOf(name: string | undefined, curve: unknown, options: PlotOptions): Series {
  const style = styleOf(options, SERIES_STYLES, "a series");
  const what = name === undefined ? "The data" : `The series "${name}"`;
  // The toolkit's log axes show magnitudes, which would pass off a negative number as a positive one.
  const drawable = (values: (Numeric | null)[]) =>
    values.map((value) => (options.logY && String(value).startsWith("-") ? null : value));
  if (typeof curve !== "function") {
    const y = drawable(checkedValues(curve, what));
    return { name, y, x: options.x && positions(options, "x", y.length), style };
  }
  if (options.x === undefined)
    throw new InputError('To draw a function, plot needs the option "x", as in { x: [0, 1] }.');
  const x = positions(options, "x", options.x?.length === 2 ? FUNCTION_POINTS : options.x?.length);
  return {
    name,
    x,
    y: drawable(
      checkedValues(
        x.map((at) => curve(at)),
        what,
      ),
    ),
    style,
  };
}

function fieldOf(rows: ArrayLike<unknown>, name: string | undefined, options: PlotOptions): Field {
  const z = Array.from(rows, (row, i) =>
    checkedValues(row, `Row ${i} of the grid`).map((value) => Number(value ?? NaN)),
  );
  const ragged = z.findIndex((row) => row.length !== z[0].length);
  if (ragged >= 0)
    throw new InputError(
      `Row ${ragged} of the grid of plot has ${z[ragged].length} entries, but row 0 has ${z[0].length}.`,
    );
  const style = styleOf(options, GRID_STYLES, "a grid") === "contours" ? "contours" : "image";
  return { x: positions(options, "x", z[0].length), y: positions(options, "y", z.length), z, name, style };
}

function surface(field: Field, { title, xLabel = "column", yLabel = "row" }: PlotOptions): Figure {
  const axis = (text: Field["name"] = "") => ({
    title: { text: plotlyText(text) },
    showbackground: false,
    gridcolor: tint(COLOURS.grey, 0.4),
  });
  const { x, y, z } = compactField(field, 60);
  const [across, up] = [x, y].map((values) => values.map((value) => Number(value.toPrecision(6))));
  return new Figure(
    [{ type: "surface", x: across, y: up, z, colorscale: "Viridis", colorbar: colourBar(field.name) }],
    {
      ...houseLayout(title, 480),
      scene: {
        xaxis: axis(xLabel),
        yaxis: axis(yLabel),
        zaxis: axis(field.name),
        aspectratio: { x: 1.2, y: 1.2, z: 0.7 },
      },
    },
  );
}

function axesOf(options: PlotOptions, xLabel?: string, yLabel?: string): ChartSpec {
  return {
    x: { title: options.xLabel ?? xLabel, log: options.logX },
    y: { title: options.yLabel ?? yLabel, log: options.logY },
  };
}

function gridFigure(rows: ArrayLike<unknown>, name: string | undefined, options: PlotOptions): Figure {
  const field = fieldOf(rows, name, options);
  if (options.style === "surface") return surface(field, options);
  return chart({
    title: options.title,
    ...axesOf(options, options.x ? "x" : "column", options.y ? "y" : "row"),
    field,
  });
}

function solutionFigure(solution: Solution, options: SolutionPlotOptions): Figure {
  const families = familiesOf(solution.problem.variables).filter(({ indices }) => [1, 2].includes(indices.length));
  const { variables = families.slice(0, MOST_PANELS).map(({ name }) => name), title } = options;
  if (!Array.isArray(variables))
    throw new InputError(`The option "variables" of plot must be an array of names, not ${described(variables)}.`);
  if (variables.length === 0) {
    const categories = solution.x.length <= 40 ? solution.problem.variables : undefined;
    const series = [seriesOf(undefined, solution.x, { style: categories ? "bars" : "line", ...options })];
    const { x, y } = axesOf(options, "variable", "value");
    return chart({ title, x: { ...x, categories: options.x ? undefined : categories }, y, series });
  }
  const values = variables.map((name) => {
    if (families.some((family) => family.name === name)) return valuesOf<number[] | number[][]>(solution, name);
    if (typeof name === "string" && formulaSourceOf(solution.problem)?.written.indexed)
      return [valuesOf(solution, name)].flat();
    throw new InputError(
      `The problem has no vector or grid ${described(name)} to plot${suggestion(
        String(name),
        families.map((family) => family.name),
      )}`,
    );
  });
  const labels = variables.map((name) => (options.x ? undefined : families.find((each) => each.name === name)?.labels));
  /** The axes, with the names of variable i along those that have any. */
  const named = ({ x, y }: ChartSpec, i: number): ChartSpec => {
    const [across, up] = labels[i]?.toReversed() ?? [];
    return {
      x: across ? { title: options.xLabel, categories: across.names } : x,
      y: up ? { title: options.yLabel, categories: up.names } : y,
    };
  };
  if (values.length === 1 && isVector(values[0][0]) && (!labels[0] || options.style === "surface"))
    return gridFigure(values[0], variables[0], options);
  const isShort = (value: unknown[]) => value.length <= MOST_BARS && !options.x && !options.logY;
  const specs = values.map((value, i): ChartSpec =>
    isVector(value[0])
      ? { title: variables[i], ...named(axesOf(options), i), field: fieldOf(value, undefined, options) }
      : {
          title: variables[i],
          ...named(
            axesOf(options, options.x ? undefined : (indexNamesOf(solution.problem, variables[i])[0] ?? "index")),
            i,
          ),
          series: [
            {
              ...seriesOf(undefined, value, { ...((isShort(value) || labels[i]) && { style: "bars" }), ...options }),
              colour: PALETTE[i % PALETTE.length],
            },
          ],
        },
  );
  return panels(specs, {
    title,
    height: specs.length <= 3 ? 300 : undefined,
    description: `the values of ${variables.join(", ")}`,
  });
}

/**
 * Draws numbers, a function, several of those by name, a grid of numbers, or the vectors and grids of a solution.
 * @example plot({ sine: Math.sin, data: [0, 1, 0] }, { x: [0, Math.PI], title: "Two curves" })
 * @example plot(solve(gallery.control(100)), { variables: ["u"], x: [0, 10], xLabel: "time" })
 */
export function plot(solution: Solution, options?: WithMathjs<SolutionPlotOptions>): Figure;
export function plot(
  data: OrMathjs<Curve | Readonly<Record<string, Curve>> | readonly Values[]>,
  options?: WithMathjs<PlotOptions>,
): Figure;
export function plot(given: unknown, givenOptions: WithMathjs<SolutionPlotOptions> = {}): Figure {
  const [data, options] = [plain<unknown>(given), plain<SolutionPlotOptions>(givenOptions)];
  const kind = isRecord(data) && typeof data.kind === "string" ? data.kind : undefined;
  checkKeys(options, kind === "solution" ? [...KEYS, "variables"] : KEYS, "plot");
  for (const key of ["title", "xLabel", "yLabel"] as const) optionalText(options[key], `The option "${key}" of plot`);
  for (const key of ["logX", "logY"] as const)
    if (typeof (options[key] ?? false) !== "boolean")
      throw new InputError(`The option "${key}" of plot must be true or false.`);
  if (kind === "solution") return solutionFigure(data as Solution, options);
  if (kind)
    throw new InputError(
      `plot cannot draw a ${kind}: try plotMerit, plotTerms or plotPath, or figureOf for the figure of its display.`,
    );
  if (isVector(data) && isVector(data[0])) return gridFigure(data, undefined, options);
  const series = isRecord(data)
    ? Object.entries(data).map(([name, curve]) => seriesOf(name, curve, options))
    : [seriesOf(undefined, data, options)];
  return chart({ title: options.title, ...axesOf(options), series });
}
