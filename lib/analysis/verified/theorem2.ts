import { context } from "../../method/context.js";
import { log10 } from "../../method/numbers/elementary.js";
import { mapPoint, type PointLike, shapedLike } from "../../method/point.js";
import { type PsiChoice, type PsiName, psiOf } from "../../method/psi.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { host, longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import type { WithMathjs } from "../../support/mathjs.js";
import { positiveNumber, readSubject, type Solved } from "../arguments.js";
import { DOWN, shortBound } from "../intervals/intervals.js";
import { lemma5 } from "../lemmas/lemma5.js";
import { lipschitz } from "../lemmas/lipschitz.js";
import { samplingOf, type SamplingOptions } from "../lemmas/setting.js";
import { psiBounds } from "./psi-bounds.js";
import { boundOnInverse, type BoundRow, type StepBound, stepBound } from "./step-bound.js";
import { checkOrder, type Verification, type Verified, verified } from "./verify.js";
import { type SampledStep, searchSteps, type WorstStep } from "./worst-step.js";

export interface Theorem2Options extends SamplingOptions {
  /** One of the named transformations. Default "logarithmic". */
  psi?: PsiChoice;
  /** The ε₀ to prove. A smaller one gives a smaller C. By default, about the largest that can be proved. */
  radius?: number;
}

/** A constant on the ball: the true one is at most `proved`, and at least about `sampled`. */
export interface ProvedConstant {
  proved: number;
  /** From `lemma5` or `lipschitz`. NaN where the problem is too large or the ball too small for them. */
  sampled: number;
}

/** Theorem 2 with its numbers. Unless `proved`, they are NaN and the lists are empty. */
export interface Theorem2 {
  readonly kind: "theorem2";
  problem: Problem;
  psi: string;
  /** From every z ≠ z* within `radius` of z*, the step (25)-(27) is defined, stays within it, and obeys (48) with `C`. */
  proved: boolean;
  /** What was proved, or what stood in the way. */
  reason: string;
  /** ε₀ */
  radius: number;
  C: number;
  /** Measured: the worst step that a search found, and the steps that it sampled. */
  worst: WorstStep;
  steps: SampledStep[];
  /** L₂ of (33), M of (32), and the constant of (7) for the objective and each constraint that is not a bound. */
  L2: ProvedConstant;
  M: ProvedConstant;
  lipschitz: (ProvedConstant & { name: string })[];
  /** The rows of the bound, in the order of z, and the one that gives most of C. */
  rows: BoundRow[];
  dominant?: BoundRow;
  /** What stops the proof on a larger ball, unless the radius was given. */
  obstacle?: string;
  /** z*, as the middle of its enclosure. */
  solution: PrimalDual;
  verification: Verification;
}

const SMALLEST_RADIUS = 1e-120;
const DECADES = 4;
const LEAST_DECADES = 2;
/** A sampled error should be this many times the rounding error. */
const CLEARANCE = 1e4;
/** By default, the samples times the cube of the order stay below this; in many digits, below a hundredth of it. */
const SAMPLING_WORK = 4e8;
const LARGEST_COMPARED_ORDER = 60;

/** Close to the largest radius of two digits, up to `most`, on which the bound is proved. */
function largestBall(
  boundAt: (radius: number) => StepBound | string,
  most: number,
): { radius: number; bound: StepBound | string; obstacle?: string } {
  let [radius, tooLarge, obstacle]: [number, number?, string?] = [shortBound(most, 2, DOWN)];
  let bound = boundAt(radius);
  for (let fall = 1e-3; typeof bound === "string" && radius > SMALLEST_RADIUS; fall /= 10) {
    [tooLarge, obstacle, radius] = [radius, bound, shortBound(radius * fall, 2, DOWN)];
    bound = boundAt(radius);
  }
  while (tooLarge && typeof bound !== "string") {
    const middle = Number(Math.sqrt(radius * tooLarge).toPrecision(2));
    if (middle <= radius || middle >= tooLarge) break;
    const tried = boundAt(middle);
    if (typeof tried === "string") [tooLarge, obstacle] = [middle, tried];
    else [radius, bound] = [middle, tried];
  }
  return { radius, bound, obstacle };
}

/** The search, in doubles if they resolve the errors of steps from two decades of the ball, and otherwise in many digits. */
function searched(
  proof: NonNullable<Verified["proof"]>,
  theorem: Theorem2,
  size: number,
  options: Theorem2Options,
): ReturnType<typeof searchSteps> {
  const { ia, z } = proof;
  const { problem, radius, solution, M } = theorem;
  const rounding = Math.max(size * Number.EPSILON, ...z.map((range) => ia.size(ia.sub(range, range))));
  const resolved = log10(radius) - log10(CLEARANCE * rounding) / 1.5;
  const inDoubles = ia.digits === undefined && resolved >= LEAST_DECADES;
  const work = (inDoubles ? SAMPLING_WORK : SAMPLING_WORK / 100) / (z.length * z.length * z.length);
  const [count, random] = samplingOf(options, Math.min(200, Math.ceil(work)), "theorem2");
  const search = { radius, decades: inDoubles ? Math.min(DECADES, resolved) : DECADES, count, random };
  const { psi } = options;
  if (inDoubles)
    return searchSteps(context(problem, { psi }, "theorem2"), solution, { ...search, noise: 10 * rounding });

  const places = Math.ceil(1.5 * (DECADES - log10(radius))) + 10;
  const digits = Math.max(20, places + Math.ceil(log10(size) + log10(Math.min(Math.max(1, M.proved), 1e100))) + 10);
  if (z.length > LIMITS.manyDigitOrder) return { steps: [] };
  const { proved, x, lambda, nu } = verified("theorem2", problem, problem, solution, {
    digits,
    reach: Infinity,
  }).verification;
  if (!proved) return { steps: [] };
  const ctx = context(problem, { psi, digits }, "theorem2");
  const star = mapPoint({ x, lambda, nu }, ([lower]) => ctx.ar.from(lower));
  return searchSteps(ctx, star, { ...search, noise: Number(`1e${-places}`) });
}

/** What `lemma5` and `lipschitz` estimate on the same ball. Both refuse a point that doubles cannot resolve. */
function sampledConstants(
  { problem, solution, radius }: Theorem2,
  order: number,
  { psi, seed, samples }: Theorem2Options,
) {
  if (order > LARGEST_COMPARED_ORDER) return undefined;
  try {
    const { L2, M } = lemma5(problem, solution, { radius, psi, seed, samples });
    return { L2, M, functions: lipschitz(problem, solution, { radius, seed, samples }).functions };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

function theoremAt(subject: Solved | Problem, problem: Problem, z: PointLike, options: Theorem2Options): Theorem2 {
  const { psi = "logarithmic" } = options;
  const { name } = psiOf(psi);
  const { verification, proof } = verified("theorem2", subject, problem, z, { reach: Infinity });
  const nowhere = (): PrimalDual => ({ x: [], lambda: [], nu: [] });
  const refused = (reason: string): Theorem2 => ({
    kind: "theorem2",
    ...{ problem, psi: name, proved: false, reason, radius: NaN, C: NaN },
    ...{ worst: { ratio: NaN, distance: NaN, error: NaN, z: nowhere() }, steps: [] },
    ...{ L2: { proved: NaN, sampled: NaN }, M: { proved: NaN, sampled: NaN }, lipschitz: [], rows: [] },
    ...{ solution: nowhere(), verification: verification as Verification },
  });
  if (!proof) return refused(verification.reason);
  if (typeof psi !== "string")
    return refused(
      "No ε₀ is proved: the bound rests on facts about ψ for all t ≥ 0, which are known only for the named ones.",
    );

  const { ia, functions } = proof;
  const middles = proof.z.map((range) => (ia.hasZero(range) ? 0 : ia.ends.toDouble(ia.middle(range), DOWN)));
  const size = Math.max(1, ...middles.map(Math.abs));
  let done = 0;
  const boundAt = (radius: number) => {
    host.progress?.({ task: "theorem2", done: done++ });
    return stepBound(proof, functions, psiBounds(psi as PsiName), radius);
  };
  const { radius, bound, obstacle } =
    options.radius === undefined
      ? largestBall(boundAt, size)
      : { radius: options.radius, bound: boundAt(options.radius) };
  if (typeof bound === "string")
    return refused(
      options.radius === undefined
        ? `No ε₀ is proved: even within ${radius} of z*, ${bound}.`
        : `The radius ${radius} is not proved, since within it ${bound}; leave the option out to find one that is.`,
    );

  const { C, rows } = bound;
  const { x, lambda, nu } = verification;
  const theorem: Theorem2 = {
    ...refused(""),
    proved: true,
    reason: `From every z ≠ z* within ε₀ = ${radius} of z*, the step (25)-(27) is defined, stays within ε₀, and obeys (48) with C = ${C}.`,
    ...{ radius, C, rows, ...(obstacle && { obstacle }) },
    ...(C > 0 && { dominant: rows.reduce((most, row) => (row.share > most.share ? row : most)) }),
    M: { proved: boundOnInverse(proof), sampled: NaN },
    solution: shapedLike({ x, lambda, nu }, middles),
  };
  const { steps, worst = theorem.worst } = searched(proof, theorem, size, options);
  const sampled = sampledConstants(theorem, middles.length, options);
  const curved = [{ name: "objective", of: "row" }, ...functions.constraints]
    .map(({ name, of }, i) => ({ name, of, proved: bound.lipschitz[i] }))
    .filter(({ of }) => of === "row");
  return {
    ...theorem,
    steps,
    worst,
    L2: { proved: bound.L2, sampled: sampled?.L2 ?? NaN },
    M: { ...theorem.M, sampled: sampled?.M ?? NaN },
    lipschitz: curved.map(({ name, proved }, i) => ({ name, proved, sampled: sampled?.functions[i].estimate ?? NaN })),
  };
}

/**
 * Proves the ε₀ and C of Theorem 2 for a problem's solution, in interval arithmetic. It also searches for the worst
 * step, so that the best constant lies between `worst.ratio` and `C`.
 * @example theorem2(solve(gallery.disc), { psi: "logarithmic" }).C
 */
export function theorem2(solution: Solved, options?: WithMathjs<Theorem2Options>): Theorem2;
export function theorem2(problem: Problem, z: PointLike, options?: WithMathjs<Theorem2Options>): Theorem2;
export function theorem2(subject: Solved | Problem, ...rest: unknown[]): Theorem2 {
  const [problem, z, given] = readSubject("theorem2", subject, rest);
  checkKeys(given, ["radius", "psi", "samples", "seed"], "theorem2");
  const options = given as Theorem2Options;
  if (options.radius !== undefined && positiveNumber(options.radius, `"radius" in theorem2`) < SMALLEST_RADIUS)
    throw new InputError(`"radius" in theorem2 must be at least ${SMALLEST_RADIUS}.`);
  samplingOf(options, 1, "theorem2");
  checkOrder(problem, LIMITS.lemmaOrder, "theorem2");
  return longRunning(() => theoremAt(subject, problem, z, options));
}
