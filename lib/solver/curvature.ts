import { seededRandom } from "../support/random.js";
import { type Move, ROUNDING, stepToBoundary } from "./line-search.js";
import type { NewtonStep } from "./newton-step.js";
import type { State } from "./state.js";
import { dot, largest, multiplyJacobian } from "./vectors.js";

/** Curvature this small, beside the Hessian's largest entry, may be rounding. */
const NEGLIGIBLE = 1e-8;

/**
 * A direction along which M_k curves downwards, by inverse iteration on M_k + αI; the curvature is returned.
 * The closer α is to the least that makes the matrix definite, the faster the iteration converges.
 */
function downwardDirection(state: State, step: NewtonStep, direction: Float64Array): number {
  const { n } = state.program;
  const { matrix } = step;
  let low = NEGLIGIBLE * Math.max(1, step.curvature);
  let high = step.alpha;
  if (high <= low || matrix.factor(low)) return 0;
  let factored = false;
  while (high > 1.5 * low) {
    const middle = Math.sqrt(low * high);
    factored = matrix.factor(middle);
    if (factored) high = middle;
    else low = middle;
  }
  if (!factored && !matrix.factor(high)) return 0;

  const random = seededRandom(1);
  const rhs = new Float64Array(direction.length);
  for (let j = 0; j < n; j++) rhs[j] = random() - 0.5;
  let curvature = 0;
  for (let pass = 0; pass < 30 && (pass < 5 || curvature > -0.5 * low); pass++) {
    matrix.solve(rhs, direction, 1e-6);
    // The Rayleigh quotient, from (M_k + αI) d = rhs.
    curvature = dot(direction, rhs, n) / dot(direction, direction, n) - high;
    const size = largest(direction, n);
    for (let j = 0; j < n; j++) rhs[j] = direction[j] /= size;
  }
  return curvature * dot(direction, direction, n);
}

/** Leaves a saddle or maximum of 𝓛_k along negative curvature. Undefined if 𝓛_k falls along no such direction. */
export function leaveSaddle(state: State, step: NewtonStep, tether: number): Move | undefined {
  const { program } = state;
  const { n, m } = program;
  const { move, bend } = step;
  const direction = new Float64Array(n + m);
  const curvature = downwardDirection(state, step, direction);
  if (!(curvature < 0)) return undefined;
  multiplyJacobian(program.jacobianPattern, state.point.jacobian, direction, direction, n);

  const start = state.rescaledLagrangian(state.point);
  const noise = 1e3 * ROUNDING * Math.max(state.magnitude, 1e-3);
  const [from, to] = [state.point.body, state.trial.body];
  const downhill = dot(step.gradient, direction, n) > 0 ? -1 : 1;
  const newton = move.slice();
  const falls = (t: number, bent: boolean): boolean => {
    for (let j = 0; j < n; j++) to[j] = from[j] + t * (move[j] + (bent ? t * bend[j] : 0));
    if (!program.evaluate(state.trial)) return false;
    const enough = state.rescaledLagrangian(state.trial) < start + 0.05 * curvature * t * t - noise;
    return enough && state.violationAt(state.trial) <= Math.max(tether, state.violation);
  };
  for (let t = Math.max(1, largest(from, n)); -curvature * t * t > noise; t /= 2)
    for (const sign of [downhill, -downhill]) {
      for (let b = 0; b < n + m; b++) move[b] = sign * direction[b];
      if (t > stepToBoundary(state, move, 0.01)) continue;
      const found = falls(t, false) || (!program.linear && step.computeBend(t) > 0 && falls(t, true));
      if (!found || !program.differentiate(state.trial)) continue;
      state.swap();
      state.measure();
      return { kind: "curvature", length: t, leftDomain: false, flat: false };
    }
  move.set(newton);
  step.matrix.factor(step.alpha);
  return undefined;
}
