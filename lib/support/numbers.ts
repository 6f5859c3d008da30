// Small sums and bounds over doubles. The lists may be of any length, where Math.max(...values) takes only so many.

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** ∞ for no values. */
export function least(values: Iterable<number>): number {
  let low = Infinity;
  for (const value of values) low = Math.min(low, value);
  return low;
}

/** −∞ for no values. */
export function greatest(values: Iterable<number>): number {
  let high = -Infinity;
  for (const value of values) high = Math.max(high, value);
  return high;
}

export const clamped = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

/** A number in plain decimal or exponent form, with nothing round it. */
export const DECIMAL: RegExp = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** The significant digits that show a limit: six, or more to keep its whole part and to tell it from its `other` limit. */
export function digitsOfLimit(limit: number, other: number): number {
  const finest = Math.min(Math.abs(limit) < 1e15 ? 1 : Infinity, Math.abs(other - limit) / 10 || Infinity);
  return clamped(Math.floor(Math.log10(Math.abs(limit))) + 1 - Math.floor(Math.log10(finest)) || 0, 6, 17);
}
