import type { Evaluator, HessianPattern, JacobianPattern } from "../evaluator.js";
import type { Expressions } from "../graph.js";
import type { Problem } from "../problem.js";
import { Form } from "./codes.js";
import { explainFailure, namesOfNodes } from "./diagnostics.js";
import { Engine } from "./engine.js";

/** Problems that differ only in their parameters share an engine. */
const engines = new WeakMap<Expressions, Engine>();

/** An engine, with one problem's parameters. */
class GraphEvaluator implements Evaluator {
  readonly jacobianPattern: JacobianPattern;
  readonly linearRows: Uint8Array;
  readonly objectiveDegree: number;
  private readonly parameters: Float64Array;
  private domain: Uint8Array | undefined = undefined;

  constructor(
    private readonly problem: Problem,
    private readonly engine: Engine,
  ) {
    this.jacobianPattern = engine.jacobianPattern;
    this.linearRows = engine.linearRows;
    const form = engine.objectiveForm;
    this.objectiveDegree = form === Form.General ? Infinity : Math.max(0, form - Form.Parametric);
    this.parameters = problem.parameterValues;
  }

  get hessianPattern(): HessianPattern {
    return this.engine.hessianPattern(this.parameters);
  }

  get domainVariables(): Uint8Array {
    return (this.domain ??= this.engine.domainVariables(this.parameters));
  }

  values(x: Float64Array, rows: Float64Array): number {
    return this.engine.values(this.parameters, x, rows);
  }

  firstDerivatives(x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void {
    this.engine.firstDerivatives(this.parameters, x, gradient, jacobian);
  }

  hessian(x: Float64Array, objectiveWeight: number, rowWeights: Float64Array, entries: Float64Array): void {
    this.engine.hessian(this.parameters, x, objectiveWeight, rowWeights, entries);
  }

  enclose(pairs: Float64Array): number {
    return this.engine.enclose(this.parameters, pairs);
  }

  perturb(pairs: Float64Array): void {
    this.engine.perturb(this.parameters, pairs);
  }

  explainFailure(x: Float64Array): string | undefined {
    return explainFailure(this.problem, this.engine.forms(), x);
  }

  kinks(x: Float64Array, distance: number | Float64Array): string[] {
    const box = new Float64Array(2 * x.length);
    x.forEach((value, j) => {
      const reach = (typeof distance === "number" ? distance : distance[j]) + Number.EPSILON * Math.abs(value);
      box[2 * j] = value - reach - Number.MIN_VALUE;
      box[2 * j + 1] = value + reach + Number.MIN_VALUE;
    });
    const marks = this.engine.kinks(this.parameters, box);
    return marks.includes(1) ? namesOfNodes(this.problem, this.engine.forms(), x, marks) : [];
  }
}

/** The evaluator of a problem that has expressions. */
export function graphEvaluator(problem: Problem): Evaluator {
  const expressions = problem.expressions!;
  const shared = engines.get(expressions);
  const engine = shared?.suits(problem.parameterValues)
    ? shared
    : new Engine(problem.n, expressions, problem.parameterValues);
  engines.set(expressions, engine);
  return new GraphEvaluator(problem, engine);
}
