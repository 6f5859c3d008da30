import { TooLarge } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type Address, Heap, type Ints, type Reals } from "../../support/wasm.js";
import type { HessianPattern, JacobianPattern } from "../evaluator.js";
import type { Expressions } from "../graph.js";
import type { Form } from "./codes.js";
import { copyNetwork, type Network } from "./network.js";
import { library, readGradients, readHessianPlan, type Routines } from "./routines.js";
import { compileShapes, type Shapes, type StageLoop, stagesOf } from "./stages.js";

/** How much has been computed at the network's point. */
const enum Known {
  Nothing,
  Values,
  Partials,
  Gradients,
}

interface SecondOrder {
  readonly hessian: Address<"Hessian">;
  readonly pattern: HessianPattern;
}

function copyGraph(heap: Heap<Routines>, n: number, { graph, rows, objective }: Expressions): Address<"Survey"> {
  const { size } = graph;
  const functions = new Int32Array(rows.length + 1);
  functions.set(rows);
  functions[rows.length] = objective;
  const op = heap.copyBytes(graph.op.subarray(0, size));
  const first = heap.copyInts(graph.first.subarray(0, size));
  const second = heap.copyInts(graph.second.subarray(0, size));
  const value = heap.copyReals(graph.value.subarray(0, size));
  const lists = heap.copyInts(graph.lists.subarray(0, graph.listsSize));
  return heap.enter().surveyOf(size, op, first, second, value, lists, n, rows.length, heap.copyInts(functions));
}

/**
 * The derivatives of one set of expressions, for any values of the parameters. This class moves numbers in and out;
 * the work is done in assembly/. See docs/derivatives.md.
 *
 * Results are kept for the latest parameters and point. What is known is lowered before anything is overwritten and
 * raised afterwards, and no step relies on what an earlier call left in its scratch arrays, so a call may be
 * interrupted anywhere.
 */
export class Engine {
  readonly jacobianPattern: JacobianPattern;
  readonly linearRows: Uint8Array;
  readonly objectiveForm: Form;
  readonly shapes: Shapes | undefined;
  private readonly heap = new Heap(library);
  private readonly m: number;
  private readonly nodes: number;
  private readonly survey: Address<"Survey">;
  private readonly network: Address<"Network">;
  private readonly plan: Address<"GradientPlan">;
  private readonly gradients: Address<"Gradients">;
  private readonly stages: StageLoop[];
  /** The gradients of the rows and the objective, as compressed rows. */
  private readonly rowStart: Ints;
  private readonly column: Ints;
  private readonly entries: Reals;
  /** Room for the parameters, a vector of variables and a vector of rows. */
  private readonly parameterRoom: Reals;
  private readonly variableRoom: Reals;
  private readonly rowRoom: Reals;
  private readonly firstOrderEnd: number;
  private second: SecondOrder | undefined = undefined;
  private parameters: Float64Array | undefined;
  private hessianPrepared = false;
  private known = Known.Nothing;

  constructor(
    private readonly n: number,
    expressions: Expressions,
    private readonly firstParameters: Float64Array,
    compiled = true,
  ) {
    const { heap } = this;
    const routines = heap.enter();
    const m = (this.m = expressions.rows.length);
    this.nodes = expressions.graph.size;
    this.parameters = firstParameters;
    this.parameterRoom = heap.copyReals(firstParameters);
    this.variableRoom = heap.blank(n);
    this.rowRoom = heap.blank(m);
    this.survey = copyGraph(heap, n, expressions);
    routines.classify(this.survey, this.parameterRoom);
    this.shapes = compiled ? compileShapes(heap, this.survey, this.nodes) : undefined;
    this.network = routines.networkOf(this.survey, this.shapes?.terms ?? 0);
    this.stages = stagesOf(heap, this.network, this.shapes);
    const plan = routines.gradientPlanOf(this.network, LIMITS.derivativeEntries);
    heap.weigh();
    if (!plan)
      throw new TooLarge(`The problem's Jacobian has more than the limit of ${LIMITS.derivativeEntries} entries.`);
    this.plan = plan;
    this.gradients = routines.gradientsOf(plan);
    const gradients = readGradients(heap, this.gradients);
    this.rowStart = gradients.rowStart;
    this.column = gradients.column;
    this.entries = gradients.jacobian;
    heap.weigh();
    const rowStart = heap.lastingInts(this.rowStart, m + 1);
    this.jacobianPattern = { rowStart, column: heap.lastingInts(this.column, rowStart[m]) };
    this.linearRows = heap.bytes(routines.linearRows(this.survey), m).slice();
    this.objectiveForm = routines.objectiveForm(this.survey);
    this.firstOrderEnd = routines.heapEnd();
  }

  /** Made on first use, since a plot of values needs none. */
  hessianPattern(parameters: Float64Array): HessianPattern {
    return (this.second ??= this.planHessian(parameters)).pattern;
  }

  domainVariables(parameters: Float64Array): Uint8Array {
    return this.heap.bytes(this.bind(parameters).domainVariables(this.survey), this.n).slice();
  }

  /** The `Form` of each node of the graph. */
  forms(): Uint8Array {
    return this.heap.bytes(this.heap.enter().formsOf(this.survey), this.nodes).slice();
  }

  values(parameters: Float64Array, x: Float64Array, rows: Float64Array): number {
    const objective = this.reach(parameters, x, Known.Values).functionValues(this.network, this.rowRoom);
    rows.set(this.heap.reals(this.rowRoom, this.m));
    return objective;
  }

  firstDerivatives(parameters: Float64Array, x: Float64Array, gradient: Float64Array, jacobian: Float64Array): void {
    this.reach(parameters, x, Known.Gradients).spreadGradient(this.gradients, this.variableRoom);
    gradient.set(this.heap.reals(this.variableRoom, this.n));
    jacobian.set(this.heap.reals(this.entries, this.jacobianPattern.column.length));
  }

  hessian(
    parameters: Float64Array,
    x: Float64Array,
    weight: number,
    rowWeights: Float64Array,
    out: Float64Array,
  ): void {
    const { hessian, pattern } = (this.second ??= this.planHessian(parameters));
    const routines = this.reach(parameters, x, Known.Gradients);
    if (!this.hessianPrepared && weight !== 0) {
      routines.prepareHessian(hessian);
      this.hessianPrepared = true;
    }
    this.heap.write(this.rowRoom, rowWeights, this.m);
    out.set(this.heap.reals(routines.computeHessian(hessian, weight, this.rowRoom), pattern.row.length));
  }

  enclose(parameters: Float64Array, pairs: Float64Array): number {
    return this.withPairs(parameters, pairs, (routines, copy) => routines.sweepWithIntervals(this.survey, copy));
  }

  perturb(parameters: Float64Array, pairs: Float64Array): void {
    this.withPairs(parameters, pairs, (routines, copy) => routines.sweepWithNoise(this.survey, copy));
  }

  /** 1 for each node of the graph that has a kink within a box. */
  kinks(parameters: Float64Array, box: Float64Array): Uint8Array {
    return this.withPairs(parameters, box, (routines, copy) =>
      this.heap.bytes(routines.markKinks(this.survey, copy), this.nodes).slice(),
    );
  }

  /** Whether the compiled shapes suit other parameters. They were chosen around the zeros of the first ones. */
  suits(parameters: Float64Array): boolean {
    return !this.shapes || parameters.every((value, k) => value !== 0 || this.firstParameters[k] === 0);
  }

  /** The network of an engine that compiles no shapes. */
  read(): Network {
    const { heap, m } = this;
    this.known = Known.Nothing;
    heap.enter().collectLinearParts(this.gradients);
    const start = heap.ints(this.rowStart, m + 2).slice();
    const variable = heap.ints(this.column, start[m + 1]).slice();
    const coefficient = heap.reals(this.entries, start[m + 1]).slice();
    return copyNetwork(heap, this.network, this.n, { start, variable, coefficient });
  }

  private withPairs<T>(parameters: Float64Array, pairs: Float64Array, use: (routines: Routines, copy: Reals) => T): T {
    const routines = this.bind(parameters);
    const end = routines.heapEnd();
    const copy = this.heap.copyReals(pairs);
    const result = use(routines, copy);
    pairs.set(this.heap.reals(copy, pairs.length));
    routines.releaseTo(end);
    return result;
  }

  private planHessian(parameters: Float64Array): SecondOrder {
    const { heap } = this;
    const routines = this.bind(parameters);
    // An attempt that was refused or interrupted has left its arrays behind.
    routines.releaseTo(this.firstOrderEnd);
    const plan = routines.hessianPlanOf(this.plan, LIMITS.derivativeEntries);
    if (!plan) {
      heap.weigh();
      throw new TooLarge(
        `The problem's Hessian has more than the limit of ${LIMITS.derivativeEntries} entries; give each long sum inside a nonlinear function a variable and an equation of its own.`,
      );
    }
    const hessian = routines.hessianOf(this.survey, plan, this.gradients);
    heap.weigh();
    const { hessianCount, hessianRow, hessianColumn } = readHessianPlan(heap, plan);
    const pattern = {
      row: heap.lastingInts(hessianRow, hessianCount),
      column: heap.lastingInts(hessianColumn, hessianCount),
    };
    return { hessian, pattern };
  }

  /** Collects the coefficients again if the parameters are not the last ones. */
  private bind(parameters: Float64Array): Routines {
    const routines = this.heap.enter();
    if (parameters === this.parameters) return routines;
    this.parameters = undefined;
    this.known = Known.Nothing;
    this.hessianPrepared = false;
    this.heap.write(this.parameterRoom, parameters, parameters.length);
    routines.classify(this.survey, this.parameterRoom);
    routines.fillNetwork(this.network, this.survey, this.shapes?.terms ?? 0);
    this.parameters = parameters;
    return routines;
  }

  private reach(parameters: Float64Array, x: Float64Array, wanted: Known): Routines {
    const { network, stages, variableRoom } = this;
    const routines = this.bind(parameters);
    this.heap.write(variableRoom, x, this.n);
    if (!routines.isAt(network, variableRoom)) {
      this.known = Known.Nothing;
      routines.moveTo(network, variableRoom);
    }
    for (; this.known < wanted; this.known++) {
      const next = this.known + 1;
      if (next === Known.Gradients) routines.computeGradients(this.gradients);
      else for (let s = 0; s < stages.length; s++) stages[s](routines, next === Known.Partials);
    }
    return routines;
  }
}
