// Controls in a real JupyterLab, with and without ipywidgets.
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readNotebook, writeNotebook } from "../../kernel/notebook/index.js";
import { code, notebook } from "../kernel/export/notebooks.js";
import { screenshotPath, useBrowser, visiblePictures, visiblePlots } from "./support/browser.js";
import { command, type Lab, notebookReady, startLab } from "./support/jupyterlab.js";
import { epm, temporaryFolder, TOUR } from "./support/tools.js";

const CELL = `epm.interact(
  { start: { point: [-1, 0.5] }, tolerance: { from: 1e-8, to: 1e-2, log: true }, method: ["exterior", "interior"] },
  ({ start, ...options }) => {
    const r = epm.solve(epm.gallery.disc.with({ start }), options);
    show(epm.plotPath(r, { x: [-2, 2], y: [-1.5, 1.5] }), \`from \${start} by \${options.method}\`);
  },
)`;

const open = useBrowser();
const texts = (page: Page) => page.locator(".jp-OutputArea-output pre:visible").allInnerTexts();

/** Where the one figure in sight has the marker of the start. */
const start = (page: Page) =>
  page
    .locator(".js-plotly-plot:visible")
    .evaluateAll((plots: (HTMLElement & { data: { name: string; x: number[] }[] })[]) =>
      plots.map(({ data }) => data.find(({ name }) => name === "start")?.x[0]),
    );

describe.each([
  ["with", true],
  ["without", false],
])("%s ipywidgets", (_, widgets) => {
  const folder = temporaryFolder();
  const path = join(folder, "controls.ipynb");
  let lab: Lab;
  beforeAll(async () => void (lab = await startLab(folder, widgets, widgets)));
  afterAll(() => lab?.stop());

  async function runNotebook() {
    writeNotebook(path, notebook([code(CELL)], readNotebook(TOUR).metadata));
    const visit = await open(lab.address("controls.ipynb"), { alsoAllowed: `${lab.origin}/` });
    await notebookReady(visit.page);
    await command(visit.page, "notebook:run-all-cells");
    await expect.poll(() => texts(visit.page)).toEqual(["from -1,0.5 by exterior"]);
    return visit;
  }

  if (!widgets)
    return void it("the initial picture shows", async () => {
      const { page } = await runNotebook();
      await expect.poll(() => visiblePictures(page, ".jp-OutputArea-output img")).toBe(1);
      expect(await page.locator(".jp-OutputArea").first().innerText()).toContain("At start = (−1, 0.5)");
    });

  it("an untouched slider keeps its exact value, also while another is dragged", async () => {
    const cell = `let calls = 0;
      epm.interact(
        { k: { from: 0.1, to: 50, log: true, value: 4 }, a: { from: 0, to: 10, value: 0.04 },
          n: { from: 0, to: 10, step: 1, value: 2.5 }, e: { from: 1, to: 9, log: true, value: Math.E } },
        ({ k, a, n, e }) => \`\${++calls > 1 ? "again" : "once"} \${[k, a, n, e].join(" ")}\`)`;
    writeNotebook(join(folder, "exact.ipynb"), notebook([code(cell)], readNotebook(TOUR).metadata));
    const { page } = await open(lab.address("exact.ipynb"), { alsoAllowed: `${lab.origin}/` });
    await notebookReady(page);
    await command(page, "notebook:run-all-cells");
    const readouts = () => page.locator(".widget-readout").allInnerTexts();
    await expect.poll(readouts).toEqual(["4", "0.04", "2.5", "2.72"]);
    // The kernel answers in order, so whatever the sliders sent as they were drawn has been dealt with after this.
    await page.evaluate(
      "jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestKernelInfo().then(() => {})",
    );
    await notebookReady(page);
    expect(await texts(page)).toEqual([`once 4 0.04 2.5 ${Math.E}`]);

    const { x, y, width, height } = (await page.locator(".noUi-base").nth(2).boundingBox())!;
    await page.mouse.move(x + 0.25 * width, y + height / 2);
    await page.mouse.down();
    for (const [share, n] of [
      [0.52, 5],
      [0.79, 8],
    ]) {
      await page.mouse.move(x + share * width, y + height / 2, { steps: 3 });
      await expect.poll(() => texts(page)).toEqual([`again 4 0.04 ${n} ${Math.E}`]);
      await expect.poll(readouts).toEqual(["4", "0.04", `${n}`, "2.72"]);
    }
    await page.mouse.up();
  });

  it("a slider changes a plot, and the saved notebook holds the initial one", async () => {
    const { page, outside } = await runNotebook();
    await expect.poll(() => start(page)).toEqual([-1]);
    const slider = page.locator(".widget-slider", { hasText: "start x1" }).locator(".noUi-base");
    const { width, height } = (await slider.boundingBox())!;
    await slider.click({ position: { x: 0.75 * width, y: height / 2 } });
    await expect.poll(() => start(page)).toEqual([expect.closeTo(1, 1)]);
    await page.locator(".widget-dropdown select").selectOption("interior");
    await expect.poll(() => texts(page)).toEqual([expect.stringMatching(/^from [01].*,0.5 by interior$/)]);
    await expect.poll(() => visiblePlots(page)).toBe(1);
    await notebookReady(page);
    await page.screenshot({ path: screenshotPath("jupyterlab-widgets") });

    await command(page, "docmanager:save");
    expect(JSON.stringify(readNotebook(path))).toContain("from -1,0.5 by exterior");
    expect(await epm(["check", path])).toContain("no change");

    // The kernel still has the widgets, and a window that opens afresh asks for them.
    await page.reload();
    await page.locator(".widget-dropdown select").selectOption("exterior");
    await expect.poll(() => texts(page)).toEqual([expect.stringMatching(/^from [01].*,0.5 by exterior$/)]);
    expect(outside).toEqual([]);
  });
});
