import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { jsonText, parseJson } from "../../lib/formats/json.js";
import * as epm from "../../lib/index.js";
import {
  callbackProblem,
  gallery,
  InputError,
  iterate,
  loadRun,
  problem,
  replay,
  type Run,
  saveRun,
  solve,
  toText,
} from "../../lib/index.js";
import { recordOf } from "../../lib/solver/record.js";
import { scratchFolder } from "../formats/scratch.js";

const file = scratchFolder();
const path = file("run.json");
const { disc, hs071 } = gallery;
const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/saved/${name}`, import.meta.url));

/** Changes the saved file in place. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
function tamper(change: (content: any) => unknown): string {
  const content = parseJson(readFileSync(path, "utf8"), path);
  change(content);
  return file("changed.json", jsonText(content));
}

describe("a saved solution", () => {
  it.each<[string, () => epm.Solution]>([
    ["optimal", () => solve(hs071, { psi: { formula: "t/(1 + t)", pole: -1 }, tolerance: 1e-10 })],
    ["interior", () => solve(hs071, { method: "interior" })],
    ["indexed", () => solve(gallery.control(6).with({ parameters: { w: 2 } }))],
    ["warm-started", () => solve(disc.with({ parameters: { a: 2.1 } }), { warmStart: solve(disc) })],
    ["infeasible", () => solve(problem({ minimize: "x", subjectTo: ["x^2 + y^2 <= 1", "x + y >= 3"] }))],
    ["unbounded", () => solve(problem({ minimize: "-x", subjectTo: ["y >= x^2"] }))],
    ["unevaluable", () => solve(problem({ minimize: "log(-1 - x^2)" }))],
    ["stopped", () => solve(hs071, { onIteration: ({ iteration }) => iteration < 2 })],
    ["out of time", () => solve(hs071, { timeLimit: 0 })],
  ])("comes back whole, shows as it did, and replays: %s", (_, make) => {
    const original = make();
    saveRun(original, path);
    expect(() => JSON.parse(readFileSync(path, "utf8"))).not.toThrow();
    const loaded = loadRun(path);
    expect(recordOf(loaded)).toEqual(recordOf(original));
    expect(toText(loaded)).toBe(toText(original));
    if (original.trace.length > 0) expect(toText(loaded.trace[0].N)).toBe(toText(original.trace[0].N));
    expect(replay(loaded).verdict).toBe("identical");
  });

  it("is replayed to the same iteration if the clock stopped it at an acceptable point", () => {
    const near = solve(hs071, { tolerance: 1e-7 });
    const cut = solve(hs071, { tolerance: 1e-300, warmStart: near, timeLimit: 0 });
    expect([cut.status, cut.iterations]).toEqual(["acceptable", 0]);
    expect(replay(cut).verdict).toBe("identical");
  });

  it("is replayed whole wherever maxIterations ended it, even between two phases", () => {
    const apart = epm.problem({ minimize: "x", subjectTo: ["x^2 + y^2 <= 1", "x*y >= 1"], start: { x: 2, y: 0.7 } });
    for (let maxIterations = 0; maxIterations < 40; maxIterations++)
      expect(replay(solve(apart, { maxIterations })).verdict, `after ${maxIterations}`).toBe("identical");
  });

  it("works in every display and analysis", () => {
    const original = solve(disc);
    saveRun(original, path);
    const loaded = loadRun(path);
    const { plotMerit, plotTerms, plotPath, iterationTable, player, certificate, sensitivity } = epm;
    for (const display of [plotMerit, plotTerms, plotPath, iterationTable, player, certificate, sensitivity])
      expect(toText(display(loaded))).toBe(toText(display(original)));
    expect(epm.figureOf(plotPath(loaded))).toEqual(epm.figureOf(plotPath(original)));
  });

  it("is a warm start, and holds a problem", () => {
    const cold = solve(hs071);
    saveRun(cold, path);
    expect(solve(epm.readProblem(path), { warmStart: loadRun(path) }).iterations).toBeLessThan(cold.iterations / 2);
  });

  it("keeps its seed and the versions it was computed with, also when it is saved again", () => {
    saveRun(solve(disc), path, { seed: 7 });
    const { version } = JSON.parse(readFileSync("package.json", "utf8"));
    expect(loadRun(path).saved).toMatchObject({
      seed: 7,
      versions: { "epm-lab": version, node: process.versions.node },
    });
    saveRun(loadRun(tamper((content) => (content.computedWith.node = "18.0.0"))), path);
    expect(loadRun(path).saved).toMatchObject({ seed: 7, versions: { node: "18.0.0" } });
  });

  it("finds a state that was not kept by replaying, unless the replay goes another way", () => {
    const { trace } = loadRun<epm.Solution>(tamper(() => {}));
    const without = (merit: number) =>
      loadRun<epm.Solution>(
        tamper((content) => {
          content.result.snapshots[2] = null;
          content.result.trace[2].merit = merit;
        }),
      );
    expect(without(trace[2].merit).trace[2].x).toEqual(trace[2].x);
    expect(() => without(2 * trace[2].merit).trace[2].x).toThrow("does not pass through it");
  });

  it("says where a replay differs", () => {
    saveRun(solve(disc), path);
    const nudged = replay(loadRun(tamper((content) => (content.result.trace[2].merit *= 1 + 1e-15))));
    expect(nudged).toMatchObject({ verdict: "equivalent", firstDifference: 2 });
    const other = replay(loadRun(tamper((content) => (content.problem.formulas.parameters.a = 3))));
    expect(other).toMatchObject({ verdict: "different", firstDifference: 0 });
    expect(toText(other)).toContain("parts from the original at iteration 0, and ends at another point");
  });
});

describe("a saved run of the paper's methods", () => {
  it.each<[string, () => Run<epm.Real>]>([
    ["iterate", () => iterate(hs071, hs071.z, { psi: "chks" })],
    ["400 digits", () => iterate(disc, disc.z, { steps: 14, digits: 400, theta: "0.5" })],
    ["at a pole", () => iterate(disc, { x: [3, 3], lambda: [1, 1], nu: [] }, { k: 10 })],
    ["nral", () => epm.nral(disc, disc.z, { k: 50, steps: 4 })],
    ["newtonNR", () => epm.newtonNR(disc, disc.z, { digits: 30, steps: 3 })],
    ["activeSetNewton", () => epm.activeSetNewton(disc, disc.z)],
  ])("comes back whole, shows as it did, and replays: %s", (_, make) => {
    const original = make();
    saveRun(original, path);
    const loaded = loadRun<Run<epm.Real>>(path);
    expect({ ...loaded, problem: undefined, saved: undefined }).toEqual({ ...original, problem: undefined });
    expect(toText(loaded)).toBe(toText(original));
    expect(replay(loaded).verdict).toBe("identical");
  });

  it("notices a change in the hundredth digit", () => {
    saveRun(iterate(disc, disc.z, { steps: 3, digits: 120 }), path);
    const flip = (text: string) => text.slice(0, 100) + ((Number(text[100]) + 1) % 10) + text.slice(101);
    const changed = tamper(({ result: { iterates } }) => (iterates[2].z.x[0] = flip(iterates[2].z.x[0])));
    expect(replay(loadRun<Run<string>>(changed))).toMatchObject({ verdict: "equivalent", firstDifference: 2 });
  });
});

describe("code", () => {
  const spec: epm.CallbackSpec = {
    minimize: ([x, y], { a }) => (x - a) ** 2 + y ** 2,
    constraints: ([x, y]) => [x + y],
    constraintBounds: [[null, 1]],
    start: [0, 0],
    parameters: { a: 2 },
  };

  it("in a problem is said to be missing, and can be given again", () => {
    const original = solve(callbackProblem(spec).with({ parameters: { a: 3 }, start: [1, 1] }));
    expect(toText(saveRun(original, path))).toContain("The problem's callbacks are code, and were not saved");
    const bare = loadRun(path);
    expect(bare.values).toEqual(original.values);
    expect(toText(bare)).toContain("loadRun(path, { problem })");
    for (const display of [epm.plotMerit, epm.iterationTable])
      expect(toText(display(bare))).toBe(toText(display(original)));
    expect(() => replay(bare)).toThrow("give them again");
    expect(() => epm.readProblem(path)).toThrow("given by callbacks");
    expect(replay(loadRun(path, { problem: callbackProblem(spec) })).verdict).toBe("identical");
    expect(() => loadRun(path, { problem: callbackProblem({ ...spec, constraintBounds: [[null, 2]] }) })).toThrow(
      `differs from the saved one in "rowUpper"`,
    );
  });

  it("in ψ is said to be missing, and can be given again", () => {
    const psi = { ...epm.psiOf("hyperbolic"), name: "mine" };
    for (const original of [solve(disc, { psi }), iterate(disc, disc.z, { psi })]) {
      expect(saveRun(original, path).notSaved).toEqual([expect.stringContaining("The functions of ψ are code")]);
      expect(toText(loadRun(path))).toContain("loadRun(path, { psi })");
      expect(() => replay(loadRun(path))).toThrow("The functions of ψ are code");
      expect(replay(loadRun(path, { psi })).verdict).toBe("identical");
    }
  });
});

describe("the format", () => {
  // These files were written by the first release. They must open in every later one, so never write them again.
  it("of version 1 still opens", () => {
    const solution = loadRun(fixture("solution-1.json"));
    expect(solution.values.x1).toBeCloseTo(2 / Math.sqrt(5), 7);
    expect(solution.trace.at(-1)!.N.rows).toBe(4);
    expect(toText(solution)).toMatch(/optimal/i);
    expect(replay(solution).verdict).not.toBe("different");
    const run = loadRun<Run<string>>(fixture("run-1.json"));
    expect(run.z.x[0]).toMatch(/^0\.8944271909999158785636694674/);
    expect(replay(run).verdict).not.toBe("different");
  });

  // The expected figures were computed by release 0.1.0 from the runs that it saved.
  const expected: Record<string, { status: string; x: number[]; sumsOfN: number[] }> = JSON.parse(
    readFileSync(fixture("expected-1.json"), "utf8"),
  );

  it.each(Object.entries(expected))(
    "of version 1 gives every N_k, also when it is saved again: %s",
    (name, { status, x, sumsOfN }) => {
      saveRun(loadRun(fixture(name)), path);
      for (const run of [loadRun(fixture(name)), loadRun(path)]) {
        expect([run.status, run.x, run.digits]).toEqual([status, x, undefined]);
        const sums = run.trace.map(({ N }) =>
          N.to2DArray()
            .flat()
            .reduce((sum, entry) => sum + Math.abs(entry), 0),
        );
        expect(sums.map((sum, s) => sum / sumsOfN[s])).toEqual(sumsOfN.map(() => expect.closeTo(1, 9)));
      }
    },
  );

  it("of version 1 shows its barrier phase", () => {
    const run = loadRun(fixture("solution-barrier-1.json"));
    expect(toText(run)).toMatch(/\d+ barrier/);
    expect(toText(run.trace)).toContain("The barrier phase is a rescue of release 0.1.0");
  });

  it("of version 1 says which states were never stored, and has the rest", () => {
    const whole = loadRun(fixture("solution-hs071-1.json"));
    file("run.json", readFileSync(fixture("solution-hs071-1.json")));
    const cut = loadRun(tamper(({ result }) => result.snapshots.fill(null, 3)));
    saveRun(cut, path);
    for (const run of [cut, loadRun(path)]) {
      expect([toText(run), toText(run.trace), run.trace[2].z]).toEqual([
        toText(whole),
        toText(whole.trace),
        whole.trace[2].z,
      ]);
      expect(() => run.trace[3].N).toThrow("iteration 3 were never stored: release 0.1.0 kept those of 3 of");
    }
  });

  it("of version 2 still opens", () => {
    const { options, problem, trace, digits, sizes } = loadRun(fixture("solution-2.json"));
    expect([options.method, trace[0].phase, trace[0].attempt]).toEqual(["interior", "interior", "first"]);
    expect([problem.typical?.objective, digits?.length, sizes?.[0]]).toEqual([1e-6, 2, expect.closeTo(1e-3, 9)]);
    expect(trace[0].N.rows).toBe(3);
  });

  it("of version 3 still opens, with its evidence", () => {
    const { status, stop, evidence, options } = loadRun(fixture("solution-3.json"));
    expect([status, stop, evidence?.kind, options.violationTolerance]).toEqual([
      "infeasible",
      "verdict",
      "farkas",
      1e-7,
    ]);
  });

  it("of a newer version is refused by name", () => {
    saveRun(solve(disc), path);
    const newer = tamper((content) =>
      Object.assign(content, { version: 4, writtenWith: { "epm-lab": "9.1.0" }, result: 0 }),
    );
    expect(() => loadRun(newer)).toThrow(`is in version 4 of the format "epm-lab run", from epm-lab 9.1.0`);
  });

  it("names the damage", () => {
    saveRun(solve(disc), path);
    const damaged: [() => string, string][] = [
      [() => file("cut.json", readFileSync(path).subarray(0, 900)), "cut short"],
      [() => tamper(({ result }) => result.outcome.x.pop()), "result.outcome.x should be an array of length 2"],
      [
        () => tamper(({ result }) => (result.trace[1].merit = null)),
        "result.trace[1].merit should be a number, but is null.",
      ],
      [() => tamper(({ result }) => (result.options.psi = "cubic")), `is damaged: unknown psi "cubic"`],
      [() => tamper((content) => delete content.problem), "file.problem should be an object, but is missing."],
      [() => file("problem.json", `{"minimize": "x"}`), "is not a saved run"],
    ];
    for (const [make, message] of damaged) {
      expect(() => loadRun(make())).toThrow(InputError);
      expect(() => loadRun(make())).toThrow(message);
    }
  });
});
