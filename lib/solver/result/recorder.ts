import { host } from "../../support/host.js";
import type { Stop } from "../monitor/monitor.js";
import type { Settings, SolveOptions } from "../options.js";
import type { StepKind } from "../newton/move.js";
import { Capture } from "./snapshot.js";
import type { IterationRecord, Phase } from "./solution.js";
import type { State } from "../newton/state.js";
import { Entry, type History } from "./trace-entry.js";

/** How many numbers a trace may hold for its iterations' states: 32 MB. */
const KEPT_NUMBERS = 4e6;

/** Writes the trace, tells the user's callback and the host of each entry, and keeps the limits. */
export class Recorder {
  readonly trace: Entry[] = [];
  private phase: Phase = "exterior";
  private attempt = "";
  private restarted = false;
  private keptNumbers = 0;
  private borrowed = false;
  private stopped = false;

  constructor(
    private readonly history: History,
    private readonly settings: Settings,
    readonly deadline: number,
    private readonly onIteration: SolveOptions["onIteration"],
  ) {}

  /** Names the row of the table of attempts that the next entries belong to. */
  beginAttempt(name: string, restarted = false): void {
    this.attempt = name;
    this.restarted = restarted;
  }

  beginPhase(phase: Phase): void {
    this.phase = phase === "exterior" && this.restarted ? "restart" : phase;
  }

  /** The limit, if any, that forbids a step from the next entry. */
  limitReached(): Stop | undefined {
    if (this.stopped) return "stopped";
    if (this.trace.length >= this.settings.maxIterations) return "iterations";
    return performance.now() >= this.deadline ? "time" : undefined;
  }

  /** The limit, if any, that forbids another phase. The move to its start counts as an iteration. */
  limitBetweenPhases(): Stop | undefined {
    const limit = this.trace.length === 0 ? undefined : this.limitReached();
    return limit === "iterations" && this.trace.length === this.settings.maxIterations ? undefined : limit;
  }

  /** Begins the entry of a linearised state. */
  begin(state: State, alpha: number): void {
    const { history, trace, phase, attempt } = this;
    const { merit, terms, equationK, mu: barrier, point, sides } = state;
    const iteration = trace.length;
    const { objective } = point.user;
    const governed = phase === "interior" ? sides.firstEquation : sides.firstKept;
    const k = governed === 0 && (sides.count > sides.firstEquation || state.k === Infinity) ? equationK : state.k;
    const record: IterationRecord = {
      iteration,
      objective,
      merit,
      terms,
      k,
      equationK,
      alpha,
      barrier,
      stepLength: NaN,
      kind: "end",
      phase,
      attempt,
      updated: false,
    };
    trace.push(new Entry(record, history));
    this.borrowed = this.keptNumbers > KEPT_NUMBERS;
    if (this.borrowed && !this.onIteration) return;
    const capture = new Capture(state, alpha);
    history.kept[iteration] = capture;
    this.keptNumbers += capture.size;
  }

  /** Completes the entry with the step taken from it. */
  complete(kind: StepKind, stepLength: number, updated: boolean): void {
    const entry = this.trace[this.trace.length - 1];
    entry.kind = kind;
    entry.stepLength = stepLength;
    entry.updated = updated;
    host.progress?.({ task: "solve", done: entry.iteration, merit: entry.merit, objective: entry.objective });
    if (this.onIteration?.(entry) === false) this.stopped = true;
    if (this.borrowed) this.history.kept[entry.iteration] = undefined;
  }

  /** Completes the last entry of a phase. */
  end(stop: Stop): Stop {
    this.complete("end", 0, false);
    return stop;
  }
}
