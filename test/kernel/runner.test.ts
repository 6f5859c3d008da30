import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { differsOnlyInTimings } from "../../kernel/check/timings.js";
import { readNotebook, writeNotebook } from "../../kernel/notebook/index.js";
import type { CodeCell } from "../../kernel/notebook/index.js";
import { KernelProcess } from "../../kernel/runner/kernel-process.js";
import { withParameters } from "../../kernel/runner/parameters.js";
import { CLI, emptyFolder, epm, saveNotebook, startNode, textOf } from "./support.js";

const folder = emptyFolder();
const at = (name: string) => join(folder, name);
const read = (name: string) => readFileSync(at(name), "utf8");
const shown = (name: string) =>
  readNotebook(at(name)).cells.flatMap((cell) => (cell.cell_type === "code" ? [cell.outputs.map(textOf)] : []));

test("a run that changes only timings leaves the file as it was, and any other change is written", async () => {
  const solved = `await epm.compare([epm.gallery.disc], { a: {} }, { workers: 0 })`;
  saveNotebook(at("kept.ipynb"), [solved, `console.log("The fall takes 3.2 s")`]);
  const run = (...flags: string[]) => epm(["run", "kept.ipynb", "--out", "kept.ipynb", ...flags], folder);
  await run();
  const notebook = readNotebook(at("kept.ipynb"));
  // No run takes this long, so the time is known to differ.
  const slow = JSON.parse(
    JSON.stringify(notebook)
      .replace(/~[\d.e-]+/, "~987")
      .replace(/>[^<>]*(<sup\b[^<>]*>[^<>]*<\/sup>)?((<\/\w+>)*<\/tr><\/tbody>)/, ">987$2"),
  );
  writeNotebook(at("kept.ipynb"), slow);
  const before = read("kept.ipynb");
  expect((await run()).stdout).toContain("Only timings changed");
  expect(read("kept.ipynb")).toBe(before);

  const edited = (from: string, to: string) => JSON.parse(JSON.stringify(notebook).replaceAll(from, to));
  expect(differsOnlyInTimings(notebook, slow)).toBe(true);
  for (const [from, to] of [
    ["3.2 s\\n", "3.3 s\\n"],
    ["1 of 1", "0 of 1"],
    ["<table", "<table border"],
  ])
    expect(differsOnlyInTimings(notebook, edited(from, to)), to).toBe(false);
  await run("--new-timings");
  expect(read("kept.ipynb")).not.toBe(before);
});

describe("epm run --set", () => {
  const defaults = `const n = 2, label = "a", draw = false, start = [0, 0];\nconst method: "auto" | "exterior" = "auto";`;
  const use = `JSON.stringify([n === 2, n, label, draw, start, method])`;
  saveNotebook(at("sweep.ipynb"), [{ source: defaults, tags: ["parameters"] }, use, "epm.solve?"]);
  const runWith = (name: string, ...settings: string[]) =>
    epm(["run", name, "--out", "set.ipynb", ...settings.flatMap((setting) => ["--set", setting])], folder);

  test("puts the values in a cell of their own, and shows help, in a notebook that epm check confirms", async () => {
    const settings = ["n=1", "n=1e-3", "label=007", "draw=True", "start=[1,2]", "method=exterior"];
    expect(await runWith("sweep.ipynb", ...settings)).toMatchObject({ code: 0, stderr: "" });
    const help = [expect.stringMatching(/solve\(problem/)];
    expect(shown("set.ipynb")).toEqual([[], [], [`[false,0.001,"007",true,[1,2],"exterior"]`], help]);
    await runWith("set.ipynb", `label="); process.exit(1) //=`);
    expect(shown("set.ipynb")).toEqual([
      [],
      [],
      [String.raw`[true,2,"\"); process.exit(1) //=",false,[0,0],"auto"]`],
      help,
    ]);
    expect(readNotebook(at("set.ipynb")).cells[2].metadata.tags).toEqual(["injected-parameters"]);
    writeFileSync(at("set.ipynb"), read("set.ipynb").replace("solve(problem", "solve(anOlderName"));
    expect(await epm(["check", "set.ipynb"], folder)).toMatchObject({ code: 0, stderr: "" });
  });

  test.each([
    ["lable=b", `no parameter "lable"; did you mean "label"?`],
    ["n=many", "n must be a number"],
    ["draw=1", "draw must be true or false"],
    ["start=[1,", "not valid JSON"],
    ["n", "takes name=value"],
  ])("refuses %s", (setting, message) => {
    expect(() => withParameters(readNotebook(at("sweep.ipynb")), [setting], "sweep.ipynb")).toThrow(message);
  });

  test("needs a cell of defaults", () => {
    saveNotebook(at("untagged.ipynb"), [defaults]);
    expect(() => withParameters(readNotebook(at("untagged.ipynb")), ["n=1"], "a")).toThrow(`tag "parameters"`);
  });
});

describe("epm run", () => {
  test("writes the notebook and its page, leaves the input alone, and repeats itself to the byte", async () => {
    mkdirSync(at("my notes"));
    writeFileSync(at("my notes/data.txt"), "beside");
    const input = saveNotebook(at("my notes/A.IPYNB"), [
      `require("node:fs").readFileSync("data.txt", "utf8")`,
      { source: `throw new Error("meant")`, tags: ["raises-exception"] },
      { source: `throw new Error("never")`, tags: ["skip-execution"] },
      "epm.plot([1, 4, 9])",
    ]);
    expect(await epm(["run", "my notes/A.IPYNB"], folder)).toMatchObject({ code: 0, stderr: "" });
    expect(read("my notes/A.IPYNB")).toBe(input);
    expect(shown("out/A.ipynb")).toEqual([
      ["beside"],
      [expect.stringContaining("Error: meant")],
      [],
      [expect.stringContaining("Figure")],
    ]);
    expect(read("out/A.html")).toContain("Größe θ");
    expect(readNotebook(at("out/A.ipynb")).metadata).toMatchObject({
      kernelspec: { name: "epm" },
      epm: { versions: { node: process.versions.node, tslab: "1.0.22" } },
    });

    writeFileSync(at("my notes/B.ipynb"), read("out/A.ipynb"));
    expect((await epm(["run", "my notes/B.ipynb", "--out", "my notes/B.ipynb"], folder)).code).toBe(0);
    expect(read("my notes/B.ipynb")).toBe(read("out/A.ipynb"));
  });

  test("names a failing cell, stops there, and does not write over its input", async () => {
    const input = saveNotebook(at("fails.ipynb"), ["1", `JSON.parse("{")`, "3"]);
    const { code, stderr } = await epm(["run", "fails.ipynb", "--out", "./fails.ipynb"], folder);
    expect(code).toBe(1);
    expect(stderr).toContain(`fails.ipynb failed in cell 3 (In[2]: JSON.parse("{")):\nSyntaxError`);
    expect(read("fails.ipynb")).toBe(input);
  });

  test("stops a cell at the time limit, and keeps what was shown", async () => {
    saveNotebook(at("slow.ipynb"), [`console.log("so far"); for (;;);`, "2"]);
    expect((await epm(["run", "slow.ipynb", "--timeout", "2", "--out", "slow.out.ipynb"], folder)).code).toBe(1);
    expect(shown("slow.out.ipynb")).toEqual([["so far\n", "The cell was still running after 2 s."], []]);
    expect((readNotebook(at("slow.out.ipynb")).cells[2] as CodeCell).execution_count).toBeNull();
  });

  test.each([
    [["python.ipynb"], `"python.ipynb" is a notebook for the kernel "Python 3", not for "EPM (TypeScript)".`],
    [["python.ipynb", "--html", "python.ipynb"], "which names a notebook"],
    [["python.ipynb", "--out", "."], "it is a folder"],
    [["python.ipynb", "--timeout", "soon"], "must be a positive number"],
  ])("refuses %j", async (args, message) => {
    const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
    saveNotebook(at("python.ipynb"), ["print(1)"], { kernelspec });
    expect(await epm(["run", ...args], folder)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  });
});

describe.skipIf(process.platform === "win32")("nothing is lost or left behind", () => {
  /** A zombie has ended, though nothing has collected it yet. */
  function isRunning(pid: number) {
    try {
      if (process.platform === "linux") return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
      return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).startsWith("Z");
    } catch {
      return false;
    }
  }

  test.concurrent.for([
    ["runner", "SIGKILL"],
    ["kernel", "SIGKILL"],
  ] as const)("when the %s gets %s in mid-cell", async ([victim, signal], { expect }) => {
    const name = `${victim}-${signal}`;
    mkdirSync(at(`${name}-tmp`));
    const input = saveNotebook(at(`${name}.ipynb`), [
      `const child = require("node:child_process").spawn(process.execPath, ["-e", "setTimeout(() => {}, 1e5)"]);
      require("node:fs").writeFileSync("${name}.pids", JSON.stringify([process.pid, child.pid]));
      for (;;);`,
    ]);
    const args = [CLI, "run", `${name}.ipynb`, "--out", `${name}.ipynb`];
    const runner = startNode(args, folder, { TMPDIR: at(`${name}-tmp`) });
    const pids: number[] = await vi.waitFor(() => JSON.parse(read(`${name}.pids`)), { timeout: 100_000 });
    expect(pids.map(isRunning)).toEqual([true, true]);
    process.kill(victim === "kernel" ? pids[0] : runner.child.pid!, signal);
    const { code, stderr } = await runner.ended;
    expect(code).not.toBe(0);
    if (victim === "kernel") expect(stderr).toMatch(/failed in cell 2 .*\nThe kernel died \(SIGKILL\)/);
    await expect.poll(() => pids.map(isRunning), { timeout: 20_000 }).toEqual([false, false]);
    expect(read(`${name}.ipynb`)).toBe(input);
    expect(readdirSync(at(`${name}-tmp`))).toEqual([]);
  });

  test("the connection is private: on loopback, with a random key, in a file that only its owner can read", async () => {
    const kernels = [new KernelProcess(folder), new KernelProcess(folder)];
    try {
      const file = kernels[0].connectionFile;
      const modes = () => [file, dirname(file)].map((path) => statSync(path).mode & 0o777);
      expect(modes()).toEqual([0o600, 0o700]);
      await vi.waitUntil(() => JSON.parse(readFileSync(file, "utf8")).shell_port, { timeout: 100_000 });
      expect(modes()).toEqual([0o600, 0o700]);
      const [first, second] = await Promise.all(kernels.map((kernel) => kernel.connection()));
      expect(existsSync(dirname(file))).toBe(false);
      expect(first).toMatchObject({ ip: "127.0.0.1", key: expect.stringMatching(/^[0-9a-f]{64}$/) });
      expect(second.key).not.toBe(first.key);
      if (process.platform !== "linux") return;
      const ports = Object.values(first).filter((value) => typeof value === "number");
      const listening = readFileSync("/proc/net/tcp", "utf8");
      expect(ports).toHaveLength(5);
      for (const port of ports)
        expect(listening).toContain(`0100007F:${port.toString(16).toUpperCase().padStart(4, "0")} 00000000:0000 0A`);
    } finally {
      await Promise.all(kernels.map((kernel) => kernel.kill()));
    }
  });
});
