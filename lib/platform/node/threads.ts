import type { Piscina } from "piscina";
import type { Threads } from "../platform.js";

/** `folder` is that of the installed library. */
export function threadsFrom(folder: URL): Threads {
  const piscina = (): { Piscina: typeof Piscina; workerData: unknown } =>
    process.getBuiltinModule("node:module").createRequire(folder)("piscina");
  return {
    cores: () => process.getBuiltinModule("node:os").availableParallelism(),
    data: () => piscina().workerData,
    start(file, count, data) {
      const pool = new (piscina().Piscina)({
        filename: new URL(file, folder).href,
        minThreads: count,
        maxThreads: count,
        execArgv: [],
        workerData: data,
      });
      // A worker that fails while idle loses no job, and is replaced.
      pool.on("error", () => {});
      return { run: (job, signal) => pool.run(job, { signal }), destroy: () => pool.destroy() };
    },
  };
}
