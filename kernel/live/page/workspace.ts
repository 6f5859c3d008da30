// One notebook at work on the page: it joins the notebook's state and its runner to the cells' views and to the bar.
import { button, saveFile } from "../../export/script/dom.js";
import type { LiveContent } from "../content.js";
import { VIEW_KEY } from "../messages.js";
import { type Bar, showButton } from "./bar.js";
import { isBlocked, type LiveCell, newCell, wasRun } from "./cell.js";
import { CodeView } from "./code-view.js";
import type { ControlsPanel } from "./controls-panel.js";
import { menu } from "./menu.js";
import { LiveNotebook, type PageFile } from "./notebook.js";
import { isPassedOver, type Outcome, Runner } from "./runner.js";
import { Sheet, type View } from "./sheet.js";
import type { Shown, Takeaway } from "./takeaways.js";
import { TextView } from "./text-view.js";
import { checkSummary, stalenessSummary } from "./verdicts.js";

export interface Owner {
  bar: Bar;
  /** The reader has changed a cell or a file. */
  changed(): void;
  /** Notes how to take a change back, and gives a button that does. */
  undoable(undo: () => void): HTMLElement;
}

export class Workspace {
  readonly notebook: LiveNotebook;
  readonly runner: Runner;
  private readonly sheet: Sheet;
  /** The panels whose moves are waiting or being computed. */
  private readonly moving = new Set<ControlsPanel>();
  private isClosed = false;

  /** The page shows the content already if it `isTheArticle`. */
  constructor(
    content: LiveContent,
    isTheArticle: boolean,
    private readonly owner: Owner,
  ) {
    const observer = {
      cellChanged: (cell: LiveCell) => this.cellChanged(cell),
      outputsChanged: (cell: LiveCell, keeps: boolean) => this.sheet.codeViewOf(cell)?.showOutputs(keeps),
    };
    this.notebook = new LiveNotebook(content, {
      ...observer,
      fileChanged: (path) => (this.runner.fileChanged(path), this.sheet.textChanged()),
      rearranged: () => this.sheet.arrange(),
    });
    this.runner = new Runner(this.notebook, {
      ...observer,
      cellProgressed: (cell, outputs) => this.sheet.codeViewOf(cell)?.showProgress(outputs),
      busyChanged: (isBusy) => owner.bar.setBusy(isBusy),
    });
    this.sheet = new Sheet(this.notebook, isTheArticle, (cell, box) => this.viewFor(cell, box));
  }

  close(): void {
    this.isClosed = true;
    this.runner.stop();
    this.sheet.dispose();
  }

  run(cell: LiveCell): void {
    this.say("Running…");
    void this.report(this.runner.run(cell), () => this.sayWhatIsStale());
  }

  runAll(): void {
    this.say("Running…");
    void this.report(this.runner.runAll(), () => {
      const count = this.notebook.cells.filter(isBlocked).length;
      if (this.hasStaleCell) this.sayWhatIsStale();
      else
        this.say(
          `All the cells have run.${count > 0 ? ` That leaves out ${count} that cannot run in a browser.` : ""}`,
        );
    });
  }

  check(): void {
    const { notebook } = this;
    if (!notebook.cells.some(({ saved }) => wasRun(saved)))
      return this.say("There are no saved outputs to compare with. A page that you save will have yours.");
    const summarise = (failed?: LiveCell) => {
      // A cell may have been edited while the last one ran.
      if (!failed && this.hasStaleCell) return this.sayWhatIsStale();
      const noted = ["changed", "unchecked"].flatMap((kind) =>
        notebook.cells.filter(({ verdict }) => verdict?.kind === kind),
      );
      const boxes = [...(failed ? [failed] : []), ...noted].map((cell) => this.sheet.viewOf(cell)!.box);
      this.say(checkSummary(notebook, failed), showButton(boxes.find((box) => !box.hidden)));
    };
    this.say("Running…");
    void this.report(this.runner.check(), summarise, summarise);
  }

  /** Adds a cell, by default at the end, and gives it the focus. */
  add(cell: LiveCell, at: number = this.notebook.cells.length): void {
    this.notebook.place(cell, at);
    this.owner.changed();
    this.sheet.viewOf(cell)!.startEditing();
  }

  /** Adds a cell that has its source, at the end or in an empty cell there, and runs it. */
  append(cell: LiveCell): void {
    const last = this.notebook.cells.at(-1);
    const isFilled = last?.type === cell.type && last.source.trim() === "";
    if (isFilled) this.edit(last, cell.source);
    else this.add(cell);
    const added = isFilled ? last : cell;
    this.sheet.viewOf(added)!.box.scrollIntoView({ block: "center" });
    if (added.type === "code") this.run(added);
  }

  /** Changes some files in one step, and gives a button that undoes it. A path with no file is removed. */
  setFiles(files: [string, PageFile | undefined][]): HTMLElement {
    const set = (some: typeof files) => {
      for (const [path, file] of some) this.notebook.setFile(path, file);
      this.owner.changed();
    };
    const before = files.map(([path]): (typeof files)[number] => [path, this.notebook.files.get(path)]);
    set(files);
    return this.owner.undoable(() => (set(before), this.sayWhatIsStale()));
  }

  /** What is left to run, as a sentence to follow another. */
  get staleness(): string {
    return this.notebook.cells.some(({ isStale }) => isStale) ? ` ${stalenessSummary(this.notebook)}` : "";
  }

  /** Whether a cell that can run is out of date. */
  private get hasStaleCell(): boolean {
    return this.notebook.codeCells.some((cell) => cell.isStale && !isPassedOver(cell));
  }

  private say(...words: Parameters<Bar["say"]>): void {
    if (!this.isClosed) this.owner.bar.say(...words);
  }

  private sayWhatIsStale(): void {
    if (!this.runner.isBusy) this.say(stalenessSummary(this.notebook));
  }

  private viewFor(cell: LiveCell, box: HTMLElement): View {
    const { notebook, runner } = this;
    const below = (type: "code" | "markdown") => () => this.add(newCell(type), notebook.cells.indexOf(cell) + 1);
    const commands = [
      button("Add below", "Add a code cell below this one", below("code")),
      menu(
        "⋯",
        "More for this cell",
        button("Add text below", "Add a text cell below this one", below("markdown")),
        button("Move up", "Move this cell up", () => this.shift(cell, -1)),
        button("Move down", "Move this cell down", () => this.shift(cell, 1)),
        button("Remove", "Remove this cell", () => this.remove(cell)),
      ),
    ];
    const edit = (source: string) => this.edit(cell, source);
    if (cell.type !== "code") return new TextView(box, cell, edit, commands);
    const above = () => notebook.codeCells.slice(0, notebook.numberOf(cell) - 1);
    const actions = {
      edit,
      earlierCode: () =>
        above()
          .map(({ source }) => source)
          .join("\n"),
      namesAt: (path: string[]) => runner.namesAt(cell, path),
      prepare: () => void runner.prepare(),
      run: () => this.run(cell),
      move: (panel: ControlsPanel, display: number) => void this.move(cell, panel, display),
      take: (shown: Shown, takeaway: Takeaway) => void this.take(cell, shown, takeaway),
    };
    return new CodeView(box, cell, actions, commands);
  }

  private edit(cell: LiveCell, source: string): void {
    this.notebook.edit(cell, source);
    if (cell.type === "code") this.sayWhatIsStale();
    else this.sheet.textChanged();
    this.owner.changed();
  }

  /** Puts a cell at another place or at none, and gives a button that puts it back. */
  private place(cell: LiveCell, at?: number): HTMLElement {
    const before = this.notebook.cells.indexOf(cell);
    const put = (place?: number) => {
      this.notebook.place(cell, place);
      this.owner.changed();
      const shown = place === undefined ? this.notebook.cells[Math.max(0, before - 1)] : cell;
      if (shown) this.sheet.viewOf(shown)!.focus();
    };
    put(at);
    return this.owner.undoable(() => (put(before), this.sayWhatIsStale()));
  }

  /** Moves a cell past the next one that can be seen. */
  private shift(cell: LiveCell, direction: 1 | -1): void {
    const { cells } = this.notebook;
    let at = cells.indexOf(cell) + direction;
    while (cells[at] && this.sheet.viewOf(cells[at])!.box.hidden) at += direction;
    if (!cells[at]) return this.say(`That cell is already the ${direction < 0 ? "first" : "last"}.`);
    const undo = this.place(cell, at);
    this.say(`Moved the cell.${this.staleness}`, undo);
  }

  private remove(cell: LiveCell): void {
    if (cell.activity) this.runner.stop();
    cell.activity = undefined;
    const what = cell.type === "code" ? `cell ${this.notebook.numberOf(cell)}` : "the text";
    const undo = this.place(cell);
    this.say(`Removed ${what}.${this.staleness}`, undo);
  }

  private cellChanged(cell: LiveCell): void {
    const { notebook } = this;
    this.sheet.viewOf(cell)?.update();
    if (cell.activity === "running")
      this.say(`Running cell ${notebook.numberOf(cell)} of ${notebook.codeCells.length}…`);
  }

  private async move(cell: LiveCell, panel: ControlsPanel, display: number): Promise<void> {
    if (this.moving.has(panel)) return;
    this.moving.add(panel);
    const { area } = this.sheet.codeViewOf(cell)!;
    const next = () => {
      const settings = panel.takeSettings();
      if (!settings) this.moving.delete(panel);
      return settings;
    };
    const moved = this.runner.move(cell, display, next, async (outputs) => {
      // The worker keeps one display ahead of the drawing. Any more would only take the processor from it.
      await area.drawn();
      panel.moved = outputs;
      area.refresh();
    });
    void moved.then(({ kind }) => kind === "done" || this.moving.delete(panel));
    await this.report(moved, () => this.sayWhatIsStale());
  }

  /** Saves a table or a figure. A saved output has only rounded numbers, so for a table its cell runs first. */
  private async take(cell: LiveCell, shown: Shown, { format, table, asShown }: Takeaway): Promise<void> {
    const fromWorker = () => {
      const view = shown.output && "metadata" in shown.output && shown.output.metadata[VIEW_KEY];
      return typeof view === "string" ? this.runner.table({ ...table!, view }) : undefined;
    };
    const afterRun = async () => {
      if (isPassedOver(cell)) return undefined;
      this.say("Running…");
      const { kind } = await this.runner.run(cell);
      await this.sheet.drawn();
      if (kind === "stopped") throw new Error("The cell was stopped.");
      return fromWorker();
    };
    try {
      const whole = table && ((await fromWorker()) ?? (await afterRun()));
      const content = whole ?? (await asShown?.());
      if (content === undefined) throw new Error("Only a run of its cell gives that table.");
      const name = `${this.notebook.content.name}-cell-${this.notebook.numberOf(cell)}.${format}`;
      saveFile(name, content);
      const caveat =
        table && !whole ? " Its cell could not run, so it has only the rows and digits that were shown." : "";
      this.say(`Saved ${name}.${caveat}`);
    } catch (error) {
      this.say(`Nothing was saved. ${(error as Error).message}`);
    }
  }

  /** Says how some work ended, once its outputs are drawn. `done` speaks if it ended well. */
  private async report(work: Promise<Outcome>, done: () => void, failed?: (cell?: LiveCell) => void): Promise<void> {
    const outcome = await work;
    if (outcome.kind !== "stopped") await this.sheet.drawn();
    if (outcome.kind === "done") return done();
    // A running cell that is removed is stopped, and the bar then offers to bring it back.
    if (outcome.cell && !this.notebook.cells.includes(outcome.cell)) return;
    const show = showButton(outcome.cell && this.sheet.viewOf(outcome.cell)?.box);
    if (outcome.kind === "stopped") this.say("Stopped.", show);
    else if (failed) failed(outcome.cell);
    else this.say(`Cell ${this.notebook.numberOf(outcome.cell!)} failed.`, show);
  }
}
