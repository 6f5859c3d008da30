import { Op, type Expressions } from "./graph.js";
import type { GraphBuilder } from "./graph-builder.js";

export type Relation = "<=" | ">=" | "==";

/** lower ≤ body ≤ upper, as nodes. A missing limit is −1. */
export interface Row {
  body: number;
  lower: number;
  upper: number;
  /** An equation written `limit == body`. */
  reversed: boolean;
}

/** As in AMPL: a side without variables is the limit and the other the body; otherwise the body is left − right. */
export function relationRow(builder: GraphBuilder, left: number, relation: Relation, right: number): Row {
  const limitFirst = !builder.varies(left) && builder.varies(right);
  const [body, limit] = limitFirst
    ? [right, left]
    : builder.varies(right)
      ? [builder.binary(Op.Subtract, left, right), builder.constant(0)]
      : [left, right];
  if (relation === "==") return { body, lower: limit, upper: limit, reversed: limitFirst };
  const isUpper = (relation === "<=") !== limitFirst;
  return { body, lower: isUpper ? -1 : limit, upper: isUpper ? limit : -1, reversed: false };
}

/** The part of a problem's definition that its objective and rows decide. */
export function rowDefinition(
  builder: GraphBuilder,
  objective: number,
  rows: readonly Row[],
): { expressions: Expressions; rowLower: Float64Array; rowUpper: Float64Array; reversedRows: Set<number> } {
  const reversedRows = new Set<number>();
  rows.forEach((row, i) => row.reversed && reversedRows.add(i));
  return {
    expressions: {
      graph: builder.graph,
      objective,
      rows: Int32Array.from(rows, (row) => row.body),
      rowLowerNodes: Int32Array.from(rows, (row) => row.lower),
      rowUpperNodes: Int32Array.from(rows, (row) => row.upper),
    },
    rowLower: new Float64Array(rows.length).fill(-Infinity),
    rowUpper: new Float64Array(rows.length).fill(Infinity),
    reversedRows,
  };
}
