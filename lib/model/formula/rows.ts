import { LIMITS } from "../../support/limits.js";
import { Op, type Expressions } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import { joinedLabels, type Label } from "../labels.js";
import { labelsAt, sizeOf, type Shape } from "../shapes.js";
import { commonShape } from "./arrays.js";
import { entryOf, type Site } from "./expansion.js";
import { loopOf } from "./loops.js";
import { faultAt, type Formula, type Token } from "./tokens.js";
import type { Translator } from "./translate.js";
import { withoutBrackets, type Tree, type TreeOf } from "./tree.js";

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

/** What a constraint compares, for each member if it is a family. Throws unless it has one relation, or the two of a range. */
export function comparisonOf(formula: Formula, constraint: Tree): TreeOf<"comparison"> {
  const tree = withoutBrackets(constraint.type === "loop" ? constraint.body : constraint);
  if (tree.type === "logic")
    throw faultAt(formula, tree.operator.start, `Unsupported operator "${tree.operator.text}"`, SPLIT);
  if (tree.type !== "comparison") throw faultAt(formula, tree.end, "<=, >= or == is missing");
  const { relations } = tree;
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
  return tree;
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

/** The rows of one constraint, and the indices that each has in its name, as in "3" or "0,2". A single row has none. */
export interface RowFamily {
  rows: Row[];
  indexAt(k: number): string | undefined;
  /** The same indices one by one. */
  labelsAt?(k: number): Label[];
}

/** MATLAB's sum(X) is a row of column sums. Ours is one number, which a vector on the other side would hide. */
function checkTotals(translator: Translator, site: Site, sides: Tree[]): void {
  const total = sides.find((side) => translator.totals.has(side));
  if (total?.type !== "call") return;
  const call = `${total.name}(${site.text(total.args[0])}`;
  const ending = `; write ${call}, axis=0) for each column, or ${call}, axis=1) for each row. Put it in brackets if all entries are meant.`;
  throw translator.site(total.start).fault(`Ambiguous "${total.name}" of a matrix beside an array`, ending);
}

/** Expands a constraint: one row for each member of its `for`, and for each entry if its sides are arrays. */
export function rowsOf(translator: Translator, constraint: Tree, room: number): RowFamily {
  const { formula } = translator;
  const { sides, relations } = comparisonOf(formula, constraint);
  const site = translator.site(relations[0].start);
  const siteOf = (k: number) => translator.site(relations[k - 1].start);
  const rows: Row[] = [];
  /** The labels of each row in turn, and then the number of its entry. */
  const labels: Label[] = [];
  const shapes: Shape[] = [];
  const translate = () => {
    const expansions = sides.map((side) => {
      const infinity = translator.infinity(side);
      return infinity === undefined ? translator.value(side) : () => infinity;
    });
    return (indices: readonly Label[]) => {
      const values = expansions.map((expand) => expand());
      const shape = commonShape(values, sides, siteOf);
      const size = sizeOf(shape);
      if (rows.length + size > room)
        throw site.fault(`The problem passes the limit of ${LIMITS.constraints} constraints`);
      site.spend(size);
      if (shape.length > 0) checkTotals(translator, site, sides);
      for (let k = 0; k < size; k++) {
        const nodes = shape.length === 0 ? (values as number[]) : values.map((value) => entryOf(value, k));
        rows.push(rowOf(site.builder, nodes, formula, relations));
        labels.push(...indices, k);
        shapes.push(shape);
      }
    };
  };
  if (constraint.type === "loop") loopOf(translator, constraint, translate)((add, indices) => add(indices));
  else translate()([]);
  const width = 1 + (constraint.type === "loop" ? constraint.clauses.length : 0);
  return { rows, ...indexReaders(labels, shapes, width) };
}

/** Made apart from the translation, so that a problem's names do not keep all of that in memory. */
function indexReaders(labels: Label[], shapes: Shape[], width: number): Omit<RowFamily, "rows"> {
  const at = (k: number) => {
    const indices = labels.slice(k * width, (k + 1) * width);
    const entry = indices.pop() as number;
    return shapes[k].length > 0 ? indices.concat(labelsAt(shapes[k], entry)) : indices;
  };
  return {
    indexAt(k) {
      const indices = at(k);
      return indices.length > 0 ? joinedLabels(indices) : undefined;
    },
    labelsAt: at,
  };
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
