import { describe, expect, test } from "vitest";
import { checkPsi, iterate, psiOf, step } from "../../lib/method/index.js";
import { doubles } from "../../lib/method/numbers/arithmetic.js";
import { manyDigits } from "../../lib/method/numbers/many-digits.js";
import { continuedPsi, PSI_NAMES, UNMODIFIED } from "../../lib/method/psi.js";
import { transformation } from "../../lib/method/transformation.js";
import { disc } from "../fixtures/oracle.js";

const PARTS = ["value", "first", "second"] as const;

/** Each ψ as its definition reads. */
const DEFINITIONS: Record<string, string> = {
  exponential: "1 - exp(-t)",
  logarithmic: "log(1 + t)",
  hyperbolic: "t / (1 + t)",
  logSigmoid: "2 * (log(2) + t - log(1 + exp(t)))",
  chks: "t - sqrt(t^2 + 4) + 2",
};

/** Derived by hand. */
const BELOW_JOINT: Record<string, string> = {
  modifiedExponential: "1 - exp(0.5) * (5/8 - t/2 + t^2/2)",
  modifiedLogarithmic: "0.5 - log(2) - 2 t^2",
  modifiedHyperbolic: "-1 - 4 t - 8 t^2",
};

describe.each(PSI_NAMES)("%s", (name) => {
  const ar = manyDigits(120);
  const [above, below] = [DEFINITIONS[UNMODIFIED[name] ?? name], BELOW_JOINT[name] ?? DEFINITIONS[name]].map(
    (formula) => transformation(ar, { formula }),
  );
  const defined = (part: (typeof PARTS)[number], t: number) => (t < -0.5 ? below : above)[part](ar.from(t));
  const points = [-1e20, -30, -0.9, -0.5, -1e-9, 0, 1e-12, 0.3, 7, 100, 1e20].filter(
    (t) => t > (psiOf(name).pole ?? -Infinity),
  );

  test("in doubles neither overflows nor cancels", () => {
    for (const t of points)
      for (const part of PARTS) {
        if (Math.abs(t) > 100 && (name === "logSigmoid" || name === "exponential")) continue;
        const expected = ar.toNumber(defined(part, t));
        expect(Math.abs(psiOf(name)[part](t) - expected)).toBeLessThanOrEqual(1e-14 * Math.abs(expected));
      }
  });

  test("in many digits equals its definition", () => {
    const psi = transformation(ar, name);
    for (const t of points.filter((t) => Math.abs(t) <= 100))
      for (const part of PARTS) {
        const expected = defined(part, t);
        expect(ar.log10(ar.sub(psi[part](ar.from(t)), expected))).toBeLessThan(-110 + Math.max(0, ar.log10(expected)));
      }
  });

  test("as the solver uses it, is finite everywhere and smooth at the joint", () => {
    const psi = continuedPsi(name);
    for (const part of PARTS) {
      for (const t of [-1e20, -1000, 1000, 1e20]) expect(Number.isFinite(psi[part](t))).toBe(true);
      expect(psi[part](-0.5 - 1e-9)).toBeCloseTo(psiOf(name)[part](-0.5), 7);
    }
    expect(psi.second(-50)).toBe(psi.second(-0.6));
  });

  test("has properties 1-5", () => expect(checkPsi(name).holds).toBe(true));
});

test("a pole is not crossed silently", () => {
  expect(transformation(doubles, "hyperbolic").value(-2)).toBeNaN();
});

describe("a user's own ψ", () => {
  const callbacks = {
    name: "mine",
    value: Math.log1p,
    first: (t: number) => 1 / (1 + t),
    second: (t: number) => -((1 + t) ** -2),
  };

  test("as a formula gives the oracle's errors in many digits", () => {
    const run = iterate(disc.problem, disc.start, { psi: { formula: "t / (1 + t)" }, digits: 80, steps: 8 });
    expect(run.log10Errors[8]).toBeCloseTo(Math.log10(Number(disc.psi.hyperbolic.errors[8])), 8);
  });

  test("as callbacks works in doubles, and says why not in many digits", () => {
    expect(step(disc.problem, disc.start, { psi: callbacks }).next.x[0]).toBeCloseTo(
      disc.psi.logarithmic.step.next[0],
      12,
    );
    expect(() => step(disc.problem, disc.start, { psi: callbacks, digits: 30 })).toThrow(/callbacks.*formula/);
  });

  test("with a near pole is continued from nearer to 0", () => {
    const psi = continuedPsi({ formula: "log(1 + 4 t) / 4" });
    expect(psi.first(-0.1)).toBeCloseTo(1 / 0.6, 12);
    expect(psi.second(-3)).toBeCloseTo(-16, 12);
  });

  test.each([
    ["log(1 + t) + 1", ["1"]],
    ["t / (1 + t^2) - t^2 / (1 + t^2) / 1000", ["2", "4"]],
    ["2 log(1 + t)", ["3"]],
    ["atan(t)", ["4"]],
    ["2 (sqrt(1 + t) - 1)", ["5a", "5b"]],
    [DEFINITIONS.logSigmoid, []],
    [DEFINITIONS.chks, []],
  ])("%s fails on %j", (formula, labels) => {
    const failed = checkPsi({ formula }).properties.filter(({ holds }) => !holds);
    expect(failed.map(({ label }) => label)).toEqual(labels);
  });

  test("has the constants of property 5 estimated", () => {
    expect(checkPsi(callbacks)).toMatchObject({ holds: true, a: expect.closeTo(1), b: expect.closeTo(1) });
    expect(checkPsi("exponential").b).toBeCloseTo(4 / Math.E, 3);
  });

  test("has a wrong derivative found", () => {
    const { properties } = checkPsi({ ...callbacks, second: (t) => -2 / (1 + t) ** 2 });
    expect(properties.filter(({ holds }) => !holds)).toMatchObject([
      { label: "derivatives", finding: expect.stringContaining("second(0) is -2") },
    ]);
  });

  test.each([
    ["logarithmc", /did you mean "logarithmic"/],
    ["log(1 + t)", /\{ formula: "log\(1 \+ t\)" \}/],
    [{ formula: "log(1 + s)" }, /"s".*formula of psi/],
    [{ formula: "t", poles: -1 }, /did you mean "pole"/],
    [{ value: Math.log1p }, /lacks the function "first"/],
    [3, /must be a name/],
  ])("%j is refused", (choice, message) => expect(() => psiOf(choice as never)).toThrow(message));
});
