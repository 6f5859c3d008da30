// The gamma function and the normal distribution with their first two derivatives, in doubles or in many digits.
import { Op } from "../../model/graph.js";
import type { Arithmetic } from "./arithmetic.js";
import { unaryCurve } from "./elementary.js";
import { manyDigits } from "./many-digits.js";

type Triple<T> = [value: T, first: T, second: T];

/** Digits are added in steps of this many, since each precision has an arithmetic of its own. */
const GUARD_DIGITS = 20;

/** Computes with `lost` more digits, and some to spare, and rounds the results. */
function withMoreDigits<T>(
  ar: Arithmetic<T>,
  lost: number,
  x: T,
  compute: <W>(wide: Arithmetic<W>, x: W) => W[],
): Triple<T> {
  const wide = manyDigits(ar.digits! + GUARD_DIGITS * (1 + Math.ceil(Math.max(0, lost) / GUARD_DIGITS)));
  return compute(wide, wide.from(ar.toReal(x))).map((result) => ar.from(wide.toReal(result))) as Triple<T>;
}

let tangentNumbers: bigint[] = [];

/** B₂ₖ = (−1)ᵏ⁻¹ 2k Tₖ / (4ᵏ (4ᵏ − 1)), from the tangent numbers Tₖ, which a recurrence in whole numbers gives. */
function bernoulli<T>(ar: Arithmetic<T>, k: number): T {
  if (k > tangentNumbers.length) {
    const count = Math.ceil(1.5 * k) + 16;
    const numbers = [1n];
    for (let j = 1; j < count; j++) numbers.push(BigInt(j) * numbers[j - 1]);
    for (let i = 1; i < count; i++)
      for (let j = i; j < count; j++) numbers[j] = BigInt(j - i) * numbers[j - 1] + BigInt(j - i + 2) * numbers[j];
    tangentNumbers = numbers;
  }
  const power = 4n ** BigInt(k);
  const numerator = BigInt(k % 2 === 1 ? 2 * k : -2 * k) * tangentNumbers[k - 1];
  return ar.div(ar.from(String(numerator)), ar.from(String(power * (power - 1n))));
}

/** ln |Γ(x)| and its two derivatives, by Stirling's series at a point far enough to the right. */
function logGammaSeries<T>(ar: Arithmetic<T>, x: T): Triple<T> {
  const { zero, one, add, sub, mul, div, from } = ar;
  if (ar.less(x, zero)) {
    // Γ(x) Γ(1 − x) = π / sin πx.
    const angle = mul(ar.pi(), sub(x, ar.floor(add(x, from(0.5)))));
    const ratio = div(ar.pi(), ar.sin(angle));
    const [value, first, second] = logGammaSeries(ar, sub(one, x));
    return [sub(ar.log(ar.abs(ratio)), value), sub(first, mul(ratio, ar.cos(angle))), sub(mul(ratio, ratio), second)];
  }
  let [z, product, first, second] = [x, one, zero, zero];
  for (const far = from(ar.digits!); ar.less(z, far); z = add(z, one)) {
    const over = div(one, z);
    [product, first, second] = [mul(product, z), sub(first, over), add(second, mul(over, over))];
  }
  const [over, log, half] = [div(one, z), ar.log(z), from(0.5)];
  const overSquare = mul(over, over);
  let value = add(sub(mul(sub(z, half), log), z), ar.log(div(ar.sqrt(mul(from(2), ar.pi())), product)));
  first = add(first, sub(log, mul(half, over)));
  second = add(second, add(over, mul(half, overSquare)));
  for (let n = 2, power = overSquare; ; n += 2, power = mul(power, overSquare)) {
    const term = mul(bernoulli(ar, n / 2), power);
    value = add(value, div(mul(term, z), from(n * (n - 1))));
    first = sub(first, div(term, from(n)));
    second = add(second, mul(term, over));
    if (ar.less(ar.abs(term), ar.epsilon)) return [value, first, second];
  }
}

function gammaCurve<T>(ar: Arithmetic<T>, x: T): Triple<T> {
  const [log, first, second] = logGammaSeries(ar, x);
  const halfFloor = ar.div(ar.floor(x), ar.from(2));
  const isNegative = ar.less(x, ar.zero) && ar.less(ar.floor(halfFloor), halfFloor);
  const value = isNegative ? ar.neg(ar.exp(log)) : ar.exp(log);
  return [value, ar.mul(value, first), ar.mul(value, ar.add(ar.mul(first, first), second))];
}

/** exp(x²) erfc x, for x ≥ 0. */
function scaledErfc<T>(ar: Arithmetic<T>, x: T): T {
  const lost = ar.toNumber(x) ** 2 / Math.LN10;
  if (lost < ar.digits! + 5)
    return withMoreDigits(ar, lost, x, (wide, t) => [
      wide.mul(wide.exp(wide.mul(t, t)), wide.sub(wide.one, wide.erf(t))),
    ])[0];
  // The asymptotic series Σ (−1)ᵏ (2k − 1)!! / (2x²)ᵏ. Its terms fall to about exp(−x²) before they grow again.
  const ratio = ar.div(ar.from(-0.5), ar.mul(x, x));
  let [sum, term] = [ar.one, ar.one];
  for (let odd = 1; ar.less(ar.epsilon, ar.abs(term)); odd += 2) {
    term = ar.mul(term, ar.mul(ratio, ar.from(odd)));
    sum = ar.add(sum, term);
  }
  return ar.div(sum, ar.mul(x, ar.sqrt(ar.pi())));
}

function normalCurve<T>(ar: Arithmetic<T>, op: Op, x: T): Triple<T> {
  const { one, add, sub, mul, div, neg, from } = ar;
  if (op === Op.Erfc) {
    const bell = ar.exp(neg(mul(x, x)));
    const tail = mul(bell, scaledErfc(ar, ar.abs(x)));
    const slope = div(mul(from(-2), bell), ar.sqrt(ar.pi()));
    return [ar.less(x, ar.zero) ? sub(from(2), tail) : tail, slope, mul(mul(from(-2), x), slope)];
  }
  const exponent = mul(from(-0.5), mul(x, x));
  const peak = div(one, ar.sqrt(mul(from(2), ar.pi())));
  const density = mul(peak, ar.exp(exponent));
  if (op === Op.NormPdf) return [density, neg(mul(x, density)), mul(mul(sub(x, one), add(x, one)), density)];
  const scaledTail = mul(from(0.5), scaledErfc(ar, div(ar.abs(x), ar.sqrt(from(2)))));
  const tail = mul(scaledTail, ar.exp(exponent));
  const isLeft = ar.less(x, ar.zero);
  if (op === Op.NormCdf) return [isLeft ? tail : sub(one, tail), density, neg(mul(x, density))];
  const slope = isLeft ? div(peak, scaledTail) : div(density, sub(one, tail));
  return [isLeft ? add(ar.log(scaledTail), exponent) : ar.log1p(neg(tail)), slope, neg(mul(slope, add(x, slope)))];
}

/** The value and two derivatives of erfc, gamma, lgamma, normcdf, normpdf or lognormcdf. */
export function specialCurve<T>(ar: Arithmetic<T>, op: Op, x: T): Triple<T> {
  const isGamma = op === Op.Gamma || op === Op.LGamma;
  const isPole = isGamma && !ar.less(ar.zero, x) && ar.isZero(ar.sub(x, ar.floor(x)));
  if (ar.digits === undefined || isPole || !Number.isFinite(ar.toNumber(x)))
    return unaryCurve(op, ar.toNumber(x)).map(ar.from) as Triple<T>;
  // An exponent as large as x², or as x ln x, must be right in all its places before the point too.
  const lost = 2 * Math.max(0, ar.log10(x));
  if (!isGamma) return withMoreDigits(ar, lost, x, (wide, t) => normalCurve(wide, op, t));
  if (op === Op.Gamma) return withMoreDigits(ar, lost, x, gammaCurve);
  // ln Γ is 0 at 1 and at 2, and cancels near them.
  const nearness = Math.min(ar.log10(ar.sub(x, ar.one)), ar.log10(ar.sub(x, ar.from(2))));
  if (nearness > -Infinity) return withMoreDigits(ar, -nearness, x, logGammaSeries);
  const [, first, second] = withMoreDigits(ar, 0, x, logGammaSeries);
  return [ar.zero, first, second];
}
