// The lines of a statement that come from formulas as they were written, and those that give shapes and parameters.
import { parameterBlocksOf } from "../../model/create-problem.js";
import { formulaSourceOf } from "../../model/formula/formula-problem.js";
import { FUNCTIONS } from "../../model/formula/functions.js";
import type { Token } from "../../model/formula/tokens.js";
import type { Parsed, Tree } from "../../model/formula/tree.js";
import type { FilledTemplate } from "../../model/indexed/expression.js";
import type { Problem } from "../../model/problem.js";
import { inShape, sizeOf, type Block } from "../../model/shapes.js";
import { symbolLatex } from "../render/expression-latex.js";
import { FormulaWriter, matrixLatex } from "../render/formula-latex.js";
import type { TemplateWriter } from "../render/template-latex.js";
import { latexText, plainText } from "../toolkit.js";
import { shownIndices } from "../toolkit/table.js";
import {
  few,
  GAP,
  LINE_WIDTH,
  listed,
  literal,
  number,
  related,
  symbol,
  type Line,
  type Written,
} from "./statement-lines.js";

/** Written formulas are each a thought of the user's, so more of them are shown than of a graph's rows. */
const MOST_FORMULAS = 24;
const MOST_CHARACTERS = 160;
/** An array with a longer side is given by its shape alone. */
const MOST_SIDE = 5;

function lineOf(writer: FormulaWriter, tree: Tree, source: string): Line {
  const whole = source.trim().replace(/\s+/g, " ");
  const text = plainText(whole.length > MOST_CHARACTERS ? `${whole.slice(0, MOST_CHARACTERS - 1)}…` : whole);
  if (tree.type !== "loop") return { latex: writer.parts(tree, LINE_WIDTH - 12), text };
  return { latex: writer.parts(tree.body, LINE_WIDTH - 12), text, range: { latex: writer.ranges(tree) } };
}

export function templateLine(templates: () => TemplateWriter, template: FilledTemplate): Line {
  return lineOf(templates().writerOf(template), template.tree, templates().text(template));
}

/** Whether the graph would show something other than what the user wrote at this token. */
const isExpanded = ({ kind, text }: Token) =>
  (kind === "function" && !FUNCTIONS.has(text)) ||
  (kind === "open" && text === "[") ||
  kind === "question" ||
  kind === "keyword";

/** Undefined for a problem that its graph shows as well: one of single numbers and the elementary functions. */
export function formulaLines(
  problem: Problem,
): { objective: Line; constraints: Line[]; definitions: Line[]; variables: Block[] } | undefined {
  const source = formulaSourceOf(problem);
  if (!source) return undefined;
  const { objective, constraints, definitions, variables, indexed } = source.written;
  if (!indexed && ![objective ?? [], constraints].flat().some(({ formula }) => formula.tokens.some(isExpanded)))
    return undefined;
  const write = ({ formula, tree }: Parsed) => lineOf(new FormulaWriter(), tree, formula.source);
  const some = <T>(items: T[], line: (item: T, k: number) => Line) =>
    shownIndices(items.length, MOST_FORMULAS).map((k) => (k < 0 ? GAP : line(items[k], k)));
  return {
    objective: objective ? write(objective) : number(0),
    constraints: some(constraints, (constraint, k) => ({ ...write(constraint), label: source.constraintNames[k] })),
    definitions: some(definitions, (definition) => {
      const { name, args, tree } = definition;
      const indices =
        tree.type === "loop" ? `_{${tree.clauses.map(({ index }) => symbolLatex(index.text)).join()}}` : "";
      const head = args
        ? literal(
            `{${symbolLatex(name)}(${args.map(symbolLatex).join(", ")})}${indices}`,
            plainText(`${name}(${args.join(", ")})`),
          )
        : literal(`{${symbolLatex(name)}}${indices}`, plainText(name));
      const line = write(definition);
      return { ...line, ...related(head, "=", line) };
    }),
    variables,
  };
}

function space({ name, shape }: Block): Written {
  const power = shape.length > 0 ? `^{${shape.join(" \\times ")}}` : "";
  return related(symbol(name), "∈", literal(`\\mathbf{R}${power}`, shape.length > 0 ? `R^${shape.join("×")}` : "R"));
}

/** The variables with their shapes, if any is an array. */
export function shapeLines(variables: Block[]): Line[] {
  return variables.some(({ shape }) => shape.length > 0) ? [listed(few(variables, space))] : [];
}

/** A column of text, by its first entries and its last. */
function textList(column: readonly string[]): Written {
  const shown = shownIndices(column.length, column.length > 3 ? 2 : 3);
  const latex = shown.map((k) => (k < 0 ? "\\ldots" : latexText(column[k])));
  return literal(`(${latex.join(",\\ ")})`, `[${shown.map((k) => (k < 0 ? "…" : plainText(column[k]))).join(", ")}]`);
}

/** The parameters' values, or the shapes of large arrays. A table's unused columns are left out. */
export function parameterLines(problem: Problem): Line[] {
  const used = formulaSourceOf(problem)?.usedParameters;
  const blocks = parameterBlocksOf(problem).filter((block) => block.shape.length === 0 || (used?.has(block) ?? true));
  const write = (block: Block): Written => {
    const { name, shape, offset, texts: column } = block;
    if (column) return related(symbol(name), "=", textList(column));
    if (shape.some((side) => side > MOST_SIDE) || sizeOf(shape) === 0 || block.pattern) return space(block);
    const entries = inShape(shape, (k) => number(problem.parameterValues[offset + k]));
    if (!Array.isArray(entries)) return related(symbol(name), "=", entries);
    const rows = (shape.length === 1 ? [entries] : entries) as Written[][];
    const latex = rows.map((row) => row.map((entry) => entry.latex[0]));
    const texts = rows.map((row) => `[${row.map(({ text }) => text).join(", ")}]`).join(", ");
    const value =
      shape.length === 1 ? literal(`(${latex[0].join(",\\ ")})`, texts) : literal(matrixLatex(latex), `[${texts}]`);
    return related(symbol(name), "=", value);
  };
  return blocks.length > 0 ? [listed(few(blocks, write))] : [];
}
