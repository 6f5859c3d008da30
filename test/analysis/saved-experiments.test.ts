import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as epm from "../../lib/index.js";
import { LIBRARY } from "../formats/full-disk.js";
import { scratchFolder } from "../formats/scratch.js";

const { basins, compare, compareMethods, gallery, loadRun, multistart, saveRun, sweep, toLatex, toText } = epm;
const file = scratchFolder();
const { disc, hs071 } = gallery;
const HERE = { workers: 0 };
const SMALL = [disc, hs071, gallery.hs043];

const bowl = () => epm.callbackProblem({ minimize: ([x, y]) => (x - 2) ** 2 + y ** 2, start: [0, 1] });
const halved = epm.method({ name: "halved", step: (math) => math`z + solve(N, rhs) / 2` });

describe("an experiment that is saved and loaded", () => {
  test.each(
    Object.entries({
      comparison: () => compare(SMALL, { solve: {}, sqp: "sqp" }, HERE),
      methods: () => compareMethods(disc, disc.z, { methods: ["epm", "nral", halved], digits: 30, linearSolves: 12 }),
      thetas: () => epm.compareTheta(disc, disc.z, { theta: [0.4, 0.5], digits: 30 }),
      multistart: () => multistart(gallery.himmelblau, { starts: 6, ...HERE }),
      "multistart of callbacks": () => multistart(bowl(), { starts: 3, ...HERE }),
      sweep: () => sweep(hs071, { parameter: "a", values: [20, 30, 1000] }),
      basins: () => basins(disc, disc.z, { points: 3 }),
    }),
  )("shows as it did, and is saved again unchanged: %s", async (_, make) => {
    const made = await make();
    saveRun(made, file("first.json"));
    const loaded = loadRun<typeof made>(file("first.json"));
    // Without its callbacks, a problem has no contours of the objective.
    const contours = loaded.kind === "multistart" && !loaded.problem.expressions ? "objective, optimum" : "optimum";
    expect(toText(loaded)).toBe(toText(made).replace(contours, "optimum"));
    saveRun(loaded, file("second.json"));
    expect(readFileSync(file("second.json"), "utf8")).toBe(readFileSync(file("first.json"), "utf8"));
  });

  test("keeps each solution of a sweep with its own parameter, and the best of a multistart with its start", async () => {
    saveRun(sweep(hs071, { parameter: "a", values: [20, 30] }), file("sweep.json"));
    const { solution } = loadRun<epm.Sweep>(file("sweep.json")).points[1];
    expect(solution!.x.reduce((product, x) => product * x)).toBeCloseTo(30, 5);
    expect(epm.replay(solution!).verdict).toBe("identical");
    saveRun(await multistart(gallery.camel, { starts: 5, ...HERE }), file("starts.json"));
    expect(epm.replay(loadRun<epm.Multistart>(file("starts.json")).best!).verdict).toBe("identical");
  });

  test("says what was code, and takes it again by name", () => {
    const path = file("code.json");
    expect(saveRun(compareMethods(disc, disc.z, { methods: ["epm", halved] }), path).notSaved).toHaveLength(1);
    const second = (options = {}) => loadRun<epm.MethodComparison>(path, options).runs[1].run;
    expect(() => epm.replay(second())).toThrow("give it again");
    expect(epm.replay(second({ method: halved })).verdict).toBe("identical");
    expect(() => second({ method: "sqp" })).toThrow("lacks no method of the name");
  });

  test("is refused if it is damaged, with the entry at fault", () => {
    const path = file("damaged.json");
    saveRun(basins(disc, disc.z, { points: 2, solve: false }), path);
    expect(() => epm.readProblem(path)).toThrow("open it with loadRun");
    const content = JSON.parse(readFileSync(path, "utf8"));
    content.result.pure.fates[1].pop();
    writeFileSync(path, JSON.stringify(content));
    expect(() => loadRun(path)).toThrow("result.pure.fates[1] should be an array of length 2");
  });

  test.each(["comparison", "sweep"])("opens from the first version of the format: %s", (kind) => {
    const loaded = loadRun<epm.Comparison | epm.Sweep>(`test/fixtures/saved/experiment-${kind}-1.json`);
    const objective = loaded.kind === "sweep" ? loaded.points[0].solution!.objective : loaded.runs[0][0].objective;
    expect(objective).toBeCloseTo(17.0140173, 6);
    expect(toText(loaded)).toContain("17.01");
  });
});

describe("a comparison", () => {
  test("that went through JSON does not take a missing count for 0", async () => {
    const made = await compare(SMALL, { solve: {}, sqp: "sqp" }, HERE);
    const copy = JSON.parse(JSON.stringify(made));
    expect(() => epm.performanceProfile(copy, { cost: "factorizations" })).toThrow("reported no count");
    expect(toText(copy)).toBe(toText(made));
  });

  test("gives its summary as LaTeX, and its runs only by index", async () => {
    const made = await compare(SMALL, { one: {}, two: "sqp" }, HERE);
    for (const latex of [toLatex(made), toLatex(made, { caption: "All." })]) {
      expect(latex).toContain("mean iterations");
      expect(latex).not.toContain("hs071");
    }
    expect(toLatex(made, { index: 0 })).toContain("hs071");
  });

  test("gives each of five curves a dash and a marker of its own", () => {
    const costs = Object.fromEntries([1, 2, 3, 4, 5].map((cost) => [`m${cost}`, [cost, 6 - cost]]));
    const curves = epm.figureOf(epm.performanceProfile(costs)).data.filter(({ showlegend }) => showlegend !== false);
    expect(new Set(curves.map(({ line }) => line.dash)).size).toBe(5);
    expect(new Set(curves.map(({ marker }) => marker.symbol)).size).toBe(5);
  });

  test("of methods states its budget, and gives a bound where that ran out", () => {
    const text = toText(compareMethods(disc, disc.z, { methods: ["epm", "damped"], linearSolves: 20 }));
    expect(text).toContain("at most 20 linear solves each");
    expect(text).toMatch(/damped.*> 20/);
    expect(text).not.toContain("not reached");
  });
});

describe("a comparison with a file", () => {
  const withoutTimes = ({ runs }: epm.Comparison) => runs.flat().map((run) => ({ ...run, seconds: 0, key: "" }));

  test("that is killed halfway goes on from there, and gives the runs of an unbroken one", async () => {
    const [path, names] = [file("killed.json"), ["hs006", "hs010", "hs021", "hs035", "hs043", "hs071"]];
    // The first method is slow enough for the file to be written, and hangs on the fourth problem if it is told to.
    const program = `import { compare, hockSchittkowski } from "${LIBRARY}";
      const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      const k = ({ s, merit, math, row }) => {
        if (s === 0 && row === 0) console.log(math.problem.name), sleep(math.problem.name === process.argv[2] ? 1e5 : 150);
        return 1 / Math.sqrt(merit);
      };
      const problems = ${JSON.stringify(names)}.map((name) => hockSchittkowski[name]);
      await compare(problems, { slow: { method: "epm", k, steps: 20 }, solve: {} }, { file: process.argv[1], workers: 0 });`;
    const run = async (path: string, hangAt = "none") => {
      const child = spawn(process.execPath, ["--input-type=module", "-e", program, path, hangAt]);
      let printed = "";
      child.stdout.on("data", (text) => (printed += text).includes(hangAt) && child.kill("SIGKILL"));
      const [code] = await once(child, "close");
      return { code, begun: printed.trim().split("\n") };
    };
    const unbroken = run(file("unbroken.json"));
    expect(await run(path, names[3])).toEqual({ code: null, begun: names.slice(0, 4) });
    const half = loadRun<epm.Comparison>(path);
    expect(half.problems.length).toBeGreaterThan(0);
    expect(half.problems.length + half.unfinished!).toBe(6);
    expect(toText(half)).toContain("was interrupted");

    const { code, begun } = await run(path);
    expect([code, (await unbroken).code]).toEqual([0, 0]);
    expect(begun.filter((name) => half.problems.includes(name))).toEqual([]);
    const [resumed, whole] = [path, file("unbroken.json")].map((one) => loadRun<epm.Comparison>(one));
    expect(resumed.problems).toEqual(names);
    expect(withoutTimes(resumed)).toEqual(withoutTimes(whole));
  });

  test("runs only what is new or changed, and keeps what it does not show", async () => {
    const options = { file: file("grown.json"), ...HERE };
    // No two runs take the same time, so an equal time shows a run that was not made again.
    const times = async (...args: [epm.Problem[], object]) =>
      (await compare(args[0], args[1] as never, options)).runs.map((row) => row.map(({ seconds }) => seconds));
    const [[first], [second]] = await times([disc, hs071], { a: "sqp" });
    const grown = await times([hs071, disc], { added: "epm", renamed: "sqp" });
    expect(grown.map((row) => row[1])).toEqual([second, first]);
    const changed = await times([disc, hs071.with({ parameters: { a: 30 } })], { a: { method: "sqp", steps: 50 } });
    expect(changed[0][0]).not.toBe(first);
    expect((await times([hs071.with({ parameters: { a: 30 } })], { a: "sqp" }))[0][0]).not.toBe(second);
    expect(await times([hs071, disc], { added: "epm", renamed: "sqp" })).toEqual(grown);
  });

  test("keeps the runs that ended before it was aborted", async () => {
    const [stop, path] = [new AbortController(), file("aborted.json")];
    const onIteration = () => void (existsSync(path) && ++calls > 12 && stop.abort());
    let calls = 0;
    const problems = [1, 2, 3, 4, 5, 6].map((a) => hs071.with({ parameters: { a: 20 + a } }));
    await expect(compare(problems, { a: { onIteration } }, { file: path, signal: stop.signal })).rejects.toThrow();
    const { problems: ended, unfinished } = loadRun<epm.Comparison>(path);
    expect([ended.length > 0, ended.length + unfinished!]).toEqual([true, 6]);
  });

  test("never writes over another file", async () => {
    const path = file("other.json");
    saveRun(epm.solve(disc), path);
    await expect(compare([disc], undefined, { file: path })).rejects.toThrow("give another path");
    expect(loadRun(path).status).toBe("optimal");
  });
});
