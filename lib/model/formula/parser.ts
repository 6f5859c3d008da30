// Reads a formula's tokens into a tree, by recursive descent. From the loosest binding to the tightest:
//
//   for    ? :    or    and    not    relations    if … else    ..    + −    * / @ %    signs    ^    ' [index]
//
// Text with two likely readings, such as 1/2x, is refused with the way to write each.
import { LIMITS } from "../../support/limits.js";
import { faultAt, type Formula, type Token, type TokenKind } from "./tokens.js";
import { quoted, type Clause, type Factor, type Tree, type TreeOf } from "./tree.js";

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}", "|": "|", "‖": "‖" };
const VALUE_STARTS = new Set([
  "number",
  "name",
  "text",
  "local",
  "constant",
  "function",
  "defined",
  "open",
  "root",
  "bar",
]);

/** Whether a part is an array even in a problem that declares none, so that the [0] of solve(A, b)[0] is no factor. */
const isSurelyArray = (tree: Tree) =>
  tree.type === "index" || (tree.type === "call" && ["solve", "vcat", "linspace"].includes(tree.name));

class Parser {
  private readonly tokens: Token[];
  /** The brackets that are open, outermost first. */
  private readonly openers: Token[] = [];
  private position = 0;
  private depth = 0;

  constructor(
    private readonly formula: Formula,
    private readonly indexed: boolean,
  ) {
    this.tokens = formula.tokens;
  }

  whole(): Tree {
    const tree = this.loop();
    if (this.next) throw this.stray(this.next);
    return tree;
  }

  private get next(): Token | undefined {
    return this.tokens[this.position];
  }

  private get previous(): Token {
    return this.tokens[this.position - 1];
  }

  private sees(kind: TokenKind, text?: string): boolean {
    const { next } = this;
    return next?.kind === kind && (text === undefined || next.text === text);
  }

  private take(kind: TokenKind, text?: string): Token | undefined {
    return this.sees(kind, text) ? this.tokens[this.position++] : undefined;
  }

  private written(token: Token): string {
    return this.formula.source.slice(token.start, token.end);
  }

  private fault(token: { start: number } | undefined, problem: string, ending?: string) {
    return faultAt(this.formula, token?.start ?? this.formula.source.length, problem, ending);
  }

  /** From the start of an earlier part to the end of the last token read. */
  private since({ start }: { start: number }) {
    return { start, end: this.previous.end };
  }

  private deepen(token: Token): void {
    if (++this.depth > LIMITS.formulaDepth)
      throw this.fault(token, `The nesting passes the limit of ${LIMITS.formulaDepth} levels`);
  }

  private nested(token: Token, read: () => Tree): Tree {
    this.deepen(token);
    const tree = read();
    this.depth--;
    return tree;
  }

  /** The error for a token that follows a whole expression. */
  private stray(token: Token) {
    const { kind, text } = token;
    const opener = this.openers.at(-1);
    if (kind === "comma") {
      const inNumber = /^\d,\d/.test(this.formula.source.slice(token.start - 1, token.end + 1));
      const advice = inNumber ? "write numbers as in 1234.5" : "give each constraint a string of its own";
      return this.fault(token, "Unexpected comma", `; ${advice}.`);
    }
    if (kind === "close" && !opener) return this.fault(token, `Unmatched "${text}"`);
    if (kind === "close" && opener)
      return this.fault(token, `Unexpected "${text}"`, `, where "${CLOSERS[opener.text]}" should be.`);
    if (kind === "colon") return this.colonRange(token);
    return this.fault(token, `Unexpected "${this.written(token)}"`);
  }

  private colonRange(colon: Token) {
    const ending = "; write a..b to include b, as MATLAB's a:b does, or a..b-1 to leave it out, as Python's does.";
    return this.fault(colon, `Ambiguous range with ":"`, ending);
  }

  private loop(): Tree {
    const body = this.expression();
    if (!this.sees("keyword", "for")) return body;
    const clauses: Clause[] = [];
    const moreAfterComma = () => this.sees("comma") && this.tokens[this.position + 2]?.text === "in";
    while (this.sees("keyword", "for") || moreAfterComma()) {
      this.deepen(this.tokens[this.position++]);
      const index = this.take("local");
      if (!index || !this.take("keyword", "in"))
        throw this.fault(this.next, `A "for" is malformed`, "; write it as in for i in 0..n-1, j in 0..i.");
      clauses.push({ index, over: this.range() });
    }
    const condition = this.take("keyword", "if") && this.logic("or");
    this.depth -= clauses.length;
    return { type: "loop", body, clauses, condition, ...this.since(body) };
  }

  private expression(): Tree {
    const condition = this.logic("or");
    const mark = this.take("question");
    if (!mark) return condition;
    const then = this.nested(mark, () => this.expression());
    if (!this.take("colon")) throw this.fault(this.next, `The ":" of a conditional is missing`);
    const otherwise = this.nested(mark, () => this.expression());
    return { type: "conditional", condition, then, otherwise, ...this.since(condition) };
  }

  private logic(word: "or" | "and"): Tree {
    const operand = () => (word === "or" ? this.logic("and") : this.negation());
    const operands = [operand()];
    const operator = this.next!;
    while (this.take("keyword", word)) operands.push(operand());
    return operands.length === 1 ? operands[0] : { type: "logic", operator, operands, ...this.since(operands[0]) };
  }

  private negation(): Tree {
    const operator = this.take("keyword", "not");
    if (!operator) return this.comparison();
    const operands = [this.nested(operator, () => this.negation())];
    return { type: "logic", operator, operands, ...this.since(operator) };
  }

  private comparison(): Tree {
    const sides = [this.side()];
    const relations: Token[] = [];
    while (this.take("relation")) {
      relations.push(this.previous);
      sides.push(this.side());
    }
    return sides.length === 1 ? sides[0] : { type: "comparison", sides, relations, ...this.since(sides[0]) };
  }

  private side(): Tree {
    const then = this.range();
    const word = this.take("keyword", "if");
    if (!word) return then;
    const condition = this.nested(word, () => this.logic("or"));
    if (!this.take("keyword", "else"))
      throw this.fault(word, `An "if" has no "else"`, `; to leave members out, put the "if" after the "for".`);
    const otherwise = this.nested(word, () => this.side());
    return { type: "conditional", condition, then, otherwise, ...this.since(then) };
  }

  private range(): Tree {
    const first = this.next;
    const from = this.sees("range") ? undefined : this.sum();
    if (!this.take("range")) return from!;
    const to = this.sees("close") || this.sees("comma") ? undefined : this.sum();
    return { type: "range", from, to, ...this.since(first!) };
  }

  private takeSign(): Token | undefined {
    return this.take("operator", "+") ?? this.take("operator", "-");
  }

  private sum(): Tree {
    const first = this.product();
    const terms = [{ negative: false, at: first.start, operand: first }];
    for (let sign; (sign = this.takeSign());)
      terms.push({ negative: sign.text === "-", at: sign.start, operand: this.product() });
    return terms.length === 1 ? first : { type: "sum", terms, ...this.since(first) };
  }

  private product(): Tree {
    const first = this.signed();
    const factors: Factor[] = [];
    for (let token; (token = this.next);) {
      let operator: Factor["operator"] = "*";
      if (token.kind === "operator" && "*/@%".includes(token.text)) {
        operator = (/^[.⊙∘]/.test(this.written(token)) ? `.${token.text}` : token.text) as Factor["operator"];
        this.position++;
      } else if (this.startsFactor(token)) this.checkImplicitProduct(token, factors.at(-1), first);
      else break;
      factors.push({ operator, at: token.start, operand: this.signed() });
    }
    return factors.length === 0 ? first : { type: "product", first, factors, ...this.since(first) };
  }

  private startsFactor({ kind, text }: Token): boolean {
    return VALUE_STARTS.has(kind) && !(kind === "bar" && this.openers.at(-1)?.text === text);
  }

  private checkImplicitProduct(token: Token, last: Factor | undefined, first: Tree): void {
    const { previous, tokens, position } = this;
    if (token.kind === "number") throw this.fault(token, `An operator is missing before ${this.written(token)}`);
    const spaced = previous.end < token.start;
    if (last?.operator.endsWith("/")) {
      // With a space, "1/2 x" is half of x to every reader. "1/2x" and "a/b c" are read both ways.
      const fraction =
        tokens[position - 2].text === "/" && previous.kind === "number" && tokens[position - 3].kind === "number";
      if (!(fraction && spaced))
        throw this.fault(token, "Ambiguous product after a division", "; write a/(b*c) or (a/b)*c.");
    }
    let factor = last?.operand ?? first;
    while (factor.type === "sign") factor = factor.operand;
    const isWord = ["name", "local", "constant"].includes(token.kind);
    if (factor.type === "power" && !spaced && previous.kind !== "close" && isWord)
      throw this.fault(token, "Ambiguous product after a power", "; write a^(b*c) or a^b * c.");
  }

  private signed(): Tree {
    const sign = this.takeSign();
    if (!sign) return this.power();
    const operand = this.nested(sign, () => this.signed());
    return { type: "sign", negative: sign.text === "-", operand, ...this.since(sign) };
  }

  private power(): Tree {
    const base = this.postfixed();
    const caret = this.take("operator", "^");
    if (!caret) return base;
    const exponent = this.nested(caret, () => this.signed());
    const entrywise = /^[.*]/.test(this.written(caret));
    return { type: "power", base, exponent, at: caret.start, entrywise, ...this.since(base) };
  }

  private postfixed(): Tree {
    let tree = this.primary();
    const { depth } = this;
    for (let token; (token = this.next);) {
      const indexes =
        (this.indexed || isSurelyArray(tree)) &&
        this.sees("open", "[") &&
        (token.start === tree.end || this.formula.step);
      if (this.take("transpose"))
        tree = { type: "transpose", operand: tree, numpy: token.text === ".T", ...this.since(tree) };
      else if (indexes && this.previous.kind !== "number")
        tree = { type: "index", target: tree, indices: this.enclosed(() => this.subscript()), ...this.since(tree) };
      else break;
      this.deepen(token);
    }
    this.depth = depth;
    return tree;
  }

  private subscript(): Tree {
    const colon = this.take("colon");
    if (!colon) return this.expression();
    if (!this.sees("close") && !this.sees("comma")) throw this.colonRange(colon);
    return { type: "range", ...this.since(colon) };
  }

  /** What stands between the next token, which opens a bracket, and its partner. */
  private enclosed(item: () => Tree, takesCommas = true, rowStarts?: number[]): Tree[] {
    const opener = this.tokens[this.position++];
    this.deepen(opener);
    this.openers.push(opener);
    const items = this.formula.step && this.sees("close") ? [] : [item()];
    while (takesCommas && (this.take("comma") || (rowStarts && this.take("semicolon")))) {
      if (this.previous.kind === "semicolon") rowStarts!.push(items.length);
      items.push(item());
    }
    if (!this.next) throw this.fault(opener, `Unclosed "${opener.text}"`);
    if (!this.take(opener.kind === "bar" ? "bar" : "close", CLOSERS[opener.text])) throw this.stray(this.next);
    this.openers.pop();
    this.depth--;
    return items;
  }

  private primary(): Tree {
    const token = this.next;
    if (!token) throw this.fault(token, "A value is missing");
    const { kind, text } = token;
    if (!VALUE_STARTS.has(kind)) throw this.fault(token, `A value is missing before "${this.written(token)}"`);
    if (kind === "open") return this.bracket(token);
    if (kind === "bar") {
      if (this.previous?.kind === "bar" && this.previous.end === token.start)
        throw this.fault(this.previous, "Ambiguous double bars", "; write abs(…) or norm(…).");
      const args = this.enclosed(() => this.expression(), false);
      return { type: "call", name: text === "|" ? "abs" : "norm", defined: false, args, ...this.since(token) };
    }
    this.position++;
    if (kind === "root") return { type: "call", name: text, defined: false, ...this.radicand(token) };
    if (kind === "function" || kind === "defined") return this.call(token);
    return { type: "leaf", token, ...this.since(token) };
  }

  private bracket(opener: Token): Tree {
    const isFactor = ["number", "name", "local", "constant", "close"].includes(this.previous?.kind);
    const rowStarts: number[] = [];
    const items = this.enclosed(() => this.loop(), opener.text === "[", rowStarts);
    if (this.formula.step && opener.text === "[") return { type: "list", items, rowStarts, ...this.since(opener) };
    if (items.length === 0) throw this.fault(this.previous, `A value is missing before "${this.previous.text}"`);
    // Those who part entries by spaces write neither 2[a -b] nor [a -b]^2 for a vector.
    const isBase = this.sees("operator", "^") && !/^\./.test(this.written(this.next!));
    const mayBeVector = this.indexed && items.length === 1 && !isFactor && !isBase;
    const gaps = opener.text === "[" ? items.map((item) => this.gapIn(item, mayBeVector)) : [];
    const rest = { gap: gaps.find((gap) => gap !== undefined), ...this.since(opener) };
    return items.length > 1 ? { type: "list", items, ...rest } : { type: "bracket", content: items[0], ...rest };
  }

  /**
   * Where a space may part two entries in square brackets: before a sign that touches its term, or for the * of a
   * product. Unless the whole may be a vector, only numbers look like that, since [x -1] may as well be a bracket.
   */
  private gapIn(item: Tree, mayBeVector: boolean): number | undefined {
    const { source } = this.formula;
    const followsSpace = (at: number) => /\s/.test(source[at - 1]);
    if (!mayBeVector && /[^-−+\d\s.eE]|(?<![\d.])[eE]/.test(source.slice(item.start, item.end))) return undefined;
    if (item.type === "sum")
      return item.terms.find(({ at, operand }, k) => k > 0 && followsSpace(at) && operand.start === at + 1)?.at;
    if (item.type !== "product") return undefined;
    return item.factors.find(({ at, operand }) => operand.start === at && followsSpace(at))?.at;
  }

  private radicand(root: Token) {
    const [under, after] = [this.next, this.tokens[this.position + 1]];
    const runsOn = after?.start === under?.end && ["name", "local", "constant", "function"].includes(after?.kind);
    const isWord = ["number", "name", "local", "constant"].includes(under?.kind ?? "");
    if (under?.kind !== "open" && (!isWord || runsOn || after?.text === "^"))
      throw this.fault(root, "Ambiguous root", "; put brackets round what is under it.");
    return { args: [isWord ? this.postfixed() : this.primary()], ...this.since(root) };
  }

  private call(token: Token): Tree {
    if (!this.sees("open")) throw this.fault(token, `The function "${token.text}" has no brackets`);
    let axis: Tree | undefined;
    const argument = () => {
      if (!this.take("keyword", "axis")) return this.loop();
      this.position++;
      return (axis = this.sum());
    };
    const args = this.enclosed(argument).filter((arg) => arg !== axis);
    const span = this.since(token);
    if (token.kind === "defined" || !["if", "ifelse", "where"].includes(token.text))
      return { type: "call", name: token.text, defined: token.kind === "defined", args, axis, ...span };
    if (args.length !== 3 || axis)
      throw this.fault(
        token,
        `"${quoted(this.formula, span)}" is not a conditional`,
        `; write ${token.text}(condition, a, b).`,
      );
    return {
      type: "conditional",
      condition: args[0],
      then: args[1],
      otherwise: args[2],
      ...span,
    } satisfies TreeOf<"conditional">;
  }
}

/** In a problem without arrays, x[y + 1] is a product. Where `indexed` is set, it is an entry of x. */
export function parse(formula: Formula, indexed: boolean): Tree {
  return new Parser(formula, indexed).whole();
}
