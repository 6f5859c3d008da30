import { described, isRecord, placed } from "../model/checks.js";
import { problem as problemFromFormulas, type ProblemSpec } from "../model/formula/formula-problem.js";
import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import { jsonText, parseJson } from "./json.js";
import { refuseAmplModel } from "./nl/ampl-model.js";
import { type NlFile, parseNl } from "./nl/read.js";
import { problemFromData, problemToData, type ProblemData } from "./problem-data.js";
import { withTables } from "./problem-tables.js";
import { decodeText, fileNameOf, readBytes, writeAtomically } from "./text-file.js";
import { declaredFormat, headerFor } from "./versions.js";

/** By its first characters, in any encoding that we read; failing that, by its extension. */
function isNl(bytes: Uint8Array, path: string): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, 256)).replace(/[^!-~]/g, "");
  if (start.startsWith("{")) return false;
  const extension = fileNameOf(path).extension.toLowerCase();
  if (/^[gb]\d/.test(start) || extension === ".nl") return true;
  if (extension === ".json") return false;
  refuseAmplModel(bytes, path);
  throw new InputError(`"${path}" is neither a problem in JSON nor an .nl file.`);
}

function problemFromJson(content: unknown, path: string): Problem {
  if (!isRecord(content))
    throw new InputError(`"${path}" must hold one problem, as a JSON object, not ${described(content)}.`);
  if ("nbformat" in content) throw new InputError(`"${path}" is a notebook, not a problem.`);
  const format = declaredFormat(content, path);
  if (format === undefined || (format === "epm-lab problem" && !("problem" in content))) {
    const header = format ? ["format", "version", "writtenWith"] : [];
    const spec = Object.fromEntries(Object.entries(content).filter(([key]) => !header.includes(key)));
    return placed(`In "${path}"`, () => problemFromFormulas(withTables(spec, path)));
  }
  if (content.format === "epm-lab experiment")
    throw new InputError(`"${path}" is a saved experiment, not a problem; open it with loadRun.`);
  if (isRecord(content.problem) && content.problem.callbacks)
    throw new InputError(`The problem of "${path}" was given by callbacks, so the file does not hold its functions.`);
  return placed(`"${path}" is damaged`, () => problemFromData(content.problem as ProblemData));
}

/** A file's problem, with what else an .nl file gives. */
export function readProblemFile(path: string): Pick<NlFile, "problem"> & Partial<NlFile> {
  const bytes = readBytes(path);
  if (isNl(bytes, path)) return parseNl(bytes, path);
  return { problem: problemFromJson(parseJson(decodeText(bytes, path), path), path) };
}

/**
 * Reads a problem from a JSON or an .nl file, or takes the problem out of a saved run. It never runs code.
 * @example
 * saveProblem(gallery.disc, "disc.json");
 * solve(readProblem("disc.json")).status; // "optimal"
 */
export function readProblem(path: string): Problem {
  return readProblemFile(path).problem;
}

/** JSON has no infinities, and a missing bound is null. */
function withNullBounds(spec: ProblemSpec): object {
  const plain = (bounds: unknown): unknown => {
    if (Array.isArray(bounds)) return bounds.map(plain);
    if (!isRecord(bounds)) return Number.isFinite(bounds) || typeof bounds === "string" ? bounds : null;
    return Object.fromEntries(Object.entries(bounds).map(([name, pair]) => [name, plain(pair)]));
  };
  return spec.bounds ? { ...spec, bounds: plain(spec.bounds) } : spec;
}

/** Whether formulas come with data that only version 3 has. An older release then asks to be updated. */
function needsHeader({ parameters = {}, bounds, start, indexedBy }: ProblemSpec): boolean {
  const hasText = (value: unknown): boolean =>
    typeof value === "string" || (typeof value === "object" && value !== null && Object.values(value).some(hasText));
  return [parameters, bounds, start, indexedBy].some(hasText);
}

/**
 * Saves a problem as JSON: its formulas as they were written, or else its expression graph.
 * @example saveProblem(problem({ minimize: "(x - 2)^2", subjectTo: ["x <= 1"] }), "mine.json")
 */
export function saveProblem(problem: Problem, path: string): void {
  if (problem?.kind !== "problem")
    throw new InputError(`saveProblem takes a problem first, not ${described(problem)}.`);
  if (/\.nl$/i.test(path)) throw new InputError(`saveProblem writes JSON; for "${path}" use writeNl.`);
  const data = problemToData(problem);
  const header = headerFor("epm-lab problem");
  const content =
    "formulas" in data
      ? { ...(needsHeader(data.formulas) && header), ...withNullBounds(data.formulas) }
      : { ...header, problem: data };
  writeAtomically(path, jsonText(content));
}
