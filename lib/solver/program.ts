import type { HessianPattern, JacobianPattern } from "../model/evaluator.js";
import { type Functions, Sample } from "./functions.js";
import { type Mapped, mapHessian, mapJacobian } from "./patterns.js";
import type { Scaling } from "./scaling.js";
import { gather } from "./vectors.js";

/**
 * How the user's problem is restated for the iteration.
 * - "plain": as it is.
 * - "slack": each inequality row becomes the equation body − s = 0, and its limits bound s.
 * - "elastic": minimise ½‖r‖² with body − r in place of each body. Its solutions are the points of least violation.
 */
export type Form = "plain" | "slack" | "elastic";

/** A point of a program, with the values and first derivatives there. */
export class Point {
  /** The variables, and after them the rows' bodies. */
  readonly body: Float64Array;
  objective = NaN;
  readonly gradient: Float64Array;
  readonly jacobian: Float64Array;
  readonly user: Sample;

  constructor(program: Program) {
    this.body = new Float64Array(program.n + program.m);
    this.gradient = new Float64Array(program.n);
    this.jacobian = new Float64Array(program.jacobianPattern.column.length);
    this.user = new Sample(program.functions);
  }
}

/** The problem that the iteration sees: a minimisation, scaled, without fixed variables, in one of the forms. */
export class Program {
  readonly n: number;
  readonly m: number;
  /** The limits of the variables, and after them of the rows. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly jacobianPattern: JacobianPattern;
  readonly hessianPattern: HessianPattern;
  /** The user's index of each of the first variables. The slack or elastic variables follow them. */
  readonly free: Int32Array;
  /** Each row's slack or elastic variable, or −1. */
  readonly added: Int32Array;
  /** The factor from the user's objective to the program's; 0 in the elastic form. */
  readonly objectiveFactor: number = NaN;
  /** Whether every row is affine. */
  readonly linear: boolean;
  private readonly jacobian: Mapped<JacobianPattern>;
  private readonly hessian: Mapped<HessianPattern>;
  private readonly gradientFactor: Float64Array;
  private readonly userHessian: Float64Array;
  private readonly rowWeights: Float64Array;

  constructor(
    readonly functions: Functions,
    readonly scaling: Scaling,
    readonly form: Form,
  ) {
    const { problem, evaluator } = functions;
    const place = new Int32Array(problem.n);
    const m = (this.m = problem.m);
    this.free = freeVariables(problem.lower, problem.upper, place);
    this.added = new Int32Array(m).fill(-1);
    let n = this.free.length;
    for (let i = 0; form !== "plain" && i < m; i++)
      if (form === "elastic" || problem.rowLower[i] < problem.rowUpper[i]) this.added[i] = n++;
    this.n = n;
    this.objectiveFactor = form === "elastic" ? 0 : functions.sign * scaling.objective;
    this.linear = !evaluator.linearRows.includes(0);
    this.lower = new Float64Array(n + m).fill(-Infinity, 0, n);
    this.upper = new Float64Array(n + m).fill(Infinity, 0, n);
    this.gradientFactor = new Float64Array(this.free.length);
    this.scaleVariables();
    this.scaleRows();
    this.jacobian = mapJacobian(evaluator.jacobianPattern, place, this.added, scaling);
    this.hessian = mapHessian(evaluator.hessianPattern, place, scaling.variables);
    this.jacobianPattern = this.jacobian.pattern;
    this.hessianPattern = this.hessian.pattern;
    this.userHessian = new Float64Array(evaluator.hessianPattern.row.length);
    this.rowWeights = new Float64Array(m);
  }

  /** Fills in the values at the point's variables, and says whether they are finite. */
  evaluate(point: Point): boolean {
    const { body, user } = point;
    this.unscale(body, user.x);
    if (!this.functions.values(user)) return false;
    this.setRows(user.rows, body);
    point.objective = this.objectiveFactor * user.objective;
    if (this.form === "elastic") point.objective = this.absorbResiduals(body);
    return true;
  }

  /** Fills in the first derivatives of an evaluated point, and says whether they are finite. */
  differentiate({ body, gradient, jacobian, user }: Point): boolean {
    if (!this.functions.derivatives(user)) return false;
    const { free, added, n } = this;
    gather(user.gradient, free, this.gradientFactor, gradient);
    gather(user.jacobian, this.jacobian.source, this.jacobian.factor, jacobian);
    if (n === free.length) return true;
    const { rowStart } = this.jacobianPattern;
    for (let i = 0; i < added.length; i++) if (added[i] >= 0) jacobian[rowStart[i + 1] - 1] = -1;
    if (this.form === "elastic") gradient.set(body.subarray(free.length, n), free.length);
    return true;
  }

  /**
   * Writes ∇²L to `values`: entry e of the pattern at `position[e]`, and the elastic variables' 1s at `diagonal[j]`.
   * `multipliers` is shaped like a point's body.
   */
  writeHessian(
    point: Point,
    multipliers: Float64Array,
    position: Int32Array,
    diagonal: Int32Array,
    values: Float64Array,
  ): void {
    this.setRowWeights(multipliers);
    this.functions.hessian(point.user.x, this.objectiveFactor, this.rowWeights, this.userHessian);
    scatterFinite(this.userHessian, this.hessian, position, values);
    if (this.form === "elastic") for (let j = this.free.length; j < this.n; j++) values[diagonal[j]] = 1;
  }

  /** Gives each equation's residual to its elastic variable, so that curvature cannot shorten a step. Returns ½‖r‖². */
  private absorbResiduals(body: Float64Array): number {
    const { n, m, added, lower, upper } = this;
    let sum = 0;
    for (let i = 0; i < m; i++) {
      if (lower[n + i] === upper[n + i]) {
        body[added[i]] += body[n + i] - lower[n + i];
        body[n + i] = lower[n + i];
      }
      sum += 0.5 * body[added[i]] ** 2;
    }
    return sum;
  }

  private unscale(body: Float64Array, x: Float64Array): void {
    const { free } = this;
    const { variables } = this.scaling;
    for (let j = 0; j < free.length; j++) x[free[j]] = body[j] * variables[free[j]];
  }

  private setRows(values: Float64Array, body: Float64Array): void {
    const { n, added } = this;
    const { rows } = this.scaling;
    for (let i = 0; i < rows.length; i++) body[n + i] = rows[i] * values[i] - (added[i] < 0 ? 0 : body[added[i]]);
  }

  private setRowWeights(multipliers: Float64Array): void {
    const { n, rowWeights } = this;
    const { rows } = this.scaling;
    for (let i = 0; i < rows.length; i++) rowWeights[i] = -multipliers[n + i] * rows[i];
  }

  private scaleVariables(): void {
    const { free, lower, upper, gradientFactor } = this;
    const { problem } = this.functions;
    for (let j = 0; j < free.length; j++) {
      const unit = this.scaling.variables[free[j]];
      lower[j] = problem.lower[free[j]] / unit;
      upper[j] = problem.upper[free[j]] / unit;
      gradientFactor[j] = this.objectiveFactor * unit;
    }
  }

  private scaleRows(): void {
    const { n, added, lower, upper } = this;
    const { rowLower, rowUpper } = this.functions.problem;
    const { rows } = this.scaling;
    const slacks = this.form === "slack";
    for (let i = 0; i < rows.length; i++) {
      const slot = slacks && added[i] >= 0 ? added[i] : n + i;
      lower[slot] = rowLower[i] * rows[i];
      upper[slot] = rowUpper[i] * rows[i];
    }
  }
}

/** Lists the variables that are not fixed, and writes each variable's place in that list, or −1. */
function freeVariables(lower: Float64Array, upper: Float64Array, place: Int32Array): Int32Array {
  const free = new Int32Array(place.length);
  let count = 0;
  for (let j = 0; j < place.length; j++) {
    place[j] = lower[j] < upper[j] ? count : -1;
    if (place[j] >= 0) free[count++] = j;
  }
  return free.subarray(0, count);
}

/** A point may have slopes but no curvature, as x^1.5 has at 0. The line search copes without such an entry. */
function scatterFinite(
  entries: Float64Array,
  { source, factor }: Mapped<unknown>,
  position: Int32Array,
  out: Float64Array,
): void {
  for (let e = 0; e < source.length; e++) {
    const entry = factor[e] * entries[source[e]];
    if (entry - entry === 0) out[position[e]] = entry;
  }
}
