// Functions on a box, built from sums, products and curves, with enclosures of their derivatives.
import type { Curve } from "./curves.js";
import { type Interval, type Intervals, UP } from "./intervals.js";
import { lowerProducts, transposed } from "./matrices.js";
import { roundedDoubles } from "./rounding.js";

/** A function that is smooth on the box. */
export interface Term<E> {
  readonly value: Interval<E>;
  /** By variable. It is empty if the term is constant on the box. */
  readonly gradient: ReadonlyMap<number, Interval<E>>;
  /** The operands that vary, each with the derivative by it. */
  readonly operands: readonly (readonly [operand: Term<E>, slope: Interval<E>])[];
  /**
   * What makes it nonlinear: its Hessian has the part second · (∇u ∇vᵀ + ∇v ∇uᵀ) / 2. For a curve φ(u), v is u, and
   * `second` and `third` are φ″ and φ‴. For a product u v they are 2 and 0.
   */
  readonly bend?: { u: Term<E>; v: Term<E>; second: Interval<E>; third: Interval<E> };
}

/** Upper bounds for a function u on the box, by variable j: on Σₐ |∂ⱼ∂ₐu|, and on Σₐ Σᵦ |∂ⱼ∂ₐ∂ᵦu|. */
export interface RowSums {
  second: Map<number, number>;
  third: Map<number, number>;
}

export const isConstant = (term: Term<unknown>): boolean => term.gradient.size === 0;

/** In doubles, outer products of gradients this long are far quicker when summed as one product of matrices. */
const isFull = ({ gradient }: Term<unknown>, n: number): boolean => gradient.size >= Math.max(24, n / 5);

const NO_GRADIENT: ReadonlyMap<number, never> = new Map<number, never>();

export function sumUp(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total = roundedDoubles.add(total, value, UP);
  return total;
}

export class Tape<E> {
  /** The terms that vary, each after its operands. */
  private readonly terms: Term<E>[] = [];

  constructor(readonly ia: Intervals<E>) {}

  constant(value: Interval<E>): Term<E> {
    return { value, gradient: NO_GRADIENT, operands: [] };
  }

  variable(index: number, value: Interval<E>): Term<E> {
    return { value, gradient: new Map([[index, this.ia.one]]), operands: [] };
  }

  sum(terms: readonly Term<E>[]): Term<E> {
    const { ia } = this;
    return this.record(
      ia.sum(terms.map(({ value }) => value)),
      terms.map((term) => [term, ia.one]),
    );
  }

  neg(u: Term<E>): Term<E> {
    return this.record(this.ia.neg(u.value), [[u, this.ia.exact(-1)]]);
  }

  sub(u: Term<E>, v: Term<E>): Term<E> {
    const { ia } = this;
    return this.record(ia.sub(u.value, v.value), [
      [u, ia.one],
      [v, ia.exact(-1)],
    ]);
  }

  mul(u: Term<E>, v: Term<E>): Term<E> {
    const { ia } = this;
    if ([u, v].some((factor) => isConstant(factor) && ia.isZero(factor.value))) return this.constant(ia.zero);
    return this.record(
      u === v ? ia.square(u.value) : ia.mul(u.value, v.value),
      [
        [u, v.value],
        [v, u.value],
      ],
      isConstant(u) || isConstant(v) ? undefined : { u, v, second: ia.exact(2), third: ia.zero },
    );
  }

  /** φ(u), given φ over the values of u. */
  curve([value, derivatives]: Curve<E>, u: Term<E>): Term<E> {
    if (isConstant(u)) return this.constant(value);
    const [first, second, third] = derivatives();
    return this.record(value, [[u, first]], { u, v: u, second, third });
  }

  /** The Hessian of Σ weight · term in n variables: each bend, times the derivative of that sum by its term. */
  hessian(n: number, weighted: readonly (readonly [term: Term<E>, weight: Interval<E>])[]): Interval<E>[][] {
    const { ia } = this;
    const adjoints = new Map<Term<E>, Interval<E>>();
    const pass = (term: Term<E>, part: Interval<E>) => adjoints.set(term, ia.add(adjoints.get(term) ?? ia.zero, part));
    for (const [term, weight] of weighted) pass(term, weight);
    const H = Array.from({ length: n }, () => new Array<Interval<E>>(n).fill(ia.zero));
    const [lefts, rights]: Interval<E>[][][] = [[], []];
    const addLowerTriangle = (factor: Interval<E>, u: Term<E>, v: Term<E>) => {
      if (ia.digits === undefined && isFull(u, n) && isFull(v, n)) {
        lefts.push(H.map((_, j) => ia.mul(factor, u.gradient.get(j) ?? ia.zero)));
        rights.push(H.map((_, j) => v.gradient.get(j) ?? ia.zero));
        return;
      }
      const columns = [...v.gradient.keys()].sort((a, b) => a - b);
      const slopes = columns.map((j) => v.gradient.get(j)!);
      for (const [i, slope] of u.gradient) {
        const [row, scaled] = [H[i], ia.mul(factor, slope)];
        for (let k = 0; k < columns.length && columns[k] <= i; k++)
          row[columns[k]] = ia.add(row[columns[k]], ia.mul(scaled, slopes[k]));
      }
    };
    for (const term of this.terms.toReversed()) {
      const adjoint = adjoints.get(term);
      if (!adjoint || ia.isZero(adjoint)) continue;
      for (const [operand, slope] of term.operands)
        if (operand.operands.length > 0) pass(operand, ia.mul(adjoint, slope));
      if (!term.bend) continue;
      const { u, v, second } = term.bend;
      const factor = ia.times(u === v ? 1 : 0.5, adjoint, second);
      addLowerTriangle(factor, u, v);
      if (u !== v) addLowerTriangle(factor, v, u);
    }
    lowerProducts(ia, transposed(rights), transposed(lefts)).forEach((row, i) =>
      row.forEach((entry, j) => (H[i][j] = ia.add(H[i][j], entry))),
    );
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) H[j][i] = H[i][j];
    return H;
  }

  /** An upper bound on ‖∇u‖₁. */
  slopeOf(u: Term<E>): number {
    return sumUp(Array.from(u.gradient.values(), (slope) => this.ia.size(slope)));
  }

  /** The chain rule, with each of its terms replaced by a bound on its absolute value, and summed over a and b. */
  rowSums(wanted: readonly Term<E>[]): RowSums[] {
    const { ia } = this;
    const { add, mul } = roundedDoubles;
    const known = new Map<Term<E>, RowSums>();
    const flat: RowSums = { second: new Map(), third: new Map() };
    const of = (term: Term<E>) => known.get(term) ?? flat;
    const addTo = (target: Map<number, number>, row: Map<number, number>, ...factors: number[]) => {
      const factor = factors.reduce((product, next) => mul(product, next, UP));
      for (const [j, entry] of row) target.set(j, add(target.get(j) ?? 0, mul(factor, entry, UP), UP));
    };
    for (const term of this.terms) {
      if (!term.bend && !term.operands.some(([operand]) => known.has(operand))) continue;
      const sums: RowSums = { second: new Map(), third: new Map() };
      for (const [operand, slope] of term.operands) {
        addTo(sums.second, of(operand).second, ia.size(slope));
        addTo(sums.third, of(operand).third, ia.size(slope));
      }
      known.set(term, sums);
      if (!term.bend) continue;
      const [second, third] = [ia.size(term.bend.second), ia.size(term.bend.third)];
      for (const [u, v] of [
        [term.bend.u, term.bend.v],
        [term.bend.v, term.bend.u],
      ]) {
        const slopes = new Map(Array.from(u.gradient, ([j, slope]) => [j, ia.size(slope)]));
        const G = this.slopeOf(v);
        // Each order of the pair gives half of: φ″ uⱼ vₐ, and φ″ (uⱼ vₐᵦ + uⱼₐ vᵦ + uⱼᵦ vₐ) + φ‴ uⱼ vₐ vᵦ.
        addTo(sums.second, slopes, 0.5, second, G);
        addTo(sums.third, slopes, 0.5, second, sumUp(of(v).second.values()));
        addTo(sums.third, of(u).second, second, G);
        addTo(sums.third, slopes, 0.5, third, G, G);
      }
    }
    return wanted.map(of);
  }

  private record(value: Interval<E>, all: Term<E>["operands"], bend?: Term<E>["bend"]): Term<E> {
    const { ia } = this;
    const operands = all.filter(([operand]) => !isConstant(operand));
    if (operands.length === 0) return this.constant(value);
    const gradient = new Map<number, Interval<E>>();
    for (const [operand, slope] of operands)
      for (const [j, inner] of operand.gradient) {
        const [part, before] = [ia.mul(slope, inner), gradient.get(j)];
        gradient.set(j, before ? ia.add(before, part) : part);
      }
    const term = { value, gradient, operands, bend };
    this.terms.push(term);
    return term;
  }
}
