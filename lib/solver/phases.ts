import { continuedPsi, type Psi, type PsiChoice } from "../method/psi.js";
import type { Functions } from "./functions.js";
import { Incumbent } from "./incumbent.js";
import { Iteration } from "./iteration.js";
import { Judge, type Patience, type Verdict } from "./judge.js";
import { KktMatrix } from "./kkt-matrix.js";
import { NewtonStep } from "./newton-step.js";
import type { Settings } from "./options.js";
import type { Form } from "./program.js";
import type { Recorder } from "./recorder.js";
import type { Scaling } from "./scaling.js";
import type { Phase } from "./solution.js";
import { initialState, type Plan } from "./stage.js";
import type { State } from "./state.js";
import { Workspace } from "./workspace.js";

const BUILT_IN_PSI: readonly PsiChoice[] = ["logarithmic", "modifiedLogarithmic"];

/** A phase that has ended, and could be resumed. */
export interface Ended {
  verdict: Verdict;
  state: State;
  /** Its last point in the user's units, and the objective of its form there. */
  x: Float64Array;
  objective: number;
}

/** Runs the phases of one solve, which share a trace, the best point, and a workspace for each form. */
export class Phases {
  readonly incumbent: Incumbent;
  /** A point outside a function's domain, if some phase kept meeting such points. */
  outside: Float64Array | undefined = undefined;
  private readonly psi: Psi | undefined;
  private readonly workspaces: Partial<Record<Form, Workspace>> = {};
  /** What has been learnt of the pivots holds for one form and one scaling. */
  private readonly matrices: { workspace: Workspace; scaling: Scaling; matrix: KktMatrix }[] = [];

  constructor(
    private readonly functions: Functions,
    private readonly settings: Settings,
    private readonly recorder: Recorder,
  ) {
    this.psi = BUILT_IN_PSI.includes(settings.psi) ? undefined : continuedPsi(settings.psi);
    this.incumbent = new Incumbent(functions);
  }

  get factorMilliseconds(): number {
    let sum = 0;
    for (const workspace of Object.values(this.workspaces)) sum += workspace.milliseconds;
    return sum;
  }

  begin(name: Phase, plan: Plan, patience: Patience): Ended {
    const workspace = (this.workspaces[plan.form] ??= new Workspace(this.functions, plan.form));
    return this.resume(name, initialState(plan, workspace, this.psi), patience);
  }

  resume(name: Phase, state: State, patience: Patience): Ended {
    state.resume();
    const verdict = this.recorder.limitBetweenPhases() ?? this.iterate(name, state, patience);
    return { verdict, state, x: state.point.user.x.slice(), objective: state.point.objective };
  }

  private iterate(name: Phase, state: State, patience: Patience): Verdict {
    const { recorder, settings, incumbent } = this;
    const elastic = state.program.form === "elastic";
    // A loose tolerance must not loosen the verdict of infeasible.
    const judge = new Judge(state, incumbent, elastic ? 1e-8 : settings.tolerance, patience);
    const iteration = new Iteration(state, new NewtonStep(state, this.matrixFor(state)), judge, settings.curvature);
    recorder.phase = name;
    const verdict = iteration.run(recorder);
    if (iteration.search.domainFailures >= 5) this.outside = iteration.search.outside;
    if (!elastic && (verdict === "converged" || verdict === "unbounded")) incumbent.keepLatest();
    return verdict;
  }

  private matrixFor({ workspace, scaling }: State): KktMatrix {
    for (const known of this.matrices)
      if (known.workspace === workspace && known.scaling === scaling) return known.matrix;
    const matrix = new KktMatrix(workspace);
    this.matrices.push({ workspace, scaling, matrix });
    return matrix;
  }
}
