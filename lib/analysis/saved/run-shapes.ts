// What a run file holds. The fields that later versions added are optional, so that these shapes fit version 1 as well.
import {
  anyNumber,
  arrayOf,
  fields,
  flag,
  index,
  oneOf,
  optional,
  satisfying,
  text,
  type Shape,
} from "../../formats/shape.js";
import type { Run } from "../../method/run.js";
import { isRecord } from "../../model/checks.js";
import { paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import type { StepKind } from "../../solver/newton/move.js";
import type { Phase, Status, StopReason } from "../../solver/result/solution.js";
import type { Evidence } from "../../solver/verdict/findings.js";
import { isStoredCode } from "./code-stand-ins.js";

/** A choice among the members of a union. The compiler asks for each of them. */
const member = <Union extends string>(choices: Record<Union, 0>) => oneOf(Object.keys(choices));
const each = (names: string, shape: Shape) => Object.fromEntries(names.split(" ").map((name) => [name, shape]));
const terms = (number: Shape) => fields(each("stationarity inequalities equations complementarity negativity", number));

const STATUS = member<Status>({
  optimal: 0,
  acceptable: 0,
  infeasible: 0,
  unbounded: 0,
  stalled: 0,
  limit: 0,
  error: 0,
});
const STOP = member<StopReason>({
  verdict: 0,
  "no progress": 0,
  diverged: 0,
  maxIterations: 0,
  timeLimit: 0,
  onIteration: 0,
  unevaluable: 0,
  memory: 0,
});
const STEP_KIND = member<StepKind>({
  epm: 0,
  newton: 0,
  damped: 0,
  extended: 0,
  corrected: 0,
  curvature: 0,
  rejected: 0,
  end: 0,
});
const PHASE = member<Phase>({ exterior: 0, interior: 0, barrier: 0, feasibility: 0, restart: 0 });
const RUN_STATUS = member<Run["status"]>({
  converged: 0,
  steps: 0,
  noMinimum: 0,
  singular: 0,
  pole: 0,
  notFinite: 0,
  stopped: 0,
});

/** A double, or a many-digit number as a decimal string. */
const REAL = satisfying(
  "a number",
  (value) =>
    typeof value === "number" ||
    (typeof value === "string" && /^(-?(\d+(\.\d+)?(e[-+]?\d{1,15})?|Infinity)|NaN)$/.test(value)),
);

const RULE = satisfying(
  "a number, a formula or the mark of a function",
  (value) => typeof value === "number" || typeof value === "string" || isStoredCode(value),
);

export const HEADER: Shape = fields({
  kind: oneOf(["solution", "run"]),
  computedWith: fields({ "epm-lab": text, node: text }),
  seed: satisfying("a whole number or null", (value) => value === null || Number.isInteger(value)),
  problem: fields({}),
  result: fields({ options: fields({}) }),
});

function evidenceShape({ n, m }: Problem): Shape {
  const weights = { multipliers: arrayOf(anyNumber, m), boundMultipliers: arrayOf(anyNumber, n) };
  const kinds: Record<Evidence["kind"], Record<string, Shape>> = {
    newton: {},
    convex: {},
    "backward error": { radius: anyNumber },
    farkas: { ...weights, gap: anyNumber },
    range: { constraint: index(m), range: arrayOf(anyNumber, 2) },
    "least violation": weights,
    ray: { direction: arrayOf(anyNumber, n) },
    descent: { objectives: arrayOf(anyNumber) },
  };
  const named = fields({ kind: oneOf(Object.keys(kinds)) });
  return (value) => named(value) ?? fields(kinds[(value as Evidence).kind])(value);
}

/** `entries` is the length that the trace claims. */
export function solutionShape(problem: Problem, entries: number): Shape {
  const { n, m } = problem;
  const { inequalities, equations } = paperForm(problem);
  const vector = (length?: number) => arrayOf(anyNumber, length);
  const multipliers = vector(inequalities.length + equations.length);
  const snapshot = fields({ x: vector(n), y: multipliers, weights: multipliers, shifts: vector() });
  const entry = fields({
    iteration: index(entries),
    ...each("objective merit k equationK alpha barrier stepLength", anyNumber),
    terms: terms(anyNumber),
    kind: STEP_KIND,
    phase: PHASE,
    attempt: optional(text),
    updated: flag,
  });
  const outcome = fields({
    status: STATUS,
    stop: optional(STOP),
    evidence: optional(evidenceShape(problem)),
    undetermined: optional(arrayOf(index(n))),
    message: text,
    ...each("advice notes", arrayOf(text)),
    ...each("objective seconds", anyNumber),
    ...each("x boundDuals", vector(n)),
    ...each("duals constraintValues", vector(m)),
    residuals: fields(each("primal dual", anyNumber)),
    sizes: optional(vector(n)),
    digits: optional(arrayOf(index(Infinity), n)),
    conflicts: arrayOf(fields({ name: text, amount: anyNumber })),
    iterations: index(Math.max(1, entries), entries - 1),
    timing: fields(each("setup derivatives factorization rest", anyNumber)),
  });
  const snapshots = arrayOf((value) => (value === null ? undefined : snapshot(value)), entries);
  return fields({
    outcome,
    active: arrayOf(text),
    ambiguousDuals: optional(arrayOf(text)),
    trace: arrayOf(entry),
    snapshots,
  });
}

/** `points` is the number of iterates that the run claims. */
export function runShape(problem: Problem, points: number): Shape {
  const { inequalities, equations } = paperForm(problem);
  const [c, g] = [arrayOf(REAL, inequalities.length), arrayOf(REAL, equations.length)];
  const z = fields({ x: arrayOf(REAL, problem.n), lambda: c, nu: g });
  const iterate = fields({
    z,
    c,
    g,
    ...each("objective merit", REAL),
    terms: terms(REAL),
    ...each("k stepLength", optional(REAL)),
    rowK: optional(arrayOf(REAL, inequalities.length + equations.length)),
    watched: optional(satisfying("numbers by name", (value) => isRecord(value) && !Object.values(value).some(REAL))),
    factorizations: optional(index(Infinity)),
    linearSolves: index(Infinity),
  });
  return fields({
    method: text,
    fromElsewhere: optional(flag),
    options: fields({
      ...each("theta growth sigma", optional(REAL)),
      ...each("k alpha stepLength", optional(RULE)),
      method: optional(satisfying("a name or a method", (value) => typeof value === "string" || isRecord(value))),
      ...each("digits steps", optional(index(Infinity))),
    }),
    psi: optional(text),
    status: RUN_STATUS,
    message: text,
    notes: arrayOf(text),
    iterates: arrayOf(iterate, Math.max(1, points)),
    z,
    solution: optional(z),
    active: arrayOf(index(inequalities.length)),
    ...each("log10Errors log10Merits", arrayOf(anyNumber, points)),
    log10Floor: anyNumber,
    roundingFrom: optional(index(points)),
  });
}
