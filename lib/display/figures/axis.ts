import { plotlyText } from "../render/escape.js";
import { extent, log10Of, powerOfTen, type Numeric } from "../toolkit/numbers.js";
import { num, rich, type Text } from "../toolkit/text.js";
import { houseAxis } from "./house.js";
import type { PlotlyObject } from "./plotly.js";

/** `null` leaves a gap. */
export type Coordinates = ArrayLike<Numeric | null | undefined>;

export interface AxisSpec {
  title?: Text;
  /** A log axis shows magnitudes, leaves out zeros, and takes decimal strings far beyond the range of doubles. */
  log?: boolean;
  range?: readonly [Numeric, Numeric];
  /** Ticks at whole numbers only. */
  integer?: boolean;
  /** Default true. */
  grid?: boolean;
  /** Names for the positions 0, 1, 2, … */
  categories?: readonly Text[];
}

/** Plotly's own log axis serves within this many decades of 1. Beyond, we plot logarithms and label the ticks. */
const NATIVE_DECADES = 100;

/** The least of 1, 2, 5, 10, 20, … that is at least `size`. */
function roundStep(size: number): number {
  const unit = 10 ** Math.floor(Math.log10(size));
  return unit * ([1, 2, 5].find((factor) => unit * factor >= size) ?? 10);
}

/** An axis fitted to its data. A position is a value on a linear axis, and its logarithm on a log axis. */
export class Axis {
  /** The least and greatest position of the data, or of the range asked for. */
  readonly span: [number, number];
  private readonly native: boolean;
  private readonly digits: number;

  constructor(
    readonly spec: AxisSpec,
    data: readonly Coordinates[],
  ) {
    const limits = (spec.range ? [spec.range] : data).flatMap((values) => extent(this.positions(values)));
    const [least, most] = extent(limits);
    this.span = least <= most ? [least, most] : [0, 1];
    const size = Math.max(...this.span.map(Math.abs));
    this.native = !spec.log || size <= NATIVE_DECADES;
    // Five digits of the span are finer than any screen, and keep notebooks small.
    const offset = Math.log10(spec.log ? 1 / (most - least) : size / (most - least));
    this.digits = Number.isFinite(offset) ? Math.min(17, 5 + Math.max(0, Math.ceil(offset))) : 6;
  }

  position(value: Numeric | null | undefined): number {
    if (value === null || value === undefined) return NaN;
    return this.spec.log ? log10Of(value) : Number(value);
  }

  positions(values: Coordinates): Float64Array {
    return Float64Array.from(values, (value) => this.position(value));
  }

  /** What a trace or shape holds for a position. */
  coordinate(position: number): number | null {
    if (!Number.isFinite(position)) return null;
    return Number((this.spec.log && this.native ? 10 ** position : position).toPrecision(this.digits));
  }

  coordinates(values: Coordinates): (number | null)[] {
    return Array.from(values, (value) => this.coordinate(this.position(value)));
  }

  /** The text of a hover label, where the coordinates alone would mislead. */
  hover(letter: "x" | "y"): string {
    return this.native ? `%{${letter}:.6~g}` : `10<sup>%{${letter}:.2f}</sup>`;
  }

  layout(mostTicks: number): PlotlyObject {
    const { title, log, range, integer, categories } = this.spec;
    const [least, most] = this.span;
    const layout: PlotlyObject = {
      type: log && this.native ? "log" : "linear",
      ...houseAxis(),
      showgrid: this.spec.grid,
    };
    if (title) layout.title = { text: plotlyText(title), standoff: 8, font: { size: 14 } };
    if (range) layout.range = range.map((value) => this.position(value));
    // Plotly would write 5000 as 0.5×10⁴ on an axis that reaches 10,000.
    const size = Math.max(-least, most);
    if (!log && size >= 5e3 && size < 1e5) layout.minexponent = 5;
    const step = roundStep(Math.max(1, (most - least) / mostTicks));
    if (categories) {
      layout.tickvals = categories.map((_, i) => i);
      layout.ticktext = categories.map(plotlyText);
      layout.showgrid = false;
    } else if (!this.native) {
      const first = Math.floor(least / step);
      const ticks = Array.from({ length: Math.ceil(most / step) - first + 1 }, (_, i) => (first + i) * step);
      layout.tickvals = ticks;
      layout.ticktext = ticks.map((tick) => plotlyText(tick === 0 ? num(powerOfTen(0)) : rich`10^{${tick}}`));
    } else if (log && most - least < 1.5 && (most - least > 0.4 || most === least)) {
      // Plotly would label these ticks with bare digits.
      const decades = [-1, 0, 1, 2, 3].map((decade) => Math.floor(least) + decade);
      const ticks = decades.flatMap((decade) => [1, 2, 5].map((digit) => Number(`${digit}e${decade}`)));
      Object.assign(layout, { tickvals: ticks, ticktext: ticks.map((tick) => plotlyText(num(tick, 4))) });
    } else if (log ? most - least >= 1.5 : integer && most - least < 12) {
      Object.assign(layout, { tick0: 0, dtick: step });
      // Plotly enlarges the powers of ten on a log axis.
      if (log) layout.tickfont = { size: 11 };
    }
    return layout;
  }
}
