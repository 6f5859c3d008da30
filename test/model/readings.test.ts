// Formulas that their writers may mean otherwise than we would read them.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as epm from "../../lib/index.js";
import { scratchFolder } from "../formats/scratch.js";

const { expr, gallery, iterate, method, model, problem, solve, toText } = epm;
const file = scratchFolder();
const parameters = {
  a: 2,
  b: 3,
  v: [-1, 4],
  C: [
    [-1, 2],
    [3, -4],
  ],
};
const stated = (minimize: string) => problem({ variables: { x: 2 }, parameters, minimize, start: { x: [5, 7] } });
const atStart = (p: epm.Problem) => solve(p, { maxIterations: 0 }).trace[0].objective;

describe("spaces in square brackets", () => {
  test.each([
    "sum([1 -2] * x)",
    "sum([a +b] * x)",
    "sum([a b] * x)",
    "sum([x[0] x[1]])",
    "sum([1, 2 -3] .* x)",
    "sum([[1 -2], [3 -4]] * x)",
    "sum(x[i] for i in [1 -1])",
  ])("%s is refused", (text) => expect(() => stated(text)).toThrow(/Ambiguous space in square brackets/));

  test.each([
    ["sum([1 - 2] * x)", -12],
    ["sum([a-b] * x)", -12],
    ["sum([2 a + b] * x)", 84],
    ["dot([a -1, 2 b], x)", 47],
    ["x[a -1]", 7],
    ["[x[0] -1]^2 + 2[x[1] -a] + [a x[0]]**2", 126],
    ["sum([x -a*v] .* [b x])", 84],
    ["sum([x[i] -1 for i in 0..1])", 10],
  ])("%s is %d", (text, value) => expect(atStart(stated(text))).toBe(value));

  test("without arrays, only numbers look like a vector", () => {
    expect(atStart(problem({ minimize: "[y -1]^2 + [2 y]", start: { y: 4 } }))).toBe(17);
    expect(() => problem({ minimize: "[1 -2e3] * y" })).toThrow(/Ambiguous space/);
    expect(() => expr`sum([1 -2] * ${model().vector("w", 2)})`).toThrow(/Ambiguous space/);
  });

  test("in a step too", () => {
    const run = (step: string) =>
      iterate(gallery.disc, gallery.disc.z, { method: method({ name: "m", step }), steps: 1 });
    for (const block of ["[1 -2]", "[1 -(2)]", "[1 -2 + 3]", "[N -N]", "[1 -2; 3 -4]"])
      expect(() => run(`A = ${block}; next = z`)).toThrow(/the space is ambiguous/);
    expect(run("next = z * sum([3 -1; -1])").z).toEqual(gallery.disc.z);
    expect(run("next = z * [2 - 1] * [2-1] * [(2 -1)] * [-1 * -1]").z).toEqual(gallery.disc.z);
  });

  test("a saved run keeps the reading that it was solved with", () => {
    epm.saveRun(solve(stated("sum((x - [1 - 2])^2)")), file("run.json"));
    file("run.json", readFileSync(file("run.json"), "utf8").replace("[1 - 2]", "[1 -2]"));
    expect(epm.replay(epm.loadRun(file("run.json"))).verdict).toBe("identical");
  });
});

test("NumPy's axis is not taken for a floor", () => {
  for (const call of ["np.max(C, 0)", "numpy.min(C, 1)", "torch.logsumexp(C, -1)", "np.max(v, 0)"])
    expect(() => stated(`sum(${call})`)).toThrow(/Ambiguous second argument .* axis=/);
  const calls = ["np.max(C, axis=0) .* x", "np.maximum(v, 0)", "max(v, 0)", "np.max(v, 2)"];
  expect(calls.map((call) => atStart(stated(`sum(${call}) + np.max(x[0], 0)`)))).toEqual([34, 9, 9, 11]);
});

describe("a condition on a parameter that nothing else reads", () => {
  const guarded = (body: string) =>
    problem({
      variables: { x: 3 },
      parameters: { N: 2 },
      minimize: `sum(${body} for i in 0..2)`,
      start: { x: [1, 2, 4] },
    });

  test.each([
    ["x[i+1] if i < N else 0", 6],
    ["0 if i >= N else x[i+1]", 6],
    ["1 if i < N and x[i+1] > 3 else 0", 1],
    ["1 if i == N or x[i+1] > 3 else 0", 2],
    ["sum(x[j] for j in i..i+1) if i < N else 0", 9],
  ])("guards an index in %s", (body, value) => expect(atStart(guarded(body))).toBe(value));

  test("follows a change of the parameter, and still finds an index that is out of range", () => {
    const p = guarded("x[i+1] if i < N else 0");
    expect(atStart(p.with({ parameters: { N: 1 } }))).toBe(2);
    expect(() => p.with({ parameters: { N: 3 } })).toThrow(/where i = 2/);
  });

  test("stays in the graph where it guards nothing", () => {
    const p = guarded("x[i] if i < N else 0");
    expect(p.with({ parameters: { N: 1 } }).expressions).toBe(p.expressions);
  });
});

describe("readings that stay get a note", () => {
  const boxed = (bounds: object) => toText(problem({ variables: { x: 2 }, minimize: "sum(x)", bounds } as never));
  const fit = (minimize: string, start?: Record<string, number>) =>
    toText(problem({ minimize, start, parameters: { time: [0, 1], conc: [2, 1], id: [1, 2] } }));

  test("bounds that could be a pair for each entry", () => {
    expect(
      boxed({
        x: [
          [0, 1],
          [0, 5],
        ],
      }).replace(/\s+/g, " "),
    ).toContain(
      'x[0] is fixed at 0 and x[1] lies from 1 to 5. For a pair for each entry, write "x[0]": [0, 1], "x[1]": [0, 5].',
    );
    for (const x of [
      [0, 5],
      [
        [0, 0],
        [1, 5],
      ],
      [
        [0, 1],
        [1, 2],
      ],
    ])
      expect(boxed({ x })).not.toContain("are read as");
  });

  test("a variable that may be a misspelt column", () => {
    expect(fit("sum((a * t - conc)^2)")).toContain('"t" is taken for a variable, while the parameter "time" is');
    expect(fit("sum((a * time - y)^2)", { a: 1 })).toMatch(/"y" is taken .* "conc", "id"/);
    expect(fit("sum((a * time + b - conc)^2)")).not.toContain("is taken for");
    expect(fit("sum((a * t - conc)^2)", { a: 1, t: 1 })).not.toContain("is taken for");
  });
});

test("only a close name is suggested", () => {
  for (const name of ["inv", "rank", "cov", "sinc", "foo"])
    expect(() => stated(`${name}(C)`)).toThrow(new RegExp(`^Unknown function "${name}"(?!.*did you mean)`));
  for (const [typed, meant] of [
    ["sqr", "sqrt"],
    ["cso", "cos"],
    ["nrom", "norm"],
    ["Exp", "exp"],
    ["cumsun", "cumsum"],
  ])
    expect(() => stated(`${typed}(x)`)).toThrow(`did you mean "${meant}"?`);
});
