import { type Expressions, Op } from "../graph.js";
import { Flattened } from "./flatten.js";
import { INTERPRETER } from "./interpreter.js";
import { Fused, type Network, pairsOf, type Stage } from "./network.js";
import type { Shape, Terms } from "./shapes.js";
import type { Survey } from "./survey.js";

/**
 * A key for each flattened node that sorts children before parents and brings terms of one shape together. A node's
 * depth counts the compiled terms beneath it. At each depth the interpreted nodes come first, then shape after shape.
 */
function stageKeys(flat: Flattened, functions: number, terms: Terms): Float64Array {
  const { op, origin, edgeStart, child } = flat;
  const depthAbove = new Int32Array(terms.shapeOf.length);
  const keys = new Float64Array(flat.count);
  for (let t = flat.count - 1; t >= functions; t--) {
    let depth = 0;
    for (let e = edgeStart[t]; e < edgeStart[t + 1]; e++) depth = Math.max(depth, depthAbove[child[e]]);
    const compiled = op[t] === Fused.Term;
    depthAbove[origin[t]] = compiled ? depth + 1 : depth;
    keys[t] = depth * (terms.shapes.length + 1) + (compiled ? terms.shapeOf[origin[t]] : 0);
  }
  return keys;
}

/** Fills `order` with the flattened nodes other than functions, by a stable counting sort on their keys. */
function sortByStage(order: Int32Array, keys: Float64Array, functions: number): void {
  const runs = new Map<number, { next: number }>();
  for (let t = functions; t < keys.length; t++) {
    const run = runs.get(keys[t]);
    if (run) run.next++;
    else runs.set(keys[t], { next: 1 });
  }
  let position = 0;
  for (const [, run] of [...runs].sort(([a], [b]) => a - b)) [run.next, position] = [position, position + run.next];
  for (let t = keys.length - 1; t >= functions; t--) order[runs.get(keys[t])!.next++] = t;
}

/** The flattened nodes in the order of evaluation. */
function evaluationOrder(flat: Flattened, functions: number, terms: Terms | undefined): Int32Array {
  const inner = flat.count - functions;
  const order = new Int32Array(flat.count);
  for (let k = 0; k < flat.count; k++) order[k] = k < inner ? flat.count - 1 - k : k - inner;
  if (terms) sortByStage(order, stageKeys(flat, functions, terms), functions);
  return order;
}

export function buildNetwork(n: number, expressions: Expressions, survey: Survey, terms: Terms | undefined): Network {
  const { graph } = expressions;
  const m = expressions.rows.length;
  const flat = new Flattened(expressions, survey, terms);
  const order = evaluationOrder(flat, m + 1, terms);
  const size = n + flat.count;
  const op = new Uint8Array(size).fill(Op.Variable, 0, n);
  const edgeStart = new Int32Array(size + 1);
  const child = new Int32Array(flat.edgeStart[flat.count]);
  const coefficient = new Float64Array(child.length);
  const constant = new Float64Array(size);
  const termConstants = new Float64Array(terms?.constants ?? 0);
  const pairStart = new Int32Array(size + 1);
  const renumbered = new Int32Array(graph.size);
  const runs: { shape: Shape | undefined; from: number; firstConstant: number }[] = [];
  let edges = 0;
  let constants = 0;
  for (let node = n; node < size; node++) {
    const t = order[node - n];
    const origin = flat.origin[t];
    if (t > m) renumbered[origin] = node;
    op[node] = flat.op[t];
    constant[node] = flat.constant[t];
    for (let e = flat.edgeStart[t]; e < flat.edgeStart[t + 1]; e++) {
      const operand = flat.child[e];
      child[edges] = graph.op[operand] === Op.Variable ? graph.first[operand] : renumbered[operand];
      coefficient[edges++] = flat.coefficient[e];
    }
    edgeStart[node + 1] = edges;
    const shape = op[node] === Fused.Term ? terms!.shapes[terms!.shapeOf[origin] - 1] : undefined;
    if (node === n || shape !== runs[runs.length - 1].shape) runs.push({ shape, from: node, firstConstant: constants });
    pairStart[node + 1] = pairStart[node] + ((shape ? shape.pairs : pairsOf(op[node])).length >> 1);
    if (!shape) continue;
    const start = terms!.leafStart[origin] + shape.inputs;
    for (let k = start; k < start + shape.constants; k++)
      termConstants[constants++] = survey.constant[terms!.leaves[k]];
  }
  const stages = runs.map(({ shape, from, firstConstant }, k): Stage => {
    const to = k + 1 < runs.length ? runs[k + 1].from : size;
    return { kernel: shape ?? INTERPRETER, pairs: shape?.pairs, from, to, firstConstant };
  });
  const { linear, quadratic } = flat;
  return {
    n,
    m,
    size,
    op,
    edgeStart,
    child,
    coefficient,
    constant,
    termConstants,
    pairStart,
    stages,
    linear,
    quadratic,
  };
}
