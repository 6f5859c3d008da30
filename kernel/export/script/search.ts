// The script of a site's search page. The query is kept in the address, so that Back returns to its results.
import MiniSearch from "minisearch";
import { SEARCH_ENTRIES, type SearchEntry } from "../search-entries.js";
import { element } from "./dom.js";
import { textOfPart } from "./parts.js";

const MOST_RESULTS = 40;
/** The characters of an excerpt, and of those before its first match. */
const [EXCERPT, LEAD] = [220, 60];
const WORD = /([\p{L}\p{N}]+)/u;

const plain = (word: string): string => word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function indexOf(entries: SearchEntry[]): MiniSearch {
  const index = new MiniSearch({
    fields: ["title", "text"],
    tokenize: (text) => text.split(WORD).filter((_, i) => i % 2 === 1),
    // "warmStart" is also found as "warm start".
    processTerm: (word) => [...new Set([word, ...word.split(/(?<=\p{Ll})(?=\p{Lu})/u)].map(plain))],
    searchOptions: {
      processTerm: plain,
      combineWith: "AND",
      prefix: (term) => term.length > 2,
      // One letter in seven may be wrong, which also bridges "minimize" and "minimise".
      fuzzy: (term) => term.length > 4 && 0.15,
      boost: { title: 4 },
      boostDocument: (id) => entries[id].weight ?? 1,
    },
  });
  index.addAll(entries.map((entry, id) => ({ ...entry, id })));
  return index;
}

function excerptOf(text: string, terms: string[]): (Node | string)[] {
  const isMatch = (word: string) => WORD.test(word) && terms.some((term) => plain(word).includes(term));
  const pieces = text.split(WORD);
  const first = pieces.slice(0, Math.max(0, pieces.findIndex(isMatch))).join("").length;
  const from = first > LEAD ? text.indexOf(" ", first - LEAD) + 1 : 0;
  const shown = text.slice(Math.min(from, first), from + EXCERPT).split(WORD);
  const marked = shown.map((word) => (isMatch(word) ? element("mark", {}, word) : word));
  return [from > 0 ? "… " : "", ...marked, text.length > from + EXCERPT ? " …" : ""];
}

function resultOf({ url, place, title, text }: SearchEntry, terms: string[]): HTMLElement {
  const heading = element("h2", {}, element("a", { href: url }, title));
  return element("li", {}, element("small", {}, place), heading, element("p", {}, ...excerptOf(text, terms)));
}

async function start(): Promise<void> {
  const entries: SearchEntry[] = JSON.parse(await textOfPart(SEARCH_ENTRIES));
  const index = indexOf(entries);
  const input = document.querySelector("input")!;
  const [status, list] = ["[role=status]", "main ol"].map((selector) => document.querySelector(selector)!);
  const search = () => {
    const query = input.value.trim().replace(/^epm\.(?=\w)/, "");
    const isNamed = ({ id }: { id: number }) => Number(plain(entries[id].title) === plain(query));
    const found = index.search(query).sort((a, b) => isNamed(b) - isNamed(a));
    list.replaceChildren(...found.slice(0, MOST_RESULTS).map(({ id, terms }) => resultOf(entries[id], terms)));
    const count = found.length > MOST_RESULTS ? `The best ${MOST_RESULTS} of ${found.length}` : found.length || "No";
    status.textContent = query && `${count} ${found.length === 1 ? "result" : "results"}.`;
  };
  input.addEventListener("input", () => {
    history.replaceState(null, "", `#${new URLSearchParams({ q: input.value })}`);
    search();
  });
  input.addEventListener("keydown", ({ key }) => key === "Enter" && list.querySelector("a")?.click());
  input.value ||= new URLSearchParams(location.hash.slice(1)).get("q") ?? "";
  search();
}

void start();
