// A long solve in a real JupyterLab: its progress shows, an interrupt stops it, and neither leaves a trace.
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { KERNELSPEC } from "../../kernel/kernelspec.js";
import { type CodeCell, readNotebook } from "../../kernel/notebook/index.js";
import { saveNotebook, textOf } from "../kernel/support.js";
import { useBrowser } from "./support/browser.js";
import { command, type Lab, notebookReady, startLab } from "./support/jupyterlab.js";
import { temporaryFolder } from "./support/tools.js";

const folder = temporaryFolder();
const open = useBrowser();
let lab: Lab;
beforeAll(async () => void (lab = await startLab(folder, false)));
afterAll(() => lab?.stop());

const SLOW_SOLVE = `console.log("before");
const sleep = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const r = epm.solve(epm.gallery.rosenbrock, { onIteration: ({ iteration }) => void sleep(iteration < 8 ? 250 : 1e6) });`;

test("progress is live, an interrupt keeps the state, and the saved file holds no progress", async () => {
  const path = join(folder, "slow.ipynb");
  saveNotebook(path, ["const r = 42", SLOW_SOLVE, "r"], { kernelspec: KERNELSPEC });
  const { page } = await open(lab.address("slow.ipynb"), { alsoAllowed: `${lab.origin}/` });
  const output = (text: string) => page.locator(".jp-OutputArea-output", { hasText: text });
  await notebookReady(page);
  await page.evaluate(`void jupyterapp.commands.execute("notebook:run-all-cells")`);
  await output("iteration").waitFor();
  await command(page, "notebook:interrupt-kernel");
  await output("Interrupted").waitFor();
  await page.locator(".jp-CodeCell .cm-content").last().click();
  await command(page, "notebook:run-cell");
  await output("42").waitFor();
  await command(page, "docmanager:save");
  const saved = readNotebook(path).cells.slice(2) as CodeCell[];
  expect(saved.map(({ outputs }) => outputs.map(textOf))).toEqual([
    ["before\n", expect.stringMatching(/^Interrupted/)],
    ["42"],
  ]);
});
