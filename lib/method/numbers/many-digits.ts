// The arithmetic of runs with `digits`: decimal numbers, with the elementary functions taken in binary fixed point.
import type { Arithmetic } from "./arithmetic.js";
import * as decimal from "./decimal.js";
import { type Decimal, type Finite, less, negate, scaleOf, standIn, toNumber } from "./decimal.js";
import * as fixed from "./fixed-point.js";

/** Digits carried beyond the result's through a series. */
const GUARD_DIGITS = 20;
/** Past this, eˣ is outside the range of exponents. */
const LARGEST_EXPONENT = 1e16;

const abs = (a: Decimal): Decimal => (typeof a === "number" ? Math.abs(a) : a.negative ? negate(a) : a);
const isNaN = (a: Decimal): boolean => Number.isNaN(a);

function build(digits: number): Arithmetic<Decimal> {
  const from = (value: number | string) => decimal.parse(value, digits);
  const [one, two, half] = [1, 2, 0.5].map(from) as Finite[];
  const add = (a: Decimal, b: Decimal) => decimal.add(a, b, digits);
  const sub = (a: Decimal, b: Decimal) => decimal.add(a, negate(b), digits);
  const mul = (a: Decimal, b: Decimal) => decimal.multiply(a, b, digits);
  const div = (a: Decimal, b: Decimal) => decimal.divide(a, b, digits);
  const sqrt = (a: Decimal) => decimal.root(a, 2, digits);

  /** Runs `compute` on x in fixed point, with enough places that a small x keeps all its digits. */
  const inFixedPoint = (x: Finite, compute: (x: bigint, bits: bigint) => bigint, extraPlaces = 0): Decimal => {
    const places = digits + GUARD_DIGITS + extraPlaces + Math.min(Math.abs(scaleOf(x)), digits + GUARD_DIGITS);
    const [bits, scale] = [BigInt(Math.ceil(places * Math.log2(10))), decimal.tenTo(places)];
    const result = compute((decimal.toWhole(x, places) << bits) / scale, bits);
    return decimal.fromWhole((result * scale) >> bits, -places, digits);
  };
  /** Whether f(x) = x + O(x²) rounds to x. */
  const negligible = (x: Finite) => scaleOf(x) < -digits - 1;
  /** A function of finite numbers other than 0, which at 0, ∞ and NaN is as in doubles. */
  const extended = (inDoubles: (x: number) => number, compute: (x: Finite) => Decimal) => (x: Decimal) =>
    typeof x === "number" ? from(inDoubles(x)) : compute(x);
  const pi = () => inFixedPoint(one, (_, bits) => fixed.pi(bits));

  const exp = extended(Math.exp, (x) => {
    if (negligible(x)) return one;
    const size = toNumber(x);
    if (!(Math.abs(size) < LARGEST_EXPONENT)) return Math.exp(size);
    const tens = Math.round(size / Math.LN10);
    return decimal.shifted(
      inFixedPoint(x, (X, bits) => fixed.exp(X - BigInt(tens) * fixed.ln10(bits), bits)),
      tens,
    );
  });
  const expm1 = extended(Math.expm1, (x) => {
    if (negligible(x)) return x;
    return scaleOf(x) < 0 ? inFixedPoint(x, (X, bits) => fixed.exp(X, bits) - (1n << bits)) : sub(exp(x), one);
  });
  const log1p = extended(Math.log1p, (x): Decimal => {
    if (negligible(x)) return x;
    return less(abs(x), half) ? inFixedPoint(x, (X, bits) => fixed.log(X + (1n << bits), bits)) : log(add(x, one));
  });
  const log = extended(Math.log, (x) => {
    if (x.negative) return NaN;
    if (less(abs(sub(x, one)), half)) return log1p(sub(x, one));
    const tens = scaleOf(x);
    const leading = decimal.shifted(x, -tens) as Finite;
    return inFixedPoint(leading, (X, bits) => fixed.log(X, bits) + BigInt(tens) * fixed.ln10(bits));
  });
  const circular = (part: 0 | 1) => (x: Finite) => {
    if (negligible(x)) return part === 0 ? one : x;
    // An angle with no digit left after the point has no meaningful sine.
    if (scaleOf(x) >= digits) return NaN;
    return inFixedPoint(x, (X, bits) => fixed.cosAndSin(X % (2n * fixed.pi(bits)), bits)[part]);
  };
  const atan = (x: Decimal): Decimal => {
    if (less(one, abs(x))) return sub(mul(pi(), less(x, 0) ? negate(half) : half), atan(div(one, x)));
    return typeof x === "number" || negligible(x) ? x : inFixedPoint(x, fixed.atan);
  };
  const erf = extended(Math.sign, (x) => {
    const cancelled = Math.ceil(toNumber(x) ** 2 / Math.LN10);
    if (cancelled > digits + 1) return from(standIn(x));
    const integral = negligible(x) ? x : inFixedPoint(x, fixed.gaussianIntegral, cancelled);
    return div(mul(integral, two), sqrt(pi()));
  });
  const pow = (a: Decimal, b: Decimal): Decimal => {
    if (b === 0) return one;
    if (typeof b !== "number" && scaleOf(b) < 15 && decimal.isWhole(b))
      return typeof a === "number" ? a ** toNumber(b) : decimal.wholePower(a, toNumber(b), digits);
    if (sub(abs(b), half) === 0) return less(b, 0) ? div(one, sqrt(a)) : sqrt(a);
    return exp(mul(b, log(a)));
  };

  return {
    digits,
    zero: 0,
    one,
    epsilon: from(`1e${1 - digits}`),
    from,
    toNumber,
    toReal: decimal.format,
    log10: decimal.log10,
    isFinite: (a) => typeof a !== "number" || a === 0,
    isNaN,
    isZero: (a) => a === 0,
    less,
    add,
    sub,
    mul,
    div,
    max: (a, b) => (isNaN(a) || less(b, a) ? a : b),
    neg: negate,
    abs,
    floor: decimal.floor,
    sqrt,
    cbrt: (a) => decimal.root(a, 3, digits),
    sin: extended(Math.sin, circular(1)),
    cos: extended(Math.cos, circular(0)),
    pow,
    exp,
    expm1,
    log,
    log1p,
    atan,
    erf,
    pi,
  };
}

const built = new Map<number, Arithmetic<unknown>>();

/** Arithmetic with so many significant decimal digits. Its numbers are for its own operations only. */
export function manyDigits(digits: number): Arithmetic<unknown> {
  if (!built.has(digits)) built.set(digits, build(digits));
  return built.get(digits)!;
}
