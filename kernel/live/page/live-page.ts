// Makes an article live. It has the commands that bring work in, keep it and send it out.
import { counted } from "../../../lib/model/checks.js";
import { utf8 } from "../../../lib/support/bytes.js";
import { provenance } from "../../export/article.js";
import { button, element, saveFile } from "../../export/script/dom.js";
import { notebookText } from "../../notebook/text.js";
import { type LiveContent, sizeText } from "../content.js";
import { Bar, goTo, showButton } from "./bar.js";
import { newCell, newId } from "./cell.js";
import { type Draft, Drafts } from "./drafts.js";
import { FilesPanel } from "./files-panel.js";
import { bytesOf, cellFor, chooseFiles, contentOf, isNotebook, pathFor, receiveFiles } from "./incoming.js";
import { listenToKeys } from "./keys.js";
import { closeMenusOnLeaving } from "./menu.js";
import type { PageFile } from "./notebook.js";
import { fileNameOf, savedPage, storedNotebook } from "./saving.js";
import { Workspace } from "./workspace.js";

const WELCOME = "This page runs. Click any code to change it.";
const WELCOME_TO_EMPTY = "Write some code, or drop a table, a problem or a notebook here.";
const AS_LEFT = "Your changes are as you left them.";
const CARRIED_OVER = "Your changes are now in this edition, beside the author's.";
const ONLY_HERE = "Changes are in this browser only, until you save the page.";
const NOT_KEPT = "This browser cannot keep your changes. Save this page, or they are lost.";

export class LivePage {
  private readonly bar: Bar;
  private readonly panel: FilesPanel;
  private readonly drafts: Drafts;
  private workspace: Workspace;
  /** How to take back each removal, move and change of files, the latest last. */
  private undoings: (() => void)[] = [];
  /** The reader's changes as they were when the page was last saved, and as they are now. */
  private changes: { saved?: string; now?: string } = {};

  constructor(private readonly own: LiveContent) {
    const choose = (path?: string) => chooseFiles(path === undefined, (files) => void this.take(files, path));
    const commands = {
      runAll: () => this.workspace.runAll(),
      check: () => this.workspace.check(),
      stop: () => void (this.workspace.runner.isBusy && this.workspace.runner.stop()),
      open: () => choose(),
      save: () => void this.savePage(),
      download: () => void this.download(),
      showFiles: () => goTo(this.panel.box),
      undo: () => (this.undoings.pop() ?? (() => this.bar.say("There is no removal or move to undo.")))(),
      reset: () => this.reset(),
      prepare: () => void this.workspace.runner.prepare(),
    };
    this.bar = new Bar(commands);
    this.panel = new FilesPanel({
      choose,
      remove: (path) => {
        const undo = this.workspace.setFiles([[path, undefined]]);
        this.bar.say(`Removed "${path}".${this.workspace.staleness}`, undo);
      },
      openDraft: (key) => void (this.mayLeave() && this.openDraft(key)),
      discardDraft: (key) => confirm("Delete that version?") && this.drafts.discard(key),
    });
    this.drafts = new Drafts(own.id, own.notebook.cells, () => this.showKept());
    this.workspace = this.workspaceFor(own, true);
    const ending = element(
      "div",
      { class: "live-tools live-ending" },
      button("Add a cell", "Add a code cell at the end", () => this.workspace.add(newCell("code"))),
      button("Add text", "Add a text cell at the end", () => this.workspace.add(newCell("markdown"))),
    );
    const main = document.querySelector("main")!;
    main.before(this.bar.box);
    main.after(ending, this.panel.box);
    receiveFiles({
      take: (files) => void this.take(files),
      hasFile: (path) => this.workspace.notebook.files.has(path),
      refuse: (reason) => this.bar.say(reason),
    });
    listenToKeys(commands);
    closeMenusOnLeaving();
    addEventListener("beforeunload", (event) => this.isUnsaved && !this.drafts.isSafe && event.preventDefault());
  }

  /** Takes up the changes that this browser has kept. */
  resume(): Promise<void> {
    return this.restore(this.drafts.resume());
  }

  private get isUnsaved(): boolean {
    return this.changes.now !== undefined && this.changes.now !== this.changes.saved;
  }

  private mayLeave(): boolean {
    return !this.isUnsaved || !this.drafts.hasFailed || confirm("This browser cannot keep your changes. Discard them?");
  }

  private workspaceFor(content: LiveContent, isTheArticle: boolean): Workspace {
    return new Workspace(content, isTheArticle, {
      bar: this.bar,
      changed: () => this.keep(),
      undoable: (undo) => this.undoable(undo),
    });
  }

  private undoable(undo: () => void): HTMLElement {
    this.undoings.push(undo);
    return button("Undo", "Take that back (Ctrl+Z)", () => this.undoings.pop()?.());
  }

  /** Puts a notebook, as it was saved, in the place of the present one. */
  private show(content: LiveContent): void {
    const { notebook } = this.workspace;
    if (content === notebook.content && !notebook.changes) return;
    this.workspace.close();
    this.workspace = this.workspaceFor(content, false);
    this.undoings = [];
    document.querySelector("body > footer > p")!.textContent = provenance(content.notebook, content.version);
    for (const ofSite of document.querySelectorAll<HTMLElement>("body > .label, body > footer > .neighbours"))
      ofSite.style.display = content === this.own ? "" : "none";
  }

  private async openDraft(key: string): Promise<void> {
    if (!this.drafts.isEarlier(key)) return this.restore(this.drafts.adopt(key));
    const { draft, blobs } = this.drafts.carryOver(key);
    await this.restore(draft, blobs, CARRIED_OVER);
    this.keep();
  }

  private async restore(draft: Draft | undefined, blobs = this.drafts.blobs, greeting = AS_LEFT): Promise<void> {
    const opened = draft?.opened && (await blobs.get(draft.opened));
    const files = await Promise.all(
      (draft?.files ?? []).map(async ([path, stamp]) => ({ path, stamp, bytes: stamp && (await blobs.get(stamp)) })),
    );
    this.show(opened ? JSON.parse(new TextDecoder().decode(opened)) : this.own);
    const { notebook } = this.workspace;
    if (draft && draft.cells.length > 0) notebook.restoreCells(draft);
    for (const { path, stamp, bytes } of files) notebook.setFile(path, bytes ? { bytes, stamp: stamp! } : undefined);
    this.changes = { now: draft && this.changesNow() };
    this.showKept();

    const lost = [
      ...(draft?.opened && !opened ? ["the opened notebook"] : []),
      ...files.flatMap(({ path, stamp, bytes }) => (stamp && !bytes ? `"${path}"` : [])),
    ];
    const others = this.drafts.others.length;
    const sentences = [
      draft ? greeting : notebook.codeCells.some(({ source }) => source) ? WELCOME : WELCOME_TO_EMPTY,
      lost.length > 0 && `The browser has not kept ${lost.join(", ")}.`,
      others > 0 && `This browser has ${counted(others, "other version")}.`,
    ];
    this.bar.say(
      sentences.filter(Boolean).join(" ") + this.workspace.staleness,
      others > 0 && showButton(this.panel.draftsBox),
    );
  }

  private changesNow(): string | undefined {
    const { content, changes } = this.workspace.notebook;
    return changes && JSON.stringify([content.id, changes]);
  }

  /** Stores the reader's changes in the browser. */
  private keep(): void {
    const { content, changes, files } = this.workspace.notebook;
    const opened = content === this.own ? undefined : content.id;
    const draft = { cells: [], files: [], ...changes, opened, time: Date.now(), title: document.title };
    const brought = new Map([...files.values()].map(({ stamp, bytes }) => [stamp, bytes]));
    this.drafts.store(
      changes || opened ? draft : undefined,
      (stamp) => brought.get(stamp) ?? utf8(JSON.stringify(content)),
    );
    this.changes.now = this.changesNow();
    this.showKept();
  }

  private showKept(): void {
    this.panel.showFiles(this.workspace.notebook.files);
    this.panel.showDrafts(this.drafts.others, (key) => this.drafts.isEarlier(key));
    this.bar.warn(!this.isUnsaved ? "" : this.drafts.hasFailed ? NOT_KEPT : ONLY_HERE);
  }

  /** Takes a notebook first, since the other files may be the ones that it reads. With a `path`, one file goes there. */
  private async take(given: File[], path?: string): Promise<void> {
    const [notebooks, others] = path
      ? [[], given]
      : [given.filter(isNotebook), given.filter((file) => !isNotebook(file))];
    try {
      if (notebooks.length > 1) throw new Error("A page holds one notebook at a time.");
      const contents = await Promise.all(others.map(bytesOf));
      if (
        notebooks.length > 0 &&
        !this.open(contentOf(await bytesOf(notebooks[0]), notebooks[0].name, this.own.version))
      )
        return;
      const { notebook } = this.workspace;
      const files = others.map(({ name }, i): [string, PageFile] => [
        path ?? pathFor(name, notebook),
        { bytes: contents[i], stamp: newId() },
      ]);
      if (files.length > 0) this.bring(files);
    } catch (error) {
      this.bar.say((error as Error).message);
    }
  }

  /** Says whether it was opened. The changes so far stay in the browser, as another version. */
  private open(content: LiveContent): boolean {
    if (!this.mayLeave()) return false;
    const before = this.drafts.current;
    this.drafts.adopt();
    this.show(content);
    this.keep();
    scrollTo(0, 0);
    const undo = this.undoable(() => {
      if (!this.workspace.notebook.changes) this.drafts.clear();
      void this.restore(this.drafts.adopt(before ?? ""));
    });
    this.bar.say(`Opened "${content.name}.ipynb". Nothing in it has run.`, undo);
    return true;
  }

  private bring(files: [string, PageFile][]): void {
    const { workspace } = this;
    const { notebook } = workspace;
    const replaced = files.filter(([path]) => notebook.files.has(path));
    const undo = workspace.setFiles(files);
    const names = (some: typeof files) => some.map(([path]) => `"${path}"`).join(", ");
    const added = files.filter((file) => !replaced.includes(file));
    const sentences = [
      replaced.length > 0 && `Replaced ${names(replaced)}.`,
      added.length > 0 && `Cells can now read ${names(added)}.`,
    ];
    const unread = files.filter(([path, { bytes }]) => !notebook.isRead(path) && cellFor(path, bytes, notebook));
    const read = () => unread.forEach(([path, { bytes }]) => workspace.append(cellFor(path, bytes, notebook)!));
    this.bar.say(
      sentences.filter(Boolean).join(" ") + workspace.staleness,
      unread.length > 0 &&
        button(
          unread.length > 1 ? "Add cells for them" : "Add a cell for it",
          "Add a cell that reads or shows it",
          read,
        ),
      replaced.length > 0 && undo,
    );
  }

  private async saving(ending: string, textOf: (name: string) => Promise<string>, remark = ""): Promise<boolean> {
    const { notebook } = this.workspace;
    const [name, stale] = [fileNameOf(notebook), notebook.cells.filter(({ isStale }) => isStale).length];
    this.bar.say("Preparing the file…");
    try {
      const bytes = utf8(await textOf(name));
      saveFile(`${name}.${ending}`, bytes);
      const warning = ` In it ${counted(stale, "cell is", "cells are")} out of date; Run all first to renew ${stale > 1 ? "them" : "it"}.`;
      this.bar.say(`Saved ${name}.${ending} (${sizeText(bytes)}).${stale > 0 ? warning : ""}${remark}`);
      return true;
    } catch (error) {
      this.bar.say(`Nothing was saved. ${(error as Error).message}`);
      return false;
    }
  }

  private async savePage(): Promise<void> {
    const { now } = this.changes;
    if (await this.saving("html", (name) => savedPage(this.workspace.notebook, name))) this.changes.saved = now;
    this.showKept();
  }

  private async download(): Promise<void> {
    const { notebook } = this.workspace;
    const remark = notebook.files.size > 0 ? " The files that it reads are at the foot of the page." : "";
    await this.saving("ipynb", async () => notebookText(await storedNotebook(notebook)), remark);
  }

  private reset(): void {
    if (this.changes.now && !confirm("Discard your changes, and go back to the original?")) return;
    this.drafts.clear();
    this.changes = {};
    location.reload();
  }
}
