import type { HessianPattern, JacobianPattern } from "../model/evaluator.js";
import { type Functions, Sample } from "./functions.js";
import type { Scaling } from "./scaling.js";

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
  readonly objectiveFactor: number;
  /** Whether every row is affine. */
  readonly linear: boolean;
  /** Where each entry lies among the user's (−1 for an added variable's), and the factor that scales it. */
  private readonly jacobianSource: Int32Array;
  private readonly jacobianFactor: Float64Array;
  private readonly hessianSource: Int32Array;
  private readonly hessianFactor: Float64Array;
  private readonly userHessian: Float64Array;
  private readonly rowWeights: Float64Array;

  constructor(
    readonly functions: Functions,
    readonly scaling: Scaling,
    readonly form: Form,
  ) {
    const { problem, evaluator } = functions;
    const m = (this.m = problem.m);
    const place = new Int32Array(problem.n);
    const free = new Int32Array(problem.n);
    let n = 0;
    for (let j = 0; j < problem.n; j++) {
      place[j] = problem.lower[j] < problem.upper[j] ? n : -1;
      if (place[j] >= 0) free[n++] = j;
    }
    this.free = free.subarray(0, n);
    this.added = new Int32Array(m);
    for (let i = 0; i < m; i++)
      this.added[i] = form === "elastic" || (form === "slack" && problem.rowLower[i] < problem.rowUpper[i]) ? n++ : -1;
    this.n = n;
    this.objectiveFactor = form === "elastic" ? 0 : functions.sign * scaling.objective;
    this.linear = !evaluator.linearRows.includes(0);
    this.lower = new Float64Array(n + m);
    this.upper = new Float64Array(n + m);
    this.setLimits();

    const addedCount = n - this.free.length;
    const { rowStart, column } = evaluator.jacobianPattern;
    const starts = new Int32Array(m + 1);
    const columns = new Int32Array(column.length + addedCount);
    this.jacobianSource = new Int32Array(columns.length);
    this.jacobianFactor = new Float64Array(columns.length);
    let count = 0;
    for (let i = 0; i < m; i++) {
      for (let e = rowStart[i]; e < rowStart[i + 1]; e++) {
        if (place[column[e]] < 0) continue;
        this.jacobianSource[count] = e;
        this.jacobianFactor[count] = scaling.rows[i] * scaling.variables[column[e]];
        columns[count++] = place[column[e]];
      }
      if (this.added[i] >= 0) {
        this.jacobianSource[count] = -1;
        columns[count++] = this.added[i];
      }
      starts[i + 1] = count;
    }
    this.jacobianPattern = { rowStart: starts, column: columns.subarray(0, count) };

    const user = evaluator.hessianPattern;
    const most = user.row.length + addedCount;
    const hessianRow = new Int32Array(most);
    const hessianColumn = new Int32Array(most);
    this.hessianSource = new Int32Array(most);
    this.hessianFactor = new Float64Array(most);
    count = 0;
    for (let e = 0; e < user.row.length; e++) {
      if (place[user.row[e]] < 0 || place[user.column[e]] < 0) continue;
      this.hessianSource[count] = e;
      this.hessianFactor[count] = scaling.variables[user.row[e]] * scaling.variables[user.column[e]];
      hessianRow[count] = place[user.row[e]];
      hessianColumn[count++] = place[user.column[e]];
    }
    for (let j = this.free.length; form === "elastic" && j < n; j++) {
      this.hessianSource[count] = -1;
      hessianRow[count] = hessianColumn[count++] = j;
    }
    this.hessianPattern = { row: hessianRow.subarray(0, count), column: hessianColumn.subarray(0, count) };
    this.userHessian = new Float64Array(user.row.length);
    this.rowWeights = new Float64Array(m);
  }

  /** Fills in the values at the point's variables, and says whether they are finite. */
  evaluate(point: Point): boolean {
    const { n, m, free, added } = this;
    const { body, user } = point;
    const { variables, rows } = this.scaling;
    for (let j = 0; j < free.length; j++) user.x[free[j]] = body[j] * variables[free[j]];
    if (!this.functions.values(user)) return false;
    for (let i = 0; i < m; i++) body[n + i] = rows[i] * user.rows[i] - (added[i] < 0 ? 0 : body[added[i]]);
    point.objective = this.objectiveFactor * user.objective;
    if (this.form === "elastic") for (let j = free.length; j < n; j++) point.objective += 0.5 * body[j] * body[j];
    return true;
  }

  /** Fills in the first derivatives of an evaluated point, and says whether they are finite. */
  differentiate({ body, gradient, jacobian, user }: Point): boolean {
    if (!this.functions.derivatives(user)) return false;
    const { free, jacobianSource, jacobianFactor, objectiveFactor } = this;
    const { variables } = this.scaling;
    for (let j = 0; j < free.length; j++) gradient[j] = objectiveFactor * variables[free[j]] * user.gradient[free[j]];
    if (this.form === "elastic") for (let j = free.length; j < this.n; j++) gradient[j] = body[j];
    const entries = user.jacobian;
    for (let e = 0; e < jacobian.length; e++)
      jacobian[e] = jacobianSource[e] < 0 ? -1 : jacobianFactor[e] * entries[jacobianSource[e]];
    return true;
  }

  /** Adds ∇²L to `values`, entry e at `position[e]`. `multipliers` is shaped like a point's body. */
  addHessian(point: Point, multipliers: Float64Array, position: Int32Array, values: Float64Array): void {
    const { n, m, rowWeights, userHessian, hessianSource, hessianFactor } = this;
    for (let i = 0; i < m; i++) rowWeights[i] = -multipliers[n + i] * this.scaling.rows[i];
    this.functions.hessian(point.user.x, this.objectiveFactor, rowWeights, userHessian);
    for (let e = 0, count = this.hessianPattern.row.length; e < count; e++) {
      const entry = hessianSource[e] < 0 ? 1 : hessianFactor[e] * userHessian[hessianSource[e]];
      // A point may have slopes but no curvature, as x^1.5 has at 0. The line search copes without that entry.
      if (entry - entry === 0) values[position[e]] += entry;
    }
  }

  private setLimits(): void {
    const { n, m, free, added, lower, upper, scaling } = this;
    const { problem } = this.functions;
    for (let j = 0; j < free.length; j++) {
      lower[j] = problem.lower[free[j]] / scaling.variables[free[j]];
      upper[j] = problem.upper[free[j]] / scaling.variables[free[j]];
    }
    lower.fill(-Infinity, free.length, n);
    upper.fill(Infinity, free.length, n);
    for (let i = 0; i < m; i++) {
      const slot = this.form === "slack" && added[i] >= 0 ? added[i] : n + i;
      lower[slot] = problem.rowLower[i] * scaling.rows[i];
      upper[slot] = problem.rowUpper[i] * scaling.rows[i];
    }
  }
}
