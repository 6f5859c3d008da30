// A problem's f, c and g in the paper's form, with sparse derivatives.
import type { Expressions } from "../model/graph.js";
import { limitNodes } from "../model/limit-nodes.js";
import type { PaperConstraint, PaperForm } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { once } from "../support/once.js";
import { type Pattern, transposition } from "../support/sparse-pattern.js";
import type { Arithmetic } from "./numbers/arithmetic.js";
import { blank, tabulate } from "./numbers/dense.js";
import { evaluateJets, nodesUnder } from "./numbers/jets.js";
import { allocate, fromMaps, rowsBetween, type Sparse, toRows } from "./numbers/sparse.js";

/** Declared as a method, so that the functions of doubles count among those of an unknown arithmetic. */
type Hessian<T> = { at(lambda: T[], nu: T[], weight?: T): Sparse<T> }["at"];

/** The functions at one x. The objective f is to be minimised: for a maximisation it is the user's, negated. */
export class Functions<T> {
  #rows?: T[][];

  constructor(
    private readonly ar: Arithmetic<T>,
    readonly f: T,
    readonly c: T[],
    readonly g: T[],
    readonly gradientF: T[],
    /** A row for each inequality, and then for each equation. */
    readonly jacobian: Sparse<T>,
    /** weight · ∇²f − Σ λᵢ∇²cᵢ − Σ νⱼ∇²gⱼ, which is ∇²ₓₓL for the default weight of 1. */
    readonly sparseHessian: Hessian<T>,
  ) {}

  /** The same, with other values of the inequalities or another Hessian. */
  with({ c = this.c, hessian = this.sparseHessian }: { c?: T[]; hessian?: Hessian<T> }): Functions<T> {
    return new Functions(this.ar, this.f, c, this.g, this.gradientF, this.jacobian, hessian);
  }

  get jacobianC(): Sparse<T> {
    return rowsBetween(this.jacobian, 0, this.c.length);
  }

  get jacobianG(): Sparse<T> {
    return rowsBetween(this.jacobian, this.c.length, this.jacobian.pattern.rows);
  }

  /** ∇c, ∇g and the Hessian as dense rows, for the analyses of small problems. */
  get gradientC(): T[][] {
    return (this.#rows ??= toRows(this.ar, this.jacobian)).slice(0, this.c.length);
  }

  get gradientG(): T[][] {
    return (this.#rows ??= toRows(this.ar, this.jacobian)).slice(this.c.length);
  }

  hessian(lambda: T[], nu: T[], weight?: T): T[][] {
    return toRows(this.ar, this.sparseHessian(lambda, nu, weight));
  }
}

/** The user's objective and the bodies of the constraints. The Hessian's weights are the objective's, and then theirs. */
interface Bodies<T> {
  objective: T;
  gradient: T[];
  rows: T[];
  jacobian: Sparse<T>;
  hessian(weights: T[]): Sparse<T>;
}

/** Both triangles and the whole diagonal, with the entry of the lower triangle that each place holds, or −1. */
function wholeHessian(problem: Problem): { pattern: Pattern; source: Int32Array } {
  const { n } = problem;
  const { row, column } = problem.evaluator().hessianPattern;
  const start = new Int32Array(n + 1);
  row.forEach((i, e) => i !== column[e] && (start[i + 1]++, start[column[e] + 1]++));
  for (let i = 0; i < n; i++) start[i + 1] += start[i] + 1;
  const [next, others, sources] = [
    start.map((place) => place + 1),
    new Int32Array(start[n]),
    new Int32Array(start[n]).fill(-1),
  ];
  for (let i = 0; i < n; i++) others[start[i]] = i;
  const put = (place: number, j: number, e: number) => void ((others[place] = j), (sources[place] = e));
  row.forEach((i, e) => {
    const j = column[e];
    if (i === j) return put(start[i], i, e);
    put(next[i]++, j, e);
    put(next[j]++, i, e);
  });
  // The transpose is the same matrix, with its rows in order.
  const { pattern, from } = transposition({ rows: n, columns: n, start, column: others });
  return { pattern, source: from.map((place) => sources[place]) };
}

function bodiesByEvaluator(problem: Problem): (x: number[]) => Bodies<number> {
  const { n, m } = problem;
  const whole = once(() => wholeHessian(problem));
  const rowPattern = once((): Pattern => {
    const { rowStart, column } = problem.evaluator().jacobianPattern;
    return { rows: m, columns: n, start: rowStart, column };
  });
  const asList = (values: Float64Array) => values as unknown as number[];
  return (point) => {
    const [evaluator, pattern, x] = [problem.evaluator(), rowPattern(), new Float64Array(point)];
    const [rows, gradient, jacobian] = [m, n, pattern.column.length].map((length) => new Float64Array(length));
    const objective = evaluator.values(x, rows);
    evaluator.firstDerivatives(x, gradient, jacobian);
    return {
      objective,
      gradient: asList(gradient),
      rows: asList(rows),
      jacobian: { pattern, values: asList(jacobian) },
      hessian(weights) {
        const { pattern, source } = whole();
        const [lower, values] = [
          new Float64Array(evaluator.hessianPattern.row.length),
          new Float64Array(source.length),
        ];
        evaluator.hessian(x, weights[0], new Float64Array(weights.slice(1)), lower);
        for (let e = 0; e < source.length; e++) if (source[e] >= 0) values[e] = lower[source[e]];
        return { pattern, values: asList(values) };
      },
    };
  };
}

function bodiesByGraph<T>(ar: Arithmetic<T>, expressions: Expressions, parameters: T[]): (x: T[]) => Bodies<T> {
  const roots = [expressions.objective, ...expressions.rows];
  const nodes = nodesUnder(expressions.graph, roots);
  return (x) => {
    const n = x.length;
    const all = evaluateJets(ar, expressions.graph, nodes, x, parameters);
    const jets = roots.map((root) => all.get(root)!);
    const [objective, ...rows] = jets;
    return {
      objective: objective.value,
      gradient: tabulate(n, (j) => objective.gradient.get(j) ?? ar.zero),
      rows: rows.map(({ value }) => value),
      jacobian: fromMaps(
        ar,
        rows.map(({ gradient }) => gradient),
        n,
      ),
      hessian(weights) {
        const lines = tabulate(n, () => new Map<number, T>());
        jets.forEach(({ hessian }, body) => {
          if (ar.isZero(weights[body])) return;
          for (const [key, entry] of hessian) {
            const [i, j] = [Math.floor(key / n), key % n];
            const sum = ar.add(lines[i].get(j) ?? ar.zero, ar.mul(weights[body], entry));
            lines[i].set(j, sum);
            lines[j].set(i, sum);
          }
        });
        return fromMaps(ar, lines, n);
      },
    };
  };
}

/** The pattern of the paper's Jacobian, from that of the bodies. A bound has one entry. */
function patternOfRows(constraints: PaperConstraint[], { start, column, columns }: Pattern): Pattern {
  const starts = new Int32Array(constraints.length + 1);
  constraints.forEach(
    ({ of, index }, i) => (starts[i + 1] = starts[i] + (of === "row" ? start[index + 1] - start[index] : 1)),
  );
  const own = new Int32Array(starts[constraints.length]);
  constraints.forEach(({ of, index }, i) => {
    for (let e = starts[i]; e < starts[i + 1]; e++)
      own[e] = of === "row" ? column[start[index] + e - starts[i]] : index;
  });
  return { rows: constraints.length, columns, start: starts, column: own };
}

/** A constraint's limit, from its formula where it has one, so that `x <= pi / 3` is right to every digit. */
function exactLimit<T>(ar: Arithmetic<T>, problem: Problem, constraint: PaperConstraint, parameters: T[]): T {
  const [{ graph }, { limit }] = [problem.expressions!, constraint];
  const node = Math.max(...limitNodes(problem, constraint));
  return node < 0
    ? ar.from(limit)
    : evaluateJets(ar, graph, nodesUnder(graph, [node]), [], parameters).get(node)!.value;
}

/** The map x ↦ functions. Doubles use the solver's evaluator, unless `byGraph`; many digits walk the graph. */
export function paperFunctions<T>(
  ar: Arithmetic<T>,
  problem: Problem,
  form: PaperForm,
  byGraph: boolean = ar.digits !== undefined,
): (x: T[]) => Functions<T> {
  const parameters = byGraph ? Array.from(problem.parameterValues, (value) => ar.from(value)) : [];
  const bodiesAt = byGraph
    ? bodiesByGraph(ar, problem.expressions!, parameters)
    : (bodiesByEvaluator(problem) as unknown as (x: T[]) => Bodies<T>);
  const constraints = form.inequalities.concat(form.equations);
  const limits = constraints.map((one) => (byGraph ? exactLimit(ar, problem, one, parameters) : ar.from(one.limit)));
  const signed = (sign: number, a: T) => (sign > 0 ? a : ar.neg(a));
  const p = form.inequalities.length;
  let latest: { ofBodies: Pattern; pattern: Pattern } | undefined;

  const jacobianOf = ({ pattern: ofBodies, values: entries }: Sparse<T>): Sparse<T> => {
    if (latest?.ofBodies !== ofBodies) latest = { ofBodies, pattern: patternOfRows(constraints, ofBodies) };
    const { start } = latest.pattern;
    const values = allocate(ar, start[constraints.length]);
    for (let i = 0; i < constraints.length; i++) {
      const { of, index, sign } = constraints[i];
      if (of !== "row") values[start[i]] = signed(sign, ar.one);
      else
        for (let e = start[i], from = ofBodies.start[index]; e < start[i + 1]; e++)
          values[e] = signed(sign, entries[from++]);
    }
    return { pattern: latest.pattern, values };
  };

  return (x) => {
    const { objective, gradient, rows, jacobian, hessian } = bodiesAt(x);
    const [values, slopes] = [blank(ar, constraints.length), blank(ar, x.length)];
    for (let i = 0; i < constraints.length; i++) {
      const { of, index, sign } = constraints[i];
      values[i] = signed(sign, ar.sub(of === "row" ? rows[index] : x[index], limits[i]));
    }
    for (let j = 0; j < x.length; j++) slopes[j] = signed(form.objectiveSign, gradient[j]);
    return new Functions(
      ar,
      signed(form.objectiveSign, objective),
      values.slice(0, p),
      values.slice(p),
      slopes,
      jacobianOf(jacobian),
      (lambda, nu, weight = ar.one) => {
        const weights = allocate(ar, problem.m + 1);
        weights[0] = signed(form.objectiveSign, weight);
        lambda.concat(nu).forEach((y, i) => {
          const { of, index, sign } = constraints[i];
          if (of === "row") weights[index + 1] = ar.sub(weights[index + 1], signed(sign, y));
        });
        return hessian(weights);
      },
    );
  };
}
