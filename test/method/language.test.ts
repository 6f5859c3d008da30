import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { iterate, type MathValue, method, step, type Workspace } from "../../lib/method/index.js";
import { FUNCTIONS } from "../../lib/method/language/functions.js";
import { SYSTEMS } from "../../lib/method/language/systems.js";
import { FUNCTION_NAMES } from "../../lib/model/formula/array-functions.js";
import { problem } from "../../lib/model/index.js";
import { disc, hs071 } from "../fixtures/oracle.js";

/** What `compute` finds at the oracle's start for the disc: x = (0.9, 0.45) and λ = (1.2, 0.01). */
function found<T>(compute: (math: Workspace) => T, digits?: number, at = disc): T {
  let result!: T;
  const probe = method({ name: "probe", step: (math) => ((result = compute(math)), math`z`) });
  expect(step(at.problem, at.start, { method: probe, digits }).status).toBe("ok");
  return result;
}

const close = (rows: number[][]) => rows.map((row) => row.map((entry) => expect.closeTo(entry, 9)));

test("a step knows every function of problems", () => {
  expect([...FUNCTION_NAMES].filter((name) => !FUNCTIONS.has(name) && !SYSTEMS.has(name))).toEqual([]);
});

describe.each([undefined, 30])("with digits %s", (digits) => {
  // prettier-ignore
  test.each<[string, number | number[][]]>([
    ["-2^2 + 2^-1 + 2^3^2 - 8/2/2 - 1 - 1", 504.5],
    ["[1, 2; 3, 4]' * [1; 1]", [[4], [6]]],
    ["[1; 2] * [3; 4]'", [[3, 4], [6, 8]]],
    ["[1; 2] .* [1, 2; 3, 4]", [[1, 2], [6, 8]]],
    ["1./[2; 4] + 1 / [2; 4] + [2; 3]^2", [[5], [9.5]]],
    ["[1, 2; 3, 4] - 2 * I", [[-1, 2], [3, 2]]],
    ["[[1, 2; 3, 4], 0; [5, 6], 7]", [[1, 2, 0], [3, 4, 0], [5, 6, 7]]],
    ["[2, [3, 4]; 0, -I]", [[2, 3, 4], [0, -1, 0], [0, 0, -1]]],
    ["[Jg; Jc][1]", [[1, 0]]],
    ["A = [1, 2, 3; 4, 5, 6]; [A[:, 1..2], A[:, 0]]", [[2, 3, 1], [5, 6, 4]]],
    ["v = [3; -1; 2]; v[v > 0 and not v == 3]", 2],
    ["v = [4; -1]; v > 0 ? sqrt(v) : 7", [[2], [7]]],
    ["1 > 2 ? unknown : 2 > 1 ? 5 : 6", 5],
    ["a = 1 +\n 2  # three\n + 4\n a", 7],
    ["twice(u) = 2 * u; u = 5; twice(twice(1)) + u", 9],
    ["[norm([3; -4]), norm([3; -4], 1), norm([3; -4], 2), norm([1, -2; 0, 1])]", [[4, 7, 5, 3]]],
    ["[min([3; 1]), max([3; 1]), min([1; g]), sum(g), dot([1; 2], [3; 4])]", [[1, 3, 1, 0, 11]]],
    ["[max([1; 5], 2, [3; 0]), diag([1, 2; 3, 4]), sign([-3; 0])]", [[3, 1, -1], [5, 4, 0]]],
    ["[tanh(-1), log10(1000), cos(pi), cond([1, 2; 3, 4])]", [[Math.tanh(-1), 3, -1, 21]]],
    ["[n, p, q, s, rows(Jg), columns(Jg)]", [[2, 2, 0, 0, 0, 2]]],
    ["[c, Jc, gradf, λ]", [[-0.0125, -1.8, -0.9, -2.2, 1.2], [1.9, 1, 0, -1.1, 0.01]]],
    ["[f([0; 0]), L([0; 0; 2; 3]), psi(1), dpsi(1), d2psi(1)]", [[5, 0, Math.LN2, 0.5, -0.25]]],
    ["[tan(1), ln(e), 2 ** 3, trace(eye(3)), norm([3, 4]), (2 pi)]", [[Math.tan(1), 1, 8, 3, 7, 2 * Math.PI]]],
    ["[det([0, 2; 3, 4]), det([1, 2; 2, 4]), logdet([2, 1; 1, 3]), var([1; 2; 6])]", [[-6, 0, Math.log(5), 7]]],
    ["vcat(7, linspace(1, 2, 3))", [[7], [1], [1.5], [2]]],
    ["c = c([0; 0]); c + c(z)", [[0.9875], [2.9]]],
    ["(isSingular([1, 2; 2, 4]) and not isPositiveDefinite([1, 2; 2, 1])) ? 1 : 0", 1],
  ])("%s", (formula, expected) => {
    const rows = typeof expected === "number" ? [[expected]] : expected;
    expect(found((math) => math(formula).to2DArray(), digits)).toEqual(close(rows));
  });

  test("N, M, rhs, k and the merit are the oracle's", () => {
    const { N, M, rhs, k, merit } = hs071.psi.logarithmic.step;
    const values = found(
      (math) => ["N", "M", "rhs'", "[k, merit]"].map((name) => math(name).to2DArray()),
      digits,
      hs071,
    );
    expect(values).toEqual([N, M, [rhs], [[k, merit]]].map(close));
  });
});

test("𝓛_k's derivatives agree with finite differences, also with a k for each row", () => {
  const gaps = found(
    (math) =>
      math(`ks = 1..10; h = 1e-15; e = [0; h; zeros(12)]
        [(Lk(z + e, ks) - Lk(z - e, ks)) / (2 * h) - gradLk(z, ks)[1];
         (gradLk(z + e, ks) - gradLk(z - e, ks)) / (2 * h) - hessLk(z, ks)[:, 1]]`).toArray(),
    60,
    hs071,
  );
  expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(1e-20);
});

test("products and solves agree with ml-matrix", () => {
  const row = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 3, maxLength: 3 });
  const square = fc.array(row, { minLength: 3, maxLength: 3 });
  const check = fc.property(square, square, (a, b) => {
    const [A, B] = [new Matrix(a).add(Matrix.eye(3).mul(20)), new Matrix(b)];
    const expected = inverse(A).mmul(B.transpose()).add(A.mmul(B)).add(inverse(A));
    const got = found((math) => math`solve(${A}, ${b}') + ${A} * ${b} + inv(${A})`.to2DArray());
    expect(got).toEqual(close(expected.to2DArray()));
  });
  fc.assert(check, { seed: 1, numRuns: 30 });
});

test("values keep all their digits on the way through JavaScript, and between runs", () => {
  const third = found((math) => math`${math`1 / 3`} + ${"1e-35"}`, 40);
  expect(String(third)).toBe(`0.${"3".repeat(34)}433333`);
  expect(found((math) => math`3 * ${third}`.toNumber())).toBe(1);
  expect(found((math) => math`${{ x: [1, 2], lambda: ["3"] }}[${[true, false, true]}]`.toArray())).toEqual([1, 3]);
});

test("a value that is not finite is harmless until it is used", () => {
  expect(found((math) => [math.holds`log(-1) < 1`, math.holds`log(-1) >= 1`, math.holds`isFinite(1 / 0)`])).toEqual([
    false,
    false,
    false,
  ]);
});

const running = (text: Parameters<typeof method>[0]["step"]) => () =>
  iterate(disc.problem, disc.start, { method: method({ name: "mine", step: text }) });

test.each<[Parameters<typeof running>[0], string]>([
  [
    "next = x",
    'In the step of "mine" at s = 0: the next point (x, λ, ν) must be a vector of length n + p + q = 4, not a vector of length 2.',
  ],
  ["dz = solve(N, rhs)\nnext = z + x(dz)", 'line 2, "z + x(dz)": a vector of length 4 and a vector of length 2'],
  ["next = s < 2 ? z + solve(N, rhs) : x", "at s = 2"],
  ["next = z + solve(N, gradL)", "a 4 × 4 matrix on the left, but a vector of length 2 on the right"],
  ["next = z + solv(N, rhs)", 'did you mean "solve"?'],
  ["next = B", "assign it in start"],
  ["next = z + N \\ rhs", "write solve(A, b)"],
  ["next = z + z 2", "an operator is missing"],
  ["next = (z", 'unclosed "("'],
  ["z = z + 1", "cannot change"],
  ["w = z", "there is no next point"],
  ["z + 1; next = z", "this value is not used"],
  ["next = z + lambda * c", "u' * v"],
  ["next = solve(N + 1, rhs)", "the number times I"],
  ["next = rhs / N", "no division by a matrix"],
  ["next = [z, x]", "cannot stand beside"],
  ["next = z[4]", "there is no index 4"],
  ["next = merit ? z : z", "must be a comparison"],
  ["next = [x lambda]", "the space is ambiguous"],
  ["next = merit = 1 ? z : z", "to compare, write =="],
  ["w = z; w[0..1] = z; next = w", "2 × 1 entries cannot be given a vector of length 4"],
  ["z[0] = 1", "cannot change"],
  ["next = eigenvalues(N)", "must be symmetric"],
  ["next = solve(N(z, [1; 2; 3]), rhs)", "length p + q = 2"],
  ["next = solve(N)", "function of 2 arguments, but is given 1"],
  ["a(u) = a(u); next = a(z)", "cannot call itself"],
  ["next = zeros(1e9)", "above the limit"],
  [`next = ${"(".repeat(5000)}z`, "limit of 200 levels"],
  [`next = z${" + z".repeat(50_000)}`, "operations deep"],
  ["next = constructor", "is not known"],
  [() => [1, 2, 3], "not a vector of length 3"],
  [(math) => math`z + ${undefined as never}`, "but has undefined"],
  [(math) => void (math`merit > 1` && 0), "math.holds"],
  [(math) => void math.holds`c > 0`, "all(…) or any(…)"],
  [(math) => (math`merit` as MathValue & number) * 2, "no arithmetic in JavaScript"],
  [(async () => {}) as never, "cannot be async"],
])("a mistake is named (%#)", (text, message) => expect(running(text)).toThrow(message));

test.each<[Parameters<typeof running>[0], string, string]>([
  ["a = log(c)\nb = 2 * sum(a)\nnext = z + b", "notFinite", 'at s = 0, line 1, "log(c)": the entry [0] is NaN'],
  ["next = z + solve(N, rhs / q)", "notFinite", '"rhs / q": the entry [0] is Infinity'],
  [() => [1, 2, NaN, 4], "notFinite", "the entry [2] of the next point is NaN"],
  ["next = solve(zeros(4, 4), rhs)", "singular", '"solve(zeros(4, 4), rhs)": the matrix is singular'],
  ["k = 1000; next = z + solve(N, rhs)", "pole", "beyond the pole of ψ"],
  [(math) => math.stop("Enough."), "stopped", "Enough."],
])("a step that cannot go on ends the run, and says where (%#)", (text, status, message) =>
  expect(running(text)()).toMatchObject({ status, message: expect.stringContaining(message) }),
);

test("a step with no constraints, or one variable, needs no special case", () => {
  const newton = method({ name: "Newton", step: "z - solve([hessL, -Jc', -Jg'; Jc, 0, 0; Jg, 0, 0], [gradL; c; g])" });
  const next = (spec: Parameters<typeof problem>[0], z: Parameters<typeof step>[1]) =>
    step(problem(spec), z, { method: newton }).next;
  expect(next({ minimize: "x^4" }, { x: [3] })).toEqual({ x: [2], lambda: [], nu: [] });
  expect(next({ minimize: "x^2", subjectTo: ["x == 1"] }, { x: [3], nu: [0] })).toEqual({
    x: [1],
    lambda: [],
    nu: [2],
  });
});
