// Functions of `where` that call themselves or one another, as h(t) calls h(t - 1). Each value is expanded once, and
// the calls wait in a list instead of on JavaScript's stack, so their depth costs nothing.
import { LIMITS } from "../../support/limits.js";
import { isLeaf, Op } from "../graph.js";
import { isArrayFunction } from "./array-functions.js";
import { isLine, stacked } from "./arrays.js";
import { isText, type Site, type Value } from "./expansion.js";
import { childrenOf, type Definition, type Tree } from "./tree.js";

/** Abandons the expansion of a value that needs another one first. It is tried again once that is known. */
const POSTPONED = new Error("A recurrence needs another of its values first.");
const MOST_SHOWN_CALLS = 4;

function partsOf(tree: Tree, childrenIn: (tree: Tree) => Tree[] = childrenOf): Tree[] {
  const parts = [tree];
  for (const part of parts) for (const child of childrenIn(part)) parts.push(child);
  return parts;
}

/** The parts that enter as single numbers: the t of y[t] and of t % 2, but not the v of v[0] or of length(v). */
function singleParts(tree: Tree): Tree[] {
  if (tree.type === "index") return tree.indices;
  const takesArray = tree.type === "call" && isArrayFunction(tree.name) && !/^(mod|floor|ceil)$/.test(tree.name);
  return takesArray ? [] : childrenOf(tree);
}

/** One function of a recurrence, once it is translated. */
interface Member {
  definition: Definition;
  site: Site;
  /** For each argument, whether it decides when the calls end, as the t of `h0 if t == 0 else …` does. */
  counts: boolean[];
  body(args: Value[]): Value;
}

interface Call {
  member: Member;
  args: Value[];
  key: string;
}

export class Recurrence {
  /** The conditionals that choose whether there is another call. */
  readonly guards: Tree[];
  /** Without a conditional or a loop, nothing can end the calls. */
  readonly mayEnd: boolean;
  private readonly known = new Map<string, Value>();
  /** The call from outside that is being worked out. */
  private outermost: Call | undefined;
  private needed: Call | undefined;

  /** `calleeOf` gives the function of `where` that a part calls, if it is such a call. */
  constructor(
    readonly definitions: readonly Definition[],
    calleeOf: (tree: Tree) => Definition | undefined,
  ) {
    const parts = definitions.flatMap(({ tree }) => partsOf(tree));
    const recurs = (tree: Tree) => partsOf(tree).some((part) => definitions.includes(calleeOf(part)!));
    this.guards = parts.filter((part) => part.type === "conditional" && (recurs(part.then) || recurs(part.otherwise)));
    this.mayEnd = this.guards.length > 0 || parts.some((part) => part.type === "loop" && recurs(part.body));
  }

  /** The recurrence that a function is part of: all those that it calls, in the end, and that call it. */
  static around(start: Definition, calleeOf: (tree: Tree) => Definition | undefined): Recurrence | undefined {
    const callers = new Map<Definition, Definition[]>();
    const reached = new Set([start]);
    for (const caller of reached)
      for (const callee of partsOf(caller.tree).flatMap((part) => calleeOf(part) ?? [])) {
        reached.add(callee);
        if (!callers.get(callee)?.push(caller)) callers.set(callee, [caller]);
      }
    const circle = new Set(callers.get(start));
    for (const callee of circle) for (const caller of callers.get(callee) ?? []) circle.add(caller);
    return circle.size > 0 ? new Recurrence([...circle], calleeOf) : undefined;
  }

  /** The way to call one of the functions, given the way to expand its formula. */
  caller(definition: Definition, site: Site, body: Member["body"]): (args: Value[]) => Value {
    const counters = partsOf(definition.tree)
      .flatMap((part) => (part.type === "conditional" && this.guards.includes(part) ? part.condition : []))
      .flatMap((condition) => partsOf(condition, singleParts))
      .flatMap((part) => (part.type === "leaf" && part.token.kind === "local" ? part.token.text : []));
    const member = { definition, site, body, counts: definition.args!.map((name) => counters.includes(name)) };
    const call = (args: Value[]): Value => {
      const k = args.findIndex((arg, k) => member.counts[k] && typeof arg !== "number" && isLine(arg.shape));
      const vector = args[k];
      if (typeof vector !== "object" || vector.nodes.some((node) => site.builder.varies(node)))
        return this.valueOf(member, args);
      // h(0..n-1) is the vector of h(0), h(1), …
      const values = Array.from(vector.nodes, (node) => call(args.with(k, node)));
      return stacked(site, values, () => definition.tree);
    };
    return call;
  }

  /** An index as a plain number, so that (t − 1) − 1 and t − 2 are one call, and no chain of subtractions grows. */
  private worked({ site, counts, definition }: Member, arg: Value, k: number): Value {
    const { builder } = site;
    const { op, first, second } = builder.graph;
    if (typeof arg !== "number" || isText(arg) || op[arg] === Op.Constant || builder.varies(arg)) return arg;
    const isSum = op[arg] === Op.Add || op[arg] === Op.Subtract;
    const isShift =
      isSum &&
      [first[arg], second[arg]].every(
        (node) => op[node] === Op.Constant && Number.isInteger(builder.graph.value[node]),
      );
    const number = counts[k] || isShift ? site.numberOf(arg, definition.tree) : NaN;
    if (Number.isSafeInteger(number)) return builder.constant(number + 0);
    if (!counts[k] || isLeaf(op[arg]) || !this.outermost || this.outermost.args.includes(arg)) return arg;
    const ending = `: it is called with ${definition.args![k]} = ${number}. Count the steps, and work a time out from that, as in i * dt.`;
    throw site.fault(`The recurrence "${definition.name}" must count in whole numbers`, ending);
  }

  private valueOf(member: Member, given: Value[]): Value {
    const args = given.map((arg, k) => this.worked(member, arg, k));
    let key = member.definition.name;
    for (const arg of args) key += typeof arg === "number" ? ` ${arg}` : ` ${arg.shape}:${arg.nodes}`;
    if (this.known.has(key)) return this.known.get(key)!;
    if (this.outermost) {
      this.needed = { member, args, key };
      throw POSTPONED;
    }
    try {
      this.expand((this.outermost = { member, args, key }));
    } finally {
      this.outermost = undefined;
    }
    return this.known.get(key)!;
  }

  private expand(first: Call): void {
    const { expansion } = first.member.site;
    const [running, { repeats }] = [expansion.indices.length, expansion];
    const waiting = [first];
    const keys = new Set([first.key]);
    for (let call; (call = waiting.at(-1));) {
      const { member, args, key } = call;
      member.definition.args!.forEach((name, k) => {
        const value = literalOf(member.site, args[k]);
        if (value !== undefined) expansion.indices.push({ name, value });
      });
      try {
        this.known.set(key, member.body(args));
        waiting.pop();
      } catch (error) {
        if (error !== POSTPONED) throw error;
        waiting.push(this.needed!);
      }
      [expansion.indices.length, expansion.repeats] = [running, repeats];
      if (this.known.has(key)) continue;
      if (keys.has(this.needed!.key) || waiting.length > LIMITS.recurrenceDepth) throw endless(waiting);
      keys.add(this.needed!.key);
    }
  }
}

function literalOf({ builder: { graph }, expansion }: Site, arg: Value): number | string | undefined {
  if (typeof arg !== "number") return undefined;
  return isText(arg) ? expansion.textOf(arg) : graph.op[arg] === Op.Constant ? graph.value[arg] : undefined;
}

/** The error for calls that have come round to an earlier one, or that have passed the limit. */
function endless(calls: Call[]): Error {
  const { member, key } = calls.at(-1)!;
  const from = calls.findIndex((call) => call.key === key);
  const isCircle = from < calls.length - 1;
  const text = ({ member, args }: Call) =>
    `${member.definition.name}(${args.map((arg) => literalOf(member.site, arg) ?? "…").join(", ")})`;
  const chain = isCircle ? calls.slice(from) : calls;
  const shown =
    chain.slice(0, MOST_SHOWN_CALLS).map(text).join(" → ") + (chain.length > MOST_SHOWN_CALLS ? " → …" : "");
  const { name } = member.definition;
  const advice = "A condition on indices and parameters alone must end them.";
  return isCircle
    ? member.site.fault(`"${name}" is defined by itself`, `: ${shown}.`)
    : member.site.fault(
        `The recurrence "${name}" does not end within ${LIMITS.recurrenceDepth} calls`,
        `: ${shown} ${advice}`,
      );
}
