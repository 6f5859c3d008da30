import type { Evaluator, HessianPattern } from "../../model/evaluator.js";
import type { Problem } from "../../model/problem.js";
import { type Address, Heap, type Reals } from "../../support/wasm.js";
import { HessianProducts } from "../quasi-newton/products.js";
import { library, readModel, readSample, type Routines } from "../routines.js";
import type { Settings } from "../settings.js";

/** The user's functions and first derivatives at one point, in the user's units. */
export interface Evaluation {
  readonly x: Float64Array;
  readonly objective: number;
  readonly rows: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Float64Array;
}

/** Room for an evaluation in the solver's heap. */
export class Sample implements Evaluation {
  readonly record: Address<"Sample">;
  readonly address: Reals;
  readonly gradientAddress: Reals;
  readonly x: Float64Array;
  objective = NaN;
  readonly rows: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Float64Array;

  constructor({ problem: { n, m }, evaluator, heap, routines, model }: Functions) {
    this.record = routines.sampleOf(model);
    const address = (this.address = readSample(heap, this.record).x);
    this.gradientAddress = readSample(heap, this.record).gradient;
    this.x = heap.reals(address, n);
    this.rows = heap.reals(address, m, n);
    this.gradient = heap.reals(address, n, n + m);
    this.jacobian = heap.reals(address, evaluator.jacobianPattern.column.length, 2 * n + m);
  }
}

function diagonalPattern(n: number): HessianPattern {
  const row = Int32Array.from({ length: n }, (_, j) => j);
  return { row, column: row };
}

/** The user's functions with a clock on them, and the heap in which one solve keeps its vectors. */
export class Functions {
  readonly evaluator: Evaluator;
  /** The factor that turns the objective into one to minimise. */
  readonly sign: 1 | -1;
  /** Whether every row is affine. */
  readonly linear: boolean;
  /** Whether the objective is at most quadratic as well. */
  readonly quadratic: boolean;
  /** Whether finite differences give some first derivatives. */
  readonly differenced: boolean;
  readonly heap: Heap<Routines>;
  readonly routines: Routines;
  readonly model: Address<"Model">;
  /** The limits of the variables, and after them of the rows. Those beyond VAST are infinite here. */
  readonly lower: Reals;
  readonly upper: Reals;
  /** The multipliers that are being tested, in the user's units and that order, and a view of the rows'. */
  readonly multipliers: Reals;
  readonly rowMultipliers: Float64Array;
  /** The weights of the rows in `hessian`. */
  readonly rowWeights: Float64Array;
  readonly rowWeightsAddress: Reals;
  /** The sample for all points but those of the iteration. */
  readonly probe: Sample;
  milliseconds = 0;
  /** How many trial points have left a function's domain, and the last of them. */
  domainFailures = 0;
  outside: Float64Array | undefined = undefined;
  /** The Hessian in the model. */
  readonly hessianPattern: HessianPattern;
  readonly hessianEntries: Float64Array;
  /** Present if no Hessian may be formed. The model then holds a diagonal in its place. */
  readonly products: HessianProducts | undefined;

  constructor(
    readonly problem: Problem,
    hessian: Settings["hessian"] = "exact",
  ) {
    const { n, m } = problem;
    this.evaluator = problem.evaluator();
    this.products = hessian === "exact" ? undefined : new HessianProducts(problem, this.evaluator);
    const { jacobianPattern } = this.evaluator;
    const hessianPattern = (this.hessianPattern = this.products ? diagonalPattern(n) : this.evaluator.hessianPattern);
    this.sign = problem.sense === "minimize" ? 1 : -1;
    this.linear = !this.evaluator.linearRows.includes(0);
    this.quadratic = this.linear && this.evaluator.objectiveDegree <= 2;
    this.differenced = problem.approximated.some((name) => name === "gradient" || name === "jacobian");
    const heap = (this.heap = new Heap(library));
    this.routines = heap.own();
    const rowStart = heap.copyInts(jacobianPattern.rowStart);
    const column = heap.copyInts(jacobianPattern.column);
    this.model = this.routines.modelOf(n, m, this.sign, rowStart, column, hessianPattern.row.length);
    const model = readModel(heap, this.model);
    this.lower = model.lower;
    this.upper = model.upper;
    this.rowWeights = heap.reals((this.rowWeightsAddress = model.rowWeights), m);
    this.hessianEntries = heap.reals(model.hessian, hessianPattern.row.length);
    heap.write(this.lower, problem.lower, n);
    heap.write(this.upper, problem.upper, n);
    heap.reals(this.lower, m, n).set(problem.rowLower);
    heap.reals(this.upper, m, n).set(problem.rowUpper);
    this.routines.dropHugeLimits(this.model);
    heap.ints(model.hessianRow, model.hessianCount).set(hessianPattern.row);
    heap.ints(model.hessianColumn, model.hessianCount).set(hessianPattern.column);
    this.multipliers = heap.blank(n + m);
    this.rowMultipliers = heap.reals(this.multipliers, m, n);
    this.probe = new Sample(this);
  }

  /** 1 for each variable that enters some function other than linearly. */
  get curvedVariables(): Uint8Array {
    const curved = new Uint8Array(this.problem.n);
    const { row, column } = this.hessianPattern;
    for (let e = 0; e < row.length; e++) curved[row[e]] = curved[column[e]] = 1;
    return curved;
  }

  /** For each variable, its diagonal entry of the Hessian in the model. */
  curvatureSizes(): Float64Array {
    const diagonal = new Float64Array(this.problem.n);
    const { row, column } = this.hessianPattern;
    this.hessianEntries.forEach((entry, e) => row[e] === column[e] && (diagonal[row[e]] = entry));
    return diagonal;
  }

  /** Fills in the values at `sample.x`, and says whether they are finite. */
  values(sample: Sample): boolean {
    // A step that could not be found is NaN, which callbacks are spared.
    if (!this.problem.expressions && sample.x.some(Number.isNaN)) return false;
    const begun = performance.now();
    sample.objective = this.evaluator.values(sample.x, sample.rows);
    this.milliseconds += performance.now() - begun;
    return Number.isFinite(sample.objective) && this.routines.rowsAreFinite(this.model, sample.record) === 1;
  }

  /** Fills in the first derivatives at `sample.x`, and says whether they are finite. */
  derivatives(sample: Sample): boolean {
    const begun = performance.now();
    this.evaluator.firstDerivatives(sample.x, sample.gradient, sample.jacobian);
    this.milliseconds += performance.now() - begun;
    return this.routines.derivativesAreFinite(this.model, sample.record) === 1;
  }

  noteDomainFailure({ x }: Sample): void {
    this.domainFailures++;
    (this.outside ??= new Float64Array(x.length)).set(x);
  }

  /** Leaves a Hessian in the model. */
  hessian(x: Float64Array, objectiveWeight: number): void {
    const begun = performance.now();
    if (this.products)
      this.products.rowSizes(x, { objective: objectiveWeight, rows: this.rowWeights }, this.hessianEntries);
    else this.evaluator.hessian(x, objectiveWeight, this.rowWeights, this.hessianEntries);
    this.milliseconds += performance.now() - begun;
  }

  /** The probe, complete at x or where it stands; or undefined where something is not finite. */
  sample(x?: ArrayLike<number>): Sample | undefined {
    const { probe } = this;
    if (x) probe.x.set(x);
    return this.values(probe) && this.derivatives(probe) ? probe : undefined;
  }
}

/** Nothing that `use` returns may refer to the heap. */
export function withFunctions<T>(problem: Problem, use: (functions: Functions) => T, hessian?: Settings["hessian"]): T {
  const functions = new Functions(problem, hessian);
  try {
    return use(functions);
  } finally {
    functions.heap.release();
  }
}

/** An evaluation outside a solve, or undefined where something is not finite. It needs no Hessian, so asks for none. */
export function evaluationAt(problem: Problem, x: ArrayLike<number>): Evaluation | undefined {
  const evaluate = (functions: Functions): Evaluation | undefined => {
    if (!functions.sample(x)) return undefined;
    const { objective, rows, gradient, jacobian } = functions.probe;
    return {
      x: Float64Array.from(x),
      objective,
      rows: rows.slice(),
      gradient: gradient.slice(),
      jacobian: jacobian.slice(),
    };
  };
  return withFunctions(problem, evaluate, "limited-memory");
}
