// A problem as plain data and back, for files and for worker threads.
import { boundPair, distinctNames, isRecord } from "../model/checks.js";
import { createProblem, type ProblemDefinition } from "../model/create-problem.js";
import { specOf, storedProblem, type ProblemSpec } from "../model/formula/formula-problem.js";
import type { Expressions } from "../model/graph.js";
import type { Problem } from "../model/problem.js";
import { unlessEmpty } from "../model/typical-sizes.js";
import { InputError } from "../support/errors.js";
import { graphFromData, graphToData, type GraphData } from "./graph-data.js";
import { arrayOf, checkShape, fields, finite, index, oneOf, optional, satisfying, text } from "./shape.js";

/** null stands for a bound or limit that is absent. */
type Limits = (number | null)[];

/** All of a problem but its functions. */
export interface ProblemOutline {
  name?: string;
  sense: "minimize" | "maximize";
  variables: string[];
  lower: Limits;
  upper: Limits;
  start: number[];
  constraints: string[];
  rowLower: Limits;
  rowUpper: Limits;
  reversedRows: number[];
  parameterNames: string[];
  parameterValues: number[];
  /** Since version 2. A size that is not given is 0. */
  typical?: { variables: number[]; constraints: number[]; objective: number };
}

export interface GraphProblemData extends ProblemOutline {
  graph: GraphData;
  /** These are nodes of the graph. */
  objective: number;
  rows: number[];
  rowLowerNodes?: number[];
  rowUpperNodes?: number[];
}

/** A problem that was stated in formulas keeps them. Any other keeps its graph. */
export type ProblemData = { formulas: ProblemSpec } | GraphProblemData;

const limitsOf = (values: Float64Array): Limits =>
  Array.from(values, (value) => (Number.isFinite(value) ? value : null));

export function outlineOf(problem: Problem): ProblemOutline {
  const { typical } = problem;
  return {
    name: problem.name,
    sense: problem.sense,
    variables: [...problem.variables],
    lower: limitsOf(problem.lower),
    upper: limitsOf(problem.upper),
    start: Array.from(problem.start),
    constraints: [...problem.constraints],
    rowLower: limitsOf(problem.rowLower),
    rowUpper: limitsOf(problem.rowUpper),
    reversedRows: [...problem.reversedRows],
    parameterNames: [...problem.parameterNames],
    parameterValues: Array.from(problem.parameterValues),
    typical: typical && {
      variables: Array.from(typical.variables),
      constraints: Array.from(typical.constraints),
      objective: typical.objective,
    },
  };
}

/** Throws for a problem given by callbacks, since code is not data. */
export function problemToData(problem: Problem): ProblemData {
  const formulas = specOf(problem);
  if (formulas) return { formulas };
  if (!problem.expressions)
    throw new InputError("A problem given by callbacks cannot be saved, because its functions are code.");
  const { graph, objective, rows, rowLowerNodes, rowUpperNodes } = problem.expressions;
  return {
    ...outlineOf(problem),
    objective,
    rows: Array.from(rows),
    rowLowerNodes: rowLowerNodes && Array.from(rowLowerNodes),
    rowUpperNodes: rowUpperNodes && Array.from(rowUpperNodes),
    graph: graphToData(graph),
  };
}

const NAMES = fields({ variables: arrayOf(text), constraints: arrayOf(text), parameterNames: arrayOf(text) });
const LIMIT = satisfying("a finite number or null", (value) => value === null || Number.isFinite(value));
const SIZE = satisfying("a positive number or 0", (value) => Number.isFinite(value) && (value as number) >= 0);

/** Checks an outline, and turns it into the part of a definition that it gives. */
export function definitionOf(outline: ProblemOutline): Omit<ProblemDefinition, "expressions" | "evaluator"> {
  checkShape(outline, NAMES, "problem");
  const { name, sense, variables, constraints, parameterNames, typical } = outline;
  const [n, m] = [variables.length, constraints.length];
  const shape = fields({
    name: optional(text),
    sense: oneOf(["minimize", "maximize"]),
    lower: arrayOf(LIMIT, n),
    upper: arrayOf(LIMIT, n),
    start: arrayOf(finite, n),
    rowLower: arrayOf(LIMIT, m),
    rowUpper: arrayOf(LIMIT, m),
    reversedRows: arrayOf(index(m)),
    parameterValues: arrayOf(finite, parameterNames.length),
    typical: optional(fields({ variables: arrayOf(SIZE, n), constraints: arrayOf(SIZE, m), objective: SIZE })),
  });
  checkShape(outline, shape, "problem");
  variables.forEach((variable, j) => boundPair(outline.lower[j], outline.upper[j], () => `"${variable}"`));
  const vector = (limits: Limits, absent: number) => Float64Array.from(limits, (limit) => limit ?? absent);
  return {
    name,
    sense,
    variables,
    constraints,
    lower: vector(outline.lower, -Infinity),
    upper: vector(outline.upper, Infinity),
    start: Float64Array.from(outline.start),
    rowLower: vector(outline.rowLower, -Infinity),
    rowUpper: vector(outline.rowUpper, Infinity),
    reversedRows: new Set(outline.reversedRows),
    parameterNames: distinctNames(parameterNames, "parameterNames"),
    parameterValues: Float64Array.from(outline.parameterValues),
    typical:
      typical &&
      unlessEmpty({
        variables: Float64Array.from(typical.variables),
        constraints: Float64Array.from(typical.constraints),
        objective: typical.objective,
      }),
  };
}

function expressionsOf(data: GraphProblemData): Expressions {
  const graph = graphFromData(data.graph, data.variables.length, data.parameterNames.length);
  const m = data.constraints.length;
  const limitNodes = optional(arrayOf(index(graph.size, -1), m));
  const node = index(graph.size);
  const shape = fields({
    objective: node,
    rows: arrayOf(node, m),
    rowLowerNodes: limitNodes,
    rowUpperNodes: limitNodes,
  });
  checkShape(data, shape, "problem");
  return {
    graph,
    objective: data.objective,
    rows: Int32Array.from(data.rows),
    rowLowerNodes: data.rowLowerNodes && Int32Array.from(data.rowLowerNodes),
    rowUpperNodes: data.rowUpperNodes && Int32Array.from(data.rowUpperNodes),
  };
}

/** Throws an `InputError` that names the entry if the data is not what `problemToData` gives. */
export function problemFromData(data: ProblemData): Problem {
  if (isRecord(data) && "formulas" in data) return storedProblem(data.formulas as ProblemSpec);
  const stored = data as GraphProblemData;
  return createProblem({ ...definitionOf(stored), expressions: expressionsOf(stored) });
}
