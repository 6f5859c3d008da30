import type { MeritTerms } from "../method/merit-terms.js";
import type { Psi } from "../method/psi.js";
import { Point, type Program } from "./program.js";
import type { Sides } from "./sides.js";
import { largest, subtractTransposed } from "./vectors.js";
import { T } from "./tune.js";

/** Where the iteration stands. Arrays of multipliers have one entry for each side. */
export class State {
  point: Point;
  /** The point that a line search is trying. */
  trial: Point;
  /** The running multipliers. */
  readonly y: Float64Array;
  /** The multipliers (λ, ν) that define 𝓛_k. */
  readonly anchor: Float64Array;
  k = 1;
  /** The equations' k over the inequalities'. */
  equationWeight = 1;
  /** The weight of the classical barrier on the kept sides. */
  mu = 0;

  /** From `measure`: c(x) and g(x); y summed by variable and row; and the merit. */
  readonly c: Float64Array;
  readonly multipliers: Float64Array;
  terms: MeritTerms = { stationarity: 0, inequalities: 0, equations: 0, complementarity: 0, negativity: 0 };
  merit = Infinity;
  violation = Infinity;
  /** The larger of the violation and the complementarity that k governs, which leaves out the kept sides'. */
  primalError = Infinity;

  /** From `linearise`: the updated multipliers ȳ of (11), and the weights D = −dȳ/dc. */
  readonly updated: Float64Array;
  readonly weights: Float64Array;
  /** The sum of the sizes of the terms in the last value of 𝓛_k, which bounds its rounding error. */
  magnitude = 0;
  private readonly residual: Float64Array;

  constructor(
    readonly program: Program,
    readonly sides: Sides,
    readonly psi: Psi,
    point: Point,
  ) {
    this.point = point;
    this.trial = new Point(program);
    this.trial.user.x.set(point.user.x);
    this.y = new Float64Array(sides.count);
    this.anchor = new Float64Array(sides.count);
    this.c = new Float64Array(sides.count);
    this.updated = new Float64Array(sides.count);
    this.weights = new Float64Array(sides.count);
    this.multipliers = new Float64Array(program.n + program.m);
    this.residual = new Float64Array(program.n);
  }

  /** Makes the trial point the current one. */
  swap(): void {
    const point = this.trial;
    this.trial = this.point;
    this.point = point;
  }

  /** The merit (16) at (x, y), with the largest complementarity term for their sum, so that it does not grow with p. */
  measure(): void {
    const { firstKept, firstEquation, count, slot, sign, limit } = this.sides;
    const { y, c, multipliers, residual } = this;
    const { body, gradient, jacobian } = this.point;
    const { n, jacobianPattern } = this.program;
    let inequalities = 0;
    let equations = 0;
    let complementarity = 0;
    let keptComplementarity = 0;
    multipliers.fill(0);
    for (let s = 0; s < count; s++) {
      const value = (c[s] = sign[s] * (body[slot[s]] - limit[s]));
      multipliers[slot[s]] += sign[s] * y[s];
      if (s >= firstEquation) equations = Math.max(equations, Math.abs(value));
      else if (s >= firstKept) keptComplementarity = Math.max(keptComplementarity, y[s] * value);
      else {
        if (-value > inequalities) inequalities = -value;
        complementarity = Math.max(complementarity, Math.abs(y[s] * value));
      }
    }
    for (let j = 0; j < n; j++) residual[j] = gradient[j] - multipliers[j];
    subtractTransposed(jacobianPattern, jacobian, multipliers, n, residual);
    const stationarity = largest(residual);
    this.violation = Math.max(inequalities, equations);
    this.primalError = Math.max(this.violation, complementarity);
    complementarity = Math.max(complementarity, keptComplementarity);
    this.terms = { stationarity, inequalities, equations, complementarity, negativity: 0 };
    this.merit = Math.max(stationarity, this.violation, complementarity);
  }

  /** Computes ȳ and D at a measured point. Returns how far y is from ȳ, in the units of the merit. */
  linearise(): number {
    const { firstKept, firstEquation, count } = this.sides;
    const { y, c, anchor, updated, weights, psi, k, mu } = this;
    let gap = 0;
    for (let s = 0; s < firstKept; s++) {
      const t = k * c[s];
      const slope = psi.first(t);
      const curvature = -k * psi.second(t);
      updated[s] = anchor[s] * slope;
      // Ours: linearising y/ψ′(kc) = λ instead of (21) multiplies D by y/ȳ. The two agree when y = ȳ.
      weights[s] = t > -0.5 && slope > 0 ? (y[s] * curvature) / slope : anchor[s] * curvature;
      if (weights[s] > 0)
        gap = Math.max(
          gap,
          (Math.abs(y[s] - updated[s]) / weights[s]) * Math.min(1, T.gapY ? Math.max(y[s], updated[s]) : updated[s]),
        );
    }
    for (let s = firstKept; s < firstEquation; s++) {
      updated[s] = mu / c[s];
      weights[s] = y[s] / c[s];
      gap = Math.max(gap, Math.abs(y[s] * c[s] - mu));
    }
    const weight = k * this.equationWeight;
    for (let s = firstEquation; s < count; s++) {
      updated[s] = anchor[s] - weight * c[s];
      weights[s] = weight;
      gap = Math.max(gap, Math.abs(y[s] - updated[s]) / weight);
    }
    return gap;
  }

  /** 𝓛_k of (8) at an evaluated point, plus the barrier of the kept sides. NaN or infinite beyond a kept side. */
  rescaledLagrangian({ body, objective }: Point): number {
    const { firstKept, firstEquation, count, slot, sign, limit } = this.sides;
    const { anchor, psi, k, mu } = this;
    const half = 0.5 * k * this.equationWeight;
    let sum = 0;
    let magnitude = Math.abs(objective);
    for (let s = 0; s < count; s++) {
      const c = sign[s] * (body[slot[s]] - limit[s]);
      let term;
      if (s < firstKept) term = (-anchor[s] * psi.value(k * c)) / k;
      else if (s < firstEquation) term = -mu * Math.log(c);
      else term = (half * c - anchor[s]) * c;
      sum += term;
      magnitude += Math.abs(term) + Math.abs(this.y[s] * limit[s]);
    }
    this.magnitude = magnitude;
    return objective + sum;
  }

  /** The largest violation at an evaluated point. */
  violationAt({ body }: Point): number {
    const { lower, upper } = this.program;
    let violation = 0;
    for (let b = 0; b < body.length; b++) violation = Math.max(violation, lower[b] - body[b], body[b] - upper[b]);
    return violation;
  }
}
