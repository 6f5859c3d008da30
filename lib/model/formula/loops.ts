// Ranges, subscripts and the `for` of sums and families: the numbers that decide a problem's form.
import { LIMITS } from "../../support/limits.js";
import { shapeText } from "../shapes.js";
import { remainder } from "./array-functions.js";
import { isLine, type Subscript } from "./arrays.js";
import type { Index } from "./expansion.js";
import type { Expand, Translation } from "./scope.js";
import { childrenOf, withoutBrackets, type Tree, type TreeOf } from "./tree.js";

/** After this many members of a loop, the work for all of them is estimated. */
const SAMPLED_MEMBERS = 4;

const RELATIONS: Record<string, (a: number, b: number) => boolean> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

/** Arithmetic on indices and literals alone, such as 2*i + 1, which needs no nodes. Undefined for anything else. */
function arithmetic(translation: Translation, tree: Tree): Expand<number> | undefined {
  if (tree.type === "leaf") {
    const literal = Number(tree.token.text);
    if (tree.token.kind === "number") return () => literal;
    const local = tree.token.kind === "local" ? translation.local(tree.token) : undefined;
    return local && "number" in local ? () => local.number : undefined;
  }
  if (!["bracket", "sign", "sum", "product"].includes(tree.type)) return undefined;
  if (tree.type === "bracket" && tree.gap !== undefined) return undefined;
  const parts = childrenOf(tree).map((child) => arithmetic(translation, child));
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (tree.type === "sum")
    return () => {
      let sum = 0;
      for (let k = 0; k < parts.length; k++) sum += tree.terms[k].negative ? -parts[k]() : parts[k]();
      return sum;
    };
  if (tree.type !== "product") return tree.type === "sign" && tree.negative ? () => 0 - parts[0]() : parts[0];
  if (tree.factors.some(({ operator }) => operator === "@")) return undefined;
  return () =>
    tree.factors.reduce((a, { operator }, k) => {
      const b = parts[k + 1]();
      return operator === "%" ? remainder(a, b) : operator.endsWith("/") ? a / b : a * b;
    }, parts[0]());
}

/** A number, or a vector of them, that is known before the solve. */
function knownNumbers(translation: Translation, tree: Tree): Expand<Subscript> {
  const direct = arithmetic(translation, tree);
  if (direct) return direct;
  const [site, expand] = [translation.site(tree.start), translation.value(tree)];
  return () => {
    const value = expand();
    if (typeof value === "number") return site.numberOf(value, tree);
    site.spend(value.nodes.length);
    if (isLine(value.shape)) return Array.from(value.nodes, (node) => site.numberOf(node, tree));
    throw site.fault(`"${site.text(tree)}" is ${shapeText(value.shape)}`, ", where a number or a vector should be.");
  };
}

export function knownNumber(translation: Translation, tree: Tree): Expand<number> {
  const [site, numbers] = [translation.site(tree.start), knownNumbers(translation, tree)];
  return () => {
    const number = numbers();
    if (typeof number === "number") return number;
    throw site.fault(`"${site.text(tree)}" is ${shapeText([number.length])}`, ", where a single number should be.");
  };
}

export function wholeNumber(translation: Translation, tree: Tree): Expand<number> {
  const [site, number] = [translation.site(tree.start), knownNumber(translation, tree)];
  return () => site.whole(number(), tree);
}

/** The numbers of a range, for an array of this length. A range whose end is below its start is empty. */
export function rangeOf(translation: Translation, tree: TreeOf<"range">): (length?: number) => number[] {
  const site = translation.site(tree.start);
  const [start, end] = [tree.from, tree.to].map((side) => side && wholeNumber(translation, side));
  return (length) => {
    if (length === undefined && !(start && end)) throw site.fault("A range needs both its ends", ", as in 0..n-1.");
    const from = start?.() ?? 0;
    const count = Math.max(0, (end?.() ?? length! - 1) - from + 1);
    if (count > LIMITS.rangeMembers)
      throw site.fault(`A range passes the limit of ${LIMITS.rangeMembers} members`, `: it has ${count}.`);
    site.spend(count);
    const numbers = new Array<number>(count);
    for (let k = 0; k < count; k++) numbers[k] = from + k;
    return numbers;
  };
}

/** What a subscript picks along a dimension of some length. */
export function subscriptOf(translation: Translation, tree: Tree): (length: number) => Subscript {
  if (tree.type === "range") return rangeOf(translation, tree);
  const [site, numbers] = [translation.site(tree.start), knownNumbers(translation, tree)];
  return () => {
    const picked = numbers();
    return typeof picked === "number" ? site.whole(picked, tree) : picked.map((number) => site.whole(number, tree));
  };
}

/** The condition of a `for`. Its `and` and `or` stop early, so that i > 0 can guard a[i-1]. */
function filterOf(translation: Translation, whole: Tree): Expand<boolean> {
  const tree = withoutBrackets(whole);
  if (tree.type === "comparison") {
    const sides = tree.sides.map((side) => knownNumber(translation, side));
    return () => tree.relations.every(({ text }, k) => RELATIONS[text](sides[k](), sides[k + 1]()));
  }
  if (tree.type !== "logic") {
    const number = knownNumber(translation, tree);
    return () => number() !== 0;
  }
  const parts = tree.operands.map((operand) => filterOf(translation, operand));
  if (tree.operator.text === "not") return () => !parts[0]();
  return tree.operator.text === "and" ? () => parts.every((part) => part()) : () => parts.some((part) => part());
}

/** What an index runs over. */
function membersOf(translation: Translation, over: Tree): Expand<readonly number[]> {
  const tree = withoutBrackets(over);
  if (tree.type === "range") return rangeOf(translation, tree);
  const [site, numbers] = [translation.site(tree.start), knownNumbers(translation, over)];
  const isListOfOne = over.type === "bracket" && site.text(over).startsWith("[");
  return () => {
    const members = numbers();
    if (typeof members !== "number" || isListOfOne) return [members].flat();
    const text = site.text(over);
    throw site.fault(`"${text}" is a single number`, `; to run over a range, write 0..${text}-1.`);
  };
}

/** Each index labels its members by its values, or by their positions unless those are distinct whole numbers. */
function labelsOf(members: readonly number[], over: Tree): readonly number[] {
  const labelsItself =
    over.type === "range" || (members.every(Number.isInteger) && new Set(members).size === members.length);
  return labelsItself ? members : [...members.keys()];
}

/**
 * Translates a loop. `translateBody` is called once, with the indices in scope. The result runs the loop, and hands
 * `visit` that body at each member, with the member's labels in an array that is reused.
 */
export function loopOf<Body>(
  translation: Translation,
  { body, clauses, condition }: TreeOf<"loop">,
  translateBody: (tree: Tree) => Body,
): (visit: (body: Body, labels: readonly number[]) => void) => void {
  const { expansion } = translation.scope;
  const names = new Set<string>();
  const levels = clauses.map(({ index: token, over }) => {
    const site = translation.site(token.start);
    if (names.has(token.text)) throw site.fault(`The index "${token.text}" is given twice`);
    names.add(token.text);
    const members = membersOf(translation, over);
    const index: Index = { name: token.text, number: 0 };
    translation.declare(index);
    return { site, over, members, index };
  });
  const before = translation.parts;
  const holds = condition && filterOf(translation, condition);
  const translated = translateBody(body);
  const work = translation.parts - before;
  translation.release(levels.length);

  return (visit) => {
    const labels = levels.map(() => 0);
    const run = (d: number): void => {
      const { site, over, index } = levels[d];
      const [members, { repeats }] = [levels[d].members(), expansion];
      if (repeats * members.length > LIMITS.rangeMembers) {
        const ending = `: with those round it, this one has ${repeats * members.length}.`;
        throw site.fault(`Ranges inside one another pass the limit of ${LIMITS.rangeMembers} members`, ending);
      }
      const innermost = d === levels.length - 1;
      if (innermost) site.spend(work * members.length);
      const ownLabels = labelsOf(members, over);
      expansion.repeats *= members.length;
      expansion.indices.push(index);
      let [spent, cheapest] = [expansion.operations, Infinity];
      for (let k = 0; k < members.length; k++) {
        // Early members also pay for what all share, so the cheapest of them stands for the rest.
        if (k > 0) cheapest = Math.min(cheapest, expansion.operations - spent);
        if (k === SAMPLED_MEMBERS && !holds) site.expect(cheapest * (members.length - k));
        spent = expansion.operations;
        index.number = members[k];
        labels[d] = ownLabels[k];
        if (!innermost) run(d + 1);
        else if (!holds || holds()) visit(translated, labels);
      }
      expansion.indices.pop();
      expansion.repeats = repeats;
    };
    run(0);
  };
}
