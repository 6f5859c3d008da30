import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Engine } from "../../../lib/model/derivatives/engine.js";
import { Graph, Op } from "../../../lib/model/graph.js";
import type { Problem } from "../../../lib/model/problem.js";
import { expectRightDerivatives, graphProblem } from "./helpers.js";
import { applied, OPERATORS, randomProblem } from "./random-graphs.js";

const compiledShapes = (problem: Problem) =>
  new Engine(problem.n, problem.expressions!, problem.parameterValues).shapes?.count ?? 0;

const coordinate = fc.integer({ min: 10, max: 90 }).map((k) => k / 100);
/** Distinct coordinates keep the differences off the kinks. */
const point = fc.uniqueArray(coordinate, { minLength: 3, maxLength: 3 });

describe.each(OPERATORS.map((op) => [Op[op], op] as const))("%s", (_, op) => {
  const problemWith = (copies: number) => {
    const graph = new Graph();
    const x = [0, 1, 2].map((j) => graph.variable(j));
    const term = () => graph.binary(Op.Multiply, graph.unary(Op.Sin, applied(graph, op, x)), x[2]);
    return graphProblem(graph, 3, graph.list(Op.Sum, Array.from({ length: copies }, term)), [applied(graph, op, x)]);
  };

  test("agrees with finite differences when interpreted", () => {
    const problem = problemWith(1);
    fc.assert(
      fc.property(point, (x) => expectRightDerivatives(problem, x, [0.7, -1.3])),
      { seed: op, numRuns: 20 },
    );
  });

  test("agrees with finite differences when compiled", () => {
    const problem = problemWith(1100);
    expect(compiledShapes(problem)).toBe(1);
    fc.assert(
      fc.property(point, (x) => expectRightDerivatives(problem, x, [0.7, -1.3])),
      { seed: op, numRuns: 3 },
    );
  });
});

test("random graphs with shared nodes agree with finite differences, before and after a change of parameter", () => {
  for (let seed = 0; seed < 300; seed++) {
    const { problem, x, weights } = randomProblem(seed, 1 + (seed % 10));
    expectRightDerivatives(problem, x, weights);
    expectRightDerivatives(problem.with({ parameters: { p0: -0.2 } }), x, weights);
  }
});

test("random graphs of repeated shapes agree with finite differences", () => {
  let shapes = 0;
  for (let seed = 0; seed < 12; seed++) {
    const { problem, x, weights } = randomProblem(seed, 450);
    shapes += compiledShapes(problem);
    problem.evaluator();
    expectRightDerivatives(problem.with({ parameters: { p0: -0.2 } }), x, weights);
  }
  expect(shapes).toBeGreaterThan(20);
});
