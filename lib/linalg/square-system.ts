// Any square sparse system in doubles, by the symmetric factorisation of ldl.ts.
//
// The matrices of Newton's methods become symmetric once their rows are scaled, and that form is factorised. Any other A
// is factorised as [0, Aᵀ; A, 0], whose 2×2 pivots make it an LU factorisation. Each answer is refined against A itself,
// and one that stays inaccurate moves the system on to the next, dearer, way.
import { seededRandom } from "../support/random.js";
import type { Pattern } from "../support/sparse-pattern.js";
import type { Inertia } from "./ldl.js";
import { type Analysis, Plan, Plans } from "./plans.js";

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
const STRICT_THRESHOLD = 0.1;
/** Where the terms of A x outgrow b so far, the signs of the pivots are in doubt; and b is lost in their rounding. */
const DOUBTFUL = 1e10;
const LOST = 0.25 / Number.EPSILON;
const MOST_PROBES = 4;
/** An eigenvalue below this share of a balanced matrix's norm counts as 0. */
const ZERO_EIGENVALUE = 32 * Number.EPSILON;

interface Answer {
  x: Float64Array;
  /** Its backward error. */
  error: number;
  /** |A||x|, and how many times as large as b that is. */
  terms: Float64Array;
  growth: number;
}

// Each loop of the refinement is a function of its own, which the engine compiles sooner and better.

/** The largest |vᵢ|, or with `sizes` the largest |vᵢ| / sizeᵢ. */
function largestOf(v: Float64Array, sizes?: Float64Array): number {
  let most = 0;
  for (let i = 0; i < v.length; i++) most = Math.max(most, Math.abs(sizes ? v[i] / sizes[i] : v[i]));
  return most;
}

/** The largest |xⱼ| weightⱼ. */
function longestOf(x: Float64Array, weight: Float64Array): number {
  let most = 0;
  for (let j = 0; j < x.length; j++) most = Math.max(most, Math.abs(x[j]) * weight[j]);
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

/** Fills the three measures of a `SquareSystem`. */
function measureRows(
  { rows, start, column }: Pattern,
  values: Float64Array,
  size: Float64Array,
  alone: Float64Array,
  weight: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    let own = 0;
    let others = 0;
    for (let e = start[i], end = start[i + 1]; e < end; e++)
      if (column[e] === i) own = values[e];
      else others = Math.max(others, Math.abs(values[e]));
    size[i] = Math.max(others, Math.abs(own));
    if (others <= ALONE * Math.abs(own)) alone[i] = own;
    for (let e = start[i], end = start[i + 1]; e < end; e++)
      if (Math.abs(values[e]) > weight[column[e]] * size[i]) weight[column[e]] = Math.abs(values[e]) / size[i];
  }
}

export class SquareSystem {
  private plan: Plan;
  /** The largest entry of each row. */
  private readonly size: Float64Array;
  /** For a row that is an equation in its own unknown alone, its diagonal entry; otherwise 0. */
  private readonly alone: Float64Array;
  /** For each column, the largest share that it has of a row's size. It takes the unit out of an unknown. */
  private readonly weight: Float64Array;
  private readonly hasAlone: boolean;
  /** The factors of the rows that make the matrix symmetric, if there are any. */
  private readonly scale: Float64Array | undefined;
  private way: (typeof WAYS)[number];
  private counts!: Inertia;
  /** That of the symmetric form, which outlasts a move to the doubled one. */
  private signs?: Inertia;
  private growth?: number;

  /** `symmetrizer` holds the factors of the rows, where the caller knows them. */
  constructor(
    plans: Plans,
    pattern: Pattern,
    private readonly values: Float64Array,
    private readonly symmetrizer?: ArrayLike<number>,
  ) {
    this.plan = plans.of(pattern);
    [this.size, this.alone, this.weight] = [0, 1, 2].map(() => new Float64Array(pattern.rows));
    measureRows(pattern, values, this.size, this.alone, this.weight);
    this.hasAlone = largestOf(this.alone) > 0;
    this.scale = symmetrizer ? new Float64Array(symmetrizer) : this.foundScale();
    this.way = !this.scale ? "doubled" : this.plan.symmetric.needsPivoting ? "pivoting" : "static";
    this.factor();
  }

  /** A⁻¹b, or undefined if A is singular to working precision. */
  solve(b: Float64Array): Float64Array | undefined {
    const answer = this.answerFor(b, this.size);
    return answer && (answer.growth < LOST || !this.isSingular()) ? answer.x : undefined;
  }

  isSingular(): boolean {
    return !(this.condition() < LOST);
  }

  /**
   * Of the form that the `symmetrizer` gives, or else of the matrix itself, which must be nearly symmetric. Near a singular
   * matrix a pivot may be all rounding, so its sign is not taken on trust.
   */
  inertia(): Inertia {
    // Small entries that differ from their mirror images can leave no factors to find, or suggest negative ones.
    if (!this.symmetrizer && !this.scale?.every((factor) => factor > 0)) {
      const ones = this.size.map(() => 1);
      return new SquareSystem(new Plans(), this.plan.pattern, this.values, ones).inertia();
    }
    const { positive, negative } = this.condition() < DOUBTFUL ? this.signs! : this.clearSigns();
    return { positive, negative, zero: this.size.length - positive - negative };
  }

  /**
   * How far the terms of A x outgrow a random b, which has no solution if A is singular. Units can make that large too,
   * so each further b takes the sizes of the last one's terms: the power method for ρ(|A| |A⁻¹|), which no scaling changes.
   */
  private condition(): number {
    if (this.growth !== undefined) return this.growth;
    const random = seededRandom(1);
    for (let count = 1, sizes = this.size; ; count++) {
      const answer = this.answerFor(
        sizes.map((size) => size * (random() - 0.5)),
        sizes,
      );
      if (!answer) return (this.growth = Infinity);
      if (answer.growth < DOUBTFUL || count === MOST_PROBES) return (this.growth = answer.growth);
      const most = largestOf(answer.terms);
      sizes = answer.terms.map((term) => term / most);
    }
  }

  /** The eigenvalues of the balanced symmetric form S that lie beyond ±τ, from the pivots of S − τI and S + τI. */
  private clearSigns(): Pick<Inertia, "positive" | "negative"> {
    const analysis = this.plan.symmetric;
    this.fillSymmetric();
    const tau = ZERO_EIGENVALUE * Math.max(1, analysis.balance());
    const signsAfter = (shift: number) => {
      for (let i = 0; i < this.size.length; i++) analysis.values[analysis.diagonalSlot[i]] += shift;
      return analysis.ldl.factor(analysis.values, { pivoting: true, threshold: STRICT_THRESHOLD });
    };
    const [{ positive }, { negative }] = [signsAfter(-tau), signsAfter(2 * tau)];
    analysis.holder = undefined;
    return { positive, negative };
  }

  /** By the cheapest way that is accurate. `sizes` are those of the rows, by which the answer's growth is measured. */
  private answerFor(b: Float64Array, sizes: Float64Array): Answer | undefined {
    const { holder } = this.analysis;
    // If two matrices of one pattern are in use together, this one takes room of its own.
    if (holder && holder !== this) this.plan = new Plan(this.plan.pattern);
    if (holder !== this) this.factor();
    for (;;) {
      const answer = this.counts.zero === 0 ? this.refined(b, sizes) : undefined;
      const isStable = this.way !== "static";
      if (answer ? answer.error <= USABLE && (isStable || answer.growth < LOST) : isStable) return answer;
      if (this.way === "doubled") return answer!.error < 1e-6 ? answer : undefined;
      if (!answer) this.analysis.needsPivoting = true;
      this.way = WAYS[WAYS.indexOf(this.way) + 1];
      this.factor();
    }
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

  private fillSymmetric(): void {
    const { values, alone, scale } = this;
    const { slot, diagonalSlot, values: entries } = this.plan.symmetric;
    const { rows, start, column } = this.plan.pattern;
    entries.fill(0);
    for (let i = 0; i < rows; i++)
      if (alone[i] !== 0) entries[diagonalSlot[i]] = Math.sign(scale![i] * alone[i]);
      else
        for (let e = start[i]; e < start[i + 1] && column[e] <= i; e++)
          if (alone[column[e]] === 0) entries[slot[e]] = scale![i] * values[e];
  }

  private fillDoubled(): void {
    const { slot, values: entries } = this.plan.doubled;
    entries.fill(0);
    this.plan.row.forEach((i, e) => (entries[slot[e]] = this.values[e] / (this.size[i] || 1)));
  }

  private factor(): void {
    const { analysis, way } = this;
    if (way === "doubled") this.fillDoubled();
    else this.fillSymmetric();
    analysis.holder = this;
    this.counts = analysis.ldl.factor(analysis.values, { pivoting: way !== "static", threshold: PIVOT_THRESHOLD });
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

  private refined(b: Float64Array, sizes: Float64Array): Answer {
    const [x, residual] = [new Float64Array(b.length), b.slice()];
    // The terms are needed only between two corrections, so they share the room of those.
    const work = new Float64Array((this.way === "doubled" ? 2 : 1) * b.length);
    const terms = work.subarray(0, b.length);
    for (let count = 0, previous = Infinity; ; count++) {
      this.correct(x, residual, work);
      findResidual(this.plan.pattern, this.values, x, b, residual, terms);
      const error = backwardError(residual, terms, b, this.size, longestOf(x, this.weight));
      if (error <= ACCURATE || !(error < previous / 2) || count === MOST_REFINEMENTS)
        return { x, error, terms, growth: largestOf(terms, sizes) / (largestOf(b, sizes) || 1) };
      previous = error;
    }
  }
}
