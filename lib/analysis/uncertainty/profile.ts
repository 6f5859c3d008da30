// Profile intervals: the values at which a quantity can be held, with the rest fitted again, before the fit is too bad.
// How bad it is, is measured by τ = √deviance / σ, which for a linear model is the distance in standard errors.
import type { Problem } from "../../model/problem.js";
import type { SparseVector } from "../../model/quantities.js";
import { solve } from "../../solver/solve.js";
import { claimsOptimum } from "../../support/words.js";
import { dot } from "../certificate/linearisation.js";
import type { Estimate } from "./estimate.js";

/** A variable, or a function of the variables. */
export interface Subject {
  name: string;
  gradient: SparseVector;
  /** Its bounds. */
  range: [number, number];
  valueAt(x: ArrayLike<number>): number;
  /** The problem in which it is held at a value. Callbacks cannot be given another equation, so a formula may lack this. */
  heldAt?(value: number): Problem;
}

/** The quadratic picture is poor where it misplaces an end of an interval by more than this part of its distance. */
const POOR = 0.2;
/** A profile that is still open this many first steps away is taken to stay so. */
const FARTHEST = 1e8;
const NEAR_ZERO = 1e-3;
const RETREAT = 0.01;
const MOST_SOLVES = 80;
const ACCURACY = 1e-7;
/** A deviance below minus this, in units of σ², is a better fit and not rounding. */
const BETTER = 1e-3;

/** The fit with a quantity held at a value. `rise` is its deviance over σ², or NaN if no feasible point was found. */
function refit({ sigma, deviance }: Estimate, subject: Subject, value: number, start: number[]) {
  const fit = solve(subject.heldAt!(value).with({ start }));
  const isFeasible = claimsOptimum(fit) || (fit.status !== "error" && fit.residuals.primal <= ACCURACY);
  return { fit, rise: isFeasible ? deviance(fit.x) / sigma ** 2 : NaN };
}

/**
 * Whether value ± q · error can be believed: whether τ is near q at both ends. A step straight along the valley of the
 * quadratic picture mostly shows that. Where it does not, the valley may only be curved, and a solve decides.
 */
export function isQuadratic(estimate: Estimate, subject: Subject, q: number): boolean {
  const { problem, x, spread, sigma, deviance, active } = estimate;
  const loadings = spread.loadings(subject.gradient);
  const size = Math.sqrt(dot(loadings, loadings));
  const value = subject.valueAt(x);
  const { linearRows } = problem.evaluator();
  const staysFeasible = active.every(({ constraint: { of, index } }) => of === "variable" || linearRows[index]);
  const isNear = (ratio: number) => Math.abs(ratio - 1) <= POOR;
  return [-q * sigma, q * sigma].every((distance) => {
    const end = value + distance * size;
    if (end < subject.range[0] || end > subject.range[1]) return false;
    const at = spread.change(loadings.map((entry) => (distance * entry) / size)).map((change, j) => x[j] + change);
    const reached = (subject.valueAt(at) - value) / (distance * size);
    if (staysFeasible && isNear((reached * q * sigma) / Math.sqrt(deviance(at)))) return true;
    return subject.heldAt !== undefined && isNear(q / Math.sqrt(refit(estimate, subject, end, x).rise));
  });
}

/**
 * The interval in which τ ≤ q. `step` is a guess at its half-width, and `warn` is told what casts doubt on it. A quantity
 * that is not determined has only the ends that solves can show, since along its valley the others soon overflow.
 */
export function profileInterval(
  estimate: Estimate,
  subject: Subject,
  q: number,
  step: number,
  warn: (sentence: string) => void,
): [number, number] {
  const { x } = estimate;
  const centre = subject.valueAt(x);
  const { state } = estimate.spread.scatterOf(subject.gradient);
  const isUndetermined = state === "undetermined";
  const end = (direction: 1 | -1): number => {
    const limit = subject.range[(direction + 1) / 2];
    let inside = { value: centre, excess: -q, x, isFlat: true };
    let outside: { value: number; excess: number; isSure: boolean } | undefined;
    let [distance, lastMoved] = [step, 0];
    for (let solves = 0; solves < MOST_SOLVES; solves++) {
      let value = centre + direction * distance;
      if (outside) {
        const part = outside.excess < Infinity ? inside.excess / (inside.excess - outside.excess) : 0.5;
        // Where the model is level at the solution, the first step can be too long by many powers of ten.
        const isNearCentre = (inside.value - centre) / (outside.value - centre) < RETREAT ** 2;
        const isFarOut = isNearCentre && (part < RETREAT || outside.excess === Infinity);
        value = inside.value + (isFarOut ? RETREAT : part) * (outside.value - inside.value);
      } else if (direction * (inside.value - limit) >= 0) return limit;
      else if (distance > FARTHEST * step) return limit;
      else {
        if (direction * (value - limit) > 0) value = limit;
        // Many models have a pole near 0, beyond which they fit well again, so the search stops there on its way.
        const stop = NEAR_ZERO * centre;
        if ((value - stop) * (inside.value - stop) < 0) value = stop;
      }

      const { fit, rise } = refit(estimate, subject, value, inside.x);
      const isSure = claimsOptimum(fit) || fit.status === "infeasible";
      if (isUndetermined && !isSure && !(rise < q * q)) return limit;
      if (rise < -BETTER)
        warn(
          `The profile of "${subject.name}" found a better fit than this solution, which is therefore only a local optimum.`,
        );
      const excess = Number.isNaN(rise) ? Infinity : Math.sqrt(Math.max(rise, 0)) - q;
      // The Illinois rule: an end that stays twice counts for half, so that both ends close in.
      const moved = excess < 0 ? -1 : 1;
      if (outside && moved === lastMoved) (moved < 0 ? outside : inside).excess /= 2;
      lastMoved = moved;
      if (excess < 0) inside = { value, excess, x: fit.x, isFlat: rise < BETTER };
      else outside = { value, excess, isSure };
      distance *= Math.min(4, Math.max(1.2, (1.1 * q) / (excess + q)));

      const width = ACCURACY * Math.abs(value - centre) + 2 * Number.EPSILON * Math.abs(value);
      const isClosed = outside && Math.abs(outside.value - inside.value) <= width;
      if (Math.abs(excess) > ACCURACY * q && !isClosed) continue;
      // A profile that leaps from flat to bad shows where the solver lost the valley, and not where the valley ends.
      if (isUndetermined && isClosed && inside.isFlat && outside!.excess < Infinity) return limit;
      if (isClosed ? !outside!.isSure : !claimsOptimum(fit))
        warn(
          `At an end of the profile interval of "${subject.name}" the fit could not be solved, so the interval may be too short.`,
        );
      return value;
    }
    if (isUndetermined) return limit;
    if (state === "held" && inside.value === centre) return centre;
    warn(`An end of the profile interval of "${subject.name}" was not found.`);
    return NaN;
  };
  return [end(-1), end(1)];
}
