import { expressionText } from "../expression-text.js";
import { type Graph, isUnary, Op } from "../graph.js";
import { isInterpolation } from "../interpolation.js";
import type { Problem } from "../problem.js";
import { By, Form, isSelective } from "./codes.js";
import { firstOutOfOrder, nodeValues, tablePoints } from "./node-values.js";
import { library } from "./routines.js";

const MOST_NAMES = 20;

const shown = (value: number) => String(Number(value.toPrecision(6)));

/** A problem's graph at one point, for putting its trouble into words. */
class Inspection {
  readonly graph: Graph;
  readonly values: Float64Array;

  constructor(
    private readonly problem: Problem,
    readonly form: Uint8Array,
    x: Float64Array,
  ) {
    this.graph = problem.expressions!.graph;
    this.values = nodeValues(this.graph, x, problem.parameterValues);
  }

  /** For each node, the first function that reaches it through `operandsOf`: 1 for the objective, 2 + i for row i. */
  users(operandsOf: (node: number) => Iterable<number>): Int32Array {
    const { rows, objective } = this.problem.expressions!;
    const user = new Int32Array(this.graph.size);
    for (let i = rows.length - 1; i >= 0; i--) user[rows[i]] = i + 2;
    user[objective] = 1;
    for (let node = this.graph.size - 1; node >= 0; node--) {
      if (user[node] === 0) continue;
      for (const operand of operandsOf(node)) user[operand] = Math.min(user[operand] || Infinity, user[node]);
    }
    return user;
  }

  /** The operands that decide a node's value. */
  deciding(node: number): number[] {
    const operands = [...this.graph.operands(node)];
    if (isInterpolation(this.graph.op[node])) return [operands[0]];
    if (this.graph.op[node] !== Op.If) return operands;
    const condition = this.values[operands[0]];
    return Number.isNaN(condition) ? [operands[0]] : [operands[0], operands[condition === 0 ? 2 : 1]];
  }

  /** The operands that a node's derivatives come through. */
  differentiated(node: number): number[] {
    const op = this.graph.op[node];
    if (op === Op.If) return this.deciding(node).slice(1);
    const operands = this.deciding(node);
    if (op === Op.Min || op === Op.Max) return operands.filter((a) => this.values[a] === this.values[node]).slice(0, 1);
    return op !== Op.Sum && isSelective(op) ? [] : operands;
  }

  place(node: number, user: number): string {
    const text = expressionText(this.graph, node, this.problem);
    return `${text} in ${user === 1 ? "the objective" : `constraint "${this.problem.constraints[user - 2]}"`}`;
  }

  /** What an operation was given, as the end of a sentence. */
  given(node: number): string {
    const op = this.graph.op[node];
    const [a, b] = [...this.graph.operands(node)].slice(0, 2).map((operand) => shown(this.values[operand]));
    if (isUnary(op)) return `is taken of ${a}`;
    if (op === Op.Divide) return `divides ${a} by ${b}`;
    if (op === Op.Power) return `raises ${a} to the power ${b}`;
    return op === Op.Sum ? "is summed" : `is taken of ${a} and ${b}`;
  }

  /** Why a node with finite operands is not finite. */
  valueFailure(node: number): string {
    const op = this.graph.op[node];
    if (op <= Op.Parameter) return `is ${this.values[node]}`;
    if (op === Op.Sum || op === Op.Add || op === Op.Subtract || op === Op.Multiply) return "overflows";
    if (isInterpolation(op)) return this.tableFailure(this.graph.second[node]);
    const last = this.values[op === Op.Divide || op === Op.XLogY ? this.graph.second[node] : this.graph.first[node]];
    const pole = last === 0 || (op === Op.LGamma && last < 0);
    const overflows = !pole && op !== Op.Log1p && op !== Op.Atanh && !Number.isNaN(this.values[node]);
    return overflows ? `${this.given(node)}, and overflows` : this.given(node);
  }

  private tableFailure(table: number): string {
    const points = tablePoints(this.graph, table, this.values);
    const k = firstOutOfOrder(points);
    if (k < 0) return "is not finite in its table";
    return `needs a table whose points rise, but entry ${k}, ${shown(points[k])}, follows ${shown(points[k - 1])}`;
  }

  /** An operation's first and second derivatives in the operands that vary, where they can fail to be finite. */
  derivatives(node: number, order: 1 | 2): number[] {
    const { graph, values, form } = this;
    const op = graph.op[node];
    const [a, b, v] = [values[graph.first[node]], values[graph.second[node]], values[node]];
    const { unaryFirst, unarySecond, powerFirst, powerSecond, timesLog, binaryDerivative } = library.load();
    if (isUnary(op)) return [(order === 1 ? unaryFirst : unarySecond)(op, a, v)];
    if (op === Op.Atan2) return [1 / Math.hypot(a, b) ** order];
    const secondVaries = form[graph.second[node]] >= Form.Linear;
    if (op === Op.XLogY) {
      const inFirst = form[graph.first[node]] >= Form.Linear && (order === 1 || secondVaries);
      const [byFirst, bySecond] = order === 1 ? [By.A, By.B] : [By.AB, By.BB];
      return [
        inFirst ? binaryDerivative(op, byFirst, a, b) : 0,
        secondVaries ? binaryDerivative(op, bySecond, a, b) : 0,
      ];
    }
    if (op === Op.Divide) return secondVaries ? [1 / b ** order, v / b ** order] : [1 / b];
    if (op !== Op.Power) return [];
    const inBase = form[graph.first[node]] >= Form.Linear ? (order === 1 ? powerFirst : powerSecond)(a, b, v) : 0;
    return [inBase, secondVaries ? timesLog(v, a) : 0];
  }
}

/** Names the innermost operation whose value, or else first or second derivative, is not finite at x. */
export function explainFailure(problem: Problem, forms: Uint8Array, x: Float64Array): string | undefined {
  const at = new Inspection(problem, forms, x);
  const { values, form } = at;
  const failed = (node: number) => !Number.isFinite(values[node]);
  const spoiled = at.users((node) => (failed(node) ? at.deciding(node) : []));
  const source = spoiled.findIndex((user, node) => user > 0 && failed(node) && !at.deciding(node).some(failed));
  if (source >= 0) return `${at.place(source, spoiled[source])} ${at.valueFailure(source)}`;
  const users = at.users((node) => at.differentiated(node));
  // An infinity can vanish from a value, as in exp(-1/x) at 0, and still spoil its derivatives.
  const hidden = users.findIndex((user, node) => user > 0 && failed(node));
  if (hidden >= 0) return `${at.place(hidden, users[hidden])} ${at.valueFailure(hidden)}`;
  const varies = new Uint8Array(users.length);
  for (let node = 0; node < users.length; node++)
    varies[node] = Number(form[node] === Form.Linear || at.differentiated(node).some((operand) => varies[operand]));
  for (const order of [1, 2] as const) {
    const steep = users.findIndex(
      (user, node) => user > 0 && varies[node] > 0 && !at.derivatives(node, order).every(Number.isFinite),
    );
    const which = order === 1 ? "derivative" : "second derivative";
    if (steep >= 0) return `${at.place(steep, users[steep])} ${at.given(steep)}, where it has no finite ${which}`;
  }
  return undefined;
}

/** The first few of the marked nodes that have a say in some function's value at x. */
export function namesOfNodes(problem: Problem, forms: Uint8Array, x: Float64Array, marks: Uint8Array): string[] {
  const at = new Inspection(problem, forms, x);
  const users = at.users((node) => at.deciding(node));
  const found: string[] = [];
  for (let node = 0; node < users.length && found.length < MOST_NAMES; node++)
    if (users[node] > 0 && marks[node]) found.push(at.place(node, users[node]));
  return found;
}
