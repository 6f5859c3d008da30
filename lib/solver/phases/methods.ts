import type { ExteriorStart } from "../exterior/start.js";
import type { InteriorStart } from "../interior/state.js";
import type { Settings } from "../settings.js";
import { type Guards, guardVariables, noGuards } from "../problem/domains.js";
import type { Functions } from "../problem/functions.js";
import type { Scaling } from "../problem/program.js";
import { enter, nearby } from "../problem/start.js";
import type { Recorder } from "../result/recorder.js";
import { chooseScaling, firstUnits, noScaling, powersOfTwo } from "../scaling/scaling.js";
import { typicalSizes } from "../scaling/typical-sizes.js";
import * as tuning from "../tuning.js";
import type { Stop } from "../monitor/monitor.js";
import { residualsAt } from "../verdict/residuals.js";
import { type Ended, type Goal, PhaseRunner } from "./runner.js";

export type Method = "exterior" | "interior";

/** The stops after which nothing more is tried. */
const FINAL: readonly Stop[] = ["converged", "endless", "iterations", "time", "stopped"];

/** The patience of a phase that works on the violation alone, or that follows up another. */
const BRIEF = { idle: tuning.BRIEF_IDLE, most: tuning.FEASIBILITY_ITERATIONS };

/** How far the limits are moved outwards to make an interior: by a little, and then by what an answer may violate. */
const WIDTHS = [tuning.NEAR_ZERO, tuning.OPTIMAL_ERROR];

const STALE: readonly Stop[] = ["misscaled", "outgrown", "blind"];

/** A point at which everything can be evaluated, with a scaling that suits it. */
export interface Start {
  x: Float64Array;
  scaling: Scaling;
}

/** The two methods as wholes, each made of as many phases as it needs, and the ways to make a start for them. */
export class Methods {
  readonly runner: PhaseRunner;
  /** The variables' sizes, as estimated at the start. */
  readonly typical: Float64Array;
  /** The units that the first attempt takes, unless it keeps the problem's own. */
  readonly units: Float64Array | undefined;
  /** The methods that have been run on the problem as a whole. */
  readonly tried = new Set<Method>();
  private readonly guards: Guards;
  private perturbations = 0;

  constructor(
    readonly functions: Functions,
    readonly settings: Settings,
    private readonly recorder: Recorder,
  ) {
    const { evaluator, problem } = functions;
    this.guards = settings.barrier ? guardVariables(functions, evaluator.domainVariables) : noGuards(functions);
    // An entry of a warm start that is tiny may be a computed 0, so a warm start can only raise a size.
    const warm = settings.warmStart?.x;
    const typical = typicalSizes(functions, problem.start);
    this.typical = warm ? typical.map((size, j) => Math.max(size, Math.abs(warm[j]))) : typical;
    this.units = settings.scaling ? firstUnits(functions, this.typical, warm ?? problem.start) : undefined;
    if (functions.products) Object.assign(functions.products, { typical: this.typical, deadline: recorder.deadline });
    // The verdict knows nothing of the run, so its sizes are those of a cold start.
    const cold = warm && settings.scaling ? firstUnits(functions, typical, problem.start) : this.units;
    const sizes = cold ?? noScaling(functions).variables;
    this.runner = new PhaseRunner(functions, settings, recorder, this.guards, sizes);
  }

  /** x moved inside its bounds, and scaled there: in the given units, or else in the problem's own. */
  startAt(x: ArrayLike<number>, margin: number, units: Float64Array | undefined): Start | undefined {
    const { functions } = this;
    const unscaled = noScaling(functions);
    const inside = enter(functions, x, units ?? unscaled.variables, this.guards, margin);
    return inside && { x: inside, scaling: this.settings.scaling ? chooseScaling(functions, inside, units) : unscaled };
  }

  /** x moved inside its bounds, with a scaling that is known. If it cannot be evaluated there, x itself. */
  inside({ x, scaling }: Start, margin: number): Start {
    return { x: enter(this.functions, x, scaling.variables, this.guards, margin) ?? x, scaling };
  }

  /** Each call gives another point, in the same order on every run. A negative radius reverses the last move. */
  perturbed({ x, scaling }: Start, radius: number): Start | undefined {
    const seed = radius > 0 ? ++this.perturbations : this.perturbations;
    const sample = nearby(this.functions, x, scaling.variables, radius, seed, this.guards.box);
    return sample && { x: sample.x.slice(), scaling };
  }

  /** The exterior method. It begins again from where it stands whenever its scaling goes stale. */
  exterior(start: ExteriorStart, goal: Goal): Ended {
    if (!goal.local) this.tried.add("exterior");
    const rescale = this.settings.scaling && this.settings.restarts;
    let ended = this.runner.exterior("plain", start, { ...goal, rescale });
    for (let count = 0; STALE.includes(ended.stop); count++) {
      const again = rescale && count < tuning.MOST_RESCALINGS;
      ended = this.runner.exterior("plain", this.rescaled(ended), { ...goal, verdict: ended.verdict, rescale: again });
    }
    return ended;
  }

  /** The interior method, with restoration whenever it is blocked, and the exterior method to finish. */
  interior(start: Start, goal: Goal, cautious = false): Ended {
    const { runner, settings } = this;
    this.tried.add("interior");
    const last = this.recorder.trace.length + (goal.most ?? Infinity);
    const inner = {
      ...goal,
      handover: tuning.NEARLY_OPTIMAL,
      rescale: settings.scaling && settings.restarts,
      mayGiveWay: settings.method === "auto",
    };
    let ended = runner.interior("plain", { ...this.strictlyInside(start, tuning.MARGIN), cautious }, inner);
    for (let count = 0; count < tuning.MOST_RESTORATIONS; count++) {
      let next: InteriorStart;
      inner.most = last - this.recorder.trace.length;
      if (ended.stop === "cramped") {
        const outside = this.withoutInterior(ended);
        if (FINAL.includes(outside.stop)) return outside;
        inner.mayGiveWay = false;
        ended = runner.resume(ended.state, inner);
        continue;
      }
      if (ended.stop === "blind") return this.exterior(this.rescaled(ended), { ...goal, verdict: ended.verdict });
      if (STALE.includes(ended.stop)) next = this.strictlyInside(this.rescaled(ended), tuning.RESTORED_MARGIN);
      else if (ended.stop === "blocked" && settings.feasibility) {
        const restored = this.restore(ended);
        if (restored.stop !== "feasible")
          return { ...restored, stop: isLimit(restored.stop) ? restored.stop : "blocked" };
        next = this.strictlyInside({ x: restored.x, scaling: ended.state.scaling }, tuning.RESTORED_MARGIN);
      } else break;
      ended = runner.interior("plain", { ...next, cautious, mu: Math.max(ended.state.mu, tuning.FIRST_MU) }, inner);
    }
    return ended.stop === "near" || ended.stop === "stuck" ? this.finish(ended, goal) : ended;
  }

  /** The exterior method on the violation alone. */
  descend(start: Start): Ended {
    return this.runner.exterior("elastic", { ...start, equationK: tuning.LARGE_K, mu: tuning.FEASIBLE_MU }, BRIEF);
  }

  violationAt(x: Float64Array): number {
    const sample = this.functions.sample(x);
    return sample ? residualsAt(this.functions, sample).violation : NaN;
  }

  /** The kinks that are near x, beside the way that each variable has come. */
  kinksAt(x: Float64Array): string[] {
    const { evaluator, problem } = this.functions;
    const way = x.reduce((most, value, j) => Math.max(most, Math.abs(value - problem.start[j]) / this.typical[j]), 0);
    const distances = this.typical.map((size) => tuning.NEARBY * Math.min(1, way) * size);
    return evaluator.kinks(x, distances);
  }

  /**
   * The exterior method takes over from the interior, with its multipliers. If it does not converge at once, as at a
   * degenerate solution, the interior method goes on from where it stood.
   */
  private finish(near: Ended, goal: Goal): Ended {
    const { runner } = this;
    const handOver = ({ x, y, state }: Ended): ExteriorStart => {
      const { scaling, equationK } = state;
      const weights = { k: tuning.HANDOVER_K, equationK, mu: tuning.LEAST_MU_SHARE * state.mu };
      return { ...this.inside({ x, scaling }, 0), y, boundY: state.boundMultipliers(), ...weights };
    };
    const brief = { idle: tuning.STREAK, shortSteps: tuning.FINISH_SHORT_STEPS, local: true };
    let handover = tuning.NEARLY_OPTIMAL;
    for (let count = 0; near.stop === "near" && count < tuning.MOST_HANDOVERS; count++) {
      const finished = this.exterior(handOver(near), { ...brief, verdict: near.verdict });
      if (FINAL.includes(finished.stop)) return finished;
      // The way on from a saddle is long, and a k that suits a finish would allow only tiny steps along it.
      if (finished.stop === "saddle")
        return this.exterior({ ...handOver(finished), k: tuning.FIRST_K, equationK: undefined }, goal);
      near = runner.resume(near.state, { ...goal, handover: (handover *= tuning.HANDOVER_TIGHTENING) });
      if (FINAL.includes(near.stop)) return near;
    }
    const last = { ...goal, most: tuning.LATER_ITERATIONS, verdict: near.verdict };
    return this.exterior({ ...handOver(near), k: tuning.WARM_K, equationK: undefined }, last);
  }

  /**
   * For a problem that seems to have no interior. The exterior method needs none. If it fails on curved rows, the limits are moved
   * outwards to make one, and back in two stages, and the exterior method finishes from there.
   */
  private withoutInterior(cramped: Ended): Ended {
    const from = ({ x }: Ended, margin: number): Start => this.inside({ x, scaling: cramped.state.scaling }, margin);
    const patience = { ...BRIEF, shortSteps: tuning.SHORT_STEPS };
    let ended = this.exterior({ ...from(cramped, 0), k: tuning.CRAMPED_K }, patience);
    if (FINAL.includes(ended.stop) || this.functions.linear) return ended;
    for (const width of WIDTHS) {
      const goal = { ...BRIEF, handover: Math.min(width, tuning.NEARLY_OPTIMAL) };
      ended = this.runner.interior("plain", { ...from(ended, width), margin: width, mu: width }, goal, width);
      if (ended.stop !== "near") return ended;
    }
    return this.exterior({ ...from(ended, 0), y: ended.y, k: tuning.WARM_K }, patience);
  }

  /** Restoration: the interior method on the violation alone, until that has fallen well below where it was blocked. */
  private restore({ x, state }: Ended): Ended {
    const start = this.strictlyInside({ x, scaling: state.scaling }, tuning.RESTORED_MARGIN);
    start.mu = Math.min(1, state.violation ** 2);
    const violation = 0.5 * (tuning.RESTORED_SHARE * state.violation) ** 2;
    return this.runner.interior("elastic", start, { ...BRIEF, violation });
  }

  private strictlyInside(start: Start, margin: number): InteriorStart {
    return { ...this.inside(start, margin), margin };
  }

  /** The start that follows a stale scaling. The run has come a long way, so only a verdict can vouch for its multipliers. */
  private rescaled({ stop, x, y, verdict, state: { scaling } }: Ended): ExteriorStart {
    const { functions } = this;
    const kept = scaling.rescaledVariables ? scaling.variables : undefined;
    const units = stop === "misscaled" ? kept : powersOfTwo(functions, typicalSizes(functions, x));
    return { ...(this.startAt(x, 0, units) ?? { x, scaling }), y: verdict && y };
  }
}

export function isLimit(stop: Stop): boolean {
  return stop === "iterations" || stop === "time" || stop === "stopped";
}
