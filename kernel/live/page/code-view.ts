// One code cell on the page: its code, which a click makes an editor, its buttons, its state and its outputs.
import type { EditorView } from "@codemirror/view";
import { button, element } from "../../export/script/dom.js";
import { isWithheld } from "../../export/tags.js";
import { helpTopic } from "../../notebook/help.js";
import type { Output } from "../../notebook/types.js";
import { isBlocked, isEdited, type LiveCell, wasRun } from "./cell.js";
import { helpOn, type Surroundings } from "./completion.js";
import { codeEditor } from "./editor.js";
import { fileButton } from "./files-panel.js";
import { OutputArea, type OutputActions } from "./output-area.js";

/** A cell that ends sooner goes straight from its old outputs to its new ones. */
const QUIET_MS = 400;

export interface CodeActions extends Surroundings, OutputActions {
  edit(source: string): void;
  run(): void;
  /** The reader seems about to run something. */
  prepare(): void;
}

const LABELS = {
  waiting: "Waiting",
  running: "Running",
  stale: "Out of date",
  reproduced: "✓ Reproduced",
  changed: "✗ Changed",
  unchecked: "Not checked",
  edited: "Edited",
  "": "",
};

function stateOf(cell: LiveCell): keyof typeof LABELS {
  if (cell.activity) return cell.activity;
  if (cell.isStale) return "stale";
  return cell.verdict?.kind ?? (wasRun(cell.saved) && isEdited(cell) ? "edited" : "");
}

export class CodeView {
  readonly area: OutputArea;
  private readonly number = element("span", { class: "live-number" });
  private readonly label = element("span", { class: "live-state" });
  private readonly note = element("pre", { class: "live-note", hidden: "" });
  private readonly help = element("div", { class: "live-help", hidden: "" });
  private readonly written = element("p", { class: "live-written", hidden: "" });
  private readonly runButton: HTMLButtonElement;
  private readonly input: HTMLDetailsElement | null;
  private editor: EditorView | undefined;
  private progress: { timer?: ReturnType<typeof setTimeout>; outputs?: () => Output[]; isShown?: boolean } = {};

  /** `box` shows the cell's saved code, with or without its outputs. `commands` are the buttons that every cell has. */
  constructor(
    readonly box: HTMLElement,
    private readonly cell: LiveCell,
    private readonly actions: CodeActions,
    commands: HTMLElement[],
  ) {
    this.input = box.querySelector(":scope > details.input");
    const outputs = element("div", { class: "live-outputs" }, ...box.querySelectorAll(":scope > .output"));
    this.runButton = button("Run", "Run this cell (Shift+Enter)", actions.run);
    const tools = element("div", { class: "live-tools" }, this.number, this.label);
    if (this.input) tools.append(this.runButton, ...commands);
    box.append(tools, this.note, this.help, outputs, this.written);
    const shown = this.visible(cell.outputs);
    if (shown.length > 0) box.hidden = false;
    this.area = new OutputArea(outputs, shown, actions);
    for (const sign of ["pointerenter", "focusin"]) tools.addEventListener(sign, actions.prepare);
    for (const sign of ["pointerdown", "focusin"]) box.addEventListener(sign, actions.prepare);
    this.offerEditing();
    this.offerWritten();
    this.update();
  }

  startEditing(): void {
    this.openEditor()?.focus();
  }

  focus(): void {
    this.runButton.focus();
  }

  setNumber(number: number): void {
    this.number.textContent = `Cell ${number}`;
  }

  /** Shows the cell's state, and its code if that was changed from outside the editor. */
  update(): void {
    const { cell, box } = this;
    const editor = this.editor ?? (isEdited(cell) ? this.openEditor() : undefined);
    if (editor && editor.state.doc.toString().trim() !== cell.source.replace(/\r\n?/g, "\n").trim())
      editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: cell.source } });
    const state = (box.dataset.state = stateOf(cell));
    box.toggleAttribute("data-stale", cell.isStale);
    this.label.textContent = LABELS[state];
    const notes = [
      ...(isBlocked(cell) ? [`This cell cannot run in a browser: ${cell.obstacle}.`] : []),
      ...(state === cell.verdict?.kind ? cell.verdict.details : []),
    ];
    this.note.textContent = notes.join("\n");
    this.note.hidden = notes.length === 0;
    const topic = cell.runs > 0 && !cell.isStale && helpTopic(cell.source);
    this.help.replaceChildren(topic ? helpOn(topic) : "");
    this.help.hidden = !topic;
    if (state === "changed" || cell.obstacle) box.hidden = false;
  }

  showProgress(outputs: () => Output[]): void {
    const { progress } = this;
    const show = () => {
      progress.isShown = true;
      this.area.show(() => this.visible(progress.outputs!()));
    };
    progress.outputs = outputs;
    if (progress.isShown) show();
    else progress.timer ??= setTimeout(show, QUIET_MS);
  }

  showOutputs(keepsControls: boolean): void {
    clearTimeout(this.progress.timer);
    this.progress = {};
    const outputs = this.visible(this.cell.outputs);
    if (outputs.length > 0) this.box.hidden = false;
    this.area.resetControls(keepsControls);
    this.area.show(() => outputs);
    this.offerWritten();
  }

  private openEditor(): EditorView | undefined {
    const { actions, input } = this;
    if (this.editor || !input) return this.editor;
    const owner = { ...actions, changed: actions.edit, left: () => this.focus() };
    this.editor = codeEditor(this.cell.source.trimEnd(), owner);
    input.querySelector("pre.code")!.replaceWith(this.editor.dom);
    input.querySelector("summary span")!.textContent = "Your code";
    input.open = true;
    return this.editor;
  }

  /** Outputs that the author left out of the page stay out, but an error must be seen. */
  private visible(outputs: Output[]): Output[] {
    const { saved } = this.cell;
    return saved && isWithheld(saved, "output") ? outputs.filter((one) => one.output_type === "error") : outputs;
  }

  private offerWritten(): void {
    const buttons = [...this.cell.written].map(([path, bytes]) => fileButton(path, bytes));
    this.written.replaceChildren("It wrote", ...buttons);
    this.written.hidden = buttons.length === 0;
  }

  private offerEditing(): void {
    const code = this.input?.querySelector<HTMLElement>("pre.code");
    if (!code) return;
    if (this.cell.source.trim() === "") return void this.openEditor();
    code.tabIndex = 0;
    code.setAttribute("role", "group");
    code.setAttribute("aria-label", "Code. Enter edits it, and Shift+Enter runs it.");
    for (const link of code.querySelectorAll("a")) link.title = "Ctrl+click opens the reference";
    code.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      // A reader who has dragged over the code wants to copy it.
      if (getSelection()?.isCollapsed === false && code.contains(getSelection()!.anchorNode)) return;
      const editor = this.openEditor()!;
      editor.focus();
      editor.dispatch({ selection: { anchor: editor.posAtCoords({ x: event.clientX, y: event.clientY }, false) } });
    });
    code.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      if (event.shiftKey) this.actions.run();
      else this.startEditing();
    });
  }
}
