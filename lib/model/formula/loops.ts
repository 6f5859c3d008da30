// Ranges, subscripts and the `for` of sums and families: the numbers that decide a problem's form.
import { LIMITS } from "../../support/limits.js";
import { once } from "../../support/once.js";
import { described } from "../checks.js";
import { isPlain } from "../graph.js";
import type { Label } from "../labels.js";
import { shapeText, type Shape } from "../shapes.js";
import { remainder } from "./array-functions.js";
import { isLine, type Subscript } from "./arrays.js";
import { isText, type Index, type Site, type Value } from "./expansion.js";
import type { Expand, Translation } from "./scope.js";
import { childrenOf, withoutBrackets, type Span, type Tree, type TreeOf } from "./tree.js";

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
    if (!local || "given" in local) return undefined;
    return () => {
      if (typeof local.value === "number") return local.value;
      throw translation.site(tree.start).notNumber(local.value, tree);
    };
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

/** A number or a text, or a vector of them, that is known before the solve. */
function knownLabels(translation: Translation, tree: Tree): Expand<Label | Label[]> {
  const local = tree.type === "leaf" && tree.token.kind === "local" ? translation.local(tree.token) : undefined;
  if (local && "value" in local) return () => local.value;
  const direct = arithmetic(translation, tree);
  if (direct) return direct;
  const [site, expand] = [translation.site(tree.start), translation.valueOrText(tree)];
  return () => labelsIn(site, tree, expand());
}

function labelsIn(site: Site, tree: Tree, value: Value): Label | Label[] {
  const labelOf = (node: number) => (isText(node) ? site.expansion.textOf(node) : site.numberOf(node, tree));
  if (typeof value === "number") return labelOf(value);
  site.spend(value.nodes.length);
  if (isLine(value.shape)) return Array.from(value.nodes, labelOf);
  throw site.fault(`"${site.text(tree)}" is ${shapeText(value.shape)}`, ", where a number or a vector should be.");
}

function knownLabel(translation: Translation, tree: Tree): Expand<Label> {
  const [site, labels] = [translation.site(tree.start), knownLabels(translation, tree)];
  return () => {
    const label = labels();
    if (!Array.isArray(label)) return label;
    throw site.fault(`"${site.text(tree)}" is ${shapeText([label.length])}`, ", where a single number should be.");
  };
}

export function knownNumber(translation: Translation, tree: Tree): Expand<number> {
  const label = knownLabel(translation, tree);
  return () => {
    const number = label();
    if (typeof number === "number") return number;
    throw translation.site(tree.start).notNumber(number, tree);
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

/** What a subscript picks along one axis of an array. `array` is the text of that array. */
export function subscriptOf(
  translation: Translation,
  tree: Tree,
  array: Span,
): (shape: Shape, axis: number) => Subscript {
  if (tree.type === "range") {
    const range = rangeOf(translation, tree);
    return (shape, axis) => range(shape[axis]);
  }
  const [site, labels] = [translation.site(tree.start), knownLabels(translation, tree)];
  const { lists, indices } = site.expansion;
  const [arrayText, fault] = [() => site.text(array), site.fault.bind(site)];
  const positionOf = (label: Label, shape: Shape, axis: number, among?: Label[]) => {
    if (typeof label === "number") return site.whole(label, tree);
    if (!lists) throw site.notNumber(label, tree);
    const company = () => (among ?? indices.findLast(({ value }) => value === label)?.members ?? []).map(String);
    return lists.positionOf(label, shape, axis, arrayText, company, fault);
  };
  return (shape, axis) => {
    const picked = labels();
    if (!Array.isArray(picked)) return positionOf(picked, shape, axis);
    return picked.map((label) => positionOf(label, shape, axis, picked));
  };
}

/** Whether a relation holds between two things of which at least one is a text. */
export function holdsForTexts(site: Site, relation: string, a: Label, b: Label): boolean {
  if (typeof a !== typeof b)
    throw site.fault(`The text ${described(typeof a === "string" ? a : b)} is compared with a number`);
  if (relation !== "==" && relation !== "!=") throw site.fault(`Texts have no "${relation}"`, "; write == or !=.");
  return (a === b) === (relation === "==");
}

/** The condition of a `for`. Its `and` and `or` stop early, so that i > 0 can guard a[i-1]. */
function filterOf(translation: Translation, whole: Tree): Expand<boolean> {
  const tree = withoutBrackets(whole);
  if (tree.type === "comparison") {
    const sides = tree.sides.map((side) => knownLabel(translation, side));
    const site = translation.site(tree.start);
    return () =>
      tree.relations.every(({ text }, k) => {
        const [a, b] = [sides[k](), sides[k + 1]()];
        return typeof a === "number" && typeof b === "number" ? RELATIONS[text](a, b) : holdsForTexts(site, text, a, b);
      });
  }
  if (tree.type !== "logic") {
    const number = knownNumber(translation, tree);
    return () => number() !== 0;
  }
  const parts = tree.operands.map((operand) => filterOf(translation, operand));
  if (tree.operator.text === "not") return () => !parts[0]();
  return tree.operator.text === "and" ? () => parts.every((part) => part()) : () => parts.some((part) => part());
}

/** `among` has all that were named, where a condition has already left some out. */
type Members = [members: readonly Label[], nodes?: ArrayLike<number>, among?: readonly Label[]];

/** What an index runs over, with the nodes that those numbers came from. Of a column of text, that is each name once. */
function membersOf(translation: Translation, over: Tree): Expand<Members> {
  const tree = withoutBrackets(over);
  if (tree.type === "range") {
    const range = rangeOf(translation, tree);
    return () => [range()];
  }
  const [site, expand] = [translation.site(tree.start), translation.valueOrText(over)];
  const isListOfOne = over.type === "bracket" && site.text(over).startsWith("[");
  return () => {
    const value = expand();
    const members = labelsIn(site, over, value);
    const all = Array.isArray(members) ? members : [members];
    if (typeof all[0] === "string") return [[...new Set(all)].filter((name) => name !== "")];
    if (typeof members !== "number" || isListOfOne) return [all, typeof value === "number" ? [value] : value.nodes];
    const text = site.text(over);
    throw site.fault(`"${text}" is a single number`, `; to run over a range, write 0..${text}-1.`);
  };
}

function localsIn(tree: Tree): string[] {
  return tree.type === "leaf" && tree.token.kind === "local" ? [tree.token.text] : childrenOf(tree).flatMap(localsIn);
}

/**
 * For a loop such as `for a in road if from[a] == n`, only the members that pass. They are grouped by from[a] once, so
 * that a network's balances cost as much as its roads, and not its roads times its cities.
 */
function narrowed(
  translation: Translation,
  loop: TreeOf<"loop">,
  index: Index,
  members: Expand<Members>,
): Expand<Members> {
  const [{ over }, inner] = loop.clauses;
  const test = loop.condition && withoutBrackets(loop.condition);
  if (inner || test?.type !== "comparison" || test.relations.length > 1 || test.relations[0].text !== "==")
    return members;
  const k = test.sides.findIndex((side) => [...new Set(localsIn(side))].join() === index.name);
  if (k < 0 || localsIn(over).length > 0 || localsIn(test.sides[1 - k]).includes(index.name)) return members;
  const [keyOf, wanted] = [k, 1 - k].map((side) => knownLabel(translation, test.sides[side]));
  const { indices } = translation.scope.expansion;
  const grouped = once(() => {
    const [all] = members();
    // The members of a vector of numbers may be labelled by their positions, so none of them can be left out.
    if (over.type !== "range" && typeof all[0] !== "string") return false;
    translation.site(over.start).spend(all.length);
    const groups = new Map<Label, Label[]>();
    indices.push(Object.assign(index, { members: all }));
    for (index.value of all) {
      const key = keyOf();
      if (!groups.get(key)?.push(index.value)) groups.set(key, [index.value]);
    }
    indices.pop();
    return groups.size > 0 && { all, groups };
  });
  return () => {
    const found = grouped();
    // A text that is compared with a number is left for the condition itself to refuse.
    if (!found || typeof wanted() !== typeof found.groups.keys().next().value) return members();
    return [found.groups.get(wanted()) ?? [], undefined, found.all];
  };
}

/** Each index labels its members by its values, or by their positions unless those are names or distinct whole numbers. */
function labelsOf(members: readonly Label[], over: Tree): readonly Label[] {
  const labelsItself =
    typeof members[0] === "string" ||
    over.type === "range" ||
    (members.every(Number.isInteger) && new Set(members).size === members.length);
  return labelsItself ? members : [...members.keys()];
}

/**
 * Translates a loop. `translateBody` is called once, with the indices in scope. The result runs the loop, and hands
 * `visit` that body at each member, with the member's labels in an array that is reused.
 */
export function loopOf<Body>(
  translation: Translation,
  loop: TreeOf<"loop">,
  translateBody: (tree: Tree) => Body,
): (visit: (body: Body, labels: readonly Label[]) => void) => void {
  const { expansion } = translation.scope;
  const { body, clauses, condition } = loop;
  const names = new Set<string>();
  const levels = clauses.map(({ index: token, over }) => {
    const site = translation.site(token.start);
    if (names.has(token.text)) throw site.fault(`The index "${token.text}" is given twice`);
    names.add(token.text);
    const members = membersOf(translation, over);
    const index: Index = { name: token.text, value: 0, members: [] };
    translation.declare(index);
    return { site, over, members: narrowed(translation, loop, index, members), index };
  });
  const before = translation.parts;
  const holds = condition && filterOf(translation, condition);
  const translated = translateBody(body);
  const work = translation.parts - before;
  translation.release(levels.length);

  return (visit) => {
    const labels = levels.map((): Label => 0);
    const run = (d: number): void => {
      const { site, over, index } = levels[d];
      const [[members, nodes, among = members], { repeats }] = [levels[d].members(), expansion];
      if (repeats * members.length > LIMITS.rangeMembers) {
        const ending = `: with those round it, this one has ${repeats * members.length}.`;
        throw site.fault(`Ranges inside one another pass the limit of ${LIMITS.rangeMembers} members`, ending);
      }
      const innermost = d === levels.length - 1;
      if (innermost) site.spend(work * members.length);
      const ownLabels = labelsOf(members, over);
      expansion.repeats *= members.length;
      index.members = among;
      expansion.indices.push(index);
      let [spent, cheapest] = [expansion.operations, Infinity];
      for (let k = 0; k < members.length; k++) {
        // Early members also pay for what all share, so the cheapest of them stands for the rest.
        if (k > 0) cheapest = Math.min(cheapest, expansion.operations - spent);
        if (k === SAMPLED_MEMBERS && !holds) site.expect(cheapest * (members.length - k));
        spent = expansion.operations;
        index.value = members[k];
        index.node =
          nodes && !Number.isInteger(members[k]) && !isPlain(expansion.builder.graph, nodes[k]) ? nodes[k] : undefined;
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
