// The worker's counterpart of the kernel's session: it runs cells and moves controls, and publishes what they show.
import type { Interactive } from "../../../lib/display/controls/interactive.js";
import { platform } from "../../../lib/platform/index.js";
import { toBase64 } from "../../../lib/support/bytes.js";
import { host } from "../../../lib/support/host.js";
import { CellOutput, type Viewer } from "../../session/cell-output.js";
import { PRELUDE } from "../../session/prelude.js";
import { LiveProgress } from "../../session/progress.js";
import { type CellText, type Ending, MOST_OUTPUTS, type Published, type Task } from "../messages.js";
import { Estate, type Holdings } from "./estate.js";
import { Interpreter } from "./interpreter.js";
import { Runs } from "./runs.js";
import { Tables } from "./tables.js";
import { usageOf } from "./usage.js";

export type Publish = (...published: Published) => void;

export class Session {
  readonly estate = new Estate();
  readonly interpreter = new Interpreter(this.estate.now);
  private readonly runs = new Runs<Holdings>();
  private readonly tables = new Tables();
  /** The latest task's. It also takes what timers and callbacks print after that has ended. */
  output: CellOutput = this.outputTo(() => {});
  private progress = new LiveProgress(() => {});
  /** The displays with controls that each cell showed when it last ran. */
  private readonly interactives = new Map<string, Interactive[]>();
  /** The latest task's cells, by whose numbers a traceback names them. */
  private cells: CellText[] = [];
  private tasks = 0;
  private shown = 0;

  static async start(): Promise<Session> {
    const session = new Session();
    const { estate, interpreter } = session;
    platform.files = estate.files;
    await interpreter.run({ id: "", source: PRELUDE });
    Object.assign(estate.given.variables, estate.now.variables);
    // The page would leave the rest out, and an endless loop must not fill the memory with them.
    host.show = (value) => void (session.shown++ <= MOST_OUTPUTS && session.output.show(value));
    host.interruptible = (compute) => session.progress.during(compute);
    host.progress = (report) => session.progress.report(report);
    // The cell's own frame must survive below those of the library.
    Error.stackTraceLimit = 60;
    return session;
  }

  /** Gives one of the page's files new content, or takes it away. */
  setFile(path: string, bytes: Uint8Array | undefined): void {
    this.estate.given.files[path] = bytes;
    this.runs.fileChanged(path);
    if (bytes && /\.[cm]?[jt]s$/.test(path))
      this.runs.scriptsKeepState ||= usageOf(platform.decodeUtf8(bytes)).changes.some(({ isLate }) => isLate);
  }

  /** Prints an error that nothing caught. */
  report(error: unknown): void {
    this.output.write("stderr", this.tracebackOf(error));
  }

  async perform(task: Task, publish: Publish): Promise<Ending> {
    if (task.kind === "export") return { text: this.tables.textOf(task) };
    const { cells } = task;
    if (task.kind === "plan") return { plan: this.runs.plan(cells, task.purpose) };
    this.cells = cells;
    this.estate.restore(this.runs.legacies(task.kind === "run" ? cells.slice(0, -1) : cells));
    if (task.kind === "complete") return { names: this.interpreter.namesAt(task.path) };
    if (task.kind === "run") return this.run(cells, task.executionCount, publish);
    this.runs.move(cells);
    return this.showing(this.outputTo(publish), async (output) => {
      const shown = await this.interactives.get(cells.at(-1)!.id)![task.display].shownAt(task.settings);
      output.removeStatusLine();
      for (const value of shown) output.show(value);
    });
  }

  private async run(cells: CellText[], executionCount: number, publish: Publish): Promise<Ending> {
    const [cell, run] = [cells.at(-1)!, this.runs.begin(cells)];
    const interactives: Interactive[] = [];
    let declared: string[] = [];
    this.interactives.set(cell.id, interactives);
    this.estate.read = run.read;
    const connect = (interactive: Interactive) => (interactives.push(interactive), {});
    const { failed } = await this.showing(this.outputTo(publish, connect), async (output) => {
      const { value, names } = await this.interpreter.run(cell);
      declared = names;
      output.removeStatusLine();
      if (value !== undefined) output.show(value, executionCount);
    });
    const legacy = this.estate.legacy(declared);
    if (!failed || cell.mayFail) run.legacy = legacy;
    const written = Object.entries(legacy.files).map(([path, bytes]) => [path, toBase64(bytes!)]);
    return { failed, read: [...run.read], written: Object.fromEntries(written) };
  }

  private tracebackOf(error: unknown): string {
    return `${this.interpreter.failureOf(error, this.cells).traceback.join("\n")}\n`;
  }

  private outputTo(publish: Publish, connect?: Viewer["connect"]): CellOutput {
    const viewer = { needsStillPictures: false, traceback: (error: unknown) => this.tracebackOf(error), connect };
    return new CellOutput(String(this.tasks), (type, content) => publish(type, this.tables.named(content)), viewer);
  }

  private async showing(output: CellOutput, work: (output: CellOutput) => Promise<void>): Promise<Ending> {
    this.tasks++;
    this.shown = 0;
    this.output = output;
    this.progress = new LiveProgress((bundle) => output.setStatusLine(bundle));
    try {
      await work(output);
      return {};
    } catch (error) {
      output.removeStatusLine();
      output.send("error", this.interpreter.failureOf(error, this.cells));
      return { failed: true };
    }
  }
}
