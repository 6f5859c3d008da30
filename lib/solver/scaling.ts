import type { Functions, Sample } from "./functions.js";
import { nearby } from "./start.js";
import { T } from "./tune.js";

/** The solver minimises objective · f, with rows[i] · bodyᵢ, in the variables xⱼ / variables[j]. All are powers of two. */
export interface Scaling {
  objective: number;
  rows: Float64Array;
  variables: Float64Array;
}

export function noScaling({ problem }: Functions): Scaling {
  return { objective: 1, rows: new Float64Array(problem.m).fill(1), variables: new Float64Array(problem.n).fill(1) };
}

/** A power of two scales without rounding. */
export const powerOfTwo = (factor: number): number => 2 ** Math.round(Math.log2(factor));

/** The largest entry of each row's gradient, and then of the objective's, in the scaled variables. */
function gradientSizes({ problem, evaluator }: Functions, sample: Sample, variables: Float64Array): Float64Array {
  const { n, m, lower, upper } = problem;
  const { rowStart, column } = evaluator.jacobianPattern;
  const sizes = new Float64Array(m + 1);
  for (let i = 0; i < m; i++)
    for (let e = rowStart[i]; e < rowStart[i + 1]; e++) {
      const j = column[e];
      if (lower[j] < upper[j]) sizes[i] = Math.max(sizes[i], Math.abs(sample.jacobian[e]) * variables[j]);
    }
  for (let j = 0; j < n; j++)
    if (lower[j] < upper[j]) sizes[m] = Math.max(sizes[m], Math.abs(sample.gradient[j]) * variables[j]);
  return sizes;
}

/** Scales each function so that its gradient at the start is neither large nor tiny. */
export function chooseScaling(functions: Functions, start: Sample, variables: Float64Array): Scaling {
  const { m } = functions.problem;
  const sizes = gradientSizes(functions, start, variables);
  const rowFloor = T.rowFloor ?? 0.1;
  const objectiveFloor = T.objFloor ?? 0.1;
  const floor = (i: number): number => (i < m ? rowFloor : objectiveFloor);
  // A gradient may be small only because the start is a stationary point, so look at a second point before scaling up.
  const probe = sizes.some((size, i) => size < floor(i)) ? nearby(functions, start.x, variables, 0.3, 1) : undefined;
  const sizesNearby = probe ? gradientSizes(functions, probe, variables) : sizes;
  const factor = (i: number, ceiling: number): number => {
    if (sizes[i] > ceiling) return powerOfTwo(Math.max(ceiling / sizes[i], T.minScale ?? 1e-12));
    const size = Math.max(sizes[i], sizesNearby[i]);
    return size > 0 && size < floor(i) ? powerOfTwo(Math.min(floor(i) / size, 1e100)) : 1;
  };
  const rows = new Float64Array(m);
  for (let i = 0; i < m; i++) rows[i] = factor(i, T.rowCeil ?? 10);
  return { objective: factor(m, T.objCeil ?? 100), rows, variables };
}
