// What the formulas of one problem share while they are expanded into scalar nodes of its graph.
import type { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import type { Pattern } from "../../support/sparse-pattern.js";
import { described } from "../checks.js";
import { constantValues } from "../constant-nodes.js";
import type { GraphBuilder } from "../graph-builder.js";
import type { Label } from "../labels.js";
import type { Shape } from "../shapes.js";
import type { NameLists } from "./name-lists.js";
import { faultAt, type Formula } from "./tokens.js";
import { quoted, type Span, type Tree } from "./tree.js";

/** A vector or a matrix of nodes. */
export interface NodeArray {
  readonly shape: Shape;
  readonly nodes: Int32Array;
  /** Of a sparse matrix, the entries that may not be 0. Its `nodes` are then made only if they are asked for. */
  readonly stored?: { pattern: Pattern; nodes: Int32Array };
}

/** What an expression expands to: one node, or an array of them. */
export type Value = number | NodeArray;

/** A text such as "Oslo" has no node. It travels as a negative number in place of one, and never reaches the graph. */
export const isText = (node: number): boolean => node < 0;

const SCALAR: Shape = [];

export const shapeOf = (value: Value): Shape => (typeof value === "number" ? SCALAR : value.shape);
export const entryOf = (value: Value, k: number): number => (typeof value === "number" ? value : value.nodes[k]);

/** An index of a sum or a family, with the value that it has at present. */
export interface Index {
  readonly name: string;
  value: Label;
  /** Where the value is only the double nearest to a formula such as 1/3, the node of that formula. */
  node?: number;
  /** All the values that it takes. */
  members?: readonly Label[];
}

export class Expansion {
  /** The parameters that a size, a range, an index or a condition has read. The graph holds only for their values. */
  readonly structural = new Set<number>();
  /** The indices of the loops that are running, outermost first. */
  readonly indices: Index[] = [];
  /** The product of the lengths of those loops. */
  repeats = 1;
  /** How deep the translation is, counted through named subexpressions too, and the most that this has been. */
  depth = 0;
  deepest = 0;
  operations = 0;
  /** Set if no variable has a size, which is then the likeliest cause of a mismatch of shapes. */
  lacksSizes = false;
  /** The latest products of arrays, since a formula often repeats one such as X * b. */
  readonly products = new WeakMap<NodeArray, { right: NodeArray; result: Value }>();
  /** The latest curve through each vector of values, since a family often uses one in every member. */
  readonly curves: WeakMap<Int32Array, { points: Int32Array; kind: string; curve: (x: number) => number }> =
    new WeakMap();
  /** The conditionals that choose whether a recurrence goes on. They cannot wait for `with`, so they are settled now. */
  readonly guards = new Set<Tree>();
  private readonly texts: string[] = [];
  private readonly textNodes = new Map<string, number>();

  /** Without `parameterValues`, the parameters cannot be read as numbers, because the problem could not be rebuilt. */
  constructor(
    readonly builder: GraphBuilder,
    readonly parameterValues?: Float64Array,
    /** The columns of text among the parameters, if there are any. */
    readonly lists?: NameLists,
  ) {}

  nodeOfText(text: string): number {
    if (!this.textNodes.has(text)) this.textNodes.set(text, -this.texts.push(text));
    return this.textNodes.get(text)!;
  }

  textOf(node: number): string {
    return this.texts[-node - 1];
  }

  /** Makes a value on first use, and only then, however many times the loops round it run. */
  once<T>(make: () => T): () => T {
    let value: T | undefined;
    return () => {
      if (value !== undefined) return value;
      const { repeats } = this;
      this.repeats = 1;
      value = make();
      this.repeats = repeats;
      return value;
    };
  }
}

/** A place in a formula that is being expanded. */
export class Site {
  readonly builder: GraphBuilder;

  constructor(
    readonly expansion: Expansion,
    readonly formula: Formula,
    readonly at: number,
  ) {
    this.builder = expansion.builder;
  }

  /** An error that names the place, and the values of the indices there. */
  fault(problem: string, ending = "."): InputError {
    const values = this.expansion.indices.map(
      ({ name, value }) => `${name} = ${typeof value === "string" ? described(value) : value}`,
    );
    return faultAt(
      this.formula,
      this.at,
      problem,
      values.length > 0 ? `, where ${values.join(", ")}${ending}` : ending,
    );
  }

  text(span: Span): string {
    return quoted(this.formula, span);
  }

  /** Accounts for work before it is done. */
  spend(operations: number): void {
    if ((this.expansion.operations += operations) > LIMITS.formulaOperations)
      throw this.fault(`The formulas pass the limit of ${LIMITS.formulaOperations} operations`);
  }

  /** Refuses at once what a rough estimate puts far past the limit. */
  expect(operations: number): void {
    if (operations > 4 * LIMITS.formulaOperations) this.spend(operations);
  }

  /** The number that a node stands for, where the form of the problem depends on it. */
  numberOf(node: number, span: Span): number {
    const { builder, parameterValues, structural } = this.expansion;
    if (builder.varies(node)) {
      const ending = "; sizes, ranges, indices and the condition of a for must be known before the solve.";
      throw this.fault(`"${this.text(span)}" depends on a variable`, ending);
    }
    return constantValues(builder.graph, [node], (index) => {
      if (!parameterValues)
        throw this.fault(`"${this.text(span)}" depends on a parameter`, "; in a model, use a plain number here.");
      structural.add(index);
      return parameterValues[index];
    })[0];
  }

  /** The error for a text where a number should be. */
  notNumber(text: string, span: Span): InputError {
    return this.fault(`"${this.text(span)}" is not a number`, `: it is the text ${described(text)}.`);
  }

  whole(number: number, span: Span): number {
    if (Number.isInteger(number)) return number;
    throw this.fault(`"${this.text(span)}" is not a whole number`, `: it is ${number}.`);
  }
}
