// Names as indices.
import katex from "katex";
import { describe, expect, it } from "vitest";
import * as epm from "../../lib/index.js";
import {
  dualsOf,
  problem,
  readProblem,
  readTable,
  saveProblem,
  solve,
  valuesOf,
  type ProblemSpec,
} from "../../lib/index.js";
import { figuresOf, latexOf, pageOf } from "../display/support.js";
import { scratchFolder } from "../formats/scratch.js";
import { valuesAt } from "./values-at.js";

const file = scratchFolder();
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));
const city = ["Oslo", "New York", "Rome"];
const shares = (spec: ProblemSpec = {}) =>
  problem({
    parameters: { city, want: [1, 5, 2], most: 4 },
    variables: { x: "city" },
    minimize: "sum((x[c] - want[c])^2 for c in city)",
    ...spec,
  });

describe("a network from two files of names", () => {
  const cities = readTable(file("cities.csv", "city,supply\nOslo,6\nRome,0\nNew York,-6\n"));
  // As many roads as cities, so that only the tables can tell what each column belongs to.
  const roads = readTable(
    file("roads.csv", "road,from,to,toll\nair,Oslo,New York,1\nrail,Oslo,Rome,1\nsea,Rome,New York,1\n"),
  );
  const network = problem({
    variables: { flow: "road" },
    minimize: "sum(toll .* flow.^2)",
    subjectTo: { balance: "sum(flow[a] for a in road if from[a] == n) - inflow(n) == supply[n] for n in city" },
    where: { "inflow(n)": "sum(flow[a] for a in road if to[a] == n)" },
    bounds: { flow: [0, null] },
    parameters: { ...cities, ...roads },
  });

  it("splits the flow as current does between one resistor and two", () => {
    const r = solve(network);
    expect(r.values).toEqual({
      "flow[air]": expect.closeTo(4, 6),
      "flow[rail]": expect.closeTo(2, 6),
      "flow[sea]": expect.closeTo(2, 6),
    });
    expect(network.constraints).toEqual(["balance[Oslo]", "balance[Rome]", "balance[New York]"]);
    const [oslo, rome, york] = dualsOf(r, "balance");
    expect([oslo - york, rome - york]).toEqual(near([8, 4]));
    expect(valuesOf(r, "[flow[air], flow['sea'], inflow(\"New York\"), supply[New York]]")).toEqual(
      near([4, 2, 6, -6]),
    );
  });

  it("shows a column that is a bound by its name, and finds its entries", () => {
    const capped = network.with({ bounds: { flow: [0, "toll"] } });
    expect(epm.toText(capped)).toContain("0 ≤ flow ≤ toll");
    expect([...capped.with({ parameters: { "toll[sea]": 7 } }).upper]).toEqual([1, 1, 7]);
  });

  it("can have more roads times cities than the limit on ranges", () => {
    const city = Array.from({ length: 4000 }, (_, k) => `c${k}`);
    const ring = problem({
      parameters: { city, from: city, to: [...city.slice(1), "c0"] },
      variables: { f: 4000 },
      subjectTo: [
        "sum(f[a] for a in 0..3999 if from[a] == n) == 2 * sum(f[a] for a in 0..3999 if n == to[a]) for n in city",
      ],
    });
    const { rows } = valuesAt(ring, [...city.keys()]);
    expect(rows).toEqual(city.map((_, k) => k - 2 * ((k + 3999) % 4000)));
  });

  it("names a conflict", () => {
    const r = solve(network.with({ bounds: { flow: [0, 1] } }));
    expect(r.status).toBe("infeasible");
    expect(r.conflicts.map(({ name }) => name)).toContain("balance[New York]");
  });
});

describe("a column of text", () => {
  it("takes the call of the manual", () => {
    const r = solve(shares({ subjectTo: { cap: "x[c] <= 3 for c in city" }, bounds: { x: [0, "most"] } }));
    expect(valuesOf(r, "x")).toEqual(near([1, 3, 2]));
    expect(r.active).toEqual(["cap[New York]"]);
  });

  it("names the members of a relation between arrays, and of a matrix's sums", () => {
    const p = problem({
      parameters: { city, good: ["oil", "fish, dried"], C: [[1, 2], [3, 4], [5, 6]] }, // prettier-ignore
      variables: { X: ["city", "good"] },
      minimize: "sum(C[c, g] * X[c, g] for c in city, g in good)",
      subjectTo: { all: "sum(X, axis=0) >= 1", own: "2 * X[:, oil] <= 1" },
      bounds: { X: [0, null], "X[Rome, oil]": [0.25, 1] },
    });
    expect(p.variables.slice(0, 2)).toEqual(["X[Oslo,oil]", `X[Oslo,"fish, dried"]`]);
    expect(p.constraints).toEqual(["all[oil]", "all[fish, dried]", "own[Oslo]", "own[New York]", "own[Rome]"]);
    const r = solve(p);
    expect(valuesOf<number[][]>(r, "X")).toEqual([near([0.5, 1]), near([0.25, 0]), near([0.25, 0])]);
    expect(epm.toText(r)).toMatch(/X +oil +fish, dried/);
  });

  it("gives its distinct names, in order of first appearance", () => {
    const parameters = { g: ["b", "a", "b", "a", "b"], y: [1, 10, 2, 20, 6] };
    for (const minimize of ["sum((m[g] - y)^2)", "sum((m[g[i]] - y[i])^2 for i in 0..4)"])
      expect(solve(problem({ parameters, variables: { m: "g" }, minimize })).values).toEqual({
        "m[b]": expect.closeTo(3, 6),
        "m[a]": expect.closeTo(15, 6),
      });
  });

  it("lets with, sweep and sensitivity speak of entries by name", () => {
    const p = shares().with({
      parameters: { "want[New York]": 7 },
      start: { "x[Rome]": 9 },
      bounds: { "x[Oslo]": [2, 3] },
    });
    expect([...p.start]).toEqual([0, 0, 9]);
    const r = solve(p);
    expect(r.x).toEqual(near([2, 7, 2]));
    expect(epm.sensitivity(r).by["want[Rome]"].values["x[Rome]"]).toBeCloseTo(1, 8);
    expect(p.with({ parameters: { city: ["A", "B"], want: [1, 2] } }).variables).toEqual(["x[A]", "x[B]"]);
    expect(p.with({ parameters: { city: ["A", "B", "C"] } }).variables).toEqual(["x[A]", "x[B]", "x[C]"]);
  });

  it("reads each vector in the order of its own table, also after it is saved", () => {
    const towns = readTable(file("towns.csv", "town,price\nRome,30\nOslo,10\nNew York,20\n"));
    const spec = { variables: { x: "city" }, minimize: "sum((x[c] - price[c])^2 for c in city)" };
    saveProblem(problem({ ...spec, parameters: { city, ...towns } }), file("towns.json"));
    expect(solve(readProblem(file("towns.json"))).x).toEqual(near([10, 20, 30]));
    const parameters = structuredClone({ city, ...towns });
    expect(() => problem({ ...spec, parameters })).toThrow(/Ambiguous names for the entries of "price".*indexedBy/);
    expect(solve(problem({ ...spec, parameters, indexedBy: { price: "town" } })).x).toEqual(near([10, 20, 30]));
  });

  it("does not pair two tables by position, where their names are in different orders", () => {
    const towns = readTable(file("towns.csv", "town,price\nRome,30\nOslo,10\nNew York,20\n"));
    const parameters = { city, ...towns };
    expect(() => shares({ parameters, minimize: "dot(price, x)" })).toThrow("same names in different orders");
    const bounded = (upper: string) => shares({ parameters, minimize: "sum(x)", bounds: { x: [0, upper] } });
    expect(() => bounded("price")).toThrow("same names in another order");
    expect([...bounded("[price[c] for c in city]").upper]).toEqual([10, 20, 30]);
  });

  it("joins two tables that call their column of names the same, also after they are saved", () => {
    const wants = readTable(file("wants.csv", "city,want\nOslo,1\nNew York,2\nRome,3\n"));
    const prices = readTable(file("prices.csv", "city,price\nRome,30\nOslo,10\nNew York,20\n"));
    const p = shares({
      parameters: { ...wants, ...prices },
      minimize: "sum((x[c] - want[c] - price[c])^2 for c in city)",
    });
    saveProblem(p, file("joined.json"));
    for (const each of [p, readProblem(file("joined.json"))]) expect(solve(each).x).toEqual(near([33, 11, 22]));
  });

  it("points out a misspelt name, which would equal nothing", () => {
    const shown = (from: string[]) =>
      epm.toText(
        shares({
          parameters: { city, from },
          minimize: "sum(x[c] for c in city, a in 0..2 if from[a] == c)",
        }),
      );
    expect(shown(["Oslo", "Rome", "New Yrok"])).toContain(
      `"New Yrok", which "city" lacks. If it is a slip for "New York"`,
    );
    expect(shown(["Oslo", "Rome", "abroad"])).not.toContain("lacks");
  });

  it("does not take a column that is only looked up for the names of a vector", () => {
    const parameters = { to: ["B", "C", "A"], node: ["A", "B", "C"], size: [1, 2, 3] };
    const p = problem({ parameters, variables: { f: 3 }, minimize: "sum((f[a] - size[to[a]])^2 for a in 0..2)" });
    expect(solve(p).x).toEqual(near([2, 3, 1]));
  });

  it.each<[ProblemSpec, string | RegExp]>([
    [{ minimize: "x[Olso]^2" }, `did you mean "Oslo"?`],
    [{ minimize: "x['Paris']^2" }, `"x" has no entry for "Paris"`],
    [{ minimize: "sum(x[c] * c for c in city)" }, /"c" is not a number.*where c = "Oslo"/],
    [{ minimize: "sum(x[c + 1] for c in city)" }, `"c" is not a number`],
    [{ minimize: "dot(x, city)" }, `"city[0]" must be a finite number, not "Oslo"`],
    [{ minimize: "sum(x[c] for c in city if c == Oslo)" }, "put it in quotes: 'Oslo'"],
    [{ minimize: "sum(x[c] for c in city if c == 'Olso')" }, `did you mean "Oslo"?`],
    [{ minimize: "sum(x[c] for c in city if c < 'Rome')" }, `Texts have no "<"`],
    [{ minimize: "sum(x[c] if c == 1 else 0 for c in city)" }, "is compared with a number"],
    [{ minimize: "sum([1, 'Oslo'])" }, "both texts and numbers"],
    [{ indexedBy: { want: "cty" } }, `did you mean "city"?`],
    [
      { parameters: { a: ["p", "q"], b: ["q", "p"] }, variables: { x: "a", y: "b" }, minimize: "norm(x - y)" },
      "different orders",
    ],
  ])("refuses %j", (spec, message) => expect(() => shares(spec)).toThrow(message));
});

describe("a name stays text", () => {
  const names = [`O'Neil "Jr"`, "a[0],b]", "<img src=x onerror=a>", "=1+1", "$a_$ \\input{x}%", "__proto__", "2"];
  const p = shares({
    parameters: { city: names, want: [1, 2, 3, 4, 5, 6, 7] },
    subjectTo: { cap: "x <= 5.5" },
    bounds: Object.fromEntries(names.map((name, k) => [`x[${name}]`, [k, null]]).slice(0, -1)),
  });
  const r = solve(p);

  it("in results", () => {
    expect(p.variables).toEqual(names.map((name) => `x[${name}]`));
    expect([...p.lower]).toEqual([0, 1, 2, 3, 4, 5, -Infinity]);
    expect(valuesOf(r, "x")).toEqual(near([1, 2, 3, 4, 5, 5.5, 5.5]));
    expect(dualsOf(r, "cap")).toEqual(near([0, 0, 0, 0, 0, -1, -3]));
    expect(valuesOf(r, `x[${JSON.stringify(names[0])}]`)).toBeCloseTo(1, 6);
  });

  it("in displays and exports", () => {
    const grouped = { g: [...names, ...names], t: names.flatMap(() => [1, 2]), y: names.flatMap((_, k) => [k, k * k]) };
    const u = epm.uncertainty(
      solve(problem({ parameters: grouped, variables: { x: "g" }, minimize: "sum((x[g] .* t - y)^2)" })),
    );
    for (const value of [r, u, epm.sensitivity(r)]) {
      const page = pageOf(value);
      expect(page.querySelector("img[onerror]")).toBeNull();
      for (const name of names) expect(page.textContent).toContain(`[${name}]`);
      expect(epm.toLatex(value)).not.toContain("\\input");
    }
    for (const latex of latexOf(p))
      expect(katex.renderToString(latex.replace(/^\s*\$\$|\$\$\s*$/g, ""), { displayMode: true })).not.toContain(
        "<img",
      );
    for (const figure of [epm.plot(r), epm.plotFit(u)]) {
      const json = JSON.stringify(figuresOf(figure));
      expect(json).toContain("&#60;img src=x");
      expect(json).not.toContain("<img");
    }
    const grid = solve(problem({ parameters: { names }, variables: { X: ["names", 2] }, minimize: "norm(X - 1)^2" }));
    expect(epm.toCsv(grid, 1)).toContain("\n'=1+1,");
  });

  it("in files", () => {
    saveProblem(p, file("names.json"));
    epm.saveRun(r, file("names-run.json"));
    epm.writeNl(p, file("names.nl"));
    for (const name of ["names.json", "names-run.json", "names.nl"]) {
      const { variables, constraints, lower } = readProblem(file(name));
      expect([variables, constraints, lower]).toEqual([p.variables, p.constraints, p.lower]);
    }
  });
});

describe("bounds and starts that follow parameters", () => {
  const p = problem({
    variables: { u: 2, v: null },
    minimize: "norm(u - 5)^2 + (v - 1)^2",
    bounds: { u: [0, "top * [1, 2]"], v: ["-inf", "half"] },
    start: { u: "top", v: "half / 2" },
    where: { half: "top / 2" },
    parameters: { top: 1, N: 1 },
    subjectTo: ["u[i] >= -1 for i in 0..N"],
  });
  const box = ({ lower, upper, start }: epm.Problem) => [[...lower], [...upper], [...start]];

  it("move with them", () => {
    expect(box(p)).toEqual([[0, 0, -Infinity], [1, 2, 0.5], [1, 1, 0.25]]); // prettier-ignore
    const moved = p.with({ parameters: { top: 4 } });
    expect(box(moved)).toEqual([[0, 0, -Infinity], [4, 8, 2], [4, 4, 1]]); // prettier-ignore
    expect(moved.expressions).toBe(p.expressions);
    expect(() => p.with({ parameters: { top: -1 } })).toThrow(
      `The lower bound 0 of "u[0]" is above its upper bound -1.`,
    );
  });

  it("have the derivative of (t − 5)² + (2t − 5)² + (t/2 − 1)², and a sweep sees each leave once", () => {
    const { objective, x } = epm.sensitivity(solve(p)).by.top;
    expect([objective, ...x]).toEqual(near([-8 - 12 - 0.5, 1, 2, 0.5]));
    const { changes } = epm.sweep(p, { parameter: "top", values: [1, 1.5, 2.2, 3, 4] });
    expect(changes.map(({ entered, left }) => [entered, left])).toEqual([[[], ["v ≤ top / 2"]], [[], ["u[1] ≤ top * 2"]]]); // prettier-ignore
    expect(epm.toText(p)).toContain("v ≤ top / 2");
  });

  it("keep what with has given, through new parameters, a new form and a file", () => {
    const changed = p.with({ bounds: { "u[0]": [0.5, null] }, start: { v: 0.1 } }).with({ bounds: { v: ["-top", 9] } });
    saveProblem(changed, file("box.json"));
    for (const each of [changed, readProblem(file("box.json"))])
      for (const parameters of [{ top: 3 }, { top: 3, N: 0 }] as Record<string, number>[])
        expect(box(each.with({ parameters }))).toEqual([[0.5, 0, -3], [Infinity, 6, 9], [3, 3, 0.1]]); // prettier-ignore
    expect([...p.with({ bounds: { u: [1, 1] } }).with({ parameters: { N: 0, top: 2 } }).upper]).toEqual([1, 1, 1]);
    expect([...p.with({ bounds: { "u[0..1]": [0, 7] } }).upper]).toEqual([7, 7, 0.5]);
  });

  it("with takes bounds for any problem", () => {
    const fromCallbacks = epm.callbackProblem({ variables: ["x"], start: [0], minimize: ([x]) => (x - 3) ** 2 });
    expect(solve(fromCallbacks.with({ bounds: { x: [null, 1] } })).x).toEqual(near([1]));
    expect(() => fromCallbacks.with({ bounds: { x: [0, "a"] } })).toThrow("must be a number");
    expect(() => p.with({ bounds: { w: [0, 1] } })).toThrow(`Unknown variable "w" in bounds`);
  });

  it("refuses a variable, a wrong shape and an unknown name", () => {
    const bounded = (upper: string) => () =>
      problem({ minimize: "x + y", bounds: { x: [0, upper] }, parameters: { c: [1, 2] } });
    expect(bounded("y")).toThrow("depends on a variable");
    expect(bounded("c")).toThrow(`must be a single number, but "c" is a vector of 2 entries`);
    expect(bounded("top")).toThrow(`Unknown name "top" at character 1 of the upper bound of "x"`);
  });
});
