// The controls of a figure with frames. Plotly draws its own in SVG, where no key reaches them and no theme applies.
import type { PlotlyObject } from "../../../lib/display/figures/plotly.js";
import type { SafeFigure } from "../figure.js";
import { button, element } from "./dom.js";

/** How long Play rests on each frame. */
const FRAME_MS = 600;
/** The height that Plotly's slider takes from a figure, in pixels. */
const SLIDER_HEIGHT = 90;

export interface Stops {
  name: string;
  active: number;
  stops: { frame: string; label: string }[];
}

/** If a figure's controls only move it among its frames: their stops, and the figure without them. */
export function playerOf(figure: SafeFigure): (Stops & { figure: SafeFigure }) | undefined {
  const { sliders, updatemenus = [], ...layout }: PlotlyObject = figure.layout;
  const all = (list: PlotlyObject[], test: (item: PlotlyObject) => boolean) => Array.isArray(list) && list.every(test);
  const moves = (control: PlotlyObject) => control?.method === "animate";
  const { name, active, steps } = (sliders?.length === 1 && sliders[0]) || {};
  const isStop = (step: PlotlyObject) => moves(step) && typeof step.args?.[0]?.[0] === "string";
  if (!all(steps, isStop) || steps.length === 0 || !all(updatemenus, (menu) => all(menu?.buttons, moves))) return;
  const height = Math.max(200, (Number(layout.height) || 450) - SLIDER_HEIGHT);
  return {
    // The name is Plotly's markup, in which we write the characters that it would act on as entities.
    name: String(name ?? "frame").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
    active: steps[active] ? Number(active) : 0,
    stops: steps.map(({ args, label }: PlotlyObject) => ({ frame: [args[0]].flat()[0], label: String(label ?? "") })),
    figure: { ...figure, layout: { ...layout, height, margin: { ...layout.margin, b: 48 } } },
  };
}

/** A button that plays, and a slider. `show` draws a frame. */
export function playerControls({ name, active, stops }: Stops, show: (frame: string) => Promise<unknown>): HTMLElement {
  const last = stops.length - 1;
  const slider = element("input", { type: "range", min: "0", max: String(last), "aria-label": name });
  const readout = element("span", { "aria-hidden": "true" });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const label = () => {
    readout.textContent = `${name} ${stops[slider.valueAsNumber].label}`;
    slider.setAttribute("aria-valuetext", readout.textContent);
  };
  const moveTo = (at: number) => {
    slider.valueAsNumber = at;
    label();
    // Plotly rejects the promise of a frame that another has overtaken.
    show(stops[at].frame).catch(() => {});
  };
  const pause = () => {
    clearTimeout(timer);
    timer = undefined;
    play.textContent = "Play";
  };
  const advance = () => {
    moveTo((slider.valueAsNumber + 1) % stops.length);
    play.textContent = "Pause";
    timer = setTimeout(() => (slider.isConnected ? advance() : pause()), FRAME_MS);
    if (slider.valueAsNumber === last) pause();
  };
  const play = button("Play", "Play or pause", () => (timer === undefined ? advance() : pause()));
  slider.addEventListener("input", () => (pause(), moveTo(slider.valueAsNumber)));
  slider.valueAsNumber = active;
  label();
  return element("div", { class: "player", role: "group", "aria-label": "Player" }, play, slider, readout);
}
