import { mkdirSync, readFileSync, truncateSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { jsonText, parseJson } from "../../lib/formats/json.js";
import { problemFromData, problemToData } from "../../lib/formats/problem-data.js";
import { writeAtomically } from "../../lib/formats/text-file.js";
import {
  callbackProblem,
  expr,
  gallery,
  InputError,
  model,
  problem,
  type Problem,
  readProblem,
  saveProblem,
} from "../../lib/index.js";
import { createProblem } from "../../lib/model/create-problem.js";
import { Graph, Op } from "../../lib/model/graph.js";
import { LIMITS } from "../../lib/support/limits.js";
import { valuesAt } from "../model/values-at.js";
import { applied, OPERATORS } from "../model/derivatives/random-graphs.js";
import { scratchFolder } from "./scratch.js";

const file = scratchFolder();
const spec = {
  minimize: "(θ − a)² + y",
  subjectTo: { größe: "θ + y ≥ 1" },
  bounds: { y: [0, null] },
  start: { θ: 3 },
  parameters: { a: 1 },
};
const json = JSON.stringify(spec, null, 2);

function summary(p: Problem) {
  const { name, sense, variables, constraints, lower, upper, start, rowLower, rowUpper, reversedRows, parameterNames } =
    p;
  const values = valuesAt(
    p,
    start.map((value, j) => value + 0.1 / (j + 1)),
  );
  return {
    name,
    sense,
    variables,
    constraints,
    lower,
    upper,
    start,
    rowLower,
    rowUpper,
    reversedRows,
    parameterNames,
    values,
  };
}

describe("a problem file", () => {
  const utf16 = (text: string) => Buffer.from(text, "utf16le");
  it.each<[string, string | Buffer]>([
    ["plain.json", json],
    ["with a mark.JSON", `\uFEFF${json}`],
    ["windows.json", json.replaceAll("\n", "\r\n")],
    ["old mac.json", json.replaceAll("\n", "\r")],
    ["utf16le marked.json", utf16(`\uFEFF${json}\r\n`)],
    ["utf16le.json", utf16(json)],
    ["utf16be marked.json", utf16(`\uFEFF${json}`).swap16()],
    ["utf16be.json", utf16(`\n${json}`).swap16()],
    ["notepad.json.txt", json],
    ["from python.json", json.replace("null", "Infinity")],
  ])("%s reads as the problem itself", (name, content) => {
    expect(summary(readProblem(file(name, content)))).toEqual(summary(problem(spec)));
  });

  it("is told from an .nl file by its content", () => {
    const nl =
      "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\nO0 0\no5\nv0\nn2\nb\n3\nG0 1\n0 0\n";
    for (const path of [file("square.NL", nl), file("square", utf16(`\uFEFF${nl}`))])
      expect(valuesAt(readProblem(path), [3]).objective).toBe(9);
  });

  it.each<[string | Buffer, string]>([
    [`{\n  "minimize": "x"\n  "start": {}\n}`, `Expected "," or "}" but found "\\"" at line 3, column 3`],
    [`{\r\n"minimize": "x",\r\n}`, "A comma has nothing after it at line 2, column 16"],
    [`{ 'minimize': 'x' }`, "JSON needs straight double quotes"],
    [`{ // mine\n}`, "JSON has no comments"],
    [`{"bounds": {"x": [0, None]}}`, "JSON has null, true and false"],
    [
      `{"minimize": "x", "subjectTo": {"c": "x >= 0",\n "c": "x <= 1"}}`,
      `The key "c" appears a second time at line 2, column 2`,
    ],
    [`{"minimize": "x`, "cut short"],
    [`{"minimize": "\\sin(x)"}`, "A stray backslash"],
    [`{"minimize": "x"} {}`, "Expected the end of the file"],
    [`{"start": {"x": 01}}`, `found "01"`],
    [`{"minimize": "x +"}`, `.json": a value is missing at the end of the objective`],
    [`{"__proto__": {"minimize": "x"}}`, `unknown key "__proto__"`],
    ["[]", "must hold one problem"],
    [" \n", "is empty"],
    ["[".repeat(1e5), "nesting passes the limit"],
    [`{"cells": [], "nbformat": 4}`, "is a notebook"],
    [Buffer.from(`{\n"minimize": "x\xb2"}`, "latin1"), "Line 2 of"],
    [utf16(json).subarray(0, 21), "damaged or cut short"],
    [`{"format": "epm-lab problem", "version": 4}`, `version 4 of the format "epm-lab problem"`],
    [
      `{"format": "epm-lab problem", "version": 1, "problem": {}}`,
      "problem.variables should be an array, but is missing.",
    ],
  ])("refuses case %#", (content, message) => {
    const read = () => readProblem(file("bad.json", content));
    expect(read).toThrow(InputError);
    expect(read).toThrow(message);
  });

  it("names a path that cannot be read or written", () => {
    mkdirSync(file("folder.json"));
    truncateSync(file("huge.json", ""), LIMITS.fileBytes + 1);
    expect(() => readProblem(file("absent.json"))).toThrow("there is no such file");
    expect(() => readProblem(file("folder.json"))).toThrow("it is a folder");
    expect(() => readProblem(file("huge.json"))).toThrow("larger than the limit of 500 MB");
    expect(() => readProblem(file("notes.txt", "minimise x"))).toThrow("neither a problem in JSON nor an .nl file");
    expect(() => writeAtomically(file("absent/a.json"), "")).toThrow("its folder does not exist");
    expect(() => writeAtomically(file("folder.json"), "")).toThrow("it is a folder");
  });
});

describe("saveProblem", () => {
  it("writes formulas as they were written, in strict JSON", () => {
    saveProblem(problem({ ...spec, bounds: { y: [0, Infinity] } }), file("saved.json"));
    expect(JSON.parse(readFileSync(file("saved.json"), "utf8"))).toEqual(spec);
  });

  it("keeps every kind of problem, with its present parameters and start", () => {
    const m = model("exact");
    const x = m.variable("x");
    m.subjectTo("turned", expr`${m.parameter("a", 2)} == pi * ${x} + 0.12345678901234567890123`);
    const changed = [m.build(), gallery.disc].map((p) =>
      p.with({ parameters: { a: 3 }, start: p.start.map(() => -0) }),
    );
    for (const p of [...changed, ...gallery.all, gallery.rocket(3), gallery.obstacle(2)]) {
      saveProblem(p, file("any.json"));
      const loaded = readProblem(file("any.json"));
      expect(summary(loaded)).toEqual(summary(p));
      expect(loaded.expressions!.graph.literals).toEqual(p.expressions!.graph.literals);
    }
  });

  it("keeps every operator, by name", () => {
    const graph = new Graph();
    const [x, y] = [graph.variable(0), graph.constant(0.25)];
    const rows = Int32Array.from(OPERATORS, (op) => applied(graph, op, [x, y, x]));
    const [vector, limits] = [Float64Array.of(0.5), new Float64Array(rows.length)];
    const p = createProblem({
      ...{ sense: "minimize", variables: ["x"], constraints: OPERATORS.map((op) => Op[op]) },
      ...{ lower: vector, upper: vector, start: vector, rowLower: limits, rowUpper: limits },
      expressions: { graph, objective: x, rows },
    });
    const data = problemToData(p);
    expect(data).toMatchObject({ graph: { operators: expect.arrayContaining(["sin", "lessOrEqual", "if"]) } });
    expect(summary(problemFromData(structuredClone(data)))).toEqual(summary(p));
  });

  it("goes on reading version 1", () => {
    const p = readProblem(fileURLToPath(new URL("../fixtures/saved/problem-1.json", import.meta.url)));
    // Two links of length 1, from (0, 0) to (1, 0), with their joint at (1/2, −1).
    expect(valuesAt(p, [0, 0.5, 1, 0, -1, 0])).toEqual({ objective: -1, rows: [5, 5] });
    expect([p.constraints, [...p.rowUpper]]).toEqual([
      ["link[0]", "link[1]"],
      [4, 4],
    ]);
  });

  it("goes on reading version 3, and writes that version for names and for bounds in formulas", () => {
    const p = readProblem(fileURLToPath(new URL("../fixtures/saved/problem-3.json", import.meta.url)));
    expect([p.variables, [...p.upper], [...p.start]]).toEqual([["x[Oslo]", "x[New York]"], [4, 4], [2, 2]]); // prettier-ignore
    expect(valuesAt(p, [1, 2]).objective).toBe(1 * 10 + 2 * 20);
    saveProblem(p, file("three.json"));
    expect(JSON.parse(readFileSync(file("three.json"), "utf8"))).toMatchObject({
      version: 3,
      variables: { x: "city" },
    });
  });

  it("refuses callbacks, and says why", () => {
    const p = callbackProblem({ minimize: ([x]) => x, variables: 1 });
    expect(() => saveProblem(p, file("code.json"))).toThrow("its functions are code");
  });
});

describe("JSON", () => {
  it("is read as JSON.parse reads it", () => {
    const same = (text: string) => {
      expect(parseJson(text, "a")).toEqual(JSON.parse(text));
    };
    fc.assert(fc.property(fc.json({ stringUnit: "binary", maxDepth: 4 }), same), { seed: 1, numRuns: 300 });
  });

  it("is written strictly, and keeps every double", () => {
    const keeps = (numbers: number[]) => {
      const value = { numbers, special: [NaN, Infinity, -Infinity, -0, 5e-324] };
      expect(() => JSON.parse(jsonText(value))).not.toThrow();
      expect(parseJson(jsonText(value), "a")).toEqual(value);
    };
    fc.assert(fc.property(fc.array(fc.double()), keeps), { seed: 1 });
  });
});
