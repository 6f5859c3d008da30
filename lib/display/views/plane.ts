// Which part of which plane a path is drawn in.
import { described, finiteNumber, isVector } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { clamped } from "../../support/numbers.js";
import type { Point } from "../figures/level-sets.js";
import { extent } from "../toolkit.js";

export interface PathOptions {
  /** The two variables to draw over. Default: the first two. */
  over?: readonly string[];
  /** The values of the other variables. Default: where the first run ended, or a problem's start. */
  at?: Readonly<Record<string, number>>;
  /** The range of each axis, as [from, to]. Default: round the path. */
  x?: readonly number[];
  y?: readonly number[];
}

export const PATH_KEYS: readonly string[] = ["over", "at", "x", "y"];

export interface Plane {
  /** The indices of the two variables. */
  over: readonly [number, number];
  /** The values of the others. */
  at: readonly number[];
  x: readonly [number, number];
  y: readonly [number, number];
}

function variableIndex(problem: Problem, name: unknown, key: string, place: string): number {
  const index = problem.variables.indexOf(name as string);
  if (index >= 0) return index;
  throw new InputError(
    `Unknown variable ${described(name)} in "${key}" of ${place}${suggestion(String(name), problem.variables)}`,
  );
}

export function givenRange(range: unknown, key: string, place: string): [number, number] | undefined {
  if (range === undefined) return undefined;
  const [from, to] = isVector(range) && range.length === 2 ? Array.from(range) : [];
  if (typeof from === "number" && typeof to === "number" && from < to && Number.isFinite(to - from)) return [from, to];
  throw new InputError(`The option "${key}" of ${place} must be a range [from, to] with from < to.`);
}

function chosenPair(problem: Problem, over: unknown, place: string): [number, number] {
  if (problem.n < 2) throw new InputError(`${place} needs a problem of at least two variables.`);
  if (over === undefined) return [0, 1];
  if (!Array.isArray(over) || over.length !== 2 || over[0] === over[1])
    throw new InputError(`The option "over" of ${place} must name two different variables.`);
  return [variableIndex(problem, over[0], "over", place), variableIndex(problem, over[1], "over", place)];
}

/** A box round the points, with the same scale on both axes unless that would squash them. It keeps mostly within the bounds. */
function boxRound(points: Point[], bounds: Point[], aspect: number): [number, number][] {
  const extents = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const centres = extents.map(([least, most]) => (least + most) / 2 || 0);
  const halves = extents.map(([least, most]) => 0.72 * Math.max(0, most - least));
  const common = Math.max(halves[0] / aspect, halves[1]) || Math.max(1, ...centres.map(Math.abs));
  const sizes = centres.map((centre, axis) => Math.max(Math.abs(centre), halves[axis]));
  const unlike = Math.min(...sizes) > 0 && Math.min(...halves) > 0 && Math.max(...sizes) > 30 * Math.min(...sizes);
  return centres.map((centre, axis) => {
    const half = Math.max(unlike ? halves[axis] : common * (axis === 0 ? aspect : 1), 1e-9 * Math.abs(centre));
    const [least, most] = [Math.min(bounds[axis][0], extents[axis][0]), Math.max(bounds[axis][1], extents[axis][1])];
    const reach = Math.min(0.75 * half, (most - least) / 2);
    const middle = clamped(centre, least + reach, most - reach);
    return [middle - half, middle + half];
  });
}

/** What a picture of a problem with no run should hold: its start, its known solution, and its nearer bounds. */
function landmarks(problem: Problem & { known?: { x: number[] } }, over: [number, number], at: number[]): Point[] {
  const points = [at, problem.known?.x ?? at].map((x): Point => [x[over[0]], x[over[1]]]);
  const corner = (limits: Float64Array, sign: number): Point => {
    const [x, y] = over.map((j) => {
      const reach = Math.max(1, Math.abs(at[j]));
      return Math.abs(limits[j] - at[j]) <= 20 * reach ? limits[j] : at[j] + sign * reach;
    });
    return [x, y];
  };
  return [...points, corner(problem.lower, -1), corner(problem.upper, 1)];
}

/** The plane through `centre` that the options ask for, with room for the points `visited` in a panel of this aspect. */
export function planeOf(
  problem: Problem,
  centre: ArrayLike<number>,
  visited: readonly number[][],
  options: PathOptions,
  place: string,
  aspect: number,
): Plane {
  const over = chosenPair(problem, options.over, place);
  const at = Array.from(centre);
  if (options.at !== undefined) checkKeys(options.at, problem.variables, `"at" of ${place}`, "variable");
  for (const [name, value] of Object.entries(options.at ?? {}))
    at[problem.variables.indexOf(name)] = finiteNumber(value, `The value of "${name}" in "at" of ${place}`);
  const points =
    visited.length > 0 ? visited.map((x): Point => [x[over[0]], x[over[1]]]) : landmarks(problem, over, at);
  const box = boxRound(
    points,
    over.map((j) => [problem.lower[j], problem.upper[j]]),
    aspect,
  );
  return { over, at, x: givenRange(options.x, "x", place) ?? box[0], y: givenRange(options.y, "y", place) ?? box[1] };
}
