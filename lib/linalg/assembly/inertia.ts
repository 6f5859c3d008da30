/** The signs of the pivots so far. */
@unmanaged
export class Inertia {
  positive: i32;
  negative: i32;
  zero: i32;
  maxNegative: i32;

  reset(maxNegative: i32): void {
    this.positive = 0;
    this.negative = 0;
    this.zero = 0;
    this.maxNegative = maxNegative;
  }

  /** Counts a pivot, given its reciprocal, and says whether the factorisation should go on. */
  @inline
  count(reciprocal: f64): bool {
    if (reciprocal > 0 && reciprocal < Infinity) {
      this.positive++;
      return true;
    }
    if (reciprocal < 0 && reciprocal > -Infinity) return ++this.negative <= this.maxNegative;
    this.zero++;
    return false;
  }
}
