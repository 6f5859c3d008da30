// What the bound on a step needs to know of each named ψ. docs/proofs.md derives these.
import { JOINT, type PsiName, UNMODIFIED } from "../../method/psi.js";
import { exp, logistic } from "../intervals/elementary.js";
import { doubleIntervals as ia, type Interval } from "../intervals/intervals.js";

export interface PsiBounds {
  /** For t ≥ 0, t ψ′(t) ≤ a and t² |ψ″(t)| ≤ b. Property 5 of the paper says that such numbers exist. */
  a: string;
  b: string;
  /** |ψ″| and |ψ‴| over a range of t. It throws `NoEnclosure` if that reaches a pole. */
  over(t: Interval): [second: Interval, third: Interval];
}

/** factor / (1 + t)^power. A range round 0 that reaches the pole makes it divide by 0. */
const overPower = (factor: number, t: Interval, power: number) => ia.times(factor, ia.power(ia.plus(1, t), -power));

const BOUNDS: Partial<Record<PsiName, PsiBounds>> = {
  exponential: { a: "0.37", b: "0.55", over: (t) => [exp(ia, ia.neg(t)), exp(ia, ia.neg(t))] },
  logarithmic: { a: "1", b: "1", over: (t) => [overPower(1, t, 2), overPower(2, t, 3)] },
  hyperbolic: { a: "0.25", b: "0.3", over: (t) => [overPower(2, t, 3), overPower(6, t, 4)] },
  logSigmoid: {
    a: "0.74",
    b: "1.1",
    over(t) {
      const [up, down] = [logistic(ia, t), logistic(ia, ia.neg(t))];
      const second = ia.times(2, up, down);
      return [second, ia.mul(second, ia.abs(ia.sub(up, down)))];
    },
  },
  chks: {
    a: "1",
    b: "2",
    over(t) {
      const root = ia.sqrt(ia.plus(4, ia.square(t)));
      return [ia.times(4, ia.power(root, -3)), ia.times(12, ia.abs(t), ia.power(root, -5))];
    },
  },
};

export function psiBounds(name: PsiName): PsiBounds {
  const original = UNMODIFIED[name];
  if (!original) return BOUNDS[name]!;
  // Below the joint ψ″ keeps its value there, and ψ‴ is 0, so the bounds from the joint upwards hold for all.
  const { a, b, over } = BOUNDS[original]!;
  return { a, b, over: (t) => over(ia.max(t, ia.exact(JOINT))) };
}
