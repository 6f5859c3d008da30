import { readText, writeAtomically } from "../../lib/formats/text-file.js";
import { formatNotebook } from "./format.js";
import { parseNotebook } from "./parse.js";
import type { Notebook } from "./types.js";

/** Reads and checks an .ipynb file, in any encoding that the file marks. */
export function readNotebook(path: string): Notebook {
  return parseNotebook(readText(path), path);
}

/** Writes an .ipynb file as Jupyter would, and atomically: a reader sees the old file or the new one. */
export function writeNotebook(path: string, notebook: Notebook): void {
  writeAtomically(path, formatNotebook(notebook));
}
