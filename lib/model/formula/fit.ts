// Finds the data and the fitted model in a problem's objective, as in sum((a * exp(-k * t) - y)^2), or says that it cannot tell.
import { InputError } from "../../support/errors.js";
import type { Problem } from "../problem.js";
import type { Block } from "../shapes.js";
import { SIZES } from "./array-functions.js";
import { isColumn } from "./arrays.js";
import { expanded, parseIn, valuesAt, type Quantity } from "./evaluate.js";
import type { FormulaSource } from "./formula-problem.js";
import { NameList } from "./name-list.js";
import { childrenOf, withoutBrackets, type Definition, type Parsed, type Tree, type TreeOf } from "./tree.js";

export interface Fit {
  model: Quantity;
  /** The observations and what they are called, if they were found in the objective. */
  observed?: { label: string; values: number[] };
  /** The arrays of data that the model reads, and those among them that it picks entries by, as the g of a[g]. */
  inputs: Block[];
  keys: Block[];
  /** The inputs that are only added to the rest of the model, as a background is. */
  offsets: Block[];
  /** The rows of the data that are fitted, if a `for` picks them. */
  rows?: number[];
}

/** A difference between data and something with variables in it. */
interface Difference extends Pick<Parsed, "formula"> {
  sum: TreeOf<"sum">;
  data: TreeOf<"sum">["terms"][number];
  model: Tree;
  label: string;
  loop?: TreeOf<"loop">;
  /** Whether the objective only adds up its sizes, as opposed to using it inside some model of its own. */
  isPenalised: boolean;
}

/** Where a part stands: among the objective's own terms, inside a square or a norm, or deeper than that. */
type Depth = "terms" | "loss" | "deeper";

const TOTALS = new Set(["sum", "mean", "sqrt", "max", "maximum"]);
const LOSSES = new Set(["norm", "abs", "fabs", "square", "dot"]);

const compact = (text: string) => text.replace(/\s/g, "");

class Reader {
  private readonly meanings: (Block | Definition)[];
  private readonly names: NameList;
  private readonly seen = new Set<Definition>();

  constructor(private readonly source: FormulaSource) {
    this.meanings = [...source.parameters, ...source.written.variables, ...source.written.definitions];
    this.names = new NameList(this.meanings.map(({ name }) => name));
  }

  meaning(tree: Tree): Block | Definition | undefined {
    const name =
      tree.type === "leaf" && tree.token.kind === "name"
        ? tree.token.text
        : tree.type === "call" && tree.defined && tree.name;
    return name ? this.meanings[this.names.indexOf(name)!] : undefined;
  }

  /** Every part under one, and under the definitions that it uses. What only gives a size is left out. */
  private parts(tree: Tree): Set<Tree> {
    const parts = new Set([tree]);
    for (const part of parts) {
      const meaning = this.meaning(part);
      if (meaning && "tree" in meaning) parts.add(meaning.tree);
      else if (part.type === "call" && SIZES.has(part.name)) continue;
      for (const child of childrenOf(part)) parts.add(child);
    }
    return parts;
  }

  private among(blocks: readonly Block[], tree: Tree): Block[] {
    const used = new Set(Array.from(this.parts(tree), (part) => this.meaning(part)));
    return [...used].filter((meaning): meaning is Block => blocks.includes(meaning as Block));
  }

  inputs(tree: Tree): Block[] {
    return this.among(this.source.parameters, tree).filter(({ shape }) => shape.length > 0);
  }

  keys(tree: Tree): Block[] {
    const subscripts = [...this.parts(tree)].flatMap((part) => (part.type === "index" ? part.indices : []));
    const picking = new Set(subscripts.flatMap((subscript) => this.inputs(subscript)));
    return this.inputs(tree).filter((block) => block.texts || picking.has(block));
  }

  /** What a formula adds up, through brackets and the names of `where`. */
  terms(whole: Tree): Tree[] {
    const tree = withoutBrackets(whole);
    const meaning = this.meaning(tree);
    if (meaning && "tree" in meaning && !meaning.args) return this.terms(meaning.tree);
    return tree.type === "sum" ? tree.terms.flatMap(({ operand }) => this.terms(operand)) : [tree];
  }

  offsets(model: Tree): Block[] {
    const inner = this.terms(model).flatMap((term) => (this.varies(term) ? this.inputs(term) : []));
    return this.inputs(model).filter((block) => !inner.includes(block));
  }

  /** The columns of numbers that only the objective's other terms read. */
  dataBeside(objective: Tree, sum: Tree): Block[] {
    const own = this.terms(objective).flatMap((term) => (this.parts(term).has(sum) ? this.inputs(term) : []));
    return this.inputs(objective).filter((block) => isColumn(block.shape) && !block.texts && !own.includes(block));
  }

  private varies(tree: Tree): boolean {
    return this.among(this.source.written.variables, tree).length > 0;
  }

  /** The first y[i] in a part of a loop over i. */
  entryIn(tree: Tree, { clauses }: TreeOf<"loop">): TreeOf<"index"> | undefined {
    return [...this.parts(tree)].find((part): part is TreeOf<"index"> => {
      const [index, other] = part.type === "index" ? part.indices : [];
      const isOwn = !other && index?.type === "leaf" && index.token.text === clauses[0].index.text;
      return isOwn && this.isColumn((part as TreeOf<"index">).target);
    });
  }

  private isColumn(tree: Tree): boolean {
    const block = this.meaning(tree) as Block;
    return this.source.parameters.includes(block) && isColumn(block.shape) && !block.texts;
  }

  /** The terms of a sum that could be the observations, each with the model that the other terms make. */
  private readings({ formula }: Parsed, sum: TreeOf<"sum">, depth: Depth, loop?: TreeOf<"loop">): Difference[] {
    const found = sum.terms.flatMap((data) => {
      const term = withoutBrackets(data.operand);
      const entry = loop && this.entryIn(term, loop);
      const isBare = loop ? entry === term : this.isColumn(term);
      const hasData = loop ? entry : this.inputs(term).some(({ shape }) => isColumn(shape));
      const others = sum.terms
        .filter((other) => other !== data)
        .map((other) => ({ ...other, negative: other.negative === data.negative }));
      const { start, end } = sum;
      const zero: Tree = { type: "leaf", token: { kind: "number", text: "0", start, end }, start, end };
      const model: Tree = { ...sum, terms: [{ negative: false, at: start, operand: zero }, ...others] };
      const isData = isBare || (depth === "loss" && hasData && !this.varies(term));
      if (!isData || others.every(({ negative }) => negative) || !this.varies(model)) return [];
      const named = isBare && entry ? entry.target : term;
      const label = formula.source.slice(named.start, named.end);
      const isAlone = others.every(({ negative }) => !negative);
      const isInput = this.inputs(term).every((block) => this.inputs(model).includes(block));
      return { formula, sum, data, model, label, loop, isBare, isAlone, isInput, isPenalised: depth === "loss" };
    });
    // A term such as 2 * t is a known part of the model if the rest reads t too, or if y itself stands against them all.
    const outputs = found.some(({ isInput }) => !isInput) ? found.filter(({ isInput }) => !isInput) : found;
    return outputs.some(({ isBare, isAlone }) => isBare && isAlone) ? outputs.filter(({ isBare }) => isBare) : outputs;
  }

  /** The outermost differences between data and something with variables. */
  differences(parsed: Parsed, depth: Depth = "terms", loop?: TreeOf<"loop">): Difference[] {
    const { formula, tree } = parsed;
    const within = (part: Tree, inner: Depth) =>
      this.differences({ formula, tree: part }, depth === "deeper" ? depth : inner, loop);
    const meaning = this.meaning(tree);
    if (meaning && "tree" in meaning && !meaning.args) {
      if (this.seen.has(meaning)) return [];
      this.seen.add(meaning);
      return this.differences(meaning, depth);
    }
    switch (tree.type) {
      case "sum": {
        const found = this.readings(parsed, tree, depth, loop);
        return found.length > 0
          ? found
          : tree.terms.flatMap(({ operand }) => within(operand, depth === "terms" ? depth : "deeper"));
      }
      case "loop":
        return loop || tree.clauses.length > 1 ? [] : this.differences({ formula, tree: tree.body }, depth, tree);
      case "power":
        return [...within(tree.base, "loss"), ...within(tree.exponent, "deeper")];
      case "product": {
        const isSquare = childrenOf(tree).filter((factor) => this.varies(factor)).length > 1;
        const own = isSquare && depth === "terms" ? "loss" : depth;
        const rest = tree.factors.flatMap(({ operator, operand }) =>
          within(operand, operator.endsWith("/") ? "deeper" : own),
        );
        return [...within(tree.first, own), ...rest];
      }
      case "call":
        return tree.args.flatMap((arg) =>
          within(arg, LOSSES.has(tree.name) ? "loss" : TOTALS.has(tree.name) ? depth : "deeper"),
        );
      default:
        return childrenOf(tree).flatMap((child) => within(child, depth));
    }
  }
}

/** Leaves out the differences that are surely not the fit. */
function likely(
  reader: Reader,
  objective: Tree,
  all: Difference[],
  x: string | undefined,
  spreadOf: (one: Difference) => number,
): Difference[] {
  const readsData = ({ model }: Difference) => reader.inputs(model).length > 0;
  const hasOtherData = ({ sum }: Difference) => reader.inputs(objective).length > reader.inputs(sum).length;
  // The t - t0 of a peak is part of a model, and the x - prior of a penalty stands beside one.
  const isSmoothed = ({ sum }: Difference) =>
    all.every((each) => each.isPenalised && !readsData(each)) &&
    (all.length > 1 || reader.dataBeside(objective, sum).every(({ name }) => name === x));
  const plausible = all.filter((one) => readsData(one) || !hasOtherData(one) || isSmoothed(one));
  // In model + background - y, the observations stand last, alone in their sign, and vary the most.
  const last = plausible.at(-1);
  const isAlone = ({ sum, data }: Difference) =>
    data === sum.terms.at(-1) && sum.terms.every((term) => term.negative === (term === data));
  const isSure =
    plausible.length > 1 &&
    isAlone(last!) &&
    plausible.every((one) => one.sum === last!.sum && spreadOf(one) <= spreadOf(last!));
  return isSure ? [last!] : plausible;
}

/**
 * The fit in an objective. `y` has the text or the numbers of its observations, where the objective has several that
 * could be, and `x` is the name of a column that cannot.
 */
export function fitIn(problem: Problem, source: FormulaSource, y?: string | ArrayLike<unknown>, x?: string): Fit {
  const reader = new Reader(source);
  const { objective } = source.written;
  const inLoop = ({ formula, loop }: Difference, tree: Tree) =>
    expanded(problem, { formula, tree: loop ? { ...loop, body: tree } : tree });
  const observedIn = (one: Difference) => [valuesAt(problem, [], inLoop(one, one.data.operand))].flat(2);
  const spreadOf = (one: Difference) => {
    const values = observedIn(one);
    return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  };
  // The r' * r of a difference that is written out twice is still one difference.
  const keyOf = ({ formula, sum, label, isPenalised }: Difference) =>
    `${label} ${isPenalised} ${compact(formula.source.slice(sum.start, sum.end))}`;
  const all = [...new Map((objective ? reader.differences(objective) : []).map((one) => [keyOf(one), one])).values()];
  const named = all.filter((one) =>
    typeof y === "string"
      ? compact(one.label) === compact(y)
      : y && observedIn(one).every((value, k) => value === y[k]),
  );
  const [found, rival] = named.length > 0 || !objective ? named : likely(reader, objective.tree, all, x, spreadOf);
  if (!found)
    throw new InputError(
      `plotFit finds no "model - data" in the objective${all.length > 0 ? " that is surely the fit" : ""}; name them, as in { y: "y", model: "a * exp(-k * t)" }.`,
    );
  if (rival?.label === found.label)
    throw new InputError(
      `plotFit finds more than one model of "${found.label}" in the objective; give the options "y" and "model".`,
    );
  if (rival && y !== undefined)
    throw new InputError(
      `The option "y" of plotFit is neither "${found.label}" nor "${rival.label}" of the objective, so give its "model" too.`,
    );
  if (rival)
    throw new InputError(
      `plotFit cannot tell whether "${found.label}" or "${rival.label}" holds the observations; say which, as in { y: "${found.label}" }.`,
    );
  const { model, label, loop, data } = found;
  const fit = {
    model: inLoop(found, model),
    observed: { label, values: observedIn(found) },
    inputs: reader.inputs(model),
    keys: reader.keys(model),
    offsets: reader.offsets(model),
  };
  if (!loop) return fit;
  const entry = reader.entryIn(data.operand, loop)!;
  const { graph, nodes } = inLoop(found, entry);
  const { offset } = reader.meaning(entry.target) as Block;
  return { ...fit, rows: Array.from(nodes, (node) => graph.first[node] - offset) };
}

/** The fit that a formula of the user's gives. */
export function fitFrom(problem: Problem, source: FormulaSource, model: string): Fit {
  const [reader, parsed] = [new Reader(source), parseIn(source, model, `the option "model"`)];
  const { tree } = parsed;
  return {
    model: expanded(problem, parsed),
    inputs: reader.inputs(tree),
    keys: reader.keys(tree),
    offsets: reader.offsets(tree),
  };
}
