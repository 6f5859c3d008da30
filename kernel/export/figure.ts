// Makes a notebook's Plotly JSON fit to draw: it fetches nothing, links nowhere and has no button for Plotly's cloud.
import { embeddedImage } from "./images.js";
import { isPlainCss } from "./sanitise.js";

export const PLOTLY_TYPE = "application/vnd.plotly.v1+json";

type JsonObject = Record<string, unknown>;

export interface SafeFigure {
  data: JsonObject[];
  layout: JsonObject;
  frames: unknown[];
  config: JsonObject;
}

/** The configuration that changes only how a figure looks and answers. */
const CONFIG_KEYS = `staticPlot scrollZoom doubleClick displayModeBar modeBarButtonsToRemove showTips
  toImageButtonOptions`.split(/\s+/);

/** Maps download their outlines and tiles. */
const MAP_TRACE = /^(choropleth|scattergeo|scattermap|densitymap)/;
const MAP_KEY = /^(geo|map|mapbox)\d*$|^geojson$/;

/** The tags that Plotly reads in text, less <a>. */
const TAG_OR_BRACKET = /<\/?(?:b|i|em|s|u|sub|sup|br|span|extra)(?:\s+style=(?:"([^"<>]*)"|'([^'<>]*)'))?\s*\/?>|</gi;

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function withoutLinks(text: string): string {
  return text.replace(TAG_OR_BRACKET, (tag, double, single) => {
    const style: string = double ?? single ?? "";
    return tag !== "<" && isPlainCss(style) && !style.includes("&") ? tag : `&lt;${tag.slice(1)}`;
  });
}

/** The last name in an attribute's path: "source" in "images[0].source", as a button's arguments may write it. */
function attributeName(path: string): string {
  return path.slice(path.lastIndexOf(".") + 1).replace(/\[.*/, "");
}

/** A copy that keeps every attribute that only draws. `name` is the attribute that holds the value. */
function inert(value: unknown, name: string): unknown {
  if (typeof value === "string") {
    if (name === "source") return embeddedImage(value) ?? "";
    if (name === "type" && MAP_TRACE.test(value)) return "scatter";
    return name === "operation" && /^<=?$/.test(value) ? value : withoutLinks(value);
  }
  if (Array.isArray(value)) {
    // A button may give ["path", value] for { path: value }.
    const isPair = /^args2?$/.test(name) && typeof value[0] === "string";
    return value.map((item, i) => inert(item, isPair && i === 1 ? attributeName(value[0]) : name));
  }
  if (!isObject(value)) return value;
  const kept = Object.entries(value).filter(([key]) => !MAP_KEY.test(attributeName(key)) && !key.includes("__proto__"));
  return Object.fromEntries(kept.map(([key, item]) => [key, inert(item, attributeName(key))]));
}

/** The figure to draw, or undefined if it is malformed or cannot be drawn offline. */
export function safeFigure(figure: unknown): SafeFigure | undefined {
  if (!isObject(figure) || !Array.isArray(figure.data) || !figure.data.every(isObject)) return undefined;
  if (figure.data.some(({ type }) => typeof type === "string" && MAP_TRACE.test(type))) return undefined;
  const config = Object.entries(isObject(figure.config) ? figure.config : {});
  return {
    data: inert(figure.data, "data") as JsonObject[],
    layout: isObject(figure.layout) ? (inert(figure.layout, "layout") as JsonObject) : {},
    frames: Array.isArray(figure.frames) ? (inert(figure.frames, "frames") as unknown[]) : [],
    config: {
      ...(inert(Object.fromEntries(config.filter(([key]) => CONFIG_KEYS.includes(key))), "config") as JsonObject),
      responsive: true,
      displaylogo: false,
      showSendToCloud: false,
      typesetMath: false,
    },
  };
}

/** Plotly compiles code at run time for these traces, which a page must then allow. */
export function needsEval(figure: SafeFigure): boolean {
  return figure.data.some(({ type }) => typeof type === "string" && /gl$|^splom$|^parcoords$/.test(type));
}
