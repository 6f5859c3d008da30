import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { writeAtomically } from "../../lib/formats/text-file.js";
import { InputError } from "../../lib/support/errors.js";
import { differsOnlyInTimings } from "../check/timings.js";
import { ensureFolder, NOTEBOOK_EXTENSION, notebookName, pageOf } from "../export/files.js";
import type { MakeLive } from "../export/page.js";
import { formatNotebook } from "../notebook/format.js";
import { type Notebook, readNotebook, writeNotebook } from "../notebook/index.js";
import { executeNotebook } from "./execute.js";
import type { ExecuteOptions, Execution } from "./execute.js";

export interface RunOptions extends ExecuteOptions {
  /** Where to write the executed notebook, and its page. With neither, both go into the folder `out`. */
  out?: string;
  html?: string;
  /** Given this, the page is live. */
  makeLive?: MakeLive;
  /** New values for the variables of the cell tagged "parameters", each as `name=value`. */
  set?: string[];
  /** Write the new outputs even if only their timings have changed. */
  newTimings?: boolean;
}

function isSameFile(a: string, b: string): boolean {
  const real = (path: string) => (existsSync(path) ? realpathSync.native(path) : resolve(path));
  return real(a) === real(b);
}

/** Settled before the run, so that a wrong path does not waste it. */
function destinations(path: string, options: RunOptions): RunOptions {
  let { out, html } = options;
  if (out === undefined && html === undefined) {
    const stem = join("out", notebookName(path));
    [out, html] = [isSameFile(path, `${stem}.ipynb`) ? `${stem}.run.ipynb` : `${stem}.ipynb`, `${stem}.html`];
  }
  if (options.makeLive && !html) throw new InputError("--live writes a page, so give --html as well as --out.");
  if (html && (NOTEBOOK_EXTENSION.test(html) || isSameFile(html, path) || (out && isSameFile(html, out))))
    throw new InputError(`The page cannot be written to "${html}", which names a notebook.`);
  for (const target of [out, html]) {
    if (target === undefined) continue;
    ensureFolder(dirname(target));
    if (statSync(resolve(target), { throwIfNoEntry: false })?.isDirectory())
      throw new InputError(`Cannot write "${target}": it is a folder.`);
  }
  return { out, html };
}

/** The notebook that a run would replace, or else its input, if the run has nothing to add to it but new timings. */
function unchanged(fresh: Notebook, input: Notebook, out: string): Notebook | undefined {
  let earlier = input;
  try {
    if (existsSync(out)) earlier = readNotebook(out);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return differsOnlyInTimings(earlier, fresh) ? earlier : undefined;
}

/** Runs a notebook's file and writes the results. A run that fails is written too, but never over its input. */
export async function runNotebook(
  path: string,
  options: RunOptions = {},
): Promise<Execution & { written: string[]; keptTimings: boolean }> {
  let saved = readNotebook(path);
  // Reading the parameters takes the compiler, which is slow to load.
  if (options.set?.length) saved = (await import("./parameters.js")).withParameters(saved, options.set, path);
  const { out, html } = destinations(path, options);
  const { notebook: fresh, failure } = await executeNotebook(saved, path, options);
  const kept = out && !failure && !options.newTimings ? unchanged(fresh, saved, out) : undefined;
  const notebook = kept ?? fresh;
  const written: string[] = [];
  if (out && !(failure && isSameFile(out, path))) {
    writeNotebook(out, notebook);
    written.push(out);
  }
  if (html) {
    writeAtomically(html, pageOf(notebook, path, options.makeLive));
    written.push(html);
  }
  return { notebook, failure, written, keptTimings: !!kept && formatNotebook(kept) !== formatNotebook(fresh) };
}
