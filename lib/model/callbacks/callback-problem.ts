import { checkKeys, InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type OrMathjs, plain } from "../../support/mathjs.js";
import {
  described,
  distinctNames,
  entriesOf,
  isVector,
  optionalText,
  paperNames,
  parametersOf,
  readBounds,
  senseOf,
  wholeNumber,
} from "../checks.js";
import { createProblem } from "../create-problem.js";
import { boundsAndStart } from "../formula/declarations.js";
import type { Problem } from "../problem.js";
import { readTypical } from "../typical-sizes.js";
import { CallbackEvaluator } from "./callback-evaluator.js";
import type { CallbackSpec } from "./callback-spec.js";
import { sparsityOf } from "./sparsity.js";

const CALLBACKS = [
  "minimize",
  "maximize",
  "gradient",
  "hessian",
  "constraints",
  "jacobian",
  "constraintHessian",
] as const;
const DATA = [
  "name",
  "variables",
  "constraintBounds",
  "jacobianPattern",
  "hessianPattern",
  "bounds",
  "start",
  "parameters",
  "typical",
];

function checkCallbacks(spec: CallbackSpec, sense: "minimize" | "maximize"): void {
  for (const key of CALLBACKS)
    if (spec[key] !== undefined && typeof spec[key] !== "function")
      throw new InputError(`"${key}" of callbackProblem must be a function, not ${described(spec[key])}.`);
  if (!spec[sense] && !spec.constraints)
    throw new InputError(`The problem needs "minimize", "maximize" or "constraints".`);
  const needs: [keyof CallbackSpec, keyof CallbackSpec][] = [
    ["gradient", sense],
    ["hessian", sense],
    ["constraints", "constraintBounds"],
    ["constraintBounds", "constraints"],
    ["jacobian", "constraints"],
    ["constraintHessian", "constraints"],
  ];
  for (const [key, needed] of needs)
    if (spec[key] !== undefined && spec[needed] === undefined)
      throw new InputError(`callbackProblem has "${key}" but no "${needed}".`);
}

function variablesOf({ variables, start }: CallbackSpec): string[] {
  const given = variables ?? (isVector(start) ? start.length : start && Object.keys(start));
  if (given === undefined) throw new InputError(`callbackProblem needs "variables" or "start", to know its size.`);
  if (typeof given !== "number") return distinctNames(given, "variables");
  const length = wholeNumber(given, "The number of variables", 1, LIMITS.variables);
  return Array.from({ length }, (_, j) => `x[${j}]`);
}

function constraintsOf({ constraintBounds: given }: CallbackSpec) {
  const entries = Array.isArray(given)
    ? Array.from(given, (pair, i) => [`${i + 1}`, pair] as const)
    : entriesOf(given, "constraintBounds", "{ disc: [null, 1] }, or an array of pairs");
  const limits = entries.map(([key, pair]) =>
    readBounds(pair, () => `constraint ${Array.isArray(given) ? key : `"${key}"`}`),
  );
  return {
    constraints: Array.isArray(given)
      ? paperNames(limits.map(([low, high]) => low === high))
      : entries.map(([key]) => key),
    rowLower: Float64Array.from(limits, ([low]) => low),
    rowUpper: Float64Array.from(limits, ([, high]) => high),
  };
}

/**
 * States a problem as plain functions. Missing derivatives come from finite differences, and `approximated` lists them.
 * @example
 * const p = callbackProblem({
 *   minimize: ([x, y]) => (x - 2) ** 2 + y ** 2,
 *   constraints: ([x, y]) => [x * x + y * y],
 *   constraintBounds: [[null, 1]],
 *   start: [0, 0],
 * });
 * solve(p).objective; // 1.000
 */
export function callbackProblem(given: OrMathjs<CallbackSpec>): Problem {
  checkKeys(given, [...CALLBACKS, ...DATA], "callbackProblem", "key");
  const spec = { ...plain<CallbackSpec>(given) };
  const sense = senseOf(spec);
  checkCallbacks(spec, sense);
  const variables = variablesOf(spec);
  const rows = constraintsOf(spec);
  const m = rows.constraints.length;
  const sparsity = sparsityOf(variables.length, m, spec.jacobianPattern, spec.hessianPattern);
  const wanted = { gradient: spec[sense], jacobian: m > 0, hessian: spec[sense], constraintHessian: m > 0 };
  return createProblem({
    name: optionalText(spec.name, "The problem's name"),
    sense,
    variables,
    ...boundsAndStart(
      variables.map((name, offset) => ({ name, shape: [], offset })),
      spec,
    ),
    ...rows,
    typical: readTypical(spec.typical, { variables, constraints: rows.constraints }),
    ...parametersOf(spec.parameters),
    approximated: (Object.keys(wanted) as (keyof typeof wanted)[]).filter((key) => wanted[key] && !spec[key]),
    evaluator: (problem) => new CallbackEvaluator(problem, spec, sparsity),
  });
}
