// Functions of a problem's variables that are not part of the problem, such as a half-life, with their gradients.
import { InputError } from "../support/errors.js";
import { described } from "./checks.js";
import { createProblem } from "./create-problem.js";
import { expanded, parseIn, type Quantity } from "./formula/evaluate.js";
import { formulaSourceOf, problem as fromFormulas } from "./formula/formula-problem.js";
import { Graph, isBinary, isUnary, Op } from "./graph.js";
import { expressionQuantity } from "./indexed/expression.js";
import { blocksOfNames } from "./parameters.js";
import type { Problem } from "./problem.js";

export type { Quantity };

export interface SparseVector {
  columns: ArrayLike<number>;
  gradient: ArrayLike<number>;
}

/** A formula in a problem's names, or an `expr` of a model. `place` says where it was given. */
export function quantityOf(problem: Problem, given: unknown, place: string): Quantity {
  const source = formulaSourceOf(problem);
  if (typeof given === "string")
    return source ? expanded(problem, parseIn(source, given, place)) : ofVariables(problem, given, place);
  const quantity = expressionQuantity(problem, given);
  if (quantity) return quantity;
  const wanted = source ? "a formula" : "a formula, or an expr of its model";
  throw new InputError(`${place.replace(/^t/, "T")} must be ${wanted}, not ${described(given)}.`);
}

/** A formula in the variables of a problem that was stated in another way. It is read in a twin that has only those. */
function ofVariables(problem: Problem, text: string, place: string): Quantity {
  const sizes = blocksOfNames(problem.variables).map(({ name, shape }) => [name, shape.length > 0 ? shape : null]);
  const twin = fromFormulas({ variables: Object.fromEntries(sizes), minimize: "0" });
  return expanded(twin, parseIn(formulaSourceOf(twin)!, text, place));
}

/** Adds a node of one graph to another, with these in place of its operands. */
function copyNode(from: Graph, node: number, to: Graph, copyOf: (operand: number) => number): number {
  const [op, first] = [from.op[node], from.first[node]];
  if (op === Op.Constant) return to.constant(from.value[node], from.literals.get(node));
  if (op === Op.Variable || op === Op.Parameter) return op === Op.Variable ? to.variable(first) : to.parameter(first);
  if (isUnary(op)) return to.unary(op, copyOf(first));
  if (isBinary(op)) return to.binary(op, copyOf(first), copyOf(from.second[node]));
  return to.list(op, Array.from(from.operands(node), copyOf));
}

/** Adds all of one graph to another, and gives the copy of each node. */
export function copyGraph(from: Graph, to: Graph): Int32Array {
  const copies = new Int32Array(from.size);
  for (let node = 0; node < from.size; node++) copies[node] = copyNode(from, node, to, (each) => copies[each]);
  return copies;
}

/** Adds copies of a node to its graph, one for each value, in which that value stands for one parameter. */
export function alongParameter(graph: Graph, root: number, parameter: number, values: readonly number[]): Int32Array {
  const under = new Set([root]);
  for (const node of under) for (const operand of graph.operands(node)) under.add(operand);
  const moving = new Set<number>();
  for (const node of Int32Array.from(under).sort()) {
    const isParameter = graph.op[node] === Op.Parameter && graph.first[node] === parameter;
    if (isParameter || Array.from(graph.operands(node)).some((operand) => moving.has(operand))) moving.add(node);
  }
  return Int32Array.from(values, (value) => {
    const copies = new Map<number, number>();
    const copyOf = (node: number) => copies.get(node) ?? node;
    for (const node of moving)
      copies.set(node, graph.op[node] === Op.Parameter ? graph.constant(value) : copyNode(graph, node, graph, copyOf));
    return copyOf(root);
  });
}

/** Nodes of a graph in a problem's variables and parameters, as the constraints of a problem that is never solved. */
export class Functions {
  private readonly rows: Problem;

  constructor({ n, variables, parameterValues }: Problem, { graph, nodes }: Pick<Quantity, "graph" | "nodes">) {
    const filled = (length: number, value: number) => new Float64Array(length).fill(value);
    this.rows = createProblem({
      sense: "minimize",
      variables,
      constraints: () => Array.from(nodes, (_, i) => `f[${i}]`),
      lower: filled(n, -Infinity),
      upper: filled(n, Infinity),
      start: filled(n, 0),
      rowLower: filled(nodes.length, -Infinity),
      rowUpper: filled(nodes.length, Infinity),
      parameterValues,
      expressions: { graph, objective: nodes[0], rows: nodes },
    });
  }

  values(x: ArrayLike<number>): Float64Array {
    const values = new Float64Array(this.rows.m);
    if (values.length > 0) this.rows.evaluator().values(Float64Array.from(x), values);
    return values;
  }

  gradients(x: ArrayLike<number>): SparseVector[] {
    if (this.values(x).length === 0) return [];
    const evaluator = this.rows.evaluator();
    const { rowStart, column } = evaluator.jacobianPattern;
    const jacobian = new Float64Array(column.length);
    evaluator.firstDerivatives(Float64Array.from(x), new Float64Array(this.rows.n), jacobian);
    return Array.from({ length: this.rows.m }, (_, i) => ({
      columns: column.subarray(rowStart[i], rowStart[i + 1]),
      gradient: jacobian.subarray(rowStart[i], rowStart[i + 1]),
    }));
  }
}

/** For each value, the problem with one more equation, which holds a node of another graph at that value. */
export function holding(problem: Problem, name: string, other: Graph, held: number): (value: number) => Problem {
  const graph = new Graph();
  const [own, added] = [problem.expressions!.graph, other].map((from) => copyGraph(from, graph));
  const { sense, variables, lower, upper, start, parameterValues } = problem;
  const rows = Int32Array.from([...problem.expressions!.rows.map((row) => own[row]), added[held]]);
  const expressions = { graph, objective: own[problem.expressions!.objective], rows };
  const common = { sense, variables, lower, upper, start, parameterValues, expressions };
  return (value) =>
    createProblem({
      ...common,
      constraints: [...problem.constraints, name],
      rowLower: Float64Array.from([...problem.rowLower, value]),
      rowUpper: Float64Array.from([...problem.rowUpper, value]),
    });
}
