// What a reader can do on a live page.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { code, markdown, stream } from "../kernel/export/notebooks.js";
import { useBrowser, visiblePlots } from "./support/browser.js";
import * as live from "./support/live.js";
import { temporaryFolder } from "./support/tools.js";

const folder = temporaryFolder();
const open = useBrowser();
let pages = 0;

async function pageOf(cells: Parameters<typeof live.livePage>[1], run = false) {
  const visit = await live.ready(await open(await live.livePage(join(folder, `${pages++}.ipynb`), cells, run)));
  return { ...visit, cells: live.cellsOf(visit.page) };
}

const states = (cells: ReturnType<typeof live.cellsOf>) =>
  cells.evaluateAll((all) => all.map((one) => one.dataset.state));

it("gives a cell what a run from the top would; an undone edit leaves nothing stale", async () => {
  const { page, cells } = await pageOf(
    ["const log = []; log.push(1)", "log.push(2)", "log.join()"].map((one) => code(one, [stream("saved")])),
  );
  expect(await live.runCell(cells.nth(2))).toBe("1,2");
  await live.retype(cells.nth(1), "log.push(3)");
  expect(await states(cells)).toEqual(["", "stale", "stale"]);
  expect(
    await cells
      .nth(2)
      .locator(".output")
      .evaluate((one) => Number(getComputedStyle(one).opacity)),
  ).toBeLessThan(0.6);
  await page.keyboard.press("ControlOrMeta+Z");
  expect(await states(cells)).toEqual(["", "", ""]);
  await live.retype(cells.nth(1), "log.push(3)");
  expect(await live.runCell(cells.nth(2))).toBe("1,3");
  await live.ask(page, "Run all");
  expect(await live.outputOf(cells.nth(2))).toBe("1,3");
});

it.each([
  ["an endless loop", 'console.log("begun"); for (;;);'],
  ["a wait without end", 'console.log("begun"); await new Promise(() => {})'],
  ["endless printing", 'for (;;) console.log("begun")'],
  ["endless showing", 'for (;;) show("begun")'],
])("Stop ends %s, and the next cell finds its variables", async (_, loop) => {
  const { page, cells } = await pageOf(["const a = 6", loop, "7 * a"]);
  await live.press(page, "Run all");
  await expect.poll(() => live.outputOf(cells.nth(1))).toContain("begun");
  await live.press(page, "Stop");
  await expect.poll(() => live.outputOf(cells.nth(1))).toContain("The cell was stopped");
  await expect.poll(() => page.workers().length).toBe(0);
  expect(await states(cells)).toEqual(["", "", ""]);
  await live.retype(cells.nth(1), "");
  expect(await live.runCell(cells.nth(2))).toBe("42");
});

it("shows a solve's progress while it lasts, and an error at its cell", async () => {
  const slow = "const onIteration = () => { for (const end = Date.now() + 250; Date.now() < end; ); };";
  const { page, cells } = await pageOf([
    `${slow}\nepm.solve(epm.gallery.hs071, { onIteration }).status`,
    "\nnull.x",
    "3",
  ]);
  await live.press(page, "Run all");
  await expect.poll(() => live.outputOf(cells.first())).toMatch(/merit/);
  await expect.poll(() => live.statusOf(page)).toContain("Cell 2 failed.");
  expect(await live.outputOf(cells.first())).toBe("optimal");
  expect(await live.outputOf(cells.nth(1))).toMatch(/^TypeError.*\n.*cell 2, line 2\n +null\.x/);
  expect(await live.outputOf(cells.nth(2))).toBe("");
});

it("works by keyboard alone, and completes the library's names and a value's", async () => {
  const { page, cells } = await pageOf([markdown("# Title"), "const r = epm.solve(epm.gallery.hs071);"]);
  const { keyboard } = page;
  const tabTo = async (selector: string) => {
    for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
      expect(presses).toBeLessThan(15);
      await keyboard.press("Tab");
    }
  };
  const complete = async (typed: string, name: string) => {
    await keyboard.type(typed);
    await page.getByRole("option", { name, exact: true, selected: true }).waitFor();
    // CodeMirror ignores a key that comes just as its list opens.
    await page.waitForTimeout(200);
    await keyboard.press("Tab");
  };
  await tabTo("pre.code");
  await keyboard.press("Shift+Enter");
  await expect.poll(() => live.statusOf(page)).toBe("Up to date.");
  await keyboard.press("Enter");
  await keyboard.press("Escape");
  await tabTo('button:text-is("Add below")');
  await keyboard.press("Enter");
  await complete("[epm.certif", "certificate");
  await complete(".name, r.objec", "objective");
  await keyboard.press("Shift+Enter");
  await expect.poll(() => live.outputOf(cells.nth(1))).toMatch(/^\[ 'certificate', 17\.01401\d+ \]$/);
});

it("keeps edits and added cells across a reload, until Reset", async () => {
  const { page, cells } = await pageOf([code("const a = 1; a", [stream("saved")]), markdown("Between"), "a + 1"]);
  await live.retype(cells.first(), "const a = 10");
  await cells.first().getByRole("button", { name: "Add below" }).click();
  await page.keyboard.insertText("const b = 2 * a");
  await page.getByRole("button", { name: "Add a cell", exact: true }).click();
  await page.keyboard.insertText("a + b");
  const order = () => page.locator("main :is(.cm-content, pre.code, .prose p)").allInnerTexts();
  await page.reload();
  await expect.poll(order).toEqual(["const a = 10", "const b = 2 * a", "Between", "a + 1", "a + b"]);
  expect(await cells.first().getAttribute("data-state")).toBe("stale");
  expect(await live.runCell(cells.last())).toBe("30");
  await live.choose(cells.last(), "Remove");
  expect(await cells.count()).toBe(3);

  page.once("dialog", (dialog) => dialog.accept());
  await Promise.all([page.waitForEvent("load"), live.choose(page.locator(".live-bar"), "Reset")]);
  await page.waitForSelector("html[data-live]");
  expect(await order()).toEqual(["const a = 1; a", "Between", "a + 1"]);
  expect(await live.outputOf(cells.first())).toBe("saved");
});

it("warns on leaving if the browser will not keep the edits", async () => {
  const { page, cells } = await pageOf(["1"]);
  await page.evaluate(
    () => void (Storage.prototype.setItem = () => structuredClone(() => "This throws, as a full store does.")),
  );
  await live.retype(cells.first(), "2");
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  expect(dialog.type()).toBe("beforeunload");
  await dialog.accept();
});

it("has the notebook's files, and says at its cell what cannot run", async () => {
  writeFileSync(join(folder, "line.csv"), "t,y\n1,2\n2,4\n");
  writeFileSync(join(folder, "near.json"), '{ "minimize": "(x - 3)^2" }');
  writeFileSync(
    join(folder, "fit.ts"),
    'import { problem } from "epm-lab";\nexport const fit = ({ t, y }: any) => problem({ minimize: `(a * ${t[1]} - ${y[1]})^2` });',
  );
  const { page, cells } = await pageOf(
    [
      'import { fit } from "./fit"; epm.solve(fit(epm.readTable("line.csv"))).values.a.toFixed(3)',
      'import { EOL } from "node:os"; EOL.length > 0',
      'epm.saveRun(epm.solve(epm.readProblem("near.json")), "run.json"); epm.readProblem("run.json").variables',
      code("Math.random()", [], { tags: ["no-check"] }),
      code('throw new Error("meant")', [], { tags: ["raises-exception"] }),
      "Math.random()",
    ],
    true,
  );
  expect(await cells.nth(1).locator(".live-note").innerText()).toBe(
    'This cell cannot run in a browser: it imports "node:os".',
  );
  expect(await live.ask(page, "Check")).toBe("Reproduced 3 of 6 cells. 1 changed. 2 not checked. Show");
  expect(await states(cells)).toEqual(["reproduced", "unchecked", "reproduced", "unchecked", "reproduced", "changed"]);
  expect(await live.outputOf(cells.first())).toBe("2.000");
  expect(await page.locator(".live-files .live-file").allInnerTexts()).toEqual(["fit.ts", "line.csv", "near.json"]);
});

it("draws figures and formulas that the saved notebook did not have", async () => {
  const { page, cells, faults } = await pageOf([
    "const r = epm.solve(epm.gallery.disc); show(r.problem, epm.plotPath(r)); (await epm.toSvg(epm.plotMerit(r))).slice(0, 4)",
  ]);
  expect(await live.runCell(cells.first())).toMatch(/<svg$/);
  expect(await visiblePlots(page)).toBe(1);
  expect(await page.locator(".output math:visible").count()).toBe(1);
  expect(faults).toEqual([]);
});

it("computes only the latest of the moves that come while it is busy, and survives one that fails", async () => {
  const source = `const calls = [];
epm.interact({ n: { from: 0, to: 30, step: 1 }, word: ["even", "bad"] }, async ({ n, word }) => {
  calls.push(n);
  await new Promise((resume) => setTimeout(resume, 400));
  if (word === "bad") throw new RangeError("refused");
  return \`n is \${n}, after \${calls.length} calls\`;
})`;
  const { page, cells } = await pageOf([source], true);
  const shown = () => cells.locator(".output").innerText();
  await page.getByRole("slider").evaluate(async (slider: HTMLInputElement) => {
    for (let n = 1; n <= 30; n++) {
      slider.valueAsNumber = n;
      slider.dispatchEvent(new Event("input"));
    }
  });
  await expect.poll(shown).toBe("n is 30, after 2 calls");
  await page.getByRole("combobox").selectOption("bad");
  await expect.poll(shown).toContain("RangeError: refused");
  await page.getByRole("combobox").selectOption("even");
  await expect.poll(shown).toContain("n is 30");
  expect(await live.ask(page, "Check")).toBe("Reproduced 1 of 1 cell.");
  expect([await shown(), await page.getByRole("slider").inputValue()]).toEqual(["n is 0, after 1 calls", "0"]);
});
