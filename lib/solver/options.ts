import { counted } from "../model/checks.js";
import { dualsOf, paperForm, type PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";
import { checkKeys, InputError } from "../support/errors.js";
import { plain, type WithMathjs } from "../support/mathjs.js";
import type { TraceEntry } from "./result/solution.js";
import type { Settings, WarmStart } from "./settings.js";
import { MOST_MEMORY } from "./tuning.js";

export type { Settings, WarmStart };

type PaperPoint = Pick<PrimalDual<number | string>, "x"> & Partial<PrimalDual<number | string>>;

/** The options of `solve`. */
export interface SolveOptions extends Partial<Omit<Settings, "warmStart" | "method" | "hessian">> {
  /** With "limited-memory", a quasi-Newton matrix stands in for the Hessian, which is never formed. Default "exact". */
  hessian?: Settings["hessian"] | (string & {});
  /** The method that brings the run near a solution. Default "auto", which chooses, and falls back on the other. */
  method?: Settings["method"] | (string & {});
  /** Start from an earlier solution, a run of the paper's methods or a point z = (x, λ, ν), multipliers included. */
  warmStart?: WarmStart | PaperPoint | { z: PaperPoint };
  /** Called for each entry of the trace. Return false to stop the run, with the status `limit`. */
  onIteration?: (entry: TraceEntry) => boolean | void;
}

const DEFAULTS: Settings = {
  tolerance: 1e-8,
  maxIterations: 3000,
  timeLimit: Infinity,
  psi: "logarithmic",
  method: "auto",
  scaling: true,
  barrier: true,
  feasibility: true,
  restarts: true,
  curvature: true,
};
const KNOWN = [...Object.keys(DEFAULTS), "violationTolerance", "k", "hessian", "memory", "warmStart", "onIteration"];
const SWITCHES = ["scaling", "barrier", "feasibility", "restarts", "curvature"] as const;

function demand(holds: boolean, option: string, expected: string, value: unknown): void {
  if (holds) return;
  const shown =
    typeof value === "string" ? JSON.stringify(value) : String(value) + (typeof value === "bigint" ? "n" : "");
  throw new InputError(`The option "${option}" of solve must be ${expected}, not ${shown}.`);
}

function vector(values: ArrayLike<number> | undefined, name: string, length: number, noun: string): number[] {
  if (values?.length !== length)
    throw new InputError(
      `warmStart.${name} has ${values?.length ?? "no"} ${values?.length === 1 ? "entry" : "entries"}, but the problem has ${counted(length, noun)}.`,
    );
  const copy = Array.from(values);
  const bad = copy.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError(`warmStart.${name}[${bad}] must be a finite number, not ${String(copy[bad])}.`);
  return copy;
}

function fromPaperPoint(problem: Problem, z: PaperPoint): WarmStart {
  const { inequalities, equations } = paperForm(problem);
  const numbers = (values: PaperPoint["x"] | undefined): number[] => Array.from(values ?? [], Number);
  const lambda = vector(numbers(z.lambda), "lambda", inequalities.length, "inequality multiplier");
  const { duals } = dualsOf(problem, { lambda, nu: vector(numbers(z.nu), "nu", equations.length, "equation") });
  return { x: vector(numbers(z.x), "x", problem.n, "variable"), duals };
}

/** Only the vectors are kept, so that a chain of warm starts does not hold on to every earlier run. */
function readWarmStart(problem: Problem, given: NonNullable<SolveOptions["warmStart"]>): WarmStart {
  const { n, m } = problem;
  demand(typeof given === "object" && given !== null, "warmStart", "a solution, a run or { x, duals }", given);
  if ("lambda" in given || "nu" in given) return fromPaperPoint(problem, given as PaperPoint);
  // A run or a trace entry holds its multipliers in z.
  if ("z" in given && !("duals" in given)) return fromPaperPoint(problem, given.z);
  if (!("kind" in given)) checkKeys(given, ["x", "duals", "boundDuals"], "warmStart", "key");
  const { x, duals, boundDuals } = given as WarmStart;
  const warmStart: WarmStart = { x: vector(x, "x", n, "variable") };
  if (duals) warmStart.duals = vector(duals, "duals", m, "constraint");
  if (boundDuals) warmStart.boundDuals = vector(boundDuals, "boundDuals", n, "variable");
  return warmStart;
}

/** Checks the options and fills in the defaults. */
export function readSettings(problem: Problem, options: WithMathjs<SolveOptions>): Settings {
  checkKeys(options, KNOWN, "solve");
  const { onIteration, warmStart, ...rest } = plain<SolveOptions>(options);
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...DEFAULTS, ...Object.fromEntries(given) };
  const { tolerance, maxIterations, timeLimit, k } = settings;
  const positive = (value: unknown): boolean => typeof value === "number" && value > 0;
  demand(positive(tolerance) && tolerance < 1, "tolerance", "a number between 0 and 1", tolerance);
  const { violationTolerance: cap } = settings;
  demand(cap === undefined || positive(cap), "violationTolerance", "a positive number", cap);
  const countable = maxIterations === Infinity || (Number.isInteger(maxIterations) && maxIterations >= 0);
  demand(countable, "maxIterations", "a whole number from 0 up", maxIterations);
  demand(positive(timeLimit) || timeLimit === 0, "timeLimit", "a number of seconds", timeLimit);
  demand(k === undefined || (positive(k) && k < Infinity), "k", "a positive number", k);
  for (const name of SWITCHES) demand(typeof settings[name] === "boolean", name, "true or false", settings[name]);
  const { method, barrier } = settings;
  demand(["auto", "exterior", "interior"].includes(method), "method", '"auto", "exterior" or "interior"', method);
  demand(barrier || method !== "interior", "barrier", 'true with the method "interior"', barrier);
  const { hessian = "exact", memory = 1 } = settings;
  demand(["exact", "limited-memory"].includes(hessian), "hessian", '"exact" or "limited-memory"', hessian);
  const remembered = Number.isInteger(memory) && memory >= 1 && memory <= MOST_MEMORY;
  demand(remembered, "memory", `a whole number from 1 to ${MOST_MEMORY}`, memory);
  demand(onIteration === undefined || typeof onIteration === "function", "onIteration", "a function", onIteration);
  if (warmStart !== undefined) settings.warmStart = readWarmStart(problem, warmStart);
  return settings;
}
