import { JSDOM } from "jsdom";
import { outputsNow, PLOTLY_MIME } from "../../lib/display/outputs.js";

/** A value's HTML outputs, parsed. */
export function pageOf(value: unknown): HTMLElement {
  const html = outputsNow(value)!.map(({ data }) => data["text/html"] ?? "");
  return new JSDOM(html.join("")).window.document.body;
}

export const latexOf = (value: unknown) =>
  outputsNow(value)!.flatMap(({ data }) => (data["text/latex"] ? [String(data["text/latex"]).slice(2, -2)] : []));

export const figuresOf = (value: unknown) => outputsNow(value)!.flatMap(({ data }) => data[PLOTLY_MIME] ?? []);

export const sizeOf = (value: unknown) => JSON.stringify(outputsNow(value)).length;
