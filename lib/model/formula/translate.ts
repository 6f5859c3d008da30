// From mathjs's tree to nodes of the expression graph.
import { suggestion } from "../../support/errors.js";
import { counted } from "../checks.js";
import { Op } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import { FUNCTIONS } from "./functions.js";
import { parse, type Tree } from "./mathjs-parser.js";
import type { NameList } from "./names.js";
import { faultAt, type Formula, type Token } from "./tokens.js";

export interface Scope {
  builder: GraphBuilder;
  variables: NameList;
  parameters: NameList;
}

const significantDigits = (decimal: string) => decimal.replace(/e.*|\./gi, "").replace(/^0+|0+$/g, "");

/** The operands of a chain such as a + b − c, from the left. A loop, since the tree is as deep as the chain is long. */
function chain(tree: Tree, operators: string): { op: string; operand: Tree }[] {
  const links = [];
  while (tree.type === "operator" && tree.args.length === 2 && operators.includes(tree.op)) {
    links.push({ op: tree.op, operand: tree.args[1] });
    tree = tree.args[0];
  }
  links.push({ op: operators[0], operand: tree });
  return links.reverse();
}

class Translator {
  private readonly builder: GraphBuilder;

  constructor(
    private readonly formula: Formula,
    private readonly scope: Scope,
  ) {
    this.builder = scope.builder;
  }

  /** ±∞, for a side of a relation that is nothing else. */
  infinity(tree: Tree): number | undefined {
    if (tree.type === "operator" && tree.args.length === 1) {
      const value = this.infinity(tree.args[0]);
      return value !== undefined && tree.op === "-" ? -value : value;
    }
    return this.isConstant(tree, "Infinity") ? Infinity : undefined;
  }

  node(tree: Tree): number {
    const { builder } = this;
    if (tree.type === "parenthesis") return this.node(tree.content);
    if (tree.type === "symbol") return this.leaf(this.token(tree));
    if (tree.type === "function") return this.call(this.token(tree.callee), tree.args);
    const [first, second] = tree.args;
    if (!second) return tree.op === "-" ? builder.unary(Op.Negate, this.node(first)) : this.node(first);
    if (tree.op !== "^") return tree.op === "+" || tree.op === "-" ? this.sum(tree) : this.product(tree);
    if (this.isConstant(first, "e")) return builder.unary(Op.Exp, this.node(second));
    return builder.binary(Op.Power, this.node(first), this.node(second));
  }

  private token(symbol: { name: string }): Token {
    return this.formula.tokens[Number(symbol.name.slice(1))];
  }

  private isConstant(tree: Tree, name: string): boolean {
    return tree.type === "symbol" && this.token(tree).kind === "constant" && this.token(tree).text === name;
  }

  private sum(tree: Tree): number {
    const { builder } = this;
    const links = chain(tree, "+-");
    const terms = links.map(({ operand }) => this.node(operand));
    if (links.length === 2 && links[1].op === "-") return builder.binary(Op.Subtract, terms[0], terms[1]);
    const signed = terms.map((term, i) => (links[i].op === "-" ? builder.unary(Op.Negate, term) : term));
    return builder.list(Op.Sum, signed);
  }

  private product(tree: Tree): number {
    const [first, ...rest] = chain(tree, "*/");
    let product = this.node(first.operand);
    for (const { op, operand } of rest)
      product = this.builder.binary(op === "*" ? Op.Multiply : Op.Divide, product, this.node(operand));
    return product;
  }

  private call({ kind, text, start }: Token, args: Tree[]): number {
    const entry = FUNCTIONS.get(kind === "bar" ? "abs" : text);
    if (!entry)
      throw faultAt(this.formula, start, `Unknown function "${text}"`, suggestion(text, [...FUNCTIONS.keys()]));
    const { least, most } = entry;
    if (args.length < least || args.length > most) {
      const wanted = least === most ? least : most === Infinity ? `at least ${least}` : `${least} or ${most}`;
      const given = counted(args.length, "argument");
      throw faultAt(this.formula, start, `"${text}" is given ${given}`, `, but takes ${wanted}.`);
    }
    const nodes = args.map((arg) => this.node(arg));
    return entry.build(this.builder, nodes);
  }

  private leaf({ kind, text, start }: Token): number {
    const { builder, variables, parameters } = this.scope;
    if (kind === "name") {
      const parameter = parameters.indexOf(text);
      return parameter === undefined ? builder.variable(variables.indexOf(text)!) : builder.parameter(parameter);
    }
    if (kind === "constant") {
      if (text !== "Infinity") return builder.constant(text === "pi" ? Math.PI : Math.E, text);
      throw faultAt(this.formula, start, "Unexpected infinity", "; it can only stand for a limit that is absent.");
    }
    const value = Number(text);
    const digits = significantDigits(text);
    if (value === Infinity || (value === 0 && digits !== ""))
      throw faultAt(this.formula, start, "A number outside the range of doubles");
    return builder.constant(value, digits === significantDigits(String(value)) ? undefined : text);
  }
}

/** The node of an expression that `sidesOf` wrote. */
export function translate(side: string, formula: Formula, scope: Scope): number {
  return new Translator(formula, scope).node(parse(side));
}

/** The same for a side of a relation, which may also be ±Infinity. */
export function translateSide(side: string, formula: Formula, scope: Scope): number {
  const translator = new Translator(formula, scope);
  const tree = parse(side);
  return translator.infinity(tree) ?? translator.node(tree);
}
