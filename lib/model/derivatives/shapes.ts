import { Op } from "../graph.js";
import { isSelective, type Kernel, widened } from "./network.js";
import { compileShape, Token } from "./shape-code.js";
import { Form, isCombination, isMonomial, type Survey } from "./survey.js";

/** What many terms have in common once their variables, constants and shared nodes are taken out. */
export interface Shape extends Kernel {
  readonly inputs: number;
  readonly constants: number;
  /** As in `pairsOf`. */
  readonly pairs: readonly number[];
}

/** The terms of a graph whose shapes are worth compiling. */
export interface Terms {
  readonly shapes: readonly Shape[];
  /** For each node of the graph: 1 + the index of its shape, or 0. */
  readonly shapeOf: Int32Array;
  /** Where a term's inputs, and after them its constants, are listed in `leaves`. */
  readonly leafStart: Int32Array;
  readonly leaves: Int32Array;
  /** The number of constants in all the terms. */
  readonly constants: number;
}

/** Larger terms are taken apart: the code for their second derivatives would be too long to optimise. */
const MOST_TOKENS = 160;
const MOST_INPUTS = 12;
/** A shape is compiled if its terms have this many tokens in all. Below that, compiling costs more than it saves. */
const WORTH_COMPILING = 4000;

interface Candidate {
  readonly tokens: Int32Array;
  readonly inputs: number;
  readonly constants: number;
  count: number;
  /** 1 + the index of its shape, once compiled. */
  shape: number;
}

/** Writes a term as tokens in prefix order. */
class Tracer {
  readonly tokens = new Int32Array(MOST_TOKENS + 2);
  readonly inputs = new Int32Array(MOST_INPUTS);
  readonly constants = new Int32Array(MOST_TOKENS);
  readonly operations = new Int32Array(MOST_TOKENS);
  tokenCount = 0;
  inputCount = 0;
  constantCount = 0;
  operationCount = 0;

  constructor(private readonly survey: Survey) {}

  /** Returns false if the term is too large, or is a single operation, which the interpreter does as well. */
  trace(node: number): boolean {
    this.tokenCount = this.inputCount = this.constantCount = this.operationCount = 0;
    return this.operation(node) && this.operationCount > 1;
  }

  private operation(node: number): boolean {
    const { graph, form, constant } = this.survey;
    const op = graph.op[node];
    const a = graph.first[node];
    const b = graph.second[node];
    this.operations[this.operationCount++] = node;
    if (op === Op.Power && form[b] === Form.Literal && constant[b] === 2) {
      this.tokens[this.tokenCount++] = Token.Square;
      return this.operand(a);
    }
    this.tokens[this.tokenCount++] = op;
    if (op !== Op.Sum) return this.operand(a) && (op < Op.Add || this.operand(b));
    this.tokens[this.tokenCount++] = b;
    for (let k = a; k < a + b; k++) if (!this.operand(graph.lists[k])) return false;
    return true;
  }

  private operand(node: number): boolean {
    const { graph, form, uses } = this.survey;
    if (this.tokenCount >= MOST_TOKENS) return false;
    if (form[node] < Form.Linear) {
      this.constants[this.constantCount++] = node;
      this.tokens[this.tokenCount++] = Token.Constant;
      return true;
    }
    const op = graph.op[node];
    if (op !== Op.Variable && uses[node] === 1 && isCompilable(op)) return this.operation(node);
    let input = 0;
    while (input < this.inputCount && this.inputs[input] !== node) input++;
    if (input === MOST_INPUTS) return false;
    if (input === this.inputCount) this.inputs[this.inputCount++] = node;
    this.tokens[this.tokenCount++] = Token.FirstInput + input;
    return true;
  }
}

const isCompilable = (op: Op) => op === Op.Sum || (!isSelective(op) && op !== Op.Atan2);

class Census {
  readonly candidates: Candidate[] = [];
  /** For each node: 1 + the index of its candidate, 0, or −1 inside a term. */
  readonly candidateOf: Int32Array;
  readonly leafStart: Int32Array;
  leaves: Int32Array = new Int32Array(1024);
  private leafCount = 0;
  private readonly byHash = new Map<number, number>();

  constructor(survey: Survey) {
    const { graph, form, uses } = survey;
    const tracer = new Tracer(survey);
    const candidateOf = (this.candidateOf = new Int32Array(graph.size));
    this.leafStart = new Int32Array(graph.size);
    for (let node = graph.size - 1; node >= 0; node--) {
      if (form[node] <= Form.Linear || uses[node] === 0 || candidateOf[node] < 0) continue;
      if (!isCompilable(graph.op[node]) || isCombination(survey, node) || isMonomial(survey, node)) continue;
      if (tracer.trace(node)) this.record(node, tracer);
    }
  }

  private record(node: number, tracer: Tracer): void {
    const index = this.candidateIndex(tracer);
    if (index < 0) return;
    this.candidates[index].count++;
    for (let k = 1; k < tracer.operationCount; k++) this.candidateOf[tracer.operations[k]] = -1;
    this.candidateOf[node] = index + 1;
    this.leafStart[node] = this.leafCount;
    if (this.leafCount + MOST_TOKENS > this.leaves.length) this.leaves = widened(this.leaves, 0);
    for (let k = 0; k < tracer.inputCount; k++) this.leaves[this.leafCount++] = tracer.inputs[k];
    for (let k = 0; k < tracer.constantCount; k++) this.leaves[this.leafCount++] = tracer.constants[k];
  }

  /** Returns −1 if another shape has the same hash. The term is then interpreted. */
  private candidateIndex({ tokens, tokenCount, inputCount, constantCount }: Tracer): number {
    let hash = 0;
    for (let k = 0; k < tokenCount; k++) hash = (Math.imul(hash, 1000003) + tokens[k]) & 0x3fffffff;
    const index = this.byHash.get(hash);
    if (index === undefined) {
      this.byHash.set(hash, this.candidates.length);
      const shape = { tokens: tokens.slice(0, tokenCount), inputs: inputCount, constants: constantCount };
      return this.candidates.push({ ...shape, count: 0, shape: 0 }) - 1;
    }
    const known = this.candidates[index].tokens;
    if (known.length !== tokenCount) return -1;
    for (let k = 0; k < tokenCount; k++) if (known[k] !== tokens[k]) return -1;
    return index;
  }
}

/** Groups a graph's nonlinear terms by shape, and compiles the common shapes. Undefined if there are none. */
export function findTerms(survey: Survey): Terms | undefined {
  if (survey.graph.size < WORTH_COMPILING / 2) return undefined;
  const { candidates, candidateOf, leafStart, leaves } = new Census(survey);
  const shapes: Shape[] = [];
  let constants = 0;
  for (const candidate of candidates) {
    if (candidate.count * candidate.tokens.length < WORTH_COMPILING) continue;
    const compiled = compileShape(candidate.tokens, candidate.inputs);
    if (!compiled) return undefined;
    candidate.shape = shapes.push({ ...compiled, inputs: candidate.inputs, constants: candidate.constants });
    constants += candidate.count * candidate.constants;
  }
  if (shapes.length === 0) return undefined;
  const shapeOf = candidateOf;
  for (let node = 0; node < shapeOf.length; node++)
    shapeOf[node] = candidateOf[node] > 0 ? candidates[candidateOf[node] - 1].shape : 0;
  return { shapes, shapeOf, leafStart, leaves, constants };
}
