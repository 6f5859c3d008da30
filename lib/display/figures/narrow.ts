// A figure laid out again for a phone: its panels one below another, its legend under them, and its title in lines.
// It reads only Plotly's JSON, so it serves for the figures of any notebook, whenever that was saved.
import type { PlotlyObject } from "./plotly.js";

/** Below this width in pixels, panels side by side and a legend beside them leave no room for the data. */
export const NARROW = 560;

/** Sizes in pixels. Plotly's `tools` are always there on a touch screen. `letter` is the mean width of a character at a font size of 1. */
const ROOM = {
  left: 50,
  right: 12,
  colourBar: 62,
  tools: 26,
  axis: 52,
  panelTitle: 32,
  line: 19,
  legendKey: 45,
  letter: 0.53,
};
const FONT_SIZE = 12;
const TITLE_SIZE = 14;

interface Drawable {
  data: PlotlyObject[];
  layout: PlotlyObject;
  frames?: unknown[];
}

interface Panel {
  /** The name by which traces refer to its horizontal axis, such as "x2". */
  id: string;
  xaxis: PlotlyObject;
  yaxis: PlotlyObject;
  x: [number, number];
  y: [number, number];
}

const objectsIn = (list: unknown): PlotlyObject[] =>
  Array.isArray(list) ? list.filter((item) => typeof item === "object" && item !== null) : [];
const lengthOf = (markup: string): number => [...markup.replace(/<[^<>]*>/g, "").replace(/&#?\w+;/g, "m")].length;
const linesIn = (markup: string): string[] => markup.split(/<br\s*\/?>/i);

/** Breaks Plotly's markup into lines of at most `most` characters: at wide gaps if that will do, and else at spaces. */
export function wrapped(markup: string, most: number): string {
  const lines = linesIn(markup).flatMap((line) => {
    const phrases = line.split(/(?<= {3})(?! )/);
    const pieces = phrases.flatMap((one) => (lengthOf(one.trim()) > most ? one.split(/(?<= )(?! )(?![^<]*>)/) : one));
    const filled = [""];
    for (const piece of pieces) {
      if (filled.at(-1) && lengthOf((filled.at(-1) + piece).trimEnd()) > most) filled.push("");
      filled[filled.length - 1] += piece;
    }
    return filled.map((one) => one.trimEnd());
  });
  return lines.join("<br>");
}

/** The panels in reading order; or none, if some share an axis and so cannot be moved apart. */
function panelsOf(layout: PlotlyObject): Panel[] {
  const keys = (letter: string) => Object.keys(layout).filter((key) => new RegExp(`^${letter}axis\\d*$`).test(key));
  const panels = keys("x").map((key): Panel => {
    const xaxis = layout[key];
    const yaxis = layout[`yaxis${String(xaxis?.anchor ?? "y").slice(1)}`];
    return { id: key.replace("axis", ""), xaxis, yaxis, x: xaxis?.domain ?? [0, 1], y: yaxis?.domain ?? [0, 1] };
  });
  const isApart = ({ xaxis, yaxis }: Panel) => xaxis && yaxis && !xaxis.overlaying && !yaxis.overlaying;
  const isOneToOne = new Set(panels.map(({ yaxis }) => yaxis)).size === panels.length;
  if (layout.grid || keys("y").length !== panels.length || !isOneToOne || !panels.every(isApart)) return [];
  return panels.sort((a, b) => b.y[1] - a.y[1] || a.x[0] - b.x[0]);
}

const tracesOf = (data: PlotlyObject[], { id }: Panel) => data.filter(({ xaxis = "x" }) => xaxis === id);

/** A picture of a plane keeps its shape. Curves get less height the more panels there are to scroll past. */
function heightOf(panel: Panel, data: PlotlyObject[], width: number, usual: number): number {
  const [across, up] = [panel.xaxis, panel.yaxis].map(({ range }) => Math.abs(range?.[1] - range?.[0]));
  if (panel.yaxis.scaleanchor && up / across > 0) return width * Math.min(1.2, Math.max(0.5, up / across));
  const isField = tracesOf(data, panel).some(({ type }) => type === "heatmap" || type === "contour");
  return isField ? Math.min(300, 0.85 * width) : usual;
}

/** Stacks the panels with their titles and colour bars, and gives the height that they take. */
function stack(panels: Panel[], { data }: Drawable, layouts: PlotlyObject[], width: number, usual: number): number {
  const labels = layouts.flatMap(({ annotations }) => objectsIn(annotations));
  const isAbove = ({ x, y }: Panel, label: PlotlyObject) =>
    label.xref === "paper" && label.yref === "paper" && label.x >= x[0] && label.x <= x[1] && label.y === y[1];
  const titles = panels.map((panel) => labels.filter((label) => isAbove(panel, label)));
  const heights = panels.map((panel) => heightOf(panel, data, width, usual));
  const gaps = titles.map((some, i) => (i === 0 ? 0 : ROOM.axis + (some.length > 0 ? ROOM.panelTitle : 8)));
  const whole = [...heights, ...gaps].reduce((sum, part) => sum + part);
  let top = 1;
  panels.forEach((panel, i) => {
    top -= gaps[i] / whole;
    const bottom = Math.max(0, top - heights[i] / whole);
    panel.xaxis.domain = [0, 1];
    // In a grid, one title at the foot of a column may have served all its panels.
    const foot = panels.findLast(({ x }) => x[0] === panel.x[0])!.xaxis;
    if (foot.title) panel.xaxis.title ??= structuredClone(foot.title);
    panel.yaxis.domain = [bottom, top];
    for (const title of titles[i]) Object.assign(title, { x: 0.5, y: top });
    for (const { colorbar } of tracesOf(data, panel))
      if (colorbar) Object.assign(colorbar, { x: 1.005, y: bottom, yanchor: "bottom", len: top - bottom });
    top = bottom;
  });
  return whole;
}

/** Puts the legend under the axes, and gives its height. Plotly makes every column as wide as the widest entry. */
function lowerLegend({ data, layout }: Drawable, width: number): number {
  const listed = data.filter(({ name, showlegend }) => typeof name === "string" && showlegend !== false);
  if (listed.length < (layout.showlegend ? 1 : 2) || layout.showlegend === false) return 0;
  const letter = ROOM.letter * FONT_SIZE;
  for (const trace of listed) trace.name = wrapped(trace.name, (width - ROOM.legendKey) / letter);
  const names = listed.map(({ name }) => linesIn(name));
  const widths = names.map((lines) => ROOM.legendKey + letter * Math.max(...lines.map(lengthOf)));
  const fitsOneRow = widths.reduce((sum, each) => sum + each) < width;
  const columns = fitsOneRow ? names.length : Math.max(1, Math.floor(width / Math.max(...widths)));
  const place = { orientation: "h", xref: "container", x: 0.5, xanchor: "center", yref: "container", y: 0 };
  layout.legend = { ...layout.legend, ...place, yanchor: "bottom", traceorder: "normal", maxheight: 2000 };
  return 12 + ROOM.line * (Math.ceil(names.length / columns) + names.flat().length - names.length);
}

/** Breaks the title of the figure and of each frame into lines, and gives the height of the longest. */
function wrapTitles(layouts: PlotlyObject[], width: number): number {
  const titles = layouts.map(({ title }) => title).filter((title) => typeof title?.text === "string");
  if (titles.length === 0) return 0;
  for (const title of titles) title.text = wrapped(title.text, width / (ROOM.letter * TITLE_SIZE));
  const lines = Math.max(...titles.map(({ text }) => linesIn(text).length));
  // Plotly places a title of one line by its top, and one of several by its first baseline.
  for (const title of titles) if (lines > 1 && linesIn(title.text).length === 1) title.text += "<br> ";
  const pad = { t: ROOM.tools + (lines > 1 ? 14 : 3), l: 2 };
  const place = { xref: "container", x: 0, xanchor: "left", yref: "container", y: 1, yanchor: "top", pad };
  layouts[0].title = { ...layouts[0].title, ...place, font: { ...layouts[0].title?.font, size: TITLE_SIZE } };
  return 6 + ROOM.line * lines;
}

/** A copy of a figure that fits a width in pixels. */
export function fittedTo<Figure extends Drawable>(given: Figure, width: number): Figure {
  const figure = structuredClone(given);
  const { data, layout } = figure;
  if (layout.width > width) delete layout.width;
  if (width >= NARROW) return figure;

  const layouts = [layout, ...objectsIn(objectsIn(figure.frames).map((frame) => frame.layout))];
  const panels = panelsOf(layout);
  const hasTitleAbove = objectsIn(layout.annotations).some(({ yref, y }) => yref === "paper" && y === 1);
  const hasTicksAbove = panels[0]?.xaxis.side === "top";
  const margin = {
    l: ROOM.left,
    r: ROOM.right + (data.some(({ showscale, colorbar }) => showscale ?? colorbar) ? ROOM.colourBar : 0),
    t: ROOM.tools + wrapTitles(layouts, width) + (hasTitleAbove || hasTicksAbove ? ROOM.line + 3 : 0),
    b: hasTicksAbove ? 10 : ROOM.axis,
  };
  const curves = Math.min((Number(layout.height) || 450) - 80, [250, 200, 170, 170][panels.length - 1] ?? 140);
  const across = width - margin.l - margin.r;
  const inside = panels.length > 0 ? stack(panels, figure, layouts, across, curves) : Math.min(across, 320);
  const hasControls = objectsIn(layout.sliders).length > 0;
  const below = lowerLegend(figure, width) + (hasControls ? 80 : 0);
  const height = Math.round(margin.t + inside + margin.b + below);
  Object.assign(layout, { margin, height, font: { ...layout.font, size: FONT_SIZE } });
  return figure;
}
