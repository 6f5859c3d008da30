import { described, isRecord } from "../../model/checks.js";
import { InputError } from "../../support/errors.js";
import { host } from "../../support/host.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { rendered } from "../kinds.js";
import { leaves } from "../toolkit/view.js";
import type { PlotlyObject } from "../figures/plotly.js";
import { allowedSettings, readChoice, readPoint, readSlider } from "./control.js";
import type { ChoiceSpec, Control, ControlSpec, Pair, PointSpec, Slider, SliderSpec } from "./control.js";
import type { Interactive } from "./interactive.js";

type ChosenFrom<Choices> = Choices extends readonly (infer Item)[] ? Item : Choices[keyof Choices];

type ValueOf<Spec> = Spec extends readonly unknown[]
  ? Spec[number]
  : Spec extends { choices: infer Choices }
    ? ChosenFrom<Choices>
    : Spec extends { point: unknown }
      ? [number, number]
      : number;

/** What the function of `interact` is given: each control's value, under its name. */
export type ControlValues<Specs> = { -readonly [Name in keyof Specs]: ValueOf<Specs[Name]> };

/** A control that has been checked. A point learns its axes from the first display, so `finish` comes after that. */
interface Reading {
  initial: unknown;
  /** Takes the control's own settings from the front of the list. */
  take(settings: number[]): unknown;
  finish(layout: () => PlotlyObject | undefined): Control;
}

function pointReading(name: string, spec: PointSpec, place: string): Reading {
  const { point, ranges } = readPoint(spec, place);
  const sliderAlong = (layout: PlotlyObject | undefined, i: 0 | 1): Slider => {
    const letter = "xy"[i];
    const axis = layout?.[`${letter}axis`];
    const drawn: Pair | undefined = axis?.type === "log" ? undefined : axis?.range;
    const range = ranges[i] ?? (drawn && [Math.min(...drawn, point[i]), Math.max(...drawn, point[i])]);
    if (!range)
      throw new InputError(`Give "x" and "y" in ${place}, or show a picture of plotPath on which it can be dragged.`);
    // Plotly's titles are escaped, so only a plain one can serve as a name.
    const title = /^[^<&]+$/.exec(axis?.title?.text ?? "")?.[0] ?? letter;
    return readSlider(`${name} ${title}`, { from: range[0], to: range[1], value: point[i] }, place);
  };
  return {
    initial: [...point],
    take: (settings) => settings.splice(0, 2),
    finish: (layout) => ({ type: "point", name, sliders: [sliderAlong(layout(), 0), sliderAlong(layout(), 1)] }),
  };
}

function readingOf(name: string, given: unknown): Reading {
  const place = `the control "${name}" of interact`;
  const spec: unknown = Array.isArray(given) ? { choices: given } : given;
  if (!isRecord(spec))
    throw new InputError(
      `The control "${name}" of interact must be { from, to }, a list of choices or { point: [x, y] }, not ${described(given)}.`,
    );
  if ("point" in spec) return pointReading(name, plain<unknown>(spec) as PointSpec, place);
  if ("choices" in spec) {
    const { control, values } = readChoice(name, spec as unknown as ChoiceSpec, place);
    return { initial: values[control.setting], take: (settings) => values[settings.shift()!], finish: () => control };
  }
  const slider = readSlider(name, plain<unknown>(spec) as SliderSpec, place);
  return { initial: slider.setting, take: (settings) => settings.shift(), finish: () => slider };
}

/** What a call passes to `show` before it first waits, and then what it returns. */
function collected(call: () => unknown): unknown[] | Promise<unknown[]> {
  const shown: unknown[] = [];
  const withLast = (last: unknown) => (last === undefined ? shown : [...shown, last]);
  const { show } = host;
  host.show = (value) => void shown.push(value);
  try {
    const result = call();
    return result instanceof Promise ? result.then(withLast) : withLast(result);
  } finally {
    host.show = show;
  }
}

function firstLayout(shown: readonly unknown[]): PlotlyObject | undefined {
  for (const value of shown)
    for (const part of rendered(value, leaves) ?? []) if (part.type === "figure") return part.figure.layout;
  return undefined;
}

/**
 * A display with controls: sliders, choices, and points that are dragged on a picture of `plotPath`. It shows what
 * `display` returns or passes to `show`, and calls it again whenever a control moves. They move on a live page, and in
 * JupyterLab with ipywidgets. Elsewhere it shows the initial values' display. If `display` returns a promise, so does this.
 * @example interact({ k: { from: 1, to: 100, log: true }, psi: ["logarithmic", "exponential"] }, ({ k, psi }) => step(gallery.disc, gallery.disc.z, { k, psi }).N)
 */
export function interact<
  const Specs extends Readonly<Record<string, ControlSpec | WithMathjs<SliderSpec | PointSpec>>>,
  Shown,
>(
  controls: Specs,
  display: (values: ControlValues<Specs>) => Shown,
): Shown extends Promise<unknown> ? Promise<Interactive> : Interactive;
export function interact(specs: unknown, display: (values: never) => unknown): Interactive | Promise<Interactive> {
  if (!isRecord(specs) || Object.keys(specs).length === 0)
    throw new InputError(`interact takes its controls first, by name, as in { k: { from: 1, to: 10 } }.`);
  if (typeof display !== "function")
    throw new InputError(`interact takes a function of the controls' values second, not ${described(display)}.`);
  const readings = Object.entries(specs).map(([name, spec]) => ({ name, ...readingOf(name, spec) }));
  const shownFor = (valueOf: (reading: Reading) => unknown) =>
    collected(() => display(Object.fromEntries(readings.map((one) => [one.name, valueOf(one)])) as never));
  const finished = (shown: unknown[]): Interactive => {
    const controls = readings.map(({ finish }) => finish(() => firstLayout(shown)));
    const shownAt = (given: readonly unknown[]) => {
      const settings = allowedSettings(controls, given);
      return shownFor(({ take }) => take(settings));
    };
    return { kind: "interactive", controls, shown, shownAt };
  };
  const shown = shownFor(({ initial }) => initial);
  return Array.isArray(shown) ? finished(shown) : shown.then(finished);
}
