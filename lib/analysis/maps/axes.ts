// The coordinates of z that a map or a profile runs over, and their ranges.
import type { Context } from "../../method/context.js";
import { described, finiteNumber, isVector } from "../../model/checks.js";
import { InputError, suggestion } from "../../support/errors.js";
import { plain } from "../../support/mathjs.js";
import { evenlySpaced } from "../arguments.js";

/** A coordinate of z = (x, λ, ν). */
export interface Coordinate {
  part: "x" | "lambda" | "nu";
  /** The variable's or constraint's name. */
  name: string;
  /** Its place in z, taken as one vector. */
  index: number;
}

/** A coordinate with the values that it takes. */
export interface GridAxis extends Coordinate {
  values: number[];
}

export type Range = readonly [from: number, to: number] | readonly number[];

/** The coordinates of z in order, each with the keys that select it: its name, and as in "lambda[0]". */
function coordinatesOf({ problem, form }: Context<unknown>): (Coordinate & { indexed: string })[] {
  const parts = {
    x: problem.variables,
    lambda: form.inequalities.map(({ name }) => name),
    nu: form.equations.map(({ name }) => name),
  };
  return (["x", "lambda", "nu"] as const)
    .flatMap((part) => parts[part].map((name, i) => ({ part, name, indexed: `${part}[${i}]` })))
    .map((coordinate, index) => ({ ...coordinate, index }));
}

/** The coordinates that the option `over` names. Without it, the first `count`. */
export function readCoordinates(ctx: Context<unknown>, over: unknown, count: number, onlyX = false): Coordinate[] {
  const all = coordinatesOf(ctx).filter(({ part }) => !onlyX || part === "x");
  const what = `The option "over" of ${ctx.place}`;
  if (over === undefined && all.length < count)
    throw new InputError(`${ctx.place} needs ${count} coordinates, and this problem has ${all.length}.`);
  if (
    over !== undefined &&
    !(Array.isArray(over) && over.length === count && over.every((key) => typeof key === "string"))
  )
    throw new InputError(`${what} must list ${count === 1 ? "one name" : "two names"}, not ${described(over)}.`);
  const chosen = ((over as string[] | undefined) ?? all.slice(0, count).map(({ indexed }) => indexed)).map((key) => {
    const found =
      (over !== undefined && all.find(({ name }) => name === key)) || all.find(({ indexed }) => indexed === key);
    if (found) return { part: found.part, name: found.name, index: found.index };
    const known = all.flatMap(({ part, name, indexed }) => (part === "x" ? [name] : [name, indexed]));
    throw new InputError(
      `Unknown ${onlyX ? "variable" : "coordinate"} "${key}" in the option "over" of ${ctx.place}${suggestion(key, known)}`,
    );
  });
  if (count === 2 && chosen[0].index === chosen[1].index)
    throw new InputError(`${what} names "${chosen[0].name}" twice.`);
  return chosen;
}

/** Evenly spaced values over `range`, or over `fallback` if the user gave none. */
export function readGrid(given: unknown, fallback: Range, points: number, what: string): number[] {
  const range = plain<unknown>(given);
  if (range === undefined) return evenlySpaced(fallback[0], fallback[1], points);
  if (!isVector(range) || range.length !== 2)
    throw new InputError(`${what} must be a pair [from, to], not ${described(range)}.`);
  const [from, to] = [finiteNumber(range[0], `${what} at its start`), finiteNumber(range[1], `${what} at its end`)];
  if (!(from < to)) throw new InputError(`${what} must rise, but goes from ${from} to ${to}.`);
  return evenlySpaced(from, to, points);
}
