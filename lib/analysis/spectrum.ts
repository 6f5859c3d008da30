// What a reader wants to know of a matrix: its inertia, least eigenvalue and condition number.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { SparseLdl, type Inertia } from "../linalg/ldl.js";
import { assemblePattern, multiplySymmetric } from "../linalg/symmetric.js";
import { intervalsIn } from "./intervals/intervals.js";
import { negativeEigenvalues } from "./intervals/matrices.js";
import { NoEnclosure } from "./intervals/rounding.js";
import { dominantEigenpair, type Operator } from "./lanczos.js";

/** The entries of a matrix, each listed once. */
export interface Triplets {
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  value: ArrayLike<number>;
}

/** Each figure is absent where it has no meaning, or would take too long. */
export interface Spectrum {
  /** Of the matrix, or of its symmetric form. `zero` counts the eigenvalues whose sign rounding leaves undecided. */
  inertia?: Inertia;
  /** Of a symmetric matrix only. */
  leastEigenvalue?: number;
  /** In the 2-norm. */
  condition?: number;
  /** The last two come from Lanczos iterations, and are good to a digit or two. */
  estimated: boolean;
}

/** Past this condition number, the least singular value of a matrix of doubles is rounding. */
export const SINGULAR_CONDITION = 1e15;

const DENSE_ORDER = 100;
const MANY_DIGIT_ORDER = 20;
const MOST_FLOPS = 2e10;
const LANCZOS_STEPS = 30;

const eigenvalues = (symmetric: Matrix): number[] =>
  new EigenvalueDecomposition(symmetric, { assumeSymmetric: true }).realEigenvalues;

/** diag(r) · A. An infinite factor belongs to a row of the identity, which then stands apart from the rest. */
function symmetricForm({ row, column, value }: Triplets, factors: readonly number[]): Triplets {
  const scaled = Float64Array.from(value, (entry, e) => {
    const [own, other] = [factors[row[e]], factors[column[e]]];
    if (Number.isFinite(own) && Number.isFinite(other)) return own * entry;
    return row[e] === column[e] ? Math.sign(own) * entry : 0;
  });
  return { row, column, value: scaled };
}

/** The lower triangle, or undefined if the matrix is not symmetric. */
function lowerTriangle(size: number, { row, column, value }: Triplets) {
  const { pattern, position } = assemblePattern(size, row, column);
  const [lower, upper] = [new Float64Array(pattern.row.length), new Float64Array(pattern.row.length)];
  position.forEach((slot, e) => {
    if (row[e] >= column[e]) lower[slot] = value[e];
    if (row[e] <= column[e]) upper[slot] = value[e];
  });
  const diagonal = (j: number): number => Math.abs(lower[pattern.columnStart[j]]);
  const symmetric = position.every(
    (slot, e) =>
      Math.abs(lower[slot] - upper[slot]) <=
      1e-9 * Math.max(Math.abs(value[e]), Math.min(diagonal(row[e]), diagonal(column[e]))),
  );
  return symmetric ? { pattern, values: lower } : undefined;
}

function dense(size: number, { row, column, value }: Triplets): Matrix {
  const matrix = Matrix.zeros(size, size);
  for (let e = 0; e < value.length; e++) matrix.set(row[e], column[e], value[e]);
  return matrix;
}

/**
 * The inertia, if it is the same for every matrix whose entries are within rounding of these. Elimination keeps the
 * sign of an eigenvalue of size 1/k, which a dense eigensolver loses beside those of size 1.
 */
function steadyInertia(symmetric: Matrix): Inertia | undefined {
  const ia = intervalsIn(symmetric.rows <= MANY_DIGIT_ORDER ? 60 : undefined);
  const rounded = (entry: number) => ia.widened(ia.exact(entry), ia.ends.from(4 * Number.EPSILON * Math.abs(entry)));
  try {
    const entries = symmetric
      .to2DArray()
      .map((row, i) => row.map((_, j) => rounded(symmetric.get(Math.max(i, j), Math.min(i, j)))));
    const negative = negativeEigenvalues(ia, entries);
    return negative === undefined ? undefined : { positive: symmetric.rows - negative, negative, zero: 0 };
  } catch (error) {
    if (!(error instanceof NoEnclosure)) throw error;
    return undefined;
  }
}

/** Equilibration keeps the inertia, and stops entries of size k or 1/k from hiding the signs of other eigenvalues. */
function denseInertia(given: Matrix): Inertia {
  const symmetric = given.clone();
  for (let pass = 0; pass < 12; pass++) {
    const scales = symmetric.to2DArray().map((row) => 1 / Math.sqrt(Math.max(...row.map(Math.abs)) || 1));
    symmetric.mulRowVector(scales).mulColumnVector(scales);
  }
  const values = eigenvalues(symmetric);
  const tolerance = 4 * symmetric.rows * Number.EPSILON;
  const [positive, negative] = [1, -1].map((sign) => values.filter((value) => sign * value > tolerance).length);
  const zero = symmetric.rows - positive - negative;
  return (zero > 0 && steadyInertia(given)) || { positive, negative, zero };
}

/** The largest eigenvalue of a positive semidefinite operator, from below. */
const largestEigenvalue = (size: number, apply: Operator): number =>
  dominantEigenpair(apply, size, LANCZOS_STEPS).value;

function sparseSpectrum(size: number, lower: Lower, factors: readonly number[] | undefined): Spectrum {
  const { pattern, values } = lower;
  const ldl = new SparseLdl(pattern);
  if (ldl.flops > MOST_FLOPS) return { estimated: true };
  const inertia = ldl.factor(values, { pivoting: true });
  const multiply: Operator = (vector) => {
    const out = new Float64Array(size);
    multiplySymmetric(pattern, values, vector, out);
    return out;
  };
  const solve: Operator = (vector) => {
    const out = vector.slice();
    ldl.solve(out);
    return out;
  };
  // With S = R A, AᵀA is S R⁻² S and its inverse is S⁻¹ R² S⁻¹.
  const squares = factors?.map((factor) => (Number.isFinite(factor) ? factor * factor : 1));
  const norm = (apply: Operator, power: 1 | -1): number => {
    const weighted: Operator = (vector) => (squares ? vector.map((entry, i) => entry * squares[i] ** power) : vector);
    return Math.sqrt(largestEigenvalue(size, (vector) => apply(weighted(apply(vector)))));
  };
  const [largest, inverse] = [norm(multiply, -1), inertia.zero > 0 ? Infinity : norm(solve, 1)];
  const complete = inertia.positive + inertia.negative + inertia.zero === size;
  const spectrum = { inertia: complete ? inertia : undefined, condition: largest * inverse, estimated: true };
  if (factors) return spectrum;
  if (inertia.negative === 0) return { ...spectrum, leastEigenvalue: complete ? 1 / inverse : undefined };

  // Find a shift within a factor of 2 of the least that makes the matrix definite, and invert about it.
  const definiteWith = (shift: number): boolean => {
    const shifted = values.slice();
    for (let j = 0; j < size; j++) shifted[pattern.columnStart[j]] += shift;
    return ldl.factor(shifted, { maxNegative: 0 }).positive === size;
  };
  let [low, high] = [largest * Number.EPSILON, 2 * largest];
  while (high > 2 * low) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    [low, high] = definiteWith(middle) ? [low, middle] : [middle, high];
  }
  return { ...spectrum, leastEigenvalue: definiteWith(high) ? 1 / largestEigenvalue(size, solve) - high : undefined };
}

type Lower = NonNullable<ReturnType<typeof lowerTriangle>>;

/** The spectrum of a square matrix A. If A is not symmetric, `symmetrizer` holds factors r such that diag(r) · A is. */
export function spectrumOf(size: number, entries: Triplets, symmetrizer?: readonly number[]): Spectrum {
  if (size === 0 || !Float64Array.from(entries.value).every(Number.isFinite)) return { estimated: false };
  const form = symmetrizer ? symmetricForm(entries, symmetrizer) : entries;
  const lower = Float64Array.from(form.value).every(Number.isFinite) ? lowerTriangle(size, form) : undefined;
  if (size > DENSE_ORDER) return lower ? sparseSpectrum(size, lower, symmetrizer) : { estimated: true };
  const matrix = dense(size, entries);
  const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  const singular = new SingularValueDecomposition(matrix, options).diagonal;
  return {
    inertia: lower && denseInertia(dense(size, form)),
    leastEigenvalue: lower && !symmetrizer ? Math.min(...eigenvalues(matrix)) : undefined,
    condition: singular[size - 1] > 0 ? singular[0] / singular[size - 1] : Infinity,
    estimated: false,
  };
}
