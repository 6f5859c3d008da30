import { power } from "../../support/power.js";
import type { Address, Reals } from "../../support/wasm.js";
import { State } from "../newton/state.js";
import type { Workspace } from "../newton/workspace.js";
import { type InteriorErrorsFields, readInteriorErrors, readSlacks } from "../routines.js";
import type { Scaling } from "../problem/program.js";
import * as tuning from "../tuning.js";

/** How an interior phase begins. */
export interface InteriorStart {
  /** A point strictly inside the bounds, at which everything can be evaluated. */
  x: Float64Array;
  scaling: Scaling;
  /** How far inside its limits each row's slack starts. */
  margin: number;
  /** The largest first product of a multiplier and its slack. */
  mu?: number;
  /** Lower μ only by rule, and move the equations' multipliers no further than x. That is slower, but steadier. */
  cautious?: boolean;
}

/**
 * The state of the interior method, in which a barrier keeps every inequality. assembly/interior/slacks.ts describes
 * its vectors. It has no k of its own, and reports 1/μ in the trace: with ψ(t) = log t the two play the same part.
 */
export class InteriorState extends State {
  readonly slacks: Address<"Slacks">;
  readonly cautious: boolean;
  /** From `measure`. */
  errors!: InteriorErrorsFields;
  /** How many matrices in a row had dependent equations. */
  private dependences = 0;

  /** `guarded` marks the rows that protect a domain, as in `Guards`. */
  constructor(
    { x, scaling, margin, mu, cautious = false }: InteriorStart,
    workspace: Workspace,
    private readonly guarded: Uint8Array,
    private readonly relaxation: number,
  ) {
    super(workspace, scaling, undefined);
    const { heap, routines } = this;
    this.cautious = cautious;
    this.slacks = workspace.slacks;
    this.equationK = tuning.LARGEST_EQUATION_K;
    this.adjustLimits();
    this.moveTo(x);
    routines.resetMultipliers(workspace.state);
    super.measure();
    const end = routines.heapEnd();
    const most = mu ?? tuning.LARGEST_FIRST_PRODUCT;
    routines.startSlacks(this.slacks, margin, heap.copyBytes(guarded), most);
    routines.releaseTo(end);
    this.measure();
    this.setMu(cautious ? tuning.FIRST_MU : this.errors.meanProduct);
  }

  get inequalities(): number {
    return this.sides.firstEquation;
  }

  /** Large multipliers make the dual error and the products large too, so those are divided by this. */
  get multiplierScale(): number {
    return Math.min(tuning.MOST_MULTIPLIER_SCALE, Math.max(1, this.errors.meanMultiplier / tuning.LARGE_MULTIPLIER));
  }

  /** The error in the barrier problem for a given μ. For μ = 0 that is the problem itself. */
  errorFor(mu: number): number {
    const { largestResidual, leastProduct, largestProduct } = this.errors;
    const offCentre = this.inequalities === 0 ? 0 : Math.max(largestProduct - mu, mu - leastProduct);
    return Math.max(largestResidual, Math.max(this.terms.stationarity, offCentre) / this.multiplierScale);
  }

  setMu(mu: number): void {
    this.mu = this.inequalities === 0 ? 0 : Math.max(Math.min(mu, tuning.LARGEST_MU), this.leastMu);
    this.k = 1 / this.mu;
  }

  override measure(): void {
    super.measure();
    this.errors = readInteriorErrors(this.heap, this.routines.measureSlacks(this.slacks));
  }

  linearise(): void {
    this.routines.lineariseSlacks(this.slacks, this.equationK);
  }

  /** Makes the next direction aim at y · d = `mu` for every inequality. */
  aimAt(mu: number): void {
    this.routines.setTargets(this.slacks, mu);
    this.linearise();
  }

  /** Gives the equations the rows of Newton's method on g = 0 again, unless they have proved to be dependent throughout. */
  tightenEquations(): void {
    if (this.equationK === tuning.LARGEST_EQUATION_K) this.dependences = 0;
    this.equationK = this.dependences < tuning.STREAK ? tuning.LARGEST_EQUATION_K : this.dependentK;
  }

  relaxEquations(): boolean {
    if (this.equationK < tuning.LARGEST_EQUATION_K) return false;
    this.equationK = this.dependentK;
    this.dependences++;
    this.linearise();
    return true;
  }

  protected override adjustLimits(): void {
    const { heap, routines } = this;
    const end = routines.heapEnd();
    routines.relaxLimits(this.workspace.state, heap.copyBytes(this.guarded), this.relaxation);
    routines.releaseTo(end);
  }

  protected ownVectors(): Reals[] {
    return [readSlacks(this.heap, this.slacks).slack];
  }

  private get dependentK(): number {
    const level = Math.min(1, Math.max(this.mu || this.merit, this.leastMu, Number.EPSILON));
    return tuning.LARGE_K / power(level, tuning.DEPENDENT_MU_POWER);
  }
}
