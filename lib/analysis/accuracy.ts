// What a solution's `sizes` and `digits` mean for the values as they are printed.
import type { Solution } from "../solver/result/solution.js";

export interface Accuracy {
  /** How many of the value's own significant digits can be trusted. */
  digits: number;
  /** Present for a variable that is 0 as far as the problem can tell: how far from 0 it may be. */
  zeroWithin?: number;
  /** Present for a variable that the problem does not determine. Its value is one of many, and is shown in full. */
  undetermined?: true;
}

/** One entry for each variable, which is undefined if it is fixed. Only an optimal or acceptable solution has any. */
export function accuraciesOf({ problem, x, sizes, digits, undetermined }: Solution): (Accuracy | undefined)[] {
  if (!sizes || !digits) return [];
  const loose = new Set(undetermined);
  return x.map((value, j) => {
    if (problem.lower[j] === problem.upper[j]) return undefined;
    if (loose.has(j)) return { digits: 0, undetermined: true };
    if (Math.abs(value) >= sizes[j] && value !== 0) return { digits: digits[j] };
    // The digits are counted from the variable's size, so a smaller value spends some on leading zeros.
    const uncertainty = sizes[j] * 10 ** -digits[j];
    const own = Math.floor(Math.log10(Math.abs(value) / uncertainty));
    return own >= 1 ? { digits: own } : { digits: 0, zeroWithin: Math.max(uncertainty, Math.abs(value)) };
  });
}

/** The fewest and the most trusted digits among the variables that are not 0, if there are any. */
export function digitRange(accuracies: readonly (Accuracy | undefined)[]): [fewest: number, most: number] | undefined {
  let [fewest, most] = [Infinity, -Infinity];
  for (const accuracy of accuracies) {
    if (!accuracy || accuracy.zeroWithin !== undefined) continue;
    [fewest, most] = [Math.min(fewest, accuracy.digits), Math.max(most, accuracy.digits)];
  }
  return fewest <= most ? [fewest, most] : undefined;
}
