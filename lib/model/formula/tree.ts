// A formula as it was written. The same tree is expanded into the expression graph, and typeset for displays.
import type { Formula, Token } from "./tokens.js";

/** Where a part of a formula starts and ends in the user's text. */
export interface Span {
  start: number;
  end: number;
}

/** A factor after the first. `at` is the place of its operator, or its own if it only stands beside the one before. */
export interface Factor {
  operator: "*" | "/" | ".*" | "./" | "@" | "%";
  at: number;
  operand: Tree;
}

/** The `i in 0..n` of a sum or a family. */
export interface Clause {
  index: Token;
  over: Tree;
}

interface Kinds {
  /** A number, a constant, a name or a text. */
  leaf: { token: Token };
  /** `gap` is the place of a space where MATLAB would start another entry, as in [1 -2]. */
  bracket: { content: Tree; gap?: number };
  sign: { negative: boolean; operand: Tree };
  sum: { terms: { negative: boolean; at: number; operand: Tree }[] };
  product: { first: Tree; factors: Factor[] };
  power: { base: Tree; exponent: Tree; at: number; entrywise: boolean };
  /** NumPy's `.T` leaves a vector as it is. */
  transpose: { operand: Tree; numpy: boolean };
  /**
   * `defined` is set if the function is one of the problem's own, from "where".
   * `ofMatrix` is set on a norm once it turns out to be Frobenius's, so that a display can say so.
   */
  call: { name: string; defined: boolean; args: Tree[]; axis?: Tree; ofMatrix?: boolean };
  index: { target: Tree; indices: Tree[] };
  /** Both ends are included. In an index, an end that is left out is the array's own. */
  range: { from?: Tree; to?: Tree };
  /** In a step, `rowStarts` has the place of each item that follows a semicolon. */
  list: { items: Tree[]; gap?: number; rowStarts?: number[] };
  loop: { body: Tree; clauses: Clause[]; condition?: Tree };
  comparison: { sides: Tree[]; relations: Token[] };
  logic: { operator: Token; operands: Tree[] };
  conditional: { condition: Tree; then: Tree; otherwise: Tree };
}

export type TreeOf<Kind extends keyof Kinds> = { type: Kind } & Span & Kinds[Kind];
export type Tree = { [Kind in keyof Kinds]: TreeOf<Kind> }[keyof Kinds];

export interface Parsed {
  formula: Formula;
  tree: Tree;
}

/** An entry of `where`. A function has `args`. */
export interface Definition extends Parsed {
  name: string;
  args?: readonly string[];
}

export function childrenOf(tree: Tree): Tree[] {
  const present = (...trees: (Tree | undefined)[]) => trees.filter((child) => child !== undefined);
  switch (tree.type) {
    case "leaf":
      return [];
    case "bracket":
      return [tree.content];
    case "sign":
    case "transpose":
      return [tree.operand];
    case "sum":
      return tree.terms.map(({ operand }) => operand);
    case "product":
      return [tree.first].concat(tree.factors.map(({ operand }) => operand));
    case "power":
      return [tree.base, tree.exponent];
    case "call":
      return tree.args.concat(present(tree.axis));
    case "index":
      return [tree.target].concat(tree.indices);
    case "range":
      return present(tree.from, tree.to);
    case "list":
      return tree.items;
    case "loop":
      return present(tree.body, tree.condition).concat(tree.clauses.map(({ over }) => over));
    case "comparison":
      return tree.sides;
    case "logic":
      return tree.operands;
    case "conditional":
      return [tree.condition, tree.then, tree.otherwise];
  }
}

export function withoutBrackets(tree: Tree): Tree {
  while (tree.type === "bracket") tree = tree.content;
  return tree;
}

export const isConstant = (tree: Tree, name: string): boolean =>
  tree.type === "leaf" && tree.token.kind === "constant" && tree.token.text === name;

/** A part of a formula in the user's own words, short enough for a message. */
export function quoted({ source }: Formula, { start, end }: Span): string {
  const text = source.slice(start, Math.min(end, start + 400)).replace(/\s+/g, " ");
  return text.length > 40 ? `${text.slice(0, 39)}…` : text;
}

/** ±∞, for a part that is nothing else. `ofName` says whether a name stands for an infinity. */
export function infinityOf(tree: Tree, ofName?: (token: Token) => number | undefined): number | undefined {
  if (tree.type === "leaf" && tree.token.kind === "name") return ofName?.(tree.token);
  if (tree.type !== "sign") return isConstant(tree, "Infinity") ? Infinity : undefined;
  const value = infinityOf(tree.operand, ofName);
  return value !== undefined && tree.negative ? -value : value;
}
