import type { Evaluator, HessianPattern, JacobianPattern } from "../evaluator.js";
import type { Expressions } from "../graph.js";
import type { Problem } from "../problem.js";
import { buildNetwork } from "./build-network.js";
import { explainFailure, kinks } from "./diagnostics.js";
import { domainVariables } from "./domain.js";
import { GradientPlan } from "./gradient-plan.js";
import { Gradients } from "./gradients.js";
import { HessianPlan } from "./hessian-plan.js";
import { Hessian } from "./hessian.js";
import type { Network, Workspace } from "./network.js";
import { findTerms, type Terms } from "./shapes.js";
import { Form, type Survey, surveyOf } from "./survey.js";

/** The part of the set-up that holds for all values of the parameters. */
interface Structure {
  readonly terms: Terms | undefined;
  readonly gradientPlan: GradientPlan;
  readonly jacobianPattern: JacobianPattern;
  readonly linearRows: Uint8Array;
  /** Made on first use, since a plot of values needs none. */
  hessianPlan?: HessianPlan;
}

const structures = new WeakMap<Expressions, Structure>();

function structureOf(network: Network, { rows }: Expressions, { form }: Survey, terms: Terms | undefined): Structure {
  const { m, size } = network;
  const gradientPlan = new GradientPlan(network);
  const rowStart = gradientPlan.entryStart.slice(size - m - 1, size);
  const offset = rowStart[0];
  const column = gradientPlan.column.subarray(offset, rowStart[m]);
  const linearRows = new Uint8Array(m);
  for (let i = 0; i <= m; i++) {
    rowStart[i] -= offset;
    if (i < m && form[rows[i]] <= Form.Linear) linearRows[i] = 1;
  }
  return { terms, gradientPlan, jacobianPattern: { rowStart, column }, linearRows };
}

/** Each function's node plus its quadratic and linear parts. */
function functionValues({ m, size, linear, quadratic }: Network, value: Float64Array, functions: Float64Array): void {
  const { start: linearStart, variable, coefficient } = linear;
  const { start: quadraticStart, variable: left, other: right, coefficient: factor } = quadratic;
  for (let i = 0; i <= m; i++) {
    let sum = value[size - m - 1 + i];
    for (let k = quadraticStart[i], end = quadraticStart[i + 1]; k < end; k++)
      sum += factor[k] * value[left[k]] * value[right[k]];
    for (let k = linearStart[i], end = linearStart[i + 1]; k < end; k++) sum += coefficient[k] * value[variable[k]];
    functions[i] = sum;
  }
}

/** How much has been computed at the workspace's point. */
const enum Known {
  Nothing,
  Values,
  Partials,
  Gradients,
}

/**
 * Results are kept for the latest point. `known` is lowered before anything is overwritten and raised afterwards, and
 * no step relies on what an earlier call left in its scratch arrays, so a call may be interrupted anywhere.
 */
class GraphEvaluator implements Evaluator {
  readonly jacobianPattern: JacobianPattern;
  readonly linearRows: Uint8Array;
  private readonly survey: Survey;
  private readonly structure: Structure;
  private readonly network: Network;
  private readonly workspace: Workspace;
  private readonly gradients: Gradients;
  /** The rows and then the objective, and views of the rows' values and gradients. */
  private readonly functions: Float64Array;
  private readonly rows: Float64Array;
  private readonly jacobian: Float64Array;
  private known = Known.Nothing;
  private second: Hessian | undefined;
  private objectiveHessian: Float64Array | undefined;
  private domain: Uint8Array | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly expressions: Expressions,
  ) {
    const survey = (this.survey = surveyOf(expressions, problem.parameterValues));
    const shared = structures.get(expressions);
    const terms = shared ? shared.terms : findTerms(survey);
    const network = (this.network = buildNetwork(problem.n, expressions, survey, terms));
    const structure = (this.structure = shared ?? structureOf(network, expressions, survey, terms));
    structures.set(expressions, structure);
    this.jacobianPattern = structure.jacobianPattern;
    this.linearRows = structure.linearRows;
    const { m, size, coefficient, pairStart } = network;
    this.workspace = {
      value: new Float64Array(size),
      partial: coefficient.slice(),
      curvature: new Float64Array(pairStart[size]),
    };
    this.functions = new Float64Array(m + 1);
    this.rows = this.functions.subarray(0, m);
    this.gradients = new Gradients(network, structure.gradientPlan);
    const { entryStart } = structure.gradientPlan;
    this.jacobian = this.gradients.entries.subarray(entryStart[size - m - 1], entryStart[size - 1]);
  }

  get hessianPattern(): HessianPattern {
    return this.hessianPlan().pattern;
  }

  get domainVariables(): Uint8Array {
    return (this.domain ??= domainVariables(this.network.n, this.survey));
  }

  values(x: Float64Array, rows: Float64Array): number {
    this.reach(x, Known.Values);
    functionValues(this.network, this.workspace.value, this.functions);
    rows.set(this.rows);
    return this.functions[this.network.m];
  }

  firstDerivatives(x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void {
    this.reach(x, Known.Gradients);
    const { n, size } = this.network;
    const { entryStart, column } = this.structure.gradientPlan;
    const { entries } = this.gradients;
    jacobian.set(this.jacobian);
    gradient.fill(0, 0, n);
    for (let k = entryStart[size - 1], end = entryStart[size]; k < end; k++) gradient[column[k]] = entries[k];
  }

  hessian(x: Float64Array, objectiveWeight: number, rowWeights: Float64Array, entries: Float64Array): void {
    const plan = this.hessianPlan();
    const second = (this.second ??= new Hessian(this.network, this.structure.gradientPlan, plan));
    this.reach(x, plan.needsGradients ? Known.Gradients : Known.Partials);
    // Squares of long sums are dear to multiply out, so a quadratic objective's matrix is kept.
    const quadratic = this.survey.form[this.expressions.objective] === Form.Quadratic;
    const keep = quadratic && plan.pullsEnd > 0 && objectiveWeight !== 0;
    if (keep && !this.objectiveHessian) {
      second.compute(this.workspace, this.gradients.entries, 1, new Float64Array(this.network.m));
      this.objectiveHessian = second.entries.slice();
    }
    if (keep && !this.linearRows.includes(0)) entries.fill(0, 0, second.entries.length);
    else {
      second.compute(this.workspace, this.gradients.entries, keep ? 0 : objectiveWeight, rowWeights);
      entries.set(second.entries);
    }
    const kept = this.objectiveHessian;
    if (keep && kept) for (let k = 0; k < kept.length; k++) entries[k] += objectiveWeight * kept[k];
  }

  explainFailure(x: Float64Array): string | undefined {
    return explainFailure(this.problem, this.survey, x);
  }

  kinks(x: Float64Array, distance: number): string[] {
    return kinks(this.problem, this.survey, x, distance);
  }

  private hessianPlan(): HessianPlan {
    return (this.structure.hessianPlan ??= new HessianPlan(this.network, this.structure.gradientPlan));
  }

  private moveTo(x: Float64Array): void {
    const { value } = this.workspace;
    for (let j = 0, { n } = this.network; j < n; j++) {
      // 0 and −0 count as different: 1/x and atan2 tell them apart.
      if (value[j] === x[j] && (x[j] !== 0 || 1 / value[j] === 1 / x[j])) continue;
      this.known = Known.Nothing;
      value[j] = x[j];
    }
  }

  private reach(x: Float64Array, wanted: Known): void {
    const { network, workspace } = this;
    this.moveTo(x);
    for (; this.known < wanted; this.known++) {
      if (this.known === Known.Partials) this.gradients.compute(workspace.value, workspace.partial);
      else
        for (let s = 0; s < network.stages.length; s++) {
          const { kernel, from, to, firstConstant } = network.stages[s];
          const loop = this.known === Known.Nothing ? kernel.values : kernel.derivatives;
          loop(network, workspace, from, to, firstConstant);
        }
    }
  }
}

/** The evaluator of a problem that has expressions. */
export function graphEvaluator(problem: Problem): Evaluator {
  return new GraphEvaluator(problem, problem.expressions!);
}
