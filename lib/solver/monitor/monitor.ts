import type { Move } from "../newton/move.js";

/** Why a phase ended. */
export type Stop =
  /** The verdict has accepted a point: as a solution, or as a point of least violation. */
  | "converged"
  /** Close enough for the exterior method to take over. */
  | "near"
  /** A feasibility phase has lowered the violation as far as it was asked to. */
  | "feasible"
  /** The violation stays, however large k is or however short the step. */
  | "blocked"
  /** The objective falls without limit. */
  | "endless"
  /** The iterates run off without that. */
  | "diverged"
  /** The steps gain no more than rounding. */
  | "stuck"
  | "slow"
  /** The interior method is nearly feasible, but its multipliers grow: the problem seems to have no interior. */
  | "cramped"
  /** The point that was handed over is a saddle, and has been left. */
  | "saddle"
  /** The scaling no longer fits the functions' gradients, or the size of x. */
  | "misscaled"
  | "outgrown"
  /** The verdict has accepted a point that may be a saddle, but no way down could be seen in this scaling. */
  | "blind"
  /** Most steps are cut short. */
  | "crawling"
  | "iterations"
  | "time"
  | "stopped";

/** Watches one phase, asks for the verdict where a point is worth it, and says when the phase should end. */
export interface Monitor {
  /** Measures the point that `move` has led to. With `last`, the phase will end here anyway. */
  assess(move: Move | undefined, last: boolean): Stop | undefined;
  /** From `assess`: whether the point is feasible, and whether its errors are small. */
  readonly feasible: boolean;
  readonly near: boolean;
  /** Whether the verdict has accepted the point, but cannot tell it from a saddle. The iteration must look for a way down. */
  readonly stationary: boolean;
  /** Says that no way down from a stationary point was found. With `refusesSaddles`, a known saddle is still no answer. */
  accept(refusesSaddles: boolean): Stop;
  /** Says that it has a way down, and is being left. */
  reject(): Stop | undefined;
}
