// Runs from one start, side by side: any methods, every ψ, and a range of θ.
import { LOCAL_KEYS, type LocalOptions } from "../../method/follow.js";
import { activeSetNewton, iterate, type IterateOptions } from "../../method/iterate.js";
import { newtonNR, nral } from "../../method/nral.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { MethodChoice } from "../../method/own/catalogue.js";
import type { PointLike } from "../../method/point.js";
import { PSI_NAMES, type PsiChoice, psiOf, UNMODIFIED } from "../../method/psi.js";
import type { Run } from "../../method/run.js";
import { isRecord } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { plainOptions, type WithMathjs } from "../../support/mathjs.js";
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

/** A method by name, your own, options for `iterate` such as { k: "1 / merit" }, or a run that is already made. */
export type Contender = MethodChoice | "nral" | "newtonNR" | "activeSetNewton" | LocalOptions | Run<Real>;

export interface MethodComparisonOptions extends Pick<IterateOptions, "psi" | "digits" | "solution" | "steps"> {
  /** A list, or contenders by name. Default: the EPM, NRAL, Newton NR and Newton's method on the active set. */
  methods?: readonly Contender[] | Readonly<Record<string, Contender>>;
  /** The fixed k of NRAL and Newton NR. Default 10. */
  k?: Real;
  /** The linear solves allowed to each method. Default 40, unless `steps` is given. */
  linearSolves?: number;
}

export interface MethodComparison {
  readonly kind: "methodComparison";
  /** In the order of the option `methods`. */
  runs: RatedRun[];
  /** What each method was allowed. A step that has begun is finished. Runs that were already made had no limit. */
  budget?: { steps?: number; linearSolves?: number };
}

const PAPER_NAMES = { epm: "EPM", nral: "NRAL", newtonNR: "Newton NR", activeSetNewton: "Newton on the active set" };

const isRun = (contender: Contender): contender is Run<Real> => (contender as Run<Real> | undefined)?.kind === "run";

function optionsOf(contender: Contender): LocalOptions {
  if (!isRecord(contender) || "step" in contender) return { method: contender as MethodChoice };
  checkKeys(contender, LOCAL_KEYS, "a method in compareMethods");
  return contender as LocalOptions;
}

function nameOf(contender: Contender, run: Run<Real>): string {
  const name = Object.hasOwn(PAPER_NAMES, run.method) ? PAPER_NAMES[run.method as "epm"] : run.method;
  const changes = isRun(contender) ? [] : Object.entries(optionsOf(contender));
  const told = changes.filter(([key, value]) => key !== "method" && ["number", "string"].includes(typeof value));
  return [name, ...told.map(([key, value]) => `${key} = ${value}`)].join(", ");
}

/**
 * Local methods from one start, with the steps, factorisations and solves that each needs.
 * @example compareMethods(gallery.disc, gallery.disc.z, { methods: ["epm", "twoSolves", "sqp"], digits: 100 })
 */
export function compareMethods(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<MethodComparisonOptions> = {},
): MethodComparison {
  const options = plainOptions<MethodComparisonOptions>(givenOptions);
  checkKeys(options, ["methods", "psi", "k", "digits", "steps", "linearSolves", "solution"], "compareMethods");
  const { psi, k, digits, steps, linearSolves = steps === undefined ? 40 : undefined } = options;
  const { methods = Object.keys(PAPER_NAMES) as Contender[] } = options;
  const entries = Array.isArray(methods) || (isRecord(methods) && !("step" in methods)) ? Object.entries(methods) : [];
  if (entries.length === 0)
    throw new InputError('The option "methods" of compareMethods must be a list of at least one method.');
  let [solution, active] = [options.solution, undefined as number[] | undefined];
  const runOf = (contender: Contender): Run<Real> => {
    const common = { digits, linearSolves, solution, ...(steps !== undefined && { steps }) };
    if (isRun(contender)) return contender;
    if (contender === "nral") return nral(problem, z, { psi, k, ...common });
    if (contender === "newtonNR") return newtonNR(problem, z, { psi, k, ...common });
    if (contender !== "activeSetNewton") return iterate(problem, z, { psi, ...optionsOf(contender), ...common });
    active ??= iterate(problem, z, { digits, solution, steps: 0 }).active;
    return activeSetNewton(problem, z, { active, ...common });
  };
  return onBehalfOf("compareMethods", () => {
    const runs = entries.map(([key, contender]) => {
      const run = runOf(contender);
      // The first z* that is found serves the rest, so that all errors mean the same.
      if (!isRun(contender) && run.solution) [solution, active] = [solution ?? run.solution, active ?? run.active];
      return rated(Array.isArray(methods) ? nameOf(contender, run) : key, run);
    });
    const repeated = (name: string) => runs.filter((one) => one.name === name).length > 1;
    const names = runs.map(({ name }, i) => (repeated(name) ? `${name} (${i + 1})` : name));
    const budget = entries.every(([, contender]) => isRun(contender)) ? undefined : { steps, linearSolves };
    return { kind: "methodComparison", runs: runs.map((one, i) => ({ ...one, name: names[i] })), budget };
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

/**
 * The EPM with each ψ, from one start: the order is the same for all, and the constant C of (48) is not.
 * @example comparePsi(gallery.disc, gallery.disc.z, { psi: ["logarithmic", "hyperbolic"], digits: 60 })
 */
export function comparePsi(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<PsiComparisonOptions> = {},
): PsiComparison {
  const options = plainOptions<PsiComparisonOptions>(givenOptions);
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

/**
 * The observed order against the exponent θ in k = merit^(−θ), which shows why the paper takes ½.
 * @example compareTheta(gallery.disc, gallery.disc.z, { theta: [0.3, 0.5, 0.7], digits: 60 })
 */
export function compareTheta(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<ThetaComparisonOptions> = {},
): ThetaComparison {
  const options = plainOptions<ThetaComparisonOptions>(givenOptions);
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
