// The state of a live page: its cells and its files, and which outputs are out of date. It knows no element.
import { fromBase64 } from "../../../lib/support/bytes.js";
import type { LiveContent } from "../content.js";
import { renumbered } from "../shared-form.js";
import { type History, isEdited, type LiveCell, newCell, wasRun } from "./cell.js";

export interface PageFile {
  bytes: Uint8Array;
  /** Tells one file that the reader brought from another. A file that came with the page has none. */
  stamp?: string;
}

/** What the reader has changed. */
export interface Changes {
  /** Every cell, in order. One that is as it was saved has no source. */
  cells: { id: string; type: LiveCell["type"]; source?: string }[];
  /** The stamp of each file that was brought, and null for each that was removed. */
  files: [path: string, stamp: string | null][];
}

export interface Observer {
  /** A cell's text, state or verdict has changed. */
  cellChanged(cell: LiveCell): void;
  /** Its outputs have. `keepsControls` says that it ran only to let a control move. */
  outputsChanged(cell: LiveCell, keepsControls: boolean): void;
  fileChanged(path: string): void;
  /** A cell has been added, moved or removed. */
  rearranged(): void;
}

const decoded = (files: Record<string, string> = {}) =>
  new Map(Object.entries(files).map(([path, content]) => [path, fromBase64(content)]));

/** A file's name starts a string, or follows a folder or a template's hole. So `data.y` does not name "data.csv". */
const BEFORE_NAME = ['"', "'", "`", "/", "\\", "}"];

/** Whether code may name a file, or one that goes with it, as an .nl file's names do. */
function mentions({ source, read }: LiveCell, path: string): boolean {
  const stem = path.replace(/^.*\/|(?<=\.)[^./]*$/g, "");
  return read.includes(path) || BEFORE_NAME.some((sign) => source.includes(sign + stem));
}

export class LiveNotebook {
  cells: LiveCell[];
  readonly files = new Map<string, PageFile>();
  private readonly savedCells: readonly LiveCell[];

  constructor(
    readonly content: LiveContent,
    private readonly observer: Observer,
  ) {
    const written = new Map(Object.entries(content.written ?? {}));
    this.cells = content.notebook.cells.map((saved, place) => ({
      ...newCell(saved.cell_type, saved.source, saved.id),
      ...{ saved, obstacle: content.obstacles[place], written: decoded(written.get(saved.id!)) },
      ...(saved.cell_type === "code" && { outputs: saved.outputs, executionCount: saved.execution_count }),
    }));
    this.savedCells = [...this.cells];
    for (const [path, bytes] of decoded(content.files)) this.files.set(path, { bytes });
    for (const cell of this.cells.filter(({ saved }) => wasRun(saved))) {
      cell.isStale = content.stale?.includes(cell.id) ?? false;
      cell.shownFor = cell.isStale ? { code: "some other code\0", files: new Map() } : this.historyOf(cell);
    }
  }

  get codeCells(): LiveCell[] {
    return this.cells.filter(({ type }) => type === "code");
  }

  /** The number that a code cell shows, and by which every message calls it. */
  numberOf(cell: LiveCell): number {
    return this.codeCells.indexOf(cell) + 1;
  }

  /** Undefined if there are none. */
  get changes(): Changes | undefined {
    const files = [...this.changedFiles()];
    const isSame = (cell: LiveCell, at: number) => cell === this.savedCells[at] && !isEdited(cell);
    if (files.length === 0 && this.cells.length === this.savedCells.length && this.cells.every(isSame)) return;
    const cells = this.cells.map((cell) => ({
      id: cell.id,
      type: cell.type,
      ...(isEdited(cell) && { source: cell.source }),
    }));
    return { cells, files };
  }

  /** Whether the code that runs from the top, or a file, is other than it was saved. */
  get computesOtherwise(): boolean {
    const codeOf = (sources: string[]) =>
      sources
        .map((source) => source.trim())
        .filter(Boolean)
        .join("\0");
    const saved = this.savedCells.flatMap(({ type, saved }) => (type === "code" ? saved!.source : []));
    return codeOf(saved) !== codeOf(this.codeCells.map(({ source }) => source)) || this.changedFiles().size > 0;
  }

  /** Takes up the cells of changes that were stored. */
  restoreCells({ cells }: Changes): void {
    this.arrange(
      cells.map(({ id, type, source }) => {
        const cell = this.savedCells.find((one) => one.id === id) ?? newCell(type, "", id);
        return Object.assign(cell, { source: source ?? cell.source });
      }),
    );
  }

  edit(cell: LiveCell, source: string): void {
    cell.source = source;
    this.markStale();
    this.observer.cellChanged(cell);
  }

  /** Puts a cell, new or not, at a place among the others; or with no place, removes it. */
  place(cell: LiveCell, at?: number): void {
    const others = this.cells.filter((other) => other !== cell);
    this.arrange(at === undefined ? others : others.toSpliced(at, 0, cell));
  }

  setFile(path: string, file: PageFile | undefined): void {
    if (file) this.files.set(path, file);
    else this.files.delete(path);
    this.markStale();
    this.observer.fileChanged(path);
  }

  isRead(path: string): boolean {
    return this.cells.some((cell) => mentions(cell, path));
  }

  /** What a cell's outputs would be made from now. Once random numbers are drawn, every run of a cell is a new one. */
  historyOf(cell: LiveCell): History {
    const { codeCells } = this;
    const upTo = codeCells.slice(0, codeCells.indexOf(cell) + 1).filter(({ source }) => source.trim());
    const firstRandom = upTo.findIndex(({ source }) => source.includes("Math.random"));
    const texts = upTo.map(
      ({ source, runs }, at) => source.trim() + (firstRandom >= 0 && at >= firstRandom ? runs : ""),
    );
    return { code: texts.join("\0"), files: this.changedFiles() };
  }

  markStale(): void {
    for (const cell of this.codeCells) {
      const isStale = cell.shownFor !== undefined && !this.holds(cell, cell.shownFor);
      if (isStale === cell.isStale) continue;
      cell.isStale = isStale;
      this.observer.cellChanged(cell);
    }
  }

  private holds(cell: LiveCell, { code, files }: History): boolean {
    const now = this.historyOf(cell);
    const upTo = this.codeCells.slice(0, this.numberOf(cell));
    // A file that came with the page is there for some cell, even if none names it.
    const counts = (path: string) =>
      upTo.some((one) => mentions(one, path)) || (Object.hasOwn(this.content.files, path) && !this.isRead(path));
    const paths = [...files.keys(), ...now.files.keys()];
    return now.code === code && !paths.some((path) => files.get(path) !== now.files.get(path) && counts(path));
  }

  private changedFiles(): Map<string, string | null> {
    const changed = new Map<string, string | null>();
    for (const path of Object.keys(this.content.files)) if (!this.files.has(path)) changed.set(path, null);
    for (const [path, { stamp }] of this.files) if (stamp) changed.set(path, stamp);
    return changed;
  }

  private arrange(cells: LiveCell[]): void {
    const before = this.codeCells;
    this.cells = cells;
    this.observer.rearranged();
    this.markStale();
    // An error goes on naming the same cells, under their new numbers.
    const numberOf = (place: string) => this.numberOf(before[Number(place.replace("cell ", "")) - 1]);
    for (const cell of before.filter(({ outputs }) => outputs.some((one) => one.output_type === "error"))) {
      cell.outputs = cell.outputs.map((output) => renumbered(output, numberOf));
      this.observer.outputsChanged(cell, true);
    }
  }
}
