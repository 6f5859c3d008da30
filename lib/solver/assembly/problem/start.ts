import { Bytes, Reals } from "../../../support/assembly/heap";
import { LEAST_MARGIN, MARGIN } from "../../tuning.js";
import { randomAt } from "../vectors";

/** Moves a value inside its limits by `margin` · min(their width, max(unit, |limit|)). */
function inside(value: f64, lower: f64, upper: f64, margin: f64, unit: f64): f64 {
  const width = upper - lower;
  if (lower > -Infinity) value = max(value, lower + margin * min(width, max(unit, abs(lower))));
  if (upper < Infinity) value = min(value, upper - margin * min(width, max(unit, abs(upper))));
  return value;
}

/** Moves x inside its bounds, and strictly so where they are kept. */
export function moveInside(n: i32, x: Reals, lower: Reals, upper: Reals, units: Reals, margin: f64, kept: Bytes): void {
  for (let j = 0; j < n; j++) {
    const onEdge = kept[j] == 1 && !(x[j] > lower[j] && x[j] < upper[j]);
    x[j] = inside(x[j], lower[j], upper[j], onEdge ? max(margin, LEAST_MARGIN) : margin, units[j]);
  }
}

/** Moves each coordinate by up to `radius` · max(unit, |xⱼ|), within the bounds. A negative radius moves the other way. */
export function moveNearby(n: i32, x: Reals, lower: Reals, upper: Reals, units: Reals, radius: f64, seed: i32): void {
  // Moves upwards come first: the domains of logs and roots lie that way.
  const upwards = (seed & 1) == 1;
  const margin = MARGIN * min(1, abs(radius));
  for (let j = 0; j < n; j++) {
    const reach = radius * min(upper[j] - lower[j], max(units[j], abs(x[j])));
    const move = reach * (upwards ? randomAt(seed, j) : 2 * randomAt(seed, j) - 1);
    const fits = x[j] + move > lower[j] && x[j] + move < upper[j];
    x[j] = inside(fits ? x[j] + move : x[j] - move, lower[j], upper[j], margin, units[j]);
  }
}
