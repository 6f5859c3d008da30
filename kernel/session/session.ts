import { StringDecoder } from "node:string_decoder";
import { host } from "../../lib/support/host.js";
import type { Content } from "../protocol/wire.js";
import { Interpreter, redirectTslabDisplay } from "../tslab/interpreter.js";
import { CellOutput } from "./cell-output.js";
import { Interrupted } from "./interrupts.js";
import type { Interrupts } from "./interrupts.js";
import { LiveProgress } from "./progress.js";
import { cellLabel, failureOf, plainTraceback } from "./traceback.js";
import type { Failure } from "./traceback.js";

const PRELUDE = 'import * as epm from "epm-lab"; import { show } from "epm-lab";';

export interface CellRequest {
  id: string;
  code: string;
  executionCount: number;
  publish(type: string, content: Content): void;
}

/** The state of the user's work, and the running of each cell from its code to its last output. */
export class Session {
  readonly interpreter: Interpreter;
  /** The latest cell's. It also takes what timers and callbacks print after that cell has ended. */
  private output = new CellOutput("start", () => {});
  private progress = new LiveProgress(() => {});

  private constructor(private readonly interrupts: Interrupts) {
    this.interpreter = new Interpreter(interrupts);
  }

  static async start(interrupts: Interrupts): Promise<Session> {
    const session = new Session(interrupts);
    await session.interpreter.run(PRELUDE, "prelude");
    session.serveLibrary();
    session.captureProcess();
    return session;
  }

  private serveLibrary(): void {
    host.show = (value) => this.output.show(value);
    host.signal = () => this.interrupts.signal;
    host.interruptible = (compute) => this.progress.during(() => this.interrupts.run(compute));
    host.progress = (report) => {
      this.interrupts.stopIfRequested();
      this.progress.report(report);
    };
    redirectTslabDisplay((content, isUpdate) =>
      this.output.send(isUpdate ? "update_display_data" : "display_data", content),
    );
  }

  private captureProcess(): void {
    for (const name of ["stdout", "stderr"] as const) {
      const decoder = new StringDecoder();
      // Outputs must not depend on whether Jupyter was started at a terminal.
      process[name].isTTY = false;
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
        this.output.write(name, typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)));
        const done = rest.at(-1);
        if (typeof done === "function") process.nextTick(done);
        return true;
      };
    }
    const report = (error: unknown) => {
      if (!(error instanceof Interrupted)) this.output.write("stderr", plainTraceback(error, this.interpreter));
    };
    process.on("uncaughtException", report).on("unhandledRejection", report);
    // The cell's own frame must survive below those of the library.
    Error.stackTraceLimit = 60;
  }

  /** Runs a cell and publishes all that it shows. Resolves to its failure, if it has one. */
  async execute({ id, code, executionCount, publish }: CellRequest): Promise<Failure | undefined> {
    const { interpreter, interrupts } = this;
    const output = (this.output = new CellOutput(id, publish));
    this.progress = new LiveProgress((bundle) => output.setStatusLine(bundle));
    let failure: Failure | undefined;
    const fail = (error: unknown) => {
      failure ??= failureOf(error, interpreter);
      interrupts.rearm();
    };
    try {
      const value = await interpreter.run(code, cellLabel(executionCount));
      output.removeStatusLine();
      if (value !== undefined) interrupts.run(() => output.show(value, executionCount));
    } catch (error) {
      fail(error);
    }
    output.removeStatusLine();
    // Node reports a rejection that nothing handles on the next turn, and it belongs with this cell.
    await new Promise(setImmediate);
    await interrupts.unlessInterrupted(output.flushed()).catch((error) => {
      fail(error);
      output.skipPending();
    });
    if (failure) output.send("error", failure);
    return failure;
  }
}
