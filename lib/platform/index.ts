// The platform in Node. No file of the library but this and those in node/ may use what only Node has.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { builtFile } from "./node/built.js";
import { asBuffer, files } from "./node/files.js";
import { packages } from "./node/packages.js";
import { pictures } from "./node/pictures/index.js";
import { programs } from "./node/programs.js";
import { threads } from "./node/threads.js";
import type { Platform } from "./platform.js";

let heapBytes: number | undefined;

/** V8 reports one limit, of which up to 192 MB, by its version, is for new objects only. */
function oldSpace(): number {
  const { heap_size_limit: limit } = createRequire(import.meta.url)("node:v8").getHeapStatistics();
  return Math.max(limit - 192 * 2 ** 20, limit / 2);
}

export const platform: Platform = {
  files,
  packages,
  pictures,
  programs,
  threads,
  versions() {
    const { version } = createRequire(import.meta.url)("epm-lab/package.json") as { version: string };
    return { "epm-lab": version, node: process.versions.node };
  },
  wasm(name, folder = builtFile("")) {
    const file = new URL(`${name}.wasm`, folder);
    return { bytes: readFileSync(file), file };
  },
  heapBytes: () => (heapBytes ??= oldSpace()),
  untouchedBytes: (length) => Buffer.allocUnsafeSlow(length),
  decodeUtf8: (bytes, start, end) => asBuffer(bytes).toString("utf8", start, end),
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  // tslab's public `display` sends one mime type only.
  tslabWriter() {
    if (!("__tslab__" in globalThis)) return undefined;
    const { cache } = createRequire(import.meta.url);
    return Object.keys(cache)
      .filter((path) => /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/.test(path))
      .map((path) => cache[path]?.exports.lastWriteDisplayData)
      .find(Boolean);
  },
};
