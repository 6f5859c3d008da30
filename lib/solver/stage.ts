import type { Psi } from "../method/psi.js";
import type { Guards } from "./domains.js";
import type { Functions, Sample } from "./functions.js";
import { type Form, Point, Program } from "./program.js";
import type { Scaling } from "./scaling.js";
import { listSides } from "./sides.js";
import { inside } from "./start.js";
import { State } from "./state.js";
import { largest, subtractTransposed } from "./vectors.js";
import { T } from "./tune.js";

/** How one phase is set up. */
export interface Plan {
  form: Form;
  scaling: Scaling;
  guards: Guards;
  start: Sample;
  /** The rows' multipliers in the user's units, for a warm start. */
  y?: Float64Array;
  k: number;
  equationWeight?: number;
  mu?: number;
}

export const MARGIN = T.margin ?? 0.01;

function startingPoint(program: Program, start: Sample): Point {
  const { n, m, free, added, lower, upper, scaling, form } = program;
  const point = new Point(program);
  const { body } = point;
  point.user.x.set(start.x);
  for (let j = 0; j < free.length; j++) body[j] = start.x[free[j]] / scaling.variables[free[j]];
  for (let i = 0; i < m; i++) {
    const [j, value] = [added[i], scaling.rows[i] * start.rows[i]];
    if (j < 0) continue;
    body[j] =
      form === "slack"
        ? inside(value, lower[j], upper[j], MARGIN, 1)
        : value - inside(value, lower[n + i], upper[n + i], 0, 1);
  }
  program.evaluate(point);
  program.differentiate(point);
  return point;
}

function keptSlots({ n, m, free, form }: Program, { kept }: Guards, userVariables: number): Uint8Array {
  const slots = new Uint8Array(n + m);
  if (form === "slack") return slots.fill(1, 0, n);
  for (let j = 0; j < free.length; j++) slots[j] = kept[free[j]];
  if (form === "plain") slots.set(kept.subarray(userVariables), n);
  return slots;
}

/** With no multipliers to go by: λ = 1 and ν = 0. */
function startCold(state: State, mu: number): void {
  const { firstKept, firstEquation } = state.sides;
  state.anchor.fill(T.lambda0 ?? 1, 0, firstEquation);
  state.y.fill(T.lambda0 ?? 1, 0, firstEquation);
  state.mu = firstKept < firstEquation ? mu : 0;
  state.measure();
  state.linearise();
  for (let s = 0; s < firstKept; s++) state.y[s] = Math.max(1e-100, Math.min(state.y[s], state.updated[s]));
  if (state.program.form === "plain")
    for (let s = firstKept; s < firstEquation; s++) state.y[s] = Math.min(1, state.updated[s]);
  state.measure();
}

/** Takes the rows' multipliers as given, and gives each bound that holds a variable the rest of its gradient. */
function startWarm(state: State, y: Float64Array): void {
  const { program, sides, point, c } = state;
  const { n, m, scaling, jacobianPattern } = program;
  const multipliers = new Float64Array(n + m);
  multipliers.set(point.gradient);
  for (let i = 0; i < m; i++) multipliers[n + i] = (y[i] * scaling.objective) / scaling.rows[i];
  subtractTransposed(jacobianPattern, point.jacobian, multipliers, n, multipliers);
  state.measure();
  for (let s = 0; s < sides.count; s++) {
    const multiplier = sides.sign[s] * multipliers[sides.slot[s]];
    const held = sides.slot[s] >= n || c[s] <= Math.min(multiplier, 1e-3);
    state.y[s] = s >= sides.firstEquation ? multiplier : held ? Math.max(0, multiplier) : 0;
  }
  state.measure();
  const floor = Math.max(1e-14, 0.01 * Math.min(1, state.merit));
  state.k = Math.max(state.k, Math.min(1e8, state.merit ** -0.5));
  state.mu = sides.firstKept < sides.firstEquation ? floor * Math.min(1, Math.sqrt(state.merit)) + 1e-14 : 0;
  state.anchor.set(state.y);
  for (let s = 0; s < sides.firstKept; s++) {
    state.anchor[s] = Math.max(state.y[s], floor / Math.max(1, c[s]));
    state.y[s] = Math.max(state.y[s], state.anchor[s] / (1 + state.k * Math.max(0, c[s])));
  }
  for (let s = sides.firstKept; s < sides.firstEquation; s++)
    state.y[s] = Math.max(state.y[s], state.mu / Math.max(c[s], 1e-3));
  state.measure();
  void largest;
}

/** The measured state from which a phase begins. */
export function initialState(functions: Functions, psi: Psi, plan: Plan): State {
  const program = new Program(functions, plan.scaling, plan.form);
  const sides = listSides(program, keptSlots(program, plan.guards, functions.problem.n));
  const state = new State(program, sides, psi, startingPoint(program, plan.start));
  state.k = plan.k;
  state.equationWeight = plan.equationWeight ?? T.eqW ?? 1;
  if (plan.y) startWarm(state, plan.y);
  else startCold(state, plan.mu ?? T.mu0 ?? 0.1);
  return state;
}
