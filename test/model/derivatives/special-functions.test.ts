import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ExpressionWriter } from "../../../lib/display/render/expression-latex.js";
import { graphFromData, graphToData } from "../../../lib/formats/graph-data.js";
import { readNl, sensitivity, solve, writeNl } from "../../../lib/index.js";
import { type Arithmetic, doubles } from "../../../lib/method/numbers/arithmetic.js";
import { evaluateJets, nodesUnder } from "../../../lib/method/numbers/jets.js";
import { manyDigits } from "../../../lib/method/numbers/many-digits.js";
import { nodeValues } from "../../../lib/model/derivatives/node-values.js";
import { NEWER_FUNCTIONS } from "../../../lib/model/formula/functions.js";
import { Op } from "../../../lib/model/graph.js";
import { GraphBuilder } from "../../../lib/model/graph-builder.js";
import type { Problem } from "../../../lib/model/problem.js";
import { comparison, interpolant } from "../../../lib/model/special-nodes.js";
import { scratchFolder } from "../../formats/scratch.js";
import { denseFirst, denseHessian, expectClose, expectRightDerivatives, graphProblem } from "./helpers.js";

const REFERENCE: Record<string, [number, string, string, string][]> = JSON.parse(
  readFileSync(new URL("special-values.json", import.meta.url), "utf8"),
).functions;
const path = scratchFolder()("special.nl");

function built(n: number, build: (b: GraphBuilder, x: number[]) => number, parameters: number[] = []): Problem {
  const b = new GraphBuilder();
  const x = Array.from({ length: n }, (_, j) => b.variable(j));
  return graphProblem(b.graph, n, build(b, x), [], parameters);
}

const called = (name: string, n = 1) => built(n, (b, x) => NEWER_FUNCTIONS.get(name)!.build(b, x));

function curve(p: Problem, x: number): number[] {
  const { values, gradients } = denseFirst(p, [x]);
  return [values[0], gradients[0][0], denseHessian(p, [x])[0][0]];
}

function curveIn<T>(ar: Arithmetic<T>, p: Problem, x: number | string): T[] {
  const { graph, objective } = p.expressions!;
  const parameters = Array.from(p.parameterValues, ar.from);
  const jet = evaluateJets(ar, graph, nodesUnder(graph, [objective]), [ar.from(x)], parameters).get(objective)!;
  return [jet.value, jet.gradient.get(0) ?? ar.zero, jet.hessian.get(0) ?? ar.zero];
}

function expectRelative(actual: number, expected: number, tolerance: number) {
  expect(Math.abs(actual - expected), `${actual} should be ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

describe.each(Object.entries(REFERENCE))("%s", (name, rows) => {
  const p = called(name);

  test("matches the reference in every evaluator of doubles, with both derivatives", () => {
    for (const [x, ...exact] of rows) {
      const { graph, objective } = p.expressions!;
      expectRelative(nodeValues(graph, [x], [])[objective], Number(exact[0]), 1e-14);
      for (const results of [curve(p, x), curveIn(doubles, p, x)])
        results.forEach((result, k) => expectRelative(result, Number(exact[k]), k === 0 ? 1e-14 : 1e-13));
    }
  });

  test("matches it to 40 digits", () => {
    const ar = manyDigits(42);
    for (const [x, ...exact] of rows)
      curveIn(ar, p, x).forEach((result, k) => {
        const error = ar.abs(ar.sub(result, ar.from(exact[k])));
        expect(ar.log10(error), `derivative ${k} at ${x}`).toBeLessThanOrEqual(ar.log10(ar.from(exact[k])) - 40);
      });
  });
});

test("the gamma function has its closed forms, in doubles and in 300 digits", () => {
  const [gamma, lgamma] = [called("gamma"), called("lgamma")];
  expect([1, 5, 23].map((x) => curve(gamma, x)[0])).toEqual([1, 24, 1124000727777607680000]);
  expect([1, 2].map((x) => curve(lgamma, x)[0])).toEqual([0, 0]);
  expect([curve(gamma, -2)[0], curve(lgamma, -2)[0], curve(gamma, 172)[0]]).toEqual([NaN, Infinity, Infinity]);
  const ar = manyDigits(300);
  const digitsShared = (a: unknown, b: unknown) => -ar.log10(ar.sub(a, b));
  expect(digitsShared(curveIn(ar, gamma, 0.5)[0], ar.sqrt(ar.pi()))).toBeGreaterThan(298);
  // (ln Γ)″(1) = ζ(2) = π²/6.
  expect(digitsShared(curveIn(ar, lgamma, 1)[2], ar.div(ar.mul(ar.pi(), ar.pi()), ar.from(6)))).toBeGreaterThan(298);
  expect(ar.isNaN(curveIn(ar, gamma, -3)[0])).toBe(true);
});

test("the normal functions take a mean and a standard deviation", () => {
  expectRelative(denseFirst(called("normcdf", 3), [13.92, 10, 2]).values[0], 0.9750021048517795, 1e-15);
  expectRelative(denseFirst(called("normpdf", 3), [10, 10, 2]).values[0], 0.5 / Math.sqrt(2 * Math.PI), 1e-15);
});

test("the tails of the normal distribution keep their digits in an .nl file", () => {
  for (const name of ["erfc", "normcdf", "lognormcdf"]) {
    writeNl(called(name), path);
    const copy = readNl(path);
    for (const [x, value, slope] of REFERENCE[name].filter(([x]) => (name === "erfc" ? x > 0 : x < 0))) {
      expectRelative(curve(copy, x)[0], Number(value), 1e-12);
      expectRelative(curve(copy, x)[1], Number(slope), 1e-12);
    }
  }
});

test("logsumexp neither overflows nor loses a small term, and has no kink at a tie", () => {
  const p = called("logsumexp", 5);
  const tie = [1000, 1000, -1e300, 1000, 1000];
  const { values, gradients } = denseFirst(p, tie);
  expectClose([values[0] - 1000, ...gradients[0]], [Math.log(4), 0.25, 0.25, 0, 0.25, 0.25], 1e-12);
  expect(p.evaluator().kinks(Float64Array.from(tie), 1)).toEqual([]);
  expectRelative(denseFirst(called("logsumexp", 2), [0, -100]).values[0], Math.exp(-100), 1e-15);
  expectRightDerivatives(p, [0.3, -1, 2, 2, 0.1], [1]);
});

test("a logsumexp of many terms in a few variables needs no entry for each pair of terms", () => {
  // 20,000 terms have 2 × 10⁸ pairs, which is more than a Hessian may hold.
  const p = built(20, (b, x) => {
    const term = (k: number) =>
      b.unary(Op.Sin, b.binary(Op.Add, b.binary(Op.Multiply, b.constant(k % 7), x[k % 20]), b.constant(k)));
    return NEWER_FUNCTIONS.get("logsumexp")!.build(
      b,
      Array.from({ length: 20_000 }, (_, k) => term(k)),
    );
  });
  const x = Array.from({ length: 20 }, (_, j) => j / 20);
  const slopesAt = (h: number) => denseFirst(p, x.with(3, x[3] + h)).gradients[0];
  const [ahead, behind] = [slopesAt(1e-5), slopesAt(-1e-5)];
  expectClose(
    denseHessian(p, x)[3],
    ahead.map((slope, j) => (slope - behind[j]) / 2e-5),
    1e-8,
  );
});

test("xlogy is 0 with no slope in y where x is 0, and says where it fails", () => {
  const p = built(1, (b, [y]) => b.binary(Op.XLogY, b.parameter(0), y), [0]);
  expect(curve(p, 0)).toEqual([0, 0, 0]);
  expect(curveIn(doubles, p, 0)).toEqual([0, 0, 0]);
  expect(curve(p.with({ parameters: { p0: 2 } }), 1)).toEqual([0, 2, -2]);
  const explain = (x: number[]) => called("xlogy", 2).evaluator().explainFailure(Float64Array.from(x));
  expect(explain([1, 0])).toBe("xlogy(x0, x1) in the objective is taken of 1 and 0");
  expect(explain([0, 0])).toMatch(/no finite derivative/);
});

test("a conditional ignores the branch that it does not take", () => {
  const p = built(1, (b, [x]) =>
    NEWER_FUNCTIONS.get("ifelse")!.build(b, [comparison(b, ">", x, b.constant(0)), b.unary(Op.Log, x), x]),
  );
  expect([curve(p, -2), curve(p, 0), curve(p, 1)]).toEqual([
    [-2, 1, 0],
    [0, 1, 0],
    [0, 1, -1],
  ]);
});

describe("interpolation", () => {
  const TABLE = [0, 1, 2.5, 3, 5, 1, 3, 2, -1, 0.5];
  const through = (b: GraphBuilder, kind: "linear" | "spline", ys?: number[]) => {
    const entries = TABLE.map((_, k) => b.parameter(k));
    return interpolant(b, kind, entries.slice(0, 5), ys ?? entries.slice(5));
  };
  const [linear, spline] = (["linear", "spline"] as const).map((kind) =>
    built(1, (b, [x]) => through(b, kind)(x), TABLE),
  );
  /** From SciPy's CubicSpline with natural ends, and beyond the ends by its tangents. */
  const SPLINE = [
    [-1, -1.086904761904762, 2.086904761904762, 0],
    [0, 1, 2.086904761904762, 0],
    [0.4, 1.8292, 2.0451904761904762, -0.2085714285714289],
    [2.5, 2, -5.2613095238095235, -8.928571428571427],
    [2.75, 0.4989955357142858, -6.373363095238095, 0.03214285714285481],
    [4.2, -2.1144, 2.308761904761906, 3.597142857142857],
    [7, 0.5 + 2 * 3.7476190476190485, 3.7476190476190485, 0],
  ];
  const LINEAR = [
    [-1, -1, 2, 0],
    [1, 3, -2 / 3, 0],
    [2.75, 0.5, -6, 0],
    [7, 2, 0.75, 0],
  ];

  test.each([
    ["linear", linear, LINEAR],
    ["spline", spline, SPLINE],
  ] as const)("%s is right in every evaluator, and in an .nl file", (_, p, rows) => {
    writeNl(p, path);
    const ar = manyDigits(30);
    for (const [x, ...expected] of rows) {
      const { graph, objective } = p.expressions!;
      expectClose([nodeValues(graph, [x], TABLE)[objective]], [expected[0]], 1e-14);
      for (const actual of [curve(p, x), curve(readNl(path), x), curveIn(ar, p, x).map(ar.toNumber)])
        expectClose(actual, expected, 1e-14);
    }
  });

  test("follows its parameters, and names points that do not rise", () => {
    expect(curve(linear.with({ parameters: { p6: 5 } }), 0.5)).toEqual([3, 4, 0]);
    const unsorted = spline.with({ parameters: { p2: 0.5 } });
    expect(solve(unsorted).message).toMatch(/spline\(x0, …\) .* points rise, but entry 2, 0.5, follows 1/);
    expect(() => writeNl(unsorted, path)).toThrow(/do not rise/);
    expect(curve(linear, 0.5)).toEqual([2, 2, 0]);
  });

  test("only the linear one has kinks", () => {
    const kinks = (p: Problem, x: number) => p.evaluator().kinks(Float64Array.of(x), 1e-9).length;
    expect([kinks(linear, 1), kinks(linear, 0), kinks(linear, 2), kinks(spline, 1)]).toEqual([1, 0, 0, 0]);
  });

  test("its values may be variables", () => {
    const p = built(6, (b, [x, ...ys]) => through(b, "spline", ys)(x), TABLE);
    for (const [x, value] of SPLINE) expectClose(denseFirst(p, [x, ...TABLE.slice(5)]).values, [value], 1e-14);
    expectRightDerivatives(p, [2.7, ...TABLE.slice(5)], [1]);
    expect(() => built(2, (b, x) => interpolant(b, "linear", x, x)(x[0]))).toThrow(/points depend on a variable/);
  });

  test("sensitivity differentiates by an entry of the table", () => {
    const p = spline.with({ start: [4] });
    const optimum = (p8: number) => solve(p.with({ parameters: { p8 } }), { tolerance: 1e-12 }).objective;
    const result = sensitivity(solve(p), { parameters: ["p8"] });
    expectClose([result.by.p8.objective], [(optimum(-0.9999) - optimum(-1.0001)) / 2e-4], 1e-6);
  });

  test("a saved graph keeps its table, and a damaged one is refused", () => {
    const { graph, objective } = spline.expressions!;
    const data = graphToData(graph);
    expectClose([nodeValues(graphFromData(data, 1, 10), [0.4], TABLE)[objective]], [1.8292], 1e-14);
    expect(() => graphFromData({ ...data, nodes: data.nodes.with(-1, 0) }, 1, 10)).toThrow(/malformed table/);
  });
});

test("each is typeset under its usual symbol", () => {
  const latex = (name: string, n = 1) => {
    const { graph, objective } = called(name, n).expressions!;
    const names = { variables: ["x", "y", "z"], parameterNames: [] };
    return new ExpressionWriter(graph, names).parts(objective, 80).join("");
  };
  expect([latex("lgamma"), latex("lognormcdf"), latex("xlogy", 2), latex("logsumexp", 3)]).toEqual([
    "\\ln\\Gamma(x)",
    "\\ln\\Phi(x)",
    "x\\ln(y)",
    "\\operatorname{logsumexp}(x, y, z)",
  ]);
});
