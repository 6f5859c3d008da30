import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type MathjsMatrix, type MathjsNumber, plain, plainNumber } from "../../support/mathjs.js";
import { described, isVector } from "../checks.js";
import { nodeValues } from "../derivatives/node-values.js";
import { expressionText } from "../expression-text.js";
import type { Quantity } from "../formula/evaluate.js";
import type { Entries } from "../formula/arrays.js";
import { entryOf, shapeOf, type NodeArray, type Value } from "../formula/expansion.js";
import { rowOf, rowsOf, type RowFamily } from "../formula/rows.js";
import { USE_EXPR } from "../formula/slips.js";
import type { Parsed } from "../formula/tree.js";
import { isLeaf, Op } from "../graph.js";
import { GraphBuilder } from "../graph-builder.js";
import type { Problem } from "../problem.js";
import {
  entryNames,
  indexText,
  inShape,
  isArray,
  readArray,
  shapeText,
  sizeOf,
  type ArrayOf,
  type Block,
} from "../shapes.js";
import { cellFault } from "../table-cells.js";
import { forEachMember, type Indices } from "./indices.js";
import { instantiate, templateOf, type Template } from "./template.js";

/** A variable, a parameter, or what `expr` and `sum` make of them, in any shape. With a relation in it, it is a constraint. */
export interface Expression {
  readonly kind: "expression";
}

export type Term = Expression | number | MathjsNumber;

/** What the function of a sum or a family returns. null or false leaves the member out. */
export type Member<T> = T | null | false;

/** A template with its values, kept so that a display can show it as it was written. */
export interface FilledTemplate extends Parsed {
  values: readonly unknown[];
}

/** A model's graph, with the names of its leaves. */
export class ModelGraph extends GraphBuilder {
  readonly variables: string[] = [];
  readonly parameters: Block[] = [];
  /** The nodes that were written with vectors, matrices or a `for`. */
  readonly written = new Map<number, FilledTemplate>();

  get parameterNames(): string[] {
    return entryNames(this.parameters);
  }
}

/** A node of a model's graph. */
export class ModelNode implements Expression {
  constructor(
    readonly builder: ModelGraph,
    readonly node: number,
  ) {}

  get kind(): "expression" {
    return "expression";
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return expressionText(this.builder.graph, this.node, this.builder, 200);
  }

  /** As a number it would be NaN, and `x >= 1` would be false, which leaves a constraint out of its family. */
  [Symbol.toPrimitive](hint: string): string {
    const text = expressionText(this.builder.graph, this.node, this.builder, 200);
    if (hint === "number") throw new InputError(`The expression ${text} is not a number; ${USE_EXPR}.`);
    return text;
  }
}

/** A vector or a matrix of expressions. */
export class ModelArray implements Expression {
  readonly kind = "expression";
  constructor(
    readonly builder: ModelGraph,
    readonly value: NodeArray,
    readonly written: FilledTemplate,
  ) {}

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Expression ${this.written.formula.source}, ${shapeText(this.value.shape)}`;
  }

  [Symbol.toPrimitive](): never {
    throw new InputError(`The expression ${this.written.formula.source} is not a number; ${USE_EXPR}.`);
  }
}

/** A template with relations. It joins a graph when a model takes it as a constraint. */
class Comparison implements Expression {
  readonly kind = "expression";
  constructor(
    readonly template: Template,
    readonly values: readonly unknown[],
  ) {}

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Constraint ${this.template.formula.source}`;
  }
}

/** An expression of numbers alone, which belongs to no model. */
export class Numeric implements Expression {
  readonly kind = "expression";
  constructor(readonly value: number | number[] | number[][]) {}
}

/** The node of a term. `what` starts the sentence of an error. */
export function nodeOf(term: unknown, builder: GraphBuilder, what: () => string): number {
  if (term instanceof ModelNode) {
    if (term.builder === builder) return term.node;
    throw new InputError(`${what()} belongs to another model.`);
  }
  if (term instanceof ModelArray) {
    if (term.value.nodes.length === 1) return entriesOf(term, builder, what).at(0);
    throw new InputError(`${what()} is ${shapeText(term.value.shape)}, where a single number should be.`);
  }
  const value = term instanceof Numeric ? term.value : plainNumber(term);
  if (typeof value === "number" && Number.isFinite(value)) return builder.constant(value);
  if (term instanceof Comparison) throw new InputError(`${what()} is a constraint, where an expression should be.`);
  if (typeof term === "string" && Number.isNaN(Number(term)))
    throw new InputError(`${what()} is text, where an expression should be; ${USE_EXPR}.`);
  if (term === undefined) throw new InputError(`${what()} is undefined; is an index out of range?`);
  throw new InputError(`${what()} must be an expression or a finite number, not ${described(value)}.`);
}

const isArrayTerm = (term: unknown): boolean =>
  typeof term === "object" &&
  !(term instanceof ModelNode) &&
  (term instanceof ModelArray || isArray(term instanceof Numeric ? term.value : term));

/** The nodes of a term of any shape. */
function entriesOf(term: unknown, builder: GraphBuilder, what: () => string): Entries {
  if (!isArrayTerm(term)) {
    const node = nodeOf(term, builder, what);
    return { shape: [], at: () => node };
  }
  if (term instanceof ModelArray) {
    if (term.builder !== builder) throw new InputError(`${what()} belongs to another model.`);
    return { shape: term.value.shape, at: (k) => term.value.nodes[k] };
  }
  const given = (term instanceof Numeric ? term.value : term) as ArrayOf<unknown>;
  const { shape, at } = readArray(given, what);
  return {
    shape,
    at(k) {
      const entry = at(k);
      const isSound = entry instanceof ModelNode || Number.isFinite(entry);
      const cell = isSound
        ? undefined
        : shape.length === 1
          ? cellFault(given, k)
          : cellFault(given, Math.floor(k / shape[1]), k % shape[1]);
      if (cell) throw new InputError(cell);
      return nodeOf(
        entry,
        builder,
        () => `Entry [${indexText(shape, k)}] of ${what().replace(/^./, (letter) => letter.toLowerCase())}`,
      );
    },
  };
}

/** The graph that some terms belong to. Arrays are searched last, since most are long lists of data. */
function builderOf(terms: readonly unknown[]): ModelGraph | undefined {
  const own = (term: unknown) => (term instanceof ModelNode || term instanceof ModelArray ? term.builder : undefined);
  for (const term of terms) if (own(term)) return own(term);
  const arrays = terms.filter(Array.isArray);
  for (const [first] of arrays) if (own(Array.isArray(first) ? first[0] : first)) return builderOf([first].flat());
  for (const entry of arrays.flat(2)) if (own(entry)) return own(entry);
}

function valuesAt(graph: GraphBuilder["graph"], value: Value, x: ArrayLike<number>, parameters: ArrayLike<number>) {
  const values = nodeValues(graph, x, parameters);
  return inShape(shapeOf(value), (k) => values[entryOf(value, k)]);
}

/** Builds an expression in the graph that its terms belong to, or computes it if they are all numbers. */
function combine(
  terms: readonly unknown[],
  build: (builder: GraphBuilder) => Value,
  written?: FilledTemplate,
): Expression {
  const builder = builderOf(terms);
  if (!builder) {
    const scratch = new GraphBuilder();
    return new Numeric(valuesAt(scratch.graph, build(scratch), [], []));
  }
  const value = build(builder);
  if (typeof value !== "number") return new ModelArray(builder, value, written!);
  if (written && !isLeaf(builder.graph.op[value])) builder.written.set(value, written);
  return new ModelNode(builder, value);
}

const valueName = ({ formula }: Template, k: number) =>
  `Value ${k + 1} of expr\`${formula.source.replace(/\s+/g, " ")}\``;
const isInfinite = (value: unknown): value is number => value === Infinity || value === -Infinity;

/** The nodes of a template's sides, by the quick way: a copy of its own small graph. Undefined if that cannot serve. */
function copier(template: Template, values: readonly unknown[]): ((builder: GraphBuilder) => number[]) | undefined {
  const scalar = values.some(isArrayTerm) ? undefined : template.scalarForm();
  if (!scalar) return undefined;
  const { graph, sides } = scalar;
  const isSide = (k: number) => sides.some((side) => graph.op[side] === Op.Variable && graph.first[side] === k);
  return (builder) => {
    const nodes = values.map((value, k) =>
      isInfinite(value) && sides.length > 1 && isSide(k) ? value : nodeOf(value, builder, () => valueName(template, k)),
    );
    return instantiate(scalar, nodes, builder);
  };
}

function filled(template: Template, values: readonly unknown[]): FilledTemplate {
  return { formula: template.formula, tree: template.tree(values.some(isArrayTerm)), values };
}

function translatorFor(template: Template, values: readonly unknown[], builder: GraphBuilder) {
  return template.translator(builder, (k) => {
    const read = () => entriesOf(values[k], builder, () => valueName(template, k));
    return isInfinite(values[k]) ? { infinity: values[k], read } : { read };
  });
}

/**
 * An expression or a constraint of an indexed model, in the notation of `problem`.
 * Variables, parameters, numbers, arrays and other expressions go inside `${…}`.
 * @example
 * const m = model();
 * const w = m.vector("w", 2);
 * m.minimize(expr`${w}' * ${[[2, 1], [1, 3]]} * ${w}`);
 * m.subjectTo("budget", expr`${w[0]} + ${w[1]} == 1`);
 */
export function expr(strings: TemplateStringsArray, ...given: (Term | ArrayOf<Term> | MathjsMatrix)[]): Expression {
  // Arrays are not searched, since a family may put a long one into every member.
  const values = given.map((value) => (Array.isArray(value) ? value : plain<unknown>(value)));
  const template = templateOf(strings);
  if (template.isConstraint) return new Comparison(template, values);
  if (template.infinity !== undefined) return new Numeric(template.infinity);
  const copy = copier(template, values);
  if (copy) return combine(values, (builder) => copy(builder)[0]);
  const written = filled(template, values);
  return combine(values, (builder) => translatorFor(template, values, builder).value(written.tree)(), written);
}

const NO_INDEX = () => undefined;

/** The rows of a constraint, and its template if it was written with vectors, matrices or a `for`. */
export function constraintRows(constraint: unknown, builder: GraphBuilder): RowFamily & { written?: FilledTemplate } {
  if (!(constraint instanceof Comparison)) {
    const isTerm = constraint instanceof ModelNode || constraint instanceof ModelArray || constraint instanceof Numeric;
    const given = isTerm ? "an expression without one" : described(constraint);
    throw new InputError(`A constraint must be an expr\`…\` with <=, >= or ==, not ${given}.`);
  }
  const { template, values } = constraint;
  const copy = copier(template, values);
  if (copy) return { rows: [rowOf(builder, copy(builder), template.formula, template.relations)], indexAt: NO_INDEX };
  const written = filled(template, values);
  return { ...rowsOf(translatorFor(template, values, builder), written.tree, LIMITS.constraints), written };
}

/** The nodes of an expression of a problem's model. Undefined for anything else. */
export function expressionQuantity(problem: Problem, expression: unknown): Quantity | undefined {
  const builder = builderOf([expression]);
  if (!builder) return undefined;
  const what = () => "The expression";
  if (builder.graph !== problem.expressions?.graph) throw new InputError(`${what()} belongs to another model.`);
  const { shape, at } = entriesOf(expression, builder, what);
  return { graph: builder.graph, shape, nodes: Int32Array.from({ length: sizeOf(shape) }, (_, k) => at(k)) };
}

/**
 * The sum of an array of terms, or of a term over one or two sets of indices, as in ``sum(n, (i) => expr`${x[i]}^2`)``.
 * @example
 * const m = model();
 * const x = m.vector("x", 5);
 * m.minimize(sum(5, (i) => expr`(${x[i]} - ${i})^2`));
 * valuesOf(solve(m.build()), x)[4]; // 4
 */
export function sum(terms: ArrayOf<Term> | Expression): Expression;
export function sum<I = number>(indices: Indices<I>, term: (i: I, position: number) => Member<Term>): Expression;
export function sum<I = number, J = number>(
  rows: Indices<I>,
  columns: Indices<J>,
  term: (i: I, j: J) => Member<Term>,
): Expression;
export function sum(...args: unknown[]): Expression {
  if (args.length === 1 && isArrayTerm(args[0]) && !(isVector(args[0]) && !isVector(args[0][0])))
    return expr`sum(${args[0] as Term})`;
  const terms: unknown[] = args.length === 1 && isVector(args[0]) ? Array.from(args[0]) : [];
  if (args.length !== 1 || !isVector(args[0])) forEachMember(args, "the sum", (term) => terms.push(term));
  return combine(terms, (builder) => {
    const nodes = terms.map((term, k) => nodeOf(term, builder, () => `Term ${k + 1} of the sum`));
    return builder.list(Op.Sum, nodes);
  });
}
