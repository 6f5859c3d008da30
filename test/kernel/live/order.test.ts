// Whatever has run before on a live page, a cell sees what a run from the top would give it.
import fc from "fast-check";
import { expect, test } from "vitest";
import type { CellText } from "../../../kernel/live/messages.js";
import { Session } from "../../../kernel/live/worker/session.js";
import { usageOf } from "../../../kernel/live/worker/usage.js";
import { utf8 } from "../../../lib/support/bytes.js";

/** A worker, driven as the page drives it. `run` gives the places of the cells that ran, and what the last showed. */
async function pageOf(sources: string[]) {
  let session = await Session.start();
  const cells: CellText[] = sources.map((source, at) => ({ id: String(at), number: at + 1, source }));
  async function run(last: number) {
    const planned = async () =>
      (await session.perform({ kind: "plan", cells: cells.slice(0, last + 1), purpose: "run" }, () => {})).plan;
    const plan = (await planned()) ?? ((session = await Session.start()), (await planned())!);
    const ran = plan.map((id) => cells.findIndex((cell) => cell.id === id));
    let shown = "";
    for (const at of ran) {
      shown = "";
      const { failed } = await session.perform(
        { kind: "run", cells: cells.slice(0, at + 1), executionCount: 1 },
        (_, content) => {
          const { data, traceback = [] } = content as { data?: Record<string, string>; traceback?: string[] };
          shown += data?.["text/plain"] ?? traceback.join("\n");
        },
      );
      if (failed) break;
    }
    return { ran, shown };
  }
  const runAll = async () => {
    for (const at of cells.keys()) await run(at);
  };
  return { cells, run, runAll, setFile: (path: string, text: string) => session.setFile(path, utf8(text)) };
}

test("a variable that has been renamed is gone", async () => {
  const { cells, run, runAll } = await pageOf(["const data = [1, 2]", "data.length"]);
  await runAll();
  cells[0].source = "const table = [1, 2]";
  expect((await run(1)).shown).toMatch(/^ReferenceError: data is not defined\n {2}at cell 2, line 1/);
});

test("a later cell's declaration, change or file does not reach an earlier cell", async () => {
  const { run, runAll } = await pageOf([
    "const p = 1, list = [1]",
    "p + list.length",
    'epm.readProblem("later.json").n',
    'const p = 100; list.push(2); epm.saveProblem(epm.gallery.disc, "later.json")',
  ]);
  await runAll();
  expect((await run(1)).shown).toBe("2");
  expect((await run(2)).shown).toContain('Cannot read "later.json"');
});

test("a cell that is run twice changes an earlier value once", async () => {
  const { run } = await pageOf(["let count = 0", "++count"]);
  expect([(await run(1)).shown, (await run(1)).shown]).toEqual(["1", "1"]);
});

test.each([
  ["const rest = [1, 2, 3].values()", "const [first] = rest", "[...rest].length"],
  ["const a = [1], add = a.push.bind(a)", "add(2)", "a.length"],
  ["const a = { n: 1 }, { assign } = Object", "assign(a, { n: 2 })", "a.n"],
  ["const a = new Float64Array(1)", "const view = new Float64Array(a.buffer); view[0] = 2", "a[0]"],
])("a change that is made by a roundabout way is seen once: %s", async (...sources) => {
  const { run } = await pageOf(sources);
  expect([(await run(2)).shown, (await run(2)).shown]).toEqual(["2", "2"]);
});

test("a formula of mathjs may change the scope that it is given, and no other", () => {
  const rootsOf = (code: string) => usageOf(`import * as math from "mathjs"; ${code}`).changes.map(({ root }) => root);
  expect([rootsOf('math.evaluate("x = 2", scope)'), rootsOf("math.round(scope.x)")]).toEqual([["scope"], []]);
});

test("a cell waits only for the cells that it needs", async () => {
  const { run } = await pageOf([
    "const p = epm.gallery.control(5); const r = epm.solve(p); r.trace.map((one) => one.merit).length",
    "const a = 6",
    "const rows = []; for (const k of [1, 2]) rows.push(k * r.objective)",
    "7 * a",
    "Math.max(1, 2)",
  ]);
  expect(await run(4)).toEqual({ ran: [4], shown: "2" });
  expect(await run(3)).toEqual({ ran: [1, 3], shown: "42" });
  expect((await run(3)).ran).toEqual([3]);
});

test("a file that is replaced is read again", async () => {
  const { run, setFile } = await pageOf(['const { y } = epm.readTable("a.csv")', "y[0]"]);
  setFile("a.csv", "x,y\n1,2\n");
  expect((await run(1)).shown).toBe("2");
  setFile("a.csv", "x,y\n1,3\n");
  expect((await run(1)).shown).toBe("3");
});

test("after any edits, moves and runs, a cell shows what one script of the cells above it gives", async () => {
  // No name is declared twice, so the cells also make one script, which the engine runs as the reference.
  const PRELUDE = [
    "const a = [1], o = { n: 1 }; let k = 1",
    "const alias = a, box = { o }, other = [5]",
    "const grow = () => a.push(k), give = (list) => list.unshift(0)",
    "class Counter { n = 0; get() { return ++this.n } }; const counter = new Counter(), seen = new Map()",
  ];
  const statement = fc.constantFrom(
    ...`a.push(2); alias[0]++; a.reverse(); o.n *= 2; box.o.n += k; k++; [k] = [a.length]; grow(); give(other); give(a)
      Object.assign(o, { n: 7 }); [a, other].forEach((list) => list.push(3)); counter.get(); seen.set(k, o.n); delete o.n
      a; o; k; other; alias.length + k; [...seen]; counter.n; a.map((x) => x + k); a.slice().reverse()`.split(
      /; |\n +/,
    ),
  );
  const place = fc.nat(4);
  const action = fc.oneof(
    fc.record({ run: place }),
    fc.record({ edit: place, to: statement }),
    fc.record({ move: place, to: place }),
  );
  const cellsAndActions = [
    fc.array(statement, { minLength: 5, maxLength: 5 }),
    fc.array(action, { minLength: 12 }),
  ] as const;
  const asCell = (text: string) => `JSON.stringify(${text})`;
  await fc.assert(
    fc.asyncProperty(...cellsAndActions, async (statements, actions) => {
      const { cells, run } = await pageOf([...PRELUDE, ...statements.map(asCell)]);
      const first = PRELUDE.length;
      for (const one of actions)
        if ("edit" in one) cells[first + one.edit].source = asCell(one.to);
        else if ("move" in one) cells.splice(first + one.to, 0, ...cells.splice(first + one.move, 1));
        else {
          const above = cells.slice(0, first + one.run + 1).map(({ source }) => source);
          const expected = new Function(`${above.slice(0, -1).join(";\n")};\nreturn ${above.at(-1)}`)();
          expect((await run(first + one.run)).shown).toBe(expected ?? "");
        }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([
  ["const r = epm.solve(p;\nr", "Line 1: This ( is not closed: a ) is missing"],
  ['epm.problem({\n  subjectTo: ["x <= 1",\n})', "Line 2: This [ is not closed: a ] is missing before the } on line 3"],
  ["Math.max(1, 2))", "This ) closes nothing: a ( is missing"],
  ['epm.problem({ minimize: "x^2 })', 'A quote " is missing'],
  ["const s = `a", "This ` is not closed"],
  ["epm.problem({ minimize: “x^2” })", `This “ is a typographic character: type " in its place.`],
  ['const s = "−";\n[−1]', "Line 2: This − is a typographic character: type - in its place."],
])("the missing bracket or quote of %j is named", async (source, message) => {
  expect((await (await pageOf([source])).run(0)).shown).toContain(message);
});

test("an error speaks of the code as it was written, and of cells by the numbers on the page", async () => {
  const { run, runAll } = await pageOf(["const f = () => epm.solv(1)", "2", "f()"]);
  await runAll();
  const { shown } = await run(2);
  expect(shown).toMatch(/^TypeError: epm\.solv is not a function\n {2}at cell 1, line 1[^]*at cell 3, line 1/);
});
