import { describe, expect, test } from "vitest";
import { doubleIntervals } from "../../../lib/analysis/intervals/intervals.js";
import { psiBounds } from "../../../lib/analysis/verified/psi-bounds.js";
import { basins, gallery, plotBall, problem, solve, step, theorem2, toLatex, toText } from "../../../lib/index.js";
import { manyDigits } from "../../../lib/method/numbers/many-digits.js";
import { PSI_NAMES, psiOf } from "../../../lib/method/psi.js";
import { seededRandom } from "../../../lib/support/random.js";
import { disc, oracleCases } from "../../fixtures/oracle.js";

const ar = manyDigits(60);
const flat = ({ x, lambda, nu }) => [...x, ...lambda, ...nu];
const distance = (z, star) =>
  Math.max(...flat(z).map((entry, j) => Math.abs(ar.toNumber(ar.sub(ar.from(entry), ar.from(star[j]))))));

/** ‖ẑ − z*‖ / ‖z − z*‖^1.5 of the paper's step, in 60 digits. */
const ratioAt = (p, z, star, psi) => distance(step(p, z, { psi, digits: 60 }).next, star) / distance(z, star) ** 1.5;

function expectBoundToHold(t, star, count) {
  const random = seededRandom(7);
  const [n, p] = [t.solution.x.length, t.solution.lambda.length];
  for (let run = 0; run < count; run++) {
    const length = t.radius * (run % 2 === 0 ? 1 : 10 ** (-8 * random()));
    const z = star.map((entry) =>
      ar.toReal(ar.add(ar.from(entry), ar.from(length * (run % 3 ? Math.sign(random() - 0.5) : 2 * random() - 1)))),
    );
    expect(
      ratioAt(t.problem, { x: z.slice(0, n), lambda: z.slice(n, n + p), nu: z.slice(n + p) }, star, t.psi),
    ).toBeLessThanOrEqual(t.C);
  }
}

test.each(oracleCases)("no step on $name with the $psi ψ exceeds the bound", ({ problem: p, solution, psi }) => {
  const t = theorem2(solve(p), { psi, samples: 30 });
  expect(t.C * Math.sqrt(t.radius)).toBeLessThan(1);
  expectBoundToHold(t, solution, 8);
  expect(distance(t.worst.z, solution)).toBeLessThanOrEqual(t.radius);
  expect(ratioAt(p, t.worst.z, solution, psi) / t.worst.ratio).toBeCloseTo(1, 3);
  expect(t.C / t.worst.ratio).toBeGreaterThan(1);
  expect(t.C / t.worst.ratio).toBeLessThan(10);
  for (const { proved, sampled } of [t.L2, t.M, ...t.lipschitz])
    expect(sampled).toBeLessThanOrEqual(proved * (1 + 1e-6));
});

test("for one equation, the bound is what a derivation by hand gives", () => {
  // For x²/2 with x = 0, the merit is at most 2ε, and B tends to [1, −1; 1, 0]. Only the equation has an r, of √2 ε^1.5,
  // and both entries of the error equal it. The start (−ε, ε) attains that.
  const t = theorem2(problem({ minimize: "x^2 / 2", subjectTo: ["x == 0"] }), { x: [0], nu: [0] }, { radius: 1e-8 });
  expect([t.L2.proved, t.C, t.M.proved, t.dominant.role]).toEqual([2, 1.42, 2.01, "equation"]);
  expect(t.worst.ratio).toBeCloseTo(Math.SQRT2, 3);
});

test("without constraints the step is Newton's, and only third derivatives count", () => {
  // For eˣ − x, the error after a step from −ε is e^ε − 1 − ε.
  const t = theorem2(problem({ minimize: "exp(x) - x" }), { x: [0] }, { radius: 0.01 });
  expect(t.C).toBeGreaterThan((Math.expm1(0.01) - 0.01) / 0.001);
  expect(t.C).toBeLessThan(0.052);
  expect(t.lipschitz[0].proved).toBe(1.02);
  expect(theorem2(problem({ minimize: "(x - 1)^2" }), { x: [1] })).toMatchObject({
    proved: true,
    C: 0,
    worst: { ratio: 0 },
  });
});

test.each([
  ["a passive constraint", "x^2 / 2", ["x + 0.01 >= 0"], ["0", "0"], "logarithmic"],
  ["a small multiplier", "x^2 / 2 + 0.001 x", ["x >= 0"], ["0", "0.001"], "hyperbolic"],
  ["a large multiplier", "1000 x + y^2", ["x >= y^2"], ["0", "0", "1000"], "modifiedExponential"],
  [
    "a ball too small for doubles",
    "1e-6 (x - 3)^2 + y",
    ["1e4 (y - 1) >= 0", "x <= 9"],
    ["3", "1", "0.0001", "0"],
    "modifiedLogarithmic",
  ],
])("the bound holds with %s", (_, minimize, subjectTo, star, psi) => {
  const p = problem({ minimize, subjectTo });
  const t = theorem2(p, { x: star.slice(0, p.n), lambda: star.slice(p.n) }, { psi, samples: 40 });
  expectBoundToHold(t, star, 20);
  expect(ratioAt(p, t.worst.z, star, psi) / t.worst.ratio).toBeCloseTo(1, 3);
  expect(t.worst.ratio).toBeLessThan(t.C);
});

test.each(PSI_NAMES)("the facts about the %s ψ agree with its formula", (name) => {
  const [{ a, b, over }, psi] = [psiBounds(name), psiOf(name)];
  for (let t = 0.01; t < 1e4; t *= 1.1) {
    expect(t * psi.first(t)).toBeLessThanOrEqual(Number(a));
    expect(-t * t * psi.second(t)).toBeLessThanOrEqual(Number(b));
  }
  for (const t of [-0.8, -0.3, 0.2, 0.9]) {
    const [second, third] = over(doubleIntervals.exact(t));
    expect(second.hi).toBeCloseTo(-psi.second(t), 10);
    const slope = Math.abs(psi.second(t + 1e-6) - psi.second(t - 1e-6)) / 2e-6;
    if (slope > 0) expect(third.hi / slope).toBeCloseTo(1, 6);
  }
});

describe("on the disc", () => {
  const r = solve(disc.problem);
  const t = theorem2(r);

  test("a smaller ball has a smaller C, and one that is too large is refused", () => {
    expect(t.radius).toBeGreaterThan(3e-3);
    expect(theorem2(r, { radius: 1e-6, samples: 5 }).C).toBeLessThan(t.C);
    expect(theorem2(r, { radius: 0.5 })).toMatchObject({
      proved: false,
      C: NaN,
      reason: expect.stringContaining("0.5 is not proved"),
    });
  });

  test("nothing is claimed for a formula's ψ, or where the assumptions fail", () => {
    expect(theorem2(r, { psi: { formula: "t / (1 + t)" } }).reason).toContain("named ones");
    expect(theorem2(problem({ minimize: "x^2 - y^2" }), { x: [0, 0] })).toMatchObject({ proved: false, radius: NaN });
    expect(() => theorem2(r, { radius: -1 })).toThrow('"radius" in theorem2');
  });

  test("the display and the proposition state its numbers", () => {
    expect(toText(t)).toContain(`holds with C = ${t.C}`);
    expect(toText(t)).toContain('the active constraint "c1" gives the largest part');
    expect(toLatex(t)).toContain(`\\le ${t.C}\\, \\|z - z^*\\|_\\infty^{3/2}`);
    expect(toLatex(t)).toContain("The proof trusts");
  });

  test("the ball is drawn only on a map that it belongs on", () => {
    const options = { points: 3, solve: false, over: ["x1", "lambda[0]"] };
    const { x } = plotBall(t, basins(disc.problem, r, options)).data.findLast(({ name }) => name === "the proved ball");
    expect(x[1] - x[0]).toBeCloseTo(2 * t.radius, 5);
    expect(() => plotBall(t, basins(disc.problem, { ...r.z, lambda: [1, 0.5] }, options))).toThrow("misses the ball");
    expect(() => plotBall(t, basins(gallery.hs071, gallery.hs071.z, { points: 2, solve: false }))).toThrow(
      "same problem",
    );
  });
});
