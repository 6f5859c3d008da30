import { checkCount, type Context, type PrecisionOptions } from "../../method/context.js";
import { doubles, type Real, type RealIn } from "../../method/numbers/arithmetic.js";
import { type GivenPoint, type PointLike, readPoint } from "../../method/point.js";
import { paperForm, type PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { readSubject, type Solved } from "../arguments.js";
import { type Enclosure, shortBound, UP } from "../intervals/intervals.js";
import { BoxFunctions } from "./box-functions.js";
import { proveSolution, type Refusal, type SolutionProof, type VerificationStep } from "./solution-proof.js";

/** What interval arithmetic proves of a solution. Unless `proved`, the lists are empty and nothing is claimed. */
export interface Verification<R extends Real = number> {
  readonly kind: "verification";
  problem: Problem;
  /** The box of `x`, `lambda` and `nu` holds exactly one solution of (2)-(4), and (1), (5) and (6) hold there. */
  proved: boolean;
  /** What was proved, or what stood in the way. */
  reason: string;
  /** The step of the proof that failed. */
  failed?: VerificationStep;
  x: Enclosure<R>[];
  lambda: Enclosure<R>[];
  nu: Enclosure<R>[];
  /** In the user's sign. */
  objective: Enclosure<R>;
  /** A lower bound on the m of (6). It is infinite at a vertex, where no direction is free, and NaN if not proved. */
  m: number;
  /** The names of the active inequalities. */
  active: string[];
  /** An upper bound on ‖x − x*‖∞ for the x that was given. */
  distance: number;
  /** The digits in which the proof was made or last tried. Absent for doubles. */
  workingDigits?: number;
}

/** A proof is about the point given, so Newton's method may move a variable by only this part of max(1, |xⱼ|). */
const REACH = 0.1;

/** The point as it was given, with all its digits, once `readPoint` has checked it. */
function startOf(problem: Problem, z: PointLike, place: string): PrimalDual<Real> {
  const ar = { ...doubles, from: (value: Real) => value, isFinite: (value: Real) => Number.isFinite(Number(value)) };
  return readPoint({ ar, place, problem, form: paperForm(problem) } as unknown as Context<Real>, z as GivenPoint);
}

/** Throws if the order n + p + q is above the limit. */
export function checkOrder(problem: Problem, limit: number, place: string): void {
  const form = problem.n > limit ? undefined : paperForm(problem);
  const order = problem.n + (form ? form.inequalities.length + form.equations.length : 0);
  if (order > limit)
    throw new InputError(
      `${place} works with dense matrices of order n + p + q up to ${limit}, and this problem has ${form ? "" : "at least "}${order}; certificate takes any size.`,
    );
}

export interface Verified {
  verification: Verification<Real>;
  /** Present if it is proved. */
  proof?: SolutionProof<unknown> & { functions: BoxFunctions };
}

/** `verify` for a checked subject. */
export function verified(
  place: string,
  subject: Solved | Problem,
  problem: Problem,
  z: PointLike,
  { digits, reach }: { digits?: number; reach: number },
): Verified {
  const start = startOf(problem, z, place);
  const refused = ({ failed, reason }: Refusal, workingDigits?: number): Verified => ({
    verification: {
      kind: "verification",
      problem,
      proved: false,
      reason: `Nothing is proved: ${reason}.`,
      failed,
      ...{ x: [], lambda: [], nu: [], m: NaN, active: [], distance: NaN },
      objective: digits === undefined ? [-Infinity, Infinity] : ["-Infinity", "Infinity"],
      ...(workingDigits && { workingDigits }),
    },
  });
  if (!problem.expressions)
    return refused({
      failed: "smoothness",
      reason: "callbacks cannot compute with intervals; state the problem with formulas",
    });

  const functions = new BoxFunctions(problem);
  const { inequalities, objectiveSign } = functions.form;
  const names = subject.kind === "solution" ? new Set(subject.active) : undefined;
  const active = names && [...inequalities.keys()].filter((i) => names.has(inequalities[i].name));
  const proof = proveSolution({ functions, start, active, digits, reach });
  if (proof.failed) return refused(proof, proof.digits);

  const { ia, rows, objective, m } = proof;
  const [n, p] = [problem.n, inequalities.length];
  const box = proof.z.map((range) => ia.written(range, digits));
  const verification: Verification<Real> = {
    kind: "verification",
    problem,
    proved: true,
    reason: `The box holds exactly one solution of (2)-(4), and (1), (5) and (6) hold there, so it is a strict local ${objectiveSign > 0 ? "minimum" : "maximum"}.`,
    x: box.slice(0, n),
    lambda: box.slice(n, n + p),
    nu: box.slice(n + p),
    objective: ia.written(objectiveSign > 0 ? objective : ia.neg(objective), digits),
    m,
    active: rows.filter((row) => row < p).map((row) => inequalities[row].name),
    distance: shortBound(Math.max(...start.x.map((given, j) => ia.size(ia.sub(proof.z[j], ia.decimal(given))))), 2, UP),
    ...(proof.digits && { workingDigits: proof.digits }),
  };
  return { verification, proof: { ...proof, functions } };
}

/**
 * Proves, in interval arithmetic, that a small box beside a computed solution holds exactly one true solution, and that
 * this is a strict local minimum which meets the paper's assumptions. It goes to more digits where doubles are too few.
 * @example verify(solve(gallery.hs071)).x[1]
 * @example verify(gallery.disc, gallery.disc.z, { digits: 50 }).objective
 */
export function verify<Digits extends number = never>(
  solution: Solved,
  options?: PrecisionOptions<Digits>,
): Verification<RealIn<Digits>>;
export function verify<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  options?: PrecisionOptions<Digits>,
): Verification<RealIn<Digits>>;
export function verify(subject: Solved | Problem, ...rest: unknown[]): Verification<Real> {
  const [problem, z, options] = readSubject("verify", subject, rest);
  checkKeys(options, ["digits"], "verify");
  const { digits } = options as PrecisionOptions;
  checkCount(digits, 5, LIMITS.digits, "digits", "verify");
  if (digits === undefined) checkOrder(problem, LIMITS.verifyOrder, "verify");
  else checkOrder(problem, LIMITS.lemmaOrder, "With digits, verify");
  return longRunning(() => verified("verify", subject, problem, z, { digits, reach: REACH }).verification);
}
