import { type Expressions, Op } from "../graph.js";
import { Fused, type LinearPart, type QuadraticPart } from "./network.js";
import type { Terms } from "./shapes.js";
import { Form, isCombination, isMonomial, scaledVariable, type Survey } from "./survey.js";

/**
 * The network's nodes as they are found, from the functions down: first the rows and the objective, then the rest,
 * each before its children. Nested sums and multiples become one sum. Children are still nodes of the graph.
 */
export class Flattened {
  count = 0;
  readonly op: Uint8Array;
  /** The node of the graph that each one stands for. */
  readonly origin: Int32Array;
  readonly constant: Float64Array;
  readonly edgeStart: Int32Array;
  readonly child: Int32Array;
  readonly coefficient: Float64Array;
  readonly linear: LinearPart;
  readonly quadratic: QuadraticPart;
  private edges = 0;
  private linearTerms = 0;
  private quadraticTerms = 0;
  private readonly wanted: Uint8Array;
  private readonly pendingNodes: Int32Array;
  private readonly pendingScales: Float64Array;

  constructor(
    { graph, rows, objective }: Expressions,
    private readonly survey: Survey,
    private readonly terms: Terms | undefined,
  ) {
    const m = rows.length;
    // Pages that are never written cost nothing, so generous bounds are cheaper than growing.
    const nodes = graph.size + m + 1;
    const edges = nodes + graph.size + graph.lists.length;
    this.op = new Uint8Array(nodes);
    this.origin = new Int32Array(nodes);
    this.constant = new Float64Array(nodes);
    this.edgeStart = new Int32Array(nodes + 1);
    this.child = new Int32Array(edges);
    this.coefficient = new Float64Array(edges);
    this.wanted = new Uint8Array(graph.size);
    this.pendingNodes = new Int32Array(edges);
    this.pendingScales = new Float64Array(edges);
    const part = () => ({
      start: new Int32Array(m + 2),
      variable: new Int32Array(edges),
      coefficient: new Float64Array(edges),
      other: new Int32Array(edges),
    });
    this.linear = part();
    this.quadratic = part();
    for (let i = 0; i <= m; i++) this.addFunction(i < m ? rows[i] : objective);
    this.addWanted();
  }

  private addFunction(node: number): void {
    this.addSum(node, true);
    this.linear.start[this.count] = this.linearTerms;
    this.quadratic.start[this.count] = this.quadraticTerms;
  }

  private addWanted(): void {
    const { survey, wanted } = this;
    const { op } = survey.graph;
    for (let node = wanted.length - 1; node >= 0; node--) {
      if (wanted[node] === 0 || op[node] === Op.Variable) continue;
      if (survey.form[node] < Form.Linear || isCombination(survey, node)) this.addSum(node, false);
      else this.addOperation(node);
    }
  }

  private addEdge(child: number, coefficient: number): void {
    this.wanted[child] = 1;
    this.child[this.edges] = child;
    this.coefficient[this.edges++] = coefficient;
  }

  private finishNode(op: number, origin: number, constant: number): void {
    this.op[this.count] = op;
    this.origin[this.count] = origin;
    this.constant[this.count] = constant;
    this.edgeStart[++this.count] = this.edges;
  }

  private addOperation(node: number): void {
    const { graph, form, constant } = this.survey;
    const { terms } = this;
    const op = graph.op[node];
    const a = graph.first[node];
    const b = graph.second[node];
    if (terms !== undefined && terms.shapeOf[node] > 0) {
      const start = terms.leafStart[node];
      const { inputs } = terms.shapes[terms.shapeOf[node] - 1];
      for (let k = start; k < start + inputs; k++) this.addEdge(terms.leaves[k], 0);
      this.finishNode(Fused.Term, node, 0);
    } else if (op === Op.Power && form[b] < Form.Linear) {
      this.addEdge(a, 0);
      this.finishNode(Fused.ConstantPower, node, constant[b]);
    } else {
      if (op >= Op.Sum) for (let k = a; k < a + b; k++) this.addEdge(graph.lists[k], 0);
      else this.addEdge(a, 0);
      if (op >= Op.Add && op < Op.Sum) this.addEdge(b, 0);
      this.finishNode(op, node, 0);
    }
  }

  private addSum(top: number, isFunction: boolean): void {
    const { survey, pendingNodes: nodes, pendingScales: scales, linear } = this;
    const { graph, form, constant, uses } = survey;
    const { op: ops, first, second, lists } = graph;
    let offset = 0;
    nodes[0] = top;
    scales[0] = 1;
    for (let depth = 1; depth > 0;) {
      const node = nodes[--depth];
      const scale = scales[depth];
      const op = ops[node];
      const a = first[node];
      const b = second[node];
      if (form[node] < Form.Linear) offset += scale * constant[node];
      else if (op === Op.Variable) {
        if (isFunction) {
          linear.variable[this.linearTerms] = a;
          linear.coefficient[this.linearTerms++] = scale;
        } else this.addEdge(node, scale);
      } else if (!isCombination(survey, node)) {
        if (isFunction && isMonomial(survey, node)) this.addMonomial(node, scale);
        else this.addEdge(node, scale);
      } else if (uses[node] > 1 && (isFunction || node !== top) && scaledVariable(graph, node) < 0) {
        // Expanding a shared sum in each of its users could take exponential time.
        this.addEdge(node, scale);
      } else if (op === Op.Sum) {
        for (let k = a + b - 1; k >= a; k--) {
          nodes[depth] = lists[k];
          scales[depth++] = scale;
        }
      } else {
        if (op === Op.Add || op === Op.Subtract) {
          nodes[depth] = b;
          scales[depth++] = op === Op.Add ? scale : -scale;
        }
        const constantFirst = op === Op.Multiply && form[a] < Form.Linear;
        nodes[depth] = constantFirst ? b : a;
        if (op === Op.Multiply) scales[depth++] = scale * constant[constantFirst ? a : b];
        else scales[depth++] = op === Op.Divide ? scale / constant[b] : op === Op.Negate ? -scale : scale;
      }
    }
    this.finishNode(Op.Sum, top, offset);
  }

  private addMonomial(node: number, scale: number): void {
    const { graph } = this.survey;
    const { quadratic } = this;
    const left = graph.first[node];
    const right = graph.op[node] === Op.Power ? left : graph.second[node];
    quadratic.variable[this.quadraticTerms] = graph.first[scaledVariable(graph, left)];
    quadratic.other[this.quadraticTerms] = graph.first[scaledVariable(graph, right)];
    quadratic.coefficient[this.quadraticTerms++] = scale * this.factorOf(left) * this.factorOf(right);
  }

  /** The c of a node c · v, or 1 for a variable. */
  private factorOf(node: number): number {
    const { graph, form, constant } = this.survey;
    if (graph.op[node] === Op.Variable) return 1;
    return constant[form[graph.first[node]] < Form.Linear ? graph.first[node] : graph.second[node]];
  }
}
