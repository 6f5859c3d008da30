import type { Psi } from "../../method/psi.js";
import type { Reals } from "../../support/wasm.js";
import { State } from "../newton/state.js";
import type { Workspace } from "../newton/workspace.js";
import type { Point, Scaling } from "../problem/program.js";
import { readLevelTerms } from "../routines.js";
import * as tuning from "../tuning.js";

/** 𝓛_k at a point, and the parts that the line search weighs apart. */
export interface Level {
  value: number;
  /** The value without the equations' terms. */
  withoutEquations: number;
  /** Σ |gⱼ| */
  equations: number;
  /** The sum of the sizes of the value's parts. */
  size: number;
  /** The largest violation. */
  violation: number;
}

/**
 * The state of the exterior method. ȳ is the updated multipliers of (11), and D = −dȳ/dc. It has two more vectors:
 * - `lambda`: the multipliers (λ, ν) that define 𝓛_k.
 * - `kFactors`: ours. Inequality i has k · kFactors[i] in place of k.
 */
export class ExteriorState extends State {
  /** How far y is from ȳ, in the units of the merit. From `linearise`. */
  multiplierGap = NaN;
  private largestEquationK = tuning.LARGEST_EQUATION_K;

  constructor(
    workspace: Workspace,
    scaling: Scaling,
    kept: Uint8Array,
    /** Undefined for the modified logarithm, which the routines compute themselves. */
    private readonly psi: Psi | undefined,
  ) {
    super(workspace, scaling, kept);
  }

  linearise(): void {
    const { workspace, psi } = this;
    if (psi) this.tabulate(psi);
    this.multiplierGap = this.routines.linearise(workspace.state, this.k, this.equationK, this.mu, psi !== undefined);
  }

  relaxEquations(): boolean {
    if (this.equationK <= tuning.WARM_K) return false;
    this.equationK = this.largestEquationK = this.equationK / tuning.DEPENDENT_K_DIVISOR;
    this.linearise();
    return true;
  }

  /** Multiplies the inequalities' and the equations' k, within their limits. */
  raiseK(inequalities: number, equations: number): void {
    this.k = Math.min(Math.max(tuning.LARGEST_K, this.k), inequalities * this.k);
    this.equationK = Math.min(this.largestEquationK, Math.max(this.k, equations * this.equationK));
  }

  /** 𝓛_k of (8) at an evaluated point, plus the barrier of the kept sides. NaN or infinite beyond a kept side. */
  levelAt({ record, objective }: Point): Level {
    const { heap, routines, workspace, psi } = this;
    const terms = routines.measureLevel(workspace.state, record, this.k, this.equationK, this.mu, psi !== undefined);
    const { rescaled: logarithmic, barrier, penalty, equations, violation } = readLevelTerms(heap, terms);
    const rescaled = psi ? this.inequalityTerms(psi) : logarithmic;
    const withoutEquations = objective + rescaled + barrier;
    const size = Math.abs(objective) + Math.abs(rescaled) + Math.abs(barrier) + Math.abs(penalty);
    return { value: withoutEquations + penalty, withoutEquations, equations, size, violation };
  }

  /** A bound on a level's rounding error. Each side's value is itself rounded, in proportion to its limit. */
  noiseOf({ size }: Level): number {
    return tuning.LEVEL_ROUNDING * (size + this.routines.weighLimits(this.workspace.state));
  }

  /** Makes the running multipliers those of 𝓛_k, with a floor on λ that follows the given merit. */
  adoptMultipliers(merit: number): void {
    this.routines.adoptMultipliers(this.workspace.state, tuning.LAMBDA_FLOOR * Math.min(1, merit));
  }

  protected ownVectors(): Reals[] {
    return [this.workspace.lambda, this.workspace.kFactors];
  }

  /** Leaves ψ′ and ψ″ where `linearise` looks for them. */
  private tabulate(psi: Psi): void {
    const { c, kFactors, updated, weights } = this.workspace;
    const [values, factors, first, second] = [c, kFactors, updated, weights].map((vector) => this.bySide(vector));
    for (let s = 0; s < this.sides.firstKept; s++) {
      const t = this.k * factors[s] * values[s];
      first[s] = psi.first(t);
      second[s] = psi.second(t);
    }
  }

  private inequalityTerms(psi: Psi): number {
    const { levelC, kFactors, lambda } = this.workspace;
    const [values, factors, multipliers] = [levelC, kFactors, lambda].map((vector) => this.bySide(vector));
    let sum = 0;
    for (let s = 0; s < this.sides.firstKept; s++) {
      const k = this.k * factors[s];
      sum -= (multipliers[s] * psi.value(k * values[s])) / k;
    }
    return sum;
  }
}
