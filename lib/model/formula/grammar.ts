// Checks the order of a formula's tokens, and writes it out again in the small part of mathjs's language that we use.
// Each name and number becomes "t" and its token's index. So no name is special to mathjs, no literal is rounded,
// and each node of the tree leads back to a place in the user's text.
import { LIMITS } from "../../support/limits.js";
import { faultAt, type Formula, type Token } from "./tokens.js";

/** The expressions of a formula, with the relations between them. */
export interface Sides {
  sides: string[];
  relations: Token[];
}

/** The state inside one pair of brackets. */
interface Level {
  opener?: Token;
  isCall?: boolean;
  /** The "/" whose divisor is being read, by its index. */
  divide?: number;
  /** The signs and powers that wait for the value being read. */
  pending: number;
  inExponent?: boolean;
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}", "|": "|" };

class Writer {
  private readonly result: Sides = { sides: [], relations: [] };
  private readonly levels: Level[] = [{ pending: 0 }];
  private readonly tokens: Token[];
  private text = "";
  private depth = 0;
  private wantsValue = true;

  constructor(private readonly formula: Formula) {
    this.tokens = formula.tokens;
  }

  write(): Sides {
    this.tokens.forEach((token, i) => this.read(token, i));
    if (this.wantsValue) throw faultAt(this.formula, this.formula.source.length, "A value is missing");
    const { opener } = this.level;
    if (opener) throw this.fault(opener, `Unclosed "${opener.text}"`);
    this.result.sides.push(this.text);
    return this.result;
  }

  private get level(): Level {
    return this.levels[this.levels.length - 1];
  }

  private fault(token: Token, problem: string, ending?: string) {
    return faultAt(this.formula, token.start, problem, ending);
  }

  private written(token: Token): string {
    return this.formula.source.slice(token.start, token.end);
  }

  private read(token: Token, i: number): void {
    const { kind, text } = token;
    const closesBar = kind === "bar" && !this.wantsValue && this.level.opener?.kind === "bar";
    if (kind === "operator" && this.wantsValue && (text === "-" || text === "+")) {
      this.nest(token);
      this.text += text;
    } else if (kind === "operator" || kind === "relation" || kind === "comma" || kind === "close" || closesBar) {
      if (this.wantsValue) throw this.fault(token, `A value is missing before "${this.written(token)}"`);
      if (kind === "operator") this.operator(token, i);
      else if (kind === "relation") this.relation(token);
      else if (kind === "comma") this.comma(token);
      else this.close(token);
    } else {
      if (!this.wantsValue) this.implicitProduct(token, i);
      this.value(token, i);
    }
  }

  private value(token: Token, i: number): void {
    const { kind } = token;
    const [previous, next] = [this.tokens[i - 1], this.tokens[i + 1]];
    if (kind === "open" || kind === "bar") {
      if (kind === "bar" && previous?.kind === "bar" && previous.end === token.start)
        throw this.fault(previous, "Ambiguous double bars", "; write abs(…) or hypot(…).");
      this.nest(token);
      this.levels.push({ opener: token, isCall: previous?.kind === "function", pending: 0 });
      this.text += kind === "bar" ? `t${i}(` : "(";
    } else if (kind === "function") {
      if (next?.kind !== "open") throw this.fault(token, `The function "${token.text}" has no brackets`);
      this.text += `t${i}`;
    } else if (kind === "root") {
      if (!["number", "name", "constant", "open"].includes(next?.kind)) throw this.ambiguousRoot(token);
      this.text += `t${i}`;
    } else if (previous?.kind === "root") {
      const runsOn = next?.start === token.end && ["name", "constant", "function"].includes(next.kind);
      if (runsOn || next?.text === "^") throw this.ambiguousRoot(previous);
      this.text += `(t${i})`;
      this.wantsValue = false;
    } else {
      this.text += `t${i}`;
      this.wantsValue = false;
    }
  }

  private ambiguousRoot(root: Token) {
    return this.fault(root, "Ambiguous root", "; put brackets round what is under it.");
  }

  private implicitProduct(token: Token, i: number): void {
    const previous = this.tokens[i - 1];
    if (token.kind === "number") throw this.fault(token, `An operator is missing before ${this.written(token)}`);
    const spaced = previous.end < token.start;
    const { divide, inExponent } = this.level;
    // With a space, "1/2 x" is half of x to every reader. "1/2x" and "a/b c" are read both ways.
    const fraction = divide === i - 2 && previous.kind === "number" && this.tokens[i - 3].kind === "number";
    if (divide !== undefined && !(fraction && spaced))
      throw this.fault(token, "Ambiguous product after a division", "; write a/(b*c) or (a/b)*c.");
    if (inExponent && !spaced && previous.kind !== "close" && (token.kind === "name" || token.kind === "constant"))
      throw this.fault(token, "Ambiguous product after a power", "; write a^(b*c) or a^b * c.");
    this.endFactor("*");
  }

  private operator(token: Token, i: number): void {
    if (token.text === "^") {
      this.nest(token);
      this.level.inExponent = true;
      this.text += "^";
      this.wantsValue = true;
      return;
    }
    this.endFactor(token.text);
    if (token.text === "/") this.level.divide = i;
  }

  private relation(token: Token): void {
    const { opener } = this.level;
    if (opener) throw this.fault(opener, `Unclosed "${opener.text}"`, ` before "${this.written(token)}".`);
    this.endFactor("");
    this.result.sides.push(this.text);
    this.result.relations.push(token);
    this.text = "";
  }

  private comma(token: Token): void {
    if (this.level.isCall) return this.endFactor(",");
    const inNumber = /^\d,\d/.test(this.formula.source.slice(token.start - 1, token.end + 1));
    const advice = inNumber ? "write numbers as in 1234.5" : "give each constraint a string of its own";
    throw this.fault(token, "Unexpected comma", `; ${advice}.`);
  }

  private close(token: Token): void {
    const { opener } = this.level;
    if (!opener) throw this.fault(token, `Unmatched "${token.text}"`);
    if (CLOSERS[opener.text] !== token.text)
      throw this.fault(token, `Unexpected "${token.text}"`, `, where "${CLOSERS[opener.text]}" should be.`);
    this.depth -= this.levels.pop()!.pending + 1;
    this.level.pending--;
    this.text += ")";
  }

  private nest(token: Token): void {
    this.level.pending++;
    if (++this.depth > LIMITS.formulaDepth)
      throw this.fault(token, `The nesting passes the limit of ${LIMITS.formulaDepth} levels`);
  }

  private endFactor(operator: string): void {
    const { level } = this;
    this.depth -= level.pending;
    level.pending = 0;
    level.divide = undefined;
    level.inExponent = false;
    this.text += operator;
    this.wantsValue = true;
  }
}

export function sidesOf(formula: Formula): Sides {
  return new Writer(formula).write();
}
