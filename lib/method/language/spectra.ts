// What a step may ask about a matrix. None of this is counted as the step's work.
import { LIMITS } from "../../support/limits.js";
import { type Algebra, algebraOf } from "../numbers/algebra.js";
import { cholesky, eigen, pivotsOf, singular } from "../numbers/decompositions.js";
import * as dense from "../numbers/dense.js";
import { leastSquares } from "../numbers/least-squares.js";
import * as sparse from "../numbers/sparse.js";
import { Mistake } from "./mistake.js";
import type { Operation } from "./operators.js";
import type { Caller } from "./session.js";
import {
  asSquare,
  asSymmetric,
  build,
  expanded,
  fromRows,
  full,
  Halt,
  type Numbers,
  requireFinite,
  rowsOf,
  scalar,
  shapeOf,
  sparseOf,
  truth,
  type Value,
  vector,
} from "./value.js";

function denseRows(ar: Numbers, A: Value, name: string): unknown[][] {
  if (A.identity) throw new Mistake(`I has no order in ${name}; write identity(n).`);
  if (Math.max(A.rows, A.columns) ** 2 * Math.min(A.rows, A.columns) <= LIMITS.methodOrder ** 3)
    return rowsOf(full(ar, A));
  throw new Mistake(
    `${name} works with dense matrices of order up to ${LIMITS.methodOrder}, and this is ${shapeOf(A)}; inertia, leastShift and leastSquares take any size.`,
  );
}

const ofMatrix = (apply: (algebra: Algebra<unknown>, A: Value, caller: Caller) => Value): Operation<Caller> => ({
  least: 1,
  most: 1,
  takesSparse: true,
  apply: (caller, [A]) => apply(algebraOf(caller.session.ctx), A, caller),
});

/** A function that ends the step if its matrix is not finite. */
const ofFinite = (apply: Parameters<typeof ofMatrix>[0]) =>
  ofMatrix((algebra, A, caller) => (requireFinite(A), apply(algebra, A, caller)));

function symmetricRows(ar: Numbers, A: Value, name: string): unknown[][] {
  asSymmetric(ar, A, `the matrix in ${name}`);
  return denseRows(ar, A, name);
}

function pivots(ar: Numbers, A: Value, name: "det" | "logdet"): unknown[] {
  asSquare(ar, A, `the matrix in ${name}`);
  return pivotsOf(ar, denseRows(ar, A, name), name === "det");
}

const singularOf = (ar: Numbers, A: Value, name: string) => singular(ar, denseRows(ar, A, name), A.columns);
const asColumns = (vectors: unknown[][], length: number) => build(length, vectors.length, (i, j) => vectors[j][i]);

/** A large matrix's shift is found to this share of itself, from above. */
const SHIFT_ACCURACY = 1e-6;

/** max(0, −the least eigenvalue). For a large matrix, by bisection on whether A + αI is positive definite. */
function leastShift(algebra: Algebra<unknown>, value: Value): unknown {
  const { ar } = algebra;
  const A = asSymmetric(ar, value, "the matrix in leastShift");
  if (algebra.isPositiveDefinite(A)) return ar.zero;
  if (!algebra.isLarge(value.rows)) return ar.max(ar.zero, ar.neg(eigen(ar, rowsOf(full(ar, value))).values[0]));
  const size = sparse.norm(ar, A) as number;
  let [low, high] = [size * Number.EPSILON, 2 * size];
  while (high > low * (1 + SHIFT_ACCURACY)) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    [low, high] = algebra.isPositiveDefinite(sparse.shifted(ar, A, middle)) ? [low, middle] : [middle, high];
  }
  return high;
}

const eigenvalues = ofFinite(({ ar }, A) => vector(eigen(ar, symmetricRows(ar, A, "eigenvalues")).values));
const singularValues = ofFinite(({ ar }, A) => vector(singularOf(ar, A, "singularValues").values.slice(0, A.rows)));
const choleskyFactor = ofFinite(({ ar }, A, caller) => {
  const L = cholesky(ar, symmetricRows(ar, A, "cholesky"));
  if (L) return fromRows(L, L.length);
  throw new Halt({ status: "singular", message: caller.placed("the matrix is not positive definite.") });
});
const nullSpace = ofFinite(({ ar }, A) => {
  const { vectors, rank } = singularOf(ar, A, "nullSpace");
  return asColumns(vectors.slice(rank), A.columns);
});

export const SPECTRA: Record<string, Operation<Caller>> = {
  isPositiveDefinite: ofMatrix((algebra, A) =>
    truth(algebra.ar, algebra.isPositiveDefinite(asSquare(algebra.ar, A, "the matrix in isPositiveDefinite"))),
  ),
  leastShift: ofFinite((algebra, A) => scalar(leastShift(algebra, A))),
  /** ‖A‖∞ ‖A⁻¹‖∞ */
  cond: ofMatrix(({ ar }, A) => {
    const size = sparse.norm(ar, asSquare(ar, A, "the matrix in cond"));
    if (A.flaw) return scalar(ar.from(NaN));
    const inverse = dense.inverse(ar, denseRows(ar, A, "cond"));
    return scalar(inverse ? ar.mul(size, dense.matrixNorm(ar, inverse)) : ar.from(Infinity));
  }),
  det: ofMatrix(({ ar }, A) => scalar(pivots(ar, A, "det").reduce((all, a) => ar.mul(all, a), ar.one))),
  /** As in a problem, it is NaN unless every leading minor is positive. */
  logdet: ofMatrix(({ ar }, A) =>
    scalar(
      dense.sum(
        ar,
        pivots(ar, A, "logdet").map((a) => ar.log(a)),
      ),
    ),
  ),
  eigenvalues,
  eig: eigenvalues,
  eigenvectors: ofFinite(({ ar }, A) => asColumns(eigen(ar, symmetricRows(ar, A, "eigenvectors")).vectors, A.rows)),
  singularValues,
  svd: singularValues,
  rank: ofFinite(({ ar }, A) => scalar(ar.from(singularOf(ar, A, "rank").rank))),
  nullSpace,
  null: nullSpace,
  cholesky: choleskyFactor,
  chol: choleskyFactor,
  leastSquares: {
    least: 2,
    most: 2,
    takesSparse: true,
    apply(caller, [matrix, given]) {
      const algebra = algebraOf(caller.session.ctx);
      const [A, B] = [
        expanded(algebra.ar, matrix, given.rows),
        full(algebra.ar, expanded(algebra.ar, given, matrix.rows)),
      ];
      if (A.rows !== B.rows)
        throw new Mistake(`the system has ${shapeOf(A)} on the left, but ${shapeOf(B)} on the right.`);
      requireFinite(A, B);
      const [solve, rows] = [leastSquares(algebra, sparseOf(algebra.ar, A)), rowsOf(B)];
      return asColumns(
        dense.tabulate(B.columns, (j) => solve(rows.map((row) => row[j]))),
        A.columns,
      );
    },
  },
};
