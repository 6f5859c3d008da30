// A quadratic programme in any arithmetic, by the dual active-set method of Goldfarb and Idnani (1983).
// Each change of the active set factorises afresh, which is plain to read and cheap at small orders. A large
// programme first changes many rows at a time.
import type { Algebra } from "./algebra.js";
import type { Arithmetic } from "./arithmetic.js";
import * as dense from "./dense.js";
import * as sparse from "./sparse.js";
import type { Sparse } from "./sparse.js";

/** Minimise ½dᵀHd + hᵀd subject to constantᵢ + rowᵢ · d ≥ 0 for the first `inequalities` rows, and = 0 for the rest. */
export interface QuadraticProgram<T> {
  hessian: Sparse<T>;
  gradient: T[];
  rows: Sparse<T>;
  constants: T[];
  inequalities: number;
}

interface Held<T> {
  /** d, and then a multiplier for each row. */
  solution: T[];
  /** The rows that are held as equations. They are independent. */
  active: boolean[];
}

export interface QuadraticSolution<T> extends Held<T> {
  /** Whether it solves the programme with H + δI only. */
  shifted: boolean;
}

export type Ending = "infeasible" | "singular" | "cycling";
/** Solves A x = b, or gives undefined if A is singular. */
export type Solve<T> = (A: Sparse<T>, b: T[]) => T[] | undefined;

/** A sum counts as 0 if it is within this many roundings of its terms. */
const ROUNDINGS = 1000;
/** The share of that by which an active row may be missed before its point is found afresh. */
const DRIFT = 0.01;
const LEAST_SHIFT = 1e-6;

/** The KKT matrix with the `active` rows as equations, and the other multipliers held at 0. */
export function kktMatrix<T>(ar: Arithmetic<T>, { hessian, rows }: QuadraticProgram<T>, active: boolean[]): Sparse<T> {
  const where = (wanted: boolean) => active.map((is) => (is === wanted ? ar.one : ar.zero));
  return sparse.bordered(ar, hessian, rows, where(true), where(false));
}

function rightSide<T>(ar: Arithmetic<T>, { gradient, constants }: QuadraticProgram<T>, active: boolean[]): T[] {
  return dense.negated(ar, gradient.concat(constants.map((constant, i) => (active[i] ? constant : ar.zero))));
}

const slackOf = <T>(ar: Arithmetic<T>, { rows, constants }: QuadraticProgram<T>, i: number, solution: T[]): T =>
  ar.add(constants[i], sparse.rowTimes(ar, rows, i, solution));

export const isAboveRounding = <T>(ar: Arithmetic<T>, a: T, size: T): boolean =>
  ar.less(ar.mul(ar.mul(ar.from(ROUNDINGS), ar.epsilon), size), a);

const reachOf = <T>(ar: Arithmetic<T>, { gradient }: QuadraticProgram<T>, solution: T[]): T =>
  ar.max(ar.one, dense.norm(ar, solution.slice(0, gradient.length)));

/** For each row, log₁₀ of its violation over its size; or −∞ if it is active or holds. */
function violations<T>(ar: Arithmetic<T>, program: QuadraticProgram<T>, active: boolean[], solution: T[]): number[] {
  const reach = reachOf(ar, program, solution);
  return sparse.rowSizes(ar, program.rows).map((size, i) => {
    const violation = ar.neg(slackOf(ar, program, i, solution));
    if (active[i] || !isAboveRounding(ar, violation, ar.mul(size, reach))) return -Infinity;
    return ar.log10(violation) - ar.log10(size);
  });
}

/** Whether an active row is missed by a noticeable share of what a row may be violated by. */
function hasDrifted<T>(ar: Arithmetic<T>, program: QuadraticProgram<T>, active: boolean[], solution: T[]): boolean {
  const reach = ar.mul(ar.from(DRIFT), reachOf(ar, program, solution));
  const isMissed = (size: T, i: number) =>
    active[i] && isAboveRounding(ar, ar.abs(slackOf(ar, program, i, solution)), ar.mul(size, reach));
  return sparse.rowSizes(ar, program.rows).some(isMissed);
}

/** The inactive row that is violated most, for its size, or −1 if none is. */
const mostViolated = <T>(ar: Arithmetic<T>, program: QuadraticProgram<T>, active: boolean[], solution: T[]): number =>
  violations(ar, program, active, solution).reduce(
    (worst, log, i, all) => (log > (all[worst] ?? -Infinity) ? i : worst),
    -1,
  );

/** The inequalities whose multiplier is clearly negative. Each counts times its row's size, since rows may have any units. */
function negativeRows<T>(ar: Arithmetic<T>, { rows, inequalities }: QuadraticProgram<T>, y: T[]): number[] {
  const pulls = sparse.rowSizes(ar, rows).map((size, i) => ar.mul(size, y[i]));
  const largest = dense.norm(ar, pulls);
  return [...y.keys()].filter((i) => i < inequalities && isAboveRounding(ar, ar.neg(pulls[i]), largest));
}

/** The inequality with the most negative multiplier, or −1 if none has one. */
function mostNegative<T>(ar: Arithmetic<T>, program: QuadraticProgram<T>, solution: T[]): number {
  const [d, y] = [solution.slice(0, program.gradient.length), solution.slice(program.gradient.length)];
  // A multiplier balances the terms of Hd in its row's variables, so it carries their rounding.
  const terms = sparse.times(ar, sparse.mapped(ar, program.hessian, ar.abs), d.map(ar.abs));
  const [magnitudes, sizes] = [sparse.mapped(ar, program.rows, ar.abs), sparse.rowSizes(ar, program.rows)];
  const negative = negativeRows(ar, program, y).filter((i) =>
    isAboveRounding(ar, ar.mul(ar.neg(y[i]), sizes[i]), ar.div(sparse.rowTimes(ar, magnitudes, i, terms), sizes[i])),
  );
  return negative.reduce((most, i) => (ar.less(y[i], y[most]) ? i : most), negative[0] ?? -1);
}

/** Far more changes of the active set than either method needs, unless rounding makes it go round in a circle. */
export const mostChanges = <T>({ inequalities }: QuadraticProgram<T>): number => 20 * (inequalities + 1);

/** The rounds in which a large programme changes all its wrong rows at once. */
const MOST_ROUNDS = 30;

/** The KKT point with just these rows active. If it is none, then for so many rounds all the rows at fault change sides. */
function fromGuess<T>(
  ar: Arithmetic<T>,
  program: QuadraticProgram<T>,
  active: boolean[],
  rounds: number,
  solve: Solve<T>,
): Held<T> | undefined {
  const solution = solve(kktMatrix(ar, program, active), rightSide(ar, program, active));
  if (!solution) return undefined;
  const violated = violations(ar, program, active, solution).map((log) => log > -Infinity);
  if (!violated.includes(true) && mostNegative(ar, program, solution) < 0) return { solution, active };
  const stays = (i: number) => i >= program.inequalities || ar.less(ar.zero, solution[program.gradient.length + i]);
  const changed = active.map((is, i) => (is ? stays(i) : violated[i]));
  return rounds > 0 ? fromGuess(ar, program, changed, rounds - 1, solve) : undefined;
}

/**
 * Whether Σ weightᵢ · rowᵢ is more than rounding, so that the rows with a weight are independent. Each column is measured
 * against its own entries, since the variables may have any units.
 */
function leavesRemainder<T>(ar: Arithmetic<T>, rows: Sparse<T>, weights: T[], isUsed: (i: number) => boolean): boolean {
  const sizes = sparse.rowSizes(ar, rows);
  const heaviest = dense.norm(
    ar,
    weights.map((weight, i) => ar.mul(weight, sizes[i])),
  );
  const levelled = sparse.mapped(ar, rows, (a, i) => (isUsed(i) && !ar.isZero(a) ? ar.div(a, sizes[i]) : ar.zero));
  const columnSizes = sparse.rowSizes(ar, sparse.transposed(ar, levelled));
  return sparse
    .minusTransposed(
      ar,
      columnSizes.map(() => ar.zero),
      rows,
      weights.map((weight, i) => (isUsed(i) ? weight : ar.zero)),
    )
    .some((rest, j) => isAboveRounding(ar, ar.abs(rest), ar.mul(heaviest, columnSizes[j])));
}

/**
 * For a positive definite H. From the minimiser on the equations, the multiplier of a violated row rises until the row
 * holds. An active row whose multiplier falls to 0 on the way leaves, so the active rows stay independent.
 */
function dualActiveSet<T>(ar: Arithmetic<T>, program: QuadraticProgram<T>, solve: Solve<T>): Held<T> | Ending {
  const { rows, inequalities, hessian } = program;
  const n = hessian.pattern.rows;
  const active = program.constants.map((_, i) => i >= inequalities);
  let solution = solve(kktMatrix(ar, program, active), rightSide(ar, program, active));
  if (!solution) return "singular";
  let entering = -1;
  for (let changes = 0; changes < mostChanges(program); changes++) {
    if (entering < 0) entering = mostViolated(ar, program, active, solution);
    if (entering < 0) return { solution, active };
    const rate = solve(
      kktMatrix(ar, program, active),
      dense.filled(n + active.length, ar.zero).with(n + entering, ar.one),
    );
    if (!rate) return "cycling";
    // A row that depends on the active ones does not move d, and can only take over from one of them.
    const gain = dense.dot(ar, sparse.times(ar, hessian, rate), rate);
    const moves =
      ar.less(ar.zero, gain) && leavesRemainder(ar, rows, rate.slice(n), (i) => active[i] || i === entering);
    let length: T | undefined = moves ? ar.div(ar.neg(slackOf(ar, program, entering, solution)), gain) : undefined;
    let leaving = -1;
    for (const i of negativeRows(ar, program, rate.slice(n))) {
      if (!active[i]) continue;
      const toZero: T = ar.div(solution[n + i], ar.neg(rate[n + i]));
      if (length === undefined || ar.less(toZero, length)) [length, leaving] = [toZero, i];
    }
    if (length === undefined) return "infeasible";
    solution = dense.plus(ar, solution, dense.scaled(ar, length, rate));
    if (leaving >= 0) [active[leaving], solution[n + leaving]] = [false, ar.zero];
    else [active[entering], entering] = [true, -1];
    // A step from far away leaves its rounding behind, and a row through the same point would then seem violated.
    if (entering < 0 && hasDrifted(ar, program, active, solution))
      solution = solve(kktMatrix(ar, program, active), rightSide(ar, program, active)) ?? solution;
  }
  return "cycling";
}

/** What a shift of H is measured against. A small objective gets a small shift, so that its units do not matter. */
function curvatureUnit<T>(ar: Arithmetic<T>, { hessian, gradient }: QuadraticProgram<T>): T {
  const slope = dense.norm(ar, gradient);
  const size = ar.max(sparse.norm(ar, hessian), ar.less(slope, ar.one) ? slope : ar.one);
  return ar.isZero(ar.mul(ar.epsilon, size)) ? ar.one : size;
}

/**
 * For any H, from a feasible d: goes downhill with the active rows held, takes on a row that blocks the way, and lets
 * go of one whose multiplier is negative. Gives a KKT point, or undefined if the way down has no end.
 */
function primalActiveSet<T>(
  ar: Arithmetic<T>,
  program: QuadraticProgram<T>,
  start: Held<T>,
  solve: Solve<T>,
): Held<T> | undefined {
  const { rows, inequalities, hessian } = program;
  const n = hessian.pattern.rows;
  const active = [...start.active];
  const targetOf = (model: QuadraticProgram<T>) => solve(kktMatrix(ar, model, active), rightSide(ar, model, active));
  // Along a line of no curvature there is no target. A slight shift puts one far down that line.
  const nudge = ar.mul(ar.sqrt(ar.epsilon), curvatureUnit(ar, program));
  const magnitudes = sparse.mapped(ar, rows, ar.abs);
  const nudged = { ...program, hessian: sparse.shifted(ar, hessian, nudge) };
  let d = start.solution.slice(0, n);
  for (let changes = 0; changes < mostChanges(program); changes++) {
    const exact = targetOf(program);
    const target = exact ?? targetOf(nudged);
    if (!target) return undefined;
    if (mostViolated(ar, program, active, target) < 0) {
      const leaving = mostNegative(ar, program, target);
      if (leaving < 0) return exact && { solution: exact, active };
      [d, active[leaving]] = [target.slice(0, n), false];
      continue;
    }
    // Along a line of negative curvature the target is the top, so the way down leads away from it. The slope tells
    // which it is, even where the curvature is all rounding.
    const toward = dense.minus(ar, target.slice(0, n), d);
    const slope = dense.dot(ar, toward, dense.plus(ar, program.gradient, sparse.times(ar, hessian, d)));
    const direction = ar.less(ar.zero, slope) ? dense.negated(ar, toward) : toward;
    const terms = sparse.times(ar, magnitudes, direction.map(ar.abs));
    let [entering, length] = [-1, ar.zero];
    for (let i = 0; i < inequalities; i++) {
      const fall = ar.neg(sparse.rowTimes(ar, rows, i, direction));
      if (active[i] || !isAboveRounding(ar, fall, terms[i])) continue;
      const toRow = ar.div(slackOf(ar, program, i, d), fall);
      if (entering < 0 || ar.less(toRow, length)) [entering, length] = [i, toRow];
    }
    if (entering < 0) return undefined;
    [d, active[entering]] = [dense.plus(ar, d, dense.scaled(ar, length, direction)), true];
  }
}

/** H, or H + δI with twice the least δ of the form 4ʲ δ₀ that makes it positive definite. */
function convexified<T>(algebra: Algebra<T>, program: QuadraticProgram<T>): Sparse<T> {
  const [{ ar }, { hessian }] = [algebra, program];
  // The last pivots of a singular H, such as JᵀJ, are rounding and may well be positive. So H must have some to spare.
  const spare = dense.scaled(ar, ar.mul(ar.from(ROUNDINGS), ar.epsilon), sparse.diagonalOf(ar, hessian));
  if (algebra.isPositiveDefinite(sparse.merged(ar, hessian, sparse.diagonal(ar, spare), ar.sub))) return hessian;
  let shift = ar.mul(ar.from(LEAST_SHIFT), curvatureUnit(ar, program));
  while (ar.isFinite(shift) && !algebra.isPositiveDefinite(sparse.shifted(ar, hessian, shift)))
    shift = ar.mul(ar.from(4), shift);
  return sparse.shifted(ar, hessian, ar.add(shift, shift));
}

/**
 * A KKT point of the programme. A `guess` of the active inequalities is tried first, at the cost of one factorisation.
 * If H is not positive definite, a shifted H gives a feasible point, from which the primal method goes on with H itself.
 */
export function solveQuadraticProgram<T>(
  algebra: Algebra<T>,
  program: QuadraticProgram<T>,
  guess: boolean[] | undefined,
  solve: Solve<T> = (A, b) => algebra.factorize(A).solve(b),
): QuadraticSolution<T> | Ending {
  const { ar } = algebra;
  const { gradient, constants, inequalities } = program;
  const rounds = algebra.isLarge(gradient.length + constants.length) ? MOST_ROUNDS : 0;
  const active = constants.map((_, i) => i >= inequalities || (guess?.[i] ?? false));
  const guessed = (guess || rounds > 0) && fromGuess(ar, program, active, rounds, solve);
  if (guessed) return { ...guessed, shifted: false };
  const hessian = convexified(algebra, program);
  const found = dualActiveSet(ar, { ...program, hessian }, solve);
  if (typeof found === "string") return found;
  const exact = primalActiveSet(ar, program, found, solve);
  return { ...(exact ?? found), shifted: !exact && hessian !== program.hessian };
}
