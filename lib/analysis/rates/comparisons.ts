// Runs from one start, side by side: the four methods, every ψ, and a range of θ.
import { activeSetNewton, iterate, type IterateOptions } from "../../method/iterate.js";
import { newtonNR, nral } from "../../method/nral.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { PointLike } from "../../method/point.js";
import { PSI_NAMES, type PsiChoice, psiOf, UNMODIFIED } from "../../method/psi.js";
import type { Run } from "../../method/run.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { numberList, positiveNumber } from "../arguments.js";
import { type ObservedOrder, observedOrder } from "../order.js";
import { onBehalfOf } from "./on-behalf.js";

/** A run with its observed order. */
export interface RatedRun {
  name: string;
  run: Run<Real>;
  order: ObservedOrder;
}

const rated = (name: string, run: Run<Real>): RatedRun => ({ name, run, order: observedOrder(run) });

/** Runs a method for each item. The first z* that is found serves the rest, so that all errors mean the same. */
function againstOneSolution<Item>(
  items: readonly Item[],
  given: PointLike | undefined,
  runOf: (item: Item, solution: PointLike | undefined) => Run<Real>,
): Run<Real>[] {
  let solution = given;
  return items.map((item) => {
    const run = runOf(item, solution);
    solution ??= run.solution;
    return run;
  });
}

export interface MethodComparisonOptions extends Pick<IterateOptions, "psi" | "digits" | "solution"> {
  /** The fixed k of NRAL and Newton NR. Default 10. */
  k?: Real;
  /** The linear solves allowed to each method. Default 40. */
  linearSolves?: number;
}

export interface MethodComparison {
  readonly kind: "methodComparison";
  /** The EPM, NRAL, Newton NR, and Newton's method on the active set of z*. */
  runs: RatedRun[];
}

/** The EPM, NRAL, Newton NR and Newton's method on the active set, from one start, by linear solves. */
export function compareMethods(
  problem: Problem,
  z: PointLike,
  options: MethodComparisonOptions = {},
): MethodComparison {
  checkKeys(options, ["psi", "k", "digits", "linearSolves", "solution"], "compareMethods");
  const { psi, k, digits, linearSolves = 40 } = options;
  return onBehalfOf("compareMethods", () => {
    const epm = iterate(problem, z, { psi, digits, linearSolves, solution: options.solution });
    const common = { digits, linearSolves, solution: epm.solution };
    const runs = [
      rated("EPM", epm),
      rated("NRAL", nral(problem, z, { psi, k, ...common })),
      rated("Newton NR", newtonNR(problem, z, { psi, k, ...common })),
      rated("Newton on the active set", activeSetNewton(problem, z, { active: epm.active, ...common })),
    ];
    return { kind: "methodComparison", runs };
  });
}

export interface PsiComparisonOptions extends Pick<IterateOptions, "theta" | "digits" | "steps" | "solution"> {
  /** Default: the five that are not modified. Near z* a modified ψ is the same as its original. */
  psi?: PsiChoice[];
}

export interface PsiComparison {
  readonly kind: "psiComparison";
  /** `curvature` is ψ″(0). */
  runs: (RatedRun & { curvature: number })[];
}

/** The EPM with each ψ, from one start: the order is the same for all, and the constant C of (48) is not. */
export function comparePsi(problem: Problem, z: PointLike, options: PsiComparisonOptions = {}): PsiComparison {
  checkKeys(options, ["psi", "theta", "digits", "steps", "solution"], "comparePsi");
  const { psi: choices = PSI_NAMES.filter((name) => !(name in UNMODIFIED)), ...rest } = options;
  if (!Array.isArray(choices) || choices.length === 0)
    throw new InputError('The option "psi" of comparePsi must be a list of at least one transformation.');
  const psis = choices.map(psiOf);
  const runs = onBehalfOf("comparePsi", () =>
    againstOneSolution(choices, rest.solution, (psi, solution) => iterate(problem, z, { ...rest, psi, solution })),
  );
  return {
    kind: "psiComparison",
    runs: runs.map((run, i) => ({ ...rated(psis[i].name, run), curvature: psis[i].second(0) })),
  };
}

export interface ThetaComparisonOptions extends Pick<IterateOptions, "psi" | "steps" | "solution"> {
  /** The exponents in k = merit^(−θ). Default 0.1, 0.25, 0.4, 0.5, 0.6, 0.75 and 0.9. */
  theta?: number[];
  /** Default 200, or doubles for a problem or ψ given by callbacks. */
  digits?: number;
}

export interface ThetaComparison {
  readonly kind: "thetaComparison";
  /** `predicted` is 1 + min(θ, 1 − θ). */
  runs: (RatedRun & { theta: number; predicted: number })[];
}

/** The observed order against the exponent θ in k = merit^(−θ), which shows why the paper takes ½. */
export function compareTheta(problem: Problem, z: PointLike, options: ThetaComparisonOptions = {}): ThetaComparison {
  checkKeys(options, ["theta", "psi", "digits", "steps", "solution"], "compareTheta");
  const { theta = [0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9], ...rest } = options;
  const thetas = numberList(theta, 'the option "theta" of compareTheta', positiveNumber);
  const byCallbacks =
    !problem?.expressions || (typeof rest.psi === "object" && rest.psi !== null && !("formula" in rest.psi));
  const digits = rest.digits ?? (byCallbacks ? undefined : 200);
  const runs = onBehalfOf("compareTheta", () =>
    againstOneSolution(thetas, rest.solution, (theta, solution) =>
      iterate(problem, z, { ...rest, digits, theta, solution }),
    ),
  );
  return {
    kind: "thetaComparison",
    runs: thetas.map((theta, i) => ({
      ...rated(`θ = ${theta}`, runs[i]),
      theta,
      predicted: 1 + Math.min(theta, 1 - theta),
    })),
  };
}
