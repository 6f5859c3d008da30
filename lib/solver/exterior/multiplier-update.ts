import { power } from "../../support/power.js";
import type { Move } from "../newton/move.js";
import * as tuning from "../tuning.js";
import type { ExteriorState } from "./state.js";

/** The errors that decide an update: of minimising 𝓛_k, and the one that only an update can remove. */
interface Errors {
  inner: number;
  outer: number;
}

/** Why an update is due. */
export interface Occasion extends Errors {
  /** The merit has halved. */
  byMerit: boolean;
  /** 𝓛_k is minimised as accurately as the other errors warrant. */
  solved: boolean;
}

/** Decides when the multipliers of 𝓛_k are updated, and how k and the barrier's weight move then. */
export class MultiplierUpdate {
  /** The least merit at any update. */
  leastMerit = NaN;
  /** How many updates in a row have left the violation nearly as it was. */
  private futileUpdates = 0;
  private leastViolation = NaN;
  /** The errors at the last update. */
  private last: { primalError: number; violation: number; equations: number };

  constructor(private readonly state: ExteriorState) {
    this.leastMerit = state.merit;
    this.leastViolation = state.violation;
    this.last = { primalError: state.primalError, violation: Infinity, equations: Infinity };
  }

  /** 𝓛_k can be unbounded below for a small k, so no step may take the violation past this. */
  get violationLimit(): number {
    return Math.max(1, tuning.VIOLATION_GROWTH * this.leastViolation);
  }

  /** Whether the violation stays, however large k is. */
  get blocked(): boolean {
    const { k, equationK } = this.state;
    return this.futileUpdates >= tuning.MOST_FUTILE_UPDATES && Math.max(k, equationK) >= tuning.LARGE_K;
  }

  /** At a linearised state: an update is due if the merit has halved, or 𝓛_k is minimised, or it can fall no further. */
  occasion(move: Move): Occasion | undefined {
    const { merit, violation, terms, multiplierGap, mu } = this.state;
    const inner = Math.max(terms.stationarity, multiplierGap);
    const outer = Math.max(violation, terms.complementarity);
    const byMerit = merit <= tuning.PROGRESS * this.leastMerit;
    const accuracy = move.length >= tuning.SHORT_STEP ? 1 : tuning.SHORT_STEP_ACCURACY;
    const solved = inner <= Math.max(accuracy * Math.min(outer, this.leastMerit), mu);
    return byMerit || solved || move.flat ? { inner, outer, byMerit, solved } : undefined;
  }

  /**
   * The factors for the inequalities' and the equations' k at an update. k is at least merit^(−1/2), as in (24).
   * Ours: it also rises when the error that it governs falls too slowly.
   */
  growthOfK({ inner, outer, byMerit }: Occasion): [inequalities: number, equations: number] {
    const { state, last } = this;
    const { primalError, merit } = state;
    const { equations } = state.terms;
    const leading = tuning.LEADING_SHARE * outer;
    const inequalitiesLag =
      primalError > Math.max(equations, tuning.INEQUALITY_LAG * last.primalError, leading) &&
      (!byMerit || tuning.LEADING_SHARE * primalError > inner);
    const equationsLag = equations > Math.max(tuning.EQUATION_LAG * last.equations, inner, leading);
    return [
      Math.max(inequalitiesLag ? tuning.K_GROWTH : 1, power(merit, -0.5) / state.k),
      equationsLag ? tuning.K_GROWTH : 1,
    ];
  }

  /** Makes the running multipliers those of 𝓛_k, and lowers the barrier's weight with the merit. */
  apply({ byMerit, solved }: Occasion): void {
    const { state } = this;
    const { merit, primalError, violation, terms } = state;
    if (state.mu > 0) {
      const level = solved ? Math.min(merit, Math.max(state.mu, violation)) : merit;
      state.mu = Math.max(state.leastMu, Math.min(state.mu, tuning.MU_DECAY * level, power(level, tuning.MU_POWER)));
    }
    this.leastMerit = Math.min(this.leastMerit, merit);
    this.futileUpdates = violation > tuning.FUTILE_SHARE * this.last.violation && !byMerit ? this.futileUpdates + 1 : 0;
    this.leastViolation = Math.min(this.leastViolation, violation);
    this.last = { primalError, violation, equations: terms.equations };
    state.adoptMultipliers(Math.max(this.leastMerit, tuning.LEAST_MERIT));
  }

  /** After a move to another region, the merits seen so far say nothing. */
  forget(): void {
    this.leastMerit = Math.max(this.leastMerit, this.state.merit);
    this.last.primalError = Infinity;
    this.futileUpdates = 0;
  }
}
