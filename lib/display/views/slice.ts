// A problem's functions, sampled over two of its variables.
import type { Problem } from "../../model/problem.js";
import { longRunning } from "../../support/host.js";
import type { Samples } from "../figures/level-sets.js";
import type { Plane } from "./plane.js";

export interface Slice extends Samples {
  /** Negated for a maximisation, so that lower is always better. */
  objective: Float64Array;
  /** Positive where an inequality or bound that varies in the plane is violated. */
  violation: Float64Array;
  /** 1 where a function cannot be evaluated. */
  undefined: Float64Array;
  /** The constraints that vary in the plane. */
  rows: { index: number; values: Float64Array }[];
}

const MOST_ROWS = 12;
/** Operations to spend on one slice: a large problem gets a coarser grid. */
const WORK = 6e7;
/** The samples reach this many cells past the plane, so that the outlines close out of sight. */
const OVERHANG = 2;

function varyingRows(problem: Problem, over: readonly number[]): number[] {
  const { rowStart, column } = problem.evaluator().jacobianPattern;
  return Array.from(problem.rowLower.keys()).filter((i) =>
    column.subarray(rowStart[i], rowStart[i + 1]).some((j) => over.includes(j)),
  );
}

export function sliceOf(problem: Problem, plane: Plane): Slice {
  const { n, m, lower, upper, rowLower, rowUpper } = problem;
  const cost = problem.expressions?.graph.size ?? 50 * (n + m);
  const side = Math.max(20, Math.min(150, Math.floor(Math.sqrt(WORK / cost))));
  const [x, y] = [plane.x, plane.y].map(([from, to]) => {
    const reach = ((to - from) * OVERHANG) / (side - 2 * OVERHANG);
    return [from - reach, to + reach] as const;
  });
  const grid = (): Float64Array => new Float64Array(side * side);
  const varying = varyingRows(problem, plane.over);
  const inequalities = varying.filter((i) => rowLower[i] < rowUpper[i]);
  const rows = varying.slice(0, MOST_ROWS).map((index) => ({ index, values: grid() }));
  const slice = { side, x, y, objective: grid(), violation: grid(), undefined: grid(), rows };
  const [evaluator, point, bodies] = [problem.evaluator(), Float64Array.from(plane.at), new Float64Array(m)];
  const sign = problem.sense === "minimize" ? 1 : -1;
  longRunning(() => {
    for (let cell = 0; cell < side * side; cell++) {
      point[plane.over[0]] = x[0] + ((x[1] - x[0]) * ((cell % side) + 0.5)) / side;
      point[plane.over[1]] = y[0] + ((y[1] - y[0]) * (Math.floor(cell / side) + 0.5)) / side;
      const objective = sign * evaluator.values(point, bodies);
      let worst = -Number.MAX_VALUE;
      for (const i of inequalities) worst = Math.max(worst, rowLower[i] - bodies[i], bodies[i] - rowUpper[i]);
      for (const j of plane.over) worst = Math.max(worst, lower[j] - point[j], point[j] - upper[j]);
      for (const { index, values } of rows) values[cell] = bodies[index];
      slice.objective[cell] = Number.isFinite(objective) ? objective : NaN;
      slice.violation[cell] = worst;
      slice.undefined[cell] = Number(!Number.isFinite(objective) || varying.some((i) => !Number.isFinite(bodies[i])));
    }
  });
  return slice;
}
