// Controls as the standard models of ipywidgets 8, whose front ends then draw them.
import { type Choice, logDigitsOf, type Slider, strideOf } from "../../lib/display/controls/control.js";
import type { Content } from "../protocol/wire.js";

const MODULES = {
  base: ["@jupyter-widgets/base", "2.0.0"],
  controls: ["@jupyter-widgets/controls", "2.0.0"],
  output: ["@jupyter-widgets/output", "1.0.0"],
} as const;

/** The positions of a logarithmic slider. */
const LOG_POSITIONS = 120;
/** The share of a step that is taken for rounding. */
const ROUNDING = 1e-6;

/** A widget's whole state. The front end has a default for whatever `state` leaves out. */
export function model(name: string, module: keyof typeof MODULES, state: Content = {}): Content {
  const [modelModule, modelVersion] = MODULES[module];
  // All styles share one view.
  const [view, [viewModule, viewVersion]] = name.endsWith("Style") ? ["Style", MODULES.base] : [name, MODULES[module]];
  return {
    ...{ _model_name: `${name}Model`, _model_module: modelModule, _model_module_version: modelVersion },
    ...{ _view_name: `${view}View`, _view_module: viewModule, _view_module_version: viewVersion },
    ...state,
  };
}

/** The part of a dial's state that holds its setting. */
export const settingKey = (dial: Slider | Choice): string => (dial.type === "choice" ? "index" : "value");

/** Where a value lies on a slider's own scale. */
const placeOf = ({ log }: Slider, value: number): number => (log ? Math.log10(value) : value);

export function gridOf(slider: Slider): { min: number; max: number; step: number } {
  const [min, max] = slider.range.map((end) => placeOf(slider, end));
  const step = slider.log ? (max - min) / LOG_POSITIONS : strideOf(slider);
  // A slider steps from its lower end, so without a step of the user's, that end is put on a round number.
  const least = slider.log || slider.step ? min : Number((step * Math.floor(min / step + 1e-9)).toPrecision(14));
  return { min: least, max, step };
}

/** Whether two settings differ by no more than a front end's rounding, as it turns a value into a position and back. */
export function isSameSetting(dial: Slider | Choice, a: unknown, b: unknown): boolean {
  if (dial.type === "choice" || typeof a !== "number" || typeof b !== "number") return a === b;
  return Math.abs(placeOf(dial, a) - placeOf(dial, b)) <= ROUNDING * gridOf(dial).step;
}

export function dialModel(dial: Slider | Choice): Content {
  const common = { description: dial.name, [settingKey(dial)]: dial.setting };
  if (dial.type === "choice") return model("Dropdown", "controls", { ...common, _options_labels: dial.labels });
  const { min, max, step } = gridOf(dial);
  // ipywidgets moves a slider onto its grid as it draws it. So one that starts elsewhere gets no grid until it is moved.
  const steps = (placeOf(dial, dial.setting) - min) / step;
  const range = { min, max, step: Math.abs(steps - Math.round(steps)) <= ROUNDING / 2 ? step : null };
  const readout = { readout_format: `.${dial.log ? logDigitsOf(dial) : 6}~g`, continuous_update: true };
  return model(dial.log ? "FloatLogSlider" : "FloatSlider", "controls", { ...common, ...range, ...readout });
}

/**
 * The outputs at the initial values are ordinary ones, so that the notebook saves them and any viewer shows them. Once
 * a control has moved, this style hides them in JupyterLab: they are the `driven` outputs after the widget's own.
 */
export function hidingStyle(className: string, driven: number): string {
  const after = (count: number) => `.jp-OutputArea-child:has(.${className})${" + .jp-OutputArea-child".repeat(count)}`;
  const selectors = Array.from({ length: driven }, (_, i) => after(i + 1));
  return driven > 0 ? `<style>${selectors.join(", ")} { display: none; }</style>` : "";
}
