// Draws a figure so that it fits the screen, and again when the screen is turned. Saved and fresh figures both go here.
import { fittedTo, NARROW } from "../../../lib/display/figures/narrow.js";
import type { SafeFigure } from "../figure.js";
import { playerControls, playerOf } from "./player.js";
import { type Plot, type Plotly } from "./plotly.js";

export const AT_ONCE = { mode: "immediate", frame: { duration: 0, redraw: true }, transition: { duration: 0 } };

/** A live page's script takes over the plots that the article's has drawn, so this is kept on the element. */
type FittedPlot = Plot & { fit?: { width: number; controls?: HTMLElement; again(): void } };

/** A plot that is out of sight has no width. */
const widthOf = (plot: Plot): number => plot.clientWidth || plot.ownerDocument.body.clientWidth;

/** The figure as it is drawn in this plot. It is a copy, since Plotly writes into what it is given. */
export const fitted = (plot: Plot, figure: SafeFigure): SafeFigure => fittedTo(figure, widthOf(plot));

function refitOnResize(plot: FittedPlot): void {
  const observer = new ResizeObserver(() => {
    const [before, now] = [plot.fit?.width, plot.clientWidth];
    if (!plot.isConnected || before === undefined) observer.disconnect();
    // Plotly itself follows a change between two wide sizes.
    else if (now > 0 && now !== before && Math.min(before, now) < NARROW) setTimeout(() => plot.fit?.again());
  });
  observer.observe(plot);
}

/** Draws a figure in a plot that is on the page. A player starts at the stop `from`, if that is given. */
export async function drawPlot(Plotly: Plotly, plot: FittedPlot, given: SafeFigure, from?: number): Promise<void> {
  const player = playerOf(given);
  const figure = fitted(plot, player?.figure ?? given);
  const show = (frame: string) => Plotly.animate(plot, [frame], AT_ONCE);
  const controls = player && playerControls({ ...player, active: from ?? player.active }, show);
  const again = () => void drawPlot(Plotly, plot, given, controls?.querySelector("input")!.valueAsNumber);
  if (!plot.fit) refitOnResize(plot);
  plot.fit?.controls?.remove();
  plot.fit = { width: widthOf(plot), controls, again };
  plot.style.height = `${Number(figure.layout.height) || 450}px`;
  // `react` is much the quicker, but it would keep the frames of the figure before.
  await (figure.frames.length === 0 ? Plotly.react(plot, figure) : Plotly.newPlot(plot, figure));
  if (player && from !== undefined) await show(player.stops[from].frame);
  if (controls && plot.fit?.controls === controls) plot.after(controls);
}

export function erasePlot(Plotly: Plotly | undefined, plot: FittedPlot): void {
  plot.fit?.controls?.remove();
  plot.fit = undefined;
  Plotly?.purge(plot);
}

/**
 * Lets a swipe on a plot scroll the page. Plotly would take it for a zoom, so it hears of touches only on a plot whose
 * reader has picked one of its tools. A tap still arrives, as a click, and the mouse is as ever.
 */
export function leaveSwipesToPage(): void {
  const withTools = new WeakSet<Element>();
  const onTouch = (event: TouchEvent) => {
    const target = event.target as Element;
    const plot = target.closest(".plot");
    if (!plot) return;
    if (target.closest('.modebar-btn[data-attr$="dragmode"]')) withTools.add(plot);
    else if (target.closest(".modebar-btn")) withTools.delete(plot);
    else if (!withTools.has(plot) && !target.closest(".slider-container")) event.stopPropagation();
  };
  for (const type of ["touchstart", "touchmove", "touchend"] as const)
    document.addEventListener(type, onTouch, { capture: true, passive: true });
}
