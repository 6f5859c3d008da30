// Any square sparse system in doubles, by the symmetric factorisation of ldl.ts.
//
// The matrices of Newton's methods become symmetric once their rows are scaled, and that form is factorised. Any other A
// is factorised as [0, Aᵀ; A, 0], whose 2×2 pivots make it an LU factorisation. Each answer is refined against A itself,
// and one that stays inaccurate moves the system on to the next, dearer, way.
import { seededRandom } from "../support/random.js";
import { type Pattern, placeIn, samePattern } from "../support/sparse-pattern.js";
import { type Inertia, SparseLdl } from "./ldl.js";
import { assemblePattern } from "./symmetric.js";

const WAYS = ["static", "pivoting", "doubled"] as const;

/** An entry this far below the largest of its row says nothing of the row's scale. */
const NEGLIGIBLE = 1e-12;
/** A row whose other entries are this far below its diagonal is an equation in one unknown. */
const ALONE = 1e-40;
const SYMMETRY = 1e-8;
/** Backward errors: refinement stops at the first, and an answer above the second is not used if there is another way. */
const ACCURATE = 1e-14;
const USABLE = 1e-11;
const MOST_REFINEMENTS = 6;
const PIVOT_THRESHOLD = 0.01;

/** The ordering of a symmetric pattern, and the room for one matrix's factors. */
class Analysis {
  readonly ldl: SparseLdl;
  /** For each entry that the pattern was made from, its slot in `values`; and the slot of each diagonal entry. */
  readonly slot: Int32Array;
  readonly diagonalSlot: Int32Array;
  readonly values: Float64Array;
  /** Whose factors it holds. */
  holder?: object;
  /** Static pivots that meet a zero once will do so again, since that comes of the pattern. */
  needsPivoting = false;

  constructor(order: number, row: Int32Array, column: Int32Array) {
    const { pattern, position } = assemblePattern(order, row, column);
    [this.ldl, this.slot, this.diagonalSlot] = [new SparseLdl(pattern), position, pattern.columnStart];
    this.values = new Float64Array(pattern.row.length);
  }
}

/** What all the matrices of one pattern share. */
class Plan {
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

// Each loop of the refinement is a function of its own, which the engine compiles sooner and better.

/** The largest |vᵢ|, or with `sizes` the largest |vᵢ| / sizeᵢ. */
function largestOf(v: Float64Array, sizes?: Float64Array): number {
  let most = 0;
  for (let i = 0; i < v.length; i++) most = Math.max(most, Math.abs(sizes ? v[i] / sizes[i] : v[i]));
  return most;
}

/** Writes b − Ax into `residual`, and |A||x| into `terms`. */
function findResidual(
  { rows, start, column }: Pattern,
  values: Float64Array,
  x: Float64Array,
  b: Float64Array,
  residual: Float64Array,
  terms: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    let rest = b[i];
    let sum = 0;
    for (let e = start[i], end = start[i + 1]; e < end; e++) {
      const term = values[e] * x[column[e]];
      rest -= term;
      sum += Math.abs(term);
    }
    residual[i] = rest;
    terms[i] = sum;
  }
}

/** Row by row, as Arioli, Demmel and Duff (1989) measure it. A row whose terms all but vanish is measured against its size. */
function backwardError(
  residual: Float64Array,
  terms: Float64Array,
  b: Float64Array,
  size: Float64Array,
  longest: number,
): number {
  let error = 0;
  for (let i = 0; i < b.length; i++)
    if (residual[i] !== 0)
      error = Math.max(error, Math.abs(residual[i]) / (terms[i] + Math.abs(b[i]) + 1e-4 * size[i] * longest));
  return error;
}

/** Writes the largest entry of each row into `size`, and into `alone` the diagonal entry of each row that has no other. */
function measureRows(
  { rows, start, column }: Pattern,
  values: Float64Array,
  size: Float64Array,
  alone: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    let own = 0;
    let others = 0;
    for (let e = start[i], end = start[i + 1]; e < end; e++)
      if (column[e] === i) own = values[e];
      else others = Math.max(others, Math.abs(values[e]));
    size[i] = Math.max(others, Math.abs(own));
    if (others <= ALONE * Math.abs(own)) alone[i] = own;
  }
}

export class SquareSystem {
  private plan: Plan;
  /** The largest entry of each row. */
  private readonly size: Float64Array;
  /** For a row that is an equation in its own unknown alone, its diagonal entry; otherwise 0. */
  private readonly alone: Float64Array;
  private readonly hasAlone: boolean;
  /** The factors of the rows that make the matrix symmetric, if there are any. */
  private readonly scale: Float64Array | undefined;
  private way: (typeof WAYS)[number];
  private counts!: Inertia;
  /** That of the symmetric form, which outlasts a move to the doubled one. */
  private signs?: Inertia;
  private singular?: boolean;

  /** `symmetrizer` holds the factors of the rows, where the caller knows them. */
  constructor(
    plans: Plans,
    pattern: Pattern,
    private readonly values: Float64Array,
    symmetrizer?: ArrayLike<number>,
  ) {
    this.plan = plans.of(pattern);
    [this.size, this.alone] = [new Float64Array(pattern.rows), new Float64Array(pattern.rows)];
    measureRows(pattern, values, this.size, this.alone);
    this.hasAlone = largestOf(this.alone) > 0;
    this.scale = symmetrizer ? new Float64Array(symmetrizer) : this.foundScale();
    this.way = !this.scale ? "doubled" : this.plan.symmetric.needsPivoting ? "pivoting" : "static";
    this.factor();
  }

  /** A⁻¹b, or undefined if A is singular to working precision. */
  solve(b: Float64Array): Float64Array | undefined {
    // Two matrices of one pattern are in use together, so this one takes room of its own.
    if (this.analysis.holder !== this) {
      this.plan = new Plan(this.plan.pattern);
      this.factor();
    }
    for (;;) {
      const answer = this.counts.zero === 0 ? this.refined(b) : undefined;
      if (answer && answer.error <= USABLE && !answer.isLost) return answer.x;
      // Stable pivots that meet a zero, or whose accurate answer drowns b in rounding, show a singular matrix.
      const isSingular = this.way !== "static" && (!answer || (answer.isLost && answer.error <= USABLE));
      if (isSingular || this.way === "doubled")
        return answer && !answer.isLost && answer.error < 1e-6 ? answer.x : undefined;
      if (!answer) this.analysis.needsPivoting = true;
      this.way = WAYS[WAYS.indexOf(this.way) + 1];
      this.factor();
    }
  }

  /** A right-hand side drawn at random has no solution if the matrix is singular. */
  isSingular(): boolean {
    const random = seededRandom(1);
    return (this.singular ??= !this.solve(this.size.map((size) => size * (random() - 0.5))));
  }

  /** Of the symmetric form, once a solve has shown that its factors can be trusted. */
  inertia(): Inertia | undefined {
    this.isSingular();
    const { signs } = this;
    return signs && { ...signs, zero: this.size.length - signs.positive - signs.negative };
  }

  private get analysis(): Analysis {
    return this.way === "doubled" ? this.plan.doubled : this.plan.symmetric;
  }

  /** Passes the factor of a row on to its neighbours, by rᵢAᵢⱼ = rⱼAⱼᵢ, and checks that on the way. */
  private foundScale(): Float64Array | undefined {
    const { values, size, alone } = this;
    const { mirror, pattern } = this.plan;
    const { rows, start, column } = pattern;
    const [scale, queue] = [new Float64Array(rows), new Int32Array(rows)];
    for (let root = 0, head = 0, tail = 0; root < rows; root++) {
      if (scale[root] !== 0) continue;
      scale[root] = 1;
      if (alone[root] === 0) queue[tail++] = root;
      while (head < tail) {
        const i = queue[head++];
        for (let e = start[i]; e < start[i + 1]; e++) {
          const j = column[e];
          const image = mirror[e] < 0 ? 0 : values[mirror[e]];
          if (j === i || alone[j] !== 0) continue;
          if (Math.abs(values[e]) <= NEGLIGIBLE * size[i] && Math.abs(image) <= NEGLIGIBLE * size[j]) continue;
          const wanted = scale[i] * (values[e] / image);
          if (wanted === 0 || !Number.isFinite(wanted)) return undefined;
          // Rounding must not build up along a chain of rows that need no factor.
          if (scale[j] === 0) scale[(queue[tail++] = j)] = Math.abs(wanted - 1) < ACCURATE ? 1 : wanted;
          else if (Math.abs(scale[j] - wanted) > SYMMETRY * Math.abs(wanted)) return undefined;
        }
      }
    }
    return scale;
  }

  private factor(): void {
    const { analysis, values, alone, scale, size, way } = this;
    const { slot, diagonalSlot, values: entries } = analysis;
    const { rows, start, column } = this.plan.pattern;
    entries.fill(0);
    for (let i = 0; i < rows; i++) {
      if (way === "doubled")
        for (let e = start[i]; e < start[i + 1]; e++) entries[slot[e]] = values[e] / (size[i] || 1);
      else if (alone[i] !== 0) entries[diagonalSlot[i]] = Math.sign(scale![i] * alone[i]);
      else
        for (let e = start[i]; e < start[i + 1] && column[e] <= i; e++)
          if (alone[column[e]] === 0) entries[slot[e]] = scale![i] * values[e];
    }
    analysis.holder = this;
    this.counts = analysis.ldl.factor(entries, { pivoting: way !== "static", threshold: PIVOT_THRESHOLD });
    if (way !== "doubled") this.signs = this.counts;
  }

  /** Adds the factors' answer for `b` to x. `side` is room of the factors' order. */
  private correct(x: Float64Array, b: Float64Array, side: Float64Array): void {
    const rows = b.length;
    side.fill(0);
    if (this.way === "doubled") for (let i = 0; i < rows; i++) side[rows + i] = b[i] / this.size[i];
    else if (this.hasAlone) this.settleAlone(x, b, side);
    else for (let i = 0, scale = this.scale!; i < rows; i++) side[i] = scale[i] * b[i];
    this.analysis.ldl.solve(side);
    for (let i = 0; i < rows; i++) x[i] += side[i];
  }

  /** Solves the equations in one unknown, and writes what they leave of the others into `side`. */
  private settleAlone(x: Float64Array, b: Float64Array, side: Float64Array): void {
    const { values, alone, scale } = this;
    const { rows, start, column } = this.plan.pattern;
    for (let i = 0; i < rows; i++) {
      if (alone[i] !== 0) {
        x[i] += b[i] / alone[i];
        continue;
      }
      let rest = b[i];
      for (let e = start[i], end = start[i + 1]; e < end; e++)
        if (alone[column[e]] !== 0) rest -= values[e] * (b[column[e]] / alone[column[e]]);
      side[i] = scale![i] * rest;
    }
  }

  /** An answer with its backward error. */
  private refined(b: Float64Array): { x: Float64Array; error: number; isLost: boolean } {
    const [x, residual] = [new Float64Array(b.length), b.slice()];
    // The terms are needed only between two corrections, so they share the room of those.
    const work = new Float64Array((this.way === "doubled" ? 2 : 1) * b.length);
    const terms = work.subarray(0, b.length);
    for (let count = 0, previous = Infinity; ; count++) {
      this.correct(x, residual, work);
      findResidual(this.plan.pattern, this.values, x, b, residual, terms);
      const error = backwardError(residual, terms, b, this.size, largestOf(x));
      if (error <= ACCURATE || !(error < previous / 2) || count === MOST_REFINEMENTS)
        return { x, error, isLost: largestOf(b, this.size) < 4 * Number.EPSILON * largestOf(terms, this.size) };
      previous = error;
    }
  }
}
