import { expect } from "vitest";
import { createProblem } from "../../../lib/model/create-problem.js";
import { nodeValues } from "../../../lib/model/derivatives/node-values.js";
import type { Graph } from "../../../lib/model/graph.js";
import type { Problem } from "../../../lib/model/problem.js";

export function graphProblem(
  graph: Graph,
  n: number,
  objective: number,
  rows: number[] = [],
  parameters: number[] = [],
) {
  return createProblem({
    sense: "minimize",
    variables: () => Array.from({ length: n }, (_, j) => `x${j}`),
    constraints: () => rows.map((_, i) => `c${i}`),
    lower: new Float64Array(n).fill(-Infinity),
    upper: new Float64Array(n).fill(Infinity),
    start: new Float64Array(n),
    rowLower: new Float64Array(rows.length),
    rowUpper: new Float64Array(rows.length),
    parameterNames: parameters.map((_, k) => `p${k}`),
    parameterValues: Float64Array.from(parameters),
    expressions: { graph, objective, rows: Int32Array.from(rows) },
  });
}

const zeros = (rows: number, columns: number) => Array.from({ length: rows }, () => new Array<number>(columns).fill(0));

/** Values and gradients as dense arrays, with the objective first. */
export function denseFirst(problem: Problem, point: ArrayLike<number>) {
  const { n, m } = problem;
  const evaluator = problem.evaluator();
  const { rowStart, column } = evaluator.jacobianPattern;
  const x = Float64Array.from(point);
  const [rows, gradient, entries] = [m, n, column.length].map((length) => new Float64Array(length).fill(NaN));
  const values = [evaluator.values(x, rows), ...rows];
  evaluator.firstDerivatives(x, gradient, entries);
  const jacobian = zeros(m, n);
  for (let i = 0; i < m; i++) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) jacobian[i][column[k]] = entries[k];
  return { values, gradients: [[...gradient], ...jacobian] };
}

/** The dense Hessian of a weighted sum of the functions, with the objective's weight first. */
export function denseHessian(problem: Problem, point: ArrayLike<number>, weights = [1]) {
  const evaluator = problem.evaluator();
  const { row, column } = evaluator.hessianPattern;
  const entries = new Float64Array(row.length).fill(NaN);
  evaluator.hessian(Float64Array.from(point), weights[0], Float64Array.from(weights.slice(1)), entries);
  const hessian = zeros(problem.n, problem.n);
  entries.forEach((entry, e) => (hessian[row[e]][column[e]] = hessian[column[e]][row[e]] = entry));
  return hessian;
}

/** The derivative of f along x[j], by a fourth-order central difference. */
function difference(f: (x: number[]) => number[], x: number[], j: number, h = 1e-4) {
  const [a, b, c, d] = [-2, -1, 1, 2].map((steps) => f(x.with(j, x[j] + steps * h)));
  return a.map((_, i) => (a[i] - 8 * b[i] + 8 * c[i] - d[i]) / (12 * h));
}

export function expectClose(actual: number[], expected: number[], tolerance: number) {
  expect(actual).toHaveLength(expected.length);
  const scale = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  const wrong = expected.findIndex((value, k) => !(Math.abs(actual[k] - value) <= tolerance * scale));
  expect(wrong, `${actual[wrong]} should be ${expected[wrong]}`).toBe(-1);
}

/** Checks values against the plain graph, gradients against its differences, and the Hessian against theirs. */
export function expectRightDerivatives(problem: Problem, x: number[], weights: number[]) {
  const { graph, objective, rows } = problem.expressions!;
  const plain = (at: number[]) => {
    const values = nodeValues(graph, at, problem.parameterValues);
    return [objective, ...rows].map((node) => values[node]);
  };
  const weighted = (at: number[]) => {
    const { gradients } = denseFirst(problem, at);
    return at.map((_, j) => gradients.reduce((sum, gradient, i) => sum + weights[i] * gradient[j], 0));
  };
  const { values, gradients } = denseFirst(problem, x);
  const hessian = denseHessian(problem, x, weights);
  expectClose(values, plain(x), 1e-12);
  const slopes = x.map((_, j) => difference(plain, x, j));
  expectClose(
    x.flatMap((_, j) => gradients.map((gradient) => gradient[j])),
    slopes.flat(),
    1e-7,
  );
  expectClose(
    hessian.flat(),
    x.flatMap((_, j) => difference(weighted, x, j)),
    1e-7,
  );
}
