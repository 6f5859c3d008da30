// The manual and the reference, which the site of the tutorials has beside them.
import { basename, dirname, join } from "node:path";
import { Prose } from "../export/markdown.js";
import type { Annex } from "../export/site.js";
import { withReferenceLinks } from "./links.js";
import { DOCS, manualPages, writeManual } from "./pages.js";
import { writeReference } from "./reference.js";

const REFERENCE = `## Reference

[Every function and type](reference/index.html), each with its options and an example.`;

/** Writes the manual, and the reference if TypeDoc is installed, and gives what the site's other pages need of them. */
export async function writeManualAndReference(
  folder: string,
  siteTitle: string,
): Promise<Annex & { hasReference: boolean }> {
  const reference = await writeReference(join(folder, "reference"));
  const hasReference = reference !== undefined;
  const linker = (base: string) => (html: string) => withReferenceLinks(html, reference?.pages ?? new Map(), base);
  const manual = writeManual(join(folder, "manual"), siteTitle, linker("../reference/"));
  const rows = manualPages().map(({ name, title, covers }) => `| [${title}](manual/${name}.html) | ${covers} |`);
  const markdown = ["## Manual", "", "| Page | Covers |", "|---|---|", ...rows, "", hasReference ? REFERENCE : ""];
  return {
    hasReference,
    links: `<a href="#at-manual">Manual</a>${hasReference ? '<a href="reference/index.html">Reference</a>' : ""}`,
    labelOf: (name) => (/^\d/.test(name) ? `Tutorial ${parseInt(name, 10)}` : undefined),
    linked: linker("reference/"),
    searchEntries: [...manual, ...(reference?.searchEntries ?? [])],
    index: new Prose().render(markdown.join("\n"), {}),
    pageFor: (path) =>
      dirname(path) === DOCS && path.endsWith(".md") ? `manual/${basename(path, ".md")}.html` : undefined,
  };
}
