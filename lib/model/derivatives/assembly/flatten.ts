import { Bytes, Ints, Reals, record } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { Fused } from "../codes.js";
import { Network, Part } from "./network";
import { Terms } from "./shapes";
import { Survey } from "./survey";

/**
 * The network's nodes as they are found, from the functions down: first the rows and the objective, then the rest,
 * each before its children. Nested sums and multiples become one sum. Children are still nodes of the graph.
 */
@unmanaged
export class Flattened {
  survey: Survey;
  terms: Terms | null;
  count: i32;
  op: Bytes;
  /** The node of the graph that each one stands for. */
  origin: Ints;
  constant: Reals;
  edgeStart: Ints;
  child: Ints;
  coefficient: Reals;
  linear: Part;
  quadratic: Part;
  edges: i32;
  linearTerms: i32;
  quadraticTerms: i32;
  wanted: Bytes;
  pendingNodes: Ints;
  pendingScales: Reals;

  @inline
  addEdge(child: i32, coefficient: f64): void {
    const e = this.edges++;
    this.wanted[child] = 1;
    this.child[e] = child;
    this.coefficient[e] = coefficient;
  }

  finishNode(op: i32, origin: i32, constant: f64): void {
    const t = this.count++;
    this.op[t] = op;
    this.origin[t] = origin;
    this.constant[t] = constant;
    this.edgeStart[t + 1] = this.edges;
  }

  addOperation(node: i32): void {
    const survey = this.survey;
    const terms = this.terms;
    const op = survey.op[node];
    const a = survey.first[node];
    const b = survey.second[node];
    const shape = terms ? terms.compiledShape(node) : null;
    if (shape) {
      for (let k = 0; k < shape.inputs; k++) this.addEdge(terms!.leavesOf(node)[k], 0);
      this.finishNode(Fused.Term, node, 0);
    } else if (op == Op.Power && !survey.varies(b)) {
      this.addEdge(a, 0);
      this.finishNode(Fused.ConstantPower, node, survey.constant[b]);
    } else {
      if (op >= Op.Sum) for (let k = a; k < a + b; k++) this.addEdge(survey.lists[k], 0);
      else this.addEdge(a, 0);
      if (op >= Op.Add && op < Op.Sum) this.addEdge(b, 0);
      this.finishNode(op, node, 0);
    }
  }

  addSum(top: i32, isFunction: bool): void {
    const survey = this.survey;
    const constant = survey.constant;
    const nodes = this.pendingNodes;
    const scales = this.pendingScales;
    let offset: f64 = 0;
    nodes[0] = top;
    scales[0] = 1;
    for (let depth = 1; depth > 0;) {
      const node = nodes[--depth];
      const scale = scales[depth];
      const op = survey.op[node];
      const a = survey.first[node];
      const b = survey.second[node];
      if (!survey.varies(node)) offset += scale * constant[node];
      else if (op == Op.Variable) {
        if (isFunction) {
          this.linear.variable[this.linearTerms] = a;
          this.linear.coefficient[this.linearTerms++] = scale;
        } else this.addEdge(node, scale);
      } else if (!survey.isCombination(node)) {
        if (isFunction && survey.isMonomial(node)) this.addMonomial(node, scale);
        else this.addEdge(node, scale);
      } else if (survey.uses[node] > 1 && (isFunction || node != top) && survey.scaledVariable(node) < 0) {
        // Expanding a shared sum in each of its users could take exponential time.
        this.addEdge(node, scale);
      } else if (op == Op.Sum) {
        for (let k = a + b - 1; k >= a; k--) {
          nodes[depth] = survey.lists[k];
          scales[depth++] = scale;
        }
      } else {
        if (op == Op.Add || op == Op.Subtract) {
          nodes[depth] = b;
          scales[depth++] = op == Op.Add ? scale : -scale;
        }
        const constantFirst = op == Op.Multiply && !survey.varies(a);
        nodes[depth] = constantFirst ? b : a;
        if (op == Op.Multiply) scales[depth++] = scale * constant[constantFirst ? a : b];
        else scales[depth++] = op == Op.Divide ? scale / constant[b] : op == Op.Negate ? -scale : scale;
      }
    }
    this.finishNode(Op.Sum, top, offset);
  }

  addMonomial(node: i32, scale: f64): void {
    const survey = this.survey;
    const quadratic = this.quadratic;
    const left = survey.first[node];
    const right = survey.op[node] == Op.Power ? left : survey.second[node];
    const k = this.quadraticTerms++;
    quadratic.variable[k] = survey.first[survey.scaledVariable(left)];
    quadratic.other[k] = survey.first[survey.scaledVariable(right)];
    quadratic.coefficient[k] = scale * this.factorOf(left) * this.factorOf(right);
  }

  /** The c of a node c · v, or 1 for a variable. */
  factorOf(node: i32): f64 {
    const survey = this.survey;
    if (survey.op[node] == Op.Variable) return 1;
    return survey.constant[survey.varies(survey.first[node]) ? survey.second[node] : survey.first[node]];
  }
}

/** The linear and quadratic parts go straight to the network. */
export function flatten(survey: Survey, terms: Terms | null, network: Network): Flattened {
  const flat = record<Flattened>();
  const nodes = survey.size + survey.m + 1;
  flat.survey = survey;
  flat.terms = terms;
  flat.linear = network.linear;
  flat.quadratic = network.quadratic;
  flat.wanted = Bytes.zeros(survey.size);
  flat.op = Bytes.allocate(nodes);
  flat.origin = Ints.allocate(nodes);
  flat.constant = Reals.allocate(nodes);
  flat.edgeStart = Ints.allocate(nodes + 1);
  flat.edgeStart[0] = 0;
  flat.child = Ints.allocate(survey.operands);
  flat.coefficient = Reals.allocate(survey.operands);
  flat.pendingNodes = Ints.allocate(survey.operands);
  flat.pendingScales = Reals.allocate(survey.operands);
  for (let i = 0; i <= survey.m; i++) {
    flat.addSum(survey.functions[i], true);
    flat.linear.start[i + 1] = flat.linearTerms;
    flat.quadratic.start[i + 1] = flat.quadraticTerms;
  }
  for (let node = survey.size - 1; node >= 0; node--) {
    if (flat.wanted[node] == 0 || survey.op[node] == Op.Variable) continue;
    if (!survey.varies(node) || survey.isCombination(node)) flat.addSum(node, false);
    else flat.addOperation(node);
  }
  return flat;
}
