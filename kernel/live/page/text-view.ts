// One text cell on the page. While it is edited, its markdown stands above what that gives.
import type { EditorView } from "@codemirror/view";
import { button, element } from "../../export/script/dom.js";
import type { LiveCell } from "./cell.js";
import { textEditor } from "./editor.js";

export class TextView {
  private readonly tools: HTMLElement;
  private readonly toggle: HTMLButtonElement;
  private readonly input = element("div", { class: "input live-text" });
  private editor: EditorView | undefined;

  /** `commands` are the buttons that every cell has. */
  constructor(
    readonly box: HTMLElement,
    private readonly cell: LiveCell,
    private readonly edit: (source: string) => void,
    commands: HTMLElement[],
  ) {
    this.toggle = button("Edit", "Edit this text", () => (this.input.isConnected ? this.close() : this.startEditing()));
    this.tools = element("div", { class: "live-tools" }, this.toggle, ...commands);
    // A tap gives it the focus, which shows its buttons.
    box.tabIndex = -1;
    box.dataset.text = "";
    box.append(this.tools);
    this.update();
  }

  startEditing(): void {
    const close = () => this.close();
    this.editor ??= textEditor(this.cell.source, { changed: this.edit, run: close, left: close });
    this.input.append(this.editor.dom);
    this.box.prepend(this.input);
    this.toggle.textContent = "Done";
    this.editor.focus();
    this.editor.dispatch({ selection: { anchor: this.editor.state.doc.length }, scrollIntoView: true });
  }

  focus(): void {
    this.toggle.focus();
  }

  update(): void {
    this.box.toggleAttribute("data-empty", this.cell.source.trim() === "");
  }

  /** `html` must have been sanitised. */
  show(html: string): void {
    for (const child of [...this.box.childNodes]) if (child !== this.input && child !== this.tools) child.remove();
    this.tools.insertAdjacentHTML("beforebegin", html);
  }

  private close(): void {
    this.focus();
    this.input.remove();
    this.toggle.textContent = "Edit";
  }
}
