import { fileURLToPath } from "node:url";
import type { Command } from "commander";

const TUTORIALS = fileURLToPath(new URL("../../notebooks", import.meta.url));

/** `epm export` and `epm site`. Their code loads only when they run. */
export function addExportCommands(program: Command): void {
  program
    .command("export")
    .description("write a saved notebook as one HTML file, without running it")
    .argument("<notebook>", "an .ipynb file")
    .option("-o, --out <file>", "the HTML file (default: beside the notebook)")
    .action(async (notebook: string, options: { out?: string }) => {
      const { exportNotebook } = await import("../kernel/export/index.js");
      console.log(`Wrote ${exportNotebook(notebook, options.out)}`);
    });

  program
    .command("site")
    .description("write saved notebooks as a static site, without running them")
    .argument("[notebooks...]", ".ipynb files, or folders of them (default: the tutorials)")
    .option("-o, --out <folder>", "the site's folder", "site")
    .option("--title <text>", "the heading of the index page")
    .action(async (notebooks: string[], options: { out: string; title?: string }) => {
      const { writeSite } = await import("../kernel/export/index.js");
      const [sources, title] = notebooks.length > 0 ? [notebooks, "Notebooks"] : [[TUTORIALS], "epm-lab tutorials"];
      const { index, pages } = writeSite(sources, options.out, options.title ?? title);
      console.log(`Wrote ${index} and ${pages} ${pages === 1 ? "page" : "pages"}`);
    });
}
