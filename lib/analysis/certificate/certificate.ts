import { checkCount, context, type PrecisionOptions } from "../../method/context.js";
import { doubles, type Real, type RealIn } from "../../method/numbers/arithmetic.js";
import { mapPoint, type PointLike, readPoint } from "../../method/point.js";
import { paperForm, type PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import type { WithMathjs } from "../../support/mathjs.js";
import { type Claim, pointInDoubles, positiveNumber, readSubject, type Solved } from "../arguments.js";
import {
  type Check,
  type CheckName,
  curvatureCheck,
  independenceCheck,
  REACH,
  type Refinement,
  smoothnessCheck,
  strictComplementarityCheck,
} from "./checks.js";
import { type Finding, findingsOf, inProse } from "./findings.js";
import { marginsInDigits, residualsInDigits } from "./in-digits.js";
import { examineKkt, type KktExamination, pointOf } from "./kkt-checks.js";
import { type Linearisation, linearise, maxNorm } from "./linearisation.js";
import {
  activeGradients,
  independentGradients,
  type Qualification,
  qualificationOf,
  unknownQualification,
} from "./qualification.js";
import { SaddleSystem } from "./saddle-system.js";
import { relativeSizes, type Units } from "./units.js";

export interface CertificateOptions<Digits extends number = number> extends PrecisionOptions<Digits> {
  /** The largest error of (2)-(4) at a KKT point, measured as `solve` measures it. Default 1e-6. */
  tolerance?: number;
}

/** A cᵢ or gⱼ at the refined point. A weakly active inequality has cᵢ = λᵢ = 0. */
export interface ConstraintState {
  name: string;
  role: "active" | "weakly active" | "passive" | "equation";
  value: number;
  multiplier: number;
}

/** Whether the assumptions of Theorem 2 hold at a point. */
export interface Certificate<R extends Real = number> extends Qualification {
  readonly kind: "certificate";
  problem: Problem;
  /** True if every check holds. */
  holds: boolean;
  /** True if (2), (3) and (4) hold, and not just because the multipliers grow without limit. */
  kkt: boolean;
  summary: string;
  checks: Record<CheckName, Check>;
  /** For each check that fails: the cause, and what it means for the rate. */
  findings: Finding[];
  /** The names of the active inequalities, the weakly active ones included. */
  active: string[];
  /** The inequalities, then the equations. */
  constraints: ConstraintState[];
  /** A unit vector ξ that attains the m of (6). Empty if the active constraints leave no direction. */
  direction: number[];
  /** Where (5) fails: m with the weakly active constraints left out. If positive, the point is a strict minimum. */
  strongCurvature?: number;
  /** The point at which (1), (5) and (6) were judged: a KKT point is first refined by Newton's method. */
  z: PrimalDual<R>;
  /** The digits in which they were judged. Absent for doubles. */
  digits?: number;
  /** How far Newton's method moves the point given, relative to the variables' sizes. Absent if a residual is too large. */
  step?: number;
  /** How far the refinement moved x. */
  moved: number;
  notes: string[];
}

/** A certificate, with the refined point and the indices of its active constraints and equations. */
export interface Examination {
  certificate: Certificate;
  /** With `digits`: the refined point in them, and if A is regular, its solver. */
  precise?: { z: PrimalDual<Real>; system?: Pick<SaddleSystem, "solveUnscaled"> };
  point: Linearisation;
  active: number[];
  /** Absent if the point cannot be evaluated. */
  units: Units | undefined;
}

const CLEAR_CURVATURE = 1e-4;
/** Doubles can judge the residuals down to this tolerance. */
const LEAST_TOLERANCE = 1e-10;
/** Fewer digits would resolve less than doubles do. */
const LEAST_DIGITS = 20;
/** The part of its terms below which an entry of a gradient counts as 0, at least and at most. */
const CANCELLATION = { least: 1e-8, most: 1e-4 };

const unknown = (): Check => ({ verdict: "undecided", value: NaN, scaled: NaN, threshold: NaN, blame: [] });

const allHold = (checks: object): boolean => Object.values(checks).every(({ verdict }: Check) => verdict === "holds");

/** The conditions (1), (5) and (6). */
function regularity(refinement: Refinement, side: Int32Array) {
  const { constraints, problem, z } = refinement.point;
  const active = [...constraints.keys()].filter((i) => {
    const { of, index, sign } = constraints[i].constraint;
    return i >= z.lambda.length || side[of === "row" ? problem.n + index : index] === sign;
  });
  const independence = independenceCheck(refinement, active);
  const strict = strictComplementarityCheck(refinement, active, independence.verdict === "holds");
  const { check: curvature, direction } = curvatureCheck(refinement, active, independence);
  const weak = new Set(strict.weak);
  let strongCurvature: number | undefined;
  if (weak.size > 0) {
    const strong = active.filter((i) => !weak.has(i));
    const { check } = curvatureCheck(refinement, strong, independence);
    strongCurvature = check.verdict === "holds" ? check.value : Math.min(0, check.value);
  }
  const checks = { independence, strictComplementarity: strict.check, curvature };
  const { point, probe, units } = refinement;
  const qualification =
    independence.verdict === "fails"
      ? qualificationOf(
          doubles,
          activeGradients([point, probe], active, units.balanced.variables),
          Math.min(CANCELLATION.most, Math.max(CANCELLATION.least, 100 * independence.scaled)),
        )
      : independentGradients(active.length);
  return { active, weak, checks, direction, strongCurvature, qualification };
}

function summaryOf(checks: Record<CheckName, Check>, isKkt: boolean, { multipliers }: Qualification): string {
  if (multipliers === "none")
    return "No multipliers exist here, so (2) has no solution and Theorem 2 does not apply. The point may still be an optimum.";
  if (!isKkt)
    return checks.stationarity.verdict === "undecided"
      ? "The functions or their derivatives cannot be evaluated at this point."
      : "This is not a KKT point, so the other assumptions cannot be judged here.";
  const titles: [CheckName, string][] = [
    ["independence", "independence of the gradients (1)"],
    ["strictComplementarity", "strict complementarity (5)"],
    ["curvature", "the second-order condition (6)"],
    ["smoothness", "evident smoothness (7)"],
  ];
  const lacking = titles.filter(([name]) => checks[name].verdict === "fails").map(([, title]) => title);
  if (lacking.length === 0 && titles.some(([name]) => checks[name].verdict === "undecided"))
    return "This is a KKT point to the tolerance, but Newton's method could not settle its active set, so the margins are unconfirmed; solve with a smaller tolerance.";
  return lacking.length === 0
    ? "The assumptions of Theorem 2 hold: near this strict local optimum the EPM converges with order 1.5."
    : `This is a KKT point, but Theorem 2 does not apply: it lacks ${inProse(lacking)}.`;
}

function notesOf({ problem }: Linearisation, activeCount: number, independent: boolean): string[] {
  const notes: string[] = [];
  if (independent && activeCount === problem.n)
    notes.push("This is a vertex: r + q = n. The paper asks for r + q < n in (1), but its proof does not need that.");
  if (problem.sense === "maximize") notes.push("The figures are those of minimising −f.");
  if (problem.expressions === undefined)
    notes.push("Callbacks cannot be searched for kinks, so (7) is taken on trust.");
  if (problem.approximated.length > 0)
    notes.push(
      `Finite differences gave the ${problem.approximated.join(" and the ")}, so a small margin may be their error.`,
    );
  return notes;
}

/** The verdict's point, and where Newton's method has not settled, its next step. A step that goes astray shows nothing. */
function refined(
  { given, verdict, standing, units }: KktExamination,
  tolerance: number,
): Refinement & { settled: boolean } {
  const { problem, form } = given;
  const { side, next } = standing;
  const point = linearise(problem, form, pointOf(problem, verdict.x, verdict.multipliers, side));
  if (standing.settled) return { point, probe: point, units, settled: true };
  const multipliers = verdict.multipliers.map((multiplier, b) => (b < problem.n ? multiplier : next[b]));
  const probe = linearise(problem, form, pointOf(problem, next.subarray(0, problem.n), multipliers, side));
  const isFeasible = (i: number): boolean => relativeSizes(probe, units, i).value >= -Math.sqrt(tolerance);
  const settled = probe.finite && [...form.inequalities.keys()].every(isFeasible);
  return { point, probe: settled ? probe : point, units, settled };
}

/** The point after Newton's own step, with nothing added to A. Undefined if there is none, or it goes astray. */
function afterPlainStep({ point, units }: Refinement, active: number[]): Linearisation | undefined {
  const { problem, form, z, constraints, lagrangianGradient } = point;
  const system = new SaddleSystem(point, active, units.balanced);
  if (system.factor({}) === "singular") return undefined;
  const { dx, dy } = system.solveUnscaled(
    lagrangianGradient.map((entry) => -entry),
    active.map((i) => -constraints[i].value),
  );
  if (!dx.every((move, j) => Math.abs(move) <= REACH * units.variables[j])) return undefined;
  const y = z.lambda.concat(z.nu);
  active.forEach((i, row) => (y[i] += dy[row]));
  const p = z.lambda.length;
  const next = linearise(problem, form, {
    x: z.x.map((entry, j) => entry + dx[j]),
    lambda: y.slice(0, p),
    nu: y.slice(p),
  });
  return next.finite ? next : undefined;
}

/** A request to judge in many digits. `z` is the point with all the digits that it was given in. */
interface Precision {
  digits: number;
  z: PointLike;
}

/** With the `claim` of a solve, the point is read as that solve read it. */
export function examine(
  problem: Problem,
  z: PrimalDual,
  claim?: Claim,
  tolerance = 1e-6,
  precision?: Precision,
): Examination {
  const ctx = precision && context(problem, { digits: precision.digits }, "certificate");
  const start = ctx && readPoint(ctx, precision.z);
  const found = examineKkt(problem, z, claim !== undefined, ctx ? Math.max(tolerance, LEAST_TOLERANCE) : tolerance);
  const { units, step, given = linearise(problem, paperForm(problem), z) } = found ?? {};
  let kkt = found?.kkt ?? { stationarity: unknown(), complementarity: unknown(), equations: unknown() };
  if (ctx && units && allHold(kkt) && tolerance < LEAST_TOLERANCE)
    kkt = residualsInDigits(ctx, start!, units, tolerance);
  const isKkt = allHold(kkt);
  const refinement =
    found && (isKkt ? refined(found, tolerance) : { point: given, probe: given, units: found.units, settled: false });
  let { point = given, settled = false } = refinement ?? {};
  let regular = refinement && regularity(refinement, found.standing.side);
  if (refinement && settled && !found.standing.settled && regular?.checks.independence.verdict === "holds") {
    // The verdict's step is regularised, so it hardly moves along gradients that are on their way to being dependent.
    const probe = afterPlainStep(refinement, regular.active);
    if (probe) regular = regularity({ ...refinement, probe }, found.standing.side);
  }
  let precise: Examination["precise"];
  if (ctx && regular && isKkt) {
    // Newton's method starts from the x given, which may tell apart what doubles cannot.
    const from = { ...mapPoint(point.z, ctx.ar.from), x: start!.x };
    const judged = marginsInDigits(ctx, from, regular.active, units!);
    const { curvature } = judged.checks;
    if (curvature.verdict === "fails") curvature.blame = regular.checks.curvature.blame;
    point = linearise(problem, point.form, mapPoint(judged.z, ctx.ar.toNumber));
    judged.values.forEach((value, i) => (point.constraints[i].value = ctx.ar.toNumber(value)));
    [regular, settled] = [judged, judged.settled];
    precise = { z: mapPoint(judged.z, ctx.ar.toReal), system: judged.system };
  }
  const margins = regular?.checks ?? {
    independence: unknown(),
    strictComplementarity: unknown(),
    curvature: unknown(),
  };
  // Where multipliers do not exist, they grow at each step and ∇²L with them, so its drift hides even a clear margin.
  const { independence, curvature } = margins;
  if (independence.verdict === "fails" && curvature.verdict === "fails" && curvature.scaled > CLEAR_CURVATURE)
    Object.assign(curvature, { verdict: "undecided", blame: [] });
  // The margins of a doubtful active set prove nothing, but an exact dependence among its gradients stands.
  const stands = (check: Check) => settled || (isKkt && check === margins.independence && check.verdict === "fails");
  for (const check of Object.values(margins))
    if (!stands(check)) Object.assign(check, { verdict: "undecided", blame: [] });
  const qualification =
    regular && independence.verdict !== "undecided" ? regular.qualification : unknownQualification();
  // (5) and (6) speak of the multipliers.
  if (qualification.multipliers === "none")
    for (const check of [margins.strictComplementarity, curvature])
      Object.assign(check, { verdict: "undecided", blame: [] });
  const checks = { ...kkt, ...margins, smoothness: smoothnessCheck(point, units, tolerance) };

  const active = regular?.active ?? [];
  const isActive = new Set(active);
  const constraints = point.constraints.map(({ constraint: { name }, value, multiplier }, i): ConstraintState => {
    const inequality = settled && regular?.weak.has(i) ? "weakly active" : isActive.has(i) ? "active" : "passive";
    return { name, role: i < z.lambda.length ? inequality : "equation", value, multiplier };
  });
  const strongCurvature = settled ? regular?.strongCurvature : undefined;
  const certificate: Certificate = {
    kind: "certificate",
    problem,
    holds: allHold(checks),
    kkt: isKkt && qualification.multipliers !== "none",
    summary: summaryOf(checks, isKkt, qualification),
    checks,
    ...qualification,
    findings: findingsOf({ checks, strongCurvature, step, ...qualification }),
    active: constraints.filter(({ role }) => role === "active" || role === "weakly active").map(({ name }) => name),
    constraints,
    direction: regular?.direction ?? [],
    strongCurvature,
    z: point.z,
    ...(ctx && { digits: ctx.ar.digits }),
    step,
    moved: maxNorm(point.z.x.map((entry, j) => entry - z.x[j])),
    notes: notesOf(point, active.length, checks.independence.verdict !== "fails" && isKkt),
  };
  return { certificate, point, active, units, precise };
}

/**
 * Do the assumptions of Theorem 2 hold? Checks the KKT conditions (2)-(4), independence (1), strict complementarity
 * (5), the second-order condition (6) and smoothness (7), each with its margin. Sparse, so any size will do.
 * @example certificate(solve(gallery.hs071)).holds; // true
 */
export function certificate<Digits extends number = never>(
  solution: Solved,
  options?: WithMathjs<CertificateOptions<Digits>>,
): Certificate<RealIn<Digits>>;
export function certificate<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options?: WithMathjs<CertificateOptions<Digits>>,
): Certificate<RealIn<Digits>>;
export function certificate(subject: Solved | Problem, ...rest: unknown[]): Certificate<Real> {
  const [problem, z, options, claim] = readSubject("certificate", subject, rest);
  checkKeys(options, ["tolerance", "digits"], "certificate");
  const { tolerance = 1e-6, digits } = options as CertificateOptions;
  positiveNumber(tolerance, `"tolerance" in certificate`);
  checkCount(digits, LEAST_DIGITS, LIMITS.digits, "digits", "certificate");
  if (digits !== undefined && problem.n > LIMITS.certificateVariables)
    throw new InputError(
      `With digits, certificate takes up to ${LIMITS.certificateVariables} variables, and this problem has ${problem.n}; leave the option out.`,
    );
  return longRunning(() => {
    const precision = digits === undefined ? undefined : { digits, z };
    const { certificate, precise } = examine(
      problem,
      pointInDoubles(problem, z, "certificate"),
      claim,
      tolerance,
      precision,
    );
    return precision ? { ...certificate, z: precise?.z ?? mapPoint(certificate.z, String) } : certificate;
  });
}
