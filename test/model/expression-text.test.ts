import { expect, test } from "vitest";
import { problem } from "../../lib/index.js";
import { expressionText } from "../../lib/model/expression-text.js";
import { Graph, Op } from "../../lib/model/graph.js";

test.each([
  "x - (y - z)",
  "x / (y * z)",
  "(x + y) * z",
  "-x^2",
  "(-x)^2",
  "(x^y)^z",
  "x^y^z",
  "x^(-y)",
  "atan2(x, y + 1)",
])("%s keeps the brackets that it needs", (formula) => {
  const model = problem({ minimize: formula });
  expect(expressionText(model.expressions!.graph, model.expressions!.objective, model)).toBe(formula);
});

test("a deep expression of exponential length is cut off", () => {
  const graph = new Graph();
  let node = graph.variable(0);
  for (let k = 0; k < 100_000; k++) node = graph.binary(Op.Add, node, node);
  expect(expressionText(graph, node, { variables: ["x"], parameterNames: [] }, 14)).toBe("x + x + x + x…");
});
