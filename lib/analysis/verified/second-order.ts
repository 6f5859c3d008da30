// The conditions (1) and (6) from the inertia of the Lagrange system's matrix.
import { seededRandom } from "../../support/random.js";
import { DOWN, type Intervals, shortBound } from "../intervals/intervals.js";
import { negativeEigenvalues } from "../intervals/matrices.js";
import type { IsolatedZero } from "./existence.js";

const POWER_STEPS = 200;
/** The parts of the estimate of m that are tried as a bound on it. */
const SHARES = [0.9999, 0.97, 0.5, 0.01];

/** The block of A⁻¹ for x has the largest eigenvalue 1/m, which the power method estimates. */
function estimateOfM(block: number[][]): number {
  const random = seededRandom(1);
  const dot = (u: number[], v: number[]) => u.reduce((sum, entry, j) => sum + entry * v[j], 0);
  let [v, quotient] = [block.map(() => random() - 0.5), NaN];
  for (let count = 0; count < POWER_STEPS; count++) {
    const image = block.map((row) => dot(row, v));
    const size = Math.max(...image.map(Math.abs));
    [v, quotient] = [image.map((entry) => entry / size), dot(v, v) / dot(v, image)];
  }
  return quotient;
}

/**
 * A lower bound on the m of (6); or, if the zero is proved to be no minimum, how many free directions curve downwards;
 * or undefined. With t rows of constraints, A has t negative eigenvalues more than ∇²L has on their null space. So
 * (6) holds with m if A, with ∇²L − mI in place of ∇²L, has t negative eigenvalues and n positive ones.
 */
export function secondOrder<E>(
  ia: Intervals<E>,
  n: number,
  { A, R }: IsolatedZero<E>,
): { m: number } | { downwards: number } | undefined {
  const t = A.length - n;
  // A is nonsingular, so the gradients are independent. If there are n of them, no direction is free.
  if (t === n) return { m: Infinity };
  const estimate = estimateOfM(R.slice(0, n).map((row) => row.slice(0, n).map((a) => ia.ends.toDouble(a, DOWN))));
  for (const share of estimate > 1e-290 && estimate < 1e290 ? SHARES : []) {
    const m = shortBound(share * estimate, 3, DOWN);
    const shift = ia.hull(ia.decimal(m), ia.exact(m));
    const shifted = A.map((row, i) => (i < n ? row.with(i, ia.sub(row[i], shift)) : row));
    if (negativeEigenvalues(ia, shifted) === t) return { m };
  }
  const negative = negativeEigenvalues(ia, A);
  return negative !== undefined && negative > t ? { downwards: negative - t } : undefined;
}
