// Numbers whose operations round in a chosen direction, which is all that the ends of an interval need.

/** No enclosure can be given: an operation left its domain or overflowed, or it may not be smooth on the box. */
export class NoEnclosure extends Error {
  override name = "NoEnclosure";
}

/**
 * A type E of finite binary numbers. With `up`, a result is at least the exact one, and otherwise at most that.
 * A result that is too large to hold throws `NoEnclosure`, so no infinity or NaN can reach a proof.
 */
export interface Rounding<E> {
  /** The length of the significand. */
  readonly bits: number;
  /** A double, exactly. */
  from(value: number): E;
  toDouble(a: E, up: boolean): number;
  sign(a: E): number;
  less(a: E, b: E): boolean;
  neg(a: E): E;
  add(a: E, b: E, up: boolean): E;
  mul(a: E, b: E, up: boolean): E;
  div(a: E, b: E, up: boolean): E;
  sqrt(a: E, up: boolean): E;
  /** a · 2^power */
  scale(a: E, power: number, up: boolean): E;
  dot(a: readonly E[], b: readonly E[], up: boolean): E;
  /** Both bounds on the product of a row with any vector within `radius` of `centre`. */
  dotRange(row: readonly E[], centre: readonly E[], radius: readonly E[]): { lo: E; hi: E };
  /** Roughly log₂|a|, and −∞ for 0. It guides choices, and no bound rests on it. */
  exponent(a: E): number;
  /** row −= factor · other, roughly and in place. No bound rests on it either. */
  subtractMultiple(row: E[], factor: E, other: readonly E[]): void;
}

const bytes = new DataView(new ArrayBuffer(8));

/** ⌊log₂|a|⌋ of a normal double, from its bits. */
export function binaryExponent(a: number): number {
  bytes.setFloat64(0, a);
  return ((bytes.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** 2^power for a whole power from −1022 to 1023. The language does not promise that `**` is exact. */
function powerOfTwo(power: number): number {
  bytes.setFloat64(0, 0);
  bytes.setUint16(0, (power + 1023) << 4);
  return bytes.getFloat64(0);
}

function finite(a: number): number {
  if (a - a === 0) return a;
  throw new NoEnclosure("a number overflows");
}

/** Just over half a unit in the last place of 1, so that adding it, in proportion, always moves a double on. */
const OVER_HALF_A_UNIT = (Number.EPSILON / 2) * (1 + Number.EPSILON);

/** The next double in a direction, or near underflow perhaps the one after. */
export function beyond(a: number, up: boolean): number {
  const gap = Math.abs(a) * OVER_HALF_A_UNIT + Number.MIN_VALUE;
  return finite(up ? a + gap : a - gap);
}

/** A rounded result, moved on unless its error (exact − rounded) is known to lie on the safe side. NaN is unknown. */
const directed = (rounded: number, error: number, up: boolean): number =>
  (up ? error <= 0 : error >= 0) ? finite(rounded) : beyond(rounded, up);

/** The exact a · b − product, by Dekker's splitting into halves. NaN where under- or overflow could spoil it. */
function productError(a: number, b: number, product: number): number {
  const size = Math.abs(product);
  if (!(size > 1e-270 && size < 1e270)) return NaN;
  const wideA = 134217729 * a;
  const wideB = 134217729 * b;
  const highA = wideA - (wideA - a);
  const highB = wideB - (wideB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return lowA * lowB - (product - highA * highB - lowA * highB - highA * lowB);
}

/** A product or quotient that has underflowed to 0 keeps the sign that it is known to have. */
const underflowed = (isPositive: boolean, up: boolean): number => (isPositive === up ? beyond(0, up) : 0);

function add(a: number, b: number, up: boolean): number {
  // Knuth's two-sum gives the error of a sum exactly.
  const sum = a + b;
  const partOfB = sum - a;
  const error = a - (sum - partOfB) + (b - partOfB);
  return directed(sum, error - error === 0 ? error : NaN, up);
}

function mul(a: number, b: number, up: boolean): number {
  if (a === 0 || b === 0) return 0;
  const product = a * b;
  return product === 0 ? underflowed(a > 0 === b > 0, up) : directed(product, productError(a, b, product), up);
}

/** The sign of a − b · c where b · c is close to a, so that the first difference is exact. NaN if unknown. */
const shortfall = (a: number, b: number, c: number): number => a - b * c - productError(b, c, b * c);

/** A sum of n rounded products errs by less than n · 2⁻⁵² · size, and by 2⁻¹⁰⁷⁴ for each one that underflows. */
const errorOfSum = (count: number, size: number): number =>
  count === 0 ? 0 : add(mul(count * Number.EPSILON, finite(size), true), 1e-300, true);

/** Doubles. It trusts only that + − × ÷ round to nearest as IEEE 754 says, which ECMAScript requires. */
export const roundedDoubles: Rounding<number> = {
  bits: 53,
  from: finite,
  toDouble: (a) => a,
  sign: Math.sign,
  less: (a, b) => a < b,
  neg: (a) => -a,
  add,
  mul,
  div(a, b, up) {
    if (a === 0) return 0;
    const quotient = a / b;
    if (quotient === 0) return underflowed(a > 0 === b > 0, up);
    return directed(quotient, Math.abs(quotient) > 1e-270 ? Math.sign(b) * shortfall(a, quotient, b) : NaN, up);
  },
  sqrt(a, up) {
    // Math.sqrt is only a guess here, which squaring checks. The scaling keeps that square clear of underflow.
    if (a > 0 && a < 1e-200) return roundedDoubles.sqrt(a * powerOfTwo(600), up) * powerOfTwo(-300);
    let root = Math.sqrt(a);
    while (up ? mul(root, root, false) < a : mul(root, root, true) > a) root = beyond(root, up);
    return root;
  },
  scale(a, power, up) {
    for (let left = Math.max(-2200, Math.min(2200, power)); left !== 0;) {
      const part = Math.max(-900, Math.min(900, left));
      [a, left] = [mul(a, powerOfTwo(part), up), left - part];
    }
    return a;
  },
  dot(a, b, up) {
    let sum = 0;
    let size = 0;
    let count = 0;
    for (let i = 0; i < a.length; i++) {
      if (a[i] === 0 || b[i] === 0) continue;
      const product = a[i] * b[i];
      sum += product;
      size += Math.abs(product);
      count++;
    }
    const error = errorOfSum(count, size);
    return add(sum, up ? error : -error, up);
  },
  dotRange(row, centre, radius) {
    let sum = 0;
    let size = 0;
    let reach = 0;
    let count = 0;
    for (let i = 0; i < row.length; i++) {
      const a = row[i];
      if (a === 0 || (centre[i] === 0 && radius[i] === 0)) continue;
      const product = a * centre[i];
      sum += product;
      size += Math.abs(product);
      reach += Math.abs(a) * radius[i];
      count++;
    }
    const error = add(add(errorOfSum(count, size), errorOfSum(count, reach), true), reach, true);
    return { lo: add(sum, -error, false), hi: add(sum, error, true) };
  },
  exponent: (a) => (a === 0 ? -Infinity : binaryExponent(a)),
  subtractMultiple(row, factor, other) {
    for (let j = 0; j < row.length; j++) row[j] -= factor * other[j];
  },
};
