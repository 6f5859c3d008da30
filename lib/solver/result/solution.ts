import type { LabelledMatrix, SparseLabelledMatrix } from "../../method/labelled-matrix.js";
import type { MeritTerms } from "../../method/merit-terms.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import type { StepKind } from "../newton/move.js";
import type { Settings } from "../settings.js";
import type { Evidence } from "../verdict/findings.js";
import type { Snapshot } from "./snapshot.js";

export type { StepKind };

export type Status = "optimal" | "acceptable" | "infeasible" | "unbounded" | "stalled" | "limit" | "error";

/** "verdict" says that the run found what it was looking for; "unevaluable" and "memory" go with the status `error`. */
export type StopReason =
  "verdict" | "no progress" | "diverged" | "maxIterations" | "timeLimit" | "onIteration" | "unevaluable" | "memory";

/**
 * The method that took a step. "restart" is the exterior method after a fresh start, and "feasibility" is either method
 * on the violation alone. "barrier" is the interior phase of runs that release 0.1.0 saved.
 */
export type Phase = "exterior" | "interior" | "feasibility" | "restart" | "barrier";

/** The figures of one iteration: the point z_s, and the step taken from it. */
export interface IterationRecord {
  iteration: number;
  /** In the user's units and sign. */
  objective: number;
  /** The merit and its terms are those of the scaled problem. */
  merit: number;
  terms: MeritTerms;
  /** The scaling parameter of the inequalities; of the equations, where ψ transforms no inequality. */
  k: number;
  /** The equations have a k of their own. */
  equationK: number;
  /** The regularisation of (67). */
  alpha: number;
  /** The weight μ of our classical barrier; 0 where there is none. */
  barrier: number;
  /** The multiple of the Newton step taken. */
  stepLength: number;
  kind: StepKind;
  phase: Phase;
  /** The row of the table of attempts in docs/algorithm.md. Runs that release 0.1.0 saved have none. */
  attempt?: string;
  /** Whether the multipliers of 𝓛_k were updated after the step. */
  updated: boolean;
}

/** An iteration's figures, and its point and matrices, which are computed when asked for. */
export interface TraceEntry extends IterationRecord {
  /** The variables, in the user's units. */
  readonly x: number[];
  /** The point in the paper's form and the user's units. */
  readonly z: PrimalDual;
  /** The matrices of this iteration's Newton system. */
  readonly N: LabelledMatrix | SparseLabelledMatrix;
  readonly M: LabelledMatrix | SparseLabelledMatrix;
}

/** A constraint or bound that the returned point violates. */
export interface Violation {
  name: string;
  amount: number;
}

/** The plain data of a solution. */
export interface Outcome {
  status: Status;
  /** Why the run ended, which says nothing of what the point is. Absent in runs that releases before 0.3.0 saved. */
  stop?: StopReason;
  /** What `optimal`, `acceptable`, `infeasible` or `unbounded` rests on. Absent likewise, and for any other status. */
  evidence?: Evidence;
  /** The status in a sentence or two, with its reason. */
  message: string;
  /** What to try, if the run did not end at an optimum. */
  advice: string[];
  /** Facts about the run, such as derivatives that came from finite differences. */
  notes: string[];
  objective: number;
  /** The variables, in order. */
  x: number[];
  /** For each constraint, d(objective)/d(right-hand side). */
  duals: number[];
  /** For each variable, d(objective)/d(its active bound), or 0. */
  boundDuals: number[];
  /** Each constraint's body. */
  constraintValues: number[];
  /** The errors that `optimal` is judged by, on the unscaled problem. */
  residuals: { primal: number; dual: number };
  /**
   * For `optimal` and `acceptable`: each variable's size, and how many digits of it can be trusted. The size is |x|,
   * except for a variable that is 0 as far as the problem can tell, whose digits are then zeros.
   */
  sizes?: number[];
  digits?: number[];
  /** With those: the indices of the variables that can move without changing the objective. They have no digits. */
  undetermined?: number[];
  /** For `infeasible`: the constraints in conflict, the most violated first. */
  conflicts: Violation[];
  iterations: number;
  seconds: number;
  /** Seconds by part. */
  timing: { setup: number; derivatives: number; factorization: number; rest: number };
}

/** The result of `solve`, in the user's units and signs. */
export interface Solution extends Outcome {
  readonly kind: "solution";
  readonly problem: Problem;
  readonly options: Settings;
  /** The variables by name. */
  readonly values: Record<string, number>;
  /** The point in the paper's form, ready for `step` and `iterate`. */
  readonly z: PrimalDual;
  /** The names of the active inequalities and bounds. */
  readonly active: string[];
  /** The constraints and bounds whose gradients are dependent, so that their duals are not unique. */
  readonly ambiguousDuals: string[];
  /** One entry for the start and one after each iteration. */
  readonly trace: TraceEntry[];
}

/** All that a file must hold, beside the problem, to bring a solution back. Only numbers, strings, arrays and objects. */
export interface SolutionRecord {
  outcome: Outcome;
  options: Settings;
  trace: IterationRecord[];
  /** The solver's state at each iteration, where it was kept. Other iterations are replayed on demand. */
  snapshots: (Snapshot | null)[];
}
