// The settings of a comparison: options of `solve`, local methods and outside solvers.
import { checkLocalOptions, LOCAL_KEYS, type LocalOptions } from "../../method/follow.js";
import { METHOD_NAMES } from "../../method/own/catalogue.js";
import { described, isRecord, wholeNumber } from "../../model/checks.js";
import type { SolveOptions } from "../../solver/options.js";
import { checkKeys, closestName, InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { plain } from "../../support/mathjs.js";
import { checkOutsideSolver } from "./outside.js";
import { checkedSolveOptions } from "./pool.js";
import type { Job, LocalMethod, OutsideSolver } from "./trial.js";

/** Options of `solve`; a local method, alone or with its options; or an outside solver. */
export type Setting =
  | SolveOptions
  | NonNullable<LocalOptions["method"]>
  | ((LocalMethod | OutsideSolver) & Pick<SolveOptions, "timeLimit">);

/** The part of a job that its setting decides. */
export type Contender = Pick<Job, "options" | "local" | "outside">;

const SOLVE_METHODS = ["auto", "exterior", "interior"];

const isMethod = (value: unknown) => isRecord(value) && (value.kind === "method" || "step" in value);

/** A misspelt name goes to the side of the name that it is nearest to, which then suggests that. */
const namesLocalMethod = (name: unknown) =>
  typeof name === "string" && !SOLVE_METHODS.includes(closestName(name, [...SOLVE_METHODS, ...METHOD_NAMES]) ?? "");

export function checkTolerance(tolerance: unknown, what: string): void {
  if (tolerance !== undefined && !(typeof tolerance === "number" && tolerance > 0 && tolerance < 1))
    throw new InputError(`${what} must be a number between 0 and 1, not ${described(tolerance)}.`);
}

function checkLocalMethod(setting: LocalMethod): void {
  checkKeys(setting, [...LOCAL_KEYS, "steps", "tolerance", "timeLimit"], "a local method");
  const { steps = 0, tolerance, ...options } = setting;
  wholeNumber(steps, `The option "steps"`, 0, LIMITS.methodSteps);
  checkTolerance(tolerance, `The option "tolerance"`);
  checkLocalOptions(options, "a local method");
}

function contenderOf(given: unknown, defaultLimit: number): Contender {
  const setting = (isRecord(given) && !isMethod(given) ? given : { method: given }) as Record<string, unknown>;
  const { timeLimit, ...own } = setting;
  const limited = () => checkedSolveOptions({ timeLimit } as SolveOptions, defaultLimit);
  if ("command" in own) {
    const outside = own as unknown as OutsideSolver;
    checkOutsideSolver(outside);
    return { options: limited(), outside };
  }
  if (isMethod(own.method) || namesLocalMethod(own.method)) {
    checkLocalMethod(own);
    return { options: limited(), local: own };
  }
  if (["theta", "alpha", "stepLength", "steps"].some((key) => key in own) || /string|function/.test(typeof own.k))
    throw new InputError(`These are options of a local method, so name it too, as in { method: "epm", … }.`);
  return { options: checkedSolveOptions(setting, defaultLimit) };
}

/** Checks every setting before anything is run. */
export function namedContenders(settings: unknown, timeLimit: number): Map<string, Contender> {
  const example = `{ log: { psi: "logarithmic" }, sqp: "sqp", ipopt: { command: "ipopt" } }`;
  const entries = isRecord(settings) && !isMethod(settings) ? Object.entries(settings) : [];
  // Options that are given with no name, as in { psi: "exponential" }, must not pass for settings.
  const isNamed = ([name, value]: [string, unknown]) =>
    isRecord(value) || (typeof value === "string" && !["psi", "method", "command", "k"].includes(name));
  if (entries.length === 0 || !entries.every(isNamed))
    throw new InputError(`The settings of compare must be options or methods under a name each, as in ${example}.`);
  const named = new Map<string, Contender>();
  for (const [name, setting] of entries) {
    try {
      named.set(name, contenderOf(plain(setting), timeLimit));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`In the setting "${name}" of compare: ${error.message}`);
    }
  }
  return named;
}
