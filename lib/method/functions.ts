// A problem's f, c and g in the paper's form, with dense derivatives.
import type { Expressions } from "../model/graph.js";
import type { PaperConstraint, PaperForm } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import type { Arithmetic } from "./numbers/arithmetic.js";
import { filled, negated, tabulate } from "./numbers/dense.js";
import { evaluateJets, nodesUnder } from "./numbers/jets.js";

/** The functions at one x. The objective f is to be minimised: for a maximisation it is the user's, negated. */
export interface Functions<T> {
  f: T;
  c: T[];
  g: T[];
  gradientF: T[];
  /** ∇c and ∇g, with a row for each constraint. */
  gradientC: T[][];
  gradientG: T[][];
  /** weight · ∇²f − Σ λᵢ∇²cᵢ − Σ νⱼ∇²gⱼ, which is ∇²ₓₓL for the default weight of 1. */
  hessian(lambda: T[], nu: T[], weight?: T): T[][];
}

/** The user's objective, then each constraint's body. */
interface Bodies<T> {
  values: T[];
  gradient(body: number): T[];
  hessian(weights: T[]): T[][];
}

function bodiesByEvaluator(problem: Problem, point: number[]): Bodies<number> {
  const { n, m } = problem;
  const evaluator = problem.evaluator();
  const { rowStart, column } = evaluator.jacobianPattern;
  const x = Float64Array.from(point);
  const [rows, gradient, jacobian] = [m, n, column.length].map((length) => new Float64Array(length));
  const objective = evaluator.values(x, rows);
  evaluator.firstDerivatives(x, gradient, jacobian);
  return {
    values: [objective, ...rows],
    gradient(body) {
      if (body === 0) return Array.from(gradient);
      const dense = filled(n, 0);
      for (let e = rowStart[body - 1]; e < rowStart[body]; e++) dense[column[e]] = jacobian[e];
      return dense;
    },
    hessian(weights) {
      const { row, column } = evaluator.hessianPattern;
      const entries = new Float64Array(row.length);
      evaluator.hessian(x, weights[0], Float64Array.from(weights.slice(1)), entries);
      const dense = tabulate(n, () => filled(n, 0));
      entries.forEach((entry, e) => (dense[row[e]][column[e]] = dense[column[e]][row[e]] = entry));
      return dense;
    },
  };
}

function bodiesByGraph<T>(ar: Arithmetic<T>, expressions: Expressions, parameters: T[]): (x: T[]) => Bodies<T> {
  const roots = [expressions.objective, ...expressions.rows];
  const nodes = nodesUnder(expressions.graph, roots);
  return (x) => {
    const n = x.length;
    const all = evaluateJets(ar, expressions.graph, nodes, x, parameters);
    const jets = roots.map((root) => all.get(root)!);
    return {
      values: jets.map((jet) => jet.value),
      gradient: (body) => tabulate(n, (j) => jets[body].gradient.get(j) ?? ar.zero),
      hessian(weights) {
        const dense = tabulate(n, () => filled(n, ar.zero));
        jets.forEach(({ hessian }, body) => {
          if (ar.isZero(weights[body])) return;
          for (const [key, entry] of hessian) {
            const [i, j] = [Math.floor(key / n), key % n];
            dense[i][j] = dense[j][i] = ar.add(dense[i][j], ar.mul(weights[body], entry));
          }
        });
        return dense;
      },
    };
  };
}

/** A constraint's limit, from its formula where it has one, so that `x <= pi / 3` is right to every digit. */
function exactLimit<T>(ar: Arithmetic<T>, problem: Problem, constraint: PaperConstraint, parameters: T[]): T {
  const { graph, rowLowerNodes, rowUpperNodes } = problem.expressions!;
  const { of, index, limit } = constraint;
  const limits = limit === problem.rowLower[index] ? rowLowerNodes : rowUpperNodes;
  const node = of === "row" ? (limits?.[index] ?? -1) : -1;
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
  const parameters = Array.from(problem.parameterValues, (value) => ar.from(value));
  const bodiesAt = byGraph
    ? bodiesByGraph(ar, problem.expressions!, parameters)
    : (x: T[]) => bodiesByEvaluator(problem, x as number[]) as Bodies<unknown> as Bodies<T>;
  const constraints = [...form.inequalities, ...form.equations];
  const limits = constraints.map((one) => (byGraph ? exactLimit(ar, problem, one, parameters) : ar.from(one.limit)));
  const signed = (sign: number, a: T) => (sign > 0 ? a : ar.neg(a));
  const p = form.inequalities.length;

  return (x) => {
    const bodies = bodiesAt(x);
    const values = constraints.map(({ of, index, sign }, i) =>
      signed(sign, ar.sub(of === "row" ? bodies.values[index + 1] : x[index], limits[i])),
    );
    const gradients = constraints.map(({ of, index, sign }) => {
      const gradient = of === "row" ? bodies.gradient(index + 1) : x.map((_, j) => (j === index ? ar.one : ar.zero));
      return sign > 0 ? gradient : negated(ar, gradient);
    });
    return {
      f: signed(form.objectiveSign, bodies.values[0]),
      c: values.slice(0, p),
      g: values.slice(p),
      gradientF: bodies.gradient(0).map((d) => signed(form.objectiveSign, d)),
      gradientC: gradients.slice(0, p),
      gradientG: gradients.slice(p),
      hessian(lambda, nu, weight = ar.one) {
        const weights = [signed(form.objectiveSign, weight), ...filled(problem.m, ar.zero)];
        [...lambda, ...nu].forEach((y, i) => {
          const { of, index, sign } = constraints[i];
          if (of === "row") weights[index + 1] = ar.sub(weights[index + 1], signed(sign, y));
        });
        return bodies.hessian(weights);
      },
    };
  };
}
