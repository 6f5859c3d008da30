// Lemmas 1 and 2: a penalty on the constraints' gradients makes a matrix positive definite.
import { type AbstractMatrix, Matrix, SingularValueDecomposition } from "ml-matrix";
import { doubles } from "../../method/numbers/arithmetic.js";
import { isPositiveDefinite, matrixNorm, plusGram, scaled, shifted } from "../../method/numbers/dense.js";
import type { PointLike } from "../../method/point.js";
import type { PsiChoice } from "../../method/psi.js";
import { finiteNumber } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { type OrMathjs, plain, type WithMathjs } from "../../support/mathjs.js";
import { geometricallySpaced, numberList, positiveNumber, type Solved } from "../arguments.js";
import { type Setting, settingOf, symmetricEigen } from "./setting.js";

export interface Lemma1Options {
  /** The μ of the lemma, between 0 and m. Default m/2, or 1 if m is infinite. */
  mu?: number;
  /** The values of k to tabulate. By default, five decades around k₀. */
  k?: ArrayLike<number>;
}

export interface Lemma2Options extends Lemma1Options {
  psi?: PsiChoice;
}

/** The least eigenvalue of A + kBᵀΛB (Lemma 1), or of ∇²𝓛_k at z* (Lemma 2), against k. */
export interface Convexification {
  readonly kind: "convexification";
  lemma: 1 | 2;
  /** Whether m > 0 and a k₀ was found. */
  holds: boolean;
  /** The least eigenvalue of A on the null space of B, which the curve approaches. Infinite if that space is {0}. */
  m: number;
  /** Left out if m is not positive. */
  mu?: number;
  /** The least k from which the least eigenvalue is at least μ. Left out if there is none. */
  k0?: number;
  /** The least k from which the matrix is positive definite. */
  kDefinite?: number;
  k: number[];
  leastEigenvalues: number[];
}

/** The matrix A + kBᵀ diag(weights) B, and the m of Lemma 1. */
export interface PenaltyForm {
  A: number[][];
  B: number[][];
  weights: number[];
  m: number;
}

/** Beyond this ratio of the penalty's size to A's, rounding hides the least eigenvalue. */
const LARGEST_PENALTY = 1e12;

/** The least k ≥ 0 at which A + kBᵀΛB − level · I is positive definite. It stays so for every larger k. */
export function leastPenalty(A: number[][], B: number[][], weights: number[], level: number): number | undefined {
  const suffices = (k: number) =>
    isPositiveDefinite(doubles, plusGram(doubles, shifted(doubles, A, -level), B, scaled(doubles, k, weights)));
  if (suffices(0)) return 0;
  const penalty = matrixNorm(
    doubles,
    plusGram(
      doubles,
      A.map((row) => row.map(() => 0)),
      B,
      weights,
    ),
  );
  const unit = (matrixNorm(doubles, A) + level || 1) / penalty;
  let [low, high] = [unit / LARGEST_PENALTY, unit * LARGEST_PENALTY];
  if (!(penalty > 0) || !suffices(high)) return undefined;
  if (suffices(low)) return 0;
  for (let halving = 0; halving < 46; halving++) {
    const middle = Math.sqrt(low * high);
    if (suffices(middle)) high = middle;
    else low = middle;
  }
  return high;
}

function convexification(lemma: 1 | 2, { A, B, weights, m }: PenaltyForm, options: Lemma1Options): Convexification {
  const what = (name: string) => `"${name}" in lemma${lemma}`;
  const asked = options.mu === undefined ? undefined : positiveNumber(options.mu, what("mu"));
  if (asked !== undefined && m > 0 && asked >= m)
    throw new InputError(
      `${what("mu")} must be below m = ${Number(m.toPrecision(6))}, which the least eigenvalue never exceeds.`,
    );
  const mu = m > 0 ? (asked ?? (m === Infinity ? 1 : m / 2)) : undefined;
  const [k0, kDefinite] = mu === undefined ? [] : [mu, 0].map((level) => leastPenalty(A, B, weights, level));
  const centre = 10 ** Math.round(Math.log10(k0 || 1));
  const k = numberList(options.k ?? geometricallySpaced(centre / 100, centre * 1000, 61), what("k"), positiveNumber);
  const leastEigenvalues = k.map((k) => symmetricEigen(plusGram(doubles, A, B, scaled(doubles, k, weights))).values[0]);
  return { kind: "convexification", lemma, holds: k0 !== undefined, m, mu, k0, kDefinite, k, leastEigenvalues };
}

type GivenMatrix = AbstractMatrix | OrMathjs<readonly (readonly number[])[]>;

function readMatrix(given: GivenMatrix, name: string): number[][] {
  const rows = Matrix.isMatrix(given) ? given.to2DArray() : plain<unknown>(given, { columns: true });
  if (!Array.isArray(rows) || rows.length === 0 || rows.length > LIMITS.lemmaOrder)
    throw new InputError(`${name} in lemma1 must be a matrix, or an array of 1 to ${LIMITS.lemmaOrder} rows.`);
  return rows.map((row, i) => numberList(row, `row ${i + 1} of ${name} in lemma1`, finiteNumber));
}

/** The least eigenvalue of A on the null space of B. One at rounding level counts as 0. */
function curvatureOnNullSpace(A: number[][], B: number[][]): number {
  const n = A.length;
  // Rows of zeros make the decomposition return all n right singular vectors.
  const padded = B.map((row) => scaled(doubles, 1 / (Math.hypot(...row) || 1), row)).concat(
    Matrix.zeros(n, n).to2DArray(),
  );
  const { rank, rightSingularVectors } = new SingularValueDecomposition(padded);
  if (rank === n) return Infinity;
  const Z = rightSingularVectors.subMatrix(0, n - 1, rank, n - 1);
  const m = symmetricEigen(Z.transpose().mmul(new Matrix(A)).mmul(Z).to2DArray()).values[0];
  return Math.abs(m) <= 1e-13 * matrixNorm(doubles, A) ? 0 : m;
}

/**
 * Lemma 1 (after Debreu) on matrices of your own: the least eigenvalue of A + kBᵀΛB against k, and k₀.
 * @example lemma1({ A: [[1, 2], [2, -1]], B: [[0, 1]] })
 */
export function lemma1(
  matrices: { A: GivenMatrix; B: GivenMatrix; lambda?: OrMathjs<ArrayLike<number>> },
  givenOptions: WithMathjs<Lemma1Options> = {},
): Convexification {
  const options = plain<Lemma1Options>(givenOptions);
  checkKeys(matrices, ["A", "B", "lambda"], "lemma1", "input");
  checkKeys(options, ["mu", "k"], "lemma1");
  const [A, B] = [readMatrix(matrices.A, "A"), readMatrix(matrices.B, "B")];
  if ([...A, ...B].some((row) => row.length !== A.length))
    throw new InputError(`Each row of A and B in lemma1 must have ${A.length} entries, as many as A has rows.`);
  const rounding = 1e-12 * matrixNorm(doubles, A);
  if (A.some((row, i) => row.some((entry, j) => Math.abs(entry - A[j][i]) > rounding)))
    throw new InputError("A in lemma1 must be symmetric.");
  const weights = numberList(matrices.lambda ?? B.map(() => 1), `"lambda" in lemma1`, positiveNumber);
  if (weights.length !== B.length)
    throw new InputError(`"lambda" in lemma1 must have ${B.length} entries, one for each row of B.`);
  return longRunning(() => convexification(1, { A, B, weights, m: curvatureOnNullSpace(A, B) }, options));
}

/** ∇²𝓛_k(z*) in the form of Lemma 1: A = ∇²L, B holds the active gradients, and the weights are −ψ″(0)λ* and 1. */
export function penaltyForm({ ctx, star, at, active, certificate }: Setting<unknown>): PenaltyForm {
  const { value, scaled, threshold } = certificate.checks.curvature;
  return {
    A: at.hessian(star.lambda, star.nu),
    B: active.map((i) => at.gradientC[i]).concat(at.gradientG),
    weights: active.map((i) => -ctx.psi.second(0) * star.lambda[i]).concat(at.g.map(() => 1)),
    m: Math.abs(scaled) > threshold ? value : 0,
  };
}

/**
 * Lemma 2: the least eigenvalue of ∇²𝓛_k at z* against k, and the k₀ of (9).
 * @example lemma2(solve(gallery.hs071)).k0
 */
export function lemma2(solution: Solved, options?: WithMathjs<Lemma2Options>): Convexification;
export function lemma2(problem: Problem, z: PointLike, options?: WithMathjs<Lemma2Options>): Convexification;
export function lemma2(subject: Solved | Problem, ...rest: unknown[]): Convexification {
  return longRunning(() => {
    const setting = settingOf<Lemma2Options>("lemma2", ["mu", "k", "psi"], subject, rest);
    return convexification(2, penaltyForm(setting), setting.options);
  });
}
