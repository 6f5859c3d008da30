// What the file of an experiment holds.
import {
  anyNumber,
  arrayOf,
  fields,
  flag,
  index,
  oneOf,
  optional,
  satisfying,
  type Shape,
  text,
} from "../../formats/shape.js";
import type { Problem } from "../../model/problem.js";

const each = (names: string, shape: Shape) => Object.fromEntries(names.split(" ").map((name) => [name, shape]));
const lengthOf = (list: unknown) => (Array.isArray(list) ? list.length : 0);

const COUNT = index(Infinity);
const NUMBERS = arrayOf(anyNumber);
const NAMES = arrayOf(text);
const STATUS = oneOf(["optimal", "acceptable", "infeasible", "unbounded", "stalled", "limit", "error"]);

const TRIAL = {
  status: STATUS,
  message: text,
  solved: flag,
  sense: optional(oneOf(["minimize", "maximize"])),
  x: NUMBERS,
  ...each("objective iterations factorizations linearSolves seconds", anyNumber),
  unearned: optional(anyNumber),
  residuals: fields(each("primal dual", anyNumber)),
  evaluations: fields(each("functions gradients hessians", anyNumber)),
};

/** The shape of a `result`, given that result itself for the lengths that it claims, and the file's problems and runs. */
type ShapeOfResult = (result: Record<string, unknown>, problems: Problem[], runs: { kind: string }[]) => Shape;

const placeOfRun = (runs: { kind: string }[], kind: string) =>
  satisfying(`the place of a ${kind} in "runs"`, (place) => typeof place === "number" && runs[place]?.kind === kind);

const ratedRuns =
  (more: Record<string, Shape>, beside: Record<string, Shape> = {}): ShapeOfResult =>
  (result, _, runs) =>
    fields({
      ...beside,
      runs: arrayOf(fields({ name: text, run: placeOfRun(runs, "run"), ...more }), lengthOf(result.runs) || 1),
    });

const comparison: ShapeOfResult = (result) => {
  const [problems, settings] = [lengthOf(result.problems), lengthOf(result.settings)];
  const run = fields({ ...TRIAL, ...each("problem setting", text), best: flag, key: optional(text) });
  const summary = fields({
    setting: text,
    solver: oneOf(["solve", "local", "outside"]),
    ...each("claimed solved best", COUNT),
    ...each("iterations evaluations seconds", anyNumber),
  });
  return fields({
    ...each("problems settings", NAMES),
    runs: arrayOf(arrayOf(run, settings), problems),
    summary: arrayOf(summary, settings),
    common: COUNT,
    distance: optional(anyNumber),
    unfinished: optional(COUNT),
  });
};

const multistart: ShapeOfResult = (result, problems, runs) => {
  const x = arrayOf(anyNumber, problems[0]?.n);
  const optimum = (value: unknown) => {
    const reachedBy = arrayOf(index(lengthOf(result.runs)), lengthOf((value as { runs?: unknown } | null)?.runs) || 1);
    return fields({ objective: anyNumber, x, runs: reachedBy })(value);
  };
  return fields({
    problem: index(problems.length),
    seed: COUNT,
    box: fields({ from: x, to: x }),
    runs: arrayOf(fields({ ...TRIAL, start: x, optimum: index(lengthOf(result.optima), -1) })),
    optima: arrayOf(optimum),
    best: optional(placeOfRun(runs, "solution")),
  });
};

const sweep: ShapeOfResult = (_, problems, runs) => {
  const solution = placeOfRun(runs, "solution");
  const point = (value: unknown) =>
    fields({
      ...each("value objective", anyNumber),
      solved: flag,
      status: STATUS,
      message: text,
      iterations: COUNT,
      start: oneOf(["cold", "warm", "retried"]),
      solution: (value as { solved?: unknown } | null)?.solved ? solution : optional(solution),
    })(value);
  return fields({
    problem: index(problems.length),
    parameter: text,
    log: flag,
    track: optional(NAMES),
    points: arrayOf(point),
    changes: arrayOf(fields({ between: arrayOf(anyNumber, 2), ...each("entered left", NAMES) })),
    iterations: COUNT,
  });
};

const basins: ShapeOfResult = (result, problems) => {
  const z = fields({ x: arrayOf(anyNumber, problems[0]?.n), ...each("lambda nu", NUMBERS) });
  const [across, up] = [0, 1].map((i) => Math.max(2, lengthOf((result.axes as { values?: unknown }[])?.[i]?.values)));
  const grid = (cell: Shape) => arrayOf(arrayOf(cell, across), up);
  const fate = oneOf(["solution", "other", "pole", "singular", "lost"]);
  const map = fields({
    fates: grid(fate),
    steps: grid(COUNT),
    share: anyNumber,
    nearestFailure: optional(fields({ z, fate, distance: anyNumber })),
  });
  return fields({
    problem: index(problems.length),
    method: optional(text),
    psi: text,
    axes: arrayOf(fields({ part: oneOf(["x", "lambda", "nu"]), name: text, index: COUNT, values: NUMBERS }), 2),
    ...each("z solution", z),
    pure: map,
    solve: optional(map),
  });
};

export const EXPERIMENT_SHAPES: Readonly<Record<string, ShapeOfResult>> = {
  comparison,
  methodComparison: ratedRuns({}, { budget: optional(fields(each("steps linearSolves", optional(COUNT)))) }),
  psiComparison: ratedRuns({ curvature: anyNumber }),
  thetaComparison: ratedRuns(each("theta predicted", anyNumber)),
  multistart,
  sweep,
  basins,
};

/** `problems` is the number of problems that the file claims. */
export const experimentHeader = (problems: number): Shape =>
  fields({
    kind: oneOf(Object.keys(EXPERIMENT_SHAPES)),
    computedWith: fields({ "epm-lab": text, node: text }),
    seed: satisfying("a whole number or null", (value) => value === null || Number.isInteger(value)),
    runVersion: index(Infinity, 1),
    problems: arrayOf(fields({})),
    result: fields({}),
    runs: arrayOf(
      fields({
        kind: oneOf(["solution", "run"]),
        problem: index(problems),
        changes: optional(fields({})),
        result: fields({ options: fields({}) }),
      }),
    ),
    otherRuns: optional(arrayOf(fields({ ...TRIAL, key: text }))),
  });
