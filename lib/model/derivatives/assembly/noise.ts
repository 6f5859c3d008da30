// Stochastic arithmetic. A pair holds one quantity twice, and each operation gives the two copies rounding errors of
// their own, magnified and drawn at random. Unlike the width of an interval, these errors keep their correlations: those
// in the gradient of a sum of squares lie along the squares' gradients, which an ill-conditioned fit depends on.
import { Op } from "../../op.js";
import { power } from "../binary-values.js";
import { NOISE } from "../codes.js";
import { high, low, pair } from "./intervals";
import { binaryDerivative, binaryOperation, unaryFirst, unaryValue } from "./operators";

function isZero(a: v128): v128 {
  return f64x2.eq(a, f64x2.splat(0));
}

/** The arithmetic that sweep.ts asks for. */
@unmanaged
export class Noise {
  /** The state of a xorshift generator for each copy. */
  state: v128;

  seed(): Noise {
    this.state = v128(21, 124, 74, 127, -71, 121, 55, -98, -71, -27, -28, 28, 109, 71, 88, -65);
    return this;
  }

  @inline
  rounded(a: v128): v128 {
    let state = v128.xor(this.state, i64x2.shl(this.state, 13));
    state = v128.xor(state, i64x2.shr_u(state, 7));
    this.state = state = v128.xor(state, i64x2.shl(state, 17));
    // Random bits under the exponent of 2 make a number between 2 and 4.
    const draw = f64x2.sub(v128.or(i64x2.shr_u(state, 12), f64x2.splat(2)), f64x2.splat(3));
    return f64x2.mul(a, f64x2.add(f64x2.splat(1), f64x2.mul(draw, f64x2.splat(NOISE))));
  }

  /** The operands are rounded, and not the sum, since the evaluator may add a sum's terms in another order. */
  @inline
  add(a: v128, b: v128): v128 {
    return f64x2.add(this.rounded(a), this.rounded(b));
  }

  @inline
  negate(a: v128): v128 {
    return f64x2.neg(a);
  }

  /** 0 · ∞ is 0, which leaves out a branch that is not chosen. */
  @inline
  times(a: v128, b: v128): v128 {
    return v128.andnot(this.rounded(f64x2.mul(a, b)), v128.or(isZero(a), isZero(b)));
  }

  power(a: v128, b: v128): v128 {
    return this.rounded(pair(power(low(a), low(b)), power(high(a), high(b))));
  }

  reciprocal(a: v128): v128 {
    return this.rounded(f64x2.div(f64x2.splat(1), a));
  }

  unary(op: i32, a: v128): v128 {
    const value = pair(unaryValue(op, low(a)), unaryValue(op, high(a)));
    return op >= Op.Floor ? value : this.rounded(value);
  }

  slope(op: i32, a: v128, value: v128): v128 {
    return this.rounded(pair(unaryFirst(op, low(a), low(value)), unaryFirst(op, high(a), high(value))));
  }

  binary(op: i32, a: v128, b: v128): v128 {
    const value = pair(binaryOperation(op, low(a), low(b)), binaryOperation(op, high(a), high(b)));
    return op >= Op.Less ? value : this.rounded(value);
  }

  partial(op: i32, by: i32, a: v128, b: v128): v128 {
    return this.rounded(pair(binaryDerivative(op, by, low(a), low(b)), binaryDerivative(op, by, high(a), high(b))));
  }

  share(condition: v128): v128 {
    return v128.andnot(f64x2.splat(1), isZero(condition));
  }

  select(condition: v128, chosen: v128, other: v128): v128 {
    return v128.bitselect(other, chosen, isZero(condition));
  }
}
