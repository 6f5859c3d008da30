// Our HTML export, our site and nbconvert's export, in a real browser.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { renderNotebookHtml } from "../../kernel/export/index.js";
import { figureCell, notebook } from "../kernel/export/notebooks.js";
import { drawn, PHONE, screenshotPath, useBrowser, visiblePictures, visiblePlots } from "./support/browser.js";
import * as samples from "./support/samples.js";
import { epm, privateJupyter, python, run, temporaryFolder, TOUR } from "./support/tools.js";

const open = useBrowser();
const folder = temporaryFolder();
const at = (name: string) => join(folder, name);
const figures = samples.figureCount(TOUR);

/** nbconvert's page loads MathJax and RequireJS from the web; the tests do without them. */
async function nbconvert(path: string, name: string): Promise<string> {
  const offline = ["mathjax_url", "require_js_url"].map((option) => `--HTMLExporter.${option}=data:,`);
  const args = ["-m", "nbconvert", "--to=html", ...offline, `--output-dir=${folder}`, `--output=${name}`, path];
  await run(python(), args, { env: privateJupyter(folder) });
  return at(`${name}.html`);
}

describe("our export of the tour", () => {
  beforeAll(() => epm(["export", TOUR, "--out", at("tour.html")]));

  it("shows the matrices, the maths and every figure, live, with no request", async () => {
    const { page, outside, faults } = await drawn(await open(at("tour.html")));
    await samples.expectMatrices(page, ".output");
    expect(await visiblePlots(page)).toBe(figures);
    expect(await visiblePictures(page, ".figure img")).toBe(0);
    const fonts = await page.evaluate(() =>
      [...document.fonts].filter((f) => f.status === "loaded").map((f) => f.family),
    );
    expect(fonts).toContain("KaTeX_Math");
    await page.screenshot({ path: screenshotPath("export"), fullPage: true });
    expect([...outside, ...faults]).toEqual([]);
  });

  it("shows every figure's still picture when scripts are off", async () => {
    const { page, outside } = await open(at("tour.html"), { javaScriptEnabled: false });
    expect(await visiblePictures(page, ".figure img")).toBe(figures);
    expect(outside).toEqual([]);
  });

  it("folds its code, follows the theme, fits a phone, and prints whole and on white", async () => {
    const phone = { viewport: { width: 390, height: 800 }, colorScheme: "dark" } as const;
    const { page } = await drawn(await open(at("tour.html"), phone));
    const paper = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
    const WHITE = "rgb(255, 255, 255)";
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    await page.getByRole("button", { name: "Fold code" }).click();
    expect(await page.locator(".input pre:visible").count()).toBe(0);
    expect(await paper()).not.toBe(WHITE);
    await page.getByRole("button", { name: "Light theme" }).click();
    expect(await paper()).toBe(WHITE);
    await page.getByRole("button", { name: "Dark theme" }).click();

    await page.setViewportSize({ width: 665, height: 980 }); // A4, less the margins.
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await page.emulateMedia({ media: "print" });
    expect(await paper()).toBe(WHITE);
    expect(await visiblePictures(page, ".figure img")).toBe(figures);
    expect(await visiblePlots(page)).toBe(0);
    const cutOff = (all: Element[]) => all.filter((box) => box.scrollWidth > box.clientWidth + 2).length;
    expect(await page.locator(".output, .output div").evaluateAll(cutOff)).toBe(0);
  });
});

it("nbconvert 7 shows the tour's matrices and every figure", async () => {
  expect(await run(python(), ["-m", "nbconvert", "--version"])).toMatch(/^7\./);
  const { page } = await open(await nbconvert(TOUR, "nbconvert"));
  await samples.expectMatrices(page, ".jp-OutputArea-output");
  expect(await visiblePictures(page, ".jp-OutputArea-output img")).toBe(figures);
  await page.screenshot({ path: screenshotPath("nbconvert"), fullPage: true });
});

it("the step player's slider moves the point, the merit and the matrices, by keyboard and with no kernel", async () => {
  await samples.runCells(at("player.ipynb"), [
    `const p = epm.problem({ minimize: "(x - 2)^2 + (y - 1)^2", subjectTo: ["x^2 + y^2 <= 1"] });
epm.player(epm.solve(p))`,
  ]);
  const { page, outside, faults } = await drawn(await open(at("player.html")));
  const panels = () =>
    page.locator(".cartesianlayer > .subplot").evaluateAll((all) => all.map((panel) => panel.innerHTML));
  const before = await panels();
  expect(before.length).toBeGreaterThanOrEqual(4);
  await page.getByRole("slider").press("End");
  await expect.poll(async () => (await panels()).filter((panel, i) => panel === before[i]).length).toBe(0);
  await page.screenshot({ path: screenshotPath("player") });
  await page.getByRole("button", { name: "Play" }).press("Enter");
  await page.getByRole("button", { name: "Pause" }).waitFor();
  expect([...outside, ...faults]).toEqual([]);
});

it("the policy lets a surface and a WebGL chart be drawn", async () => {
  const z = [
    [1, 2],
    [3, 1],
  ];
  const cells = [
    { type: "surface", z },
    { type: "scattergl", y: z[0] },
  ].map((trace) => figureCell({ data: [trace] }));
  for (const cell of cells) {
    writeFileSync(at("webgl.html"), renderNotebookHtml(notebook([cell])));
    const { page, outside, faults } = await drawn(await open(at("webgl.html")));
    expect(await visiblePlots(page)).toBe(1);
    expect([...outside, ...faults]).toEqual([]);
  }
});

it("hostile names stay text in both exports", async () => {
  await samples.runCells(at("names.ipynb"), samples.HOSTILE_NAME_CELLS);
  const { page } = await drawn(await open(at("names.html"), { bypassCSP: true }));
  await samples.expectNamesAsText(page, ".output", ".katex");
  await samples.expectNamesInLegend(page);
  await page.screenshot({ path: screenshotPath("names"), fullPage: true });
  const theirs = await open(await nbconvert(at("names.ipynb"), "names-nbconvert"));
  await samples.expectNamesAsText(theirs.page, ".jp-OutputArea-output", "mjx-container");
});

describe("a still site, on a phone", () => {
  beforeAll(() => epm(["site", TOUR, "--out", at("site")]));

  it("fits the screen, and scrolls by a swipe that starts on a plot, without zooming that", async () => {
    const visit = await open(at("site/01-tour.html"), { ...PHONE, alsoAllowed: pathToFileURL(at("site/")).href });
    const { page, outside, faults } = await drawn(visit);
    await samples.expectFitsPhone(page, TOUR);
    const area = page.locator(".nsewdrag").first();
    await area.evaluate((one) => one.scrollIntoView({ block: "center" }));
    const state = () =>
      page.evaluate(() => ({ top: scrollY, ticks: document.querySelector(".cartesianlayer")!.textContent }));
    const [before, box] = [await state(), (await area.boundingBox())!];
    const touchScreen = await page.context().newCDPSession(page);
    const [x, y] = [box.x + box.width / 2, box.y + box.height - 10];
    await touchScreen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x, y }] });
    for (let up = 15; up <= 150; up += 15)
      await touchScreen.send("Input.dispatchTouchEvent", {
        type: "touchMove",
        touchPoints: [{ x: x + up / 5, y: y - up }],
      });
    await touchScreen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await expect.poll(async () => (await state()).top).toBeGreaterThan(before.top + 100);
    expect((await state()).ticks).toBe(before.ticks);
    expect([...outside, ...faults]).toEqual([]);
  });
});
