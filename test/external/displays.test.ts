// The displays in real viewers: users' names under JupyterLab's MathJax, and stock tslab.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { screenshotPath, useBrowser } from "./support/browser.js";
import { notebookReady, startLab } from "./support/jupyterlab.js";
import { epm, privateJupyter, python, ROOT, run, temporaryFolder } from "./support/tools.js";

const open = useBrowser();

function notebookOf(path: string, sources: string[], metadata = {}): string {
  const cells = sources.map((source) => ({
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
    execution_count: null,
  }));
  writeFileSync(path, JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata, cells }));
  return path;
}

it("keeps names as text in an untrusted notebook in JupyterLab", async () => {
  const names = ["$a_$", "<img src=x onerror=a>", "\\(b\\)"];
  const folder = temporaryFolder();
  const path = notebookOf(join(folder, "names.ipynb"), [
    `const [a, b, c] = ${JSON.stringify(names)};
     const p = epm.problem({ minimize: "x^2 + y^2", subjectTo: { [a]: "x >= 1", [b]: "y >= -1", [c]: "x == 2 y" } }); p`,
    "epm.step(epm.gallery.hs071, epm.gallery.hs071.z).N",
    "const r = epm.solve(p); show(r.trace[1].N, r)",
  ]);
  await epm(["run", path, "--out", path]);
  const lab = await startLab(folder, false);
  onTestFinished(lab.stop);
  const { page } = await open(lab.address("names.ipynb"), {
    alsoAllowed: lab.origin,
    viewport: { width: 1100, height: 2100 },
  });
  await notebookReady(page);
  await page.waitForSelector(".jp-RenderedLatex mjx-container");
  await page.screenshot({ path: screenshotPath("names-untrusted") });
  expect(await page.locator(".jp-RenderedLatex mjx-merror, .jp-RenderedHTML mjx-container, img[src=x]").count()).toBe(
    0,
  );
  const cells = await page.locator(".jp-RenderedHTML td").allInnerTexts();
  expect(cells).toEqual(expect.arrayContaining(names));
});

it("shows tables and figures in stock tslab", async () => {
  const folder = temporaryFolder();
  const env = privateJupyter(join(folder, ".jupyter"));
  const tslab = createRequire(import.meta.url).resolve("tslab/bin/tslab");
  const argv = [process.execPath, tslab, "kernel", "--config-path", "{connection_file}"];
  const spec = join(env.JUPYTER_DATA_DIR, "kernels/tslab");
  mkdirSync(spec, { recursive: true });
  writeFileSync(join(spec, "kernel.json"), JSON.stringify({ argv, display_name: "tslab", language: "typescript" }));
  const library = JSON.stringify(join(ROOT, "dist/lib/index.js"));
  const cell = `const epm = require(${library}); await epm.show(epm.solve(epm.gallery.disc));`;
  const path = notebookOf(join(folder, "stock.ipynb"), [cell], {
    kernelspec: { name: "tslab", display_name: "tslab" },
  });
  await run(python(), ["-m", "nbconvert", "--to", "notebook", "--execute", "--inplace", path], { env });
  const [table, figure] = JSON.parse(readFileSync(path, "utf8")).cells[0].outputs;
  expect(String(table.data["text/html"])).toContain("Optimal.");
  expect(String(figure.data["text/html"])).toContain("data:image/svg+xml");
  expect(figure.data["application/vnd.plotly.v1+json"].data.length).toBeGreaterThan(0);
});
