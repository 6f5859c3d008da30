// The factorisations of a run. In many digits, and at small orders, they are the plain eliminations of dense.ts and
// inertia.ts. Otherwise they are the solver's own, which is sparse and has the SIMD kernel for its dense parts.
import type { Inertia } from "../../linalg/ldl.js";
import { Plans } from "../../linalg/plans.js";
import { SquareSystem } from "../../linalg/square-system.js";
import { once } from "../../support/once.js";
import type { Arithmetic } from "./arithmetic.js";
import * as dense from "./dense.js";
import { inertiaOf } from "./inertia.js";
import { denseRow, type Sparse } from "./sparse.js";

export interface Factors<T> {
  /** A⁻¹b, or undefined if A is singular to working precision. */
  solve(b: T[]): T[] | undefined;
  isSingular(): boolean;
  /** Of a symmetric matrix, or of the symmetric form that its `symmetrizer` gives. */
  inertia(): Inertia;
}

/** A square matrix, perhaps with factors r such that diag(r) A is symmetric. A row of the identity may have r = −∞. */
export type Square<T> = Sparse<T> & { readonly symmetrizer?: T[] };

/** Up to this order, plain elimination costs less than an ordering does. */
const SMALL_ORDER = 100;

export class Algebra<T> {
  private readonly plans = new Plans();

  constructor(readonly ar: Arithmetic<T>) {}

  isLarge(order: number): boolean {
    return this.ar.digits === undefined && order > SMALL_ORDER;
  }

  factorize(A: Square<T>): Factors<T> {
    const { ar } = this;
    if (!this.isLarge(A.pattern.rows)) {
      const elimination = once(() => ({ solve: dense.factorize(ar, this.rowsOf(A)) }));
      return {
        solve: (b) => elimination().solve?.(b),
        isSingular: () => !elimination().solve,
        inertia: once(() => inertiaOf(ar, this.rowsOf(A), A.symmetrizer)),
      };
    }
    const { pattern, values, symmetrizer } = A as unknown as Square<number> & { values: Float64Array };
    const system = new SquareSystem(this.plans, pattern, values, symmetrizer);
    return {
      solve(b) {
        const x = system.solve(new Float64Array(b as number[]));
        if (!x) return undefined;
        const answer = dense.blank(ar, x.length);
        for (let i = 0; i < x.length; i++) answer[i] = x[i] as T;
        return answer;
      },
      isSingular: () => system.isSingular(),
      inertia: () => system.inertia(),
    };
  }

  /** Of a symmetric matrix. */
  isPositiveDefinite(A: Sparse<T>): boolean {
    if (!this.isLarge(A.pattern.rows)) return dense.isPositiveDefinite(this.ar, this.rowsOf(A));
    return this.plans.isPositiveDefinite(A.pattern, A.values as unknown as Float64Array);
  }

  private rowsOf(A: Sparse<T>): T[][] {
    return dense.tabulate(A.pattern.rows, (i) => denseRow(this.ar, A, i));
  }
}

const algebras = new WeakMap<object, Algebra<unknown>>();

/** That of a call. Each call has a `form` of its own, which the copies of its context share. */
export function algebraOf<T>({ ar, form }: { ar: Arithmetic<T>; form: object }): Algebra<T> {
  if (algebras.get(form)?.ar !== ar) algebras.set(form, new Algebra<unknown>(ar));
  return algebras.get(form) as Algebra<T>;
}
