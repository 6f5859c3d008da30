// Determinants and linear systems of small matrices, spelt out in sums, products and quotients. The entries are not
// known yet, so no method here chooses a pivot: each is one smooth formula wherever its result exists.
import { Op } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import type { Site } from "./expansion.js";

/** The nodes of a matrix, row by row. */
export type Rows = number[][];

/** `det` takes n·2ⁿ operations. */
export const MOST_DETERMINANT_ORDER = 10;

const isZero = ({ graph }: GraphBuilder, node: number) => graph.op[node] === Op.Constant && graph.value[node] === 0;

const inner = (builder: GraphBuilder, u: number[], v: number[]) =>
  builder.innerProduct(Int32Array.from(u), Int32Array.from(v));

const over = (builder: GraphBuilder, a: number, b: number) =>
  isZero(builder, a) ? a : builder.binary(Op.Divide, a, b);

/** u − factor · v */
function reduced(builder: GraphBuilder, u: number[], factor: number, v: number[]): number[] {
  if (isZero(builder, factor)) return u;
  return u.map((entry, k) =>
    isZero(builder, v[k]) ? entry : builder.binary(Op.Subtract, entry, builder.binary(Op.Multiply, factor, v[k])),
  );
}

const columnsOf = (rows: Rows): Rows => rows[0].map((_, j) => rows.map((row) => row[j]));

/** Laplace's expansion, with each minor made once. It never divides, so it has derivatives at a singular matrix too. */
export function determinant(site: Site, rows: Rows): number {
  const { builder } = site;
  const n = rows.length;
  site.spend(n * 2 ** n);
  const minors = new Map<number, number>();
  /** The minor of the rows from i on, and of the columns whose bits are set. */
  const minor = (i: number, columns: number): number => {
    if (i === n - 1) return rows[i][Math.log2(columns)];
    if (!minors.has(columns)) {
      const kept = [...rows.keys()].filter((j) => columns & (1 << j));
      const terms = kept.flatMap((j, rank) => {
        const rest = isZero(builder, rows[i][j]) ? rows[i][j] : minor(i + 1, columns ^ (1 << j));
        if (isZero(builder, rest)) return [];
        const term = builder.binary(Op.Multiply, rows[i][j], rest);
        return rank % 2 === 0 ? term : builder.unary(Op.Negate, term);
      });
      minors.set(columns, builder.list(Op.Sum, terms));
    }
    return minors.get(columns)!;
  };
  return minor(0, 2 ** n - 1);
}

/**
 * The sum of the logarithms of the pivots of Gaussian elimination. A symmetric matrix has positive pivots just when it
 * is positive definite, so outside that cone there is no value, and a solver cannot step across to another positive det.
 */
export function logDeterminant(site: Site, rows: Rows): number {
  const { builder } = site;
  site.spend(rows.length ** 3);
  const logs: number[] = [];
  for (let rest = rows; rest.length > 0;) {
    const [[pivot, ...top], ...below] = rest;
    logs.push(builder.unary(Op.Log, pivot));
    rest = below.map(([first, ...row]) => reduced(builder, row, over(builder, first, pivot), top));
  }
  return builder.list(Op.Sum, logs);
}

/** The solver of A x = b by modified Gram-Schmidt, which divides only by squared lengths, and so needs no pivots. */
function orthogonalised(builder: GraphBuilder, rows: Rows): (b: number[]) => number[] {
  const basis: { column: number[]; square: number; parts: number[] }[] = [];
  /** Takes the earlier columns out of a vector, and gives how much there was of each. */
  const split = (vector: number[]) => {
    const parts = basis.map(({ column, square }) => {
      const part = over(builder, inner(builder, column, vector), square);
      vector = reduced(builder, vector, part, column);
      return part;
    });
    return { column: vector, parts };
  };
  for (const given of columnsOf(rows)) {
    const { column, parts } = split(given);
    basis.push({ column, parts, square: inner(builder, column, column) });
  }
  return (b) => {
    const x: number[] = [];
    let rest = split(b).parts;
    for (const { parts } of basis.toReversed()) {
      x.unshift(rest.pop()!);
      rest = reduced(builder, rest, x[0], parts);
    }
    return x;
  };
}

/** A⁻¹B. The rows are scaled to length 1, and one step of refinement takes out what the units have left of an error. */
export function solution(site: Site, rows: Rows, right: Rows): Rows {
  const { builder } = site;
  const n = rows.length;
  site.spend(2 * n ** 3 + 12 * n ** 2 * right[0].length);
  if (n === 1) return [right[0].map((b) => builder.binary(Op.Divide, b, rows[0][0]))];
  const lengths = rows.map((row) => builder.unary(Op.Sqrt, inner(builder, row, row)));
  const solveScaled = orthogonalised(
    builder,
    rows.map((row, i) => row.map((entry) => over(builder, entry, lengths[i]))),
  );
  const solve = (b: number[]) => solveScaled(b.map((entry, i) => over(builder, entry, lengths[i])));
  const columns = columnsOf(right).map((b) => {
    const x = solve(b);
    const correction = solve(b.map((entry, i) => builder.binary(Op.Subtract, entry, inner(builder, rows[i], x))));
    return x.map((entry, j) => builder.binary(Op.Add, entry, correction[j]));
  });
  return columnsOf(columns);
}
