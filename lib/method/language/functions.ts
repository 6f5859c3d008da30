// The functions of numbers, vectors and matrices that need nothing of the problem.
import { risingOrder } from "../numbers/decompositions.js";
import * as dense from "../numbers/dense.js";
import * as sparse from "../numbers/sparse.js";
import { fromBlocks } from "./blocks.js";
import { checkSize } from "./effort.js";
import { Mistake } from "./mistake.js";
import { entrywise, ofOne, type Operation, OPERATORS } from "./operators.js";
import { SHARED_FUNCTIONS } from "./shared-functions.js";
import {
  asCount,
  asScalar,
  asSquare,
  asTruths,
  build,
  fromSparse,
  full,
  type Numbers,
  scalar,
  shapeOf,
  sparseOf,
  truth,
  type Value,
  vector,
} from "./value.js";

const ofEachEntry = (entry: (ar: Numbers, a: unknown) => unknown) =>
  ofOne((ar, a) => entrywise(ar, [a], (operand) => entry(ar, operand)));

const ofVector = (name: string, apply: (ar: Numbers, entries: unknown[]) => unknown[]) =>
  ofOne((ar, a) => {
    if (a.columns !== 1 && a.rows !== 1) throw new Mistake(`${name} takes a vector, not ${shapeOf(a)}.`);
    return vector(apply(ar, a.entries));
  });

const constant = (value: (ar: Numbers) => unknown): Operation<Numbers> => ({
  least: 0,
  most: 0,
  apply: (ar) => scalar(value(ar)),
});

const smaller = (ar: Numbers, a: unknown, b: unknown) => ar.neg(ar.max(ar.neg(a), ar.neg(b)));

/** Joins all the entries, to which a sparse matrix adds its zeros just once. */
function overEntries(
  ar: Numbers,
  { rows, columns, entries }: Value,
  join: (a: unknown, b: unknown) => unknown,
  ofNone: unknown,
): Value {
  return scalar(
    entries.reduce(
      (sofar, next) => join(sofar, next),
      entries.length < rows * columns ? join(ofNone, ar.zero) : ofNone,
    ),
  );
}

/** With one argument, the extreme of its entries, which is `ofNone` if it has none. With more, entry by entry. */
const extreme = (pick: (ar: Numbers, a: unknown, b: unknown) => unknown, ofNone: number): Operation<Numbers> => ({
  least: 1,
  most: Infinity,
  takesSparse: true,
  apply(ar, args) {
    const better = (a: unknown, b: unknown) => pick(ar, a, b);
    if (args.length === 1) return overEntries(ar, args[0], better, ar.from(ofNone));
    return args.reduce((best, next) => entrywise(ar, [best, next], better));
  },
});

const ofSizes = (name: string, make: (ar: Numbers, rows: number, columns: number) => Value): Operation<Numbers> => ({
  least: 1,
  most: 2,
  apply(ar, args) {
    const [rows, columns = 1] = args.map((size) => asCount(ar, size, `each size in ${name}`));
    checkSize(Math.max(rows, columns), 1, ar.digits);
    return make(ar, rows, columns);
  },
});

function norm(ar: Numbers, [a, order]: Value[]): Value {
  if (!order || ar.toNumber(order.entries[0]) === Infinity)
    return scalar(a.columns === 1 ? dense.norm(ar, a.entries) : sparse.norm(ar, sparseOf(ar, a)));
  const which = asCount(ar, order, "the second argument of norm");
  if ((a.columns !== 1 && a.rows !== 1) || (which !== 1 && which !== 2))
    throw new Mistake("norm(v, 1) and norm(v, 2) are for vectors; norm(A) is the l∞ norm of a vector or a matrix.");
  return scalar(which === 1 ? dense.sum(ar, a.entries.map(ar.abs)) : ar.sqrt(dense.dot(ar, a.entries, a.entries)));
}

function diagonal(ar: Numbers, a: Value): Value {
  if (a.columns === 1 || a.rows === 1) return fromSparse(ar, sparse.diagonal(ar, a.entries));
  return vector(sparse.diagonalOf(ar, asSquare(ar, a, "a matrix in diag")));
}

function dot(ar: Numbers, [u, v]: Value[]): Value {
  if ([u, v].every(({ rows, columns }) => rows === 1 || columns === 1) && u.entries.length === v.entries.length)
    return scalar(dense.dot(ar, u.entries, v.entries));
  throw new Mistake(`dot needs two vectors of one length, not ${shapeOf(u)} and ${shapeOf(v)}.`);
}

function partialSums(ar: Numbers, entries: unknown[]): unknown[] {
  let total = ar.zero;
  return entries.map((entry) => (total = ar.add(total, entry)));
}

function tanh(ar: Numbers, a: unknown): unknown {
  const fall = ar.expm1(ar.mul(ar.from(-2), ar.abs(a)));
  const size = ar.div(ar.neg(fall), ar.add(fall, ar.from(2)));
  return ar.less(a, ar.zero) ? ar.neg(size) : size;
}

function variance(ar: Numbers, { entries }: Value): Value {
  const mean = ar.div(dense.sum(ar, entries), ar.from(entries.length));
  const gaps = entries.map((entry) => ar.sub(entry, mean));
  return scalar(ar.div(dense.dot(ar, gaps, gaps), ar.from(entries.length - 1)));
}

function evenSteps(ar: Numbers, [first, last, size]: Value[]): Value {
  const [from, to] = [first, last].map((end) => asScalar(end, "each end in linspace"));
  const count = asCount(ar, size, "the count in linspace");
  checkSize(count, 1, ar.digits);
  return build(count, 1, (i) => {
    const share = ar.div(ar.from(i), ar.from(Math.max(1, count - 1)));
    return ar.add(ar.mul(ar.sub(ar.one, share), from), ar.mul(share, to));
  });
}

const OF_ARITHMETIC = ["abs", "sqrt", "cbrt", "exp", "expm1", "log1p", "sin", "cos", "atan", "floor"] as const;

const OWN: Record<string, Operation<Numbers>> = {
  ...Object.fromEntries(OF_ARITHMETIC.map((name) => [name, ofEachEntry((ar, a) => ar[name](a))])),
  log: {
    least: 1,
    most: 2,
    apply: (ar, args) =>
      entrywise(ar, args, (a, base) => (args.length === 1 ? ar.log(a) : ar.div(ar.log(a), ar.log(base)))),
  },
  log10: ofEachEntry((ar, a) => ar.div(ar.log(a), ar.log(ar.from(10)))),
  tanh: ofEachEntry(tanh),
  sign: ofEachEntry((ar, a) => (ar.less(ar.zero, a) ? ar.one : ar.less(a, ar.zero) ? ar.neg(ar.one) : a)),
  ceil: ofEachEntry((ar, a) => ar.neg(ar.floor(ar.neg(a)))),
  mod: {
    least: 2,
    most: 2,
    apply: (ar, args) => entrywise(ar, args, (a, b) => ar.sub(a, ar.mul(b, ar.floor(ar.div(a, b))))),
  },
  max: extreme((ar, a, b) => ar.max(a, b), -Infinity),
  min: extreme(smaller, Infinity),
  sum: ofOne((ar, a) => overEntries(ar, a, ar.add, ar.zero)),
  prod: ofOne((ar, a) => overEntries(ar, a, ar.mul, ar.one)),
  mean: ofOne((ar, a) => scalar(ar.div(overEntries(ar, a, ar.add, ar.zero).entries[0], ar.from(a.rows * a.columns)))),
  trace: ofOne((ar, a) => scalar(dense.sum(ar, sparse.diagonalOf(ar, asSquare(ar, a, "the matrix in trace"))))),
  dot: { least: 2, most: 2, apply: dot },
  norm: { least: 1, most: 2, takesSparse: true, apply: norm },
  all: ofOne((ar, a) => truth(ar, asTruths(ar, a, "the argument of all").every(Boolean))),
  any: ofOne((ar, a) => truth(ar, asTruths(ar, a, "the argument of any").some(Boolean))),
  isFinite: ofOne((ar, a) => truth(ar, dense.allFinite(ar, a.entries))),
  sort: ofVector("sort", (ar, v) => risingOrder(ar, v).map((i) => v[i])),
  argsort: ofVector("argsort", (ar, v) => risingOrder(ar, v).map((i) => ar.from(i))),
  diff: ofVector("diff", (ar, v) => dense.minus(ar, v.slice(1), v)),
  cumsum: ofVector("cumsum", partialSums),
  rows: ofOne((ar, a) => scalar(ar.from(a.rows))),
  columns: ofOne((ar, a) => scalar(ar.from(a.columns))),
  length: ofOne((ar, a) => scalar(ar.from(a.rows * a.columns))),
  diag: ofOne(diagonal),
  transpose: OPERATORS.get("'")!,
  hcat: { least: 1, most: Infinity, takesSparse: true, apply: (ar, args) => fromBlocks(ar, [args]) },
  vcat: {
    least: 1,
    most: Infinity,
    takesSparse: true,
    apply: (ar, args) =>
      fromBlocks(
        ar,
        args.map((block) => [block]),
      ),
  },
  linspace: { least: 3, most: 3, apply: evenSteps },
  var: ofOne((ar, a) => variance(ar, full(ar, a))),
  full: ofOne(full),
  zeros: ofSizes("zeros", (ar, rows, columns) => fromSparse(ar, sparse.zeros(ar, rows, columns))),
  ones: ofSizes("ones", (ar, rows, columns) => build(rows, columns, () => ar.one)),
  identity: {
    ...ofSizes("identity", (ar, order) => fromSparse(ar, sparse.diagonal(ar, dense.filled(order, ar.one)))),
    most: 1,
  },
  I: { least: 0, most: 0, apply: (ar) => ({ ...scalar(ar.one), identity: true }) },
  pi: constant((ar) => ar.pi()),
  e: constant((ar) => ar.exp(ar.one)),
  inf: constant((ar) => ar.from(Infinity)),
  epsilon: constant((ar) => ar.epsilon),
};

const OTHER_NAMES = {
  eye: "identity",
  tr: "trace",
  len: "length",
  minimum: "min",
  maximum: "max",
  π: "pi",
  Infinity: "inf",
};

export const FUNCTIONS: ReadonlyMap<string, Operation<Numbers>> = new Map(
  Object.entries({
    ...SHARED_FUNCTIONS,
    ...OWN,
    ...Object.fromEntries(Object.entries(OTHER_NAMES).map(([other, name]) => [other, OWN[name]])),
    if: SHARED_FUNCTIONS.ifelse,
  }),
);
