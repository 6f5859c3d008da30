import { Bytes, Ints, Reals, record } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { Form } from "../codes.js";
import { binaryOperation, unaryValue } from "./operators";
import { allocateTable, fillTable } from "./tables";

/** A problem's graph, as in `Graph`, and what set-up needs to know of each node. */
@unmanaged
export class Survey {
  size: i32;
  op: Bytes;
  first: Ints;
  second: Ints;
  lists: Ints;
  n: i32;
  m: i32;
  /** The node of each row, and then of the objective. */
  functions: Ints;
  form: Bytes;
  /** The value of each node that is free of variables. Nothing else depends on the parameters' values. */
  constant: Reals;
  /** How often the problem's functions use the node: 0, 1, or 2 for more. */
  uses: Bytes;
  /** The number of all those uses, which bounds the edges and the terms of the network. */
  operands: i32;

  @inline
  varies(node: i32): bool {
    return this.form[node] >= Form.Linear;
  }

  /** Whether a node that depends on variables is a sum of constant multiples of its operands. */
  isCombination(node: i32): bool {
    const op = this.op[node];
    if (op == Op.Add || op == Op.Subtract || op == Op.Sum || op == Op.Negate) return true;
    const right = this.second[node];
    if (op == Op.Multiply) return !this.varies(this.first[node]) || !this.varies(right);
    if (op == Op.Divide) return !this.varies(right);
    return op == Op.Power && this.form[right] == Form.Literal && this.constant[right] == 1;
  }

  /** The variable node v, if the linear node is v, c · v or v · c. Otherwise −1. */
  scaledVariable(node: i32): i32 {
    const op = this.op;
    if (op[node] == Op.Variable) return node;
    if (op[node] != Op.Multiply) return -1;
    if (op[this.first[node]] == Op.Variable) return this.first[node];
    return op[this.second[node]] == Op.Variable ? this.second[node] : -1;
  }

  /** Whether a node that is not a combination is the product or square of multiples of single variables. */
  isMonomial(node: i32): bool {
    if (this.form[node] != Form.Quadratic || this.scaledVariable(this.first[node]) < 0) return false;
    return this.op[node] == Op.Power || this.scaledVariable(this.second[node]) >= 0;
  }
}

function binaryForm(op: i32, left: i32, right: i32, exponent: f64): i32 {
  const most = max(left, right);
  if (most < Form.Linear || op == Op.Add || op == Op.Subtract) return most;
  if (op == Op.Multiply) {
    if (left < Form.Linear || right < Form.Linear) return most;
    return most == Form.Linear ? Form.Quadratic : Form.General;
  }
  if (op == Op.Divide && right < Form.Linear) return left;
  if (op == Op.Power && right == Form.Literal) {
    if (exponent == 1) return left;
    if (exponent == 2 && left == Form.Linear) return Form.Quadratic;
  }
  return Form.General;
}

function constantValue(op: i32, a: i32, b: i32, lists: Ints, constant: Reals): f64 {
  if (op < Op.Add) return unaryValue(op, constant[a]);
  if (op < Op.Sum) return binaryOperation(op, constant[a], constant[b]);
  if (op == Op.If) {
    const condition = constant[lists[a]];
    return condition != condition ? NaN : constant[lists[condition == 0 ? a + 2 : a + 1]];
  }
  let result: f64 = op == Op.Sum ? 0 : op == Op.Min ? Infinity : -Infinity;
  for (let k = a; k < a + b; k++) {
    const operand = constant[lists[k]];
    result = op == Op.Sum ? result + operand : op == Op.Min ? min(result, operand) : max(result, operand);
  }
  return result;
}

/** Finds the form of each node that is used, and the values of the constant ones. */
export function classify(survey: Survey, parameters: Reals): void {
  const ops = survey.op;
  const first = survey.first;
  const second = survey.second;
  const lists = survey.lists;
  const form = survey.form;
  const uses = survey.uses;
  const constant = survey.constant;
  for (let node = 0, size = survey.size; node < size; node++) {
    const op = ops[node];
    if (op == Op.Constant || uses[node] == 0) continue;
    const a = first[node];
    const b = second[node];
    let result: i32 = Form.Literal;
    if (op == Op.Variable) result = Form.Linear;
    else if (op == Op.Parameter) result = Form.Parametric;
    else if (op >= Op.Add && op < Op.Sum) result = binaryForm(op, form[a], form[b], op == Op.Power ? constant[b] : 0);
    else {
      if (op < Op.Add) result = form[a];
      else for (let k = a; k < a + b; k++) result = max(result, form[lists[k]]);
      if (result >= Form.Linear && op != Op.Negate && op != Op.Sum) result = Form.General;
    }
    form[node] = result;
    if (op == Op.Parameter) constant[node] = parameters[a];
    else if (op == Op.Table) fillTable(constant[node], lists.from(a), b, constant);
    else if (result < Form.Linear) constant[node] = constantValue(op, a, b, lists, constant);
  }
}

function use(uses: Bytes, node: i32): void {
  uses[node] = uses[node] == 0 ? 1 : 2;
}

/** Also makes room for the tables that are used. */
function countUses(survey: Survey): void {
  const ops = survey.op;
  const uses = survey.uses;
  const lists = survey.lists;
  let operands = survey.m + 1;
  for (let i = 0; i <= survey.m; i++) use(uses, survey.functions[i]);
  for (let node = survey.size - 1; node >= 0; node--) {
    const op = ops[node];
    if (op <= Op.Parameter || uses[node] == 0) continue;
    const a = survey.first[node];
    const b = survey.second[node];
    if (op == Op.Table) survey.constant[node] = allocateTable(b);
    operands += op >= Op.Sum ? b : op >= Op.Add ? 2 : 1;
    if (op >= Op.Sum) for (let k = a; k < a + b; k++) use(uses, lists[k]);
    else {
      use(uses, a);
      if (op >= Op.Add) use(uses, b);
    }
  }
  survey.operands = operands;
}

/** Takes over a copy of a graph. `classify` completes the survey. */
export function surveyOf(
  size: i32,
  op: Bytes,
  first: Ints,
  second: Ints,
  value: Reals,
  lists: Ints,
  n: i32,
  m: i32,
  functions: Ints,
): Survey {
  const survey = record<Survey>();
  survey.size = size;
  survey.op = op;
  survey.first = first;
  survey.second = second;
  survey.constant = value;
  survey.lists = lists;
  survey.n = n;
  survey.m = m;
  survey.functions = functions;
  survey.form = Bytes.zeros(size);
  survey.uses = Bytes.zeros(size);
  countUses(survey);
  return survey;
}

export function formsOf(survey: Survey): Bytes {
  return survey.form;
}

/** 1 for each row that is affine. */
export function linearRows(survey: Survey): Bytes {
  const linear = Bytes.allocate(survey.m);
  for (let i = 0; i < survey.m; i++) linear[i] = i32(survey.form[survey.functions[i]] <= Form.Linear);
  return linear;
}

export function objectiveForm(survey: Survey): i32 {
  return survey.form[survey.functions[survey.m]];
}
