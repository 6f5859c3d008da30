import { describe, expect, it } from "vitest";
import { problem } from "../../../lib/index.js";
import { NOISE } from "../../../lib/model/derivatives/codes.js";
import { seededRandom } from "../../../lib/support/random.js";

function firstOrder(p, x) {
  const evaluator = p.evaluator();
  const gradient = new Float64Array(p.n);
  const value = evaluator.values(Float64Array.from(x), new Float64Array(0));
  evaluator.firstDerivatives(Float64Array.from(x), gradient, new Float64Array(0));
  return [...gradient, value];
}

/** The ends of each entry of the gradient, and then of the value. */
function swept(p, sweep, box) {
  const pairs = Float64Array.from([...box.flat(), 1, 1]);
  p.evaluator()[sweep](pairs);
  return Array.from({ length: p.n + 1 }, (_, k) => [pairs[2 * k], pairs[2 * k + 1]]);
}

const UNARY =
  "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh atanh abs erf log1p expm1 lgamma normcdf";
const FORMULAS = [
  ...UNARY.split(" ").map((name) => `${name}(x * y)`),
  ...[
    "x / y - y^3",
    "x^y",
    "(x - y)^2",
    "atan2(x, y)",
    "hypot(x, y)",
    "max(x, y) * min(x, y)",
    "xlogy(x, y)",
    "logaddexp(x, y)",
  ],
];

describe("the sweep in intervals", () => {
  it.each(FORMULAS)("holds the value and the gradient of %s throughout a box", (minimize) => {
    const p = problem({ variables: ["x", "y"], minimize });
    const random = seededRandom(3);
    for (let trial = 0; trial < 20; trial++) {
      const box = [0, 1].map(() => 0.1 + 0.7 * random()).map((low) => [low, low + 1e-3 * random()]);
      const ends = swept(p, "enclose", box);
      firstOrder(
        p,
        box.map(([low, high]) => low + random() * (high - low)),
      ).forEach((value, k) => {
        expect(value).toBeGreaterThanOrEqual(ends[k][0]);
        expect(value).toBeLessThanOrEqual(ends[k][1]);
      });
      expect(ends[2][1] - ends[2][0]).toBeLessThan(0.2);
    }
  });

  it("keeps the sign of a slope that has underflowed, and shows a pole", () => {
    const [[, slope]] = swept(problem({ minimize: "exp(-x)" }), "enclose", [[1e4, 1e4]]);
    expect(slope).toBeLessThan(0);
    const [, value] = swept(problem({ minimize: "1 / (x - 3)" }), "enclose", [[2.9, 3.1]]);
    expect(value.every(Number.isFinite)).toBe(false);
  });
});

it("finds the rounding of a gradient from the terms that cancel in it", () => {
  const [draws] = swept(problem({ minimize: "(x - 1000)^2" }), "perturb", [[1000 * (1 + NOISE), 1000 * (1 - NOISE)]]);
  const size = Math.max(...draws.map(Math.abs)) / NOISE;
  expect(size).toBeGreaterThan(100);
  expect(size).toBeLessThan(1e4);
});

it.each([
  ["(t / k)^b", 0.5],
  ["t^b / (k^b + t^b)", 0.5],
  ["sqrt(t * k * b)", 2],
  ["exp(-(k * t)^b)", 0.3],
])("gives %s the derivatives 0 where its datum t is 0", (minimize, b) => {
  const p = problem({ variables: ["k", "b"], minimize, parameters: { t: 0 } });
  expect(firstOrder(p, [2, b]).slice(0, 2).map(Math.abs)).toEqual([0, 0]);
  const hessian = new Float64Array(p.evaluator().hessianPattern.row.length);
  p.evaluator().hessian(Float64Array.of(2, b), 1, new Float64Array(0), hessian);
  expect(hessian.every((entry) => entry === 0)).toBe(true);
});
