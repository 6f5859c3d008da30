// What dependent gradients leave of the multipliers: the rank, each dependence, and Mangasarian and Fromovitz's condition.
import { Algebra } from "../../method/numbers/algebra.js";
import { type Arithmetic, doubles } from "../../method/numbers/arithmetic.js";
import { largest, sum } from "../../method/numbers/dense.js";
import { dependencesAmong, type SparseRow } from "../../method/numbers/dependence.js";
import { solveQuadraticProgram } from "../../method/numbers/quadratic-program.js";
import { diagonal, fromRows } from "../../method/numbers/sparse.js";
import type { Verdict } from "./checks.js";
import type { Linearisation, Vector } from "./linearisation.js";

/** Σ coefficient · gradient = 0, over these cᵢ and gⱼ. None can be left out. The largest coefficient is 1. */
export interface GradientDependence {
  constraints: string[];
  coefficients: number[];
}

export interface Qualification {
  /** Of the gradients in (1). NaN if it is not known. */
  rank: number;
  /** One for each gradient too many. Every other dependence is a combination of these. */
  dependences: GradientDependence[];
  /** Mangasarian and Fromovitz: the equations' gradients are independent, and along them all active cᵢ can rise at once. */
  mfcq: Verdict;
  /** The set of multipliers that meet (2) and (3). */
  multipliers: "unique" | "bounded" | "unbounded" | "none" | "undecided";
}

/** A gradient at the refined point, and after one more of Newton's steps. Both are by the scaled variables. */
type Gradient<T> = [here: SparseRow<T>, later: SparseRow<T>];

export interface ActiveGradients<T> {
  rows: { name: string; isEquation: boolean; multiplier: T; gradient: Gradient<T> }[];
  objective: Gradient<T>;
  /** ‖∇ₓL‖ by the scaled variables. */
  residual: T;
}

export const unknownQualification = (): Qualification => ({
  rank: NaN,
  dependences: [],
  mfcq: "undecided",
  multipliers: "undecided",
});

export const independentGradients = (rank: number): Qualification => ({
  rank,
  dependences: [],
  mfcq: "holds",
  multipliers: "unique",
});

/** Multipliers are said not to exist only if this part of ∇f is left over, and this many times the residual of (2). */
const LEFT_OVER = 1e-3;
const RESIDUALS = 100;
/** A coefficient this far below 0 may be rounding, where the largest is 1. */
const SLACK = 1e-7;
const MOST_PROGRAMME_ENTRIES = 20_000;

/** Whether some α has constantᵢ + rowᵢ · α ≥ 0 for all i. Undefined if that is not decided. */
function isFeasible(rows: number[][], constants: number[]): boolean | undefined {
  const n = rows[0].length;
  if (n * rows.length > MOST_PROGRAMME_ENTRIES) return undefined;
  const [hessian, gradient] = [diagonal(doubles, new Array<number>(n).fill(1)), new Array<number>(n).fill(0)];
  const program = { hessian, gradient, rows: fromRows(doubles, rows, n), constants, inequalities: rows.length };
  const found = solveQuadraticProgram(new Algebra(doubles), program, undefined);
  return typeof found !== "string" ? true : found === "infeasible" ? false : undefined;
}

/** For gradients that fail (1). An entry below `tolerance` of its terms counts as 0, as does one that is still moving. */
export function qualificationOf<T>(ar: Arithmetic<T>, given: ActiveGradients<T>, tolerance: T): Qualification {
  // With the equations first, a dependence among them alone is found as such.
  const rows = given.rows.toSorted((a, b) => Number(b.isEquation) - Number(a.isEquation));
  const sizeOf = ([here]: Gradient<T>) => largest(ar, [...here.values()].map(ar.abs));
  const sizes = rows.map(({ gradient }) => sizeOf(gradient)).map((size) => (ar.isZero(size) ? ar.one : size));
  const terms = sum(
    ar,
    rows.map(({ multiplier }, i) => ar.mul(ar.abs(multiplier), sizes[i])),
  );
  const noise = sum(ar, [
    ar.mul(ar.from(LEFT_OVER), sizeOf(given.objective)),
    ar.mul(ar.from(RESIDUALS), given.residual),
    ar.mul(ar.mul(ar.from(10), ar.epsilon), terms),
  ]);
  // ∇f goes last. If it depends on the others, the weights are multipliers, and otherwise there are none.
  const gradients = [...rows.map(({ gradient }) => gradient), given.objective];
  const [here, later] = [0, 1].map((version) => gradients.map((gradient) => gradient[version]));
  const all = dependencesAmong(ar, here, { tolerance, later, floors: [...rows.map(() => ar.zero), noise] }) ?? [];
  const found = all.filter(({ row }) => row < rows.length);
  if (found.length === 0) return unknownQualification();

  const dependences = found.map(({ weights }): GradientDependence => {
    const entries = [...weights].sort(([i], [j]) => given.rows.indexOf(rows[i]) - given.rows.indexOf(rows[j]));
    const nearly = ar.from(1 - SLACK);
    const most = entries.reduce((a, [, b]) => (ar.less(ar.abs(a), ar.mul(nearly, ar.abs(b))) ? b : a), ar.zero);
    return {
      constraints: entries.map(([i]) => rows[i].name),
      coefficients: entries.map(([, weight]) => ar.toNumber(ar.div(weight, most))),
    };
  });

  // The signs are judged with each gradient of size 1. Adding Σ α · dependence to multipliers gives all the others.
  const shareOf = (weights: Map<number, T>, i: number, whole: T) =>
    ar.toNumber(ar.div(ar.mul(weights.get(i) ?? ar.zero, sizes[i]), whole));
  const inequalities = [...rows.keys()].filter((i) => !rows[i].isEquation);
  const involved = inequalities.filter((i) => found.some(({ weights }) => weights.has(i)));
  const shares = involved.map((i) => found.map(({ row, weights }) => shareOf(weights, i, sizes[row])));
  // By Motzkin's theorem the condition fails just where some dependence has no negative weight on an inequality.
  const hasRay =
    found.some(({ row }) => rows[row].isEquation) ||
    isFeasible([...shares, found.map(() => 1)], [...shares.map(() => SLACK), -1]);
  const mfcq = hasRay === undefined ? "undecided" : hasRay ? "fails" : "holds";

  const balance = all.find(({ row }) => row === rows.length)?.weights;
  const least = (i: number) => (balance && !ar.isZero(noise) ? 1 - shareOf(balance, i, noise) : 1);
  const hasWrongSigns =
    inequalities.some((i) => !involved.includes(i) && least(i) < 0) ||
    (involved.length > 0 && isFeasible(shares, involved.map(least)) === false);
  const multipliers =
    !balance || (hasRay && hasWrongSigns)
      ? "none"
      : ({ holds: "bounded", fails: "unbounded", undecided: "undecided" } as const)[mfcq];
  return { rank: rows.length - found.length, dependences, mfcq, multipliers };
}

/** The gradients of a linearisation in doubles, and of the one after it, by variables in these units. */
export function activeGradients(
  points: [Linearisation, Linearisation],
  active: readonly number[],
  units: Vector,
): ActiveGradients<number> {
  const [point] = points;
  const scaled = (columns: Vector, gradient: Vector) =>
    new Map(Array.from(columns, (j, e) => [j, gradient[e] * units[j]] as const).filter(([, entry]) => entry !== 0));
  const both = (row: (at: Linearisation) => SparseRow<number>) => points.map(row) as Gradient<number>;
  return {
    rows: active.map((i) => ({
      name: point.constraints[i].constraint.name,
      isEquation: i >= point.z.lambda.length,
      multiplier: point.constraints[i].multiplier,
      gradient: both(({ constraints }) => scaled(constraints[i].columns, constraints[i].gradient)),
    })),
    objective: both(({ objectiveGradient }) => scaled([...objectiveGradient.keys()], objectiveGradient)),
    residual: point.lagrangianGradient.reduce((most, entry, j) => Math.max(most, Math.abs(entry * units[j])), 0),
  };
}
