// What a batch is made of: a job for each run, and the trial that says how it ended.
import type { LocalOptions } from "../../method/follow.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { SolveOptions } from "../../solver/options.js";
import type { Status } from "../../solver/result/solution.js";
import { claimsOptimum } from "../../support/words.js";
import type { Verdict } from "./judge.js";

/** What a run cost. A count that its solver does not report is NaN. */
export interface Work {
  iterations: number;
  /** Evaluations of the objective with the constraints, of their first derivatives, and of the Lagrangian's Hessian. */
  evaluations: { functions: number; gradients: number; hessians: number };
  /** Only local methods count these. */
  factorizations: number;
  linearSolves: number;
  /** Without reading the problem and setting up its derivatives. For an outside solver, its whole process. */
  seconds: number;
}

/** How one run of a batch ended. A run that threw, or lost its worker, has the status `error` and NaN for figures. */
export interface Trial extends Work {
  /** What the solver said. */
  status: Status;
  message: string;
  /** The status is `optimal` or `acceptable`, and in a comparison the answer passes our test. */
  solved: boolean;
  objective: number;
  /** Absent if the problem could not be read. */
  sense?: "minimize" | "maximize";
  x: number[];
  residuals: { primal: number; dual: number };
  /** Of a judged answer: how much of its objective it owes to its violations, Σ |dual| · violation. */
  unearned?: number;
}

/** A local method, as `iterate` takes it. */
export interface LocalMethod extends LocalOptions {
  /** The most steps. Default 100. */
  steps?: number;
  /** The run ends at the first iterate that passes our test to this tolerance. Default 1e-8, as for `solve`. */
  tolerance?: number;
}

/** What an outside solver may report of its work. */
export type Reported = "iterations" | "functions" | "gradients" | "hessians" | "seconds";

/** A program that is called as `command FILE.nl -AMPL key=value …`, and writes FILE.sol. */
export interface OutsideSolver {
  /** A program's name or path, or a list of that and its first arguments. No shell reads it. */
  command: string | readonly string[];
  /** The solver's own options, as in `{ tol: 1e-10 }`. */
  options?: Readonly<Record<string, string | number>>;
  /** Where its output gives each figure, as the pattern's first group. The defaults read Ipopt's log. */
  patterns?: Readonly<Partial<Record<Reported, RegExp>>>;
}

/** One run of a batch: by `solve`, unless it names a local method or an outside solver. */
export interface Job {
  /** The problem's place in the batch's list. */
  problem: number;
  /** Of these, the other kinds of run read only `timeLimit`. */
  options: SolveOptions;
  local?: LocalMethod;
  outside?: OutsideSolver;
  /** In place of the problem's start. */
  start?: ArrayLike<number>;
  /** A start with multipliers. */
  z?: PrimalDual;
  /** In a comparison, the tolerance of the test. Such a run is also counted, and timed with care. */
  judgedTo?: number;
}

export const unknownWork = (): Work => ({
  iterations: NaN,
  evaluations: { functions: NaN, gradients: NaN, hessians: NaN },
  factorizations: NaN,
  linearSolves: NaN,
  seconds: NaN,
});

export function lostTrial(status: Status, message: string): Trial {
  const figures = { objective: NaN, residuals: { primal: NaN, dual: NaN }, ...unknownWork() };
  return { status, message, solved: false, x: [], ...figures };
}

/** A run with our own figures for its answer. A claim that fails the test is not solved, and its message says why. */
export function judged(run: Omit<Trial, "solved" | "objective" | "residuals">, { fault, ...figures }: Verdict): Trial {
  const refuted = claimsOptimum(run) && fault !== undefined;
  const message = refuted ? `The answer fails our test. ${fault} The solver said: ${run.message}` : run.message;
  return { ...run, ...figures, message, solved: claimsOptimum(run) && !refuted };
}

export const messageOf = (error: unknown): string => (error as Error | undefined)?.message ?? String(error);

export const errorOf = ({ residuals }: Trial): number => Math.max(residuals.primal, residuals.dual);

/**
 * Whether two objectives agree as closely as two solves of one optimum do. A loose tolerance allows a wider gap,
 * and so does a solver that relaxes its limits, which would otherwise seem to find the better optimum.
 */
export function sameObjective(a: Trial, b: Trial): boolean {
  const allowed = Math.max(1e-6, 10 * (errorOf(a) + errorOf(b)));
  const unearned = (a.unearned ?? 0) + (b.unearned ?? 0);
  return Math.abs(a.objective - b.objective) <= allowed * Math.max(1, Math.abs(a.objective)) + 2 * unearned;
}

/** The objective, with its sign chosen so that less is better. */
export const lossOf = ({ objective, sense }: Trial): number => (sense === "maximize" ? -objective : objective);
