import type { Functions, Sample } from "./functions.js";

/** No answer with a larger error is called optimal, whatever the tolerance. */
export const OPTIMAL_ERROR = 1e-6;

export interface Residuals {
  primal: number;
  dual: number;
  /** ‖∇f‖∞ */
  steepest: number;
}

/** The test behind `optimal` (see assembly/optimality.ts), with the functions' `rowMultipliers`. */
export function residualsAt({ heap, routines, model, multipliers }: Functions, sample: Sample): Residuals {
  routines.measureResiduals(model, sample.record, multipliers);
  return { primal: heap.result(0), dual: heap.result(1), steepest: heap.result(2) };
}
