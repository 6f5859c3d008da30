// An expression of the graph as a mathematician would write it.
import type { LeafNames } from "../../model/expression-text.js";
import { Op, type Graph } from "../../model/graph.js";
import { isInterpolation } from "../../model/interpolation.js";
import { num } from "../toolkit/text.js";
import { latexText } from "./escape.js";
import { GREEK_LETTERS } from "./latex-symbols.js";

const GREEK_COMMANDS = new Set([...GREEK_LETTERS.values(), "\\epsilon", "\\phi"]);

function wordLatex(word: string): string {
  if (/^([A-Za-z]|[-+\d,])+$/.test(word) && !/[A-Za-z][A-Za-z\d]/.test(word)) return word;
  if (GREEK_COMMANDS.has(`\\${word}`)) return `{\\${word}}`;
  return /^[A-Za-z][A-Za-z\d]*$/.test(word) ? `\\mathit{${word}}` : latexText(word);
}

/** A variable's name as a symbol: `x1`, `x_1` and `x[1]` have a subscript, and `theta` is θ. */
export function symbolLatex(name: string): string {
  const [, stem, ...indices] = /^(\p{L}+)(?:(\d+)|_([\p{L}\d]+)|\[([-+\p{L}\d, ]+)\])$/u.exec(name) ?? [];
  if (/\p{L}[\p{L}\d ]/u.test(indices[2] ?? "")) return `${wordLatex(stem)}_{${latexText(indices[2])}}`;
  const index = indices.find(Boolean)?.replaceAll(" ", "");
  return index
    ? `${wordLatex(stem)}_{${wordLatex(index)}}`
    : /^[\p{L}][\p{L}\d]*$/u.test(name)
      ? wordLatex(name)
      : latexText(name);
}

/** How tightly a piece holds together. A piece needs brackets inside one that binds more tightly. */
export enum Binding {
  Relation,
  Sum,
  /** Such as Σ, which takes in every factor to its right. */
  Operator,
  Product,
  Power,
  Subscript,
  Atom,
}

export interface Piece {
  latex: string;
  binding: Binding;
}

export const atom = (latex: string): Piece => ({ latex, binding: Binding.Atom });

const RELATIONS = new Map([
  [Op.Less, "\\lt"],
  [Op.LessOrEqual, "\\le"],
  [Op.Equal, "="],
  [Op.NotEqual, "\\ne"],
  [Op.And, "\\land"],
  [Op.Or, "\\lor"],
]);

/** The operators that are not written as `name(…)`: the LaTeX before and after the operand. */
const WRAPPERS = new Map([
  [Op.Abs, ["\\left|", "\\right|"]],
  [Op.Sqrt, ["\\sqrt{", "}"]],
  [Op.Cbrt, ["\\sqrt[3]{", "}"]],
  [Op.Floor, ["\\left\\lfloor ", "\\right\\rfloor "]],
  [Op.Ceil, ["\\left\\lceil ", "\\right\\rceil "]],
]);

const FUNCTION_NAMES = new Map([
  [Op.Log, "\\ln"],
  [Op.Log10, "\\log_{10}"],
  [Op.Log2, "\\log_2"],
  [Op.Asin, "\\arcsin"],
  [Op.Acos, "\\arccos"],
  [Op.Atan, "\\arctan"],
  [Op.Gamma, "\\Gamma"],
  [Op.LGamma, "\\ln\\Gamma"],
  [Op.NormPdf, "\\varphi"],
  [Op.NormCdf, "\\Phi"],
  [Op.LogNormCdf, "\\ln\\Phi"],
  [Op.Sign, "\\operatorname{sgn}"],
  [Op.LogAddExp, "\\operatorname{logsumexp}"],
]);

/** The terms to write of each sum, and the nodes of a whole expression: first in full, and if that is too long, in brief. */
const ATTEMPTS = [
  { mostTerms: 12, budget: 110 },
  { mostTerms: 4, budget: 200 },
];

/** Of a longer list, only the ends are ever written. */
const MOST_LISTED = ATTEMPTS[0].mostTerms;

export const ELLIPSIS = "\\cdots ";

/** Marks where a line may end: before a term of a sum that is not itself inside such a sum. */
export const BREAK = "\n";
export const unbroken = (latex: string): string => latex.replaceAll(BREAK, " ");

/** Fixed sizes, because a line cannot end between \left and \right. */
export const bracketed = (latex: string): string =>
  /\\(frac|begin|sum|prod)/.test(latex) ? `\\Bigl(${latex}\\Bigr)` : `(${latex})`;

/** Roughly how many symbols wide a formula is. */
export function latexWidth(latex: string): number {
  const shrunk = (factor: number) => (_: string, inner: string) => "m".repeat(Math.ceil(factor * latexWidth(inner)));
  return latex
    .replace(/\\begin\{bmatrix\}(.*?)(\\\\.*?)?\\end\{bmatrix\}/g, "[$1]")
    .replace(/\\mathsf\{T\}/g, "T")
    .replace(/[_^]\{([^{}]*)\}/g, shrunk(0.7))
    .replace(/\\(?:mathit|mathrm|operatorname|text)\{([^{}]*)\}/g, shrunk(0.9))
    .replace(/\\frac\{([^{}]*)\}\{([^{}]*)\}/g, (_, over, under) =>
      latexWidth(over) > latexWidth(under) ? over : under,
    )
    .replace(/\\(left|right|Big[lr]|frac|,)|[{}\s]/g, "")
    .replace(/\\[a-z]+|[-+=]/gi, "mm").length;
}

export class ExpressionWriter {
  /** The nodes that may still be written. This also bounds the depth of the recursion. */
  private budget = 0;
  private mostTerms = 0;

  constructor(
    private readonly graph: Graph,
    private readonly names: LeafNames,
    /** Gives the nodes that are better shown in some other way than by their operands. */
    private readonly override?: (node: number) => Piece | undefined,
  ) {}

  /** An expression in one piece, in brief. */
  whole(node: number): Piece {
    Object.assign(this, ATTEMPTS[1]);
    return this.piece(node);
  }

  /** An expression in parts that lines may be broken between: its terms, and those inside a term wider than `width`. */
  parts(node: number, width: number): string[] {
    const given = this.override?.(node);
    if (given) return latexWidth(given.latex) > width ? given.latex.split(BREAK) : [unbroken(given.latex)];
    let terms: string[] = [];
    for (const attempt of ATTEMPTS) {
      Object.assign(this, attempt);
      terms = this.isSum(node) ? this.signedTerms(node) : [this.piece(node).latex];
      if (this.budget > 0) break;
    }
    return terms.flatMap((term) => (latexWidth(term) > width ? term.split(BREAK) : [unbroken(term)]));
  }

  private isSum(node: number): boolean {
    return [Op.Add, Op.Subtract, Op.Sum].includes(this.graph.op[node]);
  }

  /** A numerator, denominator or exponent, in which a quotient is written with a slash. */
  private small(node: number): string {
    const { op, first, second } = this.graph;
    if (op[node] !== Op.Divide || this.budget-- <= 0) return unbroken(this.piece(node).latex);
    return unbroken(`${this.at(first[node], Binding.Product)}/${this.at(second[node], Binding.Power)}`);
  }

  private at(node: number, binding: Binding): string {
    const piece = this.piece(node);
    return piece.binding < binding ? bracketed(piece.latex) : piece.latex;
  }

  private signedTerms(sum: number): string[] {
    const { graph } = this;
    // A long sum is often a chain of binary sums down the left. The list is built backwards.
    const terms: { node: number; negative: boolean }[] = [];
    let node = sum;
    const isOpen = (op: Op) => graph.op[node] === op && (node === sum || !this.override?.(node));
    for (; isOpen(Op.Add) || isOpen(Op.Subtract); node = graph.first[node])
      terms.push({ node: graph.second[node], negative: graph.op[node] === Op.Subtract });
    const head = isOpen(Op.Sum) ? Array.from(graph.operands(node)) : [node];
    for (const operand of head.reverse()) terms.push({ node: operand, negative: false });
    terms.reverse();
    const isZero = (term: number): boolean => graph.op[term] === Op.Constant && graph.value[term] === 0;
    const present = terms.filter((term) => !isZero(term.node));
    const shown = present.length > this.mostTerms ? [...present.slice(0, 2), undefined, present.at(-1)] : present;
    const written = shown.map((term, i) => {
      if (!term) return "+ \\cdots";
      const latex = this.at(term.node, term.negative ? Binding.Product : Binding.Sum);
      return term.negative ? `- ${latex}` : i === 0 || latex.startsWith("-") ? latex : `+ ${latex}`;
    });
    return written.length > 0 ? written : ["0"];
  }

  private constant(node: number): Piece {
    const literal = this.graph.literals.get(node);
    if (literal === "pi" || literal === "e")
      return { latex: literal === "pi" ? "\\pi " : "\\mathrm{e}", binding: Binding.Atom };
    const latex = latexText(num(this.graph.value[node], 7));
    return {
      latex,
      binding: latex.startsWith("-") ? Binding.Sum : latex.includes("^") ? Binding.Product : Binding.Atom,
    };
  }

  /** A leading minus stays outside a product's brackets, and makes the product bind like a sum. */
  private product(left: number, right: number): Piece {
    const first = this.piece(left);
    const signed = first.latex.startsWith("-") && !this.isSum(left);
    const factor = first.binding < Binding.Product && !signed ? bracketed(first.latex) : first.latex;
    const second = this.at(right, Binding.Product);
    if (second === ELLIPSIS && factor.endsWith(ELLIPSIS)) return first;
    const dot = /^(\d|\\frac)/.test(second) || /\\mathit\{\w+\}$/.test(factor) || second.startsWith("\\mathit");
    const latex = /^-?1$/.test(factor) ? factor.slice(0, -1) + second : factor + (dot ? " \\cdot " : "\\,") + second;
    return { latex, binding: signed ? Binding.Sum : Binding.Product };
  }

  /** The arguments as they were written: a table is left out, and the pairs of a logsumexp are one list again. */
  private argumentsOf(node: number): number[] {
    const { op, first, second } = this.graph;
    if (isInterpolation(op[node])) return [first[node]];
    if (op[node] !== Op.LogAddExp) return Array.from(this.graph.operands(node));
    const terms: number[] = [];
    for (const pending = [node]; pending.length > 0 && terms.length <= MOST_LISTED;) {
      const next = pending.pop()!;
      if (op[next] === Op.LogAddExp) pending.push(second[next], first[next]);
      else terms.push(next);
    }
    if (terms.length <= MOST_LISTED) return terms;
    let last = node;
    while (op[last] === Op.LogAddExp) last = second[last];
    return [...terms, last];
  }

  private piece(node: number): Piece {
    const { graph, names } = this;
    if (this.budget-- <= 0) return atom(ELLIPSIS);
    const given = this.override?.(node);
    if (given) return given;
    const op: Op = graph.op[node];
    const [a, b] = [graph.first[node], graph.second[node]];
    const free = (operand: number): string => unbroken(this.piece(operand).latex);
    switch (op) {
      case Op.Constant:
        return this.constant(node);
      case Op.Variable:
        return atom(symbolLatex(names.variables[a]));
      case Op.Parameter:
        return atom(symbolLatex(names.parameterNames[a]));
      case Op.Add:
      case Op.Subtract:
      case Op.Sum:
        return { latex: this.signedTerms(node).map(unbroken).join(BREAK), binding: Binding.Sum };
      case Op.Negate:
        return { latex: `-${this.at(a, Binding.Product)}`, binding: Binding.Sum };
      case Op.Multiply:
        return this.product(a, b);
      case Op.Divide:
        return { latex: `\\frac{${this.small(a)}}{${this.small(b)}}`, binding: Binding.Product };
      case Op.Power:
        return { latex: `${this.at(a, Binding.Atom)}^{${this.small(b)}}`, binding: Binding.Power };
      case Op.XLogY:
        return { latex: `${this.at(a, Binding.Product)}\\ln${bracketed(free(b))}`, binding: Binding.Product };
      case Op.If: {
        const [condition, then, otherwise] = Array.from(graph.operands(node), free);
        const latex = `\\begin{cases} ${then} & \\text{if } ${condition} \\\\ ${otherwise} & \\text{otherwise} \\end{cases}`;
        return { latex, binding: Binding.Relation };
      }
    }
    const [relation, wrapper] = [RELATIONS.get(op), WRAPPERS.get(op)];
    if (relation)
      return { latex: `${this.at(a, Binding.Sum)} ${relation} ${this.at(b, Binding.Sum)}`, binding: Binding.Relation };
    if (wrapper) return atom(wrapper[0] + free(a) + wrapper[1]);
    const operands = this.argumentsOf(node);
    const list =
      operands.length > this.mostTerms ? [free(operands[0]), "\\ldots", free(operands.at(-1)!)] : operands.map(free);
    const name = FUNCTION_NAMES.get(op) ?? `\\operatorname{${Op[op].toLowerCase()}}`;
    return atom(name + bracketed(list.join(", ")));
  }
}
