// Splits a formula into tokens that remember their place, whether it was typed or pasted from a paper or from Python.
import { heapBytes, moreHeap } from "../../platform/heap.js";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";

export type TokenKind =
  | "number"
  | "name"
  /** An entry of a column of text: "Oslo" in quotes, or the Oslo of x[Oslo]. */
  | "text"
  /** "pi", "e" or "Infinity". */
  | "constant"
  | "function"
  /** A function that the problem defines in "where". */
  | "defined"
  /** The index of a sum or a family, or an argument of a defined function. */
  | "local"
  | "keyword"
  | "operator"
  | "relation"
  | "open"
  | "close"
  | "bar"
  | "root"
  | "comma"
  | "transpose"
  | "range"
  | "colon"
  | "semicolon"
  | "question";

export interface Token {
  kind: TokenKind;
  /** In plain spelling: "<=" for "≤". */
  text: string;
  /** Where it starts and ends in the user's text. */
  start: number;
  end: number;
}

export interface Formula {
  source: string;
  /** As in `the objective` or `constraint "disc"`. */
  place: string;
  tokens: Token[];
  /** It comes from a saved run, and keeps the reading that it was solved with, even one that is now refused. */
  isStored?: boolean;
  step?: StepDialect;
}

/** What a line of a method's step has of its own. It may also hold blocks [A, B; C, D], and empty brackets. */
export interface StepDialect {
  /** A sticky pattern for its names, which may hold signs that are operators in a problem, as x² does. */
  name: RegExp;
  /** The error for a fault at a place of the text. */
  fault(at: number, sentence: string): Error;
}

/** An error that reads: `problem` at character … of `place` ("…"), then `ending`. */
export function faultAt({ source, place, step }: Formula, at: number, problem: string, ending = "."): InputError {
  if (step) return step.fault(at, problem + ending);
  const [from, to] = source.length <= 60 ? [0, source.length] : [Math.max(0, at - 25), at + 25];
  const excerpt = `${from > 0 ? "…" : ""}${source.slice(from, to).replace(/\s+/g, " ")}${to < source.length ? "…" : ""}`;
  const position = at >= source.length ? "the end" : `character ${[...source.slice(0, at)].length + 1}`;
  return new InputError(`${problem} at ${position} of ${place} ("${excerpt}")${ending}`);
}

const SPELLINGS: [TokenKind, plain: string, others: string][] = [
  ["operator", "+", ""],
  ["operator", "-", "− – — ‐ ‑ ‒"],
  ["operator", "*", "× · ⋅ ∙ • ∗ ✕ .* ⊙ ∘"],
  ["operator", "/", "÷ ∕ ⁄ ./"],
  ["operator", "^", "** ˆ .^"],
  ["operator", "@", ""],
  ["operator", "%", ""],
  ["transpose", "'", "’ ′ ᵀ ⊤ .'"],
  ["range", "..", ""],
  ["colon", ":", ""],
  ["question", "?", ""],
  ["keyword", "in", "∈"],
  ["keyword", "and", "&& ∧"],
  ["keyword", "or", "∨"],
  ["relation", "<=", "≤ ≦ ⩽ =<"],
  ["relation", ">=", "≥ ≧ ⩾ =>"],
  ["relation", "==", "= ==="],
  ["relation", "<", ""],
  ["relation", ">", ""],
  ["relation", "!=", "≠ <> ~="],
  ["open", "(", ""],
  ["open", "[", ""],
  ["open", "{", ""],
  ["close", ")", ""],
  ["close", "]", ""],
  ["close", "}", ""],
  ["bar", "|", "∣"],
  ["bar", "‖", "∥"],
  ["root", "sqrt", "√"],
  ["root", "cbrt", "∛"],
  ["comma", ",", ""],
  ["constant", "Infinity", "∞"],
];
const SYMBOLS = new Map(
  SPELLINGS.flatMap(([kind, text, others]) =>
    `${text} ${others}`.split(" ").flatMap((spelling) => (/^\W/.test(spelling) ? [[spelling, { kind, text }]] : [])),
  ),
);

/** White space, and the invisible characters that come along when maths is copied. */
const SPACE = /[\s\u00AD\u200B-\u200F\u2060-\u2062]+/y;
/** The dot of 0..9, or of x.^2.*y, belongs to the operator. */
const NUMBER = /(?:\d+(?:_\d{3})*(?:\.(?![/^]|\.(?![*/^])|\*(?!\*))\d*)?|\.\d+)(?:[eE][-+−]?\d+)?/y;
const SUPERSCRIPT = /([⁺⁻]?)([⁰¹²³⁴⁵⁶⁷⁸⁹]+)/y;
const FRACTION = /[¼-¾⅐-⅞]/y;
const MODULE = /(?:np|numpy|jnp|math|Math|torch|sympy|sp|mp|pyo)\.(?:linalg\.)?(?=[A-Za-z])/y;
const DOUBLE_QUOTED = /"(?:[^"\\]|\\["\\])*"/y;
/** A single quote opens a name only where it cannot be a transpose. */
const SINGLE_QUOTED = /'[^']*'/y;
const BEFORE_QUOTE: readonly TokenKind[] = ["open", "comma", "relation", "question", "colon"];
const NUMPY_TRANSPOSE = /\.T(?![\p{L}\d_])/uy;
const LETTER = String.raw`\p{Lu}\p{Ll}\p{Lt}\p{Lo}_`;
const SUBSCRIPT = "₀-₉ₐ-ₜᵢ-ᵪⱼ";
/** A name may end in an index: x_{1}, x[1] or x[1, 2]. */
const NAME = new RegExp(
  String.raw`[${LETTER}][\p{M}${LETTER}\d${SUBSCRIPT}]*(?:(?<=_)\{[\p{L}\d]+\}|(?:\[ *\d+(?: *, *\d+)* *\])+)?`,
  "uy",
);
/** The italic and bold letters of typeset maths, which stand for the plain ones. */
const STYLED = /[\u{1D400}-\u{1D7FF}ℎ]/gu;
const MODULE_CONSTANTS = new Map(
  Object.entries({ pi: "pi", PI: "pi", e: "e", E: "e", inf: "Infinity", oo: "Infinity" }),
);

const ADVICE = new Map([
  ["\\", "; formulas are plain text, not LaTeX."],
  ["∑", "; write sum(x), or sum(x[i] for i in 0..n-1)."],
  ["∀", "; write for i in 0..n-1 after the constraint."],
]);

/** A name without what is only typesetting: x_1 for 𝑥_{1}. */
export function plainName(name: string): string {
  return /^\w+$/.test(name) ? name : name.replace(STYLED, (letter) => letter.normalize("NFKC")).replace(/[{} ]/g, "");
}

/** The most that a token takes while its problem is built, with its share of the tree and of the translation. */
const BYTES_OF_TOKEN = 800;
const TOKENS_BETWEEN_CHECKS = 10_000;

/** What stands for each value of a tagged template in its text. */
export const HOLE = "${…}";

/** In a template, each `HOLE` becomes a name: "$0", "$1" and so on. `earlier` counts the problem's other tokens. */
export function scan(source: string, place: string, isTemplate = false, earlier = 0, step?: StepDialect): Formula {
  if (source.length > LIMITS.formulaCharacters)
    throw new InputError(`The text of ${place} is longer than the limit of ${LIMITS.formulaCharacters} characters.`);
  const formula: Formula = { source, place, tokens: [], ...(step && { step }) };
  let at = 0;
  let start = 0;
  let holes = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const add = (kind: TokenKind, text: string) => {
    const count = earlier + formula.tokens.push({ kind, text, start, end: at });
    if (count % TOKENS_BETWEEN_CHECKS > 0 || count * BYTES_OF_TOKEN <= heapBytes()) return;
    const limit = `${count - TOKENS_BETWEEN_CHECKS} names, numbers and signs`;
    throw new InputError(`With ${place}, the formulas pass the limit of ${limit} that ${moreHeap()}`);
  };

  const number = (text: string) => {
    if (text === "0" && /^[xXbo]\d/.test(source.slice(at, at + 2)))
      throw faultAt(formula, start, "A number that is not decimal", "; write it in decimal.");
    if (source[at] === "_" || (source[at] === "." && !SYMBOLS.has(source.slice(at, at + 2))))
      throw faultAt(formula, start, "Malformed number");
    add("number", text.replace("−", "-").replaceAll("_", ""));
  };
  const symbol = () => {
    for (let length = 3; length > 0; length--) {
      const text = source.slice(at, at + length);
      const found = SYMBOLS.get(text) ?? (length === 1 ? SYMBOLS.get(text.normalize("NFKC")) : undefined);
      if (!found || (length === 1 && /[⁺-⁾₊-₎]/.test(text))) continue;
      at += text.length;
      return add(found.kind, found.text);
    }
    const character = String.fromCodePoint(source.codePointAt(at)!);
    const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
    const shown = /[\p{C}\p{M}]/u.test(character) ? code : `"${character}"`;
    throw faultAt(formula, at, `Unexpected ${shown}`, ADVICE.get(character));
  };

  for (take(SPACE); at < source.length; take(SPACE)) {
    start = at;
    let match;
    if ((match = take(NUMBER))) number(match[0]);
    else if (isTemplate && take(/\$\{…\}/y)) add("name", `$${holes++}`);
    else if ((match = take(DOUBLE_QUOTED))) add("text", match[0].slice(1, -1).replace(/\\(.)/g, "$1"));
    else if (
      source[at] === "'" &&
      BEFORE_QUOTE.includes(formula.tokens.at(-1)?.kind ?? "open") &&
      (match = take(SINGLE_QUOTED))
    )
      add("text", match[0].slice(1, -1));
    else if (take(NUMPY_TRANSPOSE)) add("transpose", ".T");
    else if (take(MODULE)) {
      const name = take(NAME)![0];
      add(MODULE_CONSTANTS.has(name) ? "constant" : "function", MODULE_CONSTANTS.get(name) ?? name);
    } else if (step && take(/;/y)) add("semicolon", ";");
    else if (step && (match = take(step.name))) add("name", match[0]);
    else if (take(/π(?=\p{L})/uy)) add("name", "π");
    else if ((match = take(NAME))) add("name", plainName(match[0]));
    else if ((match = take(SUPERSCRIPT))) {
      if (/^\s*(\^|\*\*|[⁺⁻⁰¹²³⁴-⁹])/.test(source.slice(at, at + 8)))
        throw faultAt(formula, start, "Ambiguous power of a power", "; add brackets.");
      add("operator", "^");
      add("open", "(");
      if (match[1] === "⁻") add("operator", "-");
      add("number", match[2].normalize("NFKC"));
      add("close", ")");
    } else if ((match = take(FRACTION))) {
      if (formula.tokens.at(-1)?.kind === "number")
        throw faultAt(formula, start, "Ambiguous mixed fraction", "; write + or * before it.");
      const [numerator, denominator] = match[0].normalize("NFKC").split("⁄");
      add("open", "(");
      add("number", numerator);
      add("operator", "/");
      add("number", denominator);
      add("close", ")");
    } else symbol();
  }
  return formula;
}
