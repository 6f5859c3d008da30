// Finds the position that a name stands for, as in demand[Oslo], from the columns of text among the parameters.
import { InputError, suggestion } from "../../support/errors.js";
import { once } from "../../support/once.js";
import { counted, described, entriesOf } from "../checks.js";
import { Labels, sameTexts } from "../labels.js";
import type { ParameterSet } from "../parameters.js";
import { shapeText, type Block, type Shape } from "../shapes.js";
import type { Formula } from "./tokens.js";

/** For a vector, the column of text that names its entries; for a matrix, those of its rows and of its columns. */
export type IndexedBy = Readonly<Record<string, string | readonly (string | null)[]>>;

/** The sentence of an error, in the two parts that go round its place. */
type Fault = (problem: string, ending: string) => InputError;

interface List {
  block: Block;
  labels: Labels;
}

/** Whether a column has a name of its own in every row. */
const isWhole = ({ block, labels }: List) => labels.names.length === block.shape[0];

const setLabels = (shape: Shape, axis: number, labels: Labels) =>
  Object.assign(shape, { labels: shape.map((_, d) => (d === axis ? labels : shape.labels?.[d])) });

export class NameLists {
  /** Whether the problem depends on any column of text. */
  isUsed = false;
  /** The problem's formulas, which show what each column is for. */
  formulas: readonly Formula[] = [];
  /** The doubts that only a parameter's table could settle. A saved problem has no tables, so it must keep these. */
  readonly settledByTable: Record<string, string> = Object.create(null);
  private readonly lists: () => List[];
  private readonly sizing = new Set<Block>();
  private readonly found = new Map<Shape, (Labels | undefined)[]>();

  constructor(private readonly parameters: Pick<ParameterSet, "blocks" | "tableOf">) {
    this.lists = once(() =>
      parameters.blocks.flatMap((block) => (block.texts ? { block, labels: new Labels(block.texts) } : [])),
    );
  }

  has(name: string): boolean {
    return this.lists().some(({ labels }) => labels.positionOf(name) !== undefined);
  }

  isMentionedIn({ tokens }: Formula): boolean {
    return this.lists().some(({ block }) => tokens.some(({ kind, text }) => kind === "name" && text === block.name));
  }

  /** The name in some column that this is most likely a misspelling of. */
  closest(name: string): string | undefined {
    return this.lists().flatMap(({ labels }) => labels.closest(name) ?? [])[0];
  }

  /** The names of a column, as the size of a variable. */
  sizeFrom(column: Block): Labels {
    this.isUsed = true;
    this.sizing.add(column);
    const { labels } = this.lists().find(({ block }) => block === column)!;
    this.markShuffled(labels);
    return labels;
  }

  /** Gives its names to each column of a table that has these in another order, so that the two are not paired by position. */
  private markShuffled(labels: Labels): void {
    const { blocks, tableOf } = this.parameters;
    for (const list of this.lists().filter((each) => each.labels.isShuffled(labels))) {
      const table = tableOf?.(list.block);
      if (!table?.key || !sameTexts(table.key.column, list.block.texts!)) continue;
      for (const block of blocks) {
        if (block === list.block || block.shape.labels || tableOf!(block) !== table) continue;
        setLabels(block.shape, 0, list.labels);
        this.settledByTable[block.name] = list.block.name;
      }
    }
  }

  /** Gives the parameters the names that the key `indexedBy` asks for. */
  declare(indexedBy: unknown): void {
    const { blocks } = this.parameters;
    const unknown = (what: string, name: unknown, known: readonly Block[]) => {
      const names = known.map((block) => block.name);
      return new InputError(`Unknown ${what} ${described(name)} in "indexedBy"${suggestion(String(name), names)}`);
    };
    for (const [name, columns] of entriesOf(indexedBy, "indexedBy", `{ price: "town" }`)) {
      const shape = blocks.find((block) => block.name === name)?.shape;
      if (!shape) throw unknown("parameter", name, blocks);
      [columns].flat().forEach((column, axis) => {
        if (column === null) return;
        const list = this.lists().find(({ block }) => block.name === column);
        if (!list)
          throw unknown(
            "column of text",
            column,
            blocks.filter(({ texts }) => texts),
          );
        const count = list.labels.names.length;
        if (count !== shape[axis])
          throw new InputError(
            `In "indexedBy", "${list.block.name}" has ${counted(count, "name")}, but "${name}" is ${shapeText(shape)}.`,
          );
        this.isUsed = true;
        setLabels(shape, axis, list.labels);
      });
    }
  }

  /** `array` is the text of what is indexed, and `company` the names that this one is running through, if any. */
  positionOf(
    name: string,
    shape: Shape,
    axis: number,
    array: () => string,
    company: () => string[],
    fault: Fault,
  ): number {
    this.isUsed = true;
    let labels = shape.labels?.[axis] ?? this.found.get(shape)?.[axis];
    if (!labels) {
      labels = this.listFor(name, shape, axis, array(), company(), fault);
      this.found.set(shape, Object.assign(this.found.get(shape) ?? [], { [axis]: labels }));
    }
    const position = labels.positionOf(name);
    if (position !== undefined) return position;
    throw fault(`"${array()}" has no entry for ${described(name)}`, suggestion(name, labels.names));
  }

  /**
   * Makes the names part of the shapes that were indexed by them, so that results speak of demand[Oslo]. So too for a
   * vector that is used only whole, if the one list of its length, or of its table, sizes a variable.
   */
  labelShapes(): void {
    for (const [shape, axes] of this.found) axes.forEach((labels, axis) => labels && setLabels(shape, axis, labels));
    if (this.sizing.size === 0) return;
    const { blocks, tableOf } = this.parameters;
    for (const block of blocks.filter(({ shape, texts }) => shape.length === 1 && !shape.labels && !texts)) {
      const asLong = this.lists().filter((list) => list.block.shape[0] === block.shape[0] && isWhole(list));
      const table = tableOf?.(block);
      const own = asLong.length > 1 ? asLong.filter((list) => table && tableOf!(list.block) === table) : asLong;
      const [list, rival] = own.filter((each) => this.sizing.has(each.block));
      if (!list || rival) continue;
      setLabels(block.shape, 0, list.labels);
      if (asLong.length > 1) this.settledByTable[block.name] = list.block.name;
    }
  }

  /** Whether the formulas only look entries up in a column, as in from[a], and never take it as a set of names. */
  private isLookedUp({ block }: List): boolean {
    const before = this.formulas.flatMap(({ tokens }) =>
      tokens.flatMap(({ kind, text }, i) =>
        kind === "name" && text === block.name ? (tokens[i - 1]?.text ?? "") : [],
      ),
    );
    return before.length > 0 && !before.includes("in") && !this.sizing.has(block);
  }

  private listFor(name: string, shape: Shape, axis: number, array: string, company: string[], fault: Fault): Labels {
    const holds = (names: string[]) => (list: List) =>
      names.every((each) => list.labels.positionOf(each) !== undefined);
    const asLong = this.lists().filter(({ labels }) => labels.names.length === shape[axis]);
    let lists = asLong.filter(holds([name]));
    if (lists.length === 0) {
      const ending = `: it is ${shapeText(shape)}, and no column of text with ${counted(shape[axis], "name")} has that one`;
      const closest = this.has(name) ? undefined : this.closest(name);
      throw fault(
        `"${array}" has no entry for ${described(name)}`,
        closest ? `; did you mean "${closest}"?` : `${ending}.`,
      );
    }
    const agree = () => lists.every(({ labels }) => labels.equals(lists[0].labels));
    const prefer = (test: (list: List) => boolean) => {
      if (!agree() && lists.some(test)) lists = lists.filter(test);
    };
    const { blocks, tableOf } = this.parameters;
    const owner = blocks.find((block) => block.shape === shape);
    const table = owner && axis === 0 ? tableOf?.(owner) : undefined;
    const isBeside = ({ block }: List) => table !== undefined && tableOf!(block) === table;
    const byTable = !agree() && lists.some(isBeside);
    prefer(isBeside);
    prefer(holds(company));
    prefer((list) => !this.isLookedUp(list));
    prefer((list) => isWhole(list) || !this.isIdle(list));
    if (agree()) {
      if (byTable) this.settledByTable[owner!.name] = lists[0].block.name;
      return lists[0].labels;
    }
    const [first, second] = [lists[0], lists.find(({ labels }) => !labels.equals(lists[0].labels))!];
    const columns = shape.map((_, d) => (d === axis ? `"${first.block.name}"` : "null")).join(", ");
    const cure = owner
      ? `say which, as in indexedBy: { ${owner.name}: ${shape.length > 1 ? `[${columns}]` : columns} }`
      : "give the variable one of them as its size";
    throw fault(
      `Ambiguous names for the entries of "${array}"`,
      `: both "${first.block.name}" and "${second.block.name}" are as long, and list them differently; ${cure}.`,
    );
  }

  private isIdle({ block }: List): boolean {
    const isNamed = ({ tokens }: Formula) => tokens.some(({ kind, text }) => kind === "name" && text === block.name);
    return !this.sizing.has(block) && !this.formulas.some(isNamed);
  }
}
