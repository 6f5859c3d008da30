import type { Functions } from "../problem/functions.js";
import * as tuning from "../tuning.js";

/**
 * How large each variable is likely to be. The user's word comes first, and then a start that is not 0. The other
 * variables get their sizes from the rows that tie them to those, else from the curvature, else from their bounds.
 * assembly/scaling/typical-sizes.ts has each rule.
 */
export function typicalSizes(functions: Functions, start: ArrayLike<number>): Float64Array {
  const { heap, routines, model, probe, problem } = functions;
  const { n, m } = problem;
  const end = routines.heapEnd();
  const typical = heap.copyReals(problem.typical?.variables ?? new Float64Array(n));
  const rowSizes = heap.copyReals(problem.typical?.constraints ?? new Float64Array(m));
  probe.x.set(start);
  let unknown = routines.sizeFromStart(model, probe.address, typical);
  for (let round = 0, before = Infinity; unknown > 0 && round < tuning.SIZE_ROUNDS; round++) {
    if (unknown === before) break;
    before = unknown;
    routines.moveOffZero(model, probe.address, typical);
    // The rules pass over whatever is not finite.
    functions.values(probe);
    functions.derivatives(probe);
    if (m > 0) unknown -= routines.sizeFromRows(model, probe.record, typical, rowSizes, tuning.SIZE_DEPTH);
    if (unknown === 0) break;
    const objectiveWeight = routines.weighBySizes(model, probe.record, probe.objective, typical, rowSizes);
    functions.hessian(probe.x, objectiveWeight);
    unknown -= routines.sizeFromCurvature(model, probe.record, objectiveWeight, typical);
    if (unknown === before) unknown -= routines.sizeFromBounds(model, typical);
  }
  if (unknown > 0 && m > 0) routines.sizeFromRows(model, probe.record, typical, rowSizes, m);
  routines.sizeFromBounds(model, typical);
  routines.sizeTheRest(model, typical);
  const sizes = heap.reals(typical, n).slice();
  routines.releaseTo(end);
  return sizes;
}
