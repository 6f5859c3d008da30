import { Op } from "../graph.js";

/** Two kinds of network node that the graph lacks. */
export const enum Fused {
  /** Its one child to the power of its `constant`. */
  ConstantPower = 254,
  /** A whole term, computed by its shape's loop. */
  Term = 255,
}

/** The arrays that an evaluation fills. */
export interface Workspace {
  /** Each node's value. The first n are the variables. */
  readonly value: Float64Array;
  /** For each edge, ∂node/∂child. A sum's are constant. */
  readonly partial: Float64Array;
  /** For each pair, the node's second derivative in those two children. */
  readonly curvature: Float64Array;
}

/** A loop over the nodes `from … to − 1`, whose constants start at `termConstants[firstConstant]`. */
export type Loop = (network: Network, workspace: Workspace, from: number, to: number, firstConstant: number) => void;

/** A way to compute a run of nodes: the interpreter, or the compiled loops of one shape. */
export interface Kernel {
  readonly values: Loop;
  readonly derivatives: Loop;
}

export interface Stage {
  readonly kernel: Kernel;
  readonly from: number;
  readonly to: number;
  readonly firstConstant: number;
  /** The pairs of a compiled shape, as in `pairsOf`. */
  readonly pairs: readonly number[] | undefined;
}

/** Function i has the terms `start[i] … start[i + 1] − 1`, each a coefficient times a variable. */
export interface LinearPart {
  readonly start: Int32Array;
  readonly variable: Int32Array;
  readonly coefficient: Float64Array;
}

/** The same, with each term also multiplied by the variable `other`. */
export interface QuadraticPart extends LinearPart {
  readonly other: Int32Array;
}

/**
 * A graph reduced to what varies with x. Its nodes are the n variables, then sums and nonlinear operations, each after
 * its children, and last a sum for each function: the m rows and the objective. A function is that sum plus its linear
 * and quadratic parts. Only the Float64Arrays depend on the parameters' values.
 */
export interface Network {
  readonly n: number;
  readonly m: number;
  readonly size: number;
  /** An `Op` or a `Fused`. */
  readonly op: Uint8Array;
  readonly edgeStart: Int32Array;
  readonly child: Int32Array;
  /** The coefficient of each edge of a sum. */
  readonly coefficient: Float64Array;
  /** A sum's constant term, or a power's exponent. */
  readonly constant: Float64Array;
  readonly termConstants: Float64Array;
  readonly pairStart: Int32Array;
  readonly stages: readonly Stage[];
  readonly linear: LinearPart;
  readonly quadratic: QuadraticPart;
}

const NO_PAIRS: readonly number[] = [];
const ONE_CHILD = [0, 0];
const PRODUCT = [0, 1];
const QUOTIENT = [0, 1, 1, 1];
const ALL_PAIRS = [0, 1, 1, 1, 0, 0];

/** Whether an operation passes on some of its children unchanged or scaled, and ignores the rest. */
export const isSelective = (op: number): boolean => (op >= Op.Floor && op <= Op.Not) || (op >= Op.Less && op <= Op.If);

/** The pairs of children in which an operation's second derivative is not always zero, two numbers for each. */
export function pairsOf(op: number): readonly number[] {
  if (op === Op.Multiply) return PRODUCT;
  if (op === Op.Divide) return QUOTIENT;
  if (op === Op.Power || op === Op.Atan2) return ALL_PAIRS;
  return op === Fused.ConstantPower || (op >= Op.Sqrt && op <= Op.Logistic) ? ONE_CHILD : NO_PAIRS;
}

/** A copy of the array with room for at least `length` entries. */
export function widened(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
