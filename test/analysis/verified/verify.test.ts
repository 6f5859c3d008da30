import { describe, expect, test } from "vitest";
import {
  callbackProblem,
  gallery,
  problem,
  readNl,
  solve,
  toLatex,
  toText,
  verify,
  writeNl,
} from "../../../lib/index.js";
import { manyDigits } from "../../../lib/method/numbers/many-digits.js";
import { seededRandom } from "../../../lib/support/random.js";
import { oracleProblems } from "../../fixtures/oracle.js";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const ar = manyDigits(100);
const holds = ([lower, upper], value) =>
  !ar.less(ar.from(value), ar.from(lower)) && !ar.less(ar.from(upper), ar.from(value));
const width = ([lower, upper]) => ar.toNumber(ar.sub(ar.from(upper), ar.from(lower)));

describe.each(oracleProblems)("$name", ({ problem: p, solution, active }) => {
  test.each([
    [undefined, 1e-12],
    [50, 1e-47],
  ])("the oracle's solution lies inside, with digits %s", (digits, most) => {
    const v = verify(solve(p), { digits });
    expect(v.proved).toBe(true);
    expect(v.active).toEqual(active.map((i) => p.constraints[i]));
    [...v.x, ...v.lambda, ...v.nu].forEach((range, j) => {
      expect(typeof range[0]).toBe(digits ? "string" : "number");
      expect(holds(range, solution[j]), `${solution[j]} in ${range}`).toBe(true);
      expect(width(range)).toBeLessThan(most);
    });
  });
});

test("on the disc, f* is 6 − 2√5 and m is 2√5", () => {
  const v = verify(gallery.disc, gallery.disc.z, { digits: 40 });
  expect(holds(v.objective, ar.toReal(ar.sub(ar.from(6), ar.sqrt(ar.from(20)))))).toBe(true);
  expect(v.m).toBe(4.47);
  expect(v.distance).toBeGreaterThan(0.005);
});

test("a maximum has the user's sign, and a vertex has no m", () => {
  const v = verify(solve(problem({ maximize: "x + 2 y", subjectTo: ["x + y <= pi"], bounds: { x: [0.1, null] } })), {
    digits: 30,
  });
  expect(v.reason).toContain("strict local maximum");
  expect(v.m).toBe(Infinity);
  expect(holds(v.objective, ar.toReal(ar.sub(ar.mul(ar.from(2), ar.pi()), ar.from("0.1"))))).toBe(true);
  expect(holds(v.x[0], "0.1")).toBe(true);
});

test("it goes to more digits where doubles are too few, and still answers in doubles", () => {
  // The Hessian is Hilbert's matrix of order 14, and the minimum is at (1, …, 1).
  const p = problem({
    variables: { x: 14 },
    minimize: "sum((x[i] - 1) * (x[j] - 1) / (i + j + 1) for i in 0..13 for j in 0..13)",
  });
  const v = verify(p, { x: new Array(14).fill(1) });
  expect([v.proved, v.workingDigits]).toEqual([true, 40]);
  expect(v.x.every((range) => typeof range[0] === "number" && holds(range, 1))).toBe(true);
});

test("the bound on m is below the true one and close to it, for quadratics in any units", () => {
  const random = seededRandom(1);
  for (let run = 0; run < 20; run++) {
    // On the plane u = v of the equation, the curvatures are a + b along (1, 1, 0), and 2c along w. b may be negative.
    const [a, b, c] = [2 + random(), 4 * random() - 2, 10 ** (4 * random() - 2)].map((k) => Number(k.toPrecision(3)));
    const [scale, origin] = [10 ** Math.round(24 * random() - 12), Math.round(1e6 * random())];
    const p = problem({
      minimize: `${scale} * (${a} (u - ${origin})^2 + ${b} v^2 + ${c} w^2)`,
      subjectTo: [`u - ${origin} == v`],
    });
    const v = verify(p, { x: [origin + 1e-3, 0, 1e-3], nu: [0] });
    expect(holds(v.x[0], origin) && holds(v.x[2], 0) && holds(v.objective, 0)).toBe(true);
    expect(v.m / (scale * Math.min(a + b, 2 * c))).toBeLessThan(1);
    expect(v.m / (scale * Math.min(a + b, 2 * c))).toBeGreaterThan(0.95);
  }
});

test("it moves a constraint that the point has on the wrong side of the active set", () => {
  const p = problem({ minimize: "(x - 1e-9)^2 + (y + 1e-9)^2", bounds: { x: [0, null], y: [0, null] } });
  expect(verify(p, { x: [0, 1e-7], lambda: [1e-7, 0] }).active).toEqual(["y ≥ 0"]);
});

test("it proves a problem read from .nl, and one with special functions", () => {
  const folder = mkdtempSync(join(tmpdir(), "verify-"));
  try {
    writeNl(gallery.hs071, join(folder, "a.nl"));
    expect(holds(verify(solve(readNl(join(folder, "a.nl")))).x[1], oracleProblems[1].solution[1])).toBe(true);
  } finally {
    rmSync(folder, { recursive: true });
  }
  // The minimum of the gamma function, from the literature.
  const v = verify(solve(problem({ minimize: "gamma(x)", start: { x: 2 } })), { digits: 25 });
  expect(holds(v.x[0], "1.46163214496836234126265954232572")).toBe(true);
  expect(width(v.x[0])).toBeLessThan(1e-23);
});

test("data at 0 under a power, and a condition on data, are no obstacle", () => {
  const p = problem({
    minimize: "sum((ifelse(t <= 0.1, 1, 2 - 1) .* (t / a)^b - y)^2)",
    parameters: { t: [0, 0.1, 2, 4], y: [0, 0.0025, 1, 4] },
    start: { a: 2.1, b: 2.1 },
  });
  expect(verify(solve(p)).x.every((range) => holds(range, 2))).toBe(true);
});

test.each([
  ["a bound", { minimize: "x", bounds: { x: ["1/3", null] } }],
  ["a fixed variable", { minimize: "x^2", bounds: { x: ["1/a", "1/a"] }, parameters: { a: 3 } }],
  ["the members of a for", { minimize: "sum((x - t)^2 for t in [1/6, 1/3, 1/2])" }],
  ["members from linspace", { minimize: "sum((x - t)^2 for t in linspace(0, 2/3, 4))" }],
  ["logdet", { minimize: "3 x - logdet([[x + 1, 1], [1, 1]])", start: { x: 1 } }],
  ["det", { minimize: "(det([[x, 1], [1, 6]]) - 1)^2" }],
  [
    "solve",
    {
      minimize: "sum((solve([[x, 0], [1, 1]], [1, 0]) - [3, -3])^2)",
      start: { x: 0.3 },
    },
  ],
  ["a norm along an axis", { minimize: "sum(norm([[x, 1], [x - 2/3, 1]], axis=1))" }],
  [
    "a recurrence",
    { minimize: "(h(3) - 1/27)^2", where: { "h(t)": "1 if t == 0 else x * h(t - 1)" }, start: { x: 0.4 } },
  ],
])("a solution of one third is enclosed to 40 digits through %s", (_, spec) => {
  const v = verify(solve(problem(spec)), { digits: 40 });
  expect(holds(v.x[0], `0.${"3".repeat(80)}`), v.reason).toBe(true);
  expect(width(v.x[0])).toBeLessThan(1e-38);
});

test("a variable that only doubles fix is refused", () => {
  const p = problem({ minimize: "x", bounds: { x: ["1/3", 1 / 3] } });
  expect(verify(p, { x: [1 / 3], nu: [1] }, { digits: 30 }).reason).toContain("two limits");
});

describe("nothing untrue is proved", () => {
  test.each([
    ["a saddle", "x^2 - y^2", [], { x: [0, 0] }, "curvature", "a saddle"],
    ["a maximum", "cos(x)", [], { x: [1e-9] }, "curvature", "a maximum"],
    ["a maximum on a circle", "x", ["x^2 + y^2 == 1"], { x: [1, 0], nu: [0.5] }, "curvature", "a maximum along"],
    ["a saddle by 1e-40", "x^2 - 1e-40 y^2", [], { x: [0, 0] }, "curvature", "a saddle"],
    ["a slanted saddle by 1e-40", "(x + y)^2 - 1e-40 (x - y)^2", [], { x: [0, 0] }, "curvature", "a saddle"],
    ["a maximum by 1e-40", "x^4 - 1e-40 x^2", [], { x: [0] }, "curvature", "a maximum"],
    ["a tail", "exp(-x)", [], { x: [800] }, "existence", ""],
    ["a slow tail", "1 / x", [], { x: [1e20] }, "existence", "leads away"],
    ["an inflection", "x^3", [], { x: [1e-9] }, "existence", "does not settle"],
    ["a flat minimum", "x^4", [], { x: [0] }, "existence", "singular"],
    ["no stationary point, by 1e-40", "(x - 1)^3 + 1e-40 x", [], { x: [1 + 1e-15] }, "existence", ""],
    ["a valley that falls by 1e-40", "(x - y)^2 + 1e-40 x", [], { x: [1, 1] }, "existence", "singular"],
    [
      "infeasible by 1e-40",
      "x",
      ["x >= 1", "x <= 1 - 1e-40"],
      { x: [1], lambda: [1, 0] },
      "existence",
      "2 constraints",
    ],
    ["a range that is empty by 1e-40", "x", ["1 <= x <= 1 - 1e-40"], { x: [1], nu: [1] }, "smoothness", "limits"],
    ["an empty disc", "x", ["x^2 + 1e-40 <= 0"], { x: [-1e-9], lambda: [5e8] }, "existence", ""],
    ["a multiplier of −1e-40", "-1e-40 x", ["x >= 0"], { x: [0], lambda: [1e-20] }, "complementarity", "negative"],
    ["a weakly active bound", "x^2", ["x >= 0"], { x: [0], lambda: [0] }, "complementarity", "(5)"],
    ["dependent gradients", "x + y^2", ["x >= 0", "2 x >= 0"], { x: [0, 0], lambda: [0.5, 0.25] }, "existence", ""],
    ["a kink", "x^2 + abs(x)", [], { x: [0] }, "smoothness", "in the objective, abs"],
    ["a jump", "(x - 1)^2 + ifelse(x < 1, -1, 0)", [], { x: [1] }, "smoothness", "condition"],
    ["the edge of a domain", "x^2", ["sqrt(x) >= -1"], { x: [1e-9], lambda: [0] }, "smoothness", '"c1"'],
    ["a far minimum", "(x - 5)^2", [], { x: [0] }, "existence", "leads away"],
  ])("%s", (_, minimize, subjectTo, z, failed, words) => {
    for (const digits of [undefined, 60]) {
      const v = verify(problem({ minimize, subjectTo }), z, { digits });
      expect(v).toMatchObject({ proved: false, x: [], lambda: [], m: NaN });
      // Doubles cannot hold a box that parts two limits 1e-40 apart, so there the step that fails may differ.
      if (digits) expect([v.failed, v.reason]).toEqual([failed, expect.stringContaining(words)]);
    }
  });

  test("a box of doubles that would also hold a maximum is refused, and one of 50 digits is not", () => {
    const p = problem({ minimize: "(x - 1)^3 / 3 - 1e-40 x" });
    const z = { x: ["1.00000000000000000001"] };
    expect(verify(p, z).proved).toBe(false);
    expect(holds(verify(p, z, { digits: 50 }).x[0], z.x[0])).toBe(true);
  });

  test("callbacks are refused with a reason, and a large problem with an error", () => {
    const p = callbackProblem({ start: [1], minimize: (x) => x[0] ** 2 });
    expect(verify(p, { x: [0] }).reason).toContain("callbacks");
    expect(() => verify(gallery.control(1000), { x: [] })).toThrow(/up to 600, and this problem has at least/);
  });
});

describe("displays", () => {
  test("show only digits that are proved", () => {
    const text = toText(verify(solve(gallery.disc), { digits: 20 }));
    // 2/√5 is 0.89442719099991587856366…
    expect(text).toMatch(/x1\s+0\.8944271909999158786\s+19\s/);
    expect(text).toContain("one tenth");
  });

  test("a refusal names the step, and has no proposition", () => {
    const v = verify(problem({ minimize: "x y" }), { x: [0, 0] });
    expect(toText(v)).toMatch(/curvature .* failed/);
    expect(() => toLatex(v)).toThrow("no proposition");
  });

  test("a proposition rounds outwards, and keeps names as text", () => {
    const p = problem({ name: "50% & more", minimize: "(x - 2/3)^2", subjectTo: { a_b$: "x <= 1/3" } });
    const latex = toLatex(verify(solve(p)), { digits: 4, label: "prop:a" });
    expect(latex).toContain("$0.3333$ & $0.3334$");
    expect(latex).toContain("50\\% \\& more");
    expect(latex).toContain("a\\_b\\$");
    expect(latex).toContain("\\label{prop:a}");
  });
});
