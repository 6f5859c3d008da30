import type { State } from "../newton/state.js";
import type { Functions } from "../problem/functions.js";
import type { Scaling } from "../problem/program.js";
import * as tuning from "../tuning.js";
import type { Evidence } from "../verdict/findings.js";

/** The sizes, as multiples of the first point's, at which the objective is noted. */
const MARKS = [tuning.GROWTH_MARK, tuning.GROWTH_MARK ** 2, tuning.GROWTH_MARK ** 3];

/** Whether each curved row is met exactly somewhere near the probe. A row that only tends to its limit never is. */
function isMetNearby({ probe, problem, evaluator }: Functions): boolean {
  if (!evaluator.enclose) return true;
  const { n, m, rowLower, rowUpper } = problem;
  const ends = new Float64Array(2 * (n + m + 1));
  probe.x.forEach((x, j) => ends.set([x - tuning.NEAR_ZERO * Math.abs(x), x + tuning.NEAR_ZERO * Math.abs(x)], 2 * j));
  evaluator.enclose(ends);
  const misses = (linear: number, i: number) =>
    !linear && (ends[2 * (n + i)] > rowUpper[i] || ends[2 * (n + i) + 1] < rowLower[i]);
  return !evaluator.linearRows.some(misses);
}

/**
 * With y = −10²⁵, the row xy ≥ 1 is met by an x that misses x ≥ 0 by a hair. So the variables that have run off, which are
 * called far, must be able to meet each curved row by a slight move, even once the others have mended the linear rows.
 */
function survivesLinearRows({ probe, problem, evaluator }: Functions, units: Float64Array): boolean {
  const { start, rowLower, rowUpper } = problem;
  const {
    jacobianPattern: { rowStart, column },
    linearRows,
  } = evaluator;
  const rows = Array.from(probe.rows, (value, i) => {
    const row = { miss: Math.max(rowLower[i] - value, value - rowUpper[i]), hasFar: false, farTerms: 0, nearSlope: 0 };
    for (let e = rowStart[i]; e < rowStart[i + 1]; e++) {
      const [j, slope] = [column[e], Math.abs(probe.jacobian[e])];
      const size = Math.abs(probe.x[j]);
      const isFar = size > tuning.LEAP * Math.max(units[j], Math.abs(start[j]));
      row.hasFar ||= isFar;
      if (isFar) row.farTerms += slope * size;
      else row.nearSlope += slope;
    }
    return row;
  });
  const mendingMove = rows
    .filter(({ miss, hasFar }, i) => linearRows[i] && !hasFar && miss > 0)
    .reduce((most, { miss, nearSlope }) => Math.max(most, miss / nearSlope), 0);
  return rows.every(({ miss, hasFar, farTerms, nearSlope }, i) => {
    const worstMiss = miss + tuning.STEP_SPREAD * mendingMove * nearSlope;
    return linearRows[i] || !hasFar || worstMiss <= tuning.NEAR_ZERO * farTerms + tuning.OPTIMAL_ERROR;
  });
}

/** Puts the probe exactly on each linear row whose limit it all but meets, one row after another. */
function settleOnLinearRows({ probe: { x, rows, jacobian }, problem, evaluator }: Functions): void {
  const { rowStart, column } = evaluator.jacobianPattern;
  evaluator.linearRows.forEach((linear, i) => {
    const slopes = jacobian.subarray(rowStart[i], linear ? rowStart[i + 1] : rowStart[i]);
    const length = Math.sqrt(slopes.reduce((sum, slope) => sum + slope ** 2, 0));
    const gaps = [problem.rowLower[i] - rows[i], problem.rowUpper[i] - rows[i]];
    const gap = gaps.find((one) => Math.abs(one) < tuning.OPTIMAL_ERROR * length) ?? 0;
    slopes.forEach((slope, e) => gap && (x[column[rowStart[i] + e]] += (gap * slope) / length ** 2));
  });
}

/**
 * Far out, a slight violation can be worth the whole fall. So half of that must remain within the bounds, and the rows
 * must truly hold: at the point itself, or once it is put on the linear rows that it is next to.
 */
function isEarned({ point: { user }, program: { functions } }: State, units: Float64Array): boolean {
  const { probe, routines, model, sign } = functions;
  const holds = (): boolean => {
    routines.clampToBounds(model, probe.record);
    if (!functions.sample() || !(sign * probe.objective <= (sign * user.objective) / 2)) return false;
    return survivesLinearRows(functions, units) && isMetNearby(functions);
  };
  probe.x.set(user.x);
  if (holds()) return true;
  settleOnLinearRows(functions);
  return holds();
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
    const endless =
      feasible && open && objective < 0 && (steady || plunging) && isEarned(state, this.scaling.variables);
    const approaching = this.approachesLimit(state);
    const overflowing = growth > (open ? tuning.GROWTH_MARK ** 4 : tuning.BOUNDED_HORIZON) || fall > tuning.VAST ** 2;
    if (endless && (!approaching || overflowing)) return "endless";
    return overflowing ? "diverged" : undefined;
  }

  /** After a run that has diverged: whether the feasible point found next to its end shows the problem to be unbounded. */
  isConfirmedBy(state: State): boolean {
    const objective = state.program.functions.sign * state.point.user.objective * this.scaling.objective;
    return (
      this.fallsSteadily &&
      objective < Math.min(0, this.marked[2]) &&
      this.headsForOpenSpace(state) &&
      isEarned(state, this.scaling.variables)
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
