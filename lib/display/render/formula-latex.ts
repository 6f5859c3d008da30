// A formula typeset as it was written: wᵀΣw, and Σ with its range, and not what they expand to.
import type { Token } from "../../model/formula/tokens.js";
import { isConstant, withoutBrackets, type Clause, type Tree, type TreeOf } from "../../model/formula/tree.js";
import { byName } from "../../support/words.js";
import { num } from "../toolkit/text.js";
import { latexText } from "./escape.js";
import {
  atom,
  Binding,
  bracketed,
  BREAK,
  ELLIPSIS,
  latexWidth,
  symbolLatex,
  unbroken,
  type Piece,
} from "./expression-latex.js";

/** Of a longer sum, product or list, only the ends are written. */
const MOST_ITEMS = 12;
const MOST_PARTS = 300;

const RELATIONS: Record<string, string> = {
  "<=": "\\le",
  ">=": "\\ge",
  "==": "=",
  "<": "\\lt",
  ">": "\\gt",
  "!=": "\\ne",
};
const CONSTANTS: Record<string, string> = { pi: "\\pi ", e: "\\mathrm{e}", Infinity: "\\infty " };

/** The functions of one argument that are not written as `name(…)`: the LaTeX before and after it. */
const WRAPPERS = byName([
  ["abs fabs", ["\\left|", "\\right|"]],
  ["sqrt", ["\\sqrt{", "}"]],
  ["cbrt", ["\\sqrt[3]{", "}"]],
  ["floor", ["\\left\\lfloor ", "\\right\\rfloor "]],
  ["ceil", ["\\left\\lceil ", "\\right\\rceil "]],
]);

const NAMES = byName([
  ["log ln", "\\ln"],
  ["log10", "\\log_{10}"],
  ["log2", "\\log_2"],
  ["asin", "\\arcsin"],
  ["acos", "\\arccos"],
  ["atan", "\\arctan"],
  ["gamma", "\\Gamma"],
  ["lgamma gammaln loggamma", "\\ln\\Gamma"],
  ["normpdf", "\\varphi"],
  ["normcdf ndtr", "\\Phi"],
  ["lognormcdf normlogcdf log_ndtr", "\\ln\\Phi"],
  ["sign", "\\operatorname{sgn}"],
  ["det", "\\det"],
  ["logdet", "\\ln\\det"],
  ["trace", "\\operatorname{tr}"],
]);

/** The reductions whose ranges go under them. */
const OPERATORS = byName([
  ["sum", "\\sum"],
  ["prod", "\\prod"],
  ["min minimum", "\\min"],
  ["max maximum", "\\max"],
  ["mean", "\\operatorname*{mean}"],
  ["logsumexp", "\\operatorname*{logsumexp}"],
]);

const TRANSPOSE = "^{\\mathsf{T}}";

export function numberPiece(value: number): Piece {
  const latex = latexText(num(value, 7));
  return { latex, binding: latex.startsWith("-") ? Binding.Sum : latex.includes("^") ? Binding.Product : Binding.Atom };
}

/** Some items, with undefined for those that are left out. */
const elided = <T>(items: readonly T[]): (T | undefined)[] =>
  items.length > MOST_ITEMS ? [items[0], items[1], undefined, items.at(-1)] : [...items];

export const matrixLatex = (rows: string[][]): string =>
  `\\begin{bmatrix} ${rows.map((row) => row.join(" & ")).join(" \\\\ ")} \\end{bmatrix}`;

export class FormulaWriter {
  private budget = MOST_PARTS;

  /** `nameOf` writes a variable or a parameter, or the value of a template. */
  constructor(private readonly nameOf: (token: Token) => Piece = ({ text }) => atom(symbolLatex(text))) {}

  /** An expression or a relation, in parts that lines may be broken between. See `ExpressionWriter.parts`. */
  parts(whole: Tree, width: number): string[] {
    const tree = withoutBrackets(whole);
    if (tree.type === "comparison")
      return tree.sides.flatMap((side, k) => {
        const [first, ...rest] = this.parts(side, width);
        return [k === 0 ? first : `${RELATIONS[tree.relations[k - 1].text]} ${first}`, ...rest];
      });
    const terms = tree.type === "sum" ? this.signedTerms(tree) : [this.piece(tree).latex];
    return terms.flatMap((term) => (latexWidth(term) > width ? term.split(BREAK) : [unbroken(term)]));
  }

  /** The indices of a family, as in "i = 0, …, N − 1", and then its condition. */
  ranges({ clauses, condition }: TreeOf<"loop">): string {
    const ranges = clauses.map(({ index, over }) => {
      const range = withoutBrackets(over);
      return `${symbolLatex(index.text)} ${range.type === "range" ? `= ${this.span(range, ", \\ldots, ")}` : `\\in ${this.free(over)}`}`;
    });
    return [...ranges, ...(condition ? [this.free(condition)] : [])].join(";\\ ");
  }

  piece(tree: Tree): Piece {
    if (this.budget-- <= 0) return atom(ELLIPSIS);
    switch (tree.type) {
      case "leaf":
        return this.leaf(tree.token);
      case "bracket":
        return this.piece(tree.content);
      case "sign":
        return {
          latex: `${tree.negative ? "-" : "+"}${this.at(tree.operand, Binding.Operator)}`,
          binding: Binding.Sum,
        };
      case "sum":
        return { latex: this.signedTerms(tree).map(unbroken).join(BREAK), binding: Binding.Sum };
      case "product":
        return this.product(tree);
      case "power":
        return this.raised(tree.base, `^{${this.small(tree.exponent)}}`);
      case "transpose":
        return this.raised(tree.operand, TRANSPOSE);
      case "index":
        return this.index(tree);
      case "call":
        return this.call(tree);
      case "range":
        return atom(`(${this.span(tree, ", \\ldots, ")})`);
      case "list":
        return atom(this.list(tree));
      case "loop":
        return atom(`\\bigl(${this.free(tree.body)} : ${this.ranges(tree)}\\bigr)`);
      case "comparison":
        return { latex: this.parts(tree, Infinity).join(" "), binding: Binding.Relation };
      case "logic": {
        const word = tree.operator.text;
        const operands = elided(tree.operands).map((operand) => {
          if (!operand) return ELLIPSIS;
          return withoutBrackets(operand).type === "logic" ? bracketed(this.free(operand)) : this.free(operand);
        });
        return {
          latex: word === "not" ? `\\text{not } ${operands[0]}` : operands.join(`\\text{ ${word} }`),
          binding: Binding.Relation,
        };
      }
      case "conditional":
        return { latex: `\\begin{cases} ${this.cases(tree).join(" \\\\ ")} \\end{cases}`, binding: Binding.Operator };
    }
  }

  private free(tree: Tree): string {
    return unbroken(this.piece(tree).latex);
  }

  private at(tree: Tree, binding: Binding): string {
    const piece = this.piece(tree);
    return piece.binding < binding ? bracketed(piece.latex) : piece.latex;
  }

  /** An exponent or a subscript, in which a quotient is written with a slash. */
  private small(whole: Tree): string {
    const tree = withoutBrackets(whole);
    return tree.type === "product" ? unbroken(this.product(tree, true).latex) : this.free(tree);
  }

  private span({ from, to }: TreeOf<"range">, between: string): string {
    return [from, to].map((end) => (end ? this.small(end) : "")).join(between);
  }

  private leaf(token: Token): Piece {
    if (token.kind === "number") return numberPiece(Number(token.text));
    if (token.kind === "text") return atom(`{${latexText(token.text)}}`);
    if (token.kind === "constant") return atom(CONSTANTS[token.text]);
    return token.kind === "local" ? atom(symbolLatex(token.text)) : this.nameOf(token);
  }

  private raised(base: Tree, script: string): Piece {
    const piece = this.piece(base);
    const isBare = piece.binding === Binding.Atom || piece.binding === Binding.Subscript;
    return { latex: (isBare ? piece.latex : bracketed(piece.latex)) + script, binding: Binding.Power };
  }

  private signedTerms({ terms }: TreeOf<"sum">): string[] {
    return elided(terms).map((term, k) => {
      if (!term) return "+ \\cdots";
      const piece = this.piece(term.operand);
      const keepsBrackets =
        k > 0 && (piece.binding <= Binding.Sum || term.operand.type === "bracket") && piece.binding < Binding.Operator;
      const latex = keepsBrackets || piece.binding < Binding.Sum ? bracketed(piece.latex) : piece.latex;
      return k === 0 ? latex : `${term.negative ? "-" : "+"} ${latex}`;
    });
  }

  /** A leading minus stays outside a product, and makes the product bind like a sum. */
  private product({ first, factors }: TreeOf<"product">, slash = false): Piece {
    const negative = first.type === "sign" && first.negative;
    let sofar = this.piece(negative ? first.operand : first);
    const wrapped = (piece: Piece, least: Binding) => (piece.binding < least ? bracketed(piece.latex) : piece.latex);
    for (const factor of elided(factors)) {
      const next = factor ? this.piece(factor.operand) : atom(ELLIPSIS);
      const operator = factor?.operator ?? "*";
      if (operator.endsWith("/") && !slash) {
        sofar = { latex: unbroken(`\\frac{${sofar.latex}}{${next.latex}}`), binding: Binding.Product };
        continue;
      }
      const isJuxtaposed = operator === "*" || operator === "@";
      const isCompound =
        next.binding === Binding.Product && !next.latex.startsWith("\\frac") && factor?.operand.type === "bracket";
      const left = wrapped(sofar, Binding.Product);
      const right = isCompound
        ? bracketed(next.latex)
        : wrapped(next, isJuxtaposed ? Binding.Operator : operator === ".*" ? Binding.Product : Binding.Power);
      const needsDot = /^(\d|\\frac|\\mathit|\\text)/.test(right) || /\\(mathit|text)\{\w+\}$/.test(left);
      const sign = isJuxtaposed
        ? needsDot
          ? " \\cdot "
          : "\\,"
        : operator === ".*"
          ? " \\odot "
          : operator === "%"
            ? " \\bmod "
            : "/";
      const isOpen = isJuxtaposed && next.binding === Binding.Operator;
      sofar = { latex: left + sign + right, binding: isOpen || operator === "%" ? Binding.Operator : Binding.Product };
    }
    return negative ? { latex: `-${sofar.latex}`, binding: Binding.Sum } : sofar;
  }

  private index(tree: TreeOf<"index">): Piece {
    const { target: inner } = tree;
    const isRow = inner.type === "index" && inner.indices.length === 1 && inner.indices[0].type !== "range";
    const [target, indices] = isRow ? [inner.target, [...inner.indices, ...tree.indices]] : [inner, tree.indices];
    const subscripts = indices.map((index) =>
      index.type !== "range" ? this.small(index) : index.from || index.to ? this.span(index, "\\,..\\,") : ":",
    );
    const base = this.at(target, Binding.Atom);
    return {
      latex: `${/_\{.*\}$/.test(base) ? `{${base}}` : base}_{${subscripts.join(",")}}`,
      binding: Binding.Subscript,
    };
  }

  private items(trees: readonly Tree[]): string[] {
    return elided(trees).map((tree) => (tree ? this.free(tree) : "\\ldots"));
  }

  private list({ items }: TreeOf<"list">): string {
    if (items.length > MOST_ITEMS || !items.every((item) => item.type === "list"))
      return bracketed(this.items(items).join(", "));
    return matrixLatex(items.map((row) => this.items(row.items)));
  }

  private cases({ condition, then, otherwise }: TreeOf<"conditional">): string[] {
    const rest = withoutBrackets(otherwise);
    const first = `${this.free(then)} & \\text{if } ${this.free(condition)}`;
    return [first, ...(rest.type === "conditional" ? this.cases(rest) : [`${this.free(rest)} & \\text{otherwise}`])];
  }

  /** Σ with limits above and below; or for any other operator, or with a condition, all of them below. */
  private reduction(operator: string, { body, clauses, condition }: TreeOf<"loop">): Piece {
    const isLarge = operator === "\\sum" || operator === "\\prod";
    const limits = ({ index, over }: Clause): [string, string?] => {
      const [name, range] = [symbolLatex(index.text), withoutBrackets(over)];
      if (range.type !== "range" || !range.from || !range.to) return [`${name} \\in ${this.free(over)}`];
      const [from, to] = [this.small(range.from), this.small(range.to)];
      return isLarge ? [`${name}=${from}`, to] : [`${from} \\le ${name} \\le ${to}`];
    };
    const written = (under: string[], over?: string) =>
      `${operator}_{${under.length > 1 ? `\\substack{${under.join(" \\\\ ")}}` : under[0]}}${over ? `^{${over}}` : ""}`;
    const [all, filter] = [clauses.map(limits), condition ? [this.free(condition)] : []];
    const operators = isLarge
      ? all.map(([under, over], k) => written([under, ...(k === all.length - 1 ? filter : [])], over))
      : [written([...all.map(([under]) => under), ...filter])];
    return { latex: `${operators.join(" ")} ${this.at(body, Binding.Operator)}`, binding: Binding.Operator };
  }

  private call(call: TreeOf<"call">): Piece {
    const { name, defined, args, axis } = call;
    const [first, second] = args;
    const special = defined || axis ? undefined : name;
    const [operator, wrapper, operand] = [OPERATORS.get(special!), WRAPPERS.get(special!), withoutBrackets(first)];
    if (operator && args.length === 1 && operand.type === "loop") return this.reduction(operator, operand);
    if (special === "sum" || special === "prod")
      return { latex: `${operator} ${this.at(first, Binding.Operator)}`, binding: Binding.Operator };
    if (wrapper) return atom(wrapper[0] + this.free(first) + wrapper[1]);
    if (special === "transpose") return this.raised(first, TRANSPOSE);
    if (special === "dot")
      return {
        latex: `${this.raised(first, TRANSPOSE).latex}\\,${this.at(second, Binding.Power)}`,
        binding: Binding.Product,
      };
    if (special === "norm") {
      const order = second
        ? isConstant(second, "Infinity")
          ? "\\infty"
          : this.small(second)
        : call.ofMatrix
          ? "F"
          : "";
      return { latex: `\\left\\|${this.free(first)}\\right\\|${order && `_{${order}}`}`, binding: Binding.Subscript };
    }
    const list = [...this.items(args), ...(axis ? [`\\text{axis } ${this.free(axis)}`] : [])];
    const known = name === "log" && second ? undefined : NAMES.get(name);
    const head = defined ? symbolLatex(name) : (known ?? `\\operatorname{${name.replaceAll("_", "\\_")}}`);
    return atom(head + bracketed(args.length === 1 && !axis ? this.piece(first).latex : list.join(", ")));
  }
}
