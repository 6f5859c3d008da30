// What a fit says of its variables, for least squares and for a likelihood alike.
import { paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { Functions, type SparseVector } from "../../model/quantities.js";
import type { Solution } from "../../solver/result/solution.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { certificate } from "../certificate/certificate.js";
import { linearise, maxNorm, type Linearisation } from "../certificate/linearisation.js";
import { Spread, type Information } from "./spread.js";
import { squaresOf } from "./squares.js";

export type Assumption = "least squares" | "known errors" | "likelihood";

export interface Estimate {
  problem: Problem;
  /** The solution, after Newton's method has refined it. */
  x: number[];
  spread: Spread;
  /** The same with only some of the active constraints. */
  spreadUnder(active: Linearisation["constraints"]): Spread;
  /** The factor on every error of `spread`. It is 1 unless the residuals have to give the size of the noise. */
  sigma: number;
  /** Each residual, times the root of its weight. */
  residuals?: number[];
  /** The active bounds and constraints. */
  active: Linearisation["constraints"];
  /** The rise from the optimum of χ², or of −2 ln L, before any division by σ². */
  deviance(x: ArrayLike<number>): number;
}

type Measure = Pick<Estimate, "deviance" | "residuals"> & { information: Information };

const times = (factor: number, { columns, gradient }: SparseVector): SparseVector => ({
  columns,
  gradient: Float64Array.from(gradient, (entry) => factor * entry),
});

function ofSquares(problem: Problem, x: number[], assumption: Assumption): Measure {
  if (!problem.expressions)
    throw new InputError(
      "uncertainty cannot see the residuals of a problem given by callbacks; if its objective is a log-likelihood, give { likelihood: true }.",
    );
  const { graph, total, sign, isRoot, residuals, weights } = squaresOf(problem, x);
  if (isRoot && assumption === "known errors")
    throw new InputError(`With "absolute", the objective must be χ² itself, and not its square root.`);
  // A factor on the whole sum, such as the 1/n of a mean, is no weight, and would only obscure σ.
  const common = assumption === "least squares" && weights.every((weight) => weight === weights[0]) ? weights[0] : 1;
  const roots = weights.map((weight) => Math.sqrt(weight / common));
  const [each, all] = [residuals, [total]].map(
    (nodes) => new Functions(problem, { graph, nodes: Int32Array.from(nodes) }),
  );
  const [least] = all.values(x);
  return {
    information: { rows: each.gradients(x).map((gradient, i) => times(roots[i], gradient)) },
    residuals: Array.from(each.values(x), (residual, i) => roots[i] * residual),
    deviance: (at) => (sign * (all.values(at)[0] - least)) / common,
  };
}

function ofLikelihood({ problem, form, z, hessian }: Linearisation): Measure {
  const evaluator = problem.evaluator();
  const value = (at: ArrayLike<number>) => evaluator.values(Float64Array.from(at), new Float64Array(problem.m));
  const best = value(z.x);
  return {
    information: hessian,
    deviance: (at) => 2 * form.objectiveSign * (value(at) - best),
  };
}

export function estimateOf(solution: Solution, assumption: Assumption): Estimate {
  const { problem } = solution;
  const { z, constraints } = certificate(solution);
  const point = linearise(problem, paperForm(problem), z);
  const active = point.constraints.filter((_, i) => constraints[i].role !== "passive");
  const { information, ...measure } =
    assumption === "likelihood" ? ofLikelihood(point) : ofSquares(problem, z.x, assumption);
  const spreadUnder = (binding: typeof active) => {
    const rows = binding.filter(({ constraint }) => constraint.of === "row");
    const held = new Set(binding.flatMap(({ constraint: { of, index } }) => (of === "variable" ? index : [])));
    return new Spread(problem.n, information, held, rows);
  };
  const entries = "rows" in information ? information.rows.map(({ gradient }) => gradient) : [information.value];
  if (![...entries, ...active.map(({ gradient }) => gradient)].every((vector) => Number.isFinite(maxNorm(vector))))
    throw new InputError("uncertainty needs the derivatives of the fit, and at this solution they are not finite.");
  const spread = spreadUnder(active);
  const spare = (measure.residuals?.length ?? 0) - spread.rank;
  const noise = () =>
    spare > 0 ? Math.sqrt(sum(measure.residuals!.map((residual) => residual ** 2)) / spare) : Infinity;
  return {
    problem,
    x: z.x,
    spread,
    spreadUnder,
    sigma: assumption === "least squares" ? noise() : 1,
    active,
    ...measure,
  };
}
