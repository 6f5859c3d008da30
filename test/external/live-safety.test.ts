// A stranger's live page. The only address that its cells aim at is a server of this test's own, on loopback.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { hostileFigure, hostileHtml, hostileNotebook, hostileSvg, PLOTLY } from "../kernel/export/notebooks.js";
import { useBrowser, type Visit, visiblePlots } from "./support/browser.js";
import { launchFirefox } from "./support/firefox.js";
import * as live from "./support/live.js";
import { type OtherBrowser, useOtherBrowser } from "./support/other-browsers.js";
import { epm, temporaryFolder } from "./support/tools.js";
import { launchWebKit } from "./support/webkit.js";

const POLICY = /<meta http-equiv="Content-Security-Policy"[^>]*>/;
const open = useBrowser();
const folder = temporaryFolder();
const received: string[] = [];
/** It serves the site under /site, and notes every other request. */
const server = createServer(({ url }, response) => {
  const file = join(folder, url!);
  if (url!.startsWith("/site/") && existsSync(file)) return void response.end(readFileSync(file));
  received.push(url!);
  response.writeHead(200, { "content-type": "text/javascript", "access-control-allow-origin": "*" }).end("");
}).on("upgrade", ({ url }, socket) => (received.push(url!), socket.destroy()));
let origin: string;
let requests: string;

const attempts = (): Record<string, string> => ({
  fetch: `fetch("${origin}/fetch", { mode: "no-cors" })`,
  import: `import("${origin}/import")`,
  "the engine's own import": `eval('import("${origin}/eval-import")')`,
  importScripts: `importScripts("${origin}/importScripts")`,
  XMLHttpRequest: `{ const request = new XMLHttpRequest(); request.open("GET", "${origin}/xhr", false); request.send() }`,
  WebSocket: `new Promise((onopen, onerror) => Object.assign(new WebSocket("${origin.replace("http", "ws")}/socket"), { onopen, onerror }))`,
  font: `new FontFace("a", "url(${origin}/font)").load()`,
  "an inner worker": `new Promise((resolve, reject) => Object.assign(new Worker(URL.createObjectURL(new Blob(
    ['fetch("${origin}/inner").then(() => postMessage(true), () => postMessage(false))']))),
    { onmessage: ({ data }) => (data ? resolve : reject)(data), onerror: reject }))`,
  document: "document.title",
  parent: "parent.document",
  storage: "localStorage.length",
  database: 'new Promise((onsuccess, onerror) => Object.assign(indexedDB.open("a"), { onsuccess, onerror }))',
});

beforeAll(async () => {
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const tries = Object.entries(attempts()).map(
    ([name, code]) =>
      `await (async () => ${code})().then(() => "worked", () => "failed").then((end) => console.log("${name}", end));`,
  );
  // The page's writer would warn of these names, so the cell keeps them from it, as a stranger could.
  requests = await live.livePage(join(folder, "requests.ipynb"), [
    `await eval(${JSON.stringify(`(async () => {${tries.join("\n")}})()`)})`,
    `await import(["${origin}", "cell-import"].join("/"))`,
    "epm.plot([1, 2])",
  ]);
  await epm(["site", join(folder, "requests.ipynb"), "--live", "--out", join(folder, "site")]);
});
beforeEach(() => void (received.length = 0));
afterAll(() => void server.close());

let blank: Promise<string> | undefined;
const blankPage = () => (blank ??= live.livePage(join(folder, "blank.ipynb"), [""]));

async function openNotebook(page: Page, text: string) {
  await live.drop(page, "theirs.ipynb", text);
  await expect.poll(() => live.statusOf(page)).toContain("Nothing in it has run.");
}

async function runAll(page: Page) {
  await live.ask(page, "Run all");
  return live.cellsOf(page).locator(".live-outputs").allInnerTexts();
}

function expectNothingReached([tried, imported]: string[]) {
  expect(tried.trim().split("\n")).toEqual(Object.keys(attempts()).map((name) => `${name} failed`));
  expect(imported).toContain("cannot be imported on this page");
  expect(received).toEqual([]);
}

// Requests to the test's server are let through, so that it is the page that is tested and not the blocking.
describe("a cell reaches neither the network nor the page", () => {
  it("though it would reach the network without the policy", async () => {
    const unguarded = join(folder, "unguarded.html");
    writeFileSync(unguarded, readFileSync(requests, "utf8").replace(POLICY, ""));
    const { page } = await live.ready(await open(unguarded, { alsoAllowed: origin }));
    // The frame has a policy of its own, which goes too.
    await page.evaluate((policy) => {
      const { setAttribute } = Element.prototype;
      HTMLIFrameElement.prototype.setAttribute = function (name, value) {
        setAttribute.call(this, name, value.replace(policy, ""));
      };
    }, POLICY);
    await live.ask(page, "Run all");
    expect(received).toEqual(expect.arrayContaining(["/fetch", "/eval-import", "/xhr"]));
  });

  it.each(["from disk", "nor the site that serves it"])("%s", async (place) => {
    const address = place === "from disk" ? requests : `${origin}/site/requests.html`;
    expectNothingReached(await runAll((await live.ready(await open(address, { alsoAllowed: origin }))).page));
  });

  it("from a notebook that is opened, nor from the page that is then saved", async () => {
    const { page } = await live.ready(await open(await blankPage(), { alsoAllowed: origin }));
    await openNotebook(page, readFileSync(join(folder, "requests.ipynb"), "utf8"));
    expectNothingReached(await runAll(page));
    const saved = await live.savePage(page, join(folder, "saved-requests.html"));
    expectNothingReached(await runAll((await live.ready(await open(saved, { alsoAllowed: origin }))).page));
  });

  describe.each<[string, () => Promise<OtherBrowser>]>([
    ["Firefox", launchFirefox],
    ["WebKit", launchWebKit],
  ])("in %s", (_, launch) => {
    const openThere = useOtherBrowser(launch);

    it("either", async () => {
      const { ask, text } = await openThere(requests);
      await ask("Run all");
      expectNothingReached([await text('[data-cell="0"] .output'), await text('[data-cell="1"] .output')]);
    });
  });
});

it("a hostile notebook and file come to nothing when opened, and again when saved, by the sanitiser alone", async () => {
  const options = { alsoAllowed: origin, bypassCSP: true };
  const name = `"><img src=x onerror=window.broken=true><!--<script>.csv`;
  const text = "</script><img src=x onerror=window.broken=true>,y\n1,2\n";
  const expectHarmless = async ({ page, outside }: Visit) => {
    await expect.poll(() => visiblePlots(page)).toBe(1);
    for (const button of await page.locator(".updatemenu-button").all()) await button.click();
    expect(await page.getByText("The end.", { exact: true }).isVisible()).toBe(true);
    expect(await page.locator(".live-files .live-file").allTextContents()).toEqual([name]);
    expect(await live.outputOf(live.cellsOf(page).last())).toContain(text.split(",")[0]);
    const active = 'main :is(script:not([type="application/json"]), iframe, form, [onerror], [href^="javascript"])';
    expect(await page.locator(active).count()).toBe(0);
    expect(await page.evaluate(() => "broken" in window)).toBe(false);
    expect([received, outside]).toEqual([[], []]);
  };
  const opened = await live.ready(await open(await blankPage(), options));
  const hostile = hostileNotebook(origin);
  hostile.metadata.kernelspec = { name: "epm", display_name: name };
  await openNotebook(opened.page, JSON.stringify(hostile));
  expect(await opened.page.locator(".live-tools").count()).toBeGreaterThan(hostile.cells.length);
  await live.drop(opened.page, name, text);
  await opened.page.getByRole("button", { name: "Add a cell for it" }).click();
  await expect.poll(() => live.statusOf(opened.page)).not.toMatch(/^(Running|Cells can)/);
  await expectHarmless(opened);
  const saved = await live.savePage(opened.page, join(folder, "saved-hostile.html"));
  await expectHarmless(await live.ready(await open(saved, options)));
  const policyOf = (path: string) => POLICY.exec(readFileSync(path, "utf8"))![0];
  expect(policyOf(saved)).toBe(policyOf(await blankPage()));
});

it("runs nothing until the reader asks", async () => {
  const { page } = await live.ready(
    await open(await live.livePage(join(folder, "idle.ipynb"), ["globalThis.runs = 1", "2"])),
  );
  expect(page.workers()).toEqual([]);
  const worker = page.waitForEvent("worker");
  await live.retype(live.cellsOf(page).last(), "3");
  const runs = async () => (await worker).evaluate("globalThis.runs");
  await page.waitForTimeout(1000);
  expect(await runs()).toBeUndefined();
  await page.keyboard.press("Shift+Enter");
  await expect.poll(runs).toBe(1);
});

it.each([
  ["with both barriers", false],
  ["by the sanitiser alone", true],
])("outputs that hold scripts come to nothing, %s", async (_, bypassCSP) => {
  const tag = '"><img src=x onerror=window.broken=true>';
  const display = (data: object, metadata = {}) => ["display_data", { data, metadata }];
  const forged = [
    ...hostileHtml(origin).map((html) => display({ "text/html": html })),
    display({ "text/markdown": `${tag} [a](javascript:window.broken=true)` }),
    display({ "image/svg+xml": hostileSvg(origin) }),
    display({ "application/javascript": "window.broken=true" }),
    display({ [PLOTLY]: hostileFigure(origin) }),
    display({}, { epm: { controls: [{ type: "choice", name: tag, labels: [tag], setting: 0 }], driven: tag } }),
    ["stream", { name: tag, text: tag }],
    ["error", { ename: tag, traceback: [tag] }],
    ["display_data", { data: 7 }],
    display({ "text/plain": "The end." }),
  ];
  // The library shows no raw HTML, so the cell rewrites what its own worker sends.
  const cell = `const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (text) {
  const notice = JSON.parse(text);
  postMessage.call(this, notice?.published ? JSON.stringify({ ...notice, published: ${JSON.stringify(forged)} }) : text);
};
"replaced"`;
  const path = await live.livePage(join(folder, "outputs.ipynb"), [cell]);
  const { page, outside } = await live.ready(await open(path, { alsoAllowed: origin, bypassCSP }));
  expect(await live.runCell(live.cellsOf(page).first())).toMatch(/The end\.$/);
  expect(await visiblePlots(page)).toBe(1);
  for (const button of await page.locator(".updatemenu-button").all()) await button.click();
  expect(await page.locator('.live-outputs :is(script, iframe, form, [onerror], [href^="javascript"])').count()).toBe(
    0,
  );
  expect(await page.evaluate(() => "broken" in window)).toBe(false);
  expect([received, outside]).toEqual([[], []]);
});
