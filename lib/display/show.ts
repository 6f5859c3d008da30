import { createRequire } from "node:module";
import { host } from "../support/host.js";
import { rendered } from "./kinds.js";
import { outputsOf, type MimeBundle } from "./outputs.js";
import { renderText } from "./render/plain.js";

/** How the tslab that runs this process sends an output, if one does. Its public `display` sends one mime type only. */
function tslabWriter(): ((bundle: MimeBundle & { transient: object }, isUpdate: boolean) => void) | undefined {
  if (!("__tslab__" in globalThis)) return undefined;
  const { cache } = createRequire(import.meta.url);
  return Object.keys(cache)
    .filter((path) => /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/.test(path))
    .map((path) => cache[path]?.exports.lastWriteDisplayData)
    .find(Boolean);
}

let shown: Promise<void> = Promise.resolve();

/**
 * Shows values in mid-cell: richly in a notebook, and as text in plain Node.
 * Only stock tslab needs the promise: there, `await show(…)` keeps the cell open until its figures are drawn.
 */
export function show(...values: unknown[]): Promise<void> {
  const write = host.show ? undefined : tslabWriter();
  for (const value of values) {
    if (host.show) {
      host.show(value);
    } else if (write) {
      const outputs = outputsOf(value);
      shown = Promise.allSettled([shown, outputs]).then(async () => {
        const bundles = await outputs;
        if (!bundles) console.log(value);
        for (const bundle of bundles ?? []) write({ ...bundle, transient: {} }, false);
      });
    } else {
      console.log(rendered(value, renderText) ?? value);
    }
  }
  return shown;
}
