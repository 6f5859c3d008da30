import type { Psi } from "../method/psi.js";
import type { Guards } from "./domains.js";
import type { Form } from "./program.js";
import type { Scaling } from "./scaling.js";
import { MARGIN } from "./start.js";
import { State } from "./state.js";
import type { Workspace } from "./workspace.js";

/** How one phase begins. */
export interface Plan {
  form: Form;
  scaling: Scaling;
  guards: Guards;
  /** A point at which everything can be evaluated. */
  start: Float64Array;
  /** The rows' multipliers in the user's units, for a warm start. */
  y?: Float64Array;
  /** The bounds' multipliers likewise, if they are known. */
  boundY?: Float64Array;
  k: number;
  equationK?: number;
  mu?: number;
}

function moveToStart({ workspace, program, routines, point, trial }: State, start: Float64Array): void {
  point.user.x.set(start);
  // The fixed variables are written here alone.
  trial.user.x.set(start);
  if (program.form !== "plain") program.functions.values(point.user);
  routines.scalePoint(workspace.state, MARGIN);
  program.evaluate(point);
  program.differentiate(point);
}

/** With no multipliers to go by: λ = 1 and ν = 0. */
function startCold(state: State, mu: number): void {
  const { workspace, routines, sides, program } = state;
  state.mu = sides.firstKept < sides.firstEquation ? mu : 0;
  state.linearise();
  // A barrier on every side starts off its central path, so that it feels the distant sides too.
  routines.settleColdMultipliers(workspace.state, program.form === "slack" ? 1e3 : 1);
}

function startWarm(state: State, ofRows: Float64Array, ofBounds: Float64Array | undefined): void {
  const { workspace, heap, routines, sides } = state;
  const end = routines.heapEnd();
  routines.takeMultipliers(workspace.state, heap.copyReals(ofRows), ofBounds ? heap.copyReals(ofBounds) : 0);
  routines.releaseTo(end);
  state.measure();

  const merit = Math.max(1e-12, Math.min(1, state.merit));
  state.mu = sides.firstKept < sides.firstEquation ? 0.01 * merit ** 2 : 0;
  state.adoptMultipliers(0.01 * merit);
  state.linearise();
  routines.settleWarmMultipliers(workspace.state, state.mu);
}

/** The measured state from which a phase begins. */
export function initialState(plan: Plan, workspace: Workspace, psi: Psi | undefined): State {
  const { form, k, y } = plan;
  const state = new State(workspace, plan.scaling, plan.guards.kept, psi);
  moveToStart(state, plan.start);
  // Where the equations alone determine x, nothing is gained by trading them against the objective.
  const determined = state.sides.count - state.sides.firstEquation === state.program.n;
  state.k = k;
  state.equationK = plan.equationK ?? (determined ? 1e16 : (form === "slack" ? 1e4 : 100) * k);
  state.routines.resetMultipliers(workspace.state);
  state.measure();
  if (y) startWarm(state, y, plan.boundY);
  else startCold(state, plan.mu ?? 0.1);
  state.measure();
  return state;
}
