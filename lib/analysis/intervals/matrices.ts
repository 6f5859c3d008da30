// Dense matrices of intervals, as arrays of rows. Elimination only supplies guesses, which interval products then check.
import { type Interval, type Intervals, UP } from "./intervals.js";
import { roundedDoubles, type Rounding } from "./rounding.js";

export const transposed = <T>(A: readonly T[][]): T[][] => (A[0] ?? []).map((_, j) => A.map((row) => row[j]));

export const middleOf = <E>(ia: Intervals<E>, A: Interval<E>[][]): E[][] =>
  A.map((row) => row.map((entry) => ia.middle(entry)));

/** The products P v of a matrix of numbers with vectors of intervals: P mid(v) ± |P| rad(v). */
export function products<E>(ia: Intervals<E>, P: E[][], vectors: Interval<E>[][]): Interval<E>[][] {
  return vectors.map((vector) => {
    // Picking out the columns in use pays only where they are few.
    const nonzero = [...vector.keys()].filter((j) => !ia.isZero(vector[j]));
    const used = 4 * nonzero.length < vector.length ? nonzero : [...vector.keys()];
    const centre = used.map((j) => ia.middle(vector[j]));
    const radius = used.map((j, k) => ia.magnitude(ia.sub(vector[j], ia.point(centre[k]))));
    return P.map((row) => ia.ends.dotRange(used.length === row.length ? row : used.map((j) => row[j]), centre, radius));
  });
}

/** The same for a matrix of intervals, mid(P) v ± rad(P) |v|, but of the kth product only the entries up to the kth. */
export function lowerProducts<E>(ia: Intervals<E>, P: Interval<E>[][], vectors: Interval<E>[][]): Interval<E>[][] {
  const centre = middleOf(ia, P);
  const radii = P.map((row, i) => row.map((entry, j) => ia.magnitude(ia.sub(entry, ia.point(centre[i][j])))));
  return vectors.map((vector, k) => {
    const [product] = products(ia, centre.slice(0, k + 1), [vector]);
    const sizes = vector.map((entry) => ia.magnitude(entry));
    return product.map((entry, i) => ia.widened(entry, ia.ends.dot(radii[i], sizes, UP)));
  });
}

/** An upper bound on each entry of |I − R A|, for every matrix in A. */
export function defect<E>(ia: Intervals<E>, R: E[][], A: Interval<E>[][]): E[][] {
  return transposed(products(ia, R, transposed(A))).map((row, i) =>
    row.map((entry, j) => ia.magnitude(i === j ? ia.sub(ia.one, entry) : entry)),
  );
}

/** Powers of two s for which the largest |Aᵢⱼ| 2^(sᵢ + sⱼ) is near 1 in each row, so that pivots do not depend on units. */
export function balancingPowers<E>(ends: Rounding<E>, A: E[][]): number[] {
  const exponents = A.map((row) => row.map((entry) => ends.exponent(entry)));
  let powers = A.map(() => 0);
  for (let sweep = 0; sweep < 12; sweep++)
    powers = exponents.map((row, i) => {
      const most = row.reduce((high, exponent, j) => Math.max(high, exponent + powers[j]), -Infinity);
      return most === -Infinity ? 0 : (powers[i] - most) / 2;
    });
  return powers.map(Math.round);
}

/** The member of a list with the highest score, or the first of those. */
function best(candidates: number[], score: (candidate: number) => number): number {
  let [chosen, highest] = [candidates[0], -Infinity];
  for (const candidate of candidates) {
    const value = score(candidate);
    if (value > highest) [chosen, highest] = [candidate, value];
  }
  return chosen;
}

/** A guess at A⁻¹ by Gauss and Jordan's elimination, or undefined if a pivot is 0. */
export function roughInverse<E>(ends: Rounding<E>, A: E[][]): E[][] | undefined {
  const n = A.length;
  const [zero, one] = [ends.from(0), ends.from(1)];
  const powers = balancingPowers(ends, A);
  const rows = A.map((row, i) => row.concat(row.map((_, j) => (i === j ? one : zero))));
  let left = [...A.keys()];
  const pivots: number[] = [];
  for (let column = 0; column < n; column++) {
    const p = best(left, (i) => ends.exponent(rows[i][column]) + powers[i]);
    if (ends.sign(rows[p][column]) === 0) return undefined;
    left = left.filter((i) => i !== p);
    pivots.push(p);
    for (let i = 0; i < n; i++) {
      if (i === p || ends.sign(rows[i][column]) === 0) continue;
      ends.subtractMultiple(rows[i], ends.div(rows[i][column], rows[p][column], UP), rows[p]);
      rows[i][column] = zero;
    }
  }
  return pivots.map((p, column) => rows[p].slice(n).map((entry) => ends.div(entry, rows[p][column], UP)));
}

/** A guess at a W that makes W A Wᵀ diagonal with entries near ±1, by symmetric elimination. */
function roughCongruence<E>(ends: Rounding<E>, A: E[][]): E[][] | undefined {
  const n = A.length;
  const [zero, one] = [ends.from(0), ends.from(1)];
  const powers = balancingPowers(ends, A);
  const rows = A.map((row, i) => [
    ...row.map((entry, j) => ends.scale(entry, powers[i] + powers[j], UP)),
    ...row.map((_, j) => (i === j ? ends.scale(one, powers[i], UP) : zero)),
  ]);
  const size = (i: number, j: number) => ends.exponent(rows[i][j]);
  let left = [...A.keys()];
  /** A diagonal entry that is not small in its row. If a pair has only a large entry between them, their sum has one. */
  const choosePivot = (): number => {
    let p = best(left, (i) => size(i, i));
    for (let reached = -Infinity, previous = p; ;) {
      const j = best(left, (l) => size(p, l));
      if (size(p, p) >= size(p, j) - 1) return p;
      if (size(p, j) <= reached) {
        ends.subtractMultiple(rows[p], ends.neg(one), rows[previous]);
        for (const i of left) rows[i][p] = ends.add(rows[i][p], rows[i][previous], UP);
        return p;
      }
      [reached, previous, p] = [size(p, j), p, j];
    }
  };
  const W: E[][] = [];
  while (left.length > 0) {
    const p = choosePivot();
    if (ends.sign(rows[p][p]) === 0) return undefined;
    left = left.filter((i) => i !== p);
    for (const i of left)
      if (ends.sign(rows[i][p]) !== 0) ends.subtractMultiple(rows[i], ends.div(rows[i][p], rows[p][p], UP), rows[p]);
    W.push(rows[p].slice(n).map((entry) => ends.scale(entry, -Math.round(size(p, p) / 2), UP)));
  }
  return W;
}

/**
 * The number of negative eigenvalues of every symmetric matrix in A, all others being positive; undefined if that is
 * not proved. If no disc of Gershgorin's for W A Wᵀ holds 0, then W is nonsingular, and by Sylvester's law of inertia
 * the signs of A's eigenvalues are those of the discs.
 */
export function negativeEigenvalues<E>(ia: Intervals<E>, A: Interval<E>[][]): number | undefined {
  const W = roughCongruence(ia.ends, middleOf(ia, A));
  if (!W) return undefined;
  const discs = products(ia, W, transposed(products(ia, W, A))).map((row, i) =>
    row.reduce((disc, entry, j) => (j === i ? disc : ia.widened(disc, ia.magnitude(entry))), row[i]),
  );
  return discs.some((disc) => ia.hasZero(disc)) ? undefined : discs.filter((disc) => ia.isNegative(disc)).length;
}

/** What bounds the solutions of A e = r for every matrix in A: |e| ≤ |R| |r| + |I − R A| |e|. */
export class InverseBound {
  private constructor(
    /** |R|, where R is a guess at the inverse. */
    readonly inverse: number[][],
    private readonly defect: number[][],
  ) {}

  static of<E>(ia: Intervals<E>, A: Interval<E>[][]): InverseBound | undefined {
    const R = roughInverse(ia.ends, middleOf(ia, A));
    const sizes = (M: E[][]) => M.map((row) => row.map((entry) => ia.size(ia.point(entry))));
    return R && new InverseBound(sizes(R), sizes(defect(ia, R, A)));
  }

  /**
   * A u > 0 with |R| r + |I − R A| u < u, or undefined if none is found. It shows that |I − R A| has a spectral radius
   * below 1, so that every matrix in A is nonsingular, and that |e| ≤ u wherever |A e| ≤ r.
   */
  solve(r: number[]): number[] | undefined {
    const { add, dot } = roundedDoubles;
    const direct = this.inverse.map((row) => dot(row, r, UP));
    const image = (u: number[]) => this.defect.map((row, i) => add(direct[i], dot(row, u, UP), UP));
    const u = this.guess(direct);
    return u && image(u).every((entry, i) => entry < u[i] && u[i] > 0) ? u : undefined;
  }

  /** The solution of u = 1.0001 (direct + defect · u), by iteration from below. */
  private guess(direct: number[]): number[] | undefined {
    let u = direct;
    for (let sweep = 0; sweep < 300; sweep++) {
      const before = u;
      u = this.defect.map((row, i) => 1.0001 * (direct[i] + roundedDoubles.dot(row, before, UP)) + 1e-290);
      if (u.every((entry, i) => entry <= 1.00001 * before[i])) return u;
      if (u.some((entry) => entry > 1e150)) break;
    }
    return undefined;
  }
}
