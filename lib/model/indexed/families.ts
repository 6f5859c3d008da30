// The values and duals of a solution, in the shapes of its variables and constraints.
import { InputError, suggestion } from "../../support/errors.js";
import { type MathjsExpression, plain } from "../../support/mathjs.js";
import { described, isVector } from "../checks.js";
import type { Problem } from "../problem.js";
import { formulaValues, valuesAt } from "../formula/evaluate.js";
import { expressionQuantity, type Expression } from "./expression.js";
import { familiesOf, type Family } from "./family-names.js";
import type { Grid, Vector } from "./model.js";

export { familiesOf, type Family };

type Shaped = number | number[] | number[][] | number[][][];

/** A family's entries of a vector: by rising index, and in rows if it has two indices. A gap in a grid is NaN. */
function shaped({ members, indices }: Family, vector: ArrayLike<number>): Shaped {
  if (indices.length === 0) return vector[members[0]];
  const ranks = indices.map((values) => {
    const rising = [...new Set(values)].sort((a, b) => a - b);
    return new Map(rising.map((value, rank) => [value, rank]));
  });
  const blank = (d: number): unknown[] =>
    d === ranks.length - 1 ? new Array(ranks[d].size).fill(NaN) : Array.from(ranks[d], () => blank(d + 1));
  const all = blank(0);
  members.forEach((member, k) => {
    const path = ranks.map((rank, d) => rank.get(indices[d][k])!);
    const last = path.pop()!;
    path.reduce((array, rank) => array[rank] as unknown[], all)[last] = vector[member];
  });
  return all as Shaped;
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
    if (names.includes(name)) return values[names.indexOf(name)];
  }
  const names = choices.flatMap(([names]) => familiesOf(names).map((candidate) => candidate.name));
  throw new InputError(`Unknown name "${name}" in ${call}${suggestion(name, names)}`);
}

function checkSolution(solution: { problem: Problem }, vector: unknown, call: string): void {
  if (solution?.problem?.kind !== "problem" || !isVector(vector))
    throw new InputError(`${call} takes a solution first, not ${described(solution)}.`);
}

/**
 * The values in a solution of a variable, a named subexpression, or any formula or `expr`, in its own shape.
 * For a matrix given by name, write `valuesOf<number[][]>(r, "X")`.
 * @example valuesOf(solve(problem({ variables: { w: 2 }, minimize: "norm(w - [3, 4])^2" })), "w")
 * @example valuesOf<number>(solve(problem({ variables: { w: 2 }, minimize: "norm(w - [3, 4])^2" })), "norm(w)")
 */
export function valuesOf(solution: Point, grid: Grid): number[][];
export function valuesOf(solution: Point, vector: Vector): number[];
export function valuesOf<T extends Shaped = number[]>(
  solution: Point,
  what: string | MathjsExpression | Expression | readonly Expression[],
): T;
export function valuesOf(solution: Point, what: unknown): Shaped {
  const family = plain(what);
  checkSolution(solution, solution?.x, "valuesOf");
  const { problem, x } = solution;
  const name = typeof family === "string" ? family : (family as Vector | undefined)?.name;
  const isVariable =
    name !== undefined &&
    (familiesOf(problem.variables).some((each) => each.name === name) || problem.variables.includes(name));
  // A sensitivity holds derivatives in `x`, at which a formula has no meaning.
  const holdsDerivatives = "value" in solution && "name" in solution;
  if (!isVariable && !holdsDerivatives) {
    const quantity = expressionQuantity(problem, family);
    const values =
      typeof family === "string" ? formulaValues(problem, x, family) : quantity && valuesAt(problem, x, quantity);
    if (values !== undefined) return values;
  }
  return read("valuesOf", family, [[problem.variables, x]]);
}

/**
 * The duals of a family of constraints, or those of the bounds of a vector or a grid.
 * @example
 * const m = model();
 * const x = m.vector("x", 3);
 * m.minimize(sum(3, (i) => expr`${x[i]}^2`));
 * m.subjectTo("floor", 3, (i) => expr`${x[i]} >= ${i + 1}`);
 * dualsOf(solve(m.build()), "floor")[2]; // 6.000
 */
export function dualsOf(solution: DualPoint, grid: Grid): number[][];
export function dualsOf(solution: DualPoint, vector: Vector): number[];
export function dualsOf<T extends Shaped = number[]>(solution: DualPoint, name: string): T;
export function dualsOf(solution: DualPoint, family: unknown): Shaped {
  checkSolution(solution, solution?.duals, "dualsOf");
  const { problem, duals, boundDuals } = solution;
  const constraints = typeof family === "string" ? problem.constraints : [];
  return read("dualsOf", family, [
    [constraints, duals],
    [problem.variables, boundDuals],
  ]);
}
