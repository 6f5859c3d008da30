// The evidence that a problem has no solution: a ray along which it is unbounded, or constraints that contradict each other.
import * as tuning from "../tuning.js";
import type { Functions } from "../problem/functions.js";
import type { Scaling } from "../problem/program.js";
import { objectionToBox, UNDERFLOWED } from "./backward-error.js";
import type { Evidence, Objection } from "./findings.js";
import type { Refinement } from "./refinement.js";
import type { Judge, Verdict } from "./verdict.js";

/** Sets to 0 the entries of a null vector that are only the rounding of its largest. */
function cleaned({ system, drift }: Refinement, from: number, to: number): Float64Array {
  const [vector, unit] = [drift, system.fields.activeUnit].map((whole) => system.view(whole).subarray(from, to));
  const largest = vector.reduce((most, entry, b) => Math.max(most, Math.abs(entry) / unit[b]), 0);
  return vector.map((entry, b) => (Math.abs(entry) / unit[b] > tuning.NEGLIGIBLE * largest ? entry : 0));
}

/** J v, or with `transposed` Jᵀv, at the probe. An entry within the `share` of its terms is 0. */
export function product(
  { evaluator, problem, probe }: Functions,
  v: Float64Array,
  transposed: boolean,
  share = tuning.NEGLIGIBLE,
): Float64Array {
  const { rowStart, column } = evaluator.jacobianPattern;
  const [sums, terms] = [0, 1].map(() => new Float64Array(transposed ? problem.n : problem.m));
  for (let i = 0; i < problem.m; i++)
    for (let e = rowStart[i]; e < rowStart[i + 1]; e++) {
      const term = probe.jacobian[e] * v[transposed ? i : column[e]];
      sums[transposed ? column[e] : i] += term;
      terms[transposed ? column[e] : i] += Math.abs(term);
    }
  return sums.map((sum, k) => (Math.abs(sum) <= share * terms[k] ? 0 : sum));
}

/**
 * A ray of a quadratic programme. The slope is projected on the directions that have no curvature and keep the active
 * constraints, and any constraint that would stop the result becomes active too. The objective must then truly fall far
 * along it, which an ill-conditioned sum of squares cannot do.
 */
export function rayOf(judge: Judge, x: Float64Array, y: Float64Array): Evidence | undefined {
  if (!judge.begin(x, y)) return undefined;
  const { refinement } = judge;
  const { system, drift } = refinement;
  const { functions, side } = system;
  const { n, start } = functions.problem;
  const [lower, upper] = [functions.lower, functions.upper].map((vector) => system.view(vector));
  // Far out, the gradient may be all rounding. Along such a direction its slope is the same everywhere.
  const here = functions.sample(start);
  if (!here) return undefined;
  const { objective } = here;
  const gradient = here.gradient.map((entry) => functions.sign * entry);
  functions.routines.guessSides(refinement.record);
  let direction: Float64Array;
  for (let round = 0; ; round++) {
    if (round === tuning.MOST_ACTIVE_SETS || !refinement.factor(tuning.VERDICT_SHIFT)) return undefined;
    system.view(drift).fill(0).set(gradient);
    system.solve(drift);
    if (system.definite) system.projectOnNullSpace(drift, 0);
    else x.forEach((entry, j) => (system.view(drift)[j] = side[j] === 0 ? entry - start[j] : 0));
    direction = cleaned(refinement, 0, n);
    const changes = [...direction, ...product(functions, direction, false)];
    const blocking = [...changes.keys()].filter(
      (b) => changes[b] !== 0 && Number.isFinite(changes[b] > 0 ? upper[b] : lower[b]),
    );
    if (blocking.length === 0) break;
    if (blocking.some((b) => side[b] !== 0)) return undefined;
    for (const b of blocking) side[b] = changes[b] > 0 ? -1 : 1;
  }
  const { row, column } = functions.hessianPattern;
  const bends = functions.hessianEntries.map((entry, e) => entry * direction[row[e]] * direction[column[e]]);
  const curvature = bends.reduce((sum, bend, e) => sum + (row[e] === column[e] ? bend : 2 * bend), 0);
  if (!functions.products && curvature > tuning.NEGLIGIBLE * bends.reduce((sum, bend) => sum + Math.abs(bend), 0))
    return undefined;
  const slope = direction.reduce((sum, entry, j) => sum + entry * gradient[j], 0);
  const terms = gradient.reduce((sum, entry, j) => sum + Math.abs(entry * start[j]), Math.abs(objective));
  const fall = tuning.RAY_FALL * Math.max(terms, Math.abs(functions.sample(x)!.objective));
  const stride = system.definite ? -fall / slope : tuning.RAY_FALL;
  const far = stride > 0 && functions.sample(start.map((entry, j) => entry + stride * direction[j]));
  if (!far || !(functions.sign * (objective - far.objective) >= fall / 2)) return undefined;
  const longest = direction.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return { kind: "ray", direction: Array.from(direction, (entry) => entry / longest) };
}

/**
 * Farkas's multipliers, from those of a point of least violation. They are moved to the nearest ones whose combination of
 * gradients is 0, but for the bounds that hold. The sides must be set, and the matrix free of softness.
 */
function farkasOf(refinement: Refinement, z: Float64Array): Evidence | undefined {
  const { system, vectors, drift } = refinement;
  const { functions, slots } = system;
  const { n } = functions.problem;
  const [lower, upper] = [functions.lower, functions.upper].map((vector) => system.view(vector));
  const here = refinement.factor(tuning.VERDICT_SHIFT) && functions.sample(z.subarray(0, n));
  if (!here) return undefined;
  system.view(drift).fill(0, 0, n).set(z.subarray(n), n);
  system.projectOnNullSpace(drift, 0);
  const ofRows = cleaned(refinement, n, slots);
  const ofBounds = product(functions, ofRows, true).map((entry) => 0 - entry);
  // The combination is constant, so the point may stand for any other, and no origin enters the gap.
  const values = [...here.x, ...here.rows];
  const terms = system.view(vectors.terms);
  let [gap, rounding] = [0, 0];
  [...ofBounds, ...ofRows].forEach((multiplier, b) => {
    if (multiplier === 0) return;
    gap += multiplier * ((multiplier > 0 ? lower[b] : upper[b]) - values[b]);
    rounding += Math.abs(multiplier) * (Math.abs(values[b]) + (b < n ? 0 : terms[b]));
  });
  if (!(gap > tuning.ROUNDING * rounding)) return undefined;
  return { kind: "farkas", multipliers: [...ofRows], boundMultipliers: [...ofBounds], gap };
}

/** A constraint that interval arithmetic shows to miss its limits everywhere within the bounds. */
export function rangeOf({ problem, evaluator }: Functions): Evidence | undefined {
  const { n, m, lower, upper, rowLower, rowUpper } = problem;
  if (!evaluator.enclose) return undefined;
  const pairs = new Float64Array(2 * (n + m + 1));
  for (let j = 0; j < n; j++) pairs.set([lower[j], upper[j]], 2 * j);
  evaluator.enclose(pairs);
  for (let i = 0; i < m; i++) {
    const [low, high] = pairs.subarray(2 * (n + i));
    const miss = Math.max(low - rowUpper[i], rowLower[i] - high);
    const limit = Math.abs(low > rowUpper[i] ? rowUpper[i] : rowLower[i]);
    if (!evaluator.linearRows[i] && miss > Math.max(tuning.NEGLIGIBLE * limit, UNDERFLOWED))
      return { kind: "range", constraint: i, range: [low, high] };
  }
  return undefined;
}

/** Whether a row has neither slope nor curvature at x, though it is not constant. */
function isFlat(functions: Functions, row: number, x: Float64Array): boolean {
  const { rowStart, column } = functions.evaluator.jacobianPattern;
  const { jacobian } = functions.sample(x)!;
  const curvature = functions.curvatureSizes();
  for (let e = rowStart[row]; e < rowStart[row + 1]; e++) if (jacobian[e] || curvature[column[e]]) return false;
  return true;
}

/** Whether x shows that the constraints cannot be met. It should minimise the squared violation of the scaled rows. */
export function judgeConflict(judge: Judge, x: Float64Array, scaling: Scaling): Verdict | undefined {
  const { functions, refinement, system } = judge;
  const { problem, evaluator, routines } = functions;
  const { n, rowLower, rowUpper } = problem;
  const rows = functions.sample(x)?.rows;
  if (!rows) return undefined;
  const softness = system.view(system.fields.softness);
  scaling.rows.forEach((scale, i) => (softness[n + i] = scale ** -2));
  const y = rows.map((value, i) => (Math.min(rowUpper[i], Math.max(rowLower[i], value)) - value) / softness[n + i]);
  refinement.begin(y, 0, scaling.variables);
  const settled = refinement.converge(tuning.VERDICT_SHIFT) !== "unsettled";
  const z = system.view(settled ? refinement.vectors.z : refinement.vectors.given).slice();
  const reach = settled ? judge.errors() : judge.survey(z, refinement.firstPoint).errors;
  const { definite, side } = system;
  const noise = system.view(refinement.vectors.noise);
  const clear = z.map((entry, b) =>
    Math.abs(entry) > Math.max(reach[b], Math.abs(noise[b]) / softness[b]) ? entry : 0,
  );
  const curved = [...y.keys()].filter((i) => clear[n + i] !== 0 && !evaluator.linearRows[i]);
  const mayBeLocal = curved.length > 0 && definite && !curved.some((i) => isFlat(functions, i, z.subarray(0, n)));
  const isLocal = mayBeLocal && !objectionToBox(refinement, z, { reach, radius: tuning.NEAR_ZERO, settled });
  softness.fill(0);

  const verdict = judge.measure(z.subarray(0, n), new Float64Array(y.length), true);
  if (!verdict) return undefined;
  if (isLocal) {
    functions.rowMultipliers.set(clear.subarray(n));
    routines.completeMultipliers(functions.model, functions.probe.record, 0, functions.multipliers);
    const [pulls, spread] = [functions.multipliers, refinement.vectors.followingSpread].map((v) => system.view(v));
    const boundMultipliers = Array.from(x, (_, j) => (side[j] !== 0 && Math.abs(pulls[j]) > spread[j] ? pulls[j] : 0));
    return { ...verdict, evidence: { kind: "least violation", multipliers: [...clear.subarray(n)], boundMultipliers } };
  }
  routines.weakSlots(refinement.record, -1, 0);
  y.forEach((_, i) => evaluator.linearRows[i] || (side[n + i] = 0));
  functions.rowWeights.fill(0);
  system.place(0);
  const evidence = farkasOf(refinement, z);
  const objection: Objection = { kind: definite && settled ? "unsettled" : "lower" };
  return evidence ? { ...verdict, evidence } : { ...verdict, objection };
}
