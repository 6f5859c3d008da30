import { describe, expect, test } from "vitest";
import { compareMethods, comparePsi, compareTheta, hotStart, observedOrder } from "../../lib/analysis/index.js";
import { gallery } from "../../lib/gallery/index.js";
import { iterate, log10Of, newtonNR, nral } from "../../lib/method/index.js";
import { disc, oracleProblems } from "../fixtures/oracle.js";

describe.each(oracleProblems)("the fitted order on $name", ({ problem, start, psi }) => {
  test("is 1.5 ± 0.01, with the oracle's C", () => {
    const { order, settled, constant, fitted } = observedOrder(iterate(problem, start, { digits: 300 }));
    expect(Math.abs(order - 1.5)).toBeLessThan(0.01);
    expect(settled).toBe(true);
    const [before, last] = psi.logarithmic.errors.slice(fitted![1] - 1).map(log10Of);
    expect(constant).toBeCloseTo(10 ** (last - 1.5 * before), 3);
  });

  test("is 1 + min(θ, 1 − θ) ± 0.02, and then (48) has no C", () => {
    const { runs } = compareTheta(problem, start, { theta: [0.25, 0.4, 0.6, 0.75] });
    [1.25, 1.4, 1.4, 1.25].forEach((expected, i) => {
      expect(Math.abs(runs[i].order.order - expected)).toBeLessThan(0.02);
      expect(runs[i].order.constant).toBeNaN();
    });
  });
});

describe("no order is fitted to noise", () => {
  test("further steps at rounding level leave the fit as it was", () => {
    const [short, long] = [7, 40].map((steps) => observedOrder(iterate(disc.problem, disc.start, { steps })));
    expect(long.order).toBe(short.order);
  });

  test("too few steps above rounding give none", () => {
    const near = iterate(disc.problem, disc.start, { steps: 4 }).z;
    expect(observedOrder(iterate(disc.problem, near, { steps: 20 }))).toMatchObject({
      order: NaN,
      message: expect.stringContaining("more digits"),
    });
  });

  test("the multiplier methods' noise, which k magnifies, is left out", () => {
    for (const method of [nral, newtonNR])
      for (const p of [gallery.hs100, gallery.parcel, gallery.hs071]) {
        const { log10Errors, order } = observedOrder(method(p, p.z, { k: 30, steps: 30 }));
        const fine = method(p, p.z, { k: 30, steps: log10Errors.length - 1, digits: 30 });
        expect(log10Errors).toEqual(fine.log10Errors.map((log) => expect.closeTo(log, 1)));
        expect(order).not.toBeLessThan(0.9);
      }
  });
});

test("the four methods have the orders 1.5, 1, 1 and 2", () => {
  const { runs } = compareMethods(disc.problem, disc.start, { digits: 120 });
  expect(runs.map(({ order }) => order.order)).toEqual([1.5, 1, 1, 2].map((order) => expect.closeTo(order, 1)));
});

test("every ψ has the order 1.5, and the oracle's C", () => {
  const { runs } = comparePsi(disc.problem, disc.start, { digits: 120 });
  expect(runs.map(({ name }) => name)).toEqual(Object.keys(disc.psi));
  for (const { name, order } of runs) {
    const [before, last] = disc.psi[name].errors.slice(-2).map(log10Of);
    expect(order.order).toBeCloseTo(1.5, 2);
    expect(order.constant).toBeCloseTo(10 ** (last - 1.5 * before), 3);
  }
});

test("a ψ with ψ‴(0) = 0 loses the term kε², and has the order min(1 + θ, 3 − 2θ)", () => {
  const { runs } = compareTheta(disc.problem, disc.start, { psi: "chks", theta: [0.6, 2 / 3, 0.75], digits: 120 });
  expect(runs.map(({ order }) => order.order)).toEqual([1.6, 5 / 3, 1.5].map((order) => expect.closeTo(order, 2)));
});

test("a distant start is cold at first, then hot", () => {
  const [{ from, newtonSteps }] = hotStart(disc.problem, { x: [-3, 4], lambda: [1, 1] }, { k: 5 }).runs;
  expect(newtonSteps[from! - 2]).toBeGreaterThan(1);
  expect(new Set(newtonSteps.slice(from! - 1))).toEqual(new Set([1]));
});

test.each([
  [() => compareMethods(disc.problem, { x: [1] }), /z.x in compareMethods has length 1/],
  [() => compareMethods(disc.problem, disc.start, { k: -1 }), /"k" of compareMethods must be positive/],
  [() => compareTheta(disc.problem, disc.start, { theta: [] }), /"theta" of compareTheta/],
  [() => comparePsi(disc.problem, disc.start, { psi: ["log" as never] }), /Unknown psi "log"/],
  [() => hotStart(disc.problem, disc.start, { kk: 1 } as never), /"kk" in hotStart/],
  [() => observedOrder(disc.problem as never), /must be a run/],
])("bad input names the function that was called (%#)", (call, message) => expect(call).toThrow(message));
