import { fitLine } from "../order.js";

/** What a run shows of a claim that a quantity is O(εᵖ). */
export interface OrderJudgement {
  /** "absent": the problem has no such quantity, as with passive multipliers where every inequality is active. */
  verdict: "holds" | "fails" | "undecided" | "absent";
  /** The slope against ε on log-log axes. Left out where no order can be fitted. */
  fitted?: number;
  /** The iterates that the slope was fitted to. */
  fittedTo: number[];
  /** Why there is no fit, or why the verdict is not the fit's. */
  remark?: string;
}

/** A quantity along a run. Everything is a logarithm to base 10, by iterate. */
export interface Measurements {
  errors: readonly number[];
  values: readonly number[];
  /** The level below which each value is rounding. */
  floors: readonly number[];
}

const LEAST_POINTS = 3;
/** The decades of ε that a fit must span. */
const LEAST_SPAN = 2;
/** How far a slope may fall short of the claim and hold. */
const TOLERANCE = 0.03;
/** The decades by which the claim's constant may still wander. A shortfall that this could explain is undecided. */
const WANDER = 2.5;
/** Unless at least this many steps all have the fit's slope. */
const STEADY_STEPS = 3;
/** A value lost in rounding confirms a bound that lies this many decades above the rounding. */
const CLEARANCE = 2;

/** The last points, back to where ε has half as many zeros. Earlier ones show the start, not the order. */
function tail(points: number[], errors: readonly number[]): number[] {
  const deepest = errors[points[points.length - 1]];
  const late = points.filter((s) => errors[s] <= deepest / 2);
  const chosen = late.length >= LEAST_POINTS ? late : points.slice(-LEAST_POINTS);
  return chosen.length >= LEAST_POINTS && errors[chosen[0]] - deepest >= LEAST_SPAN ? chosen : [];
}

/** Judges the claim that the values are O(ε^claimed), or with `exactly`, of just that order. */
export function judgeOrder(
  { errors, values, floors }: Measurements,
  claimed: number,
  exactly: boolean,
): OrderJudgement {
  if (values.length > 0 && values.every((value) => value === -Infinity))
    return { verdict: "holds", fittedTo: [], remark: "exactly zero" };
  const measured = [...values.keys()].filter((s) => values[s] > floors[s] && Number.isFinite(values[s]));
  const fittedTo = tail(measured, errors);
  const fitted =
    fittedTo.length > 0
      ? fitLine(
          fittedTo.map((s) => errors[s]),
          fittedTo.map((s) => values[s]),
        ).slope
      : undefined;

  if (fitted !== undefined) {
    const shortfall = exactly ? Math.abs(fitted - claimed) : claimed - fitted;
    if (shortfall <= TOLERANCE) return { verdict: "holds", fitted, fittedTo };
  }
  const last = measured.at(-1) ?? -1;
  if (
    !exactly &&
    values.some((value, s) => s > last && value <= floors[s] && claimed * errors[s] >= floors[s] + CLEARANCE)
  )
    return { verdict: "holds", fittedTo: [], remark: "falls below rounding" };
  if (fitted === undefined) return { verdict: "undecided", fittedTo, remark: "too few points above rounding" };
  const span = errors[fittedTo[0]] - errors[last];
  const slopes = fittedTo.slice(1).map((s, i) => (values[s] - values[fittedTo[i]]) / (errors[s] - errors[fittedTo[i]]));
  const steady = slopes.length >= STEADY_STEPS && slopes.every((slope) => Math.abs(slope - fitted) <= TOLERANCE);
  return Math.abs(fitted - claimed) > TOLERANCE + (steady ? TOLERANCE : WANDER / span)
    ? { verdict: "fails", fitted, fittedTo }
    : { verdict: "undecided", fitted, fittedTo, remark: "too short a run to tell" };
}
