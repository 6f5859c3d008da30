import { Op } from "../graph.js";
import { Fused, type Kernel, type Network, type Workspace } from "./network.js";
import { binaryValue, power, powerFirst, powerSecond, timesLog, UNARY_RULES } from "./operators.js";

/** The edge whose child a min, max or if passes on; the first one at a tie. A NaN that decides is passed on. */
function chosenEdge(op: Op, child: Int32Array, value: Float64Array, start: number, end: number): number {
  if (op === Op.If) {
    const condition = value[child[start]];
    return condition !== condition ? start : condition === 0 ? start + 2 : start + 1;
  }
  let best = start;
  for (let e = start + 1; e < end; e++) {
    const candidate = value[child[e]];
    if (candidate !== candidate) return e;
    if (op === Op.Min ? candidate < value[child[best]] : candidate > value[child[best]]) best = e;
  }
  return best;
}

function values(network: Network, { value }: Workspace, from: number, to: number): void {
  const { op: ops, edgeStart, child, coefficient, constant } = network;
  for (let node = from; node < to; node++) {
    const op = ops[node];
    const start = edgeStart[node];
    const end = edgeStart[node + 1];
    if (op === Op.Sum) {
      let sum = constant[node];
      for (let e = start; e < end; e++) sum += coefficient[e] * value[child[e]];
      value[node] = sum;
    } else if (op === Op.Multiply) value[node] = value[child[start]] * value[child[start + 1]];
    else if (op === Fused.ConstantPower) value[node] = power(value[child[start]], constant[node]);
    else if (op < Op.Add) value[node] = UNARY_RULES[op].value(value[child[start]]);
    else if (op < Op.Sum) value[node] = binaryValue(op, value[child[start]], value[child[start + 1]]);
    else value[node] = value[child[chosenEdge(op, child, value, start, end)]];
  }
}

/** The derivatives of a quotient, power or atan2, with the second ones in the order of `pairsOf`. */
function binaryDerivatives(op: Op, a: number, b: number, v: number, out: Workspace, e: number, q: number): void {
  const { partial, curvature } = out;
  if (op === Op.Divide) {
    partial[e] = 1 / b;
    partial[e + 1] = -v / b;
    curvature[q] = -1 / (b * b);
    curvature[q + 1] = (2 * v) / (b * b);
  } else if (op === Op.Power) {
    const lowered = power(a, b - 1);
    partial[e] = powerFirst(a, b, v);
    partial[e + 1] = timesLog(v, a);
    curvature[q] = lowered + b * timesLog(lowered, a);
    curvature[q + 1] = timesLog(partial[e + 1], a);
    curvature[q + 2] = powerSecond(a, b, v);
  } else {
    const square = a * a + b * b;
    const da = (partial[e] = b / square);
    const db = (partial[e + 1] = -a / square);
    curvature[q] = db * db - da * da;
    curvature[q + 1] = -2 * da * db;
    curvature[q + 2] = 2 * da * db;
  }
}

function derivatives(network: Network, workspace: Workspace, from: number, to: number): void {
  const { op: ops, edgeStart, pairStart, child, constant } = network;
  const { value, partial, curvature } = workspace;
  for (let node = from; node < to; node++) {
    const op = ops[node];
    if (op === Op.Sum) continue;
    const e = edgeStart[node];
    const q = pairStart[node];
    const a = value[child[e]];
    if (op === Fused.ConstantPower) {
      partial[e] = powerFirst(a, constant[node], value[node]);
      curvature[q] = powerSecond(a, constant[node], value[node]);
    } else if (op < Op.Add) {
      const rule = UNARY_RULES[op];
      partial[e] = rule.first(a, value[node]);
      if (rule.second) curvature[q] = rule.second(a, value[node]);
    } else if (op <= Op.Atan2) {
      const b = value[child[e + 1]];
      if (op === Op.Multiply) {
        partial[e] = b;
        partial[e + 1] = a;
        curvature[q] = 1;
      } else binaryDerivatives(op, a, b, value[node], workspace, e, q);
      // With one node as both operands, the mixed derivative lands on the diagonal from both sides.
      if (child[e] === child[e + 1]) curvature[q] *= 2;
    } else if (op > Op.Sum) {
      const end = edgeStart[node + 1];
      const chosen = chosenEdge(op, child, value, e, end);
      for (let k = e; k < end; k++) partial[k] = k === chosen ? 1 : 0;
    }
  }
}

/** Computes any run of nodes, one operation at a time. */
export const INTERPRETER: Kernel = { values, derivatives };
