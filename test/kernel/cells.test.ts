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

describe("an edited file", () => {
  const save = (name: string, text: string) => writeFileSync(join(folder, name), text);
  const esm = (n: number) => `export default ${n}; export const n = ${n};`;

  test.each([
    ["a.json", (n: number) => `{ "n": ${n} }`, `import a from "./a.json"; a.n`],
    ["b.mjs", esm, `import b, { n } from "./b.mjs"; (b + n) / 2`],
    ["c.cjs", (n: number) => `exports.n = ${n}`, `import { n } from "./c.cjs"; n`],
    ["d.ts", esm, `import d from "./d"; d`],
    ["e.js", (n: number) => `module.exports = ${n}`, `require("./e" + ".js")`],
    ["umd.js", (n: number) => `Object.assign(this, { n: ${n} })`, `import "./umd.js"; require("./umd.js").n`],
    ["f.mjs", (n: number) => `export const n = await ${n}`, `(await import("./f.mjs")).n`],
  ])("is loaded again: %s", async (name, text, cell) => {
    for (const n of [1, 2, 3]) {
      save(name, text(n));
      expect(await value(cell)).toBe(`${n}`);
    }
  });

  test("is seen through the files that import it, while the others keep their state", async () => {
    save("top.ts", `export { sum } from "./middle.mjs"; export { n } from "./leaf";`);
    save("middle.mjs", `import { n } from "./leaf.mjs"; import c from "./leaf.cjs"; export const sum = n + c.n;`);
    save("leaf.cjs", `exports.n = require("./leaf.json")`);
    save("count.ts", "let count = 0; export const next = () => ++count;");
    const cell = `import { sum, n } from "./top"; import { next } from "./count"; [sum, n, next()].join()`;
    for (const [name, text] of Object.entries({ "leaf.ts": esm(1), "leaf.mjs": esm(1), "leaf.json": "10" }))
      save(name, text);
    expect(await value(cell)).toBe("11,1,1");
    save("leaf.mjs", esm(2));
    expect(await value(cell)).toBe("12,1,2");
    save("leaf.json", "20");
    expect(await value(cell)).toBe("22,1,3");
    save("leaf.ts", esm(5));
    expect(await value(cell)).toBe("22,5,4");
  });

  test("has its new types, and can be mended after it failed", async () => {
    save("a.json", `{ "renamed": 7 }`);
    expect(await value(`import a from "./a.json"; a.renamed`)).toBe("7");
    save("g.mjs", `throw new Error("unfinished"); export const n = 1;`);
    expect(await traceback(`import { n } from "./g.mjs"; n`)).toContain("unfinished");
    save("g.mjs", "export const n = ;");
    expect(await traceback(`import { n } from "./g.mjs"; n`)).toContain("SyntaxError");
    save("g.mjs", esm(2));
    expect(await value(`import { n } from "./g.mjs"; n`)).toBe("2");
  });

  test("can be a cell marked @module", async () => {
    for (const n of [1, 2]) {
      await value(`/** @module mine */ ${esm(n)}`);
      expect(await value(`import { n } from "./mine"; n`)).toBe(`${n}`);
    }
  });
});

test("cells and the user's files know their folder, and may declare those names themselves", async () => {
  writeFileSync(join(parent, "place.ts"), "export const places = [__dirname, import.meta.dirname];");
  const cell = `import { fileURLToPath } from "node:url"; import { places } from "../place";
    JSON.stringify([__dirname, fileURLToPath(new URL("x.csv", import.meta.url)), ...places])`;
  expect(JSON.parse((await value(cell))!)).toEqual([folder, join(folder, "x.csv"), parent, parent]);
  const own = `import { createRequire } from "node:module";
    const require = createRequire(import.meta.url), __filename = "mine"; require("node:path").basename(__filename)`;
  expect(await value(own)).toBe("mine");
});

describe("options kept in a variable", () => {
  test.each([
    `const o = { psi: "logarithmic", method: "exterior" }; epm.solve(epm.gallery.disc, o).status`,
    `epm.solve(epm.gallery.disc, { ...o, tolerance: 1e-6 }).status`,
    `["exterior"].map((method) => epm.solve(epm.gallery.disc, { method }).status)[0]`,
    `const spec = { minimize: "x", bounds: { x: [0, null] } }; epm.solve(epm.problem(spec)).status`,
    `epm.step(epm.gallery.disc, epm.gallery.disc.z, { psi: o.psi }).k > 0 && "optimal"`,
    `const { disc } = epm.gallery, earlier = epm.nral(disc, disc.z, { k: 10, steps: 1 });
      epm.newtonNR(disc, disc.z, earlier.options).options.k === 10 && "optimal"`,
    `function pick(_: { side: "left" | "right" }) { return "optimal" } const left = { side: "left" }; pick(left)`,
  ])("can be passed on: %s", async (cell) => {
    expect(await value(cell)).toBe("optimal");
  });

  test.each([
    [`pick({ side: "lfet" })`, "CompileError"],
    [`epm.solve(epm.gallery.disc, { ...o, tolerance: "small" })`, "CompileError"],
    [`epm.solve(epm.gallery.disc, { method: o.method, tolerence: 1 })`, "CompileError"],
    [`epm.solve("disc", o)`, "CompileError"],
    [`const wrong = { method: "exterier" }; epm.solve(epm.gallery.disc, wrong)`, "InputError"],
  ])("are still checked: %s", async (cell, error) => {
    expect(await traceback(cell)).toMatch(new RegExp(`^${error}`));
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

  test("cells still run after the installed packages have been written anew", async () => {
    // The kernel is told that they have, since other tests are using them.
    await value(`const files = require("node:fs"), { syncBuiltinESMExports: renew } = require("node:module");
      const { statSync } = files;
      files.statSync = (path: string, options: object) => {
        const found = statSync(path, options);
        return found && String(path).includes("node_modules") ? Object.assign(found, { ctimeMs: 1 }) : found;
      };
      renew();`);
    expect(await value("files.statSync = statSync; renew(); 6 * 7")).toBe("42");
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

  test("a figure carries a small PDF for LaTeX, also with a label that no font of ours can draw", async () => {
    const { outputs } = await run(`epm.plot([1, 2], { title: "ψ and 𝓛 of 数 < 2" })`);
    const pdf = Buffer.from(String((outputs[0] as DisplayOutput).data["application/pdf"]), "base64").toString("latin1");
    expect(pdf).toMatch(/^%PDF-[^]*KaTeX_Caligraphic/);
    expect(pdf.length).toBeLessThan(12_000);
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
