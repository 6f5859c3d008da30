// Decimal floating point on BigInts. Each result is the exact one rounded half away from 0, as mathjs rounds its
// BigNumbers, so the two give the same digits. The engine multiplies BigInts in machine words, which is far quicker.

/** ± coefficient · 10^exponent, where the coefficient is positive and has `length` digits. */
export class Finite {
  constructor(
    readonly negative: boolean,
    readonly coefficient: bigint,
    readonly exponent: number,
    readonly length: number,
  ) {}
}

/** ±0, ±∞ and NaN are the doubles of those names, so that they follow the rules of doubles. */
export type Decimal = Finite | number;

/** Beyond this power of ten a number overflows or underflows. Sums of exponents stay exact well past what is used. */
const LARGEST_SCALE = 9e15;

const powers = new Map<number, bigint>();

export function tenTo(power: number): bigint {
  let known = powers.get(power);
  if (known === undefined) powers.set(power, (known = 10n ** BigInt(power)));
  return known;
}

/** The digits of a positive whole number that has at most `most`. Most results have that many, or one fewer. */
function lengthOf(whole: bigint, most: number): number {
  if (whole >= tenTo(most - 1)) return most;
  if (whole >= tenTo(most - 2)) return most - 1;
  let [low, high] = [1, most - 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (whole < tenTo(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

const halves = new Map<number, bigint>();

/** ± whole · 10^exponent to so many digits. `most` is a bound on the digits of `whole`. */
function rounded(negative: boolean, whole: bigint, exponent: number, most: number, digits: number): Decimal {
  let length = lengthOf(whole, most);
  const excess = length - digits;
  if (excess > 0) {
    let half = halves.get(excess);
    if (half === undefined) halves.set(excess, (half = tenTo(excess) >> 1n));
    whole = (whole + half) / tenTo(excess);
    exponent += excess;
    length = digits;
    if (whole === tenTo(digits)) [whole, exponent, length] = [1n, exponent + digits, 1];
  }
  const scale = exponent + length - 1;
  if (Math.abs(scale) > LARGEST_SCALE) return (negative ? -1 : 1) * (scale > 0 ? Infinity : 0);
  return new Finite(negative, whole, exponent, length);
}

/** The power of ten of the leading digit. */
export const scaleOf = ({ exponent, length }: Finite): number => exponent + length - 1;

/** A double that acts as the number does when it meets 0, ∞ or NaN. */
export const standIn = (a: Decimal): number => (typeof a === "number" ? a : a.negative ? -1 : 1);

/** whole · 10^exponent */
export function fromWhole(whole: bigint, exponent: number, digits: number): Decimal {
  if (whole === 0n) return 0;
  const size = whole < 0n ? -whole : whole;
  return rounded(whole < 0n, size, exponent, Math.ceil(size.toString(16).length * Math.log10(16)) + 1, digits);
}

/** a · 10^places, rounded to a whole number. */
export function toWhole(a: Finite, places: number): bigint {
  const shift = a.exponent + places;
  if (-shift > a.length) return 0n;
  const size = shift >= 0 ? a.coefficient * tenTo(shift) : (a.coefficient + (tenTo(-shift) >> 1n)) / tenTo(-shift);
  return a.negative ? -size : size;
}

/** A double is read as its shortest decimal form. */
export function parse(value: number | string, digits: number): Decimal {
  const match = /^([-+]?)(\d*)\.?(\d*)(?:e([-+]?\d+))?$/i.exec(String(value));
  const figures = match ? (match[2] + match[3]).replace(/^0+/, "") : "";
  if (!match || figures === "") return Number(value);
  // Rounding half away from 0 looks at one digit past the last.
  const kept = figures.slice(0, digits + 1);
  const exponent = Number(match[4] ?? 0) - match[3].length + figures.length - kept.length;
  return rounded(match[1] === "-", BigInt(kept), exponent, kept.length, digits);
}

/** As JavaScript writes a double: with an exponent below 1e-6 and from 1e21. */
export function format(a: Decimal): string {
  if (typeof a === "number") return String(a);
  const all = a.coefficient.toString();
  let end = all.length;
  while (all[end - 1] === "0") end--;
  const [figures, scale, sign] = [all.slice(0, end), scaleOf(a), a.negative ? "-" : ""];
  const withPoint = (at: number) =>
    at < end ? `${figures.slice(0, at)}.${figures.slice(at)}` : figures.padEnd(at, "0");
  if (scale <= -7 || scale >= 21) return `${sign}${withPoint(1)}e${scale < 0 ? "" : "+"}${scale}`;
  return sign + (scale < 0 ? `0.${"0".repeat(-scale - 1)}${figures}` : withPoint(scale + 1));
}

export const round = (a: Decimal, digits: number): Decimal =>
  typeof a === "number" || a.length <= digits ? a : rounded(a.negative, a.coefficient, a.exponent, a.length, digits);

export function toNumber(a: Decimal): number {
  if (typeof a === "number") return a;
  const written = (coefficient: bigint, exponent: number) =>
    Number(`${a.negative ? "-" : ""}${coefficient}e${exponent}`);
  const excess = a.length - 25;
  if (excess <= 0) return written(a.coefficient, a.exponent);
  // The leading digits settle it, unless the number lies almost halfway between two doubles.
  const leading = a.coefficient / tenTo(excess);
  const below = written(leading, a.exponent + excess);
  return below === written(leading + 1n, a.exponent + excess) ? below : written(a.coefficient, a.exponent);
}

/** log₁₀|a| as a double. */
export function log10(a: Decimal): number {
  if (typeof a === "number") return Math.log10(Math.abs(a));
  const short = round(a, 18) as Finite;
  return scaleOf(short) + Math.log10(Number(`${short.coefficient}e${1 - short.length}`));
}

export const negate = (a: Decimal): Decimal =>
  typeof a === "number" ? -a : new Finite(!a.negative, a.coefficient, a.exponent, a.length);

/** a · 10^power */
export const shifted = (a: Decimal, power: number): Decimal =>
  typeof a === "number" ? a : rounded(a.negative, a.coefficient, a.exponent + power, a.length, a.length);

const alignedTo = (exponent: number, a: Finite): bigint =>
  a.exponent === exponent ? a.coefficient : a.coefficient * tenTo(a.exponent - exponent);

export function less(a: Decimal, b: Decimal): boolean {
  if (typeof a === "number" || typeof b === "number" || a.negative !== b.negative) return standIn(a) < standIn(b);
  const [small, large] = a.negative ? [b, a] : [a, b];
  if (scaleOf(small) !== scaleOf(large)) return scaleOf(small) < scaleOf(large);
  const exponent = Math.min(a.exponent, b.exponent);
  return alignedTo(exponent, small) < alignedTo(exponent, large);
}

/** Neither term may have more than `digits` digits. */
export function add(a: Decimal, b: Decimal, digits: number): Decimal {
  if (typeof a === "number") return a === 0 && typeof b !== "number" ? b : a + standIn(b);
  if (typeof b === "number") return b === 0 ? a : b;
  const gap = scaleOf(a) - scaleOf(b);
  if (Math.abs(gap) > digits + 1) return gap > 0 ? a : b;
  const exponent = Math.min(a.exponent, b.exponent);
  const u = alignedTo(exponent, a);
  const v = alignedTo(exponent, b);
  const most = Math.max(scaleOf(a), scaleOf(b)) - exponent + 1;
  if (a.negative === b.negative) return rounded(a.negative, u + v, exponent, most + 1, digits);
  if (u === v) return 0;
  return u > v
    ? rounded(a.negative, u - v, exponent, most, digits)
    : rounded(b.negative, v - u, exponent, most, digits);
}

export function multiply(a: Decimal, b: Decimal, digits: number): Decimal {
  if (typeof a === "number" || typeof b === "number") return standIn(a) * standIn(b);
  const whole = a.coefficient * b.coefficient;
  return rounded(a.negative !== b.negative, whole, a.exponent + b.exponent, a.length + b.length, digits);
}

/** The quotient is cut off at least one digit past the last, which is all that the rounding looks at. */
export function divide(a: Decimal, b: Decimal, digits: number): Decimal {
  if (typeof a === "number" || typeof b === "number") return standIn(a) / standIn(b);
  const negative = a.negative !== b.negative;
  if (b.coefficient === 1n) return rounded(negative, a.coefficient, a.exponent - b.exponent, a.length, digits);
  const shift = Math.max(0, digits + 1 + b.length - a.length);
  const whole = (a.coefficient * tenTo(shift)) / b.coefficient;
  return rounded(negative, whole, a.exponent - b.exponent - shift, a.length + shift - b.length + 1, digits);
}

/** The square or cube root, by Newton's method in whole numbers, which falls to the floor of the root from above. */
export function root(a: Decimal, degree: 2 | 3, digits: number): Decimal {
  if (typeof a === "number" || (a.negative && degree === 2)) return (degree === 2 ? Math.sqrt : Math.cbrt)(standIn(a));
  const exponent = Math.floor(scaleOf(a) / degree) - digits;
  const whole = a.coefficient * tenTo(a.exponent - degree * exponent);
  const leading = 10 ** (log10(shifted(a, -degree * (exponent + digits))) / degree);
  const k = BigInt(degree);
  let estimate = (BigInt(Math.ceil(leading * 1e12) + 1) * tenTo(digits)) / tenTo(12) + 1n;
  for (;;) {
    const next = ((k - 1n) * estimate + whole / estimate ** (k - 1n)) / k;
    if (next >= estimate) return rounded(a.negative, estimate, exponent, digits + 2, digits);
    estimate = next;
  }
}

export const isWhole = (a: Finite): boolean =>
  a.exponent >= 0 || (scaleOf(a) >= 0 && a.coefficient % tenTo(-a.exponent) === 0n);

export function floor(a: Decimal): Decimal {
  if (typeof a === "number" || isWhole(a)) return a;
  const toward0 = scaleOf(a) < 0 ? 0n : a.coefficient / tenTo(-a.exponent);
  return fromWhole(a.negative ? -toward0 - 1n : toward0, 0, a.length);
}

/** Digits carried through the squarings of a power, whose exponent may have 15 of its own. */
const POWER_GUARD = 40;

/** aⁿ for a whole n, by repeated squaring. */
export function wholePower(a: Finite, n: number, digits: number): Decimal {
  const wide = digits + POWER_GUARD;
  const one = new Finite(false, 1n, 0, 1);
  let [result, square]: Decimal[] = [one, a];
  for (let rest = Math.abs(n); rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = multiply(result, square, wide);
    if (rest > 1) square = multiply(square, square, wide);
  }
  return n < 0 ? divide(one, result, digits) : round(result, digits);
}
