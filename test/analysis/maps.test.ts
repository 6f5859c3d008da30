import { describe, expect, test } from "vitest";
import { basins, landscape, psiGraphs } from "../../lib/analysis/index.js";
import { iterate } from "../../lib/method/index.js";
import { problem } from "../../lib/model/index.js";
import { disc } from "../fixtures/oracle.js";

describe("basins", () => {
  test("Newton's method on √(1 + x²) maps x to −x³, so it converges just for |x| < 1", () => {
    const p = problem({ minimize: "sqrt(1 + x^2) + y^2" });
    const { pure, solve, axes } = basins(p, { x: [0.1, 0.1] }, { x: [-1.8, 1.8], y: [-0.5, 0.5], points: 7 });
    for (const row of pure.fates)
      expect(row.map((fate) => fate === "solution")).toEqual(axes[0].values.map((x) => Math.abs(x) < 1));
    expect(pure.share).toBeCloseTo(3 / 7, 12);
    expect(pure.nearestFailure!.distance).toBeCloseTo(1.2, 12);
    expect(solve!.share).toBe(1);
  });

  test("another KKT point is told from z*, and solve leaves the maximum that the pure step finds", () => {
    const p = problem({ minimize: "(x^2 - 1)^2 + y^2" });
    const { pure, solve } = basins(p, { x: [1.1, 0] }, { x: [-1.1, 1.3], points: 3 });
    expect(pure.fates[0]).toEqual(["other", "other", "solution"]);
    expect(solve!.fates[0][2]).toBe("solution");
  });

  test("over a variable and a multiplier, each cell is what iterate finds", () => {
    const { pure, solve, axes } = basins(disc.problem, disc.start, { over: ["x1", "c1"], points: 6 });
    expect(axes[1]).toMatchObject({ part: "lambda", index: 2 });
    expect(axes[1].values[0]).toBeGreaterThan(0);
    axes[1].values.forEach((lambda, i) =>
      axes[0].values.forEach((x, j) => {
        const run = iterate(disc.problem, { x: [x, 0.45], lambda: [lambda, 0.01] }, { steps: 60 });
        expect(pure.fates[i][j] === "pole").toBe(run.status === "pole");
        expect(pure.fates[i][j] === "solution").toBe(run.status === "converged");
      }),
    );
    expect(solve!.share).toBe(1);
  });

  test.each([
    [{ over: ["x1", "x3"] }, /Unknown coordinate "x3"/],
    [{ over: ["x1", "x[0]"] }, /names "x1" twice/],
    [{ over: ["x1"] }, /must list two names/],
    [{ x: [1, 0] }, /"x" of basins must rise/],
    [{ points: 1e6 }, /"points" of basins/],
    [{ digits: 30 }, /Unknown option "digits"/],
  ])("%j is refused", (options, message) => expect(() => basins(disc.problem, disc.start, options)).toThrow(message));
});

describe("landscape", () => {
  const p = problem({ minimize: "x y", subjectTo: ["x >= 0", "y == 1"] });
  const z = { x: [0, 1], lambda: [2], nu: [3] };
  const expected = (x: number, y: number, k: number) =>
    x * y - (2 / k) * Math.log(1 + k * x) - 3 * (y - 1) + (k / 2) * (y - 1) ** 2;

  test("over a plane it holds (8), and nothing beyond the pole", () => {
    const { rescaled, lagrangian } = landscape(p, z, { k: 4, psi: "logarithmic", over: ["y", "x"], points: 3 });
    expect(rescaled[0].values[0]).toEqual([NaN, NaN, NaN]);
    expect(rescaled[0].values[2]).toEqual([0, 1, 2].map((y) => expect.closeTo(expected(1, y, 4), 12)));
    expect(lagrangian[2][0]).toBe(1);
  });

  test("along a direction", () => {
    const { rescaled } = landscape(p, z, { k: [1, 5], direction: [1, -2], x: [0, 0.5], points: 2 });
    expect(rescaled.map(({ values }) => values[0][1])).toEqual(
      [1, 5].map((k) => expect.closeTo(expected(0.5, 0, k), 12)),
    );
  });
});

test("a rescaled graph is ψ(kt)/k, with its pole at −1/k", () => {
  const { t, curves } = psiGraphs("hyperbolic", { k: [4], range: [-1, 1] });
  expect(t.at(-1)).toBe(1);
  expect(curves[0].pole).toBe(-0.25);
  expect([curves[0].value[0], curves[0].value.at(-1), curves[0].second.at(-1)]).toEqual([NaN, 0.2, -8 / 125]);
});
