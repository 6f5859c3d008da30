// Dense linear algebra in any arithmetic. A matrix is an array of rows. Norms are the paper's: l∞ and the row sum.
import type { Arithmetic } from "./arithmetic.js";

// The engine remembers what each place in the code has put into arrays. One that has seen objects boxes its numbers ever
// after, and so does each loop that meets its arrays. So numbers have places of their own.

export function tabulate<T>(length: number, entry: (i: number) => T): T[] {
  if (length === 0) return [];
  const first = entry(0);
  const vector = filled(length, first);
  if (typeof first === "number") for (let i = 1; i < length; i++) vector[i] = entry(i);
  else for (let i = 1; i < length; i++) vector[i] = entry(i);
  return vector;
}

export const filled = <T>(length: number, value: T): T[] =>
  typeof value === "number" ? new Array<T>(length).fill(value) : new Array<T>(length).fill(value);

export const sum = <T>(ar: Arithmetic<T>, v: T[]): T => v.reduce((total, a) => ar.add(total, a), ar.zero);
export function dot<T>(ar: Arithmetic<T>, u: T[], v: T[]): T {
  let total = ar.zero;
  for (let i = 0; i < u.length; i++) total = ar.add(total, ar.mul(u[i], v[i]));
  return total;
}

/** Fractions, which the engine holds unboxed, and so does in any copy. */
let fractions = [0.5];

/** Room for a vector. That it is unboxed in doubles, and plain loops in the place of `map`, spare a large step most of its garbage. */
export function blank<T>(ar: Arithmetic<T>, length: number): T[] {
  if (ar.digits !== undefined) return new Array<T>(length);
  while (fractions.length < length) fractions = fractions.concat(fractions);
  return fractions.slice(0, length) as T[];
}

export function plus<T>(ar: Arithmetic<T>, u: T[], v: T[]): T[] {
  const result = blank(ar, u.length);
  for (let i = 0; i < u.length; i++) result[i] = ar.add(u[i], v[i]);
  return result;
}

export function minus<T>(ar: Arithmetic<T>, u: T[], v: T[]): T[] {
  const result = blank(ar, u.length);
  for (let i = 0; i < u.length; i++) result[i] = ar.sub(u[i], v[i]);
  return result;
}

export function scaled<T>(ar: Arithmetic<T>, factor: T, v: T[]): T[] {
  const result = blank(ar, v.length);
  for (let i = 0; i < v.length; i++) result[i] = ar.mul(factor, v[i]);
  return result;
}

export function negated<T>(ar: Arithmetic<T>, v: T[]): T[] {
  const result = blank(ar, v.length);
  for (let i = 0; i < v.length; i++) result[i] = ar.neg(v[i]);
  return result;
}

/** The largest entry, or 0 if none is positive. */
export function largest<T>(ar: Arithmetic<T>, v: T[]): T {
  let most = ar.zero;
  for (let i = 0; i < v.length; i++) most = ar.max(most, v[i]);
  return most;
}

export function norm<T>(ar: Arithmetic<T>, v: T[]): T {
  let most = ar.zero;
  for (let i = 0; i < v.length; i++) most = ar.max(most, ar.abs(v[i]));
  return most;
}

export const matrixNorm = <T>(ar: Arithmetic<T>, A: T[][]): T =>
  largest(
    ar,
    A.map((row) => sum(ar, row.map(ar.abs))),
  );

/** Each kind of list has a loop of its own, which the engine compiles for that kind. */
function firstInDoubles(v: number[] | Float64Array): number {
  if (Array.isArray(v)) {
    for (let i = 0; i < v.length; i++) if (!Number.isFinite(v[i])) return i;
  } else for (let i = 0; i < v.length; i++) if (!Number.isFinite(v[i])) return i;
  return -1;
}

/** The place of the first entry that is not finite, or −1. */
export function firstNotFinite<T>(ar: Arithmetic<T>, v: T[]): number {
  // Every value of a step is searched, so long vectors of doubles have a loop that meets nothing else.
  if (v.length > 100 && ar.digits === undefined) return firstInDoubles(v as number[]);
  for (let i = 0; i < v.length; i++) if (!ar.isFinite(v[i])) return i;
  return -1;
}
export const allFinite = <T>(ar: Arithmetic<T>, v: T[]): boolean => firstNotFinite(ar, v) < 0;

/** v − Jᵀw. A row whose weight is 0 is left out. */
export function minusTransposed<T>(ar: Arithmetic<T>, v: T[], J: T[][], w: T[]): T[] {
  return J.reduce((rest, row, i) => (ar.isZero(w[i]) ? rest : minus(ar, rest, scaled(ar, w[i], row))), v);
}

/** H + Jᵀ diag(w) J. */
export function plusGram<T>(ar: Arithmetic<T>, H: T[][], J: T[][], w: T[]): T[][] {
  const result = H.map((row) => row.slice());
  J.forEach((row, i) => {
    const used = [...row.keys()].filter((j) => !ar.isZero(row[j]));
    for (const a of used)
      for (const b of used) result[a][b] = ar.add(result[a][b], ar.mul(w[i], ar.mul(row[a], row[b])));
  });
  return result;
}

/** H + αI. */
export function shifted<T>(ar: Arithmetic<T>, H: T[][], alpha: T): T[][] {
  return ar.isZero(alpha) ? H : H.map((row, i) => row.map((a, j) => (i === j ? ar.add(a, alpha) : a)));
}

/** [H, −Jᵀ; diag(rowFactors) J, diag(diagonal)]: the shape of N_k, and of A and B in the proof. */
export function bordered<T>(ar: Arithmetic<T>, H: T[][], J: T[][], rowFactors: T[], diagonal: T[]): T[][] {
  const top = H.map((row, j) => row.concat(J.map((gradient) => ar.neg(gradient[j]))));
  const bottom = J.map((gradient, i) =>
    scaled(ar, rowFactors[i], gradient).concat(diagonal.map((d, l) => (l === i ? d : ar.zero))),
  );
  return top.concat(bottom);
}

/** Subtracts `factor` times the pivot's row from `row`, to the right of the pivot. */
function eliminate<T>(ar: Arithmetic<T>, row: T[], pivotRow: T[], factor: T, pivot: number): void {
  for (let j = pivot + 1; j < row.length; j++)
    if (!ar.isZero(pivotRow[j])) row[j] = ar.sub(row[j], ar.mul(factor, pivotRow[j]));
}

/**
 * Gaussian elimination with scaled partial pivoting. Returns the function b ↦ A⁻¹b, or undefined if A is singular to
 * working precision: a pivot is no larger than the rounding error of the terms that cancelled in it.
 */
export function factorize<T>(ar: Arithmetic<T>, A: T[][]): ((b: T[]) => T[]) | undefined {
  const n = A.length;
  // The columns go last first: eliminating the identity blocks of N_k before its Hessian causes far less fill.
  const rows = A.map((row, index) => ({ index, entries: row.toReversed(), size: ar.log10(norm(ar, row)) }));
  const rounding = ar.mul(ar.from(4), ar.epsilon);
  /** Whether the entry in row i and column `pivot` is all that rounding left of a cancellation. */
  const isNoise = (i: number, pivot: number): boolean => {
    const { entries } = rows[i];
    let terms = ar.zero;
    for (let j = 0; j < pivot; j++)
      if (!ar.isZero(entries[j])) terms = ar.add(terms, ar.abs(ar.mul(entries[j], rows[j].entries[pivot])));
    return !ar.less(ar.mul(rounding, terms), ar.abs(entries[pivot]));
  };
  const choosePivot = (pivot: number): number => {
    for (;;) {
      let [best, most] = [-1, -Infinity];
      for (let i = pivot; i < n; i++) {
        if (ar.isZero(rows[i].entries[pivot])) continue;
        const relative = ar.log10(rows[i].entries[pivot]) - rows[i].size;
        if (best < 0 || relative > most) [best, most] = [i, relative];
      }
      if (best < 0 || !isNoise(best, pivot)) return best;
      rows[best].entries[pivot] = ar.zero;
    }
  };
  for (let pivot = 0; pivot < n; pivot++) {
    const best = choosePivot(pivot);
    if (best < 0) return undefined;
    [rows[pivot], rows[best]] = [rows[best], rows[pivot]];
    const pivotRow = rows[pivot].entries;
    for (let i = pivot + 1; i < n; i++) {
      const row = rows[i].entries;
      if (ar.isZero(row[pivot])) continue;
      row[pivot] = ar.div(row[pivot], pivotRow[pivot]);
      eliminate(ar, row, pivotRow, row[pivot], pivot);
    }
  }
  return (b) => {
    const x = rows.map(({ index }) => b[index]);
    const substitute = (i: number, from: number, to: number) => {
      const row = rows[i].entries;
      for (let j = from; j < to; j++) if (!ar.isZero(row[j])) x[i] = ar.sub(x[i], ar.mul(row[j], x[j]));
    };
    for (let i = 0; i < n; i++) substitute(i, 0, i);
    for (let i = n - 1; i >= 0; i--) {
      substitute(i, i + 1, n);
      x[i] = ar.div(x[i], rows[i].entries[i]);
    }
    return x.reverse();
  };
}

/** A⁻¹b, or undefined if A is singular to working precision. */
export function solveLinear<T>(ar: Arithmetic<T>, A: T[][], b: T[]): T[] | undefined {
  return factorize(ar, A)?.(b);
}

/** A⁻¹, or undefined if A is singular to working precision. */
export function inverse<T>(ar: Arithmetic<T>, A: T[][]): T[][] | undefined {
  const solve = factorize(ar, A);
  if (!solve) return undefined;
  const columns = A.map((_, j) => solve(A.map((_, i) => (i === j ? ar.one : ar.zero))));
  return A.map((_, i) => columns.map((column) => column[i]));
}

/** Whether a symmetric matrix is positive definite: elimination in order meets only positive pivots. */
export function isPositiveDefinite<T>(ar: Arithmetic<T>, A: T[][]): boolean {
  const rows = A.map((row) => row.slice());
  return rows.every((pivotRow, pivot) => {
    if (!ar.less(ar.zero, pivotRow[pivot])) return false;
    for (const row of rows.slice(pivot + 1))
      if (!ar.isZero(row[pivot])) eliminate(ar, row, pivotRow, ar.div(row[pivot], pivotRow[pivot]), pivot);
    return true;
  });
}
