import * as tuning from "../tuning.js";

/** The two things that a step may improve. */
export interface FilterPoint {
  violation: number;
  objective: number;
}

/**
 * A penalty on the violation rejects good Newton steps that leave curved constraints a little. A filter (Fletcher and
 * Leyffer, in the form of Wächter and Biegler) accepts a step that improves either the violation or the objective, on
 * the present point and on every point that it has been told to bar.
 */
export class Filter {
  private readonly corners: FilterPoint[] = [];
  /** The first violation that the filter saw, or 1 if that is more. */
  private scale = NaN;

  get size(): number {
    return this.corners.length;
  }

  /** Forgets the points, whose objectives mean nothing once the objective has changed. */
  clear(): void {
    this.corners.length = 0;
  }

  /** Whether the constraints nearly hold and the step of length t promises so much that only a real gain counts. */
  demandsDescent(from: FilterPoint, slope: number, t: number): boolean {
    if (!(slope < 0 && from.violation <= tuning.NEARLY_OPTIMAL * this.scale)) return false;
    return t * (-slope) ** tuning.SWITCH_GAIN_POWER > from.violation ** tuning.SWITCH_VIOLATION_POWER;
  }

  /** `slope` is the objective's along the direction, t the step's length, and `noise` the objective's rounding error. */
  accepts(from: FilterPoint, to: FilterPoint, slope: number, t: number, noise = 0): boolean {
    if (Number.isNaN(this.scale)) this.scale = Math.max(1, from.violation);
    const rise = to.objective - from.objective - noise;
    if (!(to.violation <= tuning.LARGEST_VIOLATION * this.scale)) return false;
    if (!(rise <= tuning.LARGEST_RISE * Math.max(1, Math.abs(from.objective)))) return false;
    for (const corner of this.corners)
      if (to.violation >= corner.violation && to.objective - noise >= corner.objective) return false;
    if (this.demandsDescent(from, slope, t)) return rise <= tuning.ARMIJO * t * slope;
    const margin = tuning.FILTER_MARGIN * from.violation;
    return to.violation < from.violation - margin || rise <= -margin;
  }

  /** Bars any return to a point, or to one that is hardly better. */
  add({ violation, objective }: FilterPoint): void {
    const margin = tuning.FILTER_MARGIN * violation;
    this.corners.push({ violation: violation - margin, objective: objective - margin });
  }
}
