// The functions that take or give a whole vector or matrix. All others work entry by entry.
import { InputError } from "../../support/errors.js";
import { withPlace } from "../checks.js";
import { Op } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import { labelled, shapeText, sizeOf, type Shape } from "../shapes.js";
import { interpolant, logSumExp } from "../special-nodes.js";
import { arrayOf, entrywise, isLine, matrixProduct, mismatch, stacked, transposed } from "./arrays.js";
import { entryOf, shapeOf, type NodeArray, type Site, type Value } from "./expansion.js";
import { FUNCTIONS, NEWER_FUNCTIONS, power } from "./functions.js";
import { determinant, logDeterminant, MOST_DETERMINANT_ORDER, solution, type Rows } from "./matrix-functions.js";
import type { Span, TreeOf } from "./tree.js";

type Call = TreeOf<"call">;

/** Makes one node of any number of them. */
export type Reduction = (builder: GraphBuilder, nodes: number[]) => number;

const total: Reduction = (builder, nodes) => builder.list(Op.Sum, nodes);
const average: Reduction = (builder, nodes) =>
  builder.binary(Op.Divide, total(builder, nodes), builder.constant(nodes.length));
const least: Reduction = (builder, nodes) => builder.list(Op.Min, nodes);
const greatest: Reduction = (builder, nodes) => builder.list(Op.Max, nodes);

/** In halves, so that the graph is shallow. */
const multiplied: Reduction = (builder, nodes) => {
  if (nodes.length <= 1) return nodes[0] ?? builder.constant(1);
  const half = nodes.length >> 1;
  return builder.binary(Op.Multiply, multiplied(builder, nodes.slice(0, half)), multiplied(builder, nodes.slice(half)));
};

/** The sum of the squares about the mean, over the count less `lost`. */
const variance =
  (lost: number): Reduction =>
  (builder, nodes) => {
    const mean = average(builder, nodes);
    const squares = nodes.map((node) => power(builder, builder.binary(Op.Subtract, node, mean), 2));
    return builder.binary(Op.Divide, total(builder, squares), builder.constant(nodes.length - lost));
  };

export const REDUCTIONS: ReadonlyMap<string, Reduction> = new Map(
  Object.entries({
    sum: total,
    prod: multiplied,
    mean: average,
    min: least,
    minimum: least,
    max: greatest,
    maximum: greatest,
    logsumexp: logSumExp,
    var: variance(1),
  }),
);

/** Whether a call has a prefix such as np., and so means what NumPy means. */
export const isOfNumpy = ({ formula }: Site, { start }: Call): boolean =>
  /^(?:np|numpy|jnp)\./.test(formula.source.slice(start, start + 6));

/** A reduction that refuses a list too short to have a value. NumPy's variance divides by n, and that of others by n − 1. */
export function reducer(site: Site, call: Call): (nodes: number[]) => number {
  const { name } = call;
  const reduce = name === "var" && isOfNumpy(site, call) ? variance(0) : REDUCTIONS.get(name)!;
  return (nodes) => {
    if (nodes.length === 0 && name !== "sum" && name !== "prod") throw site.fault(`"${name}" is taken of no entries`);
    if (nodes.length === 1 && name === "var") throw site.fault(`"var" is taken of one entry`);
    return reduce(site.builder, nodes);
  };
}

export const nodesOf = (value: Value): number[] => (typeof value === "number" ? [value] : Array.from(value.nodes));

/** One number from all the entries; or as in NumPy, one down each column for axis 0, and along each row for axis 1. */
export function alongAxis(
  site: Site,
  name: string,
  value: Value,
  axis: number | undefined,
  reduce: (part: Value) => number,
): Value {
  const shape = shapeOf(value);
  if (axis === undefined || (axis === 0 && shape.length === 1)) return reduce(value);
  if (shape.length < 2 || (axis !== 0 && axis !== 1))
    throw site.fault(`There is no axis ${axis}`, `: "${name}" is given ${shapeText(shape)}, and axes count from 0.`);
  const { nodes } = axis === 0 ? transposed(site, value as NodeArray) : (value as NodeArray);
  const length = shape[axis];
  return arrayOf(site, labelled([shape[1 - axis]], shape.labels?.[1 - axis]), (k) =>
    reduce({ shape: [length], nodes: nodes.subarray(k * length, (k + 1) * length) }),
  );
}

/** norm(x)^2 is built as this, which unlike the square of a root is smooth at 0. */
export function squaredNorm(site: Site, call: Call, value: Value): number {
  if (call.args.length === 2) vectorArgument(site, call, [value], 0);
  call.ofMatrix = shapeOf(value).length === 2 && !isLine(shapeOf(value));
  site.spend(sizeOf(shapeOf(value)));
  return total(
    site.builder,
    nodesOf(value).map((node) => power(site.builder, node, 2)),
  );
}

function wrongShape(site: Site, { name }: Call, span: Span, shape: Shape, wanted: string) {
  return site.fault(`"${name}" takes ${wanted}`, `, but "${site.text(span)}" is ${shapeText(shape)}.`);
}

/** Argument k as a vector, whether it is a row or a column. */
function vectorArgument(site: Site, call: Call, args: Value[], k: number): NodeArray {
  const value = args[k];
  if (typeof value === "number") return { shape: [1], nodes: Int32Array.of(value) };
  if (!isLine(value.shape)) throw wrongShape(site, call, call.args[k], value.shape, "a vector");
  return value.shape.length === 1 ? value : { shape: [value.nodes.length], nodes: value.nodes };
}

function numberArgument(site: Site, call: Call, args: Value[], k: number): number {
  const value = args[k];
  if (typeof value === "number") return site.numberOf(value, call.args[k]);
  throw wrongShape(site, call, call.args[k], value.shape, "a single number");
}

function sizeArguments(site: Site, call: Call, args: Value[]): number[] {
  return args.map((_, k) => {
    const size = site.whole(numberArgument(site, call, args, k), call.args[k]);
    if (size < 0) throw site.fault(`"${call.name}" is given the size ${size}`);
    return size;
  });
}

/** The p-norm of a vector. That of a matrix, with no p, is the Frobenius norm. */
export function norm(site: Site, call: Call, value: Value, p: number): number {
  const { builder } = site;
  if (!(p >= 1)) throw site.fault(`There is no ${p}-norm`, "; p must be at least 1, or inf.");
  if (p === 2) return builder.unary(Op.Sqrt, squaredNorm(site, call, value));
  vectorArgument(site, call, [value], 0);
  site.spend(2 * sizeOf(shapeOf(value)));
  const magnitudes = nodesOf(value).map((node) => (p % 2 === 0 ? node : builder.unary(Op.Abs, node)));
  if (p === 1 || magnitudes.length === 0) return total(builder, magnitudes);
  if (p === Infinity) return greatest(builder, magnitudes);
  const powers = magnitudes.map((node) => power(builder, node, p));
  return builder.binary(
    Op.Power,
    total(builder, powers),
    builder.binary(Op.Divide, builder.constant(1), builder.constant(p)),
  );
}

interface ArrayFunction {
  least: number;
  most: number;
  build(site: Site, call: Call, args: Value[]): Value;
}

const taking = (least: number, most: number, build: ArrayFunction["build"]): ArrayFunction => ({ least, most, build });

const dot = taking(2, 2, (site, call, args) => {
  const shapes: [Shape, Shape] = [shapeOf(args[0]), shapeOf(args[1])];
  const spans: [Span, Span] = [call.args[0], call.args[1]];
  if (shapes.some((shape) => shape.length === 2 && !isLine(shape))) {
    const [a, b] = spans.map((span) => site.text(span));
    const advice = `dot takes two vectors, so write ${a} * ${b} for a matrix product, or sum(${a} .* ${b})`;
    throw mismatch(site, shapes, spans, advice);
  }
  if (sizeOf(shapes[0]) !== sizeOf(shapes[1])) throw mismatch(site, shapes, spans);
  const [left, right] = [0, 1].map((k) => vectorArgument(site, call, args, k));
  return matrixProduct(site, transposed(site, left), right);
});

function diagonal(site: Site, { shape, nodes }: NodeArray): NodeArray {
  return arrayOf(site, [Math.min(shape[0], shape[1])], (k) => nodes[k * shape[1] + k]);
}

function diagonalMatrix(site: Site, n: number, at: (k: number) => number): NodeArray {
  const zero = site.builder.constant(0);
  return arrayOf(site, [n, n], (k) => (k % (n + 1) === 0 ? at(k / (n + 1)) : zero));
}

const diag = taking(1, 1, (site, _, [value]) =>
  typeof value === "number" || isLine(value.shape)
    ? diagonalMatrix(site, sizeOf(shapeOf(value)), (k) => entryOf(value, k))
    : diagonal(site, value),
);

const trace = taking(1, 1, (site, call, [value]) => {
  if (typeof value === "number") return value;
  if (value.shape[0] !== value.shape[1]) throw wrongShape(site, call, call.args[0], value.shape, "a square matrix");
  return total(site.builder, nodesOf(diagonal(site, value)));
});

const diff = taking(1, 1, (site, call, args) => {
  const { nodes } = vectorArgument(site, call, args, 0);
  return arrayOf(site, [Math.max(0, nodes.length - 1)], (k) =>
    site.builder.binary(Op.Subtract, nodes[k + 1], nodes[k]),
  );
});

const cumsum = taking(1, 1, (site, call, args) => {
  const { shape, nodes } = vectorArgument(site, call, args, 0);
  let sum = nodes[0];
  return arrayOf(site, shape, (k) => (k === 0 ? sum : (sum = site.builder.binary(Op.Add, sum, nodes[k]))));
});

const filled = (value: number) =>
  taking(1, 2, (site, call, args) => {
    const node = site.builder.constant(value);
    return arrayOf(site, sizeArguments(site, call, args), () => node);
  });

const eye = taking(1, 1, (site, call, args) =>
  diagonalMatrix(site, sizeArguments(site, call, args)[0], () => site.builder.constant(1)),
);

/** Vectors side by side. A single number fills its column, as the 1 of an intercept does. */
const hcat = taking(1, Infinity, (site, call, args) => {
  const vectors = args.map((value, k) => (typeof value === "number" ? value : vectorArgument(site, call, args, k)));
  const shape = vectors.find((value) => typeof value !== "number")?.shape ?? [1];
  const columns = vectors.map((value) => (typeof value === "number" ? arrayOf(site, shape, () => value) : value));
  const rows = stacked(site, columns, (k) => call.args[k]);
  return arrayOf(
    site,
    [shape[0], args.length],
    (k) => rows.nodes[(k % args.length) * shape[0] + Math.floor(k / args.length)],
  );
});

/** Numbers and vectors end to end; or matrices one above another, among which a vector is a row. */
const vcat = taking(1, Infinity, (site, call, args) => {
  const wide = args.findIndex((value) => (shapeOf(value)[1] ?? 1) > 1);
  const width = shapeOf(args[wide] ?? 0)[1] ?? 1;
  const odd = args.findIndex((value) => wide >= 0 && (shapeOf(value).at(-1) ?? 1) !== width);
  if (odd >= 0) throw mismatch(site, [shapeOf(args[wide]), shapeOf(args[odd])], [call.args[wide], call.args[odd]]);
  const nodes = args.flatMap(nodesOf);
  return arrayOf(site, wide < 0 ? [nodes.length] : [nodes.length / width, width], (k) => nodes[k]);
});

/** The ends may be variables, as a free final time is. */
const linspace = taking(3, 3, (site, call, args) => {
  const { builder } = site;
  const [from, to] = args.slice(0, 2).map((value, k) => {
    if (typeof value === "number") return value;
    throw wrongShape(site, call, call.args[k], value.shape, "single numbers");
  });
  const count = site.whole(numberArgument(site, call, args, 2), call.args[2]);
  if (count < 2) throw site.fault(`"linspace" is given the count ${count}`, "; it needs at least its two ends.");
  const length = builder.binary(Op.Subtract, to, from);
  return arrayOf(site, [count], (k) => {
    if (k === 0 || k === count - 1) return k === 0 ? from : to;
    const steps = builder.binary(Op.Multiply, builder.constant(k), length);
    return builder.binary(Op.Add, from, builder.binary(Op.Divide, steps, builder.constant(count - 1)));
  });
});

function rowsOf(value: Value): Rows {
  const [rows = 1, columns = 1] = shapeOf(value);
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => entryOf(value, i * columns + j)),
  );
}

function squareArgument(site: Site, call: Call, [value]: Value[]): Rows {
  const [rows = 1, columns = 1] = shapeOf(value);
  if (rows === columns && rows > 0) return rowsOf(value);
  throw wrongShape(site, call, call.args[0], shapeOf(value), "a square matrix");
}

const det = taking(1, 1, (site, call, args) => {
  const rows = squareArgument(site, call, args);
  if (rows.length <= MOST_DETERMINANT_ORDER) return determinant(site, rows);
  const ending = `: "${site.text(call.args[0])}" has ${rows.length}. For a positive definite matrix, write logdet.`;
  throw site.fault(`"det" takes at most ${MOST_DETERMINANT_ORDER} rows`, ending);
});

const solve = taking(2, 2, (site, call, args) => {
  const [rows, shape] = [squareArgument(site, call, args), shapeOf(args[1])];
  if ((shape[0] ?? 1) !== rows.length) throw mismatch(site, [shapeOf(args[0]), shape], [call.args[0], call.args[1]]);
  const nodes = solution(site, rows, rowsOf(args[1])).flat();
  if (shape.length === 0) return nodes[0];
  return arrayOf(site, labelled([...shape], shapeOf(args[0]).labels?.[1], shape.labels?.[1]), (k) => nodes[k]);
});

const interpolation = (kind: "linear" | "spline") =>
  taking(3, 3, (site, call, args) => {
    const [points, values] = [1, 2].map((k) => vectorArgument(site, call, args, k).nodes);
    if (points.length !== values.length)
      throw mismatch(site, [shapeOf(args[1]), shapeOf(args[2])], [call.args[1], call.args[2]]);
    const { curves } = site.expansion;
    let known = curves.get(values);
    if (known?.points !== points || known.kind !== kind) {
      site.spend(20 * points.length);
      try {
        known = { points, kind, curve: interpolant(site.builder, kind, points, values) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw site.fault(`The table of "${call.name}" cannot be used`, (withPlace("", error) as Error).message);
      }
      curves.set(values, known);
    }
    return entrywise(site, [args[0]], call.args, ([x]) => known.curve(x));
  });

/** For indices and conditions. They are worked out at once, since they have no derivatives to give. */
const ofKnownNumbers = (count: number, compute: (...numbers: number[]) => number) =>
  taking(count, count, (site, call, args) =>
    entrywise(site, args, call.args, (nodes) => {
      if (nodes.some((node) => site.builder.varies(node)))
        throw site.fault(
          `"${call.name}" is taken of a variable`,
          "; it is not smooth, and is only for indices and parameters.",
        );
      const result = compute(...nodes.map((node, k) => site.numberOf(node, call.args[k])));
      if (!Number.isFinite(result)) throw site.fault(`"${site.text(call)}" is ${result}`);
      return site.builder.constant(result + 0);
    }),
  );

/** With the sign of the divisor, so that (i − 1) % n goes round to n − 1. */
export const remainder = (a: number, b: number): number => a - b * Math.floor(a / b);

export const ARRAY_FUNCTIONS: ReadonlyMap<string, ArrayFunction> = new Map(
  Object.entries({
    dot,
    diag,
    trace,
    tr: trace,
    transpose: taking(1, 1, (site, _, [value]) => (typeof value === "number" ? value : transposed(site, value))),
    diff,
    cumsum,
    ones: filled(1),
    zeros: filled(0),
    eye,
    identity: eye,
    hcat,
    vcat,
    linspace,
    det,
    logdet: taking(1, 1, (site, call, args) => logDeterminant(site, squareArgument(site, call, args))),
    solve,
    interp: interpolation("linear"),
    spline: interpolation("spline"),
    floor: ofKnownNumbers(1, Math.floor),
    ceil: ofKnownNumbers(1, Math.ceil),
    mod: ofKnownNumbers(2, remainder),
  }),
);

/** The functions that give a size, from a shape alone. */
export const SIZES: ReadonlyMap<string, (shape: Shape) => number> = new Map(
  Object.entries({
    length: sizeOf,
    len: sizeOf,
    rows: (shape: Shape) => shape[0] ?? 1,
    columns: (shape: Shape) => shape[1] ?? 1,
  }),
);

export const isArrayFunction = (name: string): boolean =>
  REDUCTIONS.has(name) || ARRAY_FUNCTIONS.has(name) || SIZES.has(name) || name === "norm";

/**
 * Functions whose names release 0.2.0 read as values wherever they could be. Beside a value of that name, var(1 - x)
 * is therefore still a product.
 */
export const YIELDING_FUNCTIONS: ReadonlySet<string> = new Set(["var", "det", "logdet", "solve", "linspace", "vcat"]);

/** Every function that a formula may call. */
export const FUNCTION_NAMES: ReadonlySet<string> = new Set([
  ...[FUNCTIONS, NEWER_FUNCTIONS, REDUCTIONS, ARRAY_FUNCTIONS, SIZES].flatMap((table) => [...table.keys()]),
  "norm",
  "if",
]);
