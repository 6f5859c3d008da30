// A file never holds code. Callbacks are saved as an outline, and loaded as stand-ins that say what is missing.
import { definitionOf, outlineOf, type ProblemOutline } from "../../formats/problem-data.js";
import { arrayOf, checkShape, text } from "../../formats/shape.js";
import { isPlainData } from "../../method/follow.js";
import { readMethod } from "../../method/own/catalogue.js";
import { method, type MethodSpec } from "../../method/own/method.js";
import { psiOf, type Psi, type PsiChoice } from "../../method/psi.js";
import { described, isRecord } from "../../model/checks.js";
import { createProblem } from "../../model/create-problem.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";

export const MISSING = {
  problem: "The problem's callbacks are code, and were not saved; give them again with loadRun(path, { problem }).",
  psi: "The functions of ψ are code, and were not saved; give them again with loadRun(path, { psi }).",
  method: "The method's functions are code, and were not saved; give it again with loadRun(path, { method }).",
  k: "The function for k is code, and was not saved; give it again with loadRun(path, { k }).",
  alpha: "The function for α is code, and was not saved; give it again with loadRun(path, { alpha }).",
  stepLength:
    "The function for the step length is code, and was not saved; give it again with loadRun(path, { stepLength }).",
};

export interface StoredCallbacks extends ProblemOutline {
  callbacks: true;
  approximated: readonly string[];
}

interface StoredPsi {
  callbacks: true;
  name: string;
  pole?: number;
}

export const isStoredCode = (value: unknown): boolean => isRecord(value) && value.callbacks === true;

const missing = (what: keyof typeof MISSING) => (): never => {
  throw new InputError(MISSING[what]);
};

export function storedCallbacks(problem: Problem): StoredCallbacks {
  return { callbacks: true, approximated: problem.approximated, ...outlineOf(problem) };
}

export function problemStandIn(stored: StoredCallbacks): Problem {
  checkShape(stored.approximated, arrayOf(text), "problem.approximated");
  return createProblem({ ...definitionOf(stored), approximated: stored.approximated, evaluator: missing("problem") });
}

/** Whether a problem is a stand-in, so that a display must do without contours. */
export function lacksFunctions(problem: Problem): boolean {
  try {
    return !problem.evaluator();
  } catch (error) {
    return (error as Error).message === MISSING.problem;
  }
}

/** The user's problem at the saved start, parameters and typical sizes. In all else it must be the one that was saved. */
export function inPlaceOf(saved: Problem, given: Problem): Problem {
  if (given?.kind !== "problem")
    throw new InputError(`"problem" in loadRun must be a problem, not ${described(given)}.`);
  const [then, now] = [outlineOf(saved), outlineOf(given)];
  const compared = [
    "sense",
    "variables",
    "constraints",
    "parameterNames",
    "lower",
    "upper",
    "rowLower",
    "rowUpper",
  ] as const;
  const differing = compared.find((key) => JSON.stringify(then[key]) !== JSON.stringify(now[key]));
  if (differing) throw new InputError(`The problem given to loadRun differs from the saved one in "${differing}".`);
  const parameters = Object.fromEntries(then.parameterNames.map((name, k) => [name, then.parameterValues[k]]));
  const typical = saved.typical ?? { variables: null, constraints: null, objective: null };
  return given.with({ start: saved.start, parameters, typical });
}

function storedPsi(psi: PsiChoice | undefined): PsiChoice | StoredPsi | undefined {
  if (typeof psi !== "object" || "formula" in psi) return psi;
  return { callbacks: true, name: psiOf(psi).name, pole: psi.pole };
}

function psiStandIn({ name, pole }: StoredPsi): Psi {
  checkShape(name, text, "psi.name");
  return { name, pole, value: missing("psi"), first: missing("psi"), second: missing("psi") };
}

/** The options that may be code. */
export const CODE_OPTIONS = ["psi", "method", "k", "alpha", "stepLength"] as const;

export type CodeOption = (typeof CODE_OPTIONS)[number];

/** An option as a file holds it. Formulas are data, and are kept. */
export function storedOption(key: CodeOption, value: unknown): unknown {
  if (key === "psi") return storedPsi(value as PsiChoice | undefined);
  if (isPlainData(value)) return value;
  if (key !== "method") return { callbacks: true };
  const { name, description, psi, parameters, watch } = value as MethodSpec;
  return { callbacks: true, name, description, psi, parameters, watch };
}

/** An option from a file, with a stand-in for what was code. */
export function restoredOption(key: CodeOption, stored: unknown): unknown {
  if (key === "method" && isRecord(stored)) {
    const { callbacks, ...spec } = stored;
    return method({ ...spec, ...(callbacks === true && { step: missing("method") }) } as unknown as MethodSpec);
  }
  if (!isStoredCode(stored)) return stored;
  return key === "psi" ? psiStandIn(stored as StoredPsi) : missing(key);
}

/** Throws unless what the user gives to `loadRun` can stand where the code stood. */
export function checkGivenOption(key: CodeOption, given: unknown, stored: unknown): void {
  if (key === "psi") psiOf(given as PsiChoice);
  else if (key === "method") {
    const [now, then] = [readMethod(given, "loadRun")?.name ?? "epm", (stored as MethodSpec).name];
    if (now !== then)
      throw new InputError(
        `The method given to loadRun is ${described(now)}, but the saved one is ${described(then)}.`,
      );
  } else if (typeof given !== "function")
    throw new InputError(`"${key}" in loadRun must be a function, not ${described(given)}.`);
}
