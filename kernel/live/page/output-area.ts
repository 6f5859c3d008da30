// The outputs of one cell. Boxes are kept and changed in place, so that nothing jumps, and a drag survives a run.
import { type Control, storedControls } from "../../../lib/display/controls/control.js";
import { PLOTLY_TYPE } from "../../export/figure.js";
import { joinStreams, type Output } from "../../notebook/types.js";
import { ControlsPanel } from "./controls-panel.js";
import { Slot } from "./slot.js";
import type { Shown, Takeaway } from "./takeaways.js";

/** A cell's figures past this many are drawn as the reader comes to them. Hundreds would hold the page for minutes. */
const FIGURES_AT_ONCE = 8;

export interface OutputActions {
  /** The controls of one of the cell's displays have moved. */
  move(panel: ControlsPanel, display: number): void;
  take(shown: Shown, takeaway: Takeaway): void;
}

async function savedFiguresDrawn(): Promise<void> {
  while (document.documentElement.dataset.ready === undefined) await new Promise((resume) => setTimeout(resume, 25));
}

/** If the output is the caption of some controls: those, and the number of outputs after it that they drive. */
function controlsOf(output: Output): { controls: Control[]; driven: number } | undefined {
  const about = ("metadata" in output ? output.metadata.epm : undefined) as Record<string, unknown> | undefined;
  const controls = about?.controls ? storedControls(about.controls) : undefined;
  return controls && { controls, driven: Math.max(0, Math.floor(Number(about!.driven)) || 0) };
}

export class OutputArea {
  private slots: Slot[];
  private panels: ControlsPanel[] = [];
  private next: (() => Output[]) | undefined;
  private drawing: Promise<void> | undefined;

  /** `holder` has a box for each of the `outputs` if they are the article's, and otherwise none. */
  constructor(
    private readonly holder: HTMLElement,
    private outputs: Output[],
    private readonly actions: OutputActions,
  ) {
    const boxes = [...holder.children] as HTMLElement[];
    this.slots = (boxes.length > 0 ? joinStreams(outputs) : []).flatMap((output, i) =>
      controlsOf(output) ? (boxes[i].remove(), []) : [new Slot(actions.take, boxes[i], output)],
    );
    if (boxes.length === 0 && outputs.length > 0) this.refresh();
    if (this.slots.length === boxes.length) return;
    void this.draw();
    void savedFiguresDrawn().then(() => this.refresh());
  }

  /** Shows other outputs at the next frame. Of several calls before then, only the last is drawn. */
  show(outputs: () => Output[]): void {
    this.next = outputs;
    this.refresh();
  }

  /** After a run, what was computed at other settings is out of date. Controls whose move is waiting may be spared. */
  resetControls(sparesMoving: boolean): void {
    for (const panel of this.panels) if (!(sparesMoving && panel.isPending)) panel.reset();
  }

  refresh(): void {
    this.next ??= () => this.outputs;
    this.drawing ??= this.drawWhileNeeded();
  }

  /** Resolves when all that was asked for is drawn. */
  async drawn(): Promise<void> {
    await this.drawing;
  }

  dispose(): void {
    this.show(() => []);
  }

  private async drawWhileNeeded(): Promise<void> {
    while (this.next) {
      // A hidden tab has no frames.
      await new Promise((resume) => (document.hidden ? setTimeout(resume) : requestAnimationFrame(resume)));
      this.outputs = this.next();
      this.next = undefined;
      await this.draw().catch(console.error);
    }
    this.drawing = undefined;
  }

  private async draw(): Promise<void> {
    const [oldSlots, oldPanels] = [this.slots, this.panels];
    [this.slots, this.panels] = [[], []];
    const boxes: HTMLElement[] = [];
    const shown: [Slot, Output, boolean][] = [];
    let figures = 0;
    const add = (output: Output, isPassing = false): Slot => {
      const slot = oldSlots.shift() ?? new Slot(this.actions.take);
      slot.isLazy = "data" in output && PLOTLY_TYPE in output.data && ++figures > FIGURES_AT_ONCE;
      this.slots.push(slot);
      boxes.push(slot.box);
      shown.push([slot, output, isPassing]);
      return slot;
    };
    const driven = new Map<ControlsPanel, Slot[]>();
    for (const outputs = joinStreams(this.outputs); outputs.length > 0;) {
      const output = outputs.shift()!;
      const found = controlsOf(output);
      if (!found) {
        add(output);
        continue;
      }
      const panel = this.panelFor(found.controls, oldPanels);
      const initial = outputs.splice(0, found.driven);
      boxes.push(panel.box);
      driven.set(
        panel,
        (panel.moved ?? initial).map((one) => add(one, panel.moved !== undefined)),
      );
    }
    for (const left of [...oldSlots, ...oldPanels]) left.dispose();
    // A box that is already in its place is not touched, since moving it would take the focus from it.
    boxes.forEach((box, i) => {
      const before = boxes[i - 1];
      const follows = before && before.compareDocumentPosition(box) === Node.DOCUMENT_POSITION_FOLLOWING;
      if (box.isConnected && (follows || !before)) return;
      if (before) before.after(box);
      else this.holder.prepend(box);
    });
    for (const [{ controls }, slots] of driven) {
      const dragged = controls.some(({ type }) => type === "point") && slots.find((slot) => slot.holdsFigure);
      for (const slot of slots) slot.follows = Boolean(dragged) && slot !== dragged;
    }
    const drawings = shown.map(([slot, output, isPassing]) => slot.show(output, isPassing));
    const attach = () => driven.forEach((slots, panel) => panel.attach(slots.find((slot) => slot.holdsFigure)));
    attach();
    await Promise.all(drawings);
    attach();
  }

  /** The next of the `old` panels if it has these controls, or else a new one. */
  private panelFor(controls: Control[], old: ControlsPanel[]): ControlsPanel {
    const isSame = old.length > 0 && JSON.stringify(old[0].controls) === JSON.stringify(controls);
    const panel = isSame
      ? old.shift()!
      : new ControlsPanel(controls, (moved) => this.actions.move(moved, this.panels.indexOf(moved)));
    this.panels.push(panel);
    return panel;
  }
}
