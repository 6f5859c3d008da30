// A browser has no files by path, so those that the library writes there are kept in memory, and can be read again.
import { utf8 } from "../support/bytes.js";
import { InputError } from "../support/errors.js";
import type { Files } from "./platform.js";

/** One spelling for each path: with forward slashes, and without the "." and ".." that can be resolved. */
export function normalPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return (/^[\\/]/.test(path) ? "/" : "") + parts.join("/");
}

/** Where files are kept, by their normal paths. */
interface Store {
  get(path: string): Uint8Array | undefined;
  set(path: string, bytes: Uint8Array): unknown;
}

export function memoryFiles(stored: Store = new Map()): Files {
  return {
    exists: (path) => stored.get(normalPath(path)) !== undefined,
    nameOf: (path) => normalPath(path).split("/").at(-1)!,
    write: (path, content) => void stored.set(normalPath(path), typeof content === "string" ? utf8(content) : content),
    read(path) {
      const bytes = stored.get(normalPath(path));
      if (bytes) return bytes;
      throw new InputError(
        `Cannot read "${path}": in a browser, the only files are those that came with the page, were dropped on it, or were written by a cell above.`,
      );
    },
  };
}
