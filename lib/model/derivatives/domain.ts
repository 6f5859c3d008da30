import { isList, isUnary, Op } from "../graph.js";
import { power, UNARY_RULES } from "./operators.js";
import { Form, type Survey } from "./survey.js";

/** The stand-in for a limit of 0 that is never reached, as by exp. */
const ABOVE_ZERO = Number.MIN_VALUE;

const RISING = [Op.Cbrt, Op.Expm1, Op.Atan, Op.Sinh, Op.Tanh, Op.Asinh, Op.Erf, Op.Floor, Op.Ceil, Op.Sign];
const RISING_ON_POSITIVES = [Op.Sqrt, Op.Log, Op.Log10, Op.Log2];

/** A product of two limits: 0 · ∞ is 0, and nothing underflows to 0. */
function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b || Math.sign(a) * Math.sign(b) * ABOVE_ZERO;
}

/** An interval for each wanted node that holds its values as the variables range over all numbers, whatever their bounds. */
class Ranges {
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor(
    private readonly survey: Survey,
    wanted: Uint8Array,
  ) {
    const { graph, form, constant } = survey;
    this.low = new Float64Array(graph.size).fill(-Infinity);
    this.high = new Float64Array(graph.size).fill(Infinity);
    for (let node = 0; node < graph.size; node++) {
      if (wanted[node] === 0 || form[node] === Form.Linear) continue;
      const op = graph.op[node];
      if (form[node] < Form.Linear) this.set(node, constant[node], constant[node]);
      else if (isUnary(op)) this.unary(node, op, graph.first[node]);
      else if (isList(op)) this.list(node, op, graph.first[node], graph.second[node]);
      else this.binary(node, op, graph.first[node], graph.second[node]);
    }
  }

  excludesZero(node: number): boolean {
    return this.low[node] > 0 || this.high[node] < 0;
  }

  private set(node: number, low: number, high: number): void {
    if (low === low) this.low[node] = low;
    if (high === high) this.high[node] = high;
  }

  private leastSize(node: number): number {
    return Math.max(0, this.low[node], -this.high[node]);
  }

  private greatestSize(node: number): number {
    return Math.max(-this.low[node], this.high[node]);
  }

  private unary(node: number, op: Op, a: number): void {
    const low = this.low[a];
    const high = this.high[a];
    const { value } = UNARY_RULES[op];
    if (op === Op.Negate) this.set(node, -high, -low);
    else if (op === Op.Sin || op === Op.Cos) this.set(node, -1, 1);
    else if (op === Op.Abs || op === Op.Cosh) this.set(node, value(this.leastSize(a)), value(this.greatestSize(a)));
    else if (op === Op.Exp || op === Op.Logistic) this.set(node, value(low) || ABOVE_ZERO, value(high) || ABOVE_ZERO);
    else if (RISING.includes(op)) this.set(node, value(low), value(high));
    else if (RISING_ON_POSITIVES.includes(op)) this.set(node, value(Math.max(low, 0)), value(high));
    else if (op === Op.Log1p) this.set(node, value(low), value(high));
    else if (op === Op.Not) this.set(node, 0, 1);
  }

  private product(node: number, a: number, low: number, high: number): void {
    const p = times(this.low[a], low);
    const q = times(this.low[a], high);
    const r = times(this.high[a], low);
    const s = times(this.high[a], high);
    this.set(node, Math.min(p, q, r, s), Math.max(p, q, r, s));
  }

  private binary(node: number, op: Op, a: number, b: number): void {
    const { low, high } = this;
    if (op === Op.Add) this.set(node, low[a] + low[b], high[a] + high[b]);
    else if (op === Op.Subtract) this.set(node, low[a] - high[b], high[a] - low[b]);
    else if (op === Op.Multiply && a === b) this.constantPower(node, a, 2);
    else if (op === Op.Multiply) this.product(node, a, low[b], high[b]);
    else if (op === Op.Divide) {
      const tiny = Math.sign(low[b]) * ABOVE_ZERO;
      if (this.excludesZero(b)) this.product(node, a, 1 / high[b] || tiny, 1 / low[b] || tiny);
    } else if (op === Op.Power) {
      if (low[b] === high[b]) this.constantPower(node, a, low[b]);
      else if (low[a] > 0) this.set(node, ABOVE_ZERO, Infinity);
    } else if (op === Op.Atan2) this.set(node, -Math.PI, Math.PI);
    else this.set(node, 0, 1);
  }

  private constantPower(node: number, a: number, p: number): void {
    const odd = Math.abs(p % 2) === 1;
    if (odd && this.low[a] < 0) {
      if (p > 0) this.set(node, power(this.low[a], p), power(this.high[a], p));
      return;
    }
    const near = power(this.leastSize(a), p);
    const far = power(this.greatestSize(a), p);
    const floor = p < 0 || this.excludesZero(a) ? ABOVE_ZERO : 0;
    this.set(node, Math.max(floor, Math.min(near, far)), Math.max(floor, near, far));
  }

  private list(node: number, op: Op, start: number, length: number): void {
    const { lists } = this.survey.graph;
    const from = op === Op.If ? start + 1 : start;
    let low = this.low[lists[from]];
    let high = this.high[lists[from]];
    for (let k = from + 1; k < start + length; k++) {
      const c = lists[k];
      low = op === Op.Sum ? low + this.low[c] : op === Op.Max ? Math.max(low, this.low[c]) : Math.min(low, this.low[c]);
      if (op === Op.Sum) high += this.high[c];
      else high = op === Op.Min ? Math.min(high, this.high[c]) : Math.max(high, this.high[c]);
    }
    this.set(node, low, high);
  }
}

/** Whether the range of a restricted node's operand, or divisor, lies where the node is smooth. */
function staysSmooth({ graph, form, constant }: Survey, node: number, operand: number, ranges: Ranges): boolean {
  if (form[operand] < Form.Linear) return true;
  const low = ranges.low[operand];
  const high = ranges.high[operand];
  switch (graph.op[node]) {
    case Op.Log1p:
      return low > -1;
    case Op.Acosh:
      return low > 1;
    case Op.Asin:
    case Op.Acos:
    case Op.Atanh:
      return low > -1 && high < 1;
    case Op.Tan:
      return low > -Math.PI / 2 && high < Math.PI / 2;
    case Op.Cbrt:
    case Op.Divide:
      return ranges.excludesZero(operand);
    case Op.Power: {
      const p = form[graph.second[node]] < Form.Linear ? constant[graph.second[node]] : NaN;
      if (Number.isInteger(p)) return p >= 0 || ranges.excludesZero(operand);
      return low > 0 || (p > 1 && low === 0);
    }
  }
  return low > 0;
}

/** Extends the marks to every node beneath a marked one. Those of a form below `least` are not entered. */
function markOperands({ graph, form }: Survey, marks: Uint8Array, least: Form): void {
  const { op: ops, first, second, lists } = graph;
  for (let node = marks.lastIndexOf(1); node >= 0; node--) {
    if (marks[node] === 0 || form[node] < least) continue;
    const op = ops[node];
    if (op >= Op.Sum) for (let k = 0; k < second[node]; k++) marks[lists[first[node] + k]] = 1;
    else if (op > Op.Parameter) marks[first[node]] = marks[op < Op.Add ? first[node] : second[node]] = 1;
  }
}

/** 1 for each variable that can take an operation out of its domain: x in log(x), but not in log(1 + x²). */
export function domainVariables(n: number, survey: Survey): Uint8Array {
  const { graph, uses, restricted } = survey;
  const variables = new Uint8Array(n);
  if (restricted.length === 0) return variables;
  const operandOf = (node: number) => (graph.op[node] === Op.Divide ? graph.second[node] : graph.first[node]);
  const marks = new Uint8Array(graph.size);
  restricted.forEach((node) => (marks[operandOf(node)] = 1));
  markOperands(survey, marks, Form.Quadratic);
  const ranges = new Ranges(survey, marks);
  marks.fill(0);
  restricted.forEach((node) => {
    if (uses[node] > 0 && !staysSmooth(survey, node, operandOf(node), ranges)) marks[operandOf(node)] = 1;
  });
  markOperands(survey, marks, Form.Linear);
  for (let node = marks.indexOf(1); node >= 0; node = marks.indexOf(1, node + 1))
    if (graph.op[node] === Op.Variable) variables[graph.first[node]] = 1;
  return variables;
}
