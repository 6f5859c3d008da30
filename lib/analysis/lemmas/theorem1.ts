import { rescaledHessian } from "../../method/formulas.js";
import { nral } from "../../method/nral.js";
import { doubles } from "../../method/numbers/arithmetic.js";
import { isPositiveDefinite, norm } from "../../method/numbers/dense.js";
import { distance, type PointLike } from "../../method/point.js";
import type { PsiChoice } from "../../method/psi.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";
import { host, longRunning } from "../../support/host.js";
import type { WithMathjs } from "../../support/mathjs.js";
import { geometricallySpaced, numberList, positiveNumber, type Solved } from "../arguments.js";
import type { Certificate } from "../certificate/certificate.js";
import { fitLine } from "../order.js";
import { leastPenalty, penaltyForm } from "./convexification.js";
import { samplingOf, type SamplingOptions, type Setting, settingOf } from "./setting.js";

export interface Theorem1Options extends SamplingOptions {
  psi?: PsiChoice;
  /** The values of k; the least is the k₀ of the domain. By default, three decades from above the k₀ of Lemma 2. */
  k?: ArrayLike<number>;
  /** The δ of the domain. By default a twentieth of the least active multiplier, and at most 0.05. */
  delta?: number;
}

/** The range that D(y*, k₀, δ) allows one multiplier, at each k. */
export interface DualRange {
  name: string;
  role: "active" | "passive" | "equation";
  optimal: number;
  lower: number[];
  upper: number[];
}

/** One NRAL update from a point (y, k) of D. */
export interface Theorem1Sample {
  k: number;
  /** λ, then ν. */
  y: number[];
  /** max(‖x̂ − x*‖, ‖ŷ − y*‖) / ‖y − y*‖. NaN if 𝓛_k had no minimiser. */
  contraction: number;
  /** Whether ∇²𝓛_k is positive definite at x̂. */
  convex: boolean;
}

/** Theorem 1 on samples of the dual domain D: one NRAL update multiplies the error by at most c/k. */
export interface Theorem1 {
  readonly kind: "theorem1";
  /** Whether every sample had a strongly convex minimum, and the worst contraction falls as fast as 1/k. */
  holds: boolean;
  delta: number;
  k: number[];
  domain: DualRange[];
  samples: Theorem1Sample[];
  /** The largest contraction at each k. */
  worst: number[];
  /** An estimate of c: the largest k · contraction. */
  c: number;
  /** The slope of the worst contraction against k, over the larger half of the k. Theorem 1 claims at most −1. */
  slope: number;
  /** The samples without a strongly convex minimum. */
  failures: number;
  certificate: Certificate;
}

/** How far above −1 the slope may lie, since k · contraction settles only as k grows. */
const SLOPE_TOLERANCE = 0.1;
const STAGES = 30;
/** The theorem is about large enough k and small enough δ, so defaults that fail are moved once, by at least this factor. */
const SECOND_TRY = 100;

function domainOf({ certificate, star }: Setting<unknown>, k: number[], delta: number): DualRange[] {
  const optimal = star.lambda.concat(star.nu);
  return certificate.constraints.map(({ name, role }, i) => ({
    name,
    role: role === "weakly active" ? "active" : role,
    optimal: optimal[i],
    lower: k.map((k) =>
      Math.max(optimal[i] - k * delta, role === "equation" ? -Infinity : role === "passive" ? 0 : delta),
    ),
    upper: k.map((k) => optimal[i] + k * delta),
  }));
}

/** One NRAL update from y. The minimisation starts at x*, and follows the multipliers from y* to y in stages. */
function updateInStages({ ctx, star, options }: Setting<Theorem1Options>, z: PrimalDual, k: number, stages: number) {
  let next: PrimalDual | undefined = star;
  for (let stage = 1; next && stage <= stages; stage++) {
    const between = (from: number[], to: number[]) => to.map((y, i) => y + (1 - stage / stages) * (from[i] - y));
    const start: PrimalDual = { x: next.x, lambda: between(star.lambda, z.lambda), nu: between(star.nu, z.nu) };
    next = nral(ctx.problem, start, { psi: options.psi, k, steps: 1, solution: star }).iterates[1]?.z;
  }
  return next;
}

function update(setting: Setting<Theorem1Options>, y: number[], k: number): Theorem1Sample {
  const { ctx, star } = setting;
  const z = { x: star.x, lambda: y.slice(0, star.lambda.length), nu: y.slice(star.lambda.length) };
  // Far out in D, Newton's method can crawl along the pole of ψ and give up, although the minimiser exists.
  const next = updateInStages(setting, z, k, 1) ?? updateInStages(setting, z, k, STAGES);
  if (!next) return { k, y, contraction: NaN, convex: false };
  const convex = isPositiveDefinite(doubles, rescaledHessian(ctx, ctx.at(next.x), z, k));
  return { k, y, contraction: distance(doubles, next, star) / distance(doubles, z, star), convex };
}

function defaultScalings(setting: Setting<unknown>): number[] {
  const { A, B, weights, m } = penaltyForm(setting);
  const k0 = m > 0 ? leastPenalty(A, B, weights, m < Infinity ? m / 2 : 0) : undefined;
  const first = 10 ** Math.ceil(Math.log10(Math.max(10, 4 * (k0 ?? 0))));
  return geometricallySpaced(first, 1000 * first, 7);
}

function sampleDomain(setting: Setting<Theorem1Options>, scalings: ArrayLike<number>, reach: number): Theorem1 {
  const { options, certificate } = setting;
  const k = [...new Set(numberList(scalings, `"k" in theorem1`, positiveNumber))].sort((a, b) => a - b);
  if (k.length < 2 || k[0] < 1)
    throw new InputError(`"k" in theorem1 must hold at least two different values, each at least 1.`);
  const delta = positiveNumber(reach, `"delta" in theorem1`);
  const [count, random] = samplingOf(options, 20, "theorem1");
  const domain = domainOf(setting, k, delta);

  // Each sample keeps its direction at every k, so that the curve shows k and not chance. Its reach runs from δ to kδ.
  const draws = Array.from({ length: count }, (_, i) => ({
    depth: i / Math.max(1, count - 1),
    sides: domain.map(() => 2 * random() - 1),
  }));
  const rows = k.map((value, row) => {
    host.progress?.({ task: "theorem1", done: row, total: k.length });
    return draws.map(({ depth, sides }) => {
      const y = domain.map(({ optimal, lower, role }, i) => {
        const offset = delta * value ** depth * (role === "passive" ? Math.abs(sides[i]) : sides[i]);
        return Math.max(lower[row], optimal + offset);
      });
      return update(setting, y, value);
    });
  });
  const worst = rows.map((row) =>
    norm(
      doubles,
      row.map(({ contraction }) => contraction || 0),
    ),
  );
  const late = Math.min(k.length - 2, Math.floor(k.length / 2));
  // An update that lands on z* to rounding has no slope to fit.
  const exact = worst.slice(late).some((contraction) => contraction < 1e-13);
  const slope = exact ? NaN : fitLine(k.slice(late).map(Math.log10), worst.slice(late).map(Math.log10)).slope;
  const samples = rows.flat();
  const failures = samples.filter(({ convex }) => !convex).length;
  const c = norm(
    doubles,
    worst.map((contraction, row) => contraction * k[row]),
  );
  const holds = failures === 0 && (exact || slope <= SLOPE_TOLERANCE - 1);
  return { kind: "theorem1", holds, delta, k, domain, samples, worst, c, slope, failures, certificate };
}

function theorem1At(setting: Setting<Theorem1Options>): Theorem1 {
  const { star, active, options, certificate } = setting;
  if (certificate.constraints.length === 0)
    throw new InputError("theorem1 is about multipliers, and this problem has no constraints.");
  const scalings = defaultScalings(setting);
  const leastMultiplier = Math.min(1, ...active.map((i) => star.lambda[i] || 1));
  const attempt = (higher: number, narrower: number) =>
    sampleDomain(
      setting,
      options.k ?? scalings.map((k) => higher * k),
      options.delta ?? Number((leastMultiplier / 20 / narrower).toPrecision(1)),
    );
  const first = attempt(1, 1);
  const chosen = options.k !== undefined && options.delta !== undefined;
  return first.holds || chosen || !certificate.holds ? first : attempt(SECOND_TRY, Math.max(SECOND_TRY, first.c));
}

/**
 * Theorem 1 on seeded samples (y, k) of the extended dual domain D: how much one NRAL update shrinks the error, against
 * 1/k, with an estimate of c. Each minimisation starts at x*, and finds the local minimiser near it.
 * @example theorem1(solve(gallery.disc), { samples: 5 }).c
 */
export function theorem1(solution: Solved, options?: WithMathjs<Theorem1Options>): Theorem1;
export function theorem1(problem: Problem, z: PointLike, options?: WithMathjs<Theorem1Options>): Theorem1;
export function theorem1(subject: Solved | Problem, ...rest: unknown[]): Theorem1 {
  return longRunning(() => theorem1At(settingOf("theorem1", ["psi", "k", "delta", "samples", "seed"], subject, rest)));
}
