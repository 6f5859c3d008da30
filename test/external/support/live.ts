// A live page, as its reader uses it.
import { writeFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import type { Locator, Page } from "playwright-core";
import { expect } from "vitest";
import { exportNotebook } from "../../../kernel/export/index.js";
import { fromBase85 } from "../../../kernel/export/packing.js";
import type { LiveContent } from "../../../kernel/live/content.js";
import { livePageMaker } from "../../../kernel/live/maker.js";
import { type Cell, readNotebook, writeNotebook } from "../../../kernel/notebook/index.js";
import { code, notebook } from "../../kernel/export/notebooks.js";
import { drawn, type Visit } from "./browser.js";
import { epm } from "./tools.js";

/** What the bar says when Check or Run all has ended. */
export const ENDED = /^(Reproduced|All the cells|Cell \d+ failed|Stopped)/;
/** The longest tutorial takes minutes on a machine that several browsers share. */
export const WHOLE_RUN = { timeout: 480_000 };

/** Writes the live page of some cells, as they are given or after running them, and gives its path. */
export async function livePage(path: string, cells: (Cell | string)[], run = false): Promise<string> {
  const html = path.replace(/ipynb$/, "html");
  const whole = notebook(cells.map((cell) => (typeof cell === "string" ? code(cell) : cell)));
  // A file holds its cells' ids only from version 4.5 of the format.
  writeNotebook(path, whole.cells.some(({ id }) => id) ? { ...whole, nbformat_minor: 5 } : whole);
  if (run) await epm(["run", path, "--html", html, "--live"]);
  // The command would spend seconds on loading and packing what every page shares.
  else
    exportNotebook(
      path,
      html,
      livePageMaker([], () => {}),
    );
  return html;
}

export async function ready(visit: Visit): Promise<Visit> {
  await visit.page.waitForSelector("html[data-live]");
  return drawn(visit);
}

export const cellsOf = (page: Page): Locator => page.locator("main > .cell[data-state]");
export const cellWith = (page: Page, text: string): Locator =>
  cellsOf(page)
    .filter({ has: page.locator(".input", { hasText: text }) })
    .first();
export const outputOf = (cell: Locator): Promise<string> => cell.locator(".live-outputs").innerText();
export const statusOf = (page: Page): Promise<string> => page.locator(".live-bar [role=status]").innerText();

export const press = (page: Page, name: string): Promise<void> =>
  page.locator(".live-bar").getByRole("button", { name, exact: true }).click();

/** Picks a command from the menu of a cell, or of the bar. */
export async function choose(owner: Locator, name: string): Promise<void> {
  await owner.locator(".live-menu > summary").click();
  await owner.locator(".live-menu").getByRole("button", { name, exact: true }).click();
}

/** Drops a file on the page. */
export async function drop(page: Page, name: string, text: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const held = new DataTransfer();
      held.items.add(new File([text], name));
      return held;
    },
    [name, text],
  );
  for (const type of ["dragover", "drop"]) await page.dispatchEvent("main", type, { dataTransfer });
}

/** The content of the file that an action gives the reader. */
export async function downloaded(page: Page, action: () => Promise<unknown>): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return buffer(await download.createReadStream());
}

/** Presses "Save this page", and puts the new page at `path`. */
export async function savePage(page: Page, path: string): Promise<string> {
  writeFileSync(path, await downloaded(page, () => press(page, "Save this page")));
  return path;
}

export const contentOf = (html: string): LiveContent =>
  JSON.parse(gunzipSync(fromBase85(/id="live-content"[^>]*>([^<]*)/.exec(html)![1])).toString());

/** Presses a button of the bar, and gives what the bar says when the work has ended. */
export async function ask(page: Page, name: "Check" | "Run all"): Promise<string> {
  await press(page, name);
  await expect.poll(() => statusOf(page), WHOLE_RUN).toMatch(ENDED);
  return statusOf(page);
}

/** Clicks on a cell's code, and types other code in its place. */
export async function retype(cell: Locator, source: string): Promise<void> {
  await cell.locator("pre.code, .cm-content").click();
  await cell.page().keyboard.press("ControlOrMeta+A");
  await cell.page().keyboard.insertText(source);
}

/** Runs a cell by its button, and gives its outputs' text. */
export async function runCell(cell: Locator): Promise<string> {
  await cell.getByRole("button", { name: "Run", exact: true }).click();
  await expect.poll(() => statusOf(cell.page())).not.toMatch(/^Running|This page runs/);
  return outputOf(cell);
}

export async function expectReproduced(page: Page, notebookPath: string): Promise<void> {
  const count = readNotebook(notebookPath).cells.filter((cell) => cell.cell_type === "code").length;
  const status = await ask(page, "Check");
  expect(await page.locator(".live-note:visible, .terminal.error").allInnerTexts()).toEqual([]);
  expect(status).toBe(`Reproduced ${count} of ${count} cells.`);
  expect(await page.locator('[data-state="reproduced"]').count()).toBe(count);
}

type Plot = HTMLElement & { data: { name?: string; x: number[]; y: number[] }[] };

/** Where a cell's first figure has the marker of a run's start. */
export const startOf = (cell: Locator): Promise<number[]> =>
  cell
    .locator(".js-plotly-plot")
    .first()
    .evaluate(({ data }: Plot) => data.filter(({ name }) => name === "start").flatMap(({ x, y }) => [x[0], y[0]]));

/** Drags a cell's handle by some pixels. */
export async function drag(cell: Locator, dx: number, dy: number): Promise<void> {
  const [handle, { mouse }] = [cell.locator(".live-handle"), cell.page()];
  await handle.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const { x, y, width, height } = (await handle.boundingBox())!;
  await mouse.move(x + width / 2, y + height / 2);
  await mouse.down();
  await mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 8 });
  await mouse.up();
}
