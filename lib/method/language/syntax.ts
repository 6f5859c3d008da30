// The grammar of steps and rules. Operators bind as in Julia and MATLAB.
import { LIMITS } from "../../support/limits.js";
import { type Excerpt, mistakeAt, type Token, tokenize } from "./tokens.js";

export type Formula = Excerpt &
  (
    | { type: "number"; text: string }
    | { type: "input"; index: number }
    /** Operators are calls of their signs. A bare name has no `args`. */
    | { type: "call"; name: string; args?: Formula[] }
    | { type: "choice"; args: [condition: Formula, then: Formula, otherwise: Formula] }
    /** `gap` is a sign that may be meant to start another entry, as in [1 -2]. */
    | { type: "blocks"; rows: Formula[][]; gap?: Excerpt }
    /** A missing index is a colon, which takes all rows or columns. */
    | { type: "index"; of: Formula; indices: (Formula | undefined)[] }
  );

/** `name = formula`, `name(parameters) = formula`, or a formula alone. */
export interface Statement {
  name?: string;
  parameters?: string[];
  formula: Formula;
}

/** N, c and the rest are taken at this point, so a new value for one of these names would only mislead. */
export const POINT: readonly string[] = ["z", "x", "lambda", "nu"];

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

/** From the loosest to the tightest. Signs and powers come after these. */
const LEVELS = [["or"], ["and"], COMPARISONS, [".."], ["+", "-"], ["*", "/", ".*", "./"]];

/** Whether a sum has a sign with a space before it and none after, where MATLAB and Julia would start another block. */
function hasGap(formula: Formula): boolean {
  if (formula.type !== "call" || !["+", "-"].includes(formula.name)) return false;
  const [left, right] = formula.args!;
  const { source, from, to } = formula;
  const isInBrackets =
    /\(\s*$/.test(source.slice(Math.max(0, from - 20), from)) && /^\s*\)/.test(source.slice(to, to + 20));
  return !isInBrackets && (/\s[-+](?:\(\s*)*$/.test(source.slice(left.to, right.from)) || hasGap(left));
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  private get token(): Token {
    return this.tokens[this.at];
  }

  private isSign(signs: string[], ahead = 0): boolean {
    const token = this.tokens[this.at + ahead];
    return token?.type === "sign" && signs.includes(token.text);
  }

  private take(...signs: string[]): string | undefined {
    return this.isSign(signs) ? this.tokens[this.at++].text : undefined;
  }

  private unexpected(wanted: string): never {
    const { token } = this;
    const before = this.tokens[this.at - 1];
    if (["number", "name", "input"].includes(token.type) || token.text === "(")
      throw mistakeAt(
        { ...token, from: before.from },
        "an operator is missing; write * for a product, a comma between entries, or solve(A, b) for a system.",
      );
    throw mistakeAt(token, `${wanted} should stand here.`);
  }

  private expect(sign: string): void {
    if (!this.take(sign)) this.unexpected(`"${sign}"`);
  }

  /** From `first` to the last token that was taken. */
  private since({ source, from }: Excerpt): Excerpt {
    return { source, from, to: this.tokens[this.at - 1].to };
  }

  private call(first: Excerpt, name: string, ...args: Formula[]): Formula {
    return { ...this.since(first), type: "call", name, args };
  }

  private deeper(): void {
    if (++this.depth > LIMITS.formulaDepth)
      throw mistakeAt(this.token, `the formula is more than ${LIMITS.formulaDepth} operations deep; name its parts.`);
  }

  private list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(",")) items.push(item());
    return items;
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    const atBreak = () => this.token.type === "break" || this.isSign([";"]);
    for (;;) {
      while (atBreak()) this.at++;
      if (this.token.type === "end") return statements;
      const last = statements.at(-1);
      if (last && last.name === undefined)
        throw mistakeAt(last.formula, "this value is not used; give it a name, as in w = ….");
      statements.push(this.statement());
      if (!atBreak() && (this.token as Token).type !== "end") this.unexpected("an operator or a new line");
    }
  }

  private statement(): Statement {
    const left = this.formula();
    if (!this.take("=")) return { formula: left };
    const nameOf = (one: Formula) => (one.type === "call" && /^[\p{L}_]/u.test(one.name) ? one.name : undefined);
    const args = left.type === "call" ? left.args : undefined;
    const parameters = args?.map((one) => (one.type === "call" && !one.args ? one.name : ""));
    if (nameOf(left) === undefined || parameters?.includes(""))
      throw mistakeAt(left, "only a name, or a function such as phi(u), can stand before =; to compare, write ==.");
    if (POINT.includes(nameOf(left)!))
      throw mistakeAt(
        left,
        "z, x, lambda and nu are the point that the step starts from, and cannot change; name another, such as w or next.",
      );
    return { name: nameOf(left), parameters, formula: this.formula() };
  }

  private formula(): Formula {
    const { depth, token: first } = this;
    this.deeper();
    let formula = this.binary(0);
    if (this.take("?")) {
      const then = this.formula();
      this.expect(":");
      const otherwise = this.formula();
      formula = { ...this.since(first), type: "choice", args: [formula, then, otherwise] };
    }
    this.depth = depth;
    return formula;
  }

  private binary(level: number): Formula {
    if (level === LEVELS.length) return this.signed();
    const { depth, token: first } = this;
    const compares = LEVELS[level] === COMPARISONS;
    if (compares && this.take("not")) {
      this.deeper();
      return this.call(first, "not", this.binary(level));
    }
    let left = this.binary(level + 1);
    for (let sign; (sign = this.take(...LEVELS[level]));) {
      this.deeper();
      left = this.call(first, sign, left, this.binary(level + 1));
      if (compares && this.isSign(COMPARISONS))
        throw mistakeAt({ ...this.token, from: first.from }, "comparisons do not chain; join them with and.");
    }
    this.depth = depth;
    return left;
  }

  private signed(): Formula {
    const first = this.token;
    const sign = this.take("-", "+");
    if (sign) this.deeper();
    if (sign) return sign === "-" ? this.call(first, "unary -", this.signed()) : this.signed();
    const base = this.postfixed();
    const power = this.take("^", ".^");
    if (power) this.deeper();
    return power ? this.call(first, power, base, this.signed()) : base;
  }

  private postfixed(): Formula {
    const first = this.token;
    let formula = this.atom();
    for (let sign; (sign = this.take("'", "["));) {
      this.deeper();
      if (sign === "'") formula = this.call(first, "'", formula);
      else {
        const indices = this.list(() => (this.take(":") ? undefined : this.formula()));
        this.expect("]");
        formula = { ...this.since(first), type: "index", of: formula, indices };
      }
    }
    return formula;
  }

  private atom(): Formula {
    const first = this.token;
    if (this.take("(")) {
      const inner = this.formula();
      this.expect(")");
      return inner;
    }
    if (this.take("[")) {
      const rows = this.isSign(["]"]) ? [] : [this.list(() => this.formula())];
      while (this.take(";")) rows.push(this.list(() => this.formula()));
      this.expect("]");
      // In [a -b; c], the second row shows that the first has one block.
      const gap = rows.every((row) => row.some(hasGap)) ? rows[0].find(hasGap) : undefined;
      return { ...this.since(first), type: "blocks", rows, gap };
    }
    if (!["number", "name", "input"].includes(first.type)) this.unexpected("a number, a name or a bracket");
    this.at++;
    if (first.type === "number") return { ...first, type: "number" };
    if (first.type === "input") return { ...first, type: "input", index: Number(first.text.slice(1)) };
    if (!this.take("(")) return { ...first, type: "call", name: first.text };
    const args = this.isSign([")"]) ? [] : this.list(() => this.formula());
    this.expect(")");
    return this.call(first, first.text, ...args);
  }
}

const MOST_REMEMBERED = 500;
const parsed = new Map<string, Statement[]>();

/** The statements of a text. Every step of a run meets the same few texts, so they are remembered. */
export function parseStatements(source: string): Statement[] {
  let statements = parsed.get(source);
  if (statements) return statements;
  statements = new Parser(tokenize(source)).statements();
  if (statements.length === 0) throw mistakeAt({ source, from: 0, to: 0 }, "there is no formula.");
  if (parsed.size >= MOST_REMEMBERED) parsed.clear();
  parsed.set(source, statements);
  return statements;
}
