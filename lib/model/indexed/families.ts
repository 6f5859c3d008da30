// Families are read from the names, x[0], x[1], …, so they survive a saved file, and an .nl file has them too.
import { InputError, suggestion } from "../../support/errors.js";
import { described, isVector } from "../checks.js";
import type { Problem } from "../problem.js";
import type { Grid, Vector } from "./model.js";

/** The variables or constraints that share a name, or a single one. */
export interface Family {
  name: string;
  /** The members' positions among the problem's variables or constraints. */
  members: number[];
  /** For each index, its value at each member: none for a single member, one array for x[i], two for v[i,j]. */
  indices: number[][];
}

const known = new WeakMap<readonly string[], Family[]>();

/** Groups a problem's `variables`, `constraints` or `parameterNames`, in order of first appearance. */
export function familiesOf(names: readonly string[]): Family[] {
  if (known.has(names)) return known.get(names)!;
  const families = new Map<string, Family>();
  names.forEach((fullName, position) => {
    const match = /\[(-?\d+)(?:,(-?\d+))?\]$/.exec(fullName);
    const name = match ? fullName.slice(0, match.index) : fullName;
    const index = match ? match.slice(1, match[2] ? 3 : 2).map(Number) : [];
    const key = `${index.length}${name}`;
    if (!families.has(key)) families.set(key, { name, members: [], indices: index.map(() => []) });
    const family = families.get(key)!;
    family.members.push(position);
    index.forEach((value, d) => family.indices[d].push(value));
  });
  known.set(names, [...families.values()]);
  return known.get(names)!;
}

/** A family's entries of a vector: by rising index, and in rows if it has two indices. A gap in a grid is NaN. */
function shaped({ members, indices }: Family, vector: ArrayLike<number>): number | number[] | number[][] {
  if (indices.length === 0) return vector[members[0]];
  const [rows, columns] = indices.map((values) => {
    const rising = [...new Set(values)].sort((a, b) => a - b);
    return new Map(rising.map((value, rank) => [value, rank]));
  });
  const grid = Array.from(rows, () => new Array<number>(columns?.size ?? 1).fill(NaN));
  members.forEach((member, k) => (grid[rows.get(indices[0][k])!][columns?.get(indices[1][k]) ?? 0] = vector[member]));
  return columns ? grid : grid.flat();
}

/** A solution, or anything else with a problem and values for its variables. */
export interface Point {
  readonly problem: Problem;
  readonly x: ArrayLike<number>;
}

export interface DualPoint {
  readonly problem: Problem;
  readonly duals: ArrayLike<number>;
  readonly boundDuals: ArrayLike<number>;
}

function read(call: string, family: unknown, choices: [names: readonly string[], values: ArrayLike<number>][]) {
  const name = typeof family === "string" ? family : (family as Vector | undefined)?.name;
  if (typeof name !== "string")
    throw new InputError(`${call} takes a vector, a grid or a name after the solution, not ${described(family)}.`);
  for (const [names, values] of choices) {
    const found = familiesOf(names).find((candidate) => candidate.name === name);
    if (found) return shaped(found, values);
  }
  const names = choices.flatMap(([names]) => familiesOf(names).map((candidate) => candidate.name));
  throw new InputError(`Unknown name "${name}" in ${call}${suggestion(name, names)}`);
}

function checkSolution(solution: { problem: Problem }, vector: unknown, call: string): void {
  if (solution?.problem?.kind !== "problem" || !isVector(vector))
    throw new InputError(`${call} takes a solution first, not ${described(solution)}.`);
}

/** The values of a vector or a grid in a solution. For a grid given by name, write `valuesOf<number[][]>(r, "v")`. */
export function valuesOf(solution: Point, grid: Grid): number[][];
export function valuesOf(solution: Point, vector: Vector): number[];
export function valuesOf<T extends number | number[] | number[][] = number[]>(solution: Point, name: string): T;
export function valuesOf(solution: Point, family: unknown): number | number[] | number[][] {
  checkSolution(solution, solution?.x, "valuesOf");
  return read("valuesOf", family, [[solution.problem.variables, solution.x]]);
}

/** The duals of a family of constraints, or those of the bounds of a vector or a grid. */
export function dualsOf(solution: DualPoint, grid: Grid): number[][];
export function dualsOf(solution: DualPoint, vector: Vector): number[];
export function dualsOf<T extends number | number[] | number[][] = number[]>(solution: DualPoint, name: string): T;
export function dualsOf(solution: DualPoint, family: unknown): number | number[] | number[][] {
  checkSolution(solution, solution?.duals, "dualsOf");
  const { problem, duals, boundDuals } = solution;
  const constraints = typeof family === "string" ? problem.constraints : [];
  return read("dualsOf", family, [
    [constraints, duals],
    [problem.variables, boundDuals],
  ]);
}
