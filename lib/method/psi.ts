import { InputError } from "../support/errors.js";

export type PsiName =
  | "exponential"
  | "logarithmic"
  | "hyperbolic"
  | "logSigmoid"
  | "chks"
  | "modifiedExponential"
  | "modifiedLogarithmic"
  | "modifiedHyperbolic";

/** A transformation ψ and its derivatives, in doubles. */
export interface Psi {
  readonly name: string;
  value(t: number): number;
  first(t: number): number;
  second(t: number): number;
}

export type PsiChoice = PsiName | Psi;

/** ψ as `solve` uses it: continued below t = −1/2 by the quadratic that matches value, slope and curvature. */
export function continuedPsi(choice: PsiChoice): Psi {
  if (choice !== "logarithmic" && choice !== "modifiedLogarithmic") throw new InputError("Unknown psi.");
  return {
    name: "modifiedLogarithmic",
    value: (t) => (t >= -0.5 ? Math.log1p(t) : 0.5 - Math.LN2 - 2 * t * t),
    first: (t) => (t >= -0.5 ? 1 / (1 + t) : -4 * t),
    second: (t) => (t >= -0.5 ? -1 / ((1 + t) * (1 + t)) : -4),
  };
}
