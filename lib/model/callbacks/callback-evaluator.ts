import type { Evaluator, HessianPattern, JacobianPattern } from "../evaluator.js";
import type { Problem } from "../problem.js";
import type { CallbackSpec } from "./callback-spec.js";
import {
  addSecondDifferences,
  denseColumns,
  DIFFERENCED,
  differentiate,
  groupedColumns,
  ROUNDING,
  type Columns,
  type VectorFunction,
} from "./differences.js";
import { returnedMatrix, returnedNumber, returnedVector } from "./returned.js";
import type { Entries, Sparsity } from "./sparsity.js";

/** A pattern by columns, with the index of each entry. A symmetric one has each entry in both triangles. */
function byColumn(pattern: Entries, rows: number, columns: number, symmetric: boolean) {
  const rowsOf = Array.from({ length: columns }, (): number[] => []);
  const entryAt = Array.from({ length: columns }, (): number[] => []);
  const add = (i: number, j: number, e: number) => {
    rowsOf[j].push(i);
    entryAt[j].push(e);
  };
  pattern.row.forEach((i, e) => {
    add(i, pattern.column[e], e);
    if (symmetric && i !== pattern.column[e]) add(pattern.column[e], i, e);
  });
  return { ...(pattern.position ? groupedColumns(rowsOf, rows) : denseColumns(rows, rowsOf.keys())), entryAt };
}

type IndexedColumns = Columns & { entryAt: number[][] };

/** A user's callbacks as an evaluator. What they do not give comes from differences of what they do. */
export class CallbackEvaluator implements Evaluator {
  readonly jacobianPattern: JacobianPattern;
  readonly linearRows: Uint8Array;
  readonly objectiveDegree: number = Infinity;
  /** Nothing is known of the callbacks' domains, so every variable's bounds are taken to protect one. */
  readonly domainVariables: Uint8Array;
  private readonly parameters: Readonly<Record<string, number>>;
  private jacobianColumns?: IndexedColumns;
  private hessianColumns?: IndexedColumns;

  constructor(
    private readonly problem: Problem,
    private readonly spec: CallbackSpec,
    private readonly sparsity: Sparsity,
  ) {
    this.jacobianPattern = sparsity.jacobian;
    this.linearRows = new Uint8Array(problem.m);
    this.domainVariables = new Uint8Array(problem.n).fill(1);
    const { parameterNames, parameterValues } = problem;
    this.parameters = Object.freeze(Object.fromEntries(parameterNames.map((name, k) => [name, parameterValues[k]])));
  }

  get hessianPattern(): HessianPattern {
    return this.sparsity.hessian;
  }

  get hasHessianPattern(): boolean {
    return this.spec.hessianPattern !== undefined;
  }

  values(x: Float64Array, rows: Float64Array): number {
    rows.set(this.rows(x));
    return this.objective(x);
  }

  firstDerivatives(x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void {
    gradient.set(this.gradient(x));
    jacobian.set(this.jacobian(x));
  }

  hessian(x: Float64Array, objectiveWeight: number, rowWeights: Float64Array, entries: Float64Array): void {
    entries.fill(0);
    if (objectiveWeight !== 0) this.objectiveHessian(x).forEach((value, e) => (entries[e] = objectiveWeight * value));
    const weights = Array.from(rowWeights.subarray(0, this.problem.m));
    if (weights.some((weight) => weight !== 0))
      this.constraintHessian(x, weights).forEach((value, e) => (entries[e] += value));
  }

  explainFailure(x: Float64Array): string | undefined {
    const { problem, sparsity } = this;
    const { variables, constraints } = problem;
    const { jacobian } = sparsity;
    const pair = (e: number) =>
      `"${variables[sparsity.hessian.row[e]]}" and "${variables[sparsity.hessian.column[e]]}"`;
    const ones = new Array<number>(problem.m).fill(1);
    const parts: [values: () => ArrayLike<number>, place: (e: number) => string][] = [
      [() => [this.objective(x)], () => `the callback "${problem.sense}" returns`],
      [() => this.rows(x), (i) => `the callback "constraints" gives constraint "${constraints[i]}" the value`],
      [() => this.gradient(x), (j) => `the objective's derivative by "${variables[j]}" is`],
      [
        () => this.jacobian(x),
        (e) =>
          `the derivative of constraint "${constraints[jacobian.row[e]]}" by "${variables[jacobian.column[e]]}" is`,
      ],
      [() => this.objectiveHessian(x), (e) => `the objective's second derivative by ${pair(e)} is`],
      [
        () => (problem.m > 0 ? this.constraintHessian(x, ones) : []),
        (e) => `a constraint's second derivative by ${pair(e)} is`,
      ],
    ];
    for (const [compute, place] of parts) {
      const values = Array.from(compute());
      const e = values.findIndex((value) => !Number.isFinite(value));
      if (e >= 0) return `${place(e)} ${values[e]}`;
    }
  }

  kinks(): string[] {
    return [];
  }

  /** Each call gets an array of its own, which it may keep or change. */
  private argument(x: Float64Array): number[] {
    const copy = new Array<number>(this.problem.n);
    for (let j = 0; j < copy.length; j++) copy[j] = x[j];
    return copy;
  }

  private objective(x: Float64Array): number {
    const { sense } = this.problem;
    const objective = this.spec[sense];
    return objective ? returnedNumber(objective(this.argument(x), this.parameters), sense) : 0;
  }

  private rows(x: Float64Array): Float64Array {
    const value = this.spec.constraints ? this.spec.constraints(this.argument(x), this.parameters) : [];
    return returnedVector(value, "constraints", this.problem.m, "entry of constraintBounds");
  }

  private gradient(x: Float64Array): Float64Array {
    const { problem, spec } = this;
    if (spec.gradient)
      return returnedVector(spec.gradient(this.argument(x), this.parameters), "gradient", problem.n, "variable");
    const gradient = new Float64Array(problem.n);
    const columns = denseColumns(1, spec[problem.sense] ? gradient.keys() : []);
    const objective = (point: Float64Array) => [this.objective(point)];
    differentiate(objective, x, problem, columns, (j, _, slope) => (gradient[j] = slope));
    return gradient;
  }

  private jacobian(x: Float64Array): Float64Array {
    const { problem, spec, sparsity } = this;
    const { n, m } = problem;
    if (spec.jacobian) {
      const value = spec.jacobian(this.argument(x), this.parameters);
      return returnedMatrix(value, "jacobian", sparsity.jacobian, { rows: m, columns: n, symmetric: false });
    }
    const entries = new Float64Array(sparsity.jacobian.row.length);
    if (m === 0) return entries;
    const columns = (this.jacobianColumns ??= byColumn(sparsity.jacobian, m, n, false));
    const rows = (point: Float64Array) => this.rows(point);
    differentiate(rows, x, problem, columns, (j, k, slope) => (entries[columns.entryAt[j][k]] = slope));
    return entries;
  }

  private objectiveHessian(x: Float64Array): Float64Array {
    const { spec, problem } = this;
    if (spec.hessian) return this.givenHessian(spec.hessian(this.argument(x), this.parameters), "hessian");
    if (spec.gradient) return this.hessianFromGradient((point) => this.gradient(point), x, true);
    if (!spec[problem.sense]) return new Float64Array(this.hessianPattern.row.length);
    return this.hessianFromValues((point) => this.objective(point), x);
  }

  private constraintHessian(x: Float64Array, weights: number[]): Float64Array {
    const { spec, problem, sparsity } = this;
    if (spec.constraintHessian)
      return this.givenHessian(spec.constraintHessian(this.argument(x), weights, this.parameters), "constraintHessian");
    const weighted = (value: number, i: number) => (weights[i] === 0 ? 0 : weights[i] * value);
    // A sparse Jacobian takes few evaluations even by differences, and far fewer than one for each entry of the Hessian.
    if (!spec.jacobian && !spec.jacobianPattern)
      return this.hessianFromValues(
        (point) => this.rows(point).reduce((sum, value, i) => sum + weighted(value, i), 0),
        x,
      );
    const { row, column } = sparsity.jacobian;
    const weightedGradient = (point: Float64Array) => {
      const gradient = new Float64Array(problem.n);
      this.jacobian(point).forEach((value, e) => (gradient[column[e]] += weighted(value, row[e])));
      return gradient;
    };
    return this.hessianFromGradient(weightedGradient, x, spec.jacobian !== undefined);
  }

  private givenHessian(value: unknown, callback: string): Float64Array {
    const { n } = this.problem;
    return returnedMatrix(value, callback, this.sparsity.hessian, { rows: n, columns: n, symmetric: true });
  }

  private hessianFromGradient(gradient: VectorFunction, x: Float64Array, isExact: boolean): Float64Array {
    const { problem, sparsity } = this;
    const columns = (this.hessianColumns ??= byColumn(sparsity.hessian, problem.n, problem.n, true));
    const entries = new Float64Array(sparsity.hessian.row.length);
    const take = (j: number, k: number, slope: number) => {
      if (columns.rowsOf(j)[k] >= j) entries[columns.entryAt[j][k]] = slope;
    };
    differentiate(gradient, x, problem, columns, take, isExact ? ROUNDING : DIFFERENCED);
    return entries;
  }

  private hessianFromValues(f: (x: Float64Array) => number, x: Float64Array): Float64Array {
    const entries = new Float64Array(this.hessianPattern.row.length);
    addSecondDifferences(f, x, this.problem, this.hessianPattern, entries);
    return entries;
  }
}
