// Any formula in a problem's names: its nodes, and its value at a point.
import { nodeValues } from "../derivatives/node-values.js";
import type { Graph } from "../graph.js";
import { InputError } from "../../support/errors.js";
import type { Problem } from "../problem.js";
import { entryName, inShape, type Shape } from "../shapes.js";
import { shapeOf } from "./expansion.js";
import { formulaSourceOf, type FormulaSource } from "./formula-problem.js";
import { ProblemScope } from "./problem-scope.js";
import type { Parsed } from "./tree.js";
import { formulasOf, parseAmong, scanned } from "./written-problem.js";

export type Values = number | number[] | number[][];

/** A number, vector or matrix of nodes, in a graph whose leaves are the variables and parameters of a problem. */
export interface Quantity {
  graph: Graph;
  shape: Shape;
  nodes: Int32Array;
}

export function parseIn(source: FormulaSource, text: string, place: string): Parsed {
  return parseAmong([scanned(text, place, () => true)], source.parameters, source.written)[0];
}

/** The formula in a graph of its own. */
export function expanded(problem: Problem, parsed: Parsed): Quantity {
  const { parameters: blocks, written } = formulaSourceOf(problem)!;
  const scope = new ProblemScope({
    blocks,
    values: problem.parameterValues,
    fault: (block, k) => new InputError(`The parameter "${entryName(block, k)}" is not a number.`),
  });
  scope.add(written.variables);
  scope.add(written.definitions);
  scope.lists.formulas = [...formulasOf(written), parsed.formula];
  const value = scope.translator(parsed).value(parsed.tree)();
  const nodes = typeof value === "number" ? Int32Array.of(value) : value.nodes;
  return { graph: scope.expansion.builder.graph, shape: shapeOf(value), nodes };
}

export function valuesAt(
  { parameterValues }: Problem,
  x: ArrayLike<number>,
  { graph, shape, nodes }: Quantity,
): Values {
  const values = nodeValues(graph, x, parameterValues);
  return inShape(shape, (k) => values[nodes[k]]);
}

/** Undefined for a problem that was not stated in formulas. */
export function formulaValues(problem: Problem, x: ArrayLike<number>, text: string): Values | undefined {
  const source = formulaSourceOf(problem);
  return source && valuesAt(problem, x, expanded(problem, parseIn(source, text, "the formula of valuesOf")));
}
