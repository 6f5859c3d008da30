// What a site's search looks through: the plain text of each section of each page.

export interface SearchEntry {
  /** From the site's folder. */
  url: string;
  /** Where in the site it is, as in "Manual › The solver". */
  place: string;
  title: string;
  text: string;
  /** How much a match here counts, if not 1. */
  weight?: number;
}

/** The id of the part of the search page that holds the entries. */
export const SEARCH_ENTRIES = "search-entries";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: " " };

/** The words that a reader sees in HTML of our own writing. KaTeX writes each formula twice, and its MathML goes. */
export function wordsOf(html: string): string {
  return html
    .replace(/<(math|summary|svg)\b[^]*?<\/\1>/g, "")
    .replace(/<\/?(?:span|a|code|em|strong|b|i|wbr)\b[^>]*>/g, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/&(?:#(x?[\da-f]{1,5})|(\w+));/gi, (entity, code, name) =>
      code ? String.fromCodePoint(Number(`0${code}`) || 32) : Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : entity,
    )
    .replaceAll("\u200b", "")
    .replace(/\s+/g, " ")
    .trim();
}

/** An entry for each heading of a page, with the text that follows it. `shelf` is the kind of page, such as "Manual". */
export function sectionsOf(html: string, url: string, title: string, shelf?: string): SearchEntry[] {
  const [opening, ...rest] = html.replace(/<h1\b[^]*?<\/h1>/, "").split(/<h[1-4] id="([^"]*)">([^]*?)<\/h[1-4]>/);
  const entries: SearchEntry[] = [{ url, place: shelf ?? "", title, text: wordsOf(opening) }];
  const place = shelf ? `${shelf} › ${title}` : title;
  for (let i = 0; i < rest.length; i += 3)
    entries.push({ url: `${url}#${rest[i]}`, place, title: wordsOf(rest[i + 1]), text: wordsOf(rest[i + 2]) });
  return entries;
}
