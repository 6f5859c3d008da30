import { type Guards, guardSatisfied, guardVariables, noGuards } from "./domains.js";
import type { Ending } from "./ending.js";
import type { Functions } from "./functions.js";
import type { Patience, Verdict } from "./judge.js";
import { OPTIMAL_ERROR } from "./optimality.js";
import type { Settings } from "./options.js";
import type { Ended, Phases } from "./phases.js";
import { chooseScaling, estimateUnits, looksBadlyScaled, noScaling } from "./scaling.js";
import type { Phase } from "./solution.js";
import type { Plan } from "./stage.js";
import { enter, feasibleEdge, MARGIN, nearby } from "./start.js";

const FINAL: readonly Verdict[] = ["converged", "levelled", "unbounded", "iterations", "time", "stopped"];
const HOPELESS: readonly Verdict[] = ["blocked", "stuck", "diverged"];
const FIRST_K = 1e3;
/** Near a solution a large k does no harm, and each step gains the more for it. */
const WARM_K = 1e6;
/** A run can swing for ever between a tail and a wall, each of which makes the other's scaling stale. */
const MOST_RESCALINGS = 16;

/** The order of the phases: the exterior method, and after a failure each of our rescues in turn. */
export class Strategy {
  readonly notes: string[] = [];
  /** The lowest stationary point of the violation that a feasibility phase has found. */
  leastViolating: Ended | undefined = undefined;
  private readonly guards: Guards;
  private readonly inequalities: number;
  private units: Float64Array;
  private searches = 0;
  /** How many times the feasibility phase has run from every one of its starts, and found no feasible point. */
  private testedRounds = 0;
  /** The highest stationary value of the violation that those runs have found. */
  private highestViolation = 0;

  constructor(
    private readonly functions: Functions,
    private readonly settings: Settings,
    private readonly phases: Phases,
  ) {
    const { problem, evaluator, routines, model } = functions;
    this.guards = settings.barrier ? guardVariables(functions, evaluator.domainVariables) : noGuards(functions);
    this.inequalities = routines.countInequalities(model);
    this.units = new Float64Array(problem.n).fill(1);
  }

  run(): Ending {
    const { functions, settings, phases, inequalities } = this;
    const plan = this.firstPlan();
    if (!plan) return "unevaluable";
    // A slow run is cut short only for a rescue, and without constraints every rescue would take the same steps.
    const rescuable =
      (settings.barrier && inequalities > 0) || (settings.restarts && inequalities + functions.problem.m > 0);
    const idle = !rescuable ? Infinity : 100;
    const shortSteps = !settings.barrier || inequalities === 0 ? Infinity : inequalities >= 20 ? 10 : 30;
    // Units guessed at a far start can be wrong, and the rescues try without them.
    const most = settings.restarts && plan.scaling.rescaledVariables ? 300 : Infinity;
    const first = this.rescaling("exterior", { ...plan, ...this.warmMultipliers() }, { idle, shortSteps, most });
    if (FINAL.includes(first.verdict)) return first.verdict;

    const { best } = phases.incumbent;
    const rescues = this.rescues(plan, first);
    let ended = first;
    for (;;) {
      if (HOPELESS.includes(ended.verdict)) ended = this.restoreFeasibility(plan, ended);
      // With linear constraints the violation is convex, so a stationary point of it is final.
      if (FINAL.includes(ended.verdict) || (this.leastViolating && functions.linear)) break;
      // Nor is there more to find if the runs from every start have ended at one value.
      const least = this.leastViolating?.objective ?? NaN;
      if (this.testedRounds >= 2 && this.highestViolation <= 1.001 * least && best.infeasibility > OPTIMAL_ERROR) break;
      if (best.error <= OPTIMAL_ERROR && ended.verdict !== "crawling") break;
      const next = rescues.next();
      if (next.done) break;
      ended = next.value;
    }
    // A run that was cut short has not tested its stationary point against the perturbations and restarts.
    const tested = functions.linear || !FINAL.includes(ended.verdict) || this.testedRounds >= 2;
    return this.leastViolating && tested && best.infeasibility > OPTIMAL_ERROR ? "infeasible" : ended.verdict;
  }

  /** Runs a phase, and begins it again from where it stands whenever its scaling goes stale. */
  private rescaling(name: Phase, plan: Plan, patience: Patience): Ended {
    const { functions, settings, phases } = this;
    for (let rescalings = 0; ; rescalings++) {
      const { scaling } = plan;
      const ended = phases.begin(name, plan, { ...patience, rescale: settings.restarts && scaling.extreme });
      if (ended.verdict !== "misscaled") return ended;
      if (rescalings === MOST_RESCALINGS) return { ...ended, verdict: "stuck" };
      const start = this.enter(ended.x, 0) ?? plan.start;
      const fresh = chooseScaling(functions, start, scaling.rescaledVariables ? scaling.variables : undefined);
      plan = { form: "plain", scaling: fresh, guards: plan.guards, start, k: FIRST_K };
      name = "restart";
    }
  }

  private firstPlan(): Plan | undefined {
    const { functions, settings, guards } = this;
    const given = settings.warmStart?.x ?? functions.problem.start;
    const margin = settings.warmStart ? 0 : MARGIN;
    let start = this.enter(given, margin);
    if (!start) return undefined;
    let units: Float64Array | undefined;
    // Without constraints Newton's method does not depend on the units.
    const wanted = settings.scaling && this.inequalities + functions.problem.m > 0;
    // Moving inside the bounds by a wrong unit distorts what the units are estimated from, so the estimate is repeated.
    for (let round = 0; wanted && round < 3 && (units || looksBadlyScaled(functions, start)); round++) {
      units = units ? (estimateUnits(functions, start, 1, 1) ?? units) : estimateUnits(functions, start, 1e4, 0.2);
      if (!units) break;
      this.units = units;
      start = this.enter(given, margin) ?? start;
    }
    if (units) this.notes.push("The variables differ greatly from 1 in size, and were rescaled inside the solver.");
    const scaling = settings.scaling ? chooseScaling(functions, start, units) : noScaling(functions);
    return { form: "plain", scaling, guards, start, k: settings.k ?? FIRST_K, equationK: settings.k };
  }

  private warmMultipliers(): Partial<Plan> {
    const { sign, problem } = this.functions;
    const { duals, boundDuals } = this.settings.warmStart ?? {};
    if (!duals && !boundDuals) return {};
    const minimised = (given: ArrayLike<number>): Float64Array => Float64Array.from(given, (dual) => sign * dual);
    const y = minimised(duals ?? new Float64Array(problem.m));
    return { y, boundY: boundDuals && minimised(boundDuals), k: this.settings.k ?? WARM_K };
  }

  /** Runs the rescues that apply, one for each call of `next`. */
  private *rescues(plan: Plan, first: Ended): Generator<Ended> {
    const { functions, settings, phases, inequalities } = this;
    const restart = (changes: Partial<Plan>): Ended =>
      this.rescaling("restart", { ...plan, ...changes }, { idle: 150, most: 300 });
    const unfinished = first.verdict === "crawling" || first.verdict === "slow";
    const constrained = inequalities + functions.problem.m > 0;
    if (settings.restarts && plan.scaling.rescaledVariables)
      yield restart({ scaling: chooseScaling(functions, plan.start, undefined) });
    if (settings.barrier && inequalities > 0) {
      const guarded = { ...plan, guards: guardSatisfied(functions, plan.start) };
      if (phases.outside) yield phases.begin("barrier", guarded, { idle: 50 });
      yield this.barrier(plan, unfinished ? first.x : plan.start);
    }
    if (unfinished) yield phases.resume("exterior", first.state, { idle: 100, most: 300 });
    if (settings.restarts) {
      if (settings.barrier && inequalities > 0 && unfinished) yield this.barrier(plan, plan.start);
      if (functions.problem.m > 0) yield restart({ k: 1e5, equationK: 1e12 });
      if (constrained) yield restart({ k: 10, equationK: 10, scaling: noScaling(functions) });
      const units =
        settings.scaling && !plan.scaling.rescaledVariables ? estimateUnits(functions, plan.start, 4, 1) : undefined;
      if (units) yield restart({ scaling: chooseScaling(functions, plan.start, units) });
      for (const radius of [0.3, 3]) yield restart({ start: this.near(plan.start, radius) ?? plan.start });
      const refitted = constrained && settings.scaling ? this.planAtEdge(plan) : undefined;
      if (refitted) yield restart({ ...refitted, k: 1e5 });
      if (refitted && settings.barrier && inequalities > 0) yield this.barrier(refitted, refitted.start);
    }
    if (unfinished) yield phases.resume("exterior", first.state, { idle: Infinity });
  }

  /**
   * A plan that starts where the way from the start to the best point turns feasible. The gradients there can be far
   * more like the solution's than those at either end, as on an exponential.
   */
  private planAtEdge(plan: Plan): Plan | undefined {
    const { best } = this.phases.incumbent;
    if (!(best.infeasibility <= OPTIMAL_ERROR)) return undefined;
    const start = this.enter(feasibleEdge(this.functions, plan.start, best.x), 0);
    return start && { ...plan, start, scaling: chooseScaling(this.functions, start, undefined) };
  }

  /** A classical barrier on every inequality. Near the solution it hands over to the exterior method. */
  private barrier(plan: Plan, from: Float64Array): Ended {
    const { functions, phases } = this;
    const everything = { kept: new Uint8Array(from.length).fill(1), box: functions.problem };
    const start = enter(functions, from, this.units, everything, MARGIN) ?? plan.start;
    const barrier = phases.begin(
      "barrier",
      { ...plan, form: "slack", start },
      { idle: 200, most: 1000, handover: 1e-6 },
    );
    if (barrier.verdict !== "near") return barrier;

    const y = phases.incumbent.latest.y.slice();
    const near = {
      start: this.enter(barrier.x, 0) ?? start,
      y,
      k: WARM_K,
      equationK: Math.max(1e8, barrier.state.equationK),
    };
    const exterior = phases.begin("exterior", { ...plan, ...near }, { idle: 4, shortSteps: 2 });
    return FINAL.includes(exterior.verdict) ? exterior : phases.resume("barrier", barrier.state, { idle: 100 });
  }

  /** Minimises the violation alone, and goes on from a feasible point. A stationary point must survive a perturbation. */
  private restoreFeasibility(plan: Plan, failed: Ended): Ended {
    const { functions, phases, guards } = this;
    if (!this.settings.feasibility || phases.incumbent.best.infeasibility <= OPTIMAL_ERROR) return failed;
    const from = (failed.verdict !== "diverged" && this.enter(failed.x, 1e-4)) || plan.start;
    const radii = functions.linear ? [0] : this.searches === 0 ? [0, 0.3, 3, -3, 30, -30] : [0, 3, -3];
    for (const radius of radii) {
      const start = radius === 0 ? from : this.near(from, radius);
      if (!start) continue;
      const ended = phases.begin(
        "feasibility",
        { form: "elastic", scaling: plan.scaling, guards, start, k: FIRST_K, equationK: 1e8, mu: 1e-4 },
        { idle: 40, most: 150 },
      );
      const { verdict, x, objective } = ended;
      if (verdict === "feasible") {
        const feasible = this.enter(x, 0) ?? start;
        return this.rescaling("restart", { ...plan, start: feasible, k: 1e5 }, { idle: 50, most: 300, shortSteps: 12 });
      }
      if (verdict === "converged" || verdict === "levelled") {
        this.highestViolation = Math.max(this.highestViolation, objective);
        if (objective < (this.leastViolating?.objective ?? Infinity)) this.leastViolating = ended;
      } else if (FINAL.includes(verdict)) return ended;
      else if (radius === 0) return failed;
    }
    this.testedRounds++;
    return failed;
  }

  private enter(x: ArrayLike<number>, margin: number): Float64Array | undefined {
    return enter(this.functions, x, this.units, this.guards, margin);
  }

  /** Each call gives another point, in the same order on every run. A negative radius reverses the last move. */
  private near(x: Float64Array, radius: number): Float64Array | undefined {
    const seed = radius > 0 ? ++this.searches : this.searches;
    return nearby(this.functions, x, this.units, radius, seed, this.guards.box)?.x.slice();
  }
}
