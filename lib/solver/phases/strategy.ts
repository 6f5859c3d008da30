import type { Stop } from "../monitor/monitor.js";
import type { Functions } from "../problem/functions.js";
import { edgeBetween } from "../problem/start.js";
import type { Recorder } from "../result/recorder.js";
import { type ConstraintCountsFields, readConstraintCounts } from "../routines.js";
import { powersOfTwo } from "../scaling/scaling.js";
import { typicalSizes } from "../scaling/typical-sizes.js";
import type { Settings } from "../settings.js";
import * as tuning from "../tuning.js";
import { rangeOf } from "../verdict/certificates.js";
import { ATTEMPTS, type Situation } from "./attempts.js";
import { isLimit, type Method, Methods, type Start } from "./methods.js";
import type { Ended } from "./runner.js";

/** The stops that suggest that the constraints, and not the objective, are in the way; or that need a feasible point. */
const HOPELESS: readonly Stop[] = ["blocked", "stuck", "diverged", "endless"];

/** The patience of a run from a feasible point that an attempt has left behind. */
const FOLLOW_UP = { idle: tuning.BRIEF_IDLE, most: tuning.LATER_ITERATIONS };

/**
 * The methods to try, in order. Passive inequalities are nearly invisible to an exterior step, which crosses them and is
 * cut short, so the interior method goes first where there are many. Only the exterior method can use a warm start.
 */
export function orderOfMethods(settings: Settings, counts: ConstraintCountsFields): Method[] {
  const { method, barrier, warmStart, k } = settings;
  if (method !== "auto") return [method];
  const inequalities = counts.bounded + counts.inequalities;
  if (!barrier || inequalities + counts.equations === 0) return ["exterior"];
  const many = inequalities >= tuning.MANY_INEQUALITIES || counts.equations >= tuning.MANY_EQUATIONS;
  return many && !warmStart && k === undefined ? ["interior", "exterior"] : ["exterior", "interior"];
}

/** Goes down the table of attempts. After each, it follows up what that attempt has left open. */
export class Strategy {
  readonly notes: string[] = [];
  readonly methods: Methods;
  /** The kinks on which an attempt last ended. */
  kinks: string[] = [];
  /** The squared violation at which each descent has found a conflict. */
  private readonly conflicts: number[] = [];
  /** The points from which the violation was descended, and those where that ended, with their rows. */
  private readonly visited: { x: Float64Array; rows: Float64Array }[] = [];
  /** Whether the violation has been descended in the estimated units, and in the problem's own. */
  private readonly searched = new Set<boolean>();

  constructor(
    readonly functions: Functions,
    readonly settings: Settings,
    private readonly recorder: Recorder,
  ) {
    this.methods = new Methods(functions, settings, recorder);
  }

  /** Why the run ended, or undefined if it could not begin. What it has found is with the runner's incumbent. */
  run(): Stop | undefined {
    const { functions, settings, recorder, methods } = this;
    const { incumbent } = methods.runner;
    const start = this.firstStart();
    if (!start) return undefined;
    const counts = readConstraintCounts(functions.heap, functions.routines.countConstraints(functions.model));
    const situation: Situation = { methods, start, order: orderOfMethods(settings, counts) };

    let stop: Stop = "stuck";
    let kinked = 0;
    for (const attempt of ATTEMPTS[situation.order[0]]) {
      if ((attempt.restart && !settings.restarts) || (attempt.needs && !situation.order.includes(attempt.needs)))
        continue;
      recorder.beginAttempt(attempt.name, attempt.restart);
      let ended = attempt.run(situation);
      if (!ended) continue;
      situation.last = ended;
      if (ended.stop === "diverged") ended = this.confirmFall(ended);
      if (HOPELESS.includes(ended.stop)) ended = this.seekFeasibility(situation, ended);
      stop = ended.stop;
      incumbent.dropBeatenConflict();
      if (incumbent.solution) return this.returnToLowest(start);
      if (isLimit(stop) || (incumbent.fall && incumbent.hasFeasiblePoint)) break;
      // A local conflict must also outlast both methods, since they take different ways from the start.
      const triedAll = situation.order.every((method) => methods.tried.has(method));
      if (this.isInfeasible && (triedAll || incumbent.conflict!.evidence!.kind !== "least violation"))
        return "converged";
      // No method can finish on a kink, so attempts that keep ending on one would only do so again.
      const kinks = incumbent.hasFeasiblePoint ? [ended, incumbent.best].flatMap(({ x }) => methods.kinksAt(x)) : [];
      if (kinks.length === 0) continue;
      this.kinks = kinks;
      if (++kinked === tuning.STREAK) break;
    }
    // A local conflict counts only once it has survived the other starts.
    if (incumbent.conflict?.evidence!.kind === "least violation" && isLimit(stop)) incumbent.conflict = undefined;
    return stop;
  }

  /** A local conflict is believed once several descents have ended at the same one, and some work has gone into the search. */
  private get isInfeasible(): boolean {
    const { conflict, hasFeasiblePoint } = this.methods.runner.incumbent;
    if (!conflict || conflict.evidence!.kind !== "least violation") return conflict !== undefined;
    const { length } = this.conflicts;
    const agree = Math.max(...this.conflicts) <= (1 + tuning.NEAR_ZERO) * Math.min(...this.conflicts);
    const isSearched =
      length >= tuning.CONVINCING_CONFLICTS && this.recorder.trace.length >= tuning.CONVINCING_ITERATIONS;
    return !hasFeasiblePoint && agree && isSearched;
  }

  private firstStart(): Start | undefined {
    const { functions, settings, methods } = this;
    const { problem } = functions;
    const given = settings.warmStart?.x ?? problem.start;
    methods.runner.incumbent.offerStart(given);
    const { units } = methods;
    if (units && !problem.typical)
      this.notes.push("The variables differ greatly from 1 in size, and were rescaled inside the solver.");
    return methods.startAt(given, settings.warmStart ? 0 : tuning.MARGIN, units);
  }

  /** Iterates that run off along a curved constraint stay a little outside it, so the last one is made feasible. */
  private confirmFall(diverged: Ended): Ended {
    const { functions, methods } = this;
    const { divergence, incumbent } = methods.runner;
    if (!this.settings.feasibility || functions.quadratic || !divergence?.fallsSteadily) return diverged;
    const start = methods.startAt(diverged.x, 0, powersOfTwo(functions, typicalSizes(functions, diverged.x)));
    if (!start) return diverged;
    this.recorder.beginAttempt("feasibility", true);
    const restored = methods.descend(start);
    if (restored.stop !== "feasible" || !divergence.isConfirmedBy(restored.state)) return diverged;
    incumbent.fall = divergence.evidence;
    return { ...restored, stop: "endless" };
  }

  /** If no feasible point has been seen, minimises the violation alone, and goes on from a feasible point. */
  private seekFeasibility({ start, order }: Situation, failed: Ended): Ended {
    const { methods } = this;
    const { incumbent } = methods.runner;
    if (!this.settings.feasibility || incumbent.hasFeasiblePoint) return failed;
    this.recorder.beginAttempt("feasibility", true);
    const { scaling } = failed.state;
    // An attempt that has left the violation exactly as it was may have strayed onto a plateau, where no slope leads back.
    const ranOff = failed.stop === "diverged" || failed.stop === "endless";
    const strayed = ranOff || methods.violationAt(failed.x) === methods.violationAt(start.x);
    const found = this.searchAround(
      strayed ? { ...start, scaling } : methods.inside({ x: failed.x, scaling }, tuning.RESTORED_MARGIN),
    );
    if (found?.stop !== "feasible" || incumbent.fall) return found && isLimit(found.stop) ? found : failed;
    // An extreme factor was chosen for the gradients at the start, which say nothing of those at a feasible point.
    const units = scaling.rescaledVariables ? scaling.variables : undefined;
    const feasible =
      (scaling.extreme && methods.startAt(found.x, 0, units)) || methods.inside({ x: found.x, scaling }, 0);
    if (order[0] === "interior") return methods.interior(feasible, FOLLOW_UP);
    return methods.exterior({ ...feasible, k: tuning.FEASIBLE_K }, { ...FOLLOW_UP, shortSteps: tuning.SHORT_STEPS });
  }

  /** Descends the violation from a point, and from points around it. Returns a feasible point or a limit, if it meets one. */
  private searchAround(from: Start): Ended | undefined {
    const { methods, functions } = this;
    const { incumbent, judge } = methods.runner;
    const units = from.scaling.rescaledVariables;
    const radii = functions.linear ? [0] : this.searched.has(units) ? tuning.LATER_RADII : tuning.FIRST_RADII;
    this.searched.add(units);
    for (const radius of radii) {
      if (this.isInfeasible) break;
      const start = radius === 0 ? from : methods.perturbed(from, radius);
      if (!start) continue;
      let ended = methods.descend(start);
      const crossing = ended.stop !== "feasible" && !isLimit(ended.stop) && this.crossingFrom(start.x, ended.x);
      if (ended.stop === "converged") this.conflicts.push(ended.objective);
      if (crossing) ended = methods.descend({ x: crossing, scaling: from.scaling });
      if (ended.stop === "feasible" || isLimit(ended.stop)) return ended;
      const range = radius === 0 && rangeOf(functions);
      if (range) incumbent.conflict = { ...judge().measure(ended.x, ended.y, true)!, evidence: range };
      if (ended.stop !== "converged" && ended.stop !== "stuck") break;
    }
    return undefined;
  }

  /**
   * A row that has been seen on both sides of its limit meets it in between. If a descent has ended with just one row
   * violated, and that is such a row, this is the point.
   */
  private crossingFrom(start: Float64Array, end: Float64Array): Float64Array | undefined {
    const { functions, visited } = this;
    const { rowLower, rowUpper } = functions.problem;
    for (const x of [start, end]) visited.push({ x, rows: functions.sample(x)!.rows.slice() });
    const sideOf = (rows: Float64Array, i: number): number =>
      Math.sign(rows[i] - Math.min(rowUpper[i], Math.max(rowLower[i], rows[i])));
    const { rows } = visited[visited.length - 1];
    const misses = rows.map((value, i) => Math.max(rowLower[i] - value, value - rowUpper[i]));
    const worst = misses.reduce((most, miss) => Math.max(most, miss), 0);
    const [row, another] = [...misses.keys()].filter((i) => misses[i] > tuning.OPTIMAL_ERROR * worst);
    const other = another === undefined && visited.find((point) => sideOf(point.rows, row) !== sideOf(rows, row));
    const isAcross = (x: Float64Array) =>
      !!functions.sample(x) && sideOf(functions.probe.rows, row) !== sideOf(rows, row);
    return other ? edgeBetween(other.x, end, isAcross) : undefined;
  }

  /** After a minimum that is worse than a feasible point seen earlier, looks for a better one from that point. */
  private returnToLowest({ scaling }: Start): Stop {
    const { methods } = this;
    const { lowest, solution } = methods.runner.incumbent;
    const margin = tuning.CLEARLY_LOWER * (Math.abs(solution!.objective) + 1 / scaling.objective);
    if (lowest.objective < solution!.objective - margin && solution!.evidence!.kind !== "convex") {
      this.recorder.beginAttempt("lowest point", true);
      // A large k holds the run close to the feasible set, where 𝓛_k is the objective and so cannot let it rise.
      const from = { ...methods.inside({ x: lowest.x.slice(), scaling }, 0), k: tuning.FEASIBLE_K };
      methods.exterior({ ...from, mu: tuning.FEASIBLE_MU }, { ...FOLLOW_UP, shortSteps: tuning.SHORT_STEPS });
    }
    return "converged";
  }
}
