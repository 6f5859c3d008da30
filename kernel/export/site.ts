// Several notebooks as a static site: a page for each, an index, and one copy of what they share.
import { readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { writeAtomically } from "../../lib/formats/text-file.js";
import { currentVersions } from "../../lib/formats/versions.js";
import { InputError } from "../../lib/support/errors.js";
import { KERNELSPEC } from "../notebook/language.js";
import { type Notebook, readNotebook } from "../notebook/index.js";
import { type Article, articleBody, composeArticle, type Navigation, toolbar } from "./article.js";
import { ensureFolder, NOTEBOOK_EXTENSION, notebookName } from "./files.js";
import { onDisk } from "./image-files.js";
import { percentDecoded } from "./images.js";
import { escapeHtml } from "./markup.js";
import { type LiveParts, type MakeLive, renderPage } from "./page.js";
import { type SearchEntry, sectionsOf } from "./search-entries.js";
import { searchPage } from "./search.js";

const INDEX = "index.html";
export const SEARCH = "search.html";

/** What a live site offers to a reader who wants to start from nothing. */
const EMPTY: Notebook = {
  nbformat: 4,
  nbformat_minor: 5,
  metadata: { kernelspec: KERNELSPEC },
  cells: [
    { cell_type: "markdown", metadata: {}, source: "# Untitled" },
    { cell_type: "code", metadata: {}, source: "", execution_count: null, outputs: [] },
  ],
};

interface SitePage {
  file: string;
  article: Article;
  /** What the text of other pages calls it, as in "Tutorial 5". */
  label?: string;
  live?: LiveParts;
}

/** Pages of the site that are not notebooks, and are written by someone else. */
export interface Annex {
  /** Links for the top of the index, as HTML. */
  links: string;
  /** HTML for the index, below the notebooks. */
  index: string;
  /** The address in the site of the page for a file, given by its full path. */
  pageFor(path: string): string | undefined;
  /** What the site calls a notebook, given its name. */
  labelOf(name: string): string | undefined;
  /** An article's HTML, with links to those pages. */
  linked(html: string): string;
  searchEntries: SearchEntry[];
}

/** A folder stands for the notebooks directly in it, in order of name, with 2 before 10. */
function notebooksAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => NOTEBOOK_EXTENSION.test(name) && !name.startsWith("."));
  if (names.length === 0) throw new InputError(`The folder "${path}" holds no notebooks.`);
  return names.sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => join(path, name));
}

/** Gives out the files of pages, with names that differ even where a disk ignores case. */
function fileNamer(): (name: string) => string {
  const taken = new Set([INDEX]);
  return (name) => {
    let file = `${name}.html`;
    for (let copy = 2; taken.has(file.toLowerCase()); copy++) file = `${name}-${copy}.html`;
    taken.add(file.toLowerCase());
    return file;
  };
}

const hrefOf = ({ file }: SitePage): string => `href="${escapeHtml(encodeURIComponent(file))}"`;
const labelOf = ({ label }: SitePage): string => (label ? `<small>${escapeHtml(label)}</small>` : "");

function neighbours(previous?: SitePage, next?: SitePage): string {
  const link = (rel: string, page?: SitePage) =>
    page ? `<a rel="${rel}" ${hrefOf(page)}>${labelOf(page)}${page.article.title.html}</a>` : "";
  return `<nav class="neighbours" aria-label="Other pages">${link("prev", previous)}${link("next", next)}</nav>`;
}

/** `links` go at the top, `offer` under the title, and `more` below the notebooks. */
function indexBody(title: string, pages: SitePage[], { links, offer, more }: Record<string, string>): string {
  const entries = pages.map(
    (page) =>
      `<li>${labelOf(page)}<h2><a ${hrefOf(page)}>${page.article.title.html}</a></h2><p>${page.article.opening}</p></li>`,
  );
  return `${toolbar(links, false)}
<main><div class="cell prose"><h1>${escapeHtml(title)}</h1>${offer}<ol class="articles">${entries.join("\n")}</ol>${more}</div></main>
<footer><p>Made by epm-lab ${currentVersions()["epm-lab"]}.</p></footer>`;
}

/**
 * Writes the site of the given notebooks and folders, as they were saved, into `folder`. Nothing is written unless all
 * can be read, and no other file there is touched.
 */
export function writeSite(
  sources: string[],
  folder: string,
  title: string,
  { annex, makeLive }: { annex?: Annex; makeLive?: MakeLive } = {},
): { index: string; pages: number } {
  const paths = [...new Map(sources.flatMap(notebooksAt).map((path) => [resolve(path), path])).values()];
  const fileFor = fileNamer();
  const files = new Map(paths.map((path) => [resolve(path), fileFor(notebookName(path))]));
  const pageOf = (notebook: Notebook, path: string, file: string): SitePage => {
    // A link to another notebook of the site leads to its page. Other local files are not part of the site.
    const link = (target: string): string | undefined => {
      const linked = resolve(dirname(path), percentDecoded(target));
      return files.has(linked) ? encodeURIComponent(files.get(linked)!) : annex?.pageFor(linked);
    };
    const [live, name] = [makeLive?.(notebook, path), notebookName(path)];
    const surroundings = { ...onDisk(dirname(path)), link, isLive: live !== undefined };
    const article = composeArticle(live?.notebook ?? notebook, name, surroundings);
    return { file, article, live, label: annex?.labelOf(name) };
  };
  const pages = paths.map((path) => pageOf(readNotebook(path), path, files.get(resolve(path))!));
  // A notebook that has the name of one of the site's own pages keeps it.
  const search = fileFor(SEARCH.replace(".html", ""));
  const empty = makeLive && pageOf(EMPTY, join(folder, "untitled.ipynb"), fileFor("new"));

  ensureFolder(folder);
  const written = new Set<string>();
  const write = (file: string, content: () => string): void => {
    if (!written.has(file)) writeAtomically(join(folder, file), content());
    written.add(file);
  };
  const [home, toSearch] = [`<a href="${INDEX}">${escapeHtml(title)}</a>`, `<a href="${search}">Search</a>`];
  const writePage = ({ file, article, live, label }: SitePage, below: string): void => {
    const navigation: Navigation = { above: home + toSearch, label: label && escapeHtml(label), below };
    const body = articleBody({ ...article, main: annex?.linked(article.main) ?? article.main }, navigation);
    const [{ figures }, additions] = [article, live?.additions(article, true)];
    write(file, () => renderPage({ title: article.title.text, body, figures, additions, share: write }));
  };
  pages.forEach((page, i) => writePage(page, neighbours(pages[i - 1], pages[i + 1])));
  if (empty) writePage(empty, "");

  const entries = pages.flatMap(({ file, article, label }) =>
    sectionsOf(article.written, encodeURIComponent(file), article.title.text, label),
  );
  write(search, () => searchPage(title, home, [...entries, ...(annex?.searchEntries ?? [])]));
  const offer = empty
    ? `<p>Each page runs in your browser. For an analysis of your own, <a ${hrefOf(empty)}>start an empty page</a>.</p>`
    : "";
  const body = indexBody(title, pages, { links: (annex?.links ?? "") + toSearch, offer, more: annex?.index ?? "" });
  write(INDEX, () => renderPage({ title, body, share: write }));
  return { index: join(folder, INDEX), pages: pages.length };
}
