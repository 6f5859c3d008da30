// The certificate where the gradients are dependent, and where doubles are too few.
import { describe, expect, test } from "vitest";
import { certificate, gallery, hockSchittkowski, problem, sensitivity, solve, toText } from "../../lib/index.js";

const near = (numbers) => numbers.map((number) => expect.closeTo(number, 5));

describe.each([undefined, 40])("with digits %s", (digits) => {
  const of = (spec) => certificate(solve(problem(spec)), { digits });

  test("a regular solution has full rank and unique multipliers", () => {
    const found = certificate(solve(gallery.hs071), { digits });
    expect(found).toMatchObject({ holds: true, rank: 3, dependences: [], mfcq: "holds", multipliers: "unique" });
  });

  test.each([
    ["the cusp of HS13", hockSchittkowski.hs013, 1],
    ["a gradient that vanishes", problem({ minimize: "x", subjectTo: ["x^2 <= 0"], start: { x: 1 } }), 0],
    [
      "two discs that touch",
      problem({ minimize: "y", subjectTo: ["(x - 1)^2 + y^2 <= 1", "(x + 1)^2 + y^2 <= 1"] }),
      1,
    ],
  ])("%s has no multipliers", (_, p, rank) => {
    const found = certificate(solve(p), { digits });
    expect(found).toMatchObject({ kkt: false, multipliers: "none", mfcq: "fails", rank });
    expect(found.summary).toContain("No multipliers");
  });

  test.each([1, 1e6])("one disc inside another has a bounded set, with a row times %s", (factor) => {
    // At the origin the gradients are (4, 0) and (8, 0).
    const found = of({ minimize: "x", subjectTo: ["(x - 2)^2 + y^2 <= 4", `${factor} ((x - 4)^2 + y^2 - 16) <= 0`] });
    expect(found).toMatchObject({ kkt: true, rank: 1, mfcq: "holds", multipliers: "bounded" });
    const [{ constraints, coefficients }] = found.dependences;
    expect([constraints, coefficients[0], coefficients[1] * factor]).toEqual([["c1", "c2"], ...near([1, -0.5])]);
  });

  test("an equation written as two inequalities has an unbounded set", () => {
    const found = of({ minimize: "x + y^2", subjectTo: ["x + y >= 1", "x + y <= 1"] });
    expect(found).toMatchObject({ kkt: true, rank: 1, mfcq: "fails", multipliers: "unbounded" });
  });

  test("each dependence is given apart", () => {
    const found = of({
      minimize: "x^2 + y^2 + z^2 + w^2",
      subjectTo: { a: "x + y == 1", b: "y + z == 1", sum: "x + 2 y + z == 2", low: "w >= 1", again: "4 w >= 4" },
    });
    expect([found.rank, found.mfcq]).toEqual([3, "fails"]);
    expect(found.dependences).toEqual([
      { constraints: ["a", "b", "sum"], coefficients: near([1, 1, -1]) },
      { constraints: ["low", "again"], coefficients: near([1, -0.25]) },
    ]);
    expect(toText(found)).toContain("∇(low) − 0.25 ∇(again) = 0");
  });

  test("a flat minimum fails (6), and a weakly active bound fails (5)", () => {
    expect(of({ minimize: "(x - 1)^4", start: { x: 2 } }).checks.curvature.verdict).toBe("fails");
    const weak = of({ minimize: "x^2", subjectTo: ["x >= 0"], start: { x: 1 } });
    expect([weak.checks.strictComplementarity.verdict, weak.strongCurvature]).toEqual(["fails", expect.closeTo(2)]);
  });
});

describe("many digits", () => {
  test("give the disc's solution and its m of 2√5", () => {
    const found = certificate(solve(gallery.disc), { digits: 40 });
    expect(found.z.x[0]).toMatch(/^0\.894427190999915878563669467492510494/);
    expect(found.checks.curvature.value).toBeCloseTo(Math.sqrt(20), 13);
  });

  test("tell a multiplier of 2e-20 from 0", () => {
    const p = problem({ minimize: "(x - 1 + 1e-20)^2", subjectTo: ["x >= 1"] });
    const { checks } = certificate(p, { x: [1], lambda: [0] }, { digits: 50 });
    expect(checks.strictComplementarity.verdict).toBe("holds");
    expect(checks.strictComplementarity.value / 2e-20).toBeCloseTo(1, 10);
  });

  test("judge a tolerance that doubles cannot", () => {
    const p = problem({ minimize: "(x - 1/3)^2" });
    const isKkt = (threes) => certificate(p, { x: [`0.${"3".repeat(threes)}`] }, { digits: 50, tolerance: 1e-30 }).kkt;
    expect([isKkt(25), isKkt(35)]).toEqual([false, true]);
  });

  test("are refused for a large problem", () => {
    expect(() => certificate(gallery.control(100), { x: [] }, { digits: 30 })).toThrow("up to 50 variables");
  });
});

test.each([3600, 600])("the slope through three Unix times %s s apart has its sensitivity", (gap) => {
  const t = [0, 1, 2].map((k) => 1.7e9 + k * gap);
  const r = solve(problem({ minimize: "sum((a + b * t - y)^2)", parameters: { t, y: [1, 2, 4] } }));
  const { by, warnings } = sensitivity(r);
  // The slope is (y₂ − y₀) / (t₂ − t₀).
  expect(by["y[2]"].values.b * 2 * gap).toBeCloseTo(1, 8);
  expect(warnings).toEqual([]);
});
