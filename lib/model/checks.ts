// Checks shared by every way of stating a problem.
import { InputError } from "../support/errors.js";
import { plainNumber } from "../support/mathjs.js";

/** A lower and an upper bound. null or ±Infinity means none. */
export type Bounds = readonly [lower: number | null, upper: number | null] | readonly (number | null)[];

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;

export const isVector = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** An object of keys and values, as opposed to an array, a Map or the like. It may come from another realm. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]";

/** A short description of a value that a user gave, for a message. */
export function described(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (isVector(value)) return `an array of ${counted(value.length, "entry", "entries")}`;
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  const marked = value as { isComplex?: true; isUnit?: true } | null | undefined;
  if (marked?.isComplex) return `the complex number ${String(value)}`;
  if (marked?.isUnit) return `${String(value)}, which has a unit`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** `what` starts the sentence. It is a function where making the text would slow a loop. */
export function finiteNumber(given: unknown, what: string | (() => string)): number {
  const value = plainNumber(given);
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new InputError(`${typeof what === "string" ? what : what()} must be a finite number, not ${described(value)}.`);
}

export function wholeNumber(value: unknown, what: string, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, not ${described(value)}.`);
}

/** An input error with a wider place put before its message, as in `In "a.json": unknown key …`. Others pass as they are. */
export function withPlace(place: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(`${place}: ${error.message.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase())}`);
}

export function placed<T>(place: string, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    throw withPlace(place, error);
  }
}

export function optionalText(value: unknown, what: string): string | undefined {
  if (value === undefined || typeof value === "string") return value;
  throw new InputError(`${what} must be a string, not ${described(value)}.`);
}

/** The entries of an optional object, such as the `start` of a problem. */
export function entriesOf(value: unknown, key: string, example: string): [string, unknown][] {
  if (value === undefined) return [];
  if (!isRecord(value)) throw new InputError(`"${key}" must be an object such as ${example}, not ${described(value)}.`);
  return Object.entries(value);
}

export function distinctNames(names: unknown, key: string): string[] {
  if (!Array.isArray(names)) throw new InputError(`"${key}" must be an array of names, not ${described(names)}.`);
  const seen = new Set<string>();
  for (const name of names) {
    if (typeof name !== "string" || name === "")
      throw new InputError(`Entry ${seen.size + 1} of "${key}" must be a name, not ${described(name)}.`);
    if (seen.has(name)) throw new InputError(`The name "${name}" appears twice in "${key}".`);
    seen.add(name);
  }
  return [...seen];
}

/** Checks a lower and an upper bound, and turns a missing one into an infinity. */
export function boundPair(lower: unknown, upper: unknown, owner: () => string): [number, number] {
  const bound = (value: unknown, side: string, none: number) => {
    if (value === null || value === none) return none;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    throw new InputError(
      `The ${side} bound of ${owner()} must be a number, or null for none, not ${described(value)}.`,
    );
  };
  const [low, high] = [bound(lower, "lower", -Infinity), bound(upper, "upper", Infinity)];
  if (low > high) throw new InputError(`The lower bound ${low} of ${owner()} is above its upper bound ${high}.`);
  return [low, high];
}

/** Reads `[lower, upper]`. */
export function readBounds(pair: unknown, owner: () => string): [number, number] {
  if (!isVector(pair) || pair.length !== 2)
    throw new InputError(`The bounds of ${owner()} must be a pair [lower, upper], not ${described(pair)}.`);
  return boundPair(pair[0] ?? null, pair[1] ?? null, owner);
}

/** Which of `minimize` and `maximize` a problem has. With neither, it minimises a constant. */
export function senseOf(spec: { minimize?: unknown; maximize?: unknown }): "minimize" | "maximize" {
  if (spec.minimize !== undefined && spec.maximize !== undefined)
    throw new InputError(`A problem has either "minimize" or "maximize", not both.`);
  return spec.maximize === undefined ? "minimize" : "maximize";
}

export function parametersOf(given: unknown): { parameterNames: string[]; parameterValues: Float64Array } {
  const entries = entriesOf(given, "parameters", "{ a: 2 }");
  return {
    parameterNames: entries.map(([name]) => name),
    parameterValues: Float64Array.from(entries, ([name, value]) => finiteNumber(value, `The parameter "${name}"`)),
  };
}

/** Unnamed constraints are called as in the paper: c1, c2, … for inequalities, and g1, g2, … for equations. */
export function paperNames(isEquation: boolean[]): string[] {
  let [inequalities, equations] = [0, 0];
  return isEquation.map((equation) => (equation ? `g${++equations}` : `c${++inequalities}`));
}
