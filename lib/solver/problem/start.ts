import type { Reals } from "../../support/wasm.js";
import * as tuning from "../tuning.js";
import type { Box, Guards } from "./domains.js";
import type { Functions, Sample } from "./functions.js";

/** Puts the probe at x, lets `move` change it with the box and the units in the heap, and completes it there. */
function moved(
  functions: Functions,
  x: ArrayLike<number>,
  units: Float64Array,
  box: Box,
  move: (lower: Reals, upper: Reals, units: Reals) => void,
): Sample | undefined {
  const { heap, routines, problem, probe } = functions;
  const end = routines.heapEnd();
  probe.x.set(x);
  if (box === problem) move(functions.lower, functions.upper, heap.copyReals(units));
  else move(heap.copyReals(box.lower), heap.copyReals(box.upper), heap.copyReals(units));
  routines.releaseTo(end);
  return functions.sample();
}

/**
 * The probe at a seeded point within the bounds, whose coordinates differ from x's by up to `radius` · max(unit, |xⱼ|).
 * A negative radius gives the opposite move.
 */
export function nearby(
  functions: Functions,
  x: Float64Array,
  units: Float64Array,
  radius: number,
  seed: number,
  box: Box = functions.problem,
): Sample | undefined {
  const { routines, probe } = functions;
  return moved(functions, x, units, box, (lower, upper, units) =>
    routines.moveNearby(x.length, probe.address, lower, upper, units, radius, seed),
  );
}

/** The first of a fixed series of ever more distant points at which everything can be evaluated. */
function evaluablePoint(functions: Functions, x: Float64Array, units: Float64Array, box: Box): Sample | undefined {
  let seed = 0;
  for (const radius of tuning.SEARCH_RADII)
    for (let trial = 0; trial < tuning.POINTS_PER_RADIUS; trial++) {
      const sample = nearby(functions, x, units, radius, ++seed, box);
      if (sample) return sample;
    }
  for (const shrink of tuning.SHRINKINGS) {
    const shrunk = x.map((value) => shrink * value);
    const sample = nearby(functions, shrunk, units, tuning.SEARCH_RADII[0], 1, box);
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
): Float64Array | undefined {
  const { heap, routines, probe } = functions;
  const inside = moved(functions, x, units, box, (lower, upper, units) =>
    routines.moveInside(x.length, probe.address, lower, upper, units, margin, heap.copyBytes(kept)),
  );
  return (inside ?? evaluablePoint(functions, probe.x.slice(), units, box))?.x.slice();
}

/** By bisection, a point that `holds` next to one that does not, on the segment from a point that holds. */
export function edgeBetween(from: Float64Array, to: Float64Array, holds: (x: Float64Array) => boolean): Float64Array {
  const at = (t: number): Float64Array => from.map((value, j) => value + t * (to[j] - value));
  let reached = 0;
  for (let step = 0.5; step > tuning.OPTIMAL_ERROR; step /= 2) if (holds(at(reached + step))) reached += step;
  return at(reached);
}
