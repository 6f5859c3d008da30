import * as math from "mathjs";
import { expect, test } from "vitest";
import { problemFromData, problemToData } from "../../lib/formats/problem-data.js";
import * as epm from "../../lib/index.js";
import { callbackProblem, expr, model, problem, sensitivity, solve, valuesOf } from "../../lib/index.js";

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));

/** The second difference, whose product with (1, …, 1) is (1, 0, …, 0, 1). */
function secondDifference(n: number): math.Matrix {
  const [values, index, ptr]: number[][] = [[], [], [0]];
  for (let j = 0; j < n; j++) {
    for (const i of [j + 1, j, j - 1].filter((i) => i >= 0 && i < n)) {
      index.push(i);
      values.push(i === j ? 2 : -1);
    }
    ptr.push(index.length);
  }
  return math.reviver("", { mathjs: "SparseMatrix", values, index, ptr, size: [n, n] });
}

test("a problem takes matrices, fractions, BigNumbers and parsed expressions", () => {
  const p = problem({
    variables: { x: 2, t: null },
    minimize: "norm(A * x - b)^2 + w * cost",
    where: { cost: math.derivative("(t - 5)^3 / 3", "t") },
    subjectTo: [math.parse("1/2t <= 1")],
    bounds: { t: [math.fraction(1, 3), null] },
    start: { x: math.matrix([1, 1]) },
    parameters: {
      A: math.matrix([
        [2, 0],
        [1, 1],
      ]),
      b: math.matrix([[4], [math.bignumber(5)]]),
      w: math.fraction(1, 4),
    },
  });
  const r = solve(p);
  expect([...r.x, r.objective]).toEqual(near([2, 3, 2, 9 / 4]));
  expect(valuesOf(r, math.parse("2t"))).toBeCloseTo(4, 6);
  expect(solve(p.with({ parameters: { b: math.matrix([2, 2]) }, start: math.matrix([0, 0, 1]) })).x).toEqual(
    near([1, 1, 2]),
  );
  expect(() => problem({ minimize: math.parse("x[1]^2") })).toThrow("indices count from 1");
});

test("a sparse parameter means what its dense copy does", () => {
  const rows = [
    [1, 0, 2],
    [0, 0, 3],
  ];
  const minimize =
    "sum(-A * x) + sum((A / 2)' * y) + y' * (3 * A) * x + dot(A[1], x) + A[0, 1] + sum(A * A') + sum(exp(A))";
  const at = (A: number[][] | math.Matrix) => {
    const p = problem({ variables: { x: 3, y: 2 }, minimize, parameters: { A } });
    return p.evaluator().values(Float64Array.of(1, 2, 3, 4, 5), new Float64Array(0));
  };
  const byHand = -16 + 13.5 + 3 * (4 * 7 + 5 * 9) + 9 + 26 + 3 + Math.E + Math.exp(2) + Math.exp(3);
  expect([at(math.sparse(rows)), at(rows)]).toEqual(near([byHand, byHand]));
});

test("the zeros of a sparse parameter take no room, also in a file", () => {
  const n = 6000;
  const minimize = "x' * A * x / 2 - x[0] - x[n - 1]";
  const p = problem({ variables: { x: n }, minimize, parameters: { A: secondDifference(n), n } });
  expect(p.parameterValues.length).toBe(3 * n - 1);
  const text = JSON.stringify(problemToData(p));
  expect(text.length).toBeLessThan(40 * n);
  expect(solve(problemFromData(JSON.parse(text))).objective).toBeCloseTo(-1, 6);
});

test("a sparse parameter can be changed, by its entries or whole", () => {
  const p = problem({
    variables: { x: 3 },
    minimize: "x' * A * x / 2 - sum(x)",
    parameters: { A: math.sparse(math.diag([1, 2, 4])) },
  });
  expect(p.parameterNames).toEqual(["A[0,0]", "A[1,1]", "A[2,2]"]);
  expect(solve(p.with({ parameters: { "A[1,1]": 5 } })).x).toEqual(near([1, 0.2, 0.25]));
  expect(solve(p.with({ parameters: { A: secondDifference(3) } })).x).toEqual(near([1.5, 2, 1.5]));
  expect(solve(p.with({ parameters: { A: math.diag([2, 2, 2]) as number[][] } })).x).toEqual(near([0.5, 0.5, 0.5]));
  expect(sensitivity(solve(p), { parameters: ["A[1,1]"] }).by["A[1,1]"].x).toEqual(near([0, -0.25, 0]));
  expect(() => p.with({ parameters: { "A[0,1]": 1 } })).toThrow('holds no entry "A[0,1]"');
  const A = { mathjs: "SparseMatrix", values: [1], index: [7], ptr: [0, 1, 1], size: [2, 2] };
  expect(() => problem({ minimize: "sum(A) * t", parameters: { A } as never })).toThrow("do not agree");
});

test("models and callbacks take them too", () => {
  const m = model();
  const x = m.vector("x", 3, { start: math.matrix([1, 2, 3]), lower: math.fraction(-1, 2) });
  const b = m.parameter("b", math.matrix([1, 0, 1]));
  m.minimize(expr`${math.fraction(1, 2)} * ${x}' * ${secondDifference(3)} * ${x} - dot(${b}, ${x})`);
  expect(solve(m.build()).x).toEqual(near([1, 1, 1]));

  const A = secondDifference(3);
  const gradient = (x: number[]) => math.subtract(math.multiply(A, math.matrix(x)), math.matrix([[1], [0], [1]]));
  const minimize = (x: number[]) => x[0] ** 2 + x[1] ** 2 + x[2] ** 2 - x[1] * (x[0] + x[2]) - x[0] - x[2];
  expect(solve(callbackProblem({ start: math.matrix([0, 0, 0]), minimize, gradient, hessian: () => A })).x).toEqual(
    near([1, 1, 1]),
  );
});

test("steps, analyses and plots take them too", () => {
  const { disc } = epm.gallery;
  const paper = epm.step(disc, disc.z).direction.x;
  const parameters = { t: math.fraction(1, 4) };
  const quarter = epm.method({ name: "quarter", parameters, step: math.parse("z + t * solve(N, rhs)") });
  expect(epm.step(disc, disc.z, { method: quarter }).direction.x).toEqual(near(paper.map((dx) => dx / 4)));
  const sparse = epm.method({ name: "sparse", step: (m) => m`z + ${secondDifference(4)} * ones(4)` });
  expect(epm.step(disc, disc.z, { method: sparse }).direction.x).toEqual(near([1, 0]));
  const run = epm.iterate(disc, disc.z, { k: math.fraction(10, 3), stepLength: math.parse("1 / 2"), steps: 1 });
  expect(run.options).toMatchObject({ k: 10 / 3, stepLength: "1 / 2" });

  expect(solve(disc, { warmStart: { x: math.matrix([1, 0]) }, maxIterations: 0 }).x).toEqual(near([1, 0]));
  expect(epm.observedOrder(math.matrix([1e-1, 1e-2, 1e-4, 1e-8])).order).toBeCloseTo(2, 9);
  expect(epm.performanceProfile({ a: math.matrix([1, 3]), b: [2, 1] }).curves[0].ratios).toEqual([1, 3]);
  expect(epm.plot({ x: math.matrix([1, 2]), y: math.matrix([3, 5]) }).data).toEqual(
    epm.plot({ x: [1, 2], y: [3, 5] }).data,
  );
});

type Calls = (number: (text: string) => never, list: (values: unknown[]) => never) => Record<string, () => unknown>;

const optionCalls: Calls = (number, list) => {
  const { disc } = epm.gallery;
  const bowl = problem({ minimize: "(x - a)^2", parameters: { a: 1 } });
  const [k, solved] = [list([10, 100]), solve(disc)];
  return {
    sweep: () => epm.sweep(bowl, { parameter: "a", from: number("0.5"), to: number("2"), points: number("2") }),
    certificate: () => epm.certificate(solved, { tolerance: number("0.001") }),
    lipschitz: () => epm.lipschitz(solved, { radius: number("0.25"), samples: 5 }),
    lemma1: () => epm.lemma1({ A: list([[-1]]), B: list([[2]]) }, { k, mu: number("0.5") }),
    hotStart: () => epm.hotStart(disc, disc.z, { k: number("20"), growth: number("2"), steps: number("2") }),
    nral: () => epm.nral(disc, disc.z, { k: number("20"), steps: 2 }),
    landscape: () => epm.landscape(disc, disc.z, { k: number("10"), direction: list([1, 0]), points: 5 }),
    activeSetNewton: () => epm.activeSetNewton(disc, disc.z, { active: list([0]), steps: 1 }),
    psi: () => epm.step(disc, disc.z, { psi: { formula: "log(1 + t)", pole: number("-1") } }),
    checkDerivatives: () => epm.checkDerivatives(disc, { at: list([1, 2]), tolerance: number("0.001") }),
    runFrom: () => epm.observedOrder(list([1e-1, 1e-2, 1e-4, 1e-8]), { accuracy: number("0.000000000001") }),
    slider: () => epm.interact({ a: { from: number("0.5"), to: number("1") } }, ({ a }) => 2 * a).controls,
    plot: () => epm.plot([1, 2], { y: list([0, 3]) }).layout,
  };
};

test("an option means the same as a value of mathjs", () => {
  const ours = optionCalls(Number as never, ((values) => values) as never);
  const theirs = optionCalls(math.fraction as never, math.matrix as never);
  const dataOf = (call: () => unknown) =>
    JSON.stringify(call(), (key, value) => (["problem", "seconds", "solution"].includes(key) ? undefined : value));
  for (const name of Object.keys(ours)) expect(dataOf(theirs[name]), name).toBe(dataOf(ours[name]));
});

test("fractions and BigNumbers keep their digits in an enclosure, and in a run's options", () => {
  const [low, high] = epm
    .enclose(math.parse("3x"), { x: math.fraction(1, 3) }, { digits: 30 })
    .map((end) => math.bignumber(end));
  expect([low.lte(1), high.gte(1), high.minus(low).lt(1e-25)]).toEqual([true, true, true]);
  const [{ disc }, k] = [epm.gallery, "10.00000000000000000000001"];
  expect(epm.iterate(disc, disc.z, { k: math.bignumber(k), digits: 30, steps: 1 }).options.k).toBe(k);
});

test("errors and points from elsewhere may be fractions or BigNumbers, and BigNumbers keep their digits", () => {
  const errors = [128, 256, 512, 1024].map((decades) => math.bignumber(`1e-${decades}`));
  expect(epm.runFrom(errors).log10Errors).toEqual(near([-128, -256, -512, -1024]));
  expect(epm.observedOrder([10, 100, 1e4, 1e8].map((d) => math.fraction(1, d))).order).toBeCloseTo(2, 6);
  expect(epm.toText(epm.plotErrors({ theirs: errors }))).toContain("theirs");
  // In doubles these points are all 1 from the second on.
  const points = [10, 20, 40].map((decades) => [math.bignumber(1).plus(`1e-${decades}`)]);
  expect(epm.runFrom(points, { solution: [1] }).log10Errors).toEqual(near([-10, -20, -40]));
});

test("a complex number or a unit is refused by name", () => {
  const withValue = (a: math.Complex | math.Unit) => () => problem({ minimize: "(x - a)^2", parameters: { a } });
  expect(withValue(math.complex(1, 2))).toThrow("not the complex number 1 + 2i");
  expect(withValue(math.unit("3 m"))).toThrow("not 3 m, which has a unit");
});
