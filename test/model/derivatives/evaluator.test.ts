import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { problem } from "../../../lib/index.js";
import { erf } from "../../../lib/model/derivatives/error-function.js";
import { Graph, Op } from "../../../lib/model/graph.js";
import { denseFirst, denseHessian, expectClose, graphProblem } from "./helpers.js";
import { randomProblem } from "./random-graphs.js";

const inXY = (minimize: string, subjectTo: string[] = []) => problem({ variables: ["x", "y"], minimize, subjectTo });
const withoutSign = (values: number[]) => values.map((value) => value + 0);

describe.each([
  ["interpreted", 1],
  ["compiled", 1024],
])("when %s", (_, copies) => {
  /** The mean of the copies of (x + y)^p or (x² + y²)^p. */
  function powers(p: number, ofSquares = false) {
    const graph = new Graph();
    const leaf = (j: number) =>
      ofSquares ? graph.binary(Op.Multiply, graph.variable(j), graph.variable(j)) : graph.variable(j);
    const term = () => graph.binary(Op.Power, graph.binary(Op.Add, leaf(0), leaf(1)), graph.constant(p));
    const sum = graph.list(Op.Sum, Array.from({ length: copies }, term));
    return graphProblem(graph, 2, graph.binary(Op.Divide, sum, graph.constant(copies)));
  }

  test.each([
    [0, 0, [1, 0, 0]],
    [1, 0, [0, 1, 0]],
    [2, 0, [0, 0, 2]],
    [3, 0, [0, 0, 0]],
    [2.5, 0, [0, 0, 0]],
    [5, -2, [-32, 80, -160]],
    [-1, -2, [-0.5, -0.25, -0.25]],
  ])("the power %d of %d is right", (p, base, expected) => {
    const { values, gradients } = denseFirst(powers(p), [base, 0]);
    expect(withoutSign([values[0], gradients[0][0], denseHessian(powers(p), [base, 0])[0][0]])).toEqual(expected);
  });

  test("(x² + y²)^1.5 has the Hessian 0 at the origin", () => {
    expect(withoutSign(denseHessian(powers(1.5, true), [0, 0]).flat())).toEqual([0, 0, 0, 0]);
  });
});

test("erf has its tabulated values", () => {
  const table = [0.1124629160182849, 0.8427007929497149, -0.9953222650189527, 0.9999999845827421, 1];
  expectClose([0.1, 1, -2, 4, 30].map(erf), table, 1e-15);
});

test("a function of weight 0 is left out, even where it has no value", () => {
  const model = inXY("(x + y)^2", ["sqrt(log(x) + y) * exp(sqrt(x)) <= 1", "x y <= 1"]);
  expect(denseHessian(model, [-1, 2], [3, 0, 5]).flat()).toEqual([6, 11, 11, 6]);
  expect(denseHessian(inXY("log(x)^2 y", ["x y <= 1"]), [-1, 2], [0, 5]).flat()).toEqual([0, 5, 5, 0]);
});

test("a branch that is not taken cannot spoil the derivatives", () => {
  const graph = new Graph();
  const x = graph.variable(0);
  const root = graph.unary(Op.Sqrt, graph.unary(Op.Log, x));
  const choice = graph.list(Op.If, [graph.binary(Op.Less, graph.constant(1), x), root, graph.unary(Op.Exp, x)]);
  const model = graphProblem(graph, 1, choice, [choice]);
  expect(denseFirst(model, [0])).toEqual({ values: [1, 1], gradients: [[1], [1]] });
  expect(denseHessian(model, [0], [1, 2])).toEqual([[3]]);
  expect(denseFirst(inXY("sqrt(max(x, 0)) + y"), [-1, 0]).gradients).toEqual([[0, 1]]);
});

test("a slope of the form 0 · ∞ is not passed off as 0", () => {
  expect(denseFirst(inXY("cos(sqrt(x)) + y"), [0, 0]).gradients).toEqual([[NaN, 1]]);
});

test("the patterns hold only what can be nonzero, and the linear rows are known", () => {
  const subjectTo = ["z + 2 (x - z/4) <= 1", "y sin(z) <= 1", "(x + y) / a <= 1"];
  const model = problem({ variables: ["x", "y", "z"], minimize: "exp(x) + y", subjectTo, parameters: { a: 2 } });
  const { jacobianPattern, hessianPattern, linearRows } = model.evaluator();
  expect([...jacobianPattern.rowStart]).toEqual([0, 2, 4, 6]);
  expect([...jacobianPattern.column]).toEqual([0, 2, 1, 2, 0, 1]);
  const entries = Array.from(hessianPattern.row, (row, e) => `${row}${hessianPattern.column[e]}`);
  expect(entries.sort()).toEqual(["00", "21", "22"]);
  expect([...linearRows]).toEqual([1, 0, 1]);
});

describe("size", () => {
  test("a chain of 100,000 shared nodes neither overflows nor doubles at each link", () => {
    const graph = new Graph();
    let node = graph.unary(Op.Exp, graph.variable(0));
    for (let k = 0; k < 50_000; k++)
      node = graph.binary(Op.Divide, graph.binary(Op.Add, node, node), graph.constant(2));
    const model = graphProblem(graph, 1, node, [node]);
    expect(denseFirst(model, [0])).toEqual({ values: [1, 1], gradients: [[1], [1]] });
    expect(denseHessian(model, [0], [1, 1])).toEqual([[2]]);
  });

  test.each([Op.Add, Op.Multiply])("the square of 30,000 terms in two variables stays small (operator %d)", (op) => {
    // Both are exp(2 (x + y)), near the origin or exactly. Entries between the terms would pass the limit.
    const [graph, terms] = [new Graph(), 30_000];
    const scale = graph.constant(1 / terms);
    const sum = () => graph.binary(Op.Add, graph.variable(0), graph.variable(1));
    const term = () =>
      op === Op.Add
        ? graph.binary(Op.Multiply, scale, graph.unary(Op.Exp, sum()))
        : graph.unary(Op.Exp, graph.binary(Op.Multiply, scale, sum()));
    const all = Array.from({ length: terms }, term).reduce((left, right) => graph.binary(op, left, right));
    const model = graphProblem(graph, 2, graph.binary(Op.Power, all, graph.constant(2)));
    expectClose(denseHessian(model, [0, 0]).flat(), [4, 4, 4, 4], 1e-9);
  });
});

describe("callers that share an evaluator", () => {
  const everything = ({ problem: model, x, weights }: ReturnType<typeof randomProblem>) => ({
    hessian: denseHessian(model, x, weights),
    ...denseFirst(model, x),
  });

  test("may take turns at different points", () => {
    const sample = randomProblem(3, 9);
    denseFirst(sample.problem, sample.x);
    denseHessian(sample.problem, [0.1, 0.2, 0.3, 0.4], sample.weights);
    denseFirst(sample.problem.with({ parameters: { p0: 0.1 } }), sample.x);
    expect(everything(sample)).toEqual(everything(randomProblem(3, 9)));
  });

  test("may be interrupted anywhere", () => {
    const sample = randomProblem(5, 450);
    const expected = everything(randomProblem(5, 450));
    const work = (k: number) => everything({ ...sample, x: k % 2 ? sample.x : [0.1, 0.2, 0.3, 0.4] });
    for (let round = 0; round < 40; round++) {
      const interrupted = () =>
        runInNewContext("for (let k = 0; ; k++) work(k)", { work }, { timeout: 1 + (round % 5) });
      expect(interrupted).toThrow(/timed out/);
      expect(everything(sample)).toEqual(expected);
    }
  });
});

test.each([
  ["log(x) + y^2", "x"],
  ["x / y", "y"],
  ["x^1.5 + y^3", "x"],
  ["x^(-2) + 2^y", "x"],
  ["sqrt(x^2 + y^2)", "xy"],
  ["log(1 + x^2) + sqrt(exp(y))", ""],
  ["1 / (2 + sin(x)) + log(exp(x) + exp(y))", ""],
  ["asin(tanh(x) / 2) + acos(y)", "y"],
  ["(1 + x x)^y + abs(x)^1.5", ""],
  ["log(1 - x^2) + 1 / (1 + 1 / cosh(y))", "x"],
])("the domain variables of %s are %j", (formula, names) => {
  const { domainVariables } = inXY(formula).evaluator();
  expect(["x", "y"].filter((_, j) => domainVariables[j]).join("")).toBe(names);
});

test.each([
  ["x", "sin(log(x - 1)) <= y", 'log(x - 1) in constraint "c1" is taken of -0.5'],
  ["x / y", "x <= 1", "x / y in the objective divides 0.5 by 0"],
  ["exp(2000 x)", "x <= 1", "exp(2000 * x) in the objective is taken of 1000, and overflows"],
  ["(y - x)^0.3", "x <= 1", "(y - x)^0.3 in the objective raises -0.5 to the power 0.3"],
  ["x + sqrt(y)", "x <= 1", "sqrt(y) in the objective is taken of 0, where it has no finite derivative"],
  ["y^1.5", "x <= 1", "y^1.5 in the objective raises 0 to the power 1.5, where it has no finite second derivative"],
  ["log(x) + sqrt(max(-x, 0))", "x <= 1", undefined],
])("a failure of %s subject to %s is explained", (objective, row, explanation) => {
  expect(inXY(objective, [row]).evaluator().explainFailure(Float64Array.of(0.5, 0))).toBe(explanation);
});

test("kinks are named when they are near", () => {
  const evaluator = inXY("abs(x - 1) + abs(y)", ["max(x, y, 2) <= 5"]).evaluator();
  expect(evaluator.kinks(Float64Array.of(1.00001, 2), 1e-4)).toEqual([
    "abs(x - 1) in the objective",
    'max(x, y, 2) in constraint "c1"',
  ]);
  expect(evaluator.kinks(Float64Array.of(1.5, 1.5), 1e-4)).toEqual([]);
});
