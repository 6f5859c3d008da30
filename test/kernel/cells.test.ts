import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { DisplayOutput } from "../../kernel/notebook/index.js";
import { PACKAGE_ROOT } from "../../kernel/package-root.js";
import { emptyFolder, useKernel } from "./support.js";

const parent = emptyFolder();
const folder = join(parent, "work");
mkdirSync(folder);
const kernel = useKernel(folder);
const { run, value, traceback } = kernel;

describe("the library", () => {
  test("is preloaded, and its results keep their types in later cells", async () => {
    await value(`const p = epm.problem({ minimize: "(x - 2)^2", subjectTo: ["x <= 1"] });
      const s = epm.step(p, { x: [0.9], lambda: [2] }), entry = epm.solve(p).trace[0]`);
    expect(await value("[s.N.rows, s.M.rows]")).toBe("[ 2, 1 ]");
    expect(await traceback("const wrong: string = s.k")).toContain("'number' is not assignable to type 'string'");
    expect(await traceback("entry.meritt")).toContain("Did you mean 'merit'?");
  });

  test("and its dependencies import from any folder, as the copies that it uses", async () => {
    const cell = `import { solve } from "epm-lab"; import { Matrix } from "ml-matrix"; import { sqrt } from "mathjs";
      [solve === epm.solve, s.N instanceof Matrix, sqrt(4)]`;
    expect(await value(cell)).toBe("[ true, true, 2 ]");
    expect(await traceback("new Matrix(2, 2).transposed()")).toContain("Did you mean 'transpose'?");
    expect(await value("const solve = 3; solve")).toBe("3");
  });

  test("is found by the user's own files, also above the notebook and made after a failed import", async () => {
    const cell = `import { n } from "../above.js"; import { m } from "./beside"; [n, m]`;
    expect(await traceback(cell)).toContain("Cannot find module '../above.js'");
    writeFileSync(join(parent, "above.ts"), `import { gallery } from "epm-lab"; export const n = gallery.hs071.n;`);
    writeFileSync(join(folder, "beside.ts"), "export const m: number = 7;");
    expect(await value(cell)).toBe("[ 4, 7 ]");
  });
});

describe("faults of stock tslab", () => {
  test.each([
    ["shorthand properties", "const tol = 5, escape = 6", "({ tol, escape })", "{ tol: 5, escape: 6 }"],
    ["destructuring assignment", "let a = 0, b = 0", "({ a, b = 7 } = { a: 3, b: undefined }); a + b", "10"],
    ["renamed bindings", "const options = { tol: 2 }", "const { tol: t } = options; t", "2"],
    ["leading underscores", "const __x = 4", "__x", "4"],
    ["export in a cell", "export function two() { return 2 }", "two()", "2"],
    ["copying array methods", "const list = [3, 1]", "list.toSorted().with(0, 9)", "[ 9, 3 ]"],
    ["for await", "let total = 0", "for await (const v of [1, 2]) total += v; total", "3"],
    [
      "narrowing on a boolean",
      `const r = { ok: false, reason: "no" } as { ok: true } | { ok: false; reason: string }`,
      "const found = []; if (!r.ok) found.push(r.reason); found.at(-1).length",
      "2",
    ],
  ])("%s", async (_, first, second, expected) => {
    await value(first);
    expect(await value(second)).toBe(expected);
  });

  test("import() loads a module that has a top-level await", async () => {
    writeFileSync(join(folder, "waits.mjs"), "export const v = await 5;");
    expect(await value(`(await import("./waits.mjs")).v`)).toBe("5");
  });

  test("top-level variables are not behind a proxy", async () => {
    expect(await value(`require("node:util").types.isProxy(exports)`)).toBe("false");
  });

  test("no output is lost in a long burst", async () => {
    const { texts } = await run("for (let i = 0; i < 3000; i++) { console.log(i); show(i) }");
    expect(texts).toEqual(Array.from({ length: 3000 }, (_, i) => [`${i}\n`, `${i}`]).flat());
  });

  test("async functions behave as they do in Node", async () => {
    const cell = `class A { v = 1; async m() { await 0; return (async () => this.v)() } }
      class B extends A { async m() { return (await super.m()) + 1 } }
      async function count(..._: number[]) { await 0; return arguments.length }
      async function recover() { try { await Promise.reject(4) } catch (e) { return e } }
      const order = []; const later = (async () => { order.push(1); await 0; order.push(3) })(); order.push(2);
      await later; [await new B().m(), await count(0, 0, 0), await recover(), order.join("")]`;
    expect(await value(cell)).toBe("[ 2, 3, 4, '123' ]");
  });
});

describe("outputs", () => {
  test("the last value is a rich result, and undefined is nothing", async () => {
    const { outputs, reply } = await run("s.N");
    expect(outputs[0]).toMatchObject({ output_type: "execute_result", execution_count: reply.execution_count });
    expect((outputs[0] as DisplayOutput).data["text/html"]).toContain("<table");
    expect((await run("undefined")).outputs).toEqual([]);
    expect(await value("Promise.resolve(0)")).toBe("0");
    expect(await value(`({ kind: "solution" })`)).toBe("{ kind: 'solution' }");
  });

  test("keep their order round a figure, and show a value as it was", async () => {
    const { outputs, texts } = await run(`const v = { n: 1 };
      console.log("a"); show(epm.plot([1, 2])); show(v); v.n = 2; console.error("b"); v`);
    expect(texts).toEqual(["a\n", expect.stringContaining("Figure"), "{ n: 1 }", "b\n", "{ n: 2 }"]);
    expect((outputs[1] as DisplayOutput).data["text/html"]).toContain("data:image/svg+xml");
  });

  test("tslab's own displays work, with updates", async () => {
    const { texts } = await run(`import { newDisplay } from "tslab"; const d = newDisplay(); d.text("1"); d.text("2")`);
    expect(texts).toEqual(["2"]);
  });

  test("endless printing is cut off with a notice", async () => {
    const { texts } = await run(`for (let i = 0; i < 30; i++) console.log("x".repeat(1e6))`);
    expect(texts.map((text) => text.length)[0]).toBe(1e7);
    expect(texts.slice(1)).toEqual([expect.stringContaining("the rest is left out")]);
  });
});

describe("errors", () => {
  test("name the lines of the cells, after types and awaits are compiled away", async () => {
    const { reply } = await run("interface Y { z: number }\n\nfunction inner(x: { y?: Y }) {\n  return x.y.z;\n}");
    const n = Number(reply.execution_count);
    expect((await traceback("await 0;\n\ninner({})")).split("\n")).toEqual([
      "TypeError: Cannot read properties of undefined (reading 'z')",
      `  at In[${n}], line 4, in inner`,
      "    return x.y.z;",
      "               ^",
      `  at In[${n + 1}], line 3`,
      "    inner({})",
      "    ^",
    ]);
  });

  test.each([`epm.problem({ minimize: "x +" })`, `require("absent")`, "s.N.mmul(null)", `s.next.x = epm`, "throw 5"])(
    "of %s hold no path of this machine",
    async (cell) => {
      const text = await traceback(cell);
      for (const path of [parent, PACKAGE_ROOT, "node_modules", "node:internal"]) expect(text).not.toContain(path);
    },
  );

  test("a type error stops the whole cell", async () => {
    const { texts } = await run(`console.log("ran");\nconst q: number = "a"`);
    expect(texts).toEqual([expect.stringMatching(/^CompileError.*\nLine 2: Type 'string'/)]);
  });

  test("a cell that fails leaves earlier declarations as they were", async () => {
    await value("const kept = 1");
    await traceback(`const kept = "two", fresh = 3; throw new Error()`);
    expect(await value("kept")).toBe("1");
    expect(await traceback("fresh")).toContain("Cannot find name 'fresh'");
  });

  test("that nothing catches are printed, and the kernel lives", async () => {
    const { texts } =
      await run(`void Promise.reject(new Error("unheard")); setTimeout(() => { throw new Error("late") });
      await new Promise((resolve) => setTimeout(resolve, 20))`);
    expect(texts.join()).toMatch(/Error: unheard[^]*Error: late/);
  });
});
