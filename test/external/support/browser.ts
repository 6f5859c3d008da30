// Chromium, kept off the network.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { ROOT } from "./tools.js";

/** The headless shell is the same engine without the browser's own windows, and takes a fifth less of the processor. */
const PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

export const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };

const FLAGS = [
  // Without a graphics card, Chromium would imitate one, which is slower than doing without. WebGL still works.
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function programPath(browser: string, names: string[]): string {
  const variable = `EPM_TEST_${browser.toUpperCase()}`;
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] ?? candidates.find(existsSync);
  if (!path) throw new Error(`${browser} is not on PATH; install it, or set ${variable} to its program.`);
  return path;
}

export interface Visit {
  page: Page;
  /** The requests that were blocked, since they were for something other than the page's own files or server. */
  outside: string[];
  /** Uncaught errors, and whatever a Content-Security-Policy refused. */
  faults: string[];
}

export interface VisitOptions extends BrowserContextOptions {
  /** The start of the addresses that the page may load besides its own: its site's folder, or a test's server. */
  alsoAllowed?: string;
}

/** Starts one browser for a test file. The function it returns opens a file or an address until the test ends. */
export function useBrowser(): (target: string, options?: VisitOptions) => Promise<Visit> {
  let browser: Browser | undefined;
  beforeAll(
    async () =>
      void (browser = await chromium.launch({
        executablePath: programPath("Chromium", PROGRAMS),
        args: FLAGS,
      })),
  );
  afterAll(() => browser?.close());

  return async (target, { alsoAllowed, ...options } = {}) => {
    const url = target.startsWith("http:") ? target : pathToFileURL(target).href;
    // The moving line of a live page's bar would take the processor from the cells.
    const usual = { viewport: { width: 1100, height: 1400 }, reducedMotion: "reduce" } as const;
    const context = await browser!.newContext({ ...usual, ...options });
    onTestFinished(async ({ task }) => {
      const path = screenshotPath(`failed-${task.id}`);
      if (task.result?.state === "fail")
        await context
          .pages()[0]
          ?.screenshot({ path })
          .catch(() => {});
      await context.close();
    });
    context.setDefaultTimeout(180_000);
    const visit: Visit = { page: await context.newPage(), outside: [], faults: [] };
    await context.route(
      ({ href }) => ![url, alsoAllowed ?? url, "data:", "blob:"].some((start) => href.startsWith(start)),
      (route) => (visit.outside.push(route.request().url()), route.abort()),
    );
    visit.page.on("pageerror", (error) => visit.faults.push(error.message));
    visit.page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) visit.faults.push(message.text());
    });
    await visit.page.goto(url);
    return visit;
  };
}

/** Waits until one of our pages has drawn its figures. */
export async function drawn(visit: Visit): Promise<Visit> {
  await visit.page.waitForSelector("html[data-ready]");
  return visit;
}

/** How many of the matching pictures have loaded, and are shown at a readable size. */
export function visiblePictures(page: Page, selector: string): Promise<number> {
  return page
    .locator(selector)
    .evaluateAll(
      (images: HTMLImageElement[]) => images.filter((i) => i.naturalWidth > 0 && i.offsetWidth > 250).length,
    );
}

/** How many live Plotly figures are shown with something drawn in them. */
export function visiblePlots(page: Page): Promise<number> {
  return page.locator(".js-plotly-plot").evaluateAll((plots) => {
    const shown = plots.filter((plot) => plot.checkVisibility({ visibilityProperty: true }) && plot.clientHeight > 150);
    return shown.filter((plot) => plot.querySelector(".trace path, .contour path, .hm image, .gl-container canvas"))
      .length;
  });
}

/** Where a test leaves a screenshot for a person to look at. */
export function screenshotPath(name: string): string {
  return join(ROOT, "out/screenshots", `${name}.png`);
}
