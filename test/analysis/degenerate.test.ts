// What the analyses say where the paper's assumptions fail.
import { describe, expect, test } from "vitest";
import { spectrumOf } from "../../lib/analysis/spectrum.js";
import { gallery, iterate, observedOrder, plotSpectrum, problem, solve, step, toText } from "../../lib/index.js";
import { doubles } from "../../lib/method/numbers/arithmetic.js";
import { dependencesAmong } from "../../lib/method/numbers/dependence.js";
import { seededRandom } from "../../lib/support/random.js";

const twoDiscs = problem({ minimize: "x", subjectTo: ["(x - 2)^2 + y^2 <= 4", "(x - 4)^2 + y^2 <= 16"] });

describe("errors of a run", () => {
  const z = { x: [0.01, 0.01], lambda: [0.1, 0.08] };

  test.each([undefined, 25])("are measured to the set of multipliers, with steps %s", (steps) => {
    const run = iterate(twoDiscs, z, { digits: 300, steps });
    expect(observedOrder(run).order).toBeCloseTo(1.5, 2);
    expect(run.notes.join()).toContain("set of them");
  });

  test("do not depend on which of the multipliers is given", () => {
    // The multipliers are those with 4λ₁ + 8λ₂ = 1.
    const [one, other] = [
      [0.25, 0],
      [0.05, 0.1],
    ].map((lambda) => iterate(twoDiscs, z, { digits: 60, steps: 6, solution: { x: [0, 0], lambda } }).log10Errors);
    one.forEach((error, s) => expect(error).toBeCloseTo(other[s], 8));
    expect(one[6]).toBeLessThan(-12);
  });

  test.each([
    ["0.0999999999999999999999999", -1],
    [0.001, -3],
  ])("have the right power of ten from %s", (start, power) => {
    expect(iterate(problem({ minimize: "x^2" }), { x: [start] }, { digits: 50 }).log10Errors[0]).toBeCloseTo(power, 12);
  });
});

test("a bound with a formula is exact in many digits", () => {
  const p = problem({ minimize: "x", bounds: { x: ["1/3", null] } });
  expect(iterate(p, { x: [0.33], lambda: [1] }, { digits: 40 }).solution.x[0]).toMatch(/^0\.3{38}/);
});

test("elimination finds each planted dependence, with its weights", () => {
  const random = seededRandom(3);
  for (let run = 0; run < 50; run++) {
    const rows = Array.from({ length: 5 }, (_, i) =>
      Array.from({ length: 7 }, (_, j) => (j === i ? 3 : random() < 0.4 ? random() - 0.5 : 0)),
    );
    const [a, b] = [0.5 + random(), -0.5 - random()];
    rows.push(
      rows[1].map((entry, j) => a * entry + b * rows[4][j]),
      rows[3].map((entry) => 1e6 * entry),
    );
    const sparse = rows.map((row) => new Map([...row.entries()].filter(([, entry]) => entry !== 0)));
    const found = dependencesAmong(doubles, sparse, { tolerance: 1e-12 });
    expect(found.map(({ weights }) => Object.fromEntries(weights))).toEqual([
      { 5: 1, 1: expect.closeTo(-a, 10), 4: expect.closeTo(-b, 10) },
      { 6: 1, 3: expect.closeTo(-1e6, 4) },
    ]);
  }
});

describe("the inertia", () => {
  test("keeps the sign of an eigenvalue of size 1/k", () => {
    // The symmetric form of N_k near the cusp of HS13. Its first block is definite and its second is negative definite.
    const entries = [
      [0, 0, 83364],
      [1, 1, 2],
      [2, 2, -3.26e-21],
      [3, 3, -1.5e22],
      [4, 4, -3.26e-21],
      ...[
        [0, 2, 6.87e-9],
        [0, 3, -1],
        [1, 2, 1],
        [1, 4, -1],
      ].flatMap(([i, j, entry]) => [
        [i, j, entry],
        [j, i, entry],
      ]),
    ];
    const [row, column, value] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
    expect(spectrumOf(5, { row, column, value }).inertia).toEqual({ positive: 2, negative: 3, zero: 0 });
  });

  test("is undecided where an eigenvalue may be 0", () => {
    expect(toText(step(problem({ minimize: "(x + y)^2 + x" }), { x: [1, 1] }).M)).toContain(
      "undecided: 1 +, 0 −, and 1 near 0",
    );
  });

  test("is plotted along a solve, with the condition number", () => {
    const r = solve(gallery.disc);
    const { data } = plotSpectrum(r);
    const named = (name) => data.find((trace) => trace.name === name).y;
    expect(named("positive")).toHaveLength(r.trace.length);
    expect([named("positive").at(-1), named("negative").at(-1)]).toEqual([2, 2]);
    expect(() => plotSpectrum(gallery.disc)).toThrow("result of solve or iterate");
  });
});
