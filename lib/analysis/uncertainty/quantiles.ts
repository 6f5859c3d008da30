import { erfc } from "../../model/derivatives/error-function.js";

/** Halving an interval this often leaves two neighbouring doubles. */
const HALVINGS = 60;

/** Where a rising function reaches a level, between 0 and `most`. */
function crossing(rising: (at: number) => number, level: number, most: number): number {
  let [low, high] = [0, most];
  for (let k = 0; k < HALVINGS; k++) {
    const middle = (low + high) / 2;
    if (rising(middle) < level) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** P(|T| < √ν tan θ) for Student's T with a whole number ν of degrees of freedom, which is a finite sum in cos² θ. */
function studentProbability(θ: number, ν: number): number {
  const [sine, cosine, isOdd] = [Math.sin(θ), Math.cos(θ), ν % 2 === 1];
  let sum = 0;
  for (let k = ν % 2, term = isOdd ? cosine : 1; k <= ν - 2; k += 2) {
    sum += term;
    term *= (cosine * cosine * (k + 1)) / (k + 2);
  }
  return isOdd ? (2 / Math.PI) * (θ + sine * sum) : sine * sum;
}

/** The q with P(|T| < q) = level, for Student's distribution; or with infinite degrees of freedom, for the normal one. */
export function twoSidedQuantile(level: number, degreesOfFreedom: number): number {
  if (degreesOfFreedom === Infinity) return crossing((q) => -erfc(q / Math.SQRT2), level - 1, 10);
  const θ = crossing((angle) => studentProbability(angle, degreesOfFreedom), level, Math.PI / 2);
  return Math.sqrt(degreesOfFreedom) * Math.tan(θ);
}
