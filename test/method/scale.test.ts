// Steps on problems too large for dense matrices, and the methods that converge from afar.
import fc from "fast-check";
import { Matrix, solve as solveDense } from "ml-matrix";
import { expect, test } from "vitest";
import * as epm from "../../lib/index.js";

const { gallery, iterate, method, solve, step } = epm;
const flat = ({ x, lambda, nu }: { x: unknown[]; lambda: unknown[]; nu: unknown[] }) =>
  [...x, ...lambda, ...nu].map(Number);
const gap = (u: number[], v: number[]) => u.reduce((most, a, i) => Math.max(most, Math.abs(a - v[i])), 0);
const beside = ({ z }: epm.Solution, size: number, phase = 0) => ({
  x: z.x.map((a, j) => a + size * Math.sin(j + phase)),
  lambda: z.lambda.map((a) => a + size),
  nu: z.nu,
});

/** Newton's method on ∇L = 0, √(c² + λ²) − c − λ = 0 and g = 0. Its matrix is not symmetric. */
const fischerBurmeister = method({
  name: "Fischer-Burmeister",
  step: `r = sqrt(c^2 + lambda^2)
    K = [hessL, -Jc', -Jg'; (c / r - 1) .* Jc, diag(lambda / r - 1), 0; Jg, 0, 0]
    next = z - solve(K, [gradL; r - c - lambda; g])`,
});

// The order is above 100, so that doubles take the sparse factorisation, and many digits the dense elimination.
const medium = solve(gallery.control(15));

test.each(["epm", "twoSolves", "stabilised", "interiorPoint", "sqp", fischerBurmeister] as const)(
  "the sparse step is the dense one (%#)",
  (chosen) => {
    const near = fc.tuple(fc.integer({ min: 2, max: 6 }), fc.nat(100));
    fc.assert(
      fc.property(near, ([decades, phase]) => {
        const z = beside(medium, 10 ** -decades, phase);
        const [sparse, dense] = [undefined, 30].map((digits) => step(medium.problem, z, { method: chosen, digits }));
        expect([sparse.status, flat(z).length > 100]).toEqual(["ok", true]);
        expect(gap(flat(sparse.next), flat(dense.next))).toBeLessThan(1e-9);
      }),
      { seed: 21, numRuns: 3 },
    );
  },
);

test("the sparse direction solves N_k's system as ml-matrix does", () => {
  const { N, rhs, direction } = step(medium.problem, beside(medium, 1e-3));
  const expected = solveDense(new Matrix(N.to2DArray()), Matrix.columnVector(flat(rhs))).to1DArray();
  expect(gap(flat(direction), expected)).toBeLessThan(1e-10);
});

test("above order 1000, runs converge to the answer of solve, and are shown", () => {
  const large = solve(gallery.control(300), { tolerance: 1e-11 });
  const z = beside(large, 1e-6);
  const runs = [
    iterate(large.problem, z),
    iterate(large.problem, z, { method: "twoSolves" }),
    iterate(large.problem, z, { method: fischerBurmeister }),
    epm.nral(large.problem, z, { k: 1e4, steps: 8 }),
  ];
  for (const run of runs) expect(gap(run.z.x, large.x), run.method).toBeLessThan(1e-6);
  for (const shown of [
    runs[0],
    epm.observedOrder(runs[0]),
    epm.plotErrors(runs),
    step(large.problem, z),
    epm.stepAt(runs[2], 0).matrix,
  ])
    expect(epm.toText(shown)).not.toMatch(/NaN|undefined/);
});

test.each(["lineSearch", "penaltySqp", "filterInterior"] as const)("%s converges from afar", async (name) => {
  const problems = (["hs015", "hs039", "hs071", "hs100"] as const).map((one) => epm.hockSchittkowski[one]);
  const { runs } = await epm.compare(problems, { [name]: name }, { workers: 0 });
  expect(runs.map(([run]) => run.solved)).toEqual([true, true, true, true]);
  expect(runs[2][0].objective).toBeCloseTo(17.0140173, 6);
  const cold = { x: medium.problem.start, lambda: medium.z.lambda.map(() => 1), nu: medium.z.nu.map(() => 0) };
  expect(gap(iterate(medium.problem, cold, { method: name }).z.x, medium.x)).toBeLessThan(1e-6);
  const inDigits = iterate(gallery.disc, { x: [-30, 20], lambda: [1, 1] }, { method: name, digits: 40 });
  expect(inDigits.log10Errors.at(-1)).toBeLessThan(-30);
});

test("near the solution, lineSearch has the order of the paper's step", () => {
  const run = iterate(gallery.disc, { x: [-3, 2], lambda: [1, 1] }, { method: "lineSearch", digits: 300 });
  expect(epm.observedOrder(run).order).toBeCloseTo(1.5, 1);
});
