// A notebook as an article: title, contents, cells, and the versions it was made with. It runs in a browser too.
import type { Notebook } from "../notebook/types.js";
import { CellRenderer, type Surroundings } from "./cells.js";
import type { SafeFigure } from "./figure.js";
import type { Heading, Phrase } from "./markdown.js";
import { escapeHtml } from "./markup.js";

export interface Outline {
  title: Phrase;
  /** The cell that shows the title, unless the notebook opens with one of its own. */
  titleCell: string;
  contents: string;
}

export interface Article extends Outline {
  /** The first paragraph, as HTML without links. */
  opening: string;
  main: string;
  /** Its text and code, without the outputs. */
  written: string;
  footer: string;
  figures: SafeFigure[];
  /** The picture files that it shows, as data URLs, by their paths as written. */
  pictures: Map<string, string>;
  /** In a site, where its links to other files lead. */
  links: Map<string, string>;
}

/** What a page in a site has around its article, as HTML. */
export interface Navigation {
  above: string;
  /** What the site calls the page, as in "Tutorial 5". */
  label?: string;
  below: string;
}

const NAMES = new Map([
  ["node", "Node"],
  ["typescript", "TypeScript"],
]);

function contents(headings: Heading[]): string {
  const top = headings.reduce((least, { depth }) => Math.min(least, depth), 6);
  const listed = headings.filter(({ depth }) => depth <= top + 1);
  if (listed.length < 2) return "";
  const items = listed.map(
    ({ depth, id, html }) => `<li${depth > top ? ' class="minor"' : ""}><a href="#${id}">${html}</a></li>`,
  );
  return `<nav class="contents" aria-label="Contents"><p>Contents</p><ol>${items.join("")}</ol></nav>`;
}

/** The title is the heading that opens the notebook, or else the one in its metadata, or else `fallbackTitle`. */
export function outlineOf(headings: Heading[], { metadata }: Notebook, fallbackTitle: string): Outline {
  if (headings[0]?.depth === 1) return { title: headings[0], titleCell: "", contents: contents(headings.slice(1)) };
  const text = typeof metadata.title === "string" ? metadata.title : fallbackTitle;
  const titleCell = `<div class="cell prose" data-title><h1>${escapeHtml(text)}</h1></div>`;
  return { title: { text, html: escapeHtml(text) }, titleCell, contents: contents(headings) };
}

/** The footer's text. `version` is that of epm-lab. */
export function provenance({ metadata }: Notebook, version: string): string {
  const versions = Object.entries(metadata.epm?.versions ?? {})
    .filter(([, version]) => typeof version === "string")
    .map(([name, version]) => `${NAMES.get(name) ?? name} ${version}`);
  return `${versions.length > 0 ? `Computed with ${versions.join(", ")}. ` : ""}Page made by epm-lab ${version}.`;
}

function languageOf({ metadata }: Notebook): string {
  const language = metadata.language_info?.name ?? metadata.kernelspec?.language;
  return typeof language === "string" ? language : "typescript";
}

export function composeArticle(
  notebook: Notebook,
  fallbackTitle: string,
  { version, ...surroundings }: Omit<Surroundings, "language"> & { version: string },
): Article {
  const renderer = new CellRenderer({ ...surroundings, language: languageOf(notebook) });
  const cells = notebook.cells.map((cell, place) => renderer.render(cell, place));
  const { prose, figures, pictures, links, written } = renderer;
  const outline = outlineOf(prose.headings, notebook, fallbackTitle);
  return {
    ...{ ...outline, figures, pictures, links },
    opening: prose.opening ?? "",
    main: [outline.titleCell, ...cells].filter(Boolean).join("\n"),
    written: written.join("\n"),
    footer: escapeHtml(provenance(notebook, version)),
  };
}

/** The buttons stay hidden unless the page's script runs. */
export function toolbar(links: string, hasCode: boolean): string {
  const fold = hasCode ? '<button id="fold" type="button" hidden>Fold code</button>' : "";
  return `<header class="toolbar"><nav>${links}</nav>${fold}<button id="theme" type="button" hidden></button></header>`;
}

export function articleBody(article: Article, navigation?: Navigation): string {
  // The contents follow the title. A wide screen moves them into the margin.
  const afterTitle = article.main.indexOf("</h1>") + "</h1>".length;
  const main = article.main.slice(0, afterTitle) + article.contents + article.main.slice(afterTitle);
  return `${toolbar(navigation?.above ?? "", main.includes('<details class="input"'))}
${navigation?.label ? `<p class="label">${navigation.label}</p>\n` : ""}<main>
${main}
</main>
<footer>${navigation?.below ?? ""}<p>${article.footer}</p></footer>`;
}
