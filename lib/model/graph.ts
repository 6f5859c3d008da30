import { Op } from "./op.js";

export { Op };

export const isLeaf = (op: Op): boolean => op <= Op.Parameter;
export const isUnary = (op: Op): boolean => op > Op.Parameter && op < Op.Add;
export const isBinary = (op: Op): boolean => op >= Op.Add && op < Op.Sum;
export const isList = (op: Op): boolean => op >= Op.Sum;

function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/**
 * Expressions in flat arrays. A node is an index, and comes after its operands, so that a loop replaces recursion.
 * A node may be used any number of times.
 */
export class Graph {
  size = 0;
  op: Uint8Array = new Uint8Array(64);
  /** The first operand; a variable's or parameter's index; or where a list starts in `lists`. */
  first: Int32Array = new Int32Array(64);
  /** The second operand, or a list's length. */
  second: Int32Array = new Int32Array(64);
  /** A constant's value. */
  value: Float64Array = new Float64Array(64);
  lists: Int32Array = new Int32Array(64);
  listsSize = 0;
  /**
   * Constants that a double's shortest decimal form does not give exactly: a long decimal literal, "pi" or "e".
   * Many-digit arithmetic reads these, and `String(value)` for every other constant.
   */
  readonly literals: Map<number, string> = new Map();
  private readonly variableNodes: number[] = [];
  private readonly parameterNodes: number[] = [];

  constant(value: number, literal?: string): number {
    const node = this.append(Op.Constant, 0, 0);
    this.value[node] = value;
    if (literal !== undefined && literal !== String(value)) this.literals.set(node, literal);
    return node;
  }

  variable(index: number): number {
    return (this.variableNodes[index] ??= this.append(Op.Variable, index, 0));
  }

  parameter(index: number): number {
    return (this.parameterNodes[index] ??= this.append(Op.Parameter, index, 0));
  }

  unary(op: Op, operand: number): number {
    return this.append(op, operand, 0);
  }

  binary(op: Op, left: number, right: number): number {
    return this.append(op, left, right);
  }

  list(op: Op, operands: ArrayLike<number>): number {
    const start = this.listsSize;
    this.listsSize += operands.length;
    if (this.listsSize > this.lists.length) this.lists = grown(this.lists, this.listsSize);
    this.lists.set(operands, start);
    return this.append(op, start, operands.length);
  }

  /** The operands of any node. It allocates, so hot loops read the arrays instead. */
  operands(node: number): ArrayLike<number> & Iterable<number> {
    const op = this.op[node];
    if (isList(op)) return this.lists.subarray(this.first[node], this.first[node] + this.second[node]);
    return isLeaf(op) ? [] : isUnary(op) ? [this.first[node]] : [this.first[node], this.second[node]];
  }

  private append(op: Op, first: number, second: number): number {
    if (this.size === this.op.length) {
      this.op = grown(this.op, 0);
      this.first = grown(this.first, 0);
      this.second = grown(this.second, 0);
      this.value = grown(this.value, 0);
    }
    this.op[this.size] = op;
    this.first[this.size] = first;
    this.second[this.size] = second;
    return this.size++;
  }
}

/** Whether a node is a double that stands for its shortest decimal form. */
export const isPlain = ({ op, literals }: Graph, node: number): boolean =>
  op[node] === Op.Parameter || (op[node] === Op.Constant && !literals.has(node));

/** A problem's functions, as nodes of one graph. */
export interface Expressions {
  readonly graph: Graph;
  /** In the user's sense. A problem without an objective has the constant 0. */
  readonly objective: number;
  /** Each constraint's body. */
  readonly rows: Int32Array;
  /** Where present and not −1: the node, free of variables, that gives a row's limit exactly or from parameters. */
  readonly rowLowerNodes?: Int32Array;
  readonly rowUpperNodes?: Int32Array;
}
