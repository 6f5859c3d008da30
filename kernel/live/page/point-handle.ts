// The handle by which a point is dragged on a figure. With the focus on it, the arrow keys move it too.
import { type DraggedPoint, type Pair, snapped } from "../../../lib/display/controls/control.js";
import type { SafeFigure } from "../../export/figure.js";
import { element } from "../../export/script/dom.js";
import type { DrawnAxis } from "../../export/script/plotly.js";
import type { Slot } from "./slot.js";

const ARROWS: Record<string, Pair> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
/** The presses of an arrow key that cross the point's range. */
const KEY_STEPS = 50;

export class PointHandle {
  private readonly handle: HTMLElement;
  private slot: Slot | undefined;
  /** While it is dragged: where it was taken hold of, from its centre, and the ranges that the axes had. */
  private grip: { offset: Pair; ranges: Pair[] } | undefined;

  constructor(
    private readonly control: DraggedPoint,
    private readonly owner: { point(): Pair; moveTo(point: Pair): void; released(): void },
  ) {
    const label = `${control.name}: drag it, or press the arrow keys`;
    const handle = (this.handle = element("button", {
      type: "button",
      class: "live-handle",
      title: label,
      "aria-label": label,
    }));
    handle.addEventListener("pointerdown", (event) => this.take(event));
    handle.addEventListener("pointermove", (event) => this.drag(event));
    handle.addEventListener("lostpointercapture", () => {
      this.grip = undefined;
      owner.released();
    });
    handle.addEventListener("keydown", (event) => this.nudge(event));
  }

  /** Puts the handle where its point is in the slot's figure, or takes it away if there is none. */
  place(slot: Slot | undefined = this.slot): void {
    this.slot = slot;
    const axes = this.axes();
    // While a display fails, the handle stays in the reader's hand.
    if (!axes) return void (this.grip || this.handle.remove());
    // The cell holds it and not the output, whose content may be replaced in the middle of a drag.
    const holder = slot!.box.parentElement!;
    if (this.handle.parentElement !== holder) slot!.box.before(this.handle);
    const [x, y] = this.owner.point().map((value, i) => axes[i].c2p(value));
    const [plot, box, frame] = [slot!.plot!, slot!.box, holder].map((one) => one.getBoundingClientRect());
    const left = plot.left + axes[0]._offset + x;
    const isInside = [x, y].every((pixel, i) => pixel >= -1 && pixel <= axes[i]._length + 1);
    this.handle.style.visibility = this.grip || (isInside && left >= box.left && left <= box.right) ? "" : "hidden";
    this.handle.style.left = `${Math.min(left, box.right) - frame.left}px`;
    this.handle.style.top = `${plot.top + axes[1]._offset + y - frame.top}px`;
  }

  /** A picture that fits its axes to the path would run away from the pointer, so they are held during a drag. */
  holdAxes({ layout }: SafeFigure): void {
    this.grip?.ranges.forEach((range, i) => {
      const name = `${"xy"[i]}axis`;
      layout[name] = { ...(layout[name] as object), range: [...range], autorange: false };
    });
  }

  remove(): void {
    this.handle.remove();
  }

  private axes(): DrawnAxis[] | undefined {
    const { xaxis, yaxis } = this.slot?.plot?._fullLayout ?? {};
    return xaxis && yaxis && [xaxis, yaxis];
  }

  private take(event: PointerEvent): void {
    const { x, y, width, height } = this.handle.getBoundingClientRect();
    const ranges = (this.axes() ?? []).map(({ range }): Pair => [...range]);
    this.grip = { offset: [event.clientX - x - width / 2, event.clientY - y - height / 2], ranges };
    this.handle.setPointerCapture(event.pointerId);
  }

  private drag({ clientX, clientY }: PointerEvent): void {
    const [axes, { grip }] = [this.axes(), this];
    if (!grip || !axes) return;
    const { left, top } = this.slot!.plot!.getBoundingClientRect();
    const pixels = [clientX - left, clientY - top].map((pixel, i) => pixel - grip.offset[i] - axes[i]._offset);
    this.moveTo(pixels.map((pixel, i) => axes[i].p2c(Math.min(axes[i]._length, Math.max(0, pixel)))));
  }

  private nudge(event: KeyboardEvent): void {
    const direction = ARROWS[event.key];
    if (!direction) return;
    event.preventDefault();
    const strides = this.control.sliders.map(({ range: [from, to] }) => (to - from) / KEY_STEPS);
    this.moveTo(this.owner.point().map((value, i) => value + direction[i] * strides[i]));
  }

  private moveTo(point: number[]): void {
    const [x, y] = this.control.sliders.map((slider, i) => snapped(slider, point[i]));
    this.owner.moveTo([x, y]);
  }
}
