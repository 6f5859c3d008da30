// A live page as a place to work: what comes in, what goes out, and that nothing is lost on the way.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { describe, expect, it } from "vitest";
import { code, markdown, notebook, stream } from "../kernel/export/notebooks.js";
import { screenshotPath, useBrowser, visiblePlots } from "./support/browser.js";
import * as live from "./support/live.js";
import { epm, temporaryFolder } from "./support/tools.js";

const folder = temporaryFolder();
const open = useBrowser();
let pages = 0;

async function pageOf(cells: Parameters<typeof live.livePage>[1], run = false) {
  const visit = await live.ready(await open(await live.livePage(join(folder, `${pages++}.ipynb`), cells, run)));
  return { ...visit, cells: live.cellsOf(visit.page) };
}

const click = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const written = (page: Page) => page.locator("main :is(.cm-content, pre.code, .prose > p)").allInnerTexts();

it("fits a file that is dropped on the empty page, and saves a page that a colleague can check", async () => {
  const site = join(folder, "site");
  await live.livePage(join(folder, "course.ipynb"), ["1"]);
  await epm(["site", join(folder, "course.ipynb"), "--live", "--out", site]);
  const visit = await open(join(site, "index.html"), { alsoAllowed: `${pathToFileURL(site)}/` });
  const { page } = visit;
  await page.getByRole("link", { name: "start an empty page" }).click();
  await live.ready(visit);
  // y = 8 exp(-t ln 2)
  const table = "t,y\n0,8\n1,4\n2,2\n3,1\n4,0.5\n";
  await live.drop(page, "decay.csv", table);
  await click(page, "Add a cell for it");
  await expect.poll(() => live.statusOf(page)).toBe("Up to date.");
  await click(page, "Add text");
  await page.keyboard.insertText("## The fit\nIts rate is $k = \\ln 2$.");
  await click(page, "Add a cell");
  await page.keyboard.insertText(`const r = epm.solve(epm.problem({
  parameters: { t: data.t, y: data.y }, minimize: "sum((a * exp(-k * t) - y)^2)", start: { a: 1, k: 1 } }));
epm.saveRun(r, "fit.json");
show(r, epm.plot(data.y));
"k = " + r.values.k.toFixed(5)`);
  expect(await live.runCell(live.cellsOf(page).last())).toContain("k = 0.69315");
  const saved = await live.savePage(page, join(folder, "saved.html"));
  expect([visit.outside, visit.faults]).toEqual([[], []]);

  // Each visit has a profile of its own, and may load nothing but the page.
  const colleague = await live.ready(await open(saved, { offline: true }));
  expect(await live.outputOf(live.cellsOf(colleague.page).last())).toContain("k = 0.69315");
  expect(await visiblePlots(colleague.page)).toBe(2);
  expect(await colleague.page.locator(".prose h2, .prose annotation").allTextContents()).toEqual([
    "The fit",
    "k = \\ln 2",
  ]);
  expect((await live.downloaded(colleague.page, () => click(colleague.page, "decay.csv"))).toString()).toBe(table);
  const run = await live.downloaded(colleague.page, () => click(colleague.page, "fit.json"));
  expect(JSON.parse(run.toString()).format).toBe("epm-lab run");
  expect(await live.ask(colleague.page, "Check")).toBe("Reproduced 2 of 2 cells.");
  await colleague.page.screenshot({ path: screenshotPath("saved"), fullPage: true });
  expect([colleague.outside, colleague.faults]).toEqual([[], []]);

  // The parts that the site's pages share go along whole, and so do the notices in them.
  for (const part of ["plotly", "live-page", "live-worker", "live-mathjs"]) {
    const [, packed] = readFileSync(join(site, `${part}.js`), "utf8").split('"');
    expect(readFileSync(saved, "utf8").includes(packed), part).toBe(true);
  }
  expect(readFileSync(saved, "utf8").includes("/*! katex-fonts (OFL-1.1)")).toBe(true);

  // Its parts are the empty page, the files of the site that that loads, and the notebook with its files.
  const sizeOf = (path: string) => statSync(path).size;
  const shared = ["new.html", "maths.css", "plotly.js", "live-page.js", "live-worker.js", "live-mathjs.js"];
  const own = await live.downloaded(page, () => live.choose(page.locator(".live-bar"), "Download the notebook"));
  const parts = shared.reduce((sum, name) => sum + sizeOf(join(site, name)), 2 * own.length + run.length);
  expect(sizeOf(saved)).toBeLessThan(parts);
  const second = await live.savePage(colleague.page, join(folder, "second.html"));
  const third = await live.savePage((await live.ready(await open(second))).page, join(folder, "third.html"));
  // A run's timings and a page's id are new each time, and compress a little differently.
  for (const again of [second, third]) expect(Math.abs(sizeOf(again) - sizeOf(saved))).toBeLessThan(300);
});

describe("in and out", () => {
  it("takes a pasted table and a chosen file, which may replace one that came with the page", async () => {
    const { page, cells } = await pageOf([code('epm.readTable("data/own" + ".csv").y[0] // "data/own.csv"'), ""]);
    const choose = async (name: string, text: string) => {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), live.press(page, "Open")]);
      await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
      await expect.poll(() => live.statusOf(page)).toContain(name);
    };
    await choose("own.csv", "x,y\n1,2\n");
    expect(await live.runCell(cells.first())).toBe("2");
    await choose("own.csv", "x,y\n1,3\n");
    expect(await live.statusOf(page)).toMatch(/^Replaced "data\/own.csv"\. 1 cell is out of date/);
    expect(await live.runCell(cells.first())).toBe("3");

    await page.getByPlaceholder("Paste here").evaluate((field) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", "dose\teffect\n1\t17.5\n");
      field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    });
    await click(page, "Add a cell for it");
    await expect.poll(() => live.outputOf(cells.last())).toContain("17.5");

    await choose("near.json", '{ "minimize": "(x - 3)^2" }');
    await live.retype(cells.last(), 'epm.writeNl(epm.readProblem("near.json"), "near.nl");');
    await live.runCell(cells.last());
    await live.drop(page, "back.nl", (await live.downloaded(page, () => click(page, "near.nl"))).toString());
    await expect.poll(() => live.statusOf(page)).toContain("back.nl");
    await page.reload();
    await page.waitForSelector("html[data-live]");
    await live.retype(cells.last(), 'epm.solve(epm.readNl("back.nl")).x[0].toFixed(3)');
    expect(await live.runCell(cells.last())).toBe("3.000");
  });

  it("does not take a variable for a file of its name, and refuses what no cell could read", async () => {
    const { page } = await pageOf([code("const data = { y: 1 }; console.log(data.y)", [stream("1\n")])]);
    await live.drop(page, "data.csv", "x,y\n1,2\n");
    await expect.poll(() => live.statusOf(page)).toContain("data.csv");
    expect(await live.statusOf(page)).toBe('Cells can now read "data.csv". Add a cell for it');
    await live.drop(page, "book.xlsx", "PK");
    await expect.poll(() => live.statusOf(page)).toContain("book.xlsx");
    expect(await live.statusOf(page)).toContain("Save the sheet as CSV");
    expect(await page.locator(".live-files .live-file").allTextContents()).toEqual(["data.csv"]);
  });

  it("offers a saved table with every digit, and a figure as a picture and as numbers", async () => {
    writeFileSync(join(folder, "thirds.csv"), `name,third\na_b,${1 / 3}\n`);
    const { page, faults } = await pageOf(['epm.readTable("thirds.csv")', "epm.plot({ rise: [2, 4] })"], true);
    const save = (place: number, format: string) =>
      live.downloaded(page, () => live.cellsOf(page).nth(place).getByLabel(`Save ${format}`).click());
    expect(String(await save(0, "CSV"))).toBe(`name,third\na_b,${1 / 3}\n`);
    expect(String(await save(0, "LaTeX"))).toMatch(/\\begin\{tabular\}[^]*a\\_b/);
    expect(String(await save(1, "SVG"))).toMatch(/^<svg[^]*<path/);
    expect((await save(1, "PNG")).toString("latin1", 1, 4)).toBe("PNG");
    expect(String(await save(1, "CSV"))).toBe("series,x,y\nrise,0,2\nrise,1,4\n");
    expect(faults).toEqual([]);
  });

  it("opens a notebook and checks it, refuses one that is damaged, and can go back", async () => {
    const { page, cells } = await pageOf(["1"]);
    await live.retype(cells.first(), "'mine'");
    await live.drop(page, "torn.ipynb", '{ "cells": [');
    await expect.poll(() => live.statusOf(page)).toContain('"torn.ipynb"');
    const given = notebook([markdown("# Theirs"), code("console.log(6 * 7)", [stream("42\n")])]);
    await live.drop(page, "theirs.ipynb", JSON.stringify(given));
    await expect.poll(() => page.title()).toBe("Theirs");
    expect(await live.ask(page, "Check")).toBe("Reproduced 1 of 1 cell.");
    await live.choose(page.locator(".live-bar"), "Undo");
    await expect.poll(() => written(page)).toEqual(["'mine'"]);
  });
});

it("says only what is true of the cells as they now stand", async () => {
  const solving = (centre: number) =>
    `epm.solve(epm.problem({ minimize: "(x - ${centre})^2 + exp(x - ${centre}) - x" }))`;
  const { page, cells } = await pageOf([solving(3), "const data = 2", "data"], true);
  expect(await live.ask(page, "Check")).toBe("Reproduced 3 of 3 cells.");
  await live.retype(cells.nth(1), "const renamed = 2");
  expect(await live.statusOf(page)).toBe("2 cells are out of date. Run all renews them.");
  expect(await live.runCell(cells.nth(2))).toContain("data is not defined");
  expect(await live.statusOf(page)).toContain("Cell 3 failed.");

  await live.retype(cells.nth(1), "const data = 2");
  await live.retype(cells.first(), solving(-7));
  await click(page, "Add a cell");
  await page.keyboard.insertText("null.x");
  expect(await live.ask(page, "Check")).toMatch(/^Cell 4 failed: it is one that you added\. Reproduced 2 of 3/);
  expect(await cells.first().locator(".live-note").innerText()).toMatch(/saved: x 3\b.*\n +now: +x [-−]7\b/);
  await live.runCell(cells.nth(2));
  expect(await live.statusOf(page)).toBe("Cell 4 failed.");
});

describe("no work is lost", () => {
  it("to a second tab", async () => {
    const { page, cells } = await pageOf(["1", "2"]);
    const other = await page.context().newPage();
    await other.goto(page.url());
    await other.waitForSelector("html[data-live]");
    await live.retype(cells.first(), "'first tab'");
    await live.retype(live.cellsOf(other).last(), "'second tab'");
    for (const tab of [page, other]) await tab.reload();
    await expect.poll(() => written(page)).toEqual(["'first tab'", "2"]);
    await expect.poll(() => written(other)).toEqual(["1", "'second tab'"]);

    // A third goes on with the latest version, which the second then changes too.
    const third = await page.context().newPage();
    await third.goto(page.url());
    await expect.poll(() => live.statusOf(third)).toContain("1 other version");
    await live.retype(live.cellsOf(third).first(), "'third tab'");
    await live.retype(live.cellsOf(other).first(), "'second again'");
    for (const tab of [third, other]) await tab.reload();
    await expect.poll(() => written(third)).toEqual(["'third tab'", "'second tab'"]);
    await expect.poll(() => written(other)).toEqual(["'second again'", "'second tab'"]);
  });

  it("to Remove or a move: Ctrl+Z takes that back, and leaves other cells alone", async () => {
    const { page, cells } = await pageOf(["1", markdown("Text"), code("2", [stream("two")])]);
    await live.retype(cells.first(), "'edited'");
    await live.choose(cells.last(), "Move up");
    expect(await written(page)).toEqual(["'edited'", "2", "Text"]);
    await live.choose(cells.last(), "Remove");
    expect(await written(page)).toEqual(["'edited'", "Text"]);
    await page.keyboard.press("ControlOrMeta+Z");
    expect(await written(page)).toEqual(["'edited'", "2", "Text"]);
    expect(await live.outputOf(cells.last())).toBe("two");
    for (let presses = 0; presses < 3; presses++) await page.keyboard.press("ControlOrMeta+Z");
    expect(await written(page)).toEqual(["'edited'", "Text", "2"]);
  });

  it("to a copy of the file: the bar warns until the page is saved, with what is out of date marked", async () => {
    const { page, cells } = await pageOf([markdown("Old text"), code("1", [stream("1")])]);
    await page.getByText("Old text").click();
    await click(page, "Edit");
    await page.keyboard.insertText(", and new");
    await live.retype(cells.first(), "2");
    const warning = page.locator(".live-warning");
    expect(await warning.innerText()).toContain("in this browser only");
    const saved = await live.savePage(page, join(folder, "edited.html"));
    await warning.waitFor({ state: "hidden" });
    expect(readFileSync(saved, "utf8")).toContain("<p>Old text, and new</p>");
    const colleague = await live.ready(await open(saved));
    expect(await live.cellsOf(colleague.page).getAttribute("data-state")).toBe("stale");
  });

  it("to a new edition of the page: the draft is offered, and joins the author's changes", async () => {
    const publish = (sources: Record<string, string>) =>
      live.livePage(
        join(folder, "editions.ipynb"),
        Object.entries(sources).map(([id, source]) => ({ ...code(source), id })),
      );
    const { page } = await live.ready(await open(await publish({ a: "1", b: "2", c: "3", d: "4" })));
    const [cells, reading] = [live.cellsOf(page), 'epm.readTable("own.csv").y[0]'];
    await live.drop(page, "own.csv", "x,y\n1,17\n");
    await expect.poll(() => live.statusOf(page)).toContain("own.csv");
    await live.retype(cells.first(), reading);
    await live.choose(cells.last(), "Remove");

    await publish({ a: "'theirs'", added: "'added'", b: "'mended'", d: "4" });
    await page.reload();
    await expect.poll(() => live.statusOf(page)).toContain("1 other version");
    expect(await written(page)).toEqual(["'theirs'", "'added'", "'mended'", "4"]);
    const earlier = page.getByRole("listitem").filter({ hasText: "on an earlier edition" });
    await earlier.getByRole("button", { name: "Open" }).click();
    await expect.poll(() => written(page)).toEqual([reading, "'added'", "'mended'"]);
    expect(await live.statusOf(page)).toMatch(/^Your changes are now in this edition/);
    expect(await live.runCell(cells.first())).toBe("17");

    page.once("dialog", (dialog) => dialog.accept());
    await earlier.getByRole("button", { name: "Discard" }).click();
    await page.reload();
    await expect.poll(() => live.statusOf(page)).toBe("Your changes are as you left them.");
    expect(await live.runCell(cells.first())).toBe("17");
  });

  it("to a new release: the edits that a page of 0.2.0 stored are taken up", async () => {
    const { page } = await pageOf(["1"]);
    const content = live.contentOf(readFileSync(new URL(page.url()), "utf8"));
    const edits = [
      { id: content.notebook.cells[0].id, place: 0, source: "'edited'" },
      { id: "added", place: 0, source: "'added'" },
    ];
    const key = `epm-lab edits ${content.id}`;
    await page.evaluate(([key, text]) => localStorage.setItem(key, text), [key, JSON.stringify(edits)]);
    await page.reload();
    await expect.poll(() => written(page)).toEqual(["'edited'", "'added'"]);
  });
});

describe("the editor", () => {
  it("completes keys and Math, renders help, and leaves Enter alone when the word is whole", async () => {
    const { page, cells } = await pageOf([""]);
    await page.setViewportSize({ width: 390, height: 800 });
    const offers = async (typed: string, name: string) => {
      await live.retype(cells.first(), " ");
      await page.keyboard.type(typed);
      await page.getByRole("option", { name, exact: true, selected: true }).waitFor();
    };
    await offers("epm.problem({ minim", "minimize");
    await offers('epm.problem({ minimize: "x", subj', "subjectTo");
    await offers("Math.hyp", "hypot");
    await offers("epm.solve", "solve");
    const help = page.locator(".cm-completionInfo");
    expect(await help.innerText()).toMatch(/^[^`]*epm\.solve\([^`]*epm\.solve\([^`]*$/);
    const [list, box] = await Promise.all([page.getByRole("listbox").boundingBox(), help.boundingBox()]);
    expect(box!.y + 1 >= list!.y + list!.height || box!.y + box!.height <= list!.y + 1).toBe(true);
    await page.screenshot({ path: screenshotPath("completion") });
    // CodeMirror ignores a key that comes just as its list opens.
    await page.waitForTimeout(200);
    await page.keyboard.press("Enter");
    expect(await cells.locator(".cm-line").count()).toBe(2);
  });

  it("stops a loop that shows figures, by a key", async () => {
    const { page, cells } = await pageOf(["for (let i = 0; ; i++) show(epm.plot([0, i]))"]);
    await live.press(page, "Run all");
    await cells.locator(".js-plotly-plot").first().waitFor();
    await page.keyboard.press("Escape");
    await expect.poll(() => live.statusOf(page)).toContain("Stopped.");
    await expect.poll(() => page.workers().length).toBe(0);
    expect(await cells.locator(".js-plotly-plot").count()).toBeLessThan(30);
  });
});
