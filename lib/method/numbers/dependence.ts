// The linear dependences among sparse rows, by Gaussian elimination in any arithmetic.
import type { Arithmetic } from "./arithmetic.js";
import type { Sparse } from "./sparse.js";

/** The stored entries, by column. */
export type SparseRow<T> = ReadonlyMap<number, T>;

export function rowOf<T>({ pattern: { start, column }, values }: Sparse<T>, i: number): SparseRow<T> {
  const row = new Map<number, T>();
  for (let e = start[i]; e < start[i + 1]; e++) row.set(column[e], values[e]);
  return row;
}

export interface Dependence<T> {
  /** A row that is a combination of earlier, independent ones. */
  row: number;
  /** Σ weight · row = 0, where that row has the weight 1. No row can be left out of it. */
  weights: Map<number, T>;
}

export interface Cancellation<T> {
  /** An entry counts as 0 if it is below this part of the largest term that has gone into its row. */
  tolerance: T;
  /** The same rows, nearer to a limit. An entry that changes by a tenth on the way there counts as 0 too. */
  later?: readonly SparseRow<T>[];
  /** For each row, a size below which its entries count as 0 in any case. */
  floors?: readonly T[];
}

const MOST_OPERATIONS = 5e6;
const STEADY = 10;

/** Each row that depends on earlier ones, so that the others give the rank. Undefined if that is too much work. */
export function dependencesAmong<T>(
  ar: Arithmetic<T>,
  rows: readonly SparseRow<T>[],
  { tolerance, later, floors }: Cancellation<T>,
): Dependence<T>[] | undefined {
  const versions = later ? [rows, later] : [rows];
  /** `parts` says how much of each earlier pivot's reduced row was taken out of this one. */
  type Pivot = { row: number; column: number; reduced: Map<number, T>[]; size: T; parts: Map<Pivot, T> };
  const pivots: Pivot[] = [];
  const found: Dependence<T>[] = [];
  const sizeOf = (row: SparseRow<T>) => [...row.values()].reduce((most, a) => ar.max(most, ar.abs(a)), ar.zero);
  let operations = 0;

  for (let row = 0; row < rows.length; row++) {
    const reduced = versions.map((version) => new Map(version[row]));
    const parts = new Map<Pivot, T>();
    let terms = sizeOf(rows[row]);
    for (const pivot of pivots) {
      if (!reduced.some((entries) => entries.has(pivot.column))) continue;
      reduced.forEach((entries, v) => {
        const part = ar.div(entries.get(pivot.column) ?? ar.zero, pivot.reduced[v].get(pivot.column)!);
        for (const [j, a] of pivot.reduced[v]) entries.set(j, ar.sub(entries.get(j) ?? ar.zero, ar.mul(part, a)));
        entries.delete(pivot.column);
        operations += pivot.reduced[v].size;
        if (v === 0) parts.set(pivot, part);
      });
      terms = ar.max(terms, ar.mul(ar.abs(parts.get(pivot)!), pivot.size));
    }
    operations += pivots.length / 10;
    if (operations > MOST_OPERATIONS) return undefined;

    const noise = ar.max(ar.mul(tolerance, terms), floors?.[row] ?? ar.zero);
    let [column, largest] = [-1, noise];
    for (const [j, a] of reduced[0]) {
      const change = ar.abs(ar.sub(a, reduced.at(-1)!.get(j) ?? ar.zero));
      if (ar.less(largest, ar.abs(a)) && ar.less(ar.mul(ar.from(STEADY), change), ar.abs(a)))
        [column, largest] = [j, ar.abs(a)];
    }
    if (column >= 0) {
      pivots.push({ row, column, reduced, size: sizeOf(reduced[0]), parts });
      continue;
    }
    // A reduced row is its own row less parts of earlier reduced ones, so the weights follow from the last backwards.
    const weights = new Map([[row, ar.one]]);
    for (const pivot of pivots.toReversed()) {
      const part = parts.get(pivot);
      if (part === undefined || !ar.less(noise, ar.mul(ar.abs(part), pivot.size))) continue;
      weights.set(pivot.row, ar.neg(part));
      for (const [earlier, a] of pivot.parts)
        parts.set(earlier, ar.sub(parts.get(earlier) ?? ar.zero, ar.mul(part, a)));
    }
    found.push({ row, weights });
  }
  return found;
}
