// Runs a notebook's cells in the sandbox, one piece of work after another. It knows no element.
import { fromBase64 } from "../../../lib/support/bytes.js";
import { helpTopic } from "../../notebook/help.js";
import { hasTag, type Output } from "../../notebook/types.js";
import type { CellText, Ending, TableRequest } from "../messages.js";
import { isBlocked, type LiveCell, type Verdict } from "./cell.js";
import type { LiveNotebook, Observer } from "./notebook.js";
import { Recording } from "./recording.js";
import { Sandbox, Stopped } from "./sandbox.js";
import { unchecked, verdictOn } from "./verdicts.js";

const STOPPED = "The cell was stopped. That clears the variables, so the earlier cells will run again when needed.";

export interface RunObserver extends Pick<Observer, "cellChanged" | "outputsChanged"> {
  /** What a running cell has shown so far. It is asked for only when there is time to draw it. */
  cellProgressed(cell: LiveCell, outputs: () => Output[]): void;
  busyChanged(isBusy: boolean): void;
}

/** How a run of several cells ended: well, or at the cell that failed or was stopped. */
export type Outcome = { kind: "done" } | { kind: "failed" | "stopped"; cell?: LiveCell };

const tagged = ({ saved }: LiveCell, tag: string): boolean => saved !== undefined && hasTag(saved, tag);
export const isPassedOver = (cell: LiveCell): boolean => tagged(cell, "skip-execution") || isBlocked(cell);

/** A cell can make its worker say anything. */
const stringsIn = (list: unknown): string[] => (Array.isArray(list) ? list.map(String) : []);

function filesIn({ written }: Ending): Map<string, Uint8Array> {
  try {
    return new Map(Object.entries(written ?? {}).map(([path, content]) => [path, fromBase64(content)]));
  } catch {
    return new Map();
  }
}

export class Runner {
  private sandbox: Sandbox | undefined;
  private executionCount = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private jobs = 0;
  /** Counts the presses of Stop, each of which cancels the jobs that were waiting. */
  private stops = 0;

  constructor(
    private readonly notebook: LiveNotebook,
    private readonly observer: RunObserver,
  ) {}

  get isBusy(): boolean {
    return this.jobs > 0;
  }

  /** Starts the worker, which runs no cell by itself, so that the first cell need not wait for it. */
  prepare(): Sandbox {
    if (!this.sandbox || this.sandbox.isStopped) {
      this.sandbox = new Sandbox();
      this.executionCount = 0;
      for (const path of this.notebook.files.keys()) this.fileChanged(path);
    }
    return this.sandbox;
  }

  fileChanged(path: string): void {
    this.sandbox?.setFile(path, this.notebook.files.get(path)?.bytes);
  }

  /** Runs a cell, after those above it that it needs, so that it sees what a run from the top would give it. */
  run(cell: LiveCell): Promise<Outcome> {
    if (!cell.activity) this.setActivity(cell, "waiting");
    return this.enqueue(() => this.runFor(cell, "run"));
  }

  /** Runs every cell, with no variable left from before. */
  runAll(): Promise<Outcome> {
    return this.enqueue(() => this.runAfresh());
  }

  /** Runs every cell afresh, and compares each with its saved outputs by the rules of `epm check`. */
  check(): Promise<Outcome> {
    return this.enqueue(async () => {
      for (const cell of this.notebook.codeCells) this.setVerdict(cell, undefined);
      const outcome = await this.runAfresh((cell, failed) => this.setVerdict(cell, verdictOn(cell, failed)));
      for (const cell of this.notebook.codeCells)
        if (!cell.verdict) this.setVerdict(cell, unchecked(cell, isPassedOver(cell)));
      return outcome;
    });
  }

  /**
   * Computes a display at the settings that `next` gives, for as long as it gives any. Settings that were replaced
   * while the worker was busy are never asked for, and nothing is computed until `show` has taken the last outputs.
   */
  move(
    cell: LiveCell,
    display: number,
    next: () => number[] | undefined,
    show: (outputs: Output[]) => Promise<void>,
  ): Promise<Outcome> {
    return this.enqueue(async () => {
      const outcome = await this.runFor(cell, "use");
      const [sandbox, cells] = [this.sandbox!, this.textsUpTo(cell)];
      for (let settings; outcome.kind === "done" && (settings = next());) {
        const recording = new Recording();
        await sandbox.perform({ kind: "move", cells, display, settings }, (sent) => recording.add(sent));
        await show(recording.outputs());
      }
      return outcome;
    });
  }

  /** One table of an output as a file's text, if the present worker made that output. It waits for the work in hand. */
  async table(request: TableRequest): Promise<string | undefined> {
    await this.queue;
    const ending = await this.sandbox?.perform({ kind: "export", ...request }).catch(() => undefined);
    return typeof ending?.text === "string" ? ending.text : undefined;
  }

  /** The names of the variables that a cell sees, or of a value's properties, if the worker is free to say. */
  async namesAt(cell: LiveCell, path: string[]): Promise<string[]> {
    if (this.isBusy || !this.sandbox) return [];
    const late = new Promise<undefined>((resolve) => setTimeout(resolve, 300));
    const asked = this.sandbox.perform({ kind: "complete", cells: this.textsUpTo(cell), path });
    return stringsIn((await Promise.race([asked.catch(() => undefined), late]))?.names);
  }

  stop(): void {
    this.stops++;
    this.sandbox?.stop(STOPPED);
  }

  /** A cell, and those above it that a run from the top would run. */
  private textsUpTo(last: LiveCell): CellText[] {
    const cells = this.notebook.codeCells.slice(0, this.notebook.numberOf(last));
    return cells.flatMap((cell, at) => {
      const source = helpTopic(cell.source) ? "" : cell.source.trimEnd();
      const text = { id: cell.id, number: at + 1, source, mayFail: tagged(cell, "raises-exception") };
      return cell === last || !isPassedOver(cell) ? text : [];
    });
  }

  private setActivity(cell: LiveCell, activity: LiveCell["activity"]): void {
    cell.activity = activity;
    this.observer.cellChanged(cell);
  }

  private setVerdict(cell: LiveCell, verdict: Verdict | undefined): void {
    cell.verdict = verdict;
    this.observer.cellChanged(cell);
  }

  private enqueue(job: () => Promise<Outcome>): Promise<Outcome> {
    const { stops } = this;
    if (this.jobs++ === 0) this.observer.busyChanged(true);
    const stopped = (error?: unknown): Outcome => {
      if (error !== undefined && !(error instanceof Stopped)) throw error;
      return { kind: "stopped" };
    };
    const outcome = this.queue
      .then(() => (stops === this.stops ? job() : stopped()))
      .catch(stopped)
      .finally(() => {
        if (--this.jobs > 0) return;
        for (const cell of this.notebook.cells) if (cell.activity) this.setActivity(cell, undefined);
        this.observer.busyChanged(false);
      });
    this.queue = outcome.catch(() => {});
    return outcome;
  }

  /** Runs what the worker says is needed. Code may be edited meanwhile, and the plan is then made again. */
  private async runFor(cell: LiveCell, purpose: "run" | "use"): Promise<Outcome> {
    const cells = this.textsUpTo(cell);
    if (cells.length === 0) return { kind: "stopped" };
    const planned = async () => (await this.prepare().perform({ kind: "plan", cells, purpose })).plan;
    const { stops } = this;
    // A worker that cannot start must say so at the cell, which running it does.
    let plan = await planned().catch((error) => (stops === this.stops ? [cell.id] : Promise.reject(error)));
    if (!plan) {
      this.sandbox!.stop(STOPPED);
      plan = await planned();
    }
    const toRun = this.notebook.codeCells.filter(({ id }) => stringsIn(plan).includes(id));
    const isOutdated = () => JSON.stringify(this.textsUpTo(cell)) !== JSON.stringify(cells);
    const outcome = await this.runCells(toRun, { keepsControls: purpose === "use", isOutdated });
    return outcome ?? this.runFor(cell, purpose);
  }

  private async runAfresh(afterEach?: (cell: LiveCell, failed: boolean) => void): Promise<Outcome> {
    if (this.executionCount > 0) this.sandbox?.stop(STOPPED);
    const toRun = () => this.notebook.codeCells.filter((cell) => !isPassedOver(cell));
    const done = new Set<LiveCell>();
    // If a cell that has run is edited, the later ones would no longer see it, so the run starts again.
    const isOutdated = () => [...done].some((cell) => cell.isStale || !this.notebook.cells.includes(cell));
    const noting = (cell: LiveCell, failed: boolean) => (done.add(cell), afterEach?.(cell, failed));
    return (await this.runCells(toRun(), { afterEach: noting, isOutdated })) ?? this.runAfresh(afterEach);
  }

  /** Gives no outcome if it breaks off because the list of cells `isOutdated`. */
  private async runCells(
    cells: LiveCell[],
    { keepsControls = false, afterEach, isOutdated }: RunOptions,
  ): Promise<Outcome | undefined> {
    for (const cell of cells) this.setActivity(cell, "waiting");
    for (const cell of cells) {
      if (isOutdated()) return undefined;
      if (!this.notebook.cells.includes(cell)) continue;
      const ending = await this.runCell(cell, keepsControls);
      if (ending !== "stopped") afterEach?.(cell, ending === "failed");
      if (ending !== "done") return { kind: ending, cell };
    }
    return { kind: "done" };
  }

  private async runCell(cell: LiveCell, keepsControls: boolean): Promise<Outcome["kind"]> {
    cell.runs++;
    const [sandbox, history, recording] = [this.prepare(), this.notebook.historyOf(cell), new Recording()];
    const executionCount = cell.source.trim() === "" ? null : ++this.executionCount;
    const finish = () => {
      cell.outputs = recording.outputs();
      this.observer.outputsChanged(cell, keepsControls);
    };
    cell.verdict = undefined;
    this.setActivity(cell, "running");
    let ending: Ending | undefined;
    try {
      const task = { kind: "run", cells: this.textsUpTo(cell), executionCount: executionCount ?? 0 } as const;
      ending = await sandbox.perform(task, (published) => {
        recording.add(published);
        if (cell.activity === "running") this.observer.cellProgressed(cell, () => recording.outputs());
        else finish();
      });
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      recording.add([["error", { ename: "Interrupted", evalue: error.message, traceback: [error.message] }]]);
    }
    const [read, written] = [stringsIn(ending?.read), filesIn(ending ?? {})];
    const hasFailed = Boolean(ending?.failed) && !tagged(cell, "raises-exception");
    Object.assign(cell, { executionCount, read, written, hasFailed, shownFor: history });
    this.notebook.markStale();
    this.setActivity(cell, undefined);
    finish();
    return !ending ? "stopped" : hasFailed ? "failed" : "done";
  }
}

interface RunOptions {
  /** The cells run only to let a control move. */
  keepsControls?: boolean;
  afterEach?(cell: LiveCell, failed: boolean): void;
  isOutdated(): boolean;
}
