import { createProblem } from "../../model/create-problem.js";
import { type Expressions, Graph, isBinary, isUnary, Op } from "../../model/graph.js";
import { withoutTables } from "../../model/interpolation.js";
import type { Problem } from "../../model/problem.js";
import { type Linearisation, linearise, rowWeights } from "../certificate/linearisation.js";
import { parameterName } from "./chosen-parameters.js";

/** The partial derivatives by one parameter, with z held fixed, in the paper's form. */
export interface ParameterDerivatives {
  objective: number;
  /** Of each cᵢ, then each gⱼ. */
  constraints: Float64Array;
  /** Of ∇ₓL. */
  lagrangianGradient: Float64Array;
}

/**
 * The same functions with the chosen parameters as further variables, so that the usual evaluator differentiates by
 * them. Row i is followed at m + i by its lower limit and at 2m + i by its upper limit. Then come the
 * `bounds`, which are nodes too.
 */
function withParametersAsVariables(
  problem: Problem,
  expressions: Expressions,
  chosen: readonly number[],
  bounds: number[],
): Problem {
  const extended = { ...expressions, rows: Int32Array.from([...expressions.rows, ...bounds]) };
  const { graph: old, rows: bodies, rowLowerNodes, rowUpperNodes, objective } = withoutTables(extended, chosen);
  const rows = bodies.subarray(0, problem.m);
  const variableOf = new Map(chosen.map((parameter, i) => [parameter, problem.n + i]));
  const graph = new Graph();
  const copy = new Int32Array(old.size);
  for (let node = 0; node < old.size; node++) {
    const [op, first] = [old.op[node], old.first[node]];
    const promoted = op === Op.Parameter ? variableOf.get(first) : undefined;
    if (op === Op.Constant) copy[node] = graph.constant(old.value[node]);
    else if (op === Op.Variable || promoted !== undefined) copy[node] = graph.variable(promoted ?? first);
    else if (op === Op.Parameter) copy[node] = graph.constant(problem.parameterValues[first]);
    else if (isUnary(op)) copy[node] = graph.unary(op, copy[first]);
    else if (isBinary(op)) copy[node] = graph.binary(op, copy[first], copy[old.second[node]]);
    else
      copy[node] = graph.list(
        op,
        Array.from(old.operands(node), (operand) => copy[operand]),
      );
  }
  const zero = graph.constant(0);
  const limits = (nodes?: Int32Array) => Array.from(rows, (_, i) => (nodes && nodes[i] >= 0 ? copy[nodes[i]] : zero));
  const allRows = Int32Array.from(
    Array.from(rows, (row) => copy[row]).concat(
      limits(rowLowerNodes),
      limits(rowUpperNodes),
      Array.from(bodies.subarray(problem.m), (node) => copy[node]),
    ),
  );
  const filled = (length: number, value: number) => new Float64Array(length).fill(value);
  const n = problem.n + chosen.length;
  return createProblem({
    sense: problem.sense,
    variables: () => problem.variables.concat(chosen.map((parameter) => parameterName(problem, parameter))),
    constraints: () =>
      problem.constraints.concat(
        problem.constraints,
        problem.constraints,
        bounds.map(() => "a bound"),
      ),
    lower: filled(n, -Infinity),
    upper: filled(n, Infinity),
    start: filled(n, 0),
    rowLower: filled(allRows.length, -Infinity),
    rowUpper: filled(allRows.length, Infinity),
    expressions: { graph, objective: copy[objective], rows: allRows },
  });
}

/** The derivatives by the chosen parameters, exact from the expression graph, and the kinks that the point lies on. */
export function exactDerivatives(
  point: Linearisation,
  expressions: Expressions,
  chosen: readonly number[],
): { derivatives: ParameterDerivatives[]; kinks: string[] } {
  const { problem, form, constraints } = point;
  const { n, m } = problem;
  const bounds: number[] = [];
  /** For each constraint that is a bound with a formula, the row of that formula. */
  const boundRows = constraints.map(({ constraint: { of, index, sign } }, i) => {
    const { following } = problem;
    if (of === "row" || !following) return undefined;
    const isLower = i < form.inequalities.length ? sign === 1 : following.lower[index] >= 0;
    const node = following[isLower ? "lower" : "upper"][index];
    return node < 0 ? undefined : 3 * m + bounds.push(node) - 1;
  });
  const evaluator = withParametersAsVariables(problem, expressions, chosen, bounds).evaluator();
  const { jacobianPattern, hessianPattern } = evaluator;
  const x = Float64Array.from(point.z.x.concat(chosen.map((parameter) => problem.parameterValues[parameter])));
  const gradient = new Float64Array(x.length);
  const jacobian = new Float64Array(jacobianPattern.column.length);
  const hessian = new Float64Array(hessianPattern.row.length);
  const weights = new Float64Array(3 * m + bounds.length);
  weights.set(rowWeights(m, constraints));
  evaluator.values(x, new Float64Array(weights.length));
  evaluator.firstDerivatives(x, gradient, jacobian);
  evaluator.hessian(x, form.objectiveSign, weights, hessian);

  const derivatives = chosen.map((_, i) => ({
    objective: form.objectiveSign * gradient[n + i],
    constraints: new Float64Array(constraints.length),
    lagrangianGradient: new Float64Array(n),
  }));
  const addRow = (row: number, i: number, sign: number) => {
    for (let e = jacobianPattern.rowStart[row]; e < jacobianPattern.rowStart[row + 1]; e++)
      if (jacobianPattern.column[e] >= n)
        derivatives[jacobianPattern.column[e] - n].constraints[i] += sign * jacobian[e];
  };
  constraints.forEach(({ constraint: { of, index, sign } }, i) => {
    if (boundRows[i] !== undefined) addRow(boundRows[i], i, -sign);
    if (of !== "row") return;
    const lowerSide = i < form.inequalities.length ? sign === 1 : (expressions.rowLowerNodes?.[index] ?? -1) >= 0;
    addRow(index, i, sign);
    addRow((lowerSide ? m : 2 * m) + index, i, -sign);
  });
  hessian.forEach((entry, e) => {
    const [row, column] = [hessianPattern.row[e], hessianPattern.column[e]];
    if (row >= n && column < n) derivatives[row - n].lagrangianGradient[column] = entry;
  });
  return { derivatives, kinks: evaluator.kinks(x, 0) };
}

/** The derivatives by one parameter from central differences, for a problem given by callbacks. */
export function differencedDerivatives(point: Linearisation, parameter: number): ParameterDerivatives {
  const { problem, form, z } = point;
  const value = problem.parameterValues[parameter];
  const step = Math.cbrt(Number.EPSILON) * (Math.abs(value) || 1);
  const [below, above] = [value - step, value + step].map((moved) => {
    const changed = problem.with({ parameters: { [parameterName(problem, parameter)]: moved } });
    const objective = changed.evaluator().values(Float64Array.from(z.x), new Float64Array(problem.m));
    return { objective, ...linearise(changed, form, z) };
  });
  const slope = (low: number, high: number) => (high - low) / (2 * step);
  return {
    objective: form.objectiveSign * slope(below.objective, above.objective),
    constraints: Float64Array.from(below.constraints, (low, i) => slope(low.value, above.constraints[i].value)),
    lagrangianGradient: below.lagrangianGradient.map((low, j) => slope(low, above.lagrangianGradient[j])),
  };
}
