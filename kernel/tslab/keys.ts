// Completes the keys of a value that an earlier cell made, where its type is only a record and does not know them.

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
/** A chain of names such as r.values, and then the start of a key: after a dot, or in quotes after a bracket. */
const BEFORE_CURSOR = new RegExp(
  String.raw`(?<![\p{ID_Continue}$.])(${NAME}(?:[?!]?\.${NAME})*)(?:[?!]?\.(${NAME})?|\[(["'])((?:(?!\3)[^\\\n])*))$`,
  "u",
);
const IS_NAME = new RegExp(`^${NAME}$`, "u");
const MOST_KEYS = 1000;
const LONGEST_CHAIN = 500;

export interface KeyCompletions {
  start: number;
  end: number;
  matches: { text: string; kind: string }[];
  isQuoted: boolean;
}

/** It calls no function of the user's, but for a getter on the way to the value. */
export function keyCompletions(scope: object, source: string, cursor: number): KeyCompletions | undefined {
  const match = BEFORE_CURSOR.exec(source.slice(Math.max(0, cursor - LONGEST_CHAIN), cursor));
  if (!match) return undefined;
  const [, chain, afterDot, quote, inQuotes] = match;
  const typed = inQuotes ?? afterDot ?? "";
  let keys: string[];
  try {
    const value = chain.split(/[?!]?\./).reduce((holder: unknown, key) => Object(holder)[key], scope);
    keys = Object.prototype.toString.call(value) === "[object Object]" ? Object.keys(value as object) : [];
  } catch {
    return undefined;
  }
  const escaped = (key: string) =>
    JSON.stringify(key)
      .slice(1, -1)
      .replaceAll("'", quote === "'" ? "\\'" : "'");
  const matches = keys
    .filter((key) => key.startsWith(typed) && (quote || IS_NAME.test(key)))
    .slice(0, MOST_KEYS)
    .map((key) => ({ text: quote ? escaped(key) : key, kind: "property" }));
  return matches.length > 0 ? { start: cursor - typed.length, end: cursor, matches, isQuoted: !!quote } : undefined;
}
