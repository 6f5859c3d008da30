// The words of sums, families and conditionals. None is reserved: a variable may still be called `in` or `if`.
import type { Formula, Token } from "./tokens.js";

const INFIX_WORDS = new Set(["for", "if", "else", "and", "or"]);

export const startsValue = (token?: Token): boolean =>
  token !== undefined &&
  ["number", "name", "text", "local", "constant", "function", "open", "root"].includes(token.kind);

const endsValue = (token?: Token): boolean =>
  token !== undefined && ["number", "name", "text", "constant", "close", "bar", "transpose"].includes(token.kind);

/** In `a if |x| > 1 else -a`, no word has a value straight after it, and yet they are not variables. */
function hasConditional(tokens: Token[], isWord: (token: Token) => boolean): boolean {
  const from = tokens.findIndex((token, i) => isWord(token) && token.text === "if" && endsValue(tokens[i - 1]));
  const to = tokens.findLastIndex((token) => isWord(token) && token.text === "else");
  return from >= 0 && to < tokens.length - 1 && tokens.some(({ kind }, i) => kind === "relation" && i > from && i < to);
}

/** Marks the undeclared words that stand where only a keyword makes sense. */
export function markKeywords({ tokens }: Formula, isDeclared: (name: string) => boolean): void {
  const isWord = ({ kind, text }: Token) =>
    kind === "name" && (INFIX_WORDS.has(text) || text === "not") && !isDeclared(text);
  const joinsValues = (token: Token, i: number) =>
    isWord(token) && (i > 0 || token.text === "not") && startsValue(tokens[i + 1]);
  const hasKeywords = tokens.some(joinsValues) || hasConditional(tokens, isWord);
  let hasLoop = false;
  tokens.forEach((token, i) => {
    const [beforeThat, previous, next] = [tokens[i - 2], tokens[i - 1], tokens[i + 1]];
    const startsClause = beforeThat?.kind === "comma" || (beforeThat?.kind === "keyword" && beforeThat.text === "for");
    const isKeyword =
      token.text === "in"
        ? hasLoop && startsClause && previous.kind === "name"
        : token.text === "axis"
          ? previous?.kind === "comma" && next?.text === "=="
          : hasKeywords && isWord(token) && (token.text === "not" ? !endsValue(previous) : endsValue(previous));
    if (isKeyword) token.kind = "keyword";
    hasLoop ||= isKeyword && token.text === "for";
  });
}

/**
 * Marks a function's arguments, and each index throughout the brackets that hold its `for`. Returns the indices.
 * An index hides a variable or parameter of the same name, as it does in Python.
 */
export function markLocals({ tokens }: Formula, args: readonly string[]): string[] {
  /** The indices of each pair of brackets, by the position of its opener. The whole formula is at −1. */
  const indicesAt = new Map<number, string[]>();
  const open = [-1];
  tokens.forEach(({ kind, text }, i) => {
    if (kind === "open") open.push(i);
    else if (kind === "close" && open.length > 1) open.pop();
    const namesIndex = kind === "name" && tokens[i + 1]?.kind === "keyword" && tokens[i + 1].text === "in";
    if (!namesIndex) return;
    if (!indicesAt.has(open.at(-1)!)) indicesAt.set(open.at(-1)!, []);
    indicesAt.get(open.at(-1)!)!.push(text);
  });

  const bindings = new Map<string, number>();
  const count = (names: readonly string[] = [], change: number) =>
    names.forEach((name) => bindings.set(name, (bindings.get(name) ?? 0) + change));
  count(args, 1);
  count(indicesAt.get(-1), 1);
  open.length = 0;
  tokens.forEach((token, i) => {
    if (token.kind === "open") count(indicesAt.get((open[open.length] = i)), 1);
    else if (token.kind === "close" && open.length > 0) count(indicesAt.get(open.pop()!), -1);
    else if (token.kind === "name" && bindings.get(token.text)) token.kind = "local";
  });
  return [...indicesAt.values()].flat();
}

/**
 * Reads the Oslo of x[Oslo], or the New York of X[New York, j], as text. `isListed` says whether a column of text has
 * a name. An index or a declared value keeps its own meaning there, so such a name needs its quotes.
 */
export function markBareTexts(
  formula: Formula,
  isDeclared: (name: string) => boolean,
  isListed: (name: string) => boolean,
): void {
  const tokens: Token[] = [];
  /** For each open bracket that holds subscripts, where the present one starts. */
  const starts: (number | undefined)[] = [];
  for (const token of formula.tokens) {
    const from = starts.at(-1);
    const words = from !== undefined && (token.kind === "comma" || token.kind === "close") ? tokens.slice(from) : [];
    const hasMeaning = ({ kind, text }: Token) => kind === "local" || (kind === "name" && isDeclared(text));
    if (words.some(({ kind }) => kind === "name") && !words.some(hasMeaning)) {
      const [start, end] = [words[0].start, words.at(-1)!.end];
      const text = formula.source.slice(start, end);
      if (isListed(text)) tokens.splice(from!, words.length, { kind: "text", text, start, end });
    }
    const previous = tokens.at(-1);
    tokens.push(token);
    const followsArray = previous?.end === token.start && (previous.kind === "close" || hasMeaning(previous));
    if (token.kind === "open") starts.push(token.text === "[" && followsArray ? tokens.length : undefined);
    else if (token.kind === "close") starts.pop();
    else if (token.kind === "comma" && from !== undefined) starts[starts.length - 1] = tokens.length;
  }
  formula.tokens = tokens;
}

/** x[2] is scanned as one name, since a variable may be called that. Where it is an entry of x, this takes it apart. */
export function splitEntries(formula: Formula, isEntry: (stem: string, name: string) => boolean): void {
  formula.tokens = formula.tokens.flatMap((token): Token | Token[] => {
    const cut = token.kind === "name" ? token.text.indexOf("[") : -1;
    if (cut < 0 || !isEntry(token.text.slice(0, cut), token.text)) return token;
    const end = formula.source.indexOf("[", token.start);
    const rest = Array.from(formula.source.slice(end, token.end).matchAll(/\d+|\S/g), ({ 0: text, index }): Token => {
      const kind = text === "[" ? "open" : text === "]" ? "close" : text === "," ? "comma" : "number";
      return { kind, text, start: end + index, end: end + index + text.length };
    });
    return [{ ...token, text: token.text.slice(0, cut), end }, ...rest];
  });
}
