import { type Graph, isBinary, isUnary, Op } from "../graph.js";
import { binaryValue, UNARY_RULES } from "./operators.js";

/** The value of an operator node, given those of its operands. */
export function operatorValue(graph: Graph, node: number, values: Float64Array): number {
  const op = graph.op[node];
  const first = graph.first[node];
  const second = graph.second[node];
  if (isUnary(op)) return UNARY_RULES[op].value(values[first]);
  if (isBinary(op)) return binaryValue(op, values[first], values[second]);
  const { lists } = graph;
  if (op === Op.If) {
    const condition = values[lists[first]];
    return condition !== condition ? NaN : values[lists[condition === 0 ? first + 2 : first + 1]];
  }
  let result = op === Op.Sum ? 0 : op === Op.Min ? Infinity : -Infinity;
  for (let k = first; k < first + second; k++) {
    const operand = values[lists[k]];
    result = op === Op.Sum ? result + operand : op === Op.Min ? Math.min(result, operand) : Math.max(result, operand);
  }
  return result;
}

/** The value of every node, one at a time. For diagnostics and limits; the evaluator is the fast way. */
export function nodeValues(graph: Graph, x: ArrayLike<number>, parameters: ArrayLike<number>): Float64Array {
  const values = new Float64Array(graph.size);
  for (let node = 0; node < graph.size; node++) {
    const op = graph.op[node];
    if (op === Op.Constant) values[node] = graph.value[node];
    else if (op === Op.Variable) values[node] = x[graph.first[node]];
    else if (op === Op.Parameter) values[node] = parameters[graph.first[node]];
    else values[node] = operatorValue(graph, node, values);
  }
  return values;
}
