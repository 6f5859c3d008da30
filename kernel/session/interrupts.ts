import { setMaxListeners } from "node:events";
import { Script } from "node:vm";
import type { Scheduler } from "../tslab/interpreter.js";

const POLL_MS = 25;
const COMPUTE = Symbol.for("epm.compute");
const callCompute = new Script(`globalThis[Symbol.for("${COMPUTE.description}")]()`, { filename: "node:epm" });

export class Interrupted extends Error {
  override name = "Interrupted";

  constructor() {
    super("The cell was stopped. Variables from earlier cells are kept.");
  }
}

interface SigintWatchdog {
  startSigintWatchdog(): void;
  /** Says whether a signal came that no script took. */
  stopSigintWatchdog(): boolean;
  watchdogHasPendingSigint(): boolean;
}

/**
 * Catches SIGINT, and returns a function that says whether one has come since its last call. Node removes a signal
 * listener for a moment on each side of a watched script, and a signal just then would kill the kernel. So, like
 * Node's REPL, we keep the watchdog itself running, where it can be reached.
 */
function catchSigint(): () => boolean {
  const watchdog = (process as { binding?(name: string): Partial<SigintWatchdog> }).binding?.("contextify");
  const { startSigintWatchdog: start, stopSigintWatchdog: stop, watchdogHasPendingSigint: pending } = watchdog ?? {};
  if (start && stop && pending) {
    start();
    return () => pending() && (start(), stop());
  }
  const signals: true[] = [];
  process.on("SIGINT", () => signals.push(true));
  return () => signals.splice(0).length > 0;
}

/** Runs an interrupted function's `finally` blocks, but gives no `catch` the chance to carry on. */
function finish(steps: Generator): void {
  try {
    steps.return(undefined);
  } catch {
    // It was stopped while computing, and cannot be entered again.
  }
}

/** Runs the user's code so that an interrupt stops it, whether it is computing or waiting. */
export class Interrupts implements Scheduler {
  private readonly takeSigint = catchSigint();
  private controller = new AbortController();
  private isWatching = false;

  /** `takeRequest` says whether an interrupt has come by message. */
  constructor(private readonly takeRequest: () => boolean) {
    setInterval(() => this.poll(), POLL_MS);
  }

  /** Aborted by the next interrupt. */
  get signal(): AbortSignal {
    const { signal } = this.controller;
    setMaxListeners(0, signal);
    return signal;
  }

  private poll(): void {
    if (this.takeSigint() || this.takeRequest()) this.controller.abort(new Interrupted());
  }

  /** Leaves behind any interrupt so far. */
  rearm(): void {
    this.poll();
    if (this.controller.signal.aborted) this.controller = new AbortController();
  }

  /** Lets a computation stop itself, which is the only way where there are no signals. */
  stopIfRequested(): void {
    if (!this.isWatching) return;
    this.poll();
    this.controller.signal.throwIfAborted();
  }

  run<T>(compute: () => T): T {
    // The check is made under watch, because the end of a watch forgets a signal from just before its start.
    const checked = () => (this.stopIfRequested(), compute());
    if (this.isWatching) return checked();
    Reflect.set(globalThis, COMPUTE, checked);
    this.isWatching = true;
    try {
      return callCompute.runInThisContext({ breakOnSigint: true, displayErrors: false });
    } catch (error) {
      if ((error as NodeJS.ErrnoException)?.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
      this.controller.abort(new Interrupted());
      throw this.controller.signal.reason;
    } finally {
      this.isWatching = false;
      Reflect.set(globalThis, COMPUTE, undefined);
    }
  }

  async runAsync(steps: Generator): Promise<unknown> {
    const { signal } = this.controller;
    let resume = () => steps.next();
    try {
      for (;;) {
        signal.throwIfAborted();
        const step = this.run(resume);
        if (step.done) return step.value;
        try {
          const value = await step.value;
          resume = () => steps.next(value);
        } catch (error) {
          resume = () => steps.throw(error);
        }
      }
    } catch (error) {
      if (signal.aborted) finish(steps);
      throw error;
    }
  }

  unlessInterrupted<T>(promise: T | Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal.reason);
      if (signal.aborted) abort();
      signal.addEventListener("abort", abort);
      Promise.resolve(promise)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener("abort", abort));
    });
  }
}
