// What Check finds at each cell, and what the bar says of the whole notebook.
import { counted } from "../../../lib/model/checks.js";
import { outputDifferences } from "../../check/outputs.js";
import { DEFAULT_TOLERANCE, isCompared } from "../../check/rules.js";
import { isWithheld } from "../../export/tags.js";
import { isBlocked, type LiveCell, type Verdict } from "./cell.js";
import type { LiveNotebook } from "./notebook.js";

/** A cell that the reader added, or filled, has nothing to be compared with. */
const isNew = ({ saved }: LiveCell): boolean => !saved?.source.trim();

export function verdictOn(cell: LiveCell, failed: boolean): Verdict | undefined {
  const { saved, outputs } = cell;
  if (isNew(cell) || saved?.cell_type !== "code") return undefined;
  if (failed) return { kind: "changed", details: ["It failed."] };
  if (!isCompared(saved)) return { kind: "unchecked", details: ["It ran, but is marked not to be compared."] };
  if (isWithheld(saved, "output"))
    return { kind: "unchecked", details: ["It ran, but its saved outputs are not in this page."] };
  const details = outputDifferences(saved.outputs, outputs, DEFAULT_TOLERANCE);
  return { kind: details.length > 0 ? "changed" : "reproduced", details };
}

/** The verdict on a cell that Check did not run. */
export function unchecked(cell: LiveCell, isPassedOver: boolean): Verdict | undefined {
  if (isNew(cell)) return undefined;
  const reason = isPassedOver ? "It is marked not to be run." : "The check ended before it.";
  return { kind: "unchecked", details: isBlocked(cell) ? [] : [reason] };
}

/** `failed` is the cell at which the check ended, if it ended early. */
export function checkSummary(notebook: LiveNotebook, failed?: LiveCell): string {
  const cells = notebook.codeCells;
  const [reproduced, changed, unchecked] = ["reproduced", "changed", "unchecked"].map(
    (kind) => cells.filter(({ verdict }) => verdict?.kind === kind).length,
  );
  const added = cells.filter((cell) => isNew(cell) && cell.source.trim()).length;
  const all = counted(reproduced + changed + unchecked, "cell");
  const sentences = [
    failed && `Cell ${notebook.numberOf(failed)} failed${isNew(failed) ? ": it is one that you added" : ""}.`,
    `Reproduced ${reproduced} of ${all}${notebook.computesOtherwise ? ", with your changes" : ""}.`,
    changed > 0 && `${changed} changed.`,
    unchecked > 0 && `${unchecked} not checked.`,
    !failed && added > 0 && `${counted(added, "added cell")} ran, with nothing to compare.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** Whether the outputs on the page are those of its code and files, and of a run that would reach the end. */
export function stalenessSummary({ codeCells }: LiveNotebook): string {
  const stale = codeCells.filter(({ isStale }) => isStale).length;
  const unrun = codeCells.filter((cell) => !cell.shownFor && cell.source.trim() && !isBlocked(cell)).length;
  const failed = codeCells.flatMap((cell, at) => (cell.hasFailed && !cell.isStale ? at + 1 : []));
  const sentences = [
    failed.length > 0 && `${failed.length > 1 ? "Cells" : "Cell"} ${failed.join(", ")} failed.`,
    stale > 0 && `${counted(stale, "cell is", "cells are")} out of date. Run all renews ${stale > 1 ? "them" : "it"}.`,
    unrun > 0 && `${counted(unrun, "cell has", "cells have")} not run.`,
  ];
  return sentences.filter(Boolean).join(" ") || "Up to date.";
}
