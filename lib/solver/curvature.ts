import { seededRandom } from "../support/random.js";
import type { Move } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import { OPTIMAL_ERROR } from "./optimality.js";
import { stepToBoundary, tryPoint } from "./path.js";
import type { State } from "./state.js";
import { dot, largest, multiplyJacobian } from "./vectors.js";

/** Curvature this small, beside the Hessian's largest entry, may be rounding. */
const NEGLIGIBLE = 1e-12;

function randomSide(n: number, length: number): Float64Array {
  const random = seededRandom(1);
  const rhs = new Float64Array(length);
  for (let j = 0; j < n; j++) rhs[j] = random() - 0.5;
  return rhs;
}

/** Where M_k is definite: a direction in which it is nonetheless nearly flat, if there is one. */
function flatDirection({ program, size }: State, step: NewtonStep, direction: Float64Array): boolean {
  // Near a regular minimum the next Newton step is minute, and a solve magnifies no right-hand side much.
  if (step.length > 1e-6 * size) direction.set(step.move);
  else {
    step.matrix.solve(randomSide(program.n, direction.length), direction, Infinity);
    if (!(largest(direction, program.n) > 100)) return false;
  }
  const length = largest(direction, program.n);
  direction.set(direction.map((entry) => entry / length));
  return true;
}

/**
 * The direction along which M_k curves least, by inverse iteration on M_k + αI. Returns dᵀM_k d, or 0 if that is not
 * clearly negative. The closer α is to the least that makes the matrix definite, the faster the iteration converges.
 */
function flattestDirection(state: State, step: NewtonStep, direction: Float64Array): number {
  const { n } = state.program;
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

  const rhs = randomSide(n, direction.length);
  let curvature = 0;
  for (let pass = 0; pass < (!indefinite ? 2 : curvature > -0.5 * low ? 30 : 5); pass++) {
    matrix.solve(rhs, direction, 1e-6);
    // The Rayleigh quotient, from (M_k + αI) d = rhs.
    curvature = dot(direction, rhs, n) / dot(direction, direction, n) - high;
    const size = largest(direction, n);
    for (let j = 0; j < n; j++) rhs[j] = direction[j] /= size;
  }
  return indefinite && curvature < 0 ? curvature * dot(direction, direction, n) : 0;
}

/** Tries both ways along a direction of unit length, at each length in turn, until 𝓛_k falls by `needed(t)`. */
function descendAlong(
  state: State,
  step: NewtonStep,
  direction: Float64Array,
  lengths: number[],
  needed: (t: number) => number,
  tether: number,
): Move | undefined {
  const { program } = state;
  const { move } = step;
  multiplyJacobian(program.jacobianPattern, state.point.jacobian, direction, direction, program.n);
  const start = state.levelAt(state.point).value;
  const downhill = dot(step.gradient, direction, program.n) > 0 ? -1 : 1;
  const falls = (t: number, bent: boolean): boolean | undefined => {
    const level = tryPoint(state, step, t, bent, 0.01);
    // A probe that stays feasible must lower the objective itself, and not only the constraints' terms.
    const real = tether > OPTIMAL_ERROR || state.trial.objective < state.point.objective - needed(t);
    return (
      level && real && level.value < start - needed(t) && state.levelViolation <= Math.max(tether, state.violation)
    );
  };
  for (const t of lengths)
    for (const sign of [downhill, -downhill]) {
      for (let b = 0; b < move.length; b++) move[b] = sign * direction[b];
      if (t > stepToBoundary(state, move, 0.01)) continue;
      const straight = falls(t, false);
      const found = straight || (straight === false && !program.linear && step.bendAt(t, 1, false) && falls(t, true));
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
  const direction = new Float64Array(step.move.length);
  if (step.alpha === 0 && !flatDirection(state, step, direction)) return undefined;
  const curvature = step.alpha > 0 ? flattestDirection(state, step, direction) : 0;
  const noise = Math.max(10 * state.noiseOf(state.levelAt(state.point)), 1e-10);
  if (curvature < 0) {
    const lengths = [];
    for (let t = size; -curvature * t * t > noise && lengths.length < 40; t /= 2) lengths.push(t);
    const move = descendAlong(state, step, direction, lengths, (t) => noise - 0.05 * curvature * t * t, tether);
    if (move) return move;
  }
  if (!stationary) return undefined;
  const clearly = Math.max(noise, 1e-7 * Math.max(1, Math.abs(state.point.objective)));
  const probe = (lengths: number[]): Move | undefined =>
    descendAlong(state, step, direction, lengths, () => clearly, OPTIMAL_ERROR);
  // One direction through a flat space can miss, as on x³ + y⁴, so the axes that lie most along it are tried too.
  const axes = Array.from(direction.subarray(0, state.program.n).keys())
    .filter((j) => Math.abs(direction[j]) > 0.01)
    .slice(0, 8);
  let move = probe([size, 0.1 * size, 0.01 * size]);
  for (const j of axes) {
    direction.fill(0)[j] = 1;
    move ??= probe([0.1 * size]);
  }
  return move;
}
