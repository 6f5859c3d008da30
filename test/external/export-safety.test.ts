// A hostile notebook's page in a real browser. The address that it aims at is a server of this test's own.
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { renderNotebookHtml } from "../../kernel/export/index.js";
import { hostileHtml, hostileNotebook } from "../kernel/export/notebooks.js";
import { drawn, useBrowser, type Visit, visiblePlots } from "./support/browser.js";
import { temporaryFolder } from "./support/tools.js";

const open = useBrowser();
const folder = temporaryFolder();
const received: string[] = [];
const server = createServer((request, response) => (received.push(request.url!), response.end()));
let origin: string;

beforeAll(async () => {
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
beforeEach(() => void (received.length = 0));
afterAll(() => void server.close());

/** Requests to the test's server are let through, so that it is the page that is tested and not the blocking. */
function visit(html: string, bypassCSP = false): Promise<Visit> {
  const file = join(folder, "page.html");
  writeFileSync(file, html);
  return open(file, { bypassCSP, alsoAllowed: origin });
}

const isBroken = ({ page }: Visit) => page.evaluate(() => "broken" in window);

/** The page of a harmless notebook with unsanitised markup put into it. A policy does not cover navigation. */
function unsanitised(): string {
  const markup = hostileHtml(origin).filter((html) => !/refresh|plaintext|id="plotly"/.test(html));
  const harmless = renderNotebookHtml({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells: [] });
  return harmless.replace("</main>", () => `${markup.join("\n")}</main>`);
}

it("would run code and make requests with neither barrier", async () => {
  const page = await visit(unsanitised(), true);
  expect(await isBroken(page)).toBe(true);
  await expect.poll(() => received).toEqual(expect.arrayContaining(["/script", "/frame", "/link"]));
});

it("is stopped by the policy alone", async () => {
  const page = await visit(unsanitised());
  expect(await isBroken(page)).toBe(false);
  expect(page.faults.length).toBeGreaterThan(5);
  expect(received).toEqual([]);
});

it("is stopped by the sanitiser alone, even when the figure's buttons are pressed", async () => {
  const hostile = await drawn(await visit(renderNotebookHtml(hostileNotebook(origin)), true));
  const { page } = hostile;
  expect(await visiblePlots(page)).toBe(1);
  const buttons = await page.locator(".updatemenu-button").all();
  expect(buttons).toHaveLength(3);
  for (const button of buttons) await button.click();
  const protocols = await page.locator("a[href]").evaluateAll((all: HTMLAnchorElement[]) => all.map((a) => a.protocol));
  expect(protocols.filter((protocol) => protocol !== "file:" && protocol !== "http:")).toEqual([]);

  expect(await page.locator(".plot svg a").count()).toBe(0);
  const tools = await page
    .locator(".modebar-btn")
    .evaluateAll((all) => all.map((tool) => tool.getAttribute("data-title")));
  expect(tools).toContain("Zoom");
  expect(tools.join()).not.toMatch(/share|cloud/i);
  expect(await page.getByText("The end.").isVisible()).toBe(true);
  expect(await isBroken(hostile)).toBe(false);
  expect([...received, ...hostile.outside]).toEqual([]);
});
