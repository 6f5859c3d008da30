import { describe, expect, it } from "vitest";
import {
  callbackProblem,
  type CallbackSpec,
  checkDerivatives,
  gallery,
  InputError,
  type Problem,
  solve,
  toText,
} from "../../lib/index.js";

const values: CallbackSpec = {
  variables: ["x1", "x2", "x3", "x4"],
  minimize: ([a, b, c, d]) => a * d * (a + b + c) + c,
  constraints: ([a, b, c, d]) => [a * b * c * d, a * a + b * b + c * c + d * d],
  constraintBounds: { product: [25, null], sphere: [40, 40] },
  bounds: Array(4).fill([1, 5]),
  start: [1, 5, 5, 1],
};
const gradient = ([a, b, c, d]: number[]) => [d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)];
const jacobian = ([a, b, c, d]: number[]) => [
  [b * c * d, a * c * d, a * b * d, a * b * c],
  [2 * a, 2 * b, 2 * c, 2 * d],
];
const hessian = ([a, b, c, d]: number[]) => [[2 * d], [d, 0], [d, 0, 0], [2 * a + b + c, a, a, 0]];
const constraintHessian = ([a, b, c, d]: number[], [u, w]: number[]) => [
  [2 * w],
  [u * c * d, 2 * w],
  [u * b * d, u * a * d, 2 * w],
  [u * b * c, u * a * c, u * a * b, 2 * w],
];
const exact = { ...values, gradient, jacobian, hessian, constraintHessian };

/** The gradient, the Jacobian and the Hessian of a weighted sum, each as a dense vector. */
function derivatives(p: Problem, point: number[], weights: number[]) {
  const [x, evaluator, { n }] = [Float64Array.from(point), p.evaluator(), p];
  const {
    jacobianPattern: { rowStart, column },
    hessianPattern,
  } = evaluator;
  const [g, J, H] = [n, column.length, hessianPattern.row.length].map((length) => new Float64Array(length));
  evaluator.firstDerivatives(x, g, J);
  evaluator.hessian(x, weights[0], Float64Array.from(weights.slice(1)), H);
  const [first, second] = [[...g, ...Array(n * p.m).fill(0)], Array(n * n).fill(0)];
  for (let i = 0; i < p.m; i++)
    for (let e = rowStart[i]; e < rowStart[i + 1]; e++) first[n * (i + 1) + column[e]] = J[e];
  H.forEach((value, e) => (second[n * hessianPattern.row[e] + hessianPattern.column[e]] = value));
  return { first, second };
}
const gap = (a: number[], b: number[]) =>
  Math.max(...a.map((value, k) => Math.abs(value - b[k]) / (1 + Math.abs(b[k]))));

/** Minimise Σ (xᵢ − 2)² subject to xᵢ xᵢ₊₁ ≤ 1, with the Jacobian's pattern in an order of its own. */
function banded(n: number, more: Partial<CallbackSpec> = {}) {
  const rows = Array.from({ length: n - 1 }, (_, i) => i);
  const calls = { constraints: 0 };
  const p = callbackProblem({
    minimize: (x) => x.reduce((total, value) => total + (value - 2) ** 2, 0),
    gradient: (x) => x.map((value) => 2 * (value - 2)),
    constraints: (x) => (calls.constraints++, rows.map((i) => x[i] * x[i + 1])),
    constraintBounds: rows.map(() => [null, 1]),
    jacobianPattern: [...rows.map((i) => [i, i + 1]), ...rows.map((i) => [i, i])],
    hessianPattern: [...rows.map((i) => [i, i + 1]), ...rows.map((i) => [i, i]), [n - 1, n - 1]],
    start: Array.from({ length: n }, (_, j) => 1 + (j % 3)),
    ...more,
  });
  return { p, calls };
}

describe("a callback problem", () => {
  it.each<[CallbackSpec, string[]]>([
    [exact, []],
    [{ ...values, gradient, jacobian }, ["hessian", "constraintHessian"]],
    [{ ...values, gradient, hessian }, ["jacobian", "constraintHessian"]],
    [values, ["gradient", "jacobian", "hessian", "constraintHessian"]],
  ])("matches the formulas, and is solved, with %#", (spec, approximated) => {
    const p = callbackProblem(spec);
    expect(p.approximated).toEqual(approximated);
    for (const x of [
      [1, 5, 5, 1],
      [1.3, 2.7, 4.1, 3.3],
    ]) {
      const [got, wanted] = [p, gallery.hs071].map((each) => derivatives(each, x, [-2, 0.5, 3]));
      expect(gap(got.first, wanted.first)).toBeLessThan(1e-9);
      expect(gap(got.second, wanted.second)).toBeLessThan(1e-4);
    }
    const r = solve(p);
    expect(r.status).toBe("optimal");
    expect(gap(r.x, gallery.hs071.known.x)).toBeLessThan(1e-6);
    expect(r.notes.some((note) => /finite differences/i.test(note))).toBe(approximated.length > 0);
  });

  it("differences inside the bounds, and follows a function that bends sharply near one", () => {
    const p = callbackProblem({
      minimize: ([x, y]) => {
        if (x < 0 || y < 0 || y > 1e-3) throw new Error("outside the bounds");
        return x * Math.log(x) + Math.exp(y);
      },
      bounds: [
        [0, null],
        [0, 1e-3],
      ],
      variables: 2,
    });
    for (const [x, y] of [
      [1, 0],
      [1e-3, 1e-3],
      [4.5e-5, 5e-4],
      [1e-7, 1e-12],
    ]) {
      const { first, second } = derivatives(p, [x, y], [1]);
      expect(gap(first, [Math.log(x) + 1, Math.exp(y)])).toBeLessThan(1e-6);
      expect(second[0] * x).toBeCloseTo(1, 2);
    }
  });

  it("sees a slope under a large constant", () => {
    const p = callbackProblem({ minimize: ([x, y]) => 1e13 + (x - 1) ** 2 + y, variables: 2 });
    expect(gap(derivatives(p, [0, 0], [1]).first, [-2, 1])).toBeLessThan(0.02);
  });

  it("needs as few calls for a banded Jacobian and Hessian of any size", () => {
    const counts = [10, 300].map((n) => {
      const { p, calls } = banded(n);
      const { first, second } = derivatives(p, [...p.start], [1, ...Array(n - 1).fill(3)]);
      expect(gap([first[n], first[n + 1], first[2 * n + 1], second[0], second[n]], [2, 1, 3, 2, 3])).toBeLessThan(1e-6);
      return calls.constraints;
    });
    expect(counts[1]).toBe(counts[0]);
  });

  it("reads sparse entries in the order of the user's pattern", () => {
    const { p } = banded(3, {
      jacobian: ([a, b, c]) => [a, b, b, c],
      constraintHessian: (_, [u, w]) => [u, w, 0, 0, 0],
    });
    const { first, second } = derivatives(p, [2, 3, 5], [0, 7, 11]);
    expect([first.slice(3), second]).toEqual([
      [3, 2, 0, 0, 5, 3],
      [0, 0, 0, 7, 0, 0, 0, 11, 0],
    ]);
  });

  it("maximises, with parameters", () => {
    const p = callbackProblem({ maximize: ([x], { a }) => a * x - x * x, start: { x: 0 }, parameters: { a: 2 } });
    expect(solve(p.with({ parameters: { a: 6 } })).values.x).toBeCloseTo(3, 7);
  });

  it("names the callback that is not finite", () => {
    const r = solve(callbackProblem({ ...values, constraints: () => [1, NaN] }));
    expect([r.status, r.message]).toEqual(["error", expect.stringContaining(`constraint "sphere" the value NaN`)]);
  });

  it.each<[object, string]>([
    [
      { gradient: () => [1, 2, 3] },
      `"gradient" must return an array of 4 numbers, one for each variable, but returned an array of 3 entries.`,
    ],
    [{ constraints: () => [1] }, `"constraints" must return an array of 2 numbers`],
    [{ minimize: () => {} }, `"minimize" must return a number, but returned undefined.`],
    [{ jacobian: () => [[1, 1, 1, 1], [1]] }, `"jacobian" must return an array of 4 numbers at [1]`],
    [{ hessian: () => [[1]] }, `"hessian" must return an array of 4 rows`],
    [{ gradient: () => [1, 2, "3", 4] }, `must return a number at [2], but returned "3"`],
    [{ jacobianPattern: [[0, 4]] }, "jacobianPattern[0] must be a [row, column] of a 2 × 4 matrix"],
    [
      {
        hessianPattern: [
          [0, 1],
          [1, 0],
        ],
      },
      "hessianPattern[1] repeats hessianPattern[0]; give one triangle only.",
    ],
    [{ constraintBounds: undefined }, `has "constraints" but no "constraintBounds"`],
    [
      {
        constraintBounds: [
          [1, 0],
          [0, 0],
        ],
      },
      "The lower bound 1 of constraint 1 is above",
    ],
    [{ start: [1] }, `"start" has 1 entry, but the problem has 4 variables.`],
    [{ variables: 1e5, start: undefined, bounds: undefined }, "give the pattern"],
    [{ gradiant: gradient }, `did you mean "gradient"?`],
  ])("refuses case %#", (change, message) => {
    const run = () => solve(callbackProblem({ ...values, ...change }));
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});

describe("checkDerivatives", () => {
  const entries = (p: Problem) =>
    checkDerivatives(p).wrong.map(({ derivative, index, constraint }) => [derivative, index, constraint]);

  it("finds nothing wrong where nothing is", () => {
    const scalable = [gallery.control(5), gallery.rocket(5), gallery.chain(5)];
    for (const p of [callbackProblem(exact), callbackProblem(values), banded(8).p, ...gallery.all, ...scalable])
      expect(checkDerivatives(p).message, p.name).toBe("The derivatives agree with finite differences.");
  });

  it("names a wrong entry of each derivative, and no other", () => {
    const off = (rows: number[][], i: number, j: number, by: number) => rows.with(i, rows[i].with(j, rows[i][j] + by));
    const slips: [Partial<CallbackSpec>, unknown[]][] = [
      [{ gradient: (x) => gradient(x).with(2, x[0] * x[3]) }, ["gradient", [2], undefined]],
      [{ jacobian: (x) => off(jacobian(x), 1, 3, x[3] * 1e-3) }, ["jacobian", [1, 3], "sphere"]],
      [{ hessian: (x) => off(hessian(x), 3, 1, 0.01) }, ["hessian", [3, 1], undefined]],
      [
        { constraintHessian: (x, w) => off(constraintHessian(x, w), 2, 2, w[1]) },
        ["constraintHessian", [2, 2], "sphere"],
      ],
    ];
    for (const [slip, entry] of slips) expect(entries(callbackProblem({ ...exact, ...slip }))).toEqual([entry]);
  });

  it("sees a slip that a start of zeros hides, and one in a tiny objective", () => {
    const p = callbackProblem({ minimize: ([x]) => 1e-12 * x ** 2, gradient: ([x]) => [1e-12 * x], start: { x: 0 } });
    expect(checkDerivatives(p).message).toMatch(/^gradient\[0\], the derivative of the objective by "x", is /);
    expect(checkDerivatives(p, { at: [0] }).ok).toBe(true);
    expect(toText(checkDerivatives(p, { at: [3] }))).toMatch(/gradient\[0\].*the objective.*x.*3.*6/);
  });

  it("finds an entry that a pattern leaves out", () => {
    const check = checkDerivatives(
      banded(3, {
        jacobianPattern: [
          [0, 0],
          [0, 1],
          [1, 1],
        ],
      }).p,
    );
    expect(check.message).toMatch(/^jacobian\[1\]\[2\], .* is missing from the pattern/);
    expect(
      entries(
        banded(3, {
          hessianPattern: [
            [0, 0],
            [1, 1],
            [2, 2],
            [1, 0],
          ],
        }).p,
      ),
    ).toEqual([["constraintHessian", [2, 1], "c2"]]);
  });

  it("does not pass what it could not evaluate", () => {
    expect(checkDerivatives(callbackProblem({ minimize: () => NaN, gradient: () => [1], variables: 1 })).ok).toBe(
      false,
    );
  });
});
