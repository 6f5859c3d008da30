// Eigenvalues, singular values, pivots and Cholesky's factor of dense matrices. Doubles use ml-matrix, and many digits use
// Jacobi's rotations, which converge quadratically and so need only a sweep more for twice the digits.
import { EigenvalueDecomposition, SingularValueDecomposition } from "ml-matrix";
import type { Arithmetic } from "./arithmetic.js";
import { dot, filled, minus, scaled, tabulate } from "./dense.js";

/** Values, each with its vector of length 1. */
export interface Decomposition<T> {
  values: T[];
  vectors: T[][];
}

const MOST_SWEEPS = 60;

const identity = <T>(ar: Arithmetic<T>, n: number) => tabulate(n, (i) => filled(n, ar.zero).with(i, ar.one));

/** The places of the entries, from the least to the largest. Equal ones keep their order, and NaN comes last. */
export function risingOrder<T>(ar: Arithmetic<T>, v: T[]): number[] {
  const before = (i: number, j: number) => ar.less(v[i], v[j]) || (ar.isNaN(v[j]) && !ar.isNaN(v[i]));
  return [...v.keys()].sort((i, j) => (before(i, j) ? -1 : before(j, i) ? 1 : 0));
}

/** In the given order, and each vector with its largest entry positive, so that all precisions agree. */
function arranged<T>(ar: Arithmetic<T>, { values, vectors }: Decomposition<T>, order: number[]): Decomposition<T> {
  const signed = (v: T[]) => {
    const nearly = ar.from(0.999999);
    const largest = v.reduce((most, a) => (ar.less(ar.abs(most), ar.mul(nearly, ar.abs(a))) ? a : most), ar.zero);
    return ar.less(largest, ar.zero) ? v.map((a) => ar.neg(a)) : v;
  };
  return { values: order.map((i) => values[i]), vectors: order.map((i) => signed(vectors[i])) };
}

/** The rotation that makes [a, b; b, d] diagonal, as a function that turns two vectors in place. */
function rotation<T>(ar: Arithmetic<T>, a: T, b: T, d: T): (u: T[], v: T[]) => void {
  const { add, sub, mul, div, sqrt, one } = ar;
  const ratio = div(sub(d, a), add(b, b));
  const tangent = div(
    ar.less(ratio, ar.zero) ? ar.neg(one) : one,
    add(ar.abs(ratio), sqrt(add(one, mul(ratio, ratio)))),
  );
  const cos = div(one, sqrt(add(one, mul(tangent, tangent))));
  const sin = mul(tangent, cos);
  return (u, v) =>
    u.forEach((first, l) => {
      [u[l], v[l]] = [sub(mul(cos, first), mul(sin, v[l])), add(mul(sin, first), mul(cos, v[l]))];
    });
}

/** Calls `turn` for each pair p < q, until a whole sweep finds nothing to turn. */
function sweep(n: number, turn: (p: number, q: number) => boolean): void {
  for (let count = 0, turned = true; turned && count < MOST_SWEEPS; count++) {
    turned = false;
    for (let p = 0; p < n; p++) for (let q = p + 1; q < n; q++) turned = turn(p, q) || turned;
  }
}

const frobenius = <T>(ar: Arithmetic<T>, A: T[][]) => ar.sqrt(dot(ar, A.flat() as T[], A.flat() as T[]));

/** Of a symmetric matrix, from the least eigenvalue to the largest. */
export function eigen<T>(ar: Arithmetic<T>, given: T[][]): Decomposition<T> {
  const n = given.length;
  let found: Decomposition<T>;
  if (ar.digits === undefined && n > 0) {
    const made = new EigenvalueDecomposition(given as number[][], { assumeSymmetric: true });
    found = { values: made.realEigenvalues as T[], vectors: made.eigenvectorMatrix.transpose().to2DArray() as T[][] };
  } else {
    const [A, vectors] = [given.map((row) => row.slice()), identity(ar, n)];
    const noise = ar.div(ar.mul(ar.epsilon, frobenius(ar, A)), ar.from(10 * n));
    sweep(n, (p, q) => {
      if (!ar.less(noise, ar.abs(A[p][q]))) return false;
      const turn = rotation(ar, A[p][p], A[p][q], A[q][q]);
      turn(vectors[p], vectors[q]);
      turn(A[p], A[q]);
      const [atP, atQ] = [p, q].map((j) => [A[p][j], A[q][j]]);
      turn(atP, atQ);
      [A[p][p], A[p][q], A[q][p], A[q][q]] = [atP[0], ar.zero, ar.zero, atQ[1]];
      A.forEach((row, i) => ([row[p], row[q]] = [A[p][i], A[q][i]]));
      return true;
    });
    found = { values: A.map((row, i) => row[i]), vectors };
  }
  return arranged(ar, found, risingOrder(ar, found.values));
}

/** A singular value for each of the n columns, from the largest down, with the right singular vectors and the rank. */
export function singular<T>(ar: Arithmetic<T>, A: T[][], n: number): Decomposition<T> & { rank: number } {
  let found: Decomposition<T>;
  if (ar.digits === undefined && n > 0) {
    // Rows of zeros change nothing, and give a wide matrix all its right vectors.
    const tall = A.concat(tabulate(Math.max(0, n - A.length), () => filled(n, ar.zero)));
    const made = new SingularValueDecomposition(tall as number[][], { computeLeftSingularVectors: false });
    found = { values: made.diagonal as T[], vectors: made.rightSingularVectors.transpose().to2DArray() as T[][] };
  } else {
    // Hestenes's method turns pairs of columns until all are orthogonal. Their lengths are then the singular values.
    const [columns, vectors] = [tabulate(n, (j) => A.map((row) => row[j])), identity(ar, n)];
    // A column whose square is below this is all rounding.
    const noise = ar.pow(ar.div(ar.mul(ar.epsilon, frobenius(ar, A)), ar.from(10 * n)), ar.from(2));
    sweep(n, (p, q) => {
      const [a, b, d] = [
        [p, p],
        [p, q],
        [q, q],
      ].map(([i, j]) => dot(ar, columns[i], columns[j]));
      const isOrthogonal = !ar.less(ar.mul(ar.epsilon, ar.sqrt(ar.mul(a, d))), ar.abs(b));
      if (isOrthogonal || !ar.less(noise, a) || !ar.less(noise, d)) return false;
      const turn = rotation(ar, a, b, d);
      turn(columns[p], columns[q]);
      turn(vectors[p], vectors[q]);
      return true;
    });
    found = { values: columns.map((column) => ar.sqrt(dot(ar, column, column))), vectors };
  }
  const { values, vectors } = arranged(ar, found, risingOrder(ar, found.values).reverse());
  const least = ar.mul(ar.mul(ar.from(Math.max(n, A.length)), ar.epsilon), values[0] ?? ar.zero);
  return { values, vectors, rank: Math.min(A.length, values.filter((value) => ar.less(least, value)).length) };
}

/** The lower triangular L with L Lᵀ = A, or undefined if A is not positive definite. */
export function cholesky<T>(ar: Arithmetic<T>, A: T[][]): T[][] | undefined {
  const L: T[][] = [];
  for (const [i, row] of A.entries()) {
    const own: T[] = [];
    for (let j = 0; j < i; j++) own.push(ar.div(ar.sub(row[j], dot(ar, own, L[j])), L[j][j]));
    const pivot = ar.sub(row[i], dot(ar, own, own));
    if (!ar.less(ar.zero, pivot)) return undefined;
    L.push([...own, ar.sqrt(pivot), ...filled(A.length - i - 1, ar.zero)]);
  }
  return L;
}

/** The pivots of Gaussian elimination, whose product is the determinant. With `swaps`, each is the largest in its column. */
export function pivotsOf<T>(ar: Arithmetic<T>, A: T[][], swaps: boolean): T[] {
  const rows = A.slice();
  return A.map((_, p) => {
    let best = p;
    for (let i = p + 1; swaps && i < rows.length; i++) if (ar.less(ar.abs(rows[best][p]), ar.abs(rows[i][p]))) best = i;
    [rows[p], rows[best]] = [rows[best], rows[p]];
    for (let i = p + 1; i < rows.length; i++)
      if (!ar.isZero(rows[i][p])) rows[i] = minus(ar, rows[i], scaled(ar, ar.div(rows[i][p], rows[p][p]), rows[p]));
    return best === p ? rows[p][p] : ar.neg(rows[p][p]);
  });
}
