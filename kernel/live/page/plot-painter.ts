// Draws one figure after another in the same place. Most of Plotly's time goes on axes, legends and margins, so while
// figures come quickly and differ only in their points and their axes' ranges, only the points are moved.
import type { SafeFigure } from "../../export/figure.js";
import type { Plot, Plotly } from "../../export/script/plotly.js";
import { drawPlot, fitted } from "../../export/script/plots.js";

/** While figures keep coming, axes that are out of date are redrawn this often. */
const AXES_MS = 500;
/** When no figure has come for this long, the last is drawn in full. */
const SETTLE_MS = 200;
/** A full drawing takes about this long on a laptop. Where it takes longer, both waits grow in proportion. */
const USUAL_DRAWING_MS = 40;

const POINT_KEYS = ["x", "y", "text", "hovertext", "customdata"];
const RANGE_KEY = /^(range|autorange|tickvals|ticktext|tickmode|dtick|tick0)$/;
const AT_ONCE = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };

/** A figure as texts to compare. */
interface Summary {
  /** All but the ranges and the points. */
  frame: string;
  layout: string;
  traces: string[];
}

function summaryOf({ data, layout, config }: SafeFigure): Summary {
  const styles = data.map((trace) =>
    (trace.type ?? "scatter") === "scatter"
      ? Object.entries(trace).map(([key, value]) => (POINT_KEYS.includes(key) ? key : [key, value]))
      : trace,
  );
  const withoutRanges = JSON.stringify(layout, (key, value) => (RANGE_KEY.test(key) ? undefined : value));
  return {
    frame: withoutRanges + JSON.stringify([styles, config]),
    layout: JSON.stringify(layout),
    traces: data.map((trace) => JSON.stringify(trace)),
  };
}

export class PlotPainter {
  private shown: Summary | undefined;
  private fullyDrawnAt = 0;
  private slowness = 1;
  private settling: ReturnType<typeof setTimeout> | undefined;

  /** `redraw` must paint the latest figure again, in full. */
  constructor(
    readonly plot: Plot,
    private readonly redraw: () => void,
  ) {}

  /** Only a figure that `isPassing`, as one is while a control moves, may be drawn on the axes of the one before. */
  async paint(Plotly: Plotly, figure: SafeFigure, isPassing: boolean): Promise<void> {
    const [{ plot, shown }, next] = [this, summaryOf(figure)];
    clearTimeout(this.settling);
    const axesWillDo = next.layout === shown?.layout || performance.now() - this.fullyDrawnAt < this.slowness * AXES_MS;
    if (isPassing && next.frame === shown?.frame && axesWillDo && figure.frames.length === 0) {
      const traces = [...next.traces.keys()].filter((i) => next.traces[i] !== shown.traces[i]);
      shown.traces = next.traces;
      const { data } = fitted(plot, { ...figure, data: traces.map((i) => figure.data[i]) });
      if (traces.length > 0) await Plotly.animate(plot, { data, traces }, AT_ONCE);
      this.settling = setTimeout(this.redraw, this.slowness * SETTLE_MS);
      return;
    }
    this.shown = next;
    const start = performance.now();
    await drawPlot(Plotly, plot, figure);
    this.fullyDrawnAt = performance.now();
    this.slowness = Math.max(1, (this.fullyDrawnAt - start) / USUAL_DRAWING_MS);
  }
}
