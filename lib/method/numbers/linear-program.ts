// A linear programme in any arithmetic, by the proximal point method, which ends after finitely many steps on one.
import type { Algebra } from "./algebra.js";
import * as dense from "./dense.js";
import {
  type Ending,
  isAboveRounding,
  type QuadraticProgram,
  type Solve,
  solveQuadraticProgram,
} from "./quadratic-program.js";
import * as sparse from "./sparse.js";

export type LinearProgram<T> = Omit<QuadraticProgram<T>, "hessian">;

/** Each step may go this many times as far as the last. */
const GROWTH = 10;
const MOST_STEPS = 100;

/** d, and then a multiplier for each row. Where many d are optimal it is one of them, and need not be a vertex. */
export function solveLinearProgram<T>(
  algebra: Algebra<T>,
  program: LinearProgram<T>,
  solve: Solve<T>,
): T[] | Ending | "unbounded" {
  const { ar } = algebra;
  const { gradient, rows, constants, inequalities } = program;
  const [n, slope] = [gradient.length, dense.norm(ar, gradient)];
  const hessian = sparse.diagonal(ar, dense.filled(n, ar.one));
  const downhill = ar.isZero(slope) ? gradient : gradient.map((entry) => ar.div(entry, slope));
  /** The feasible move nearest to −reach · downhill, for rows with these constants. */
  const projected = (reach: T, slacks: T[], guess?: boolean[]) =>
    solveQuadraticProgram(
      algebra,
      { ...program, hessian, gradient: dense.scaled(ar, reach, downhill), constants: slacks },
      guess,
      solve,
    );

  let [d, reach, guess] = [dense.filled(n, ar.zero), ar.one, undefined as boolean[] | undefined];
  for (let count = 0; count < MOST_STEPS; count++) {
    const found = projected(reach, dense.plus(ar, constants, sparse.times(ar, rows, d)), guess);
    if (typeof found === "string") return found;
    const [move, y] = [found.solution.slice(0, n), found.solution.slice(n)];
    d = dense.plus(ar, d, move);
    // move / reach is what the multipliers leave of the gradient.
    if (!isAboveRounding(ar, dense.norm(ar, move), reach)) return d.concat(dense.scaled(ar, ar.div(slope, reach), y));
    if (count === 0) {
      // There is a feasible point. The objective has no floor if some direction leads downhill and never leaves the rows.
      const ray = projected(
        ar.one,
        constants.map(() => ar.zero),
      );
      if (typeof ray === "string") return ray;
      if (isAboveRounding(ar, dense.norm(ar, ray.solution.slice(0, n)), dense.norm(ar, ray.solution.concat([ar.one]))))
        return "unbounded";
    }
    guess = y.slice(0, inequalities).map((multiplier) => ar.less(ar.zero, multiplier));
    reach = ar.mul(reach, ar.from(GROWTH));
  }
  return "cycling";
}
