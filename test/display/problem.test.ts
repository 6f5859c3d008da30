import katex from "katex";
import { describe, expect, it } from "vitest";
import { ExpressionWriter, symbolLatex } from "../../lib/display/render/expression-latex.js";
import { gallery, problem, toText } from "../../lib/index.js";
import { Graph, Op } from "../../lib/model/graph.js";
import { latexOf, sizeOf } from "./support.js";

function written(minimize: string) {
  const p = problem({ minimize });
  const { graph, objective } = p.expressions!;
  return new ExpressionWriter(graph, p)
    .parts(objective, Infinity)
    .join("")
    .replace(/\\,|\s/g, "");
}

describe("an expression", () => {
  it.each([
    ["x - (y - z)", "x-(y-z)"],
    ["x - (y + z) + 1", "x-(y+z)+1"],
    ["(x + y) * (x - y)", "(x+y)(x-y)"],
    ["(-x + y) * z", "(-x+y)z"],
    ["-x^2", "-x^{2}"],
    ["(-x)^2", "(-x)^{2}"],
    ["(x^2)^3", "(x^{2})^{3}"],
    ["(2 x)^y", "(2x)^{y}"],
    ["x * -y", "x(-y)"],
    ["x * 2", "x\\cdot2"],
    ["y - -2 * x", "y-(-2x)"],
    ["x^(1/(y z))", "x^{1/(yz)}"],
    ["(x/y)^2", "\\Bigl(\\frac{x}{y}\\Bigr)^{2}"],
    ["sqrt(x) + abs(y) + log(z)", "\\sqrt{x}+\\left|y\\right|+\\ln(z)"],
    ["1e-9 * pi * x", "10^{-9}\\pix"],
  ])("%s has the brackets that it needs and no others", (formula, latex) => {
    expect(written(formula)).toBe(latex);
  });

  it.each([
    ["x1", "x_{1}"],
    ["x_max", "x_{\\mathit{max}}"],
    ["v[2,3]", "v_{2,3}"],
    ["theta", "{\\theta}"],
    ["λ_2", "{\\lambda}_{2}"],
    ["x-y", "\\text{x-y}"],
  ])("writes the name %s as a symbol", (name, latex) => {
    expect(symbolLatex(name)).toBe(latex);
  });

  it("is broken between the terms of an outer sum only", () => {
    const p = problem({ minimize: "2 * (x * (1 - y) + z)" });
    const { graph, objective } = p.expressions!;
    expect(new ExpressionWriter(graph, p).parts(objective, 5)).toEqual(["2\\,(x\\,(1 - y)", "+ z)"]);
  });

  it("stays short however deep or shared the graph is", () => {
    const graph = new Graph();
    let node = graph.variable(0);
    for (let i = 0; i < 100_000; i++) node = graph.binary(i % 2 ? Op.Multiply : Op.Divide, node, node);
    const latex = new ExpressionWriter(graph, { variables: ["x"], parameterNames: [] }).parts(node, 50).join("");
    expect(latex.length).toBeLessThan(10_000);
  });
});

describe("a problem", () => {
  it("is stated as it was written, with its sizes", () => {
    const p = problem({
      maximize: "a x y",
      subjectTo: { budget: "x + 2 y <= a", tie: "x == y^2", band: "0 <= x - y <= 1" },
      bounds: { x: [0, null] },
      parameters: { a: 3 },
    });
    expect(toText(p).split("\n")).toEqual([
      "Problem: 2 variables · 2 inequalities · 1 equation · 1 bound",
      "maximise    a * x * y",
      "subject to  x + 2 * y ≤ a   (budget)",
      "            x = y^2   (tie)",
      "            0 ≤ x - y ≤ 1   (band)",
      "            x ≥ 0",
      "where       a = 3",
    ]);
  });

  it("can be typeset, for the whole gallery", () => {
    const scalable = [gallery.control(30), gallery.obstacle(8), gallery.chain(30), gallery.rocket(30)];
    for (const p of [...gallery.all, ...scalable])
      expect(() => katex.renderToString(latexOf(p)[0], { displayMode: true, strict: "error" }), p.name).not.toThrow();
  });

  it("stays small with thousands of variables", () => {
    expect(sizeOf(gallery.control(3000))).toBeLessThan(4000);
  });

  it("is listed in the gallery", () => {
    for (const { name } of gallery.all) expect(toText(gallery)).toMatch(new RegExp(`^${name} `, "m"));
  });
});
