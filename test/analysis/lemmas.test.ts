import { describe, expect, it } from "vitest";
import {
  gallery,
  iterate,
  lemma1,
  lemma2,
  lemma3,
  lemma4,
  lemma5,
  lipschitz,
  problem,
  solve,
  theorem1,
} from "../../lib/index.js";
import { disc, hs071, oracleProblems } from "../fixtures/oracle.js";

// ∇²L = diag(2, −2), and y ≤ 0 is active with λ* = 2, so ∇²𝓛_k = diag(2, 2k − 2) for the logarithmic ψ.
const ridge = problem({ minimize: "x^2 - (y + 1)^2", subjectTo: ["y <= 0"] });
const nearRidge = { x: [0.01, -0.01], lambda: [2.01] };
const weak = problem({ minimize: "x^2 + (y + 1)^2", subjectTo: ["x >= 0", "y >= 0"] });
const weakSolution = { x: [0, 0], lambda: [0, 2] };
const twice = problem({ minimize: "(x + 1)^2 + y^2", subjectTo: ["x >= 0", "2 x >= 0"] });
const twiceSolution = { x: [0, 0], lambda: [1, 0.5] };

describe("Lemmas 1 and 2", () => {
  // det [1 − μ, 2; 2, k − 1 − μ] = 0 at k = 1 + μ + 4/(1 − μ).
  const matrices = {
    A: [
      [1, 2],
      [2, -1],
    ],
    B: [[0, 1]],
  };

  it("finds k₀, which grows without bound as μ nears m", () => {
    expect(lemma1(matrices)).toMatchObject({
      holds: true,
      m: 1,
      k0: expect.closeTo(9.5, 8),
      kDefinite: expect.closeTo(5, 8),
    });
    expect(lemma1(matrices, { mu: 0.99 }).k0).toBeCloseTo(401.99, 6);
    expect(lemma1({ ...matrices, lambda: [2] }, { k: [1] }).leastEigenvalues[0]).toBeCloseTo(-1, 12);
  });

  it("finds none if A is not positive on the null space", () => {
    expect(lemma1({ A: matrices.A, B: [[1, 0]] })).toMatchObject({ holds: false, m: -1, k0: undefined });
  });

  it("follows ∇²𝓛_k at the solution, for each ψ", () => {
    const result = lemma2(ridge, nearRidge, { k: [0.5, 1.5, 10] });
    expect(result.leastEigenvalues).toEqual([-1, 1, 2].map((value) => expect.closeTo(value, 10)));
    expect([result.m, result.k0, result.kDefinite]).toEqual([2, 1.5, 1].map((value) => expect.closeTo(value, 8)));
    expect(lemma2(ridge, nearRidge, { psi: "hyperbolic" }).k0).toBeCloseTo(0.75, 8);
  });

  it("fails where only a weakly active constraint blocks a descent", () => {
    expect(lemma2(problem({ minimize: "y^2 - x^2", subjectTo: ["x >= 0"] }), { x: [0, 0], lambda: [0] }).holds).toBe(
      false,
    );
  });

  it("refuses bad input in a sentence", () => {
    expect(() =>
      lemma1({
        A: [
          [1, 2],
          [3, 1],
        ],
        B: [[0, 1]],
      }),
    ).toThrow(/must be symmetric/);
    expect(() => lemma1({ ...matrices, B: [[1]] })).toThrow(/must have 2 entries/);
    expect(() => lemma1(matrices, { mu: 2 })).toThrow(/must be below m = 1/);
    expect(() => lemma2(gallery.control(100), { x: [] })).toThrow(/up to 300, and this problem has/);
    expect(() => lemma2(problem({ minimize: "x" }), { x: [0] })).toThrow(/needs a KKT point/);
  });
});

describe("Lemma 3", () => {
  it("sees the least eigenvalue reach m = 2√5, though k passes 1e30", () => {
    const { iterates, definiteFrom, m } = lemma3(iterate(disc.problem, disc.start, { digits: 120 }));
    const last = iterates.at(-1)!;
    expect(Number(last.k)).toBeGreaterThan(1e30);
    expect([definiteFrom, m, Number(last.leastEigenvalue)]).toEqual([
      0,
      ...[1, 1].map(() => expect.closeTo(2 * Math.sqrt(5), 10)),
    ]);
    for (const { schurGap } of iterates) expect(Number(schurGap)).toBeLessThan(1e-115);
  });

  it("has the oracle's M_k as the Schur complement", () => {
    const expected = hs071.psi.logarithmic.step.M.map((row) => row.map((entry) => expect.closeTo(entry, 9)));
    expect(lemma3(iterate(hs071.problem, hs071.start)).schur.to2DArray()).toEqual(expected);
  });

  it("gives the negative eigenvalue where k is too small", () => {
    const { definiteFrom, iterates } = lemma3(iterate(ridge, { x: [0.1, 0], lambda: [2] }, { k: 0.25, steps: 0 }));
    expect([definiteFrom, iterates[0].leastEigenvalue]).toEqual([undefined, expect.closeTo(-1.5, 10)]);
  });
});

describe("Lemmas 4 and 5", () => {
  it("has the M and k₀ found by hand", () => {
    // The (y, λ) block of A is [−2, 1; −1, 0], and B_k has 1/(2k) in its corner.
    const result = lemma4(ridge, nearRidge, { k: [3] });
    expect([result.M, result.k0, result.gaps[0], result.inverseNorms[0]]).toEqual(
      [3, 3, 1 / 6, 4.5].map((value) => expect.closeTo(value, 10)),
    );
  });

  it("finds L₁ and L₂ where the merit is a known norm", () => {
    const { L1, L2 } = lemma5(problem({ minimize: "x^2 + 5 y^2" }), { x: [0, 0] });
    expect([L1, L2]).toEqual([expect.closeTo(2, 10), expect.closeTo(10, 10)]);
  });

  it.each(oracleProblems)("hold on $name", ({ problem, start }) => {
    expect([lemma4(problem, start).holds, lemma5(problem, start, { samples: 50 }).holds]).toEqual([true, true]);
  });

  it("fail without strict complementarity, and without independence", () => {
    expect(lemma4(weak, weakSolution)).toMatchObject({ holds: false, k0: Infinity });
    expect(lemma4(twice, twiceSolution)).toMatchObject({ holds: false, M: Infinity });
    expect(lemma5(weak, weakSolution)).toMatchObject({ meritBoundHolds: false, boundA: { holds: true } });
    expect(lemma5(twice, twiceSolution)).toMatchObject({ meritBoundHolds: false, boundA: { holds: false } });
  });

  it("draws the same samples from the same seed", () => {
    const samples = (seed: number) => lemma5(ridge, nearRidge, { samples: 5, seed }).samples;
    expect(samples(7)).toEqual(samples(7));
    expect(samples(7)).not.toEqual(samples(8));
  });
});

describe("the Lipschitz constants (7)", () => {
  it("are exact for cubics, and 0 for quadratics", () => {
    const cubic = problem({ minimize: "x^2 + y^2 + x^3", subjectTo: { c: "x^2 * y <= 1", g: "x + y^2 == 0" } });
    const estimates = lipschitz(solve(cubic)).functions.map(({ name, estimate, unbounded }) => [
      name,
      estimate,
      unbounded,
    ]);
    expect(estimates).toEqual([
      ["objective", expect.closeTo(6, 8), false],
      ["c", expect.closeTo(4, 8), false],
      ["g", 0, false],
    ]);
  });

  it("are seen not to exist for |x|^2.5", () => {
    expect(lipschitz(problem({ minimize: "x^2 + abs(x)^2.5" }), { x: [1e-9] }).functions[0].unbounded).toBe(true);
  });
});

describe("Theorem 1", () => {
  it("has the contraction 2/(k + 2) found by hand", () => {
    const { worst, k, holds } = theorem1(problem({ minimize: "x^2", subjectTo: ["x == 1"] }), { x: [1], nu: [2] });
    expect([holds, worst]).toEqual([true, k.map((k) => expect.closeTo(2 / (k + 2), 9))]);
  });

  it.each(oracleProblems)("holds on $name, with every sample inside D", ({ problem, start }) => {
    const { holds, samples, domain, k } = theorem1(problem, start, { samples: 6 });
    const inside = samples.every((sample) =>
      domain.every(
        ({ lower, upper }, i) =>
          sample.y[i] >= lower[k.indexOf(sample.k)] && sample.y[i] <= upper[k.indexOf(sample.k)] + 1e-12,
      ),
    );
    expect([holds, inside]).toEqual([true, true]);
  });

  it("fails without strict complementarity", () => {
    const { holds, slope } = theorem1(weak, weakSolution, { samples: 6 });
    expect([holds, slope]).toEqual([false, expect.closeTo(-0.5, 1)]);
  });
});
