import { power } from "../../model/derivatives/binary-values.js";
import { Fused } from "../../model/derivatives/codes.js";
import type { Network } from "../../model/derivatives/network.js";
import { operationValue } from "../../model/derivatives/node-values.js";
import { Op } from "../../model/graph.js";
import { InputError } from "../../support/errors.js";
import { SHARED_OPCODES } from "./opcodes.js";

/** A token, a node of the network, or a node that stands where the format wants a truth value. */
type Piece = string | number | { truthOf: number };

/** Other readers recurse, so a deeper expression is cut into defined variables. */
const MOST_DEPTH = 200;
/** A shared node with fewer operands than this, all told, is repeated: ASL's Hessians are surer without sharing. */
const LEAST_SHARED = 16;

const CODES = new Map([...SHARED_OPCODES].map(([code, op]) => [op, `o${code}`]));

const isLogical = (op: Op) => op === Op.Not || (op >= Op.Less && op <= Op.Or);
const repeatsOperand = (op: Op) => op === Op.Cbrt || op === Op.Sign || op === Op.Erf;

/** An operator and its operands, in prefix order. A number stands for a constant. */
function call(op: Op, ...operands: (Piece[] | number)[]): Piece[] {
  return [
    CODES.get(op)!,
    ...operands.flatMap((operand) => (typeof operand === "number" ? constant(operand) : operand)),
  ];
}

export function numberText(value: number): string {
  if (!Number.isNaN(value)) return String(value);
  throw new InputError("The problem cannot be written as .nl, because a constant part of it is not a number.");
}

const constant = (value: number): Piece[] => [`n${numberText(value)}`];

function sumOf(terms: Piece[][]): Piece[] {
  if (terms.length < 2) return terms[0] ?? constant(0);
  return terms.length === 2 ? call(Op.Add, ...terms) : [CODES.get(Op.Sum)!, String(terms.length), ...terms.flat()];
}

const times = (factor: number, term: Piece[]) => (factor === 1 ? term : call(Op.Multiply, factor, term));

/** erf a = 2/π ∫ exp(−t²) sin(2at)/t dt from 0 to ∞. For |a| ≤ 6 the trapezoidal rule is exact to rounding. */
function errorFunction(a: Piece[]): Piece[] {
  const h = Math.PI / 12;
  const waves = Array.from({ length: 23 }, (_, index) => {
    const k = index + 1;
    return times(Math.exp(-((k * h) ** 2)) / k, call(Op.Sin, times(2 * k * h, a)));
  });
  const series = times(2 / Math.PI, sumOf([times(h, a), ...waves]));
  return call(Op.If, call(Op.Less, a, -6), -1, call(Op.If, call(Op.Less, 6, a), 1, series));
}

/** The functions that the format lacks, in terms of those that it has. Few readers know its logistic yet. */
const SPELT_OUT: Partial<Record<Op, (a: Piece[]) => Piece[]>> = {
  [Op.Expm1]: (a) => call(Op.Add, call(Op.Exp, a), -1),
  [Op.Log1p]: (a) => call(Op.Log, call(Op.Add, a, 1)),
  [Op.Log2]: (a) => times(Math.LOG2E, call(Op.Log, a)),
  [Op.Logistic]: (a) => call(Op.Divide, 1, call(Op.Add, call(Op.Exp, call(Op.Negate, a)), 1)),
  [Op.Sign]: (a) => call(Op.If, call(Op.Less, a, 0), -1, call(Op.If, call(Op.Less, 0, a), 1, 0)),
  [Op.Cbrt]: (a) => {
    const mirrored = call(Op.Negate, call(Op.Power, call(Op.Negate, a), 1 / 3));
    return call(Op.If, call(Op.Less, a, 0), mirrored, call(Op.Power, a, 1 / 3));
  },
  [Op.Erf]: errorFunction,
};

/**
 * The value of each node that a coefficient or an exponent of 0 has left constant, and NaN for the others. ASL's
 * derivatives go wrong beside operations on constants alone.
 */
function constantValues(network: Network): Float64Array {
  const { n, size, op, edgeStart, child, coefficient, constant } = network;
  const value = new Float64Array(size).fill(NaN);
  for (let node = n; node < size; node++) {
    if (op[node] === Op.Sum) {
      value[node] = constant[node];
      for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++)
        if (coefficient[e] !== 0) value[node] += coefficient[e] * value[child[e]];
    } else if (op[node] === Fused.ConstantPower) value[node] = power(value[child[edgeStart[node]]], constant[node]);
    else value[node] = operationValue(op[node], child.subarray(edgeStart[node], edgeStart[node + 1]), value);
  }
  return value;
}

/** Writes a network's nodes as .nl expressions. A large node that is used twice becomes a defined variable. */
export class ExpressionWriter {
  /** The nodes that are defined variables, in order. */
  readonly defined: number[] = [];
  /** Each node's number as a variable, or −1. */
  private readonly variable: Int32Array;
  private readonly constants: Float64Array;

  constructor(private readonly network: Network) {
    const { n, m, size, op, edgeStart, child } = network;
    const uses = new Int32Array(size);
    for (let node = n; node < size; node++)
      for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) uses[child[e]] += repeatsOperand(op[node]) ? 2 : 1;
    this.variable = new Int32Array(size).map((_, node) => (node < n ? node : -1));
    this.constants = constantValues(network);
    const depth = new Int32Array(size);
    const length = new Int32Array(size);
    for (let node = n; node < size - m - 1; node++) {
      if (!Number.isNaN(this.constants[node])) continue;
      for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
        depth[node] = Math.max(depth[node], depth[child[e]] + 1);
        length[node] += (repeatsOperand(op[node]) ? LEAST_SHARED : 1) + length[child[e]];
      }
      if (depth[node] < MOST_DEPTH && (uses[node] < 2 || length[node] < LEAST_SHARED)) continue;
      this.variable[node] = n + this.defined.push(node) - 1;
      depth[node] = length[node] = 0;
    }
  }

  /** Appends the V segments. ASL's Hessians go wrong, or crash, if a linear term is left inside the expression. */
  writeDefinitions(lines: string[]): void {
    const { n, op, edgeStart, child, coefficient } = this.network;
    for (const node of this.defined) {
      const linear = new Map<number, number>();
      for (let e = edgeStart[node]; op[node] === Op.Sum && e < edgeStart[node + 1]; e++)
        if (child[e] < n) linear.set(child[e], (linear.get(child[e]) ?? 0) + coefficient[e]);
      const pairs = [...linear].filter(([, factor]) => factor !== 0).sort(([a], [b]) => a - b);
      lines.push(`V${this.variable[node]} ${pairs.length} 0`);
      for (const [j, factor] of pairs) lines.push(`${j} ${numberText(factor)}`);
      this.write(node, lines);
    }
  }

  /** Appends the tokens of a defined variable's or a function's node. Its linear part is left out. */
  write(node: number, lines: string[]): void {
    const pending = this.spelling(node).reverse();
    const start = lines.length;
    while (pending.length > 0) {
      const piece = pending.pop()!;
      if (typeof piece === "string") lines.push(piece);
      else if (typeof piece === "number" && this.variable[piece] >= 0) lines.push(`v${this.variable[piece]}`);
      else if (typeof piece === "number" && !Number.isNaN(this.constants[piece]))
        lines.push(`n${this.constants[piece]}`);
      else {
        const pieces = typeof piece === "number" ? this.spelling(piece) : this.truth(piece.truthOf);
        for (let k = pieces.length - 1; k >= 0; k--) pending.push(pieces[k]);
      }
    }
    // ASL loses the derivative of an expression that is a bare variable.
    if (lines[start].startsWith("v")) lines.splice(start, 0, CODES.get(Op.Multiply)!, "n1");
  }

  private children(node: number): number[] {
    const { edgeStart, child } = this.network;
    return Array.from(child.subarray(edgeStart[node], edgeStart[node + 1]));
  }

  private spelling(node: number): Piece[] {
    const op = this.network.op[node];
    if (op === Op.Sum) return this.sum(node);
    if (isLogical(op)) return call(Op.If, this.logic(node), 1, 0);
    const children = this.children(node);
    const [a, b, c] = children;
    if (op === Fused.ConstantPower) {
      const exponent = this.network.constant[node];
      return exponent === 1 ? [a] : call(Op.Power, [a], exponent);
    }
    if (op === Op.If) return [CODES.get(op)!, { truthOf: a }, b, c];
    if (op === Op.Min || op === Op.Max) return [CODES.get(op)!, String(children.length), ...children];
    return SPELT_OUT[op as Op]?.([a]) ?? [CODES.get(op)!, ...children];
  }

  private logic(node: number): Piece[] {
    const op = this.network.op[node];
    const takesTruths = op === Op.Not || op === Op.And || op === Op.Or;
    return [CODES.get(op)!, ...this.children(node).map((child) => (takesTruths ? { truthOf: child } : child))];
  }

  private truth(node: number): Piece[] {
    const inline = isLogical(this.network.op[node]) && this.variable[node] < 0;
    return inline ? this.logic(node) : call(Op.NotEqual, [node], 0);
  }

  private sum(node: number): Piece[] {
    const { n, m, size, edgeStart, child, coefficient, quadratic } = this.network;
    const terms: Piece[][] = [];
    let offset = this.network.constant[node];
    for (let e = edgeStart[node]; e < edgeStart[node + 1]; e++) {
      const inLinearPart = child[e] < n && this.variable[node] >= 0;
      if (coefficient[e] === 0 || inLinearPart) continue;
      if (Number.isNaN(this.constants[child[e]])) terms.push(times(coefficient[e], [child[e]]));
      else offset += coefficient[e] * this.constants[child[e]];
    }
    const i = node - (size - m - 1);
    for (let k = quadratic.start[i]; i >= 0 && k < quadratic.start[i + 1]; k++) {
      const [a, b] = [quadratic.variable[k], quadratic.other[k]];
      terms.push(times(quadratic.coefficient[k], a === b ? call(Op.Power, [a], 2) : call(Op.Multiply, [a], [b])));
    }
    return sumOf(offset === 0 ? terms : [...terms, constant(offset)]);
  }
}
