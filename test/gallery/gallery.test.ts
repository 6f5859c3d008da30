import { describe, expect, it } from "vitest";
import { dualsOf, gallery, iterate, solve, step, valuesOf } from "../../lib/index.js";
import { oracleProblems } from "../fixtures/oracle.js";
import { valuesAt } from "../model/values-at.js";

const gap = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Math.max(...Array.from(a, (value, j) => Math.abs(value - b[j]) / Math.max(1, Math.abs(b[j]))));

describe.each(gallery.all)("$name", (p) => {
  it("has its known objective at its known point, which is feasible", () => {
    const { objective, rows } = valuesAt(p, p.known.x);
    expect(gap([objective], [p.known.objective])).toBeLessThan(1e-9);
    rows.forEach((body, i) => expect(Math.max(p.rowLower[i] - body, body - p.rowUpper[i])).toBeLessThan(1e-7));
  });

  it("is solved from its start", () => {
    const r = solve(p);
    expect(r.status).toBe("optimal");
    expect(gap([r.objective], [p.known.objective])).toBeLessThan(1e-6);
  });

  it("leads the paper's step from z to the known point", () => {
    const run = iterate(p, p.z);
    expect(run.status).toBe("converged");
    expect(gap(run.z.x, p.known.x)).toBeLessThan(1e-8);
  });
});

it.each(oracleProblems)("$name takes the oracle's first step", ({ name, psi }) => {
  const p = gallery[name as "disc"];
  const { next, N } = step(p, p.z);
  expect(gap([...next.x, ...next.lambda, ...next.nu], psi.logarithmic.step.next)).toBeLessThan(1e-10);
  expect(gap(N.to1DArray(), psi.logarithmic.step.N.flat())).toBeLessThan(1e-10);
});

describe("the scalable models", () => {
  it("control, without its nonlinear term, has the cost that the Riccati equation gives", () => {
    // For x″ = −x + u and the cost x² + v² + w u², the cost from (1, 0) is P₁₁ of the algebraic Riccati equation.
    const w = 2;
    const p12 = w * (Math.sqrt(1 + 1 / w) - 1);
    const p22 = Math.sqrt(w * (1 + 2 * p12));
    const r = solve(gallery.control(200).with({ parameters: { μ: 0, w } }));
    expect(r.status).toBe("optimal");
    expect(r.objective).toBeCloseTo(p22 * (1 + p12 / w), 2);
  });

  it("obstacle meets the five-point equation, with a force only where it touches", () => {
    const [size, h] = [12, 1 / 13];
    const p = gallery.obstacle(size);
    const r = solve(p);
    const [v, force] = [valuesOf<number[][]>(r, "v"), dualsOf<number[][]>(r, "v")];
    const at = (i: number, j: number) => v[i]?.[j] ?? 0;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) {
        const pull = 4 * at(i, j) - at(i - 1, j) - at(i + 1, j) - at(i, j - 1) - at(i, j + 1) + h * h;
        expect(pull).toBeCloseTo(force[i][j], 6);
        expect(Math.min(force[i][j], v[i][j] - p.lower[i * size + j])).toBeCloseTo(0, 6);
      }
    expect(Math.max(...force.flat())).toBeGreaterThan(0.01);
  });

  it("chain hangs in a catenary", () => {
    // The catenary of length 2 over a span of 1 has 2a sinh(1/2a) = 2.
    let a = 0.25;
    for (let k = 0; k < 100; k++) a = 1 / (2 * Math.asinh(1 / a));
    const r = solve(gallery.chain(100));
    expect(r.status).toBe("optimal");
    expect(valuesOf(r, "y")[50]).toBeCloseTo(a * (1 - Math.cosh(1 / (2 * a))), 3);
  });

  it("rocket reaches the published height", () => {
    const r = solve(gallery.rocket(50));
    expect(r.status).toBe("optimal");
    expect(r.objective).toBeCloseTo(1.01283, 4);
  });

  it("have the sizes that they state, and refuse a size that is not one", () => {
    const { control, obstacle, chain, rocket } = gallery;
    expect([control(9).n, obstacle(3).n, chain(4).n, rocket(4).n]).toEqual([30, 9, 10, 21]);
    expect(() => control(2.5)).toThrow("The number of steps must be a whole number");
  });
});
