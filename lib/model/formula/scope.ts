// What the names in a formula stand for, and the interface by which the parts of the translation call one another.
import type { Shape } from "../shapes.js";
import type { Entries } from "./arrays.js";
import type { Expansion, Index, Site, Value } from "./expansion.js";
import type { Token } from "./tokens.js";
import type { Tree } from "./tree.js";

/** Gives an expression's value for the present values of the indices. A tree is walked once, to make these. */
export type Expand<T = Value> = () => T;

/** A variable, a parameter, a named subexpression, or a value of a template. */
export interface Binding {
  value: Expand;
  /** Present for a variable or a parameter. */
  entries?: Entries;
  /** Set for a value of a template that is ±Infinity, which can only stand for a limit that is absent. */
  infinity?: number;
  /** For a column of text: the error for one of its entries where a number should be, with its place in the data. */
  notNumber?(text: string): Error;
}

/** A function from `where`. */
export interface DefinedFunction {
  argumentCount: number;
  apply(args: Value[]): Value;
}

export interface Scope {
  readonly expansion: Expansion;
  binding(token: Token, site: Site): Binding;
  definedFunction(name: string, site: Site): DefinedFunction;
}

/** An argument of a defined function, with its value in the present call. */
export interface Argument {
  readonly name: string;
  given: Value;
}

export interface Translation {
  readonly scope: Scope;
  site(at: number): Site;
  value(tree: Tree): Expand;
  /** The same, for a part that may also be a text or a vector of them, as a subscript may. */
  valueOrText(tree: Tree): Expand;
  /** The same, for a part that is to be an array. It refuses a part that no array enters at all. */
  array(tree: Tree, use: string): Expand;
  entries(tree: Tree): Expand<Entries>;
  /** The index or argument that a token names. */
  local(token: Token): Index | Argument;
  /** Brings an index into scope, until `release` is called. */
  declare(index: Index): void;
  release(count: number): void;
  /** How many parts have been translated, as a measure of the work in expanding them. */
  readonly parts: number;
  /** What `sum(C * X)` has in its brackets. */
  readonly summed: Set<Tree>;
  /** The calls such as `sum(X)` that have run over all the entries of a matrix. */
  readonly totals: Map<Tree, Shape>;
}
