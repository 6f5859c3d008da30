// Interval arithmetic in doubles. An interval is a pair, with its lower end first, and an operation gives an interval
// that holds its results for all operands that lie in its domain. Each result is widened by its rounding error, but the
// mathematics library is taken on trust, so these intervals are evidence and no proof.
import { Op } from "../../op.js";
import { power } from "../binary-values.js";
import { By } from "../codes.js";
import { digamma } from "../gamma-function.js";
import { binaryDerivative, binaryOperation, unaryFirst, unaryValue } from "./operators";
import { rowOf } from "./tables";

/** Nothing underflows to 0, so that a function which only tends to 0, as exp does, keeps its sign. */
const TINY: f64 = 1e-305;
const WIDENING: f64 = 2 * f64.EPSILON;

export function low(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function high(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

export function holds(a: v128, value: f64): bool {
  return low(a) <= value && value <= high(a);
}

export function wholeLine(): v128 {
  return pair(-Infinity, Infinity);
}

/** The interval between two computed ends. One that has overflowed is still finite on its inner side. */
function between(a: f64, b: f64): v128 {
  if (a != a || b != b) return wholeLine();
  const lower = min(min(a, b), f64.MAX_VALUE);
  const upper = max(max(a, b), -f64.MAX_VALUE);
  return pair(lower - WIDENING * abs(lower), upper + WIDENING * abs(upper));
}

function hull(a: v128, b: v128): v128 {
  return pair(min(low(a), low(b)), max(high(a), high(b)));
}

function magnitudes(a: v128): v128 {
  return pair(max(0, max(low(a), -high(a))), max(-low(a), high(a)));
}

function clipped(a: v128, least: f64, most: f64): v128 {
  return pair(max(low(a), least), min(high(a), most));
}

/** A result that is not 0 in exact arithmetic. Underflow keeps the sign of a zero. */
function nonzero(value: f64): f64 {
  return abs(value) < TINY ? copysign(TINY, value) : value;
}

function product(a: f64, b: f64): f64 {
  return a == 0 || b == 0 ? 0 : nonzero(a * b);
}

function raised(a: f64, p: f64): f64 {
  return a == 0 ? power(a, p) : nonzero(power(a, p));
}

function reciprocal(a: v128): v128 {
  if (low(a) < 0 ? high(a) > 0 : high(a) == 0) return wholeLine();
  return between(high(a) == 0 ? -Infinity : nonzero(1 / high(a)), low(a) == 0 ? Infinity : nonzero(1 / low(a)));
}

function constantPower(a: v128, p: f64): v128 {
  const remainder = p - 2 * floor(p / 2);
  if (remainder == 1 && p < 0) return reciprocal(constantPower(a, -p));
  const base = remainder == 0 ? magnitudes(a) : remainder == 1 ? a : clipped(a, 0, Infinity);
  return between(raised(low(base), p), raised(high(base), p));
}

/** sin or cos. Over less than π it turns at most once, and then its slope has changed sign. */
function wave(op: i32, a: v128): v128 {
  if (!(high(a) - low(a) < 3)) return pair(-1, 1);
  const ends = between(unaryValue(op, low(a)), unaryValue(op, high(a)));
  if (low(a) == high(a)) return ends;
  const slope = unaryFirst(op, low(a), 0);
  return slope * unaryFirst(op, high(a), 0) > 0 ? ends : hull(ends, f64x2.splat(Math.sign(slope)));
}

function hasPole(op: i32, a: v128): bool {
  if (op == Op.Tan) return holds(wave(Op.Cos, a), 0);
  return (op == Op.Gamma || op == Op.LGamma) && ceil(low(a)) <= min(0, high(a));
}

function withinDomain(op: i32, a: v128): v128 {
  if (op == Op.Sqrt || op == Op.Log || op == Op.Log10 || op == Op.Log2) return clipped(a, 0, Infinity);
  if (op == Op.Asin || op == Op.Acos || op == Op.Atanh) return clipped(a, -1, 1);
  return op == Op.Log1p ? clipped(a, -1, Infinity) : op == Op.Acosh ? clipped(a, 1, Infinity) : a;
}

function isAlwaysPositive(op: i32): bool {
  return op == Op.Exp || (op >= Op.Erfc && op <= Op.NormCdf) || op == Op.Softplus || op == Op.Logistic;
}

function valueAt(op: i32, a: f64): f64 {
  const value = unaryValue(op, a);
  return isAlwaysPositive(op) || op == Op.LogNormCdf ? nonzero(value) : value;
}

/** Away from 0, the slope of a smooth function can only be 0 by underflow. */
function slopeAt(op: i32, a: f64): f64 {
  const slope = unaryFirst(op, a, unaryValue(op, a));
  return a != 0 && op < Op.Floor ? nonzero(slope) : slope;
}

/** The interval of a truth value, given whether it can be true and whether it can be false. */
function truth(canHold: bool, canFail: bool): v128 {
  return pair(f64(!canFail), f64(canHold));
}

function canBeTrue(a: v128): bool {
  return low(a) != 0 || high(a) != 0;
}

function decision(op: i32, a: v128, b: v128): v128 {
  if (op == Op.Less) return truth(low(a) < high(b), high(a) >= low(b));
  if (op == Op.LessOrEqual) return truth(low(a) <= high(b), high(a) > low(b));
  if (op == Op.And) return truth(canBeTrue(a) && canBeTrue(b), holds(a, 0) || holds(b, 0));
  if (op == Op.Or) return truth(canBeTrue(a) || canBeTrue(b), holds(a, 0) && holds(b, 0));
  const meet = low(a) <= high(b) && low(b) <= high(a);
  const differ = low(a) < high(b) || low(b) < high(a);
  return op == Op.Equal ? truth(meet, differ) : truth(differ, meet);
}

/** The value of a called operation at the four corners, or with `by` ≥ 0 that derivative. */
function corners(op: i32, by: i32, a: v128, b: v128): v128 {
  let range = pair(Infinity, -Infinity);
  for (let corner = 0; corner < 4; corner++) {
    const first = corner & 1 ? high(a) : low(a);
    const second = corner & 2 ? high(b) : low(b);
    const value = by < 0 ? binaryOperation(op, first, second) : binaryDerivative(op, by, first, second);
    range = hull(range, between(value, value));
  }
  return range;
}

/** The arithmetic that sweep.ts asks for. */
@unmanaged
export class Intervals {
  add(a: v128, b: v128): v128 {
    const sum = f64x2.add(a, b);
    return between(low(sum), high(sum));
  }

  negate(a: v128): v128 {
    return pair(-high(a), -low(a));
  }

  /** 0 · ∞ is 0, since ∞ is a limit that is not reached. */
  times(a: v128, b: v128): v128 {
    const p = product(low(a), low(b));
    const q = product(low(a), high(b));
    const r = product(high(a), low(b));
    const s = product(high(a), high(b));
    return between(min(min(p, q), min(r, s)), max(max(p, q), max(r, s)));
  }

  power(a: v128, b: v128): v128 {
    if (low(b) == high(b)) return constantPower(a, low(b));
    const base = clipped(a, 0, Infinity);
    return hull(constantPower(base, low(b)), constantPower(base, high(b)));
  }

  reciprocal(a: v128): v128 {
    return reciprocal(a);
  }

  unary(op: i32, given: v128): v128 {
    if (op == Op.Sin || op == Op.Cos) return wave(op, given);
    if (op == Op.Not) return truth(holds(given, 0), canBeTrue(given));
    if (hasPole(op, given)) return wholeLine();
    const a = op == Op.Abs || op == Op.Cosh || op == Op.NormPdf ? magnitudes(given) : withinDomain(op, given);
    const first = valueAt(op, low(a));
    const last = valueAt(op, high(a));
    if (op >= Op.Floor) return pair(first, last);
    const turns = (op == Op.Gamma || op == Op.LGamma) && digamma(low(a)) * digamma(high(a)) < 0;
    if (!turns) return between(first, last);
    // |Γ| is convex between its poles, and above 0.88 to the right of them.
    const least = op == Op.Gamma ? 0.88 : -0.13;
    const tangent = first + slopeAt(op, low(a)) * (high(a) - low(a));
    return hull(between(first, last), f64x2.splat(low(a) > 0 ? max(tangent, least) : tangent));
  }

  /** Each slope is monotonic on either side of 0, but for the cases that come first. */
  slope(op: i32, given: v128, value: v128): v128 {
    if (op == Op.Exp) return value;
    if (op == Op.Sin) return wave(Op.Cos, given);
    if (op == Op.Cos) return this.negate(wave(Op.Sin, given));
    if (op == Op.NormPdf) return this.times(this.negate(given), value);
    if (op == Op.Tan) return this.add(f64x2.splat(1), constantPower(value, 2));
    if (op == Op.Gamma) return this.times(value, this.slope(Op.LGamma, given, value));
    if (hasPole(op, given)) return wholeLine();
    const a = withinDomain(op, given);
    const ends = between(slopeAt(op, low(a)), slopeAt(op, high(a)));
    return holds(a, 0) ? hull(ends, between(slopeAt(op, 0), slopeAt(op, 0))) : ends;
  }

  /** Atan2, LogAddExp, an interpolation or a decision. */
  binary(op: i32, a: v128, b: v128): v128 {
    if (op >= Op.Less) return decision(op, a, b);
    if (op == Op.Atan2 && holds(a, 0) && low(b) <= 0) return between(-Math.PI, Math.PI);
    const ends = corners(op, -1, a, b);
    if (op < Op.Interp) return ends;
    const reach = f64x2.splat(high(a) - low(a));
    return hull(ends, this.add(ends, this.times(this.partial(op, By.A, a, b), hull(reach, this.negate(reach)))));
  }

  /** The corners give it well enough over a narrow box, but say nothing of the pieces of a table between them. */
  partial(op: i32, by: i32, a: v128, b: v128): v128 {
    const skips = op >= Op.Interp && rowOf(low(b), high(a)) - rowOf(low(b), low(a)) > 1;
    return skips ? wholeLine() : corners(op, by, a, b);
  }

  /** The weight with which a choice passes on its operand, given the truth value for it. */
  share(condition: v128): v128 {
    return truth(canBeTrue(condition), holds(condition, 0));
  }

  select(condition: v128, chosen: v128, other: v128): v128 {
    return !holds(condition, 0) ? chosen : canBeTrue(condition) ? hull(chosen, other) : other;
  }
}
