// A cell of a live page, as data.
import type { Cell, Output } from "../../notebook/types.js";

export interface Verdict {
  kind: "reproduced" | "changed" | "unchecked";
  /** The differences, or why the cell was not compared. */
  details: string[];
}

/**
 * What a cell's outputs were made from: its code with that of all the cells before it, and the stamp of each file that
 * was not as the page came.
 */
export interface History {
  code: string;
  files: ReadonlyMap<string, string | null>;
}

/** Only a code cell ever has outputs, a history, an activity or a verdict. */
export interface LiveCell {
  readonly id: string;
  readonly type: Cell["cell_type"];
  /** Absent if the reader added it. */
  readonly saved?: Cell;
  /** Why its saved code cannot run in a browser. */
  readonly obstacle?: string;
  source: string;
  outputs: Output[];
  executionCount: number | null;
  /** The files that it wrote, and the paths of those that it read, when it last ran. */
  written: Map<string, Uint8Array>;
  read: string[];
  /** Absent if it has never run, here or before it was saved. */
  shownFor?: History;
  /** How often it has run on this page. */
  runs: number;
  isStale: boolean;
  /** Whether its last run on this page ended in an error that its author did not expect. */
  hasFailed?: boolean;
  activity?: "waiting" | "running";
  verdict?: Verdict;
}

export const newId = (): string => Math.random().toString(36).slice(2, 12).padEnd(10, "0");

export function newCell(type: LiveCell["type"], source = "", id: string = newId()): LiveCell {
  return { id, type, source, outputs: [], executionCount: null, written: new Map(), read: [], runs: 0, isStale: false };
}

export const isEdited = ({ saved, source }: LiveCell): boolean => saved?.source.trim() !== source.trim();

export const isBlocked = (cell: LiveCell): boolean => cell.obstacle !== undefined && !isEdited(cell);

/** Whether a cell had run when its notebook was saved, and so has outputs to be compared with, even if none. */
export const wasRun = (saved: Cell | undefined): boolean =>
  saved?.cell_type === "code" && (saved.outputs.length > 0 || saved.execution_count !== null);
