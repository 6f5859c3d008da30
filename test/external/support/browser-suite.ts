// What a live page must do in a browser whose JavaScript is not Node's.
import { basename, join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { readNotebook } from "../../../kernel/notebook/index.js";
import { code } from "../../kernel/export/notebooks.js";
import { livePage } from "./live.js";
import type { useOtherBrowser } from "./other-browsers.js";
import { epm, ROOT, temporaryFolder, TUTORIALS } from "./tools.js";

export function testLivePages(open: ReturnType<typeof useOtherBrowser>): void {
  const folder = temporaryFolder();
  beforeAll(() => epm(["site", join(ROOT, "notebooks"), "--live", "--out", join(folder, "site")]));

  it.each(TUTORIALS.map((path) => [basename(path), path]))("Check reproduces %s", async (name, path) => {
    const count = readNotebook(path).cells.filter((cell) => cell.cell_type === "code").length;
    const { ask, text } = await open(join(folder, "site", name.replace(/ipynb$/, "html")));
    const status = await ask("Check");
    expect(await text(".live-note, .terminal.error")).toBe("");
    expect(status).toBe(`Reproduced ${count} of ${count} cells.`);
  });

  it("an error names its cell and line, and an endless loop stops", async () => {
    const cells = [
      "const f = () => {\n  const r = epm.solve(null);\n  return [r];\n}",
      code("1;\n2;\n[f()]", [], { tags: ["raises-exception"] }),
      'console.log("looping"); for (;;);',
    ];
    const { ask, press, text } = await open(await livePage(join(folder, "errors.ipynb"), cells));
    await press("Run all");
    await expect.poll(() => text('[data-cell="2"] .output')).toContain("looping");
    expect(await ask("Stop")).toContain("Stopped");
    expect(await text('[data-cell="1"] .output')).toMatch(/^InputError[^]*at cell 1, line 2[^]*at cell 2, line 3/);
  });
}
