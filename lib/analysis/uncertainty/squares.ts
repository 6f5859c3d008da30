// Reads an objective as a weighted sum of squares, from its graph, so that it does not matter how it was written.
import { nodeValues } from "../../model/derivatives/node-values.js";
import { expressionText } from "../../model/expression-text.js";
import { Op, type Graph } from "../../model/graph.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { whitened, type Product } from "./whitening.js";

/** The node `total`, times `sign`, is Σ weights[i] · residuals[i]² and a constant. */
export interface Squares {
  graph: Graph;
  total: number;
  sign: number;
  /** Set if the objective is the square root of that, as a norm is. */
  isRoot: boolean;
  residuals: number[];
  weights: number[];
}

function varyingNodes(graph: Graph): Uint8Array {
  const varies = new Uint8Array(graph.size);
  for (let node = 0; node < graph.size; node++) {
    varies[node] = Number(graph.op[node] === Op.Variable);
    for (const operand of graph.operands(node)) varies[node] |= varies[operand];
  }
  return varies;
}

export function squaresOf(problem: Problem, x: ArrayLike<number>): Squares {
  const { graph, objective } = problem.expressions!;
  const { op, first, second } = graph;
  const [varies, values] = [varyingNodes(graph), nodeValues(graph, x, problem.parameterValues)];

  /** A product as a number and its factors with variables. */
  const factorsOf = (product: number) => {
    const factors: number[] = [];
    let scale = 1;
    for (let pending = [product], node; (node = pending.pop()) !== undefined && factors.length <= 2;) {
      if (!varies[node]) scale *= values[node];
      else if (op[node] === Op.Multiply && first[node] !== second[node]) pending.push(first[node], second[node]);
      else if (op[node] === Op.Negate || (op[node] === Op.Divide && !varies[second[node]])) {
        scale /= op[node] === Op.Negate ? -1 : values[second[node]];
        pending.push(first[node]);
      } else factors.push(node);
    }
    return { scale, factors };
  };
  const baseOfSquare = (node: number) => {
    const isPower = op[node] === Op.Power && !varies[second[node]] && values[second[node]] === 2;
    return isPower || (op[node] === Op.Multiply && first[node] === second[node]) ? first[node] : undefined;
  };

  const sense = problem.sense === "minimize" ? 1 : -1;
  const { scale, factors } = factorsOf(objective);
  const isRoot = factors.length === 1 && op[factors[0]] === Op.Sqrt && sense * scale > 0;
  const [total, sign] = isRoot ? [first[factors[0]], 1] : [objective, sense];
  const squares: Squares = { graph, total, sign, isRoot, residuals: [], weights: [] };
  const refusal = (cause: string) =>
    new InputError(
      `uncertainty takes a sum of squares, but ${cause}. If the objective is a log-likelihood, or its negative, give { likelihood: true }.`,
    );
  const add = (residual: number, weight: number) => {
    if (!(weight > 0)) throw refusal(`the square of ${expressionText(graph, residual, problem)} has the wrong sign`);
    squares.residuals.push(op[residual] === Op.Abs ? first[residual] : residual);
    squares.weights.push(weight);
  };

  const products: Product[] = [];
  const pending: [node: number, weight: number][] = [[total, sign]];
  for (let visits = 0; pending.length > 0; visits++) {
    if (visits > LIMITS.formulaOperations) throw refusal("this objective has too many terms");
    const [node, weight] = pending.pop()!;
    const [operands, base] = [graph.operands(node), baseOfSquare(node)];
    if (weight === 0) continue;
    if (base !== undefined && op[base] === Op.Sqrt) pending.push([first[base], weight]);
    else if (base !== undefined && (varies[base] || weight > 0)) add(base, weight);
    else if (!varies[node]) continue;
    else if (op[node] === Op.Add || op[node] === Op.Sum || op[node] === Op.Subtract)
      for (let k = operands.length - 1; k >= 0; k--)
        pending.push([operands[k], op[node] === Op.Subtract && k === 1 ? -weight : weight]);
    else if (op[node] === Op.If && !varies[operands[0]]) pending.push([operands[values[operands[0]] ? 1 : 2], weight]);
    else {
      const { scale, factors } = factorsOf(node);
      if (scale === 0) continue;
      if (factors.length === 2 && factors[0] === factors[1]) add(factors[0], weight * scale);
      else if (factors.length === 2) products.push({ node, factors, weight: weight * scale });
      else if (factors.length === 1 && factors[0] !== node) pending.push([factors[0], weight * scale]);
      else throw refusal(`the objective has the term ${expressionText(graph, node, problem)}`);
    }
  }
  if (products.length > 0) {
    const form = whitened(graph, products, varies, values);
    if (!form) throw refusal(`the objective has the term ${expressionText(graph, products[0].node, problem)}`);
    const residuals = [...squares.residuals.map((node) => form.copies[node]), ...form.residuals];
    const weights = [...squares.weights, ...form.residuals.map(() => 1)];
    return { ...squares, graph: form.graph, total: form.copies[total], residuals, weights };
  }
  if (squares.residuals.length === 0) throw refusal("the objective has none");
  return squares;
}
