// The transformations ψ in plain doubles. None overflows or cancels for a large t > 0.
import { checkKeys, InputError, suggestion } from "../support/errors.js";
import { type OrMathjs, plain } from "../support/mathjs.js";
import { once } from "../support/once.js";
import { doubles } from "./numbers/arithmetic.js";
import { cosh, exp, expm1, log1p, pow } from "./numbers/elementary.js";
import { formulaCurve } from "./psi-formula.js";

export const PSI_NAMES = [
  "exponential",
  "logarithmic",
  "hyperbolic",
  "logSigmoid",
  "chks",
  "modifiedExponential",
  "modifiedLogarithmic",
  "modifiedHyperbolic",
] as const;

export type PsiName = (typeof PSI_NAMES)[number];

/** A transformation ψ and its derivatives, in doubles. */
export interface Psi {
  readonly name: string;
  /** ψ exists only above this t. */
  readonly pole?: number;
  value(t: number): number;
  first(t: number): number;
  second(t: number): number;
}

/** A transformation as a formula in t, such as `{ formula: "t / (1 + t)", pole: -1 }`. It works in many digits too. */
export interface PsiFormula {
  readonly formula: string;
  readonly name?: string;
  /** ψ exists only above this t. */
  readonly pole?: number;
}

/**
 * A transformation ψ: a name, a formula or three functions. Any string passes the type check, since that is what a
 * name becomes in `const o = { psi: "logarithmic" }`. A wrong one is refused when it is used.
 */
export type PsiChoice = PsiName | (string & {}) | Psi | PsiFormula;

/** Where the modified forms change to a quadratic. */
export const JOINT = -0.5;

/** The transformation that each modified form continues. */
export const UNMODIFIED: Partial<Record<PsiName, PsiName>> = {
  modifiedExponential: "exponential",
  modifiedLogarithmic: "logarithmic",
  modifiedHyperbolic: "hyperbolic",
};

const exponential: Psi = {
  name: "exponential",
  value: (t) => -expm1(-t),
  first: (t) => exp(-t),
  second: (t) => -exp(-t),
};

const logarithmic: Psi = {
  name: "logarithmic",
  pole: -1,
  value: log1p,
  first: (t) => 1 / (1 + t),
  second: (t) => -1 / ((1 + t) * (1 + t)),
};

const hyperbolic: Psi = {
  name: "hyperbolic",
  pole: -1,
  value: (t) => t / (1 + t),
  first: (t) => 1 / ((1 + t) * (1 + t)),
  second: (t) => -2 / ((1 + t) * (1 + t) * (1 + t)),
};

/** 2 (ln 2 + t − ln(1 + eᵗ)), written with e^−|t| alone. */
const logSigmoid: Psi = {
  name: "logSigmoid",
  value: (t) => 2 * (Math.min(t, 0) - log1p(expm1(-Math.abs(t)) / 2)),
  first: (t) => 2 / (1 + exp(t)),
  second: (t) => -0.5 / pow(cosh(t / 2), 2),
};

/** √(t² + 4) − t. */
const chksGap = (t: number, root: number) => (t > 0 ? 4 / (root + t) : root - t);

/** t − √(t² + 4) + 2, after Chen, Harker, Kanzow and Smale. */
const chks: Psi = {
  name: "chks",
  value(t) {
    const root = Math.sqrt(t * t + 4);
    return (t * (2 + chksGap(t, root))) / (2 + root);
  },
  first(t) {
    const root = Math.sqrt(t * t + 4);
    return chksGap(t, root) / root;
  },
  second: (t) => -4 / pow(t * t + 4, 1.5),
};

/** ψ above the joint, and below it the quadratic that matches its value, slope and curvature there. */
function withQuadratic(psi: Psi, name: string, joint: number): Psi {
  // On first use, so that the library loads even where WebAssembly does not, and can say so.
  const atJoint = once(() => ({ value: psi.value(joint), first: psi.first(joint), second: psi.second(joint) }));
  return {
    name,
    value(t) {
      if (t >= joint) return psi.value(t);
      const { value, first, second } = atJoint();
      return value + (t - joint) * (first + (second / 2) * (t - joint));
    },
    first: (t) => (t >= joint ? psi.first(t) : atJoint().first + atJoint().second * (t - joint)),
    second: (t) => (t >= joint ? psi.second(t) : atJoint().second),
  };
}

const NAMED: Record<PsiName, Psi> = {
  exponential,
  logarithmic,
  hyperbolic,
  logSigmoid,
  chks,
  modifiedExponential: withQuadratic(exponential, "modifiedExponential", JOINT),
  // The solver's default, which lib/solver/assembly/state.ts repeats for its loops.
  modifiedLogarithmic: {
    name: "modifiedLogarithmic",
    value: (t) => (t >= JOINT ? log1p(t) : 0.5 - Math.LN2 - 2 * t * t),
    first: (t) => (t >= JOINT ? 1 / (1 + t) : -4 * t),
    second: (t) => (t >= JOINT ? -1 / ((1 + t) * (1 + t)) : -4),
  },
  modifiedHyperbolic: withQuadratic(hyperbolic, "modifiedHyperbolic", JOINT),
};

/**
 * Checks a choice of ψ, and returns it in doubles, exactly as chosen.
 * @example psiOf("logarithmic").first(1); // 0.500
 */
export function psiOf(given: OrMathjs<PsiChoice>): Psi {
  const choice = plain<PsiChoice>(given);
  if (typeof choice === "string") {
    if (Object.hasOwn(NAMED, choice)) return NAMED[choice as PsiName];
    if (/[-+*/^(]/.test(choice))
      throw new InputError(`Give a formula for psi as { formula: ${JSON.stringify(choice)} }.`);
    throw new InputError(`Unknown psi "${choice}"${suggestion(choice, PSI_NAMES)}`);
  }
  if (typeof choice !== "object" || choice === null)
    throw new InputError("psi must be a name, { formula }, or { name, value, first, second }.");
  const { pole } = choice;
  if (pole !== undefined && !(typeof pole === "number" && pole < 0))
    throw new InputError(`The pole of psi must be a negative number, not ${String(pole)}.`);
  if ("formula" in choice) {
    checkKeys(choice, ["formula", "name", "pole"], "psi", "field");
    const { formula } = choice;
    const curve = formulaCurve(doubles, formula);
    const name = choice.name ?? formula;
    return { name, pole, value: (t) => curve(t)[0], first: (t) => curve(t)[1], second: (t) => curve(t)[2] };
  }
  for (const part of ["value", "first", "second"] as const)
    if (typeof choice[part] !== "function")
      throw new InputError(`psi lacks the function "${part}"; give value, first and second, or a formula in t.`);
  const name = choice.name ?? "your ψ";
  return { name, pole, value: (t) => choice.value(t), first: (t) => choice.first(t), second: (t) => choice.second(t) };
}

/**
 * ψ as `solve` uses it: continued below t = −1/2 by the quadratic that matches value, slope and curvature.
 * A user's ψ that ends above t = −1 is continued from nearer to 0.
 */
export function continuedPsi(choice: PsiChoice): Psi {
  const psi = psiOf(choice);
  if (typeof choice === "string") {
    if (choice in UNMODIFIED) return psi;
    const modified = PSI_NAMES.find((name) => UNMODIFIED[name] === choice);
    return modified ? NAMED[modified] : withQuadratic(psi, choice, JOINT);
  }
  const isRegular = (t: number) =>
    t > (psi.pole ?? -Infinity) && psi.value(t) < 0 && psi.first(t) > 0 && psi.second(t) < 0 && psi.first(t) < Infinity;
  for (let joint = JOINT; joint < -1e-6; joint /= 2)
    if ([0.25, 0.5, 0.75, 1, 1.5].every((part) => isRegular(part * joint))) return withQuadratic(psi, psi.name, joint);
  throw new InputError(`psi "${psi.name}" is not negative, increasing and concave just below t = 0; see checkPsi.`);
}
