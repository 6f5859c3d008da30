// Generalised least squares: with W = L Lᵀ, the form r' * W * r is the sum of the squares of Lᵀr.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { Graph, Op } from "../../model/graph.js";
import { copyGraph } from "../../model/quantities.js";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";

/** A term of the objective that is `weight` times two different factors with variables. */
export interface Product {
  node: number;
  factors: number[];
  weight: number;
}

/** A node as a combination of the residuals, by their places. Undefined if it is anything else. */
function combination(
  graph: Graph,
  root: number,
  places: ReadonlyMap<number, number>,
  varies: Uint8Array,
  values: ArrayLike<number>,
): Float64Array | undefined {
  const { op, first, second } = graph;
  const under = new Set([root]);
  for (const node of under)
    if (varies[node] && !places.has(node)) for (const each of graph.operands(node)) under.add(each);
  const row = new Float64Array(places.size);
  const factors = new Map([[root, 1]]);
  const pass = (node: number, factor: number) => factors.set(node, (factors.get(node) ?? 0) + factor);
  // Operands come before the nodes that use them, so going down, each factor is whole before it is passed on.
  for (const node of Int32Array.from(under).sort().reverse()) {
    const [factor, a, b] = [factors.get(node), first[node], second[node]];
    if (!factor || (!varies[node] && values[node] === 0)) continue;
    if (places.has(node)) row[places.get(node)!] = factor;
    else if (!varies[node]) return undefined;
    else if (op[node] === Op.Add || op[node] === Op.Sum) for (const each of graph.operands(node)) pass(each, factor);
    else if (op[node] === Op.Subtract) [factor, -factor].forEach((part, k) => pass(k === 0 ? a : b, part));
    else if (op[node] === Op.Negate) pass(a, -factor);
    else if (op[node] === Op.Multiply && !varies[a]) pass(b, factor * values[a]);
    else if (op[node] === Op.Multiply && !varies[b]) pass(a, factor * values[b]);
    else if (op[node] === Op.Divide && !varies[b]) pass(a, factor / values[b]);
    else return undefined;
  }
  return row;
}

/**
 * The nodes of Lᵀr in a copy of the graph, if the products are the terms rⱼ · Σᵢ Wᵢⱼ rᵢ of such a form. Of the two
 * factors, the residual is the earlier node, since the sum is made from it.
 */
export function whitened(
  graph: Graph,
  products: readonly Product[],
  varies: Uint8Array,
  values: ArrayLike<number>,
): { graph: Graph; copies: Int32Array; residuals: number[] } | undefined {
  const nodes = [...new Set(products.map(({ factors }) => Math.min(...factors)))];
  if (nodes.length > LIMITS.correlatedResiduals) return undefined;
  const places = new Map(nodes.map((node, place) => [node, place]));
  const given = Matrix.zeros(nodes.length, nodes.length);
  for (const { factors, weight } of products) {
    const row = combination(graph, Math.max(...factors), places, varies, values);
    if (!row) return undefined;
    const j = places.get(Math.min(...factors))!;
    row.forEach((entry, i) => given.set(i, j, given.get(i, j) + weight * entry));
  }
  const W = given.transpose().add(given).div(2);
  const kept = [...nodes.keys()].filter((i) => W.getRow(i).some((entry) => entry !== 0));
  if (kept.length === 0) return undefined;
  const cholesky = new CholeskyDecomposition(W.selection(kept, kept));
  if (!cholesky.isPositiveDefinite())
    throw new InputError("uncertainty takes a sum of squares, but the matrix of its weights is not positive definite.");

  const copy = new Graph();
  const copies = copyGraph(graph, copy);
  const residuals = kept.map((_, j) => {
    const column = cholesky.lowerTriangularMatrix.getColumn(j);
    const terms = column.flatMap((entry, i) =>
      entry === 0 ? [] : copy.binary(Op.Multiply, copy.constant(entry), copies[nodes[kept[i]]]),
    );
    return copy.list(Op.Sum, terms);
  });
  return { graph: copy, copies, residuals };
}
