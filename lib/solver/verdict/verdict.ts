// What a point is. The verdict knows the problem, the point and its multipliers, and nothing of the run that found them.
// docs/algorithm.md states it in the order of this file.
import { NOISE } from "../../model/derivatives/codes.js";
import { ProductSystem } from "../quasi-newton/product-system.js";
import type { Workspace } from "../newton/workspace.js";
import type { Functions } from "../problem/functions.js";
import type { ResidualsFields } from "../routines.js";
import * as tuning from "../tuning.js";
import { ActiveSystem } from "./active-system.js";
import { objectionToBox } from "./backward-error.js";
import { objectionToCallbacks } from "./callbacks.js";
import type { Evidence, Objection } from "./findings.js";
import { Refinement } from "./refinement.js";
import { residualsAt } from "./residuals.js";
import { objectionDownValley } from "./valley.js";
import { objectionAlong } from "./witnesses.js";

/** A point, with the multipliers of its variables and then of its rows. All is in the user's units, for the minimised objective. */
export interface Verdict {
  /** The point that the verdict speaks of: the given one, or where Newton's method has taken it. */
  x: Float64Array;
  multipliers: Float64Array;
  objective: number;
  residuals: ResidualsFields;
  /** The least tolerance that the evidence of a solution meets. Without such evidence, Infinity. */
  error: number;
  /** Exactly one of these is present. */
  evidence?: Evidence;
  objection?: Objection;
  /** With evidence of a solution: how far each variable may be from it. Infinite for one that the problem does not determine. */
  errors?: Float64Array;
  /** Present if L has a direction that is flat or curves downwards. The point then may be a saddle, or is known to be one. */
  curvature?: "flat" | "negative" | "saddle";
}

/** What one run of Newton's method has found. A point z holds x and then the rows' multipliers. */
interface Refined {
  /** Where the steps ended, if they shrank to rounding. */
  settled?: Verdict;
  /** Whether that is a strict local minimum, and whether it is a saddle at which every multiplier is unique and not 0. */
  strict: boolean;
  saddle?: boolean;
  /** Where the first step led. */
  next: Float64Array;
  errors: Float64Array;
  side: Int32Array;
  /** A direction in which nothing holds x, and the variables that have a part in it. */
  drift?: Float64Array;
  /** Whether L curves upwards along the active constraints, or is flat. */
  definite?: boolean;
}

export class Judge {
  readonly refinement: Refinement;
  readonly system: ActiveSystem;
  readonly functions: Functions;

  /** It borrows the workspace's matrix, and the functions' probe and multipliers. */
  constructor(
    workspace: Workspace,
    private readonly sizes: Float64Array,
    private readonly violationTolerance = Infinity,
  ) {
    this.functions = workspace.program.functions;
    this.system = this.functions.products ? new ProductSystem(workspace) : new ActiveSystem(workspace);
    this.refinement = new Refinement(this.system);
  }

  /**
   * Whether x, with the rows' multipliers y, is a solution: to the tolerance, or failing that to OPTIMAL_ERROR.
   * Undefined if the point cannot be evaluated.
   */
  judge(x: Float64Array, y: Float64Array, tolerance: number): Verdict | undefined {
    const { functions, refinement, system } = this;
    const given = this.begin(x, y);
    if (!given) return undefined;
    const traces = refinement.withTraces();
    if (traces) this.begin(traces, y);

    // 1. Newton's method contracts. A shift lets it do so where the matrix is singular, but hides an ill-conditioned one.
    let found = this.refine(tuning.VERDICT_SHIFT);
    const isDoubtful = !found.settled || found.drift || found.saddle;
    const unshifted = isDoubtful ? this.refine(functions.quadratic ? tuning.LEAST_SHIFT : 0) : undefined;
    if (unshifted?.strict) found = unshifted;
    const errorOf = ({ residuals: { primal, dual, violation } }: Verdict): number =>
      violation <= this.violationTolerance ? Math.max(primal, dual, Number.EPSILON) : Infinity;
    const isGood = found.settled && errorOf(found.settled) <= tolerance;
    const points = [found.settled, isGood ? undefined : this.measure(traces ?? x, y, true), given];
    const within = (level: number): Verdict | undefined => points.find((point) => point && errorOf(point) <= level);
    const verdict = within(tolerance) ?? within(tuning.OPTIMAL_ERROR);
    if (!verdict) return { ...given, objection: { kind: "residuals", slot: given.residuals.unbalanced } };
    const settled = verdict === found.settled;
    const z = verdict.multipliers.slice();
    z.set(verdict.x);
    if (!settled) found = this.survey(z, found.next);
    system.side.set(found.side);

    // A variable may be on its way to 0 only if Newton's step takes it that way.
    const isAway = (j: number): boolean => j < x.length && Math.abs(z[j]) > tuning.NEAR_ZERO * this.sizes[j];
    const flees = (j: number): boolean => !settled && isAway(j) && Math.abs(found.next[j]) > Math.abs(z[j]);
    const reach = found.errors.map((error, b) => (flees(b) ? Math.min(error, Math.abs(z[b]) / 2) : error));

    // 2. A quadratic programme has no tail and no pole. 3. Any other problem must have a small backward error.
    let objection: Objection | undefined;
    let evidence: Evidence = { kind: "newton" };
    let error = errorOf(verdict);
    // The default tolerance is always among the levels, so that what passes there passes at any looser one.
    const wanted = [tolerance, tuning.SLIGHT * tuning.OPTIMAL_ERROR, Infinity].sort((a, b) => a - b);
    const levels = new Set(wanted.map((level) => Math.min(Math.max(level, error), tuning.OPTIMAL_ERROR)));
    for (const level of found.strict ? [] : levels) {
      const radius = Math.sqrt(level);
      const balanced = functions.quadratic && (settled || this.isBalanced(verdict, radius));
      const box = { reach, radius, settled, lenient: level === tuning.OPTIMAL_ERROR };
      const fault =
        !balanced && (this.objectionToObjective(verdict, found, radius) ?? objectionToBox(refinement, z, box));
      // The tighter box names a fault more exactly.
      objection = fault ? (objection ?? fault) : undefined;
      if (fault) continue;
      const convex = balanced && this.isConvex();
      if (found.drift && !(convex && settled)) objection = objectionAlong(refinement, z, found.drift);
      evidence = convex ? { kind: "convex" } : { kind: "backward error", radius };
      error = Math.max(error, level);
      break;
    }
    objection = objectionToCallbacks(functions, verdict.x) ?? objection;
    if (objection) return { ...verdict, objection };
    const errors = found.errors.slice(0, x.length);
    // Until Newton's method settles, an error in one variable may yet pass to any other.
    const unit = system.view(system.fields.unit);
    const shared = settled ? 0 : errors.reduce((most, entry, j) => Math.max(most, entry / unit[j]), 0);
    errors.forEach((entry, j) => (errors[j] = found.drift?.[j] ? Infinity : Math.max(entry, shared * unit[j])));
    const isFlat = !settled || found.drift !== undefined || functions.evaluator.kinks(x, found.errors).length > 0;
    const curvature = found.definite ? (isFlat ? "flat" : undefined) : unshifted?.saddle ? "saddle" : "negative";
    if (!found.strict && !functions.quadratic && (found.drift || !settled))
      objection = objectionDownValley(this, z, found.drift ?? x.map((_, j) => found.next[j] - z[j]));
    if (objection) return { ...verdict, objection };
    return {
      ...verdict,
      evidence,
      error,
      errors,
      curvature: evidence.kind === "backward error" ? curvature : undefined,
    };
  }

  /** Measures a point, and makes it the one from which Newton's method begins. */
  begin(x: Float64Array, y: Float64Array): Verdict | undefined {
    const given = this.measure(x, y);
    if (given) this.refinement.begin(this.functions.rowMultipliers, this.functions.sign, this.sizes);
    return given;
  }

  /** The residuals at a point, which leaves the probe there. With `clamped`, x is first moved within its bounds. */
  measure(x: Float64Array, y: Float64Array, clamped = false, rounded = false): Verdict | undefined {
    const { functions, refinement } = this;
    const { probe, routines, model, multipliers, rowMultipliers } = functions;
    probe.x.set(x);
    if (clamped) routines.clampToBounds(model, probe.record);
    if (!functions.sample()) return undefined;
    rowMultipliers.set(y);
    if (rounded) routines.measureAllowance(model, probe.record, multipliers, refinement.spare);
    const residuals = residualsAt(functions, probe, rounded ? refinement.spare : 0);
    const point = { x: probe.x.slice(), multipliers: this.system.view(multipliers).slice() };
    return { ...point, objective: functions.sign * probe.objective, residuals, error: Infinity };
  }

  private refine(shift: number): Refined {
    const { functions, refinement, system } = this;
    const { routines, evaluator, problem } = functions;
    const convergence = refinement.converge(shift);
    const next = refinement.firstPoint.slice();
    const found: Refined = { strict: false, next, errors: next, side: system.side.slice() };
    if (convergence === "unsettled") return found;
    const z = system.view(refinement.vectors.z);
    const [x, y] = [z.subarray(0, problem.n), z.subarray(problem.n)];
    // After a step far longer than x, the matrix is that of another place, and its short steps show nothing.
    const given = system.view(refinement.vectors.given);
    const longest = (j: number): number => tuning.LONGEST_STEP * Math.max(Math.abs(given[j]), this.sizes[j]);
    if (!functions.quadratic && x.some((entry, j) => Math.abs(entry - given[j]) > longest(j))) return found;
    found.errors = this.errors();
    found.settled = this.measure(x, y, false, true);
    // Rounding excuses only the part of the gradient that a change of x could remove. The shift has left the rest.
    const shifted = shift === tuning.VERDICT_SHIFT;
    const left = shifted ? routines.leftByShift(refinement.record, shift) : 0;
    if (left > tuning.OPTIMAL_ERROR * found.settled!.residuals.slope) found.settled = undefined;

    // x may leave a constraint whose multiplier is 0, so such constraints have no say in whether it is held.
    const weak = routines.weakSlots(refinement.record, -1, 0);
    const regular = weak === 0 || refinement.factor(shift);
    if (regular && shifted) found.drift = this.drift();
    const held = regular && !found.drift && refinement.returns();
    if (regular && !held) found.drift ??= this.looseVariables();
    found.definite = system.definite;
    const isolated = held && convergence === "exact" && evaluator.kinks(x, found.errors).length === 0;
    found.strict = isolated && system.definite;
    found.saddle = isolated && !system.definite && weak === 0;
    return found;
  }

  /** What can be said of a point z from which Newton's method does not settle, and whose first step leads to `next`. */
  survey(z: Float64Array, next: Float64Array): Refined {
    const { functions, refinement, system } = this;
    const { routines } = functions;
    const { record, vectors } = refinement;
    system.view(vectors.z).set(z);
    refinement.evaluate();
    routines.guessSides(record);
    const side = system.side.slice();
    const step = next.map((entry, b) => entry - z[b]);
    system.view(vectors.spread).set(step.map((entry) => tuning.SLOW_STEPS * Math.abs(entry)));
    routines.multiplySizes(system.record, vectors.spread, vectors.followingSpread);
    routines.weakSlots(record, -1, tuning.OPTIMAL_ERROR);
    const drift = refinement.factor(tuning.VERDICT_SHIFT) ? this.drift() : undefined;
    const errors = this.errors();
    system.side.set(side);
    return { strict: false, next, errors, side, drift, definite: system.definite };
  }

  /** Next to a pole, or far down a tail, the objective is not settled: its rounding changes it, or a slight move of x. */
  private objectionToObjective(
    verdict: Verdict,
    { drift, errors, next }: Refined,
    radius: number,
  ): Objection | undefined {
    const { x, multipliers, objective, residuals } = verdict;
    const allowed = tuning.NEARLY_OPTIMAL * Math.max(1, Math.abs(objective));
    const gains = (entry: number, j: number): boolean =>
      this.system.side[j] === 0 &&
      Math.abs(multipliers[j]) * Math.min(errors[j] / tuning.SLOW_STEPS, radius * Math.abs(entry)) > allowed;
    // Constraints that hold only in the limit have huge multipliers, and a slight violation is then worth the whole objective.
    const share = radius < tuning.NEAR_ZERO ? radius / tuning.SLOW_STEPS : tuning.SLIGHT;
    if (residuals.unearned > share * Math.max(1, Math.abs(objective)))
      return { kind: "unsettled", slot: residuals.violated };
    // Down a valley without end, Newton's step stays as long as x and points outwards, or nothing holds x at all.
    const { curvedVariables: curved, problem, linear } = this.functions;
    const slot = x.findIndex((entry, j) => {
      const growth = Math.abs(entry) / Math.max(this.sizes[j], Math.abs(problem.start[j]));
      if (!curved[j] || this.system.side[j] !== 0 || growth <= 1) return false;
      const isLong = errors[j] > Math.abs(entry) && next[j] / entry > 1;
      if (isLong && Math.abs(multipliers[j] * (next[j] - entry)) > tuning.SLIGHT * Math.abs(objective)) return true;
      const far = residuals.violation > 0 ? tuning.LEAP : tuning.GROWTH_MARK ** 2;
      return (isLong || !!drift?.[j]) && growth > far && !linear;
    });
    if (slot >= 0) return { kind: "unsettled", slot: residuals.violation > 0 ? residuals.violated : slot };
    if (residuals.slackness > allowed || x.some(gains)) return { kind: "pole" };
    if ((this.refinement.objectiveNoise * Number.EPSILON) / NOISE <= allowed) return undefined;
    return drift ? { kind: "runs off", slot: drift.findIndex((part) => part !== 0) } : { kind: "pole" };
  }

  /** How far each entry of the refined z may be from the solution. */
  errors(): Float64Array {
    const { refinement } = this;
    this.functions.routines.writeErrors(refinement.record, tuning.KICK_SHARE, refinement.spare);
    return this.system.view(refinement.spare).slice();
  }

  /** A direction of the null space in which x moves, with 0 for each variable that does not. */
  private drift(): Float64Array | undefined {
    return this.refinement.findDrift() ? this.partsAbove(tuning.CONTRACTED) : undefined;
  }

  /** After a kick that has not been undone, its larger parts. */
  private looseVariables(): Float64Array | undefined {
    const { functions, system, refinement } = this;
    const length = functions.routines.lengthOf(system.record, refinement.drift, functions.problem.n);
    return this.partsAbove(tuning.NEAR_ZERO * length);
  }

  private partsAbove(least: number): Float64Array | undefined {
    const { system, refinement, functions } = this;
    const unit = system.view(system.fields.activeUnit);
    const parts = system.view(refinement.drift).subarray(0, functions.problem.n);
    const drift = parts.map((part, j) => (Math.abs(part) > least * unit[j] ? part : 0));
    return drift.some((part) => part !== 0) ? drift : undefined;
  }

  /** Whether the residuals are small in the matrix's own units too, each beside the largest term of its kind. */
  private isBalanced({ x, multipliers }: Verdict, radius: number): boolean {
    const { functions, system } = this;
    const { valueSize, multiplierSize, unit: units } = system.fields;
    const [lower, upper, unit] = [functions.lower, functions.upper, units].map((vector) => system.view(vector));
    const { rows } = functions.sample(x)!;
    return multipliers.every((multiplier, b) => {
      const [value, valueUnit] = b < x.length ? [x[b], unit[b]] : [rows[b - x.length], 1 / unit[b]];
      const [below, above] = [value - lower[b], upper[b] - value].map((gap) => gap / valueUnit / valueSize);
      const pull = (Math.abs(multiplier) * valueUnit) / multiplierSize;
      const slackness = lower[b] === upper[b] ? 0 : pull * Math.min(1, multiplier > 0 ? below : above);
      return !(Math.max(-below, -above, slackness) > tuning.SLIGHT * radius);
    });
  }

  /** Whether ∇²L is positive semidefinite, but for rounding. */
  private isConvex(): boolean {
    const { functions, system, refinement } = this;
    const { n } = functions.problem;
    const side = system.side.slice();
    system.side
      .fill(0)
      .forEach((_, j) => j < n && functions.problem.lower[j] === functions.problem.upper[j] && (system.side[j] = 1));
    const convex = functions.evaluator.objectiveDegree < 2 || (refinement.factor(tuning.NEGLIGIBLE) && system.definite);
    system.side.set(side);
    return convex;
  }
}
