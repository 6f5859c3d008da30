// Each smooth function of one operand, with its first three derivatives, over an interval.
import { Op } from "../../model/op.js";
import { atan, cos, exp, expm1, log, log1p, logistic, oddRising, pi, sin } from "./elementary.js";
import type { Interval, Intervals } from "./intervals.js";
import { NoEnclosure } from "./rounding.js";
import * as special from "./special.js";

/** The derivatives come on demand, since a function of a constant, such as √0, needs none and may have none. */
export type Curve<E> = [value: Interval<E>, derivatives: () => Interval<E>[]];

/** xᵖ for a constant p. Unless p is known to be whole, x must be positive, or for the value alone at least 0. */
export function powerCurve<E>(ia: Intervals<E>, x: Interval<E>, p: Interval<E>): Curve<E> {
  const { lo: n, hi } = ia.toDoubles(p);
  const isWhole = n === hi && Number.isInteger(n) && Math.abs(n) < 1e15;
  const lowered = (by: number): Interval<E> => {
    if (isWhole) return ia.power(x, n - by);
    if (by === 0 && ia.isPositive(p) && ia.ends.sign(x.lo) === 0)
      return ia.isZero(x) ? x : ia.hull(ia.zero, powerCurve(ia, ia.point(x.hi), p)[0]);
    if (!ia.isPositive(x)) throw new NoEnclosure("the base of a power that is not whole may be 0 or negative");
    return exp(ia, ia.mul(ia.plus(-by, p), (logarithm ??= log(ia, x))));
  };
  let logarithm: Interval<E> | undefined;
  const derivatives = () => {
    let factor = ia.one;
    return [1, 2, 3].map((order) => {
      factor = ia.mul(factor, ia.plus(1 - order, p));
      return ia.isZero(factor) ? factor : ia.mul(factor, lowered(order));
    });
  };
  return [lowered(0), derivatives];
}

export function curveOf<E>(ia: Intervals<E>, op: Op, x: Interval<E>): Curve<E> {
  const { one } = ia;
  const square = () => ia.square(x);
  /** The derivatives of ln(u) / base, where u is x plus a constant. */
  const ofLogarithm = (u: Interval<E>, base = one) =>
    [1, -1, 2].map((factor, k) => ia.div(ia.times(factor, ia.power(u, -k - 1)), base));
  const logarithmTo = (base: number): Curve<E> => {
    const scale = ia.constant(`log ${base}`, () => log(ia, ia.exact(base)));
    return [ia.div(log(ia, x), scale), () => ofLogarithm(x, scale)];
  };
  /** The derivatives of a root v = x^(1/n). */
  const ofRoot = (v: Interval<E>, n: number) =>
    [1, 1 - n, (1 - n) * (1 - 2 * n)].map((factor, k) =>
      ia.div(ia.times(factor, ia.power(v, 1 - n * (k + 1))), ia.power(ia.exact(n), k + 1)),
    );
  /** The derivatives of a function whose slope is d = ±1/√(constant + s x²). */
  const ofArc = (d: Interval<E>, s: number) => [
    d,
    ia.times(-s, x, ia.power(d, 3)),
    ia.add(ia.times(-s, ia.power(d, 3)), ia.times(3, square(), ia.power(d, 5))),
  ];
  /** The same for the slope d = 1/(1 + s x²). */
  const ofArcTangent = (d: Interval<E>, s: number) => [
    d,
    ia.times(-2 * s, x, ia.square(d)),
    ia.mul(ia.plus(-2 * s, ia.times(6, square())), ia.power(d, 3)),
  ];
  /** The derivatives of a function whose slope is d, a multiple of exp(−s x²/2). */
  const ofBell = (d: Interval<E>, s: number) => [
    d,
    ia.times(-s, x, d),
    ia.times(s, ia.plus(-1, ia.times(s, square())), d),
  ];
  const erfSlope = () => ia.div(ia.times(2, special.bell(ia, x)), special.rootOfPi(ia));
  /** The logistic function σ, and its three derivatives. */
  const sigmoid = (t: Interval<E>) => {
    const [up, down] = [logistic(ia, t), logistic(ia, ia.neg(t))];
    const slope = ia.mul(up, down);
    return [up, slope, ia.mul(slope, ia.sub(down, up)), ia.mul(slope, ia.plus(1, ia.times(-6, slope)))];
  };
  const cosineOfArc = (t: Interval<E>) => ia.sqrt(ia.sub(one, ia.square(t)));
  const asin = () => oddRising(ia, x, (t) => ia.times(2, atan(ia, ia.div(t, ia.plus(1, cosineOfArc(t))))));
  const sinh = () => oddRising(ia, x, (t) => ia.times(0.5, ia.sub(expm1(ia, t), expm1(ia, ia.neg(t)))));
  const cosh = () => ia.rising(ia.abs(x), (t) => ia.times(0.5, ia.add(exp(ia, t), exp(ia, ia.neg(t)))));
  const from = (value: Interval<E>, derivatives: (v: Interval<E>) => Interval<E>[]): Curve<E> => [
    value,
    () => derivatives(value),
  ];

  switch (op) {
    case Op.Sqrt:
      return from(ia.sqrt(x), (v) => ofRoot(v, 2));
    case Op.Cbrt:
      return from(
        oddRising(ia, x, (t) => exp(ia, ia.div(log(ia, t), ia.exact(3)))),
        (v) => ofRoot(v, 3),
      );
    case Op.Exp:
      return from(exp(ia, x), (v) => [v, v, v]);
    case Op.Expm1:
      return from(expm1(ia, x), () => new Array<Interval<E>>(3).fill(exp(ia, x)));
    case Op.Log:
      return from(log(ia, x), () => ofLogarithm(x));
    case Op.Log1p:
      return from(log1p(ia, x), () => ofLogarithm(ia.plus(1, x)));
    case Op.Log10:
      return logarithmTo(10);
    case Op.Log2:
      return logarithmTo(2);
    case Op.Sin:
    case Op.Cos:
      return from(op === Op.Sin ? sin(ia, x) : cos(ia, x), (v) => {
        const slope = op === Op.Sin ? cos(ia, x) : ia.neg(sin(ia, x));
        return [slope, ia.neg(v), ia.neg(slope)];
      });
    case Op.Tan:
      if (ia.hasZero(cos(ia, x))) throw new NoEnclosure("the argument of tan may be at a pole");
      return from(
        ia.rising(x, (t) => ia.div(sin(ia, t), cos(ia, t))),
        (v) => {
          const slope = ia.plus(1, ia.square(v));
          return [slope, ia.times(2, v, slope), ia.mul(slope, ia.plus(2, ia.times(6, ia.square(v))))];
        },
      );
    case Op.Asin:
      return from(asin(), () => ofArc(ia.over(cosineOfArc(x)), -1));
    case Op.Acos:
      return from(ia.sub(ia.times(0.5, pi(ia)), asin()), () => ofArc(ia.neg(ia.over(cosineOfArc(x))), -1));
    case Op.Atan:
      return from(atan(ia, x), () => ofArcTangent(ia.over(ia.plus(1, square())), 1));
    case Op.Sinh:
      return from(sinh(), (v) => [cosh(), v, cosh()]);
    case Op.Cosh:
      return from(cosh(), (v) => [sinh(), v, sinh()]);
    case Op.Tanh: {
      const value = oddRising(ia, x, (t) => {
        const decay = expm1(ia, ia.times(-2, t));
        return ia.div(ia.neg(decay), ia.plus(2, decay));
      });
      // tanh x = 2σ(2x) − 1
      return from(value, () => {
        const [, first, second, third] = sigmoid(ia.times(2, x));
        return [ia.times(4, first), ia.times(8, second), ia.times(16, third)];
      });
    }
    case Op.Asinh: {
      const root = (t: Interval<E>) => ia.sqrt(ia.plus(1, ia.square(t)));
      const value = oddRising(ia, x, (t) => log1p(ia, ia.add(t, ia.div(ia.square(t), ia.plus(1, root(t))))));
      return from(value, () => ofArc(ia.over(root(x)), 1));
    }
    case Op.Acosh: {
      const root = ia.mul(ia.sqrt(ia.plus(-1, x)), ia.sqrt(ia.plus(1, x)));
      return from(log1p(ia, ia.add(ia.plus(-1, x), root)), () => ofArc(ia.over(root), 1));
    }
    case Op.Atanh:
      return from(ia.times(0.5, ia.sub(log1p(ia, x), log1p(ia, ia.neg(x)))), () =>
        ofArcTangent(ia.over(ia.sub(one, square())), -1),
      );
    case Op.Erf:
      return from(special.erf(ia, x), () => ofBell(erfSlope(), 2));
    case Op.Erfc:
      return from(special.erfc(ia, x), () => ofBell(ia.neg(erfSlope()), 2));
    case Op.NormCdf:
      return from(special.normalDistribution(ia, x), () => ofBell(special.normalDensity(ia, x), 1));
    case Op.NormPdf:
      return from(special.normalDensity(ia, x), (v) => [
        ...ofBell(v, 1).slice(1),
        ia.times(-1, x, ia.plus(-3, square()), v),
      ]);
    case Op.LogNormCdf:
      return from(special.logNormalDistribution(ia, x), () => {
        const first = special.logNormalSlope(ia, x);
        const second = ia.times(-1, first, ia.add(x, first));
        return [first, second, ia.sub(ia.times(-1, second, ia.add(x, ia.times(2, first))), first)];
      });
    case Op.LGamma: {
      const [value, ...derivatives] = special.logGamma(ia, x);
      return [value, () => derivatives];
    }
    case Op.Gamma:
      return from(special.gamma(ia, x), (v) => {
        const [, a, b, c] = special.logGamma(ia, x);
        const factors = [a, ia.add(ia.square(a), b), ia.sum([ia.power(a, 3), ia.times(3, a, b), c])];
        return factors.map((factor) => ia.mul(v, factor));
      });
    case Op.Softplus:
      return from(
        ia.rising(x, (t) => ia.add(ia.max(t, ia.zero), log1p(ia, exp(ia, ia.neg(ia.abs(t)))))),
        () => sigmoid(x).slice(0, 3),
      );
    case Op.Logistic:
      return from(logistic(ia, x), () => sigmoid(x).slice(1));
  }
  throw new NoEnclosure(`the operation ${Op[op]} has no interval form`);
}
