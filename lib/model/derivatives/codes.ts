// The numbers that both sides of the WebAssembly boundary know. AssemblyScript compiles this file too.
import { Op } from "../op.js";

/** How a node depends on the data, from least to most. The first two are constant during a solve. */
export const enum Form {
  Literal,
  Parametric,
  Linear,
  Quadratic,
  General,
}

/** Two kinds of network node that the graph lacks. */
export const enum Fused {
  /** Its one child to the power of its `constant`. */
  ConstantPower = 254,
  /** A whole term, computed by its shape's loop. */
  Term = 255,
}

/** A shape is written in prefix order, with these beside the operators. A sum is followed by its length. */
export const enum Token {
  Square = 100,
  Constant,
  /** Input k is `FirstInput + k`. */
  FirstInput,
}

/** Whether an operation passes on some of its children unchanged or scaled, and ignores the rest. */
export function isSelective(op: Op): boolean {
  return (op >= Op.Floor && op <= Op.Not) || (op >= Op.Less && op <= Op.If);
}

/** Whether an operation of one operand has a second derivative that is not always zero. */
export function isCurved(op: Op): boolean {
  return op >= Op.Sqrt && op <= Op.Logistic;
}

/** Whether an operation of two operands takes its derivatives from `binaryDerivative`, having no formulas in line. */
export function isCalledBinary(op: Op): boolean {
  return op >= Op.Atan2 && op <= Op.Spline;
}

/** The derivatives of a function of a and b. */
export const enum By {
  A,
  B,
  AB,
  BB,
  AA,
}

/** The largest relative error of an operation in stochastic arithmetic: 128 times that of a rounding to nearest. */
export const NOISE: number = 64 * 2.220446049250313e-16;
