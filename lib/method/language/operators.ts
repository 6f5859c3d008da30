// What the signs do. Shapes must fit: only a number stretches, so that a slip is an error and not a wrong answer.
import { blank, minus, plus } from "../numbers/dense.js";
import * as sparse from "../numbers/sparse.js";
import { checkSize } from "./effort.js";
import { Mistake } from "./mistake.js";
import {
  asScalar,
  asTruths,
  build,
  entryAt,
  expanded,
  fromSparse,
  full,
  scalar,
  sparseOf,
  vector,
  isMatrix,
  isScalar,
  type Numbers,
  shapeOf,
  type Value,
} from "./value.js";

/** A function or operator, with the least and the most arguments that it takes. */
export interface Operation<Setting> {
  least: number;
  most: number;
  /** Otherwise it is given all the entries of a sparse argument. */
  takesSparse?: boolean;
  apply(setting: Setting, args: Value[]): Value;
}

/** Applies `entry` place by place. A number stands for that number in every place. Zeros that stay 0 stay sparse. */
export function entrywise(ar: Numbers, values: Value[], entry: (...operands: unknown[]) => unknown): Value {
  const [a, b] = values;
  // Most operations of a step are on two numbers.
  if (values.length === 2 && isScalar(a) && isScalar(b) && !a.identity && !b.identity)
    return scalar(entry(a.entries[0], b.entries[0]));
  const shaped = values.find((value) => !isScalar(value)) ?? values[0];
  for (const value of values) {
    if (value.identity) throw new Mistake("I has no order here; write identity(n).");
    if (!isScalar(value) && (value.rows !== shaped.rows || value.columns !== shaped.columns))
      throw new Mistake(`${shapeOf(shaped)} and ${shapeOf(value)} do not have the same shape.`);
  }
  const arrays = values.filter((value) => !isScalar(value));
  const around = (u: unknown) => values.map((value) => (isScalar(value) ? value.entries[0] : u));
  if (shaped.pattern && arrays.every(({ pattern }) => pattern) && ar.isZero(entry(...around(ar.zero)))) {
    const A = sparseOf(ar, shaped);
    if (values.length === 1)
      return fromSparse(
        ar,
        sparse.mapped(ar, A, (u) => entry(u)),
      );
    if (arrays.length === 1)
      return fromSparse(
        ar,
        sparse.mapped(ar, A, (u) => entry(...around(u))),
      );
    if (values.length === 2) return fromSparse(ar, sparse.merged(ar, A, sparseOf(ar, b), entry));
  }
  const lists = values.map((value) => full(ar, value).entries);
  const [[u, v], along] = [lists, lists[values.indexOf(shaped)]];
  const [stepU, stepV] = [a, b ?? a].map((value) => (isScalar(value) ? 0 : 1));
  const entries = blank(ar, along.length);
  if (values.length === 1) for (let e = 0; e < along.length; e++) entries[e] = entry(u[e]);
  else if (values.length === 2) for (let e = 0; e < along.length; e++) entries[e] = entry(u[e * stepU], v[e * stepV]);
  else along.forEach((_, e) => (entries[e] = entry(...lists.map((list) => list[list.length === 1 ? 0 : e]))));
  return { rows: shaped.rows, columns: shaped.columns, entries };
}

const plain = (value: Value): Value => (value.identity ? scalar(value.entries[0]) : value);
const timesI = (value: Value, identity: boolean | undefined): Value => (identity ? { ...value, identity } : value);

function sum(ar: Numbers, a: Value, b: Value, combine: Numbers["add"]): Value {
  if (a.identity && b.identity) return timesI(entrywise(ar, [plain(a), plain(b)], combine), true);
  if ((isMatrix(a) && isScalar(b) && !b.identity) || (isMatrix(b) && isScalar(a) && !a.identity))
    throw new Mistake("a number cannot be added to a matrix; for its diagonal, write the number times I.");
  if (a.columns === 1 && b.columns === 1 && a.rows === b.rows && a.rows > 1)
    return vector((combine === ar.add ? plus : minus)(ar, a.entries, b.entries));
  return entrywise(ar, [expanded(ar, a, b.rows), expanded(ar, b, a.rows)], combine);
}

function product(ar: Numbers, a: Value, b: Value): Value {
  if (isScalar(a) || isScalar(b)) {
    const result = entrywise(ar, [plain(a), plain(b)], ar.mul);
    return timesI(result, isScalar(result) && (a.identity || b.identity));
  }
  if (a.columns !== b.rows) {
    const advice = a.columns === 1 && b.columns === 1 ? "; write u' * v for their inner product, or u .* v" : "";
    throw new Mistake(`${shapeOf(a)} cannot multiply ${shapeOf(b)}${advice}.`);
  }
  if (a.pattern && b.columns === 1) return vector(sparse.times(ar, sparseOf(ar, a), b.entries));
  // A row or a column of a Jacobian is held in full, but its outer product may still be mostly zeros.
  if (a.pattern || b.pattern || (a.columns <= 1 && a.rows * b.columns > 1e4 && !a.flaw && !b.flaw))
    return fromSparse(ar, sparse.product(ar, sparseOf(ar, a), sparseOf(ar, b)));
  checkSize(a.rows, b.columns, ar.digits);
  return build(a.rows, b.columns, (i, j) => {
    let total = ar.zero;
    for (let l = 0; l < a.columns; l++) total = ar.add(total, ar.mul(entryAt(a, i, l), entryAt(b, l, j)));
    return total;
  });
}

/** For .* and ./ alone, a vector also scales the rows of a matrix, as its diagonal matrix would. */
function byRows(ar: Numbers, a: Value, b: Value, combine: Numbers["mul"]): Value {
  const [matrix, factors] = a.pattern ? [a, b] : [b, a];
  if (matrix.pattern && factors.columns === 1 && factors.rows === matrix.rows) {
    const entry = (u: unknown, i: number) =>
      matrix === a ? combine(u, factors.entries[i]) : combine(factors.entries[i], u);
    if (factors.entries.every((_, i) => ar.isZero(entry(ar.zero, i))))
      return fromSparse(ar, sparse.mapped(ar, sparseOf(ar, matrix), entry));
  }
  const stretched = (value: Value, other: Value) =>
    value.columns === 1 && other.columns !== 1 && value.rows === other.rows && !value.identity
      ? build(other.rows, other.columns, (i) => value.entries[i])
      : value;
  return entrywise(ar, [stretched(a, b), stretched(b, a)], combine);
}

function quotient(ar: Numbers, a: Value, b: Value): Value {
  if (isMatrix(b)) throw new Mistake("there is no division by a matrix; write solve(A, b), or ./ for each entry.");
  return timesI(entrywise(ar, [plain(a), b], ar.div), a.identity && isScalar(b));
}

function power(ar: Numbers, a: Value, b: Value): Value {
  if (isMatrix(a)) throw new Mistake("there is no power of a matrix; write A * A or inv(A), or .^ for each entry.");
  return entrywise(ar, [a, b], ar.pow);
}

function range(ar: Numbers, a: Value, b: Value): Value {
  const [from, to] = [a, b].map((end) => ar.toNumber(asScalar(end, "each end of a range")));
  if (!Number.isInteger(from) || !Number.isInteger(to)) throw new Mistake("the ends of a range must be whole numbers.");
  checkSize(to - from + 1, 1, ar.digits);
  return build(Math.max(0, to - from + 1), 1, (i) => ar.from(from + i));
}

function transposed(ar: Numbers, a: Value): Value {
  if (a.pattern) return fromSparse(ar, sparse.transposed(ar, sparseOf(ar, a)));
  const { entries } = isMatrix(a) ? build(a.columns, a.rows, (i, j) => entryAt(a, j, i)) : a;
  return { rows: a.columns, columns: a.rows, entries, identity: a.identity, logical: a.logical };
}

const negative = (ar: Numbers, a: Value): Value =>
  a.pattern
    ? fromSparse(ar, sparse.negated(ar, sparseOf(ar, a)))
    : timesI(entrywise(ar, [plain(a)], ar.neg), a.identity);

export const ofOne = (apply: (ar: Numbers, a: Value) => Value): Operation<Numbers> => ({
  least: 1,
  most: 1,
  takesSparse: true,
  apply: (ar, [a]) => apply(ar, a),
});
const binary = (apply: (ar: Numbers, a: Value, b: Value) => Value): Operation<Numbers> => ({
  least: 2,
  most: 2,
  takesSparse: true,
  apply: (ar, [a, b]) => apply(ar, a, b),
});

function logical(ar: Numbers, values: Value[], holds: (u: unknown, v: unknown) => boolean): Value {
  const operands = values.map((value) => full(ar, value));
  const { rows, columns, entries } = entrywise(ar, operands, (u, v) => (holds(u, v) ? ar.one : ar.zero));
  return { rows, columns, entries, logical: true };
}

/** As in doubles, every comparison with NaN is false, except !=. */
const comparison = (holds: (ar: Numbers, a: unknown, b: unknown) => boolean) =>
  binary((ar, a, b) => logical(ar, [a, b], (u, v) => holds(ar, u, v)));
const atMost = (ar: Numbers, a: unknown, b: unknown) => !ar.isNaN(a) && !ar.isNaN(b) && !ar.less(b, a);
const equal = (ar: Numbers, a: unknown, b: unknown) => atMost(ar, a, b) && atMost(ar, b, a);

const connective = (name: string, count: number, holds: (a: boolean, b: boolean) => boolean): Operation<Numbers> => ({
  least: count,
  most: count,
  apply(ar, args) {
    for (const value of args) asTruths(ar, value, `what "${name}" applies to`);
    return logical(ar, args, (u, v) => holds(!ar.isZero(u), !ar.isZero(v)));
  },
});

export const OPERATORS: ReadonlyMap<string, Operation<Numbers>> = new Map(
  Object.entries({
    "+": binary((ar, a, b) => sum(ar, a, b, ar.add)),
    "-": binary((ar, a, b) => sum(ar, a, b, ar.sub)),
    "*": binary(product),
    "/": binary(quotient),
    "^": binary(power),
    ".*": binary((ar, a, b) => byRows(ar, a, b, ar.mul)),
    "./": binary((ar, a, b) => byRows(ar, a, b, ar.div)),
    ".^": binary((ar, a, b) => entrywise(ar, [a, b], ar.pow)),
    "..": binary(range),
    "'": ofOne(transposed),
    "unary -": ofOne(negative),
    "<": comparison((ar, a, b) => ar.less(a, b)),
    ">": comparison((ar, a, b) => ar.less(b, a)),
    "<=": comparison(atMost),
    ">=": comparison((ar, a, b) => atMost(ar, b, a)),
    "==": comparison(equal),
    "!=": comparison((ar, a, b) => !equal(ar, a, b)),
    and: connective("and", 2, (a, b) => a && b),
    or: connective("or", 2, (a, b) => a || b),
    not: connective("not", 1, (a) => !a),
  }),
);
