// The platform in Node. No file of the library but this and those in node/ may use what only Node has.
import { ownFiles } from "#own-files";
import { asBuffer, files } from "./node/files.js";
import { pictures } from "./node/pictures/index.js";
import { programs } from "./node/programs.js";
import { threadsFrom } from "./node/threads.js";
import type { Platform } from "./platform.js";

let heapBytes: number | undefined;

/** V8 reports one limit, of which up to 192 MB, by its version, is for new objects only. */
function oldSpace(): number {
  const { heap_size_limit: limit } = process.getBuiltinModule("node:v8").getHeapStatistics();
  return Math.max(limit - 192 * 2 ** 20, limit / 2);
}

export const platform: Platform = {
  files,
  packages: ownFiles.packages,
  pictures,
  programs,
  threads: ownFiles.folder && threadsFrom(ownFiles.folder),
  versions: () => ({ "epm-lab": ownFiles.version(), node: process.versions.node }),
  wasm: ownFiles.wasm,
  heapBytes: () => (heapBytes ??= oldSpace()),
  untouchedBytes: (length) => Buffer.allocUnsafeSlow(length),
  decodeUtf8: (bytes, start, end) => asBuffer(bytes).toString("utf8", start, end),
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  // tslab's public `display` sends one mime type only.
  tslabWriter() {
    if (!("__tslab__" in globalThis)) return undefined;
    const { cache } = process.getBuiltinModule("node:module").createRequire(process.execPath);
    return Object.keys(cache)
      .filter((path) => /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/.test(path))
      .map((path) => cache[path]?.exports.lastWriteDisplayData)
      .find(Boolean);
  },
};
