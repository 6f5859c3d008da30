import type { Reals } from "../../support/wasm.js";
import type { Functions, Sample } from "../problem/functions.js";
import { readResiduals, type ResidualsFields } from "../routines.js";

/** The usual residuals (see assembly/verdict/residuals.ts), with the functions' `rowMultipliers`. */
export function residualsAt(functions: Functions, sample: Sample, allowance: Reals | 0 = 0): ResidualsFields {
  const { heap, routines, model, multipliers } = functions;
  return readResiduals(heap, routines.measureResiduals(model, sample.record, multipliers, allowance));
}
