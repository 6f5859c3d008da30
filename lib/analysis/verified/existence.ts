// That a box holds exactly one zero of the Lagrange system: Newton's method finds its centre, and Krawczyk's test proves it.
import { type Interval, type Intervals, UP } from "../intervals/intervals.js";
import { balancingPowers, defect, middleOf, products, roughInverse } from "../intervals/matrices.js";
import type { LagrangeSystem } from "./box-functions.js";

export type SystemOn<E> = (box: Interval<E>[]) => LagrangeSystem<E>;

/** Where Newton's method ended, with the system there and an enclosure of its next step. */
export interface Centre<E> {
  point: Interval<E>[];
  system: LagrangeSystem<E>;
  step: Interval<E>[];
  /** False if the steps were still above rounding error. */
  settled: boolean;
}

const MOST_NEWTON_STEPS = 16;
const MOST_BOXES = 5;
const MOST_WIDENINGS = 25;

/** Newton's method in the middles of intervals. It proves nothing. `isNear` stops it if it strays. */
export function newtonCentre<E>(
  ia: Intervals<E>,
  systemOn: SystemOn<E>,
  start: E[],
  isNear: (point: Interval<E>[]) => boolean,
): Centre<E> | "singular" | "strayed" {
  const { ends } = ia;
  const sizeOf = (a: Interval<E>) => ends.exponent(ia.magnitude(a));
  let point = start.map((entry) => ia.point(entry));
  let last: { R: E[][]; powers: number[] } | undefined;
  for (let count = 0; ; count++) {
    const system = systemOn(point);
    const residual = system.residual();
    if (last) {
      const { R, powers } = last;
      const [step] = products(ia, R, [residual]);
      // An entry that tends to 0 never settles by its own size, so each is judged by the size of all, in balanced units.
      const whole = Math.max(...point.map((entry, j) => Math.max(sizeOf(entry), ends.exponent(start[j])) - powers[j]));
      const settled = step.every((move, j) => ia.hasZero(move) || sizeOf(move) <= whole + powers[j] - ends.bits + 2);
      if (settled || count >= MOST_NEWTON_STEPS + Math.sqrt(ends.bits) / 4) return { point, system, step, settled };
    }
    const A = middleOf(ia, system.matrix());
    const R = roughInverse(ends, A);
    if (!R) return "singular";
    last = { R, powers: balancingPowers(ends, A) };
    point = products(ia, R, [residual])[0].map((move, j) => ia.point(ia.middle(ia.sub(point[j], move))));
    if (!isNear(point)) return "strayed";
  }
}

/** A box in which the system has exactly one zero, and every matrix of A is nonsingular. */
export interface IsolatedZero<E> {
  /** A box within that one which holds the zero. */
  zero: Interval<E>[];
  /** The system on the whole box, its matrix, and a guess at the inverse of that. */
  system: LagrangeSystem<E>;
  A: Interval<E>[][];
  R: E[][];
  /** L at the zero, which is f there. */
  objective: Interval<E>;
}

/**
 * Krawczyk's test: if K = z̃ − R F(z̃) + (I − R A)(Z − z̃) lies inside the box Z, then F has exactly one zero in Z, and
 * it is in K. `asWritten` widens an interval as printing it will, by about 2^−bits of its size. That too must lie
 * inside Z, so that the box which the user sees holds no second zero.
 */
export function isolateZero<E>(
  ia: Intervals<E>,
  systemOn: SystemOn<E>,
  { point, system: atCentre, step }: Centre<E>,
  asWritten: { bits: number; widen(a: Interval<E>): Interval<E> },
): IsolatedZero<E> | undefined {
  const { ends } = ia;
  const residual = atCentre.residual();
  const tiny = ia.scale(ia.one, -400 - 2 * asWritten.bits);
  /** The half-widths of a box with room to spare round these distances from the centre. */
  const roomFor = (offsets: Interval<E>[]) =>
    offsets.map(
      (offset, j) => ia.sum([ia.times(2, ia.abs(offset)), ia.scale(ia.abs(point[j]), 4 - asWritten.bits), tiny]).hi,
    );
  let radii = roomFor(step);
  for (let count = 0; count < MOST_BOXES; count++) {
    const box = point.map((centre, j) => ia.widened(centre, radii[j]));
    const system = systemOn(box);
    const A = system.matrix();
    const R = roughInverse(ends, middleOf(ia, A));
    if (!R) return undefined;
    const [[newton], spread] = [products(ia, R, [residual]), defect(ia, R, A)];
    const offsetsFor = (reach: E[]) =>
      newton.map((move, j) => ia.widened(ia.neg(move), ends.dot(spread[j], reach, UP)));
    const offsets = offsetsFor(box.map((range, j) => ia.magnitude(ia.sub(range, point[j]))));
    const zero = offsets.map((offset, j) => ia.add(point[j], offset));
    if (zero.every((range, j) => ia.isInside(ia.hull(range, asWritten.widen(range)), box[j]))) {
      // The gradient of L is 0 at the zero, so L(z̃) exceeds it there by ½ dᵀA d, where d is the offset.
      const sizes = offsets.map((offset) => ia.magnitude(offset));
      const rows = A.map((row) =>
        ends.dot(
          row.map((entry) => ia.magnitude(entry)),
          sizes,
          UP,
        ),
      );
      const objective = ia.widened(atCentre.lagrangian(), ends.scale(ends.dot(rows, sizes, UP), -1, UP));
      return { zero, system, A, R, objective };
    }
    // The next box is one that would pass with this A. If widening finds none, a wider A would not either.
    radii = roomFor(newton);
    for (let widenings = 0; ; widenings++) {
      const needed = offsetsFor(radii);
      if (needed.every((offset, j) => ends.less(ia.times(1.25, ia.abs(offset)).hi, radii[j]))) break;
      if (widenings === MOST_WIDENINGS || spread.some((row, j) => ends.exponent(row[j]) >= 0)) return undefined;
      radii = roomFor(needed);
    }
  }
  return undefined;
}
