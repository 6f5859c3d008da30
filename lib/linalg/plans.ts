// What the square systems of one sparsity pattern share: an ordering, and room for the factors.
import { type Pattern, placeIn, samePattern } from "../support/sparse-pattern.js";
import { SparseLdl, type SymmetricPattern } from "./ldl.js";
import { assemblePattern } from "./symmetric.js";

const BALANCING_PASSES = 10;

/** The ordering of a symmetric pattern, and the room for one matrix's factors. */
export class Analysis {
  readonly ldl: SparseLdl;
  /** For each entry that the pattern was made from, its slot in `values`; and the slot of each diagonal entry. */
  readonly slot: Int32Array;
  readonly diagonalSlot: Int32Array;
  readonly values: Float64Array;
  private readonly pattern: SymmetricPattern;
  /** Whose factors it holds. */
  holder?: object;
  /** Static pivots that meet a zero once will do so again, since that comes of the pattern. */
  needsPivoting = false;

  constructor(order: number, row: Int32Array, column: Int32Array) {
    const { pattern, position } = assemblePattern(order, row, column);
    [this.ldl, this.slot, this.diagonalSlot] = [new SparseLdl(pattern), position, pattern.columnStart];
    [this.values, this.pattern] = [new Float64Array(pattern.row.length), pattern];
  }

  /** Scales rows and columns alike until the largest entry of each is about 1 (Ruiz, 2001). Gives the largest row sum. */
  balance(): number {
    const { values } = this;
    const { size, columnStart, row } = this.pattern;
    const overRows = (join: (sofar: number, entry: number) => number) => {
      const joined = new Float64Array(size);
      for (let j = 0; j < size; j++)
        for (let e = columnStart[j]; e < columnStart[j + 1]; e++) {
          joined[j] = join(joined[j], Math.abs(values[e]));
          if (row[e] !== j) joined[row[e]] = join(joined[row[e]], Math.abs(values[e]));
        }
      return joined;
    };
    for (let pass = 0; pass < BALANCING_PASSES; pass++) {
      const scale = overRows(Math.max).map((most) => Math.sqrt(most) || 1);
      for (let j = 0; j < size; j++)
        for (let e = columnStart[j]; e < columnStart[j + 1]; e++) values[e] = values[e] / scale[j] / scale[row[e]];
    }
    return overRows((sum, entry) => sum + entry).reduce((most, sum) => Math.max(most, sum), 0);
  }
}

/** What all the matrices of one pattern share. */
export class Plan {
  readonly row: Int32Array;
  /** The place of each entry's mirror image, or −1. */
  readonly mirror: Int32Array;
  private plain?: Analysis;
  private twice?: Analysis;

  constructor(readonly pattern: Pattern) {
    const { rows, start, column } = pattern;
    this.row = new Int32Array(column.length);
    for (let i = 0; i < rows; i++) this.row.fill(i, start[i], start[i + 1]);
    this.mirror = column.map((j, e) => placeIn(pattern, j, this.row[e]));
  }

  get symmetric(): Analysis {
    return (this.plain ??= new Analysis(this.pattern.rows, this.row, this.pattern.column));
  }

  get doubled(): Analysis {
    const { rows, column } = this.pattern;
    return (this.twice ??= new Analysis(
      2 * rows,
      this.row.map((i) => rows + i),
      column,
    ));
  }
}

const MOST_PLANS = 4;

/** The latest patterns of one run, so that each is ordered once. */
export class Plans {
  private plans: Plan[] = [];

  of(pattern: Pattern): Plan {
    const plan = this.plans.find((known) => samePattern(known.pattern, pattern)) ?? new Plan(pattern);
    this.plans = [plan, ...this.plans.filter((known) => known !== plan)].slice(0, MOST_PLANS);
    return plan;
  }

  /** Of a symmetric matrix, whose lower triangle is read. Static pivots are stable for as long as they are positive. */
  isPositiveDefinite(pattern: Pattern, values: Float64Array): boolean {
    const { row, symmetric } = this.of(pattern);
    symmetric.holder = undefined;
    symmetric.values.fill(0);
    for (let e = 0; e < values.length; e++)
      if (pattern.column[e] <= row[e]) symmetric.values[symmetric.slot[e]] = values[e];
    return symmetric.ldl.factor(symmetric.values, { maxNegative: 0 }).positive === pattern.rows;
  }
}
