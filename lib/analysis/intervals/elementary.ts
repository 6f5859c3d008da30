// Enclosures of the elementary functions, from series with bounded remainders. None calls Math.exp or its kin, whose
// accuracy the language does not promise.
import { DOWN, type Interval, type Intervals } from "./intervals.js";
import { NoEnclosure } from "./rounding.js";

/**
 * The series 1 + x q₁ (1 + x q₂ (1 + …)), where each qₖ is a ratio of whole numbers. The caller sees to it that once
 * |x qₖ| is below ½ it stays so. The innermost bracket then lies within ½ + ¼ + … of 1, so it is taken as [0, 2].
 */
export function series<E>(
  ia: Intervals<E>,
  x: Interval<E>,
  q: (k: number) => [above: number, below: number],
): Interval<E> {
  const size = Math.max(ia.size(x), 1e-200);
  const ratio = (k: number) => (size * q(k)[0]) / q(k)[1];
  let count = 0;
  for (let term = 1, bits = 0; bits < ia.ends.bits + 2 || ratio(count + 1) > 0.49;)
    for (term *= ratio(++count); term < 0.5; term *= 2) bits++;
  let sum = ia.fromDoubles({ lo: 0, hi: 2 });
  for (let k = count; k >= 1; k--) {
    const [above, below] = q(k);
    const product = ia.mul(x, sum);
    sum = ia.add(ia.one, ia.div(above === 1 ? product : ia.times(above, product), ia.exact(below)));
  }
  return sum;
}

/** A double near a narrow interval, to choose a formula by. */
export const roughly = <E>(ia: Intervals<E>, x: Interval<E>): number => ia.ends.toDouble(x.lo, DOWN);

/** The range of an odd, rising function, from its enclosures at points that are not negative. */
export function oddRising<E>(ia: Intervals<E>, x: Interval<E>, at: (end: Interval<E>) => Interval<E>): Interval<E> {
  return ia.rising(x, (end) => (ia.isZero(end) ? end : ia.isNegative(end) ? ia.neg(at(ia.neg(end))) : at(end)));
}

/** x + s x³/3 + x⁵/5 + s x⁷/7 + …, which is atanh x for s = 1 and atan x for s = −1. It needs x² < 0.49. */
function arcSeries<E>(ia: Intervals<E>, x: Interval<E>, s: 1 | -1): Interval<E> {
  if (ia.size(x) > 0.69) throw new NoEnclosure("an argument cannot be reduced");
  return ia.mul(
    x,
    series(ia, ia.times(s, ia.square(x)), (k) => [2 * k - 1, 2 * k + 1]),
  );
}

const ln2 = <E>(ia: Intervals<E>): Interval<E> =>
  ia.constant("ln 2", () => ia.times(2, arcSeries(ia, ia.over(ia.exact(3)), 1)));

/** Machin's formula, 16 atan(1/5) − 4 atan(1/239). */
export function pi<E>(ia: Intervals<E>): Interval<E> {
  const arc = (n: number) => arcSeries(ia, ia.over(ia.exact(n)), -1);
  return ia.constant("pi", () => ia.sub(ia.times(16, arc(5)), ia.times(4, arc(239))));
}

/** Past this, eˣ overflows in every precision, and e⁻ˣ underflows. */
const FARTHEST_EXPONENT = 1e7;

/** eˣ = 2ᵏ eʳ, where r = x − k ln 2. */
export function exp<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  const far = ia.exact(FARTHEST_EXPONENT);
  if (!ia.isBelow(x, far)) throw new NoEnclosure("a number overflows");
  return ia.rising(x, (end) => {
    if (ia.isBelow(end, ia.neg(far))) return ia.hull(ia.zero, exp(ia, ia.neg(far)));
    const k = Math.round(roughly(ia, end) / Math.LN2);
    const power = series(ia, ia.sub(end, ia.times(k, ln2(ia))), (j) => [1, j]);
    return ia.scale(power, k);
  });
}

export function expm1<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  const nearZero = (end: Interval<E>) => series(ia, end, (k) => [1, k + 1]);
  return ia.rising(x, (end) =>
    ia.isBelow(ia.abs(end), ia.one) ? ia.mul(end, nearZero(end)) : ia.plus(-1, exp(ia, end)),
  );
}

/** ln(1 + x) = 2 atanh(x / (2 + x)), for |x| up to about ½. */
const logNearOne = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> =>
  ia.times(2, arcSeries(ia, ia.div(x, ia.plus(2, x)), 1));

/** ln x = k ln 2 + ln(x / 2ᵏ) */
export function log<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  if (!ia.isPositive(x)) throw new NoEnclosure("the argument of a logarithm may be 0 or negative");
  return ia.rising(x, (end) => {
    let k = ia.ends.exponent(end.lo) + 1;
    while (roughly(ia, ia.scale(end, -k)) < 0.7) k--;
    return ia.add(ia.times(k, ln2(ia)), logNearOne(ia, ia.plus(-1, ia.scale(end, -k))));
  });
}

export function log1p<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  return ia.rising(x, (end) =>
    ia.isBelow(ia.abs(end), ia.exact(0.375)) ? logNearOne(ia, end) : log(ia, ia.plus(1, end)),
  );
}

export function atan<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  // atan t = 2 atan(t / (1 + √(1 + t²))) brings t ≤ 1 down to 0.42.
  const upToOne = (t: Interval<E>) =>
    ia.times(2, arcSeries(ia, ia.div(t, ia.plus(1, ia.sqrt(ia.plus(1, ia.square(t))))), -1));
  return oddRising(ia, x, (end) =>
    ia.isBelow(ia.one, end) ? ia.sub(ia.times(0.5, pi(ia)), upToOne(ia.over(end))) : upToOne(end),
  );
}

/** sin(x + shift · π/2): the hull of its values at the ends, and of each crest and trough that x may hold. */
function wave<E>(ia: Intervals<E>, x: Interval<E>, shift: 0 | 1): Interval<E> {
  const quarter = ia.times(0.5, pi(ia));
  const whole = ia.fromDoubles({ lo: -1, hi: 1 });
  if (!ia.isBelow(ia.abs(x), ia.exact(1e14))) return whole;
  const turns = ia.div(x, quarter);
  const { lo: first, hi: last } = ia.toDoubles(turns);
  if (last - first > 4) return whole;
  const phase = (k: number) => (((k + shift) % 4) + 4) % 4;
  const at = (end: Interval<E>) => {
    const k = Math.round(roughly(ia, end) / (Math.PI / 2));
    const rest = ia.sub(end, ia.times(k, quarter));
    const isSine = phase(k) % 2 === 0;
    const sum = series(ia, ia.neg(ia.square(rest)), (j) => [1, 2 * j * (isSine ? 2 * j + 1 : 2 * j - 1)]);
    return ia.times(phase(k) < 2 ? 1 : -1, isSine ? rest : ia.one, sum);
  };
  let range = ia.isPoint(x) ? at(x) : ia.hull(at(ia.point(x.lo)), at(ia.point(x.hi)));
  for (let k = Math.ceil(first); k <= last; k++)
    if (phase(k) % 2 === 1 && ia.hasZero(ia.plus(-k, turns))) range = ia.hull(range, ia.exact(2 - phase(k)));
  return ia.common(range, whole);
}

export const sin = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> => wave(ia, x, 0);
export const cos = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> => wave(ia, x, 1);

/** 1 / (1 + e⁻ˣ), without overflow. */
export function logistic<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  return ia.rising(x, (end) => {
    const small = exp(ia, ia.neg(ia.abs(end)));
    return ia.div(ia.isNegative(end) ? small : ia.one, ia.plus(1, small));
  });
}
