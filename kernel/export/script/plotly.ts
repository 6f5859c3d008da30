// The page's Plotly, which is unpacked when the first figure needs it.
import { hasPart, runPart } from "./parts.js";

/** Plotly has no public way between pixels and data, so these members of a drawn axis are its own. */
export interface DrawnAxis {
  type: string;
  range: [number, number];
  _offset: number;
  _length: number;
  c2p(value: number): number;
  p2c(pixel: number): number;
}

export interface Plot extends HTMLElement {
  data?: object[];
  layout?: object;
  _fullLayout?: { xaxis?: DrawnAxis; yaxis?: DrawnAxis };
  on(event: string, listener: () => void): void;
}

export interface Plotly {
  animate(plot: HTMLElement, frames: object, options: object): Promise<unknown>;
  newPlot(plot: HTMLElement, figure: object): Promise<unknown>;
  react(plot: HTMLElement, figure: object): Promise<unknown>;
  purge(plot: HTMLElement): void;
  toImage(figure: object, options: object): Promise<string>;
}

export const plotlyIfLoaded = (): Plotly | undefined => (window as { Plotly?: Plotly }).Plotly;

export async function plotly(): Promise<Plotly> {
  if (!hasPart("plotly")) throw new Error("This page has no plotly.js to draw it with.");
  await runPart("plotly");
  return plotlyIfLoaded()!;
}
