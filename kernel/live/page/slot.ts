// The box of one output. Whatever a cell shows enters the page here, through the renderer of saved outputs.
import { PLOTLY_TYPE, type SafeFigure, safeFigure } from "../../export/figure.js";
import { OutputRenderer } from "../../export/outputs.js";
import { type Plot, plotly, plotlyIfLoaded } from "../../export/script/plotly.js";
import { erasePlot } from "../../export/script/plots.js";
import type { Output } from "../../notebook/types.js";
import { element } from "../../export/script/dom.js";
import { inTurn } from "./in-turn.js";
import { PlotPainter } from "./plot-painter.js";
import { offerTakeaways, type Shown, type Takeaway } from "./takeaways.js";

const renderer = new OutputRenderer();

/** Laying out more text than this takes seconds. The downloaded notebook has all of it. */
const MOST_CHARACTERS = 100_000;

/** While a point is dragged, the other figures follow this often, so that the one under the pointer keeps up. */
const FOLLOW_MS = 150;

function shortened(output: Output): Output {
  if (output.output_type !== "stream" || output.text.length <= MOST_CHARACTERS) return output;
  const [start, end] = [output.text.slice(0, MOST_CHARACTERS / 2), output.text.slice(-MOST_CHARACTERS / 2)];
  return { ...output, text: `${start}\n… ${output.text.length - MOST_CHARACTERS} characters are not shown …\n${end}` };
}

const figureData = (output: Output): unknown => ("data" in output ? output.data[PLOTLY_TYPE] : undefined);

/** Two outputs with the same key look the same. A figure's still picture does not count. */
const keyOf = (output: Output): string =>
  JSON.stringify(figureData(output) ?? ("data" in output ? output.data : output));

export class Slot implements Shown {
  /** Changes a figure just before it is drawn. */
  adjust: ((figure: SafeFigure) => void) | undefined;
  /** Called whenever its figure has been drawn, zoomed or resized. */
  onDrawn: (() => void) | undefined;
  /** Whether it is drawn beside a figure on which a point is dragged. */
  follows = false;
  /** Whether its figure is drawn only when the reader scrolls near it, as one is among very many. */
  isLazy = false;
  private waiting: IntersectionObserver | undefined;
  private following: ReturnType<typeof setTimeout> | undefined;
  private key: string | undefined;
  private painter: PlotPainter | undefined;
  private watched: Plot | undefined;
  private drawing: Promise<void> = Promise.resolve();

  /** Given an `output`, the box is one of the article's, and shows that already. */
  constructor(
    private readonly take: (shown: Shown, takeaway: Takeaway) => void,
    readonly box: HTMLElement = element("div", { class: "output" }),
    public output?: Output,
  ) {
    this.offer();
  }

  get holdsFigure(): boolean {
    return this.output !== undefined && figureData(this.output) !== undefined;
  }

  /** Its figure, once Plotly has drawn that, whether for this script or for the article's. */
  get plot(): Plot | undefined {
    const plot = this.painter?.plot ?? this.box.querySelector<Plot>(":scope > .live .js-plotly-plot");
    if (!plot?._fullLayout) return undefined;
    if (plot !== this.watched) plot.on("plotly_afterplot", () => this.onDrawn?.());
    return (this.watched = plot);
  }

  /** Resolves when it is drawn. An output `isPassing` if a control's next move may soon replace it. */
  show(output: Output, isPassing: boolean): Promise<void> {
    if (output === this.output) return this.drawing;
    const [key, before] = [keyOf(output), this.key ?? (this.output && keyOf(this.output))];
    [this.output, this.key] = [output, key];
    if (key === before) return this.drawing;
    if (this.isLazy && this.holdsFigure) return Promise.resolve(this.drawWhenNear());
    if (!isPassing || !this.follows || !this.holdsFigure) return this.draw(isPassing);
    this.following ??= setTimeout(() => {
      this.following = undefined;
      void this.draw(true);
    }, FOLLOW_MS);
    return Promise.resolve();
  }

  redraw(): void {
    void this.draw(false);
  }

  dispose(): void {
    this.output = undefined;
    this.waiting?.disconnect();
    this.forgetPlot();
    this.box.remove();
  }

  private forgetPlot(): void {
    const { plot } = this;
    if (plot) erasePlot(plotlyIfLoaded(), plot);
    this.painter = undefined;
  }

  private offer(): void {
    offerTakeaways(this, (takeaway) => this.take(this, takeaway));
  }

  private drawWhenNear(): void {
    const { height } = (figureData(this.output!) as SafeFigure | null)?.layout ?? {};
    this.forgetPlot();
    this.box.replaceChildren(element("div", { style: `height:${Number(height) || 450}px` }));
    const drawIfNear = (entries: IntersectionObserverEntry[]) => {
      if (!entries.at(-1)!.isIntersecting) return;
      this.waiting!.disconnect();
      void this.draw(false);
    };
    this.waiting?.disconnect();
    (this.waiting = new IntersectionObserver(drawIfNear, { rootMargin: "100% 0%" })).observe(this.box);
  }

  /** Each drawing waits for the one before, and then draws whatever is the latest. A control's moves do not queue. */
  private draw(isPassing: boolean): Promise<void> {
    const draw = () => this.drawLatest(isPassing);
    return (this.drawing = this.drawing.then(isPassing ? draw : () => inTurn(draw)).catch(console.error));
  }

  private async drawLatest(isPassing: boolean): Promise<void> {
    const { output } = this;
    if (!output) return;
    let reason: string | undefined;
    try {
      const figure = safeFigure(figureData(output));
      if (figure) return await this.paint(figure, "data" in output ? output.data["text/plain"] : "", isPassing);
    } catch (error) {
      reason = error instanceof Error ? error.message : "Plotly could not draw it.";
    }
    this.forgetPlot();
    this.box.innerHTML = renderer.still(shortened(output));
    if (reason) this.box.append(element("p", { class: "missing" }, reason));
    this.offer();
  }

  private async paint(figure: SafeFigure, description: unknown, isPassing: boolean): Promise<void> {
    const Plotly = await plotly();
    this.painter ??= new PlotPainter(this.plot ?? (element("div", { class: "plot" }) as HTMLElement as Plot), () =>
      this.redraw(),
    );
    const { plot } = this.painter;
    if (plot.parentElement !== this.box) this.box.replaceChildren(plot);
    plot.setAttribute("role", "figure");
    plot.setAttribute("aria-label", String(description ?? ""));
    this.adjust?.(figure);
    await this.painter.paint(Plotly, figure, isPassing);
    // A plot with frames is made anew, and so loses its listeners.
    if (figure.frames.length > 0) this.watched = undefined;
    if (!isPassing || !this.box.querySelector(".live-takeaways")) this.offer();
    this.onDrawn?.();
  }
}
