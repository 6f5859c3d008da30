import { Op, type Expressions } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import { faultAt, type Formula, type Token } from "./tokens.js";

const SPLIT = "; write separate constraints.";

/** lower ≤ body ≤ upper, as nodes. A missing limit is −1. */
export interface Row {
  body: number;
  lower: number;
  upper: number;
  /** An equation written `limit == body`. */
  reversed: boolean;
}

/** As in AMPL: a side without variables is the limit and the other the body; otherwise the body is left − right. */
function relationRow(builder: GraphBuilder, left: number, relation: string, right: number): Row {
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

/** Throws unless a formula has one relation, or the two of a range. */
export function checkRelations(formula: Formula, relations: Token[]): void {
  if (relations.length === 0) throw faultAt(formula, formula.source.length, "<=, >= or == is missing");
  for (const { text, start } of relations) {
    if (text === "!=") throw faultAt(formula, start, `Unsupported relation "≠"`, "; use <=, >= or ==.");
    if (text === "<" || text === ">") {
      const ending = `; write ${text}=, since an optimum may lie on the boundary.`;
      throw faultAt(formula, start, `Strict inequality "${text}"`, ending);
    }
  }
  const [first, second] = relations;
  if (second && (relations.length > 2 || second.text !== first.text || first.text === "=="))
    throw faultAt(formula, relations.at(-1)!.start, "Unexpected relation", SPLIT);
}

/** The row of a constraint whose two or three sides are these nodes, or ±Infinity. */
export function rowOf(builder: GraphBuilder, sides: number[], formula: Formula, relations: Token[]): Row {
  const { text: relation, start } = relations[0];
  if (sides.length === 2 && sides.every(Number.isFinite)) return relationRow(builder, sides[0], relation, sides[1]);
  const rising = relation === ">=" ? sides.toReversed() : sides;
  const [lower, body, upper] =
    rising.length === 3 ? rising : rising[0] === -Infinity ? [...rising, Infinity] : [-Infinity, ...rising];
  if (relation === "==" || lower === Infinity || upper === -Infinity || !Number.isFinite(body))
    throw faultAt(formula, start, "An infinite limit cannot be met");
  const limit = (node: number) => {
    if (!Number.isFinite(node)) return -1;
    if (builder.varies(node)) throw faultAt(formula, start, "A range has a variable in a limit", SPLIT);
    return node;
  };
  return { body, lower: limit(lower), upper: limit(upper), reversed: false };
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
