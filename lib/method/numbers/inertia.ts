// The signs of a symmetric matrix's eigenvalues, in any arithmetic, by Sylvester's law: they are those of the pivots.
import type { Inertia } from "../../linalg/ldl.js";
import type { Arithmetic } from "./arithmetic.js";

/** log₁₀ of the share of its column that a diagonal entry needs to be a pivot, from Bunch and Kaufman (1977). */
const LEAST_PIVOT = Math.log10((1 + Math.sqrt(17)) / 8);

/** diag(r) A. A row with an infinite factor stands apart from the rest, with its sign. */
function symmetricForm<T>(ar: Arithmetic<T>, A: T[][], r: T[]): T[][] {
  const sign = (a: T) => (ar.less(a, ar.zero) ? ar.neg(ar.one) : ar.one);
  return A.map((row, i) =>
    row.map((a, j) => {
      if (ar.isFinite(r[i]) && ar.isFinite(r[j])) return ar.mul(r[i], a);
      return i === j ? sign(ar.mul(r[i], a)) : ar.zero;
    }),
  );
}

/** log₁₀ of the factors by which to divide the rows and columns, so that the largest entry of each is about 1. */
function balance<T>(ar: Arithmetic<T>, A: T[][]): number[] {
  const logs = A.map((row) => row.map((a) => (ar.isZero(a) ? -Infinity : ar.log10(a))));
  let scales = A.map(() => 0);
  for (let pass = 0; pass < 6; pass++)
    scales = logs.map((row, i) => {
      const largest = row.reduce((most, log, j) => Math.max(most, log - scales[i] - scales[j]), -Infinity);
      return largest > -Infinity ? scales[i] + largest / 2 : 0;
    });
  return scales;
}

/** Elimination with rook pivots of order 1 and 2. What is left of a cancellation, within rounding, counts as 0. */
export function inertiaOf<T>(ar: Arithmetic<T>, given: T[][], symmetrizer?: T[]): Inertia {
  const form = symmetrizer ? symmetricForm(ar, given, symmetrizer) : given;
  const A = form.map((row, i) => row.map((a, j) => (j <= i ? a : form[j][i])));
  const terms = A.map((row) => row.map((a) => ar.abs(a)));
  const [scales, rounding] = [balance(ar, A), ar.mul(ar.from(4 * A.length), ar.epsilon)];
  const counts = { positive: 0, negative: 0, zero: 0 };
  let left = [...A.keys()];
  const size = (i: number, j: number) =>
    ar.less(ar.mul(rounding, terms[i][j]), ar.abs(A[i][j])) ? ar.log10(A[i][j]) - scales[i] - scales[j] : -Infinity;
  /** Subtracts u vᵀ from what is left. */
  const subtract = (u: (i: number) => T, v: T[]) => {
    for (const i of left) {
      const factor = u(i);
      if (ar.isZero(factor)) continue;
      for (const j of left) {
        if (j > i || ar.isZero(v[j])) continue;
        const term = ar.mul(factor, v[j]);
        A[i][j] = A[j][i] = ar.sub(A[i][j], term);
        terms[i][j] = terms[j][i] = ar.add(terms[i][j], ar.abs(term));
      }
    }
  };
  /** Moves from a row to that of its largest entry, until a diagonal entry will do or two rows choose each other. */
  const choosePivot = (p: number, from = p, before = -Infinity): number[] => {
    let [q, largest] = [p, -Infinity];
    for (const j of left) if (j !== p && size(p, j) > largest) [q, largest] = [j, size(p, j)];
    if (size(p, p) >= largest + LEAST_PIVOT) return [p];
    return largest <= before ? [p, from] : choosePivot(q, p, largest + 1e-9);
  };
  while (left.length > 0) {
    const [p, q] = choosePivot(left[left.length - 1]);
    left = left.filter((i) => i !== p && i !== q);
    if (q !== undefined) {
      // The entry beside the diagonal dominates the block, which therefore has one eigenvalue of each sign.
      // The determinant is taken over that entry, whose square could overflow or underflow.
      const share = (a: number) => ar.div(A[a][a], A[p][q]);
      const determinant = ar.sub(ar.mul(share(p), A[q][q]), A[p][q]);
      const multiplier = (a: number, b: number) => (i: number) =>
        ar.div(ar.sub(ar.mul(share(b), A[a][i]), A[b][i]), determinant);
      subtract(multiplier(p, q), A[p]);
      subtract(multiplier(q, p), A[q]);
      counts.positive++;
      counts.negative++;
    } else if (size(p, p) === -Infinity) counts.zero++;
    else {
      subtract((i) => ar.div(A[p][i], A[p][p]), A[p]);
      counts[ar.less(A[p][p], ar.zero) ? "negative" : "positive"]++;
    }
  }
  return counts;
}
