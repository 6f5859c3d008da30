// All that the library asks of the engine it runs on. index.ts answers for Node, and browser.ts for a browser:
// the "browser" field of package.json tells bundlers to take the second for the first.
import type { contours } from "d3-contour";
import type { Matrix } from "ml-matrix";
import type { Printing } from "./printing.js";
import type * as hockSchittkowski from "../data/hock-schittkowski/index.js";

export type FileToWrite = readonly [path: string, content: string | Uint8Array];

/** Users' files. Each method throws an `InputError` that names the file and the cause. */
export interface Files {
  read(path: string): Uint8Array;
  exists(path: string): boolean;
  /** Replaces a file in one step, so that a failure leaves the old one whole. */
  write(path: string, content: string | Uint8Array): void;
  /** Replaces all the files or none. Absent in a browser, where a write cannot fail. */
  writeTogether?(files: readonly FileToWrite[]): void;
  /** The last part of a path. */
  nameOf(path: string): string;
}

/** Other packages, or the parts of them that we use. Node loads each when it is first asked for. */
export interface Packages {
  Matrix(): typeof Matrix;
  contours(): typeof contours;
  /** Our own statements of Hock and Schittkowski's problems. */
  hockSchittkowski(): typeof hockSchittkowski;
}

/** Threads that all run one module, whose default export answers a job. */
export interface Pool<Job, Answer> {
  /** Aborting the signal ends the job's thread, and rejects the promise. */
  run(job: Job, signal: AbortSignal): Promise<Answer>;
  destroy(): Promise<void>;
}

export interface Threads {
  cores(): number;
  /** `file` is a URL, or a path under `lib`. Each thread is handed `data` when it starts. */
  start<Job, Answer>(file: URL | string, count: number, data: unknown): Pool<Job, Answer>;
  /** In a thread of a pool, what it was handed. */
  data(): unknown;
}

/** One run of another program, in a temporary folder of its own. */
export interface ProgramCall {
  program: string;
  /** Writes the program's input, given the path of each name in the folder, and returns its arguments. */
  prepare(pathOf: (name: string) => string): string[];
  /** The name of the file that the program should write there. */
  result: string;
  /** Aborting it ends the program. */
  signal: AbortSignal;
}

export interface ProgramEnd {
  /** The exit code, or the name of the signal that ended the program. */
  exit: number | string;
  /** The end of what it printed, to either stream. */
  output: string;
  /** The text of its result file, if it wrote one. */
  result: string | undefined;
  seconds: number;
}

export interface Programs {
  /** Whether this is the path of a program, or the name of one on the search path. */
  exists(program: string): boolean;
  /** Runs a program with no shell, and removes its folder afterwards. */
  run(call: ProgramCall): Promise<ProgramEnd>;
}

/** A Plotly figure whose layout has a width and a height. */
export interface StillFigure {
  data: object[];
  layout: { width?: number; height?: number; [setting: string]: unknown };
}

export interface Pictures {
  /** The text of an SVG file. It fails if drawing takes longer than `seconds`. */
  svg(figure: StillFigure, seconds: number): Promise<string>;
  /** The bytes of a file that carries its own fonts. Absent in a browser. */
  print?(figure: StillFigure, printing: Printing, seconds: number): Promise<Uint8Array>;
  /** A picture that `svg` gave, as a PDF file. Absent in a browser. */
  pdfCopy?(svg: string, seconds: number): Promise<Uint8Array>;
  /** Starts loading Plotly in the background, so that the first figure need not wait for it. */
  warmUp(): void;
}

/** Sends one output to the notebook of a stock tslab kernel. */
export type TslabWriter = (bundle: { data: object; metadata: object; transient: object }, isUpdate: boolean) => void;

export interface Platform {
  /** The version of epm-lab, and that of Node, which is "none" in a browser. */
  versions(): { "epm-lab": string; node: string };
  files: Files;
  packages: Packages;
  pictures: Pictures;
  /** Absent in a browser, and in a bundled program that has no installed package beside it. */
  threads?: Threads;
  /** Absent in a browser. */
  programs?: Programs;
  /** One of the WebAssembly modules that the build makes, and the file that it came from, if any. */
  wasm(name: string, folder?: URL): { bytes: Uint8Array; file?: URL };
  /** The size of the heap for long-lived objects. Absent in a browser. */
  heapBytes?(): number;
  /** An array that takes no real memory until it is written. */
  untouchedBytes(length: number): Uint8Array;
  /** Some of the bytes as UTF-8 text. A byte-order mark is kept, and whatever is not UTF-8 becomes U+FFFD. */
  decodeUtf8(bytes: Uint8Array, start?: number, end?: number): string;
  /** Lets waiting events, such as an interrupt, be handled. */
  nextTurn(): Promise<void>;
  /** The writer of the stock tslab kernel that runs this process, if one does. */
  tslabWriter(): TslabWriter | undefined;
}
