import { checkKeys, InputError, suggestion } from "../support/errors.js";
import { type OrMathjs, plain } from "../support/mathjs.js";
import { once } from "../support/once.js";
import { counted, finiteNumber, isRecord, isVector } from "./checks.js";
import { constantValues } from "./constant-nodes.js";
import { graphEvaluator } from "./derivatives/graph-evaluator.js";
import type { Evaluator } from "./evaluator.js";
import { Op, type Expressions } from "./graph.js";
import { blocksOfNames, changedParameters, entryFinder, parametersByName } from "./parameters.js";
import type { Problem, ProblemChanges, TypicalSizes } from "./problem.js";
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
  form?: { structural: ReadonlySet<number>; rebuilt(old: Problem, parameters: Record<string, unknown>): Problem };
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

function startByName({ variables, start }: Problem, changes: unknown): Float64Array {
  if (!isRecord(changes))
    throw new InputError(`"start" must be an object that gives a value for each variable to change.`);
  const blocks = blocksOfNames(variables);
  const find = entryFinder(blocks, "start");
  const parts = Object.entries(changes).map(([name, value]) => {
    const block = find(name);
    if (block) return { block, at: spreadOver(block.shape, value, () => `The start of "${name}"`) };
    const known = blocks.map((each) => each.name);
    throw new InputError(`Unknown variable "${name}" in start${suggestion(name, known)}`);
  });
  const values = start.slice();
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

function changedStart(problem: Problem, start: unknown): Float64Array {
  if (!isVector(start)) return startByName(problem, start);
  if (start.length !== problem.n)
    throw new InputError(
      `The start has ${counted(start.length, "entry", "entries")}, but the problem has ${counted(problem.n, "variable")}.`,
    );
  return Float64Array.from(start, (value, j) => finiteNumber(value, () => `The start of "${problem.variables[j]}"`));
}

/** The row limits at the definition's parameter values. */
function rowLimits(definition: ProblemDefinition, names: () => readonly string[]): [Float64Array, Float64Array] {
  const { expressions, rowLower, rowUpper, parameterValues = [] } = definition;
  if (!expressions?.rowLowerNodes && !expressions?.rowUpperNodes) return [rowLower, rowUpper];
  const limits = (given: Float64Array, nodes?: Int32Array) => {
    if (!nodes) return given;
    const present = Array.from(nodes).filter((node) => node >= 0);
    const values = constantValues(expressions.graph, present, (index) => parameterValues[index]);
    let next = 0;
    return given.map((limit, i) => (nodes[i] < 0 ? limit : values[next++]));
  };
  const [low, high] = [limits(rowLower, expressions.rowLowerNodes), limits(rowUpper, expressions.rowUpperNodes)];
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
    this.lower = definition.lower;
    this.upper = definition.upper;
    this.start = definition.start;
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
    checkKeys(changes, ["parameters", "start", "typical"], "problem.with");
    const { form } = this.#definition;
    const { start, typical } = plain<ProblemChanges>({ ...changes, parameters: undefined });
    const parameters = plain<ProblemChanges["parameters"]>(changes.parameters, { sparse: form !== undefined });
    const blocks = parameters === undefined ? [] : this.#parameterBlocks();
    const old = this.parameterValues;
    const changed =
      parameters === undefined ? undefined : changedParameters(blocks, old, parameters, () => usedParameters(this));
    const [reshaped] = changed?.reshaped ?? [];
    if (changed && form && (reshaped || [...form.structural].some((index) => changed.values[index] !== old[index]))) {
      const all = { ...parametersByName(blocks, changed.values), ...changed.arrays };
      return form.rebuilt(this, all).with({ parameters: changed.singles, start, typical });
    }
    if (reshaped) {
      const { block, shape } = reshaped;
      throw new InputError(
        `The parameter "${block.name}" is ${shapeText(block.shape)}, but is given ${shapeText(shape)}.`,
      );
    }
    const definition = { ...this.#definition, variables: this.#variables, constraints: this.#constraints };
    if (start !== undefined) definition.start = changedStart(this, start);
    definition.typical = readTypical(typical, this);
    if (!changed) return new DefinedProblem(definition, this.#evaluator);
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
