import { continuedPsi, type Psi } from "../method/psi.js";
import { type Guards, guardVariables, noGuards } from "./domains.js";
import type { Functions, Sample } from "./functions.js";
import { Incumbent } from "./incumbent.js";
import { runPhase } from "./iteration.js";
import { Judge, type Verdict } from "./judge.js";
import { NewtonStep } from "./newton-step.js";
import { OPTIMAL_ERROR } from "./optimality.js";
import type { Settings } from "./options.js";
import type { Recorder } from "./recorder.js";
import { chooseScaling, noScaling, type Scaling } from "./scaling.js";
import type { Phase } from "./solution.js";
import { initialState, MARGIN, type Plan } from "./stage.js";
import { evaluablePoint, inside, nearby } from "./start.js";
import type { State } from "./state.js";
import { T } from "./tune.js";

const FINAL: Verdict[] = ["converged", "levelled", "unbounded", "iterations", "time", "stopped"];

export class Strategy {
  readonly incumbent: Incumbent;
  readonly notes: string[] = [];
  factorMilliseconds = 0;
  factorisations = 0;
  leastViolating?: State;
  verdicts: string[] = [];
  private readonly psi: Psi;
  private guards: Guards;
  private units: Float64Array;
  private state!: State;
  private scaling!: Scaling;

  constructor(
    private readonly functions: Functions,
    private readonly settings: Settings,
    private readonly recorder: Recorder,
  ) {
    this.psi = continuedPsi(settings.psi);
    this.incumbent = new Incumbent(functions);
    this.guards = settings.barrier
      ? guardVariables(functions, functions.evaluator.domainVariables)
      : noGuards(functions);
    this.units = new Float64Array(functions.problem.n).fill(1);
  }

  run(): Verdict | "unevaluable" | "infeasible" {
    const { functions, settings, guards } = this;
    const { warmStart } = settings;
    const start = this.enter(warmStart?.x ?? functions.problem.start, warmStart ? 0 : MARGIN);
    if (!start) return "unevaluable";
    const scaling = (this.scaling = settings.scaling
      ? chooseScaling(functions, start, this.units)
      : noScaling(functions));
    const y =
      warmStart &&
      Float64Array.from(warmStart.duals ?? new Float64Array(functions.problem.m), (dual) => functions.sign * dual);
    const plan: Plan = { form: "plain", scaling, guards, start, k: settings.k ?? T.k0 ?? 1000 };
    let verdict = T.barrierFirst
      ? this.phase("barrier", { ...plan, form: "slack" }, T.patience ?? 150)
      : this.phase("exterior", { ...plan, y }, T.patience ?? 150);
    if (T.noRescue) return verdict;
    const rescues = [
      () =>
        settings.barrier &&
        this.phase("barrier", { ...plan, form: "slack", start: this.enter(start.x, MARGIN) ?? start }, 300),
      () => settings.restarts && this.phase("restart", { ...plan, k: 1e6 }, 300),
      () => settings.restarts && this.phase("restart", { ...plan, k: 10, scaling: noScaling(functions) }, 3000),
    ];
    let infeasible = 0;
    for (const rescue of [...rescues, () => false as const]) {
      if (
        !FINAL.includes(verdict) &&
        settings.feasibility &&
        this.incumbent.best.infeasibility > OPTIMAL_ERROR &&
        verdict !== "slow"
      ) {
        verdict = this.seekFeasibility();
        if (verdict === "feasible")
          verdict = this.phase(
            "restart",
            { ...plan, start: this.enter(this.state.point.user.x, 0) ?? start, k: 1e5 },
            150,
          );
        else if (verdict === "converged" || verdict === "levelled") {
          verdict = "blocked";
          if (++infeasible >= 2 || this.state.program.linear) break;
        }
      }
      if (FINAL.includes(verdict)) break;
      verdict = rescue() || verdict;
    }
    return infeasible > 0 && this.incumbent.best.infeasibility > OPTIMAL_ERROR ? "infeasible" : verdict;
  }

  private seekFeasibility(): Verdict {
    const { scaling, guards, functions } = this;
    const start = this.enter(this.incumbent.best.x, 1e-4);
    if (!start) return "stuck";
    const plan: Plan = { form: "elastic", scaling, guards, start, k: 1000, mu: 1e-4 };
    let verdict = this.phase("feasibility", plan, 100);
    if ((verdict === "converged" || verdict === "levelled") && !this.state.program.linear) {
      const first = this.state;
      const moved = nearby(functions, first.point.user.x, this.units, 0.3, 2, guards.box);
      if (moved) verdict = this.phase("feasibility", { ...plan, start: moved }, 100);
      if (first.point.objective < this.state.point.objective) this.leastViolating = first;
    }
    if (verdict === "converged" || verdict === "levelled")
      if (!this.leastViolating || this.state.point.objective < this.leastViolating.point.objective)
        this.leastViolating = this.state;
    return verdict;
  }

  private enter(x: ArrayLike<number>, margin: number): Sample | undefined {
    const { functions, guards, units } = this;
    const { lower, upper } = guards.box;
    const moved = Float64Array.from(x);
    for (let j = 0; j < moved.length; j++) {
      const strict = guards.kept[j] === 1 && !(moved[j] > lower[j] && moved[j] < upper[j]);
      moved[j] = inside(moved[j], lower[j], upper[j], strict ? Math.max(margin, 1e-8) : margin, units[j]);
    }
    return functions.sample(moved) ?? evaluablePoint(functions, moved, units, guards.box);
  }

  private phase(name: Phase, plan: Plan, patience: number): Verdict {
    const { recorder, settings } = this;
    if (recorder.trace.length > 0 && !recorder.open) return recorder.limitReached()!;
    const state = (this.state = initialState(this.functions, this.psi, plan));
    const step = new NewtonStep(state);
    const judge = new Judge(state.program, this.incumbent, settings.tolerance, patience);
    recorder.phase = name;
    const verdict = runPhase(state, step, judge, recorder, settings.curvature);
    this.factorMilliseconds += step.matrix.milliseconds;
    this.factorisations += step.matrix.factorisations;
    this.verdicts.push(`${name[0]}:${verdict}@${recorder.trace.length - 1}${step.matrix.pivoting ? "p" : ""}`);
    if (plan.form !== "elastic" && (verdict === "converged" || verdict === "unbounded")) this.incumbent.keepLatest();
    return verdict;
  }
}
