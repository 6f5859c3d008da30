import type { Move } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import { OPTIMAL_ERROR } from "./optimality.js";
import type { State } from "./state.js";

/** Curvature this small, beside the Hessian's largest entry, may be rounding. */
const NEGLIGIBLE = 1e-12;

/** Where M_k is definite: finds a `direction` in which it is nonetheless nearly flat, if there is one. */
function flatDirection({ program, size, routines, workspace }: State, step: NewtonStep): boolean {
  const { direction } = workspace;
  // Near a regular minimum the next Newton step is minute, and a solve magnifies no right-hand side much.
  const moving = step.length > 1e-6 * size;
  if (!moving) {
    routines.setRandomSide(workspace.step);
    step.matrix.solve(direction, Infinity);
    if (!(routines.largest(direction, program.n) > 100)) return false;
  }
  routines.normalise(workspace.state, moving ? workspace.move : direction, direction);
  return true;
}

/**
 * Finds the `direction` along which M_k curves least, by inverse iteration on M_k + αI. Returns dᵀM_k d, or 0 if that is not
 * clearly negative. The closer α is to the least that makes the matrix definite, the faster the iteration converges.
 */
function flattestDirection({ program, routines, workspace }: State, step: NewtonStep): number {
  const { n } = program;
  const { direction, rhs } = workspace;
  const { matrix } = step;
  let low = NEGLIGIBLE * Math.max(1, step.curvature);
  let high = step.alpha;
  let factored = high <= low;
  const indefinite = !factored && !matrix.factor(low);
  if (!indefinite) factored = true;
  while (indefinite && high > 1.5 * low) {
    const middle = Math.sqrt(low * high);
    factored = matrix.factor(middle);
    if (factored) high = middle;
    else low = middle;
  }
  if (!factored) matrix.factor(high);

  routines.setRandomSide(workspace.step);
  let curvature = 0;
  for (let pass = 0; pass < (!indefinite ? 2 : curvature > -0.5 * low ? 30 : 5); pass++) {
    matrix.solve(direction, 1e-6);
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
  state: State,
  step: NewtonStep,
  lengths: number[],
  needed: (t: number) => number,
  tether: number,
  valley = false,
): Move | undefined {
  const { program, routines, workspace } = state;
  const { direction } = workspace;
  routines.followRows(workspace.state, direction);
  const start = state.levelAt(state.point).value;
  const downhill = routines.dot(workspace.gradient, direction, program.n) > 0 ? -1 : 1;
  const falls = (t: number, bent: boolean): boolean | undefined => {
    const level = step.tryPoint(t, bent, 0.01);
    // A probe that stays feasible must lower the objective itself, and not only the constraints' terms.
    const real = tether > OPTIMAL_ERROR || state.trial.objective < state.point.objective - needed(t);
    return level && real && level.value < start - needed(t) && level.violation <= Math.max(tether, state.violation);
  };
  const bend = (t: number): boolean =>
    valley ? step.bendAlongValley(t) : !program.functions.linear && step.bendAt(t, 1, false);
  for (const t of lengths)
    for (const sign of [downhill, -downhill]) {
      routines.divide(workspace.move, direction, sign, program.n + program.m);
      if (t > step.toBoundary(0.01)) continue;
      const straight = falls(t, false);
      const found = straight || (straight === false && bend(t) && falls(t, true));
      if (!found || !program.differentiate(state.trial)) continue;
      state.moveToTrial();
      return { kind: "curvature", length: t, flat: false, runaway: false };
    }
  return undefined;
}

/**
 * Leaves a saddle or maximum of 𝓛_k along negative curvature. At a `stationary` point it also looks along a direction
 * of no curvature, where x³ or −x⁴ would fall. Undefined if 𝓛_k does not fall; the step must then be computed again.
 */
export function leaveSaddle(state: State, step: NewtonStep, tether: number, stationary: boolean): Move | undefined {
  const { size } = state;
  if (step.alpha === 0 && !flatDirection(state, step)) return undefined;
  const curvature = step.alpha > 0 ? flattestDirection(state, step) : 0;
  const noise = Math.max(10 * state.noiseOf(state.levelAt(state.point)), 1e-10);
  if (curvature < 0) {
    const lengths = [];
    for (let t = size; -curvature * t * t > noise && lengths.length < 40; t /= 2) lengths.push(t);
    const move = descendAlong(state, step, lengths, (t) => noise - 0.05 * curvature * t * t, tether);
    if (move) return move;
  }
  if (!stationary) return undefined;
  const clearly = Math.max(noise, 1e-7 * Math.max(1, Math.abs(state.point.objective)));
  const probe = (lengths: number[], valley = false): Move | undefined =>
    descendAlong(state, step, lengths, () => clearly, OPTIMAL_ERROR, valley);
  // One direction through a flat space can miss, as on x³ + y⁴, so the axes that lie most along it are tried too.
  const direction = state.heap.reals(state.workspace.direction, state.program.n);
  const axes: number[] = [];
  for (let j = 0; j < direction.length && axes.length < 8; j++) if (Math.abs(direction[j]) > 0.01) axes.push(j);
  // Peano's (y − x²)(y − 3x²) rises from 0 along every line, and falls along y = 2x².
  let move = probe([size, 0.1 * size, 0.01 * size]) ?? probe([0.3 * size, 0.05 * size], true);
  for (const j of axes) {
    direction.fill(0)[j] = 1;
    move ??= probe([0.1 * size]);
  }
  return move;
}
