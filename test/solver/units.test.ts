import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { callbackProblem, problem, solve } from "../../lib/index.js";
import { seededRandom } from "../../lib/support/random.js";

const drawing = (seed) => {
  const random = seededRandom(seed);
  return (low, high) => low + (high - low) * random();
};

/**
 * Each family has an answer that is known without the solver. It is given the units of its quantities, and returns
 * the problem in those units with that answer.
 */
const families = {
  // The noise is made orthogonal to both columns of the model's Jacobian, so the true parameters are the least squares.
  "a decay fitted to noisy data": (between, [amount, time]) => {
    const [a, k] = [between(1, 5), between(0.3, 1)];
    const times = [0, 0.5, 1, 2, 3, 4, 6];
    const dot = (u, v) => u.reduce((sum, entry, i) => sum + entry * v[i], 0);
    const without = (u, v) => u.map((entry, i) => entry - (dot(u, v) / dot(v, v)) * v[i]);
    const curve = times.map((t) => Math.exp(-k * t));
    const slopes = without(
      times.map((t, i) => t * curve[i]),
      curve,
    );
    const draws = times.map(() => between(-0.05, 0.05));
    const noise = without(without(draws, curve), slopes);
    const misses = times.map((t, i) => `(a * exp(-k * ${t * time}) - (${(a * curve[i] + noise[i]) * amount}))^2`);
    const start = { a: between(0.5, 2) * a * amount, k: (between(0.5, 2) * k) / time };
    return { spec: { minimize: misses.join(" + "), start }, answer: { a: a * amount, k: k / time } };
  },

  // A Cobb-Douglas consumer spends the share of income that each exponent has in their sum.
  "a utility under a budget": (between, [ofX, ofY, money, utility]) => {
    const [a, b, p, q, income] = [between(0.2, 0.5), between(0.2, 0.5), between(1, 4), between(1, 4), between(5, 50)];
    const spec = {
      maximize: `${utility} * x^${a} * y^${b}`,
      subjectTo: [`${(p * money) / ofX} * x + ${(q * money) / ofY} * y <= ${income * money}`],
      bounds: { x: [0, null], y: [0, null] },
      start: { x: between(0.1, 3) * ofX, y: between(0.1, 3) * ofY },
    };
    return { spec, answer: { x: ((a / (a + b)) * income * ofX) / p, y: ((b / (a + b)) * income * ofY) / q } };
  },

  // For HA ⇌ H + A, the balances leave h² = K (c − h).
  "the equilibrium of a weak acid": (between, [ofIons, ofAcid, ofLaw, ofBalance]) => {
    const [K, c] = [10 ** between(-6, -1), between(0.1, 1)];
    const spec = {
      minimize: "0",
      subjectTo: [
        `${ofLaw / ofIons ** 2} * H * A == ${(ofLaw * K) / ofAcid} * HA`,
        `${ofBalance / ofIons} * A + ${ofBalance / ofAcid} * HA == ${ofBalance * c}`,
        "H == A",
      ],
      bounds: { H: [0, null], A: [0, null], HA: [0, null] },
      start: { H: 0.1 * ofIons, A: 0.1 * ofIons, HA: c * ofAcid },
    };
    const h = (2 * K * c) / (K + Math.sqrt(K * K + 4 * K * c));
    return { spec, answer: { H: h * ofIons, A: h * ofIons, HA: (c - h) * ofAcid } };
  },
};

const units = fc.array(
  fc.integer({ min: -12, max: 12 }).map((power) => 10 ** power),
  { minLength: 4, maxLength: 4 },
);

describe.each(Object.entries(families))("%s", (_, make) => {
  it.each(["auto", "interior"])("has the same verdict and answer in units from 1e-12 to 1e12: %s", (method) =>
    fc.assert(
      fc.property(fc.nat(1e6), units, (seed, drawn) => {
        for (const chosen of [[1, 1, 1, 1], drawn]) {
          const { spec, answer } = make(drawing(seed), chosen);
          const result = solve(problem(spec), { method });
          expect(result.status, result.message).toBe("optimal");
          for (const [name, value] of Object.entries(answer)) {
            const error = Math.abs(result.values[name] / value - 1);
            expect(error, name).toBeLessThan(1e-6);
            // The expected values have a rounding error of their own.
            expect(error, name).toBeLessThan(10 ** -result.digits[result.problem.variables.indexOf(name)] + 1e-13);
          }
        }
      }),
      { seed: 1, numRuns: 40, endOnFailure: true },
    ),
  );
});

describe("what is not claimed", () => {
  it.each([
    ["x^2 + y^2", ["x*y >= 1", "y <= 0", "x >= 0"]],
    ["y^2", ["1/x <= 0", "x >= 1"]],
  ])("a problem that is feasible only in the limit: %s, %j", (minimize, subjectTo) => {
    const result = solve(problem({ minimize, subjectTo, start: { x: 2, y: 1 } }));
    expect(["stalled", "limit"]).toContain(result.status);
    expect(result.message).toContain("only in the limit");
  });

  it("a point whose derivatives have underflowed, and the variable is named", () => {
    const result = solve(problem({ minimize: "(y - 1)^2 - exp(-rate^2)", start: { y: 0, rate: 1000 } }), {
      restarts: false,
    });
    expect(result.status).toBe("stalled");
    expect(result.message).toContain("by rate have underflowed");
  });

  const separable = "log(1 + exp(-a - b)) + log(1 + exp(-2*a - b)) + log(1 + exp(-a + b))";
  const unsaturated = "(a/(b + 1) - 1)^2 + (2*a/(b + 2) - 2.1)^2 + (3*a/(b + 3) - 3.3)^2";
  it.each([
    ["a decay beyond a bound", { minimize: "exp(-a)", bounds: { a: [1, null] }, start: { a: 2 } }],
    ["a hyperbola", { minimize: "1/a + (b - 1)^2", bounds: { a: [1, null] }, start: { a: 2 } }],
    ["a logistic regression on separable data", { minimize: separable, bounds: { a: [0, null] } }],
    [
      "the same, with two points that overlap",
      { minimize: `log(1 + exp(a - b)) + log(1 + exp(b - a)) + log(1 + exp(-a - b))` },
    ],
    ["a saturation curve through data that do not saturate", { minimize: unsaturated, start: { a: 3, b: 2 } }],
  ])("a minimum at infinity: %s", (_, spec) => {
    // A restart could find the true minimum that the saturation curve has at a negative b.
    const result = solve(problem(spec), { restarts: false });
    expect(["stalled", "limit"]).toContain(result.status);
    expect(result.message).toMatch(/[ab] (has run off|moves on|have underflowed)/);
  });

  const loss = (margin) => `log(1 + exp(-(${margin})))`;
  it.each([
    ["t", ["t >= 3 + 1/a", "a >= 1"]],
    ["-t", ["t <= atan(a)"]],
    ["-t", ["t <= a / (1 + a)", "a >= 0"]],
    ["-1e6 * t", ["1e-3 * t == a / (1 + a)", "a >= 0"]],
    ["s + t", [`s >= ${loss("a + c")} + ${loss("2*a - c")}`, `t >= ${loss("c")} + ${loss("-c")}`]],
    ["5 + 1 / (1 + a^2)", ["b >= a^2"]],
  ])("a minimum at infinity, behind constraints: %s subject to %j", (minimize, subjectTo) => {
    const p = problem({ minimize, subjectTo });
    const result = solve(p.with({ start: p.variables.map(() => 1) }));
    expect(["stalled", "limit"]).toContain(result.status);
    expect(result.message).toMatch(/[ab] (has run off|moves on)/);
  });

  it.each([
    [["t >= 3 + (a - 1000)^2"], 3],
    [["t >= 3 + (a - 1000)^4"], 3],
    [["t >= 3 + max(0, 1000 - a)^2"], 3],
    [["t >= 3 + 1/a + 1e-12 * a", "a >= 1"], 3 + 2e-6],
    [["t >= 3 + 1/a", "a^2 <= 1e12", "a >= 1"], 3 + 1e-6],
    [["t >= 3 + 1/a", "1 <= a <= 1e6"], 3 + 1e-6],
    [["t >= 1003 - a", "t >= 3 + b^2"], 3],
  ])("but t has a true minimum subject to %j", (subjectTo, least) => {
    const result = solve(problem({ variables: ["t", "a", "b"], minimize: "t", subjectTo, start: [1, 1, 1] }));
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(least, 7);
  });

  it.each(["max(0, 1000 - a)^2", "1/a + 1e-12 * a", "(a - 1000)^4", "(a*b - 1e6)^2"])(
    "but a minimum that is far, flat or not isolated is optimal: %s",
    (minimize) => {
      expect(solve(problem({ variables: ["a", "b"], minimize, start: { a: 1, b: 2 } })).status).toBe("optimal");
    },
  );

  const bowl = ([x, y]) => (x - 1) ** 2 + 3 * (y + 2) ** 2 + 0.5;
  it.each([
    ["whole numbers", Math.round],
    ["six decimals", (value) => Number(value.toFixed(6))],
    ["single precision", Math.fround],
  ])("a callback that is rounded to %s", (_, round) => {
    const result = solve(callbackProblem({ minimize: (x) => round(bowl(x)), start: [3.3, 1.2] }));
    expect(result.status).toBe("stalled");
    expect(result.message).toContain("are rounded");
  });

  it("but a callback that is truly flat, or has a large constant, is optimal", () => {
    for (const minimize of [([x, y]) => Math.max(0, x) ** 2 + Math.max(0, y) ** 2, (x) => 1e6 + bowl(x)])
      expect(solve(callbackProblem({ minimize, start: [-3.3, -1.2] })).status).toBe("optimal");
  });

  it.each([7, 8, 9, 10])("infeasibility, when a bell curve is only far away: at %d", (centre) => {
    for (const row of [`exp(-(x - ${centre})^2) >= 0.5`, `exp(-(x - ${centre})^2 - (y - 1)^2) == 0.5`])
      expect(solve(problem({ minimize: "x^2 + y^2", subjectTo: [row] })).status).not.toBe("infeasible");
  });
});

it.each([1e-10, 1, 1e10])("lists the same active constraints in units of %d", (unit) => {
  const spec = {
    minimize: `(x / ${unit} - 2)^2 + (y / ${unit} - 1)^2`,
    subjectTo: { tight: `x <= ${unit}`, loose: `x + y <= ${2.001 * unit}` },
    start: { x: unit / 2, y: unit / 2 },
  };
  expect(solve(problem(spec)).active).toEqual(["tight"]);
});
