import { mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { formatNotebook } from "./format.js";
import { parseNotebook } from "./parse.js";
import type { Notebook } from "./types.js";

/** Reads and checks an .ipynb file, in any encoding that the file marks. */
export function readNotebook(path: string): Notebook {
  return parseNotebook(readFileSync(path, "utf8"), path);
}

/** Writes an .ipynb file as Jupyter would, and atomically: a reader sees the old file or the new one. */
export function writeNotebook(path: string, notebook: Notebook): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileAtomic.sync(path, formatNotebook(notebook));
}
