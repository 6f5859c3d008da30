// What the writer of a live page and the page's script agree on.
import type { Notebook } from "../notebook/types.js";

/** All that a live page knows of its notebook. */
export interface LiveContent {
  /** Tells this notebook's stored edits from another's. */
  id: string;
  /** The notebook's file name, without its extension. */
  name: string;
  /** The version of epm-lab that runs the cells. */
  version: string;
  notebook: Notebook;
  /** The files that its cells read or import, in base64, by their paths from its folder. */
  files: Record<string, string>;
  /** Why a cell cannot run in a browser, by its place in the notebook. */
  obstacles: Record<number, string>;
  /** In a site, where the links of its text lead. Any other link to a file leads nowhere there. */
  links?: Record<string, string>;
  /** Of a page that a reader saved: the ids of the cells that were out of date, and by id the files that each wrote. */
  stale?: string[];
  written?: Record<string, Record<string, string>>;
}

/** The ids of the page's parts. Only a page in a site has `maths`, for the pages that its readers save. */
export const PARTS = {
  content: "live-content",
  page: "live-page",
  worker: "live-worker",
  mathjs: "live-mathjs",
  maths: "live-maths",
  plotly: "plotly",
} as const;

/** The packages that cells can import on a live page. */
export const PACKAGES: readonly string[] = ["epm-lab", "epm-lab/globals", "ml-matrix", "mathjs"];

/** The script of the sandboxed frame. It only starts the worker, which then talks to the page through a port. */
export const FRAME_SCRIPT = `onmessage = ({ source, data, ports: [port, faults] }) => {
  if (source !== parent) return;
  const worker = new Worker(URL.createObjectURL(new Blob([data], { type: "text/javascript" })));
  worker.onerror = ({ message }) => faults.postMessage(message);
  worker.postMessage(null, [port]);
  onmessage = null;
  onpagehide = () => worker.terminate();
};`;

export const sizeText = ({ length }: Uint8Array): string =>
  length < 1e3
    ? `${length} bytes`
    : length < 1e6
      ? `${(length / 1e3).toFixed(1)} kB`
      : `${(length / 1e6).toFixed(1)} MB`;

/** Without KaTeX's fonts, the browser typesets the MathML that KaTeX writes beside its own layout. */
export const MATHML_ONLY = ".katex-html { display: none !important; }";

/** A name that the library exports, or a key of an object that one of its functions takes. */
export interface LibraryName {
  name: string;
  /** Its doc comment, as markdown. */
  help: string;
  /** Of a function: how it is called, and for each argument the place of its list in `keys`, or −1. */
  signature?: string;
  takes?: number[];
  /** Of a key: the strings that it may be. */
  choices?: string[];
}

/** What the editor knows of the library. scripts/library-names.js reads it from the declarations. */
export interface LibraryNames {
  /** The names under `epm`, and under each of its objects, by their paths. */
  members: Record<string, LibraryName[]>;
  keys: LibraryName[][];
  /** The methods of the library's values that take an object. */
  methods: LibraryName[];
}
