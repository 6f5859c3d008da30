// The methods that have names, and the reading of the option `method`.
import { described, isRecord } from "../../model/checks.js";
import { InputError, suggestion } from "../../support/errors.js";
import { augmentedLagrangian, interiorPoint, sqp } from "./baselines.js";
import { filterInterior, lineSearch, penaltySqp } from "./global.js";
import { type Method, method, type MethodSpec, PAPER_METHODS } from "./method.js";
import { bfgs, damped, ownK, perturbedKkt, stabilised, twoSolves } from "./variants.js";

const SPECS = {
  damped,
  ownK,
  twoSolves,
  stabilised,
  perturbedKkt,
  bfgs,
  interiorPoint,
  sqp,
  augmentedLagrangian,
  lineSearch,
  penaltySqp,
  filterInterior,
};

export type MethodName = "epm" | keyof typeof SPECS;

/** The paper's step, a method by name, or your own. */
export type MethodChoice = MethodName | Method | MethodSpec;

export const METHOD_NAMES = ["epm", ...Object.keys(SPECS)] as readonly MethodName[];

function buildOnUse(): typeof methods {
  const built = new Map<string, Method>();
  const get = (spec: MethodSpec) => built.get(spec.name) ?? built.set(spec.name, method(spec)).get(spec.name);
  const getters = Object.values(SPECS).map((spec) => [spec.name, { get: () => get(spec), enumerable: true }]);
  return Object.defineProperties({}, { ...Object.fromEntries(getters), kind: { value: "methods" } }) as typeof methods;
}

/**
 * Six variants of the paper's step, three textbook local methods and three global ones. Each shows its source, as an example to copy.
 * @example methods.twoSolves
 */
export const methods: Readonly<Record<keyof typeof SPECS, Method>> & { readonly kind: "methods" } = buildOnUse();

/** The method that an option names, or undefined for the paper's step. */
export function readMethod(choice: unknown, place: string): Method | undefined {
  if (choice === undefined || choice === "epm") return undefined;
  if (isRecord(choice)) return method(choice as unknown as MethodSpec);
  if (typeof choice !== "string")
    throw new InputError(
      `The option "method" of ${place} must be a name, or the result of method({ name, step }), not ${described(choice)}.`,
    );
  if (Object.hasOwn(SPECS, choice)) return methods[choice as keyof typeof SPECS];
  if (PAPER_METHODS.includes(choice))
    throw new InputError(`${place} does not take "${choice}" as a method; call ${choice}(problem, z) itself.`);
  throw new InputError(`Unknown method ${described(choice)} in ${place}${suggestion(choice, METHOD_NAMES)}`);
}
