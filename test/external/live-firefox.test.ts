// Live pages in Firefox.
import { join } from "node:path";
import { expect, it } from "vitest";
import { testLivePages } from "./support/browser-suite.js";
import { launchFirefox } from "./support/firefox.js";
import { useOtherBrowser } from "./support/other-browsers.js";
import { epm, temporaryFolder, TOUR } from "./support/tools.js";

const open = useOtherBrowser(launchFirefox);
const tour = join(temporaryFolder(), "tour.html");

testLivePages(open);

it("the tour's start can be dragged", async () => {
  await epm(["export", TOUR, "--live", "--out", tour]);
  const { page } = (await open(tour)).browser;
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
