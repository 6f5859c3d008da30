// A linear programme in any arithmetic. The proximal point method finds the active rows, many at a time. It sees only the
// largest costs, so an active-set method finishes, and judges each component by its own rounding.
import { seededRandom } from "../../support/random.js";
import type { Algebra, Factors } from "./algebra.js";
import type { Arithmetic } from "./arithmetic.js";
import * as dense from "./dense.js";
import {
  type Ending,
  isAboveRounding,
  kktMatrix,
  mostChanges,
  type QuadraticProgram,
  solveQuadraticProgram,
} from "./quadratic-program.js";
import * as sparse from "./sparse.js";

export type LinearProgram<T> = Omit<QuadraticProgram<T>, "hessian">;

type Factorize<T> = (A: sparse.Sparse<T>) => Factors<T>;

/** Each proximal step may go this many times as far as the last. They end once one goes so small a share of that. */
const GROWTH = 10;
const SETTLED = 1e-8;
const MOST_STEPS = 100;
/** The random errors with which an answer's rounding is found. One alone could cancel by chance. */
const PROBES = 2;

/**
 * K⁻¹b, with 0 for each entry that is only rounding. Rounding moves each equation by a share of its own terms, and a
 * solve for random moves of that size shows what comes of it in each unknown.
 */
function clearAnswer<T>(ar: Arithmetic<T>, K: sparse.Sparse<T>, factors: Factors<T>, b: T[]): T[] | undefined {
  const solve = (side: T[]) => factors.solve(side) ?? side.map(() => ar.zero);
  const correction = (x: T[]) => solve(dense.minus(ar, b, sparse.times(ar, K, x)));
  const first = factors.solve(b);
  if (!first) return undefined;
  const x = dense.plus(ar, first, correction(first));
  const magnitudes = sparse.mapped(ar, K, ar.abs);
  const terms = sparse.times(ar, magnitudes, x.map(ar.abs));
  const random = seededRandom(1);
  const moves = dense.tabulate(PROBES, () => solve(terms.map((term) => ar.mul(term, ar.from(random() - 0.5)))));
  const errors = correction(x);
  const kept = x.map((entry, j) => {
    const clear = ar.sub(ar.abs(entry), ar.mul(ar.from(10), ar.abs(errors[j])));
    return moves.every((move) => isAboveRounding(ar, clear, ar.abs(move[j]))) ? entry : ar.zero;
  });
  // Terms that should add up to 0 and hardly cancel are the rounding of rounding, which the moves are too small to show.
  const [sums, keptTerms] = [sparse.times(ar, K, kept), sparse.times(ar, magnitudes, kept.map(ar.abs))];
  const isUnmet = (sum: T, i: number) => ar.isZero(b[i]) && ar.less(keptTerms[i], ar.abs(ar.add(sum, sum)));
  const unmet = sums.map((sum, i) => (isUnmet(sum, i) ? ar.one : ar.zero));
  const shares = sparse.times(ar, sparse.transposed(ar, magnitudes), unmet);
  return kept.map((entry, j) => (ar.isZero(shares[j]) ? entry : ar.zero));
}

/** The face on which the `active` rows hold as equations. */
function faceOf<T>(ar: Arithmetic<T>, program: QuadraticProgram<T>, active: boolean[], factorize: Factorize<T>) {
  const { gradient, rows, constants } = program;
  const [n, K] = [gradient.length, kktMatrix(ar, program, active)];
  const factors = factorize(K);
  const zeros = (like: T[]) => like.map(() => ar.zero);
  const found = clearAnswer(ar, K, factors, dense.negated(ar, gradient).concat(zeros(constants)));
  if (!found) return undefined;
  const [downhill, multipliers] = [found.slice(0, n), found.slice(n)];
  const falls = dense.negated(ar, sparse.times(ar, rows, downhill));
  const terms = sparse.times(ar, sparse.mapped(ar, rows, ar.abs), downhill.map(ar.abs));
  return {
    /** The steepest way down within the face, and the rows that it nears, at these rates. */
    downhill,
    isLevel: downhill.every(ar.isZero),
    blocking: [...falls.keys()].filter((i) => !active[i] && isAboveRounding(ar, falls[i], terms[i])),
    falls,
    multipliers,
    /** The point of the face that is nearest to d. */
    nearest(d: T[]): T[] {
      const misses = dense.plus(ar, constants, sparse.times(ar, rows, d));
      const move = factors.solve(zeros(d).concat(misses.map((miss, i) => (active[i] ? ar.neg(miss) : ar.zero))));
      return move ? dense.plus(ar, d, move) : d;
    },
  };
}

/** From a feasible d: goes down its face to the next row, and where the face is level lets go of a row, by Bland's rule. */
function finished<T>(
  ar: Arithmetic<T>,
  program: QuadraticProgram<T>,
  d: T[],
  active: boolean[],
  factorize: Factorize<T>,
): T[] | Ending | "unbounded" {
  const { rows, constants, inequalities } = program;
  for (let changes = 0; changes < mostChanges(program); changes++) {
    const face = faceOf(ar, program, active, factorize);
    if (!face) break;
    d = face.nearest(d);
    if (face.isLevel) {
      const leaving = face.multipliers.findIndex((y, i) => i < inequalities && ar.less(y, ar.zero));
      if (leaving < 0) return d.concat(face.multipliers);
      active[leaving] = false;
    } else if (face.blocking.length === 0) return "unbounded";
    else {
      const slacks = dense.plus(ar, constants, sparse.times(ar, rows, d));
      const length = (i: number) => ar.div(ar.max(slacks[i], ar.zero), face.falls[i]);
      const entering = face.blocking.reduce((first, i) => (ar.less(length(i), length(first)) ? i : first));
      [d, active[entering]] = [dense.plus(ar, d, dense.scaled(ar, length(entering), face.downhill)), true];
    }
  }
  return "cycling";
}

/** d, and then a multiplier for each row. Where many d are optimal it is one of them, and need not be a vertex. */
export function solveLinearProgram<T>(
  algebra: Algebra<T>,
  linear: LinearProgram<T>,
  factorize: Factorize<T>,
): T[] | Ending | "unbounded" {
  const { ar } = algebra;
  const { gradient, rows, constants } = linear;
  const [n, slope] = [gradient.length, dense.norm(ar, gradient)];
  const program = { ...linear, hessian: sparse.diagonal(ar, dense.filled(n, ar.one)) };
  const uphill = ar.isZero(slope) ? gradient : gradient.map((entry) => ar.div(entry, slope));
  /** The feasible move nearest to −reach · uphill, for rows with these constants, and the rows that hold it back. */
  const projected = (reach: T, slacks: T[], guess?: boolean[]) => {
    const model = { ...program, gradient: dense.scaled(ar, reach, uphill), constants: slacks };
    const found = solveQuadraticProgram(algebra, model, guess, (A, b) => factorize(A).solve(b));
    return typeof found === "string" ? found : { move: found.solution.slice(0, n), active: found.active };
  };

  let [d, reach, active] = [dense.filled(n, ar.zero), ar.one, undefined as boolean[] | undefined];
  for (let count = 0; count < MOST_STEPS; count++, reach = ar.mul(reach, ar.from(GROWTH))) {
    const found = projected(reach, dense.plus(ar, constants, sparse.times(ar, rows, d)), active);
    // Only the first step can show that there is no feasible point. Trouble in a later one is rounding.
    if (typeof found === "string") {
      if (count === 0) return found;
      break;
    }
    [d, active] = [dense.plus(ar, d, found.move), found.active];
    if (ar.less(dense.norm(ar, found.move), ar.mul(ar.from(SETTLED), reach))) break;
    if (count > 0) continue;
    // The objective has no floor if some direction leads downhill and never leaves the rows.
    const ray = projected(ar.one, dense.filled(constants.length, ar.zero));
    const face = typeof ray === "string" ? undefined : faceOf(ar, program, ray.active, factorize);
    if (face && !face.isLevel && face.blocking.length === 0) return "unbounded";
  }
  return finished(ar, program, d, active!, factorize);
}
