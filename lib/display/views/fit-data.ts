// The numbers that `plotFit` draws: from its options, and where those are silent, from the problem's formulas.
import { described, isVector } from "../../model/checks.js";
import { valuesAt } from "../../model/formula/evaluate.js";
import { fitFrom, fitIn, type Fit } from "../../model/formula/fit.js";
import { formulaSourceOf } from "../../model/formula/formula-problem.js";
import { expressionQuantity, type Expression } from "../../model/indexed/expression.js";
import { valuesOf, type Point } from "../../model/indexed/families.js";
import type { Quantity } from "../../model/quantities.js";
import type { Block } from "../../model/shapes.js";
import { InputError } from "../../support/errors.js";

/** The name of a parameter or any formula, an `expr`, or the numbers themselves. */
type Column = string | Expression | ArrayLike<number> | readonly Expression[];

export interface FitColumns {
  /** What to draw against. Default: the one vector of data that the model reads; with several, the fitted values. */
  x?: Column;
  /** The observations, and the model of them. Default: the two sides of "model - data" in the objective. */
  y?: Column;
  model?: Column;
  /** What tells the groups apart, each of which gets a curve. Default: the columns that the model picks entries by. */
  group?: Column | readonly string[];
}

export interface FitData {
  x: number[];
  y: number[];
  fitted: number[];
  xLabel: string;
  yLabel: string;
  /** One without a name, if the points are not grouped. */
  groups: { name?: string; members: number[] }[];
  /** The nodes of the fitted values, unless they were given as numbers. */
  model?: Quantity;
  /** The parameter that is a point's x, where x is a column that the model reads. */
  parameterOf?(point: number): number;
  hasOtherInputs: boolean;
}

/** More groups than this are drawn as one cloud of points, unless the user asks for them. */
const MOST_GROUPS = 40;

const isList = (column: unknown): column is ArrayLike<unknown> =>
  isVector(column) && !Object.hasOwn(column as object, "name");

function numbersOf(point: Point, column: unknown, key: string): number[] {
  const given = isList(column) ? Array.from<unknown>(column) : [valuesOf(point, column as string)].flat(2);
  const wrong = given.findIndex((value) => typeof value !== "number");
  if (wrong < 0) return given as number[];
  throw new InputError(
    `The option "${key}" of plotFit has ${described(given[wrong])} at entry ${wrong}, where a number should be.`,
  );
}

const labelOf = (column: unknown) => (typeof column === "string" ? column : (column as { name?: string })?.name);

function fitOf({ problem }: Point, { x, y, model }: FitColumns): Partial<Fit> {
  const source = formulaSourceOf(problem);
  if (!source && !(y && model))
    throw new InputError(`plotFit needs the options "y" and "model" for a problem that is not stated in formulas.`);
  if (!source) return { model: expressionQuantity(problem, model) };
  const found = () => fitIn(problem, source, typeof y === "string" || isList(y) ? y : undefined, labelOf(x));
  if (model === undefined) return found();
  const observed = y === undefined ? found().observed : undefined;
  return { observed, ...(typeof model === "string" && fitFrom(problem, source, model)) };
}

export function fitData(point: Point, options: FitColumns): FitData {
  const { problem } = point;
  const { observed, inputs = [], keys = [], offsets = [], rows, ...fit } = fitOf(point, options);
  const picked = <T>(all: readonly T[]) => rows?.map((row) => all[row]) ?? [...all];
  const isOwn = options.y === undefined || options.y === observed?.label;
  const y = isOwn ? observed!.values : picked(numbersOf(point, options.y!, "y"));
  let { model } = fit;
  if (model?.nodes.length === 1)
    model = { ...model, shape: [y.length], nodes: new Int32Array(y.length).fill(model.nodes[0]) };
  const fitted = model ? [valuesAt(problem, point.x, model)].flat(2) : numbersOf(point, options.model!, "model");
  const checked = <T>(values: T[], key: string) => {
    if (values.length === fitted.length) return values;
    throw new InputError(`In plotFit, "${key}" has ${values.length} entries, but the model has ${fitted.length}.`);
  };
  checked(y, "y");

  const parameters = formulaSourceOf(problem)?.parameters ?? [];
  const blockOf = (column: unknown) => parameters.find(({ name, shape }) => name === column && shape.length > 0);
  const numbersIn = ({ offset, shape }: Block) =>
    Array.from(problem.parameterValues.subarray(offset, offset + shape[0]));
  const count = rows ? rows.reduce((a, b) => Math.max(a, b), 0) + 1 : y.length;
  const isColumn = ({ shape }: Block) => (shape[1] ?? 1) === 1 && (rows ? shape[0] >= count : shape[0] === count);
  const namesIn = (column: Column | readonly string[]) => {
    const block = blockOf(column);
    if (block?.texts) return picked(block.texts);
    if (isList(column) && typeof column[0] === "string") return picked(Array.from(column, String));
    const label = labelOf(column);
    return picked(numbersOf(point, column, "group")).map((value) => (label ? `${label} = ${value}` : `${value}`));
  };
  const grouping = options.group === undefined ? keys.filter(isColumn).map(({ name }) => name) : [options.group];
  const names = grouping.map((column) => checked(namesIn(column), "group"));
  const members = new Map<string, number[]>();
  y.forEach((_, k) => {
    const name = names.map((column) => column[k]).join(", ");
    if (!members.get(name)?.push(k)) members.set(name, [k]);
  });
  // A name for each row, as that of a sample, is no group.
  const isGrouped =
    names.length > 0 && (options.group !== undefined || (members.size <= MOST_GROUPS && members.size < y.length));

  // An array that is shorter than the data, such as a value for each group, is nothing to draw against.
  const varying = inputs.filter(
    (block) => !keys.includes(block) && block !== blockOf(options.group) && block.shape[0] >= count,
  );
  const [only, other] = varying.length > 1 ? varying.filter((block) => !offsets.includes(block)) : varying;
  const along = options.x !== undefined ? blockOf(options.x) : only && !other && isColumn(only) ? only : undefined;
  const byIndex = options.x === undefined && model !== undefined && parameters.length > 0 && varying.length === 0;
  const given = options.x !== undefined ? numbersOf(point, options.x, "x") : along && numbersIn(along);
  return {
    x: given ? checked(picked(given), "x") : byIndex ? (rows ?? [...y.keys()]) : fitted,
    y,
    fitted,
    xLabel: labelOf(options.x) ?? along?.name ?? (byIndex ? "index" : given ? "x" : "fitted value"),
    yLabel: labelOf(options.y) ?? (isOwn ? observed!.label : "y"),
    groups: isGrouped
      ? Array.from(members, ([name, members]) => ({ name: name || "(none)", members }))
      : [{ members: [...y.keys()] }],
    model,
    parameterOf: along && inputs.includes(along) ? (k) => along.offset + (rows?.[k] ?? k) : undefined,
    hasOtherInputs: varying.some((block) => block !== along) || (!isGrouped && keys.length > 0),
  };
}
