import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { twoSidedQuantile } from "../../lib/analysis/uncertainty/quantiles.js";
import * as epm from "../../lib/index.js";
import { plotFit, problem, solve, uncertainty, type ProblemSpec, type UncertaintyOptions } from "../../lib/index.js";
import { seededRandom } from "../../lib/support/random.js";

const of = (spec: ProblemSpec, options?: UncertaintyOptions) => uncertainty(solve(problem(spec)), options);
function expectDigits(actual: number[], expected: number[], digits = 6) {
  expect(actual).toHaveLength(expected.length);
  expected.forEach((value, k) =>
    expect(Math.abs(actual[k] / value - 1), `${actual[k]} for ${value}`).toBeLessThan(10 ** -digits),
  );
}

// The data of the four fits are from NIST's Statistical Reference Datasets, which are in the public domain. Unless a test
// derives its own, the expected figures are from SciPy 1.17.1: √diag of the covariance that
// curve_fit(f, x, y, p0, jac=exact, xtol=1e-15, ftol=1e-15) returns.
const bod = { x: [1, 2, 3, 5, 7, 10], y: [109, 149, 149, 191, 213, 224] };
const BOD = { parameters: bod, start: { a: 200, b: 0.5 }, where: { r: "a * (1 - exp(-b * x)) - y" } };
const BOD_ERRORS = [12.3545152, 0.104559932];

describe("least squares", () => {
  // prettier-ignore
  it.each<[string, string, ProblemSpec["start"], number[], number[], number[]]>([
    ["Misra1a", "a * (1 - exp(-b * x))", { a: 250, b: 5e-4 },
      [77.6, 114.9, 141.1, 190.8, 239.9, 289, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760],
      [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.4, 75.47, 81.78],
      [2.70700752, 7.26686884e-6]],
    ["DanWood", "a * x^b", { a: 0.7, b: 4 }, [1.309, 1.471, 1.49, 1.565, 1.611, 1.68],
      [2.138, 3.421, 3.597, 4.34, 4.882, 5.66], [0.0182819738, 0.0517266109]],
    ["BoxBOD", "a * (1 - exp(-b * x))", { a: 100, b: 0.75 }, bod.x, bod.y, BOD_ERRORS],
    ["Rat42", "a / (1 + exp(b - c * x))", { a: 75, b: 2.5, c: 0.07 }, [9, 14, 21, 28, 42, 57, 63, 70, 79],
      [8.93, 10.8, 18.59, 22.33, 39.35, 56.11, 61.73, 64.62, 67.08], [1.73402834, 0.0882952175, 0.00344656634]],
  ])("matches SciPy on %s", (_, model, start, x, y, errors) => {
    const u = of({ minimize: `sum((${model} - y)^2)`, parameters: { x, y }, start });
    expectDigits(Object.values(u.errors), errors);
    expectDigits(u.covariance.diag().map(Math.sqrt), errors);
  });

  it.each<ProblemSpec>([
    { minimize: "r' * r / 2" },
    { minimize: "1e-9 * mean(r .* r) + 3e-9" },
    { minimize: "norm(r)" },
    { maximize: "-sum(abs(r[i])^2 for i in 0..5)" },
  ])("reads %j", (spec) => {
    const u = of({ ...BOD, ...spec });
    expectDigits([u.errors.a, u.errors.b, u.sigma!], [...BOD_ERRORS, 17.088072]);
  });

  it("takes weights as relative, or as known errors", () => {
    const parameters = { ...bod, s: [5, 5, 10, 10, 20, 20] };
    for (const minimize of ["sum((r / s)^2)", "sum(r^2 / s^2)", "dot(r, r / s^2)"]) {
      const r = solve(problem({ ...BOD, parameters, minimize }));
      expectDigits(Object.values(uncertainty(r).errors), [13.5130571, 0.132712915]);
      expectDigits(Object.values(uncertainty(r, { absolute: true }).errors), [8.10616174, 0.0796113231]);
    }
  });

  it("takes a matrix of weights, as SciPy takes a covariance for its sigma", () => {
    const C = new Matrix(bod.x.map((_, i) => bod.x.map((_, j) => 0.5 ** Math.abs(i - j))));
    const parameters = { ...bod, C, W: inverse(C) };
    for (const minimize of ["r' * W * r", "dot(r, solve(C, r))"]) {
      const r = solve(problem({ ...BOD, parameters, minimize }));
      expectDigits(Object.values(uncertainty(r).errors), [18.1631533, 0.140227379]);
      expectDigits(Object.values(uncertainty(r, { absolute: true }).errors), [0.928877109, 0.00717133203]);
    }
  });

  it("has intervals that hold the truth where the data are exact", () => {
    const parameters = { x: bod.x, y: bod.x.map((x) => 2 * Math.exp(-x / 2)) };
    const u = of(
      { minimize: "sum((a * exp(-k * x) + c - y)^2)", parameters, start: { a: 1, k: 1 } },
      { profile: true },
    );
    expect(u.warnings).toEqual([]);
    for (const end of [...u.profiles.c, ...u.intervals.c]) expect(end).toBeCloseTo(0, 13);
  });

  it("does not count a point of weight 0", () => {
    const parameters = { x: [...bod.x, 4], y: [...bod.y, 900], w: [1, 1, 1, 1, 1, 1, 0] };
    expectDigits(Object.values(of({ ...BOD, parameters, minimize: "sum(w .* r^2)" }).errors), BOD_ERRORS);
  });

  it("gives the errors of formulas, and profile intervals that do not depend on how the model is stated", () => {
    const u = of(
      { ...BOD, minimize: "sum(r^2)" },
      { of: { half: "log(2) / b", both: "[a, 2 b]" }, profile: ["b", "half"] },
    );
    const { b } = u.values;
    expectDigits([u.errors.half, u.errors["both[1]"]], [(Math.LN2 / b ** 2) * BOD_ERRORS[1], 2 * BOD_ERRORS[1]]);
    // By Brent's method on the sum of squares with a eliminated, which enters linearly.
    const ends = [0.3025896226931189, 1.0730532049514063];
    expectDigits([...u.profiles.b, ...u.profiles.half], [...ends, Math.LN2 / ends[1], Math.LN2 / ends[0]], 5);
    expect(u.lopsided).toContain("b");
  });

  it("covers the truth 95% of the time", () => {
    const [random, t, trials] = [seededRandom(7), [0, 0.5, 1, 2, 3, 4], 400];
    const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const p = problem({ minimize: "sum((a * exp(-k * t) - y)^2)", parameters: { t, y: t }, start: { a: 2, k: 0.5 } });
    const covered = { a: 0, k: 0 };
    for (let trial = 0; trial < trials; trial++) {
      const y = t.map((time) => 2 * Math.exp(-0.5 * time) + 0.05 * normal());
      const { intervals } = uncertainty(solve(p.with({ parameters: { y } })));
      for (const [name, truth] of [
        ["a", 2],
        ["k", 0.5],
      ] as const)
        // prettier-ignore
        covered[name] += Number(intervals[name][0] <= truth && truth <= intervals[name][1]);
    }
    // Within 2.3 standard deviations of the count. The normal quantile in place of Student's would cover 88%.
    for (const count of Object.values(covered)) expect(Math.abs(count / trials - 0.95)).toBeLessThanOrEqual(0.025);
  });

  it("has the quantiles of scipy.stats", () => {
    const quantiles = [1, 2, 3, 10, 1001, Infinity].map((count) => twoSidedQuantile(0.95, count));
    const expected = [
      12.706204736174694, 4.302652729749462, 3.1824463052837078, 2.228138851986274, 1.9623367052808798,
      1.959963984540054,
    ];
    expectDigits([...quantiles, twoSidedQuantile(0.99, 5)], [...expected, 4.032142983555228], 11);
  });

  it("takes expressions and formulas for a model", () => {
    const m = epm.model();
    const c = m.vector("c", 1);
    m.minimize(epm.expr`sum((${c[0]} - ${[1, 2, 6]})^2)`);
    const u = uncertainty(solve(m.build()), { of: { twice: epm.expr`2 * ${c[0]}`, thrice: "3 c[0]" } });
    expectDigits(
      Object.values(u.errors),
      [1, 2, 3].map((factor) => factor * Math.sqrt(7 / 3)),
    );
  });
});

describe("likelihoods, against closed forms", () => {
  const y = [1.2, 0.7, 2.9, 1.8, 3.4];
  const likelihood = true;

  it("normal: σ/√n and σ/√(2n)", () => {
    const u = of(
      { minimize: "sum(log(s) + ((y - m) / s)^2 / 2)", parameters: { y }, start: { m: 1, s: 1 } },
      { likelihood },
    );
    const s = Math.sqrt(y.reduce((sum, each) => sum + (each - 2) ** 2, 0) / 5);
    expectDigits([u.errors.m, u.errors.s], [s / Math.sqrt(5), s / Math.sqrt(10)]);
    expect(u.correlation.get(0, 1)).toBeCloseTo(0, 8);
  });

  it("exponential: λ/√n, and a profile where the deviance is 1.96²", () => {
    const u = of(
      { maximize: "sum(log(k) - k * y)", parameters: { y }, start: { k: 1 } },
      { likelihood, profile: true },
    );
    expectDigits([u.errors.k], [0.5 / Math.sqrt(5)]);
    expectDigits(
      u.profiles.k.map((k) => 10 * (2 * k - 1 - Math.log(2 * k))),
      [3.8414588, 3.8414588],
      5,
    );
  });

  it("multinomial, with its equation: (diag p − ppᵀ)/n", () => {
    const spec = {
      maximize: "dot(n, log(p))",
      subjectTo: ["sum(p) == 1"],
      parameters: { n: [20, 30, 50] },
      start: { p: [0.3, 0.3, 0.3] },
    };
    const u = of(spec, { likelihood, of: { all: "sum(p)" } });
    const p = [0.2, 0.3, 0.5];
    expectDigits(
      u.covariance.to1DArray(),
      p.flatMap((a, i) => p.map((b, j) => ((i === j ? a : 0) - a * b) / 100)),
    );
    expect([u.states.all, u.errors.all]).toEqual(["fixed", 0]);
  });

  it("from callbacks", () => {
    const p = epm.callbackProblem({ variables: ["m"], start: [0], minimize: ([m]) => 2 * (m - 1) ** 2 });
    const u = uncertainty(solve(p), { likelihood, of: { growth: "exp(3 m)" }, profile: true });
    expectDigits([u.errors.m, u.errors.growth], [0.5, 1.5 * Math.exp(3)], 4);
    expect([u.lopsided, Object.keys(u.profiles)]).toEqual([["growth"], ["m"]]);
    expect(() => uncertainty(solve(p))).toThrow("cannot see the residuals");
  });
});

describe("what the data do not settle", () => {
  // Through the origin, the slope is 29/14 and the sum of squares 69 − 29²/14. With an intercept, that would be −3.
  const parameters = { t: [1, 2, 3], y: [1, 2, 8] };
  const slope = 29 / 14;
  const error = Math.sqrt((69 - 29 ** 2 / 14) / 2 / 14);

  it.each<ProblemSpec>([{ bounds: { c: [0, null] } }, { subjectTo: ["2 c >= 0"] }])("a variable held by %j", (spec) => {
    const u = of({ minimize: "sum((c + b * t - y)^2)", parameters, ...spec }, { profile: ["c"] });
    expect([u.states, u.errors.c, u.degreesOfFreedom]).toEqual([{ c: "on a bound", b: "free" }, NaN, 2]);
    expectDigits([u.values.b, u.errors.b], [slope, error]);
    expect(u.profiles.c[0]).toBeCloseTo(0, 5);
    expect(u.profiles.c[1]).toBeGreaterThan(1);
    expect(epm.toText(u)).toContain("on a bound");
  });

  it.each([false, true])("a product of two variables, with likelihood %s", (likelihood) => {
    const spec = { minimize: "sum((a * b * t - y)^2) / 2", parameters, start: { a: 1, b: 3 } };
    const u = of(spec, { of: ["a * b"], likelihood });
    expect([u.errors.a, u.states.b]).toEqual([Infinity, "not determined"]);
    expectDigits([u.errors["a * b"]], [likelihood ? 14 ** -0.5 : error]);
    expect(u.warnings.join()).toContain("do not determine");
  });

  it("an amplitude beside a shift, whose profile has no end before the numbers overflow", () => {
    const spec = { minimize: "sum((a * exp(b + k * t) - y)^2)", parameters, start: { a: 1, k: 1 } };
    const r = solve(problem(spec));
    const u = uncertainty(r, { profile: ["b"] });
    expect(r.undetermined).toEqual([0, 1]);
    expect(u.states).toEqual({ a: "not determined", b: "not determined", k: "free" });
    expect([u.profiles.b, u.warnings.length]).toEqual([[-Infinity, Infinity], 1]);
  });

  it("a curve that never levels off, whose profile must not jump across the pole at K = −S", () => {
    const parameters = { S: [0, 1, 2, 3, 4, 5, 6, 7], v: [0, 1.1, 1.9, 3.1, 3.9, 5.1, 5.9, 6.95] };
    const u = of({ minimize: "sum((V * S / (K + S) - v)^2)", parameters, start: { V: 1, K: 1 } }, { profile: ["K"] });
    // By Brent's method on the sum of squares with V eliminated.
    expectDigits([u.profiles.K[0]], [53.4726255], 5);
    expect(u.profiles.K[1]).toBe(Infinity);
  });

  it("a slope that is stated as a square, and so is level at 0", () => {
    const u = of({ minimize: "sum((c - k^2 * t - y)^2)", parameters, start: { k: 1 } }, { profile: ["k"] });
    // With s = k², the sum of squares rises by 2s² + 14s from 86/3.
    const end = Math.sqrt((Math.sqrt(49 + 2 * u.quantile ** 2 * u.sigma! ** 2) - 7) / 2);
    expectDigits([u.sigma! ** 2 * u.degreesOfFreedom!, ...u.profiles.k], [86 / 3, -end, end], 5);
  });

  it("a variable that only an equation ties to the fit, in any units", () => {
    const u = of({ minimize: "sum((b * t - y)^2)", subjectTo: ["c == 1e12 * b"], parameters });
    expectDigits([u.errors.b, u.errors.c], [error, 1e12 * error]);
    expect(u.lopsided).toEqual([]);
  });

  it("no residual to spare", () => {
    const u = of({ minimize: "(a - 1)^2 + (a + b - 3)^2" });
    expect(u.errors).toEqual({ a: Infinity, b: Infinity });
    expect(epm.toText(u)).toContain("no more residuals");
  });

  it.each<[ProblemSpec, UncertaintyOptions, string]>([
    [{ minimize: "sum(abs(b * t - y)^3)" }, {}, "give { likelihood: true }"],
    [{ minimize: "(b - 1) * (b - 3)" }, {}, "the term (b - 1) * (b - 3)"],
    [{ minimize: "norm(b * t - y)" }, { of: { h: "log(-b)" } }, `"h" of uncertainty is NaN`],
    [{ minimize: "b^2", subjectTo: ["b >= 1", "b <= 0"] }, {}, `the status "infeasible"`],
    [{ minimize: "norm(b * t - y)" }, { absolute: true }, "must be χ² itself"],
    [{ minimize: "norm(b * t - y)" }, { level: 95 }, "between 0 and 1"],
    [{ minimize: "norm(b * t - y)" }, { profile: ["c"] }, `Unknown name "c"`],
    [{ minimize: "norm(b * t - y)" }, { of: { h: "1 / k" } }, `Unknown name "k"`],
  ])("refuses %j with %j", (spec, options, message) =>
    expect(() => of({ parameters, ...spec }, options)).toThrow(message),
  );
});

it("shows each figure to its error's second digit", () => {
  const text = epm.toText(of({ ...BOD, minimize: "sum(r^2)" }));
  expect(text).toMatch(/a +214 +12 +180 +248/);
  expect(text).toMatch(/b +0\.55 +0\.10 +0\.26 +0\.84/);
});

describe("plotFit", () => {
  const S = [0.5, 1, 2, 4, 8, 16];
  const enzyme = S.map(() => "wild").concat(S.map(() => "mutant"));
  const parameters = { enzyme, S: [...S, ...S], v: [2.1, 3.2, 5.1, 6.6, 8.1, 8.8, 0.7, 1.1, 2.1, 3.0, 4.1, 4.7] };
  const kinetics = { variables: { V: "enzyme", K: "enzyme" }, parameters, start: { V: 5, K: 1 } };

  it.each([
    "sum((V[enzyme] .* S / (K[enzyme] + S) - v)^2)",
    "sum((v[i] - V[enzyme[i]] * S[i] / (K[enzyme[i]] + S[i]))^2 for i in 0..11)",
  ])("draws a curve and a band for each group of %s", (minimize) => {
    const u = of({ ...kinetics, minimize });
    expectDigits(Object.values(u.errors), [0.131272425, 0.195019433, 0.0836128234, 0.331110859]);
    const mutant = plotFit(u, { prediction: true }).data.filter(({ name }) => name === "mutant");
    const [prediction, confidence, data, curve] = mutant.map(({ y }) => y as number[]);
    expect(data).toEqual(parameters.v.slice(6));
    // At S = 16: SciPy's fitted value, and t₈ √(gᵀ C g) with its covariance C.
    const [value, half] = [4.764225912477642, 0.21574944258408635];
    const wider = Math.hypot(half, u.quantile * u.sigma!);
    expectDigits(
      [curve[199], confidence[199], confidence[200], prediction[199]],
      [value, value + half, value - half, value + wider],
      4,
    );
  });

  it("groups by a column of numbers that is named", () => {
    const I = enzyme.map((name) => Number(name === "mutant"));
    const r = solve(
      problem({
        minimize: "sum((V * S / (K + S) / (1 + I / J) - v)^2)",
        parameters: { ...parameters, I },
        start: { V: 5, K: 1, J: 1 },
      }),
    );
    const curves = plotFit(r, { group: "I" }).data.filter(({ x }) => x.length === 200);
    expect(curves.map(({ name }) => name)).toEqual(["I = 0", "I = 1"]);
  });

  it("gives a bar to each fitted value, where other inputs scatter them", () => {
    const parameters = { t: [0, 1, 2, 3], s: [1, 0, 1, 0], y: [5, 1, 7, 2] };
    const u = of({ minimize: "sum((a * t + b * s - y)^2)", parameters }, { of: { fitted: "a * t + b * s" } });
    const bars = plotFit(u, { x: "t" }).data.find(({ name }) => name === "95% confidence")!.y as number[];
    expectDigits([bars[4], bars[3], bars[7], bars[6]], [...u.intervals["fitted[1]"], ...u.intervals["fitted[2]"]], 4);
  });

  const fixture = (name: string) => solve(epm.readProblem(`test/fixtures/fit-with-${name}.json`));
  const y = [2.02, 1.19, 0.75, 0.44, 0.28, 0.15];
  const drawn = (r: epm.Solution, options?: epm.FitOptions) => plotFit(r, { x: "t", ...options }).data[0].y;

  it("takes neither a background nor a prior for the data", () => {
    expect(() => drawn(fixture("background"))).toThrow(`cannot tell whether "y" or "bg" holds the observations`);
    expect(drawn(fixture("background"), { y: "y" })).toEqual(y);
    expect(drawn(fixture("background"), { y })).toEqual(y);
    expect(plotFit(fixture("background"), { y: "y" }).data[0].x).toEqual([0, 1, 2, 3, 4, 5]);
    expect(drawn(fixture("prior"))).toEqual(y);
  });

  it.each<[string, string | number[]]>([
    ["sum((a * exp(-k * t) + bg - y)^2)", y],
    ["sum((y - (bg + a * exp(-k * t)))^2)", y],
    ["sum((a - k * t - log(y))^2)", y.map((value) => expect.closeTo(Math.log(value), 4))],
    ["sum((y - 2 * bg - a * exp(-k * t))^2)", y],
    ["sum((log(y) - t - a * exp(-k * t))^2)", y.map((value) => expect.closeTo(Math.log(value), 4))],
    ["sum((log(y) - bg - a + k * t)^2)", "cannot tell"],
    ["sum(a * exp(-k * t) - y .* (log(a) - k * t)) + sum(([a, k] - prior)^2)", "finds no"],
    ["sum((y - bg + a * exp(-k * t))^2)", "cannot tell"],
    ["sum((a * exp(-k * t) - y)^2) + sum((a * t - bg)^2)", "cannot tell"],
    ["sum((a * exp(-(t - k)^2 / 9) / y - 1)^2)", "finds no"],
    ["sum(a * exp(-(t - k)^2 / 9) - y .* (log(a) - (t - k)^2 / 9))", "finds no"],
  ])("reads %s", (minimize, expected) => {
    const p = problem({
      minimize,
      parameters: { t: [0, 1, 2, 3, 4, 5], y, bg: y.map(() => 0.01), prior: [1, 1] },
      start: { a: 1, k: 1 },
    });
    const draw = () => drawn({ problem: p, x: [1, 1] } as epm.Solution);
    if (typeof expected === "string") expect(draw).toThrow(expected);
    else expect(draw()).toEqual(expected);
  });

  it("has no band for a new point whose weight is not known", () => {
    const u = of({ ...BOD, minimize: "sum((r / x)^2)" });
    expect(() => plotFit(u, { prediction: true })).toThrow("the same weight");
    expect(plotFit(u).data.map(({ name }) => name)).toContain("95% confidence");
  });
});
