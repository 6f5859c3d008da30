// Each function of a step against the identity that defines it, in doubles and in 100 digits.
/* eslint @typescript-eslint/no-unused-expressions: ["error", { "allowTaggedTemplates": true }] -- math`…` assigns */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gallery, method, step, type Workspace } from "../../lib/index.js";

function within(digits: number | undefined, work: (math: Workspace) => void) {
  const probe = method({ name: "probe", step: (math) => (work(math), math`z`) });
  return step(gallery.disc, gallery.disc.z, { method: probe, digits });
}

const entry = fc.integer({ min: -4, max: 4 });
const matrix = (rows: number, columns: number) =>
  fc.array(fc.array(entry, { minLength: columns, maxLength: columns }), { minLength: rows, maxLength: rows });
const size = fc.integer({ min: 2, max: 5 });
/** A product of two factors, so that every rank occurs. */
const factors = fc.tuple(size, size, size).chain(([m, r, n]) => fc.tuple(matrix(m, r), matrix(r, n), matrix(m, 1)));

describe.each([
  [undefined, 1e-9],
  [100, 1e-90],
])("with digits %s", (digits, tolerance) => {
  /** For random A and b, after the `lines`, each of the `zeros` vanishes and each of the `truths` holds. */
  const holds =
    (lines: string, zeros: string[], truths: string[] = []) =>
    () =>
      fc.assert(
        fc.property(factors, ([left, right, b]) => {
          const { status } = within(digits, (math) => {
            math`A = ${left} * ${right}; b = ${b.flat()}; m = rows(A); w = columns(A); scale = 1 + norm(A)^2`;
            math(lines);
            for (const zero of zeros) expect(math(`norm(${zero}) / scale`).toNumber(), zero).toBeLessThan(tolerance);
            for (const truth of truths) expect(math.holds(truth), truth).toBe(true);
          });
          expect(status).toBe("ok");
        }),
        { seed: 21, numRuns: digits ? 12 : 40 },
      );
  const SYMMETRIC = "S = A' * diag((-1)^(1..m)) * A";

  test(
    "eigenvalues rise, and their vectors are orthonormal",
    holds(
      `${SYMMETRIC}; d = eigenvalues(S); V = eigenvectors(S)`,
      ["S * V - V * diag(d)", "V' * V - I"],
      ["all(diff(d) >= 0)"],
    ),
  );
  test(
    "inertia counts the signs of the eigenvalues",
    holds(`${SYMMETRIC}; d = eigenvalues(S); tiny = 1e-11 * scale`, [
      "inertia(S) - [sum(d > tiny); sum(d < -tiny); sum(abs(d) <= tiny)]",
    ]),
  );
  test(
    "the least shift leaves the least eigenvalue at 0, unless that was positive",
    holds(`${SYMMETRIC}; a = leastShift(S)`, ["min(a, min(eigenvalues(S + a * I)))"], ["a >= 0"]),
  );
  test(
    "singular values are the roots of the eigenvalues of AᵀA",
    holds(
      "d = singularValues(A); r = min(m, w)",
      ["sort(d^2) - eigenvalues(A' * A)[w - r..w - 1]"],
      ["all(diff(d) <= 0)"],
    ),
  );
  test(
    "the null space is orthonormal, and with the rank makes up the columns",
    holds("Z = nullSpace(A); r = columns(Z)", [
      "A * Z",
      "Z' * Z - identity(r)",
      "rank(A) + r - w",
      "rank(A) - inertia(A' * A)[0]",
    ]),
  );
  test(
    "least squares solves the normal equations, with no part in the null space",
    holds("u = leastSquares(A, b)", ["A' * (A * u - b)", "nullSpace(A)' * u"]),
  );
  test(
    "Cholesky's factor is lower triangular",
    holds("S = A' * A + I; C = cholesky(S)", ["C * C' - S", "C[0, 1..w - 1]", "C[w - 2, w - 1]"], ["all(diag(C) > 0)"]),
  );
  test(
    "sorting permutes",
    holds("v = A * ones(w); i = argsort(v)", ["sort(v) - v[i]", "sort(i) - (0..m - 1)"], ["all(diff(sort(v)) >= 0)"]),
  );
  test(
    "assignment changes the entries that it names, in a copy, whether the matrix is dense or sparse",
    holds(
      "D = A; D[:, 1] = b; D[0, 0] = 7; E = identity(m) * A * identity(w); E[:, 1] = b; E[0, 0] = 7; v = b; v[b < 0] = 0",
      [
        "D - E",
        "D[:, 1] - b",
        "D[0, 0] - 7",
        "D[1..m - 1, 0] - A[1..m - 1, 0]",
        "A[:, 1] - (A * identity(w))[:, 1]",
        "v - max(b, 0)",
      ],
    ),
  );
  test(
    "a linear programme's answer satisfies its KKT conditions",
    holds(
      `G = [A; identity(w); -identity(w)]; a = [abs(b); ones(2 * w)]; h = A' * b + 1; B = ones(1, w)
      v = lp(h, G, a, B, 0); d = v[0..w - 1]; y = v[w..w + rows(G) - 1]`,
      ["h - G' * y - B' * v[rows(v) - 1]", "min(y, a + G * d)", "B * d"],
    ),
  );

  test("qp finds ±d + 1e-10 u ≥ 1e-10 feasible", () => {
    within(digits, (math) => {
      const found = math`qp(I, [0; 0], [1, 1e-10; -1, 1e-10], [-1e-10; -1e-10], zeros(0, 2), [])[0..1]`.toArray();
      expect(found).toEqual([expect.closeTo(0, 12), expect.closeTo(1, 5)]);
    });
  });

  test.each([
    ["lp(1, [1; -1], [-2; 1], zeros(0, 1), [])", "no common point"],
    ["lp([1; 0], [0, 1], 0, zeros(0, 2), [])", "unbounded"],
    ["cholesky([1, 2; 2, 1])", "not positive definite"],
  ])("%s ends the step", (formula, reason) =>
    expect(within(digits, (math) => math(formula)).message).toContain(reason),
  );
});

test("above the order of plain elimination, the answers are those of the second difference, known in closed form", () => {
  const { status } = within(undefined, (math) => {
    math`m = 400; E = identity(m + 1); D = E[1..m] - E[0..m - 1]; T = D * D'; exact = 2 - 2 * cos(pi * (1..m) / (m + 1))`;
    expect(math`inertia(T - 0.7 * I)`.toArray()).toEqual(math`[sum(exact > 0.7); sum(exact < 0.7); 0]`.toArray());
    expect(math`inertia(D' * D)`.toArray()).toEqual([400, 0, 1]);
    expect(math`leastShift(T - I) / (1 - exact[0])`.toNumber()).toBeCloseTo(1, 5);
    expect(math`norm(leastSquares(D, ones(m)) - ((0..m) - m / 2))`.toNumber()).toBeLessThan(1e-6);
    // No scaling of its rows makes this one symmetric.
    math`U = T + D[:, 0..m - 1] * D[:, 0..m - 1] * D[:, 0..m - 1] / 9; v = sin(1..m)`;
    expect(math`norm(solve(U, U * v) - v)`.toNumber()).toBeLessThan(1e-8);
    expect(math.holds`isSingular(D' * D) and not isSingular(U)`).toBe(true);
  });
  expect(status).toBe("ok");
});
