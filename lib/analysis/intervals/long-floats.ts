// Binary numbers of any length on BigInt, whose arithmetic is exact, and their conversion from and to decimals.
import { binaryExponent, NoEnclosure, roundedDoubles, type Rounding } from "./rounding.js";

/** The number m · 2^e. Its size is below 2^top, and unless it is 0, at least 2^(top − 4). */
export interface LongFloat {
  readonly m: bigint;
  readonly e: number;
  readonly top: number;
}

const ZERO: LongFloat = { m: 0n, e: 0, top: -Infinity };
/** Sizes lie between 2 to the minus this and 2 to this, so that each number can be written out in decimals. */
const WIDEST_EXPONENT = 1_000_000;

function exact(m: bigint, e: number): LongFloat {
  if (m === 0n) return ZERO;
  const rough = Number(m);
  const length = Number.isFinite(rough) ? binaryExponent(rough) + 1 : 4 * (m < 0n ? -m : m).toString(16).length;
  return { m, e, top: e + length };
}

/** BigInt's shift rounds down. */
const shiftedDown = (m: bigint, places: number, up: boolean): bigint =>
  up ? -(-m >> BigInt(places)) : m >> BigInt(places);

/** BigInt's division rounds towards 0. */
function quotient(a: bigint, b: bigint, up: boolean): bigint {
  const whole = a / b;
  const isPositive = a > 0n === b > 0n;
  return isPositive !== up || whole * b === a ? whole : whole + (up ? 1n : -1n);
}

function rounded(a: LongFloat, bits: number, up: boolean): LongFloat {
  if (a.m === 0n) return a;
  if (a.top > WIDEST_EXPONENT) throw new NoEnclosure("a number overflows");
  if (a.top < -WIDEST_EXPONENT) return a.m > 0n === up ? exact(up ? 1n : -1n, -WIDEST_EXPONENT) : ZERO;
  const excess = a.top - a.e - bits;
  return excess > 0 ? exact(shiftedDown(a.m, excess, up), a.e + excess) : a;
}

function exactSum(a: LongFloat, b: LongFloat): LongFloat {
  return a.e > b.e ? exact((a.m << BigInt(a.e - b.e)) + b.m, b.e) : exact(a.m + (b.m << BigInt(b.e - a.e)), a.e);
}

/** ⌊√n⌋ by Newton's method from above, for n > 0. */
function wholeRoot(n: bigint): bigint {
  for (let root = 1n << BigInt(Math.ceil(exact(n, 0).top / 2)); ;) {
    const next = (root + n / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

const sign = ({ m }: LongFloat): number => (m > 0n ? 1 : m < 0n ? -1 : 0);
const neg = ({ m, e, top }: LongFloat): LongFloat => ({ m: -m, e, top });

function fromDouble(value: number): LongFloat {
  let [whole, e] = [roundedDoubles.from(value), 0];
  for (; !Number.isInteger(whole); e -= 16) whole *= 65536;
  return exact(BigInt(whole), e);
}

export function longFloats(bits: number): Rounding<LongFloat> {
  const add = (a: LongFloat, b: LongFloat, up: boolean): LongFloat => {
    if (a.top < b.top) return add(b, a, up);
    if (b.m === 0n) return a;
    // A term far below the last place gives way to a bound on it, which saves a long shift.
    const far = a.top - bits - 8;
    if (b.top >= far) return rounded(exactSum(a, b), bits, up);
    return b.m > 0n === up ? rounded(exactSum(a, exact(up ? 1n : -1n, far)), bits, up) : a;
  };
  const mul = (a: LongFloat, b: LongFloat, up: boolean) => rounded(exact(a.m * b.m, a.e + b.e), bits, up);
  const dot = (a: readonly LongFloat[], b: readonly LongFloat[], up: boolean) => {
    let sum = ZERO;
    for (let i = 0; i < a.length; i++) if (a[i].m !== 0n && b[i].m !== 0n) sum = add(sum, mul(a[i], b[i], up), up);
    return sum;
  };
  return {
    bits,
    from: fromDouble,
    toDouble(a, up) {
      const { m, e } = rounded(a, 53, up);
      return roundedDoubles.scale(Number(m), e, up);
    },
    sign,
    less(a, b) {
      if (sign(a) !== sign(b) || a.m === 0n) return sign(a) < sign(b);
      return Math.abs(a.top - b.top) > 8 ? a.top < b.top === a.m > 0n : exactSum(a, neg(b)).m < 0n;
    },
    neg,
    add,
    mul,
    div(a, b, up) {
      if (a.m === 0n) return a;
      const extra = Math.max(0, bits + 8 + (b.top - b.e) - (a.top - a.e));
      return rounded(exact(quotient(a.m << BigInt(extra), b.m, up), a.e - extra - b.e), bits, up);
    },
    sqrt(a, up) {
      if (a.m === 0n) return a;
      const extra = 2 * bits + (a.e & 1);
      const square = a.m << BigInt(extra);
      const root = wholeRoot(square);
      return rounded(exact(up && root * root < square ? root + 1n : root, (a.e - extra) / 2), bits, up);
    },
    scale: (a, power, up) => rounded(exact(a.m, a.e + power), bits, up),
    dot,
    dotRange(row, centre, radius) {
      const reach = dot(
        row.map((a) => (a.m < 0n ? neg(a) : a)),
        radius,
        true,
      );
      return { lo: add(dot(row, centre, false), neg(reach), false), hi: add(dot(row, centre, true), reach, true) };
    },
    exponent: (a) => a.top - 1,
    subtractMultiple(row, factor, other) {
      const negated = neg(factor);
      for (let j = 0; j < row.length; j++)
        if (other[j].m !== 0n) row[j] = add(row[j], mul(negated, other[j], true), false);
    },
  };
}

/** A bound on the number that a decimal string states. */
export function fromDecimal(text: string, bits: number, up: boolean): LongFloat {
  const [significand, exponent = "0"] = text.toLowerCase().split("e");
  const [whole, fraction = ""] = significand.split(".");
  const [m, tens] = [BigInt(whole + fraction), Number(exponent) - fraction.length];
  if (m === 0n) return ZERO;
  if (Math.abs(tens) > WIDEST_EXPONENT / 3) throw new NoEnclosure("a number overflows");
  const power = 10n ** BigInt(Math.abs(tens));
  return tens >= 0 ? rounded(exact(m * power, 0), bits, up) : longFloats(bits).div(exact(m, 0), exact(power, 0), up);
}

/** A bound on a number, in so many significant decimal digits, written as JavaScript writes numbers. */
export function toDecimal(number: LongFloat | number, digits: number, up: boolean): string {
  const a = typeof number === "number" ? fromDouble(number) : number;
  if (a.m === 0n) return "0";
  let tens = Math.floor(a.top * Math.LOG10E * Math.LN2) - digits - 3;
  const [twos, power] = [1n << BigInt(Math.abs(a.e)), 10n ** BigInt(Math.abs(tens))];
  let m = quotient(
    a.m * (a.e > 0 ? twos : 1n) * (tens < 0 ? power : 1n),
    (a.e < 0 ? twos : 1n) * (tens > 0 ? power : 1n),
    up,
  );
  for (const limit = 10n ** BigInt(digits); m >= limit || -m >= limit; tens++) m = quotient(m, 10n, up);
  const all = String(m < 0n ? -m : m);
  const [kept, before] = [all.replace(/0+$/, ""), all.length + tens];
  const pointed = (text: string, at: number) =>
    text.length > at ? `${text.slice(0, at)}.${text.slice(at)}` : text.padEnd(at, "0");
  const size =
    before > 21 || before < -5
      ? `${pointed(kept, 1)}e${before > 0 ? "+" : ""}${before - 1}`
      : pointed("0".repeat(Math.max(0, 1 - before)) + kept, Math.max(1, before));
  return m < 0n ? `-${size}` : size;
}
