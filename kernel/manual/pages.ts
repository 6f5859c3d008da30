// The pages of docs/ as a part of the tutorials' site.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { writeAtomically } from "../../lib/formats/text-file.js";
import { articleBody, composeArticle } from "../export/article.js";
import { ensureFolder, NOTEBOOK_EXTENSION } from "../export/files.js";
import { onDisk } from "../export/image-files.js";
import { escapeHtml, slug } from "../export/markup.js";
import { renderPage } from "../export/page.js";
import { type SearchEntry, sectionsOf } from "../export/search-entries.js";
import { SEARCH } from "../export/site.js";
import type { Notebook } from "../notebook/index.js";
import { PACKAGE_ROOT } from "../package-root.js";

export const DOCS: string = join(PACKAGE_ROOT, "docs");

export interface ManualPage {
  /** Its file in docs/, without the extension. */
  name: string;
  title: string;
  /** What it covers, as markdown. */
  covers: string;
}

const textOf = (name: string) => readFileSync(join(DOCS, `${name}.md`), "utf8");
const headingsOf = (name: string) => [...textOf(name).matchAll(/^#+ (.+?)\s*$/gm)].map(([, heading]) => heading);
const pageNames = () => readdirSync(DOCS).flatMap((file) => (file.endsWith(".md") ? basename(file, ".md") : []));

/** The manual's pages: those of the README's table in its order, and then any others. */
export function manualPages(): ManualPage[] {
  const rows = readFileSync(join(PACKAGE_ROOT, "README.md"), "utf8").matchAll(/^\|(.+?)\|(.+)\|\s*$/gm);
  const listed = [...rows].flatMap(([, links, covers]) =>
    [...links.matchAll(/\[(.+?)\]\(docs\/([\w-]+)\.md\)/g)].map(([, title, name]) => ({
      name,
      title,
      covers: covers.trim(),
    })),
  );
  const others = pageNames().filter((name) => !listed.some((page) => page.name === name));
  return [...listed, ...others.map((name) => ({ name, title: headingsOf(name)[0], covers: "" }))];
}

/** A page's text with our anchors in its links. They are written for GitHub, which drops a heading's punctuation. */
function withOurAnchors(name: string): string {
  const onGitHub = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-");
  return textOf(name).replace(/\]\((?:([\w-]+)\.md)?#([^)]+)\)/g, (link, page: string = name, anchor: string) => {
    const heading = pageNames().includes(page) && headingsOf(page).find((heading) => onGitHub(heading) === anchor);
    return heading ? `](${page}.md#${slug(heading)})` : link;
  });
}

/** Markdown as a notebook of one cell, so that it is rendered and styled as the tutorials are. */
function asNotebook(source: string): Notebook {
  return { nbformat: 4, nbformat_minor: 5, metadata: {}, cells: [{ cell_type: "markdown", metadata: {}, source }] };
}

/** Where a link in docs/ leads in the site, from the manual's folder. */
function linkInSite(target: string): string | undefined {
  const path = resolve(DOCS, target);
  if (path === join(PACKAGE_ROOT, "README.md")) return "../index.html";
  if (NOTEBOOK_EXTENSION.test(path)) return `../${basename(path).replace(NOTEBOOK_EXTENSION, ".html")}`;
  return path === join(DOCS, basename(path)) && path.endsWith(".md") ? `${basename(path, ".md")}.html` : undefined;
}

/**
 * Writes the pages into `folder`, which is "manual" in the site's own, and gives their sections for its search.
 * `linked` adds the links to the reference.
 */
export function writeManual(folder: string, siteTitle: string, linked: (html: string) => string): SearchEntry[] {
  const pages = manualPages();
  ensureFolder(folder);
  return pages.flatMap(({ name, title }, i) => {
    const notebook = asNotebook(withOurAnchors(name));
    const article = composeArticle(notebook, title, { ...onDisk(DOCS), link: linkInSite });
    const link = (rel: string, page?: ManualPage) =>
      page ? `<a rel="${rel}" href="${page.name}.html">${escapeHtml(page.title)}</a>` : "";
    const neighbours = link("prev", pages[i - 1]) + link("next", pages[i + 1]);
    const body = articleBody(
      { ...article, main: linked(article.main) },
      {
        above: `<a href="../index.html">${escapeHtml(siteTitle)}</a><a href="../${SEARCH}">Search</a>`,
        below: `<nav class="neighbours" aria-label="Other pages">${neighbours}</nav>`,
      },
    );
    const html = renderPage({ title: article.title.text, body });
    writeAtomically(join(folder, `${name}.html`), html);
    return sectionsOf(article.written, `manual/${name}.html`, article.title.text, "Manual");
  });
}
