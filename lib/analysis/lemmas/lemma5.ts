import { SingularValueDecomposition } from "ml-matrix";
import { least as leastOf } from "../../support/numbers.js";
import { scalingOf } from "../../method/formulas.js";
import { lagrangeSystem } from "../../method/newton.js";
import { doubles } from "../../method/numbers/arithmetic.js";
import { norm, plus, scaled, sum } from "../../method/numbers/dense.js";
import { flatten, type PointLike, shapedLike } from "../../method/point.js";
import type { PsiChoice } from "../../method/psi.js";
import { measure } from "../../method/step.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";
import { host, longRunning } from "../../support/host.js";
import type { WithMathjs } from "../../support/mathjs.js";
import { positiveNumber, type Solved } from "../arguments.js";
import type { Certificate } from "../certificate/certificate.js";
import { activePart, inverseNorm, inverseOf, matrixB } from "../proof/systems.js";
import { boundOnInverse } from "./lemma4.js";
import { samplingOf, type SamplingOptions, type Setting, settingOf } from "./setting.js";

export interface Lemma5Options extends SamplingOptions {
  /** The ε₀ of the neighbourhood. The samples lie at distances from ε₀/10⁴ to ε₀. Default 0.01. */
  radius?: number;
  psi?: PsiChoice;
}

/** A point z near z*. */
export interface Lemma5Sample {
  /** ‖z − z*‖ */
  distance: number;
  merit: number;
  /** ‖A⁻¹‖ and ‖B_k⁻¹‖ at z, with the k of (24) and the proof's D = (−ΛΨ″)⁻¹. */
  inverseA: number;
  inverseB: number;
  /** True if the direction was not random, but one in which the merit should grow slowest. */
  aimed: boolean;
}

/** One of the bounds (34) and (35) on the samples. */
export interface SampledBound {
  /** Whether it holds on all the nearest samples, and so for some ε₀. */
  holds: boolean;
  largest: number;
  /** The distance of the nearest sample that breaks it, if one does. */
  brokenAt?: number;
}

/** Lemma 5 on samples around z*. Its constants are estimates: more samples can only lower L₁ and raise L₂. */
export interface Lemma5 {
  readonly kind: "lemma5";
  holds: boolean;
  radius: number;
  /** The least and the largest merit/‖z − z*‖, as in (33). */
  L1: number;
  L2: number;
  /** False if the least ratio falls with the distance, so that no L₁ > 0 exists. */
  meritBoundHolds: boolean;
  /** ‖A⁻¹‖ at z*, and the bounds ‖A⁻¹‖ ≤ 2M of (34) and ‖B_k⁻¹‖ ≤ 2M of (35). */
  M: number;
  boundA: SampledBound;
  boundB: SampledBound;
  samples: Lemma5Sample[];
  /** The samples that were left out, since the functions have no value there. */
  skipped: number;
  certificate: Certificate;
}

const DECADES = 4;
/** How many of the columns of A⁻¹ to aim along. */
const AIMED_COLUMNS = 3;

/**
 * Directions in which the residuals of (53)-(55) are small. Random ones all but never find them, and would
 * overestimate L₁. They are the direction that attains ‖A⁻¹‖, the longest columns of A⁻¹, and the least singular vector.
 */
function aimedDirections({ star, active, certificate }: Setting<unknown>, A: number[][], M: number): number[][] {
  const directions = [new SingularValueDecomposition(A).rightSingularVectors.getColumn(A.length - 1)];
  const inverse = M < Infinity && inverseOf(doubles, A);
  if (inverse) {
    const rowSums = inverse.map((row) => sum(doubles, row.map(Math.abs)));
    const signs = inverse[rowSums.indexOf(Math.max(...rowSums))].map(Math.sign);
    const columns = inverse.map((_, j) => inverse.map((row) => row[j]));
    // Leaving a weakly active constraint costs the merit nothing to first order.
    const weak = columns.filter((_, j) => certificate.constraints[active[j - star.x.length]]?.role === "weakly active");
    const longest = columns.sort((u, v) => norm(doubles, v) - norm(doubles, u)).slice(0, AIMED_COLUMNS);
    directions.push(
      inverse.map((row) =>
        sum(
          doubles,
          row.map((entry, j) => entry * signs[j]),
        ),
      ),
      ...longest,
      ...weak.slice(0, 1),
    );
  }
  const positions = activePart(shapedLike(star, [...flatten(star).keys()]), active);
  return directions.flatMap((direction) => {
    const full = flatten(star).map(() => 0);
    direction.forEach((entry, i) => (full[positions[i]] = entry));
    return [full, scaled(doubles, -1, full)];
  });
}

function sampleAt(
  { ctx, star, active }: Setting<unknown>,
  direction: number[],
  distance: number,
  aimed: boolean,
): Lemma5Sample {
  const z = shapedLike(
    star,
    plus(doubles, flatten(star), scaled(doubles, distance / norm(doubles, direction), direction)),
  );
  const { at, merit } = measure(ctx, z);
  const inverseA = inverseNorm(doubles, lagrangeSystem(ctx, at, z, active).A);
  const inverseB = inverseNorm(doubles, matrixB(ctx, at, z, active, scalingOf(ctx, merit)));
  return { distance, merit, inverseA, inverseB, aimed };
}

function lemma5At(setting: Setting<Lemma5Options>): Lemma5 {
  const { star, options, certificate } = setting;
  const radius = positiveNumber(options.radius ?? 0.01, `"radius" in lemma5`);
  const least = 1e-9 * Math.max(1, norm(doubles, flatten(star)));
  if (radius < least)
    throw new InputError(
      `"radius" in lemma5 must be at least ${least.toPrecision(2)}, or the samples are lost in rounding.`,
    );
  const [count, random] = samplingOf(options, 200, "lemma5");
  const { A, M } = boundOnInverse(setting);
  const all = aimedDirections(setting, A, M).flatMap((direction) =>
    Array.from({ length: DECADES + 1 }, (_, decade) => sampleAt(setting, direction, radius / 10 ** decade, true)),
  );
  for (let done = 0; done < count; done++) {
    host.progress?.({ task: "lemma5", done, total: count });
    const direction = flatten(star).map(() => 2 * random() - 1);
    all.push(sampleAt(setting, direction, radius / 10 ** (DECADES * random()), false));
  }
  const samples = all.filter(({ merit }) => Number.isFinite(merit));

  const ratios = (some: Lemma5Sample[]) => some.map(({ merit, distance }) => merit / distance);
  const nearest = radius / 10 ** (DECADES - 0.5);
  const [inner, outer] = [
    samples.filter(({ distance }) => distance <= nearest),
    samples.filter(({ distance }) => distance > 100 * nearest),
  ];
  const bound = (key: "inverseA" | "inverseB"): SampledBound => {
    const brokenAt = leastOf(samples.filter((sample) => !(sample[key] <= 2 * M)).map(({ distance }) => distance));
    const largest = norm(
      doubles,
      samples.map((sample) => sample[key]),
    );
    return { holds: M < Infinity && brokenAt > nearest, largest, ...(brokenAt < Infinity ? { brokenAt } : {}) };
  };
  const L1 = leastOf(ratios(samples));
  const meritBoundHolds = M < Infinity && L1 > 0 && leastOf(ratios(inner)) >= leastOf(ratios(outer)) / 10;
  const [boundA, boundB] = [bound("inverseA"), bound("inverseB")];
  return {
    kind: "lemma5",
    holds: meritBoundHolds && boundA.holds && boundB.holds,
    radius,
    L1,
    L2: norm(doubles, ratios(samples)),
    meritBoundHolds,
    M,
    boundA,
    boundB,
    samples,
    skipped: all.length - samples.length,
    certificate,
  };
}

/**
 * Lemma 5 on seeded samples around z*: estimates of L₁ and L₂ in (33), and the bounds (34) and (35).
 * @example lemma5(solve(gallery.disc), { samples: 50 }).L1
 */
export function lemma5(solution: Solved, options?: WithMathjs<Lemma5Options>): Lemma5;
export function lemma5(problem: Problem, z: PointLike, options?: WithMathjs<Lemma5Options>): Lemma5;
export function lemma5(subject: Solved | Problem, ...rest: unknown[]): Lemma5 {
  return longRunning(() => lemma5At(settingOf("lemma5", ["radius", "psi", "samples", "seed"], subject, rest)));
}
