import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished, vi } from "vitest";
import { callbackProblem, compare, gallery, performanceProfile, problem, toText } from "../../../lib/index.js";

const node = (path: string) => [process.execPath, fileURLToPath(new URL(path, import.meta.url))];
const epm = { command: node("../../../dist/cli/epm.cjs") };
const fake = (options: object, more = {}) => ({ command: node("fake-solver.js"), options, ...more });

/** The solution is (1, 1), where the dual is 2. */
const wedge = problem({ minimize: "x^2 + y^2", subjectTo: { edge: "x + y >= 2" } });
const RIGHT = { x: "1,1", duals: "2" };

const runsOf = async (p, settings, options = {}) => (await compare([p], settings, { workers: 2, ...options })).runs[0];

it("runs epm as a process, and gets what solve gets", async () => {
  const settings = { here: {}, there: epm, short: { ...epm, options: { max_iter: 1 } } };
  const { runs, summary } = await compare([gallery.hs071, gallery.parcel], settings, { workers: 2 });
  expect(runs.map((row) => row[1].objective)).toEqual([expect.closeTo(17.0140173, 6), expect.closeTo(3456, 4)]);
  for (const [here, there, short] of runs) {
    expect(there).toMatchObject({ status: "optimal", solved: true, best: true, iterations: here.iterations });
    expect(short).toMatchObject({ status: "limit", solved: false });
  }
  expect(summary.map(({ solver }) => solver)).toEqual(["solve", "outside", "outside"]);
});

it("quotes a value that holds a space or a quote, or nothing", async () => {
  const folder = mkdtempSync(join(tmpdir(), "epm-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [log, report] = [join(folder, 'my "own" log.txt'), join(folder, "words.json")];
  const echo = `fs.writeFileSync(${JSON.stringify(report)}, JSON.stringify(process.argv.slice(3)))`;
  const [run] = await runsOf(wedge, {
    there: { ...epm, options: { linear_solver: "a b", output_file: log, option_file_name: "" } },
    echo: { command: [process.execPath, "-e", echo], options: { a: "b c", d: "", e: 1e-3, f: '"g h"' } },
  });
  expect([run.solved, existsSync(log)]).toEqual([true, true]);
  expect(JSON.parse(readFileSync(report, "utf8"))).toEqual(['a="b c"', 'd=""', "e=0.001", 'f="g h"']);
});

it("believes no claim that fails the test", async () => {
  const comparison = await compare([wedge], {
    right: fake(RIGHT),
    withoutDuals: fake({ x: "1,1" }),
    infeasible: fake({ x: "0.9,0.9", duals: "1.8" }),
    astray: fake({ x: "1.5,0.5" }),
    wrongSign: fake({ x: "1,1", duals: "-2" }),
    notFinite: fake({ x: "nan,1" }),
    empty: fake({}),
    modest: fake({ ...RIGHT, code: 200 }),
  });
  const [runs] = comparison.runs;
  expect(runs.filter((run) => run.solved).map((run) => run.setting)).toEqual(["right", "withoutDuals"]);
  expect(runs[2]).toMatchObject({ status: "optimal", objective: 1.62, message: expect.stringContaining('"edge"') });
  expect(runs[7].status).toBe("infeasible");
  expect(comparison.summary[2]).toMatchObject({ claimed: 1, solved: 0 });
  expect(toText(comparison)).toContain("fails the test");
});

it("does not take a relaxed limit for a better optimum", async () => {
  const steep = problem({ minimize: "1000*(x - 1)", bounds: { x: [1, null] }, start: { x: 2 } });
  const runs = await runsOf(steep, { exact: fake({ x: "1" }), relaxed: fake({ x: "0.99999999" }) });
  expect(runs.map((run) => run.best)).toEqual([true, true]);
});

it("judges in any units, and to the tolerance asked for", async () => {
  const tiny = problem({ minimize: "(x - 1e-9)^2", start: { x: 5e-9 } });
  const runs = await runsOf(tiny, { right: fake({ x: "1e-9" }), double: fake({ x: "2e-9" }) });
  expect(runs.map((run) => run.solved)).toEqual([true, false]);
  const rough = { rough: fake({ x: "1.0002,0.9998", duals: "2" }) };
  expect((await runsOf(wedge, rough))[0].solved).toBe(false);
  expect((await runsOf(wedge, rough, { tolerance: 1e-3 }))[0].solved).toBe(true);
});

it("reads counts from Ipopt's summary, or by the user's patterns, and invents none", async () => {
  const log = [
    "Number of Iterations....: 8",
    "Number of objective function evaluations             = 12",
    "Number of objective gradient evaluations             = 9",
    "Number of Lagrangian Hessian evaluations             = 7",
  ].join("\n");
  const patterns = { iterations: /majors: (\d+)/g, seconds: /took (\S+)/ };
  const settings = { a: fake({ ...RIGHT, log }), b: fake({ ...RIGHT, log: "majors: 4, took 0.25" }, { patterns }) };
  const comparison = await compare([wedge, wedge], settings);
  const [a, b] = comparison.runs[1];
  expect(a).toMatchObject({ iterations: 8, evaluations: { functions: 12, gradients: 9, hessians: 7 } });
  expect(b).toMatchObject({ iterations: 4, seconds: 0.25, evaluations: { functions: NaN } });
  expect(performanceProfile(comparison).curves[0].ratios).toEqual([2, 2]);
  expect(() => performanceProfile(comparison, { cost: "evaluations" })).toThrow('"b" reported no count of evaluations');
});

it("loses only the run whose solver fails", async () => {
  const runs = await runsOf(wedge, {
    crash: fake({ act: "crash", log: "no licence" }),
    garble: fake({ act: "garble" }),
    hang: fake({ act: "hang" }, { timeLimit: 0.2 }),
    right: fake(RIGHT),
  });
  expect(runs.map((run) => run.status)).toEqual(["error", "error", "limit", "optimal"]);
  expect(runs[0].message).toMatch(/code 3.*no licence/);
  const [byCode] = await runsOf(callbackProblem({ minimize: (x) => x[0] ** 2, start: [1] }), { epm });
  expect(byCode).toMatchObject({ status: "error", message: expect.stringContaining("callbacks") });
});

it("leaves no process and no file when it is aborted", async () => {
  const folder = mkdtempSync(join(tmpdir(), "epm outside "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const report = join(folder, "report.json");
  const controller = new AbortController();
  const running = compare([wedge], { hang: fake({ act: "hang", report }) }, { signal: controller.signal });
  const { pid, path } = await vi.waitFor(() => JSON.parse(readFileSync(report, "utf8")), 60_000);
  controller.abort(new Error("enough"));
  await expect(running).rejects.toThrow("enough");
  expect(existsSync(dirname(path))).toBe(false);
  expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

it.each([
  [{ command: "no-such-solver" }, /setting "a".*no program "no-such-solver"/],
  [{ command: "no-such-solver -s" }, "give its arguments as a list"],
  [{ command: [] }, '"command" must name a program'],
  [{ ...epm, tol: 1e-9 }, 'Unknown key "tol"'],
  [{ ...epm, options: { tol: null } }, 'option "tol" must be a number or text'],
  [{ ...epm, patterns: { iterations: "its" } }, "must be a regular expression"],
])("refuses a bad outside solver before it runs anything (%#)", async (a, message) => {
  await expect(compare([wedge], { a })).rejects.toThrow(message);
});
