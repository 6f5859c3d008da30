import type { PsiChoice } from "../method/psi.js";

/** An earlier solution, or as much of one as is known. Without `boundDuals`, the bounds' multipliers follow from the rest. */
export interface WarmStart {
  x: ArrayLike<number>;
  duals?: ArrayLike<number>;
  boundDuals?: ArrayLike<number>;
}

/** The options of a run, with the defaults filled in. */
export interface Settings {
  /** The largest primal and dual error of an `optimal` answer. Default 1e-8. */
  tolerance: number;
  /** No answer is `optimal` or `acceptable` that violates a constraint or bound by more than this, in its own units. Default: none. */
  violationTolerance?: number;
  /** Default 3000. */
  maxIterations: number;
  /** In seconds. Default: none. */
  timeLimit: number;
  /** The transformation. It is continued by a quadratic below t = −1/2. Default "logarithmic". */
  psi: PsiChoice;
  /** The method that brings the run near a solution. Default "auto", which chooses, and falls back on the other. */
  method: "auto" | "exterior" | "interior";
  /** With "limited-memory", a quasi-Newton matrix stands in for the Hessian, which is never formed. Default "exact". */
  hessian?: "exact" | "limited-memory";
  /** How many past steps that matrix remembers. Default 20, or 8 above 1000 variables. */
  memory?: number;
  /** The first k. By default the solver chooses it. */
  k?: number;
  /** Scale the objective, constraints and variables. Default true. */
  scaling: boolean;
  /** Allow a classical barrier: the interior method, and the one that keeps domains. Default true. */
  barrier: boolean;
  /** Allow a phase that only reduces the violation. Without it, `infeasible` is never said. Default true. */
  feasibility: boolean;
  /** Allow restarts with other settings after a stall. Default true. */
  restarts: boolean;
  /** Leave saddles and maxima along negative curvature. Default true. */
  curvature: boolean;
  /** Start from an earlier solution, multipliers included. */
  warmStart?: WarmStart;
}
