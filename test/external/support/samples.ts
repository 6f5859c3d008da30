// The notebooks that the browser tests show, and what each viewer should find in them.
import type { Page } from "playwright-core";
import { expect } from "vitest";
import { type Notebook, readNotebook, writeNotebook } from "../../../kernel/notebook/index.js";
import { code, notebook, PLOTLY } from "../../kernel/export/notebooks.js";
import { PHONE, visiblePlots } from "./browser.js";
import { epm, TOUR } from "./tools.js";

export function bundles({ cells }: Notebook) {
  const outputs = cells.flatMap((cell) => (cell.cell_type === "code" ? cell.outputs : []));
  return outputs.flatMap((output) => ("data" in output ? [output.data] : []));
}

export function figureCount(path: string): number {
  return bundles(readNotebook(path)).filter((bundle) => PLOTLY in bundle).length;
}

/** The page of a notebook has its maths typeset and all its figures drawn, and nothing of them is off a phone's screen. */
export async function expectFitsPhone(page: Page, path: string): Promise<void> {
  const { width } = PHONE.viewport;
  expect(bundles(readNotebook(path)).length).toBeGreaterThan(0);
  expect(await visiblePlots(page)).toBe(figureCount(path));
  expect(await page.locator(".maths-error, .missing, .error").allTextContents()).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  const offScreen = (parts: Element[], width: number) =>
    parts
      .filter((part) => part.getBoundingClientRect().left < 0 || part.getBoundingClientRect().right > width)
      .map((part) => part.textContent.slice(0, 80));
  const parts = ".plot :is(.main-svg, .legend, .gtitle, .annotation-text, .colorbar)";
  expect(await page.locator(parts).evaluateAll(offScreen, width)).toEqual([]);
}

/** Writes a notebook of the given code cells, and runs it. */
export async function runCells(path: string, sources: string[]): Promise<void> {
  const { kernelspec } = readNotebook(TOUR).metadata;
  writeNotebook(
    path,
    notebook(
      sources.map((source) => code(source)),
      { kernelspec },
    ),
  );
  await epm(["run", path, "--out", path, "--html", path.replace(/ipynb$/, "html")]);
}

/** The visible output, among those that `outputs` selects, that is headed by a matrix's name and holds its table. */
export function matrix(page: Page, outputs: string, name: "N" | "M") {
  const heading = page.locator("b", { hasText: new RegExp(`^${name}k`) });
  return page
    .locator(outputs)
    .filter({ has: heading, hasText: /inertia/i, visible: true })
    .filter({ has: page.locator("table") })
    .first();
}

export async function expectMatrices(page: Page, outputs: string): Promise<void> {
  for (const name of ["N", "M"] as const) {
    await expect.poll(() => matrix(page, outputs, name).count(), { message: `${name}_k` }).toBe(1);
    const entries = await matrix(page, outputs, name).locator("td").allInnerTexts();
    expect(entries.filter((entry) => /\d/.test(entry)).length).toBeGreaterThanOrEqual(2);
  }
}

const HOSTILE_NAMES = ["<img src=x onerror=q=1>", "$a_$", "=1+1", "__proto__"];

/** The names label constraints in a problem, a matrix, a solution and a figure's legend. */
export const HOSTILE_NAME_CELLS = [
  `const names = ${JSON.stringify(HOSTILE_NAMES)};
const subjectTo = Object.fromEntries(names.map((name, i) => [name, \`x + \${i} y <= 1\`]));
const p = epm.problem({ minimize: "(x - 2)^2 + (y - 1)^2", subjectTo });
p`,
  "epm.step(p, { x: [0, 0], lambda: [1, 1, 1, 1], nu: [] }).N",
  "const r = epm.solve(p);\nr",
  "epm.plotMerit(Object.fromEntries(names.map((name) => [name, r])))",
];

/** `outputs` selects the viewer's outputs, and `maths` what it typesets. */
export async function expectNamesAsText(page: Page, outputs: string, maths: string): Promise<void> {
  const tables = page.locator(`${outputs} table`);
  for (const name of HOSTILE_NAMES) {
    // The solution's table gives a name in full, and the matrix abridges it.
    expect(await tables.filter({ hasText: name }).count(), name).toBeGreaterThanOrEqual(1);
    expect(await matrix(page, outputs, "N").textContent()).toContain(name.slice(0, 10));
  }
  expect(await tables.locator(`img, ${maths}`).count()).toBe(0);
  expect(await page.locator('img[src="x"], [onerror], .maths-error, mjx-merror').count()).toBe(0);
  expect(await page.evaluate(() => "q" in window)).toBe(false);
}

export async function expectNamesInLegend(page: Page): Promise<void> {
  await expect.poll(() => page.locator(".legendtext").allTextContents()).toEqual(expect.arrayContaining(HOSTILE_NAMES));
}
