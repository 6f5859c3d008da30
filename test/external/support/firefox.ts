// The system's own Firefox. Playwright drives only a build of its own, so Puppeteer drives this one.
import { pathToFileURL } from "node:url";
import { launch, type Page } from "puppeteer-core";
import { programPath } from "./browser.js";
import type { OtherBrowser } from "./other-browsers.js";

/** It looks up no name, and does not probe the network. */
const OFFLINE = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 0,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
};

export async function launchFirefox(): Promise<OtherBrowser & { page: Page }> {
  const executablePath = programPath("Firefox", ["firefox-esr", "firefox"]);
  const browser = await launch({ browser: "firefox", executablePath, extraPrefsFirefox: OFFLINE, timeout: 180_000 });
  const page = await browser.newPage();
  page.setDefaultTimeout(180_000);
  await page.setViewport({ width: 1100, height: 1000 });
  return {
    page,
    goto: (path) => page.goto(pathToFileURL(path).href),
    evaluate: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  };
}
