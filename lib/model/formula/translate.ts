// From a formula's tree to nodes of the expression graph. Vectors, matrices and sums are expanded into their entries.
import { LIMITS } from "../../support/limits.js";
import { counted } from "../checks.js";
import { Op } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import { Labels, type Label } from "../labels.js";
import { labelled, sameShape, shapeText, type Shape } from "../shapes.js";
import { alongAxis, remainder, squaredNorm } from "./array-functions.js";
import {
  arrayOf,
  entrywise,
  isColumn,
  isLine,
  isSquare,
  matrixProduct,
  product,
  selection,
  stacked,
  transposed,
  type Entries,
  scaledArray,
} from "./arrays.js";
import { callOf } from "./calls.js";
import { conditionalOf } from "./conditionals.js";
import { entryOf, isText, shapeOf, Site, type Index, type NodeArray, type Value } from "./expansion.js";
import { loopOf, rangeOf, subscriptOf, wholeNumber } from "./loops.js";
import type { Argument, Expand, Scope, Translation } from "./scope.js";
import type { Formula, Token } from "./tokens.js";
import { infinityOf, isConstant, withoutBrackets, type Span, type Tree, type TreeOf } from "./tree.js";

/** Parts inside one another, through named subexpressions too. A level of brackets can take three. */
export const MOST_DEPTH: number = 4 * LIMITS.formulaDepth;

/** The parts that may give a text, or hand one on. */
const PASS_TEXTS: ReadonlySet<Tree["type"]> = new Set(["leaf", "bracket", "index", "call", "list", "loop"]);

const significantDigits = (decimal: string) => decimal.replace(/e.*|\./gi, "").replace(/^0+|0+$/g, "");

const isNumber = (tree: Tree, value: number) =>
  tree.type === "leaf" && tree.token.kind === "number" && Number(tree.token.text) === value;

function signedSum(builder: GraphBuilder, { terms }: TreeOf<"sum">, nodes: number[]): number {
  if (nodes.length === 2 && terms[1].negative) return builder.binary(Op.Subtract, nodes[0], nodes[1]);
  if (nodes.length === 2) return builder.binary(Op.Add, nodes[0], nodes[1]);
  const signed = nodes.map((node, k) => (terms[k].negative ? builder.unary(Op.Negate, node) : node));
  return builder.list(Op.Sum, signed);
}

/** Whether these are matrices that fit, and then a vector. From the right, such a product needs no product of matrices. */
function endsInVector(values: Value[]): values is NodeArray[] {
  const shapes = values.map(shapeOf);
  const fits = (shape: Shape, k: number) => shape.length === 2 && !isLine(shape) && shape[1] === shapes[k + 1][0];
  return isColumn(shapes.at(-1)!) && shapes.slice(0, -1).every(fits);
}

export class Translator implements Translation {
  parts = 0;
  readonly summed = new Set<Tree>();
  readonly totals = new Map<Tree, Shape>();
  private readonly builder: GraphBuilder;
  private readonly locals: (Index | Argument)[];
  /** The outermost of the locals that the part being translated uses. */
  private outermostUsed = Infinity;
  /** How many of the parts so far are arrays, or could be. */
  private arrays = 0;

  constructor(
    readonly formula: Formula,
    readonly scope: Scope,
    args: readonly Argument[] = [],
  ) {
    this.builder = scope.expansion.builder;
    this.locals = [...args];
  }

  site(at: number): Site {
    return new Site(this.scope.expansion, this.formula, at);
  }

  declare(index: Index): void {
    this.locals.push(index);
  }

  release(count: number): void {
    this.locals.length -= count;
  }

  local({ text, start }: Token): Index | Argument {
    const level = this.locals.findLastIndex(({ name }) => name === text);
    if (level < 0) throw this.site(start).fault(`The index "${text}" is used outside its for`);
    this.outermostUsed = Math.min(this.outermostUsed, level);
    return this.locals[level];
  }

  /** ±∞, for a side of a relation that is nothing else. */
  infinity(tree: Tree): number | undefined {
    return infinityOf(tree, (token) => this.binding(token).infinity);
  }

  value(tree: Tree): Expand {
    return this.part(tree, false);
  }

  valueOrText(tree: Tree): Expand {
    return this.part(tree, true);
  }

  private part(tree: Tree, mayBeText: boolean): Expand {
    const { expansion } = this.scope;
    const [outer, level] = [this.outermostUsed, this.locals.length];
    this.parts++;
    this.outermostUsed = Infinity;
    expansion.deepest = Math.max(expansion.deepest, ++expansion.depth);
    if (expansion.depth > MOST_DEPTH)
      throw this.site(tree.start).fault(`The nesting passes the limit of ${LIMITS.formulaDepth} levels`);
    const translated = this.translated(tree);
    const expand =
      mayBeText || !expansion.lists || !PASS_TEXTS.has(tree.type) ? translated : this.numeric(tree, translated);
    expansion.depth--;
    const sameForEveryMember = level > 0 && this.outermostUsed >= level;
    this.outermostUsed = Math.min(outer, this.outermostUsed);
    return sameForEveryMember ? expansion.once(expand) : expand;
  }

  /** Refuses texts, which only subscripts, comparisons, loops and the functions of `where` can take. */
  private numeric(tree: Tree, expand: Expand): Expand {
    return () => {
      const value = expand();
      const node = typeof value === "number" ? value : (value.nodes[0] ?? 0);
      if (!isText(node)) return value;
      const [site, text] = [this.site(tree.start), this.scope.expansion.textOf(node)];
      const whole = tree.type === "index" ? tree.target : tree;
      const binding = whole.type === "leaf" && whole.token.kind === "name" ? this.binding(whole.token) : undefined;
      throw binding?.notNumber?.(text) ?? site.notNumber(text, tree);
    };
  }

  array(tree: Tree, use: string): Expand {
    const before = this.arrays;
    const expand = this.value(tree);
    if (this.arrays > before) return expand;
    const site = this.site(tree.start);
    const advice = `; give a variable its size, as in variables: { x: 3 }.`;
    throw site.fault(`${use} takes a vector or a matrix, but "${site.text(tree)}" is a single number`, advice);
  }

  entries(tree: Tree): Expand<Entries> {
    const entries = tree.type === "leaf" && tree.token.kind === "name" && this.binding(tree.token).entries;
    if (entries) return () => entries;
    const expand = this.valueOrText(tree);
    let value: Value = 0;
    const at = (k: number) => entryOf(value, k);
    return () => ({ shape: shapeOf((value = expand())), at });
  }

  private binding(token: Token) {
    const binding = this.scope.binding(token, this.site(token.start));
    if (binding.entries?.shape.length !== 0) this.arrays++;
    return binding;
  }

  private translated(tree: Tree): Expand {
    if ("gap" in tree && tree.gap !== undefined && !this.formula.isStored)
      return this.spaced(tree, this.site(tree.gap));
    switch (tree.type) {
      case "leaf":
        return this.leaf(tree.token);
      case "bracket":
        return this.valueOrText(tree.content);
      case "sign":
        return tree.negative ? this.unary(Op.Negate, tree.operand) : this.value(tree.operand);
      case "sum":
        return this.sum(tree);
      case "product":
        return this.product(tree);
      case "power":
        return this.power(tree);
      case "transpose":
        return this.transpose(tree);
      case "call":
        if (tree.defined || ["ones", "zeros", "eye", "identity", "hcat", "vcat", "linspace"].includes(tree.name))
          this.arrays++;
        return callOf(this, tree);
      case "index":
        return this.index(tree);
      case "conditional":
        return conditionalOf(this, tree);
      case "range":
      case "list":
      case "loop":
        this.arrays++;
        return this.listed(tree);
      case "comparison":
        throw this.site(tree.relations[0].start).fault(
          "Unexpected relation",
          "; for a value, write a if condition else b.",
        );
      case "logic":
        throw this.site(tree.operator.start).fault(
          `Unsupported operator "${tree.operator.text}"`,
          "; it only joins conditions.",
        );
    }
  }

  /** Square brackets with a space that may part two entries. Round an array, as in [y -a t], they can only group. */
  private spaced(tree: Tree, site: Site): Expand {
    const ending = "; put commas between the entries of a vector, or write ( ) round a sum or a product.";
    const refusal = () => site.fault("Ambiguous space in square brackets", ending);
    if (tree.type !== "bracket") throw refusal();
    const expand = this.value(tree.content);
    this.arrays++;
    return () => {
      const value = expand();
      if (typeof value === "number") throw refusal();
      return value;
    };
  }

  private leaf(token: Token): Expand {
    const { builder } = this;
    const { expansion } = this.scope;
    const { kind, text, start } = token;
    if (kind === "name") return this.binding(token).value;
    if (kind === "local") {
      const local = this.local(token);
      if ("value" in local)
        return () =>
          typeof local.value === "number"
            ? (local.node ?? builder.constant(local.value))
            : expansion.nodeOfText(local.value);
      this.arrays++;
      return () => local.given;
    }
    if (kind === "text") {
      const { lists } = expansion;
      if (!lists) throw this.site(start).fault("Unexpected text", "; no parameter is a column of text.");
      const meant = !lists.has(text) && lists.closest(text);
      if (meant) throw this.site(start).fault(`No column has the text "${text}"`, `; did you mean "${meant}"?`);
      return () => expansion.nodeOfText(text);
    }
    if (kind === "constant") {
      if (text !== "Infinity") return () => builder.constant(text === "pi" ? Math.PI : Math.E, text);
      throw this.site(start).fault("Unexpected infinity", "; it can only stand for a limit that is absent.");
    }
    const value = Number(text);
    const digits = significantDigits(text);
    if (value === Infinity || (value === 0 && digits !== ""))
      throw this.site(start).fault("A number outside the range of doubles");
    const literal = digits === significantDigits(String(value)) ? undefined : text;
    return () => builder.constant(value, literal);
  }

  private unary(op: Op, operand: Tree): Expand {
    const [site, expand] = [this.site(operand.start), this.value(operand)];
    return () => {
      const value = expand();
      if (typeof value === "number") return this.builder.unary(op, value);
      if (op === Op.Negate) return scaledArray(site, value, (node) => this.builder.unary(op, node));
      return arrayOf(site, value.shape, (k) => this.builder.unary(op, value.nodes[k]));
    };
  }

  private sum(tree: TreeOf<"sum">): Expand {
    const spans = tree.terms.map(({ operand }) => operand);
    const terms = spans.map((operand) => this.value(operand));
    const [site, siteOf] = [this.site(tree.start), (k: number) => this.site(tree.terms[k].at)];
    const build = (nodes: number[]) => signedSum(this.builder, tree, nodes);
    return () =>
      entrywise(
        site,
        terms.map((term) => term()),
        spans,
        build,
        siteOf,
      );
  }

  private product(tree: TreeOf<"product">): Expand {
    const first = this.value(tree.first);
    const steps = tree.factors.map((factor, k) => {
      const before: Span = { start: tree.start, end: (tree.factors[k - 1]?.operand ?? tree.first).end };
      const spans: [Span, Span] = [before, factor.operand];
      const op = factor.operator === "*" ? Op.Multiply : factor.operator === "/" ? Op.Divide : undefined;
      return { ...factor, op, spans, site: this.site(factor.at), expand: this.value(factor.operand) };
    });
    const mayRegroup = steps.length > 1 && steps.every(({ operator }) => operator === "*" || operator === "@");
    return () => {
      let sofar = first();
      const known =
        mayRegroup && typeof sofar !== "number" ? [sofar, ...steps.map(({ expand }) => expand())] : undefined;
      if (known && endsInVector(known))
        return known.reduceRight((right, left) => matrixProduct(steps[0].site, left, right) as NodeArray);
      for (let k = 0; k < steps.length; k++) {
        const { operator, op, site, spans, expand } = steps[k];
        const next = known ? known[k + 1] : expand();
        if (op && typeof sofar === "number" && typeof next === "number") sofar = this.builder.binary(op, sofar, next);
        else if (operator === "%") sofar = this.remainder(site, [sofar, next], spans);
        else {
          if (operator === "*" && k === steps.length - 1) this.checkSummedProduct(tree, site, [sofar, next], spans);
          sofar = product(site, operator, sofar, next, spans);
        }
      }
      return sofar;
    };
  }

  /** In sum(C * X), NumPy's reading is the likely one. Only with square matrices would ours pass unnoticed. */
  private checkSummedProduct(tree: TreeOf<"product">, site: Site, values: Value[], spans: Span[]): void {
    const [left, right] = values.map(shapeOf);
    const factors = [tree.first, ...tree.factors.map(({ operand }) => operand)];
    if (!this.summed.has(tree) || !isSquare(left) || !sameShape(left, right)) return;
    if (factors.some(({ type }) => type === "transpose")) return;
    const [a, b] = spans.map((span) => site.text(span));
    const ending = `; write ${a} .* ${b} to multiply entry by entry, or ${a} @ ${b} for the matrix product.`;
    throw site.fault("Ambiguous product of two matrices", ending);
  }

  private remainder(site: Site, values: Value[], spans: Span[]): Value {
    return entrywise(site, values, spans, (nodes) => {
      if (nodes.some((node) => this.builder.varies(node)))
        throw site.fault(
          `Unexpected "%"`,
          "; a remainder can be taken of indices and parameters, but not of variables.",
        );
      const [a, b] = nodes.map((node, k) => site.numberOf(node, spans[k]));
      if (!Number.isFinite(remainder(a, b))) throw site.fault(`There is no remainder of ${a} by ${b}`);
      return this.builder.constant(remainder(a, b));
    });
  }

  private power(tree: TreeOf<"power">): Expand {
    if (isConstant(tree.base, "e")) return this.unary(Op.Exp, tree.exponent);
    const site = this.site(tree.at);
    const inner = withoutBrackets(tree.base);
    const isNorm = inner.type === "call" && inner.name === "norm" && !inner.defined;
    const isEuclidean = isNorm && (inner.args.length === 1 || (inner.args.length === 2 && isNumber(inner.args[1], 2)));
    if (isEuclidean && isNumber(withoutBrackets(tree.exponent), 2)) {
      const operand = this.array(inner.args[0], `"norm"`);
      const axis = inner.axis && wholeNumber(this, inner.axis);
      return () => alongAxis(site, "norm", operand(), axis?.(), (part) => squaredNorm(site, inner, part));
    }
    const [base, exponent] = [this.value(tree.base), this.value(tree.exponent)];
    const build = ([a, b]: number[]) => this.builder.binary(Op.Power, a, b);
    return () => {
      const [a, b] = [base(), exponent()];
      if (typeof a === "number" && typeof b === "number") return this.builder.binary(Op.Power, a, b);
      if (!tree.entrywise && isSquare(shapeOf(a))) {
        const [matrix, power] = [site.text(tree.base), site.text(tree.exponent)];
        const ending = `; write ${matrix} .^ ${power} for the power of each entry, or use * for a product of matrices.`;
        throw site.fault("Ambiguous power of a square matrix", ending);
      }
      return entrywise(site, [a, b], [tree.base, tree.exponent], build);
    };
  }

  private transpose({ operand, numpy, start }: TreeOf<"transpose">): Expand {
    const [site, expand] = [this.site(start), this.array(operand, "A transpose")];
    return () => {
      const value = expand();
      return typeof value === "number" || (numpy && value.shape.length === 1) ? value : transposed(site, value);
    };
  }

  private index(tree: TreeOf<"index">): Expand {
    // X[i][j] is X[i, j], and needs no copy of the row.
    const { target: inner, indices: last } = tree;
    const isRow = inner.type === "index" && inner.indices.length === 1 && last.length === 1;
    const site = this.site(tree.start);
    const [target, indices] = isRow ? [inner.target, [inner.indices[0], last[0]]] : [inner, last];
    const entries = this.entries(target);
    const subscripts = indices.map((index) => subscriptOf(this, index, target));
    const isSingle = subscripts.length === 1;
    const pick = (array: Entries, from: number, to: number, span: Span) => {
      const { shape } = array;
      if (to - from > shape.length) {
        const advice = shape.length === 0 ? "; for a product, write * before the bracket" : "";
        const given = counted(to - from, "index", "indices");
        throw site.fault(`"${site.text(span)}" is given ${given}`, `, but it is ${shapeText(shape)}${advice}.`);
      }
      const first = subscripts[from](shape, 0);
      return selection(site, array, to - from === 1 ? [first] : [first, subscripts[from + 1](shape, 1)], span);
    };
    return () => {
      const array = entries();
      if (isSingle && array.shape.length === 1) {
        // The x[i] of a long family takes this way a million times.
        const picked = subscripts[0](array.shape, 0);
        const isEntry = typeof picked === "number" && picked >= 0 && picked < array.shape[0];
        return isEntry ? array.at(picked) : selection(site, array, [picked], target);
      }
      if (!isRow || (array.shape.length === 2 && typeof subscripts[0](array.shape, 0) === "number"))
        return pick(array, 0, subscripts.length, target);
      const part = pick(array, 0, 1, target);
      return pick({ shape: shapeOf(part), at: (k) => entryOf(part, k) }, 1, 2, inner);
    };
  }

  private listed(tree: TreeOf<"range" | "list" | "loop"> & Tree): Expand {
    const site = this.site(tree.start);
    if (tree.type === "range") {
      const numbers = rangeOf(this, tree);
      return () => {
        const members = numbers();
        return arrayOf(site, [members.length], (k) => this.builder.constant(members[k]));
      };
    }
    if (tree.type === "loop") return this.comprehension(site, tree);
    const items = tree.items.map((item) => this.valueOrText(item));
    return () => {
      const values = items.map((item) => item());
      const loose = values.findIndex((value, k) => typeof value !== "number" && tree.items[k].type !== "list");
      if (loose < 0) return stacked(site, values, (k) => tree.items[k]);
      const ending = `: "${site.text(tree.items[loose])}" is ${shapeText(shapeOf(values[loose]))}. For vectors side by side, write hcat(a, b), and to join them, vcat(a, b).`;
      throw site.fault("A list takes single numbers, or rows in brackets", ending);
    };
  }

  /** The members of a `for` as a vector; or as a matrix, if they are vectors, or if two indices fill a rectangle. */
  private comprehension(site: Site, tree: TreeOf<"loop">): Expand {
    const run = loopOf(this, tree, (body) => this.valueOrText(body));
    return () => {
      const items: Value[] = [];
      const [rows, columns] = [new Set<Label>(), new Set<Label>()];
      run((body, labels) => {
        items.push(body());
        if (labels.length === 2) [rows, columns].forEach((seen, d) => seen.add(labels[d]));
        else if (labels.length === 1 && typeof labels[0] === "string") rows.add(labels[0]);
      });
      const array = stacked(site, items, () => tree.body);
      const isRectangle = items.length > 0 && rows.size * columns.size === items.length && !tree.condition;
      const [down, across] = [rows, columns].map((seen) =>
        typeof seen.values().next().value === "string" ? new Labels(seen as Set<string>) : undefined,
      );
      if (isRectangle && array.shape.length === 1)
        return { ...array, shape: labelled([rows.size, columns.size], down, across) };
      return down && columns.size === 0
        ? { ...array, shape: labelled([...array.shape], down, array.shape.labels?.[1]) }
        : array;
    };
  }
}
