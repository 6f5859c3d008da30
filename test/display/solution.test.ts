import { describe, expect, it, vi } from "vitest";
import { outputsNow, progressOutput } from "../../lib/display/outputs.js";
import {
  figureOf,
  gallery,
  iterate,
  iterationTable,
  plotTerms,
  problem,
  show,
  solve,
  step,
  toCsv,
  toLatex,
  toText,
} from "../../lib/index.js";
import { host } from "../../lib/support/host.js";
import { figuresOf, sizeOf } from "./support.js";

const solved = solve(gallery.disc);

describe("a solution", () => {
  it("gives the values, multipliers and active constraints", () => {
    const text = toText(solved);
    expect(text).toContain("✓ Optimal.");
    expect(text).toMatch(/x1 +0\.8944272 .*\nx2 +0\.4472136 /); // (2, 1)/√5
    expect(text).toMatch(/disc +1 +≤ 1 +-1\.23607 +● active/); // 1 − √5
    expect(text).toMatch(/wall .* ○ passive/);
  });

  it("draws every merit of the trace", () => {
    const drawn = new Map(figureOf(solved).data.flatMap(({ x, y }) => x.map((s: number, i: number) => [s, y[i]])));
    for (const { iteration, merit } of solved.trace)
      expect(Number(drawn.get(iteration))).toBeCloseTo(merit, -Math.log10(merit) + 3);
  });

  it("prints nothing that changes from run to run", () => {
    expect(outputsNow(solve(gallery.disc))).toEqual(outputsNow(solved));
  });

  it.each([
    [
      "infeasible",
      { minimize: "x", subjectTo: { high: "x >= 3", low: "x <= 1" } },
      {},
      /Infeasible[^]*in conflict[^]*high +1 [^]*least-violating[^]*violated/,
    ],
    [
      "unbounded",
      { minimize: "-x - y", subjectTo: ["x <= y"] },
      {},
      /Unbounded[^]*What to try[^]*size of the objective/,
    ],
    [
      "limit",
      { minimize: "(1 - x)^2 + 100 (y - x^2)^2" },
      { maxIterations: 2 },
      /limit[^]*dual .*✗[^]*maxIterations[^]*best point/,
    ],
    ["error", { minimize: "log(-1 - x^2)" }, {}, /Error[^]*log\([^]*What to try/],
  ])("explains the ending %s", (status, spec, options, expected) => {
    const result = solve(problem(spec), options);
    expect(result.status).toBe(status);
    expect(toText(result)).toMatch(expected);
  });

  it("explains a stall", () => {
    const text = toText({
      ...solved,
      values: {},
      active: [],
      status: "stalled",
      advice: ["Rescale."],
      residuals: { primal: 0, dual: 0.5 },
    });
    expect(text).toMatch(/Stalled[^]*primal .*✓\ndual .*0\.50 .*✗[^]*- Rescale\./);
  });

  it("summarises a large model by family, and exports all of it", () => {
    const large = solve(gallery.control(500));
    expect(sizeOf(large)).toBeLessThan(15_000);
    expect(toText(large)).toMatch(/^u +501 /m);
    expect(toCsv(large).split("\n")[1 + 700].split(",").slice(0, 2)).toEqual([
      large.problem.variables[700],
      String(large.x[700]),
    ]);
  });
});

describe("a trace", () => {
  const { trace } = solve(gallery.rosenbrockDisc);

  it("tells the paper's steps from our safeguards", () => {
    const lines = toText(trace)
      .split("\n")
      .slice(1, 1 + trace.length);
    expect(lines.map((line) => line.includes("EPM"))).toEqual(trace.map(({ kind }) => kind === "epm"));
    expect(toText(trace)).toContain("Our safeguards:");
    expect(toText(trace[0])).toContain("Iteration 0");
  });

  it("shows the equations' k only where it is a second one", () => {
    const mixed = solve(gallery.hs071);
    const [header, first] = toCsv(mixed.trace)
      .split(/\r?\n/)
      .map((line) => line.split(","));
    expect(Number(first[header.indexOf("equations' k")])).toBe(mixed.trace[0].equationK);
    expect(toText(mixed.trace[0])).toContain("equations' k");
    expect(plotTerms(mixed).data.map(({ name }) => name)).toContain("equations' k");
    for (const single of [trace, solve(gallery.hs006).trace]) expect(toText(single)).not.toContain("equations' k");
  });

  it("stays small at 3000 iterations, and exports every row", () => {
    const long = Array.from({ length: 3000 }, (_, s) => ({ ...trace[s % trace.length], iteration: s }));
    const run = { ...solved, active: [], trace: long };
    expect(sizeOf(run) + sizeOf(long)).toBeLessThan(90_000);
    expect(toText(long)).toContain("⋮ 2,960 more rows");
    expect(toCsv(long).trim().split("\n")).toHaveLength(3001);
    expect(toLatex(long).split("\\\\\n")).toHaveLength(3002);
  });

  it("tabulates errors far below the range of doubles", () => {
    const run = iterate(gallery.disc, gallery.disc.z, { steps: 14, digits: 400 });
    expect(run.log10Errors[14]).toBeLessThan(-324);
    expect(toText(iterationTable(run))).toMatch(new RegExp(`e${Math.floor(run.log10Errors[14])}$`));
  });
});

describe("a step", () => {
  it("shows the merit's terms and the point, before and after", () => {
    // At (0.9, 0.45) the disc is violated by 0.0125, and ∇L = (−0.05, −0.02).
    const text = toText(step(gallery.disc, gallery.disc.z));
    expect(text).toContain("falls from 0.0500");
    expect(text).toContain("4.4721");
    expect(text).toMatch(/inequalities .* 0\.0125 /);
  });

  it("shows why there was none", () => {
    const stuck = step(problem({ minimize: "x" }), { x: [0] });
    expect(toText(stuck)).toContain("✗ N_k is singular");
    expect(toText(stuck)).not.toContain("NaN");
  });
});

describe("outputs", () => {
  it("are bundles of a table and a figure, each with plain text", () => {
    expect(outputsNow(solved)!.map(({ data }) => Object.keys(data))).toEqual([
      ["text/html", "text/plain"],
      ["application/vnd.plotly.v1+json", "text/plain"],
    ]);
    expect(figuresOf(solved)).toMatchObject([{ config: { showSendToCloud: false } }]);
  });

  it.each([
    [3],
    ["text"],
    [null],
    [[1, 2]],
    [{ a: 1 }],
    [{ kind: "constructor" }],
    [{ kind: "step", size: 2 }],
    [[{ kind: "solution" }]],
  ])("are not made of %j", (value) => expect(outputsNow(value)).toBeUndefined());

  it("show progress as a bar, or as the merit so far", () => {
    expect(progressOutput([{ task: "sweep", done: 1, total: 2 }]).data["text/plain"]).toMatch(/█{14}░{14} 1 of 2/);
    const reports = [1, 1e-4, 1e-7].map((merit, done) => ({ task: "solve", done, merit }));
    expect(progressOutput(reports).data["text/plain"]).toBe("solve: iteration: 2; merit: 1.0e-7 █▄▁");
  });

  it("go to the kernel from show, or else to the console as text", () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    void show(solved, 7);
    host.show = vi.fn();
    void show(solved);
    expect(host.show).toHaveBeenCalledExactlyOnceWith(solved);
    expect(log.mock.calls).toEqual([[toText(solved)], [7]]);
    delete host.show;
    log.mockRestore();
  });

  it("say what an export lacks", () => {
    expect(() => toCsv(gallery.disc)).toThrow("The display given to toCsv has no table.");
    expect(() => toCsv(solved, 2)).toThrow("numbered 0 to 1");
    expect(() => toLatex(figureOf(solved))).toThrow("use toSvg");
    expect(() => toText(3)).toThrow("toText needs a value with a display");
  });
});
