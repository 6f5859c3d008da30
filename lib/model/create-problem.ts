import { checkKeys, InputError } from "../support/errors.js";
import { type OrMathjs, plain } from "../support/mathjs.js";
import { once } from "../support/once.js";
import { boundPair, counted, finiteNumber, isRecord, isVector } from "./checks.js";
import { constantValues } from "./constant-nodes.js";
import { graphEvaluator } from "./derivatives/graph-evaluator.js";
import type { Evaluator } from "./evaluator.js";
import { boundsAndStart, type Box } from "./formula/declarations.js";
import { Op, type Expressions } from "./graph.js";
import { blocksOfNames, changedParameters, entryFinder, entrySuggestion, parametersByName } from "./parameters.js";
import type { Following, GivenBounds, Problem, ProblemChanges, TypicalSizes } from "./problem.js";
import { entryName, entryNames, shapeText, sizeOf, spreadOver, type Block } from "./shapes.js";
import { readTypical } from "./typical-sizes.js";

/** Names, or a function that makes them when they are first wanted. */
export type Names = readonly string[] | (() => readonly string[]);

interface CommonDefinition {
  name?: string;
  sense: "minimize" | "maximize";
  variables: Names;
  constraints: Names;
  /** The lengths of these five give n and m. They are kept, not copied. */
  lower: Float64Array;
  upper: Float64Array;
  start: Float64Array;
  /** Where this has a node, the node's value replaces the entry of those three. */
  following?: Following;
  /** Where `expressions` has a node for a limit, the node's value replaces the entry. */
  rowLower: Float64Array;
  rowUpper: Float64Array;
  reversedRows?: ReadonlySet<number>;
  typical?: TypicalSizes;
  /** The parameters one by one, or with their shapes. */
  parameterNames?: readonly string[];
  parameterBlocks?: readonly Block[];
  parameterValues?: Float64Array;
  /** The parameters that sizes, ranges and indices were worked out from, and how to follow a change in those. */
  form?: {
    structural: ReadonlySet<number>;
    rebuilt(old: Problem, parameters: Record<string, unknown>): Problem;
    /** The problem with bounds that only its formulas can read, such as `"x[1..N]": [0, "most"]`. */
    rebounded(old: Problem, bounds: GivenBounds): Problem;
  };
  approximated?: readonly string[];
  /** What the problem was built from. `with` carries it along, and `sourceOf` returns it. */
  source?: unknown;
}

/** A problem's data, with its functions as a graph or as a factory that is called once for each set of parameters. */
export type ProblemDefinition = CommonDefinition &
  (
    | { expressions: Expressions; evaluator?: undefined }
    | { expressions?: undefined; evaluator: (problem: Problem) => Evaluator }
  );

const lazyNames = (names: Names) => (typeof names === "function" ? once(names) : () => names);

/** NaN for each entry that is not named. */
function startByName({ variables, n }: Problem, changes: unknown): Float64Array {
  if (!isRecord(changes))
    throw new InputError(`"start" must be an object that gives a value for each variable to change.`);
  const blocks = blocksOfNames(variables);
  const find = entryFinder(blocks, "start");
  const parts = Object.entries(changes).map(([name, value]) => {
    const block = find(name);
    if (block) return { block, at: spreadOver(block.shape, value, () => `The start of "${name}"`) };
    throw new InputError(`Unknown variable "${name}" in start${entrySuggestion(name, blocks)}`);
  });
  const values = new Float64Array(n).fill(NaN);
  // An entry's own value wins over its array's, whichever is written first.
  for (const { block, at } of parts.sort((a, b) => b.block.shape.length - a.block.shape.length))
    for (let k = 0; k < sizeOf(block.shape); k++)
      values[block.offset + k] = finiteNumber(at(k), () => `The value of "${entryName(block, k)}" in start`);
  return values;
}

/** 1 for each parameter that is in the problem's graph. */
export function usedParameters({ expressions, parameterValues }: Problem): Uint8Array {
  const used = new Uint8Array(parameterValues.length).fill(expressions ? 0 : 1);
  const graph = expressions?.graph;
  for (let node = 0; graph && node < graph.size; node++)
    if (graph.op[node] === Op.Parameter) used[graph.first[node]] = 1;
  return used;
}

function givenStart(problem: Problem, start: unknown): Float64Array {
  if (!isVector(start)) return startByName(problem, start);
  if (start.length !== problem.n)
    throw new InputError(
      `The start has ${counted(start.length, "entry", "entries")}, but the problem has ${counted(problem.n, "variable")}.`,
    );
  return Float64Array.from(start, (value, j) => finiteNumber(value, () => `The start of "${problem.variables[j]}"`));
}

/** An entry that is given a start keeps it from then on, whatever formula it had. */
function changedStart(problem: Problem, { start, following }: Box, changes: unknown): Partial<Box> {
  const given = givenStart(problem, changes);
  return {
    start: given.map((value, j) => (Number.isNaN(value) ? start[j] : value)),
    following: following && {
      ...following,
      start: following.start.map((node, j) => (Number.isNaN(given[j]) ? node : -1)),
    },
  };
}

/** Undefined where the problem `hasFormulas`, and a bound or a key needs them to be read. */
function changedBounds({ variables }: Problem, box: Box, bounds: GivenBounds, hasFormulas: boolean): Box | undefined {
  const blocks = blocksOfNames(variables);
  const find = entryFinder(blocks, "bounds");
  const hasText = (value: unknown): boolean =>
    typeof value === "string" || (Array.isArray(value) && value.some(hasText));
  const isUnknown = (key: string) => key.includes("[") && !find(key);
  if (hasFormulas && isRecord(bounds) && (Object.values(bounds).some(hasText) || Object.keys(bounds).some(isUnknown)))
    return undefined;
  const partOf = (key: string) => {
    const entry = find(key);
    return entry && { shape: entry.shape, position: (k: number) => entry.offset + k };
  };
  return boundsAndStart(blocks, { bounds }, { partOf }, box);
}

/** Numbers, with the values of their nodes in place of those that have one. */
function followed(
  {
    expressions,
    parameterValues = [],
  }: Pick<ProblemDefinition, "expressions"> & { parameterValues?: ArrayLike<number> },
  given: Float64Array,
  nodes?: Int32Array,
): Float64Array {
  if (!nodes) return given;
  const present = Array.from(nodes).filter((node) => node >= 0);
  const values = constantValues(expressions!.graph, present, (index) => parameterValues[index]);
  let next = 0;
  return given.map((limit, i) => (nodes[i] < 0 ? limit : values[next++]));
}

/** The bounds and the start at the definition's parameter values. */
function boxOf(definition: ProblemDefinition, names: () => readonly string[]): Float64Array[] {
  const { following } = definition;
  const box = (["lower", "upper", "start"] as const).map((key) =>
    followed(definition, definition[key], following?.[key]),
  );
  const [lower, upper, start] = box;
  for (let j = 0; following && j < start.length; j++) {
    boundPair(lower[j], upper[j], () => `"${names()[j]}"`);
    finiteNumber(start[j], () => `The start of "${names()[j]}"`);
  }
  return box;
}

/** The row limits at the definition's parameter values. */
function rowLimits(definition: ProblemDefinition, names: () => readonly string[]): [Float64Array, Float64Array] {
  const { expressions, rowLower, rowUpper } = definition;
  if (!expressions?.rowLowerNodes && !expressions?.rowUpperNodes) return [rowLower, rowUpper];
  const low = followed(definition, rowLower, expressions.rowLowerNodes);
  const high = followed(definition, rowUpper, expressions.rowUpperNodes);
  for (let i = 0; i < low.length; i++) {
    if (!(low[i] < Infinity && high[i] > -Infinity))
      throw new InputError(`A limit of constraint "${names()[i]}" is ${low[i] < Infinity ? high[i] : low[i]}.`);
    if (low[i] > high[i])
      throw new InputError(
        `The lower limit ${low[i]} of constraint "${names()[i]}" is above its upper limit ${high[i]}.`,
      );
  }
  return [low, high];
}

class DefinedProblem implements Problem {
  readonly kind = "problem";
  readonly name: string | undefined;
  readonly sense: "minimize" | "maximize";
  readonly n: number;
  readonly m: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly start: Float64Array;
  readonly following: Following | undefined;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly reversedRows: ReadonlySet<number>;
  readonly typical: TypicalSizes | undefined;
  readonly parameterValues: Float64Array;
  readonly expressions: Expressions | undefined;
  readonly approximated: readonly string[];
  readonly #definition: ProblemDefinition;
  readonly #variables: () => readonly string[];
  readonly #constraints: () => readonly string[];
  readonly #parameterNames: () => readonly string[];
  readonly #parameterBlocks: () => readonly Block[];
  readonly #evaluator: () => Evaluator;

  constructor(definition: ProblemDefinition, evaluator?: () => Evaluator) {
    this.#definition = definition;
    this.#variables = lazyNames(definition.variables);
    this.#constraints = lazyNames(definition.constraints);
    this.#evaluator = evaluator ?? once(() => (definition.evaluator ?? graphEvaluator)(this));
    this.name = definition.name;
    this.sense = definition.sense;
    this.n = definition.start.length;
    this.m = definition.rowLower.length;
    [this.lower, this.upper, this.start] = boxOf(definition, this.#variables);
    this.following = definition.following;
    [this.rowLower, this.rowUpper] = rowLimits(definition, this.#constraints);
    this.reversedRows = definition.reversedRows ?? new Set();
    this.typical = definition.typical;
    const { parameterNames, parameterBlocks } = definition;
    this.#parameterNames = once(() => parameterNames ?? entryNames(parameterBlocks ?? []));
    this.#parameterBlocks = once(() => parameterBlocks ?? blocksOfNames(parameterNames ?? []));
    this.parameterValues = definition.parameterValues ?? new Float64Array(0);
    this.expressions = definition.expressions;
    this.approximated = definition.approximated ?? [];
  }

  static definitionOf(problem: Problem): ProblemDefinition | undefined {
    return #definition in problem ? problem.#definition : undefined;
  }

  static parameterBlocksOf(problem: Problem): readonly Block[] {
    return #parameterBlocks in problem ? problem.#parameterBlocks() : blocksOfNames(problem.parameterNames);
  }

  get parameterNames(): readonly string[] {
    return this.#parameterNames();
  }

  get variables(): readonly string[] {
    return this.#variables();
  }

  get constraints(): readonly string[] {
    return this.#constraints();
  }

  evaluator(): Evaluator {
    return this.#evaluator();
  }

  with(changes: OrMathjs<ProblemChanges>): Problem {
    checkKeys(changes, ["parameters", "bounds", "start", "typical"], "problem.with");
    const { form } = this.#definition;
    const { bounds, start, typical } = plain<ProblemChanges>({ ...changes, parameters: undefined });
    const parameters = plain<ProblemChanges["parameters"]>(changes.parameters, { sparse: form !== undefined });
    const blocks = parameters === undefined ? [] : this.#parameterBlocks();
    const old = this.parameterValues;
    const changed =
      parameters === undefined ? undefined : changedParameters(blocks, old, parameters, () => usedParameters(this));
    const [reshaped] = changed?.reshaped ?? [];
    if (changed && form && (reshaped || [...form.structural].some((index) => changed.values[index] !== old[index]))) {
      const all = { ...parametersByName(blocks, changed.values), ...changed.arrays };
      return form.rebuilt(this, all).with({ parameters: changed.singles, bounds, start, typical });
    }
    if (reshaped) {
      const { block, shape } = reshaped;
      throw new InputError(
        `The parameter "${block.name}" is ${shapeText(block.shape)}, but is given ${shapeText(shape)}.`,
      );
    }
    const definition = { ...this.#definition, variables: this.#variables, constraints: this.#constraints };
    if (bounds !== undefined) {
      const box = changedBounds(this, definition, bounds, form !== undefined);
      if (!box) return form!.rebounded(this.with({ parameters, start, typical }), bounds);
      Object.assign(definition, box);
    }
    if (start !== undefined) Object.assign(definition, changedStart(this, definition, start));
    definition.typical = readTypical(typical, this);
    // Finite differences keep within the bounds of the problem that their evaluator was made for.
    if (!changed) return new DefinedProblem(definition, bounds === undefined ? this.#evaluator : undefined);
    return new DefinedProblem({ ...definition, parameterBlocks: blocks, parameterValues: changed.values });
  }

  toString(): string {
    const sizes = [counted(this.n, "variable"), counted(this.m, "constraint")];
    if (this.parameterValues.length > 0) sizes.push(counted(this.parameterValues.length, "parameter"));
    return `Problem${this.name === undefined ? "" : ` ${JSON.stringify(this.name)}`} (${this.sense}; ${sizes.join(", ")})`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/** The one way to make a `Problem`. The caller has checked the names and the bounds. */
export function createProblem(definition: ProblemDefinition): Problem {
  return new DefinedProblem(definition);
}

/** The `source` of the definition that a problem, or the one it was derived from by `with`, was made from. */
export function sourceOf(problem: Problem): unknown {
  return DefinedProblem.definitionOf(problem)?.source;
}

/** The parameters with their shapes. Unlike `parameterNames`, this takes no time for a million entries. */
export function parameterBlocksOf(problem: Problem): readonly Block[] {
  return DefinedProblem.parameterBlocksOf(problem);
}

/** The parameters that decide a problem's form, as N does in 0..N. It has no derivatives by them. */
export function structuralParameters(problem: Problem): ReadonlySet<number> {
  return DefinedProblem.definitionOf(problem)?.form?.structural ?? new Set();
}
