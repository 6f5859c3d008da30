// Recurrences and the small matrix functions.
import fc from "fast-check";
import { determinant, Matrix, solve as solveLinear } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { garchSpec } from "../../bench/data-models.js";
import { iterate, problem, readNl, solve, valuesOf, verify, writeNl, type ProblemSpec } from "../../lib/index.js";
import { seededRandom } from "../../lib/support/random.js";
import { scratchFolder } from "../formats/scratch.js";
import { expectClose, expectRightDerivatives } from "./derivatives/helpers.js";
import { valuesAt } from "./values-at.js";

const file = scratchFolder();
const valueOf = (text: string, spec: ProblemSpec = {}) => {
  const p = problem({ minimize: "x^2", start: { x: 2 }, ...spec });
  return valuesOf<number>({ problem: p, x: p.start }, text);
};
const flat = (text: string, spec?: ProblemSpec) => [valueOf(text, spec)].flat(2);

describe("a recurrence", () => {
  const fibonacci = { "F(n)": "n if n < 2 else F(n - 1) + F(n - 2)" };

  it.each<[string, ProblemSpec["where"], unknown]>([
    ["F(70)", fibonacci, 190392490709135],
    ["F(0..6)", fibonacci, [0, 1, 1, 2, 3, 5, 8]],
    ["even(7)", { "even(n)": "1 if n == 0 else odd(n - 1)", "odd(n)": "0 if n == 0 else even(n - 1)" }, 0],
    ["C(20, 10)", { "C(n, k)": "1 if k == 0 or k == n else C(n - 1, k - 1) + C(n - 1, k)" }, 184756],
    ["K(6)", { "K(n)": "1 if n == 0 else sum(K(i) * K(n - 1 - i) for i in 0..n-1)" }, 132],
    ["s(4)", { "s(k)": "[x, 0] if k == 0 else [[0, -1], [2, 0]] * s(k - 1)" }, [8, 0]],
    ["f(3, x)", { "f(k, y)": "y if k == 0 else f(k - 1, y^2)" }, 256],
    ["back(0)", { "back(t)": "1 if t == N else x * back(t + 1)" }, 32],
    ["g(N)", { "g(t)": "0 if t == 0 else g(t - 1) + F(t)", ...fibonacci }, 12],
  ])("gives %s", (text, where, expected) => expect(valueOf(text, { where, parameters: { N: 5 } })).toEqual(expected));

  it("goes 100,000 deep, and adds no variable", () => {
    const p = problem({
      minimize: "h(N)",
      where: { "h(t)": "0 if t == 0 else x + h(t - 1)" },
      parameters: { N: 100_000 },
    });
    expect([p.n, valuesAt(p, [0.5]).objective]).toEqual([1, 50_000]);
    expect(valuesAt(p.with({ parameters: { N: 3 } }), [0.5]).objective).toBe(1.5);
  });

  it.each<[string, string | RegExp]>([
    ["x + h(t - 1)", /"h" is defined by itself.*needs a first value/],
    ["1 if t == 0 else h(5 - t)", /"h" is defined by itself.*h\(3\) → h\(2\) → h\(3\)/],
    ["x if t == 0 else h(t - 0.7)", /"h" must count in whole numbers.*t = 2.3/],
    ["y[t] if t == 0 else y[t] + h(t - 1)", /The index 3 is out of range.*where t = 3/],
  ])("refuses %s", (body, message) => {
    expect(() => valueOf("h(3)", { where: { "h(t)": body }, parameters: { y: [1, 2] } })).toThrow(message);
  });

  it("refuses calls that never reach their first value", () => {
    const where = { "h(t)": "1 if t == 0 else h(t + 1)" };
    expect(() => valueOf("h(1)", { where })).toThrow(/The recurrence "h" does not end.*h\(1\) → h\(2\)/);
  });

  it("fits a GARCH model to 2000 returns, where a plain loop finds the likelihood level and falling all round", () => {
    const spec = garchSpec(seededRandom(1), 2000);
    const returns: number[] = spec.parameters.r;
    const mean = returns.reduce((sum, r) => sum + r) / 2000;
    const likelihood = ([w, a, b]: number[]) => {
      let [h, sum] = [returns.reduce((sum, r) => sum + (r - mean) ** 2, 0) / 1999, 0];
      for (const r of returns) [sum, h] = [sum - (Math.log(h) + (r * r) / h) / 2, w + a * r * r + b * h];
      return sum;
    };
    const { status, objective, x } = solve(problem(spec));
    expect([status, x.length]).toEqual(["optimal", 3]);
    expect(objective).toBeCloseTo(likelihood(x), 8);
    x.forEach((value, j) => {
      const [below, above] = [-1e-6, 1e-6].map((step) => likelihood(x.with(j, value + step)) - objective);
      expect(Math.max(below, above)).toBeLessThan(0);
      expect(Math.abs(above - below) / 2e-6).toBeLessThan(1e-3);
    });
    expectClose(x, [0.1, 0.1, 0.8], 0.1);
  });
});

describe("the matrix functions", () => {
  const A = [[1, 2, 3], [4, 6, 8]]; // prettier-ignore

  it.each<[string, number[]]>([
    ["var([1, 2, 3, 6])", [14 / 3]],
    ["np.var([1, 2, 3, 6])", [14 / 4]],
    ["var(A, axis=1)", [1, 4]],
    ["var(i for i in 1..3)", [1]],
    ["norm(A, axis=0)", [17 ** 0.5, 40 ** 0.5, 73 ** 0.5]],
    ["norm(A, axis=1)^2", [14, 116]],
    ["norm(A, 1, axis=1)", [6, 18]],
    ["linspace(0, x, 5)", [0, 0.5, 1, 1.5, 2]],
    ["vcat(x, A[0], [7, 8])", [2, 1, 2, 3, 7, 8]],
    ["vcat(A, [7, 8, 9])'", [1, 4, 7, 2, 6, 8, 3, 8, 9]],
    ["solve([[0, 1, 0], [0, 0, x], [4, 0, 0]], [1, 2, 3])", [0.75, 1, 1]],
    ["solve([[1e-30, 1e-10], [1e20, 2e40]], [2e-30, 3e20]) .* [1, 1e20]", [1, 1]],
    ["det([[0, x], [3, 0]])", [-6]],
  ])("%s", (text, expected) => expectClose(flat(text, { parameters: { A } }), expected, 1e-14));

  it("have entries, even in a problem that declares no array", () => {
    expect(valueOf("solve([[x, 0], [0, 4]], [[6, 1], [1, 1]])[0][0] + vcat(x, 5)[1] + linspace(1, x, 3)[0]")).toBe(9);
  });

  it("agree with ml-matrix", () => {
    const check = (n: number, seed: number) => {
      const random = seededRandom(seed);
      const [M, B] = [n, 2].map((columns) => Matrix.random(n, columns, { random }).sub(0.5));
      const S = M.transpose().mmul(M).add(Matrix.eye(n));
      const parameters = { M, B, S };
      expectClose(flat("det(M)", { parameters }), [determinant(M)], 1e-12);
      expectClose(flat("logdet(S)", { parameters }), [Math.log(determinant(S))], 1e-12);
      expectClose(flat("solve(M, B)", { parameters }), solveLinear(M, B).to1DArray(), 1e-9);
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 7 }), fc.nat(), check), { seed: 1, numRuns: 25 });
  });

  it("logdet has no value outside the positive definite matrices", () => {
    expect(valueOf("logdet(-x * eye(2))")).toBeNaN();
  });

  it("finds the D-optimal design for a parabola: a third at each end and in the middle", () => {
    const design = problem({
      variables: { w: 21 },
      maximize: "logdet(V' * diag(w) * V)",
      where: { t: "linspace(-1, 1, 21)", V: "hcat(1, t, t^2)" },
      subjectTo: ["sum(w) == 1"],
      bounds: { w: [0, null] },
      start: { w: 1 / 21 },
    });
    const { status, objective, x } = solve(design);
    expect(status).toBe("optimal");
    expectClose([objective, ...x], [Math.log(4 / 27), ...x.map((_, k) => (k % 10 === 0 ? 1 / 3 : 0))], 1e-6);
  });

  it.each([
    ["det(A)", `"det" takes a square matrix`],
    ["det(eye(11))", "at most 10 rows"],
    ["solve(eye(2), [1, 2, 3])", "The shapes do not match"],
    ["vcat(A, [1, 2])", "The shapes do not match"],
    ["linspace(0, 1, 1)", "at least its two ends"],
    ["inv(A)", "write solve(A, b)"],
    ["A - mean(A, axis=0)", `to use "mean(A, axis=0)" with each row, write (ones(2) * mean(A, axis=0)')`],
    ["A - [1, 2]", "with each column, write"],
  ])("refuses %s", (text, message) => expect(() => valueOf(text, { parameters: { A } })).toThrow(message));

  it("the way that an error shows to take a row from each row works", () => {
    expect(flat("A - (ones(2) * mean(A, axis=0)')", { parameters: { A } })).toEqual([-1.5, -2, -2.5, 1.5, 2, 2.5]);
  });

  it.each(["var", "det", "logdet", "solve", "linspace", "vcat"])("a value may still be called %s", (name) => {
    const parameters = { [name]: 3, v: [1, 2] };
    expect(valueOf(`${name}(1 + x) + sum(${name}(v)) + ${name} (x)`, { parameters })).toBe(9 + 9 + 6);
    expect(problem({ minimize: `${name}^2 + ${name}(1 - x)` }).variables).toEqual([name, "x"]);
  });
});

describe.each([
  "det(X)",
  "logdet(X' * X + eye(3))",
  "sum(solve(X + 4 * eye(3), X[0]))",
  "var(X) + dot(var(X, axis=0), X[1])",
  "dot(norm(X + 3, axis=1), norm(X, axis=0)^2)",
  "dot(exp(linspace(X[0, 0], X[1, 1], 6)), vcat(X[0], X[2]))",
  "h(6)",
])("%s", (formula) => {
  const spec = {
    variables: { X: [3, 3] },
    where: { "h(t)": "X[0, 0] if t == 0 else sin(X[t % 3, 1] * h(t - 1)) + X[2, 2]" },
  };
  const p = problem({ ...spec, minimize: formula });
  const point = fc.array(
    fc.integer({ min: -10, max: 10 }).map((k) => k / 10),
    { minLength: 9, maxLength: 9 },
  );

  it("has the derivatives of its finite differences", () => {
    fc.assert(
      fc.property(point, (x) => void expectRightDerivatives(p, x, [1])),
      { seed: 2, numRuns: 8, examples: [[new Array(9).fill(0)]] },
    );
  });

  it("is written to .nl", () => {
    writeNl(p, file("operation.nl"));
    const [x] = fc.sample(point, { seed: 3, numRuns: 1 });
    expectClose([valuesAt(readNl(file("operation.nl")), x).objective], [valuesAt(p, x).objective], 1e-12);
  });

  it("converges far past doubles in many digits, and has its solution proved", () => {
    const r = solve(problem({ ...spec, minimize: `${formula} + 20 * norm(X - 0.5)^2` }));
    expect(iterate(r.problem, r.z, { digits: 50, steps: 4 }).log10Errors.at(-1)).toBeLessThan(-30);
    const { proved, objective } = verify(r);
    expect(proved).toBe(true);
    expectClose(objective as number[], [r.objective, r.objective], 1e-9);
  });
});
