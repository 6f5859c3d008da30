// What a cell takes from the cells above it, and what of theirs it may change, as far as its text tells.
// Where the text leaves a doubt, the answer is "it may": that costs a run of some cell, and never a wrong result.
import type { AnyNode, NewExpression } from "acorn";
import type { Variable } from "eslint-scope";
import { isRelative, moduleDefinedBy } from "../module-paths.js";
import { childrenOf, parseCell, type ParsedCell } from "./syntax.js";

/** A place where a value may be changed. */
export interface Change {
  /** The name from outside the cell through which the value is reached, if there is one. */
  root?: string;
  /** Whether it is a call such as `root.f()`, which changes nothing if `root` is a module or a built-in object. */
  isCall?: boolean;
  /** Whether it is in a function that a later cell can call. */
  isLate: boolean;
}

export interface Usage {
  declares: Set<string>;
  /** Those of its names that it imports. */
  imports: Set<string>;
  /** The names that it does not declare, and those of them that are in functions which a later cell can call. */
  uses: Set<string>;
  lateUses: Set<string>;
  changes: Change[];
  readsFiles: boolean;
  /** A module that it defines or loads counts as a file. */
  writesFiles: boolean;
  importsFiles: boolean;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Methods that call their function before they return, and do not keep it. */
const VISITING = words(`map flatMap filter forEach reduce reduceRight find findIndex findLast findLastIndex some every
  from sort toSorted replace replaceAll`);
/** Methods that give a new array, which nothing else holds. */
const COPYING = words("map flatMap filter slice concat flat from keys values entries split toSorted toReversed fill");
/** Methods of arrays, texts, numbers, maps, promises, matrices and our own results that change nothing. */
const READING = words(`map flatMap filter forEach reduce reduceRight find findIndex findLast findLastIndex some every
  at slice concat flat join includes indexOf lastIndexOf toSorted toReversed toSpliced with keys values entries get has
  split replace replaceAll trim trimEnd trimStart padStart padEnd repeat startsWith endsWith match matchAll toUpperCase
  toLowerCase localeCompare toString toFixed toPrecision toExponential toLocaleString then catch finally to2DArray
  to1DArray getRow getColumn subMatrix mmul transpose clone diag norm trace max min sum mean toJSON toSvg`);
/** Functions of `Object` and `Reflect` that change their first argument. mathjs's `evaluate` changes its second. */
const ASSIGNING = words("assign defineProperty defineProperties deleteProperty setPrototypeOf freeze seal");
/** Methods whose result changes something whenever it is used: an iterator moves on, and a bound method acts. */
const LINGERING = words("keys values entries matchAll bind");
/** Names through which anything at all can be reached. */
const OPEN_DOORS = ["globalThis", "self", "eval", "Function"];

const isFunction = ({ type }: AnyNode): boolean => /Function(Declaration|Expression)$/.test(type);

/** The name of a variable, or the last name of a path. */
const nameOf = (node: AnyNode | undefined): string | undefined =>
  node?.type === "MemberExpression" ? nameOf(node.property) : node?.type === "Identifier" ? node.name : undefined;

/** The name of the value whose method a node calls. */
const holderOf = (node: AnyNode): string | undefined =>
  node.type === "CallExpression" && node.callee.type === "MemberExpression" ? nameOf(node.callee.object) : undefined;

/** The name of the method that a node calls. It is empty if the name is computed. */
function methodOf(node: AnyNode | undefined): string | undefined {
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { property, computed } = node.callee;
  return computed ? "" : (property as { name: string }).name;
}

/** The argument that a call changes, if it is of one of the few functions that change any. */
function changedArgumentOf(node: AnyNode): AnyNode | undefined {
  if (node.type !== "CallExpression") return undefined;
  const name = methodOf(node) ?? nameOf(node.callee) ?? "";
  if (name === "evaluate") return node.arguments[1];
  return ASSIGNING.has(name) || (name === "set" && holderOf(node) === "Reflect") ? node.arguments[0] : undefined;
}

/** Whether a node keeps an iterator or a bound method for later. `Object.keys` and its like give arrays. */
function keepsLingering(node: AnyNode): boolean {
  if (!/^(VariableDeclarator|AssignmentExpression|Property)$/.test(node.type)) return false;
  return childrenOf(node).some((value) => LINGERING.has(methodOf(value) ?? "") && holderOf(value) !== "Object");
}

/** Whether `new` gives only another way into a value that is there already. */
const isView = ({ callee, arguments: [first] }: NewExpression): boolean =>
  /View$|^Proxy$|^Wrapper/.test(nameOf(callee) ?? "") || /buffer$/i.test(nameOf(first) ?? "");

/** What an assignment to a pattern writes. */
function targetsOf(pattern: AnyNode): AnyNode[] {
  if (pattern.type === "Property") return targetsOf(pattern.value);
  if (pattern.type === "AssignmentPattern") return targetsOf(pattern.left);
  return /Pattern$|^RestElement$/.test(pattern.type) ? childrenOf(pattern).flatMap(targetsOf) : [pattern];
}

function assignedBy(node: AnyNode): AnyNode[] {
  if (node.type === "AssignmentExpression" || node.type === "ForOfStatement" || node.type === "ForInStatement")
    return node.left.type === "VariableDeclaration" ? [] : targetsOf(node.left);
  const isDeletion = node.type === "UnaryExpression" && node.operator === "delete";
  return node.type === "UpdateExpression" || isDeletion ? [node.argument] : [];
}

/** For each node, the innermost function around it that may be called after the statement that makes it has ended. */
function keptFunctions(nodes: AnyNode[]): Map<AnyNode, AnyNode | undefined> {
  const kept = new Map<AnyNode, AnyNode | undefined>();
  for (const node of nodes)
    for (const child of childrenOf(node)) {
      const isKept = (isFunction(child) && !VISITING.has(methodOf(node) ?? "")) || child.type === "PropertyDefinition";
      kept.set(child, isKept ? child : kept.get(node));
    }
  return kept;
}

function changesIn({ nodes, scopes }: ParsedCell, kept: Map<AnyNode, AnyNode | undefined>): Change[] {
  const references = scopes.flatMap((scope) => scope.references);
  const variables = new Map<unknown, Variable | null>(references.map((one) => [one.identifier, one.resolved]));
  /** Whether a name is declared anew each time that the code at this place runs. */
  const isLocal = (name: AnyNode) => {
    const declaration = variables.get(name)?.defs[0];
    return declaration ? kept.get(declaration.name as unknown as AnyNode) === kept.get(name) : false;
  };
  const isNew = (value: AnyNode | null | undefined): boolean => {
    if (value?.type === "NewExpression") return !isView(value);
    if (value?.type !== "Identifier") {
      const method = methodOf(value ?? undefined);
      return method ? COPYING.has(method) : /^(Array|Object)Expression$/.test(value?.type ?? "");
    }
    const variable = isLocal(value) ? variables.get(value) : undefined;
    const node = variable?.defs[0].node as AnyNode | undefined;
    if (node?.type !== "VariableDeclarator" || node.id.type !== "Identifier") return false;
    const isSetOnce = variable!.references.every((use) => use.init || !use.isWrite());
    return isSetOnce && node.init?.type !== "Identifier" && isNew(node.init);
  };
  const changes: Change[] = [];
  const note = (value: AnyNode, isCall?: boolean) => {
    let root = value;
    while (root.type === "MemberExpression") root = root.object;
    const name = root.type === "Identifier" && !variables.get(root) ? root.name : undefined;
    // The library's collections, such as `epm.gallery`, are modules too.
    const isModule = root === value || (name === "epm" && value.type === "MemberExpression" && value.object === root);
    changes.push({ root: name, isCall: isCall && isModule, isLate: kept.get(value) !== undefined });
  };
  for (const node of nodes) {
    for (const target of assignedBy(node))
      if (target.type === "MemberExpression" ? !isNew(target.object) : !isLocal(target)) note(target);
    // Whoever loops over a generator moves it on.
    if (("generator" in node && node.generator) || keepsLingering(node)) changes.push({ isLate: true });
    const argument = changedArgumentOf(node);
    if (argument && !isNew(argument)) note(argument);
    const method = methodOf(node);
    if (method === undefined || READING.has(method)) continue;
    const { object } = (node as unknown as { callee: { object: AnyNode } }).callee;
    if (!isNew(object) && variables.get(object)?.defs[0]?.type !== "ImportBinding") note(object, true);
  }
  return changes;
}

const NOTHING: Usage = {
  ...{ declares: new Set(), imports: new Set(), uses: new Set(), lateUses: new Set(), changes: [] },
  ...{ readsFiles: false, writesFiles: false, importsFiles: false },
};

function usageOfCode(parsed: ParsedCell): Usage {
  const { nodes, scopes } = parsed;
  const [[outside, own], kept] = [scopes, keptFunctions(nodes)];
  const free = outside.through.map(({ identifier }) => identifier as unknown as AnyNode & { name: string });
  const namesOf = (named: { name: string }[]) => new Set(named.map(({ name }) => name));
  const uses = namesOf(free);
  const mentions = (pattern: RegExp) => nodes.some((node) => node.type === "Identifier" && pattern.test(node.name));
  const importsFiles =
    uses.has("require") ||
    nodes.some(
      (node) =>
        node.type === "ImportExpression" || (node.type === "ImportDeclaration" && isRelative(`${node.source.value}`)),
    );
  const doors = OPEN_DOORS.filter((name) => uses.has(name)).map((root) => ({ root, isLate: true }));
  return {
    ...{ uses, importsFiles, declares: namesOf(own.variables) },
    imports: namesOf(own.variables.filter(({ defs }) => defs[0]?.type === "ImportBinding")),
    lateUses: namesOf(free.filter((name) => kept.get(name))),
    changes: [...changesIn(parsed, kept), ...doors],
    readsFiles: importsFiles || mentions(/^(read|load)[A-Z]|^(replay|compare)$/),
    writesFiles: importsFiles || mentions(/^(save|write)[A-Z]/),
  };
}

export function usageOf(source: string): Usage {
  const isModule = moduleDefinedBy(source) !== undefined;
  try {
    const usage = usageOfCode(parseCell(source));
    // A module shares none of its names, and only its functions can change anything.
    const changes = usage.changes.filter(({ isLate }) => isLate).map(() => ({ isLate: true }));
    return isModule ? { ...NOTHING, changes, writesFiles: true } : usage;
  } catch {
    // A cell that uses one of its words must run it, so that the reader sees its error and not "x is not defined".
    const all = source.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? [];
    const declares = new Set(all.filter((word) => !(word in globalThis) && word !== "epm" && word !== "show"));
    return { ...NOTHING, declares, writesFiles: isModule };
  }
}
