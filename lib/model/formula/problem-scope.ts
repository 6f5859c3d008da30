// The names of a problem in formulas: its variables, its parameters, and the subexpressions and functions of `where`.
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { GraphBuilder } from "../graph-builder.js";
import type { ParameterSet } from "../parameters.js";
import { type Block, placeOfEntry } from "../shapes.js";
import { arrayOf, sparseArrayOf } from "./arrays.js";
import { Expansion, Site, type NodeArray, type Value } from "./expansion.js";
import { rangeOf } from "./loops.js";
import { NameList } from "./name-list.js";
import { NameLists } from "./name-lists.js";
import { Recurrence } from "./recurrence.js";
import type { Argument, Binding, DefinedFunction, Scope } from "./scope.js";
import { scan, type Token } from "./tokens.js";
import { MOST_DEPTH, Translator } from "./translate.js";
import type { Definition, Parsed, Tree } from "./tree.js";

/** Reads a key of `where`: a name, or a name with its arguments, as in "mid(a, b)". */
export function definitionHead(key: string): Pick<Definition, "name" | "args"> {
  const { tokens } = scan(key, `a key of "where"`);
  const pattern = tokens
    .map(({ kind, text }) => (kind === "name" && !text.includes("[") ? "n" : text === "n" ? "?" : text))
    .join("");
  const [name, ...args] = tokens.flatMap(({ kind, text }) => (kind === "name" ? text : []));
  if (pattern === "n") return { name };
  if (/^n\(n(,n)*\)$/.test(pattern) && new Set(args).size === args.length) return { name, args };
  throw new InputError(
    `The key "${key}" of "where" must be a name, such as "r", or a function of distinct arguments, such as "r(i)".`,
  );
}

interface Translated extends DefinedFunction {
  /** How far its expansion nests. */
  height: number;
}

export class ProblemScope implements Scope {
  readonly expansion: Expansion;
  readonly lists: NameLists;
  /** The parameters that a formula has named. */
  readonly usedParameters = new Set<Block>();
  private readonly names = new NameList();
  private readonly meanings: (Block | Definition)[] = [];
  private readonly bindings = new Map<Block | Definition, Binding>();
  private readonly translated = new Map<Definition, Translated>();
  private readonly recurrences = new Map<Definition, Recurrence | undefined>();
  /** The definitions that are being translated, each for the one before. */
  private readonly open: Definition[] = [];

  constructor(private readonly parameters: ParameterSet) {
    this.lists = new NameLists(parameters);
    const hasTexts = parameters.blocks.some(({ texts }) => texts);
    this.expansion = new Expansion(new GraphBuilder(), parameters.values, hasTexts ? this.lists : undefined);
    this.add(parameters.blocks);
  }

  /** Adds variables or definitions. */
  add(meanings: readonly (Block | Definition)[]): void {
    for (const meaning of meanings) {
      this.names.add(meaning.name);
      this.meanings.push(meaning);
    }
  }

  translator({ formula }: Parsed): Translator {
    return new Translator(formula, this);
  }

  binding({ text }: Pick<Token, "text">, site: Site): Binding {
    const position = this.names.indexOf(text)!;
    const meaning = this.meanings[position];
    let binding = this.bindings.get(meaning);
    if (binding) return binding;
    if ("tree" in meaning) {
      // Expanded at once, so that a chain of names, each defined by the one before, needs no deep recursion.
      const value = this.expansion.once(() => this.definedFunction(text, site).apply([]))();
      binding = { value: () => value };
    } else binding = this.blockBinding(meaning, position < this.parameters.blocks.length, site);
    this.bindings.set(meaning, binding);
    return binding;
  }

  definedFunction(name: string, site: Site): DefinedFunction {
    const { expansion, open } = this;
    const definition = this.meanings[this.names.indexOf(name)!] as Definition;
    if (open.includes(definition)) {
      const circle = [...open.slice(open.indexOf(definition)), definition];
      const areFunctions = circle.every(({ args }) => args);
      const path = circle.length > 2 ? `: ${circle.map((each) => each.name).join(" → ")}` : "";
      const isSequence = circle.length === 2 && definition.tree.type === "loop";
      const advice = areFunctions
        ? `; a recurrence needs a first value, as in h0 if t == 0 else …`
        : isSequence
          ? `; for a recurrence, define a function "${name}(t)" that calls ${name}(t - 1).`
          : ".";
      const fault = () => site.fault(`"${name}" is defined by itself`, path + advice);
      if (!areFunctions || !this.recurrenceOf(definition)?.mayEnd) throw fault();
      const apply = (args: Value[]) => {
        if (this.translated.has(definition)) return this.translated.get(definition)!.apply(args);
        throw fault();
      };
      return { argumentCount: definition.args!.length, apply };
    }
    const translated = this.translated.get(definition) ?? this.translate(definition);
    expansion.deepest = Math.max(expansion.deepest, expansion.depth + translated.height);
    if (expansion.depth + translated.height > MOST_DEPTH)
      throw site.fault(`The nesting passes the limit of ${LIMITS.formulaDepth} levels`);
    return translated;
  }

  /** Translates a definition, so that its faults show even if nothing uses it. */
  check(definition: Definition): void {
    const site = new Site(this.expansion, definition.formula, 0);
    if (definition.args) this.definedFunction(definition.name, site);
    else this.binding({ text: definition.name }, site);
  }

  private recurrenceOf(definition: Definition): Recurrence | undefined {
    if (!definition.args || this.recurrences.has(definition)) return this.recurrences.get(definition);
    const calleeOf = (tree: Tree) =>
      tree.type === "call" && tree.defined ? (this.meanings[this.names.indexOf(tree.name)!] as Definition) : undefined;
    const recurrence = Recurrence.around(definition, calleeOf);
    for (const member of recurrence?.definitions ?? [definition]) this.recurrences.set(member, recurrence);
    for (const guard of recurrence?.guards ?? []) this.expansion.guards.add(guard);
    return recurrence;
  }

  private translate(definition: Definition): Translated {
    const { expansion } = this;
    const { name, formula, tree } = definition;
    const args = (definition.args ?? []).map((name): Argument => ({ name, given: 0 }));
    const translator = new Translator(formula, this, args);
    const site = translator.site(0);
    const recurrence = this.recurrenceOf(definition);
    const { deepest } = expansion;
    this.open.push(definition);
    expansion.deepest = expansion.depth += 2;
    const expand = translator.valueOrText(tree);
    expansion.depth -= 2;
    this.open.pop();
    const [over] = tree.type === "loop" && !definition.args ? tree.clauses.map((clause) => clause.over) : [];
    const first = over?.type === "range" ? (rangeOf(translator, over)()[0] ?? 0) : 0;
    if (first !== 0 || (over && tree.type === "loop" && tree.condition)) {
      const ending = `; define a function "${name}(i)" instead, or put the formula in [ ] to count its members from 0.`;
      throw site.fault(`The entries of "${name}" would not be numbered as its index is`, ending);
    }
    const apply = (values: Value[]) => {
      site.spend(translator.parts);
      args.forEach((arg, k) => (arg.given = values[k]));
      return expand();
    };
    const translated: Translated = {
      argumentCount: args.length,
      height: expansion.deepest - expansion.depth,
      apply: recurrence?.caller(definition, site, apply) ?? apply,
    };
    expansion.deepest = Math.max(deepest, expansion.deepest);
    this.translated.set(definition, translated);
    return translated;
  }

  private blockBinding(block: Block, isParameter: boolean, site: Site): Binding {
    const { parameters } = this;
    const { expansion } = this;
    const { builder } = expansion;
    const { shape, offset, pattern, texts } = block;
    if (isParameter) this.usedParameters.add(block);
    if (texts) this.lists.isUsed = true;
    const at = (k: number) => {
      if (k < 0) return builder.constant(0);
      if (!isParameter) return builder.variable(offset + k);
      if (texts) return expansion.nodeOfText(texts[k]);
      if (Number.isNaN(parameters.values[offset + k])) throw parameters.fault(block, k);
      return builder.parameter(offset + k);
    };
    let whole: NodeArray | undefined;
    return {
      entries: { shape, at: (k) => at(placeOfEntry(block, k)) },
      value:
        shape.length === 0
          ? () => at(0)
          : () => (whole ??= pattern ? sparseArrayOf(site, pattern, at) : arrayOf(site, shape, at)),
      notNumber: texts && ((text) => parameters.fault(block, texts.indexOf(text))),
    };
  }
}
