// `a if condition else b`. A condition on indices is settled at once. Any other becomes part of the graph.
import { InputError } from "../../support/errors.js";
import { constantValues } from "../constant-nodes.js";
import { Op } from "../graph.js";
import { comparison, type Relation } from "../special-nodes.js";
import { entrywise } from "./arrays.js";
import { isText, type Site, type Value } from "./expansion.js";
import { holdsForTexts } from "./loops.js";
import type { Expand, Translation } from "./scope.js";
import { withoutBrackets, type Span, type Tree, type TreeOf } from "./tree.js";

/**
 * The truth of a condition, if it is to be settled now: one that has no variables, and no parameters but those that a
 * size or a range has already read. Any other stays in the graph, where it follows `with` at no cost.
 */
function settled({ expansion }: Site, condition: Value): boolean | undefined {
  const { builder, structural, parameterValues } = expansion;
  if (typeof condition !== "number" || builder.varies(condition)) return undefined;
  let open = false;
  const [value] = constantValues(builder.graph, [condition], (index) => {
    open ||= !structural.has(index);
    return open ? 0 : parameterValues![index];
  });
  return open || Number.isNaN(value) ? undefined : value !== 0;
}

/**
 * Expands a part that is needed only where a condition has the truth `needed`. If that fails, as x[i+1] does past the
 * end, and the parameters rule the part out, then the condition is its guard. It is settled, its parameters decide the
 * problem's form from then on, and the result is undefined.
 */
function guarded(site: Site, condition: Value, needed: boolean, expand: Expand, span: Span): Value | undefined {
  const { expansion, builder } = site;
  if (typeof condition !== "number" || builder.varies(condition) || !expansion.parameterValues) return expand();
  const [running, { repeats }] = [expansion.indices.length, expansion];
  try {
    return expand();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const truth = site.numberOf(condition, span);
    if (Number.isNaN(truth) || (truth !== 0) === needed) throw error;
    [expansion.indices.length, expansion.repeats] = [running, repeats];
    return undefined;
  }
}

/** 1 where a condition holds and 0 where it does not, entry by entry. */
function truthOf(translation: Translation, whole: Tree): Expand {
  const tree = withoutBrackets(whole);
  const site = translation.site(tree.start);
  const { builder } = site;
  if (tree.type === "comparison") {
    const sides = tree.sides.map((side) => translation.valueOrText(side));
    const labelOf = (node: number) => (isText(node) ? site.expansion.textOf(node) : 0);
    const related = (relation: string, a: number, b: number) =>
      isText(a) || isText(b)
        ? builder.constant(Number(holdsForTexts(site, relation, labelOf(a), labelOf(b))))
        : comparison(builder, relation as Relation, a, b);
    const holds = (nodes: number[]) =>
      tree.relations
        .map(({ text }, k) => related(text, nodes[k], nodes[k + 1]))
        .reduce((all, next) => builder.binary(Op.And, all, next));
    return () =>
      entrywise(
        site,
        sides.map((side) => side()),
        tree.sides,
        holds,
      );
  }
  if (tree.type !== "logic") return translation.value(tree);
  const [first, ...rest] = tree.operands.map((operand) => truthOf(translation, operand));
  if (tree.operator.text === "not") return () => entrywise(site, [first()], [tree], ([a]) => builder.unary(Op.Not, a));
  const isOr = tree.operator.text === "or";
  return () => {
    let sofar = first();
    for (const [k, next] of rest.entries()) {
      const known = settled(site, sofar);
      if (known === isOr) break;
      const other = known === undefined ? guarded(site, sofar, !isOr, next, tree) : next();
      if (other === undefined) break;
      const joined = ([a, b]: number[]) => builder.binary(isOr ? Op.Or : Op.And, a, b);
      sofar = known === undefined ? entrywise(site, [sofar, other], tree.operands.slice(k, k + 2), joined) : other;
    }
    return sofar;
  };
}

export function conditionalOf(translation: Translation, tree: TreeOf<"conditional">): Expand {
  const site = translation.site(tree.start);
  const test = truthOf(translation, tree.condition);
  const [then, otherwise] = [translation.value(tree.then), translation.value(tree.otherwise)];
  const isGuard = site.expansion.guards.has(tree);
  const spans = [tree.condition, tree.then, tree.otherwise];
  return () => {
    const condition = test();
    const isDue = isGuard && typeof condition === "number" && !site.builder.varies(condition);
    const known = isDue ? site.numberOf(condition, tree.condition) !== 0 : settled(site, condition);
    if (known !== undefined) return known ? then() : otherwise();
    const first = guarded(site, condition, true, then, tree.condition);
    if (first === undefined) return otherwise();
    const second = guarded(site, condition, false, otherwise, tree.condition);
    if (second === undefined) return first;
    return entrywise(site, [condition, first, second], spans, (nodes) => site.builder.list(Op.If, nodes));
  };
}
