// A curved valley can fall so gently that every point on its floor has small residuals. A straight probe leaves the floor
// at once, so here one variable is held at a series of values, and Newton's method brings the others back to the floor.
import type { ResidualsFields } from "../routines.js";
import * as tuning from "../tuning.js";
import type { Objection } from "./findings.js";
import type { Refinement } from "./refinement.js";
import { partsOf } from "./witnesses.js";

/** A valley is followed in so many steps, which keeps each short enough for one matrix. */
const STEPS = 8;

interface Measured {
  x: Float64Array;
  multipliers: Float64Array;
  objective: number;
  residuals: ResidualsFields;
}

/** What is needed of the verdict's `Judge`. */
interface Surveyor {
  refinement: Refinement;
  begin(x: Float64Array, y: Float64Array): Measured | undefined;
  measure(x: Float64Array, y: Float64Array): Measured | undefined;
}

/** The floor beside x, with the variable `held` where x has it. Undefined if Newton's method does not settle there. */
function floorAt(judge: Surveyor, x: Float64Array, y: Float64Array, held: number): Measured | undefined {
  const { refinement } = judge;
  const { system } = refinement;
  const { functions } = system;
  const { n, lower, upper } = functions.problem;
  if (!(x[held] >= lower[held] && x[held] <= upper[held])) return undefined;
  const limits = [functions.lower, functions.upper];
  const own = limits.map((vector) => system.view(vector)[held]);
  for (const vector of limits) system.view(vector)[held] = x[held];
  const settled = judge.begin(x, y) && refinement.converge(tuning.VERDICT_SHIFT) === "exact";
  const reached = system.view(refinement.vectors.z);
  const floor = settled ? judge.measure(reached.subarray(0, n), reached.subarray(n)) : undefined;
  limits.forEach((vector, end) => (system.view(vector)[held] = own[end]));
  return floor;
}

/** Looks for lower points in the valley that leaves the point z in a direction. It leaves the refinement at another point. */
export function objectionDownValley(judge: Surveyor, z: Float64Array, direction: Float64Array): Objection | undefined {
  const { refinement } = judge;
  const { n, start } = refinement.system.functions.problem;
  const { slot } = partsOf(refinement, direction);
  const y = z.subarray(n);
  const first = direction[slot] !== 0 && floorAt(judge, z.subarray(0, n), y, slot);
  if (!first) return undefined;
  const slope = first.multipliers[slot];
  const clear = tuning.STEP_SPREAD * refinement.objectiveNoise + first.residuals.unearned;

  /** Whether the floor falls at once, and is not seen to rise again within the length, as it does past a singular minimum. */
  const fallsOver = (length: number): boolean => {
    const stride = length / STEPS;
    if (!(-slope * stride > clear)) return false;
    let [here, move] = [first, direction.map((entry) => (stride * entry) / direction[slot])];
    for (let count = 0; count < STEPS; count++) {
      const guess = move.map((entry, j) => here.x[j] + entry);
      const next = floorAt(judge, guess, y, slot);
      if (!next) return count > 0;
      if (next.objective + next.residuals.unearned > here.objective + (count > 0 ? clear : -clear)) return false;
      [here, move] = [next, move.map((_, j) => next.x[j] - here.x[j])];
    }
    return true;
  };
  // A valley without end leads away from the start, or from 0.
  return [...new Set([z[slot] - start[slot], z[slot]])].some(fallsOver) ? { kind: "lower", slot } : undefined;
}
