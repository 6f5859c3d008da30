// A problem's f, c and g in the paper's form, enclosed on a box.
import { isPlain } from "../../model/graph.js";
import { limitNodes } from "../../model/limit-nodes.js";
import { type PaperConstraint, type PaperForm, paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { GraphTerms } from "../intervals/graph-terms.js";
import type { Interval, Intervals } from "../intervals/intervals.js";
import { NoEnclosure } from "../intervals/rounding.js";
import { Tape, type Term } from "../intervals/tape.js";

/** The functions on one box of x. All are smooth there. */
export interface OnBox<E> {
  tape: Tape<E>;
  /** To be minimised: for a maximisation it is the user's objective, negated. */
  f: Term<E>;
  /** The inequalities c, then the equations g. A row is an index into these. */
  constraints: Term<E>[];
}

export class BoxFunctions {
  readonly form: PaperForm;
  readonly constraints: PaperConstraint[];
  private readonly terms: GraphTerms;
  /** For each constraint, its limits that have a formula such as pi / 3, by their place among the roots. */
  private readonly limitRoots: (number | undefined)[][];

  constructor(readonly problem: Problem) {
    const { graph, objective, rows } = problem.expressions!;
    this.form = paperForm(problem);
    this.constraints = [...this.form.inequalities, ...this.form.equations];
    const roots = [objective, ...rows];
    this.limitRoots = this.constraints.map((constraint) => {
      const formulas = limitNodes(problem, constraint).map((node) => (node < 0 || isPlain(graph, node) ? -1 : node));
      return [...new Set(formulas)].map((node) => (node < 0 ? undefined : roots.push(node) - 1));
    });
    this.terms = new GraphTerms(graph, problem.parameterValues, roots);
  }

  /** The operations in one evaluation. */
  get operations(): number {
    return this.terms.nodes.length;
  }

  /** Throws `NoEnclosure`, with the function's name, unless all are proved to be smooth on the box. */
  on<E>(ia: Intervals<E>, x: Interval<E>[]): OnBox<E> {
    const tape = new Tape(ia);
    const variables = x.map((range, j) => tape.variable(j, range));
    const roots = this.terms.on(tape, variables);
    const root = (index: number, place: string): Term<E> => {
      const term = roots[index];
      if (term instanceof NoEnclosure) throw new NoEnclosure(`in ${place}, ${term.message}`);
      return term;
    };
    const objective = root(0, "the objective");
    const constraints = this.constraints.map(({ name, of, index, sign, limit }, row) => {
      const place = `"${name}"`;
      const body = of === "row" ? root(1 + index, place) : variables[index];
      const [level, other] = this.limitRoots[row].map((at) =>
        at === undefined ? tape.constant(ia.decimal(limit)) : root(at, place),
      );
      if (other && !ia.isZero(ia.sub(level.value, other.value)))
        throw new NoEnclosure(`the two limits of ${place} may differ, although doubles make it an equation`);
      return sign > 0 ? tape.sub(body, level) : tape.sub(level, body);
    });
    return { tape, f: this.form.objectiveSign > 0 ? objective : tape.neg(objective), constraints };
  }
}

/**
 * The Lagrange system (53)-(55) of some rows of the constraints, on a box of x and of their multipliers y. It is written
 * as F = (∇ₓL, −c) = 0, which is the gradient of L by (x, y), so that its matrix is symmetric.
 */
export class LagrangeSystem<E> {
  readonly at: OnBox<E>;
  private readonly n: number;
  /** L = Σ weight · term */
  private readonly parts: [term: Term<E>, weight: Interval<E>][];

  constructor(
    private readonly ia: Intervals<E>,
    functions: BoxFunctions,
    private readonly rows: readonly number[],
    box: Interval<E>[],
  ) {
    const n = (this.n = functions.problem.n);
    this.at = functions.on(ia, box.slice(0, n));
    this.parts = [[this.at.f, ia.one]];
    rows.forEach((row, k) => this.parts.push([this.at.constraints[row], ia.neg(box[n + k])]));
  }

  lagrangian(): Interval<E> {
    return this.ia.sum(this.parts.map(([term, weight]) => this.ia.mul(weight, term.value)));
  }

  residual(): Interval<E>[] {
    const { ia } = this;
    const gradient = new Array<Interval<E>>(this.n).fill(ia.zero);
    for (const [term, weight] of this.parts)
      for (const [j, slope] of term.gradient) gradient[j] = ia.add(gradient[j], ia.mul(weight, slope));
    return gradient.concat(this.rows.map((row) => ia.neg(this.at.constraints[row].value)));
  }

  /** [∇²L, −∇cᵀ; −∇c, 0], which is the paper's A with its lower rows negated. */
  matrix(): Interval<E>[][] {
    const { ia, n } = this;
    const H = this.at.tape.hessian(n, this.parts);
    const lower = this.rows.map((row) => {
      const entries = new Array<Interval<E>>(n + this.rows.length).fill(ia.zero);
      for (const [j, slope] of this.at.constraints[row].gradient) entries[j] = ia.neg(slope);
      return entries;
    });
    return H.map((row, j) => row.concat(lower.map((entries) => entries[j]))).concat(lower);
  }
}
