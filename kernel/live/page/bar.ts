// The bar at the foot of the window: the commands for the whole notebook, and a line that says what has happened.
import { button, element } from "../../export/script/dom.js";
import { menu } from "./menu.js";

export type Commands = Record<
  "runAll" | "check" | "stop" | "open" | "save" | "download" | "showFiles" | "undo" | "reset" | "prepare",
  () => void
>;

export class Bar {
  readonly box: HTMLElement;
  private readonly status = element("p", { role: "status" });
  private readonly warning = element("p", { class: "live-warning", hidden: "" });
  private readonly stop: HTMLButtonElement;

  constructor(commands: Commands) {
    this.stop = button("Stop", "Stop the cell that is running (Escape, or Ctrl+.)", commands.stop);
    const buttons = element(
      "div",
      {},
      button("Run all", "Run every cell, from the top", commands.runAll),
      button("Check", "Run every cell, and compare with the saved outputs", commands.check),
      this.stop,
      button("Open", "Bring a table, a problem or an .nl file, or open a notebook", commands.open),
      button("Save this page", "Write a new page with your cells, outputs and files (Ctrl+S)", commands.save),
      menu(
        "⋯",
        "More commands",
        button("Download the notebook", "Save an .ipynb file, with your cells and outputs", commands.download),
        button("Files", "Go to the page's files", commands.showFiles),
        button("Undo", "Undo the last removal, move or change of a file (Ctrl+Z)", commands.undo),
        button("Reset", "Discard your changes, and go back to the original", commands.reset),
      ),
    );
    const lines = element("header", {}, this.status, this.warning);
    this.box = element("section", { class: "live-bar", "aria-label": "Run this notebook" }, lines, buttons);
    for (const sign of ["pointerenter", "focusin"]) this.box.addEventListener(sign, commands.prepare);
    const noteHeight = () => document.documentElement.style.setProperty("--bar-height", `${this.box.offsetHeight}px`);
    new ResizeObserver(noteHeight).observe(this.box);
    this.setBusy(false);
  }

  setBusy(isBusy: boolean): void {
    this.box.toggleAttribute("data-busy", isBusy);
    // A button that is disabled outright would drop the keyboard's focus.
    this.stop.setAttribute("aria-disabled", String(!isBusy));
  }

  /** The line ends in the `offers`, which are buttons. */
  say(text: string, ...offers: (HTMLElement | false | undefined)[]): void {
    const buttons = offers.flatMap((offer) => (offer ? [" ", offer] : []));
    // A screen reader would read the same line again at every key.
    if (buttons.length > 0 || this.status.textContent !== text) this.status.replaceChildren(text, ...buttons);
  }

  /** A second line, which stays for as long as it is true. */
  warn(text: string): void {
    this.warning.textContent = text;
    this.warning.hidden = text === "";
  }
}

/** A button that goes to a part of the page. */
export function showButton(target: HTMLElement | undefined): HTMLElement | undefined {
  return target && button("Show", "Go there", () => goTo(target));
}

export function goTo(target: HTMLElement): void {
  target.scrollIntoView({ block: "start" });
  target.querySelector<HTMLElement>("button")?.focus({ preventScroll: true });
}
