import { type Expressions, type Graph, Op } from "../graph.js";
import { operatorValue } from "./node-values.js";

/** How a node depends on the data, from least to most. The first two are constant during a solve. */
export const enum Form {
  Literal,
  Parametric,
  Linear,
  Quadratic,
  General,
}

/** What set-up needs to know of each node of a graph. Only `constant` depends on the parameters' values. */
export interface Survey {
  readonly graph: Graph;
  readonly form: Uint8Array;
  /** The value of each node that is free of variables. */
  readonly constant: Float64Array;
  /** How often the problem's functions use the node: 0, 1, or 2 for more. */
  readonly uses: Uint8Array;
  /** The nodes that vary and whose operators are not smooth everywhere, such as log and division. */
  readonly restricted: number[];
}

const RESTRICTED = new Uint8Array(Op.If + 1);
for (const op of [Op.Sqrt, Op.Cbrt, Op.Log, Op.Log1p, Op.Log10, Op.Log2, Op.Divide, Op.Power]) RESTRICTED[op] = 1;
for (const op of [Op.Tan, Op.Asin, Op.Acos, Op.Acosh, Op.Atanh]) RESTRICTED[op] = 1;

function binaryForm(op: Op, left: Form, right: Form, rightValue: number): Form {
  const most = left > right ? left : right;
  if (most < Form.Linear || op === Op.Add || op === Op.Subtract) return most;
  if (op === Op.Multiply) {
    if (left < Form.Linear || right < Form.Linear) return most;
    return most === Form.Linear ? Form.Quadratic : Form.General;
  }
  if (op === Op.Divide && right < Form.Linear) return left;
  if (op === Op.Power && right === Form.Literal) {
    if (rightValue === 1) return left;
    if (rightValue === 2 && left === Form.Linear) return Form.Quadratic;
  }
  return Form.General;
}

function classify({ graph, form, constant, restricted }: Survey, parameters: Float64Array): void {
  const { op: ops, first, second, lists, value, size } = graph;
  for (let node = 0; node < size; node++) {
    const op = ops[node];
    const a = first[node];
    if (op === Op.Constant) constant[node] = value[node];
    else if (op === Op.Variable) form[node] = Form.Linear;
    else if (op === Op.Parameter) {
      form[node] = Form.Parametric;
      constant[node] = parameters[a];
    } else {
      const b = second[node];
      let result = Form.Literal;
      if (op >= Op.Add && op < Op.Sum) result = binaryForm(op, form[a], form[b], constant[b]);
      else {
        if (op < Op.Add) result = form[a];
        else for (let k = a; k < a + b; k++) if (form[lists[k]] > result) result = form[lists[k]];
        if (result >= Form.Linear && op !== Op.Negate && op !== Op.Sum) result = Form.General;
      }
      form[node] = result;
      if (result < Form.Linear) constant[node] = operatorValue(graph, node, constant);
      else if (result === Form.General && RESTRICTED[op] === 1) {
        const polynomial = op === Op.Power && form[b] === Form.Literal && constant[b] >= 0 && constant[b] % 1 === 0;
        if (!polynomial) restricted.push(node);
      }
    }
  }
}

function countUses({ graph, uses }: Survey): void {
  const { op: ops, first, second, lists } = graph;
  for (let node = graph.size - 1; node >= 0; node--) {
    const op = ops[node];
    if (op <= Op.Parameter || uses[node] === 0) continue;
    const a = first[node];
    const b = second[node];
    if (op >= Op.Sum) for (let k = a; k < a + b; k++) uses[lists[k]] = uses[lists[k]] === 0 ? 1 : 2;
    else {
      uses[a] = uses[a] === 0 ? 1 : 2;
      if (op >= Op.Add) uses[b] = uses[b] === 0 ? 1 : 2;
    }
  }
}

export function surveyOf({ graph, objective, rows }: Expressions, parameters: Float64Array): Survey {
  const uses = new Uint8Array(graph.size);
  const survey = {
    graph,
    form: new Uint8Array(graph.size),
    constant: new Float64Array(graph.size),
    uses,
    restricted: [],
  };
  classify(survey, parameters);
  uses[objective] = 1;
  for (let i = 0; i < rows.length; i++) uses[rows[i]] = uses[rows[i]] === 0 ? 1 : 2;
  countUses(survey);
  return survey;
}

/** Whether a node that depends on variables is a sum of constant multiples of its operands. */
export function isCombination({ graph, form, constant }: Survey, node: number): boolean {
  const op = graph.op[node];
  if (op === Op.Add || op === Op.Subtract || op === Op.Sum || op === Op.Negate) return true;
  const right = graph.second[node];
  if (op === Op.Multiply) return form[graph.first[node]] < Form.Linear || form[right] < Form.Linear;
  if (op === Op.Divide) return form[right] < Form.Linear;
  return op === Op.Power && form[right] === Form.Literal && constant[right] === 1;
}

/** The variable node v, if the linear node is v, c · v or v · c. Otherwise −1. */
export function scaledVariable({ op, first, second }: Graph, node: number): number {
  if (op[node] === Op.Variable) return node;
  if (op[node] !== Op.Multiply) return -1;
  return op[first[node]] === Op.Variable ? first[node] : op[second[node]] === Op.Variable ? second[node] : -1;
}

/** Whether a node that is not a combination is the product or square of multiples of single variables. */
export function isMonomial({ graph, form }: Survey, node: number): boolean {
  if (form[node] !== Form.Quadratic || scaledVariable(graph, graph.first[node]) < 0) return false;
  return graph.op[node] === Op.Power || scaledVariable(graph, graph.second[node]) >= 0;
}
