// Recovers a family's one formula, x[i+1] = x[i] + h v[i], from its rows, so that it can be shown as it was thought of.
import { greatest, least } from "../../support/numbers.js";
import { isLeaf, Op, type Graph } from "../graph.js";
import type { Problem } from "../problem.js";
import { familiesOf, type Family } from "./families.js";

/** A row that stands for its whole family once its leaves are given these names. */
export interface GenericRow {
  row: number;
  /** The problem's names, except that those of the row read as in "x[i+1]" or "v[i,j-1]". */
  variables: string[];
  parameterNames: string[];
  /** The values of i, and of j. Both ends are included. */
  ranges: { letter: string; from: number; to: number }[];
}

const LETTERS = ["i", "j"];
/** A longer row is not worth showing whole. */
const MOST_NODES = 400;

/** A row's body and limits as one list of nodes, parents first. A missing limit is −1. */
function unfolded({ expressions }: Problem, row: number): number[] | undefined {
  const { graph, rows, rowLowerNodes, rowUpperNodes } = expressions!;
  const nodes = [rows[row], rowLowerNodes?.[row] ?? -1, rowUpperNodes?.[row] ?? -1];
  for (let k = 0; k < nodes.length; k++) {
    if (nodes[k] >= 0) for (const operand of graph.operands(nodes[k])) nodes.push(operand);
    if (nodes.length > MOST_NODES) return undefined;
  }
  return nodes;
}

function sameOperation(graph: Graph, a: number, b: number): boolean {
  if (a === b || a < 0 || b < 0) return a === b;
  if (graph.op[a] !== graph.op[b]) return false;
  if (graph.op[a] === Op.Constant) return graph.value[a] === graph.value[b];
  return graph.op[a] < Op.Sum || graph.second[a] === graph.second[b];
}

/** The family of each name, and its place there. */
function memberships(names: readonly string[]): { family: Family[]; place: Int32Array } {
  const found = { family: new Array<Family>(names.length), place: new Int32Array(names.length) };
  for (const family of familiesOf(names))
    family.members.forEach((member, k) => {
      found.family[member] = family;
      found.place[member] = k;
    });
  return found;
}

/** One index of a leaf over all the rows, as a number or as in "i+1". */
function indexText(values: number[], rowIndices: number[][]): string | undefined {
  if (values.every((value) => value === values[0])) return String(values[0]);
  const d = rowIndices.findIndex((index) => values.every((value, k) => value - index[k] === values[0] - index[0]));
  if (d < 0) return undefined;
  const offset = values[0] - rowIndices[d][0];
  return `${LETTERS[d]}${offset > 0 ? "+" : ""}${offset === 0 ? "" : offset}`;
}

function rangesOf({ members, indices }: Family): GenericRow["ranges"] | undefined {
  const ranges = indices.map((values, d) => ({
    letter: LETTERS[d],
    from: least(values),
    to: greatest(values),
  }));
  return ranges.reduce((size, { from, to }) => size * (to - from + 1), 1) === members.length ? ranges : undefined;
}

/** Undefined unless the family has no gaps, and its rows differ only by shifts of their indices. */
export function genericRow(problem: Problem, family: Family): GenericRow | undefined {
  const { expressions, rowLower, rowUpper } = problem;
  const { members, indices } = family;
  const ranges = rangesOf(family);
  if (!expressions || !ranges || indices.length > LETTERS.length || members.length < 2) return undefined;
  const { graph } = expressions;
  // At the ends of a range, x[i] is most likely to coincide with a fixed entry such as x[0].
  const row = members[members.length >> 1];
  const pattern = unfolded(problem, row);
  if (!pattern) return undefined;
  const isNamed = (node: number) => node >= 0 && isLeaf(graph.op[node]) && graph.op[node] !== Op.Constant;
  const slots = pattern.flatMap((node, at) => (isNamed(node) ? { at, node, leaves: [] as number[] } : []));
  const hasLimitNodes = pattern[1] >= 0 || pattern[2] >= 0;
  for (const member of members) {
    const nodes = unfolded(problem, member);
    if (nodes?.length !== pattern.length || !nodes.every((node, k) => sameOperation(graph, node, pattern[k])))
      return undefined;
    if (!hasLimitNodes && (rowLower[member] !== rowLower[row] || rowUpper[member] !== rowUpper[row])) return undefined;
    for (const { at, leaves } of slots) leaves.push(graph.first[nodes[at]]);
  }

  const [variables, parameters] = [problem.variables, problem.parameterNames].map((names) => ({
    names: [...names],
    ...memberships(names),
  }));
  const given = new Map<number, string>();
  for (const { node, leaves } of slots) {
    const { names, family: familyOf, place } = graph.op[node] === Op.Variable ? variables : parameters;
    const owner = familyOf[leaves[0]];
    if (leaves.some((leaf) => familyOf[leaf] !== owner)) return undefined;
    const texts = owner.indices.map((values) =>
      indexText(
        leaves.map((leaf) => values[place[leaf]]),
        indices,
      ),
    );
    const name = texts.length === 0 ? owner.name : `${owner.name}[${texts.join(",")}]`;
    if (texts.includes(undefined) || (given.get(node) ?? name) !== name) return undefined;
    given.set(node, name);
    names[graph.first[node]] = name;
  }
  return { row, variables: variables.names, parameterNames: parameters.names, ranges };
}
