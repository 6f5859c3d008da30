// The algebra of vectors and matrices of nodes. A vector is a column, and only a single number is spread over an array.
import { LIMITS } from "../../support/limits.js";
import { once } from "../../support/once.js";
import { type Pattern, placeIn, transposition } from "../../support/sparse-pattern.js";
import { Op } from "../graph.js";
import type { Labels } from "../labels.js";
import { labelled, sameShape, shapeText, sizeOf, type Shape } from "../shapes.js";
import { entryOf, isText, shapeOf, type NodeArray, type Site, type Value } from "./expansion.js";
import type { Factor, Span } from "./tree.js";

/** An array whose entries are read one at a time, so that an empty cell of a table matters only if it is used. */
export interface Entries {
  readonly shape: Shape;
  at(k: number): number;
}

export const isColumn = (shape: Shape): boolean => shape.length > 0 && (shape[1] ?? 1) === 1;
export const isLine = (shape: Shape): boolean => isColumn(shape) || shape[0] === 1;
export const isSquare = (shape: Shape): boolean => shape[0] === shape[1] && shape[0] > 1;

export function arrayOf(site: Site, shape: Shape, at: (k: number) => number): NodeArray {
  const size = sizeOf(shape);
  if (size > LIMITS.arrayEntries)
    throw site.fault(`An array passes the limit of ${LIMITS.arrayEntries} entries`, `: it is ${shapeText(shape)}.`);
  site.spend(size);
  const nodes = new Int32Array(size);
  for (let k = 0; k < size; k++) nodes[k] = at(k);
  return { shape, nodes };
}

/** A sparse matrix. Products, multiples and transposes take only its stored entries. */
export function sparseArrayOf(site: Site, pattern: Pattern, at: (place: number) => number): NodeArray {
  const { rows, columns, column } = pattern;
  site.spend(column.length);
  const stored = { pattern, nodes: column.map((_, place) => at(place)) };
  const entry = (k: number) => stored.nodes[placeIn(pattern, Math.floor(k / columns), k % columns)];
  const nodes = once(() => arrayOf(site, [rows, columns], (k) => entry(k) ?? site.builder.constant(0)).nodes);
  return {
    shape: [rows, columns],
    stored,
    get nodes() {
      return nodes();
    },
  };
}

/** A function of each entry, which must take 0 to 0. */
export const scaledArray = (site: Site, array: NodeArray, scale: (node: number) => number): NodeArray =>
  array.stored
    ? sparseArrayOf(site, array.stored.pattern, (place) => scale(array.stored!.nodes[place]))
    : arrayOf(site, array.shape, (k) => scale(array.nodes[k]));

export function mismatch(site: Site, shapes: [Shape, Shape], spans: [Span, Span], advice = ""): Error {
  if (!advice && site.expansion.lacksSizes && shapes[0].length !== shapes[1].length)
    advice = "if a variable is meant to be a vector, give its size, as in variables: { x: 3 }";
  const [left, right] = [0, 1].map((k) => `"${site.text(spans[k])}" is ${shapeText(shapes[k])}`);
  return site.fault("The shapes do not match", `: ${left}, and ${right}${advice && `; ${advice}`}.`);
}

/** How to write what NumPy and MATLAB do unasked: use one vector with each row of a matrix, or with each column. */
function spreadingAdvice(site: Site, shapes: [Shape, Shape], spans: [Span, Span]): string {
  if (shapes.every(isLine)) return sizeOf(shapes[0]) === sizeOf(shapes[1]) ? "transpose one with '" : "";
  const k = shapes.findIndex(isLine);
  if (k < 0) return "";
  const [line, [rows, columns]] = [shapes[k], shapes[1 - k]];
  const text = operandText(site, spans[k]);
  const vector = /^[\p{L}\d_]+(\([^()]*\)|\[[^[\]]*\])?'?$|^\(…\)$/u.test(text) ? text : `(${text})`;
  const asRow = `ones(${rows}) * ${vector}${isColumn(line) ? "'" : ""}`;
  const ways = [
    sizeOf(line) === columns && `to use it with each row, write (${asRow})`,
    isColumn(line) && line[0] === rows && `to use it with each column, write (${vector} * ones(${columns})')`,
  ];
  return ways.filter(Boolean).join(", and ").replace(" it ", ` "${text}" `);
}

/** Arithmetic on whole arrays goes by position, which would pair Oslo with Rome if their orders differed. */
function checkOrder(site: Site, a: Labels | undefined, b: Labels | undefined): void {
  if (a && b && a.isShuffled(b))
    throw site.fault("Two arrays have the same names in different orders", "; pair their entries by name, with a for.");
}

/** The shape that all the arrays among some values have. `siteOf` gives the place where value k joins the others. */
export function commonShape(values: readonly Value[], spans: readonly Span[], siteOf: (k: number) => Site): Shape {
  const first = values.findIndex((value) => typeof value !== "number");
  let shape = shapeOf(values[Math.max(0, first)]);
  values.forEach((value, k) => {
    if (typeof value === "number" || k === first) return;
    if (!value.shape.labels && sameShape(value.shape, shape)) return;
    const [shapes, pair]: [[Shape, Shape], [Span, Span]] = [
      [shape, value.shape],
      [spans[first], spans[k]],
    ];
    if (!sameShape(value.shape, shape))
      throw mismatch(siteOf(k), shapes, pair, spreadingAdvice(siteOf(k), shapes, pair));
    const { labels = [] } = value.shape;
    labels.forEach((names, axis) => checkOrder(siteOf(k), shape.labels?.[axis], names));
    shape = labelled([...shape], ...shape.map((_, axis) => shape.labels?.[axis] ?? labels[axis]));
  });
  return shape;
}

/** Applies a function of nodes to each entry of the values. */
export function entrywise(
  site: Site,
  values: readonly Value[],
  spans: readonly Span[],
  build: (nodes: number[]) => number,
  siteOf: (k: number) => Site = () => site,
): Value {
  if (values.every((value) => typeof value === "number")) return build(values as number[]);
  const shape = commonShape(values, spans, siteOf);
  site.spend((values.length - 1) * sizeOf(shape));
  return arrayOf(site, shape, (k) => build(values.map((value) => entryOf(value, k))));
}

export function transposed(site: Site, array: NodeArray): NodeArray {
  if (array.stored && !isLine(array.shape)) {
    const { pattern, from } = transposition(array.stored.pattern);
    return sparseArrayOf(site, pattern, (place) => array.stored!.nodes[from[place]]);
  }
  const { shape, nodes } = array;
  const [rows, columns = 1] = shape;
  const [down, across] = shape.labels ?? [];
  if (shape.length === 2 && rows === 1) return { shape: labelled([columns], across), nodes };
  if (isLine(shape)) return { shape: labelled([columns, rows], across, down), nodes };
  return arrayOf(
    site,
    labelled([columns, rows], across, down),
    (k) => nodes[(k % rows) * columns + Math.floor(k / rows)],
  );
}

/** The product of two arrays whose shapes fit. A row times a column is a single number. */
export function matrixProduct(site: Site, left: NodeArray, right: NodeArray): Value {
  const { builder, expansion } = site;
  const known = expansion.products.get(left);
  if (known?.right === right) return known.result;
  const [[rows, inner = 1], columns] = [left.shape, right.shape[1] ?? 1];
  const byColumns = transposed(site, right);
  const sparse = left.stored ?? byColumns.stored;
  site.spend(sparse ? sparse.nodes.length * (left.stored ? columns : rows) : rows * inner * columns);
  const line = ({ nodes }: NodeArray, i: number) => nodes.subarray(i * inner, (i + 1) * inner);
  /** Row i of the sparse factor, times a line of the other. */
  const gathered = (i: number, other: Int32Array) => {
    const [from, to] = sparse!.pattern.start.subarray(i, i + 2);
    const partners = sparse!.pattern.column.slice(from, to).map((l) => other[l]);
    return builder.innerProduct(sparse!.nodes.subarray(from, to), partners);
  };
  checkOrder(site, left.shape.labels?.[1], right.shape.labels?.[0]);
  const [down, across] = [left.shape.labels?.[0], right.shape.labels?.[1]];
  const shape = right.shape.length === 1 ? labelled([rows], down) : labelled([rows, columns], down, across);
  const array = arrayOf(site, shape, (k) => {
    const [i, j] = [Math.floor(k / columns), k % columns];
    if (!sparse) return builder.innerProduct(line(left, i), line(byColumns, j));
    return left.stored ? gathered(i, line(byColumns, j)) : gathered(j, line(left, i));
  });
  const result = array.nodes.length === 1 ? array.nodes[0] : array;
  expansion.products.set(left, { right, result });
  return result;
}

/** A part of a formula in a form that can stand beside an operator in a message. */
const operandText = (site: Site, span: Span): string => {
  const text = site.text(span);
  return text.endsWith("…") ? "(…)" : text;
};

/** NumPy's @, which takes a vector on its left as a row. */
function numpyProduct(site: Site, left: Value, right: Value, spans: [Span, Span]): Value {
  const shapes: [Shape, Shape] = [shapeOf(left), shapeOf(right)];
  if (typeof left === "number" || typeof right === "number")
    throw mismatch(site, shapes, spans, "write * to multiply by a number");
  if (left.shape.at(-1) !== right.shape[0]) throw mismatch(site, shapes, spans);
  if (left.shape.length === 2) return matrixProduct(site, left, right);
  const row = matrixProduct(site, transposed(site, left), right);
  return typeof row === "number" ? row : transposed(site, row);
}

function arrayProduct(site: Site, left: NodeArray, right: NodeArray, spans: [Span, Span]): Value {
  const [a, b] = spans.map((span) => operandText(site, span));
  const shapes: [Shape, Shape] = [left.shape, right.shape];
  const alike = sameShape(left.shape, right.shape);
  const fits = (left.shape[1] ?? 1) === right.shape[0];
  if (alike && isLine(left.shape) && (!fits || left.shape.length + right.shape.length === 2)) {
    const ending = `; write dot(${a}, ${b}) for the inner product, or ${a} .* ${b} to multiply entry by entry.`;
    throw site.fault("Ambiguous product of two vectors", ending);
  }
  if (fits) return matrixProduct(site, left, right);
  if (alike) throw mismatch(site, shapes, spans, `write ${a} .* ${b} to multiply entry by entry`);
  if (!isColumn(left.shape) || left.shape[0] !== right.shape[0]) throw mismatch(site, shapes, spans);
  const advice = `write ${a}' * ${b} for a row times the matrix, or diag(${a}) * ${b} to scale its rows`;
  throw mismatch(site, shapes, spans, advice);
}

/** One step of a chain of products and quotients. */
export function product(
  site: Site,
  operator: Factor["operator"],
  left: Value,
  right: Value,
  spans: [Span, Span],
): Value {
  if (operator === "@") return numpyProduct(site, left, right, spans);
  if (operator === "*" && typeof left !== "number" && typeof right !== "number")
    return arrayProduct(site, left, right, spans);
  if (operator === "/" && isSquare(shapeOf(right))) {
    const ending = "; write ./ to divide entry by entry. For A⁻¹b, write solve(A, b).";
    throw site.fault("Ambiguous division by a square matrix", ending);
  }
  const op = operator.endsWith("*") ? Op.Multiply : Op.Divide;
  if (typeof right === "number" && typeof left !== "number" && left.stored)
    return scaledArray(site, left, (node) => site.builder.binary(op, node, right));
  if (typeof left === "number" && typeof right !== "number" && right.stored && op === Op.Multiply)
    return scaledArray(site, right, (node) => site.builder.binary(op, left, node));
  return entrywise(site, [left, right], spans, ([a, b]) => site.builder.binary(op, a, b));
}

/** One position along a dimension, which drops that dimension, or several. */
export type Subscript = number | readonly number[];

/** The entries that one or two subscripts pick. A single subscript of a matrix picks rows. */
export function selection(site: Site, array: Entries, subscripts: readonly Subscript[], span: Span): Value {
  const { shape } = array;
  const check = (position: number, d: number) => {
    if (position >= 0 && position < shape[d]) return;
    const noun = shape.length === 1 ? "indices" : d === 0 ? "rows" : "columns";
    const valid = shape[d] === 0 ? "" : `, whose ${noun} run from 0 to ${shape[d] - 1}`;
    throw site.fault(`The index ${position} is out of range`, `: "${site.text(span)}" is ${shapeText(shape)}${valid}.`);
  };
  const columns = shape[1] ?? 1;
  const [down, across = columns === 1 ? 0 : Array.from({ length: columns }, (_, j) => j)] = subscripts;
  for (let d = 0; d < subscripts.length; d++) {
    const subscript = subscripts[d];
    if (typeof subscript === "number") check(subscript, d);
    else for (const position of subscript) check(position, d);
  }
  const kept = (picked: readonly number[], axis: number) => {
    const labels = shape.labels?.[axis];
    return labels && picked.length === shape[axis] && picked.every((position, k) => position === k)
      ? labels
      : undefined;
  };
  if (typeof down === "number")
    return typeof across === "number"
      ? array.at(down * columns + across)
      : arrayOf(site, labelled([across.length], kept(across, 1)), (k) => array.at(down * columns + across[k]));
  if (typeof across === "number")
    return arrayOf(site, labelled([down.length], kept(down, 0)), (k) => array.at(down[k] * columns + across));
  const width = across.length;
  return arrayOf(site, labelled([down.length, width], kept(down, 0), kept(across, 1)), (k) =>
    array.at(down[Math.floor(k / width)] * columns + across[k % width]),
  );
}

/** Single numbers as a vector, or vectors as the rows of a matrix. `spanOf` gives the text that made item k. */
export function stacked(site: Site, items: readonly Value[], spanOf: (k: number) => Span): NodeArray {
  const shape = shapeOf(items[0] ?? 0);
  const odd = items.findIndex((item) => !sameShape(shapeOf(item), shape));
  if (odd >= 0) throw mismatch(site, [shape, shapeOf(items[odd])], [spanOf(0), spanOf(odd)]);
  const mixed = items.findIndex((item) => isText(entryOf(item, 0)) !== isText(entryOf(items[0], 0)));
  if (mixed >= 0) throw site.fault("A list has both texts and numbers");
  if (shape.length === 0) return arrayOf(site, [items.length], (k) => items[k] as number);
  if (!isLine(shape))
    throw site.fault("An array would have three dimensions", `: "${site.text(spanOf(0))}" is ${shapeText(shape)}.`);
  const width = sizeOf(shape);
  return arrayOf(site, labelled([items.length, width], undefined, shape.labels?.find(Boolean)), (k) =>
    entryOf(items[Math.floor(k / width)], k % width),
  );
}
