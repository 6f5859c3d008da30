import { allocate, Bytes, heapEnd, Ints, Reals, record, releaseTo } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { Fused } from "../codes.js";
import { flatten, Flattened } from "./flatten";
import { Network, pairCountOf, partOf, Stage } from "./network";
import { Shape, Terms } from "./shapes";
import { Survey } from "./survey";

/** Copies `items` to `sorted` in the order of their keys, which are below `keyCount`. Ties keep their order. */
function countingSort(items: Ints, count: i32, key: Ints, keyCount: i32, sorted: Ints): void {
  const next = Ints.zeros(keyCount + 1);
  for (let k = 0; k < count; k++) next.advance(key[items[k]] + 1);
  for (let k = 0; k < keyCount; k++) next[k + 1] += next[k];
  for (let k = 0; k < count; k++) sorted[next.advance(key[items[k]])] = items[k];
}

/**
 * Brings the terms of one shape together, with children still before parents. A node's depth counts the compiled terms
 * beneath it. At each depth the interpreted nodes come first, then shape after shape.
 */
function sortByStage(order: Ints, inner: i32, flat: Flattened, terms: Terms, depthAbove: Ints): void {
  const depth = Ints.allocate(flat.count);
  const shape = Ints.allocate(flat.count);
  let deepest = 0;
  depthAbove.fillBytes(0, flat.survey.size);
  for (let k = 0; k < inner; k++) {
    const t = order[k];
    let below = 0;
    for (let e = flat.edgeStart[t], end = flat.edgeStart[t + 1]; e < end; e++)
      below = max(below, depthAbove[flat.child[e]]);
    const compiled = flat.op[t] == Fused.Term;
    depthAbove[flat.origin[t]] = below + i32(compiled);
    depth[t] = below;
    shape[t] = compiled ? terms.compiledShape(flat.origin[t])!.number : 0;
    deepest = max(deepest, below);
  }
  const byShape = Ints.allocate(inner);
  countingSort(order, inner, shape, terms.compiledCount + 1, byShape);
  countingSort(byShape, inner, depth, deepest + 1, order);
}

/** The flattened nodes in the order of evaluation. `scratch` has an entry for each node of the graph. */
function evaluationOrder(flat: Flattened, terms: Terms | null, scratch: Ints): Ints {
  const inner = flat.count - flat.survey.m - 1;
  const order = Ints.allocate(flat.count);
  for (let k = 0; k < flat.count; k++) order[k] = k < inner ? flat.count - 1 - k : k - inner;
  if (terms) sortByStage(order, inner, flat, terms, scratch);
  return order;
}

/** Adds a node to the last stage, or begins another. */
function joinStage(network: Network, node: i32, shape: Shape | null, constants: i32): void {
  if (node == network.n || network.stage(network.stageCount - 1).shape != shape) {
    const stage = network.stage(network.stageCount++);
    stage.shape = shape;
    stage.from = node;
    stage.firstConstant = constants;
  }
  network.stage(network.stageCount - 1).to = node + 1;
}

/** Writes the nodes for the survey's present constants. For other parameters, only the reals come out differently. */
export function fillNetwork(network: Network, survey: Survey, terms: Terms | null): void {
  const scratch = heapEnd();
  const n = network.n;
  const renumbered = Ints.allocate(survey.size);
  const flat = flatten(survey, terms, network);
  const order = evaluationOrder(flat, terms, renumbered);
  network.size = n + flat.count;
  network.stageCount = 0;
  for (let node = n, edges = 0, constants = 0; node < network.size; node++) {
    const t = order[node - n];
    const origin = flat.origin[t];
    const op = (network.op[node] = flat.op[t]);
    if (t > network.m) renumbered[origin] = node;
    network.constant[node] = flat.constant[t];
    for (let e = flat.edgeStart[t], end = flat.edgeStart[t + 1]; e < end; e++) {
      const operand = flat.child[e];
      network.child[edges] = survey.op[operand] == Op.Variable ? survey.first[operand] : renumbered[operand];
      network.partial[edges++] = flat.coefficient[e];
    }
    network.edgeStart[node + 1] = edges;
    const shape = op == Fused.Term ? terms!.compiledShape(origin) : null;
    joinStage(network, node, shape, constants);
    network.pairStart[node + 1] = network.pairStart[node] + (shape ? shape.pairCount : pairCountOf(op));
    if (!shape) continue;
    const leaves = terms!.leavesOf(origin).from(shape.inputs);
    for (let k = 0; k < shape.constants; k++) network.termConstants[constants++] = survey.constant[leaves[k]];
  }
  releaseTo(scratch);
}

export function networkOf(survey: Survey, terms: Terms | null): Network {
  const network = record<Network>();
  const n = (network.n = survey.n);
  const m = (network.m = survey.m);
  // Pages that are never written cost nothing, so generous bounds are cheaper than growing.
  const most = n + survey.size + m + 1;
  network.op = Bytes.allocate(most).fill(Op.Variable, n);
  network.edgeStart = Ints.allocate(most + 1).fillBytes(0, n + 1);
  network.pairStart = Ints.allocate(most + 1).fillBytes(0, n + 1);
  network.constant = Reals.allocate(most);
  network.child = Ints.allocate(survey.operands);
  network.partial = Reals.allocate(survey.operands);
  network.termConstants = Reals.allocate(terms ? terms.constants : 0);
  network.linear = partOf(m + 1, survey.operands, false);
  network.quadratic = partOf(m + 1, survey.operands, true);
  // Each stage of a shape holds a term, and is followed by at most one that is interpreted.
  network.stages = allocate(u64(terms ? terms.leafCount + 1 : 1) * offsetof<Stage>());
  fillNetwork(network, survey, terms);
  network.value = Reals.zeros(network.size);
  network.curvature = Reals.allocate(network.pairStart[network.size]);
  return network;
}
