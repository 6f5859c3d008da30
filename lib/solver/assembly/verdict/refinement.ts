// The loops of verdict/refinement.ts. Each vector has an entry for each slot, in the user's units.
import { Reals, record, resultRecord } from "../../../support/assembly/heap";
import { NOISE } from "../../../model/derivatives/codes.js";
import { CONTRACTED, FAR_FROM_LIMIT, NEAR_ZERO, STEP_SPREAD } from "../../tuning.js";
import { Sample } from "../problem/model";
import { randomAt } from "../vectors";
import { ActiveSystem, multiplySizes } from "./active-system";
import { completeMultipliers, gapTo } from "./residuals";

@unmanaged
export class Refinement {
  system: ActiveSystem;
  /** x and the rows' multipliers: as given, and now. */
  given: Reals;
  z: Reals;
  /** What follows from z: the variables' multipliers, and the rows' values. */
  follows: Reals;
  /** The size of the terms in each of those, as far as the matrix shows them. */
  terms: Reals;
  /** Two draws of their magnified rounding errors, one after the other, and the Newton steps that these would cause. */
  noise: Reals;
  kicks: Reals;
  /** The next Newton step, and each entry's largest so far. */
  step: Reals;
  longest: Reals;
  /** How far each entry of z, and of what follows, may still be from where the steps end. */
  spread: Reals;
  followingSpread: Reals;
}

export function refinementOf(system: ActiveSystem): Refinement {
  const refinement = record<Refinement>();
  const slots = system.slots;
  refinement.system = system;
  refinement.given = Reals.allocate(slots);
  refinement.z = Reals.allocate(slots);
  refinement.follows = Reals.allocate(slots);
  refinement.terms = Reals.allocate(slots);
  refinement.noise = Reals.allocate(2 * slots);
  refinement.kicks = Reals.allocate(2 * slots);
  refinement.step = Reals.allocate(slots);
  refinement.longest = Reals.allocate(slots);
  refinement.spread = Reals.allocate(slots);
  refinement.followingSpread = Reals.allocate(slots);
  return refinement;
}

/** Takes what follows from z out of a sample at z. `weight` is that of the objective. */
export function takeSample(refinement: Refinement, sample: Sample, weight: f64): void {
  const model = refinement.system.model;
  refinement.follows.from(model.n).copy(refinement.z.from(model.n), model.m);
  completeMultipliers(model, sample, weight, refinement.follows);
  refinement.follows.from(model.n).copy(sample.rows, model.m);
}

/** Writes z twice over as the pairs that the evaluator's sweeps take, with the weights of L. */
export function writePairs(refinement: Refinement, weight: f64, pairs: Reals): void {
  const system = refinement.system;
  for (let b = 0; b <= system.slots; b++)
    pairs.setPair(
      2 * b,
      f64x2.splat(b == system.slots ? weight : b < system.model.n ? refinement.z[b] : -refinement.z[b]),
    );
}

/** Takes the noise from the pairs of a sweep. Without them, it is drawn in proportion to the terms. */
export function takeNoise(refinement: Refinement, pairs: Reals | null): void {
  for (let b = 0, slots = refinement.system.slots; b < slots; b++)
    for (let draw = 0; draw < 2; draw++) {
      const swept = pairs ? pairs[2 * b + draw] - refinement.follows[b] : NaN;
      refinement.noise[draw * slots + b] = isFinite(swept)
        ? swept
        : NOISE * refinement.terms[b] * (2 * randomAt(draw, b) - 1);
    }
}

/** Makes each slot active whose distance to a limit is less than its multiplier, each beside the largest of its kind. */
export function guessSides(refinement: Refinement): void {
  const system = refinement.system;
  const model = system.model;
  for (let b = 0; b < system.slots; b++) {
    const value = b < model.n ? refinement.z[b] : refinement.follows[b];
    const multiplier = b < model.n ? refinement.follows[b] : refinement.z[b];
    const valueUnit = b < model.n ? system.unit[b] : 1 / system.unit[b];
    const distance = gapTo(model, b, value, multiplier) / valueUnit / system.valueSize;
    const pull = (abs(multiplier) * valueUnit) / system.multiplierSize;
    // Where all the values tend to 0, none is small beside the others.
    const held = pull >= distance || (pull >= NEAR_ZERO && distance <= FAR_FROM_LIMIT);
    if (!model.isFree(b) || value <= model.lower[b]) system.side[b] = 1;
    else system.side[b] = value >= model.upper[b] ? -1 : !held ? 0 : multiplier > 0 ? 1 : -1;
  }
}

/** Puts z back at the given point, and its pinned entries where they belong. A variable keeps a share of its distance. */
export function pin(refinement: Refinement, share: f64): void {
  const system = refinement.system;
  const z = refinement.z.copy(refinement.given, system.slots);
  refinement.longest.clear(system.slots);
  for (let b = 0; b < system.slots; b++) {
    if (system.isUnknown(b)) continue;
    const limit = b < system.model.n ? system.limit(b) : 0;
    const distance = b < system.model.n ? max(0, system.side[b] * (z[b] - limit)) : 0;
    z[b] = limit + system.side[b] * min(distance, share > 0 ? max(share * distance, f64.EPSILON * abs(limit)) : 0);
  }
}

/** Writes the residual of each unknown's equation. */
export function writeResiduals(refinement: Refinement, out: Reals): void {
  const system = refinement.system;
  for (let b = 0; b < system.slots; b++) {
    const target = b < system.model.n ? 0 : system.limit(b) - system.softness[b] * refinement.z[b];
    out[b] = system.isUnknown(b) ? refinement.follows[b] - target : 0;
  }
}

function largerDraw(draws: Reals, b: i32, slots: i32): f64 {
  return max(abs(draws[b]), abs(draws[slots + b]));
}

/** What the next step shows. */
@unmanaged
export class StepReview {
  /** How many entries are more than rounding, and have not yet shrunk to a negligible share of their longest. */
  unsettled: i32;
  /** How many slots are clearly beyond a limit, or have a multiplier of clearly the wrong sign. They change sides. */
  changed: i32;
}

export function reviewStep(refinement: Refinement, mayChange: bool): StepReview {
  const system = refinement.system;
  const model = system.model;
  const slots = system.slots;
  const review = resultRecord<StepReview>();
  for (let b = 0; b < slots; b++) {
    const step = abs(refinement.step[b]);
    const floor = max(CONTRACTED * refinement.longest[b], f64.EPSILON * abs(refinement.z[b]));
    review.unsettled += i32(
      !(step <= max(max(floor, NOISE * abs(refinement.z[b])), largerDraw(refinement.kicks, b, slots))),
    );
    refinement.spread[b] = system.isUnknown(b) ? STEP_SPREAD * step + floor : 0;
    refinement.longest[b] = max(refinement.longest[b], step);
  }
  multiplySizes(system, refinement.spread, refinement.followingSpread);
  for (let b = 0; b < slots; b++) {
    refinement.followingSpread.add(b, largerDraw(refinement.noise, b, slots));
    if (!mayChange || !model.isFree(b)) continue;
    const own = system.isUnknown(b);
    const quantity = own ? refinement.z[b] : refinement.follows[b];
    const doubt = own ? refinement.spread[b] : refinement.followingSpread[b];
    const side = system.side[b];
    if (side != 0) system.side[b] = side * quantity < -doubt ? 0 : side;
    else system.side[b] = quantity < model.lower[b] - doubt ? 1 : quantity > model.upper[b] + doubt ? -1 : 0;
    review.changed += i32(system.side[b] != side);
  }
  return review;
}

/** With `last`, an entry that the step has all but cancelled becomes 0, and x stays within its bounds. */
export function takeStep(refinement: Refinement, last: bool): void {
  const model = refinement.system.model;
  const z = refinement.z;
  for (let b = 0; b < refinement.system.slots; b++) {
    z.add(b, refinement.step[b]);
    if (last && abs(z[b]) <= NEAR_ZERO * abs(refinement.step[b])) z[b] = 0;
    if (last && b < model.n) z[b] = min(model.upper[b], max(model.lower[b], z[b]));
  }
}

/** Writes how far the solution may be from each entry of z: the next step's spread, or a safe multiple of the rounding. */
export function writeErrors(refinement: Refinement, share: f64, out: Reals): void {
  for (let b = 0, slots = refinement.system.slots; b < slots; b++)
    out[b] = max(refinement.spread[b], share * largerDraw(refinement.kicks, b, slots));
}

/**
 * Counts the weak slots: those at a limit with a multiplier of 0, as far as can be told. With a `change` of 1 they all
 * become active, and with −1 passive. Multipliers and distances below the share `floor` of the largest count as 0 too.
 */
export function weakSlots(refinement: Refinement, change: i32, floor: f64): i32 {
  const system = refinement.system;
  const model = system.model;
  let count = 0;
  for (let b = 0; b < system.slots; b++) {
    if (!model.isFree(b)) continue;
    const own = system.isUnknown(b);
    const quantity = own ? refinement.z[b] : refinement.follows[b];
    const size =
      (system.side[b] == 0 ? system.valueSize : system.multiplierSize) * (own ? system.unit[b] : 1 / system.unit[b]);
    const doubt =
      floor * size +
      (own ? max(refinement.spread[b], largerDraw(refinement.kicks, b, system.slots)) : refinement.followingSpread[b]);
    const near = quantity <= model.lower[b] + doubt ? 1 : quantity >= model.upper[b] - doubt ? -1 : 0;
    if (system.side[b] == 0 ? near == 0 : system.side[b] * quantity > doubt) continue;
    if (change == 0 || change > 0 == (system.side[b] == 0)) count++;
    if (change < 0) system.side[b] = 0;
    else if (change > 0 && system.side[b] == 0) system.side[b] = near;
  }
  return count;
}

/** Writes a step of random entries, of length 1 in the units of the factors. */
export function writeRandomStep(system: ActiveSystem, out: Reals): void {
  for (let b = 0; b < system.slots; b++)
    out[b] = system.isUnknown(b)
      ? system.activeUnit[b] * (randomAt(3, b) < 0.5 ? -1 : 1) * (0.5 + 0.5 * randomAt(4, b))
      : 0;
}

/** The largest entry of ∇L that only the shift has balanced, in the next step or in the rounding. */
export function leftByShift(refinement: Refinement, shift: f64): f64 {
  const system = refinement.system;
  let left: f64 = 0;
  for (let j = 0; j < system.model.n; j++) {
    const move = max(abs(refinement.step[j]), (largerDraw(refinement.kicks, j, system.slots) * f64.EPSILON) / NOISE);
    left = max(left, (shift * move) / system.activeUnit[j] / system.activeUnit[j]);
  }
  return left;
}
