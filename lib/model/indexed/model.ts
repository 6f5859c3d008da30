import { checkKeys, InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type MathjsMatrix, type OrMathjs, plain, plainNumber } from "../../support/mathjs.js";
import { boundPair, counted, described, finiteNumber, isRecord, optionalText, placed, wholeNumber } from "../checks.js";
import { createProblem } from "../create-problem.js";
import { rowDefinition, type Row } from "../formula/rows.js";
import { Op } from "../graph.js";
import { readParameters } from "../parameters.js";
import type { Problem } from "../problem.js";
import { entryName, inShape, spreadOver, type MatrixLike, type Shape } from "../shapes.js";
import { typicalSize, unlessEmpty } from "../typical-sizes.js";
import {
  constraintRows,
  ModelGraph,
  ModelNode,
  nodeOf,
  type Expression,
  type FilledTemplate,
  type Member,
  type Term,
} from "./expression.js";
import { forEachMember, type Indices } from "./indices.js";

/** A bound of null or ±Infinity is none. The start is 0 by default. */
export interface VariableOptions<Bound = number | null, Start = number> {
  lower?: Bound;
  upper?: Bound;
  start?: Start;
  /** The size to expect near a solution, where the start does not show it. */
  typical?: Bound;
}

/** The options of the objective, or of a constraint or a family of them. */
export interface FunctionOptions {
  /** The size to expect of its terms near a solution. */
  typical?: OrMathjs<number | null>;
}

/** One value for every entry, an array of them, or a function of the index. */
export type ByIndex<T> = T | ArrayLike<T> | ((i: number) => T);
export type ByCell<T> = T | ArrayLike<ArrayLike<T>> | MatrixLike | ((i: number, j: number) => T);

/** The variables or parameters x[0], x[1], … */
export interface Vector extends ReadonlyArray<Expression> {
  readonly name: string;
}

/** The variables or parameters v[i][j]: a matrix. */
export interface Grid extends ReadonlyArray<readonly Expression[]> {
  readonly name: string;
}

interface ModelConstraint {
  name: string;
  row: Row;
  typical: number;
}

function memberName(name: string, i?: number, j?: number, entry?: string): string {
  const member = i === undefined ? undefined : j === undefined ? i : `${i},${j}`;
  if (member === undefined) return entry === undefined ? name : `${name}[${entry}]`;
  return entry === undefined ? `${name}[${member}]` : `${name}[${member},${entry}]`;
}

/** An option of a block of variables, as a function of the number of the entry. */
function byEntry(option: unknown, shape: Shape, what: string): (k: number) => unknown {
  if (shape.length === 0 || typeof option !== "function") return spreadOver(shape, option, () => what);
  const columns = shape[1] ?? 1;
  return (k) => option(Math.floor(k / columns), k % columns);
}

/** What a model's problem keeps for its display: the nodes and the families that were written with arrays. */
export class ModelSource {
  constructor(
    readonly nodes: ReadonlyMap<number, FilledTemplate>,
    readonly families: ReadonlyMap<string, FilledTemplate>,
  ) {}
}

function typicalOption(options: FunctionOptions, owner: string): number {
  checkKeys(options, ["typical"], owner);
  return typicalSize(plainNumber(options.typical), () => owner);
}

/** The options of `subjectTo` come after its constraint, or after the function that gives a family's members. */
function endsInOptions(args: unknown[]): boolean {
  const [before, last] = [args.at(-2), args.at(-1)];
  if (args.length < 2 || (last !== undefined && !isRecord(last))) return false;
  return typeof before === "function" || (args.length === 2 && isRecord(before));
}

/** A problem under construction. Make one with `model`. */
export class Model {
  private readonly builder = new ModelGraph();
  private readonly valueNames = new Set<string>();
  private readonly constraintNames = new Set<string>();
  private readonly variables = {
    names: this.builder.variables,
    lower: [] as number[],
    upper: [] as number[],
    start: [] as number[],
    typical: [] as number[],
  };
  private readonly parameterValues: number[] = [];
  private readonly constraints: ModelConstraint[] = [];
  private readonly writtenFamilies = new Map<string, FilledTemplate>();
  private objective?: { sense: "minimize" | "maximize"; node: number; typical: number };

  constructor(private readonly name?: string) {}

  /** A number, a vector or a matrix that `with({ parameters })` changes without rebuilding the problem. */
  parameter(name: string, value: OrMathjs<number>): Expression;
  parameter(name: string, values: ArrayLike<OrMathjs<number>>): Vector;
  parameter(name: string, rows: ArrayLike<ArrayLike<OrMathjs<number>>> | MatrixLike): Grid;
  /** The type of a mathjs matrix does not tell whether it is a vector. */
  parameter(name: string, values: MathjsMatrix): Vector & Grid;
  parameter(name: string, value: unknown): Expression | Vector | Grid {
    checkName(name, this.valueNames, "variable or parameter");
    const { blocks, values, fault } = readParameters({ [name]: plain(value) });
    const missing = values.findIndex(Number.isNaN);
    if (missing >= 0) throw fault(blocks[0], missing);
    const { builder, parameterValues } = this;
    const [{ shape }, offset] = [blocks[0], parameterValues.length];
    this.valueNames.add(name);
    builder.parameters.push({ name, shape, offset });
    for (const entry of values) parameterValues.push(entry);
    const nodes = inShape(shape, (k) => new ModelNode(builder, builder.parameter(offset + k)));
    return Array.isArray(nodes) ? Object.assign(nodes, { name }) : nodes;
  }

  /** A single variable. */
  variable(name: string, options: OrMathjs<VariableOptions> = {}): Expression {
    return this.addVariables(name, [], options)[0];
  }

  /** The variables `name[0]`, …, `name[size − 1]`. */
  vector(
    name: string,
    size: number,
    options: OrMathjs<VariableOptions<ByIndex<number | null>, ByIndex<number>>> = {},
  ): Vector {
    return Object.assign(this.addVariables(name, [size], options), { name });
  }

  /** The variables `name[i,j]`, for i below `rows` and j below `columns`. */
  grid(
    name: string,
    rows: number,
    columns: number,
    options: OrMathjs<VariableOptions<ByCell<number | null>, ByCell<number>>> = {},
  ): Grid {
    const cells = this.addVariables(name, [rows, columns], options);
    const lines = Array.from({ length: rows }, (_, i) => cells.slice(i * columns, (i + 1) * columns));
    return Object.assign(lines, { name });
  }

  /** Holds a variable at a value, by equal bounds. To hold it at a parameter, use a constraint. */
  fix(variable: Expression, value: OrMathjs<number>): void {
    const { graph } = this.builder;
    const node = nodeOf(variable, this.builder, () => "The variable to fix");
    if (graph.op[node] !== Op.Variable) throw new InputError("Only a single variable can be fixed.");
    const { names, lower, upper, start } = this.variables;
    const j = graph.first[node];
    lower[j] = upper[j] = start[j] = finiteNumber(value, `The value at which "${names[j]}" is fixed`);
  }

  /** Sets the objective, in place of any earlier one. */
  minimize(objective: Term, options: FunctionOptions = {}): void {
    this.setObjective("minimize", objective, options);
  }

  maximize(objective: Term, options: FunctionOptions = {}): void {
    this.setObjective("maximize", objective, options);
  }

  /** Adds one constraint, or the family `name[i]` or `name[i,j]`: by a relation of arrays, or over sets of indices. */
  subjectTo(name: string, constraint: Expression, options?: FunctionOptions): void;
  subjectTo<I = number>(
    name: string,
    indices: Indices<I>,
    member: (i: I, position: number) => Member<Expression>,
    options?: FunctionOptions,
  ): void;
  subjectTo<I = number, J = number>(
    name: string,
    rows: Indices<I>,
    columns: Indices<J>,
    member: (i: I, j: J) => Member<Expression>,
    options?: FunctionOptions,
  ): void;
  subjectTo(name: string, ...args: unknown[]): void {
    checkName(name, this.constraintNames, "constraint");
    const options = endsInOptions(args) ? (args.pop() as FunctionOptions | undefined) : undefined;
    const typical = typicalOption(options ?? {}, `constraint "${name}"`);
    // A family joins the model only when all of it is sound, so that a failed cell can be mended and run again.
    const members: ModelConstraint[] = [];
    const add = (constraint: unknown, i?: number, j?: number) => {
      const { rows, indexAt, written } = constraintRows(constraint, this.builder);
      if (this.constraints.length + members.length + rows.length > LIMITS.constraints)
        throw new InputError(`With "${name}" the model passes the limit of ${LIMITS.constraints} constraints.`);
      rows.forEach((row, k) => members.push({ name: memberName(name, i, j, indexAt(k)), row, typical }));
      return written;
    };
    if (args.length === 1) {
      const written = placed(`In constraint "${name}"`, () => add(args[0]));
      if (written) this.writtenFamilies.set(name, written);
    } else forEachMember(args, `constraint "${name}"`, add);
    this.constraintNames.add(name);
    for (const member of members) this.constraints.push(member);
  }

  /** The problem as it now stands. Later changes to the model leave it as it is. */
  build(): Problem {
    const { builder, variables, constraints, parameterValues, objective } = this;
    if (!objective && constraints.length === 0) throw new InputError("The model has no objective and no constraints.");
    const rows = constraints.map(({ row }) => row);
    return createProblem({
      name: this.name,
      sense: objective?.sense ?? "minimize",
      variables: variables.names.slice(),
      constraints: constraints.map(({ name }) => name),
      lower: Float64Array.from(variables.lower),
      upper: Float64Array.from(variables.upper),
      start: Float64Array.from(variables.start),
      typical: unlessEmpty({
        variables: Float64Array.from(variables.typical),
        constraints: Float64Array.from(constraints, ({ typical }) => typical),
        objective: objective?.typical ?? 0,
      }),
      ...rowDefinition(builder, objective?.node ?? builder.constant(0), rows),
      parameterBlocks: builder.parameters.slice(),
      parameterValues: Float64Array.from(parameterValues),
      source: new ModelSource(builder.written, this.writtenFamilies),
    });
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const sizes = `${counted(this.variables.names.length, "variable")}, ${counted(this.constraints.length, "constraint")}`;
    return `Model (${sizes}); build() gives its problem`;
  }

  private setObjective(sense: "minimize" | "maximize", objective: Term, options: FunctionOptions): void {
    const typical = typicalOption(options, "the objective");
    this.objective = { sense, node: nodeOf(objective, this.builder, () => "The objective"), typical };
  }

  private addVariables(
    name: string,
    shape: number[],
    options: Partial<Record<keyof VariableOptions, unknown>>,
  ): ModelNode[] {
    checkName(name, this.valueNames, "variable or parameter");
    checkKeys(options, ["lower", "upper", "start", "typical"], `variable "${name}"`);
    const [rows = 1, columns = 1] = shape.map((size) =>
      wholeNumber(size, `The size of "${name}"`, 0, LIMITS.variables),
    );
    const { variables, builder } = this;
    if (variables.names.length + rows * columns > LIMITS.variables)
      throw new InputError(`With "${name}" the model passes the limit of ${LIMITS.variables} variables.`);
    const { lower = null, upper = null, start = 0, typical = null } = plain(options);
    const [lowerAt, upperAt, startAt, typicalAt] = Object.entries({ lower, upper, start, typical }).map(
      ([key, option]) => byEntry(option, shape, `"${key}" of "${name}"`),
    );
    const entries = Array.from({ length: rows * columns }, (_, k) => {
      const entry = entryName({ name, shape }, k);
      const bounds = boundPair(lowerAt(k), upperAt(k), () => `"${entry}"`);
      const size = typicalSize(typicalAt(k), () => `"${entry}"`);
      return { entry, bounds, size, start: finiteNumber(startAt(k), () => `The start of "${entry}"`) };
    });
    this.valueNames.add(name);
    return entries.map(({ entry, bounds, size, start }) => {
      variables.lower.push(bounds[0]);
      variables.upper.push(bounds[1]);
      variables.start.push(start);
      variables.typical.push(size);
      return new ModelNode(builder, builder.variable(variables.names.push(entry) - 1));
    });
  }
}

function checkName(name: unknown, taken: Set<string>, noun: string): void {
  if (typeof name !== "string" || name === "" || name.endsWith("]"))
    throw new InputError(`A ${noun} needs a name first, with no index in it, not ${described(name)}.`);
  if (taken.has(name)) throw new InputError(`The model already has a ${noun} called "${name}".`);
}

/**
 * Starts an indexed model, with vectors and grids of variables and families of constraints.
 * @example
 * const m = model();
 * const x = m.vector("x", 100, { lower: 0, start: 1 });
 * m.minimize(sum(100, (i) => expr`(${x[i]} - ${i})^2`));
 * m.subjectTo("slope", 99, (i) => expr`${x[i + 1]} - ${x[i]} <= 0.5`);
 * valuesOf(solve(m.build()), x);
 */
export function model(name?: string): Model {
  return new Model(optionalText(name, "A model's name"));
}
