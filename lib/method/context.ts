// What every formula of the method works within, and the checks on what users pass in.
import { described, wholeNumber } from "../model/checks.js";
import { type PaperForm, paperForm } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { checkKeys, InputError } from "../support/errors.js";
import { LIMITS } from "../support/limits.js";
import { DECIMAL } from "../support/numbers.js";
import { type Functions, paperFunctions } from "./functions.js";
import { type Arithmetic, doubles, type Real } from "./numbers/arithmetic.js";
import { manyDigits } from "./numbers/many-digits.js";
import type { PsiChoice } from "./psi.js";
import { type Transformation, transformation } from "./transformation.js";

export interface PrecisionOptions<Digits extends number = number> {
  /** Compute with this many significant digits, and return numbers as decimal strings. By default, in doubles. */
  digits?: Digits;
}

export interface ScalingOptions<Digits extends number = number> extends PrecisionOptions<Digits> {
  /** The transformation: a name, `{ formula }` or callbacks. Default "logarithmic", which has a pole at t = −1. */
  psi?: PsiChoice;
  /** The exponent in k = merit^(−θ). Default ½, as in (24). */
  theta?: Real;
  /** A fixed k, in place of (24). */
  k?: Real;
}

/** The options of the paper's step, as plain numbers. */
export interface PaperOptions<Digits extends number = number> extends ScalingOptions<Digits> {
  /** The regularisation α of (67). Default 0. */
  alpha?: Real;
}

export const SCALING_KEYS: readonly string[] = ["psi", "theta", "k", "digits"];
export const STEP_KEYS: readonly string[] = [...SCALING_KEYS, "alpha"];

/** A problem in the paper's form, with an arithmetic and the method's parameters. */
export interface Context<T> {
  /** The public function that was called, for messages. */
  readonly place: string;
  readonly problem: Problem;
  readonly form: PaperForm;
  readonly ar: Arithmetic<T>;
  readonly psi: Transformation<T>;
  readonly theta: T;
  readonly fixedK: T | undefined;
  readonly alpha: T;
  at(x: T[]): Functions<T>;
}

export const isDecimal = (text: string): boolean => DECIMAL.test(text.trim());

/** A finite number from a double, a decimal string, a BigNumber or a fraction. `what` names it, as in "z.x[2] in step". */
export function readNumber<T>(ar: Arithmetic<T>, value: unknown, what: string): T {
  const marked = value as { isBigNumber?: true; isFraction?: true; s: bigint; n: bigint; d: bigint } | null;
  if (marked?.isFraction) return ar.div(ar.from(String(marked.s * marked.n)), ar.from(String(marked.d)));
  const given = marked?.isBigNumber ? String(value) : value;
  if (typeof given === "number" || (typeof given === "string" && isDecimal(given))) {
    const number = ar.from(typeof given === "string" ? given.trim() : given);
    if (ar.isFinite(number)) return number;
  }
  throw new InputError(`${what} must be a finite number or decimal string, not ${described(value)}.`);
}

/** Throws unless the option is absent, or a whole number within the limits. */
export function checkCount(value: unknown, least: number, most: number, name: string, place: string): void {
  if (value !== undefined) wholeNumber(value, `The option "${name}" of ${place}`, least, most);
}

/** An option that must be positive or, with `orZero`, not negative. */
export function readPositive<T>(ar: Arithmetic<T>, value: unknown, name: string, place: string, orZero = false): T {
  const what = `The option "${name}" of ${place}`;
  const number = readNumber(ar, value, what);
  if (ar.less(ar.zero, number) || (orZero && ar.isZero(number))) return number;
  throw new InputError(`${what} must be ${orZero ? "at least 0" : "positive"}, not ${described(value)}.`);
}

function checkedForm(problem: Problem, digits: number | undefined, place: string): PaperForm {
  if (problem?.kind !== "problem") throw new InputError(`The first argument of ${place} must be a problem.`);
  if (digits !== undefined && !problem.expressions)
    throw new InputError(
      `${place} cannot use digits on a problem given by callbacks, which compute in doubles; state it with formulas.`,
    );
  const limit = digits === undefined ? Infinity : LIMITS.manyDigitOrder;
  const form = problem.n > limit ? undefined : paperForm(problem);
  const order = problem.n + (form ? form.inequalities.length + form.equations.length : 0);
  if (form && order <= limit) return form;
  throw new InputError(
    `${place} takes an order n + p + q up to ${limit} in many digits, and this problem has ${form ? "" : "at least "}${order}; in doubles it takes any size.`,
  );
}

/** Checks a call's problem and options. `keys` are all the options that the call takes. */
export function context(
  problem: Problem,
  options: PaperOptions,
  place: string,
  keys: readonly string[] = STEP_KEYS,
): Context<unknown> {
  checkKeys(options, keys, place);
  const { digits, psi = "logarithmic", theta = 0.5, k, alpha = 0 } = options;
  checkCount(digits, 5, LIMITS.digits, "digits", place);
  if (k !== undefined && options.theta !== undefined)
    throw new InputError(`Give ${place} either k or theta, since a fixed k replaces k = merit^(−θ).`);
  const form = checkedForm(problem, digits, place);
  const ar: Arithmetic<unknown> = digits === undefined ? doubles : manyDigits(digits);
  return {
    place,
    problem,
    form,
    ar,
    psi: transformation(ar, psi),
    theta: readPositive(ar, theta, "theta", place, true),
    fixedK: k === undefined ? undefined : readPositive(ar, k, "k", place),
    alpha: readPositive(ar, alpha, "alpha", place, true),
    at: paperFunctions(ar, problem, form),
  };
}
