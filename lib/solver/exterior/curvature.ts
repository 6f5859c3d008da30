import type { Move } from "../newton/move.js";
import * as tuning from "../tuning.js";
import type { ExteriorState } from "./state.js";
import type { ExteriorStep } from "./step.js";

/**
 * Finds the `direction` along which M_k curves least, by inverse iteration on M_k + αI. Returns dᵀM_k d, or 0 if that is not
 * clearly negative. The closer α is to the least that makes the matrix definite, the faster the iteration converges.
 */
function flattestDirection({ program, routines, workspace }: ExteriorState, step: ExteriorStep): number {
  const { n } = program;
  const { direction, rhs } = workspace;
  const { matrix } = step;
  let low = step.negligibleAlpha;
  let high = step.alpha;
  let factored = high <= low;
  const indefinite = !factored && !matrix.factor(low);
  if (!indefinite) factored = true;
  while (indefinite && high > tuning.ALPHA_BRACKET * low) {
    const middle = Math.sqrt(low * high);
    factored = matrix.factor(middle);
    if (factored) high = middle;
    else low = middle;
  }
  if (!factored) matrix.factor(high);

  routines.setRandomSide(workspace.step);
  let curvature = 0;
  const passes = (): number => (indefinite && curvature > -low / 2 ? tuning.MOST_PASSES : tuning.INVERSE_PASSES);
  for (let pass = 0; pass < passes(); pass++) {
    matrix.solve(direction, tuning.ACCURATE_SOLVE);
    // The Rayleigh quotient, from (M_k + αI) d = rhs.
    curvature = routines.dot(direction, rhs, n) / routines.dot(direction, direction, n) - high;
    routines.normalise(workspace.state, direction, direction);
    routines.normalise(workspace.state, direction, rhs);
  }
  return indefinite && curvature < 0 ? curvature * routines.dot(direction, direction, n) : 0;
}

/**
 * Tries both ways along the `direction`, of unit length, at each length in turn, until 𝓛_k falls by `needed(t)`.
 * Where a straight step fails, it is bent to follow the rows, or with `valley` the floor of a valley too.
 */
function descendAlong(
  state: ExteriorState,
  step: ExteriorStep,
  lengths: number[],
  needed: (t: number) => number,
  violationLimit: number,
  valley = false,
): Move | undefined {
  const { program, routines, workspace } = state;
  const { direction } = workspace;
  routines.followRows(workspace.state, direction);
  const start = state.levelAt(state.point).value;
  const downhill = routines.dot(workspace.gradient, direction, program.n) > 0 ? -1 : 1;
  const falls = (t: number, bent: boolean): boolean | undefined => {
    const level = step.tryPoint(t, bent, tuning.MARGIN);
    // A probe that stays feasible must lower the objective itself, and not only the constraints' terms.
    const real = violationLimit > tuning.OPTIMAL_ERROR || state.trial.objective < state.point.objective - needed(t);
    return (
      level && real && level.value < start - needed(t) && level.violation <= Math.max(violationLimit, state.violation)
    );
  };
  const bend = (t: number): boolean =>
    valley ? step.bendAlongValley(t) : !program.functions.linear && step.bendAt(t, 1, false);
  for (const t of lengths)
    for (const sign of [downhill, -downhill]) {
      routines.divide(workspace.move, direction, sign, program.n + program.m);
      if (t > step.toBoundary(tuning.MARGIN)) continue;
      const straight = falls(t, false);
      const found = straight || (straight === false && bend(t) && falls(t, true));
      if (!found || !program.differentiate(state.trial)) continue;
      state.moveToTrial();
      return { kind: "curvature", length: t, flat: false };
    }
  return undefined;
}

/**
 * Leaves a saddle or maximum of 𝓛_k along negative curvature. At a `stationary` point it also looks along a direction
 * of no curvature, where x³ or −x⁴ would fall. Undefined if 𝓛_k does not fall; the step must then be computed again.
 */
function leaveSaddle(
  state: ExteriorState,
  step: ExteriorStep,
  violationLimit: number,
  stationary: boolean,
): Move | undefined {
  const { size } = state;
  const curvature = flattestDirection(state, step);
  const noise = Math.max(tuning.CLEAR_GAIN * state.noiseOf(state.levelAt(state.point)), tuning.LEAST_CURVATURE_GAIN);
  if (curvature < 0) {
    const lengths = [];
    for (let t = size; -curvature * t * t > noise && lengths.length < tuning.MOST_TRIALS; t /= 2) lengths.push(t);
    const needed = (t: number): number => noise - tuning.CURVATURE_GAIN * curvature * t * t;
    const move = descendAlong(state, step, lengths, needed, violationLimit);
    if (move) return move;
  }
  if (!stationary) return undefined;
  const clearly = Math.max(noise, tuning.FLAT_GAIN * Math.max(1, Math.abs(state.point.objective)));
  const probe = (shares: number[], valley = false): Move | undefined => {
    const lengths = shares.map((share) => share * size);
    return descendAlong(state, step, lengths, () => clearly, tuning.OPTIMAL_ERROR, valley);
  };
  // One direction through a flat space can miss, as on x³ + y⁴, so the axes that lie most along it are tried too.
  const direction = state.heap.reals(state.workspace.direction, state.program.n);
  const axes: number[] = [];
  for (let j = 0; j < direction.length && axes.length < tuning.MOST_AXES; j++)
    if (Math.abs(direction[j]) > tuning.SLIGHT) axes.push(j);
  // Peano's (y − x²)(y − 3x²) rises from 0 along every line, and falls along y = 2x².
  let move = probe(tuning.STRAIGHT_PROBES) ?? probe(tuning.VALLEY_PROBES, true);
  for (const j of axes) {
    direction.fill(0)[j] = 1;
    move ??= probe(tuning.AXIS_PROBES);
  }
  return move;
}

/** Newton's method is drawn to saddles too. They show as a small gradient with an M_k that is not definite. */
export class SaddleSearch {
  /** After a fruitless search on the way, the next waits ever longer. */
  private wait = 0;
  private pause = 1;

  constructor(
    private readonly state: ExteriorState,
    private readonly step: ExteriorStep,
  ) {}

  /** A move off a saddle, if the point is one. Otherwise the direction is as it was, unless the point is `stationary`. */
  escape(stationary: boolean, violationLimit: number): Move | undefined {
    const { state, step } = this;
    if (!stationary) {
      if (step.alpha === 0 || step.length >= tuning.NEARBY * state.size) return undefined;
      if (state.terms.stationarity > tuning.NEAR_ZERO * state.steepness || this.wait-- > 0) return undefined;
    }
    const move = leaveSaddle(state, step, violationLimit, stationary);
    if (move || stationary) return move;
    this.wait = this.pause *= tuning.SADDLE_PAUSE_GROWTH;
    step.compute();
    return undefined;
  }
}
