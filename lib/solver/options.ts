import type { PsiChoice } from "../method/psi.js";
import type { TraceEntry } from "./solution.js";

/** An earlier solution, or as much of one as is known. */
export interface WarmStart {
  x: ArrayLike<number>;
  duals?: ArrayLike<number>;
  boundDuals?: ArrayLike<number>;
}

/** The options of a run, with the defaults filled in. */
export interface Settings {
  /** The largest primal and dual error of an `optimal` answer. Default 1e-8. */
  tolerance: number;
  /** Default 3000. */
  maxIterations: number;
  /** In seconds. Default: none. */
  timeLimit: number;
  /** The transformation. It is continued by a quadratic below t = −1/2. Default "logarithmic". */
  psi: PsiChoice;
  /** The first k. By default the solver chooses it. */
  k?: number;
  /** Scale the objective, constraints and variables. Default true. */
  scaling: boolean;
  /** Allow a classical barrier. Default true. */
  barrier: boolean;
  /** Allow a phase that only reduces the violation. Without it, `infeasible` is seldom said. Default true. */
  feasibility: boolean;
  /** Allow restarts with other settings after a stall. Default true. */
  restarts: boolean;
  /** Leave saddles and maxima along negative curvature. Default true. */
  curvature: boolean;
  /** Start from an earlier solution, multipliers included. */
  warmStart?: WarmStart;
}

export interface SolveOptions extends Partial<Settings> {
  /** Called for each entry of the trace. Return false to stop the run, with the status `limit`. */
  onIteration?: (entry: TraceEntry) => boolean | void;
}
