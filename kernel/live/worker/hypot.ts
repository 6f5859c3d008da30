/**
 * Math.hypot with the bits that Node gives it: the squares are scaled by the largest, and summed with Kahan's
 * correction. Each engine has a method of its own, and a comparison of unguarded methods can turn the last bit of a
 * length into another count of steps. The worker puts this in the place of the engine's.
 */
export function hypot(...values: number[]): number {
  const sizes = values.map(Math.abs);
  if (sizes.includes(Infinity)) return Infinity;
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  if (largest === 0) return 0;
  let [sum, lost] = [0, 0];
  for (const size of sizes) {
    const term = (size / largest) * (size / largest) - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return Math.sqrt(sum) * largest;
}
