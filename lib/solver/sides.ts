import type { Program } from "./program.js";

/**
 * The paper's cᵢ and gⱼ for a program. Side s is sign[s] · (body[slot[s]] − limit[s]), so bounds and rows are alike.
 * The inequalities that ψ transforms come first, then those that a barrier keeps, then the equations.
 */
export interface Sides {
  /** Where the barrier's inequalities begin, and where the equations begin. */
  firstKept: number;
  firstEquation: number;
  count: number;
  slot: Int32Array;
  sign: Float64Array;
  limit: Float64Array;
}

/** `kept` is 1 for each variable or row of the program whose limits the barrier keeps. */
export function listSides({ lower, upper }: Program, kept: Uint8Array): Sides {
  const counts = [0, 0, 0];
  for (let b = 0; b < lower.length; b++) {
    if (lower[b] === upper[b]) counts[2]++;
    else counts[kept[b]] += (lower[b] > -Infinity ? 1 : 0) + (upper[b] < Infinity ? 1 : 0);
  }
  const next = [0, counts[0], counts[0] + counts[1]];
  const count = next[2] + counts[2];
  const sides = {
    firstKept: next[1],
    firstEquation: next[2],
    count,
    slot: new Int32Array(count),
    sign: new Float64Array(count),
    limit: new Float64Array(count),
  };
  const add = (group: number, slot: number, sign: number, limit: number): void => {
    const s = next[group]++;
    sides.slot[s] = slot;
    sides.sign[s] = sign;
    sides.limit[s] = limit;
  };
  for (let b = 0; b < lower.length; b++) {
    if (lower[b] === upper[b]) add(2, b, 1, lower[b]);
    else {
      if (lower[b] > -Infinity) add(kept[b], b, 1, lower[b]);
      if (upper[b] < Infinity) add(kept[b], b, -1, upper[b]);
    }
  }
  return sides;
}
