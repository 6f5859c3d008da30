// The site of the tutorials, as live pages, opened from disk with the network blocked.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { readNotebook } from "../../kernel/notebook/index.js";
import { PHONE, screenshotPath, useBrowser, type VisitOptions } from "./support/browser.js";
import * as live from "./support/live.js";
import { bundles, expectFitsPhone } from "./support/samples.js";
import { epm, ROOT, temporaryFolder, TOUR } from "./support/tools.js";

const TUTORIALS = join(ROOT, "notebooks");
const folder = temporaryFolder();
const [site, tour] = [join(folder, "site"), join(folder, "tour.html")];
const open = useBrowser();

beforeAll(async () => {
  expect(await epm(["site", "--live", "--out", site])).not.toMatch(/cannot run|may fail/);
  await epm(["export", TOUR, "--live", "--out", tour]);
});

const openIndex = (options: VisitOptions) =>
  open(join(site, "index.html"), { alsoAllowed: `${pathToFileURL(site)}/`, ...options });
const names = readdirSync(TUTORIALS).filter((name) => name.endsWith(".ipynb"));

// Firefox and WebKit check the same pages at a laptop's width.
it.each(names)("the index leads to %s, which fits a phone, and Check reproduces it", async (name) => {
  const visit = await openIndex(PHONE);
  const { page, outside, faults } = visit;
  await page.click(`a[href="${name.replace(/ipynb$/, "html")}"]`);
  await page.waitForURL(/\d\d-[\w-]+\.html$/);
  await live.ready(visit);
  expect(await page.locator("body > .label").innerText()).toBe(`Tutorial ${parseInt(name, 10)}`);
  await expectFitsPhone(page, join(TUTORIALS, name));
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

it("searches the tutorials, the manual and the reference from disk, and remembers the theme", async () => {
  const { page, outside, faults } = await openIndex({ colorScheme: "light" });
  await page.getByRole("button", { name: "Dark theme" }).click();
  await page.getByRole("link", { name: "Search" }).click();
  await page.getByRole("searchbox").fill("sensitivity");
  const places = () => page.locator("main li small").allInnerTexts();
  const shelves = ["Tutorial", "Manual", "Reference"].map((shelf) => expect.stringMatching(`^${shelf}`));
  await expect.poll(places).toEqual(expect.arrayContaining(shelves));
  expect(await page.locator("html").getAttribute("data-theme")).toBe("dark");
  await page.screenshot({ path: screenshotPath("search") });
  await page.getByRole("searchbox").fill("readTable");
  await page.keyboard.press("Enter");
  await page.waitForURL(/reference\/functions\/readTable\.html$/);
  expect([...outside, ...faults]).toEqual([]);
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
