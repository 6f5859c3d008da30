import type { Level } from "./state.js";

const MARGIN = 1e-5;
/** The filter accepts at most this many steps for one 𝓛_k. After them 𝓛_k must fall, so the iteration cannot cycle. */
const CAPACITY = 30;

/**
 * With a large k, 𝓛_k rejects good Newton steps that leave curved equations a little. The filter (after Fletcher and
 * Leyffer) accepts one that improves either the equations or the rest of 𝓛_k, on every point that it has let go.
 */
export class Filter {
  private readonly corners: { equations: number; rest: number }[] = [];
  private scale = NaN;

  /** Forgets the points, whose levels mean nothing once the inequalities' terms have changed. */
  clear(): void {
    this.corners.length = 0;
  }

  /** `gain` is the fall in the rest of 𝓛_k that the step's slope predicts. */
  accepts(from: Level, to: Level, gain: number): boolean {
    if (Number.isNaN(this.scale)) this.scale = Math.max(1, from.equations);
    const rise = to.withoutEquations - from.withoutEquations;
    if (this.corners.length > CAPACITY || !(to.equations <= 1e4 * this.scale)) return false;
    if (!(rise <= 1e5 * Math.max(1, Math.abs(from.withoutEquations)))) return false;
    if (this.corners.some(({ equations, rest }) => to.equations >= equations && to.withoutEquations >= rest))
      return false;
    // Where the equations nearly hold and the step promises much, only a real gain counts.
    if (from.equations <= 1e-4 * this.scale && gain ** 2.3 > from.equations ** 1.1) return rise <= -1e-4 * gain;
    return to.equations <= (1 - MARGIN) * from.equations || rise <= -MARGIN * from.equations;
  }

  /** Bars any return to the point just left. */
  add({ equations, withoutEquations }: Level): void {
    this.corners.push({ equations: (1 - MARGIN) * equations, rest: withoutEquations - MARGIN * equations });
  }
}
