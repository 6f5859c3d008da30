// The words and signs of the language in which steps and rules are written.
import { heapBytes, moreHeap } from "../../platform/heap.js";

/** A fault in a formula. Whoever catches it adds the method and the step that the formula belongs to. */
export class Mistake extends Error {
  /** The part of the text at fault, once it is known. */
  where?: Excerpt;
}

/** A stretch of a text. */
export interface Excerpt {
  source: string;
  from: number;
  to: number;
}

export interface Token extends Excerpt {
  /** An "input" stands for a value that JavaScript put in with `${…}`. A "break" ends a line. */
  type: "number" | "name" | "input" | "sign" | "break" | "end";
  text: string;
}

export function mistakeAt(where: Excerpt, message: string): Mistake {
  return Object.assign(new Mistake(message), { where });
}

/** As in `line 2, "z + dx"`. A text of one line has no line number. */
export function placeOf({ source, from, to }: Excerpt): string {
  const text = source.slice(from, to).replace(/\s+/g, " ").replace(/\$\d+/g, "${…}").trim();
  const quoted = text === "" ? "the end of the line" : `"${text.length > 70 ? `${text.slice(0, 70)}…` : text}"`;
  if (!source.trim().includes("\n")) return quoted;
  return `line ${source.slice(0, from).trimStart().split("\n").length}, ${quoted}`;
}

const PATTERNS: [Token["type"] | "space", RegExp][] = [
  ["space", /[^\S\n]+|#[^\n]*/y],
  ["break", /\n/y],
  // The point in 1./x and in 0..n belongs to the sign.
  ["number", /(\d+(\.(?![.*/^])\d*)?|\.\d+)(e[+-]?\d+)?/iy],
  ["sign", /(and|or|not)(?![\p{L}\p{M}\p{N}_])|\.[.*/^]|[<>=!]=|[-+*/^'()[\],;?:<>=]/uy],
  ["name", /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
  ["input", /\$\d+/y],
];

export const SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({ λ: "lambda", ν: "nu", α: "alpha", ψ: "psi" }),
);

/** What to write for the signs of other languages. */
const INSTEAD = new Map(
  Object.entries({
    "\\": "solve(A, b)",
    "&": "and",
    "|": "or, or abs(…)",
    "!": "not",
    "@": "* for a product of matrices",
    ".": "x(w), lambda(w) or nu(w) for a part of a point w",
    "−": "the minus sign of the keyboard",
    "%": "# before a comment",
  }),
);

function tokenAt(source: string, from: number): Omit<Token, "type"> & { type: Token["type"] | "space" } {
  for (const [type, pattern] of PATTERNS) {
    pattern.lastIndex = from;
    const text = pattern.exec(source)?.[0];
    if (text) return { type, text: SPELLINGS.get(text) ?? text, source, from, to: from + text.length };
  }
  const sign = String.fromCodePoint(source.codePointAt(from)!);
  const advice = INSTEAD.has(sign) ? `; write ${INSTEAD.get(sign)}` : "";
  throw mistakeAt({ source, from, to: from + sign.length }, `this sign has no meaning in a formula${advice}.`);
}

const JOINS_LINES = /^([-+*/^?:,=<>]|\.[*/^]|[<>=!]=|and|or)$/;

/** What a token is allowed of the heap, with its share of the formula that it becomes. */
const BYTES_OF_TOKEN = 1000;

/** The tokens of a text. A line goes on inside brackets, and where it ends or the next begins with an operator. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  const joins = (token: { type: string; text: string } | undefined) =>
    token?.type === "sign" && JOINS_LINES.test(token.text);
  const most = Math.floor(heapBytes() / BYTES_OF_TOKEN);
  let depth = 0;
  for (let from = 0; from < source.length;) {
    const token = tokenAt(source, from);
    from = token.to;
    if (token.type === "space") continue;
    if (token.type === "break" && (depth > 0 || joins(tokens.at(-1)) || tokens.at(-1)?.type === "break")) continue;
    if (joins(token) && tokens.at(-1)?.type === "break") tokens.pop();
    if ("([".includes(token.text)) depth++;
    if (")]".includes(token.text)) depth--;
    if (tokens.push(token as Token) > most)
      throw mistakeAt(token, `the text passes the limit of ${most} names, numbers and signs that ${moreHeap()}`);
  }
  return [...tokens, { type: "end", text: "", source, from: source.trimEnd().length, to: source.length }];
}
