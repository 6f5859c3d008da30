// The shortest x among those with the least ‖Ax − b‖₂, for a matrix of any shape and rank.
import type { Algebra } from "./algebra.js";
import { singular } from "./decompositions.js";
import * as dense from "./dense.js";
import * as sparse from "./sparse.js";

/** A matrix up to this size is decomposed. */
const MOST_DENSE_WORK = 1e7;
/** In a larger one, singular values well below this share of the norm count as 0. */
const DAMPING = 1e-7;
const MOST_CORRECTIONS = 30;

export function leastSquares<T>(algebra: Algebra<T>, A: sparse.Sparse<T>): (b: T[]) => T[] {
  const { ar } = algebra;
  const { rows, columns } = A.pattern;
  const zeros = dense.filled(columns, ar.zero);
  const residual = (b: T[], x: T[]) => dense.minus(ar, b, sparse.times(ar, A, x));
  if (!algebra.isLarge(rows + columns) || Math.max(rows, columns) * columns ** 2 <= MOST_DENSE_WORK) {
    const { vectors, rank } = singular(
      ar,
      dense.tabulate(rows, (i) => sparse.denseRow(ar, A, i)),
      columns,
    );
    // The images of the right singular vectors are orthogonal, so b is reduced along each in turn.
    return (b) =>
      vectors.slice(0, rank).reduce((x, v) => {
        const image = sparse.times(ar, A, v);
        // The square of the image could underflow, so one factor is scaled first.
        const unit = dense.scaled(ar, ar.div(ar.one, dense.norm(ar, image)), image);
        const share = ar.div(dense.dot(ar, unit, residual(b, x)), dense.dot(ar, unit, image));
        return dense.plus(ar, x, dense.scaled(ar, share, v));
      }, zeros);
  }
  // [δI, −Aᵀ; A, δI] gives the x of the least ‖Ax − b‖² + δ²‖x‖². Repeating it on the residual removes the damping.
  const delta = ar.mul(ar.from(DAMPING), sparse.norm(ar, A));
  const [ones, corner] = [ar.one, delta].map((entry) => dense.filled(rows, entry));
  const factors = algebra.factorize(
    sparse.bordered(ar, sparse.diagonal(ar, dense.filled(columns, delta)), A, ones, corner),
  );
  return (b) => {
    let [x, previous] = [zeros, ar.from(Infinity)];
    for (let count = 0; count < MOST_CORRECTIONS; count++) {
      const change = (factors.solve(zeros.concat(residual(b, x))) ?? zeros).slice(0, columns);
      const size = dense.norm(ar, change);
      if (!ar.less(size, ar.mul(ar.from(0.9), previous))) break;
      [x, previous] = [dense.plus(ar, x, change), size];
    }
    return x;
  };
}
