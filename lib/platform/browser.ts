// The platform in a browser, on a page or in a worker. Bundlers take this file in the place of index.ts.
import { contours } from "d3-contour";
import { Matrix } from "ml-matrix";
import * as hockSchittkowski from "../data/hock-schittkowski/index.js";
import { InputError } from "../support/errors.js";
import { embeddedWasm } from "./embedded-wasm.js";
import { version } from "./embedded.js";
import { memoryFiles } from "./memory-files.js";
import type { Platform, StillFigure } from "./platform.js";

/** Plotly is ten times the size of the library, so it is taken from the page instead of being bundled. */
async function svg({ data, layout }: StillFigure): Promise<string> {
  const { Plotly } = globalThis as { Plotly?: { toImage(figure: object, options: object): Promise<string> } };
  if (!Plotly)
    throw new InputError(
      "In a browser, a static picture is drawn by the page's plotly.js; set globalThis.Plotly to it.",
    );
  const { width, height } = layout;
  return Plotly.toImage({ data, layout }, { format: "svg", width, height, imageDataOnly: true });
}

/** A message comes at once, where a browser delays a timer by 4 ms, or by a second in a hidden tab. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    Object.assign(port1, { onmessage: () => resolve(port1.close()) });
    port2.postMessage(null);
  });
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const platform: Platform = {
  files: memoryFiles(),
  packages: {
    Matrix: () => Matrix,
    contours: () => contours,
    hockSchittkowski: () => hockSchittkowski,
  },
  pictures: { svg, warmUp() {} },
  versions: () => ({ "epm-lab": version, node: "none" }),
  wasm: embeddedWasm,
  untouchedBytes: (length) => new Uint8Array(length),
  decodeUtf8: (bytes, start, end) => decoder.decode(bytes.subarray(start, end)),
  nextTurn,
  tslabWriter: () => undefined,
};
