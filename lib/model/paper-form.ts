import { digitsOfLimit } from "../support/numbers.js";
import { expressionText } from "./expression-text.js";
import type { Problem } from "./problem.js";

/** A point z = (x, λ, ν) of the paper. */
export interface PrimalDual<T = number> {
  x: T[];
  lambda: T[];
  nu: T[];
}

/** One cᵢ or gⱼ of the paper: sign · (body − limit), where the body is a constraint's or a single variable. */
export interface PaperConstraint {
  name: string;
  of: "row" | "variable";
  index: number;
  sign: 1 | -1;
  limit: number;
}

/** A problem as the paper states it: minimise objectiveSign · f subject to c(x) ≥ 0 and g(x) = 0. */
export interface PaperForm {
  objectiveSign: 1 | -1;
  /** The constraints in the order given (a range's lower side first), then all lower bounds, then all upper bounds. */
  inequalities: PaperConstraint[];
  /** The equations in the order given, then the fixed variables. */
  equations: PaperConstraint[];
}

export function paperForm(problem: Problem): PaperForm {
  const { rowLower, rowUpper, lower, upper } = problem;
  const inequalities: PaperConstraint[] = [];
  const equations: PaperConstraint[] = [];
  problem.constraints.forEach((name, index) => {
    const [low, high] = [rowLower[index], rowUpper[index]];
    if (low === high) {
      equations.push({ name, of: "row", index, sign: problem.reversedRows.has(index) ? -1 : 1, limit: low });
      return;
    }
    const range = low > -Infinity && high < Infinity;
    if (low > -Infinity)
      inequalities.push({ name: range ? `${name} (lower)` : name, of: "row", index, sign: 1, limit: low });
    if (high < Infinity)
      inequalities.push({ name: range ? `${name} (upper)` : name, of: "row", index, sign: -1, limit: high });
  });
  const bound = (index: number, relation: string, sign: 1 | -1, limit: number): PaperConstraint => {
    // A bound that follows a parameter keeps its name as that changes, so that a sweep can tell whether it stays active.
    const node = problem.following?.[sign === 1 ? "lower" : "upper"][index] ?? -1;
    const digits = digitsOfLimit(limit, (sign > 0 ? upper : lower)[index]);
    const text =
      node < 0 ? Number(limit.toPrecision(digits)) : expressionText(problem.expressions!.graph, node, problem);
    const name = `${problem.variables[index]} ${relation} ${text}`;
    return { name, of: "variable", index, sign, limit };
  };
  for (let j = 0; j < problem.n; j++) {
    if (lower[j] === upper[j]) equations.push(bound(j, "=", 1, lower[j]));
    else if (lower[j] > -Infinity) inequalities.push(bound(j, "≥", 1, lower[j]));
  }
  for (let j = 0; j < problem.n; j++)
    if (upper[j] < Infinity && lower[j] !== upper[j]) inequalities.push(bound(j, "≤", -1, upper[j]));
  return { objectiveSign: problem.sense === "minimize" ? 1 : -1, inequalities, equations };
}

/** The duals of the rows and of the bounds, in AMPL's signs: the slopes of the optimal objective by their limits. */
export interface Duals {
  duals: number[];
  boundDuals: number[];
}

/** A comparison converts every iterate, and making a form takes longer than that. */
const forms = new WeakMap<Problem, PaperForm>();
const formOf = (problem: Problem): PaperForm =>
  forms.get(problem) ?? forms.set(problem, paperForm(problem)).get(problem)!;

/** The duals that the paper's multipliers stand for. Those of the two sides of a range add up. */
export function dualsOf(problem: Problem, { lambda, nu }: Pick<PrimalDual, "lambda" | "nu">): Duals {
  const { inequalities, equations, objectiveSign } = formOf(problem);
  const sums = { row: new Array<number>(problem.m).fill(0), variable: new Array<number>(problem.n).fill(0) };
  const y = lambda.concat(nu);
  inequalities.concat(equations).forEach(({ of, index, sign }, i) => (sums[of][index] += objectiveSign * sign * y[i]));
  return { duals: sums.row, boundDuals: sums.variable };
}

/** The paper's z = (x, λ, ν) for a point and its duals. A range's dual goes to the side that its sign names. */
export function paperPoint(
  problem: Problem,
  { x, duals, boundDuals }: Record<"x" | keyof Duals, ArrayLike<number>>,
): PrimalDual {
  const { inequalities, equations, objectiveSign } = formOf(problem);
  const multiplier = ({ of, index, sign }: PaperConstraint): number =>
    objectiveSign * sign * (of === "row" ? duals : boundDuals)[index] + 0;
  return {
    x: Array.from(x),
    lambda: inequalities.map((side) => Math.max(0, multiplier(side))),
    nu: equations.map(multiplier),
  };
}
