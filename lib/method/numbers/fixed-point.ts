// Elementary functions in binary fixed point: the integer X stands for X / 2^bits.

const DOUBLE_BITS = 48;

const roughly = (x: bigint, bits: bigint): number => Number(x >> (bits - BigInt(DOUBLE_BITS))) / 2 ** DOUBLE_BITS;
const fixed = (x: number, bits: bigint): bigint =>
  BigInt(Math.round(x * 2 ** DOUBLE_BITS)) << (bits - BigInt(DOUBLE_BITS));

/** Halving an argument about √bits times balances the terms of a series against the squarings that undo it. */
const halvings = (bits: bigint): bigint => BigInt(Math.ceil(Math.sqrt(Number(bits))));

/** Calls `use` with n and xⁿ/n!, for n = 0, 1, … until the term vanishes. */
function taylorTerms(x: bigint, bits: bigint, use: (n: number, term: bigint) => void): void {
  let term = 1n << bits;
  for (let n = 0; term !== 0n; n++) {
    use(n, term);
    term = ((term * x) >> bits) / BigInt(n + 1);
  }
}

/** eˣ, for |x| up to about 10. */
export function exp(x: bigint, bits: bigint): bigint {
  const squarings = halvings(bits);
  const wide = bits + squarings;
  let sum = 0n;
  // Read with more bits, the same integer is x / 2^squarings.
  taylorTerms(x, wide, (_, term) => (sum += term));
  for (let i = 0; i < squarings; i++) sum = (sum * sum) >> wide;
  return sum >> squarings;
}

/** cos x and sin x, as the parts of e^(ix), for |x| up to about 10. */
export function cosAndSin(x: bigint, bits: bigint): [bigint, bigint] {
  const squarings = halvings(bits);
  const wide = bits + squarings;
  const parts = [0n, 0n];
  taylorTerms(x, wide, (n, term) => (parts[n % 2] += n % 4 < 2 ? term : -term));
  let [cos, sin] = parts;
  for (let i = 0; i < squarings; i++) [cos, sin] = [((cos - sin) * (cos + sin)) >> wide, (2n * cos * sin) >> wide];
  return [cos >> squarings, sin >> squarings];
}

/** Improves a double's estimate by a correction that triples the number of right bits each time. */
function refined(estimate: number, bits: bigint, correction: (y: bigint) => bigint): bigint {
  let y = fixed(estimate, bits);
  for (let right = DOUBLE_BITS - 8; right < bits; right *= 3) y += correction(y);
  return y;
}

/** ln x, for x between about 0.1 and 10, by Halley's method on eʸ = x. */
export function log(x: bigint, bits: bigint): bigint {
  return refined(Math.log(roughly(x, bits)), bits, (y) => {
    const power = exp(y, bits);
    return ((2n * (x - power)) << bits) / (x + power);
  });
}

/** atan x, for |x| ≤ 1. The correction is tan(atan x − y). */
export function atan(x: bigint, bits: bigint): bigint {
  return refined(Math.atan(roughly(x, bits)), bits, (y) => {
    const [cos, sin] = cosAndSin(y, bits);
    return (x * cos - (sin << bits)) / (cos + ((x * sin) >> bits));
  });
}

/** ∫₀ˣ exp(−t²) dt. The series cancels about x² / ln 10 digits, which the caller supplies. */
export function gaussianIntegral(x: bigint, bits: bigint): bigint {
  let sum = 0n;
  taylorTerms(-((x * x) >> bits), bits, (n, term) => (sum += term / BigInt(2 * n + 1)));
  return (sum * x) >> bits;
}

/** A constant that is computed again only when more bits are asked for. */
function constant(compute: (bits: bigint) => bigint): (bits: bigint) => bigint {
  let known = { bits: 0n, value: 0n };
  return (bits) => {
    if (bits > known.bits) known = { bits, value: compute(bits) };
    return known.value >> (known.bits - bits);
  };
}

export const ln10: (bits: bigint) => bigint = constant((bits) => log(10n << bits, bits));
export const pi: (bits: bigint) => bigint = constant((bits) => 4n * atan(1n << bits, bits));
