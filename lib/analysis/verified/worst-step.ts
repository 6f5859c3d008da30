// A search for the step with the largest ‖ẑ − z*‖ / ‖z − z*‖^1.5. It measures, and proves nothing.
import type { Context } from "../../method/context.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import { pow } from "../../method/numbers/elementary.js";
import { distance, flatten, mapPoint, shapedLike } from "../../method/point.js";
import { epmStep, measure } from "../../method/step.js";
import type { PrimalDual } from "../../model/paper-form.js";
import { host } from "../../support/host.js";

/** One step, measured: ‖z − z*‖ before it and ‖ẑ − z*‖ after it. */
export interface SampledStep {
  distance: number;
  error: number;
}

export interface WorstStep extends SampledStep {
  /** error / distance^1.5. No C of (48) can be smaller. */
  ratio: number;
  /** Where it starts. Decimal strings, if the ball is too small for doubles. */
  z: PrimalDual<Real>;
}

export interface Search {
  radius: number;
  /** The samples lie between the radius and this many decades below it. */
  decades: number;
  /** An error below this is rounding, and counts as 0. */
  noise: number;
  count: number;
  random(): number;
}

/** Keeps a start inside the ball, whatever rounding does to it. */
const INSIDE = 0.999;

/**
 * Samples steps, and then climbs from the worst by changing one entry of its direction at a time. The error is nearly
 * linear in that direction, so the worst starts lie at corners of the cube, and half the samples do too.
 */
export function searchSteps<T>(
  ctx: Context<T>,
  star: PrimalDual<T>,
  { radius, decades, noise, count, random }: Search,
): { steps: SampledStep[]; worst?: WorstStep } {
  const { ar } = ctx;
  const centre = flatten(star);
  const steps: SampledStep[] = [];
  let best: { worst: WorstStep; direction: number[]; length: number } | undefined;
  const tryStep = (direction: number[], length: number): SampledStep | undefined => {
    const scale = length / Math.max(...direction.map(Math.abs));
    const z = shapedLike(
      star,
      centre.map((entry, j) => ar.add(entry, ar.from(scale * direction[j]))),
    );
    const { next, failure } = epmStep(ctx, measure(ctx, z));
    if (failure) return undefined;
    const [before, after] = [z, next].map((point) => ar.toNumber(distance(ar, point, star)));
    const step = { distance: before, error: after < noise ? 0 : after };
    const ratio = step.error / (before * Math.sqrt(before));
    if (!best || ratio > best.worst.ratio)
      best = { worst: { ...step, ratio, z: mapPoint(z, ar.toReal) }, direction, length };
    return step;
  };
  for (let done = 0; done < count; done++) {
    host.progress?.({ task: "theorem2", done, total: count });
    const direction = centre.map(() => 2 * random() - 1).map((entry) => (done % 2 === 0 ? Math.sign(entry) : entry));
    const step = tryStep(direction, INSIDE * radius * pow(10, -decades * random()));
    if (step) steps.push(step);
  }
  for (let [left, ratio] = [count, -1]; best && best.worst.ratio > ratio && left > 0;) {
    ratio = best.worst.ratio;
    for (const decade of [0, decades]) tryStep(best.direction, INSIDE * radius * pow(10, -decade));
    for (let j = 0; j < centre.length && left > 0; j++)
      for (const entry of [-1, 1].filter((side) => side !== best!.direction[j])) {
        tryStep(best.direction.with(j, entry), best.length);
        left--;
      }
  }
  return { steps, worst: best?.worst };
}
