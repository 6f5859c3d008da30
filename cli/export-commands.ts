import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { filesToCopy, replaceFiles } from "../lib/platform/node/replace-files.js";
import { includeOption, type LiveFlags, liveOption, livePages } from "./live-options.js";

const TUTORIALS = fileURLToPath(new URL("../../notebooks", import.meta.url));

/** TypeDoc writes over its files as it goes, so the manual is made elsewhere, and moved to the site once it is whole. */
async function writeManual(folder: string, siteTitle: string) {
  const { writeManualAndReference } = await import("../kernel/manual/index.js");
  const { ensureFolder } = await import("../kernel/export/files.js");
  const scratch = mkdtempSync(join(tmpdir(), "epm-manual-"));
  try {
    const annex = await writeManualAndReference(scratch, siteTitle);
    const files = filesToCopy(scratch, folder);
    for (const [path] of files) ensureFolder(dirname(path));
    replaceFiles(files);
    if (!annex.hasReference)
      console.log("The reference is left out. To have it, run: npm install typedoc typedoc-plugin-missing-exports");
    return annex;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** `epm export` and `epm site`. Their code loads only when they run. */
export function addExportCommands(program: Command): void {
  program
    .command("export")
    .description("write a saved notebook as one HTML file, without running it")
    .argument("<notebook>", "an .ipynb file")
    .option("-o, --out <file>", "the HTML file (default: beside the notebook)")
    .addOption(liveOption())
    .addOption(includeOption())
    .action(async (notebook: string, options: { out?: string } & LiveFlags) => {
      const { exportNotebook } = await import("../kernel/export/index.js");
      const live = await livePages(options);
      console.log(`Wrote ${exportNotebook(notebook, options.out, live?.makeLive)}`);
      live?.printReport();
    });

  program
    .command("site")
    .description("write saved notebooks as a static site, without running them")
    .argument("[notebooks...]", ".ipynb files, or folders of them (default: the tutorials, with the manual)")
    .option("-o, --out <folder>", "the site's folder", "site")
    .option("--title <text>", "the heading of the index page")
    .addOption(liveOption())
    .addOption(includeOption())
    .action(async (notebooks: string[], options: { out: string; title?: string } & LiveFlags) => {
      const { writeSite } = await import("../kernel/export/index.js");
      const live = await livePages(options);
      const isOurs = notebooks.length === 0;
      const title = options.title ?? (isOurs ? "epm-lab tutorials" : "Notebooks");
      const annex = isOurs ? await writeManual(options.out, title) : undefined;
      const { index, pages } = writeSite(isOurs ? [TUTORIALS] : notebooks, options.out, title, {
        annex,
        makeLive: live?.makeLive,
      });
      console.log(`Wrote ${index} and ${pages} ${pages === 1 ? "page" : "pages"}`);
      live?.printReport();
    });
}
