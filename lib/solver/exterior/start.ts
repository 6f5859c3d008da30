import type { Psi } from "../../method/psi.js";
import type { Workspace } from "../newton/workspace.js";
import type { Scaling } from "../problem/program.js";
import * as tuning from "../tuning.js";
import { ExteriorState } from "./state.js";

/** How an exterior phase begins. */
export interface ExteriorStart {
  /** A point at which everything can be evaluated. */
  x: Float64Array;
  scaling: Scaling;
  /** The rows' multipliers in the user's units, for a warm start. */
  y?: Float64Array;
  /** The bounds' multipliers likewise, if they are known. */
  boundY?: Float64Array;
  k?: number;
  equationK?: number;
  /** The first weight of the barrier that keeps domains. */
  mu?: number;
}

/** With no multipliers to go by: λ = 1 and ν = 0. */
function startCold(state: ExteriorState, mu: number): void {
  const { workspace, routines, sides } = state;
  state.mu = sides.firstKept < sides.firstEquation ? mu : 0;
  state.linearise();
  routines.settleColdMultipliers(workspace.state);
}

function startWarm(state: ExteriorState, ofRows: Float64Array, ofBounds: Float64Array | undefined, mu: number): void {
  const { workspace, heap, routines, sides } = state;
  const end = routines.heapEnd();
  routines.takeMultipliers(workspace.state, heap.copyReals(ofRows), ofBounds ? heap.copyReals(ofBounds) : 0);
  routines.releaseTo(end);
  state.measure();

  const merit = Math.max(tuning.NEGLIGIBLE, Math.min(1, state.merit));
  state.mu = sides.firstKept < sides.firstEquation ? Math.min(mu, tuning.LAMBDA_FLOOR * merit ** 2) : 0;
  state.adoptMultipliers(merit);
  state.linearise();
  routines.settleWarmMultipliers(workspace.state, state.mu);
}

/** The measured state from which an exterior phase begins. `kept` marks the limits that protect a domain. */
export function exteriorState(
  start: ExteriorStart,
  workspace: Workspace,
  kept: Uint8Array,
  psi: Psi | undefined,
): ExteriorState {
  const { y, k = y ? tuning.WARM_K : tuning.FIRST_K } = start;
  const state = new ExteriorState(workspace, start.scaling, kept, psi);
  state.moveTo(start.x);
  // Where the equations alone determine x, nothing is gained by trading them against the objective.
  const determined = state.sides.count - state.sides.firstEquation === state.program.n;
  state.k = k;
  state.equationK = start.equationK ?? (determined ? tuning.DETERMINED_K : tuning.K_GROWTH ** 2 * k);
  state.routines.resetMultipliers(workspace.state);
  state.measure();
  if (y) startWarm(state, y, start.boundY, start.mu || Infinity);
  else startCold(state, start.mu ?? tuning.FIRST_MU);
  state.measure();
  return state;
}
