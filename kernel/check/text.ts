// Compares texts word by word and number by number. Spacing does not count, since columns follow their contents.
import { agree, isManyDigit, numeralsAgree } from "./numbers.js";
import type { Tolerance } from "./numbers.js";

export interface Token {
  text: string;
  /** `varying` is a timing, or a number that a display marks with "~". */
  kind: "word" | "number" | "varying";
  /** The line that holds it, and its number from 1. */
  line: string;
  lineNumber: number;
}

const NUMERAL = String.raw`-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?`;
const TIME_UNIT = String.raw` ?(?:[mµμun]?s|secs?|(?:milli)?seconds?)(?![\p{L}\p{N}_])`;
/** Not any label that ends in "time": a control problem's "final time" is a result. */
const TIME_LABEL = /(?:(?:solver?|cpu|wall|run|elapsed|^|[{,])[ _]*['"]?time|seconds|elapsed|\bms)['"]?\s*[:=]\s*$/i;
/** A solution's `timing`, as Node prints it. */
const TIMING_RECORD = /\{\s*setup: \S+\s+derivatives: \S+\s+factorization: \S+\s+rest: \S+\s*\}/g;

/** A word, or a run of one symbol, such as a table's rule. */
const OTHER = String.raw`[\p{L}_][\p{L}\p{N}_]*|(?<rule>[\u2500-\u257f]+|-{2,}(?!\d))|\S`;
const MARKED_TOKEN = new RegExp(`(?<mark>~)?(?<numeral>${NUMERAL})|${OTHER}`, "gu");
const FREE_TOKEN = new RegExp(`(?<mark>~)?(?<numeral>${NUMERAL})(?<unit>${TIME_UNIT})?|${OTHER}`, "gu");

/** Our displays mark their own timings. In other text, a timing is known by its unit or its label. */
export function tokensOf(text: string, isOurDisplay: boolean): Token[] {
  const marked = text.replace(TIMING_RECORD, (record) => record.replaceAll(": ", ": ~"));
  return marked.split(/\r?\n/).flatMap((line, i) =>
    [...line.replaceAll("−", "-").matchAll(isOurDisplay ? MARKED_TOKEN : FREE_TOKEN)].map((match): Token => {
      const { mark, numeral, unit, rule } = match.groups!;
      const place = { line, lineNumber: i + 1 };
      if (numeral === undefined) return { text: rule ? "─" : match[0], kind: "word", ...place };
      const isLabelled = !isOurDisplay && TIME_LABEL.test(line.slice(Math.max(0, match.index - 20), match.index));
      return { text: numeral, kind: mark || unit || isLabelled ? "varying" : "number", ...place };
    }),
  );
}

/** The text that a reader sees in HTML, with 1.2×10⁻⁵ as 1.2e-5, and 10⁻⁵ as 1e-5. */
export function visibleText(html: string): string {
  return html
    .replace(/<(script|style)\b[^]*?(<\/\1>|$)/gi, "")
    .replace(/\s?×\s?10<sup\b[^<>]*>([−-]?\d+)<\/sup>/g, "e$1")
    .replace(/(?<![\d.])10<sup\b[^<>]*>([−-]?\d+)<\/sup>/g, "1e$1")
    .replace(/<\/(tr|p|div|li|h\d)>/gi, "\n")
    .replace(/<[^<>]*>/g, " ");
}

/** HTML has no "~", so its numbers take their marks from the plain text of the same output. */
export function withMarksOf(plain: Token[], tokens: Token[]): Token[] {
  const marked = new Set(plain.filter(({ kind }) => kind === "varying").map(({ text }) => text));
  return tokens.map((token) =>
    token.kind === "number" && marked.has(token.text) ? { ...token, kind: "varying" } : token,
  );
}

function tokensAgree(a: Token, b: Token, tolerance: Tolerance): boolean {
  if (a.kind === "word" || b.kind === "word") return a.text === b.text;
  if (a.kind === "varying" && b.kind === "varying") return true;
  if (a.kind === b.kind) return numeralsAgree(a.text, b.text, tolerance);
  // A residual has crossed the level at which it is marked.
  return agree(Number(a.text), Number(b.text), tolerance);
}

function shorten(text: string, around = 0): string {
  const from = Math.max(0, around - 40);
  return `${from > 0 ? "…" : ""}${text.slice(from, from + 100)}${text.length > from + 100 ? "…" : ""}`;
}

/** Two texts, each cut down to where they part. */
function contrast(a: string, b: string): [string, string] {
  let common = 0;
  while (common < a.length && a[common] === b[common]) common++;
  return [shorten(a, common), shorten(b, common)];
}

/** Of a text's changed lines, this many are quoted. */
const MOST_QUOTED = 10;
/** How far ahead a line is looked for, in case lines have been added or removed before it. */
const LOOK_AHEAD = 20;

type Line = Token[];

function linesOf(tokens: Token[]): Line[] {
  const lines: Line[] = [];
  for (const token of tokens)
    if (lines.at(-1)?.[0].lineNumber === token.lineNumber) lines.at(-1)!.push(token);
    else lines.push([token]);
  return lines;
}

const textOf = (line?: Line) => line?.[0].line.trim().replace(/\s+/g, " ") ?? "";

/** The lines that differ, in pairs. A line that was added or removed has no partner. */
function changedLines(saved: Line[], fresh: Line[], agree: (a: Token, b: Token) => boolean): (Line | undefined)[][] {
  const isSame = (a?: Line, b?: Line) => !!a && a.length === b?.length && a.every((token, i) => agree(token, b[i]));
  const pairs: (Line | undefined)[][] = [];
  for (let [i, j] = [0, 0]; i < saved.length || j < fresh.length;) {
    const comesLater = (line: Line, among: Line[], from: number) =>
      among.slice(from + 1, from + LOOK_AHEAD).some((other) => isSame(line, other));
    const surplus = fresh.length - j - (saved.length - i);
    if (isSame(saved[i], fresh[j])) [i, j] = [i + 1, j + 1];
    else if (surplus > 0 && comesLater(saved[i], fresh, j)) pairs.push([undefined, fresh[j++]]);
    else if (surplus < 0 && comesLater(fresh[j], saved, i)) pairs.push([saved[i++], undefined]);
    else pairs.push([saved[i++], fresh[j++]]);
  }
  return pairs;
}

/**
 * How a text has changed, in words, or undefined if it has not. Every changed line counts, since the first is often the
 * least: a solution gives its count of iterations before its answer.
 */
export function textDifference(saved: Token[], fresh: Token[], tolerance: Tolerance): string | undefined {
  const hasManyDigits = (tokens: Token[]) => tokens.some(({ kind, text }) => kind === "number" && isManyDigit(text));
  const exact = hasManyDigits(saved) || hasManyDigits(fresh) ? { ...tolerance, floor: 0 } : tolerance;
  const agree = (a?: Token, b?: Token) => !!a && !!b && tokensAgree(a, b, a.kind === b.kind ? exact : tolerance);
  if (saved.length === fresh.length && saved.every((token, i) => agree(token, fresh[i]))) return undefined;

  const pairs = changedLines(linesOf(saved), linesOf(fresh), agree);
  const quoted = pairs.slice(0, MOST_QUOTED).map(([a, b]) => {
    const [before, after] = contrast(textOf(a), textOf(b));
    return `${a ? `\n  saved: ${before}` : ""}${b ? `\n  now:   ${after}` : ""}`;
  });
  if (pairs.length > 1) {
    const rest = pairs.length > MOST_QUOTED ? `\n  and ${pairs.length - MOST_QUOTED} more` : "";
    return `${pairs.length} lines differ${quoted.join("")}${rest}`;
  }
  const [[a = [], b = []]] = pairs;
  const at = [...a, undefined].findIndex((token, i) => !agree(token, b[i]));
  const [was, now] = contrast(a[at]?.text ?? "nothing", b[at]?.text ?? "nothing");
  const isWholeLine = a.length <= 1 && b.length <= 1;
  return `on line ${(a[0] ?? b[0]).lineNumber}, ${was} is now ${now}${isWholeLine ? "" : quoted[0]}`;
}
