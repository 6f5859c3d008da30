// A model's template typeset as it was written, with the name of each value in its place.
import { expressionText, type LeafNames } from "../../model/expression-text.js";
import { HOLE } from "../../model/formula/tokens.js";
import { ModelArray, ModelNode, Numeric, type FilledTemplate } from "../../model/indexed/expression.js";
import { inShape, isArray, readArray, sizeOf } from "../../model/shapes.js";
import { atom, Binding, bracketed, ExpressionWriter, symbolLatex, type Piece } from "./expression-latex.js";
import { FormulaWriter, matrixLatex, numberPiece } from "./formula-latex.js";

/** An array without a name is written out if it has no more entries than this, and otherwise by its size. */
const MOST_ENTRIES = 9;
/** Templates inside one another, as a loop can make them. */
const MOST_TEMPLATES = 30;

const nameOf = (value: unknown): string | undefined => (isArray(value) ? (value as { name?: string }).name : undefined);
const plain = (value: unknown): unknown => (value instanceof Numeric ? value.value : value);

export class TemplateWriter {
  private budget = MOST_TEMPLATES;

  constructor(
    private readonly written: ReadonlyMap<number, FilledTemplate>,
    private readonly names: LeafNames,
  ) {}

  /** For `ExpressionWriter`: the node as it was written, if that was with arrays. */
  readonly override = (node: number): Piece | undefined => {
    const template = this.written.get(node);
    return template && this.piece(template);
  };

  writerOf({ values }: FilledTemplate): FormulaWriter {
    return new FormulaWriter(({ text }) => this.value(plain(values[Number(text.slice(1))])));
  }

  text({ formula, values }: FilledTemplate): string {
    if (this.budget-- <= 0) return "…";
    const valueText = (value: unknown): string => {
      const template =
        value instanceof ModelArray ? value.written : value instanceof ModelNode && this.written.get(value.node);
      if (isArray(value)) {
        const { shape, at } = readArray(value, () => "An array");
        if (sizeOf(shape) > MOST_ENTRIES) return nameOf(value) ?? `[${shape.join(" × ")} entries]`;
        const listed = (entry: unknown): string =>
          Array.isArray(entry) ? `[${entry.map(listed).join(", ")}]` : valueText(plain(entry));
        return nameOf(value) ?? listed(inShape(shape, at));
      }
      const text = template
        ? this.text(template)
        : value instanceof ModelNode
          ? expressionText(value.builder.graph, value.node, this.names)
          : String(value);
      return /[-+*/^ ]/.test(text) ? `(${text})` : text;
    };
    let k = 0;
    return formula.source.replaceAll(HOLE, () => valueText(plain(values[k++])));
  }

  private piece(template: FilledTemplate): Piece {
    return this.budget-- > 0
      ? this.writerOf(template).piece(template.tree)
      : { latex: "\\cdots ", binding: Binding.Atom };
  }

  private value(value: unknown): Piece {
    if (value instanceof ModelArray) return this.piece(value.written);
    if (value instanceof ModelNode)
      return new ExpressionWriter(value.builder.graph, this.names, this.override).whole(value.node);
    if (!isArray(value)) return numberPiece(value as number);
    const name = nameOf(value);
    if (name !== undefined) return atom(symbolLatex(name));
    const { shape, at } = readArray(value, () => "An array");
    if (sizeOf(shape) > MOST_ENTRIES) return atom(`[\\text{${shape.join("}\\times\\text{")} entries}]`);
    const line = (length: number, from: number) =>
      Array.from({ length }, (_, k) => this.value(plain(at(from + k))).latex);
    if (shape.length === 1) return atom(bracketed(line(shape[0], 0).join(", ")));
    return atom(matrixLatex(Array.from({ length: shape[0] }, (_, i) => line(shape[1], i * shape[1]))));
  }
}
