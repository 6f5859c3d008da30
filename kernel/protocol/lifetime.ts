const PARENT_POLL_MS = 200;

/** Kills a process, and the programs that it started if it leads their group, as a kernel does. */
export function killWithChildren(pid: number): void {
  for (const target of [-pid, pid]) {
    try {
      process.kill(target, "SIGKILL");
      return;
    } catch {
      // There is no such group, or the process has ended already.
    }
  }
}

export function killSelf(): void {
  killWithChildren(process.pid);
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** Ends the kernel when the program that started it has gone, however that ended. */
export function watchParent(): void {
  const parent = process.ppid;
  // Jupyter and the runner name themselves, in case they die before this line runs. On Windows it is not a process id.
  const launcher = (process.platform !== "win32" && Number(process.env.JPY_PARENT_PID)) || parent;
  setInterval(() => (process.ppid !== parent || !exists(launcher)) && killSelf(), PARENT_POLL_MS);
}
