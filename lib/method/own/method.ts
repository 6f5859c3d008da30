// A user's own method: a name and a step.
import { described, entriesOf, isRecord, optionalText } from "../../model/checks.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { type OrMathjs, plain, plainNumber, type WithMathjs } from "../../support/mathjs.js";
import { readNumber } from "../context.js";
import { reported } from "../language/scope.js";
import { parseStatements, POINT, SPELLINGS } from "../language/statements.js";
import type { MathInput, Workspace } from "../language/workspace-types.js";
import { doubles, type Real } from "../numbers/arithmetic.js";
import { psiOf } from "../psi.js";

/** A JavaScript object that lasts for one run, and starts empty. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- users keep whatever they like in it
export type Memory = Record<string, any>;

/** Lines of formulas, or a function that runs formulas through `math` and adds JavaScript's loops and branches. */
export type Procedure = string | ((math: Workspace, memory: Memory) => MathInput | void);

export interface MethodSpec {
  /** What displays and messages call the method. */
  name: string;
  /** One line, shown beside the name. */
  description?: string;
  /** The name of the ψ that it uses, unless the option `psi` is given. */
  psi?: string;
  /** Numbers that the formulas use by name. One called k or alpha is the default of that option. */
  parameters?: Readonly<Record<string, Real>>;
  /** Runs once, at the first point. The names that it assigns are the state, which lasts from step to step. */
  start?: Procedure;
  /** Assigns `next`, the vector (x, λ, ν) of the next point. */
  step: Procedure;
  /** Names of numbers in the step, to record with each iterate and to show in the run's table. */
  watch?: readonly string[];
}

/** A method, for the option `method` of `iterate`, `step`, `basins` and the rest. */
export interface Method extends Readonly<MethodSpec> {
  readonly kind: "method";
  /** The same method with other values of its parameters, and if you like another name. */
  with(parameters: Readonly<Record<string, OrMathjs<Real>>>, name?: string): Method;
}

/** The methods that are not written as steps. A run's `method` tells them by these names. */
export const PAPER_METHODS: readonly string[] = ["epm", "nral", "newtonNR", "activeSetNewton"];

const KEYS = ["kind", "name", "description", "psi", "parameters", "start", "step", "watch"];
const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

function checkProcedure(procedure: unknown, owner: string): void {
  if (typeof procedure === "function") return;
  if (typeof procedure !== "string")
    throw new InputError(`T${owner.slice(1)} must be formulas as text, or a function, not ${described(procedure)}.`);
  try {
    parseStatements(procedure);
  } catch (error) {
    throw reported(error, owner);
  }
}

/**
 * A method of your own. The same lines run in doubles and in many digits.
 * @example
 * const mine = method({
 *   name: "two solves",
 *   step: `F = factor(N)
 *          w = z + solve(F, rhs)
 *          next = w + solve(F, rhs(w))`,
 * });
 * observedOrder(iterate(gallery.disc, gallery.disc.z, { method: mine, digits: 300 }))
 */
export function method(spec: WithMathjs<MethodSpec>): Method {
  checkKeys(spec, KEYS, "method", "key");
  const { name, watch } = spec as MethodSpec;
  const [start, step] = [spec.start, spec.step].map((procedure) => plain<unknown>(procedure));
  if (typeof name !== "string" || name.trim() === "")
    throw new InputError(`A method needs a name, as in { name: "mine", step }, not ${described(name)}.`);
  if (PAPER_METHODS.includes(name)) throw new InputError(`The name "${name}" is taken by a method of the paper.`);
  const description = optionalText(spec.description, `The description of "${name}"`);
  const psi = optionalText(spec.psi, `The ψ of "${name}"`);
  if (psi !== undefined) psiOf(psi);
  checkProcedure(step, `the step of "${name}"`);
  if (start !== undefined) checkProcedure(start, `the start of "${name}"`);
  const given = entriesOf(spec.parameters, "parameters", "{ sigma: 0.1 }");
  for (const [key, value] of given) {
    if (!NAME.test(key)) throw new InputError(`The parameter ${described(key)} of "${name}" is not a name.`);
    if (POINT.includes(SPELLINGS.get(key) ?? key))
      throw new InputError(`A parameter of "${name}" cannot be called ${key}, which belongs to the point.`);
    if (SPELLINGS.has(key)) throw new InputError(`Write the parameter ${key} of "${name}" as ${SPELLINGS.get(key)}.`);
    readNumber(doubles, value, `The parameter "${key}" of "${name}"`);
  }
  if (watch !== undefined && !(Array.isArray(watch) && watch.every((key) => typeof key === "string" && NAME.test(key))))
    throw new InputError(`"watch" of "${name}" must be a list of names, such as ["mu"].`);
  // A BigNumber keeps its digits, as text. A fraction may have no end to them, and becomes a double.
  const asReal = (value: unknown) => (isRecord(value) && value.isBigNumber ? String(value) : plainNumber(value));
  const parameters = Object.fromEntries(given.map(([key, value]) => [key, asReal(value)]));
  const parts = {
    name,
    description,
    psi,
    parameters: spec.parameters && parameters,
    start,
    step,
    watch: watch && [...watch],
  };
  const made = {
    kind: "method",
    ...Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined)),
  };
  const changed: Method["with"] = (changes, newName = name) => {
    checkKeys(changes, Object.keys(parameters), `"${name}"`, "parameter");
    return method({
      ...(made as Method),
      name: newName,
      parameters: { ...(parameters as Method["parameters"]), ...changes },
    });
  };
  // `with` is hidden from copies, so that a method of formulas is plain data, for a file or a worker thread.
  return Object.freeze(Object.defineProperty(made, "with", { value: changed })) as Method;
}
