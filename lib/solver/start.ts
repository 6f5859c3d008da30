import { seededRandom } from "../support/random.js";
import type { Guards } from "./domains.js";
import type { Functions, Sample } from "./functions.js";

export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

/** A cold start is moved inside its bounds by this share. */
export const MARGIN = 0.01;

/** Moves a value inside its limits by `margin` · min(their width, max(unit, |limit|)). */
export function inside(value: number, lower: number, upper: number, margin: number, unit: number): number {
  const width = upper - lower;
  if (lower > -Infinity) value = Math.max(value, lower + margin * Math.min(width, Math.max(unit, Math.abs(lower))));
  if (upper < Infinity) value = Math.min(value, upper - margin * Math.min(width, Math.max(unit, Math.abs(upper))));
  return value;
}

/** A seeded point within the bounds, whose coordinates differ from x's by up to `radius` · max(unit, |xⱼ|).
 * A negative radius gives the opposite move. */
export function nearby(
  functions: Functions,
  x: Float64Array,
  units: Float64Array,
  radius: number,
  seed: number,
  box: Box = functions.problem,
): Sample | undefined {
  const random = seededRandom(seed);
  // Moves upwards come first: the domains of logs and roots lie that way.
  const upwards = seed % 2 === 1;
  const moved = x.map((value, j) => {
    const [lower, upper] = [box.lower[j], box.upper[j]];
    const reach = radius * Math.min(upper - lower, Math.max(units[j], Math.abs(value)));
    const move = reach * (upwards ? random() : 2 * random() - 1);
    const fits = value + move > lower && value + move < upper;
    return inside(fits ? value + move : value - move, lower, upper, 0.01 * Math.min(1, Math.abs(radius)), units[j]);
  });
  return functions.sample(moved);
}

/** The first of a fixed series of ever more distant points at which everything can be evaluated. */
function evaluablePoint(functions: Functions, x: Float64Array, units: Float64Array, box: Box): Sample | undefined {
  let seed = 0;
  for (const radius of [0.01, 0.1, 1, 3, 10, 100, 1e4])
    for (let trial = 0; trial < 8; trial++) {
      const sample = nearby(functions, x, units, radius, ++seed, box);
      if (sample) return sample;
    }
  // Overflow is cured by going towards the origin instead.
  for (const shrink of [0.1, 1e-2, 1e-4, 1e-8, 0]) {
    const sample = nearby(
      functions,
      x.map((value) => shrink * value),
      units,
      0.01,
      1,
      box,
    );
    if (sample) return sample;
  }
  return undefined;
}

/** x moved inside its bounds, and strictly so where they are kept; or failing that, some point around it that can be evaluated. */
export function enter(
  functions: Functions,
  x: ArrayLike<number>,
  units: Float64Array,
  { kept, box }: Guards,
  margin: number,
): Sample | undefined {
  const { lower, upper } = box;
  const moved = Float64Array.from(x);
  for (let j = 0; j < moved.length; j++) {
    const onEdge = kept[j] === 1 && !(moved[j] > lower[j] && moved[j] < upper[j]);
    moved[j] = inside(moved[j], lower[j], upper[j], onEdge ? Math.max(margin, 1e-8) : margin, units[j]);
  }
  return functions.sample(moved) ?? evaluablePoint(functions, moved, units, box);
}
