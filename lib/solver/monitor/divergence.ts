import type { State } from "../newton/state.js";
import type { Functions } from "../problem/functions.js";
import type { Scaling } from "../problem/program.js";
import * as tuning from "../tuning.js";
import type { Evidence } from "../verdict/findings.js";

/** The sizes, as multiples of the first point's, at which the objective is noted. */
const MARKS = [tuning.GROWTH_MARK, tuning.GROWTH_MARK ** 2, tuning.GROWTH_MARK ** 3];

/** The ends of a box around the probe, with each side cut back to what the bounds and the linear rows allow. */
function boxAround({ probe, problem, evaluator }: Functions): Float64Array {
  const { n, m, lower, upper, rowLower, rowUpper } = problem;
  const { rowStart, column } = evaluator.jacobianPattern;
  const { x, rows, jacobian } = probe;
  const reach = x.map((entry) => tuning.NEAR_ZERO * Math.abs(entry));
  const ends = new Float64Array(2 * (n + m + 1));
  const cut = (j: number, low: number, high: number): void =>
    ends.set(
      [ends[2 * j], ends[2 * j + 1]].map((end) => Math.min(high, Math.max(low, end))),
      2 * j,
    );
  x.forEach((entry, j) => ends.set([entry - reach[j], entry + reach[j]], 2 * j));
  evaluator.linearRows.forEach((linear, i) => {
    const entries = linear ? Array.from({ length: rowStart[i + 1] - rowStart[i] }, (_, e) => rowStart[i] + e) : [];
    const swing = (e: number): number => Math.abs(jacobian[e]) * reach[column[e]];
    const whole = entries.reduce((sum, e) => sum + swing(e), 0);
    for (const e of entries.filter((e) => jacobian[e] !== 0)) {
      const changes = [rowLower[i] - rows[i] - (whole - swing(e)), rowUpper[i] - rows[i] + (whole - swing(e))];
      const limits = changes.map((change) => x[column[e]] + change / jacobian[e]);
      cut(column[e], Math.min(...limits), Math.max(...limits));
    }
  });
  x.forEach((_, j) => cut(j, lower[j], upper[j]));
  return ends;
}

/**
 * Far out, a slight violation can be worth the whole fall. So half of that must remain within the bounds, and each curved
 * row must be met exactly somewhere near the point, which one that only tends to its limit is not.
 */
function isEarned({ point: { user }, program: { functions } }: State): boolean {
  const { probe, routines, model, sign, problem, evaluator } = functions;
  const { n, rowLower, rowUpper } = problem;
  probe.x.set(user.x);
  routines.clampToBounds(model, probe.record);
  if (!functions.sample() || !(sign * probe.objective <= (sign * user.objective) / 2)) return false;
  const ends = boxAround(functions);
  evaluator.enclose?.(ends);
  const misses = (linear: number, i: number) =>
    !linear && (ends[2 * (n + i)] > rowUpper[i] || ends[2 * (n + i) + 1] < rowLower[i]);
  return !evaluator.enclose || !evaluator.linearRows.some(misses);
}

/**
 * Tells an objective that falls without limit from one that levels off, or is on its way to a distant limit.
 * It follows a run through all its phases, and measures in the scaling of the first.
 */
export class Divergence {
  /** Whether the last step has lowered the objective, and taken x far beyond where that was last said. */
  leapt = false;
  private lastLeap = 1;
  private readonly sign: number;
  private readonly scaling: Scaling;
  private readonly firstObjective: number = NaN;
  private readonly firstSize: number = NaN;
  private readonly firstX: Float64Array;
  private lastObjective = NaN;
  private readonly marked: number[] = [];
  /** The inequalities' values at the last point, once the run has gone far. */
  private last: { state: State; sides: Float64Array } | undefined = undefined;

  constructor(state: State) {
    this.scaling = state.scaling;
    this.sign = state.program.functions.sign;
    this.firstObjective = this.lastObjective = state.point.objective;
    this.firstSize = state.size;
    this.firstX = state.point.user.x.slice();
  }

  /** The objective's values at the marks. */
  get evidence(): Evidence {
    const { sign } = this;
    const objectives = [this.firstObjective, ...this.marked, this.lastObjective];
    return { kind: "descent", objectives: objectives.map((value) => (sign * value) / this.scaling.objective) };
  }

  /** "endless" needs a `feasible` point. "diverged" means only that the run cannot go on. */
  assess(state: State, feasible: boolean): "endless" | "diverged" | undefined {
    const { marked, scaling } = this;
    const objective = state.point.objective * (scaling.objective / state.scaling.objective);
    const growth = (state.scaling === scaling ? state.size : this.sizeOf(state.point.user.x)) / this.firstSize;
    const fall = (this.firstObjective - objective) / Math.max(1, Math.abs(this.firstObjective));
    const lastFall = this.lastObjective - objective;
    this.lastObjective = objective;
    this.leapt = growth >= tuning.LEAP * this.lastLeap && lastFall > 0;
    if (this.leapt) this.lastLeap = growth;
    if (growth < MARKS[0]) marked.length = 0;
    if (growth < MARKS[0] && fall < tuning.NOTABLE_FALL) return undefined;
    while (growth >= MARKS[marked.length]) marked.push(objective);

    const [, middle, far] = marked;
    const steady = this.fallsSteadily && lastFall > tuning.NEAR_ZERO * (middle - far);
    const plunging = fall > tuning.VAST && lastFall > -tuning.NEAR_ZERO * objective;
    const open = this.headsForOpenSpace(state);
    const endless = feasible && open && objective < 0 && (steady || plunging) && isEarned(state);
    const approaching = this.approachesLimit(state);
    const overflowing = growth > (open ? tuning.GROWTH_MARK ** 4 : tuning.BOUNDED_HORIZON) || fall > tuning.VAST ** 2;
    if (endless && (!approaching || overflowing)) return "endless";
    return overflowing ? "diverged" : undefined;
  }

  /** After a run that has diverged: whether the feasible point found next to its end shows the problem to be unbounded. */
  isConfirmedBy(state: State): boolean {
    const objective = state.program.functions.sign * state.point.user.objective * this.scaling.objective;
    return (
      this.fallsSteadily && objective < Math.min(0, this.marked[2]) && this.headsForOpenSpace(state) && isEarned(state)
    );
  }

  /** Even −log x falls as much from each mark to the next as it did before. */
  get fallsSteadily(): boolean {
    const [near, middle, far] = this.marked;
    return middle - far > Math.max(1, (near - middle) / 2);
  }

  private sizeOf(x: Float64Array): number {
    let size = 1;
    for (let j = 0; j < x.length; j++) size = Math.max(size, Math.abs(x[j]) / this.scaling.variables[j]);
    return size;
  }

  /** Whether the variable that has moved farthest has no bound ahead of it. */
  private headsForOpenSpace({ point, program }: State): boolean {
    const { lower, upper } = program.functions.problem;
    const moves = this.firstX.map((first, j) => (point.user.x[j] - first) / this.scaling.variables[j]);
    const farthest = moves.reduce((best, move, j) => (Math.abs(move) > Math.abs(moves[best]) ? j : best), 0);
    return Math.abs((moves[farthest] > 0 ? upper : lower)[farthest]) >= tuning.VAST;
  }

  /** Whether some inequality that is not yet active has come nearer in the last step. */
  private approachesLimit(state: State): boolean {
    const c = state.bySide(state.workspace.c);
    const { last } = this;
    this.last = { state, sides: c.slice(0, state.sides.firstEquation) };
    const nearer = (before: number, s: number): boolean =>
      before > tuning.OPTIMAL_ERROR && c[s] < before * (1 - tuning.NEGLIGIBLE);
    return last?.state !== state || last.sides.some(nearer);
  }
}
