// Input that would fill the heap or run for ever, and engines that cannot run us. Each gets a sentence, and no crash.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { gallery, iterate, method, runFrom } from "../lib/index.js";
import { COMMAND, LIBRARY } from "./formats/full-disk.js";
import { scratchFolder } from "./formats/scratch.js";

const file = scratchFolder();
const stepWith = (step: string) =>
  iterate(gallery.disc, gallery.disc.z, { method: method({ name: "mine", step }), steps: 1 });
const chain = (length: number, body: (last: string) => string) =>
  ["f0(u) = u", ...Array.from({ length }, (_, i) => `f${i + 1}(u) = ${body(`f${i}`)}`), `next = f${length}(z)`].join(
    "\n",
  );

test("under a heap of 256 MB, what would fill it is refused, and a tenth of that is taken", () => {
  const program = `import { gallery, iterate, method, problem } from "${LIBRARY}";
    const step = (lines, digits) => () =>
      iterate(gallery.disc, gallery.disc.z, { method: method({ name: "m", step: lines + "; next = z" }), steps: 1, digits });
    const many = (count, line) => Array.from({ length: count }, (_, i) => line(i));
    for (const attempt of [
      step("A = ones(2000, 2000) / 3", 50),
      step("A = (ones(2000) / 3) * ones(1, 2000)", 50),
      step("v = 1..3000000", 50),
      step("A = ones(4000, 4000) / 3"),
      step("A = ones(1000, 1000); B = [" + many(50, () => "A") + "]"),
      step(many(100, (i) => "A" + i + " = ones(300, 300)").join(";"), 50),
      step("a = max(" + many(100, () => "ones(300, 300)") + ")", 50),
      step("a = 1;".repeat(1e6) + "a = 1"),
      () => problem({ minimize: "x+".repeat(1e6) + "x" }),
      () => problem({ subjectTo: many(100, () => "x ".repeat(1e4) + "<= 1") }),
      step("A = ones(100, 100) / 3", 50),
      () => problem({ minimize: "x+".repeat(1e4) + "x" }),
    ]) try { attempt(); console.log("taken"); } catch (error) { console.log(error.name, error.message); }`;
  const args = ["--max-old-space-size=256", "--input-type=module", "-e", program];
  const { stdout, status } = spawnSync(process.execPath, args, { encoding: "utf8" });
  const refusal = expect.stringMatching(/^InputError .* the limit of \d+ /);
  expect([status, ...stdout.trim().split("\n")]).toEqual([0, ...new Array(10).fill(refusal), "taken", "taken"]);
});

test("functions that multiply their calls, or nest without end, are refused before they run", () => {
  expect(() => stepWith(chain(40, (f) => `(${f}(u) + ${f}(u)) / 2`))).toThrow("the limit of 1000000 operations.");
  expect(() => stepWith(chain(2000, (f) => `${f}(u)`))).toThrow("operations inside one another");
  expect(stepWith(chain(8, (f) => `(${f}(u) + ${f}(u)) / 2`)).z).toEqual(gallery.disc.z);
  expect(stepWith(chain(780, (f) => `${f}(u)`)).z).toEqual(gallery.disc.z);
});

test("runFrom refuses more digits than the limit, unless it is told to round them", () => {
  const points = [[`0.${"3".repeat(10_001)}`], ["0.5"], ["0.5"]];
  expect(() => runFrom(points)).toThrow("has 10001 digits, above the limit of 10000");
  expect(runFrom(points, { digits: 30 }).log10Errors[0]).toBeCloseTo(Math.log10(1 / 6), 12);
});

test.each([
  ["--jitless", /^epm: epm-lab needs WebAssembly, .*\n$/m],
  ...(process.arch === "x64" ? [["--no-enable-sse4-1", /^epm: epm-lab needs WebAssembly's SIMD.*\n$/] as const] : []),
])("an engine run with %s is told what it lacks", (flag, message) => {
  const args = [flag, COMMAND, "solve", file("p.json", '{ "minimize": "x^2" }')];
  const program = `import * as epm from "${LIBRARY}";
    try { epm.solve(epm.gallery.disc); } catch (error) { console.log(error.name); }`;
  const { stdout } = spawnSync(process.execPath, [flag, "--input-type=module", "-e", program], { encoding: "utf8" });
  expect(stdout).toBe("InputError\n");
  const env = { ...process.env, XDG_CACHE_HOME: file("") };
  expect(spawnSync(process.execPath, args, { encoding: "utf8", env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});
