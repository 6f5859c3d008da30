// A live page compiles cells without TypeScript. These run the same cells there and in the real kernel.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import type { CellText } from "../../../kernel/live/messages.js";
import { consoleOn } from "../../../kernel/live/worker/console.js";
import { Session } from "../../../kernel/live/worker/session.js";
import type { Output } from "../../../kernel/notebook/index.js";
import type { Message } from "../../../kernel/protocol/wire.js";
import { Recorder } from "../../../kernel/runner/recorder.js";
import { utf8 } from "../../../lib/support/bytes.js";
import { emptyFolder, textOf, useKernel } from "../support.js";

const FILES = {
  "tools/half.ts": 'import { two } from "../two.js"; export default (x: number): number => x / two;',
  "two.ts": "export const two = 2; export interface Two { two: 2 }",
  "three.json": '{ "three": 3 }',
};

const folder = emptyFolder();
const kernel = useKernel(folder);
let page: Session;
const cells: CellText[] = [];

beforeAll(async () => {
  page = await Session.start();
  mkdirSync(join(folder, "tools"));
  for (const [path, text] of Object.entries(FILES)) {
    writeFileSync(join(folder, path), text);
    page.setFile(path, utf8(text));
  }
  page.estate.given.variables.console = consoleOn((stream, text) => page.output.write(stream, text));
});

/** What a cell shows in the kernel, and on a page. */
async function inBoth(code: string) {
  const { texts, reply } = await kernel.run(code);
  const [outputs, recorder] = [[] as Output[], new Recorder()];
  const number = Number(reply.execution_count);
  cells.push({ id: String(cells.length), number, source: code, mayFail: true });
  await page.perform({ kind: "run", cells, executionCount: number }, (type, content) =>
    recorder.record(outputs, { header: { msg_type: type }, content } as Message),
  );
  // A page calls a cell by the number that it shows.
  return [texts.join("|").replace(/In\[(\d+)\]/g, "cell $1"), outputs.map(textOf).join("|")];
}

test.each<[string, string[], string]>([
  ["a name can be declared again", ["const a = 1", 'const a = "two"', "a"], "two"],
  ["a function keeps its own cell's variables", ["const b = 1; const f = () => b", "const b = 2", "f()"], "1"],
  ["and sees an earlier cell's as they now are", ["const c = 1", "const g = () => c", "const c = 2; g()"], "2"],
  [
    "an assignment in a function is seen later",
    ["let n = 0; const up = () => { n++; [n] = [n * 10] }", "up()", "n"],
    "10",
  ],
  ["a later cell can assign", ["let d = 1, e = 1", "d += 2; ({ e = 7 } = {} as any);", "[d, e]"], "[ 3, 7 ]"],
  ["chained assignments", ["let h = 0, i = 0; const set = () => (h = i = 4)", "set()", "h + i"], "8"],
  ["shorthand and renaming", ["const tol = 3", "const o = { tol }; const { tol: t } = o; t"], "3"],
  ["inner names shadow", ["const s = 1", "((s: number) => { { const s = 5; } return s })(2) + s"], "3"],
  ["var and loops", ["let key; var j; for (j = 0; j < 3; j++); for (key of [4, 5]);", "[j, key]"], "[ 3, 5 ]"],
  [
    "loops that assign to earlier names",
    ["let p1, p2, p3; for ([p1, p2] of [[1, 2]]); for (p3 in { a: 1 });", "for (p1 of [7]);", "[p1, p2, p3]"],
    "[ 7, 2, 'a' ]",
  ],
  ["functions are hoisted", ["const early = late(); function late() { return 6 }", "early + late()"], "12"],
  ["a global's name can be taken", ["const Map = 1, origin = 2", "Map + origin + epm.gallery.disc.n"], "5"],
  ["a failed cell declares nothing", ["const kept = 1", "const kept = 2; throw 0", "kept"], "1"],
  ["no semicolons", ["let u = 1\nconst v = [u]\nu = 2\nu++", "u\n+ v[0]"], "4"],
  ["await, and a promise last", ["const w = await Promise.resolve(2)", "Promise.resolve(w + 1)"], "3"],
  ["only an expression is a value", ["1; const quiet = 2"], ""],
  [
    "types, enums and classes",
    [
      "enum E { A, B } interface I { x: E } class P<T> { y = E.B; constructor(public x: T) {} }",
      "const { x, y } = new P(<I>{ x: E.A } satisfies I); [x, y]",
    ],
    "[ { x: 0 }, 1 ]",
  ],
  ["exports", ["export const ex = 1; export function fx() { return 2 }", "ex + fx() + 3"], "6"],
  [
    "packages are the library's copies",
    [
      'import { Matrix as M } from "ml-matrix";\nimport {\n  step, type Problem\n} from "epm-lab"',
      "step(epm.gallery.disc, epm.gallery.disc.z).N instanceof M",
    ],
    "true",
  ],
  [
    "the user's modules",
    [
      'import half from "./tools/half"; import * as all from "./two"',
      'half(all.two) + (await import("./two")).two + require("./three.json").three',
    ],
    "6",
  ],
  ["module cells", ["/** @module mine */\nexport const nine: number = 9", 'import { nine } from "./mine"; nine'], "9"],
  [
    "printing",
    [
      'console.log("%d%%", 5, [new Set([1n])]); console.group("g"); console.log("a\\nb"); console.groupEnd(); show(-0); console.error({ a: "b" })',
    ],
    "5% [ Set(1) { 1n } ]\ng\n  a\n  b\n|-0|{ a: 'b' }\n",
  ],
])("%s", async (_, sources, expected) => {
  let shown: string[] = [];
  for (const cell of sources) expect((shown = await inBoth(cell)).join()).not.toContain("CompileError");
  expect(shown).toEqual([expected, expected]);
});

test.each([
  ["a table", 'console.table([{ a: 1, b: "x" }, { a: [2], c: null }, 3])', "(index)"],
  ["a display", "epm.merit(epm.gallery.disc, epm.gallery.disc.z)", "erit"],
  ["controls", "epm.interact({ k: { from: 1, to: 2 } }, ({ k }) => 10 * k)", "k = 1"],
  [
    "a traceback",
    "function inner(x: { y?: { z: 1 } }) {\n  return x.y.z;\n}\nconst q: number = 1, r = inner({})",
    "line 4",
  ],
  ["bad input", '\nconst bad: epm.Problem = epm.problem({ minimize: "x +" })', "line 2"],
])("%s reads the same", async (_, cell, expected) => {
  const [inKernel, onPage] = (await inBoth(cell)).map((text) =>
    cell.includes("table") ? text.replaceAll(" ", "") : text,
  );
  expect(inKernel).toContain(expected);
  expect(onPage).toBe(inKernel);
});

test("a syntax error names its place, and none of the cell runs", async () => {
  for (const text of await inBoth('console.log("ran");\nconst x = (1 +);'))
    expect(text).toMatch(/^CompileError: the cell was not run.\nLine 2: .*\n {4}const x = \(1 \+\);\n {18}\^$/);
});
