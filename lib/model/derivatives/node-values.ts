import { type Graph, isBinary, isUnary, Op } from "../graph.js";
import { isInterpolation, rowAt } from "../interpolation.js";
import { TABLE_ROW } from "../op.js";
import { binaryValue } from "./binary-values.js";
import { library } from "./routines.js";

/** The value of an operation whose operands are `values[operands[k]]`. */
export function operationValue(op: Op, operands: ArrayLike<number>, values: Float64Array): number {
  const a = values[operands[0]];
  if (isUnary(op)) return library.load().unaryValue(op, a);
  if (isBinary(op)) return binaryValue(op, a, values[operands[1]]);
  if (op === Op.If) return a !== a ? NaN : values[operands[a === 0 ? 2 : 1]];
  let result = op === Op.Sum ? 0 : op === Op.Min ? Infinity : -Infinity;
  for (let k = 0; k < operands.length; k++) {
    const operand = values[operands[k]];
    result = op === Op.Sum ? result + operand : op === Op.Min ? Math.min(result, operand) : Math.max(result, operand);
  }
  return result;
}

/** The points of a table, given the values of its operands. */
export function tablePoints(graph: Graph, table: number, values: Float64Array): number[] {
  const point = (row: number) => values[graph.lists[graph.first[table] + row * TABLE_ROW]];
  return Array.from({ length: graph.second[table] / TABLE_ROW }, (_, row) => point(row));
}

/** The row of its table that an interpolation uses, given the values of the nodes beneath it. */
export function rowInUse(graph: Graph, node: number, values: Float64Array): number {
  const [x, table] = [values[graph.first[node]], graph.second[node]];
  return rowAt(graph.second[table] / TABLE_ROW, (row) => values[graph.lists[graph.first[table] + row * TABLE_ROW]] > x);
}

function interpolatedValue(graph: Graph, node: number, values: Float64Array): number {
  const table = graph.second[node];
  const start = graph.first[table] + rowInUse(graph, node, values) * TABLE_ROW;
  const [point, a, b, c, d] = Array.from(graph.lists.subarray(start, start + TABLE_ROW), (entry) => values[entry]);
  const t = values[graph.first[node]] - point;
  return values[table] + a + t * (b + t * (c + (t < 0 ? 0 : t * d)));
}

/** The first point of a table that is not above the one before it, or −1. */
export function firstOutOfOrder(points: number[]): number {
  return points.findIndex((point, k) => k > 0 && !(point > points[k - 1]));
}

/** The value of every node, one at a time. For diagnostics and limits; the evaluator is the fast way. */
export function nodeValues(graph: Graph, x: ArrayLike<number>, parameters: ArrayLike<number>): Float64Array {
  const values = new Float64Array(graph.size);
  for (let node = 0; node < graph.size; node++) {
    const op = graph.op[node];
    if (op === Op.Constant) values[node] = graph.value[node];
    else if (op === Op.Variable) values[node] = x[graph.first[node]];
    else if (op === Op.Parameter) values[node] = parameters[graph.first[node]];
    // A table's value says only whether it can be used.
    else if (op === Op.Table) values[node] = firstOutOfOrder(tablePoints(graph, node, values)) < 0 ? 0 : NaN;
    else if (isInterpolation(op)) values[node] = interpolatedValue(graph, node, values);
    else values[node] = operationValue(op, graph.operands(node), values);
  }
  return values;
}
