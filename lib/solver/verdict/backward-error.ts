// The argument for a solution that is not regular: each KKT condition is met exactly somewhere in a small box around the
// point. A function that only tends to 0 never is, and a pole shows as a value that is not finite.
import * as tuning from "../tuning.js";
import type { Objection } from "./findings.js";
import type { Refinement } from "./refinement.js";

/** Interval arithmetic keeps a sign where doubles underflow, at about this size. */
export const UNDERFLOWED = 1e-280;

/** The ends of each slot's own quantity, and of what follows from those. The objective's come last. */
interface Enclosure {
  own: Float64Array;
  follows: Float64Array;
  /** Whether the functions are finite on the box, and it is narrow on their own scales. */
  tame: boolean;
}

/** What follows from a box, by the linearisation at its centre. NaN if that cannot be evaluated. */
function linearised({ system, vectors, spare, weight }: Refinement, own: Float64Array): Float64Array {
  const { functions, slots } = system;
  const { routines, multipliers, rowMultipliers, probe, model, problem } = functions;
  const centre = new Float64Array(slots);
  for (let b = 0; b < slots; b++) centre[b] = (own[2 * b] + own[2 * b + 1]) / 2;
  if (!functions.sample(centre.subarray(0, problem.n))) return new Float64Array(own.length).fill(NaN);
  system.view(spare).set(centre.map((middle, b) => own[2 * b + 1] - middle));
  routines.multiplySizes(system.record, spare, vectors.followingSpread);
  rowMultipliers.set(centre.subarray(problem.n));
  routines.completeMultipliers(model, probe.record, weight, multipliers);
  const [gradient, reach, noise] = [multipliers, vectors.followingSpread, vectors.noise].map((v) => system.view(v));
  const otherNoise = functions.heap.reals(vectors.noise, slots, slots);
  const [{ n }, { rows }] = [problem, probe];
  const ends = new Float64Array(own.length).fill(probe.objective);
  for (let b = 0; b < slots; b++) {
    const value = b < n ? gradient[b] : rows[b - n];
    const width = reach[b] + Math.max(Math.abs(noise[b]), Math.abs(otherNoise[b]));
    ends[2 * b] = value - width;
    ends[2 * b + 1] = value + width;
  }
  return ends;
}

function enclose(refinement: Refinement, own: Float64Array): Enclosure {
  const { functions, slots } = refinement.system;
  const { n } = functions.problem;
  const follows = linearised(refinement, own);
  let widest = 0;
  if (functions.evaluator.enclose) {
    // A row's weight in L is minus its multiplier.
    const pairs = own.map((end, at) => (at < 2 * n ? end : at < 2 * slots ? -own[at ^ 1] : refinement.weight));
    widest = functions.evaluator.enclose(pairs);
    // Intervals overrate the range where terms cancel, and a linearisation does on a tail, so each narrows the other.
    pairs.forEach((end, at) => {
      const isNarrower = at % 2 === 0 ? follows[at] > end : follows[at] < end;
      if (at >= 2 * slots || !Number.isFinite(end) || !isNarrower) follows[at] = end;
    });
  }
  let finite = refinement.weight === 0 || Number.isFinite(follows[2 * slots] + follows[2 * slots + 1]);
  for (let b = n; b < slots; b++) finite &&= Number.isFinite(follows[2 * b] + follows[2 * b + 1]);
  return { own, follows, tame: finite && widest <= tuning.WIDEST_ARGUMENT };
}

/** Each entry may move by its `reach`, but by no more than the share `radius` of itself, or if `lenient` of the largest. */
type Box = { reach: Float64Array; radius: number; settled: boolean; lenient?: boolean };

/**
 * Checks a point z. Entries that are on their way to a bound or to 0 have no size of their own, so there is a second box,
 * with those put there exactly. A condition must hold on one of the two.
 */
export function objectionToBox(refinement: Refinement, z: Float64Array, box: Box): Objection | undefined {
  const { reach, radius, settled, lenient } = box;
  const { system } = refinement;
  const { functions, slots, side } = system;
  const { n } = functions.problem;
  const { valueSize, multiplierSize, unit: units, softness: softnesses } = system.fields;
  const [lower, upper, unit, softness] = [functions.lower, functions.upper, units, softnesses].map((v) =>
    system.view(v),
  );
  const curved = lenient ? new Uint8Array(n) : functions.curvedVariables;

  const longest = reach.reduce((most, entry, b) => Math.max(most, entry / unit[b]), 0);

  const rows = functions.sample(z.subarray(0, n))?.rows.slice();
  if (!rows) return { kind: "pole" };
  /** A row's multiplier can have a sign only if the limit which that sign names is near. */
  const isNear = (b: number, sense: number): boolean =>
    side[b] === sense ||
    lower[b] === upper[b] ||
    sense * (rows[b - n] - (sense > 0 ? lower : upper)[b]) <= (radius * valueSize) / unit[b];

  const allowed = (b: number, entry: number): number => {
    if (b >= n) return isNear(b, entry > 0 ? 1 : -1) ? entry : 0;
    return Math.max(Math.min(lower[b], z[b]), Math.min(Math.max(upper[b], z[b]), entry));
  };
  const boxOf = (share: number, snapped: boolean): Float64Array => {
    const ends = new Float64Array(2 * slots + 2);
    for (let b = 0; b < slots; b++) {
      // Where an entry enters linearly it has no scale of its own, and may move as far as the largest of its kind.
      const floor = b >= n ? multiplierSize * unit[b] : curved[b] ? 0 : valueSize * unit[b];
      const move =
        Math.min(longest * unit[b], share * Math.max(floor, Math.abs(z[b]))) + Number.EPSILON * Math.abs(z[b]);
      const held = b < n && side[b] !== 0;
      const end = held ? (side[b] > 0 ? lower[b] : upper[b]) : 0;
      const isPut = snapped && (held || Math.abs(z[b]) <= reach[b]);
      const reachesEnd = held && (settled || Math.abs(z[b] - end) <= radius * valueSize * unit[b]);
      ends[2 * b] = isPut ? end : Math.min(allowed(b, z[b] - move), reachesEnd ? end : Infinity);
      ends[2 * b + 1] = isPut ? end : Math.max(allowed(b, z[b] + move), reachesEnd ? end : -Infinity);
    }
    return ends;
  };

  /** Whether a slot's value and multiplier can be feasible and complementary. */
  const holds = ({ own, follows }: Enclosure, b: number): boolean => {
    const values = b < n ? own : follows;
    const multipliers = b < n ? follows : own;
    const least = multipliers[2 * b];
    const most = multipliers[2 * b + 1];
    const low = values[2 * b] + (softness[b] && softness[b] * least);
    const high = values[2 * b + 1] + (softness[b] && softness[b] * most);
    if (!(low <= upper[b] && high >= lower[b]) || hasUnderflowed(follows, b)) return false;
    // A slack enters linearly too.
    const slack = b < n ? (curved[b] ? 0 : unit[b]) : 1 / unit[b];
    const near = radius * valueSize * slack;
    return (least <= 0 || low <= lower[b] + near) && (most >= 0 || high >= upper[b] - near);
  };
  const hasUnderflowed = (follows: Float64Array, b: number): boolean => {
    const size = Math.max(Math.abs(follows[2 * b]), Math.abs(follows[2 * b + 1]));
    return size > 0 && size < UNDERFLOWED && (b < n ? side[b] === 0 : side[b] !== 0);
  };

  for (let share = radius; share >= Number.EPSILON; share *= tuning.NEAR_ZERO) {
    const plain = enclose(refinement, boxOf(share, false));
    if (!plain.tame) continue;
    const failing = [...z.keys()].filter((b) => !holds(plain, b));
    if (failing.length === 0) return undefined;
    const snapped = enclose(refinement, boxOf(share, true));
    const slot = failing.find((b) => !holds(snapped, b));
    if (slot !== undefined) return { kind: hasUnderflowed(plain.follows, slot) ? "underflow" : "unsettled", slot };
    if (snapped.tame) return undefined;
  }
  return { kind: "pole" };
}
