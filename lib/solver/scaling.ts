import type { Functions, Sample } from "./functions.js";
import { nearby } from "./start.js";

/** The solver minimises objective · f, with rows[i] · bodyᵢ, in the variables xⱼ / variables[j]. All are powers of two. */
export interface Scaling {
  objective: number;
  rows: Float64Array;
  variables: Float64Array;
  /** Whether any entry of `variables` is not 1. */
  rescaledVariables: boolean;
}

/** The range that a gradient's largest entry is scaled into. */
const FLOOR = 0.1;
const ROW_CEILING = 10;
const OBJECTIVE_CEILING = 100;
const EXTREME = 1e3;

export function noScaling({ problem }: Functions): Scaling {
  const [rows, variables] = [problem.m, problem.n].map((length) => new Float64Array(length).fill(1));
  return { objective: 1, rows, variables, rescaledVariables: false };
}

/** A power of two scales without rounding. */
export const powerOfTwo = (factor: number): number => 2 ** Math.round(Math.log2(factor));

/** The largest entry of each row's gradient, and then of the objective's, in the scaled variables that are not fixed. */
function gradientSizes(
  { problem, evaluator }: Functions,
  { jacobian, gradient }: Sample,
  units: Float64Array,
): Float64Array {
  const { n, m, lower, upper } = problem;
  const { rowStart, column } = evaluator.jacobianPattern;
  const sizes = new Float64Array(m + 1);
  for (let i = 0; i <= m; i++)
    for (let e = i < m ? rowStart[i] : 0, end = i < m ? rowStart[i + 1] : n; e < end; e++) {
      const j = i < m ? column[e] : e;
      if (lower[j] < upper[j]) sizes[i] = Math.max(sizes[i], Math.abs((i < m ? jacobian : gradient)[e]) * units[j]);
    }
  return sizes;
}

function factorFor(size: number, sizeNearby: number, ceiling: number): number {
  if (size > ceiling) return powerOfTwo(Math.max(ceiling / size, 1e-250));
  const most = Math.max(size, sizeNearby);
  return most > 0 && most < FLOOR ? powerOfTwo(Math.min(FLOOR / most, 1e100)) : 1;
}

/** Scales each function so that its gradient at the start is neither large nor tiny, given the variables' units. */
export function chooseScaling(functions: Functions, start: Sample, units: Float64Array | undefined): Scaling {
  const { n, m } = functions.problem;
  const variables = units ?? new Float64Array(n).fill(1);
  const sizes = gradientSizes(functions, start, variables);
  // A gradient may be small only because the start is a stationary point, so look at a second point before scaling up.
  const probe = sizes.some((size) => size < FLOOR) ? nearby(functions, start.x, variables, 0.3, 1) : undefined;
  const sizesNearby = probe ? gradientSizes(functions, probe, variables) : sizes;
  const rows = new Float64Array(m);
  for (let i = 0; i < m; i++) rows[i] = factorFor(sizes[i], sizesNearby[i], ROW_CEILING);
  const objective = factorFor(sizes[m], sizesNearby[m], OBJECTIVE_CEILING);
  return { objective, rows, variables, rescaledVariables: units !== undefined };
}

/** Whether a function was scaled for a gradient that it has since lost, as in the tail of a bell curve or far up a wall. */
export function isStale(functions: Functions, { objective, rows, variables }: Scaling, sample: Sample): boolean {
  const sizes = gradientSizes(functions, sample, variables);
  return sizes.some((size, i) => {
    const factor = i < rows.length ? rows[i] : objective;
    return factor > EXTREME ? factor * size > 1e5 : factor < 1 / EXTREME ** 2 && size > 0 && factor * size < 1e-4;
  });
}

/** Only an extreme factor can go stale. */
export function isExtreme({ objective, rows }: Scaling): boolean {
  const extreme = (factor: number): boolean => factor > EXTREME || factor < 1 / EXTREME ** 2;
  return extreme(objective) || rows.some(extreme);
}
