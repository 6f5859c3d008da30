/** A report from a long computation. Reports may come thousands of times a second: the host thins them. */
export interface Progress {
  /** What is running, as in "solve". */
  task: string;
  done: number;
  total?: number;
  /** A solve's merit and objective. */
  merit?: number;
  objective?: number;
}

/** What the library asks of the program around it. The kernel fills these in; plain Node needs none. */
export interface Host {
  progress?(report: Progress): void;
  /** Runs a long synchronous computation so that an interrupt can stop it, and clears its progress afterwards. */
  interruptible?<T>(compute: () => T): T;
  /** A signal that is aborted when the user interrupts the running cell. */
  signal?(): AbortSignal;
  /** Shows a value in mid-cell. */
  show?(value: unknown): void;
}

export const host: Host = {};

/** Wraps each entry point that can run for long. */
export function longRunning<T>(compute: () => T): T {
  return host.interruptible ? host.interruptible(compute) : compute();
}
