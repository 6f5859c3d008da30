import type { State } from "./state.js";
import { T } from "./tune.js";

export const LARGEST_K = 1e12;

/** Decides when the multipliers of 𝓛_k are updated, and how k and the barrier's weight move then. */
export class Anchor {
  /** The least merit at any update. */
  record: number;
  /** The least violation at the start or at any update. */
  leastViolation: number;
  /** How many updates in a row have left the violation nearly as it was. */
  futileUpdates = 0;
  private lastPrimalError: number;
  private lastViolation = Infinity;

  constructor(
    private readonly state: State,
    private readonly leastMu: number,
  ) {
    this.record = state.merit;
    this.leastViolation = state.violation;
    this.lastPrimalError = state.primalError;
  }

  /** 𝓛_k can be unbounded below for a small k. A step that takes the violation past this is thrown away. */
  get tether(): number {
    return Math.max(T.tether0 ?? 1, (T.tether ?? 10) * this.leastViolation);
  }

  /** Updates if the merit has halved, or 𝓛_k is minimised well enough, or `forced`. Leaves the state linearised. */
  consider(forced: boolean): boolean {
    const { state } = this;
    const { merit, primalError, violation, terms } = state;
    const inner = Math.max(terms.stationarity, state.linearise());
    const byMerit = merit <= (T.half ?? 0.5) * this.record;
    const outer = Math.max(violation, terms.complementarity);
    const solved = inner <= (T.solved ?? 1) * Math.min(outer, this.record) || inner <= (T.muSolved ?? 1) * state.mu;
    if (!byMerit && !solved && !forced) return false;

    const lagging = primalError > (T.lag ?? 0.25) * this.lastPrimalError && primalError >= (T.lagMu ?? 0.1) * outer;
    if (lagging && (!byMerit || primalError > (T.lagInner ?? 10) * inner)) this.raiseK();
    else if (T.eager && primalError > T.eager * inner && primalError >= 0.1 * outer) this.raiseK();
    state.k = Math.min(LARGEST_K, Math.max(state.k, (T.kMerit ?? 1) * merit ** -0.5));
    this.record = Math.min(this.record, merit);
    this.lastPrimalError = primalError;
    this.futileUpdates = violation > 0.8 * this.lastViolation && !byMerit ? this.futileUpdates + 1 : 0;
    this.lastViolation = violation;
    this.leastViolation = Math.min(this.leastViolation, violation);
    if (state.mu > 0) {
      const level = solved ? Math.min(merit, Math.max(state.mu, violation)) : merit;
      state.mu = Math.max(this.leastMu, Math.min(state.mu, (T.muDrop ?? 0.2) * level, level ** 1.5));
    }
    this.adopt();
    return true;
  }

  raiseK(): void {
    this.state.k = Math.min(LARGEST_K, (T.kGrow ?? 10) * this.state.k);
  }

  /** Makes the running multipliers those of 𝓛_k. A floor on λ keeps a passive inequality visible. */
  adopt(): void {
    const { state } = this;
    const { y, c, anchor } = state;
    const floor = (T.floor ?? 0.01) * Math.min(1, this.record);
    anchor.set(y);
    for (let s = 0; s < state.sides.firstKept; s++) anchor[s] = Math.max(y[s], floor / Math.max(1, c[s]));
    state.linearise();
  }

  /** After a move to another region, the merits seen so far say nothing. */
  forget(): void {
    this.record = Math.max(this.record, this.state.merit);
    this.lastPrimalError = Infinity;
    this.futileUpdates = 0;
  }
}
