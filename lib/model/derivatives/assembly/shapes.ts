// A shape is what many terms have in common once their variables, constants and shared nodes are taken out.
import { Bytes, Ints, record } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { Form, isSelective, Token } from "../codes.js";
import { Survey } from "./survey";

/** Larger terms are taken apart: the code for their second derivatives would be too long to optimise. */
const MOST_TOKENS = 160;
const MOST_INPUTS = 12;
/** Terms of further shapes are interpreted. */
const MOST_SHAPES = 4096;
const SLOTS = 2 * MOST_SHAPES;

/** The pairs of a logsumexp stay apart, so that the plans of the derivatives can see them. */
function isCompilable(op: i32): bool {
  return op == Op.Sum || (!isSelective(op) && op != Op.LogAddExp);
}

@unmanaged
export class Shape {
  tokens: Ints;
  length: i32;
  inputs: i32;
  constants: i32;
  /** How many terms have this shape. */
  count: i32;
  /** Its place among all the shapes, once `commonShape` has returned it. */
  place: i32;
  /** 1 + its place among the compiled shapes, or 0. */
  number: i32;
  /** The pairs of inputs in which its second derivative is not always zero, two numbers for each. */
  pairs: Ints;
  pairCount: i32;
}

/** Writes a term as tokens in prefix order. */
@unmanaged
class Tracer {
  survey: Survey;
  tokens: Ints;
  inputs: Ints;
  constants: Ints;
  operations: Ints;
  tokenCount: i32;
  inputCount: i32;
  constantCount: i32;
  operationCount: i32;
  /** Whether the term has a constant of 0, and an operation whose slope can be infinite at 0. */
  hasZero: bool;
  isSteep: bool;

  /**
   * Returns false if the term is too large, or is a single operation, which the interpreter does as well. So it does if
   * the data could make a derivative 0 · ∞, which only the interpreted nodes can tell from a true singularity.
   */
  trace(node: i32): bool {
    this.tokenCount = this.inputCount = this.constantCount = this.operationCount = 0;
    this.hasZero = this.isSteep = false;
    return this.operation(node) && this.operationCount > 1 && !(this.hasZero && this.isSteep);
  }

  operation(node: i32): bool {
    const survey = this.survey;
    const op = survey.op[node];
    const a = survey.first[node];
    const b = survey.second[node];
    const square = op == Op.Power && survey.form[b] == Form.Literal && survey.constant[b] == 2;
    if (op == Op.Sqrt || op == Op.Cbrt || (op >= Op.Log && op <= Op.Log2) || (op == Op.Power && !square))
      this.isSteep = true;
    if (op == Op.Divide && survey.varies(b)) this.isSteep = true;
    this.operations[this.operationCount++] = node;
    this.tokens[this.tokenCount++] = square ? Token.Square : op;
    if (op != Op.Sum) return this.operand(a) && (square || op < Op.Add || this.operand(b));
    this.tokens[this.tokenCount++] = b;
    for (let k = a; k < a + b; k++) if (!this.operand(survey.lists[k])) return false;
    return true;
  }

  operand(node: i32): bool {
    const survey = this.survey;
    if (this.tokenCount >= MOST_TOKENS) return false;
    if (!survey.varies(node)) {
      if (survey.constant[node] == 0) this.hasZero = true;
      if (!isFinite(survey.constant[node])) return false;
      this.constants[this.constantCount++] = node;
      this.tokens[this.tokenCount++] = Token.Constant;
      return true;
    }
    const op = survey.op[node];
    if (op != Op.Variable && survey.uses[node] == 1 && isCompilable(op)) return this.operation(node);
    let input = 0;
    while (input < this.inputCount && this.inputs[input] != node) input++;
    if (input == MOST_INPUTS) return false;
    if (input == this.inputCount) this.inputs[this.inputCount++] = node;
    this.tokens[this.tokenCount++] = Token.FirstInput + input;
    return true;
  }

  matches(shape: Shape): bool {
    if (shape.length != this.tokenCount) return false;
    for (let k = 0; k < shape.length; k++) if (shape.tokens[k] != this.tokens[k]) return false;
    return true;
  }
}

/** The nonlinear terms of a graph, grouped by shape. */
@unmanaged
export class Terms {
  /** The shapes in the order of discovery, and as a hash table. */
  shapes: Ints;
  table: Ints;
  shapeCount: i32;
  compiledCount: i32;
  /** The number of constants in all the terms of the compiled shapes. */
  constants: i32;
  /** For each node of the graph: where its term is in `leaves`, or 0. A term is its shape, inputs and constants. */
  termAt: Ints;
  leaves: Ints;
  leafCount: i32;

  /** The shape of the term that a node heads, if it is compiled. */
  @inline
  compiledShape(node: i32): Shape | null {
    const at = this.termAt[node];
    return at > 0 && changetype<Shape>(this.leaves[at]).number > 0 ? changetype<Shape>(this.leaves[at]) : null;
  }

  @inline
  leavesOf(node: i32): Ints {
    return this.leaves.from(this.termAt[node] + 1);
  }

  shapeFor(tracer: Tracer): Shape | null {
    let hash = 0;
    for (let k = 0; k < tracer.tokenCount; k++) hash = hash * 1000003 + tracer.tokens[k];
    let slot = (hash ^ (hash >>> 15)) & (SLOTS - 1);
    for (; this.table[slot] != 0; slot = (slot + 1) & (SLOTS - 1))
      if (tracer.matches(changetype<Shape>(this.table[slot]))) return changetype<Shape>(this.table[slot]);
    if (this.shapeCount == MOST_SHAPES) return null;
    const shape = record<Shape>();
    shape.length = tracer.tokenCount;
    shape.tokens = Ints.allocate(shape.length).copy(tracer.tokens, shape.length);
    shape.inputs = tracer.inputCount;
    shape.constants = tracer.constantCount;
    this.table[slot] = changetype<i32>(shape);
    this.shapes[this.shapeCount++] = changetype<i32>(shape);
    return shape;
  }

  add(node: i32, shape: Shape, tracer: Tracer): void {
    const leaves = this.leaves;
    let at = (this.termAt[node] = this.leafCount);
    shape.count++;
    leaves[at++] = changetype<i32>(shape);
    for (let k = 0; k < shape.inputs; k++) leaves[at++] = tracer.inputs[k];
    for (let k = 0; k < shape.constants; k++) leaves[at++] = tracer.constants[k];
    this.leafCount = at;
  }
}

function tracerOf(survey: Survey): Tracer {
  const tracer = record<Tracer>();
  tracer.survey = survey;
  tracer.tokens = Ints.allocate(MOST_TOKENS + 2);
  tracer.inputs = Ints.allocate(MOST_INPUTS);
  tracer.constants = Ints.allocate(MOST_TOKENS);
  tracer.operations = Ints.allocate(MOST_TOKENS);
  return tracer;
}

export function findTerms(survey: Survey): Terms {
  const terms = record<Terms>();
  terms.shapes = Ints.allocate(MOST_SHAPES);
  terms.table = Ints.zeros(SLOTS);
  terms.termAt = Ints.zeros(survey.size);
  // A term has more operands than leaves, by one for each operation below its head.
  terms.leaves = Ints.allocate(survey.operands + 1);
  terms.leafCount = 1;
  const tracer = tracerOf(survey);
  const inside = Bytes.zeros(survey.size);
  for (let node = survey.size - 1; node >= 0; node--) {
    if (survey.form[node] <= Form.Linear || inside[node] || !isCompilable(survey.op[node])) continue;
    if (survey.isCombination(node) || survey.isMonomial(node) || !tracer.trace(node)) continue;
    const shape = terms.shapeFor(tracer);
    if (!shape) continue;
    terms.add(node, shape, tracer);
    for (let k = 1; k < tracer.operationCount; k++) inside[tracer.operations[k]] = 1;
  }
  return terms;
}

/** The first shape from the place `from` on that has `leastTerms` terms, and `leastTokens` tokens in all of them. */
export function commonShape(terms: Terms, from: i32, leastTerms: i32, leastTokens: f64): Shape | null {
  for (let place = from; place < terms.shapeCount; place++) {
    const shape = changetype<Shape>(terms.shapes[place]);
    if (shape.count < leastTerms || f64(shape.count) * shape.length < leastTokens) continue;
    shape.place = place;
    return shape;
  }
  return null;
}

/** Says that a shape has loops of its own, which write the second derivatives in these pairs. */
export function adoptShape(terms: Terms, shape: Shape, pairs: Ints, pairCount: i32): void {
  shape.number = ++terms.compiledCount;
  shape.pairs = pairs;
  shape.pairCount = pairCount;
  terms.constants += shape.count * shape.constants;
}
