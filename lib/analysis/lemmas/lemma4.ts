import type { LabelledMatrix } from "../../method/labelled-matrix.js";
import { lagrangeSystem } from "../../method/newton.js";
import { doubles } from "../../method/numbers/arithmetic.js";
import type { PointLike } from "../../method/point.js";
import type { PsiChoice } from "../../method/psi.js";
import type { Problem } from "../../model/problem.js";
import { longRunning } from "../../support/host.js";
import type { WithMathjs } from "../../support/mathjs.js";
import { geometricallySpaced, numberList, positiveNumber, type Solved } from "../arguments.js";
import type { Certificate } from "../certificate/certificate.js";
import { differenceNorm, inverseNorm, labelledSystem, matrixB } from "../proof/systems.js";
import { type Setting, settingOf } from "./setting.js";

export interface Lemma4Options {
  psi?: PsiChoice;
  /** The values of k to tabulate. By default, four decades around k₀. */
  k?: ArrayLike<number>;
}

/** Lemma 4 on A and B_k at z*: a matrix near an invertible one is invertible, with ‖B_k⁻¹‖ ≤ 2M. */
export interface Lemma4 {
  readonly kind: "lemma4";
  /** Whether M and k₀ are finite, and ‖B_k⁻¹‖ ≤ 2M at each k ≥ k₀ of the table. */
  holds: boolean;
  A: LabelledMatrix;
  /** ‖A⁻¹‖, of (32) and (47). Infinite if A is singular. */
  M: number;
  /** The k from which ‖A − B_k‖ ≤ 1/(2M), which is how small the lemma's ε must be. Infinite if there is none. */
  k0: number;
  k: number[];
  /** ‖A − B_k‖ and ‖B_k⁻¹‖ at each k. */
  gaps: number[];
  inverseNorms: number[];
  certificate: Certificate;
}

/** A at z*, and M = ‖A⁻¹‖. Where the certificate finds A singular, its rounded entries may not show that. */
export function boundOnInverse({ ctx, at, star, active, certificate }: Setting<unknown>): { A: number[][]; M: number } {
  const { A } = lagrangeSystem(ctx, at, star, active);
  const { independence, curvature } = certificate.checks;
  const singular = independence.verdict === "fails" || Math.abs(curvature.scaled) <= curvature.threshold;
  return { A, M: singular ? Infinity : inverseNorm(doubles, A) };
}

function lemma4At(setting: Setting<Lemma4Options>): Lemma4 {
  const { ctx, at, star, active, certificate, options } = setting;
  const { A, M } = boundOnInverse(setting);
  // With the active cᵢ at exactly 0, ‖A − B_k‖ is a constant over k.
  const exact = at.with({ c: at.c.map((c, i) => (active.includes(i) ? 0 : c)) });
  const B = (k: number) => matrixB(ctx, exact, star, active, k);
  const k0 = M === Infinity ? Infinity : 2 * M * differenceNorm(doubles, A, B(1));
  const centre = k0 > 0 && k0 < Infinity ? 10 ** Math.round(Math.log10(k0)) : 10;
  const k = numberList(
    options.k ?? geometricallySpaced(centre / 100, centre * 100, 41),
    `"k" in lemma4`,
    positiveNumber,
  );
  const gaps = k.map((k) => differenceNorm(doubles, A, B(k)));
  const inverseNorms = k.map((k) => inverseNorm(doubles, B(k)));
  const holds = k0 < Infinity && k.every((k, i) => k < k0 || inverseNorms[i] <= 2 * M);
  return { kind: "lemma4", holds, A: labelledSystem(ctx, "A", A, active), M, k0, k, gaps, inverseNorms, certificate };
}

/**
 * Lemma 4 on the proof's A and B_k at z*: ‖A − B_k‖ and ‖B_k⁻¹‖ against k, beside the bound 2M.
 * @example lemma4(solve(gallery.disc)).k0
 */
export function lemma4(solution: Solved, options?: WithMathjs<Lemma4Options>): Lemma4;
export function lemma4(problem: Problem, z: PointLike, options?: WithMathjs<Lemma4Options>): Lemma4;
export function lemma4(subject: Solved | Problem, ...rest: unknown[]): Lemma4 {
  return longRunning(() => lemma4At(settingOf("lemma4", ["psi", "k"], subject, rest)));
}
