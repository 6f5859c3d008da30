import { Graph, isBinary, isUnary, Op } from "../../model/graph.js";
import { type Header, refuse } from "./header.js";
import { COMPOSITE_OPCODES, PIECEWISE_LINEAR, REFUSED_OPCODES, SHARED_OPCODES } from "./opcodes.js";
import { readCount, readFinite, readIndex, type Scanner } from "./scanner.js";

/** Reads the expressions and linear parts of an .nl file into one graph. */
export class ExpressionReader {
  readonly graph = new Graph();
  /** The node of each defined variable, or −1 until its segment has been read. */
  readonly defined: Int32Array;
  /** The names of the imported functions. Only a call of one is refused. */
  readonly functionNames = new Map<number, string>();
  private readonly wholeConstants = new Map<number, number>();

  constructor(
    private readonly scanner: Scanner,
    private readonly header: Header,
  ) {
    this.defined = new Int32Array(header.definedVariables).fill(-1);
  }

  /** Reads prefix notation with a stack of its own, so that depth costs no call stack. */
  expression(): number {
    const { scanner } = this;
    const operands: number[] = [];
    // For each open operator: its code, where its operands start, and where they will end.
    const open: number[] = [];
    do {
      const letter = scanner.letter();
      if (letter === "o") {
        const code = scanner.opcode();
        open.push(code, operands.length, operands.length + this.operandCount(code));
      } else operands.push(this.leaf(letter));
      scanner.endLine();
      while (open.length > 0 && open[open.length - 1] === operands.length) {
        open.pop();
        const start = open.pop()!;
        operands.push(this.apply(open.pop()!, operands, start));
      }
    } while (open.length > 0);
    return operands[0];
  }

  /** Reads `count` pairs of a variable and a coefficient. Returns their sum, or −1 if all the coefficients are 0. */
  linearPart(count: number, allowDefined: boolean): number {
    const { scanner, graph } = this;
    const terms: number[] = [];
    for (let k = 0; k < count; k++) {
      const variable = this.variable(allowDefined);
      const coefficient = readFinite(scanner);
      scanner.endLine();
      if (coefficient === 1) terms.push(variable);
      else if (coefficient !== 0) terms.push(graph.binary(Op.Multiply, this.constant(coefficient), variable));
    }
    return terms.length > 1 ? graph.list(Op.Sum, terms) : (terms[0] ?? -1);
  }

  /** An expression plus a linear part. */
  joined(expression: number, linearPart: number): number {
    const { graph } = this;
    if (linearPart < 0) return expression;
    const isZero = graph.op[expression] === Op.Constant && graph.value[expression] === 0;
    return isZero ? linearPart : graph.binary(Op.Add, expression, linearPart);
  }

  private constant(value: number): number {
    if (!Number.isInteger(value)) return this.graph.constant(value);
    let node = this.wholeConstants.get(value);
    if (node === undefined) {
      node = this.graph.constant(value);
      if (Math.abs(value) < 1000) this.wholeConstants.set(value, node);
    }
    return node;
  }

  private variable(allowDefined: boolean): number {
    const { variables, definedVariables } = this.header;
    const index = readIndex(this.scanner, allowDefined ? variables + definedVariables : variables, "variable");
    if (index < variables) return this.graph.variable(index);
    const node = this.defined[index - variables];
    return node >= 0 ? node : this.scanner.fail(`variable ${index} is used before its V segment defines it`);
  }

  private leaf(letter: string): number {
    const { scanner } = this;
    if (letter === "v") return this.variable(true);
    if (letter === "n") return this.constant(scanner.real());
    if (letter === "s" || letter === "l") return this.constant(scanner.fixedInteger(letter === "s" ? 2 : 4));
    if (letter === "h") return refuse(scanner, "a string in an expression");
    if (letter !== "f")
      return scanner.fail(`the expression is unfinished, since no term starts with ${JSON.stringify(letter)}`);
    const name = this.functionNames.get(scanner.integer());
    return refuse(
      scanner,
      name === undefined ? "an imported function" : `the imported function ${JSON.stringify(name)}`,
    );
  }

  private operandCount(code: number): number {
    const { scanner } = this;
    const op = SHARED_OPCODES.get(code);
    if (op !== undefined) {
      if (isUnary(op) || isBinary(op) || op === Op.If) return isUnary(op) ? 1 : isBinary(op) ? 2 : 3;
    } else {
      const refused = REFUSED_OPCODES.get(code);
      if (refused) refuse(scanner, `the operator "${refused}"`);
      const composite = COMPOSITE_OPCODES.get(code) ?? scanner.fail(`there is no operator o${code}`);
      if (composite.operands) return composite.operands;
    }
    scanner.endLine();
    const count = readCount(scanner, op === Op.Sum ? 0 : 1);
    return code === PIECEWISE_LINEAR ? 2 * count : count;
  }

  /** Takes the operands from `start` on off the stack. */
  private apply(code: number, operands: number[], start: number): number {
    const { graph } = this;
    const op = SHARED_OPCODES.get(code);
    if (op === undefined) return COMPOSITE_OPCODES.get(code)!.build(graph, operands.splice(start));
    if (isUnary(op)) return graph.unary(op, operands.pop()!);
    if (!isBinary(op)) return graph.list(op, operands.splice(start));
    const right = operands.pop()!;
    return graph.binary(op, operands.pop()!, right);
  }
}
