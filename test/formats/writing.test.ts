import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { Script } from "node:vm";
import { describe, expect, test } from "vitest";
import { writeAtomically, writeTogether } from "../../lib/formats/text-file.js";
import { COMMAND, LIBRARY, onFullDisk, TOO_LARGE } from "./full-disk.js";
import { HS071 } from "./nl/samples.js";
import { scratchFolder } from "./scratch.js";

const file = scratchFolder();
const drafts = () => fs.readdirSync(file("")).filter((name) => name.endsWith(".tmp"));

// The figures, the notebooks and the site are in test/external/full-disk.test.ts.
describe.skipIf(process.platform === "win32")("a write that fails half way leaves the old file, and no other", () => {
  const manyVariables = JSON.stringify({ variables: { x: 200 }, minimize: "sum((x - pi)^2)" });

  test("saved runs, problems and .nl files", () => {
    const program = `import * as epm from "${LIBRARY}";
      const p = epm.problem(${manyVariables});
      // Only the last of this problem's three files is too large.
      const longName = epm.problem({ minimize: "x".repeat(2000) + "^2" });
      for (const write of [
        () => epm.saveRun(epm.solve(p), "run.json"),
        () => epm.saveRun(epm.solve(p), "new.json"),
        () => epm.saveProblem(longName, "problem.json"),
        () => epm.writeNl(p, "model.nl"),
        () => epm.writeNl(longName, "model.nl"),
      ]) try { write(); } catch (error) { console.log(error.name, error.message); }`;
    const old = ["run.json", "problem.json", "model.nl", "model.row", "model.col"].map((name) => [name, `old ${name}`]);
    const { stdout } = onFullDisk(Object.fromEntries(old), ["--input-type=module", "-e", program], 2);
    expect(stdout.trim().split("\n")).toEqual(
      ["run.json", "new.json", "problem.json", "model.nl", "model.col"].map(
        (name) => `InputError Cannot write "${name}": ${TOO_LARGE}.`,
      ),
    );
  });

  test("a .sol file, and the cache of compiled code", () => {
    const files = { "p.json": manyVariables, "p.sol": "old" };
    const { status, stderr } = onFullDisk(files, [COMMAND, "solve", "p.json", "--sol", "p.sol"]);
    expect([status, stderr]).toEqual([1, `epm: Cannot write "p.sol": ${TOO_LARGE}.\n`]);
  });

  test("the log of a run for AMPL", () => {
    spawnSync(process.execPath, [COMMAND, file("p.nl", HS071), "-AMPL"]);
    // The .sol file is small enough, and is written again as it was.
    const files = { "p.nl": HS071, "p.sol": fs.readFileSync(file("p.sol"), "utf8"), "p.log": "old" };
    const { status, stderr } = onFullDisk(files, [COMMAND, "p", "-AMPL", "output_file=p.log"], 2);
    expect([status, stderr]).toEqual([1, `epm: Cannot write "p.log": ${TOO_LARGE}.\n`]);
  });

  test("the kernelspec and its logos", () => {
    const files = { "kernels/epm/kernel.json": "EPM (TypeScript)", "kernels/epm/logo-64x64.png": "old" };
    const { status, stderr } = onFullDisk(files, [COMMAND, "install"]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(TOO_LARGE)]);
  });

  test("an answer that is sent to a file and cut short is an error", () => {
    const call = [process.execPath, COMMAND, "solve", file("many.json", manyVariables), "--json"];
    const shell = `ulimit -f 1 && exec "$@" >> "${file("answer.json", " ".repeat(500))}"`;
    const { status, stderr } = spawnSync("sh", ["-c", shell, "sh", ...call], { encoding: "utf8" });
    expect([status, stderr]).toEqual([1, `epm: Cannot write "the standard output": ${TOO_LARGE}.\n`]);
  });
});

test.skipIf(process.platform === "win32")("a replaced file keeps its permissions, and links are followed", () => {
  fs.chmodSync(file("shared.txt", "old"), 0o660);
  fs.symlinkSync("shared.txt", file("link"));
  fs.symlinkSync("absent.txt", file("dangling"));
  writeTogether([
    [file("link"), "new"],
    [file("dangling"), "first"],
  ]);
  expect(["shared.txt", "absent.txt"].map((name) => fs.readFileSync(file(name), "utf8"))).toEqual(["new", "first"]);
  expect(fs.statSync(file("shared.txt")).mode & 0o777).toBe(0o660);
  expect(fs.readlinkSync(file("link"))).toBe("shared.txt");
  fs.symlinkSync("circle", file("circle"));
  expect(() => writeAtomically(file("circle"), "")).toThrow("its links lead in a circle");
});

test("a name may be as long as the disk allows, and a folder in one file's place stops all", () => {
  writeAtomically(file("n".repeat(255)), "long");
  fs.mkdirSync(file("folder"));
  const both = [file("n".repeat(255)), file("folder")].map((path) => [path, "new"] as const);
  expect(() => writeTogether(both)).toThrow("it is a folder");
  expect([fs.readFileSync(both[0][0], "utf8"), drafts()]).toEqual(["long", []]);
});

test("what an interrupted write leaves is removed by the next", () => {
  const hanging = Object.defineProperty([""], 0, {
    get() {
      for (;;);
    },
  });
  const write = () => writeTogether([[file("kept.txt", "old"), "new"], hanging as never]);
  expect(() => new Script("write()").runInNewContext({ write }, { timeout: 500 })).toThrow("timed out");
  writeAtomically(file("next.txt"), "");
  expect([fs.readFileSync(file("kept.txt"), "utf8"), drafts()]).toEqual(["old", []]);
});
