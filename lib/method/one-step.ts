// One step, laid open: its matrices, its direction and what it did to the merit.
import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import { longRunning } from "../support/host.js";
import { plainOptions, type WithMathjs } from "../support/mathjs.js";
import { once } from "../support/once.js";
import type { Context } from "./context.js";
import { negativeMultipliers, type Obstacle } from "./diagnosis.js";
import * as formulas from "./formulas.js";
import type { LabelledMatrix } from "./labelled-matrix.js";
import { Halt, sparseOf } from "./language/value.js";
import { labelledM, labelledN, labelledSystem } from "./matrices.js";
import { algebraOf, type Square } from "./numbers/algebra.js";
import type { Real, RealIn } from "./numbers/arithmetic.js";
import { allFinite } from "./numbers/dense.js";
import { type Sparse, toRows } from "./numbers/sparse.js";
import { flatten, mapPoint, type PointLike, readPoint, shapedLike } from "./point.js";
import { realsOf, type Run } from "./run.js";
import { measure, type Measured, type PointValues, pointValues } from "./step.js";
import { methodContext, Stepper, STEPPER_KEYS, type StepOptions, type Taken } from "./stepper.js";

/** One step (25)-(27). The objective, c, g, merit and terms are those at z; `after` has them at `next`. */
export interface Step<R extends Real = number> extends PointValues<R> {
  readonly kind: "step";
  problem: Problem;
  options: StepOptions;
  /** "epm", or the name of another method. */
  method: string;
  /** The name of ψ. */
  psi: string;
  /** Unless this is "ok" or "zeroMerit", the direction and the next point are NaN. */
  status: "ok" | Obstacle;
  message: string;
  /** What the step went through with although the paper assumes otherwise, such as a negative λ. */
  notes: string[];
  z: PrimalDual<R>;
  /** The largest, if each row has its own. For a method that uses no k, that of (24). */
  k: R;
  /** Each row's k, if they differ: the inequalities, then the equations. */
  rowK?: R[];
  /** The α of (67), if it is not 0. */
  alpha?: R;
  /** With the option `stepLength`, the t in next = z + t · direction. */
  stepLength?: R;
  factorizations: number;
  linearSolves: number;
  /** The numbers that a method's `watch` names. */
  watched?: Record<string, R>;
  /** The inequalities that are violated or have cᵢ ≤ λᵢ, counted from 0. */
  active: number[];
  /** N_k (23) and M_k (Lemma 3), rounded to doubles, and sparse above order 1000. If the method solves with other matrices, the paper's at z. */
  N: LabelledMatrix;
  M: LabelledMatrix;
  /** The last matrix that the step factorised, which for the paper's step is N. */
  matrix?: LabelledMatrix;
  /** With `digits`, the entries of the paper's N_k and M_k in full. */
  exact?: { N: R[][]; M: R[][] };
  /** The right-hand side of (26). */
  rhs: PrimalDual<R>;
  direction: PrimalDual<R>;
  next: PrimalDual<R>;
  /** Absent if no step was taken. */
  after?: PointValues<R>;
}

/**
 * Whether M_k is positive definite. A large one may be dense where N_k is not, so N_k is asked: its symmetric form has
 * the inertia of M_k together with that of its diagonal corner.
 */
function isDefinite(ctx: Context<unknown>, N: Square<unknown>, M: () => Sparse<unknown>): boolean {
  const [ar, algebra] = [ctx.ar, algebraOf(ctx)];
  if (!algebra.isLarge(N.pattern.rows)) return algebra.isPositiveDefinite(M());
  const positive = N.symmetrizer!.filter((factor) => ar.less(ar.zero, factor)).length;
  return allFinite(ar, N.values) && algebra.factorize(N).inertia().positive === positive;
}

function notesOn(stepper: Stepper, z: PrimalDual<unknown>, taken: Taken, hasDefiniteM: () => boolean): string[] {
  const { ctx } = stepper;
  const [before, after] = [negativeMultipliers(ctx, z), !taken.failure && negativeMultipliers(ctx, taken.next.z)];
  const { approximated } = ctx.problem;
  const ofPaper = () => [
    before && `${before}, where the paper assumes λ > 0.`,
    !taken.failure && !hasDefiniteM() && "M_k is not positive definite, so Lemma 3 does not cover this point.",
    after && `After the step ${after}: nothing in (27) prevents that, and the merit charges for it.`,
  ];
  return [
    ...(ctx.method ? [after && `After the step ${after}, and the merit charges for it.`] : ofPaper()),
    ...stepper.notes(),
    approximated.length > 0 && `These derivatives come from finite differences: ${approximated.join(", ")}.`,
  ].filter((note) => typeof note === "string");
}

/** The α of the step. If its rule failed, the step's own status says so. */
function alphaOf(stepper: Stepper, here: Measured<unknown>, s: number): unknown {
  try {
    return stepper.settingsAt(here, s).alpha();
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return stepper.ctx.ar.zero;
  }
}

type Lazy = { N: () => LabelledMatrix; M: () => LabelledMatrix; matrix?: () => LabelledMatrix };

/** The matrices of a step, given the paper's. Each is made when it is first read. */
function matricesOf(stepper: Stepper, { at, z }: Measured<unknown>, paper: Lazy): PropertyDescriptorMap {
  const { ctx, session } = stepper;
  const { system } = session;
  const { N, M } = system?.matrix.labelled ?? paper;
  const matrices: Lazy = { N: once(N), M: once(M) };
  if (!ctx.method || system?.matrix.labelled) matrices.matrix = matrices.N;
  else if (system && system.matrix.rows > 0) {
    const name = /^[\p{L}\p{N}' ]{1,20}$/u.test(system.name) ? system.name : "the step's matrix";
    matrices.matrix = once(() => labelledSystem(ctx, sparseOf(ctx.ar, system.matrix), name, at, z));
  }
  const property = (get: () => LabelledMatrix) => ({ get, enumerable: true, configurable: true });
  return Object.fromEntries(Object.entries(matrices).map(([key, get]) => [key, property(get)]));
}

function takeAndReport(stepper: Stepper, options: StepOptions, here: Measured<unknown>, s: number): Step<Real> {
  const { ar, problem, method, psi } = stepper.ctx;
  const { at, z } = here;
  const taken = stepper.take(here, s);
  const ctx = { ...stepper.ctx, alpha: alphaOf(stepper, here, s) };
  const k = taken.k ?? formulas.scalingOf(ctx, here.merit);
  const [N, M] = [formulas.sparseN(ctx, at, z, k), once(() => formulas.sparseM(ctx, at, z, k))];
  const inFull = (matrix: Sparse<unknown>) => toRows(ar, matrix).map((row) => row.map(ar.toReal));
  const stays = taken.failure?.status === "zeroMerit";
  const unmoved = (entry: unknown) => ar.toReal(stays ? entry : ar.from(NaN));
  const whole = method ? `The step of "${method.name}" was taken.` : "The full step (27) was taken.";
  const report: Omit<Step<Real>, "N" | "M"> = {
    kind: "step",
    problem,
    options,
    method: method?.name ?? "epm",
    psi: psi.name,
    status: taken.failure?.status ?? "ok",
    message:
      taken.failure?.message ?? (taken.stepLength === undefined ? whole : "The step was taken, at the length given."),
    notes: notesOn(stepper, z, taken, () => isDefinite(ctx, N, M)),
    z: mapPoint(z, ar.toReal),
    ...pointValues(ctx, here),
    ...realsOf(ctx, taken),
    k: ar.toReal(formulas.largestK(ctx, k)),
    ...(!ar.isZero(ctx.alpha) && { alpha: ar.toReal(ctx.alpha) }),
    factorizations: taken.factorizations,
    linearSolves: taken.linearSolves,
    active: formulas.likelyActive(ctx, at, z),
    ...(ar.digits === undefined ? {} : { exact: { N: inFull(N), M: inFull(M()) } }),
    rhs: shapedLike(z, formulas.rightHandSide(ctx, at, z, k).map(ar.toReal)),
    ...(taken.failure
      ? {
          direction: shapedLike(
            z,
            flatten(z).map(() => unmoved(ar.zero)),
          ),
          next: mapPoint(z, unmoved),
        }
      : {
          direction: shapedLike(z, taken.direction.map(ar.toReal)),
          next: mapPoint(taken.next.z, ar.toReal),
          after: pointValues(ctx, taken.next),
        }),
  };
  const paper = { N: () => labelledN(ctx, N, at, z, k), M: () => labelledM(ctx, M(), k) };
  return Object.defineProperties(report, matricesOf(stepper, here, paper)) as Step<Real>;
}

/**
 * One step of the exterior-point method from z, exactly as in (25)-(27), with no safeguard; or the first step of
 * another `method`. What prevents a step is reported in `status` and `message`.
 * @example step(gallery.disc, { x: [0.9, 0.45], lambda: [1.2, 0.01] }, { psi: "logarithmic" }).N
 */
export function step<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<StepOptions<Digits>> = {},
): Step<RealIn<Digits>> {
  const options = plainOptions<StepOptions<Digits>>(givenOptions);
  const ctx = methodContext(problem, options, "step", STEPPER_KEYS);
  return longRunning(() => takeAndReport(new Stepper(ctx), { ...options }, measure(ctx, readPoint(ctx, z)), 0)) as Step<
    RealIn<Digits>
  >;
}

/** Whether `iterate` made a run, so that its steps can be taken again. */
export const hasSteps = (run: Run<Real>): boolean => run.method === "epm" || run.options.method !== undefined;

/** A function that gives the steps of a run. Asked in rising order, it takes each step once. */
export function stepsOf<R extends Real>(run: Run<R>, place: string): (s: number) => Step<R> {
  const options = Object.fromEntries(Object.entries(run.options).filter(([key]) => STEPPER_KEYS.includes(key)));
  const ctx = methodContext(run.problem, options, place, STEPPER_KEYS);
  const at = (s: number) => measure(ctx, readPoint(ctx, run.iterates[s].z));
  const keepsState = ctx.method?.start !== undefined || typeof ctx.method?.step === "function";
  let [stepper, done] = [new Stepper(ctx), 0];
  return (s) =>
    longRunning(() => {
      if (s < done || !keepsState) [stepper, done] = [new Stepper(ctx), keepsState ? 0 : s];
      for (; done < s; done++) stepper.take(at(done), done);
      return takeAndReport(stepper, options, at(s), done++) as Step<R>;
    });
}

/**
 * The step from z_s of a run of `iterate`, with its matrices. A negative s counts from the end.
 * @example stepAt(iterate(gallery.disc, gallery.disc.z), 2).N
 */
export function stepAt<R extends Real>(run: Run<R>, s: number): Step<R> {
  if (run?.kind !== "run" || !hasSteps(run))
    throw new InputError("The first argument of stepAt must be a run of iterate.");
  const last = run.iterates.length - 1;
  if (!Number.isInteger(s) || s > last || s < -last - 1)
    throw new InputError(`This run has the points s = 0 to ${last}, so stepAt cannot take s = ${String(s)}.`);
  return stepsOf(run, "stepAt")(s < 0 ? s + last + 1 : s);
}
