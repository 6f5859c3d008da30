// Small residuals can also mean that the objective has all but stopped depending on x. Then there is a path through the
// point along which the objective still falls, or along which it has levelled out for good.
import * as tuning from "../tuning.js";
import type { Objection } from "./findings.js";
import type { Refinement } from "./refinement.js";

/** x at a signed length along a path. The length 1 changes some variable by about its own size. */
type Path = (length: number) => Float64Array;

type Fault = "lower" | "runs off";

/** The lengths are the powers of 4 between these. */
const [SHORTEST, LONGEST] = [-22, 22];

function faultOnPath(refinement: Refinement, z: Float64Array, path: Path, radial: boolean): Fault | undefined {
  const { functions } = refinement.system;
  const { probe, problem, evaluator, sign } = functions;
  const { n, lower, upper, rowLower, rowUpper } = problem;
  const noise = refinement.system.view(refinement.vectors.noise);
  let clear = refinement.objectiveNoise;
  for (let b = n; b < z.length; b++) clear += Math.abs(z[b] * noise[b]);
  clear *= tuning.STEP_SPREAD;

  /** The Lagrangian, which counts what a change in an active row is worth; or NaN where a passive constraint is in the way. */
  const allowed = new Float64Array(problem.m);
  const levelAt = (length: number, feasible = false): number => {
    probe.x.set(path(length));
    if (length !== 0 && probe.x.some((x, j) => x < lower[j] || x > upper[j])) return NaN;
    if (!functions.values(probe)) return NaN;
    let found = sign * probe.objective;
    let terms = Math.abs(found);
    for (let i = 0; i < probe.rows.length; i++) {
      const violation = Math.max(0, rowLower[i] - probe.rows[i], probe.rows[i] - rowUpper[i]);
      if (length === 0) allowed[i] = violation + tuning.CLEAR_GAIN * Math.abs(noise[n + i]);
      if (violation > allowed[i] && (feasible || refinement.system.side[n + i] === 0)) return NaN;
      found -= z[n + i] * probe.rows[i];
      terms += Math.abs(z[n + i] * probe.rows[i]);
    }
    return length !== 0 && Math.abs(found - level) <= tuning.LEVEL_ROUNDING * terms ? level : found;
  };
  const level: number = levelAt(0);
  const objective = sign * probe.objective;

  /** By bisection, the shortest length in one sense at which the level clearly changes or ends, and that change. */
  const firstChange = (sense: number): [length: number, change: number] => {
    let [short, long, change] = [SHORTEST, LONGEST + 1, 0];
    while (long - short > 1) {
      const middle = (short + long) >> 1;
      const found = levelAt(sense * 4 ** middle) - level;
      if (Math.abs(found) <= clear) short = middle;
      else [long, change] = [middle, found];
    }
    return [sense * 4 ** long, change];
  };

  for (const sense of [-1, 1]) {
    const [length, change] = firstChange(sense);
    // Next to a singular minimum there are lower points too, but not as far away as the variables are large.
    const further = sense * Math.max(tuning.FALL_LENGTH * Math.abs(length), functions.quadratic ? 0 : 4);
    if (change < 0 && levelAt(further, true) < level - clear && sign * probe.objective < objective - clear)
      return "lower";
    if (!change || functions.quadratic) continue;
    const beyond = -sense * Math.max(4, radial ? 0 : 4 * Math.abs(length));
    const isLevel = (far: number): boolean => Math.abs(levelAt(far, true) - level) <= clear;
    if (![beyond / 16, beyond].every(isLevel)) continue;
    // A smooth function that is level one way cannot change the other way. One with a kink can, as max(0, 1 − x)² does.
    const [from, to] = [path(length), path(beyond)];
    const [middle, reach] = [1, -1].map((sum) => from.map((end, j) => (end + sum * to[j]) / 2));
    if (evaluator.kinks(middle, reach.map(Math.abs)).length === 0) return change > 0 ? "runs off" : "lower";
  }
  return undefined;
}

/** The variable that has the largest part in a direction, in the matrix's units, with all the parts. */
export function partsOf({ system }: Refinement, direction: Float64Array): { parts: Float64Array; slot: number } {
  const unit = system.view(system.fields.activeUnit);
  const parts = direction.map((entry, j) => Math.abs(entry) / unit[j]);
  return { parts, slot: parts.reduce((best, part, j) => (part > parts[best] ? j : best), 0) };
}

/**
 * Looks along a direction in which nothing holds the point z, and along the ray from the origin in the variables that
 * have a large part in that direction. Parameters that run off together do so along that ray.
 */
export function objectionAlong(refinement: Refinement, z: Float64Array, drift: Float64Array): Objection | undefined {
  const { system } = refinement;
  const x = z.subarray(0, drift.length);
  const { parts, slot } = partsOf(refinement, drift);
  if (!(parts[slot] > 0 && parts[slot] < Infinity)) return undefined;
  const stride = (Math.abs(x[slot]) || system.view(system.fields.activeUnit)[slot]) / Math.abs(drift[slot]);
  const straight: Path = (length) => x.map((entry, j) => entry + length * stride * drift[j]);
  const along = (entry: number, length: number): number => (length > 0 ? entry * (1 + length) : entry / (1 - length));
  const radial: Path = (length) =>
    x.map((entry, j) => along(entry, parts[j] < tuning.NEAR_ZERO * parts[slot] ? 0 : length));
  const kind = faultOnPath(refinement, z, straight, false) ?? faultOnPath(refinement, z, radial, true);
  return kind && { kind, slot };
}
