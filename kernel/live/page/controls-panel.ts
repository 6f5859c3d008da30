// The controls of one `interact`, in the place of the caption that stands for them.
import {
  type Choice,
  type Control,
  dialsOf,
  type Pair,
  settingText,
  type Slider,
  snapped,
  strideOf,
} from "../../../lib/display/controls/control.js";
import type { Output } from "../../notebook/types.js";
import { element } from "../../export/script/dom.js";
import { PointHandle } from "./point-handle.js";
import type { Slot } from "./slot.js";

/** The positions of a logarithmic slider. */
const LOG_POSITIONS = 120;

interface Dial {
  row: HTMLElement;
  show(setting: number): void;
}

function sliderDial(slider: Slider, onMove: (setting: number) => void): Dial {
  const { name, range, log } = slider;
  const [from, to] = range;
  const last = log ? LOG_POSITIONS : Math.ceil((to - from) / strideOf(slider) - 1e-9);
  const valueAt = (at: number) => (log ? from * (to / from) ** (at / last) : from + at * strideOf(slider));
  const positionOf = (value: number) =>
    log ? (last * Math.log(value / from)) / Math.log(to / from) : (value - from) / strideOf(slider);
  const input = element("input", { type: "range", min: "0", max: String(last), "aria-label": name });
  const readout = element("span", { "aria-hidden": "true" });
  input.addEventListener("input", () => onMove(snapped(slider, valueAt(input.valueAsNumber))));
  return {
    row: element("label", {}, element("span", {}, name), input, readout),
    show(setting) {
      // Setting the position of a slider that is already there could hold it against an arrow key.
      if (snapped(slider, valueAt(input.valueAsNumber)) !== setting) input.value = String(positionOf(setting));
      input.setAttribute("aria-valuetext", (readout.textContent = settingText(slider, setting)));
    },
  };
}

function choiceDial({ name, labels }: Choice, onMove: (setting: number) => void): Dial {
  const select = element("select", { "aria-label": name }, ...labels.map((label) => element("option", {}, label)));
  select.addEventListener("change", () => onMove(select.selectedIndex));
  return {
    row: element("label", {}, element("span", {}, name), select),
    show: (setting) => void (select.selectedIndex = setting),
  };
}

export class ControlsPanel {
  readonly box = element("div", { class: "live-controls", role: "group", "aria-label": "Controls" });
  /** What the display showed at the latest settings that were computed, unless nothing has moved. */
  moved: Output[] | undefined;
  private readonly dials: Dial[];
  private readonly handles: PointHandle[] = [];
  private settings: number[] = [];
  /** Whether the settings have changed since they were last taken. */
  isPending = false;
  private figure: Slot | undefined;

  constructor(
    readonly controls: Control[],
    private readonly onMoved: (panel: ControlsPanel) => void,
  ) {
    this.dials = dialsOf(controls).map((dial, i) => {
      const onMove = (setting: number) => this.set(i, [setting]);
      return dial.type === "slider" ? sliderDial(dial, onMove) : choiceDial(dial, onMove);
    });
    this.box.append(...this.dials.map(({ row }) => row));
    this.addHandles();
    this.reset();
  }

  /** Goes back to the initial values, whose outputs the cell holds. */
  reset(): void {
    this.settings = dialsOf(this.controls).map(({ setting }) => setting);
    this.moved = undefined;
    this.isPending = false;
    this.showSettings();
  }

  /** The settings, if they are pending. */
  takeSettings(): number[] | undefined {
    if (!this.isPending) return undefined;
    this.isPending = false;
    return [...this.settings];
  }

  /** Puts the points' handles on the display's first figure. */
  attach(slot: Slot | undefined): void {
    for (const handle of this.handles) handle.place(slot);
    if (!slot || this.handles.length === 0) return;
    this.figure = slot;
    slot.onDrawn = slot.box.onscroll = () => this.handles.forEach((handle) => handle.place());
    slot.adjust = (figure) => this.handles.forEach((handle) => handle.holdAxes(figure));
  }

  dispose(): void {
    for (const handle of this.handles) handle.remove();
    this.box.remove();
  }

  private addHandles(): void {
    const dials = dialsOf(this.controls);
    for (const control of this.controls) {
      if (control.type !== "point") continue;
      const at = dials.indexOf(control.sliders[0]);
      const handle = new PointHandle(control, {
        point: () => this.settings.slice(at, at + 2) as Pair,
        moveTo: (point) => this.set(at, point),
        released: () => this.figure?.redraw(),
      });
      this.handles.push(handle);
    }
  }

  private set(at: number, settings: number[]): void {
    if (settings.every((setting, i) => setting === this.settings[at + i])) return;
    this.settings.splice(at, settings.length, ...settings);
    this.isPending = true;
    this.showSettings();
    this.onMoved(this);
  }

  private showSettings(): void {
    this.dials.forEach((dial, i) => dial.show(this.settings[i]));
    for (const handle of this.handles) handle.place();
  }
}
