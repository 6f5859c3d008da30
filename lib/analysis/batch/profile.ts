// The performance profiles of Dolan and Moré (2002).
import { described, isRecord, isVector } from "../../model/checks.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { type OrMathjs, plain } from "../../support/mathjs.js";
import { type ComparedRun, type Comparison, COSTS, revived } from "./comparison.js";

/** For each method, its cost on each problem. null, NaN or Infinity means that it failed. */
export type Costs = Readonly<Record<string, ArrayLike<number | null>>>;

export interface ProfileOptions {
  /**
   * For a comparison: "iterations" (the default); "evaluations", or its parts "functions", "gradients" and "hessians";
   * "factorizations"; "linearSolves"; or "seconds". For a table of costs, any name for them.
   */
  cost?: string;
  /** For a comparison: count a run as solved only if no other setting found a better optimum. Default false. */
  bestOnly?: boolean;
}

export interface ProfileCurve {
  name: string;
  /** For each problem, the cost over the least cost of any method; Infinity for a failure. */
  ratios: number[];
  /** The corners of the curve: within a factor tau[i] of the best, the method solves the share rho[i]. */
  tau: number[];
  rho: number[];
}

export interface PerformanceProfile {
  readonly kind: "performanceProfile";
  readonly cost: string;
  readonly problems: number;
  readonly curves: ProfileCurve[];
}

/** A solved run whose solver does not report this cost, if there is one. */
export const runWithout = (cost: keyof typeof COSTS, { runs }: Comparison): ComparedRun | undefined =>
  runs.flat().find((run) => run.solved && Number.isNaN(COSTS[cost](run)));

function costsOf(comparison: Comparison, name: string, bestOnly: boolean): [string, number[]][] {
  if (!Object.hasOwn(COSTS, name))
    throw new InputError(`Unknown cost "${name}" in performanceProfile${suggestion(name, Object.keys(COSTS))}`);
  const cost = name as keyof typeof COSTS;
  const silent = runWithout(cost, comparison);
  if (silent)
    throw new InputError(
      `The setting "${silent.setting}" reported no count of ${cost} on "${silent.problem}", so they cannot be a profile's cost.`,
    );
  const costOf = (run: ComparedRun) => ((bestOnly ? run.best : run.solved) ? COSTS[cost](run) : Infinity);
  return comparison.settings.map((setting, j) => [setting, comparison.runs.map((row) => costOf(row[j]))]);
}

function checkedCosts(table: unknown): [string, number[]][] {
  const columns = isRecord(table) ? Object.entries(table) : [];
  if (columns.length === 0 || !columns.every(([, costs]) => isVector(costs) && costs.length > 0))
    throw new InputError("performanceProfile needs a comparison, or costs such as { a: [3, 5], b: [4, null] }.");
  const { length } = columns[0][1] as ArrayLike<unknown>;
  return (columns as [string, ArrayLike<unknown>][]).map(([name, costs]) => {
    if (costs.length !== length)
      throw new InputError(`The costs of "${name}" number ${costs.length}, but those of "${columns[0][0]}" ${length}.`);
    const checked = Array.from(costs, (cost, i) => {
      if (cost === null || Number.isNaN(cost)) return Infinity;
      if (typeof cost === "number" && cost > 0) return cost;
      throw new InputError(
        `Cost ${i + 1} of "${name}" must be positive, or null for a failure, not ${described(cost)}.`,
      );
    });
    return [name, checked];
  });
}

function curveOf(name: string, ratios: number[]): ProfileCurve {
  const shares = new Map([[1, 0]]);
  const rising = ratios.filter(Number.isFinite).sort((a, b) => a - b);
  rising.forEach((ratio, i) => shares.set(ratio, (i + 1) / ratios.length));
  return { name, ratios, tau: [...shares.keys()], rho: [...shares.values()] };
}

/**
 * For each method, the share ρ(τ) of the problems that it solves within τ times the least cost of any method.
 * @example performanceProfile({ ours: [3, 8, 5], theirs: [4, null, 5] })
 */
export function performanceProfile(
  results: Comparison | Costs | OrMathjs<Costs>,
  options: ProfileOptions = {},
): PerformanceProfile {
  checkKeys(options, ["cost", "bestOnly"], "performanceProfile");
  const compared = results?.kind === "comparison";
  const { cost = compared ? "iterations" : "cost", bestOnly = false } = options;
  if (typeof cost !== "string")
    throw new InputError(`The option "cost" of performanceProfile must be a string, not ${described(cost)}.`);
  if (typeof bestOnly !== "boolean" || (bestOnly && !compared))
    throw new InputError(`The option "bestOnly" of performanceProfile is true or false, and needs a comparison.`);

  const columns = compared
    ? costsOf(revived(results as Comparison), cost, bestOnly)
    : checkedCosts(plain<unknown>(results));
  const least = columns[0][1].map((_, i) => Math.min(...columns.map(([, costs]) => costs[i])));
  const ratio = (value: number, i: number) => (value === Infinity ? Infinity : value / least[i]);
  const curves = columns.map(([name, costs]) => curveOf(name, costs.map(ratio)));
  return { kind: "performanceProfile", cost, problems: least.length, curves };
}
