// Enclosures of the error function and the gamma function.
import { cos, exp, log, log1p, oddRising, pi, series, sin } from "./elementary.js";
import type { Interval, Intervals } from "./intervals.js";
import { NoEnclosure } from "./rounding.js";

export const rootOfPi = <E>(ia: Intervals<E>): Interval<E> => ia.constant("root of pi", () => ia.sqrt(pi(ia)));

/** exp(−x²) */
export const bell = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> => exp(ia, ia.neg(ia.square(x)));

/** Whether a positive x is far enough out for the continued fraction to beat the series. */
const isInTail = <E>(ia: Intervals<E>, x: Interval<E>): boolean =>
  ia.isBelow(ia.exact(ia.ends.bits / 16), ia.square(x));

/** erf x = (2x / √π) exp(−x²) Σ (2x²)ᵏ / (1 · 3 ⋯ (2k + 1)) */
function erfSeries<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  const sum = series(ia, ia.square(x), (k) => [2, 2 * k + 1]);
  return ia.div(ia.times(2, x, bell(ia, x), sum), rootOfPi(ia));
}

/**
 * exp(x²) erfc x for a narrow x ≥ 0. In the tail it is 1/√π over Laplace's fraction x + ½ / (x + 1 / (x + ³⁄₂ / …)).
 * Every level of that is at least x, which encloses the level at which it is cut off.
 */
function scaledErfc<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  if (!isInTail(ia, x)) return ia.div(ia.sub(ia.one, erfSeries(ia, x)), bell(ia, x));
  const { bits } = ia.ends;
  const depth = Math.ceil(bits / 3 + (bits * bits) / (10 * ia.size(x) * ia.size(x)));
  let level = ia.hull(x, ia.add(x, ia.div(ia.exact((depth + 1) / 2), x)));
  for (let k = depth; k >= 1; k--) level = ia.add(x, ia.div(ia.exact(k / 2), level));
  return ia.over(ia.mul(level, rootOfPi(ia)));
}

const tail = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> => ia.mul(bell(ia, x), scaledErfc(ia, x));

export function erf<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  return oddRising(ia, x, (end) => (isInTail(ia, end) ? ia.sub(ia.one, tail(ia, end)) : erfSeries(ia, end)));
}

export function erfc<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  return ia.rising(ia.neg(x), (end) => (ia.isNegative(end) ? tail(ia, ia.neg(end)) : ia.plus(1, erf(ia, end))));
}

const overRootOfTwo = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> => ia.div(x, ia.sqrt(ia.exact(2)));

export const normalDensity = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> =>
  overRootOfTwo(ia, ia.div(exp(ia, ia.times(-0.5, ia.square(x))), rootOfPi(ia)));

export const normalDistribution = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> =>
  ia.times(0.5, erfc(ia, overRootOfTwo(ia, ia.neg(x))));

/** Φ(x) exp(x²/2) for a narrow x < 0, where Φ itself may underflow. */
const scaledLeftTail = <E>(ia: Intervals<E>, x: Interval<E>): Interval<E> =>
  ia.times(0.5, scaledErfc(ia, overRootOfTwo(ia, ia.neg(x))));

export function logNormalDistribution<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  return ia.rising(x, (end) =>
    ia.isNegative(end)
      ? ia.sub(log(ia, scaledLeftTail(ia, end)), ia.times(0.5, ia.square(end)))
      : log1p(ia, ia.neg(normalDistribution(ia, ia.neg(end)))),
  );
}

/** φ/Φ, the slope of ln Φ. It falls, since ln Φ is concave. */
export function logNormalSlope<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  const at = (end: Interval<E>) =>
    ia.isNegative(end)
      ? ia.div(normalDensity(ia, ia.zero), scaledLeftTail(ia, end))
      : ia.div(normalDensity(ia, end), normalDistribution(ia, end));
  return ia.rising(ia.neg(x), (end) => at(ia.neg(end)));
}

/** Rows of Seidel's triangle so far. Row 2k − 1 ends in the tangent number Tₖ. */
const zigzag = { row: [1n], ends: [1n] };

/** The Bernoulli number B₂ₖ = (−1)ᵏ⁻¹ 2k Tₖ / (4ᵏ (4ᵏ − 1)). */
function bernoulli<E>(ia: Intervals<E>, k: number): Interval<E> {
  return ia.constant(`B${2 * k}`, () => {
    while (zigzag.ends.length < 2 * k) {
      let sum = 0n;
      zigzag.row = [0n, ...zigzag.row.toReversed().map((entry) => (sum += entry))];
      zigzag.ends.push(sum);
    }
    // In doubles these whole numbers stay in range, since few terms are needed.
    const [tangent, power] = [zigzag.ends[2 * k - 1], 1n << BigInt(2 * k)];
    const size = ia.div(ia.decimal(String(tangent)), ia.decimal(String(power * (power - 1n))));
    return ia.times(k % 2 === 1 ? 2 * k : -2 * k, size);
  });
}

/**
 * ln|Γ(x)| and its first three derivatives. Γ(x + 1) = x Γ(x) moves x to a large z, where Stirling's series applies.
 * For real z > 0 the remainder of that series, and of each derivative of it, lies between 0 and the first term left out.
 */
export function logGamma<E>(ia: Intervals<E>, x: Interval<E>): Interval<E>[] {
  if (ia.isNegative(x)) return reflectedLogGamma(ia, x);
  if (!ia.isPositive(x)) throw new NoEnclosure("the argument of gamma may be at a pole");
  const terms: Interval<E>[][] = [];
  let z = x;
  for (const far = ia.exact(ia.ends.bits / 4); !ia.isBelow(far, z); z = ia.plus(1, z)) {
    const over = ia.over(z);
    terms.push([ia.neg(log(ia, z)), ia.neg(over), ia.square(over), ia.times(-2, ia.power(over, 3))]);
  }
  const [over, logZ] = [ia.over(z), log(ia, z)];
  const power = (factor: number, n: number) => ia.times(factor, ia.power(over, n));
  terms.push([
    ia.add(ia.mul(ia.plus(-0.5, z), ia.plus(-1, logZ)), ia.times(0.5, ia.plus(-1, log(ia, ia.times(2, pi(ia)))))),
    ia.add(logZ, power(-0.5, 1)),
    ia.add(over, power(0.5, 2)),
    ia.add(power(-1, 2), power(-1, 3)),
  ]);
  const last = Math.ceil(ia.ends.bits / 5) + 2;
  for (let k = 1; k <= last; k++) {
    const n = 2 * k;
    const b = k < last ? bernoulli(ia, k) : ia.hull(ia.zero, bernoulli(ia, k));
    const factors = [ia.over(ia.exact(n * (n - 1))), ia.over(ia.exact(-n)), ia.one, ia.exact(-n - 1)];
    terms.push(factors.map((factor, order) => ia.mul(ia.mul(b, factor), ia.power(over, n - 1 + order))));
  }
  return [0, 1, 2, 3].map((order) => ia.sum(terms.map((term) => term[order]).reverse()));
}

/** Γ(x) Γ(1 − x) = π / sin πx */
function reflectedLogGamma<E>(ia: Intervals<E>, x: Interval<E>): Interval<E>[] {
  const angle = ia.mul(pi(ia), x);
  const sine = sin(ia, angle);
  if (ia.hasZero(sine)) throw new NoEnclosure("the argument of gamma may be at a pole");
  const ratio = ia.div(pi(ia), sine);
  const cotangent = ia.mul(ratio, cos(ia, angle));
  const [value, first, second, third] = logGamma(ia, ia.sub(ia.one, x));
  return [
    ia.sub(log(ia, ia.abs(ratio)), value),
    ia.sub(first, cotangent),
    ia.sub(ia.square(ratio), second),
    ia.add(third, ia.times(-2, ia.square(ratio), cotangent)),
  ];
}

export function gamma<E>(ia: Intervals<E>, x: Interval<E>): Interval<E> {
  const size = exp(ia, logGamma(ia, x)[0]);
  return ia.isNegative(x) && ia.isNegative(sin(ia, ia.mul(pi(ia), x))) ? ia.neg(size) : size;
}
