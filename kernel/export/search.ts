// The page that searches a site. It holds the text of every section, so it works from disk, with no server.
import { toolbar } from "./article.js";
import { escapeHtml } from "./markup.js";
import { renderPage } from "./page.js";
import { bundledScript, packedPart, styleSheet } from "./resources.js";
import { SEARCH_ENTRIES, type SearchEntry } from "./search-entries.js";

/** `home` is the link to the site's index, as HTML. */
export function searchPage(siteTitle: string, home: string, entries: SearchEntry[]): string {
  const label = `Search ${escapeHtml(siteTitle)}`;
  const body = `${toolbar(home, false)}
<main class="search"><div class="cell prose"><h1>Search</h1>
<input type="search" aria-label="${label}" placeholder="A word, a phrase or the name of a function" autocapitalize="off" autofocus>
<p role="status"><noscript>The search needs scripts.</noscript></p><ol class="articles"></ol></div></main>`;
  const ownParts = [packedPart(SEARCH_ENTRIES, JSON.stringify(entries))];
  const additions = { styles: styleSheet("search"), ownParts, parts: [bundledScript("search", "search", true)] };
  return renderPage({ title: `Search ${siteTitle}`, body, additions });
}
