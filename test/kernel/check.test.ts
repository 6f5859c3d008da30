import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { outputDifferences } from "../../kernel/check/outputs.js";
import type { Output } from "../../kernel/notebook/index.js";
import { outputsNow, PLOTLY_MIME } from "../../lib/display/outputs.js";
import { chart, panels, table, view } from "../../lib/display/toolkit.js";
import { emptyFolder, epm } from "./support.js";

const TOLERANCE = { relative: 1e-6, floor: 1e-11 };
const differences = (a: Output[], b: Output[]) => outputDifferences(a, b, TOLERANCE);
const printed = (...texts: string[]) => texts.map((text): Output => ({ output_type: "stream", name: "stdout", text }));
const displayed = (value: unknown) =>
  outputsNow(value)!.map((bundle): Output => ({ output_type: "display_data", ...bundle }));

const PI = "3.14159265358979323846264338327950288419716939937510";

describe("printed text", () => {
  test.each([
    ["x = 1.0000001", "x  =  1.0000002"],
    ["[ 1, -2e-16 ]", "[\n  1,\n  0\n]"],
    ["residual 1.1e-16", "residual 4.4e-13"],
    ["solve: 980.2ms", "solve: 1.2s"],
    ["{ seconds: 0.01, n: 2 }", "{ seconds: 0.5, n: 2 }"],
    [
      "{ setup: 1, derivatives: 2, factorization: 3, rest: 4 }",
      "{ setup: 5, derivatives: 6, factorization: 7, rest: 8 }",
    ],
    ["time: 1, solve time = 2", "time: 3, solve time = 4"],
    ["1.0000001e-400", "10e-401"],
    [PI, `${PI}00`],
  ])("%j agrees with %j", (a, b) => expect(differences(printed(a), printed(b))).toEqual([]));

  test.each([
    ["x = 1.00001", "x = 1.00002"],
    ["0.5", "-0.5"],
    ["12 steps", "13 steps"],
    ["optimal", "stalled"],
    ["x1", "x2"],
    ["1 2", "1 2 3"],
    ["1e-16", "1e-9"],
    ["1e-16", "NaN"],
    ["~1e-16", "0.3"],
    ["final time = 2.5", "final time = 2.6"],
    ["{ timeLimit: 5 }", "{ timeLimit: 6 }"],
    [PI, PI.replace("937510", "937610")],
    ["1.5e-412", "1.5e-413"],
    ["1e400", "2e400"],
    ["0", "1e-200"],
    ["errors 2e-20 3e-90", "errors 4e-20 3e-90"],
  ])("%j differs from %j", (a, b) => {
    expect(differences(printed(a), printed(b))).toHaveLength(1);
    expect(differences(printed(b), printed(a))).toHaveLength(1);
  });

  test("has every changed line reported, past one that was added", () => {
    const [saved, fresh] = ["7 iterations\nsame\nx = 1", "9 iterations\nA warning\nsame\nx = 2"];
    const [report] = differences(printed(saved), printed(fresh));
    expect(report).toMatch(/9 iterations[^]*A warning[^]*saved: x = 1\n +now: +x = 2/);
    expect(report).not.toContain("same");
  });

  test("may be cut into pieces anywhere, but not go missing", () => {
    expect(differences(printed("1", "2\n"), printed("12\n"))).toEqual([]);
    expect(differences(printed("12\n"), [])).toEqual(["the outputs were printed text, and are now nothing"]);
  });
});

describe("displays", () => {
  const columns = ["f", { title: "merit", type: "residual" }, { title: "time", type: "seconds" }] as const;
  const results = (...row: number[]) => displayed(view(table({ caption: "Results", columns, rows: [row] })));
  const curve = (y: (number | string)[]) => ({ title: "Merit", y: { log: true }, series: [{ name: "EPM", y }] });
  const figure = (...y: (number | string)[]) => displayed(chart(curve(y)));

  test("a table's timings and rounding are ignored, and its numbers are not", () => {
    expect(differences(results(17.014, 2e-16, 0.003), results(17.014, 0, 12.5))).toEqual([]);
    // A mantissa of 1 is not written in HTML.
    expect(differences(results(17.014, 2e-16, 0.0051), results(17.014, 1e-16, 0.001))).toEqual([]);
    expect(differences(results(17.014, 2e-16, 0.003), results(17.015, 2e-16, 0.003))).toEqual([
      expect.stringContaining(`output 1, "Results": on line 3, 17.014 is now 17.015`),
    ]);
  });

  test("an edit to the HTML alone, which is what a reader sees, is caught", () => {
    const edited = JSON.parse(JSON.stringify(results(17.014, 0, 1)).replace(">17.014<", ">18.014<"));
    expect(differences(edited, results(17.014, 0, 2))).toEqual([expect.stringContaining("text/html")]);
  });

  test("a figure's data count down to rounding in doubles, and all the way in many digits", () => {
    expect(differences(figure(1, 1e-4, 2e-16), figure(1, 1e-4, 0))).toEqual([]);
    expect(differences(figure(1, 1e-4, 2e-16), figure(1, 2e-4, 2e-16))).toEqual([
      expect.stringMatching(/"Figure: Merit.*in series "EPM", y\[1\] was 0.0001, and is now 0.0002/),
    ]);
    expect(differences(figure("1", "1e-30"), figure("1", "2e-30"))).toHaveLength(1);
    expect(differences(figure("1", "1e-300"), figure("1", "1e-301"))).toHaveLength(1);
    expect(differences(figure(1, 2), figure(1, 2, 3))).toHaveLength(1);
  });

  test("what a viewer adds to a figure is no change", () => {
    const viewed = JSON.parse(JSON.stringify(figure(1, 2)));
    viewed[0].data["image/png"] = "AAAA";
    const [trace] = viewed[0].data[PLOTLY_MIME].data;
    Object.assign(trace, { visible: "legendonly", line: { ...trace.line, smoothing: 1 } });
    expect(differences(viewed, figure(1, 2))).toEqual([]);
  });

  test("a figure of timings is skipped only if the new run says that it is one", () => {
    const timings = (...y: number[]) => displayed(panels([curve(y)], { volatile: true }));
    expect(differences(timings(1, 2), timings(3, 4))).toEqual([]);
    expect(differences(timings(1, 2), figure(3, 4))).toHaveLength(1);
  });

  test("frames, images and JSON are compared too", () => {
    const bundle = (type: string, content: unknown): Output[] => [
      { output_type: "display_data", data: { [type]: content }, metadata: {} },
    ];
    const animation = (y: number) => bundle(PLOTLY_MIME, { data: [], frames: [{ data: [{ y: [y] }] }] });
    expect(differences(animation(1), animation(2))).toEqual([expect.stringContaining("series 1 of frame 1")]);
    expect(differences(bundle("image/png", "AAAA"), bundle("image/png", "AAAB"))).toHaveLength(1);
    expect(differences(bundle("application/json", { a: 1 }), bundle("application/json", { a: 2 }))).toHaveLength(1);
  });
});

describe("epm check", { timeout: 300_000 }, () => {
  const folder = emptyFolder();

  test("confirms the starter notebook, and names the cell of a change, notebook by notebook", async () => {
    expect((await epm(["new", "first"], folder)).stdout).toBe("Wrote first.ipynb\n");
    expect((await epm(["check", "first.ipynb"], folder)).stderr).toContain("no saved outputs");
    expect(await epm(["run", "first.ipynb", "--out", "first.ipynb"], folder)).toMatchObject({ code: 0, stderr: "" });
    const saved = readFileSync(join(folder, "first.ipynb"), "utf8");
    expect(await epm(["new", "first.ipynb"], folder)).toMatchObject({ code: 1 });

    // The optimum is (√5 − 1)² = 1.52786…
    const [title, problem] = JSON.parse(saved).cells;
    const objective = { ...problem, source: "console.log(epm.solve(p).objective)", outputs: printed("1.52796\n") };
    writeFileSync(join(folder, "edited.ipynb"), JSON.stringify({ nbformat: 4, cells: [title, problem, objective] }));
    const [strict, loose] = await Promise.all([
      epm(["check", "edited.ipynb", "absent.ipynb", "first.ipynb"], folder),
      epm(["check", "edited.ipynb", "--tolerance", "1e-3"], folder),
    ]);
    expect(strict.code).toBe(1);
    expect(strict.stderr).toMatch(/cell 3 \(In\[2\]: console.log.*\n.*1\.52796 is now 1\.52786/);
    expect(strict.stderr).toContain(`"absent.ipynb": there is no such file`);
    expect(strict.stdout).toBe("first.ipynb: no change in 5 cells (tolerance 1e-6, floor 1e-11)\n");
    expect(loose).toMatchObject({ code: 0, stderr: "" });
    expect(readFileSync(join(folder, "first.ipynb"), "utf8")).toBe(saved);
  });
});
