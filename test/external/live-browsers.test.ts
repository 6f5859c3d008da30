// Live pages in Firefox and in WebKit, whose JavaScript is not Node's.
import { basename, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { readNotebook } from "../../kernel/notebook/index.js";
import { code } from "../kernel/export/notebooks.js";
import { launchFirefox } from "./support/firefox.js";
import { livePage } from "./support/live.js";
import { type OtherBrowser, useOtherBrowser } from "./support/other-browsers.js";
import { epm, ROOT, temporaryFolder, TUTORIALS } from "./support/tools.js";
import { launchWebKit } from "./support/webkit.js";

const folder = temporaryFolder();
const pageOf = (name: string) => join(folder, "site", name.replace(/ipynb$/, "html"));
beforeAll(() => epm(["site", join(ROOT, "notebooks"), "--live", "--out", join(folder, "site")]));

// The two browsers work side by side, each on one page at a time.
const IN_TURN = { concurrent: false };

describe.concurrent.each<[string, () => Promise<OtherBrowser>]>([
  ["Firefox", launchFirefox],
  ["WebKit", launchWebKit],
])("in %s", (browser, launch) => {
  const open = useOtherBrowser(launch);

  it.each(TUTORIALS.map((path) => [basename(path), path]))("Check reproduces %s", IN_TURN, async (name, path) => {
    const count = readNotebook(path).cells.filter((cell) => cell.cell_type === "code").length;
    const { ask, text } = await open(pageOf(name));
    const status = await ask("Check");
    expect(await text(".live-note, .terminal.error")).toBe("");
    expect(status).toBe(`Reproduced ${count} of ${count} cells.`);
  });

  it("an error names its cell and line, and an endless loop stops", IN_TURN, async () => {
    const cells = [
      "const f = () => {\n  const r = epm.solve(null);\n  return [r];\n}",
      code("1;\n2;\n[f()]", [], { tags: ["raises-exception"] }),
      'console.log("looping"); for (;;);',
    ];
    const { ask, press, text } = await open(await livePage(join(folder, `${browser}.ipynb`), cells));
    await press("Run all");
    await expect.poll(() => text('[data-cell="2"] .output')).toContain("looping");
    expect(await ask("Stop")).toContain("Stopped");
    expect(await text('[data-cell="1"] .output')).toMatch(/^InputError[^]*at cell 1, line 2[^]*at cell 2, line 3/);
  });
});
