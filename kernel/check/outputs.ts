import { PLOTLY_MIME } from "../../lib/display/figures/plotly.js";
import { isRecord } from "../../lib/model/checks.js";
import { isJsonMimeType, joinStreams, withoutWidget } from "../notebook/types.js";
import type { MimeBundle, Output } from "../notebook/types.js";
import { figureDifference, firstOf, jsonDifference } from "./json.js";
import type { Tolerance } from "./numbers.js";
import { textDifference, tokensOf, visibleText, withMarksOf } from "./text.js";

/** A terminal's colours and movements, and its links and titles. */
// eslint-disable-next-line no-control-regex
const TERMINAL_CODE = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/g;

/** Any kind of output, in one shape. */
interface Shown {
  name: string;
  data: MimeBundle;
  /** What one of our displays says about itself. */
  ours?: { volatile?: unknown; noiseFloor?: unknown };
}

function shownOf(output: Output): Shown {
  if (output.output_type === "stream")
    return { name: output.name === "stdout" ? "printed text" : "warnings", data: { "text/plain": output.text } };
  if (output.output_type === "error")
    return { name: "error", data: { "text/plain": `${output.ename}: ${output.evalue}` } };
  const { epm } = output.metadata;
  if (!isRecord(epm)) return { name: PLOTLY_MIME in output.data ? "figure" : "value", data: output.data };
  return { name: JSON.stringify(epm.name ?? "display"), data: output.data, ours: epm };
}

/** Front ends differ in whether they join consecutive pieces of a stream. */
const normalised = (outputs: Output[]): Shown[] => joinStreams(outputs).map(withoutWidget).map(shownOf);

function formDifference(type: string, saved: Shown, fresh: Shown, tolerance: Tolerance): string | undefined {
  const [a, b] = [saved.data[type], fresh.data[type]];
  if (a === undefined || b === undefined) return `its ${type} form is ${a === undefined ? "new" : "gone"}`;
  if (type === PLOTLY_MIME) return figureDifference(a, b, tolerance, !fresh.ours || "noiseFloor" in fresh.ours);
  if (isJsonMimeType(type)) return jsonDifference(a, b, tolerance, "its JSON");
  if (a === b) return undefined;
  if (!type.startsWith("text/") && type !== "image/svg+xml")
    return String(a).replace(/\s/g, "") === String(b).replace(/\s/g, "") ? undefined : `its ${type} form differs`;
  const [before, after] = [saved, fresh].map(({ data }) => {
    const tokens = (text: string) => tokensOf(text.replace(TERMINAL_CODE, ""), fresh.ours !== undefined);
    if (type !== "text/html") return tokens(String(data[type]));
    return withMarksOf(tokens(String(data["text/plain"] ?? "")), tokens(visibleText(String(data[type]))));
  });
  const difference = textDifference(before, after, tolerance);
  return difference && (type === "text/plain" ? difference : `in its ${type} form, ${difference}`);
}

function outputDifference(saved: Shown, fresh: Shown, tolerance: Tolerance): string | undefined {
  const isFigure = PLOTLY_MIME in saved.data && PLOTLY_MIME in fresh.data;
  // Only the new run may excuse an output, or an edit to the file could hide a change.
  if (isFigure && fresh.ours?.volatile) return undefined;
  // A figure's other forms are pictures of its data.
  const types = isFigure
    ? [PLOTLY_MIME, "text/plain"]
    : ["text/plain", ...Object.keys({ ...saved.data, ...fresh.data })];
  const present = [...new Set(types)].filter((type) => type in saved.data || type in fresh.data);
  return firstOf(present, (type) => formDifference(type, saved, fresh, tolerance));
}

/** How a cell's outputs have changed: what differs in each. */
export function outputDifferences(savedOutputs: Output[], freshOutputs: Output[], tolerance: Tolerance): string[] {
  const [saved, fresh] = [normalised(savedOutputs), normalised(freshOutputs)];
  const names = (outputs: Shown[]) => outputs.map(({ name }) => name).join(", ") || "nothing";
  const isMatched = saved.length === fresh.length;
  const unmatched = [...fresh];
  // If outputs have come or gone, those that have kept their names are still compared.
  const differences = saved.flatMap((before, i) => {
    const at = isMatched ? 0 : unmatched.findIndex(({ name }) => name === before.name);
    const difference = at >= 0 && outputDifference(before, unmatched.splice(at, 1)[0], tolerance);
    return difference ? [`output ${i + 1}, ${before.name}: ${difference}`] : [];
  });
  return isMatched ? differences : [`the outputs were ${names(saved)}, and are now ${names(fresh)}`, ...differences];
}
