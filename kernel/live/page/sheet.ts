// The cells on the page: a view for each, in the notebook's order, under the title and the contents.
import { CellRenderer } from "../../export/cells.js";
import { element } from "../../export/script/dom.js";
import type { Cell } from "../../notebook/types.js";
import type { LiveCell } from "./cell.js";
import { CodeView } from "./code-view.js";
import type { LiveNotebook } from "./notebook.js";
import { TextView } from "./text-view.js";
import { renderTexts, textCellOf } from "./texts.js";

export type View = CodeView | TextView;

/** While text is typed, it is rendered at most this often. */
const TYPING_MS = 150;

/** An element from HTML that our own renderers wrote. */
function parsed(html: string): HTMLElement | null {
  const template = element("template");
  template.innerHTML = html;
  return template.content.firstElementChild as HTMLElement | null;
}

/** A box with a code cell's code but not its outputs, or an empty one for text. */
function boxFor({ type, saved }: LiveCell): HTMLElement {
  const blank = { metadata: {}, source: "", execution_count: null, ...saved, cell_type: type, outputs: [] };
  const cell = (type === "code" ? blank : { ...blank, source: "" }) as Cell;
  const box = parsed(new CellRenderer({ language: "typescript", isLive: true }).render(cell, 0))!;
  delete box.dataset.cell;
  return box;
}

export class Sheet {
  /** A removed cell keeps its view, for Undo. */
  private readonly views = new Map<LiveCell, View>();
  private readonly main = document.querySelector("main")!;
  private contents = this.main.querySelector<HTMLElement>("nav.contents");
  private titleCell = this.main.querySelector<HTMLElement>(":scope > [data-title]");
  /** What each text cell's box was last given, and the texts that that was made from. */
  private rendered: Map<string, string> | undefined;
  private texts: string | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** If the notebook `isTheArticle`, the page shows it already. Otherwise it takes the place of what is there. */
  constructor(
    private readonly notebook: LiveNotebook,
    private readonly isTheArticle: boolean,
    private readonly viewFor: (cell: LiveCell, box: HTMLElement) => View,
  ) {
    if (isTheArticle) {
      for (const [place, cell] of notebook.cells.entries())
        this.views.set(cell, viewFor(cell, this.main.querySelector(`:scope > [data-cell="${place}"]`)!));
      this.texts = this.textsNow();
    } else this.main.replaceChildren();
    this.arrange();
  }

  viewOf(cell: LiveCell): View | undefined {
    return this.views.get(cell);
  }

  codeViewOf(cell: LiveCell): CodeView | undefined {
    const view = this.views.get(cell);
    return view instanceof CodeView ? view : undefined;
  }

  /** Resolves when all the outputs that were asked for are drawn. */
  async drawn(): Promise<void> {
    await Promise.all(this.notebook.cells.map((cell) => this.codeViewOf(cell)?.area.drawn()));
  }

  /** Gives the page the notebook's cells, in its order. */
  arrange(): void {
    const { notebook, views } = this;
    for (const [cell, { box }] of views) if (!notebook.cells.includes(cell)) box.remove();
    // From the end, so that a box that is already before the right one is not touched.
    let next: HTMLElement | null = null;
    for (const cell of notebook.cells.toReversed()) {
      if (!views.has(cell)) views.set(cell, this.viewFor(cell, boxFor(cell)));
      const { box } = views.get(cell)!;
      if (!box.isConnected || box.nextElementSibling !== next) this.main.insertBefore(box, next);
      next = box;
    }
    notebook.codeCells.forEach((cell, at) => this.codeViewOf(cell)!.setNumber(at + 1));
    for (const cell of notebook.cells) views.get(cell)!.update();
    this.renderTexts();
  }

  /** Renders the text again soon, if it or the files that it may show have changed. */
  textChanged(): void {
    this.timer ??= setTimeout(() => this.renderTexts(), TYPING_MS);
  }

  /** Frees the figures. The page is left to the next sheet. */
  dispose(): void {
    clearTimeout(this.timer);
    for (const view of this.views.values()) if (view instanceof CodeView) view.area.dispose();
  }

  private textsNow(): string {
    const { cells, files } = this.notebook;
    const texts = cells.flatMap(({ id, type, source }) => (type === "code" ? [] : [id, source]));
    return JSON.stringify([texts, [...files].map(([path, { stamp }]) => [path, stamp])]);
  }

  /** Only a box whose HTML would differ is touched, so the others keep the links that a site has given them. */
  private renderTexts(): void {
    const { notebook } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.texts === this.textsNow()) return;
    this.texts = this.textsNow();
    const saved = notebook.content.notebook.cells.filter((cell) => cell.cell_type !== "code");
    const before = (this.rendered ??= this.isTheArticle ? renderTexts(saved, notebook).html : new Map());
    const cells = notebook.cells.filter(({ type }) => type !== "code");
    const { html, title, titleCell, contents } = renderTexts(cells.map(textCellOf), notebook);
    for (const cell of cells) {
      const now = html.get(cell.id)!;
      // A picture's file may have changed before the saved text was rendered.
      if (now !== before.get(cell.id) || now.includes("<img")) (this.views.get(cell) as TextView).show(now);
      before.set(cell.id, now);
    }
    document.title = title.text;
    this.titleCell?.remove();
    this.contents?.remove();
    [this.titleCell, this.contents] = [parsed(titleCell), parsed(contents)];
    if (this.titleCell) this.main.prepend(this.titleCell);
    if (this.contents) this.main.querySelector("h1")?.after(this.contents);
  }
}
