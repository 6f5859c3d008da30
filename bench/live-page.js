// The tour as a live page, as its reader meets it. Each figure is the median of several visits, each in a new browser.
/* global document, window */
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { exportNotebook } from "../dist/kernel/export/index.js";
import { livePageMaker } from "../dist/kernel/live/maker.js";
import { figure, printGoal } from "./report.js";

const VISITS = 3;
const DRAG_SECONDS = 4;
const TOUR = fileURLToPath(new URL("../notebooks/01-tour.ipynb", import.meta.url));

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.EPM_TEST_CHROMIUM ?? onPath.find(existsSync);
if (!executablePath) throw new Error("Chromium is not on PATH; install it, or set EPM_TEST_CHROMIUM to its program.");

/** Clicks on the first cell's Run with no hover before, so that the worker's start counts. Runs in the page. */
async function firstCellSeconds() {
  const [cell, status] = ["[data-state]", ".live-bar [role=status]"].map((one) => document.querySelector(one));
  const start = performance.now();
  cell.querySelector(".live-tools button").click();
  while (status.textContent !== "Up to date.") await new Promise(window.requestAnimationFrame);
  return (performance.now() - start) / 1000;
}

/** Drags the start round a circle, and counts the frames in which the path begins at a new place, and the CPU time that the page takes for each. */
async function dragging(page) {
  const handle = page.locator(".live-handle").first();
  await handle.evaluate((element) => element.scrollIntoView({ block: "center" }));
  await handle.press("ArrowUp");
  await page.waitForFunction(() => !document.querySelector(".live-bar[data-busy]"));
  await handle.evaluate((element) => {
    const plot = element.parentElement.querySelector(".js-plotly-plot");
    window.starts = [];
    const look = () => {
      const place = plot.querySelector(".trace .point").getAttribute("transform");
      if (window.starts.at(-1) !== place) window.starts.push(place);
      window.requestAnimationFrame(look);
    };
    look();
  });
  const { x, y, width } = await handle.boundingBox();
  await page.mouse.move(x + width / 2, y + width / 2);
  await page.mouse.down();
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const cpuSeconds = async () =>
    (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  const [cpuBefore, start] = [await cpuSeconds(), performance.now()];
  const seconds = () => (performance.now() - start) / 1000;
  // A mouse reports whether or not the page has kept up, so these moves are not waited for.
  while (seconds() < DRAG_SECONDS) {
    const angle = Math.PI * seconds();
    page.mouse.move(x + width / 2 + 80 * Math.sin(angle), y + width / 2 + 80 * (Math.cos(angle) - 1)).catch(() => {});
    await new Promise((resume) => globalThis.setTimeout(resume, 16));
  }
  const count = await page.evaluate(() => window.starts.length);
  return { redraws: count / seconds(), redrawCpu: ((await cpuSeconds()) - cpuBefore) / count };
}

async function visit(path, isLive) {
  const browser = await chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND"] });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(pathToFileURL(path).href);
    await page.waitForSelector("html[data-ready]");
    const opening = await page.evaluate(() => ({
      painted: performance.getEntriesByName("first-contentful-paint")[0].startTime / 1000,
      drawn: performance.now() / 1000,
    }));
    if (!isLive) return opening;
    await page.waitForSelector("html[data-live]");
    const session = await browser.newBrowserCDPSession();
    const cpuSeconds = async () =>
      (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    const cpuBefore = await cpuSeconds();
    const firstCell = await page.evaluate(firstCellSeconds);
    const firstCellCpu = (await cpuSeconds()) - cpuBefore;
    return { ...opening, firstCell, firstCellCpu, ...(await dragging(page)) };
  } finally {
    await browser.close();
  }
}

function medians(runs) {
  const median = (name) => runs.map((run) => run[name]).sort((a, b) => a - b)[VISITS >> 1];
  return Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(name)]));
}

const folder = mkdtempSync(join(tmpdir(), "epm-live-"));
try {
  const paths = [
    exportNotebook(TOUR, join(folder, "plain.html")),
    exportNotebook(
      TOUR,
      join(folder, "live.html"),
      livePageMaker([], () => {}),
    ),
  ];
  const runs = [[], []];
  for (let round = 0; round < VISITS; round++) for (const i of [0, 1]) runs[i].push(await visit(paths[i], i === 1));
  const [plain, live] = runs.map(medians);
  printGoal("MB that --live adds", (statSync(paths[1]).size - statSync(paths[0]).size) / 1e6, { most: 2 });
  console.log(`The first paint, s: ${figure(live.painted)}, and without --live ${figure(plain.painted)}`);
  console.log(`All figures drawn, s: ${figure(live.drawn)}, and without --live ${figure(plain.drawn)}`);
  printGoal("From the click to the first cell's answer, s", live.firstCell, { most: 1 });
  console.log(`CPU time of the whole browser for that, s: ${figure(live.firstCellCpu)}`);
  printGoal("Redraws a second, while the start on rosenbrockDisc is dragged", live.redraws, { least: 15 });
  console.log(`CPU time of the page's thread for each redraw, ms: ${figure(1000 * live.redrawCpu)}`);
} finally {
  rmSync(folder, { recursive: true });
}
