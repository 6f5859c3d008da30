import type { MeritTerms } from "../method/merit-terms.js";
import type { Psi } from "../method/psi.js";
import { Point, type Program } from "./program.js";
import type { Sides } from "./sides.js";
import { largest, subtract, subtractTransposed } from "./vectors.js";

/** 𝓛_k at a point, and the parts that the line search weighs apart. */
export interface Level {
  value: number;
  /** The value without the equations' terms. */
  withoutEquations: number;
  /** Σ |gⱼ| */
  equations: number;
  /** The sum of the sizes of the value's parts. */
  size: number;
}

/**
 * Where the iteration stands. Arrays of multipliers have one entry for each side.
 *
 * Here and elsewhere in the solver, each long loop has a small function of its own, and fractional fields start as NaN:
 * otherwise V8 compiles the hot code several times over, which is most of the time of a short run.
 */
export class State {
  point: Point;
  /** The point that a line search is trying. */
  trial: Point;
  /** The running multipliers. */
  readonly y: Float64Array;
  /** The multipliers (λ, ν) that define 𝓛_k. */
  readonly anchor: Float64Array;
  k = NaN;
  /** Ours: the equations have a k of their own, and inequality i has k · stretch[i]. */
  equationK = NaN;
  readonly stretch: Float64Array;
  /** Equations can take a far larger k, which only brings their rows closer to those of Newton's method on g = 0. */
  largestEquationK = 1e20;
  /** The weight of the classical barrier on the kept sides. */
  mu = NaN;

  /** From `measure`: c(x) and g(x); y summed by variable and row; and the merit. */
  readonly c: Float64Array;
  readonly multipliers: Float64Array;
  terms: MeritTerms = { stationarity: NaN, inequalities: NaN, equations: NaN, complementarity: NaN, negativity: 0 };
  merit = NaN;
  violation = NaN;
  /** The larger of the violation and the complementarity that k governs, which leaves out the kept sides'. */
  primalError = NaN;

  /** From `linearise`: the updated multipliers ȳ of (11), and the weights D = −dȳ/dc. */
  readonly updated: Float64Array;
  readonly weights: Float64Array;
  private readonly residual: Float64Array;
  private readonly trialC: Float64Array;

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
    this.stretch = new Float64Array(sides.firstKept).fill(1);
    this.c = new Float64Array(sides.count);
    this.trialC = new Float64Array(sides.count);
    this.updated = new Float64Array(sides.count);
    this.weights = new Float64Array(sides.count);
    this.multipliers = new Float64Array(program.n + program.m);
    this.residual = new Float64Array(program.n);
  }

  /** max(1, ‖x‖∞): the length by which steps are judged. */
  get size(): number {
    return Math.max(1, largest(this.point.body, this.program.n));
  }

  /** Makes the trial point the current one, and measures it. */
  moveToTrial(): void {
    const point = this.trial;
    this.trial = this.point;
    this.point = point;
    this.measure();
  }

  /** The merit (16) at (x, y), with the largest complementarity term for their sum, so that it does not grow with p. */
  measure(): void {
    const { sides, y, c, multipliers, residual, point } = this;
    const { firstKept, firstEquation, count } = sides;
    const { n, jacobianPattern } = this.program;
    sideValues(sides, point.body, c);
    sumBySlot(sides, y, multipliers);
    subtract(point.gradient, multipliers, residual);
    subtractTransposed(jacobianPattern, point.jacobian, multipliers, n, residual);

    const stationarity = largest(residual, n);
    const inequalities = deepest(c, 0, firstKept, 0);
    const equations = deepest(c, firstEquation, count, 1);
    const governed = largestProduct(y, c, 0, firstKept);
    const complementarity = Math.max(governed, largestProduct(y, c, firstKept, firstEquation));
    this.terms = { stationarity, inequalities, equations, complementarity, negativity: 0 };
    this.violation = Math.max(inequalities, equations);
    this.primalError = Math.max(this.violation, governed);
    this.merit = Math.max(stationarity, this.violation, complementarity);
  }

  /** Computes ȳ and D at a measured point. Returns how far y is from ȳ, in the units of the merit. */
  linearise(): number {
    return Math.max(this.lineariseInequalities(), this.lineariseKept(), this.lineariseEquations());
  }

  /** 𝓛_k of (8) at an evaluated point, plus the barrier of the kept sides. NaN or infinite beyond a kept side. */
  levelAt({ body, objective }: Point): Level {
    const { sides, trialC: c } = this;
    sideValues(sides, body, c);
    const rescaled = this.inequalityTerms(c);
    const barrier = this.mu === 0 ? 0 : -this.mu * sumOfLogs(c, sides.firstKept, sides.firstEquation);
    const penalty = this.equationTerms(c);
    const withoutEquations = objective + rescaled + barrier;
    const size = Math.abs(objective) + Math.abs(rescaled) + Math.abs(barrier) + Math.abs(penalty);
    const equations = sumOfProducts(c, sides.sign, sides.firstEquation);
    return { value: withoutEquations + penalty, withoutEquations, equations, size };
  }

  /** A bound on a level's rounding error. Each side's value is itself rounded, in proportion to its limit. */
  noiseOf({ size }: Level): number {
    return 10 * Number.EPSILON * (size + sumOfProducts(this.y, this.sides.limit, 0));
  }

  /** The largest violation at the point last given to `levelAt`. */
  get levelViolation(): number {
    const { firstEquation, count } = this.sides;
    return Math.max(deepest(this.trialC, 0, firstEquation, 0), deepest(this.trialC, firstEquation, count, 1));
  }

  private lineariseInequalities(): number {
    const { y, c, anchor, updated, weights, psi, stretch } = this;
    let gap = 0;
    for (let s = 0; s < stretch.length; s++) {
      const k = this.k * stretch[s];
      const t = k * c[s];
      const slope = psi.first(t);
      const curvature = -k * psi.second(t);
      updated[s] = anchor[s] * slope;
      // Ours: linearising y/ψ′(kc) = λ instead of (21) multiplies D by y/ȳ. The two agree when y = ȳ.
      const ratio = y[s] / slope;
      weights[s] = (t > -0.5 && ratio < Infinity ? ratio : anchor[s]) * curvature;
      const distance = (Math.abs(y[s] - updated[s]) / weights[s]) * Math.min(1, updated[s]);
      if (distance > gap && distance < Infinity) gap = distance;
    }
    return gap;
  }

  private lineariseKept(): number {
    const { y, c, updated, weights, mu } = this;
    let gap = 0;
    for (let s = this.sides.firstKept, end = this.sides.firstEquation; s < end; s++) {
      updated[s] = mu / c[s];
      weights[s] = y[s] / c[s];
      gap = Math.max(gap, Math.abs(y[s] * c[s] - mu));
    }
    return gap;
  }

  private lineariseEquations(): number {
    const { y, c, anchor, updated, weights, equationK: k } = this;
    let gap = 0;
    for (let s = this.sides.firstEquation; s < c.length; s++) {
      updated[s] = anchor[s] - k * c[s];
      weights[s] = k;
      gap = Math.max(gap, Math.abs(y[s] - updated[s]) / k);
    }
    return gap;
  }

  private inequalityTerms(c: Float64Array): number {
    const { anchor, psi, stretch } = this;
    let sum = 0;
    for (let s = 0; s < stretch.length; s++) {
      const k = this.k * stretch[s];
      sum -= (anchor[s] * psi.value(k * c[s])) / k;
    }
    return sum;
  }

  private equationTerms(g: Float64Array): number {
    const { anchor } = this;
    const half = 0.5 * this.equationK;
    let sum = 0;
    for (let s = this.sides.firstEquation; s < g.length; s++) sum += (half * g[s] - anchor[s]) * g[s];
    return sum;
  }
}

function sideValues({ slot, sign, limit }: Sides, body: Float64Array, out: Float64Array): void {
  for (let s = 0; s < out.length; s++) out[s] = sign[s] * (body[slot[s]] - limit[s]);
}

/** Sums signed values of the sides by variable and row. */
export function sumBySlot({ slot, sign }: Sides, values: Float64Array, out: Float64Array): void {
  out.fill(0);
  for (let s = 0; s < values.length; s++) out[slot[s]] += sign[s] * values[s];
}

/** How far the values reach below 0, and with `above` = 1 also above it. */
function deepest(c: Float64Array, from: number, to: number, above: 0 | 1): number {
  let depth = 0;
  for (let s = from; s < to; s++) depth = Math.max(depth, -c[s], above * c[s]);
  return depth;
}

function largestProduct(a: Float64Array, b: Float64Array, from: number, to: number): number {
  let most = 0;
  for (let s = from; s < to; s++) most = Math.max(most, Math.abs(a[s] * b[s]));
  return most;
}

function sumOfProducts(a: Float64Array, b: Float64Array, from: number): number {
  let sum = 0;
  for (let s = from; s < a.length; s++) sum += Math.abs(a[s] * b[s]);
  return sum;
}

function sumOfLogs(c: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let s = from; s < to; s++) sum += Math.log(c[s]);
  return sum;
}
