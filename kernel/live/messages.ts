// What a live page and its worker say to each other. Cells run in the worker, so the page trusts none of its notices.

export interface CellText {
  id: string;
  /** What the page and its errors call it. */
  number: number;
  source: string;
  /** Whether a run from the top goes on if it fails. */
  mayFail?: boolean;
}

/** Each task about a cell comes with `cells`: those above it that a run from the top would run, and last that cell. */
export type Task =
  /** Asks which cells must run: for the last to be run, or for what it showed to be used. */
  | { kind: "plan"; cells: CellText[]; purpose: "run" | "use" }
  | { kind: "run"; cells: CellText[]; executionCount: number }
  /** `display` counts the cell's displays with controls, from 0. */
  | { kind: "move"; cells: CellText[]; display: number; settings: number[] }
  /** Asks for the variables that the cell sees, or for the properties of the value at the end of a path. */
  | { kind: "complete"; cells: CellText[]; path: string[] }
  | ({ kind: "export" } & TableRequest);

/** One table of an output, with every row and digit. */
export interface TableRequest {
  /** What the output has under `VIEW_KEY` in its metadata. */
  view: string;
  /** Counts the tables that it shows; or, if `isHidden`, those that only an export holds. */
  index: number;
  isHidden?: boolean;
  format: "csv" | "tex";
}

/** The name by which the worker knows what lies behind an output. It means nothing to another worker. */
export const VIEW_KEY = "epm-view";

/** More outputs of one cell than this would stall the page, and with it the Stop button. */
export const MOST_OUTPUTS = 500;

export type Order =
  | { kind: "start"; mathjs?: string }
  /** A file of the page has new content, or none. */
  | { kind: "file"; path: string; bytes?: Uint8Array }
  | { kind: "task"; id: number; task: Task }
  | { kind: "picture"; id: number; svg?: string; error?: string };

/** One of Jupyter's output messages, such as "stream" or "display_data". */
export type Published = [type: string, content: Record<string, unknown>];

export interface Ending {
  failed?: boolean;
  /** The files that a cell read or looked for, and in base64 those that it wrote. */
  read?: string[];
  written?: Record<string, string>;
  /** The ids of the cells to run, in order. Without them, only a new worker will do. */
  plan?: string[];
  names?: string[];
  text?: string;
}

/** Notices travel as JSON text, as a kernel's messages do. */
export type Notice =
  | { kind: "outputs"; id: number; published: Published[] }
  | { kind: "ended"; id: number; ending: Ending }
  /** Only the page has Plotly, so it draws the pictures that `toSvg` asks for. */
  | { kind: "draw"; id: number; figure: unknown };
