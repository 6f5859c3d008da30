// The values of a few nodes that are free of variables, without a pass over the whole graph.
import { binaryValue } from "./derivatives/binary-values.js";
import { nodeValues } from "./derivatives/node-values.js";
import { Graph, isBinary, isLeaf, isUnary, Op } from "./graph.js";

/** `parameter` is asked for each parameter that the nodes depend on, and for no other. */
export function constantValues(graph: Graph, roots: readonly number[], parameter: (index: number) => number): number[] {
  const { op, first, second } = graph;
  const leafValue = (node: number) => (op[node] === Op.Constant ? graph.value[node] : parameter(first[node]));
  if (roots.every((root) => isLeaf(op[root]))) return roots.map(leafValue);
  // The t - 1 and t == 0 of a long recurrence come this way at every step.
  const [root] = roots;
  if (roots.length === 1 && isBinary(op[root]) && isLeaf(op[first[root]]) && isLeaf(op[second[root]]))
    return [binaryValue(op[root], leafValue(first[root]), leafValue(second[root]))];
  const under = new Set(roots);
  for (const node of under) for (const operand of graph.operands(node)) under.add(operand);
  const part = new Graph();
  const copies = new Map<number, number>();
  const copy = (node: number) => copies.get(node)!;
  for (const node of Int32Array.from(under).sort()) {
    if (isLeaf(op[node])) part.constant(leafValue(node));
    else if (isUnary(op[node])) part.unary(op[node], copy(first[node]));
    else if (isBinary(op[node])) part.binary(op[node], copy(first[node]), copy(second[node]));
    else part.list(op[node], Array.from(graph.operands(node), copy));
    copies.set(node, part.size - 1);
  }
  const values = nodeValues(part, [], []);
  return roots.map((root) => values[copy(root)]);
}
