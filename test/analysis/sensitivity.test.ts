import { describe, expect, it } from "vitest";
import {
  callbackProblem,
  certificate,
  gallery,
  problem,
  sensitivity,
  solve,
  sweep,
  valuesOf,
} from "../../lib/index.js";

const close = (values: number[], digits = 10) => values.map((value) => expect.closeTo(value, digits));

describe("sensitivity", () => {
  // x* = R (a, 1)/s and λ* = s/R − 1, with s = √(a² + 1).
  const disc = problem({
    minimize: "(x - a)^2 + (y - 1)^2",
    subjectTo: { disc: "x^2 + y^2 <= R^2" },
    parameters: { a: 2, R: 1 },
  });
  const s = Math.sqrt(5);

  it("equals the derivatives found by hand, also by a parameter in a limit", () => {
    const { by, reliable, exact } = sensitivity(solve(disc));
    expect([reliable, exact]).toEqual([true, true]);
    expect(by.a.x).toEqual(close([1 / s ** 3, -2 / s ** 3], 13));
    expect([by.a.lambda[0], by.a.duals[0], by.a.objective]).toEqual(close([2 / s, -2 / s, (4 * (s - 1)) / s], 13));
    expect([by.R.values.x, by.R.lambda[0], by.R.objective]).toEqual(close([2 / s, -s, -2 * (s - 1)], 13));
  });

  it("agrees with solving again, for every kind of constraint and both senses", () => {
    for (const [sense, sign] of [
      ["minimize", ""],
      ["maximize", "-"],
    ]) {
      const p = problem({
        [sense]: `${sign}((x - 3)^2 + exp(a y) + (u + b)^2 + (v - 5)^2 + (w + a)^2 + x*u/4)`,
        subjectTo: ["-a <= x + y <= sin(b)", "b^2 == u*a + y", "v <= a*b", "x >= -9"],
        bounds: { w: [0, 4] },
        parameters: { a: 0.7, b: 1.1 },
      });
      const { by } = sensitivity(solve(p));
      for (const [name, { value }] of Object.entries(by)) {
        const [low, high] = [-1e-4, 1e-4].map((h) =>
          solve(p.with({ parameters: { [name]: value + h } }), { tolerance: 1e-12 }),
        );
        const slopes = (pick: (r: typeof low) => number[]) =>
          pick(low).map((entry, i) => (pick(high)[i] - entry) / 2e-4);
        expect(by[name].x).toEqual(
          close(
            slopes((r) => r.x),
            5,
          ),
        );
        expect(by[name].duals).toEqual(
          close(
            slopes((r) => r.duals),
            5,
          ),
        );
        expect(by[name].boundDuals).toEqual(
          close(
            slopes((r) => r.boundDuals),
            5,
          ),
        );
        expect(by[name].nu).toEqual(
          close(
            slopes((r) => r.z.nu),
            5,
          ),
        );
        expect([by[name].objective]).toEqual(
          close(
            slopes((r) => [r.objective]),
            5,
          ),
        );
      }
    }
  });

  it("agrees with solving again on a control problem of 3003 variables", () => {
    const p = gallery.control(1000);
    const { by, reliable } = sensitivity(solve(p), { parameters: ["μ"] });
    const [low, high] = [-1e-6, 1e-6].map((h) => certificate(solve(p.with({ parameters: { μ: 1 + h } }))).z.x);
    const slopes = valuesOf({ problem: p, x: low.map((entry, j) => (high[j] - entry) / 2e-6) }, "u");
    expect([reliable, valuesOf(by.μ, "u")]).toEqual([true, close(slopes, 5)]);
  });

  it("says that a callback's derivatives come from differences", () => {
    const p = callbackProblem({
      minimize: ([x], { a }) => (x - a ** 2) ** 2,
      gradient: ([x], { a }) => [2 * (x - a ** 2)],
      start: [0],
      parameters: { a: 3 },
    });
    const { by, exact } = sensitivity(solve(p));
    expect([exact, by.a.x]).toEqual([false, close([6], 5)]);
  });

  it("predicts where the active set of a quadratic program changes", () => {
    const p = problem({
      minimize: "(x - a)^2 + (y - a)^2",
      subjectTo: { near: "x <= 1", far: "y <= 4" },
      parameters: { a: 2 },
    });
    const { below, above } = sensitivity(solve(p)).by.a;
    expect(below).toEqual({ at: expect.closeTo(1, 10), constraint: "near", becomes: "passive" });
    expect(above).toEqual({ at: expect.closeTo(4, 10), constraint: "far", becomes: "active" });
  });

  it("says when a derivative is one-sided, or does not exist", () => {
    const corner = sensitivity(
      solve(problem({ minimize: "(x - a)^2", subjectTo: { cap: "x <= 1" }, parameters: { a: 1 } })),
    );
    expect([corner.reliable, corner.warnings[0]]).toEqual([false, expect.stringMatching(/one-sided.*"cap"/)]);
    const twice = problem({
      minimize: "x^2 + (y - b)^2",
      subjectTo: ["x == a", "2 x == 2"],
      parameters: { a: 1, b: 0 },
    });
    const { by, warnings } = sensitivity(solve(twice));
    expect([by.a.x[0], by.b.x[1]]).toEqual([NaN, expect.closeTo(1, 8)]);
    expect(warnings.at(-1)).toMatch(/no derivative by "a"/);
    const elsewhere = sensitivity(disc, { x: [0, 0], lambda: [1], nu: [] });
    expect([elsewhere.by.a.objective, elsewhere.warnings[0]]).toEqual([NaN, expect.stringMatching(/not a KKT point/)]);
  });

  it("warns of a range whose limits meet", () => {
    const p = problem({ minimize: "x^2", subjectTo: { slot: "a <= x <= b" }, parameters: { a: 1, b: 1 } });
    expect(sensitivity(solve(p)).warnings).toEqual([expect.stringMatching(/limits of "slot" coincide/)]);
  });

  it("keeps one parameter's undefined derivative from spoiling another's", () => {
    const p = problem({ minimize: "x^n - a*x", parameters: { n: 4, a: -4 }, start: { x: -2 } });
    expect(sensitivity(solve(p)).by.a.x).toEqual(close([1 / 12]));
  });

  it("refuses bad arguments in a sentence", () => {
    const solution = solve(disc);
    expect(() => sensitivity(solution, { parameters: ["r"] })).toThrow(/did you mean "R"/);
    expect(() => sensitivity(solution, { parameters: "a" as never })).toThrow(/list of names/);
    expect(() => sensitivity(solve(problem({ minimize: "x^2" })))).toThrow(/has none/);
  });
});

describe("sweep", () => {
  const clamp = problem({ minimize: "(x - a)^2", subjectTo: { floor: "x >= 0", cap: "x <= 1" }, parameters: { a: 0 } });

  it("follows the solution, and brackets each change of the active set", () => {
    const { points, changes } = sweep(clamp, { parameter: "a", from: -0.75, to: 1.75, points: 6 });
    expect(points.map(({ solution }) => solution!.x[0])).toEqual(close([0, 0, 0.25, 0.75, 1, 1], 6));
    expect(points.map(({ start }) => start)).toEqual(["cold", "warm", "warm", "warm", "warm", "warm"]);
    expect(changes).toEqual([
      { between: [-0.25, 0.25], entered: [], left: ["floor"] },
      { between: [0.75, 1.25], entered: ["cap"], left: [] },
    ]);
  });

  it("goes on past a value that is infeasible, and one that is malformed", () => {
    const p = problem({ minimize: "x", subjectTo: ["x^2 <= a", "-5 <= x <= a"], parameters: { a: 1 } });
    const { points } = sweep(p, { parameter: "a", values: [1, -1, -6, 4] });
    expect(points.map(({ status }) => status)).toEqual(["optimal", "infeasible", "error", "optimal"]);
    expect(points.map(({ objective }) => objective)).toEqual([expect.closeTo(-1, 6), NaN, NaN, expect.closeTo(-2, 6)]);
    expect(points[2].message).toMatch(/above its upper limit/);
  });

  it("spaces values by ratio, and can start each solve cold", () => {
    const { points } = sweep(clamp, { parameter: "a", from: 0.01, to: 100, points: 5, log: true, warm: false });
    expect(points.map(({ value, start }) => [value, start])).toEqual(
      [0.01, 0.1, 1, 10, 100].map((value) => [value, "cold"]),
    );
  });

  it.each([
    [{ parameter: "b", values: [1] }, /Unknown parameter "b"/],
    [{ parameter: "a" }, /either "values", or "from" and "to"/],
    [{ parameter: "a", from: 0 }, /"to" in sweep must be a finite number/],
    [{ parameter: "a", values: [1, NaN] }, /Entry 2 of "values"/],
    [{ parameter: "a", from: 0, to: 1, log: true }, /"from" in sweep must be a positive number/],
    [{ parameter: "a", from: 0, to: 1, points: 1e9 }, /"points" in sweep/],
    [{ parameter: "a", values: [1], track: ["y"] }, /Unknown variable "y"/],
    [{ parameter: "a", values: [1], solve: { tolerence: 1 } }, /did you mean "tolerance"/],
  ])("refuses %j", (options, message) => expect(() => sweep(clamp, options as never)).toThrow(message));
});
