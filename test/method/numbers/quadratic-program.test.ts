import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { Algebra } from "../../../lib/method/numbers/algebra.js";
import { doubles } from "../../../lib/method/numbers/arithmetic.js";
import * as qp from "../../../lib/method/numbers/quadratic-program.js";
import { fromRows } from "../../../lib/method/numbers/sparse.js";

type Dense = Omit<qp.QuadraticProgram<number>, "hessian" | "rows"> & { hessian: number[][]; rows: number[][] };

function solveQuadraticProgram(ar: typeof doubles, program: Dense, guess: boolean[] | undefined) {
  const [hessian, rows] = [program.hessian, program.rows].map((A) => fromRows(ar, A, program.gradient.length));
  return qp.solveQuadraticProgram(new Algebra(ar), { ...program, hessian, rows }, guess);
}

const N = 3;
const triple = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: N, maxLength: N });
const dot = (u: number[], v: number[]) => u.reduce((total, a, j) => total + a * v[j], 0);

test("a feasible convex programme's answer satisfies the KKT conditions, with dependent rows and any guess", () => {
  const row = fc.record({ a: triple, slack: fc.integer({ min: 0, max: 2 }), guess: fc.boolean() });
  const inputs = [
    fc.array(triple, { minLength: N, maxLength: N }),
    triple,
    triple,
    fc.array(row, { maxLength: 8 }),
    fc.boolean(),
  ] as const;
  const check = fc.property(...inputs, (root, gradient, inside, given, hasEquation) => {
    const hessian = new Matrix(root).mmul(new Matrix(root).transpose()).add(Matrix.eye(N)).to2DArray();
    const all = [...given, ...(hasEquation ? [{ a: [1, -1, 2], slack: 0 }] : [])];
    const [rows, constants] = [all.map(({ a }) => a), all.map(({ a, slack }) => slack - dot(a, inside))];
    const program = { hessian, gradient, rows, constants, inequalities: given.length };
    const found = solveQuadraticProgram(
      doubles,
      program,
      given.map(({ guess }) => guess),
    );
    if (typeof found === "string") throw new Error(found);
    const [d, y] = [found.solution.slice(0, N), found.solution.slice(N)];
    const slacks = rows.map((a, i) => constants[i] + dot(a, d));
    const residuals = [
      ...gradient.map(
        (h, j) =>
          h +
          dot(hessian[j], d) -
          dot(
            y,
            rows.map((a) => a[j]),
          ),
      ),
      ...slacks.map((slack, i) => (i < given.length ? Math.min(slack, y[i]) : slack)),
    ];
    expect(Math.max(...residuals.map(Math.abs))).toBeLessThan(1e-9);
  });
  fc.assert(check, { seed: 1, numRuns: 400 });
});

const inPlane = (hessian: number[][], rows: number[][], constants: number[], inequalities: number) =>
  solveQuadraticProgram(doubles, { hessian, gradient: [1, -2], rows, constants, inequalities }, undefined);

// prettier-ignore
test("an indefinite Hessian is used as it is where the active rows make up for it", () => {
  expect(inPlane([[-1, 0], [0, 1]], [[1, 0]], [0], 1)).toEqual({ solution: [0, 2, 1].map((a) => expect.closeTo(a, 14)), active: [true], shifted: false });
  expect(inPlane([[0, 0], [0, 0]], [], [], 0)).toMatchObject({ shifted: true });
});

// prettier-ignore
test("says why there is no answer", () => {
  expect(inPlane([[1, 0], [0, 1]], [[1, 1], [-1, -1]], [-2, 1], 2)).toBe("infeasible");
  expect(inPlane([[1, 0], [0, 1]], [[1, 1], [2, 2]], [1, 2], 0)).toBe("singular");
});

test("a nonconvex programme in a box gets a KKT point of its own Hessian, not of a shifted one", () => {
  const rows = [...Matrix.eye(N).to2DArray(), ...Matrix.eye(N).neg().to2DArray()];
  const check = fc.property(fc.array(triple, { minLength: N, maxLength: N }), triple, (half, gradient) => {
    // The diagonal keeps these small whole numbers from making a block exactly singular.
    const hessian = new Matrix(half)
      .add(new Matrix(half).transpose())
      .add(Matrix.diag([0.13, 0.29, 0.47]))
      .to2DArray();
    const program = { hessian, gradient, rows, constants: [1, 2, 3, 3, 2, 1], inequalities: 2 * N };
    const found = solveQuadraticProgram(doubles, program, undefined);
    if (typeof found === "string") throw new Error(found);
    const [d, y] = [found.solution.slice(0, N), found.solution.slice(N)];
    const residuals = [
      ...gradient.map((h, j) => h + dot(hessian[j], d) - y[j] + y[N + j]),
      ...rows.map((a, i) => Math.min(program.constants[i] + dot(a, d), y[i])),
    ];
    expect(found.shifted).toBe(false);
    expect(Math.max(...residuals.map(Math.abs))).toBeLessThan(1e-9);
  });
  fc.assert(check, { seed: 1, numRuns: 400 });
});
