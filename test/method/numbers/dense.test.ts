import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { doubles } from "../../../lib/method/numbers/arithmetic.js";
import { inverse, isPositiveDefinite, solveLinear } from "../../../lib/method/numbers/dense.js";
import { manyDigits } from "../../../lib/method/numbers/many-digits.js";
import { seededRandom } from "../../../lib/support/random.js";

const randomMatrix = (rows: number, columns: number, seed: number) =>
  Matrix.rand(rows, columns, { random: seededRandom(seed) }).sub(0.5);
const forOrders = (check: (n: number, seed: number) => void) =>
  fc.assert(fc.property(fc.integer({ min: 2, max: 9 }), fc.nat(), check), { seed: 2, numRuns: 60 });

test("a solve is not troubled by rows and columns of very different scales", () => {
  forOrders((n, seed) => {
    const scale = (i: number) => 10 ** (15 * ((i + seed) % 3) - 15);
    const A = randomMatrix(n, n, seed).add(Matrix.eye(n).mul(n)).flipRows().to2DArray();
    const scaled = A.map((row, i) => row.map((a, j) => a * scale(i) * (j === 0 ? 1e-20 : 1)));
    const x = solveLinear(
      doubles,
      scaled,
      A.map((row, i) => scale(i) * row.reduce((sum, a) => sum + a)),
    )!;
    x.forEach((entry, j) => expect(j === 0 ? entry * 1e-20 : entry).toBeCloseTo(1, 8));
  });
});

test("a matrix that is singular but for rounding is called singular", () => {
  const A = [
    [0.1, 0.2, 0.3],
    [0.4, 0.5, 0.6],
    [0.7, 0.8, 0.9],
  ];
  expect(solveLinear(doubles, A, [1, 0, 0])).toBeUndefined();
  const ar = manyDigits(40);
  expect(
    inverse(
      ar,
      A.map((row) => row.map((a) => ar.div(ar.from(a), ar.from(7)))),
    ),
  ).toBeUndefined();
});

test("the inverse of Hilbert's matrix has its known whole entries", () => {
  const ar = manyDigits(60);
  const hilbert = Array.from({ length: 10 }, (_, i) =>
    Array.from({ length: 10 }, (_, j) => ar.div(ar.one, ar.from(i + j + 1))),
  );
  const found = inverse(ar, hilbert)!;
  expect([found[0][0], found[0][9], found[9][9]].map(ar.toNumber)).toEqual([100, -923780, 44914183600]);
});

test("positive definite means that the least eigenvalue is positive", () => {
  forOrders((n, seed) => {
    const B = randomMatrix(n, n, seed);
    const A = B.transpose().add(B);
    const least = Math.min(...new EigenvalueDecomposition(A).realEigenvalues);
    for (const margin of [-1e-6, 1e-6])
      expect(
        isPositiveDefinite(
          doubles,
          Matrix.eye(n)
            .mul(margin - least)
            .add(A)
            .to2DArray(),
        ),
      ).toBe(margin > 0);
  });
});
