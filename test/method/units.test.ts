// The functions of a step on matrices whose rows, columns and costs come in very different units.
/* eslint @typescript-eslint/no-unused-expressions: ["error", { "allowTaggedTemplates": true }] -- math`…` assigns */
import { expect, test } from "vitest";
import { gallery, step, type Workspace } from "../../lib/index.js";
import { seededRandom } from "../../lib/support/random.js";

/** What `work` returns, or the message with which the step ended. */
function within(work: (math: Workspace) => unknown) {
  let result;
  const method = { name: "probe", step: (math: Workspace) => ((result = work(math)), math`z`) };
  const { message } = step(gallery.disc, gallery.disc.z, { method });
  return result ?? message;
}

const valueOf = (lines: string) => within((math) => math(lines).toArray());

// D is a difference of full row rank, so DᵀWD has the signs of W and one zero (Sylvester).
const DIFFERENCE = "m = 200; E = identity(m + 1); D = 0.3 * E[1..m] - 0.31 * E[0..m - 1]";

test.each([
  ["D' * diag((2 + sin(1..m)) .* (-1)^(1..m)) * D", [100, 100, 1]],
  ["diag(10^(6 * sin(0..m))) * D' * D * diag(10^(6 * sin(0..m)))", [200, 0, 1]],
  ["diag(10^(8 * sin((1..m)^2))) * D * D' * diag(10^(8 * sin((1..m)^2)))", [200, 0, 0]],
  ["sin(1..101) * sin(1..101)'", [1, 0, 100]],
  ["[E, D', J'; D, 0, 0; J, 0, 0]", [201, 200, 10]],
  ["[E, D', J'; D, -1e-11 * I, 0; J, 0, -1e-11 * I]", [201, 210, 0]],
  ["1e-200 * (ones(3, 3) - I)", [1, 2, 0]],
  ["1e200 * (ones(3, 3) - I)", [1, 2, 0]],
  // These are symmetric only to nine digits, as a computed inverse or a differenced Hessian may be.
  ["E + 1e-9 * (E[1]' * E[2] - E[2]' * E[1])", [201, 0, 0]],
  ["diag((-1)^(0..m)) + 1e-9 * cos((0..m)^2 * (0..m)')", [101, 100, 0]],
])("the inertia of %s", (S, signs) =>
  expect(valueOf(`${DIFFERENCE}; J = D[0..9] / 3 + D[5..14] / 7; inertia(${S})`)).toEqual(signs),
);

test("the units of its unknowns do not make a large unsymmetric matrix singular", () => {
  const found = within((math) => {
    math`E = identity(152); unit = 10^(9 * sin((1..150)^2)); v = (2 + cos(1..150)) / unit`;
    math`A = (4 * E[1..150] - 3 * E[0..149] - E[2..151])[:, 1..150] * diag(unit)`;
    return [math.holds`isSingular(A)`, math`norm(solve(A, A * v) / v - 1)`.toNumber()];
  });
  expect(found).toEqual([false, expect.closeTo(0, 7)]);
});

test.each([1e13, 1e20, 1e100])("lp sees a cost beside one that is %d times as large", (large) => {
  const box = "[identity(2); -identity(2)], [0; 5; 1; 1], [], []";
  const [d0, d1, ...y] = valueOf(`lp([${large}; 1], ${box})`) as number[];
  expect([d0, d1, y[0] / large, ...y.slice(1)]).toEqual([0, -5, 1, 1, 0, 0].map((a) => expect.closeTo(a, 12)));
  expect(valueOf(`lp([${large}; 1], [1, 0], 0, [], [])`)).toContain("unbounded");
});

test("lp finds the vertex that a programme was built around, or the way out that it was given", () => {
  const random = seededRandom(21);
  const [whole, unit] = [(count: number) => Math.floor(count * random()), () => 10 ** (20 * random() - 10)];
  const dot = (u: number[], v: number[]) => u.reduce((sum, a, j) => sum + a * v[j], 0);
  for (let count = 0; count < 12; count++) {
    const vertex = Array.from({ length: 2 + whole(4) }, () => whole(7) - 3);
    // Each variable rests on a bound, for a cost of any size. Some of the other rows pass through the vertex too.
    const others = [...vertex, 0, 0].map(() => vertex.map(() => whole(7) - 3));
    const rows = [...others, ...vertex.map((_, i) => vertex.map((_, j) => Number(i === j)))];
    const constants = rows.map((row, i) => (i < others.length ? whole(3) : 0) - dot(row, vertex));
    const [costs, units, isOpen] = [vertex.map(unit), rows.map(unit), count % 3 === 0];
    if (isOpen) rows.forEach((row, i) => row.push(i < others.length ? whole(2) : 0));
    const h = isOpen ? [...costs, -unit()] : costs;
    const found = within((math) =>
      math`lp(${h}, ${units} .* ${rows}, ${units} .* ${constants}, [], [])`.toArray().slice(0, vertex.length),
    );
    expect(found).toEqual(isOpen ? expect.stringContaining("unbounded") : vertex.map((a) => expect.closeTo(a, 8)));
  }
});

test("qp lets go of a row whose multiplier is small only because the row is large", () => {
  // The guess holds d ≥ −1, but the least of d²/2 is at 0.
  expect(valueOf("qp(I, 0, 1e20, 1e20, [], [], 1 > 0)[0]")).toEqual([expect.closeTo(0, 12)]);
});

test("the units of qp's objective do not change its answer", () => {
  expect(valueOf("qp(1e-20 * I, 1e-20, 1, 2, [], [], 1 > 0)[0]")).toEqual([expect.closeTo(-1, 12)]);
  // Any d with d₀ + d₁ = −1 is optimal, so the answer is that of a shifted H.
  expect(valueOf("sum(qp(1e-12 * ones(2, 2), 1e-12 * ones(2), [], [], [], []))")).toEqual([expect.closeTo(-1, 4)]);
});

test("qp takes the symmetric part of its H", () =>
  expect(valueOf("qp([2, 2; 0, 2], [3; 3], [], [], [], [])")).toEqual([-1, -1].map((a) => expect.closeTo(a, 12))));

test("lp takes the rounding of rounding for no multiplier", () => {
  // The costs are 0.3 times the sixth row and 0.6 times the last, and more rows pass through (−2, −2, −2).
  const A = "[3, -1, 3; -3, 0, -2; -2, 2, -3; 2, 0, -3; 3, 3, -2; 1, 1, 1; -3, 1, -3; 0, 2, 3]";
  const costs = "h = [0.2999999999999998; 1.5; 2.0999999999999996]";
  const least = valueOf(`${costs}; h' * lp(h, ${A}, [10; -7; -6; -2; 9; 6; -10; 10], [], [])[0..2]`);
  expect(least).toEqual([expect.closeTo(-7.8, 12)]);
});

test("qp reaches the optimum of a degenerate programme whose H is singular, as JᵀJ is", () => {
  const random = seededRandom(5);
  const table = (rows: number, columns: number) =>
    Array.from({ length: rows }, () => Array.from({ length: columns }, () => Math.round(60 * random() - 30) / 10));
  for (let count = 0; count < 150; count++) {
    const [n, p] = [2 + (count % 5), 2 + (count % 9)];
    // The programme is built around the KKT point (w, y). Most rows pass through w, and some of those have no multiplier.
    const found = within((math) => {
      math`J = ${table(1 + (count % (n - 1)), n)}; A = ${table(p, n)}; w = ${table(n, 1)} / 3`;
      math`slack = max(0, ${table(p, 1)} - 1); y = slack > 0 ? 0 : max(0, ${table(p, 1)})`;
      math`H = J' * J; h = A' * y - H * w; a = slack - A * w; value(u) = u' * H * u / 2 + h' * u`;
      math`d = qp(H, h, A, a, [], [])[0..rows(w) - 1]`;
      return math`[value(d) - value(w); 1e4 * min(0, min(a + A * d))]`.toArray();
    });
    expect(found, `programme ${count}`).toEqual([expect.closeTo(0, 6), expect.closeTo(0, 6)]);
  }
});

test.each([
  ["interp(1.5, [1, 2], [3, 5])", 4],
  ["norm([3, 4], 2)", 5],
  ["norm([3, 4], 1)", 7],
  ["sum(leastSquares(2 * I, [2; 4]))", 3],
])("%s is %d", (formula, value) => expect(valueOf(formula)).toEqual([value]));
