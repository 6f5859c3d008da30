// What the verdict can find of a point, as plain data.

/** What a claim rests on. */
export type Evidence =
  /** Newton's method on the active constraints contracts to rounding, with the right signs and curvature: a strict local optimum. */
  | { kind: "newton" }
  /** The problem is a linear or convex quadratic programme, and its residuals are small in any units: a global optimum. */
  | { kind: "convex" }
  /** Each KKT condition holds exactly within this relative distance of the point, and no way downhill was found. */
  | { kind: "backward error"; radius: number }
  /** The linear constraints and the bounds, weighted by these multipliers and added, read 0 ≥ gap. */
  | { kind: "farkas"; multipliers: number[]; boundMultipliers: number[]; gap: number }
  /** Within the bounds, this constraint's body stays in a range that misses its limits. */
  | { kind: "range"; constraint: number; range: [number, number] }
  /** The squared violation, whose gradient has these weights of the constraints, has a local minimum above 0. */
  | { kind: "least violation"; multipliers: number[]; boundMultipliers: number[] }
  /** From the feasible point returned, the objective improves without limit along this direction, and nothing is in the way. */
  | { kind: "ray"; direction: number[] }
  /** The objective's values at feasible points, each a million times further out than the last. They show no limit. */
  | { kind: "descent"; objectives: number[] };

/**
 * Why a point is no solution. `slot` is the variable, or after the variables the row, that shows it.
 * - "residuals": the usual residuals are too large.
 * - "unsettled": they are small, but only because the slot's terms are.
 * - "underflow": those terms have underflowed.
 * - "pole": some function is not finite next to the point.
 * - "lower": a feasible point further along is lower.
 * - "saddle": the Lagrangian curves downwards along the active constraints.
 * - "runs off": the objective rises one way, and stays level the other.
 * - "rounded", "wrong slope": a callback's values are a staircase, or its derivatives disagree with them.
 */
export interface Objection {
  kind: "residuals" | "unsettled" | "underflow" | "pole" | "lower" | "saddle" | "runs off" | "rounded" | "wrong slope";
  slot?: number;
  /** The height of a staircase's steps. */
  step?: number;
}
