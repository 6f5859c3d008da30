// Compares a problem's derivatives with finite differences, entry by entry.
import { checkKeys, InputError } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { clamped } from "../../support/numbers.js";
import { seededRandom } from "../../support/random.js";
import { described, finiteNumber, wholeNumber } from "../checks.js";
import type { Problem, ProblemChanges } from "../problem.js";
import { PointCheck, type DerivativeName, type Mismatch } from "./point-check.js";

export interface WrongDerivative {
  derivative: DerivativeName;
  /** Its place in that vector or matrix, counted from 0. */
  index: number[];
  /** The constraint that it belongs to; absent for the objective. */
  constraint?: string;
  /** The one or two variables that it is taken by. */
  variables: string[];
  given: number;
  estimate: number;
  /** The sparsity pattern leaves the entry out, so that it counts as 0. */
  outsidePattern: boolean;
  /** Which of the check's points it was found at. */
  point: number;
}

export interface DerivativeCheck {
  readonly kind: "derivativeCheck";
  ok: boolean;
  message: string;
  /** First derivatives first. A function's second derivatives are judged only if its first are right. */
  wrong: WrongDerivative[];
  points: number[][];
  notes: string[];
}

export interface DerivativeCheckOptions {
  /** The point to check at. By default the start and a random point near it, since a start of zeros hides many slips. */
  at?: ProblemChanges["start"];
  /** The relative difference that is allowed, beyond the estimate's own error. Default 1e-5. */
  tolerance?: number;
  seed?: number;
}

/** A larger problem is checked in a random sample of this many variables. */
const MOST_COLUMNS = 1000;
const MOST_REPORTED = 100;

/** Finds the constraints whose Hessians are wrong by halving: a random sum of right ones is right. */
function wrongConstraints(check: PointCheck, m: number, suspects: number[], columns: number[], random: () => number) {
  const found: (Mismatch & { f: number })[] = [];
  const search = (functions: number[], within: number[]) => {
    if (functions.length === 0 || found.length >= MOST_REPORTED) return;
    const weights = new Float64Array(m + 1);
    for (const f of functions) weights[f] = functions.length === 1 ? 1 : (1 + random()) / check.sizeOf(f);
    const mismatches = check.second(within, weights);
    if (functions.length === 1) for (const mismatch of mismatches) found.push({ ...mismatch, f: functions[0] });
    else if (mismatches.length > 0) {
      const narrowed = [...new Set(mismatches.map(({ j }) => j))].slice(0, MOST_REPORTED);
      search(functions.slice(0, functions.length >> 1), narrowed);
      search(functions.slice(functions.length >> 1), narrowed);
    }
  };
  search(suspects, columns);
  return found;
}

function wrongAt(problem: Problem, check: PointCheck, columns: number[], random: () => number) {
  const { m, variables, constraints } = problem;
  const entry = (f: number, order: 1 | 2, { i, j, ...figures }: Mismatch): Omit<WrongDerivative, "point"> => ({
    derivative: order === 1 ? (f === 0 ? "gradient" : "jacobian") : f === 0 ? "hessian" : "constraintHessian",
    index: order === 2 ? [i, j] : f === 0 ? [j] : [f - 1, j],
    ...(f > 0 && { constraint: constraints[f - 1] }),
    variables: order === 2 ? [variables[i], variables[j]] : [variables[j]],
    ...figures,
  });
  const first = check.first(columns);
  const doubted = new Set(first.map(({ i }) => i));
  const objectiveAlone = new Float64Array(m + 1).fill(1, 0, 1);
  const sound = constraints.map((_, i) => i + 1).filter((f) => !doubted.has(f));
  return [
    ...first.map((mismatch) => entry(mismatch.i, 1, mismatch)),
    ...(doubted.has(0) ? [] : check.second(columns, objectiveAlone)).map((mismatch) => entry(0, 2, mismatch)),
    ...wrongConstraints(check, m, sound, columns, random).map(({ f, ...mismatch }) => entry(f, 2, mismatch)),
  ];
}

/** The start moved inside its bounds, and a random point near it. */
function defaultPoints({ start, lower, upper }: Problem, random: () => number): Float64Array[] {
  const inside = start.map((value, j) => clamped(value, lower[j], upper[j]));
  const near = inside.map((value, j) => {
    const reach = 0.2 * (Math.abs(value) || 1);
    const [low, high] = [Math.max(lower[j], value - reach), Math.min(upper[j], value + reach)];
    return low + (0.1 + 0.8 * random()) * (high - low);
  });
  return [inside, near];
}

/** As in `jacobian[1][0], the derivative of constraint "disc" by "x"`. */
function placeOf({ derivative, index, constraint, variables }: WrongDerivative): string {
  const owner = constraint === undefined ? "the objective" : `constraint "${constraint}"`;
  const by = variables.map((name) => `"${name}"`).join(" and ");
  return `${derivative}[${index.join("][")}], the ${variables.length === 2 ? "second " : ""}derivative of ${owner} by ${by}`;
}

function messageOf(wrong: WrongDerivative[], judged: boolean): string {
  if (wrong.length === 0)
    return judged
      ? "The derivatives agree with finite differences."
      : "The functions are not finite at any point of the check; give another as `at`.";
  const [{ given, estimate, outsidePattern }] = wrong;
  const short = (value: number) => Number(value.toPrecision(7));
  const others =
    wrong.length === 1 ? "" : ` ${wrong.length - 1} more ${wrong.length === 2 ? "entry is" : "entries are"} wrong.`;
  const fault = outsidePattern ? "is missing from the pattern" : `is ${short(given)}`;
  return `${placeOf(wrong[0])}, ${fault}, but finite differences give ${short(estimate)}.${others}`;
}

/**
 * Checks a problem's derivatives and sparsity patterns against finite differences, and names each wrong entry.
 * @example
 * const wrong = callbackProblem({ minimize: ([x]) => x ** 3, gradient: ([x]) => [2 * x], start: [1] });
 * checkDerivatives(wrong).message;
 */
export function checkDerivatives(
  problem: Problem,
  givenOptions: WithMathjs<DerivativeCheckOptions> = {},
): DerivativeCheck {
  const options = plain<DerivativeCheckOptions>(givenOptions);
  if (problem?.kind !== "problem") throw new InputError(`checkDerivatives takes a problem, not ${described(problem)}.`);
  checkKeys(options, ["at", "tolerance", "seed"], "checkDerivatives");
  const { at, tolerance = 1e-5, seed = 1 } = options;
  if (finiteNumber(tolerance, "The tolerance of checkDerivatives") <= 0)
    throw new InputError(`The tolerance of checkDerivatives must be positive, not ${tolerance}.`);
  const random = seededRandom(wholeNumber(seed, "The seed of checkDerivatives", 0, 2 ** 32 - 1));
  const points = at === undefined ? defaultPoints(problem, random) : [problem.with({ start: at }).start];
  const ranks = problem.variables.map(() => random());
  const columns = [...ranks.keys()]
    .sort((a, b) => ranks[a] - ranks[b])
    .slice(0, MOST_COLUMNS)
    .sort((a, b) => a - b);

  const notes: string[] = [];
  if (columns.length < problem.n) notes.push(`A random ${columns.length} of the ${problem.n} variables were checked.`);
  if (problem.approximated.length > 0)
    notes.push(
      `These come from finite differences, so only their patterns were checked: ${problem.approximated.join(", ")}.`,
    );
  const found = new Map<string, WrongDerivative>();
  let judged = false;
  longRunning(() =>
    points.forEach((x, point) => {
      const check = new PointCheck(problem, x, tolerance);
      for (const entry of wrongAt(problem, check, columns, random))
        found.set(`${entry.derivative} ${entry.index} ${entry.constraint}`, { ...entry, point });
      if (check.unjudged === 0) judged = true;
      else notes.push(`At point ${point + 1} some differences are not finite, and those entries were not judged.`);
    }),
  );
  // A wrong first derivative at either point puts that function's second derivatives in doubt at both.
  const [firsts, seconds] = [1, 2].map((order) =>
    [...found.values()].filter(({ variables }) => variables.length === order),
  );
  const doubted = new Set(firsts.map(({ constraint }) => constraint));
  const wrong = [...firsts, ...seconds.filter(({ constraint }) => !doubted.has(constraint))];
  if (seconds.filter(({ constraint }) => constraint !== undefined).length >= MOST_REPORTED)
    notes.push("The search of the constraints' Hessians stopped early, so more of their entries may be wrong.");
  return {
    kind: "derivativeCheck",
    ok: judged && wrong.length === 0,
    message: messageOf(wrong, judged),
    wrong,
    points: points.map((x) => Array.from(x)),
    notes,
  };
}
