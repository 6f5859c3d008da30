// Checks that data read from a file has the shape that was written, and names the first entry that does not.
import { described, isRecord } from "../model/checks.js";
import { InputError } from "../support/errors.js";

/** Where a value departs from its shape, as in [".rows[3]", "a whole number", "null"]. */
type Mismatch = [path: string, wanted: string, found: string];

export type Shape = (value: unknown) => Mismatch | undefined;

export function satisfying(wanted: string, test: (value: unknown) => boolean): Shape {
  return (value) => (test(value) ? undefined : ["", wanted, value === undefined ? "missing" : described(value)]);
}

export const anyNumber: Shape = satisfying("a number", (value) => typeof value === "number");
export const finite: Shape = satisfying("a finite number", Number.isFinite);
export const text: Shape = satisfying("a string", (value) => typeof value === "string");
export const flag: Shape = satisfying("true or false", (value) => typeof value === "boolean");

/** A whole number with `least` ≤ value < `end`. */
export function index(end: number, least = 0): Shape {
  const test = (value: unknown) => Number.isInteger(value) && (value as number) >= least && (value as number) < end;
  return satisfying(`a whole number from ${least}${end < Infinity ? ` to ${end - 1}` : ""}`, test);
}

export function oneOf(choices: readonly string[]): Shape {
  return satisfying(`one of ${choices.join(", ")}`, (value) => choices.includes(value as string));
}

export function optional(shape: Shape): Shape {
  return (value) => (value === undefined ? undefined : shape(value));
}

export function arrayOf(item: Shape, length?: number): Shape {
  const whole = satisfying(
    length === undefined ? "an array" : `an array of length ${length}`,
    (value) => Array.isArray(value) && value.length === (length ?? value.length),
  );
  return (value) => {
    const mismatch = whole(value);
    if (mismatch) return mismatch;
    for (const [i, entry] of (value as unknown[]).entries()) {
      const inner = item(entry);
      if (inner) return [`[${i}]${inner[0]}`, inner[1], inner[2]];
    }
  };
}

const record = satisfying("an object", isRecord);

/** An object with at least these fields. */
export function fields(shapes: Record<string, Shape>): Shape {
  return (value) => {
    const mismatch = record(value);
    if (mismatch) return mismatch;
    for (const [key, shape] of Object.entries(shapes)) {
      const inner = shape((value as Record<string, unknown>)[key]);
      if (inner) return [`.${key}${inner[0]}`, inner[1], inner[2]];
    }
  };
}

export function checkShape(value: unknown, shape: Shape, name: string): void {
  const mismatch = shape(value);
  if (mismatch) throw new InputError(`${name}${mismatch[0]} should be ${mismatch[1]}, but is ${mismatch[2]}.`);
}
