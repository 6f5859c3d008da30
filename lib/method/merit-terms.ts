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
