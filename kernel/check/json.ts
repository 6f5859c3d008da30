import { isRecord } from "../../lib/model/checks.js";
import { agree } from "./numbers.js";
import type { Tolerance } from "./numbers.js";
import { textDifference, tokensOf } from "./text.js";

type Json = Record<string, unknown>;

function brief(value: unknown): string {
  return (JSON.stringify(value) ?? "nothing").replace(/^(.{59}).{2,}$/su, "$1…");
}

function scalarsAgree(a: unknown, b: unknown, tolerance: Tolerance): boolean {
  if (typeof a === "string" && typeof b === "string")
    return a === b || !textDifference(tokensOf(a, true), tokensOf(b, true), tolerance);
  if (typeof a === "number" && typeof b === "number") return agree(a, b, tolerance);
  return a === b;
}

/** The first difference between two JSON values, with its path, or undefined if there is none. */
export function jsonDifference(a: unknown, b: unknown, tolerance: Tolerance, path: string): string | undefined {
  if (Array.isArray(a) && Array.isArray(b)) {
    if (a.length !== b.length) return `${path} had ${a.length} entries, and now has ${b.length}`;
    return firstOf(a.keys(), (i) => jsonDifference(a[i], b[i], tolerance, `${path}[${i}]`));
  }
  if (isRecord(a) && isRecord(b))
    return firstOf(Object.keys({ ...a, ...b }), (key) => jsonDifference(a[key], b[key], tolerance, `${path}.${key}`));
  return scalarsAgree(a, b, tolerance) ? undefined : `${path} was ${brief(a)}, and is now ${brief(b)}`;
}

export function firstOf<T>(items: Iterable<T>, difference: (item: T) => string | undefined): string | undefined {
  for (const item of items) {
    const found = difference(item);
    if (found) return found;
  }
  return undefined;
}

const record = (value: unknown): Json => (isRecord(value) ? value : {});
const records = (value: unknown): Json[] => (Array.isArray(value) ? value.map(record) : []);

/** A viewer's Plotly writes settings of its own into the traces that it draws, and they are saved with the notebook. */
function withKeysOf(fresh: unknown, saved: unknown): unknown {
  if (!isRecord(fresh) || !isRecord(saved)) return saved;
  return Object.fromEntries(Object.keys(fresh).map((key) => [key, withKeysOf(fresh[key], saved[key])]));
}

/**
 * Compares the traces of two Plotly figures. The layout is left out, since its ranges and ticks follow the data down
 * into rounding. On a log axis small values matter, so the floor holds there only if the figure `hasRounding`.
 */
export function figureDifference(
  saved: unknown,
  fresh: unknown,
  tolerance: Tolerance,
  hasRounding: boolean,
): string | undefined {
  const layout = record(record(fresh).layout);
  const isLogarithmic = (trace: Json, key: string) =>
    (key === "x" || key === "y") &&
    record(layout[`${key}axis${String(trace[`${key}axis`] ?? key).slice(1)}`]).type === "log";
  // A log axis draws a residual of exactly zero as a gap.
  const gapsAsZeros = (values: unknown) => (Array.isArray(values) ? values.map((value) => value ?? 0) : values);
  const traceDifference = (a: Json, b: Json, name: string) =>
    firstOf(Object.keys(b), (key) => {
      const path = `in ${name}, ${key}`;
      if (!isLogarithmic(b, key)) return jsonDifference(withKeysOf(b[key], a[key]), b[key], tolerance, path);
      const floor = hasRounding ? tolerance.floor : 0;
      return jsonDifference(gapsAsZeros(a[key]), gapsAsZeros(b[key]), { ...tolerance, floor }, path);
    });
  const tracesDifference = (a: Json, b: Json, place: string) => {
    const [before, after] = [records(a.data), records(b.data)];
    if (before.length !== after.length) return `it had ${before.length} series${place}, and now has ${after.length}`;
    const nameOf = (i: number) => `series ${before[i].name ? brief(before[i].name) : i + 1}${place}`;
    return firstOf(before.keys(), (i) => traceDifference(before[i], after[i], nameOf(i)));
  };
  const [before, after] = [saved, fresh].map((figure) => [record(figure), ...records(record(figure).frames)]);
  if (before.length !== after.length) return `it had ${before.length - 1} frames, and now has ${after.length - 1}`;
  return firstOf(before.keys(), (i) => tracesDifference(before[i], after[i], i === 0 ? "" : ` of frame ${i}`));
}
