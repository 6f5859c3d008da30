import { nodeValues } from "../../lib/model/derivatives/node-values.js";
import type { Problem } from "../../lib/model/problem.js";

/** The objective and each constraint's body of a graph problem. */
export function valuesAt(problem: Problem, x: ArrayLike<number> = problem.start) {
  const { graph, objective, rows } = problem.expressions!;
  const values = nodeValues(graph, Float64Array.from(x), problem.parameterValues);
  return { objective: values[objective], rows: Array.from(rows, (row) => values[row]) };
}
