import type { PointLike } from "../../method/point.js";
import { dualsOf, type PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { type Claim, pointInDoubles, readSubject, type Solved } from "../arguments.js";
import { type Certificate, type Examination, examine } from "../certificate/certificate.js";
import { listed } from "../certificate/findings.js";
import { maxNorm, slopeAlong } from "../certificate/linearisation.js";
import { REGULARISATION, SaddleSystem } from "../certificate/saddle-system.js";
import { chosenParameters, parameterName } from "./chosen-parameters.js";
import { differencedDerivatives, exactDerivatives, type ParameterDerivatives } from "./parameter-derivatives.js";

export interface SensitivityOptions {
  /** The parameters to differentiate by: numbers, entries such as "mu[2]", or whole arrays. Default: all. */
  parameters?: readonly string[];
}

/** The parameter value at which, to first order, a constraint joins or leaves the active set. */
export interface Breakpoint {
  at: number;
  constraint: string;
  becomes: "active" | "passive";
}

/** The derivatives of a solution by one parameter. Each field is the derivative of the solution's field of that name. */
export interface ParameterSensitivity {
  /** With this, `valuesOf` and `dualsOf` read the derivatives of an indexed model as they read a solution. */
  problem: Problem;
  name: string;
  /** The parameter's own value. */
  value: number;
  objective: number;
  x: number[];
  values: Record<string, number>;
  duals: number[];
  boundDuals: number[];
  /** In the paper's form. */
  lambda: number[];
  nu: number[];
  /** Estimates of the nearest changes of the active set, as the parameter falls and as it rises. */
  below?: Breakpoint;
  above?: Breakpoint;
}

/** How a solution moves with the problem's parameters. */
export interface Sensitivity {
  readonly kind: "sensitivity";
  problem: Problem;
  /** By parameter name. A derivative that does not exist is NaN. */
  by: Record<string, ParameterSensitivity>;
  /** True if the assumptions hold, so that the solution is a differentiable function of the parameters. */
  reliable: boolean;
  warnings: string[];
  /** False if the derivatives by the parameters came from finite differences. */
  exact: boolean;
  certificate: Certificate;
}

/** Above this relative residual, the differentiated KKT system has no solution. */
const INCONSISTENT = 1e-6;
/** A slope this far below the largest is rounding, and predicts no breakpoint. */
const NEGLIGIBLE_SLOPE = 1e-12;

/** The ratio test: where the first multiplier or slack reaches zero, each way. */
function breakpoints(
  { point, certificate }: Examination,
  partial: ParameterDerivatives,
  derivative: { x: number[]; lambda: number[]; value: number },
): { below?: Breakpoint; above?: Breakpoint } {
  const found: { below?: Breakpoint; above?: Breakpoint } = {};
  const negligible = NEGLIGIBLE_SLOPE * Math.max(maxNorm(derivative.x), maxNorm(derivative.lambda));
  derivative.lambda.forEach((multiplierSlope, i) => {
    const { role, name, value, multiplier } = certificate.constraints[i];
    const passive = role === "passive";
    const slope = passive ? slopeAlong(point.constraints[i], derivative.x) + partial.constraints[i] : multiplierSlope;
    if (!(Math.abs(slope) > negligible)) return;
    const at = derivative.value - (passive ? value : multiplier) / slope;
    const side = slope > 0 ? "below" : "above";
    const nearest = found[side]?.at ?? Infinity;
    // A symmetric model has ties, which go to the first constraint rather than to rounding.
    if (Math.abs(at - derivative.value) < (1 - 1e-6) * Math.abs(nearest - derivative.value))
      found[side] = { at, constraint: name, becomes: passive ? "active" : "passive" };
  });
  return found;
}

/** Differentiates (53)-(55) by one parameter: A · dz = −(the partial derivatives). */
function differentiate(
  examination: Examination,
  system: Pick<SaddleSystem, "solveUnscaled"> | undefined,
  parameter: number,
  partial: ParameterDerivatives,
): ParameterSensitivity {
  const { point, active } = examination;
  const { problem, form, constraints } = point;
  const top = partial.lagrangianGradient.map((entry) => -entry);
  const found = system?.solveUnscaled(
    top,
    active.map((i) => -partial.constraints[i]),
  );
  const solved = found && found.residual <= INCONSISTENT ? found : undefined;
  const x = problem.variables.map((_, j) => solved?.dx[j] ?? NaN);
  const y = constraints.map((): number => (solved ? 0 : NaN));
  if (solved) active.forEach((i, row) => (y[i] = solved.dy[row]));

  // The envelope theorem: the optimal value's derivative is the partial derivative of L.
  const envelope = active.reduce(
    (sum, i) => sum - constraints[i].multiplier * partial.constraints[i],
    partial.objective,
  );
  const p = form.inequalities.length;
  const multipliers = { lambda: y.slice(0, p), nu: y.slice(p) };
  const derivative = {
    problem,
    name: parameterName(problem, parameter),
    value: problem.parameterValues[parameter],
    objective: solved ? form.objectiveSign * envelope + 0 : NaN,
    x,
    values: Object.fromEntries(problem.variables.map((name, j) => [name, x[j]])),
    ...dualsOf(problem, multipliers),
    ...multipliers,
  };
  return { ...derivative, ...breakpoints(examination, partial, derivative) };
}

function warningsOf({ checks, kkt, summary }: Certificate): string[] {
  if (!kkt) return [summary];
  const warnings = {
    independence: `The gradients of ${listed(checks.independence.blame)} are dependent, so the multipliers are not unique, and their derivatives are one choice among many.`,
    strictComplementarity: `The solution has a corner here: these are the one-sided derivatives that keep ${listed(checks.strictComplementarity.blame)} active.`,
    curvature:
      Math.abs(checks.curvature.scaled) < THIN_MARGIN
        ? "The second-order condition (6) fails, or its margin is too thin for doubles to show, so the derivatives may be far off. If the problem is only ill-conditioned, centre and scale its data."
        : "The second-order condition (6) fails, so the optimum may jump, split or vanish as a parameter moves.",
    smoothness: "The point lies on a kink, so these are the derivatives of one smooth piece.",
  };
  const failures = Object.entries(warnings).flatMap(([name, warning]) =>
    checks[name as keyof typeof warnings].verdict === "fails" ? [warning] : [],
  );
  return failures.length === 0 && Object.values(checks).some(({ verdict }) => verdict === "undecided")
    ? [summary]
    : failures;
}

/** The ranges whose two limits are equal at these parameter values, but need not stay so. */
function closedRanges(problem: Problem): string[] {
  const { constraints, rowLower, rowUpper, expressions, variables, lower, upper, following } = problem;
  const differ = (i: number) => (expressions?.rowLowerNodes?.[i] ?? -1) !== (expressions?.rowUpperNodes?.[i] ?? -1);
  return [
    ...constraints.filter((_, i) => rowLower[i] === rowUpper[i] && differ(i)),
    ...variables.filter((_, j) => lower[j] === upper[j] && following?.lower[j] !== following?.upper[j]),
  ];
}

/** Doubles leave few digits in a solution with A if a scaled margin of (1) or (6) is below this. */
const THIN_MARGIN = 1e-8;
/** A problem in formulas up to this order n + p + q is then examined again, in these digits. */
const SMALL_ORDER = 40;
const DIGITS = 50;

/** The examination in doubles, or in many digits if A is regular in those and too ill-conditioned for doubles. */
function examined(problem: Problem, z: PrimalDual, claim: Claim | undefined): Examination {
  const inDoubles = examine(problem, z, claim);
  const { kkt, checks, constraints } = inDoubles.certificate;
  const isThin = [checks.independence, checks.curvature].some(({ scaled }) => Math.abs(scaled) < THIN_MARGIN);
  if (!kkt || !isThin || !problem.expressions || problem.n + constraints.length > SMALL_ORDER) return inDoubles;
  const inDigits = examine(problem, z, claim, undefined, { digits: DIGITS, z });
  return inDigits.precise?.system ? inDigits : inDoubles;
}

function systemOf({ certificate, point, active, units }: Examination): SaddleSystem | undefined {
  if (!certificate.kkt || !units) return undefined;
  const { independence, curvature } = certificate.checks;
  const system = new SaddleSystem(point, active, units.balanced);
  const regular = independence.verdict !== "fails" && curvature.verdict !== "fails";
  system.factor({ regularisation: regular ? 0 : REGULARISATION });
  return system;
}

function sensitivityAt(problem: Problem, z: PrimalDual, claim: Claim | undefined, chosen: number[]): Sensitivity {
  const examination = examined(problem, z, claim);
  const { certificate, point } = examination;
  const system = examination.precise?.system ?? systemOf(examination);

  const { derivatives, kinks } = problem.expressions
    ? exactDerivatives(point, problem.expressions, chosen)
    : { derivatives: chosen.map((parameter) => differencedDerivatives(point, parameter)), kinks: [] };
  const results = chosen.map((parameter, i) => differentiate(examination, system, parameter, derivatives[i]));

  const warnings = warningsOf(certificate);
  if (kinks.length > 0 && certificate.checks.smoothness.verdict === "holds")
    warnings.push(`A parameter lies on the kink of ${kinks[0]}, so its derivatives are those of one smooth piece.`);
  const closed = closedRanges(problem);
  if (closed.length > 0)
    warnings.push(
      `The limits of ${listed(closed)} coincide, and these derivatives treat that as an equation at one of them.`,
    );
  const missing = results.filter(({ objective }) => Number.isNaN(objective)).map(({ name }) => name);
  if (system && missing.length > 0)
    warnings.push(
      `There is no derivative by ${listed(missing)}: the differentiated KKT system has no finite solution.`,
    );
  return {
    kind: "sensitivity",
    problem,
    by: Object.fromEntries(results.map((result) => [result.name, result])),
    reliable: warnings.length === 0,
    warnings,
    exact: problem.expressions !== undefined,
    certificate,
  };
}

/**
 * The derivatives of x*, the multipliers and the optimal value by the problem's parameters, from one sparse
 * factorisation of the KKT system. `sensitivity(r).by.a.values.x` is the derivative of x by a.
 * @example sensitivity(solve(gallery.hs071)).by.a.objective; // 0.552…
 */
export function sensitivity(solution: Solved, options?: SensitivityOptions): Sensitivity;
export function sensitivity(problem: Problem, z: PointLike, options?: SensitivityOptions): Sensitivity;
export function sensitivity(subject: Solved | Problem, ...rest: unknown[]): Sensitivity {
  const [problem, z, options, claim] = readSubject("sensitivity", subject, rest);
  checkKeys(options, ["parameters"], "sensitivity");
  const chosen = chosenParameters(problem, (options as SensitivityOptions).parameters);
  return longRunning(() => sensitivityAt(problem, pointInDoubles(problem, z, "sensitivity"), claim, chosen));
}
