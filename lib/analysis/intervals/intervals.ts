// Interval arithmetic: each result holds the exact result for every choice of numbers from the operands.
import type { Real } from "../../method/numbers/arithmetic.js";
import { fromDecimal, type LongFloat, longFloats, toDecimal } from "./long-floats.js";
import { beyond, NoEnclosure, roundedDoubles, type Rounding } from "./rounding.js";

export interface Interval<E = number> {
  readonly lo: E;
  readonly hi: E;
}

/** Two numbers between which a quantity is proved to lie. */
export type Enclosure<R extends Real = number> = [lower: R, upper: R];

/** The two directions of rounding. */
export const DOWN = false;
export const UP = true;

/** Whether a double is exactly its shortest decimal form. These have at most 15 digits, or are whole and held exactly. */
const isShortDecimal = (value: number): boolean =>
  Number.isSafeInteger(value) || (Math.abs(value) < 1e7 && Number.isInteger(256 * value));

export class Intervals<E> {
  readonly zero: Interval<E>;
  readonly one: Interval<E>;
  private readonly constants = new Map<string, Interval<E>>();

  /** `digits` is undefined for doubles. */
  constructor(
    readonly ends: Rounding<E>,
    readonly digits?: number,
  ) {
    this.zero = this.exact(0);
    this.one = this.exact(1);
  }

  point(a: E): Interval<E> {
    return { lo: a, hi: a };
  }

  /** The binary value of a double. For a user's number, use `decimal`. */
  exact(value: number): Interval<E> {
    return this.point(this.ends.from(value));
  }

  /** A decimal string, or a double read as its shortest decimal form, so that 0.1 is one tenth. */
  decimal(value: Real): Interval<E> {
    if (typeof value === "number") {
      if (isShortDecimal(value) || !Number.isFinite(value)) return this.exact(value);
      if (this.digits === undefined) return this.fromDoubles({ lo: beyond(value, DOWN), hi: beyond(value, UP) });
    }
    const end = (up: boolean) => {
      const long = fromDecimal(String(value), this.ends.bits, up);
      return (this.digits === undefined ? SHORT_FLOATS.toDouble(long, up) : long) as E;
    };
    return { lo: end(DOWN), hi: end(UP) };
  }

  /** A constant, which is computed once for each precision. */
  constant(name: string, compute: () => Interval<E>): Interval<E> {
    if (!this.constants.has(name)) this.constants.set(name, compute());
    return this.constants.get(name)!;
  }

  fromDoubles({ lo, hi }: Interval): Interval<E> {
    return { lo: this.ends.from(lo), hi: this.ends.from(hi) };
  }

  toDoubles({ lo, hi }: Interval<E>): Interval {
    return { lo: this.ends.toDouble(lo, DOWN), hi: this.ends.toDouble(hi, UP) };
  }

  /** The ends as users get them. A double is a bound both as it is and as it prints. */
  written(a: Interval<E>, digits: number | undefined): Enclosure<Real> {
    const end = (value: E, up: boolean): Real => {
      if (digits !== undefined) return toDecimal(value as LongFloat | number, digits, up);
      const double = this.ends.toDouble(value, up);
      return isShortDecimal(double) ? double + 0 : beyond(double, up);
    };
    return [end(a.lo, DOWN), end(a.hi, UP)];
  }

  isPositive(a: Interval<E>): boolean {
    return this.ends.sign(a.lo) > 0;
  }

  isNegative(a: Interval<E>): boolean {
    return this.ends.sign(a.hi) < 0;
  }

  isZero(a: Interval<E>): boolean {
    return this.ends.sign(a.lo) === 0 && this.ends.sign(a.hi) === 0;
  }

  hasZero(a: Interval<E>): boolean {
    return !this.isPositive(a) && !this.isNegative(a);
  }

  isPoint(a: Interval<E>): boolean {
    return !this.ends.less(a.lo, a.hi);
  }

  /** Whether all of a lies below all of b. */
  isBelow(a: Interval<E>, b: Interval<E>): boolean {
    return this.ends.less(a.hi, b.lo);
  }

  /** Whether a lies in the interior of b. */
  isInside(a: Interval<E>, b: Interval<E>): boolean {
    return this.ends.less(b.lo, a.lo) && this.ends.less(a.hi, b.hi);
  }

  /** A number near the middle. */
  middle({ lo, hi }: Interval<E>): E {
    const { ends } = this;
    return ends.less(lo, hi) ? ends.scale(ends.add(lo, hi, UP), -1, DOWN) : lo;
  }

  /** The largest absolute value. */
  magnitude({ lo, hi }: Interval<E>): E {
    return this.larger(this.ends.neg(lo), hi);
  }

  /** A double that is at least every absolute value. */
  size(a: Interval<E>): number {
    return this.ends.toDouble(this.magnitude(a), UP);
  }

  /** a ± radius */
  widened(a: Interval<E>, radius: E): Interval<E> {
    return this.add(a, { lo: this.ends.neg(radius), hi: radius });
  }

  hull(a: Interval<E>, b: Interval<E>): Interval<E> {
    return { lo: this.smaller(a.lo, b.lo), hi: this.larger(a.hi, b.hi) };
  }

  /** What two enclosures of the same quantity have in common. */
  common(a: Interval<E>, b: Interval<E>): Interval<E> {
    return { lo: this.larger(a.lo, b.lo), hi: this.smaller(a.hi, b.hi) };
  }

  max(a: Interval<E>, b: Interval<E>): Interval<E> {
    return { lo: this.larger(a.lo, b.lo), hi: this.larger(a.hi, b.hi) };
  }

  neg({ lo, hi }: Interval<E>): Interval<E> {
    return { lo: this.ends.neg(hi), hi: this.ends.neg(lo) };
  }

  abs(a: Interval<E>): Interval<E> {
    return this.max(this.max(a, this.neg(a)), this.zero);
  }

  add(a: Interval<E>, b: Interval<E>): Interval<E> {
    return { lo: this.ends.add(a.lo, b.lo, DOWN), hi: this.ends.add(a.hi, b.hi, UP) };
  }

  sub(a: Interval<E>, b: Interval<E>): Interval<E> {
    return this.add(a, this.neg(b));
  }

  sum(terms: readonly Interval<E>[]): Interval<E> {
    return terms.reduce((total, term) => this.add(total, term), this.zero);
  }

  mul(a: Interval<E>, b: Interval<E>): Interval<E> {
    const { ends } = this;
    if (a === this.one || b === this.one) return a === this.one ? b : a;
    if (ends.sign(a.lo) >= 0)
      return {
        lo: ends.mul(ends.sign(b.lo) >= 0 ? a.lo : a.hi, b.lo, DOWN),
        hi: ends.mul(ends.sign(b.hi) >= 0 ? a.hi : a.lo, b.hi, UP),
      };
    if (ends.sign(a.hi) <= 0)
      return {
        lo: ends.mul(ends.sign(b.hi) >= 0 ? a.lo : a.hi, b.hi, DOWN),
        hi: ends.mul(ends.sign(b.lo) >= 0 ? a.hi : a.lo, b.lo, UP),
      };
    return {
      lo: this.smaller(ends.mul(a.lo, b.hi, DOWN), ends.mul(a.hi, b.lo, DOWN)),
      hi: this.larger(ends.mul(a.lo, b.lo, UP), ends.mul(a.hi, b.hi, UP)),
    };
  }

  /** The product of a double's exact value and some intervals. */
  times(factor: number, ...others: Interval<E>[]): Interval<E> {
    return others.reduce((product, other) => this.mul(product, other), this.exact(factor));
  }

  /** A double's exact value plus an interval. */
  plus(term: number, a: Interval<E>): Interval<E> {
    return this.add(this.exact(term), a);
  }

  div(a: Interval<E>, b: Interval<E>): Interval<E> {
    const { ends } = this;
    if (this.hasZero(b)) throw new NoEnclosure("a divisor may be 0");
    if (this.isNegative(b)) return this.div(this.neg(a), this.neg(b));
    return {
      lo: ends.div(a.lo, ends.sign(a.lo) >= 0 ? b.hi : b.lo, DOWN),
      hi: ends.div(a.hi, ends.sign(a.hi) >= 0 ? b.lo : b.hi, UP),
    };
  }

  over(a: Interval<E>): Interval<E> {
    return this.div(this.one, a);
  }

  /** Narrower than a product, which would let its two factors differ. */
  square(a: Interval<E>): Interval<E> {
    const size = this.abs(a);
    return this.mul(size, size);
  }

  /** A whole power, where 0⁰ is 1. */
  power(a: Interval<E>, n: number): Interval<E> {
    if (n < 0) return this.power(this.over(a), -n);
    if (n <= 1) return n === 0 ? this.one : a;
    if (n % 2 === 0) return this.power(this.square(a), n / 2);
    return this.rising(a, (end) => this.mul(end, this.power(end, n - 1)));
  }

  sqrt(a: Interval<E>): Interval<E> {
    if (this.ends.sign(a.lo) < 0) throw new NoEnclosure("the argument of a square root may be negative");
    return { lo: this.ends.sqrt(a.lo, DOWN), hi: this.ends.sqrt(a.hi, UP) };
  }

  /** a · 2^power */
  scale(a: Interval<E>, power: number): Interval<E> {
    return { lo: this.ends.scale(a.lo, power, DOWN), hi: this.ends.scale(a.hi, power, UP) };
  }

  /** The range of a rising function, from enclosures of its values at the two ends. */
  rising(a: Interval<E>, at: (end: Interval<E>) => Interval<E>): Interval<E> {
    return this.isPoint(a) ? at(a) : { lo: at(this.point(a.lo)).lo, hi: at(this.point(a.hi)).hi };
  }

  private smaller(a: E, b: E): E {
    return this.ends.less(b, a) ? b : a;
  }

  private larger(a: E, b: E): E {
    return this.ends.less(a, b) ? b : a;
  }
}

const SHORT_FLOATS = longFloats(53);

export const doubleIntervals: Intervals<number> = new Intervals(roundedDoubles);

/** Intervals whose ends carry so many decimal digits, or are doubles. */
export const intervalsIn = (digits: number | undefined): Intervals<unknown> =>
  digits === undefined ? doubleIntervals : new Intervals(longFloats(Math.ceil(digits * 3.33) + 4), digits);

/** An upper bound on the width of an enclosure, in two digits. */
export function widthOf([lower, upper]: Enclosure<Real>): string {
  const ia = intervalsIn(20 + Math.max(String(lower).length, String(upper).length));
  return lower === upper ? "0" : String(ia.written(ia.sub(ia.decimal(upper), ia.decimal(lower)), 2)[1]);
}

/** The nearest number of a few digits that is a bound on `value`, both as a double and as it prints. */
export function shortBound(value: number, digits: number, up: boolean): number {
  const short = Number(toDecimal(value, digits, up));
  return (up ? short > value : short < value) || (short === value && isShortDecimal(short))
    ? short
    : shortBound(beyond(value, up), digits, up);
}
