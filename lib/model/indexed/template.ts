// A tagged template is parsed once for each place in the code, into a small graph that every call copies.
import { InputError } from "../../support/errors.js";
import { FUNCTIONS } from "../formula/functions.js";
import { sidesOf } from "../formula/grammar.js";
import { NameList } from "../formula/names.js";
import { checkRelations } from "../formula/rows.js";
import { faultAt, HOLE, scan, type Formula, type Token } from "../formula/tokens.js";
import { translateSide } from "../formula/translate.js";
import { isBinary, isUnary, Op, type Graph } from "../graph.js";
import { GraphBuilder } from "../graph-builder.js";

export interface Template {
  formula: Formula;
  /** Its variable k is the template's value k. */
  graph: Graph;
  /** Nodes of that graph, or ±Infinity. */
  sides: number[];
  relations: Token[];
}

const CONSTANTS = new Map(Object.entries({ pi: "pi", π: "pi", e: "e", inf: "Infinity", Infinity: "Infinity" }));
const templates = new WeakMap<TemplateStringsArray, Template>();

function parseTemplate(strings: TemplateStringsArray): Template {
  const formula = scan(strings.raw.join(HOLE), "expr", true);
  const holes = new NameList();
  formula.tokens.forEach((token, i, tokens) => {
    const { kind, text, start } = token;
    if (kind !== "name") return;
    if (text.startsWith("$")) holes.add(text);
    else if (CONSTANTS.has(text)) Object.assign(token, { kind: "constant", text: CONSTANTS.get(text) });
    else if (FUNCTIONS.has(text) || tokens[i + 1]?.text === "(") token.kind = "function";
    else throw faultAt(formula, start, `Unknown name "${text}"`, `; put each variable and number inside ${HOLE}.`);
  });
  const { sides, relations } = sidesOf(formula);
  if (relations.length > 0) checkRelations(formula, relations);
  const scope = { builder: new GraphBuilder(), variables: holes, parameters: new NameList() };
  const nodes = sides.map((side) => translateSide(side, formula, scope));
  return { formula, graph: scope.builder.graph, sides: nodes, relations };
}

export function templateOf(strings: TemplateStringsArray): Template {
  let template = templates.get(strings);
  if (template) return template;
  if (!Array.isArray(strings?.raw)) throw new InputError("expr is a tag: write expr`…`, with no brackets.");
  templates.set(strings, (template = parseTemplate(strings)));
  return template;
}

/** Copies a template into a model's graph with these nodes for its values, and returns its sides. */
export function instantiate({ graph, sides }: Template, values: number[], builder: GraphBuilder): number[] {
  const copies = new Array<number>(graph.size);
  for (let node = 0; node < graph.size; node++) {
    const op: Op = graph.op[node];
    const first = graph.first[node];
    if (op === Op.Variable) copies[node] = values[first];
    else if (op === Op.Constant) copies[node] = builder.constant(graph.value[node], graph.literals.get(node));
    else if (isUnary(op)) copies[node] = builder.unary(op, copies[first]);
    else if (isBinary(op)) copies[node] = builder.binary(op, copies[first], copies[graph.second[node]]);
    else {
      const operands = new Array<number>(graph.second[node]);
      for (let k = 0; k < operands.length; k++) operands[k] = copies[graph.lists[first + k]];
      copies[node] = builder.list(op, operands);
    }
  }
  return sides.map((side) => (Number.isFinite(side) ? copies[side] : side));
}
