import { afterEach, expect, it } from "vitest";
import { runBatch } from "../../../lib/analysis/batch/pool.js";
import { host, type Progress } from "../../../lib/support/host.js";

const file = new URL("unreliable-worker.js", import.meta.url);
const [CRASH, HANG] = [1, 2];

/** Only a job that hangs has a time limit, so a slow machine cannot make another overdue. */
const run = (fates: number[], options: object, limit = 0.3) =>
  runBatch(
    "test",
    ["unread.nl"],
    fates.map((fate) => ({ problem: 0, start: [fate], options: fate === HANG ? { timeLimit: limit } : {} })),
    options,
    { file, patience: (timeLimit) => timeLimit },
  );

afterEach(() => {
  delete host.progress;
  delete host.signal;
});

it.each([1, 2])("loses only the job that crashes or hangs its worker, with %d workers", async (workers) => {
  const trials = await run([CRASH, 10, HANG, 11, CRASH, CRASH, 12], { workers });
  expect(trials.map((trial) => trial.status).join(" ")).toBe("error optimal limit optimal error error optimal");
  expect(trials.map((trial) => trial.objective)).toEqual([NaN, 10, NaN, 11, NaN, NaN, 12]);
  expect(trials[0].message).toMatch(/worker.*code: 3/);
  expect(trials[2].message).toMatch(/past its time limit/);
});

it("reports each finished job", async () => {
  const reports: Progress[] = [];
  host.progress = (report) => reports.push(report);
  await run([10, 11, 12], { workers: 2 });
  expect(reports).toEqual([0, 1, 2, 3].map((done) => ({ task: "test", done, total: 3 })));
});

it.each(["the host", "the caller"])("stops a busy worker when %s aborts", async (who) => {
  const controller = new AbortController();
  host.progress = ({ done }) => done === 1 && setTimeout(() => controller.abort(new Error("enough")), 20);
  if (who === "the host") host.signal = () => controller.signal;
  const signal = who === "the caller" ? controller.signal : undefined;
  await expect(run([10, HANG, HANG], { workers: 1, signal }, Infinity)).rejects.toThrow("enough");
});
