import { continuedPsi, type Psi } from "../method/psi.js";
import type { Functions } from "./functions.js";
import { Incumbent } from "./incumbent.js";
import { Iteration } from "./iteration.js";
import { Judge, type Patience, type Verdict } from "./judge.js";
import { KktMatrix } from "./kkt-matrix.js";
import { NewtonStep } from "./newton-step.js";
import type { Settings } from "./options.js";
import type { Program } from "./program.js";
import type { Recorder } from "./recorder.js";
import type { Phase } from "./solution.js";
import { initialState, type Plan } from "./stage.js";
import type { State } from "./state.js";

/** A phase that has ended, and could be resumed. */
export interface Ended {
  verdict: Verdict;
  state: State;
}

/** Runs the phases of one solve, which share a trace, the best point, and each program's ordering. */
export class Phases {
  readonly incumbent: Incumbent;
  /** A point outside a function's domain, if some phase kept meeting such points. */
  outside: Float64Array | undefined = undefined;
  private readonly psi: Psi;
  private readonly matrices = new Map<Program, KktMatrix>();

  constructor(
    functions: Functions,
    private readonly settings: Settings,
    private readonly recorder: Recorder,
  ) {
    this.psi = continuedPsi(settings.psi);
    this.incumbent = new Incumbent(functions);
  }

  get factorMilliseconds(): number {
    let sum = 0;
    for (const matrix of this.matrices.values()) sum += matrix.milliseconds;
    return sum;
  }

  begin(name: Phase, plan: Plan, patience: Patience): Ended {
    return this.resume(name, initialState(plan, this.psi), patience);
  }

  resume(name: Phase, state: State, patience: Patience): Ended {
    const { recorder, settings, incumbent } = this;
    const { program } = state;
    const limit = recorder.limitBetweenPhases();
    if (limit) return { verdict: limit, state };
    const matrix = this.matrices.get(program) ?? new KktMatrix(program);
    this.matrices.set(program, matrix);
    // A loose tolerance must not loosen the verdict of infeasible.
    const tolerance = program.form === "elastic" ? 1e-8 : settings.tolerance;
    const judge = new Judge(program, incumbent, tolerance, patience);
    const iteration = new Iteration(state, new NewtonStep(state, matrix), judge, settings.curvature);
    recorder.phase = name;
    const verdict = iteration.run(recorder);
    if (iteration.search.domainFailures >= 5) this.outside = iteration.search.outside;
    if (program.form !== "elastic" && (verdict === "converged" || verdict === "unbounded")) incumbent.keepLatest();
    return { verdict, state };
  }
}
