// The reference is the method's own many-digit arithmetic, which shares no code with the intervals.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { curveOf, powerCurve } from "../../../lib/analysis/intervals/curves.js";
import { enclose } from "../../../lib/analysis/intervals/enclose.js";
import { GraphTerms } from "../../../lib/analysis/intervals/graph-terms.js";
import { doubleIntervals, intervalsIn, shortBound } from "../../../lib/analysis/intervals/intervals.js";
import { InverseBound, negativeEigenvalues } from "../../../lib/analysis/intervals/matrices.js";
import { NoEnclosure, roundedDoubles } from "../../../lib/analysis/intervals/rounding.js";
import { Tape } from "../../../lib/analysis/intervals/tape.js";
import { evaluateJets, nodesUnder } from "../../../lib/method/numbers/jets.js";
import { manyDigits } from "../../../lib/method/numbers/many-digits.js";
import { powerCurve as referencePower, unaryRule } from "../../../lib/method/numbers/operator-rules.js";
import { problem } from "../../../lib/model/index.js";
import { Op } from "../../../lib/model/op.js";
import { seededRandom } from "../../../lib/support/random.js";

const ar = manyDigits(90);
const ARITHMETICS = [intervalsIn(undefined), intervalsIn(30)];

/** An end, exactly, as a whole multiple of 2^−SHIFT. */
const SHIFT = 1100;
function whole(end) {
  if (typeof end !== "number") return end.m << BigInt(end.e + SHIFT);
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setFloat64(0, Math.abs(end));
  const bits = bytes.getBigUint64(0);
  const [exponent, fraction] = [bits >> 52n, bits & (2n ** 52n - 1n)];
  const size = exponent === 0n ? fraction << 26n : (fraction + 2n ** 52n) << (exponent + 25n);
  return end < 0 ? -size : size;
}
const ONE = 1n << BigInt(SHIFT);

function expectToHold(ia, range, value, what, slack = "1e-70") {
  const [lower, upper] = ia.written(range, 85).map(ar.from);
  const room = ar.mul(ar.from(slack), ar.abs(value));
  const isOutside = ar.less(ar.add(value, room), lower) || ar.less(upper, ar.sub(value, room));
  if (isOutside || !ar.isFinite(value)) expect.fail(`${what}: ${ar.toReal(value)} is not in ${ia.written(range, 40)}`);
}

describe("directed rounding", () => {
  const double = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.double({ min: -4, max: 4, noNaN: true }),
    fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 7),
    fc.constantFrom(0, 1, Number.MIN_VALUE, 2 ** -1022, Number.MAX_VALUE, 1 - 2 ** -53),
  );
  const bounds = (compute) => {
    try {
      return [false, true].map(compute);
    } catch (error) {
      if (!(error instanceof NoEnclosure)) throw error;
    }
  };

  test.each(ARITHMETICS)("brackets exact sums, products, quotients and roots, in $digits digits", ({ ends }) => {
    // Products of the smallest doubles need twice the places, which the long floats hold.
    const scaled = (end) => (typeof end === "number" ? whole(end) * ONE * ONE : end.m << BigInt(end.e + 3 * SHIFT));
    fc.assert(
      fc.property(double, double, (first, second) => {
        const [a, b, A, B] = [ends.from(first), ends.from(second), whole(first), whole(second)];
        const check = (compute, isBelow) => {
          const found = bounds(compute);
          if (!found) return expect(ends).toBe(roundedDoubles);
          expect(isBelow(scaled(found[0])) >= 0n && isBelow(scaled(found[1])) <= 0n).toBe(true);
        };
        check(
          (up) => ends.add(a, b, up),
          (end) => (A + B) * ONE * ONE - end,
        );
        check(
          (up) => ends.mul(a, b, up),
          (end) => A * B * ONE - end,
        );
        check(
          (up) => ends.dot([a, b, a], [b, b, ends.neg(b)], up),
          (end) => B * B * ONE - end,
        );
        // With a radius of |b| round b, the factor of a reaches 0 and 2b.
        for (const times of [0n, 2n])
          check(
            (up) => ends.dotRange([a, b], [b, b], [ends.from(Math.abs(second)), ends.from(0)])[up ? "hi" : "lo"],
            (end) => (times * A * B + B * B) * ONE - end,
          );
        if (second !== 0)
          check(
            (up) => ends.div(a, b, up),
            (end) => (A * ONE ** 3n - end * B) * (B < 0n ? -1n : 1n),
          );
        if (first >= 0)
          check(
            (up) => ends.sqrt(a, up),
            (end) => A * ONE ** 5n - end * end,
          );
        expect(ends.less(a, b)).toBe(first < second);
      }),
      { seed: 1, numRuns: 600 },
    );
  });

  test("an interval operation holds its results at the ends and in between", () => {
    const random = seededRandom(2);
    for (const ia of ARITHMETICS)
      for (let run = 0; run < 60; run++) {
        const triple = () => [0, 0, 0].map(() => Math.round(2000 * random() - 1000) / 100).sort((a, b) => a - b);
        const [as, bs] = [triple(), triple()];
        const [a, b] = [as, bs].map((ends) => ia.hull(ia.decimal(ends[0]), ia.decimal(ends[2])));
        const [s, t] = [as, bs].map((ends) => ar.from(ends[Math.floor(3 * random())]));
        for (const name of ia.hasZero(b) ? ["add", "sub", "mul", "max"] : ["add", "sub", "mul", "max", "div"])
          expectToHold(ia, ia[name](a, b), ar[name](s, t), name);
        for (const n of [2, 3, 4, 7]) expectToHold(ia, ia.power(a, n), ar.pow(s, ar.from(n)), `power ${n}`);
        expectToHold(ia, ia.abs(a), ar.abs(s), "abs");
      }
  });

  test("a short bound lies on its side both as a double and as it prints", () => {
    // The double 0.1 is above one tenth, and the double 0.3 below three tenths.
    expect([shortBound(0.1, 2, true), shortBound(0.1, 2, false)]).toEqual([0.11, 0.099]);
    expect([shortBound(0.3, 2, true), shortBound(0.3, 2, false)]).toEqual([0.31, 0.29]);
    expect([shortBound(12, 2, true), shortBound(1234, 3, true), shortBound(-1234, 3, true)]).toEqual([12, 1240, -1230]);
  });
});

describe("functions", () => {
  const LINE = [-700, -40, -3, -1, -1e-9, 1e-200, 0, 0.4, 1, 1.9, 6, 30, 700];
  const POSITIVE = [1e-90, 1e-5, 0.7, 1 - 1e-15, 1, 1.5, 2, 1e8, 1e90];
  const UNIT = [-1 + 1e-15, -0.6, -1e-20, 0, 0.3, 0.99, 1 - 1e-15];
  const ANGLES = [-1e9, -4, -Math.PI, -1e-30, 0, 1, Math.PI / 2, 3, 2 * Math.PI, 355, 1e6];
  const BELL = [-26, -5, -1.9, -1e-30, 0, 0.5, 1.8, 2.7, 9, 26];
  const GAMMA = [-20.5, -2.999, -0.5, -1e-9, 1e-9, 0.5, 1, 1.4616, 2, 13.3, 150];
  const DOMAINS = {
    Sqrt: POSITIVE,
    Cbrt: [-1e20, -8, -1e-30, ...POSITIVE],
    Exp: LINE,
    Expm1: LINE,
    Log: POSITIVE,
    Log1p: [...UNIT, 1e30],
    Log10: POSITIVE,
    Log2: POSITIVE,
    Sin: ANGLES,
    Cos: ANGLES,
    Tan: [-1e6, -1.5707, 0, 1e-9, 1, 1.5708, 4],
    Asin: UNIT,
    Acos: UNIT,
    Atan: [...LINE, 1e30],
    Sinh: LINE,
    Cosh: LINE,
    Tanh: LINE,
    Asinh: [...LINE, -1e30],
    Acosh: [1 + 1e-15, 1.01, 2, 1e30],
    Atanh: UNIT,
    Erf: BELL,
    Erfc: BELL,
    NormPdf: BELL,
    NormCdf: [-37, ...BELL],
    LogNormCdf: [-1e5, ...BELL],
    Gamma: GAMMA,
    LGamma: [...GAMMA, 1e12],
    Softplus: [-1e4, ...LINE, 1e4],
    Logistic: [-1e4, ...LINE, 1e4],
  };

  /** The value and three derivatives. The third is a central difference of the second. */
  function reference(rule, x, isSmoothAtZero) {
    const h = ar.mul(ar.from("1e-38"), isSmoothAtZero ? ar.max(ar.one, ar.abs(x)) : ar.abs(x));
    const [above, below] = [ar.add(x, h), ar.sub(x, h)].map((point) => rule(point)[2]);
    return [...rule(x), ar.div(ar.sub(above, below), ar.add(h, h))];
  }

  function expectCurve(ia, [value, derivatives], expected, what) {
    [value, ...derivatives()].forEach((range, order) => {
      // The difference has an absolute error too, which shows where the third derivative is 0.
      const padded = order < 3 ? range : ia.widened(range, ia.times(1e-40, ia.exact(1)).hi);
      expectToHold(ia, padded, expected[order], `${what}, derivative ${order}`, order < 3 ? "1e-70" : "1e-34");
    });
  }

  test.each(Object.entries(DOMAINS))("%s holds the many-digit value and derivatives", (name, points) => {
    const random = seededRandom(3);
    const op = Op[name];
    let wide = 0;
    points.forEach((point, k) => {
      const expected = reference((x) => unaryRule(ar, op, x), ar.from(point), points.includes(0));
      for (const ia of ARITHMETICS) {
        const curve = curveOf(ia, op, ia.decimal(point));
        expectCurve(ia, curve, expected, `${name}(${point})`);
        // It must be narrow as well: at a moderate point, all but a few digits are right.
        if (Math.abs(point) > 0.1 && Math.abs(point) < 0.9) {
          const width = ia.size(ia.sub(curve[0], curve[0]));
          expect(width).toBeLessThan(ia.digits ? 1e-26 : 1e-12);
        }
      }
      // A wide interval round the point, out towards its neighbours, and with the point at each end.
      const [before, after] = [points[k - 1] ?? point, points[k + 1] ?? point].map(
        (other) => point + random() * (other - point),
      );
      for (const ends of [[before, after], [before], [after]]) {
        const ia = doubleIntervals;
        const range = ends.reduce((all, end) => ia.hull(all, ia.decimal(end)), ia.decimal(point));
        try {
          expectCurve(ia, curveOf(ia, op, range), expected, `${name} on ${range.lo}, ${range.hi}`);
          wide++;
        } catch (error) {
          if (!(error instanceof NoEnclosure)) throw error;
        }
      }
    });
    expect(wide).toBeGreaterThan(points.length / 2);
  });

  test("powers, whole or not", () => {
    for (const ia of ARITHMETICS)
      for (const [x, p] of [
        [-2.5, 3],
        [-0.3, -2],
        [0, 2],
        [0, 3],
        [7, 0],
        [1e-9, 0.5],
        [3.7, -1.3],
        [1e20, 2.1],
      ]) {
        const expected = reference((t) => referencePower(ar, t, ar.from(p)), ar.from(x), x === 0);
        expectCurve(ia, powerCurve(ia, ia.decimal(x), ia.decimal(p)), expected, `${x}^${p}`);
      }
  });

  test.each([
    ["Sqrt", 0, 1],
    ["Cbrt", -1, 1],
    ["Log", 0, 1],
    ["Log1p", -1, 0],
    ["Tan", 1.5, 1.625],
    ["Asin", 0, 1],
    ["Acos", -1, 0],
    ["Acosh", 1, 2],
    ["Atanh", 0, 1],
    ["Gamma", -0.5, 0.5],
    ["LGamma", -3.5, -2.5],
    ["Exp", 0, 1e9],
  ])("%s is not smooth on [%f, %f]", (name, lo, hi) => {
    for (const ia of ARITHMETICS)
      expect(() => curveOf(ia, Op[name], ia.fromDoubles({ lo, hi }))[1]()).toThrow(NoEnclosure);
  });
});

test.each([
  "x * y^3 / (2 + x^2) - x^y + 2^(x y)",
  "atan2(y, -x) + atan2(x, y) * hypot(x, y, 3) + atan2(-y, -x)",
  "xlogy(x, x + y) * logsumexp(x, 2 y, x y) + abs(x - 3 y) * min(x y, 9) * max(x, y^2, -1)",
  "ifelse(x > y or y < 0, log(-x), sin(x y)) + y^2 * sign(x) + x * x * y",
  "spline(x * y, [0, 0.5, 0.91, 2], [1, 3, 2, 5]) + interp(x, [0, 1, 2], [1, 3, 2]) * y + spline(-x, [0, 1, 2], [0, 1, 0])",
])("the tape encloses the derivatives of %s", (formula) => {
  const { graph, objective } = problem({ variables: ["x", "y"], minimize: formula }).expressions;
  const jet = (x) => evaluateJets(ar, graph, nodesUnder(graph, [objective]), x, []).get(objective);
  const entry = ({ hessian }, i, j) => hessian.get(2 * Math.max(i, j) + Math.min(i, j)) ?? ar.zero;
  const ia = doubleIntervals;
  const tape = new Tape(ia);
  const centre = [0.7, 1.3];
  const box = centre.map((x, j) => tape.variable(j, ia.widened(ia.decimal(x), 0.0011)));
  const [term] = new GraphTerms(graph, [], [objective]).on(tape, box);
  const H = tape.hessian(2, [[term, ia.one]]);
  const [sums] = tape.rowSums([term]);
  for (const offset of [-0.001, 0.0003, 0.001]) {
    const x = centre.map((value) => ar.from(value + offset));
    const here = jet(x);
    const moved = [0, 1].map((b) => jet(x.with(b, ar.add(x[b], ar.from("1e-30")))));
    expectToHold(ia, term.value, here.value, "value");
    for (const j of [0, 1]) {
      expectToHold(ia, term.gradient.get(j), here.gradient.get(j), "gradient");
      let [second, third] = [0, 0];
      for (const a of [0, 1]) {
        expectToHold(ia, H[j][a], entry(here, j, a), "Hessian");
        second += Math.abs(ar.toNumber(entry(here, j, a)));
        for (const there of moved) third += 1e30 * Math.abs(ar.toNumber(ar.sub(entry(there, j, a), entry(here, j, a))));
      }
      expect(sums.second.get(j)).toBeGreaterThanOrEqual(second);
      expect(sums.third.get(j)).toBeGreaterThanOrEqual(third);
    }
  }
});

test("the bound on third derivatives is exact where nothing cancels", () => {
  // For (x + 2y)⁴ at x = y = 1, the row of x sums to 12 · 9 · 3 and 24 · 3 · 9. For x²y² it is 2 + 4 and 0 + 2 · 4 + 4.
  const { graph, objective } = problem({ minimize: "(x + 2 y)^4 + x^2 * y^2" }).expressions;
  const tape = new Tape(doubleIntervals);
  const box = [0, 1].map((j) => tape.variable(j, doubleIntervals.one));
  const [{ second, third }] = tape.rowSums(new GraphTerms(graph, [], [objective]).on(tape, box));
  expect([second.get(0), third.get(0)]).toEqual([324 + 6, 648 + 12]);
});

test("the Hessian of a function of full gradients holds the one derived by hand", () => {
  // With s = Σ (i + 1) xᵢ and t = Σ xᵢ, the Hessian of s² + s t has the entries 2 (i + 1)(j + 1) + (i + 1) + (j + 1).
  const where = { s: "sum((i + 1) * x[i] for i in 0..29)" };
  const { graph, objective } = problem({ variables: { x: 30 }, where, minimize: "s^2 + s * sum(x)" }).expressions;
  const tape = new Tape(doubleIntervals);
  const box = Array.from({ length: 30 }, (_, j) => tape.variable(j, { lo: -1, hi: 2 }));
  const [term] = new GraphTerms(graph, [], [objective]).on(tape, box);
  tape.hessian(30, [[term, { lo: 1, hi: 3 }]]).forEach((row, i) =>
    row.forEach(({ lo, hi }, j) => {
      const entry = 2 * (i + 1) * (j + 1) + i + j + 2;
      expect(lo <= entry && hi >= 3 * entry && hi - lo < 2.001 * entry).toBe(true);
    }),
  );
});

describe("matrices", () => {
  const around = (ia, A, radius) => A.map((row) => row.map((a) => ia.widened(ia.exact(a), ia.ends.from(radius))));

  test("the inertia of Lᵀ D L is that of D, in any units", () => {
    const random = seededRandom(4);
    for (let run = 0; run < 40; run++) {
      const signs = Array.from({ length: 1 + (run % 7) }, () => (random() < 0.4 ? -1 : 1));
      const L = signs.map((_, i) => signs.map((_, j) => (j < i ? Math.round(4 * random() - 2) : Number(i === j))));
      const units = signs.map(() => 2 ** Math.round(80 * random() - 40));
      const A = units.map((u, i) =>
        units.map((v, j) => u * v * signs.reduce((sum, d, k) => sum + L[k][i] * d * L[k][j], 0)),
      );
      for (const ia of ARITHMETICS)
        expect(negativeEigenvalues(ia, around(ia, A, 0))).toBe(signs.filter((d) => d < 0).length);
    }
  });

  test("a zero diagonal is no obstacle, and an interval matrix with a singular member is", () => {
    const ia = doubleIntervals;
    const swap = [
      [0, 1],
      [1, 0],
    ];
    expect(negativeEigenvalues(ia, around(ia, swap, 0.1))).toBe(1);
    expect(negativeEigenvalues(ia, around(ia, swap, 0.5))).toBeUndefined();
    expect(InverseBound.of(ia, around(ia, swap, 0.5)).solve([1, 1])).toBeUndefined();
    // The worst member is [−¼, ¾; ¾, −¼], which takes (2, 2) to (1, 1).
    const [bound] = InverseBound.of(ia, around(ia, swap, 0.25)).solve([1, 1]);
    expect(bound).toBeGreaterThanOrEqual(2);
    expect(bound).toBeLessThan(2.01);
  });
});

describe("enclose", () => {
  test("gives ranges, the ends of domains, and published digits", () => {
    expect(enclose("x * (1 - x)", { x: [0, 1] })).toEqual([0, 1]);
    expect(enclose("sqrt(x) + abs(y)", { x: [0, 4], y: [-3, 1] })).toEqual([0, 5]);
    expect(enclose("sin(x)", { x: [0, 5] })).toEqual([-1, 1]);
    expect(enclose("asin(x) - pi / 2", { x: 1 }, { digits: 20 }).map((end) => Math.sign(Number(end)))).toEqual([-1, 1]);
    // Ramanujan's constant is 262537412640768743.99999999999925007259…
    expect(enclose("exp(pi * sqrt(163))", {}, { digits: 35 })).toEqual([
      "262537412640768743.99999999999925007",
      "262537412640768743.99999999999925008",
    ]);
  });

  test("reads 0.1 as one tenth, and a long literal in full", () => {
    const [lower, upper] = enclose("0.1 + 0.2 - 0.3", {}, { digits: 30 }).map(Number);
    expect(lower <= 0 && upper >= 0 && upper < 1e-40).toBe(true);
    expect(Number(enclose("1.0000000000000000000001 - 1", {}, { digits: 30 })[0])).toBeCloseTo(1e-22, 35);
  });

  test("names what is wrong", () => {
    expect(() => enclose("1 / x", { x: [-1, 1] })).toThrow("a divisor may be 0");
    expect(() => enclose("x", { x: [2, 1] })).toThrow('"x" in enclose must be a finite number or a range');
    expect(() => enclose("x + y", { x: 1 })).toThrow(/"y".*formula of enclose/);
  });
});
