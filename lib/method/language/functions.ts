// The functions of numbers, vectors and matrices that need nothing of the problem.
import * as dense from "../numbers/dense.js";
import { entrywise, ofOne, type Operation } from "./operators.js";
import { Mistake } from "./tokens.js";
import {
  asCount,
  asSquare,
  asTruths,
  build,
  entryAt,
  type Numbers,
  rowsOf,
  scalar,
  shapeOf,
  truth,
  type Value,
  vector,
} from "./value.js";

const ofEachEntry = (entry: (ar: Numbers, a: unknown) => unknown) =>
  ofOne((ar, a) => entrywise([a], (operand) => entry(ar, operand)));

const smaller = (ar: Numbers, a: unknown, b: unknown) => ar.neg(ar.max(ar.neg(a), ar.neg(b)));

/** With one argument, the extreme of its entries, which is `ofNone` if it has none. With more, entry by entry. */
const extreme = (pick: (ar: Numbers, a: unknown, b: unknown) => unknown, ofNone: number): Operation<Numbers> => ({
  least: 1,
  most: Infinity,
  apply(ar, args) {
    const among = (entries: unknown[]) => entries.reduce((best, next) => pick(ar, best, next), ar.from(ofNone));
    return args.length === 1 ? scalar(among(args[0].entries)) : entrywise(args, (...entries) => among(entries));
  },
});

const filledWith = (name: string, entry: number): Operation<Numbers> => ({
  least: 1,
  most: 2,
  apply(ar, args) {
    const [rows, columns = 1] = args.map((size) => asCount(ar, size, `each size in ${name}`));
    const number = ar.from(entry);
    return build(rows, columns, () => number);
  },
});

function norm(ar: Numbers, [a, order]: Value[]): Value {
  if (!order) return scalar(dense.matrixNorm(ar, rowsOf(a)));
  const which = asCount(ar, order, "the second argument of norm");
  if (a.columns !== 1 || (which !== 1 && which !== 2))
    throw new Mistake("norm(v, 1) and norm(v, 2) are for vectors; norm(A) is the l∞ norm of a vector or a matrix.");
  return scalar(which === 1 ? dense.sum(ar, a.entries.map(ar.abs)) : ar.sqrt(dense.dot(ar, a.entries, a.entries)));
}

function diagonal(ar: Numbers, a: Value): Value {
  if (a.columns === 1) return build(a.rows, a.rows, (i, j) => (i === j ? a.entries[i] : ar.zero));
  return vector(asSquare(a, "a matrix in diag").map((_, i) => entryAt(a, i, i)));
}

function dot(ar: Numbers, [u, v]: Value[]): Value {
  if (u.columns === 1 && v.columns === 1 && u.rows === v.rows) return scalar(dense.dot(ar, u.entries, v.entries));
  throw new Mistake(`dot needs two vectors of one length, not ${shapeOf(u)} and ${shapeOf(v)}.`);
}

/** ‖A‖∞ ‖A⁻¹‖∞ */
function condition(ar: Numbers, a: Value): Value {
  const A = asSquare(a, "the matrix in cond");
  if (a.flaw) return scalar(ar.from(NaN));
  const inverse = dense.inverse(ar, A);
  return scalar(inverse ? ar.mul(dense.matrixNorm(ar, A), dense.matrixNorm(ar, inverse)) : ar.from(Infinity));
}

function tanh(ar: Numbers, a: unknown): unknown {
  const fall = ar.expm1(ar.mul(ar.from(-2), ar.abs(a)));
  const size = ar.div(ar.neg(fall), ar.add(fall, ar.from(2)));
  return ar.less(a, ar.zero) ? ar.neg(size) : size;
}

const OF_ARITHMETIC = ["abs", "sqrt", "cbrt", "exp", "expm1", "log", "log1p", "sin", "cos", "atan", "floor"] as const;

export const FUNCTIONS: ReadonlyMap<string, Operation<Numbers>> = new Map(
  Object.entries<Operation<Numbers>>({
    ...Object.fromEntries(OF_ARITHMETIC.map((name) => [name, ofEachEntry((ar, a) => ar[name](a))])),
    log10: ofEachEntry((ar, a) => ar.div(ar.log(a), ar.log(ar.from(10)))),
    tanh: ofEachEntry(tanh),
    sign: ofEachEntry((ar, a) => (ar.less(ar.zero, a) ? ar.one : ar.less(a, ar.zero) ? ar.neg(ar.one) : a)),
    max: extreme((ar, a, b) => ar.max(a, b), -Infinity),
    min: extreme(smaller, Infinity),
    sum: ofOne((ar, a) => scalar(dense.sum(ar, a.entries))),
    dot: { least: 2, most: 2, apply: dot },
    norm: { least: 1, most: 2, apply: norm },
    all: ofOne((ar, a) => truth(ar, asTruths(ar, a, "the argument of all").every(Boolean))),
    any: ofOne((ar, a) => truth(ar, asTruths(ar, a, "the argument of any").some(Boolean))),
    isFinite: ofOne((ar, a) => truth(ar, dense.allFinite(ar, a.entries))),
    rows: ofOne((ar, a) => scalar(ar.from(a.rows))),
    columns: ofOne((ar, a) => scalar(ar.from(a.columns))),
    diag: ofOne(diagonal),
    zeros: filledWith("zeros", 0),
    ones: filledWith("ones", 1),
    identity: ofOne((ar, size) => {
      const order = asCount(ar, size, "the order in identity");
      return build(order, order, (i, j) => (i === j ? ar.one : ar.zero));
    }),
    cond: ofOne(condition),
    isPositiveDefinite: ofOne((ar, a) =>
      truth(ar, dense.isPositiveDefinite(ar, asSquare(a, "the matrix in isPositiveDefinite"))),
    ),
    I: { least: 0, most: 0, apply: (ar) => ({ ...scalar(ar.one), identity: true }) },
    pi: { least: 0, most: 0, apply: (ar) => scalar(ar.pi()) },
    epsilon: { least: 0, most: 0, apply: (ar) => scalar(ar.epsilon) },
  }),
);
