import type { Move } from "./line-search.js";
import type { State } from "./state.js";

const LARGEST_K = 1e12;

/** Multiplies the inequalities' and the equations' k, within their limits. */
export function raiseK(state: State, inequalities: number, equations: number): void {
  state.k = Math.min(Math.max(LARGEST_K, state.k), inequalities * state.k);
  state.equationK = Math.min(state.largestEquationK, Math.max(state.k, equations * state.equationK));
}

/** Decides when the multipliers of 𝓛_k are updated, and how k and the barrier's weight move then. */
export class Anchor {
  /** The least merit at any update. */
  record = NaN;
  /** How many updates in a row have left the violation nearly as it was. */
  futileUpdates = 0;
  private leastViolation = NaN;
  /** The errors at the last update. */
  private last: { primalError: number; violation: number; equations: number };

  constructor(
    private readonly state: State,
    private readonly leastMu: number,
  ) {
    this.record = state.merit;
    this.leastViolation = state.violation;
    this.last = { primalError: state.primalError, violation: Infinity, equations: Infinity };
  }

  /** 𝓛_k can be unbounded below for a small k, so no step may take the violation past this. */
  get tether(): number {
    return Math.max(1, 10 * this.leastViolation);
  }

  /**
   * Updates if the merit has halved, or 𝓛_k is minimised well enough, or it can fall no further.
   * Leaves the state linearised.
   */
  consider(move: Move): boolean {
    const { state } = this;
    const { merit, primalError, violation, terms } = state;
    if (move.runaway && violation > 0.3 * this.tether) raiseK(state, 10, 1);
    // The error in minimising 𝓛_k, and the error that only an update can remove.
    const inner = Math.max(terms.stationarity, state.linearise());
    const outer = Math.max(violation, terms.complementarity);
    const byMerit = merit <= 0.5 * this.record;
    const enough = (move.length >= 0.5 ? 1 : 0.1) * Math.min(outer, this.record);
    const solved = inner <= Math.max(enough, (state.program.form === "slack" ? 10 : 1) * state.mu);
    if (!byMerit && !solved && !move.flat) return false;

    this.adjustK(inner, outer, byMerit);
    if (state.mu > 0) {
      const level = solved ? Math.min(merit, Math.max(state.mu, violation)) : merit;
      state.mu = Math.max(this.leastMu, Math.min(state.mu, 0.2 * level, level ** 1.5));
    }
    this.record = Math.min(this.record, merit);
    this.futileUpdates = violation > 0.9 * this.last.violation && !byMerit ? this.futileUpdates + 1 : 0;
    this.leastViolation = Math.min(this.leastViolation, violation);
    this.last = { primalError, violation, equations: terms.equations };
    state.adoptMultipliers(0.01 * Math.min(1, Math.max(this.record, 1e-30)));
    state.linearise();
    return true;
  }

  /** After a move to another region, the merits seen so far say nothing. */
  forget(): void {
    this.record = Math.max(this.record, this.state.merit);
    this.last.primalError = Infinity;
    this.futileUpdates = 0;
  }

  /** k is at least merit^(−1/2), as in (24). Ours: it also rises when the error that it governs falls too slowly. */
  private adjustK(inner: number, outer: number, byMerit: boolean): void {
    const { state, last } = this;
    const { primalError, merit } = state;
    const { equations } = state.terms;
    const inequalitiesLag =
      primalError > Math.max(equations, 0.25 * last.primalError, 0.1 * outer) && (!byMerit || primalError > 10 * inner);
    const equationsLag = equations > Math.max(0.1 * last.equations, inner, 0.1 * outer);
    const forInequalities = Math.max(inequalitiesLag ? 10 : 1, merit ** -0.5 / state.k);
    raiseK(state, forInequalities, !equationsLag ? 1 : equations > 1e3 * inner ? 100 : 10);
  }
}
