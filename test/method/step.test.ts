import { describe, expect, test } from "vitest";
import {
  lagrangian,
  matrixM,
  matrixN,
  merit,
  rescaledLagrangian,
  scalingParameter,
  step,
  updateMultipliers,
} from "../../lib/method/index.js";
import { problem } from "../../lib/model/index.js";
import { gallery } from "../../lib/gallery/index.js";
import { solve } from "../../lib/solver/index.js";
import { disc, hs071 } from "../fixtures/oracle.js";

const parabola = problem({ minimize: "x^2", subjectTo: { floor: "x >= 1" } });

describe("the pieces alone", () => {
  const { problem: p, start: z } = hs071;
  const expected = hs071.psi.logarithmic.step;

  test("are those of the oracle's step", () => {
    expect(merit(p, z).value).toBeCloseTo(expected.merit, 12);
    expect(scalingParameter(p, z)).toBeCloseTo(expected.k, 10);
    expect(matrixN(p, z).to2DArray()).toEqual(expected.N.map((row) => row.map((a) => expect.closeTo(a, 10))));
    expect(matrixM(p, z).sub(expected.M).abs().max()).toBeLessThan(1e-10);
    expect(lagrangian(p, z).gradient).toEqual(expected.rhs.slice(0, 4).map((a) => expect.closeTo(-a, 12)));
    const { lambda, nu } = updateMultipliers(p, z);
    expect([...lambda, ...nu]).toEqual(
      [...z.lambda, ...z.nu].map((y, i) => expect.closeTo(Number(y) + expected.rhs[4 + i], 12)),
    );
  });

  test("the merit's five terms, by hand", () => {
    const q = problem({ minimize: "x + y", subjectTo: ["x >= 1", "y <= 5", "x == 2 y"] });
    // c = (−1, 2), g = −6, and ∇L = (1 − 4 − 1, 1 − 0.5 + 2).
    expect(merit(q, { x: [0, 3], lambda: [4, -0.5], nu: [1] })).toEqual({
      kind: "merit",
      value: 6,
      terms: { stationarity: 4, inequalities: 1, equations: 6, complementarity: 5, negativity: 0.5 },
    });
  });

  test("𝓛_k by hand", () => {
    const q = problem({ minimize: "x^2", subjectTo: ["x >= 1", "x == 5"] });
    const { value } = rescaledLagrangian(q, { x: [2], lambda: [3], nu: [0.5] }, { k: 4 });
    expect(value).toBeCloseTo(4 - (3 / 4) * Math.log(5) + 1.5 + 18, 12);
  });

  test.each([
    lagrangian,
    (...[q, w]: Parameters<typeof lagrangian>) => rescaledLagrangian(q, w, { k: 3, psi: "chks" }),
  ])("gradient and Hessian agree with finite differences (%#)", (piece) => {
    const at = (j: number, h: number) => piece(p, { ...z, x: z.x.map((x, i) => Number(x) + (i === j ? h : 0)) });
    const { gradient, hessian } = at(0, 0);
    gradient.forEach((slope, j) => {
      const [ahead, behind] = [at(j, 1e-6), at(j, -1e-6)];
      expect(slope).toBeCloseTo((ahead.value - behind.value) / 2e-6, 6);
      expect(hessian.getRow(j)).toEqual(
        gradient.map((_, i) => expect.closeTo((ahead.gradient[i] - behind.gradient[i]) / 2e-6, 4)),
      );
    });
  });

  test("α is added to the Hessian's diagonal alone", () => {
    const difference = matrixN(p, z, { alpha: 0.25 }).sub(matrixN(p, z));
    expect(difference.diag()).toEqual(expected.N.map((_, i) => expect.closeTo(i < 4 ? 0.25 : 0, 12)));
    expect(difference.abs().sum()).toBeCloseTo(1, 12);
  });

  test("N_k knows its rows, and the factors that make it symmetric", () => {
    const N = matrixN(p, z);
    expect(N.layout.blocks).toEqual([
      { name: "x", size: 4 },
      { name: "λ", size: 9 },
      { name: "ν", size: 1 },
    ]);
    expect(N.layout.labels.map(({ role }) => role[0]).join("")).toBe("vvvvaapppppppe");
    const symmetric = N.clone().mulColumnVector(N.layout.symmetrizer!);
    expect(symmetric.transpose().sub(symmetric).abs().max()).toBeLessThan(1e-12);
  });
});

describe("the paper's form", () => {
  test("bounds, ranges and a maximisation give the same step as plain inequalities", () => {
    const z = { x: [0.3, 0.8], lambda: [0.1, 2, 0.2, 0.3] };
    const plain = problem({
      minimize: "exp(x) - x y",
      subjectTo: ["x + y^2 >= 0", "1 - x - y^2 >= 0", "y >= 0", "2 - x >= 0"],
    });
    const compact = problem({
      maximize: "x y - exp(x)",
      subjectTo: ["0 <= x + y^2 <= 1"],
      bounds: { x: [null, 2], y: [0, null] },
    });
    for (const digits of [undefined, 30]) {
      const [one, other] = [plain, compact].map((p) => step(p, z, { digits }));
      expect(other.next.x.map(Number)).toEqual(one.next.x.map((x) => expect.closeTo(Number(x), 12)));
      expect(Number(other.objective)).toBeCloseTo(-Number(one.objective), 12);
    }
  });

  test("z may be a solution, or have x by name", () => {
    expect(merit(disc.problem, solve(disc.problem)).value).toBeLessThan(1e-7);
    expect(step(disc.problem, { x: { x2: 0.45, x1: 0.9 }, lambda: [1.2, 0.01] }).merit).toBeCloseTo(0.05, 12);
  });
});

describe("no hidden safeguard", () => {
  test.each([undefined, 30])("a singular N_k gives no direction, and α mends it (digits %s)", (digits) => {
    const flat = problem({ minimize: "(0.1 x + 0.3 y)^2 + x" });
    const s = step(flat, { x: [1, 1] }, { digits });
    expect([s.status, Number(s.next.x[0]), s.after]).toEqual(["singular", NaN, undefined]);
    expect(step(flat, { x: [1, 1] }, { digits, alpha: 1 }).status).toBe("ok");
  });

  test("a pole is named, also where the formula would go on beyond it", () => {
    const z = { x: [-3], lambda: [1] };
    for (const psi of ["logarithmic", "hyperbolic"] as const)
      expect(step(parabola, z, { psi, k: 1 })).toMatchObject({
        status: "pole",
        message: expect.stringContaining('"floor", t = kc = -4'),
      });
    expect(step(parabola, z, { psi: { formula: "log(1 + t)" }, k: 1 }).message).toMatch(/outside the domain/);
    expect(step(parabola, z, { psi: "exponential", k: 1000 }).status).toBe("notFinite");
    expect(step(parabola, z, { psi: "modifiedLogarithmic", k: 1 }).status).toBe("ok");
    expect(() => matrixN(parabola, z, { k: 1 })).toThrow(/pole/);
  });

  test("a negative λ is kept and reported", () => {
    // N = [2, −1; 1/4, 1] and the right-hand side is (37, −1/2), so Δx = 36.5 / 2.25.
    const s = step(
      problem({ minimize: "(x - 20)^2", subjectTo: { floor: "x >= 1" } }),
      { x: [2], lambda: [1] },
      { k: 1 },
    );
    expect(s.next.lambda[0]).toBeCloseTo(1 - 0.5 - 36.5 / 9, 12);
    expect(s.notes.join()).toMatch(/After the step λ is negative for "floor"/);
    expect(s.after!.terms.negativity).toBe(-s.next.lambda[0]);
  });

  test("a zero merit needs no step", () => {
    const z = { x: [1], lambda: [2], nu: [] };
    expect(step(parabola, z)).toMatchObject({ status: "zeroMerit", k: Infinity, next: z });
    expect(() => matrixM(parabola, z)).toThrow(/give the option k/);
    expect(matrixM(parabola, z, { k: 10 }).get(0, 0)).toBe(22);
  });

  test("a point outside a domain names the operation", () => {
    expect(step(problem({ minimize: "x - log(x)" }), { x: [-1] })).toMatchObject({
      status: "notFinite",
      message: expect.stringContaining("log"),
    });
  });

  test("an indefinite M_k is stepped with, and noted", () => {
    expect(step(problem({ minimize: "-x^2" }), { x: [1] })).toMatchObject({
      next: { x: [0] },
      notes: [expect.stringContaining("not positive definite")],
    });
  });
});

test.each([
  [() => step(disc.problem, disc.start, { thetta: 1 } as never), /"thetta" in step; did you mean "theta"/],
  [() => step(disc.problem, { x: [1, 2], lambda: [1] }), /z.lambda in step has length 1, but needs 2.*c1; c2/],
  [() => step(disc.problem, { ...disc.start, x: [1, "0x10"] }), /z.x\[1\] in step must be a finite number/],
  [() => step(disc.problem, { x: { x1: 1 }, lambda: [1, 1] }), /variable "x2"/],
  [() => step(disc.problem, { x: [1, 2], lamda: [1, 1] } as never), /did you mean "lambda"/],
  [() => step(disc.problem, [1, 2] as never), /must be a point/],
  [() => step(disc.start as never, disc.start), /first argument of step/],
  [() => step(disc.problem, disc.start, { k: 0 }), /"k" of step must be positive/],
  [() => step(disc.problem, disc.start, { k: 1, theta: 0.5 }), /either k or theta/],
  [() => step(disc.problem, disc.start, { digits: 1e9 }), /"digits" of step must be a whole number from 5 to 10000/],
  [() => step(gallery.control(400), { x: [] }, { digits: 30 }), /up to 200 in many digits/],
])("bad input is refused in a sentence (%#)", (call, message) => expect(call).toThrow(message));
