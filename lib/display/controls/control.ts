// The controls of `interact`: as users write them, and as plain data that a front end can draw.
import { described, finiteNumber, isRecord, isVector } from "../../model/checks.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { clamped } from "../../support/numbers.js";
import { formatNumber } from "../toolkit/numbers.js";
import { givenRange } from "../views/plane.js";

export interface SliderSpec {
  from: number;
  to: number;
  /** Where it starts. Default: `from`. */
  value?: number;
  /** Equal distances stand for equal ratios. */
  log?: boolean;
  /** The distance between its values, such as 1 for whole numbers. Not with `log`. */
  step?: number;
}

export interface ChoiceSpec {
  /** Names, numbers or booleans; or an object, whose keys are shown and whose values are passed. */
  choices: readonly (string | number | boolean)[] | Readonly<Record<string, unknown>>;
  /** The choice, or the key, that it starts at. Default: the first. */
  value?: string | number | boolean;
}

export interface PointSpec {
  /** Where it starts, as [x, y] on the axes of the display's first figure. */
  point: readonly number[];
  /** How far it can go, as [from, to]. Default: the ranges of those axes. */
  x?: readonly number[];
  y?: readonly number[];
}

/** A bare array is a list of choices. */
export type ControlSpec = SliderSpec | ChoiceSpec | PointSpec | readonly (string | number | boolean)[];

export type Pair = [number, number];

export interface Slider {
  type: "slider";
  name: string;
  range: Pair;
  log: boolean;
  step?: number;
  setting: number;
}

export interface Choice {
  type: "choice";
  name: string;
  labels: string[];
  /** The place of the choice in `labels`. */
  setting: number;
}

export interface DraggedPoint {
  type: "point";
  name: string;
  /** One for each coordinate, named after its axis. They stand in where the point cannot be dragged. */
  sliders: [Slider, Slider];
}

export type Control = Slider | Choice | DraggedPoint;

/** The sliders and choices of some controls, in order. Their settings, as a list of numbers, are a display's state. */
export const dialsOf = (controls: readonly Control[]): (Slider | Choice)[] =>
  controls.flatMap((control): (Slider | Choice)[] => (control.type === "point" ? control.sliders : [control]));

const MOST_CHOICES = 1000;

export function readSlider(name: string, spec: SliderSpec, place: string): Slider {
  checkKeys(spec, ["from", "to", "value", "log", "step"], place);
  const [from, to] = (["from", "to"] as const).map((key) => finiteNumber(spec[key], `"${key}" in ${place}`));
  if (!(from < to && Number.isFinite(to - from))) throw new InputError(`In ${place}, "from" must be less than "to".`);
  const { log = false, step, value = from } = spec;
  if (typeof log !== "boolean") throw new InputError(`"log" in ${place} must be true or false, not ${described(log)}.`);
  if (log && from <= 0) throw new InputError(`In ${place}, "log" needs a positive "from", not ${from}.`);
  if (log && step !== undefined) throw new InputError(`In ${place}, give "log" or "step", but not both.`);
  if (step !== undefined && !(finiteNumber(step, `"step" in ${place}`) > 0 && step <= to - from))
    throw new InputError(`"step" in ${place} must be positive, and at most the length of the slider.`);
  if (finiteNumber(value, `"value" in ${place}`) < from || value > to)
    throw new InputError(`In ${place}, the value ${value} is not between ${from} and ${to}.`);
  return { type: "slider", name, range: [from, to], log, ...(step !== undefined && { step }), setting: value };
}

/** The control, and what each of its labels stands for. */
export function readChoice(name: string, spec: ChoiceSpec, place: string): { control: Choice; values: unknown[] } {
  checkKeys(spec, ["choices", "value"], place);
  const { choices, value } = spec;
  const isPlain = (choice: unknown) => ["string", "number", "boolean"].includes(typeof choice);
  if (Array.isArray(choices) ? !choices.every(isPlain) : !isRecord(choices))
    throw new InputError(`The choices of ${place} must be names, numbers or booleans, or an object that names each.`);
  const labels = Array.isArray(choices) ? choices.map(String) : Object.keys(choices);
  if (labels.length === 0 || labels.length > MOST_CHOICES)
    throw new InputError(`There must be 1 to ${MOST_CHOICES} choices in ${place}, not ${labels.length}.`);
  const setting = value === undefined ? 0 : labels.indexOf(String(value));
  if (setting < 0)
    throw new InputError(`The value ${described(value)} is no choice of ${place}${suggestion(String(value), labels)}`);
  return { control: { type: "choice", name, labels, setting }, values: Object.values(choices) };
}

export function readPoint(spec: PointSpec, place: string): { point: Pair; ranges: (Pair | undefined)[] } {
  checkKeys(spec, ["point", "x", "y"], place);
  if (!isVector(spec.point) || spec.point.length !== 2)
    throw new InputError(`"point" in ${place} must be two numbers, not ${described(spec.point)}.`);
  const [x, y] = Array.from(spec.point, (value) => finiteNumber(value, `Each coordinate of ${place}`));
  return { point: [x, y], ranges: [givenRange(spec.x, "x", place), givenRange(spec.y, "y", place)] };
}

/** The power of ten by which a linear slider with no step of its own moves: it has 100 to 1000 positions. */
export const strideOf = ({ range: [from, to], step }: Slider): number =>
  step ?? 10 ** Math.floor(Math.log10((to - from) / 100) + 1e-9);

/** The significant digits of a logarithmic slider's values: three, unless its range is narrow. */
export const logDigitsOf = ({ range: [from, to] }: Slider): number =>
  Math.min(17, Math.max(3, 3 - Math.floor(Math.log10(to / from - 1))));

/** The value that a slider takes when it is put near `value`: inside its range, and with few digits. */
export function snapped(slider: Slider, value: number): number {
  const [from, to] = slider.range;
  const [origin, stride] = [slider.step === undefined ? 0 : from, strideOf(slider)];
  const digits = slider.log ? logDigitsOf(slider) : 14;
  const stepped = slider.log ? value : origin + stride * Math.round((value - origin) / stride);
  // Subtraction can leave rounding where zero is meant, as in −0.3 + 3 × 0.1.
  const tidy = !slider.log && Math.abs(stepped) < 1e-9 * stride ? 0 : Number(stepped.toPrecision(digits));
  return clamped(tidy, from, to);
}

/** Settings that came from a front end, brought within their controls. One that is no number is the initial one. */
export function allowedSettings(controls: readonly Control[], given: readonly unknown[]): number[] {
  return dialsOf(controls).map((dial, i) => {
    const setting = given[i];
    if (typeof setting !== "number" || !Number.isFinite(setting) || setting === dial.setting) return dial.setting;
    return dial.type === "slider" ? snapped(dial, setting) : setting in dial.labels ? setting : dial.setting;
  });
}

export const settingText = (dial: Slider | Choice, setting: number): string =>
  dial.type === "choice" ? dial.labels[setting] : formatNumber(setting, 6).replace(/^-/, "−");

/** The controls that a saved output describes, or undefined if it is not a sound description. */
export function storedControls(stored: unknown): Control[] | undefined {
  const slider = ({ name, range, log, step, setting }: Slider): Slider =>
    readSlider(String(name), { from: range[0], to: range[1], log, step, value: setting }, "");
  try {
    return (stored as Control[]).map((control): Control => {
      const name = String(control.name);
      if (control.type === "slider") return slider(control);
      if (control.type === "point")
        return { type: "point", name, sliders: [slider(control.sliders[0]), slider(control.sliders[1])] };
      return readChoice(name, { choices: control.labels, value: control.labels[control.setting] }, "").control;
    });
  } catch {
    return undefined;
  }
}
