import type { Address, Heap, Reals } from "../../support/wasm.js";
import type { Functions } from "../problem/functions.js";
import { readRefinement, readStepReview, type RefinementFields, type Routines } from "../routines.js";
import { dot } from "../quasi-newton/vectors.js";
import * as tuning from "../tuning.js";
import type { ActiveSystem } from "./active-system.js";

/**
 * How Newton's method ended.
 * - "exact": its steps shrank to rounding, with every active variable on its bound and every sign right.
 * - "inside": the same, but the active variables had to stay a hair inside, since their bounds cannot be evaluated.
 */
export type Convergence = "exact" | "inside" | "unsettled";

/**
 * Newton's method on the active constraints, from a given point and with the matrix of that point. Whether it contracts
 * depends neither on units nor on origins. Its vectors are described in assembly/verdict/refinement.ts.
 */
export class Refinement {
  readonly record: Address<"Refinement">;
  readonly vectors: RefinementFields;
  /** The objective's weight in L: the sign that makes it one to minimise, or 0 where the violation is minimised. */
  weight = NaN;
  /** From the last `converge`: where the first step led, and the sides that it had. */
  readonly firstPoint: Float64Array;
  /** The magnified rounding error of the objective. */
  objectiveNoise = NaN;
  /** Spare vectors. `drift` is where `returns` and `findDrift` leave a direction in which the point is not held. */
  readonly drift: Reals;
  readonly spare: Reals;
  private readonly functions: Functions;
  private readonly heap: Heap<Routines>;
  private readonly routines: Routines;

  constructor(readonly system: ActiveSystem) {
    const { heap, routines } = (this.functions = system.functions);
    this.heap = heap;
    this.routines = routines;
    this.record = routines.refinementOf(system.record);
    this.vectors = readRefinement(heap, this.record);
    this.drift = heap.blank(system.slots);
    this.spare = heap.blank(system.slots);
    this.firstPoint = new Float64Array(system.slots);
  }

  /** Begins at the functions' probe, which must be evaluated, with the rows' multipliers y. */
  begin(y: Float64Array, weight: number, sizes: Float64Array): void {
    const { functions, heap, routines, record, system, vectors } = this;
    const { probe, problem, evaluator, rowWeights } = functions;
    this.weight = weight;
    const z = system.view(vectors.z);
    z.set(probe.x);
    z.set(y, problem.n);
    system.view(vectors.given).set(z);
    routines.takeSample(record, probe.record, weight);
    routines.divide(functions.rowWeightsAddress, (vectors.z + 8 * problem.n) as Reals, -1, rowWeights.length);
    system.place(weight);
    system.view(this.spare).set(sizes);
    const gradient = weight === 0 ? 0 : probe.gradientAddress;
    routines.balance(system.record, probe.record, vectors.z, this.spare, gradient, vectors.terms);

    const end = routines.heapEnd();
    const pairs = evaluator.perturb ? heap.blank(2 * system.slots + 2) : 0;
    this.objectiveNoise = 0;
    if (pairs) {
      routines.writePairs(record, weight, pairs);
      const swept = heap.reals(pairs, 2 * system.slots + 2);
      evaluator.perturb!(swept);
      for (const draw of swept.subarray(-2))
        this.objectiveNoise = Math.max(this.objectiveNoise, Math.abs(draw - probe.objective));
    } else this.addHiddenTerms();
    this.objectiveNoise = Math.max(this.objectiveNoise || 0, tuning.LEVEL_ROUNDING * Math.abs(probe.objective));
    routines.takeNoise(record, pairs);
    routines.releaseTo(end);
  }

  /**
   * A term such as x log x keeps its variable off its bound, but the answer may be a trace that a search would take
   * long to reach. Newton's step in the logarithm of the distance finds it at once. Returns x, if that moves any entry.
   */
  withTraces(): Float64Array | undefined {
    const { functions, system, vectors } = this;
    const { lower, upper } = functions.problem;
    const guarded = functions.evaluator.domainVariables;
    if (!functions.problem.expressions || !guarded.includes(1)) return undefined;
    const { valueSize, unit: units } = system.fields;
    const [z, pull, unit] = [vectors.z, vectors.follows, units].map((vector) => system.view(vector));
    const curvature = functions.curvatureSizes();
    let x: Float64Array | undefined;
    for (let j = guarded.indexOf(1); j >= 0; j = guarded.indexOf(1, j + 1)) {
      const bound = pull[j] > 0 ? lower[j] : upper[j];
      const step = pull[j] / (curvature[j] * (z[j] - bound));
      const isTrace = Math.abs(z[j] - bound) <= tuning.NEAR_ZERO * valueSize * unit[j];
      if (isTrace && step > tuning.NEAR_ZERO && Math.exp(-step) > tuning.SMALLEST_FACTOR)
        (x ??= z.slice(0, lower.length))[j] = bound + (z[j] - bound) * Math.exp(-step);
    }
    return x;
  }

  /** Guesses the active constraints, and takes Newton steps on them. Where a sign comes out wrong, it begins again with another set. */
  converge(shift: number): Convergence {
    this.routines.guessSides(this.record);
    for (let round = 1, changed = Infinity; ; round++) {
      const ending = this.stepOnSet(shift, round === 1);
      if (typeof ending !== "number") return ending;
      if (round === tuning.MOST_ACTIVE_SETS || ending > changed) return "unsettled";
      changed = ending;
    }
  }

  /**
   * Moves x by a step that rounding errors could cause, magnified, and says whether the next Newton step undoes that.
   * It does not where the matrix is singular but for rounding, or where rounding is all that there is of the gradient.
   */
  returns(): boolean {
    const { routines, system, vectors, drift, spare } = this;
    const { slots, record } = system;
    const { n } = this.functions.problem;
    const z = system.view(vectors.z);
    const settled = z.slice();
    const kicks = [vectors.kicks, (vectors.kicks + 8 * slots) as Reals];
    const [first, second] = kicks.map((kick) => routines.lengthOf(record, kick, n));
    routines.divide(drift, kicks[first > second ? 0 : 1], 1, slots);
    if (system.shift < tuning.VERDICT_SHIFT) {
      // The errors of a sum of squares have no part along its null space, so they would not show one.
      routines.writeRandomStep(record, spare);
      routines.weighByShift(record, spare, this.noiseLength() * tuning.CONTRACTED || 1);
      system.solve(spare);
      routines.combine(drift, drift, 1, spare, slots);
    }
    const length = (step: Reals): number => routines.lengthOf(record, step, n);
    const allowed =
      length(drift) / 4 + tuning.CONTRACTED * length(vectors.longest) + Number.EPSILON * length(vectors.z);
    return [1, -1].every((sense) => {
      routines.combine(vectors.z, vectors.z, sense, drift, slots);
      const evaluable = this.evaluate();
      routines.writeResiduals(this.record, spare);
      system.solve(spare);
      routines.combine(spare, spare, 1, vectors.z, slots);
      z.set(settled);
      routines.combine(spare, spare, -1, vectors.z, slots);
      return evaluable && length(spare) <= allowed;
    });
  }

  /** Leaves in `drift` a random direction of the null space, of a length near 1 in the factors' units. False if there is none. */
  findDrift(): boolean {
    this.routines.writeRandomStep(this.system.record, this.drift);
    return this.system.projectOnNullSpace(this.drift, tuning.CONTRACTED) > tuning.CONTRACTED;
  }

  /** Factors the matrix of the present sides, and finds the steps that the noise would cause. */
  factor(shift: number): boolean {
    const { routines, system, vectors } = this;
    routines.divide(vectors.kicks, vectors.noise, 1, 2 * system.slots);
    if (!system.factor(shift, vectors.kicks, this.spare)) return false;
    if (shift === tuning.LEAST_SHIFT && this.measureWeakest()) {
      routines.divide(vectors.kicks, vectors.noise, 1, system.slots);
      system.solve(vectors.kicks);
    }
    system.solve((vectors.kicks + 8 * system.slots) as Reals);
    return true;
  }

  /**
   * The Hessian of a sum of squares has lost twice as many digits as its gradients have. So in a quadratic programme, the
   * curvature along the flattest direction is measured by a difference of gradients. False if there is none to be had.
   */
  private measureWeakest(): boolean {
    const { functions, system } = this;
    if (!this.findDrift()) return false;
    const { valueSize, activeUnit } = system.fields;
    const [x, drift, unit] = [this.vectors.given, this.drift, activeUnit].map((v) =>
      system.view(v).subarray(0, functions.problem.n),
    );
    const length = Math.sqrt(drift.reduce((sum, entry, j) => sum + (entry / unit[j]) ** 2, 0));
    const direction = drift.map((entry) => entry / length);
    const [behind, ahead] = [-valueSize, valueSize].map((t) => {
      const gradient = functions.sample(x.map((entry, j) => entry + t * direction[j]))?.gradient;
      return gradient ? dot(gradient, direction) : NaN;
    });
    const curvature = (this.weight * (ahead - behind)) / (2 * valueSize);
    if (!(curvature > tuning.LEAST_CURVATURE)) return false;
    system.weakest = { direction, weight: 1 / curvature - 1 / (curvature + system.shift) };
    return true;
  }

  /** Puts the functions' probe at z. False if it cannot be evaluated there. */
  evaluate(): boolean {
    const { functions } = this;
    functions.probe.x.set(this.heap.reals(this.vectors.z, functions.problem.n));
    // Callbacks are never called outside their bounds.
    if (!functions.problem.expressions) this.routines.clampToBounds(functions.model, functions.probe.record);
    if (!functions.sample()) return false;
    this.routines.takeSample(this.record, functions.probe.record, this.weight);
    return true;
  }

  /** Returns how the steps ended, or else how many slots have changed sides. */
  private stepOnSet(shift: number, first: boolean): Convergence | number {
    const { routines, record, system, vectors } = this;
    if (first) this.firstPoint.set(system.view(vectors.given));
    if (!this.factor(shift)) return "unsettled";
    routines.pin(record, 0);
    const exact = this.evaluate();
    if (!exact) routines.pin(record, tuning.SHRINK);
    if (!exact && !this.evaluate()) return "unsettled";
    for (let count = 0, last = Infinity; count < tuning.MOST_NEWTON_STEPS; count++) {
      routines.writeResiduals(record, vectors.step);
      system.solve(vectors.step);
      if (first && count === 0) {
        routines.combine(this.spare, vectors.z, 1, vectors.step, system.slots);
        this.firstPoint.set(system.view(this.spare));
      }
      const { unsettled, changed } = readStepReview(this.heap, routines.reviewStep(record, true));
      if (changed > 0) return changed;
      const length = routines.lengthOf(system.record, vectors.step, system.slots);
      routines.takeStep(record, unsettled === 0);
      if (!this.evaluate()) break;
      if (unsettled === 0) return exact ? "exact" : "inside";
      if (count > 1 && !(length < last / 2)) break;
      last = length;
    }
    return "unsettled";
  }

  private noiseLength(): number {
    const { system } = this;
    const unit = system.view(system.fields.activeUnit);
    return system.view(this.vectors.noise).reduce((most, noise, b) => Math.max(most, Math.abs(noise) * unit[b]), 0);
  }

  /**
   * The terms of callbacks cannot be seen. They are taken to be no smaller than at the start, and a finite difference
   * magnifies those of the values.
   */
  private addHiddenTerms(): void {
    const { functions, system, vectors } = this;
    const { problem, probe, hessianEntries, hessianPattern, differenced } = functions;
    const terms = system.view(vectors.terms);
    const { row, column } = hessianPattern;
    hessianEntries.forEach((entry, e) => {
      if (row[e] === column[e] && Number.isFinite(entry)) terms[row[e]] += Math.abs(entry * problem.start[row[e]]);
    });
    let values = Math.abs(probe.objective);
    for (let i = 0; i < problem.m; i++) {
      terms[problem.n + i] += Math.abs(probe.rows[i]);
      values += Math.abs(functions.rowWeights[i]) * terms[problem.n + i];
    }
    if (differenced)
      probe.x.forEach((x, j) => (terms[j] += (tuning.DIFFERENCE_GAIN * values) / Math.max(1, Math.abs(x))));
  }
}
