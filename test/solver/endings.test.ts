import { describe, expect, it } from "vitest";
import { callbackProblem, gallery, problem, solve } from "../../lib/index.js";

describe("infeasible", () => {
  const apart = problem({ minimize: "x + y", subjectTo: { left: "x <= 0", right: "x >= 2", idle: "y^2 <= 9" } });

  it("names the constraints in conflict, and only those, at the least-violating point", () => {
    const result = solve(apart);
    expect(result.status).toBe("infeasible");
    expect(result.values.x).toBeCloseTo(1, 6);
    expect(result.conflicts.map(({ name }) => name).sort()).toEqual(["left", "right"]);
    expect(result.conflicts[0].amount).toBeCloseTo(1, 6);
    expect(result.message).toContain('"left"');
    expect(result.trace.some(({ phase }) => phase === "feasibility")).toBe(true);
  });

  it("names the bounds that take part", () => {
    const bounds = { x: [0, 1], y: [0, 1], z: [0, 1] };
    const result = solve(problem({ minimize: "z", subjectTo: { demand: "x + y >= 3" }, bounds }));
    expect(result.conflicts.map(({ name }) => name)).toEqual(["demand", "x ≤ 1", "y ≤ 1"]);
    expect(result.message).toContain("No feasible point exists");
  });

  it("is not said of a stationary point of the violation that a perturbation leaves", () => {
    // The violation has a local minimum at x = 1, and the only root is near −2.1.
    const result = solve(problem({ minimize: "0", subjectTo: ["x^3 - 3*x + 3 == 0"], start: { x: 1.5 } }));
    expect(result.status).toBe("optimal");
    expect(result.values.x).toBeCloseTo(-2.1038034, 6);
  });

  it("is not said by a run that a limit cuts short before the perturbations are done", () => {
    const p = problem({ minimize: "x^2", subjectTo: ["x^3 - 3*x >= 3"], start: { x: -1 } });
    for (let maxIterations = 5; maxIterations < 60; maxIterations += 5)
      expect(solve(p, { maxIterations }).status).not.toBe("infeasible");
  });

  it.each([
    ["exp(-x^2 - y^2) >= 0.5", [10, 10]],
    ["exp(-x^2 - y^2) >= 0.5", [-100, 50]],
    ["exp(-(x - 1e4)^2 - y^2) == 0.5", [1, 1]],
    ["1 / cosh(x - 500) + 1 / cosh(y - 500) >= 1.5", [1, 2]],
  ])("is not said of %s, which can be met, on its plateau around %j", (bell, [x, y]) => {
    const result = solve(problem({ minimize: "x + y", subjectTo: { bell }, start: { x, y } }));
    if (result.status === "optimal") return expect(result.residuals.primal).toBeLessThan(1e-8);
    expect(result.status).toBe("stalled");
    expect(result.message).toContain('It violates constraint "bell" by');
  });

  it.each([
    { subjectTo: ["exp(x) <= -1"] },
    { subjectTo: ["exp(-x^2) >= 2"] },
    { subjectTo: ["x^2 <= -1"] },
    { subjectTo: ["y^2 >= 4", "x^2 <= 1"], bounds: { y: [1, 1] } },
    { subjectTo: ["a * x >= 1", "x^2 <= 1"], parameters: { a: 0 } },
    { subjectTo: ["exp(-(y - 1e4)^2) >= 0.5", "x <= 0", "x >= 1"] },
  ])("is said where a flat row is truly constant or at its best, or others conflict: %j", (spec) => {
    expect(solve(problem({ minimize: "x^2", ...spec })).status).toBe("infeasible");
  });

  it("is not said without the feasibility phase", () => {
    const result = solve(apart, { feasibility: false });
    expect(result.status).toBe("stalled");
    expect(result.trace.some(({ phase }) => phase === "feasibility")).toBe(false);
  });
});

describe("unbounded", () => {
  it("is said at a feasible point, and names the variable that runs off", () => {
    const result = solve(problem({ maximize: "x - y^2", subjectTo: ["y >= 1"] }));
    expect(result.status).toBe("unbounded");
    expect(result.values.y).toBeGreaterThan(1 - 1e-6);
    expect(result.message).toMatch(/rises without limit.* x = /);
  });

  it.each([
    ["-y", ["y*(x - 2) <= 1", "x >= 2"]],
    ["-x - y", ["x*y <= 0", "x >= 0", "y >= 0"]],
    ["-y", ["x*y <= 1", "x >= 0"]],
  ])("is said of %s where the fall runs along a linear row of %j", (minimize, subjectTo) => {
    expect(solve(problem({ minimize, subjectTo })).status).toBe("unbounded");
  });

  it("is not said of an objective that levels off", () => {
    const result = solve(problem({ minimize: "-5 + 1000/x", bounds: { x: [1, null] } }));
    expect(result.status).not.toBe("unbounded");
    expect(result.objective).toBeCloseTo(-5, 4);
  });
});

describe("error", () => {
  it("names the operation and the expression", () => {
    const result = solve(problem({ minimize: "x", subjectTo: { cap: "sqrt(-1 - x^2) <= 1" } }));
    expect(result.status).toBe("error");
    expect(result.message).toMatch(/sqrt\(.*"cap"/);
  });
});

describe("limit", () => {
  it("stops at maxIterations, with the best point and advice", () => {
    const result = solve(gallery.rosenbrock, { maxIterations: 4 });
    expect([result.status, result.iterations, result.trace.length]).toEqual(["limit", 4, 5]);
    expect(result.objective).toBe(Math.min(...result.trace.map(({ objective }) => objective)));
    expect(result.residuals.dual).toBeGreaterThan(1e-6);
    expect(result.advice[0]).toContain("maxIterations");
  });

  it("never passes maxIterations, whichever phase it falls in", () => {
    const spec = problem({ minimize: "y", subjectTo: ["y >= exp(x)", "y <= x"] });
    for (let maxIterations = 0; maxIterations < 60; maxIterations++)
      expect(solve(spec, { maxIterations }).iterations).toBeLessThanOrEqual(maxIterations);
  });

  it("stops at the time limit", () => {
    const result = solve(gallery.rosenbrock, { timeLimit: 0 });
    expect([result.status, result.iterations]).toEqual(["limit", 0]);
    expect(result.advice[0]).toContain("timeLimit");
  });

  it("stops when the callback returns false", () => {
    const seen = [];
    const result = solve(gallery.rosenbrock, { onIteration: ({ x }) => seen.push(x) < 3 });
    expect(result.status).toBe("limit");
    expect(seen.slice(0, 3)).toEqual(result.trace.slice(0, 3).map(({ x }) => x));
    expect(result.iterations).toBe(3);
  });
});

describe("stalled", () => {
  it("points at the derivatives when callbacks disagree with them", () => {
    const wrong = callbackProblem({ start: [3], minimize: ([x]) => x * x, gradient: ([x]) => [2 * x + 5] });
    const result = solve(wrong);
    expect(result.status).toBe("stalled");
    expect(result.advice.join()).toMatch(/derivatives/);
  });
});

describe("optimal", () => {
  it("is not said for a loose tolerance's rough answer", () => {
    const result = solve(problem({ minimize: "x^4", start: { x: 3 } }), { tolerance: 0.1 });
    expect(result.status === "optimal").toBe(4 * Math.abs(result.values.x) ** 3 <= 1e-6);
  });

  it("is not said for a tolerance below rounding", () => {
    expect(solve(gallery.hs071, { tolerance: 1e-30 }).status).toBe("acceptable");
  });

  it("is within the bounds exactly, and lists what is active", () => {
    const result = solve(problem({ minimize: "x + (y - 1)^2", subjectTo: { far: "y <= 5" }, bounds: { x: [2, 3] } }));
    expect(result.values.x).toBeGreaterThanOrEqual(2);
    expect(result.active).toEqual(["x ≥ 2"]);
    expect(result.boundDuals).toEqual([expect.closeTo(1, 7), 0]);
  });
});

it.each([
  [{ tolerence: 1e-6 }, 'Unknown option "tolerence" in solve; did you mean "tolerance"?'],
  [{ tolerance: "1e-6" }, 'The option "tolerance" of solve must be a number between 0 and 1, not "1e-6".'],
  [{ maxIterations: 2.5 }, '"maxIterations"'],
  [{ barrier: "no" }, '"barrier"'],
  [{ psi: "logarythmic" }, "logarithmic"],
  [{ warmStart: { x: [1] } }, "warmStart.x has 1 entry, but the problem has 2 variables."],
  [{ warmStart: { x: [1, NaN] } }, "warmStart.x[1] must be a finite number"],
])("refuses the options %j", (options, message) => {
  expect(() => solve(gallery.disc, options)).toThrow(message);
});
