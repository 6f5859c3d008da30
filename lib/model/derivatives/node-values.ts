import { type Graph, isBinary, isUnary, Op } from "../graph.js";
import { binaryValue } from "./binary-values.js";
import { erf } from "./error-function.js";

const UNARY_VALUES: Readonly<Record<number, (a: number) => number>> = {
  [Op.Negate]: (a) => -a,
  [Op.Abs]: Math.abs,
  [Op.Sqrt]: Math.sqrt,
  [Op.Cbrt]: Math.cbrt,
  [Op.Exp]: Math.exp,
  [Op.Expm1]: Math.expm1,
  [Op.Log]: Math.log,
  [Op.Log1p]: Math.log1p,
  [Op.Log10]: Math.log10,
  [Op.Log2]: Math.log2,
  [Op.Sin]: Math.sin,
  [Op.Cos]: Math.cos,
  [Op.Tan]: Math.tan,
  [Op.Asin]: Math.asin,
  [Op.Acos]: Math.acos,
  [Op.Atan]: Math.atan,
  [Op.Sinh]: Math.sinh,
  [Op.Cosh]: Math.cosh,
  [Op.Tanh]: Math.tanh,
  [Op.Asinh]: Math.asinh,
  [Op.Acosh]: Math.acosh,
  [Op.Atanh]: Math.atanh,
  [Op.Erf]: erf,
  [Op.Logistic]: (a) => (a >= 0 ? 1 / (1 + Math.exp(-a)) : Math.exp(a) / (1 + Math.exp(a))),
  [Op.Floor]: Math.floor,
  [Op.Ceil]: Math.ceil,
  [Op.Sign]: Math.sign,
  [Op.Not]: (a) => (a === 0 ? 1 : a !== a ? NaN : 0),
};

/** The value of an operation whose operands are `values[operands[k]]`. */
export function operationValue(op: Op, operands: ArrayLike<number>, values: Float64Array): number {
  const a = values[operands[0]];
  if (isUnary(op)) return UNARY_VALUES[op](a);
  if (isBinary(op)) return binaryValue(op, a, values[operands[1]]);
  if (op === Op.If) return a !== a ? NaN : values[operands[a === 0 ? 2 : 1]];
  let result = op === Op.Sum ? 0 : op === Op.Min ? Infinity : -Infinity;
  for (let k = 0; k < operands.length; k++) {
    const operand = values[operands[k]];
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
    else values[node] = operationValue(op, graph.operands(node), values);
  }
  return values;
}
