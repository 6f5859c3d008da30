import { Matrix } from "ml-matrix";
import { described, isRecord } from "../../model/checks.js";
import type { Expression } from "../../model/indexed/expression.js";
import { familiesOf } from "../../model/indexed/family-names.js";
import { paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { Functions, holding, quantityOf, type SparseVector } from "../../model/quantities.js";
import { entryName } from "../../model/shapes.js";
import type { Solution } from "../../solver/result/solution.js";
import { checkKeys, InputError, suggestion } from "../../support/errors.js";
import { host, longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { once } from "../../support/once.js";
import { claimsOptimum } from "../../support/words.js";
import { listed } from "../certificate/findings.js";
import { dot } from "../certificate/linearisation.js";
import { estimateOf, type Assumption, type Estimate } from "./estimate.js";
import { isQuadratic, profileInterval, type Subject } from "./profile.js";
import { twoSidedQuantile } from "./quantiles.js";

export interface UncertaintyOptions {
  /** The objective is a log-likelihood that is maximised, or its negative that is minimised. Default: a sum of squares. */
  likelihood?: boolean;
  /** The weights are 1/σ² of known errors, so the objective is χ². Default: the residuals give the size of the errors. */
  absolute?: boolean;
  /** The coverage of the intervals. Default 0.95. */
  level?: number;
  /** Further quantities, as in `{ halfLife: "log(2) / k" }`. A list of formulas names each by its text. */
  of?: Readonly<Record<string, string | Expression>> | readonly string[];
  /** Find profile intervals too, by solving again: for all the quantities, or for those named. */
  profile?: boolean | readonly string[];
}

/** How sure a fit is. Each record has the variables by name, and then the quantities of the option `of`. */
export interface Uncertainty {
  readonly kind: "uncertainty";
  readonly problem: Problem;
  /** The solution, refined by Newton's method, so that the solver's tolerance does not shift the intervals. */
  readonly x: number[];
  readonly assumption: Assumption;
  readonly level: number;
  readonly values: Record<string, number>;
  /** Standard errors: NaN on a bound, where there is none; 0 for what is fixed; Infinity for what is not determined. */
  readonly errors: Record<string, number>;
  /** The value ± `quantile` standard errors. */
  readonly intervals: Record<string, [number, number]>;
  /** The profile intervals that were asked for. An end is infinite if the data set no limit there. */
  readonly profiles: Record<string, [number, number]>;
  readonly states: Record<string, "free" | "on a bound" | "fixed" | "not determined">;
  /** The quantities whose errors are too lopsided for `intervals`, so that a profile interval is better. */
  readonly lopsided: string[];
  /** In the order of `problem.variables`. */
  readonly covariance: Matrix;
  readonly correlation: Matrix;
  /** Of Student's distribution where the residuals give the size of the errors, and otherwise of the normal one. */
  readonly quantile: number;
  /** For least squares: the weighted residuals, their count less the directions that they determine, and their size. */
  readonly residuals?: number[];
  readonly degreesOfFreedom?: number;
  readonly sigma?: number;
  /** The active inequalities and bounds, which all the figures take for equations. */
  readonly active: string[];
  readonly warnings: string[];
}

/** Of more quantities than this, only the first variables and formulas are tested for lopsided errors. */
const MOST_TESTED = 40;

/** An error below this part of its value belongs to a fit that is exact but for rounding, and has no shape to test. */
const NEGLIGIBLE = 1e-7;
const ROUNDING = 1e-14;

const estimates = new WeakMap<Uncertainty, Estimate>();

function scatterOf({ spread, sigma }: Estimate, gradient: SparseVector) {
  const { state, error } = spread.scatterOf(gradient);
  return { state, error: state === "free" && error > 0 ? sigma * error : error };
}

/** The standard errors of functions with these gradients. */
export function errorsOf(result: Uncertainty, gradients: readonly SparseVector[]): number[] {
  const estimate = estimates.get(result);
  if (!estimate) throw new InputError("Bands need the result of uncertainty itself, and not a copy of it.");
  return gradients.map((gradient) => scatterOf(estimate, gradient).error);
}

function checkArguments(solution: Solution, options: UncertaintyOptions): void {
  if (solution?.kind !== "solution")
    throw new InputError(`uncertainty takes a solution from solve, not ${described(solution)}.`);
  checkKeys(options, ["likelihood", "absolute", "level", "of", "profile"], "uncertainty");
  const { likelihood, absolute, level = 0.95, of = [], profile = false } = options;
  const refuse = (key: keyof UncertaintyOptions, wanted: string) =>
    new InputError(`"${key}" in uncertainty must be ${wanted}, not ${described(options[key])}.`);
  for (const key of ["likelihood", "absolute"] as const)
    if (typeof (options[key] ?? false) !== "boolean") throw refuse(key, "true or false");
  if (likelihood && absolute)
    throw new InputError(`"absolute" in uncertainty is for least squares, and not for a likelihood.`);
  if (typeof level !== "number" || !(level > 0 && level < 1)) throw refuse("level", "between 0 and 1, such as 0.95");
  if (!Array.isArray(of) && !isRecord(of)) throw refuse("of", `formulas by name, such as { halfLife: "log(2) / k" }`);
  if (typeof profile !== "boolean" && !Array.isArray(profile))
    throw refuse("profile", "true, false or a list of names");
  if (["infeasible", "unbounded", "error"].includes(solution.status))
    throw new InputError(`uncertainty needs a fit, but this solve ended with the status "${solution.status}".`);
  const { n } = solution.problem;
  if (n === 0 || n > LIMITS.uncertainVariables)
    throw new InputError(
      `uncertainty takes from 1 to ${LIMITS.uncertainVariables} variables, but the problem has ${n}.`,
    );
}

function variablesOf(problem: Problem): Subject[] {
  return problem.variables.map((name, j) => ({
    name,
    gradient: { columns: [j], gradient: [1] },
    range: [problem.lower[j], problem.upper[j]],
    valueAt: (x) => x[j],
    heldAt: (value) =>
      problem.with({
        bounds: Array.from(problem.lower, (low, k) => (k === j ? [value, value] : [low, problem.upper[k]])),
      }),
  }));
}

function formulasOf({ problem, x }: Estimate, of: NonNullable<UncertaintyOptions["of"]>): Subject[] {
  const entries = Array.isArray(of) ? of.map((text) => [`${text}`, text]) : Object.entries(of);
  return entries.flatMap(([name, given]) => {
    const quantity = quantityOf(problem, given, `the quantity "${name}" of uncertainty`);
    const functions = new Functions(problem, quantity);
    const values = functions.values(x);
    return functions.gradients(x).map((gradient, k): Subject => {
      const entry = entryName({ name, shape: quantity.shape }, k);
      if (problem.variables.includes(entry))
        throw new InputError(
          `"${entry}" in "of" of uncertainty is the name of a variable, which has its error already.`,
        );
      if (!Number.isFinite(values[k]))
        throw new InputError(`The quantity "${entry}" of uncertainty is ${values[k]} at this solution.`);
      const held = once(() => holding(problem, entry, quantity.graph, quantity.nodes[k]));
      return {
        name: entry,
        gradient,
        range: [-Infinity, Infinity],
        valueAt: (at) => functions.values(at)[k],
        heldAt: problem.expressions && ((value) => held()(value)),
      };
    });
  });
}

/** The subjects that the option `profile` names, one by one or by their array. */
function profiled(subjects: Subject[], profile: UncertaintyOptions["profile"]): Subject[] {
  if (!Array.isArray(profile)) return profile ? subjects.filter(({ heldAt }) => heldAt) : [];
  const names = subjects.map(({ name }) => name);
  const picked = profile.flatMap((name) => {
    const members = subjects.filter((subject) => subject.name === name || subject.name.startsWith(`${name}[`));
    if (members.some(({ heldAt }) => !heldAt))
      throw new InputError(
        `For a problem given by callbacks, only variables have profiles, and "${name}" is a formula.`,
      );
    if (members.length > 0) return members;
    const known = familiesOf(names).map((family) => family.name);
    throw new InputError(`Unknown name ${described(name)} in "profile" of uncertainty${suggestion(`${name}`, known)}`);
  });
  return [...new Set(picked)];
}

/** The covariance and the correlations. A variable that is held has zeros in the first, and NaN in the second. */
function matricesOf(estimate: Estimate, variables: Subject[]): { covariance: Matrix; correlation: Matrix } {
  const scatters = variables.map(({ gradient }) => estimate.spread.scatterOf(gradient));
  const units = variables.map(({ gradient }, j) =>
    estimate.spread.loadings(gradient).map((entry) => (scatters[j].state === "free" ? entry / scatters[j].error : NaN)),
  );
  const matrix = (entry: (i: number, j: number) => number) =>
    new Matrix(variables.map((_, i) => variables.map((_, j) => entry(i, j))));
  const isFree = (j: number) => scatters[j].state === "free";
  const correlation = matrix((i, j) => (!isFree(i) || !isFree(j) ? NaN : i === j ? 1 : dot(units[i], units[j])));
  const errors = scatters.map(({ error }) => estimate.sigma * error);
  const covariance = matrix((i, j) => {
    if (scatters[i].state === "held" || scatters[j].state === "held") return 0;
    return i === j && !isFree(i) ? Infinity : errors[i] * errors[j] * correlation.get(i, j);
  });
  return { covariance, correlation };
}

function warningsOf(solution: Solution, estimate: Estimate, states: Uncertainty["states"], active: string[]): string[] {
  const those = (state: string) => Object.keys(states).filter((name) => states[name] === state);
  const [undetermined, bounded] = [those("not determined"), those("on a bound")];
  return [
    !claimsOptimum(solution) &&
      `The solve ended with the status "${solution.status}", and these figures hold only at an optimum.`,
    estimate.spread.isSaddle && "The likelihood rises along some direction here, so this point is not its maximum.",
    estimate.sigma === Infinity &&
      "There are no more residuals than fitted variables, so nothing is left to show the size of the errors. If the weights give it, say { absolute: true }.",
    undetermined.length > 0 &&
      `The data do not determine ${listed(undetermined)}: to second order, other values fit as well.`,
    bounded.length > 0 &&
      `On a bound there is no standard error, so only a profile interval can say how sure ${listed(bounded)} ${bounded.length > 1 ? "are" : "is"}.`,
    active.length > 0 &&
      `The errors take ${listed(active)} to hold exactly, and are too small if other data could leave that limit.`,
  ].filter((warning) => warning !== false);
}

function uncertaintyOf(solution: Solution, options: UncertaintyOptions): Uncertainty {
  const { likelihood, absolute, level = 0.95, of = [] } = options;
  const { problem } = solution;
  const assumption = likelihood ? "likelihood" : absolute ? "known errors" : "least squares";
  const estimate = estimateOf(solution, assumption);
  const { spread, sigma, residuals } = estimate;
  const degreesOfFreedom = residuals && residuals.length - spread.rank;
  const quantile =
    sigma === Infinity
      ? Infinity
      : twoSidedQuantile(level, assumption === "least squares" ? degreesOfFreedom! : Infinity);

  const [variables, formulas] = [variablesOf(problem), formulasOf(estimate, of)];
  const subjects = [...variables, ...formulas];
  const chosen = profiled(subjects, options.profile);
  const equations = new Set(paperForm(problem).equations.map(({ name }) => name));
  const inequalities = estimate.active.filter(({ constraint }) => !equations.has(constraint.name));
  const onlyEquations = once(() =>
    estimate.spreadUnder(estimate.active.filter((each) => !inequalities.includes(each))),
  );
  const figures = new Map(
    subjects.map((subject) => {
      const { state, error } = scatterOf(estimate, subject.gradient);
      const isBounded =
        state === "held" && inequalities.length > 0 && onlyEquations().scatterOf(subject.gradient).state !== "held";
      const word = isBounded
        ? "on a bound"
        : ({ free: "free", held: "fixed", undetermined: "not determined" } as const)[state];
      return [subject, { value: subject.valueAt(estimate.x), error: isBounded ? NaN : error, state: word } as const];
    }),
  );
  type Figures = NonNullable<ReturnType<typeof figures.get>>;
  const byName = <T>(read: (figures: Figures) => T) =>
    Object.fromEntries(subjects.map((subject) => [subject.name, read(figures.get(subject)!)]));
  const states = byName(({ state }) => state);
  const active = inequalities.map(({ constraint }) => constraint.name);
  const warnings = new Set(warningsOf(solution, estimate, states, active));

  // A variable that is 0 has no size to compare its error with, so the others have to show that the fit is exact.
  const parts = estimate.x.map((value, j) => (sigma * spread.scales[j]) / Math.abs(value));
  const isExact = parts.every((part) => part <= NEGLIGIBLE) || parts.some((part) => part <= ROUNDING);
  const lopsided = [...variables.slice(0, MOST_TESTED), ...formulas.slice(0, MOST_TESTED)].filter((subject) => {
    const { value, error } = figures.get(subject)!;
    return (
      !isExact && error > NEGLIGIBLE * Math.abs(value) && error < Infinity && !isQuadratic(estimate, subject, quantile)
    );
  });

  const profiles = chosen.map((subject, done): [string, [number, number]] => {
    host.progress?.({ task: "uncertainty", done, total: chosen.length });
    const { value, error, state } = figures.get(subject)!;
    if (state === "fixed" || sigma === 0) return [subject.name, [value, value]];
    if (isExact && state === "free") return [subject.name, [value - quantile * error, value + quantile * error]];
    if (sigma === Infinity) return [subject.name, subject.range];
    const { columns, gradient } = subject.gradient;
    const alone = sigma * Math.hypot(...Array.from(columns, (j, e) => gradient[e] * spread.scales[j]));
    const step = quantile * ([error, alone, Math.abs(value)].find((size) => size > 0 && size < Infinity) ?? 1);
    return [subject.name, profileInterval(estimate, subject, quantile, step, (warning) => warnings.add(warning))];
  });

  const result: Uncertainty = {
    kind: "uncertainty",
    problem,
    x: estimate.x,
    assumption,
    level,
    values: byName(({ value }) => value),
    errors: byName(({ error }) => error),
    intervals: byName(({ value, error }) =>
      error === 0 ? [value, value] : [value - quantile * error, value + quantile * error],
    ),
    profiles: Object.fromEntries(profiles),
    states,
    lopsided: lopsided.map(({ name }) => name),
    ...matricesOf(estimate, variables),
    quantile,
    ...(residuals && { residuals, degreesOfFreedom, sigma }),
    active,
    warnings: [...warnings],
  };
  estimates.set(result, estimate);
  return result;
}

/**
 * How sure a fit is: standard errors, the covariance and intervals, of least squares or of a likelihood.
 * `plotFit` draws its bands.
 * @example
 * const parameters = { t: [0, 1, 2, 3, 4], y: [2.02, 1.19, 0.75, 0.44, 0.28] };
 * const r = solve(problem({ minimize: "sum((a * exp(-k * t) - y)^2)", parameters, start: { a: 1, k: 1 } }));
 * uncertainty(r, { of: { halfLife: "log(2) / k" } }).errors.halfLife;
 */
export function uncertainty(solution: Solution, givenOptions: WithMathjs<UncertaintyOptions> = {}): Uncertainty {
  const options = plain<UncertaintyOptions>(givenOptions);
  checkArguments(solution, options);
  return longRunning(() => uncertaintyOf(solution, options));
}
