/** The five terms of the merit (16), each at least 0. The merit is the largest. */
export interface MeritTerms<T = number> {
  /** ‖∇ₓL‖∞ */
  stationarity: T;
  /** −min cᵢ */
  inequalities: T;
  /** max |gⱼ| */
  equations: T;
  /** Σ |λᵢ| |cᵢ|. In a trace of `solve` it is the largest of these products. */
  complementarity: T;
  /** −min λᵢ */
  negativity: T;
}

export function mapTerms<T, U>(terms: MeritTerms<T>, map: (term: T) => U): MeritTerms<U> {
  return {
    stationarity: map(terms.stationarity),
    inequalities: map(terms.inequalities),
    equations: map(terms.equations),
    complementarity: map(terms.complementarity),
    negativity: map(terms.negativity),
  };
}
