// The tour in a real JupyterLab, with and without Plotly's renderer.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readNotebook, writeNotebook } from "../../kernel/notebook/index.js";
import { code, notebook } from "../kernel/export/notebooks.js";
import { screenshotPath, useBrowser, visiblePictures, visiblePlots } from "./support/browser.js";
import { command, type Lab, notebookReady, startLab, useDarkTheme } from "./support/jupyterlab.js";
import * as samples from "./support/samples.js";
import { python, run, temporaryFolder, TOUR } from "./support/tools.js";

const OUTPUTS = ".jp-OutputArea-output";
const open = useBrowser();
const tour = readNotebook(TOUR);
const figures = samples.figureCount(TOUR);

it("is JupyterLab 4, and the tour has figures", async () => {
  expect(await run(python(), ["-m", "jupyterlab", "--version"])).toMatch(/^4\./);
  expect(figures).toBeGreaterThanOrEqual(3);
});

/** The contrast ratio of WCAG 2 between an element's text and the notebook's background. */
function contrast(element: Element): number {
  const luminance = (colour: string) => {
    const linear = colour.match(/[\d.]+/g)!.map((channel) => ((Number(channel) / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  const ink = luminance(getComputedStyle(element).color);
  const paper = luminance(getComputedStyle(element.closest(".jp-Notebook")!).backgroundColor);
  return Math.max(ink / paper, paper / ink);
}

/** Two views of the tour side by side, one at N_k and one at a solver's path. */
async function photographForReadme(page: Page) {
  await page.setViewportSize({ width: 1640, height: 900 });
  await command(page, "docmanager:clone");
  const views = page.locator(".jp-Notebook");
  const path = views.nth(1).locator(".jp-CodeCell", { hasText: "plotPath" }).last();
  await expect.poll(() => visiblePictures(page, `${OUTPUTS} img`)).toBe(2 * figures);
  await path.evaluate((cell) => cell.scrollIntoView());
  await samples.matrix(page, OUTPUTS, "N").evaluate((output) => output.closest(".jp-Cell")!.scrollIntoView());
  await page.screenshot({ path: screenshotPath("tour") });
}

describe.each([
  ["with", true],
  ["without", false],
])("%s Plotly's renderer", (label, plotlyRenderer) => {
  const folder = temporaryFolder();
  const allFigures = plotlyRenderer ? { live: figures, still: 0 } : { live: 0, still: figures };
  let lab: Lab;
  beforeAll(async () => void (lab = await startLab(folder, plotlyRenderer)));
  afterAll(() => lab?.stop());

  async function openNotebook(name: string) {
    const visit = await open(lab.address(name), { alsoAllowed: `${lab.origin}/` });
    await notebookReady(visit.page);
    return visit;
  }

  async function runSources(name: string, cells: typeof tour.cells) {
    writeNotebook(join(folder, name), notebook(cells, tour.metadata));
    const visit = await openNotebook(name);
    await command(visit.page, "notebook:run-all-cells");
    expect(await visit.page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').allInnerTexts()).toEqual([]);
    return visit;
  }

  /** Looks at every output in turn, as a reader would: JupyterLab may put off drawing what is out of view. */
  async function shownFigures(page: Page) {
    await page.locator(OUTPUTS).evaluateAll(async (outputs) => {
      for (const output of outputs) await new Promise((next) => (output.scrollIntoView(), requestAnimationFrame(next)));
    });
    return { live: await visiblePlots(page), still: await visiblePictures(page, `${OUTPUTS} img`) };
  }

  async function photograph(page: Page, name: string) {
    await samples.matrix(page, OUTPUTS, "N").evaluate((output) => output.closest(".jp-Cell")!.scrollIntoView());
    await page.screenshot({ path: screenshotPath(`jupyterlab-${label}-plotly-${name}`) });
  }

  it("runs the tour, and shows N_k, M_k and every plot in both themes", async () => {
    const cleared = tour.cells.map((cell) => (cell.cell_type === "code" ? code(cell.source) : cell));
    const { page, outside } = await runSources("01-tour.ipynb", cleared);
    for (const dark of [true, false]) {
      await useDarkTheme(page, dark);
      await samples.expectMatrices(page, OUTPUTS);
      await expect.poll(() => shownFigures(page)).toEqual(allFigures);
      const entry = samples.matrix(page, OUTPUTS, "N").locator("td", { hasText: /[1-9]/ }).first();
      expect(await entry.evaluate(contrast)).toBeGreaterThan(4.5);
      await photograph(page, dark ? "dark" : "light");
    }
    expect(await page.locator("mjx-merror").allInnerTexts()).toEqual([]);
    expect(outside).toEqual([]);
    if (!plotlyRenderer) await photographForReadme(page);
  });

  it("shows them in the saved tour, which it does not trust", async () => {
    copyFileSync(TOUR, join(folder, "saved.ipynb"));
    const { page } = await openNotebook("saved.ipynb");
    const trust =
      "[...jupyterapp.shell.currentWidget.model.cells].filter((c) => c.outputs?.length).map((c) => c.trusted)";
    expect(await page.evaluate(trust)).toContain(false);
    await samples.expectMatrices(page, OUTPUTS);
    await expect.poll(() => shownFigures(page)).toEqual(allFigures);
    await photograph(page, "untrusted");
  });

  it("keeps hostile names as text", async () => {
    const { page } = await runSources(
      "names.ipynb",
      samples.HOSTILE_NAME_CELLS.map((source) => code(source)),
    );
    await shownFigures(page);
    await page.waitForSelector(`${OUTPUTS} mjx-container`);
    if (plotlyRenderer) await samples.expectNamesInLegend(page);
    await samples.expectNamesAsText(page, OUTPUTS, "mjx-container");
  });
});
