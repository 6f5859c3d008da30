import type { Psi } from "../method/psi.js";
import { adoptMultipliers } from "./anchor.js";
import type { Guards } from "./domains.js";
import type { Sample } from "./functions.js";
import { Point, type Program } from "./program.js";
import { listSides } from "./sides.js";
import { inside, MARGIN } from "./start.js";
import { State } from "./state.js";
import { subtractTransposed } from "./vectors.js";

/** How one phase begins. */
export interface Plan {
  program: Program;
  guards: Guards;
  start: Sample;
  /** The rows' multipliers in the user's units, for a warm start. */
  y?: Float64Array;
  /** The bounds' multipliers likewise, if they are known. */
  boundY?: Float64Array;
  k: number;
  equationK?: number;
  mu?: number;
}

function startingPoint(program: Program, start: Sample): Point {
  const { n, m, free, added, lower, upper, scaling, form } = program;
  const point = new Point(program);
  const { body } = point;
  point.user.x.set(start.x);
  for (let j = 0; j < free.length; j++) body[j] = start.x[free[j]] / scaling.variables[free[j]];
  for (let i = 0; n > free.length && i < m; i++) {
    const j = added[i];
    const value = scaling.rows[i] * start.rows[i];
    if (form === "elastic") body[j] = value - inside(value, lower[n + i], upper[n + i], 0, 1);
    else if (j >= 0) body[j] = inside(value, lower[j], upper[j], MARGIN, 1);
  }
  program.evaluate(point);
  program.differentiate(point);
  return point;
}

function keptSlots({ n, m, free, form, functions }: Program, { kept }: Guards): Uint8Array {
  const slots = new Uint8Array(n + m);
  if (form === "slack") return slots.fill(1, 0, n);
  if (!kept.includes(1)) return slots;
  for (let j = 0; j < free.length; j++) slots[j] = kept[free[j]];
  if (form === "plain") slots.set(kept.subarray(functions.problem.n), n);
  return slots;
}

/** The multiplier of a violated row of the elastic form is known: it is −r. */
function balanceElastic({ program, sides, point, y, anchor }: State): void {
  for (let s = 0; s < sides.count; s++) {
    const row = sides.slot[s] - program.n;
    const multiplier = row < 0 ? 0 : -sides.sign[s] * point.body[program.added[row]];
    if (s >= sides.firstEquation || multiplier > 0) y[s] = anchor[s] = multiplier;
  }
}

/** With no multipliers to go by: λ = 1 and ν = 0. */
function startCold(state: State, mu: number): void {
  const { y, updated, sides, program } = state;
  state.anchor.fill(1, 0, sides.firstEquation);
  y.fill(1, 0, sides.firstEquation);
  state.mu = sides.firstKept < sides.firstEquation ? mu : 0;
  state.measure();
  state.linearise();
  // A barrier on every side starts off its central path, so that it feels the distant sides too.
  const boost = program.form === "slack" ? 1e3 : 1;
  for (let s = 0; s < sides.firstEquation; s++) y[s] = Math.max(1e-100, Math.min(1, boost * updated[s]));
  if (program.form === "elastic") balanceElastic(state);
  state.measure();
}

/** Takes the multipliers as given. Failing its own, a bound that holds a variable gets the rest of that variable's gradient. */
function startWarm(state: State, rowMultipliers: Float64Array, boundMultipliers: Float64Array | undefined): void {
  const { program, sides, point, c, y } = state;
  const { n, m, scaling, jacobianPattern } = program;
  const { firstKept, firstEquation } = sides;
  const multipliers = new Float64Array(n + m);
  multipliers.set(point.gradient);
  for (let i = 0; i < m; i++) multipliers[n + i] = (rowMultipliers[i] * scaling.objective) / scaling.rows[i];
  subtractTransposed(jacobianPattern, point.jacobian, multipliers, n, multipliers);
  if (boundMultipliers)
    program.free.forEach(
      (j, slot) => (multipliers[slot] = boundMultipliers[j] * scaling.objective * scaling.variables[j]),
    );
  state.measure();
  for (let s = 0; s < sides.count; s++) {
    const multiplier = sides.sign[s] * multipliers[sides.slot[s]];
    const held = sides.slot[s] >= n || c[s] <= Math.min(multiplier, 1e-3);
    y[s] = s >= firstEquation ? multiplier : held ? Math.max(0, multiplier) : 0;
  }
  state.measure();

  const merit = Math.max(1e-12, Math.min(1, state.merit));
  state.mu = firstKept < firstEquation ? 0.01 * merit ** 2 : 0;
  adoptMultipliers(state, 0.01 * merit);
  state.linearise();
  for (let s = 0; s < firstKept; s++) y[s] = Math.max(y[s], 1e-100, Math.min(state.anchor[s], state.updated[s]));
  for (let s = firstKept; s < firstEquation; s++) y[s] = Math.max(y[s], state.mu / Math.max(c[s], 1e-3));
  state.measure();
}

/** The measured state from which a phase begins. */
export function initialState({ program, guards, start, y, boundY, k, equationK, mu }: Plan, psi: Psi): State {
  const sides = listSides(program, keptSlots(program, guards));
  const state = new State(program, sides, psi, startingPoint(program, start));
  // Where the equations alone determine x, nothing is gained by trading them against the objective.
  const determined = sides.count - sides.firstEquation === program.n;
  state.k = k;
  state.equationK = equationK ?? (determined ? 1e16 : (program.form === "slack" ? 1e4 : 100) * k);
  if (y) startWarm(state, y, boundY);
  else startCold(state, mu ?? 0.1);
  return state;
}
