import fc from "fast-check";
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { certificate, problem, solve } from "../../lib/index.js";

import { seededRandom } from "../../lib/support/random.js";

const at = (x: number[], lambda: number[] = [], nu: number[] = []) => ({ x, lambda, nu });
const failing = (result: ReturnType<typeof certificate>) => result.findings.map(({ check }) => check);

const root5 = Math.sqrt(5);
const disc = problem({ minimize: "(x-2)^2 + (y-1)^2", subjectTo: { disc: "x^2 + y^2 <= 1", wall: "x >= -1" } });
const discSolution = at([2 / root5, 1 / root5], [root5 - 1, 0]);

describe("at a regular solution", () => {
  it("gives the margins found by hand", () => {
    const { holds, active, checks, direction } = certificate(disc, discSolution);
    expect([holds, active]).toEqual([true, ["disc"]]);
    expect(checks.independence.value).toBeCloseTo(2, 12);
    expect(checks.strictComplementarity.value).toBeCloseTo(root5 - 1, 12);
    expect(checks.curvature.value).toBeCloseTo(2 * root5, 12);
    expect(direction[0]).toBeCloseTo(-1 / root5, 10);
  });

  it("reports the residuals of the point given, and the margins of the refined one", () => {
    const result = certificate(disc, at(discSolution.x, [root5 - 1 + 1e-7, 0]));
    expect(result.checks.stationarity.value / ((2 * 2e-7) / root5)).toBeCloseTo(1, 6);
    expect(result.checks.strictComplementarity.value).toBeCloseTo(root5 - 1, 12);
  });

  it("counts what an optimal solution leaves of ∇L as the multiplier of a bound nearby", () => {
    const held = problem({ minimize: "x", bounds: { x: [1, null] } });
    const solution = { kind: "solution", problem: held, status: "optimal", z: at([1], [0]) } as never;
    expect([certificate(held, at([1], [0])).kkt, certificate(solution).holds]).toEqual([false, true]);
    expect(certificate(solve(problem({ minimize: "(x - 1e-3)^2", bounds: { x: [0, null] } }))).active).toEqual([]);
  });

  it("judges a maximum by −f", () => {
    const hill = problem({ maximize: "-x^2 - 3 y^2", subjectTo: ["x >= 1"] });
    expect(certificate(hill, at([1, 0], [2])).checks.curvature).toMatchObject({
      verdict: "holds",
      value: expect.closeTo(6, 10),
    });
  });

  it("has no direction to test at a vertex", () => {
    const result = certificate(problem({ minimize: "x + y", subjectTo: ["x >= 0", "y >= 0"] }), at([0, 0], [1, 1]));
    expect([result.holds, result.checks.curvature.value]).toEqual([true, Infinity]);
    expect(result.notes[0]).toMatch(/vertex/);
  });

  it.each([1e-9, 1e9])("does not depend on an objective's scale of %d, or a constraint's", (scale) => {
    const scaled = problem({ minimize: `${scale} * ((x-2)^2 + (y-1)^2)`, subjectTo: ["1e-5 * (1 - x^2 - y^2) >= 0"] });
    expect(certificate(scaled, at(discSolution.x, [(root5 - 1) * scale * 1e5])).holds).toBe(true);
  });

  it("tells a small multiplier or slack from a zero one", () => {
    const barely = (shift: number) => problem({ minimize: `(x + ${shift})^2`, bounds: { x: [0, null] } });
    expect(certificate(barely(1e-7), at([1e-14], [2e-7]))).toMatchObject({ holds: true, active: ["x ≥ 0"] });
    expect(certificate(barely(-1e-7), at([1.000001e-7], [2e-13]))).toMatchObject({ holds: true, active: [] });
    expect(certificate(barely(-1e-7), at([1e-4], [2e-4])).kkt).toBe(false);
  });
});

describe("when an assumption fails", () => {
  it("blames a weakly active constraint, also from a solver's inexact point", () => {
    const weak = problem({ minimize: "x^2 + (y+1)^2", subjectTo: { idle: "x >= 0", floor: "y >= 0" } });
    const inexact = (["exterior", "interior"] as const).map((method) =>
      solve(weak.with({ start: [1, 1] }), { method, tolerance: 1e-6 }),
    );
    for (const result of [certificate(weak, at([0, 0], [0, 2])), ...inexact.map((each) => certificate(each))]) {
      expect(failing(result)).toEqual(["strictComplementarity"]);
      expect(result.checks.strictComplementarity.blame).toEqual(["idle"]);
      expect(result.strongCurvature).toBeCloseTo(2, 10);
    }
  });

  it("does not call a point a minimum when a weak constraint hides a descent", () => {
    const result = certificate(problem({ minimize: "-x^2", subjectTo: ["x >= 0"] }), at([0], [0]));
    expect(result.findings[0].consequence).toMatch(/need not be a local minimum/);
  });

  it("blames every dependent constraint and no other", () => {
    const twice = problem({
      variables: ["x", "y", "u", "v"],
      minimize: "x + y + u + v^2",
      subjectTo: { a: "x >= 0", b: "3 x + v^2 >= 0", c: "y >= 0", d: "u == 0", e: "2 u == 0" },
    });
    const result = certificate(twice, at([0, 0, 0, 0], [0.4, 0.2, 1], [1, 0]));
    expect(failing(result)).toEqual(["independence"]);
    expect(result.checks.independence.blame.toSorted()).toEqual(["a", "b", "d", "e"]);
    expect(result.checks.curvature.value).toBeCloseTo(1.6, 3);
  });

  it("finds a vanishing gradient", () => {
    const flat = problem({ minimize: "x^2 + y^2", subjectTo: { square: "x^2 == 0" } });
    for (const x of [0, 1e-5])
      expect(certificate(flat, at([x, 0], [], [1])).findings[0].cause).toBe(`The gradient of "square" vanishes.`);
  });

  it("sees that curvature vanishes at the solution, though not at the point given", () => {
    const result = certificate(problem({ minimize: "x^4 + y^2" }), at([5e-4, 0]));
    expect(failing(result)).toEqual(["curvature"]);
    expect(result.direction[0]).toBeCloseTo(1, 6);
    expect(certificate(problem({ minimize: "x^4" }), at([5e-4]))).toMatchObject({ kkt: true, holds: false });
  });

  it("blames the constraint that flattens L, or bends it down", () => {
    const outside = (objective: string) => problem({ minimize: objective, subjectTo: { ring: "x^2 + y^2 >= 1" } });
    const circle = certificate(outside("x^2 + y^2"), at([0.6, 0.8], [1]));
    expect(circle.checks.curvature).toMatchObject({ verdict: "fails", blame: ["ring"] });
    const saddle = certificate(outside("3 x^2 + y^2"), at([1, 0], [3]));
    expect(saddle.checks.curvature.value).toBeCloseTo(-4, 10);
    expect(saddle.findings[0].consequence).toMatch(/saddle/);
  });

  it("names a kink, and a point outside the domain", () => {
    expect(failing(certificate(problem({ minimize: "abs(x)^3 + x^2" }), at([0])))).toContain("smoothness");
    const outside = certificate(problem({ minimize: "log(x)" }), at([-1]));
    expect([outside.holds, outside.findings[0].cause]).toEqual([false, expect.stringContaining("log(x)")]);
  });

  it("blames the constraints of a cusp, where no multipliers exist", () => {
    const cusp = problem({
      minimize: "-x",
      subjectTo: { roof: "y <= (1 - x)^3", floor: "y >= 0" },
      variables: ["x", "y"],
    });
    const result = certificate(cusp, at([1 - 1e-7, 0], [1 / 3e-14, 1 / 3e-14]), { tolerance: 0.1 });
    expect([result.kkt, result.checks.independence.blame.toSorted()]).toEqual([true, ["floor", "roof"]]);
  });

  it("does not take a trace amount for an active bound", () => {
    // The minimum lies at e⁻⁶¹, where the slope is 0. At 1e-14 only a multiplier of the bound could cancel it.
    const trace = problem({ minimize: "x * (60 + log(x)) + (y - 1)^2", bounds: { x: [0, null] }, start: { x: 1 } });
    const { active, z } = certificate(trace, at([1e-14, 1], [61 + Math.log(1e-14)]));
    expect(active).toEqual([]);
    expect(Math.log(z.x[0])).toBeCloseTo(-61, 6);
  });

  it("does not take a small slope for none", () => {
    const tilted = problem({ minimize: "1e-7 * x", bounds: { x: [0, 10] } });
    expect(failing(certificate(tilted, at([5], [0, 0])))).toEqual(["stationarity"]);
  });

  it("leaves (1), (5) and (6) undecided away from a KKT point", () => {
    const result = certificate(disc, at([0.9, 0.45], [1.2, -0.01]));
    expect(failing(result)).toEqual(["stationarity", "complementarity"]);
    expect(result.checks.curvature.verdict).toBe("undecided");
  });
});

it("agrees with dense decompositions on random quadratic programs", () => {
  const property = (seed: number, n: number, share: number) => {
    const random = seededRandom(seed);
    const entries = (rows: number) => Matrix.rand(rows, n, { random }).sub(0.5);
    const J = entries(1 + Math.floor(share * (n - 2)));
    const H = entries(n);
    H.add(H.transpose());
    const variables = Array.from({ length: n }, (_, j) => `x${j}`);
    const form = (row: number[]) => row.map((entry, j) => `(${entry}) * x${j}`).join(" + ");
    const quadratic = problem({
      variables,
      minimize: H.to2DArray()
        .map((row, i) => `0.5 * x${i} * (${form(row)})`)
        .join(" + "),
      subjectTo: J.to2DArray().map((row) => `${form(row)} == 0`),
    });
    const { checks } = certificate(quadratic, at(new Array(n).fill(0), [], new Array(J.rows).fill(0)));
    const Z = new EigenvalueDecomposition(J.transpose().mmul(J), { assumeSymmetric: true }).eigenvectorMatrix.subMatrix(
      0,
      n - 1,
      0,
      n - J.rows - 1,
    );
    const m = new EigenvalueDecomposition(Z.transpose().mmul(H).mmul(Z), { assumeSymmetric: true }).realEigenvalues[0];
    expect(checks.independence.value).toBeCloseTo(
      Math.min(...new SingularValueDecomposition(J.transpose()).diagonal),
      8,
    );
    expect(checks.curvature.value).toBeCloseTo(m, 8);
    expect(checks.curvature.verdict).toBe(m > 0 ? "holds" : "fails");
  };
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(fc.property(fc.integer(), fc.integer({ min: 2, max: 9 }), share, property), { seed: 1, numRuns: 60 });
});

it("finds the known spectra of difference operators in 3000 variables", () => {
  const n = 3000;
  const terms = (count: number, term: (i: number) => string) => Array.from({ length: count }, (_, i) => term(i));
  const variables = terms(n, (i) => `x${i}`);
  const origin = new Array(n).fill(0);
  const string = problem({
    variables,
    minimize: `x0^2 + x${n - 1}^2 + ${terms(n - 1, (i) => `(x${i + 1} - x${i})^2`).join("+")}`,
  });
  expect(
    certificate(string, at(origin)).checks.curvature.value / (8 * Math.sin(Math.PI / (2 * n + 2)) ** 2),
  ).toBeCloseTo(1, 6);
  const chain = problem({ variables, minimize: "x0^2", subjectTo: terms(n - 1, (i) => `x${i + 1} == x${i}`) });
  const { checks, holds } = certificate(chain, at(origin, [], origin.slice(1)));
  expect(checks.independence.value / (2 * Math.sin(Math.PI / (2 * n)))).toBeCloseTo(1, 6);
  expect([holds, checks.curvature.value * n]).toEqual([true, expect.closeTo(2, 6)]);
});

it("refuses bad arguments in a sentence", () => {
  expect(() => certificate(disc as never)).toThrow(/takes a solution from solve, or a problem and a point/);
  expect(() => certificate(disc, discSolution, { tolerence: 1 } as never)).toThrow(/did you mean "tolerance"/);
  expect(() => certificate(disc, discSolution, { tolerance: -1 })).toThrow(/must be a positive number/);
  expect(() => certificate(disc, at([1], [0, 0]))).toThrow(/x/);
});
