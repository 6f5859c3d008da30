// The tutorials as live pages, opened from disk with the network blocked.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { readNotebook } from "../../kernel/notebook/index.js";
import { screenshotPath, useBrowser } from "./support/browser.js";
import { launchFirefox } from "./support/firefox.js";
import * as live from "./support/live.js";
import { useOtherBrowser } from "./support/other-browsers.js";
import { bundles } from "./support/samples.js";
import { epm, ROOT, temporaryFolder, TOUR } from "./support/tools.js";

const TUTORIALS = join(ROOT, "notebooks");
const folder = temporaryFolder();
const [site, tour] = [join(folder, "site"), join(folder, "tour.html")];
const open = useBrowser();

beforeAll(async () => {
  expect(await epm(["site", TUTORIALS, "--live", "--out", site])).not.toMatch(/cannot run|may fail/);
  await epm(["export", TOUR, "--live", "--out", tour]);
});

it.each(readdirSync(TUTORIALS).filter((name) => name.endsWith(".ipynb")))("Check reproduces %s", async (name) => {
  const path = join(site, name.replace(/ipynb$/, "html"));
  const visit = await open(path, { alsoAllowed: `${pathToFileURL(site)}/`, reducedMotion: "reduce" });
  const { page, outside, faults } = await live.ready(visit);
  await live.expectReproduced(page, join(TUTORIALS, name));
  // Every slider works, at its far end too.
  for (const slider of await page.locator(".live-controls input").all()) {
    const cell = slider.locator("xpath=ancestor::div[@data-cell]");
    const shown = () => cell.locator(".output").evaluateAll((outputs) => outputs.map((one) => one.innerHTML).join());
    const before = await shown();
    await slider.press("End");
    await expect.poll(shown).not.toBe(before);
  }
  expect(await page.locator(".terminal.error").allInnerTexts()).toEqual([]);
  expect([outside, faults]).toEqual([[], []]);
});

describe("the tour, as one file", () => {
  it("takes an edit, shows the new answer, and gives a notebook that epm check accepts", async () => {
    const { page, outside, faults } = await live.ready(await open(tour));
    const [first, solution] = [live.cellsOf(page).first(), live.cellWith(page, "const r = epm.solve(p)")];
    // The disc's nearest point to (3, 4) is (0.6, 0.8), at a squared distance of 16.
    await live.retype(
      first,
      readNotebook(TOUR).cells[1].source.replace("(x - 2)^2 + (y - 1)^2", "(x - 3)^2 + (y - 4)^2"),
    );
    expect(await solution.getAttribute("data-state")).toBe("stale");
    expect(await live.runCell(solution)).toMatch(/\b16\b[^]*\b0\.6\b[^]*\b0\.8\b/);
    expect(await solution.getAttribute("data-state")).toBe("");
    expect(await live.cellsOf(page).last().getAttribute("data-state")).toBe("stale");

    expect(await live.ask(page, "Run all")).toBe("All the cells have run.");
    const saved = join(folder, "edited.ipynb");
    writeFileSync(
      saved,
      await live.downloaded(page, () => live.choose(page.locator(".live-bar"), "Download the notebook")),
    );
    expect(await epm(["check", saved])).toContain("no change");
    const forms = (path: string) =>
      bundles(readNotebook(path)).map((bundle) =>
        Object.keys(bundle)
          .filter((type) => type !== "application/pdf")
          .sort(),
      );
    expect(forms(saved)).toEqual(forms(TOUR));
    expect(readNotebook(saved).cells[1].source).toContain("(x - 3)^2");

    expect(await live.ask(page, "Check")).toMatch(/with your changes\. \d+ changed/);
    expect(await first.locator(".live-note").innerText()).toMatch(/2 is now 3|now: .*\(x - 3\)/);
    expect([outside, faults]).toEqual([[], []]);
  });

  it("moves the path when its start is dragged, before anything has run", async () => {
    const { page, faults } = await live.ready(await open(tour, { viewport: { width: 1100, height: 1180 } }));
    const cell = live.cellWith(page, "epm.interact");
    const [x, y] = await live.startOf(cell);
    await live.drag(cell, -90, 200);
    await expect.poll(() => live.statusOf(page)).toBe("Up to date.");
    const [movedX, movedY] = await live.startOf(cell);
    expect([movedX < x - 0.4, movedY < y - 1.5]).toEqual([true, true]);
    // The handle has ended where the path starts.
    const centres = await cell
      .locator(".live-handle, .trace .point")
      .evaluateAll((elements) =>
        elements
          .map((one) => one.getBoundingClientRect())
          .map(({ x, y, width, height }) => [x + width / 2, y + height / 2]),
      );
    expect(Math.hypot(centres[0][0] - centres[1][0], centres[0][1] - centres[1][1])).toBeLessThan(2);
    await cell.evaluate((element) => element.scrollIntoView());
    await page.screenshot({ path: screenshotPath("live") });

    await cell.locator(".live-handle").press("ArrowRight");
    await expect.poll(async () => (await live.startOf(cell))[0]).toBeGreaterThan(movedX);
    expect(faults).toEqual([]);
  });
});

describe("in Firefox", () => {
  const openInFirefox = useOtherBrowser(launchFirefox);

  it("the tour's start can be dragged", async () => {
    const { page } = (await openInFirefox(tour)).browser;
    const figure = ".live-handle + .output";
    await page.waitForSelector(figure);
    const before = await page.$eval(figure, (output) => (output.scrollIntoView({ block: "center" }), output.innerHTML));
    const { x, y } = await (await page.$(".live-handle"))!.clickablePoint();
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x - 90, y - 110, { steps: 5 });
    await page.mouse.up();
    await expect.poll(() => page.$eval(figure, (output) => output.innerHTML)).not.toBe(before);
  });
});
