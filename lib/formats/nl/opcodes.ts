import { type Graph, Op } from "../../model/graph.js";

/** The operators that .nl files and the graph have in common, by their numbers in the file. */
export const SHARED_OPCODES: ReadonlyMap<number, Op> = new Map([
  [0, Op.Add],
  [1, Op.Subtract],
  [2, Op.Multiply],
  [3, Op.Divide],
  [5, Op.Power],
  [11, Op.Min],
  [12, Op.Max],
  [13, Op.Floor],
  [14, Op.Ceil],
  [15, Op.Abs],
  [16, Op.Negate],
  [20, Op.Or],
  [21, Op.And],
  [22, Op.Less],
  [23, Op.LessOrEqual],
  [24, Op.Equal],
  [30, Op.NotEqual],
  [34, Op.Not],
  [35, Op.If],
  [37, Op.Tanh],
  [38, Op.Tan],
  [39, Op.Sqrt],
  [40, Op.Sinh],
  [41, Op.Sin],
  [42, Op.Log10],
  [43, Op.Log],
  [44, Op.Exp],
  [45, Op.Cosh],
  [46, Op.Cos],
  [47, Op.Atanh],
  [48, Op.Atan2],
  [49, Op.Atan],
  [50, Op.Asinh],
  [51, Op.Asin],
  [52, Op.Acosh],
  [53, Op.Acos],
  [54, Op.Sum],
  [79, Op.Logistic],
]);

export const PIECEWISE_LINEAR = 64;

/** The operators of constraint programming, which have no use in a smooth problem. */
export const REFUSED_OPCODES: ReadonlyMap<number, string> = new Map([
  [59, "count"],
  [60, "numberof"],
  [61, "numberof"],
  [62, "atleast"],
  [63, "atmost"],
  [65, "if with a string value"],
  [66, "exactly"],
  [67, "not atleast"],
  [68, "not atmost"],
  [69, "not exactly"],
  [74, "alldiff"],
  [75, "not alldiff"],
]);

/** An operator of the file that the graph spells out. `operands` is absent where the file gives a count. */
export interface Composite {
  operands?: number;
  build(graph: Graph, operands: number[]): number;
}

/** Rounds |a| + shift down, and restores the sign of a. */
function whole(graph: Graph, a: number, shift = 0): number {
  const size = graph.binary(Op.Add, graph.unary(Op.Abs, a), graph.constant(shift));
  return graph.binary(Op.Multiply, graph.unary(Op.Sign, a), graph.unary(Op.Floor, size));
}

function toPlaces(graph: Graph, a: number, places: number, shift: number): number {
  const scale = graph.binary(Op.Power, graph.constant(10), graph.unary(Op.Floor, places));
  return graph.binary(Op.Divide, whole(graph, graph.binary(Op.Multiply, a, scale), shift), scale);
}

function toPrecision(graph: Graph, [a, digits]: number[]): number {
  const leading = graph.unary(Op.Ceil, graph.unary(Op.Log10, graph.unary(Op.Abs, a)));
  const rounded = toPlaces(graph, a, graph.binary(Op.Subtract, digits, leading), 0.5);
  return graph.list(Op.If, [graph.binary(Op.Equal, a, graph.constant(0)), graph.constant(0), rounded]);
}

function signedPower(graph: Graph, [a, p]: number[]): number {
  const mirrored = graph.unary(Op.Negate, graph.binary(Op.Power, graph.unary(Op.Negate, a), p));
  return graph.list(Op.If, [graph.binary(Op.Less, a, graph.constant(0)), mirrored, graph.binary(Op.Power, a, p)]);
}

const excess = (graph: Graph, [a, b]: number[]): number =>
  graph.list(Op.Max, [graph.binary(Op.Subtract, a, b), graph.constant(0)]);

const quotient = (graph: Graph, [a, b]: number[]): number => whole(graph, graph.binary(Op.Divide, a, b));

const remainder = (graph: Graph, [a, b]: number[]): number =>
  graph.binary(Op.Subtract, a, graph.binary(Op.Multiply, b, quotient(graph, [a, b])));

/** The operands are slopes and breakpoints in turn, and then the argument. The function is 0 at 0. */
function piecewiseLinear(graph: Graph, operands: number[]): number {
  const x = operands[operands.length - 1];
  const terms = [graph.binary(Op.Multiply, operands[0], x)];
  for (let k = 1; k < operands.length - 1; k += 2) {
    const atZero = excess(graph, [graph.constant(0), operands[k]]);
    const ramp = graph.binary(Op.Subtract, excess(graph, [x, operands[k]]), atZero);
    terms.push(graph.binary(Op.Multiply, graph.binary(Op.Subtract, operands[k + 1], operands[k - 1]), ramp));
  }
  return graph.list(Op.Sum, terms);
}

export const COMPOSITE_OPCODES: ReadonlyMap<number, Composite> = new Map<number, Composite>([
  [4, { operands: 2, build: remainder }],
  [6, { operands: 2, build: excess }],
  [28, { operands: 2, build: (graph, [a, b]) => graph.binary(Op.LessOrEqual, b, a) }],
  [29, { operands: 2, build: (graph, [a, b]) => graph.binary(Op.Less, b, a) }],
  [55, { operands: 2, build: quotient }],
  [56, { operands: 2, build: toPrecision }],
  [57, { operands: 2, build: (graph, [a, places]) => toPlaces(graph, a, places, 0.5) }],
  [58, { operands: 2, build: (graph, [a, places]) => toPlaces(graph, a, places, 0) }],
  [PIECEWISE_LINEAR, { build: piecewiseLinear }],
  // In conditions: forall, exists, "==> else" and "<==>".
  [70, { build: (graph, operands) => operands.reduce((all, a) => graph.binary(Op.And, all, a)) }],
  [71, { build: (graph, operands) => operands.reduce((any, a) => graph.binary(Op.Or, any, a)) }],
  [72, { operands: 3, build: (graph, operands) => graph.list(Op.If, operands) }],
  [
    73,
    { operands: 2, build: (graph, [a, b]) => graph.binary(Op.Equal, graph.unary(Op.Not, a), graph.unary(Op.Not, b)) },
  ],
  [80, { operands: 2, build: signedPower }],
]);
