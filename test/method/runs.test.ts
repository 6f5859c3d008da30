import { describe, expect, test } from "vitest";
import { activeSetNewton, iterate, newtonNR, nral, rescaledLagrangian, stepAt } from "../../lib/method/index.js";
import { flatten } from "../../lib/method/point.js";
import { callbackProblem, problem } from "../../lib/model/index.js";
import { disc, hs071, oracleProblems } from "../fixtures/oracle.js";

describe("iterate", () => {
  test.each(oracleProblems)(
    "in doubles on $name, every error above the floor is the oracle's",
    ({ problem, start, psi }) => {
      const { log10Errors, roundingFrom, status } = iterate(problem, start, { steps: 12 });
      const exact = psi.logarithmic.errors.map((error) => Math.log10(Number(error)));
      expect(status).toBe("converged");
      expect(exact[roundingFrom!]).toBeLessThan(-12);
      expect(log10Errors.slice(0, roundingFrom)).toEqual(
        exact.slice(0, roundingFrom).map((log) => expect.closeTo(log, 1)),
      );
    },
  );

  test("literals, parameters, bounds and limits are exact", () => {
    const p = problem({
      minimize: "(x - 0.1)^2 + (y - a)^2 + u - v + (w - 1.00000000000000000000000001)^2",
      subjectTo: ["v <= 1/3"],
      bounds: { u: [0.7, null] },
      parameters: { a: 0.3 },
    });
    const { solution } = iterate(
      p,
      { x: { x: 0, y: 0, u: 0.71, v: 0.33, w: 1 }, lambda: [1, 1] },
      { digits: 40, steps: 0 },
    );
    expect(solution!.x).toEqual(["0.1", "0.3", "0.7", `0.${"3".repeat(40)}`, "1.00000000000000000000000001"]);
  });

  test("θ is exact", () => {
    const { iterates } = iterate(
      problem({ minimize: "x^2 / 2" }),
      { x: ["1e-10"] },
      { digits: 60, theta: 0.1, steps: 0 },
    );
    expect(iterates[0].k).toMatch(/^(10|10\.0{55}\d*|9\.9{55}\d*)$/);
  });

  test("1200 digits work with transcendental functions", () => {
    const p = problem({ minimize: "cos(x) + exp(y) - 2 y", subjectTo: ["log(x) <= log(pi - 1)"] });
    const run = iterate(p, { x: [2.14, 0.7], lambda: [1.8] }, { digits: 1200, psi: "logSigmoid" });
    expect(run.status).toBe("converged");
    expect(run.log10Floor).toBeLessThan(-1190);
    // Digits 1171 to 1195 of π, from mpmath.
    expect(run.z.x[0].slice(1171, 1196)).toBe("5060400927701671139009848");
  });

  test("any step's matrices can be had, and the run is plain data", () => {
    const run = iterate(disc.problem, disc.start, { psi: "chks", digits: 50, steps: 3 });
    const copy = { ...JSON.parse(JSON.stringify({ ...run, problem: undefined })), problem: disc.problem };
    expect(stepAt(copy, 0).N.get(2, 0)).toBeCloseTo(disc.psi.chks.step.N[2][0], 12);
    expect(stepAt(copy, 2).next).toEqual(run.z);
    expect(() => stepAt(run, 4)).toThrow(/s = 0 to 3/);
  });

  test("z* does not depend on the run, and mends a wrong first guess at the active set", () => {
    for (const lambda of [
      [1.2, 5],
      [0.001, 0.001],
    ]) {
      const { solution, active } = iterate(disc.problem, { x: [0.8, 0.4], lambda }, { steps: 0 });
      expect(active).toEqual([0]);
      expect(flatten(solution!)).toEqual(disc.solution.map((a) => expect.closeTo(Number(a), 14)));
    }
  });

  test("a rough z* from the user raises the floor", () => {
    const solution = { x: [0.894427191, 0.4472135955], lambda: [1.2360679775, 0] };
    const run = iterate(disc.problem, disc.start, { digits: 100, steps: 10, solution });
    expect(run.log10Floor).toBeGreaterThan(-13);
    expect(run.notes.join()).toMatch(/given z\* has the merit/);
  });

  test("with dependent gradients and equations, z* is reported as not found", () => {
    const p = problem({ minimize: "x^2 + y^2", subjectTo: ["x + y == 1", "2 x + 2 y == 2"] });
    const run = iterate(p, { x: [0.6, 0.6], nu: [0.3, 0.3] }, { steps: 2 });
    expect([run.solution, run.log10Errors[0]]).toEqual([undefined, NaN]);
    expect(run.notes.join()).toMatch(/found no z\*/);
  });

  test("where the multipliers are not unique, errors are measured from the run's own limit, and it says so", () => {
    const p = problem({ minimize: "(x - 2)^2 + y^2", subjectTo: ["x^2 + y^2 <= 1", "x <= 1"] });
    const run = iterate(p, { x: [0.9, 0.1], lambda: [0.5, 1] }, { digits: 60 });
    const [disc, wall] = run.solution!.lambda.map(Number);
    expect(2 * disc + wall).toBeCloseTo(2, 14);
    expect(Math.min(disc, wall)).toBeGreaterThan(0.1);
    expect([run.status, run.notes.join()]).toEqual(["converged", expect.stringMatching(/own best point/)]);
  });

  test("a tiny objective does not pass for convergence", () => {
    expect(iterate(problem({ minimize: "1e-20 * cosh(x)" }), { x: [1] }).status).toBe("steps");
  });

  test("a run stops at a pole, and keeps what it had", () => {
    const run = iterate(disc.problem, { x: [3, 3], lambda: [1, 1] }, { steps: 5 });
    expect([run.status, run.iterates.length]).toEqual(["pole", 1]);
  });
});

test("a callback problem runs in doubles, and says why not in many digits", () => {
  const p = callbackProblem({ minimize: ([x]) => Math.cosh(x - 1), start: [0] });
  const run = iterate(p, { x: [0.5] });
  expect(run.z.x[0]).toBeCloseTo(1, 7);
  expect(run.notes.join()).toMatch(/finite differences/);
  expect(() => iterate(p, { x: [0.5] }, { digits: 30 })).toThrow(/callbacks, which compute in doubles/);
});

describe("the multiplier methods", () => {
  test("NRAL on a quadratic with one equation contracts ν by 2 / (2 + k), in one Newton step each", () => {
    const run = nral(problem({ minimize: "x^2", subjectTo: ["x == 1"] }), { x: [0], nu: [0] }, { k: 8, steps: 4 });
    expect(run.iterates.map(({ z }) => 2 - z.nu[0])).toEqual(
      [2, 0.4, 0.08, 0.016, 0.0032].map((gap) => expect.closeTo(gap, 12)),
    );
    expect(run.iterates.map(({ linearSolves }) => linearSolves)).toEqual([0, 1, 2, 3, 4]);
  });

  test("each NRAL iterate minimises 𝓛_k for the multipliers before it", () => {
    const { iterates } = nral(hs071.problem, hs071.start, { k: 5, growth: 2, steps: 3, digits: 40 });
    expect(iterates.map(({ k }) => k)).toEqual(["5", "10", "20", "40"]);
    iterates.slice(1).forEach(({ z }, s) => {
      const { gradient } = rescaledLagrangian(
        hs071.problem,
        { ...iterates[s].z, x: z.x },
        { k: iterates[s].k, digits: 40 },
      );
      expect(Math.max(...gradient.map((a) => Math.abs(Number(a))))).toBeLessThan(1e-33);
    });
  });

  test("Newton NR reaches z* from afar in fewer Newton steps than NRAL", () => {
    const far = { x: [-3, 4], lambda: [1, 1] };
    const [exact, early] = [nral, newtonNR].map((method) => method(disc.problem, far, { psi: "modifiedLogarithmic" }));
    for (const run of [exact, early])
      expect(flatten(run.z)).toEqual(disc.solution.map((a) => expect.closeTo(Number(a), 12)));
    expect(early.iterates.at(-1)!.linearSolves).toBeLessThan(exact.iterates.at(-1)!.linearSolves);
  });

  test("a large k ends the run at the noise that it magnifies", () => {
    const run = nral(disc.problem, disc.start, { k: 1e4, psi: "modifiedLogarithmic" });
    expect([run.status, run.roundingFrom]).toEqual(["converged", 3]);
    expect(run.iterates.length).toBeLessThan(8);
  });

  test.each([
    ["-x^2", "x == 1", { x: [3], nu: [0] }],
    ["x", "x <= 1", { x: [0], lambda: [1] }],
  ])("an unbounded 𝓛_k is reported for %s", (minimize, constraint, z) => {
    const p = problem({ minimize, subjectTo: [constraint] });
    for (const method of [nral, newtonNR]) expect(method(p, z, { k: 1 }).status).toBe("noMinimum");
  });

  test("the budget of linear solves ends a run", () => {
    expect(newtonNR(disc.problem, disc.start, { digits: 50, linearSolves: 9 }).iterates.at(-1)!.linearSolves).toBe(9);
  });
});

describe("Newton's method on the active set", () => {
  test("takes the step A⁻¹a of the oracle's proof", () => {
    const { A, a } = disc.psi.logarithmic.proof;
    const [before, after] = activeSetNewton(disc.problem, disc.start, { steps: 1 }).iterates.map(({ z }) => flatten(z));
    A.forEach((row, i) =>
      expect(row.reduce((sum, entry, j) => sum + entry * (after[j] - before[j]), 0)).toBeCloseTo(a[i], 13),
    );
    expect(after[3]).toBe(0);
  });

  test("with the wrong active set it does not claim to converge", () => {
    const run = activeSetNewton(disc.problem, disc.start, { active: [], steps: 5 });
    expect([run.status, run.z.x]).toEqual(["steps", [2, 1]]);
    expect(() => activeSetNewton(disc.problem, disc.start, { active: [2] })).toThrow(/active\[0\].*0 to 1/);
  });
});
