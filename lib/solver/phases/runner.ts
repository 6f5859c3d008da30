import { continuedPsi, type Psi, type PsiChoice } from "../../method/psi.js";
import { iterateExterior } from "../exterior/iteration.js";
import { type ExteriorStart, exteriorState } from "../exterior/start.js";
import { ExteriorState } from "../exterior/state.js";
import { iterateInterior } from "../interior/iteration.js";
import { type InteriorStart, InteriorState } from "../interior/state.js";
import { KktMatrix } from "../newton/kkt-matrix.js";
import type { State } from "../newton/state.js";
import { Workspace } from "../newton/workspace.js";
import type { Settings } from "../settings.js";
import type { Guards } from "../problem/domains.js";
import type { Functions } from "../problem/functions.js";
import type { Form, Scaling } from "../problem/program.js";
import { LimitedMemoryMatrix } from "../quasi-newton/limited-memory-matrix.js";
import type { Recorder } from "../result/recorder.js";
import * as tuning from "../tuning.js";
import { Divergence } from "../monitor/divergence.js";
import { FeasibilityMonitor } from "../monitor/feasibility-monitor.js";
import { Incumbent } from "../monitor/incumbent.js";
import type { Stop } from "../monitor/monitor.js";
import { OptimalityMonitor } from "../monitor/optimality-monitor.js";
import type { Patience } from "../monitor/progress.js";
import { Judge, type Verdict } from "../verdict/verdict.js";

const BUILT_IN_PSI: readonly PsiChoice[] = ["logarithmic", "modifiedLogarithmic"];

/** A phase that has ended, and could be resumed. */
export interface Ended {
  stop: Stop;
  state: State;
  /** Its last point and the rows' multipliers there, in the user's units; and the objective of its form. */
  x: Float64Array;
  y: Float64Array;
  objective: number;
  /** A verdict that accepts that point, if it has yet to be told from a saddle. */
  verdict?: Verdict;
}

/** What a phase is to reach. */
export interface Goal extends Patience {
  /** For the interior method: the error at which it hands over. */
  handover?: number;
  /** For the interior method: whether it stops where the problem seems to have no interior. */
  mayGiveWay?: boolean;
  /** For the elastic form: a value of ½‖r‖² that is low enough. */
  violation?: number;
  /** A verdict on the first point from the phase before, so that only a way down remains to be sought. */
  verdict?: Verdict;
}

/**
 * Runs the phases of one solve. A phase is one method on one form of the problem, with one scaling. They share a trace,
 * the best point, and a workspace for each form.
 */
export class PhaseRunner {
  readonly incumbent: Incumbent;
  divergence: Divergence | undefined = undefined;
  private knownJudge: Judge | undefined = undefined;
  private readonly psi: Psi | undefined;
  private readonly workspaces: Partial<Record<Form, Workspace>> = {};
  /** What has been learnt of the pivots holds for one form and one scaling. */
  private readonly matrices: { workspace: Workspace; scaling: Scaling; matrix: KktMatrix }[] = [];

  constructor(
    private readonly functions: Functions,
    private readonly settings: Settings,
    private readonly recorder: Recorder,
    private readonly guards: Guards,
    /** The units of the variables in which the verdict begins. */
    private readonly sizes: Float64Array,
  ) {
    this.psi = BUILT_IN_PSI.includes(settings.psi) ? undefined : continuedPsi(settings.psi);
    this.incumbent = new Incumbent(functions);
  }

  /** The judge of this solve. It is made on first use, since it needs the plain form's matrix. */
  readonly judge = (): Judge =>
    (this.knownJudge ??= new Judge(this.workspaceFor("plain"), this.sizes, this.settings.violationTolerance));

  get factorMilliseconds(): number {
    let sum = 0;
    for (const workspace of Object.values(this.workspaces)) sum += workspace.milliseconds;
    return sum;
  }

  exterior(form: Form, start: ExteriorStart, goal: Goal): Ended {
    return this.resume(exteriorState(start, this.workspaceFor(form), this.guards.kept, this.psi), goal);
  }

  /** The limits are moved outwards by `width`, or else by a share of the tolerance. */
  interior(form: Form, start: InteriorStart, goal: Goal, width?: number): Ended {
    const relaxation = width ?? tuning.RELAXATION * Math.min(this.settings.tolerance, tuning.OPTIMAL_ERROR);
    return this.resume(new InteriorState(start, this.workspaceFor(form), this.guards.kept, relaxation), goal);
  }

  resume(state: State, goal: Goal): Ended {
    const { recorder, settings, incumbent, judge, functions } = this;
    state.resume();
    const elastic = state.program.form === "elastic";
    const monitor = elastic
      ? new FeasibilityMonitor(state, judge, incumbent, goal, goal.violation ?? 0)
      : new OptimalityMonitor(
          state,
          judge,
          incumbent,
          (this.divergence ??= new Divergence(state)),
          settings.tolerance,
          goal,
          goal.verdict,
        );
    let stop = recorder.limitBetweenPhases();
    if (!stop) {
      const matrix = this.matrixFor(state);
      if (matrix instanceof LimitedMemoryMatrix) matrix.beginPhase(monitor, recorder.deadline);
      const exterior = state instanceof ExteriorState;
      recorder.beginPhase(elastic ? "feasibility" : exterior ? "exterior" : "interior");
      stop = exterior
        ? iterateExterior(state, matrix, monitor, recorder, settings.curvature)
        : iterateInterior(state as InteriorState, matrix, monitor, recorder, goal);
    }
    if (elastic) functions.rowMultipliers.fill(0);
    else state.routines.unscaleMultipliers(state.workspace.state, functions.multipliers);
    const { user, objective } = state.point;
    const verdict = monitor.stationary || stop === "blind" ? monitor.verdict : undefined;
    return { stop, state, x: user.x.slice(), y: functions.rowMultipliers.slice(), objective, verdict };
  }

  private workspaceFor(form: Form): Workspace {
    return (this.workspaces[form] ??= new Workspace(this.functions, form));
  }

  private matrixFor({ workspace, scaling }: State): KktMatrix {
    for (const known of this.matrices)
      if (known.workspace === workspace && known.scaling === scaling) return known.matrix;
    const matrix = this.functions.products
      ? new LimitedMemoryMatrix(workspace, scaling, this.settings.memory)
      : new KktMatrix(workspace);
    this.matrices.push({ workspace, scaling, matrix });
    return matrix;
  }
}
