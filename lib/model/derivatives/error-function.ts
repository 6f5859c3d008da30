// AssemblyScript compiles this file too.

/** erf x = 2/√π · exp(−x²) · Σ 2ᵏ x^(2k+1) / (2k+1)!!, a series of positive terms, so nothing cancels. */
export function erf(x: number): number {
  // Beyond 6, 1 − |erf x| is below half a unit in the last place.
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let k = 3, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
    term *= (2 * x * x) / k;
    sum += term;
  }
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum));
}
